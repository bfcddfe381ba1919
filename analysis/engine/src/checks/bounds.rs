//! Indices, shift counts and accesses that must stay within a limit.

use invar_domains::numeric::Tag;
use invar_ir::{CheckKind, Object, Symbol};

use super::{Goal, Visit};
use crate::evidence::is_evidence;
use crate::state::{State, Target};
use crate::transfer::{Int, Machine, Ptr};
use crate::{Failure, Verdict};

/// A relation that is off by more than this is no longer a slip in the code, only a loose bound.
const MAX_SLIP: i128 = 1 << 16;

/// How `left ≤ right` stands.
pub(super) struct Comparison {
    pub(super) verdict: Verdict,
    pub(super) excess: Int,
    /// The evidence for the offending bound.
    pub(super) tag: Tag,
}

/// An outside value that nothing has tested counts as evidence only against a constant, and only if `trusts_outside`.
pub(super) fn at_most(state: &State, left: &Int, right: &Int, trusts_outside: bool) -> Comparison {
    let excess = left.minus(right, state);
    let range = excess.range();
    let counts = |tag: Tag| is_evidence(tag) || (trusts_outside && tag.is_weak());
    let (tag, is_pointed_to) = match (left.as_constant(), right.as_constant()) {
        (_, Some(_)) => (left.value.high, counts(left.value.high)),
        (Some(_), None) => (right.value.low, counts(right.value.low)),
        // Two ranges that merely overlap say nothing: the values may well move together.
        (None, None) => {
            let is_related = range.high < left.range().sub(right.range()).high;
            (excess.value.high, is_related && range.high <= MAX_SLIP && is_evidence(excess.value.high))
        }
    };
    let verdict = match () {
        () if range.high <= 0 => Verdict::Proved,
        () if range.low > 0 => Verdict::Violated,
        () if is_pointed_to => Verdict::Possible,
        () => Verdict::Unknown,
    };
    Comparison { verdict, excess, tag }
}

impl Comparison {
    pub(super) fn visit(self, part: u32, limit: Tag, failure: impl FnOnce() -> Failure) -> Visit {
        if self.verdict == Verdict::Proved {
            return Visit::PROVED;
        }
        Visit::doubtful(self.verdict, failure(), self.tag, limit).settled_by(Some(Goal::AtMost {
            part,
            excess: self.excess,
            room: None,
        }))
    }
}

pub(super) fn below(state: &State, kind: CheckKind, value: &Int, limit: &Int, inclusive: bool, part: u32) -> Visit {
    let trusts_outside = kind == CheckKind::Index && limit.as_constant().is_some();
    let last = limit.minus(&Int::exactly((!inclusive).into()), state);
    let above = at_most(state, value, &last, trusts_outside);
    let above =
        above.visit(part + 1, limit.value.low, || Failure::TooLarge { value: value.range(), limit: limit.range() });
    if value.range().low >= 0 {
        return above;
    }
    let beneath = at_most(state, &Int::exactly(0), value, trusts_outside);
    above.and(beneath.visit(part, Tag::NONE, || Failure::Negative { value: value.range() }))
}

pub(super) fn inside(machine: &Machine, state: &State, address: &Ptr, bytes: &Int, part: u32) -> Visit {
    if bytes.as_constant() == Some(0) {
        return Visit::PROVED;
    }
    let end = address.offset.plus(bytes, state);
    let visits = address.pointer.targets.iter().map(|&target| match machine.size(state, target) {
        Some(size) => inside_known(machine, state, address, [bytes, &end, &size], target, part),
        None if address.offset.range().low >= 0
            && machine.least_size(state, target).is_some_and(|size| end.minus(&size, state).range().high <= 0) =>
        {
            Visit::ASSUMED
        }
        None => inside_unknown(address, &end, target, part),
    });
    // The offsets of several targets are merged, so one that fails may belong to another.
    let mixed = if end.as_constant().is_some() { Verdict::Possible } else { Verdict::Unknown };
    let mut visit = visits.reduce(|all, one| all.or(one, mixed)).unwrap_or(Visit::UNKNOWN);
    if visit.verdict == Verdict::Possible && address.pointer.targets.len() > 1 {
        visit.verdict = mixed;
    }
    visit
}

fn inside_known(
    machine: &Machine,
    state: &State,
    address: &Ptr,
    [bytes, end, size]: [&Int; 3],
    target: Target,
    part: u32,
) -> Visit {
    let failure = || Failure::Outside {
        offset: address.offset.range(),
        bytes: bytes.range(),
        size: size.range(),
        object: name_of(machine, target),
    };
    let trusts_outside = size.as_constant().is_some();
    let above = at_most(state, end, size, trusts_outside).visit(part + 1, size.value.low, failure);
    let beneath =
        at_most(state, &Int::exactly(0), &address.offset, trusts_outside).visit(part, size.value.low, failure);
    let mut visit = above.and(beneath);
    // An access of no bytes cannot fail.
    if visit.verdict == Verdict::Violated && bytes.range().low <= 0 {
        visit.verdict = Verdict::Possible;
    }
    visit
}

fn inside_unknown(address: &Ptr, end: &Int, target: Target, part: u32) -> Visit {
    let starts_inside = address.offset.range().low >= 0;
    match target {
        _ if starts_inside && target.is_symbolic() && end.range().high <= address.pointer.extent.into() => {
            Visit::ASSUMED
        }
        Target::Argument(index) if address.offset.range().high >= 0 => {
            let start = Goal::AtMost { part, excess: address.offset.times(-1), room: None };
            let beneath = if starts_inside { Visit::PROVED } else { Visit::UNKNOWN.settled_by(Some(start)) };
            beneath.and(Visit::UNKNOWN.settled_by(Some(Goal::AtMost {
                part: part + 1,
                excess: end.clone(),
                room: Some(index),
            })))
        }
        _ => Visit::UNKNOWN,
    }
}

fn name_of(machine: &Machine, target: Target) -> Option<Symbol> {
    let Target::Object(object) = target else { return None };
    match &machine.function.objects[object.index()] {
        Object::Local { name, .. } | Object::Global(name) => Some(name.clone()),
        Object::Literal(_) => None,
    }
}
