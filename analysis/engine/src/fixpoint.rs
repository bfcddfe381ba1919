//! Finds the invariants of a function's loop heads, then confirms them in one pass that observers watch.
//!
//! Whatever widening proposed, that pass accepts it only if it is inductive, so soundness rests on the transfer alone.

use invar_domains::numeric::{Dim, Tag, Value};
use invar_domains::solver::{Coverage, Dataflow, PathStates, Schedule, Step, follow_paths, solve};
use invar_domains::{Domain, Interval, Number, Thresholds, narrowing};
use invar_ir::{ExprId, Stmt, Terminator};
use rustc_hash::FxHashMap;

use crate::effort::Loops;
use crate::state::{Paths, State};
use crate::summary::Effects;
use crate::transfer::Machine;
use crate::{Iterate, Narrowing};

/// The widening rounds in which a bound may stop at a pivot.
const ROUNDS_WITH_PIVOTS: u32 = 6;
/// The steps that following the paths of one function may take.
const PATH_STEPS: u64 = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setback {
    BudgetSpent,
    NotInductive,
}

/// A statement's block, and its index there.
#[derive(Clone, Copy)]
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

/// The iterates of each loop head, the last time that it was solved.
pub(crate) type Trace = FxHashMap<u32, Iterates>;
/// Each with what a round from it brought to the head.
pub(crate) type Iterates = Vec<(Iterate, Paths, Option<Paths>)>;

pub(crate) fn run(
    machine: &mut Machine,
    observer: &mut impl Observer,
    trace: Option<&mut Trace>,
) -> Result<(), Setback> {
    let graph = &machine.body.graph;
    let entry = Paths::one(0, machine.entry());
    let mut heads = vec![None; graph.successors.len()];
    if machine.effort.loops == Loops::Forget {
        graph.heads().for_each(|head| heads[head as usize] = Some(Paths::one(0, State::top(machine.effort.relations))));
    } else if graph.heads().next().is_some() {
        let schedule = Schedule {
            narrowing_passes: machine.options.narrowing_passes,
            restart_inner_loops: machine.effort.loops == Loops::Restart,
            ..Schedule::default()
        };
        let mut flow = Flow { machine, trace, is_widening: false };
        heads = solve(&graph.wto, entry.clone(), &mut flow, &schedule).map_err(|_| Setback::BudgetSpent)?;
        (0..).zip(&mut heads).filter(|(block, _)| !graph.wto.is_head(*block)).for_each(|(_, state)| *state = None);
    }
    // Rounds that were narrowed away afterwards did more than any execution does.
    machine.effects = Effects::default();
    machine.stores.clear();
    confirm(machine, entry, &heads, observer)
}

/// Shows the observer each state that a path of up to `length` branches brings, with no fixpoint and no join.
pub(crate) fn run_paths(machine: &mut Machine, observer: &mut impl Observer, length: u32) -> Coverage {
    let (graph, entry) = (&machine.body.graph, Paths::one(0, machine.entry()));
    let mut flow = Flow { machine, trace: None, is_widening: false };
    let PathStates { states, coverage } = follow_paths(&graph.successors, 0, entry, &mut flow, (length, PATH_STEPS));
    for (block, brought) in (0..).zip(states) {
        for state in brought.into_iter().flat_map(Paths::into_states) {
            watch_block(machine, block, state, observer, &mut Vec::new());
        }
    }
    coverage
}

