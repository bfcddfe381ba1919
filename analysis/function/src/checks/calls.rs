//! Holds a call's arguments against its callee's preconditions.

use invar_domains::numeric::Tag;
use invar_ir::{Call, Symbol, Type};
use invar_summary::{Condition, Precondition};

use super::bounds::{at_most, inside};
use super::goals::is_set_by_arguments;
use super::{Broken, Visit, zero};
use crate::state::State;
use crate::transfer::{Int, Operand, Transformer};
use crate::triage::calls::gravest_verdict;
use crate::triage::values::Outside;
use crate::{Failure, Verdict};

/// `None` if the callee requires nothing.
pub(super) fn judge(transformer: &mut Transformer, state: &mut State, call: &Call) -> Option<Visit> {
    let callees = transformer
        .callees(state, call)
        .filter(|callees| callees.iter().any(|callee| !callee.1.preconditions.is_empty()))?;
    let visits = callees.into_iter().map(|(name, callee)| {
        let arguments = transformer.arguments(state, call, &callee.parameters);
        let each = (0..).zip(&callee.preconditions).map(|(index, precondition)| {
            graded(met(transformer, state, precondition, &arguments, &callee.parameters, 2 * index), name, precondition)
        });
        each.fold(Visit::PROVED, Visit::and)
    });
    visits.reduce(|all, one| all.or(one, Verdict::Possible))
}

fn met(
    transformer: &Transformer,
    state: &State,
    precondition: &Precondition,
    arguments: &[Operand],
    types: &[Type],
    part: u32,
) -> Visit {
    let argument = |index: u32| arguments.get(index as usize).unwrap_or(&Operand::Opaque);
    let (terms, constant, room) = match &precondition.condition {
        Condition::NonZero(index) => {
            return match argument(*index) {
                Operand::Int(int) => zero::integer(transformer, int, Outside::as_zero(precondition.kind)),
                Operand::Ptr(ptr) => zero::pointer(ptr),
                _ => Visit::UNKNOWN,
            };
        }
        Condition::AtMost { terms, constant, room } => (terms, *constant, *room),
    };
    // Each side on its own, so that evidence is weighed as it would be for the check itself.
    let mut sides = [Int::exactly(constant), Int::exactly(0)];
    for &(factor, index) in terms {
        let Operand::Int(int) = argument(index) else { return Visit::UNKNOWN };
        let side = &mut sides[usize::from(factor < 0)];
        *side = side.plus(&int.times(factor.abs()), state);
    }
    match room.map(|index| (argument(index), types.get(index as usize))) {
        None => {
            let mut visit =
                at_most(state, &sides[0], &sides[1], Outside::Harmless).visit(part, Tag::NONE, || Failure::Zero);
            visit.doubt.iter_mut().for_each(|doubt| doubt.failure = None);
            // An argument that the callee wants large enough is a size, and may be an unknown one.
            visit.natural_if(|| is_set_by_arguments(transformer, state, &sides[1]))
        }
        Some((Operand::Ptr(ptr), Some(&Type::Pointer { pointee }))) => {
            inside(transformer, state, ptr, &sides[0].minus(&sides[1], state), Some(pointee), part)
        }
        Some(_) => Visit::UNKNOWN,
    }
}

fn graded(visit: Visit, callee: &Symbol, precondition: &Precondition) -> Visit {
    let mut visit = visit.natural_if(|| precondition.is_clause);
    visit.verdict = visit.verdict.min(gravest_verdict(precondition.tightness));
    if let Some(doubt) = &mut visit.doubt {
        let failure = doubt.failure.take();
        doubt.broken = Some(Broken {
            callee: callee.clone(),
            function: callee.clone(),
            site: precondition.site,
            kind: precondition.kind,
            failure,
        });
    }
    visit
}
