//! Fixpoints of dataflow problems over graphs whose nodes are `0..n`.
//!
//! A [`Dataflow`] problem runs under either schedule: [`solve`], loop by loop, or a [`Worklist`].
//! [`follow_paths`] runs it with no joins at all, for comparison.

mod graph;
mod nested;
mod paths;
mod worklist;
mod wto;

pub use graph::{Direction, Graph, Traversal};
pub use nested::{LoopSolver, solve};
pub use paths::{Coverage, PathStates, follow_paths};
pub use worklist::Worklist;
pub use wto::Wto;

/// A dataflow problem. ⊥ is not a state: it is the absence of one. Transfers need not be monotone.
pub trait Dataflow {
    type State: Clone;

    /// Pushes the state on each edge out of `node`. An edge that is left out carries ⊥.
    fn transfer(&mut self, node: u32, input: Self::State, out: &mut Vec<(u32, Self::State)>);

    fn join(&mut self, node: u32, a: Self::State, b: &Self::State) -> Self::State;

    fn leq(&mut self, a: &Self::State, b: &Self::State) -> bool;

    /// The next candidate for the invariant of `head`, as `old` does not include `next`, which is all that its
    /// edges bring. `round` counts from 0 each time the loop is entered afresh. A finite lattice needs only its join.
    fn widen(&mut self, head: u32, _round: u32, old: &Self::State, next: &Self::State) -> Self::State {
        self.join(head, old.clone(), next)
    }

    /// A candidate between the invariant `old` and `next`, which it includes.
    fn narrow(&mut self, _head: u32, _old: &Self::State, next: &Self::State) -> Self::State {
        next.clone()
    }

    /// Sees each new iterate: of the loop heads under [`solve`], and of every node under a [`Worklist`].
    fn observe(&mut self, _node: u32, _step: Step, _state: &Self::State) {}

    /// Under [`solve`], sees what the edges bring to a loop's head after a round from its latest iterate.
    fn observe_round(&mut self, _head: u32, _brought: &Self::State) {}

    /// Asked before each transfer, to stop the solver.
    fn exhausted(&self) -> bool {
        false
    }
}

/// How a node came by an iterate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Entry,
    Ascend,
    Descend,
    /// The last descent was not inductive, and the head is back at the invariant before it.
    Retreat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub narrowing_passes: u32,
    /// Whether an inner loop starts afresh in each round of an outer one, which is the more precise but takes time
    /// exponential in the depth of nesting. Otherwise it resumes from its last invariant.
    pub restart_inner_loops: bool,
    /// The most transfers to run.
    pub step_limit: u64,
}

impl Default for Schedule {
    fn default() -> Self {
        Schedule { narrowing_passes: 2, restart_inner_loops: true, step_limit: u64::MAX }
    }
}

/// The solver ran out of steps. An unfinished ascent proves nothing, so it is never handed out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;
