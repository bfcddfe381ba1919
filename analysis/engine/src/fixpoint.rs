//! The one pass over a function that observers watch. Before each outermost loop, it asks for the loop's invariants.
//!
//! Whatever widening proposed, this pass accepts it only if it is inductive, so soundness rests on the transfer alone.

use invar_domains::solver::{Coverage, LoopSolver, PathStates, follow_paths};
use invar_ir::{ExprId, Stmt, Terminator};
use rustc_hash::FxHashMap;

use crate::Iterate;
use crate::effort::Loops;
use crate::iteration::{Flow, propose_invariants};
use crate::state::{Paths, State};
use crate::transfer::Machine;

/// The steps that following the paths of one function may take.
const PATH_STEPS: u64 = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setback {
    BudgetSpent,
    NotInductive,
}

/// A statement's block, and its index there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Point {
    pub(crate) block: u32,
    pub(crate) at: usize,
}

/// Sees each disjunct at each reachable point, once.
pub(crate) trait Observer {
    fn enter(&mut self, _machine: &mut Machine, _block: u32, _paths: &Paths) {}
    fn before(&mut self, machine: &mut Machine, state: &State, point: Point, stmt: &Stmt);
    fn after(&mut self, _machine: &mut Machine, _state: &State, _stmt: &Stmt) {}
    fn at_end(&mut self, _machine: &mut Machine, _state: &State, _point: Point) {}
    fn returns(&mut self, _machine: &mut Machine, _state: &State, _value: Option<ExprId>) {}
}

/// The disjuncts in which each test is made, as an observer saw them.
#[derive(Default)]
pub(crate) struct TestStates(Vec<(u32, State)>);

impl TestStates {
    pub(crate) fn note(&mut self, block: u32, state: &State) {
        self.0.push((block, state.clone()));
    }

    pub(crate) fn at(&self, block: u32) -> impl Iterator<Item = &State> {
        self.0.iter().filter(move |test| test.0 == block).map(|test| &test.1)
    }
}

/// The iterates of each loop head, the last time that it was solved.
pub(crate) type Trace = FxHashMap<u32, Iterates>;
/// Each with what a round from it brought to the head.
pub(crate) type Iterates = Vec<(Iterate, Paths, Option<Paths>)>;

pub(crate) fn run(
    machine: &mut Machine,
    observer: &mut impl Observer,
    mut trace: Option<&mut Trace>,
) -> Result<(), Setback> {
    let graph = &machine.body.graph;
    let mut arrivals: Vec<Option<Paths>> = vec![None; graph.successors.len()];
    arrivals[0] = Some(Paths::one(0, machine.entry()));
    let mut invariants: FxHashMap<u32, Paths> = FxHashMap::default();
    let (mut solver, mut out) = (None, Vec::new());
    let forgets_loops = machine.effort.loops == Loops::Forget;
    for &block in graph.wto.order() {
        let input = match graph.wto.is_head(block) {
            false => arrivals[block as usize].take(),
            true if forgets_loops => Some(Paths::one(0, State::top(machine.effort.relations))),
            true => {
                if graph.wto.enclosing_head(block).is_none() {
                    let solver = solver.get_or_insert_with(|| LoopSolver::new(&graph.wto));
                    invariants.extend(propose_invariants(machine, solver, block, &arrivals, trace.as_deref_mut())?);
                }
                invariants.get(&block).cloned()
            }
        };
        // A proposal that was cut short is no invariant.
        if machine.is_exhausted() {
            return Err(Setback::BudgetSpent);
        }
        let Some(input) = input else { continue };
        observer.enter(machine, block, &input);
        for state in input.into_states() {
            watch_block(machine, block, state, observer, &mut out);
        }
        if machine.is_exhausted() {
            return Err(Setback::BudgetSpent);
        }
        for (target, paths) in out.drain(..) {
            let slot = &mut arrivals[target as usize];
            *slot = Some(match slot.take() {
                Some(earlier) => machine.join(earlier, &paths),
                None => paths,
            });
        }
    }
    let is_inductive = |head: u32| match (&arrivals[head as usize], invariants.get(&head)) {
        (Some(arrived), Some(invariant)) => arrived.leq(invariant, &machine.dims),
        (arrived, _) => arrived.is_none(),
    };
    // Where nothing is known at a head, everything counts as escaped, and then ⊤ includes any state.
    if forgets_loops || graph.heads().all(is_inductive) { Ok(()) } else { Err(Setback::NotInductive) }
}

/// Shows the observer each state that a path of up to `length` branches brings, with no fixpoint and no join.
pub(crate) fn run_paths(machine: &mut Machine, observer: &mut impl Observer, length: u32) -> Coverage {
    // Paths have a budget of their own, which never ends one in the middle of a block.
    machine.effort.budget = u64::MAX;
    let (graph, entry) = (&machine.body.graph, Paths::one(0, machine.entry()));
    let mut flow = Flow::new(machine);
    let PathStates { states, coverage } = follow_paths(&graph.successors, 0, entry, &mut flow, (length, PATH_STEPS));
    for (block, brought) in (0..).zip(states) {
        for state in brought.into_iter().flat_map(Paths::into_states) {
            watch_block(machine, block, state, observer, &mut Vec::new());
        }
    }
    coverage
}

fn watch_block(
    machine: &mut Machine,
    index: u32,
    mut state: State,
    observer: &mut impl Observer,
    out: &mut Vec<(u32, Paths)>,
) {
    let block = &machine.function.blocks[index as usize];
    if !state.numbers.tighten() {
        return;
    }
    for (at, stmt) in block.stmts.iter().enumerate() {
        observer.before(machine, &state, Point { block: index, at }, stmt);
        if machine.is_exhausted() || !machine.execute(&mut state, stmt) {
            return;
        }
        observer.after(machine, &state, stmt);
    }
    observer.at_end(machine, &state, Point { block: index, at: block.stmts.len() });
    if let Terminator::Return(value) = block.terminator {
        observer.returns(machine, &state, value);
    }
    machine.leave(state, &block.terminator, out);
}