fn confirm(
    machine: &mut Machine,
    entry: Paths,
    heads: &[Option<Paths>],
    observer: &mut impl Observer,
) -> Result<(), Setback> {
    let graph = &machine.body.graph;
    let mut arrivals: Vec<Option<Paths>> = vec![None; heads.len()];
    arrivals[0] = Some(entry);
    let mut out = Vec::new();
    for &block in graph.wto.order() {
        let input =
            if graph.wto.is_head(block) { heads[block as usize].clone() } else { arrivals[block as usize].take() };
        let Some(input) = input else { continue };
        if machine.is_exhausted() {
            return Err(Setback::BudgetSpent);
        }
        observer.enter(machine, block, &input);
        for state in input.into_states() {
            watch_block(machine, block, state, observer, &mut out);
        }
        for (target, paths) in out.drain(..) {
            let slot = &mut arrivals[target as usize];
            *slot = Some(match slot.take() {
                Some(earlier) => machine.join(earlier, &paths),
                None => paths,
            });
        }
    }
    let is_inductive = |head: u32| match (&arrivals[head as usize], &heads[head as usize]) {
        (Some(arrived), Some(invariant)) => arrived.leq(invariant, &machine.dims),
        (arrived, _) => arrived.is_none(),
    };
    // At a head where nothing is known, everything counts as escaped, and then ⊤ includes any state.
    if machine.effort.loops == Loops::Forget || graph.heads().all(is_inductive) {
        Ok(())
    } else {
        Err(Setback::NotInductive)
    }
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
        if !machine.execute(&mut state, stmt) {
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

struct Flow<'m, 'a> {
    machine: &'m mut Machine<'a>,
    trace: Option<&'m mut Trace>,
    /// Whether the last ascent was more than a join.
    is_widening: bool,
}

impl Dataflow for Flow<'_, '_> {
    type State = Paths;

    fn transfer(&mut self, block: u32, input: Paths, out: &mut Vec<(u32, Paths)>) {
        self.machine.run_block(block, input, out);
    }

    fn join(&mut self, _: u32, first: Paths, second: &Paths) -> Paths {
        self.machine.join(first, second)
    }

    fn leq(&mut self, first: &Paths, second: &Paths) -> bool {
        self.machine.steps += 1;
        first.leq(second, &self.machine.dims)
    }

    fn widen(&mut self, _: u32, round: u32, old: &Paths, next: &Paths) -> Paths {
        let Some(round) = round.checked_sub(self.machine.options.widening_delay) else {
            self.is_widening = false;
            return self.machine.join(old.clone(), next);
        };
        self.is_widening = self.machine.options.domain.needs_widening();
        self.machine.steps += 5;
        let machine = &*self.machine;
        let mut widen = |dim, old: &Value, joined: &Value| widen_value(machine, round, dim, old, joined);
        old.widen(next, machine.body.flags.max_disjuncts, &machine.dims, &mut widen)
    }

    fn narrow(&mut self, _: u32, old: &Paths, next: &Paths) -> Paths {
        match self.machine.options.narrowing {
            Narrowing::Meet => next.clone(),
            Narrowing::Standard => narrow_bounds(self.machine, narrowing::Standard, old, next),
            Narrowing::CutOff(limit) => narrow_bounds(self.machine, narrowing::CutOff(limit), old, next),
        }
    }

    fn observe(&mut self, head: u32, step: Step, paths: &Paths) {
        let Some(iterates) = self.trace.as_mut().map(|trace| trace.entry(head).or_default()) else { return };
        let (step, brought) = match step {
            Step::Entry => {
                iterates.clear();
                (Iterate::Entry, None)
            }
            Step::Ascend => (if self.is_widening { Iterate::Widen } else { Iterate::Join }, None),
            Step::Descend => (Iterate::Narrow, None),
            Step::Retreat => (Iterate::Retreat, iterates.iter().nth_back(1).and_then(|earlier| earlier.2.clone())),
        };
        iterates.push((step, paths.clone(), brought));
    }

    fn observe_round(&mut self, head: u32, brought: &Paths) {
        if let Some(latest) = self.trace.as_mut().and_then(|trace| trace.get_mut(&head)?.last_mut()) {
            latest.2 = Some(brought.clone());
        }
    }

    fn exhausted(&self) -> bool {
        self.machine.is_exhausted()
    }
}

/// `next`, except for the bounds that the operator leaves where they were. A type's limits count as infinite.
fn narrow_bounds(machine: &Machine, operator: impl narrowing::Narrowing<Interval>, old: &Paths, next: &Paths) -> Paths {
    let mut narrowed = next.clone();
    machine.loosen(&mut narrowed, |dim, number| {
        let limits = machine.limits(dim);
        let opened = |Interval { low, high }| {
            Interval::new(
                if low > limits.low { low } else { i128::MIN },
                if high < limits.high { high } else { i128::MAX },
            )
        };
        let before =
            old.states().map(|state| state.interval(dim).unwrap_or(limits)).fold(Interval::EMPTY, Interval::join);
        let range = operator.refine(&opened(before), &opened(number.interval())).meet(limits);
        if range.is_within(number.interval()) { *number } else { Number::from(range) }
    });
    narrowed
}

fn widen_value(machine: &Machine, round: u32, dim: Dim, old: &Value, joined: &Value) -> Value {
    let limits = machine.limits(dim);
    if limits.low == 0 && limits.high == 1 {
        return *joined;
    }
    let pivots = machine.pivots.get(&dim).filter(|_| round < ROUNDS_WITH_PIVOTS).map_or(&[][..], Vec::as_slice);
    // Bookkeeping such as offsets has no place in a teaching domain, and always needs widening.
    let domain = if machine.is_program_value(dim) { machine.options.domain } else { Domain::Full };
    let thresholds = match &machine.options.thresholds {
        Some(chosen) => Thresholds::new(chosen.iter().copied()),
        None => {
            let signs = if domain == Domain::Full { &[-1, 0, 1][..] } else { &[] };
            let falling = signs.iter().copied().filter(|&sign| sign < old.number.interval().low);
            Thresholds::new(pivots.iter().flat_map(|&(pivot, _)| [pivot - 1, pivot, pivot + 1]).chain(falling))
        }
    };
    let number = domain.widen(&old.number, &joined.number, &thresholds).meet_interval(limits).join(&joined.number);
    let (before, after) = (old.number.interval(), number.interval());
    let evidence = |before: i128, after: i128, kept: Tag| match pivots.iter().find(|pivot| pivot.0.abs_diff(after) <= 1)
    {
        _ if before == after => kept,
        Some(&(_, guard)) => guard,
        None => Tag::NONE,
    };
    Value {
        number,
        low: evidence(before.low, after.low, joined.low),
        high: evidence(before.high, after.high, joined.high),
    }
}
