//! The states that paths bring one by one. Their join is the ideal that a fixpoint approximates (Kam and Ullman, 1977).

use super::{Dataflow, Wto};

/// A path ends where it brings no more than one of this many first, or latest, states of its node.
const RECALLED: usize = 16;

/// The paths from the entry, up to a length. A path grows by one each time that it leaves a branch, or goes
/// round a loop that has none.
pub struct PathStates<S> {
    /// For each node, what the paths bring to it.
    pub states: Vec<Vec<S>>,
    pub coverage: Coverage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    /// The paths of at most this length. It is less than was asked for if the steps ran out.
    UpTo(u32),
    /// Longer paths bring nothing new, so the states hold on every execution.
    All,
}

/// Follows the paths, the shortest first. Transfers and comparisons of states count as steps.
pub fn follow_paths<D: Dataflow>(
    successors: &[Vec<u32>],
    entry: u32,
    initial: D::State,
    flow: &mut D,
    (max_length, step_limit): (u32, u64),
) -> PathStates<D::State> {
    let wto = Wto::new(successors, entry);
    let branches = |node: &u32| successors[*node as usize].len() > 1;
    let lengthens = |node: u32| branches(&node) || (wto.is_head(node) && !wto.component(node).iter().any(branches));
    let mut states: Vec<Vec<D::State>> = vec![Vec::new(); successors.len()];
    let (mut pending, mut steps) = (vec![(entry, initial)], 0);
    for length in 0u32.. {
        let counts: Vec<usize> = states.iter().map(Vec::len).collect();
        let mut longer = Vec::new();
        while let Some((node, state)) = pending.pop() {
            let known = &mut states[node as usize];
            let (first, later) = known.split_at(known.len().min(RECALLED));
            steps += 1 + known.len().min(2 * RECALLED) as u64;
            if first.iter().chain(later.iter().rev().take(RECALLED)).any(|earlier| flow.leq(&state, earlier)) {
                continue;
            }
            if length > max_length || (length > 0 && (steps > step_limit || flow.exhausted())) {
                states.iter_mut().zip(counts).for_each(|(known, count)| known.truncate(count));
                return PathStates { states, coverage: Coverage::UpTo(length - 1) };
            }
            known.push(state.clone());
            // A transfer may join what it adds with the edges that are there already.
            let mut out = Vec::new();
            flow.transfer(node, state, &mut out);
            let queue = if lengthens(node) { &mut longer } else { &mut pending };
            queue.append(&mut out);
        }
        if longer.is_empty() {
            break;
        }
        steps += successors.len() as u64 / 64;
        pending = longer;
    }
    PathStates { states, coverage: Coverage::All }
}
