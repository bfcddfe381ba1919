//! Divisors, pointers and assertions that must not be zero.

use invar_domains::numeric::{Tag, Value};
use invar_ir::{CheckKind, Comparison, ExprId, ExprKind};

use super::bounds::at_most;
use super::goals::{Goal, is_set_by_arguments};
use super::{Doubt, Visit};
use crate::state::{Nullness, State, Target};
use crate::transfer::{Int, Operand, Ptr, Transformer};
use crate::triage::unproved;
use crate::triage::values::{self, Outside};
use crate::{Failure, Verdict};

pub(super) fn judge(
    transformer: &mut Transformer,
    state: &mut State,
    kind: CheckKind,
    value: ExprId,
    part: u32,
) -> Visit {
    let is_comparison = matches!(transformer.function.expr(value).kind, ExprKind::Compare { .. });
    let is_condition = kind == CheckKind::Assertion || kind == CheckKind::Index && is_comparison;
    match transformer.evaluate(state, value) {
        Operand::Ptr(ptr) => pointer(&ptr),
        Operand::Int(int) if is_condition => assertion(transformer, state, value, &int, part),
        Operand::Int(int) => integer(transformer, &int, Outside::as_zero(kind)),
        Operand::Float(_) | Operand::Opaque => Visit::UNKNOWN,
    }
}

pub(super) fn pointer(ptr: &Ptr) -> Visit {
    let tag = ptr.pointer.null_tag;
    let verdict = match ptr.pointer.nullness {
        Nullness::Never => return Visit::PROVED,
        Nullness::Always => Verdict::Violated,
        _ => unproved(values::is_on_a_written_path(tag)),
    };
    let goal = match ptr.pointer.targets[..] {
        [Target::Argument(index)] if ptr.pointer.nullness == Nullness::WithTarget => Some(Goal::non_zero(index)),
        _ => None,
    };
    Visit::of_one_path(verdict, Failure::Zero, tag).settled_by(goal)
}

pub(super) fn integer(transformer: &Transformer, int: &Int, outside: Outside) -> Visit {
    if !int.value.number.contains(0) {
        return Visit::PROVED;
    }
    let (tag, is_suspect) = values::zero(int, outside);
    let verdict = if int.as_constant().is_some() { Verdict::Violated } else { unproved(is_suspect) };
    let dim = int.linear().and_then(|linear| linear.as_dim());
    let parameter =
        transformer.body.entry_values.iter().position(|entry| dim.is_some() && entry.map(|var| var.0) == dim);
    Visit::doubtful(verdict, Failure::Zero, tag, Tag::NONE)
        .settled_by(parameter.map(|index| Goal::non_zero(index as u32)))
}

fn assertion(transformer: &mut Transformer, state: &mut State, condition: ExprId, truth: &Int, part: u32) -> Visit {
    let is_literal = matches!(transformer.function.expr(condition).kind, ExprKind::Int(_));
    if !truth.value.number.contains(0) || !transformer.can_fail(state, condition) {
        return Visit::PROVED;
    }
    let mut visit = match truth.as_constant() {
        // `assert(0)` claims that the place is never reached, and being unable to show that proves nothing.
        _ if is_literal => return Visit::UNKNOWN,
        Some(_) => Visit::doubtful(Verdict::Violated, Failure::Zero, Tag::NONE, Tag::NONE),
        None => Visit::UNKNOWN,
    };
    if let Some(mut reason) =
        comparison(transformer, state, condition, part).filter(|reason| reason.verdict != Verdict::Proved)
    {
        reason.verdict = reason.verdict.min(Verdict::Possible).max(visit.verdict);
        visit = reason;
    }
    let is_natural = |doubt: &Doubt| doubt.goals.as_ref().is_some_and(|goals| goals.iter().all(|goal| goal.is_natural));
    if visit.verdict != Verdict::Violated
        && !visit.doubt.as_deref().is_some_and(is_natural)
        && let Some(goals) = accepted_range(transformer, state, condition, part)
    {
        visit.doubt.get_or_insert_default().goals = Some(goals);
    }
    visit
}

/// The bounds of a parameter, if the condition holds for exactly the values between them: `(x & ~15) == 0`.
fn accepted_range(transformer: &mut Transformer, state: &State, condition: ExprId, part: u32) -> Option<Vec<Goal>> {
    let mut parameters = transformer.body.entry_values.iter().flatten();
    let dim = parameters.find(|&&var| crate::prepare::mentions(transformer.function, condition, var))?.0;
    let (before, mut accepted, mut ranged) = (state.numbers.get(dim)?, state.clone(), state.clone());
    transformer.assume(&mut accepted, condition, true, Tag::NONE).then_some(())?;
    let (range, old) = (accepted.interval(dim)?, before.number.interval());
    (ranged.numbers.refine(dim, Value::untagged(range.into())) && !transformer.can_fail(&ranged, condition))
        .then_some(())?;
    let value = Int::of_dim(dim, before);
    let low = (range.low > old.low).then(|| Goal::at_most(part, Int::exactly(range.low).minus(&value, state), None));
    let high =
        (range.high < old.high).then(|| Goal::at_most(part + 1, value.minus(&Int::exactly(range.high), state), None));
    Some(low.into_iter().chain(high).collect::<Vec<_>>()).filter(|goals| !goals.is_empty())
}

/// The evidence against an asserted comparison, and what would settle it.
fn comparison(transformer: &mut Transformer, state: &mut State, condition: ExprId, part: u32) -> Option<Visit> {
    let (op, left, right) = match *crate::prepare::uncast(transformer.function, condition) {
        ExprKind::Compare { op, left, right } => {
            (op, transformer.evaluate(state, left), transformer.evaluate(state, right))
        }
        _ => (Comparison::Ne, transformer.evaluate(state, condition), Operand::Int(Int::exactly(0))),
    };
    let ordered = |small: &Int, large: &Int, gap: i128, part: u32| {
        let comparison = at_most(state, &small.plus(&Int::exactly(gap), state), large, Outside::Harmless);
        // A form that only bounds an operand, as that of a mask does, asks for more than the assertion.
        let is_exact = comparison.excess.linear().is_some();
        let visit = comparison.visit(part, Tag::NONE, || Failure::Zero);
        visit.natural_if(|| is_exact && is_set_by_arguments(transformer, state, large))
    };
    Some(match (op, &left, &right) {
        (Comparison::Lt, Operand::Int(small), Operand::Int(large))
        | (Comparison::Gt, Operand::Int(large), Operand::Int(small)) => ordered(small, large, 1, part),
        (Comparison::Le, Operand::Int(small), Operand::Int(large))
        | (Comparison::Ge, Operand::Int(large), Operand::Int(small)) => ordered(small, large, 0, part),
        (Comparison::Eq, Operand::Int(left), Operand::Int(right)) => {
            ordered(left, right, 0, part).and(ordered(right, left, 0, part + 1))
        }
        (Comparison::Ne, Operand::Int(left), Operand::Int(right)) if right.as_constant() == Some(0) => {
            integer(transformer, left, Outside::Harmless)
        }
        (Comparison::Ne, Operand::Ptr(left), Operand::Ptr(right)) if right.pointer.nullness == Nullness::Always => {
            pointer(left)
        }
        _ => return None,
    })
}
