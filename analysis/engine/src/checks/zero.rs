//! Divisors, pointers and assertions that must not be zero.

use invar_domains::numeric::Tag;
use invar_ir::{CheckKind, Comparison, ExprId, ExprKind};

use super::bounds::at_most;
use super::{Goal, Visit};
use crate::evidence::{both, is_evidence, site_of};
use crate::state::{Nullness, State, Target};
use crate::transfer::{Int, Machine, Operand, Ptr};
use crate::{Failure, Verdict};

pub(super) fn judge(machine: &mut Machine, state: &mut State, kind: CheckKind, value: ExprId, part: u32) -> Visit {
    match machine.evaluate(state, value) {
        Operand::Ptr(ptr) => pointer(&ptr),
        Operand::Int(int) if kind == CheckKind::Assertion => assertion(machine, state, value, &int, part),
        // A float is tested for zero by a comparison, whose two outcomes are no evidence.
        Operand::Int(int) if int.as_constant().is_none() && is_float_test(machine, value) => Visit::UNKNOWN,
        Operand::Int(int) => integer(machine, &int, true),
        Operand::Float(_) | Operand::Opaque => Visit::UNKNOWN,
    }
}

fn is_float_test(machine: &Machine, value: ExprId) -> bool {
    let function = machine.function;
    matches!(function.expr(value).kind, ExprKind::Compare { left, .. } if matches!(function.expr(left).ty, invar_ir::Type::Float { .. }))
}

pub(super) fn pointer(ptr: &Ptr) -> Visit {
    let tag = ptr.pointer.null_tag;
    let verdict = match ptr.pointer.nullness {
        Nullness::Never => return Visit::PROVED,
        Nullness::Always => Verdict::Violated,
        _ if site_of(tag).is_some() => Verdict::Possible,
        _ => Verdict::Unknown,
    };
    let goal = match ptr.pointer.targets[..] {
        [Target::Argument(index)] if ptr.pointer.nullness == Nullness::WithTarget => Some(Goal::NonZero(index)),
        _ => None,
    };
    Visit::of_one_path(verdict, Failure::Zero, tag).settled_by(goal)
}

pub(super) fn integer(machine: &Machine, int: &Int, trusts_outside: bool) -> Visit {
    let (value, range) = (&int.value, int.range());
    if !value.number.contains(0) {
        return Visit::PROVED;
    }
    let tag = match (range.low, range.high) {
        (0, _) => value.low,
        (_, 0) => value.high,
        _ => both(value),
    };
    let verdict = match int.as_constant() {
        Some(_) => Verdict::Violated,
        None if is_evidence(tag) || (trusts_outside && tag.is_weak()) => Verdict::Possible,
        None => Verdict::Unknown,
    };
    let dim = int.linear().and_then(|linear| linear.as_dim());
    let parameter = machine.body.entry_values.iter().position(|entry| dim.is_some() && entry.map(|var| var.0) == dim);
    Visit::doubtful(verdict, Failure::Zero, tag, Tag::NONE)
        .settled_by(parameter.map(|index| Goal::NonZero(index as u32)))
}

fn assertion(machine: &mut Machine, state: &mut State, condition: ExprId, truth: &Int, part: u32) -> Visit {
    let is_literal = matches!(machine.function.expr(condition).kind, ExprKind::Int(_));
    if !truth.value.number.contains(0) || !machine.can_fail(state, condition) {
        return Visit::PROVED;
    }
    let mut visit = match truth.as_constant() {
        // `assert(0)` claims that the place is never reached, and being unable to show that proves nothing.
        _ if is_literal => return Visit::UNKNOWN,
        Some(_) => Visit::doubtful(Verdict::Violated, Failure::Zero, Tag::NONE, Tag::NONE),
        None => Visit::UNKNOWN,
    };
    if let Some(mut reason) =
        comparison(machine, state, condition, part).filter(|reason| reason.verdict != Verdict::Proved)
    {
        reason.verdict = reason.verdict.min(Verdict::Possible).max(visit.verdict);
        visit = reason;
    }
    visit
}

/// The evidence against an asserted comparison, and what would settle it.
fn comparison(machine: &mut Machine, state: &mut State, condition: ExprId, part: u32) -> Option<Visit> {
    let (op, left, right) = match *crate::prepare::uncast(machine.function, condition) {
        ExprKind::Compare { op, left, right } => (op, machine.evaluate(state, left), machine.evaluate(state, right)),
        _ => (Comparison::Ne, machine.evaluate(state, condition), Operand::Int(Int::exactly(0))),
    };
    let ordered = |small: &Int, large: &Int, gap: i128, part: u32| {
        at_most(state, &small.plus(&Int::exactly(gap), state), large, false).visit(part, Tag::NONE, || Failure::Zero)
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
            integer(machine, left, false)
        }
        (Comparison::Ne, Operand::Ptr(left), Operand::Ptr(right)) if right.pointer.nullness == Nullness::Always => {
            pointer(left)
        }
        _ => return None,
    })
}
