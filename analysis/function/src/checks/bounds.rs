//! Indices, shift counts and accesses that must stay within a limit.

use invar_domains::numeric::Tag;
use invar_ir::{CheckKind, Object, Symbol, Type};

use super::Visit;
use super::goals::{Goal, counts_elements, is_set_by_arguments};
use crate::state::{State, Target};
use crate::transfer::{Int, Ptr, Transformer};
use crate::triage::unproved;
use crate::triage::values::{self, Outside};
use crate::{Failure, Verdict};

/// How `left ≤ right` stands.
pub(super) struct Margin {
    pub(super) verdict: Verdict,
    pub(super) excess: Int,
    /// The evidence for the offending bound.
    pub(super) tag: Tag,
}

pub(super) fn at_most(state: &State, left: &Int, right: &Int, outside: Outside) -> Margin {
    let excess = left.minus(right, state);
    let (tag, is_suspect) = values::excess(left, right, &excess, outside);
    let verdict = match excess.range() {
        range if range.high <= 0 => Verdict::Proved,
        range if range.low > 0 => Verdict::Violated,
        _ => unproved(is_suspect),
    };
    Margin { verdict, excess, tag }
}

impl Margin {
    pub(super) fn visit(self, part: u32, limit: Tag, failure: impl FnOnce() -> Failure) -> Visit {
        if self.verdict == Verdict::Proved {
            return Visit::PROVED;
        }
        Visit::doubtful(self.verdict, failure(), self.tag, limit).settled_by(Some(Goal::at_most(
            part,
            self.excess,
            None,
        )))
    }
}

pub(super) fn below(
    transformer: &Transformer,
    state: &State,
    kind: CheckKind,
    [value, limit]: [&Int; 2],
    inclusive: bool,
    part: u32,
) -> Visit {
    let outside = Outside::against(kind, limit);
    let last = limit.minus(&Int::exactly((!inclusive).into()), state);
    let above = at_most(state, value, &last, outside);
    let above =
        above.visit(part + 1, limit.value.low, || Failure::TooLarge { value: value.range(), limit: limit.range() });
    let above = above.natural_if(|| is_set_by_arguments(transformer, state, limit));
    if value.range().low >= 0 {
        return above;
    }
    let beneath = at_most(state, &Int::exactly(0), value, outside);
    above.and(beneath.visit(part, Tag::NONE, || Failure::Negative { value: value.range() }))
}

/// `element` is the size that the address counts in, if it counts elements.
pub(super) fn inside(
    transformer: &Transformer,
    state: &State,
    address: &Ptr,
    bytes: &Int,
    element: Option<u32>,
    part: u32,
) -> Visit {
    if bytes.as_constant() == Some(0) {
        return Visit::PROVED;
    }
    let end = address.offset.plus(bytes, state);
    let visits = address.pointer.targets.iter().map(|&target| match transformer.size(state, target) {
        Some(size) => inside_known(transformer, state, address, [bytes, &end, &size], target, part),
        None if address.offset.range().low >= 0
            && transformer.least_sizes(state, target).any(|size| end.minus(&size, state).range().high <= 0) =>
        {
            Visit::ASSUMED
        }
        None => inside_unknown(transformer, address, &end, target, element, part),
    });
    let mixed = unproved(values::blames_one_target(&end, &address.pointer.targets));
    let mut visit = visits.reduce(|all, one| all.or(one, mixed)).unwrap_or(Visit::UNKNOWN);
    if visit.verdict == Verdict::Possible && address.pointer.targets.len() > 1 {
        visit.verdict = mixed;
    }
    visit
}

fn inside_known(
    transformer: &Transformer,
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
        object: name_of(transformer, target),
    };
    let outside = Outside::against(CheckKind::Index, size);
    let above = at_most(state, end, size, outside).visit(part + 1, size.value.low, failure);
    let above = above.natural_if(|| is_set_by_arguments(transformer, state, size));
    let beneath = at_most(state, &Int::exactly(0), &address.offset, outside).visit(part, size.value.low, failure);
    let mut visit = above.and(beneath);
    // An access of no bytes cannot fail.
    if visit.verdict == Verdict::Violated && bytes.range().low <= 0 {
        visit.verdict = Verdict::Possible;
    }
    visit
}

fn inside_unknown(
    transformer: &Transformer,
    address: &Ptr,
    end: &Int,
    target: Target,
    element: Option<u32>,
    part: u32,
) -> Visit {
    let starts_inside = address.offset.range().low >= 0;
    match target {
        _ if starts_inside && target.is_symbolic() && end.range().high <= address.pointer.extent.into() => {
            Visit::ASSUMED
        }
        Target::Argument(index) if address.offset.range().high >= 0 => {
            let start = Goal::at_most(part, address.offset.times(-1), None);
            let beneath = if starts_inside { Visit::PROVED } else { Visit::UNKNOWN.settled_by(Some(start)) };
            let function = transformer.function;
            let own = function.variable(function.parameters[index as usize]).ty;
            let is_array =
                || matches!((own, element), (Type::Pointer { pointee }, Some(used)) if counts_elements(pointee, used));
            let room = Goal::at_most(part + 1, end.clone(), Some(index));
            beneath.and(Visit::UNKNOWN.settled_by(Some(room)).natural_if(is_array))
        }
        _ => Visit::UNKNOWN,
    }
}

fn name_of(transformer: &Transformer, target: Target) -> Option<Symbol> {
    let Target::Object(object) = target else { return None };
    match &transformer.function.objects[object.index()] {
        Object::Local { name, .. } | Object::Global(name) => Some(name.clone()),
        Object::Literal(_) => None,
    }
}
