//! Chooses the conditions that make a function's contract, among all that are enough for its checks.
//!
//! A clause makes a check pass when that check is reached, speaks of the function as a whole and not of one of its
//! paths, and can hold together with the others.

use std::collections::BTreeSet;

use invar_domains::Interval;
use invar_domains::numeric::{Linear, Sense, Tag};
use invar_ir::{CheckKind, Stmt, Type};
use invar_summary::{Condition, Tightness};

use super::derive::{Derived, OpenVisit};
use super::goals::GoalKind;
use super::main_path::MainPath;
use super::{CheckId, judge, witness};
use crate::Verdict;
use crate::state::State;
use crate::transfer::{Transformer, range_of};

/// A check that is not proved.
pub(super) struct Candidate {
    pub(super) id: CheckId,
    /// Together they settle it. Empty if no conditions on the arguments are found that do.
    pub(super) derived: Vec<Derived>,
    pub(super) visits: Vec<OpenVisit>,
}

#[derive(Default)]
pub(super) struct Clauses {
    pub(super) shown: Vec<Condition>,
    /// The checks that pass if all of them hold.
    pub(super) settled: BTreeSet<CheckId>,
}

pub(super) fn choose(transformer: &mut Transformer, candidates: &[Candidate]) -> Clauses {
    let mut chosen = on_main_path(transformer, candidates);
    let ranges: Vec<_> =
        (0..transformer.function.parameters.len() as u32).map(|index| range_of_parameter(transformer, index)).collect();
    let mut all: Vec<Condition> = Vec::new();
    chosen.retain(|(candidate, clauses)| {
        let count = all.len();
        let new: Vec<_> = clauses.iter().filter(|clause| !all.contains(clause)).cloned().collect();
        all.extend(new);
        let can_hold =
            is_still_reached(transformer, candidate, clauses) && (all.len() == count || witness::exists(&all, &ranges));
        all.truncate(if can_hold { all.len() } else { count });
        can_hold
    });
    // One check's clause may keep another check from being reached.
    chosen.retain(|(candidate, _)| is_still_reached(transformer, candidate, &all));

    let mut shown: Vec<Condition> = Vec::new();
    for clause in chosen.iter().flat_map(|(_, clauses)| clauses) {
        if !shown.iter().any(|other| other.implies(clause)) {
            shown.retain(|other| !clause.implies(other));
            shown.push(clause.clone());
        }
    }
    let has_bounds = shown.iter().any(|clause| matches!(clause, Condition::AtMost { room: None, .. }));
    let is_settled = |candidate: &&Candidate| {
        let is_implied = |each: &Derived| each.wordings().any(|wording| follows(transformer, &shown, wording));
        !candidate.derived.is_empty() && candidate.derived.iter().all(is_implied)
            || has_bounds
                && candidate.id.1 != CheckKind::Null
                && candidate.visits.iter().all(|visit| passes(transformer, visit, &shown))
    };
    let settled = candidates.iter().filter(is_settled).map(|candidate| candidate.id).collect();
    Clauses { shown, settled }
}

fn on_main_path<'c>(transformer: &Transformer, candidates: &'c [Candidate]) -> Vec<(&'c Candidate, Vec<Condition>)> {
    let underived = candidates.iter().filter(|candidate| candidate.derived.is_empty());
    let goals = underived.flat_map(|candidate| &candidate.visits).flat_map(|visit| &visit.goals);
    let unbounded: BTreeSet<u32> =
        goals.filter_map(|goal| if let GoalKind::AtMost { room, .. } = goal.kind { room } else { None }).collect();
    let mut path = MainPath::new(transformer, candidates);
    let mut chosen = Vec::new();
    for candidate in candidates {
        let mut clauses = Vec::new();
        for each in candidate.derived.iter().filter(|each| each.is_natural && !is_evasive(transformer, each)) {
            // A few elements are not what it takes where the function also reaches an unknown number of them.
            let is_enough = |wording: &Condition| fixed_extent(wording).is_none_or(|index| !unbounded.contains(&index));
            clauses.extend(
                each.wordings()
                    .find(|it| is_enough(it) && can_be_written(transformer, it) && path.holds_for_all(candidate, it))
                    .cloned(),
            );
        }
        // Half of what a check takes does not make it pass. A call stands for several checks.
        let is_whole = candidate.id.1 == CheckKind::Precondition
            || candidate.derived.iter().all(|each| each.wordings().any(|it| follows(transformer, &clauses, it)));
        if is_whole && !clauses.is_empty() {
            chosen.push((candidate, clauses));
        }
    }
    chosen
}

/// The pointer, if the condition asks for a fixed number of its bytes.
pub(super) fn fixed_extent(condition: &Condition) -> Option<u32> {
    match condition {
        Condition::AtMost { terms, room, .. } if terms.is_empty() => *room,
        _ => None,
    }
}

