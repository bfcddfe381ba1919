//! The one pass over a function that observers watch. Before each outermost loop, it asks for the loop's invariants.
//!
//! Whatever widening proposed, this pass accepts it only if it is inductive, so no proof rests on widening.

mod iteration;

use invar_domains::solver::{Coverage, LoopSolver, PathStates, follow_paths};
use invar_ir::{ExprId, Stmt, Terminator};
use rustc_hash::FxHashMap;

use self::iteration::{Flow, propose_invariants};
use crate::Iterate;
use crate::effort::Loops;
use crate::state::{Partitions, State};
use crate::transfer::Transformer;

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
    fn enter(&mut self, _transformer: &mut Transformer, _block: u32, _partitions: &Partitions) {}
    fn before(&mut self, transformer: &mut Transformer, state: &State, point: Point, stmt: &Stmt);
    fn after(&mut self, _transformer: &mut Transformer, _state: &State, _stmt: &Stmt) {}
    fn at_end(&mut self, _transformer: &mut Transformer, _state: &State, _point: Point) {}
    fn returns(&mut self, _transformer: &mut Transformer, _state: &State, _value: Option<ExprId>) {}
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
pub(crate) type Iterates = Vec<(Iterate, Partitions, Option<Partitions>)>;

pub(crate) fn run(
    transformer: &mut Transformer,
    observer: &mut impl Observer,
    mut trace: Option<&mut Trace>,
) -> Result<(), Setback> {
    let graph = &transformer.body.graph;
    let mut arrivals: Vec<Option<Partitions>> = vec![None; graph.successors.len()];
    arrivals[0] = transformer.entry().map(|state| Partitions::one(0, state));
    let mut invariants: FxHashMap<u32, Partitions> = FxHashMap::default();
    let (mut solver, mut out) = (None, Vec::new());
    let havocs_loops = transformer.effort.loops == Loops::Havoc;
    for &block in graph.wto.order() {
        let input = match graph.wto.is_head(block) {
            false => arrivals[block as usize].take(),
            true if havocs_loops => Some(Partitions::one(0, State::top(transformer.effort.relations))),
            true => {
                if graph.wto.enclosing_head(block).is_none() {
                    let solver = solver.get_or_insert_with(|| LoopSolver::new(&graph.wto));
                    invariants.extend(propose_invariants(transformer, solver, block, &arrivals, trace.as_deref_mut())?);
                }
                invariants.get(&block).cloned()
            }
        };
        // A proposal that was cut short is no invariant.
        if transformer.is_exhausted() {
            return Err(Setback::BudgetSpent);
        }
        let Some(input) = input else { continue };
        observer.enter(transformer, block, &input);
        // A caller that is not returned to does not see what was done. After a `longjmp` it has forgotten all memory.
        let effects = (!transformer.body.may_return[block as usize]).then(|| transformer.effects.clone());
        for state in input.into_states() {
            watch_block(transformer, block, state, observer, &mut out);
        }
        if let Some(effects) = effects {
            transformer.effects = effects;
        }
        if transformer.is_exhausted() {
            return Err(Setback::BudgetSpent);
        }
        for (target, partitions) in out.drain(..) {
            let slot = &mut arrivals[target as usize];
            *slot = Some(match slot.take() {
                Some(earlier) => transformer.join(earlier, &partitions),
                None => partitions,
            });
        }
    }
    let is_inductive = |head: u32| match (&arrivals[head as usize], invariants.get(&head)) {
        (Some(arrived), Some(invariant)) => arrived.leq(invariant, &transformer.dims),
        (arrived, _) => arrived.is_none(),
    };
    // Where nothing is known at a head, everything counts as escaped, and then ⊤ includes any state.
    if havocs_loops || graph.heads().all(is_inductive) { Ok(()) } else { Err(Setback::NotInductive) }
}

/// Shows the observer each state that a path of up to `length` branches brings, with no fixpoint and no join.
pub(crate) fn run_paths(transformer: &mut Transformer, observer: &mut impl Observer, length: u32) -> Coverage {
    // Paths have a budget of their own, which never ends one in the middle of a block.
    transformer.effort.budget = u64::MAX;
    let Some(entry) = transformer.entry() else { return Coverage::All };
    let (graph, entry) = (&transformer.body.graph, Partitions::one(0, entry));
    let mut flow = Flow::new(transformer);
    let PathStates { states, coverage } = follow_paths(&graph.successors, 0, entry, &mut flow, (length, PATH_STEPS));
    for (block, brought) in (0..).zip(states) {
        for state in brought.into_iter().flat_map(Partitions::into_states) {
            watch_block(transformer, block, state, observer, &mut Vec::new());
        }
    }
    coverage
}

fn watch_block(
    transformer: &mut Transformer,
    index: u32,
    mut state: State,
    observer: &mut impl Observer,
    out: &mut Vec<(u32, Partitions)>,
) {
    let block = &transformer.function.blocks[index as usize];
    if !state.numbers.tighten() {
        return;
    }
    for (at, stmt) in block.stmts.iter().enumerate() {
        observer.before(transformer, &state, Point { block: index, at }, stmt);
        if transformer.is_exhausted() || !transformer.execute(&mut state, stmt) {
            return;
        }
        observer.after(transformer, &state, stmt);
    }
    observer.at_end(transformer, &state, Point { block: index, at: block.stmts.len() });
    if let Terminator::Return(value) = block.terminator {
        observer.returns(transformer, &state, value);
    }
    transformer.leave(state, &block.terminator, out);
}
