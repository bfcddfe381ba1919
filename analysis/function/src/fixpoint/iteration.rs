//! How loops are iterated: widening, narrowing, and how many rounds a loop is worth. No proof rests on any of it.

use invar_domains::numeric::{Dim, Tag, Value};
use invar_domains::solver::{Dataflow, LoopSolver, Schedule, Step};
use invar_domains::{Domain, Interval, Number, Thresholds, narrowing};

use super::{Setback, Trace};
use crate::effort::Loops;
use crate::state::Partitions;
use crate::transfer::Transformer;
use crate::weight::block_weight;
use crate::{Iterate, Narrowing};

/// A loop up to this weight gets every round that may help. In a heavier one, rounds cost more and gain less.
const MAX_LIGHT_WEIGHT: usize = 80;
/// Solving inner loops afresh takes time exponential in their depth.
const MAX_RESTARTED_DEPTH: u32 = 3;

/// Invariants for the heads in an outermost loop. `arrivals` has the states that enter it.
pub(crate) fn propose_invariants(
    transformer: &mut Transformer,
    solver: &mut LoopSolver<Partitions>,
    head: u32,
    arrivals: &[Option<Partitions>],
    trace: Option<&mut Trace>,
) -> Result<Vec<(u32, Partitions)>, Setback> {
    let wto = &transformer.body.graph.wto;
    let blocks = wto.component(head);
    let weight: usize = blocks.iter().map(|&block| block_weight(&transformer.function.blocks[block as usize])).sum();
    let is_light = weight <= MAX_LIGHT_WEIGHT;
    let is_shallow = blocks.iter().all(|&block| wto.depth(block) <= MAX_RESTARTED_DEPTH);
    let schedule = Schedule {
        narrowing_passes: transformer.options.narrowing_passes.min(if is_light { u32::MAX } else { 1 }),
        restart_inner_loops: transformer.effort.loops == Loops::Restart && is_light && is_shallow,
        ..Schedule::default()
    };
    let entering = blocks.iter().filter_map(|&block| Some((block, arrivals[block as usize].clone()?)));
    // Rounds that are narrowed away afterwards do more than any execution does.
    let done = (std::mem::take(&mut transformer.effects), std::mem::take(&mut transformer.stores));
    let mut flow = Flow { trace, rounds_with_thresholds: if is_light { 6 } else { 3 }, ..Flow::new(transformer) };
    let invariants = solver.solve(head, entering, &mut flow, &schedule);
    (transformer.effects, transformer.stores) = done;
    invariants.map_err(|_| Setback::BudgetSpent)
}

pub(crate) struct Flow<'m, 'a> {
    transformer: &'m mut Transformer<'a>,
    trace: Option<&'m mut Trace>,
    /// Whether the last ascent was more than a join.
    is_widening: bool,
    /// The widening rounds in which a bound may stop at a threshold.
    rounds_with_thresholds: u32,
}

impl<'m, 'a> Flow<'m, 'a> {
    pub(crate) fn new(transformer: &'m mut Transformer<'a>) -> Self {
        Self { transformer, trace: None, is_widening: false, rounds_with_thresholds: 0 }
    }
}

impl Dataflow for Flow<'_, '_> {
    type State = Partitions;

    fn transfer(&mut self, block: u32, input: Partitions, out: &mut Vec<(u32, Partitions)>) {
        self.transformer.run_block(block, input, out);
    }

    fn join(&mut self, _: u32, first: Partitions, second: &Partitions) -> Partitions {
        self.transformer.join(first, second)
    }

    fn leq(&mut self, first: &Partitions, second: &Partitions) -> bool {
        self.transformer.steps += 1;
        first.leq(second, &self.transformer.dims)
    }

    fn widen(&mut self, _: u32, round: u32, old: &Partitions, next: &Partitions) -> Partitions {
        let Some(round) = round.checked_sub(self.transformer.options.widening_delay) else {
            self.is_widening = false;
            return self.transformer.join(old.clone(), next);
        };
        self.is_widening = self.transformer.options.domain.needs_widening();
        self.transformer.steps += 5;
        let transformer = &*self.transformer;
        let mut widen = |dim, old: &Value, joined: &Value| {
            widen_value(transformer, round < self.rounds_with_thresholds, dim, old, joined)
        };
        old.widen(next, transformer.body.flags.max_disjuncts, &transformer.dims, &mut widen)
    }

    fn narrow(&mut self, _: u32, old: &Partitions, next: &Partitions) -> Partitions {
        match self.transformer.options.narrowing {
            Narrowing::Meet => next.clone(),
            Narrowing::Standard => narrow_bounds(self.transformer, narrowing::Standard, old, next),
            Narrowing::CutOff(limit) => narrow_bounds(self.transformer, narrowing::CutOff(limit), old, next),
        }
    }

    fn observe(&mut self, head: u32, step: Step, partitions: &Partitions) {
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
        iterates.push((step, partitions.clone(), brought));
    }

    fn observe_round(&mut self, head: u32, brought: &Partitions) {
        if let Some(latest) = self.trace.as_mut().and_then(|trace| trace.get_mut(&head)?.last_mut()) {
            latest.2 = Some(brought.clone());
        }
    }

    fn exhausted(&self) -> bool {
        self.transformer.is_exhausted()
    }
}

/// `next`, except for the bounds that the operator leaves where they were. A type's limits count as infinite.
fn narrow_bounds(
    transformer: &Transformer,
    operator: impl narrowing::Narrowing<Interval>,
    old: &Partitions,
    next: &Partitions,
) -> Partitions {
    let mut narrowed = next.clone();
    transformer.loosen(&mut narrowed, |dim, number| {
        let limits = transformer.limits(dim);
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

fn widen_value(transformer: &Transformer, uses_thresholds: bool, dim: Dim, old: &Value, joined: &Value) -> Value {
    let limits = transformer.limits(dim);
    if limits.low == 0 && limits.high == 1 {
        return *joined;
    }
    let compared = transformer.thresholds.get(&dim).filter(|_| uses_thresholds).map_or(&[][..], Vec::as_slice);
    // Bookkeeping such as offsets has no place in a teaching domain, and always needs widening.
    let domain = if transformer.is_program_value(dim) { transformer.options.domain } else { Domain::Full };
    let thresholds = match &transformer.options.thresholds {
        Some(chosen) => Thresholds::new(chosen.iter().copied()),
        None => {
            let signs = if domain == Domain::Full && uses_thresholds { &[-1, 0, 1][..] } else { &[] };
            let falling = signs.iter().copied().filter(|&sign| sign < old.number.interval().low);
            Thresholds::new(
                compared.iter().flat_map(|&(threshold, _)| [threshold - 1, threshold, threshold + 1]).chain(falling),
            )
        }
    };
    let number = domain.widen(&old.number, &joined.number, &thresholds).meet_interval(limits).join(&joined.number);
    let (before, after) = (old.number.interval(), number.interval());
    let evidence =
        |before: i128, after: i128, kept: Tag| match compared.iter().find(|threshold| threshold.0.abs_diff(after) <= 1)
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
