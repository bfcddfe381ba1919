//! The schedule that revisits a node when its inputs change (Kildall, 1973). It can be stopped and resumed.

use std::collections::BTreeSet;

use super::{Dataflow, Graph, Step, Stopped};

/// A solution in the making.
pub struct Worklist<'a, S> {
    graph: &'a Graph,
    states: Vec<Option<S>>,
    /// Positions in the graph's order.
    pending: BTreeSet<u32>,
    phase: Phase<S>,
}

enum Phase<S> {
    /// How often each head has been widened.
    Ascending(Vec<u32>),
    /// What enters each node from outside the graph.
    Descending(Vec<Option<S>>),
}

impl<'a, S: Clone> Worklist<'a, S> {
    /// Rises to a solution above `start`, which has a state or ⊥ for each node: the boundary conditions alone, or a
    /// partial solution that includes them.
    pub fn ascending(graph: &'a Graph, start: Vec<Option<S>>) -> Self {
        let pending =
            graph.positions.iter().zip(&start).filter(|(_, state)| state.is_some()).map(|(at, _)| *at).collect();
        Worklist { graph, pending, phase: Phase::Ascending(vec![0; start.len()]), states: start }
    }

    /// Sinks from `start`, which must hold already: ⊤ everywhere, or the end of an ascent. Every iterate then holds too.
    pub fn descending(graph: &'a Graph, boundary: Vec<Option<S>>, start: Vec<Option<S>>) -> Self {
        let pending = graph.positions.iter().copied().collect();
        Worklist { graph, states: start, pending, phase: Phase::Descending(boundary) }
    }

    /// Visits at most `step_limit` nodes. After a stop, another call goes on from there.
    pub fn run(&mut self, flow: &mut impl Dataflow<State = S>, step_limit: u64) -> Result<(), Stopped> {
        let (mut out, mut steps) = (Vec::new(), 0);
        while steps < step_limit
            && !flow.exhausted()
            && let Some(position) = self.pending.pop_first()
        {
            let node = self.graph.order[position as usize];
            match &self.phase {
                Phase::Ascending(_) => self.push_from(node, flow, &mut out),
                Phase::Descending(boundary) => self.pull_into(node, boundary[node as usize].clone(), flow, &mut out),
            }
            steps += 1;
        }
        if self.pending.is_empty() { Ok(()) } else { Err(Stopped) }
    }

    /// The state of each node. In the middle of an ascent there is none, as only ⊤ is known to hold.
    pub fn into_solution(self) -> Option<Vec<Option<S>>> {
        (self.pending.is_empty() || matches!(self.phase, Phase::Descending(_))).then_some(self.states)
    }

    fn push_from(&mut self, node: u32, flow: &mut impl Dataflow<State = S>, out: &mut Vec<(u32, S)>) {
        self.transfer(node, flow, out);
        for (target, arrived) in out.drain(..) {
            let (step, state) = match (&self.states[target as usize], &mut self.phase) {
                (None, _) => (Step::Entry, arrived),
                (Some(old), _) if flow.leq(&arrived, old) => continue,
                (Some(old), Phase::Ascending(rounds)) if self.graph.is_head(target) => {
                    let (next, round) = (flow.join(target, arrived, old), &mut rounds[target as usize]);
                    *round += 1;
                    (Step::Ascend, flow.widen(target, *round - 1, old, &next))
                }
                (Some(old), _) => (Step::Ascend, flow.join(target, arrived, old)),
            };
            flow.observe(target, step, &state);
            self.states[target as usize] = Some(state);
            self.pending.insert(self.graph.positions[target as usize]);
        }
    }

    fn pull_into(
        &mut self,
        node: u32,
        mut next: Option<S>,
        flow: &mut impl Dataflow<State = S>,
        out: &mut Vec<(u32, S)>,
    ) {
        let Some(old) = &self.states[node as usize] else { return };
        for &source in self.graph.sources(node) {
            self.transfer(source, flow, out);
            for (_, arrived) in out.drain(..).filter(|(target, _)| *target == node) {
                next = Some(match next {
                    Some(earlier) => flow.join(node, earlier, &arrived),
                    None => arrived,
                });
            }
        }
        if let Some(state) = &mut next {
            // A transfer that is not monotone may bring more than before. The old state holds all the same.
            if !flow.leq(state, old) {
                return;
            }
            if self.graph.is_head(node) {
                *state = flow.narrow(node, old, state);
            }
            if flow.leq(old, state) {
                return;
            }
            flow.observe(node, Step::Descend, state);
        }
        self.states[node as usize] = next;
        self.pending.extend(self.graph.targets(node).iter().map(|&target| self.graph.positions[target as usize]));
    }

    fn transfer(&self, node: u32, flow: &mut impl Dataflow<State = S>, out: &mut Vec<(u32, S)>) {
        if let Some(state) = &self.states[node as usize] {
            flow.transfer(node, state.clone(), out);
        }
    }
}