/// Whether each parameter that it speaks of has a name.
fn can_be_written(transformer: &Transformer, condition: &Condition) -> bool {
    let function = transformer.function;
    let has_name = |index: u32| function.variable(function.parameters[index as usize]).name.is_some();
    match condition {
        Condition::NonZero(index) => has_name(*index),
        Condition::AtMost { terms, room, .. } => terms.iter().map(|term| term.1).chain(*room).all(has_name),
    }
}

/// Judges a visit again, for arguments that meet the clauses.
fn passes(transformer: &mut Transformer, visit: &OpenVisit, clauses: &[Condition]) -> bool {
    let (function, mut state) = (transformer.function, visit.state.clone());
    let Stmt::Check(check) = &function.blocks[visit.point.block as usize].stmts[visit.point.at] else { return false };
    !assume_all(transformer, &mut state, clauses) || judge(transformer, &mut state, check).verdict == Verdict::Proved
}

/// A small bound prevents a signed overflow only by keeping execution away from it.
fn is_evasive(transformer: &Transformer, derived: &Derived) -> bool {
    let (function, precondition) = (transformer.function, &derived.precondition);
    let Condition::AtMost { terms, .. } = &precondition.condition else { return false };
    let is_signed = |&(_, index): &(i128, u32)| {
        function.variable(function.parameters[index as usize]).ty.as_int().is_some_and(|ty| ty.signed)
    };
    precondition.kind == CheckKind::Overflow
        && precondition.tightness == Tightness::Loose
        && terms.iter().any(is_signed)
}

fn is_still_reached(transformer: &Transformer, candidate: &Candidate, clauses: &[Condition]) -> bool {
    let is_reached = |visit: &OpenVisit| assume_all(transformer, &mut visit.state.clone(), clauses);
    candidate.visits.iter().any(is_reached)
}

/// `false` if the clauses cannot hold in the state.
fn assume_all(transformer: &Transformer, state: &mut State, clauses: &[Condition]) -> bool {
    let entry_value = |index: u32| transformer.body.entry_values[index as usize].map(|var| Linear::dim(var.0));
    // A bound on one parameter goes first, so that the others are held against it.
    let mut forms: Vec<(Linear, Sense)> = Vec::new();
    for clause in clauses {
        forms.extend(match clause {
            Condition::NonZero(index) => entry_value(*index).map(|form| (form, Sense::NonZero)),
            Condition::AtMost { terms, constant, room: None } => terms
                .iter()
                .try_fold(Linear::constant(*constant), |sum, &(factor, index)| {
                    sum.add(&entry_value(index)?.scale(factor)?)
                })
                .map(|form| (form, Sense::AtMostZero)),
            Condition::AtMost { .. } => None,
        });
    }
    forms.sort_by_key(|(form, sense)| (*sense == Sense::NonZero, form.terms().len()));
    // Sums of three are not kept, so they are tested again once all the others have narrowed the state.
    forms.iter().chain(&forms).all(|(form, sense)| state.numbers.assume(form, *sense, Tag::NONE))
        && state.numbers.tighten()
}

pub(super) fn range_of_parameter(transformer: &Transformer, index: u32) -> Interval {
    let function = transformer.function;
    function.variable(function.parameters[index as usize]).ty.as_int().map_or(Interval::TOP, range_of)
}

/// Whether the clauses imply the condition. A pointer is assumed to lead to one element.
fn follows(transformer: &Transformer, clauses: &[Condition], condition: &Condition) -> bool {
    let function = transformer.function;
    let type_of = |index: u32| function.variable(function.parameters[index as usize]).ty;
    let range = |index: u32| {
        clauses.iter().fold(range_of_parameter(transformer, index), |range, clause| match clause {
            Condition::AtMost { terms, constant, room: None } => match terms[..] {
                [(factor, own)] if own == index && factor > 0 => {
                    range.meet(Interval::at_most((-constant).div_euclid(factor)))
                }
                [(factor, own)] if own == index && factor < 0 => {
                    range.meet(Interval::at_least(-(-constant).div_euclid(-factor)))
                }
                _ => range,
            },
            _ => range,
        })
    };
    clauses.iter().any(|clause| clause.implies(condition))
        || match *condition {
            Condition::NonZero(index) => !range(index).contains(0),
            Condition::AtMost { ref terms, constant, room } => {
                let add = |sum: Interval, &(factor, index): &(i128, u32)| sum.add(range(index).scale(factor));
                let limit = if let Some(Type::Pointer { pointee }) = room.map(type_of) { pointee } else { 0 };
                terms.iter().fold(Interval::constant(constant), add).high <= limit.into()
            }
        }
}
