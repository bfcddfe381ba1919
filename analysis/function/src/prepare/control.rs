//! Control dependence: which tests decide whether a block runs (Ferrante, Ottenstein and Warren, 1987).

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::DiGraph;

/// A test, and the block that it goes to on the way to some other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Guard {
    pub(crate) test: u32,
    pub(crate) arm: u32,
}

pub(crate) struct Control {
    direct: Vec<Vec<Guard>>,
    /// For each block, the first that all paths from it pass through.
    meetings: Vec<Option<u32>>,
}

impl Control {
    pub(super) fn new(successors: &[Vec<u32>]) -> Self {
        let exit = successors.len() as u32;
        let mut reversed: DiGraph<(), ()> = DiGraph::new();
        (0..=exit).for_each(|_| _ = reversed.add_node(()));
        for (block, targets) in (0..).zip(successors) {
            let targets = targets.iter().chain(targets.is_empty().then_some(&exit));
            reversed.extend_with_edges(targets.map(|&next| (next, block)));
        }
        let tree = simple_fast(&reversed, exit.into());
        let meeting = |block: u32| Some(tree.immediate_dominator(block.into())?.index() as u32);
        let meetings: Vec<_> = (0..exit).map(|block| meeting(block).filter(|&found| found != exit)).collect();
        let mut direct = vec![Vec::new(); successors.len()];
        for (test, arms) in (0..).zip(successors).filter(|(_, arms)| arms.len() > 1) {
            for &arm in arms {
                let below = std::iter::successors(Some(arm), |&block| meetings[block as usize]);
                for block in below.take_while(|&block| Some(block) != meetings[test as usize]) {
                    direct[block as usize].push(Guard { test, arm });
                }
            }
        }
        Self { direct, meetings }
    }

    pub(crate) fn direct_guards(&self, block: u32) -> &[Guard] {
        &self.direct[block as usize]
    }

    /// The direct guards of the block, theirs, and so on. They are sorted.
    pub(crate) fn guards(&self, block: u32) -> Vec<Guard> {
        let (mut guards, mut pending) = (Vec::new(), vec![block]);
        let mut is_found = vec![false; self.direct.len()];
        while let Some(block) = pending.pop() {
            for &guard in self.direct_guards(block) {
                guards.push(guard);
                if !std::mem::replace(&mut is_found[guard.test as usize], true) {
                    pending.push(guard.test);
                }
            }
        }
        guards.sort_unstable();
        guards.dedup();
        guards
    }

    /// Where the arms of a test meet again, unless one of them ends the function first.
    pub(crate) fn meeting(&self, test: u32) -> Option<u32> {
        self.meetings[test as usize]
    }
}
