//! Turns what would settle a check into conditions on the function's arguments.

use std::collections::BTreeMap;

use invar_domains::Interval;
use invar_ir::{CheckKind, SiteId, Stmt, Terminator, Type};
use invar_summary::{Condition, Precondition, Tightness};

use super::clauses::{fixed_extent, range_of_parameter};
use super::goals::{Goal, GoalKind, parameter_behind};
use crate::evidence::is_evidence;
use crate::fixpoint::Point;
use crate::state::State;
use crate::transfer::{Int, Transformer};

/// Larger constants come from the limits of types, and nobody would write them in a contract.
const MAX_CONSTANT: i128 = 1 << 24;
const MAX_SLACK: i128 = 1 << 12;
const MAX_PRECONDITIONS: usize = 16;
const MAX_CANDIDATES: usize = 24;

/// A visit that was not proved.
pub(super) struct OpenVisit {
    pub(super) state: State,
    pub(super) point: Point,
    /// Empty if it cannot be said what would settle it.
    pub(super) goals: Vec<Goal>,
}

pub(super) struct Derived {
    pub(super) precondition: Precondition,
    /// An author would put it that way.
    pub(super) is_natural: bool,
    /// `p[0..n)`, where the accesses are known to stay below a parameter that the precondition does not name.
    by_length: Option<Condition>,
}

impl Derived {
    /// The ways to say it, the best first. Each is enough.
    pub(super) fn wordings(&self) -> impl Iterator<Item = &Condition> {
        let (own, by_length) = (Some(&self.precondition.condition), self.by_length.as_ref());
        let is_fixed = fixed_extent(&self.precondition.condition).is_some();
        if is_fixed { [by_length, own] } else { [own, by_length] }.into_iter().flatten()
    }
}

type Terms = Vec<(i128, u32)>;

/// One goal at each of its visits.
type Instances<'a> = Vec<(&'a OpenVisit, &'a Int)>;

pub(super) struct Deriver<'m, 'a> {
    transformer: &'m Transformer<'a>,
    unavoidable: Vec<bool>,
    /// How many blocks, in their order, run through before execution may have ended or got stuck.
    certain_blocks: usize,
}

impl<'m, 'a> Deriver<'m, 'a> {
    pub(super) fn new(transformer: &'m Transformer<'a>) -> Self {
        let (graph, function) = (&transformer.body.graph, transformer.function);
        let may_stop = |&block: &u32| {
            let stops = |&next: &u32| function.blocks[next as usize].terminator == Terminator::Stop;
            graph.wto.is_head(block) || graph.successors[block as usize].iter().any(stops)
        };
        let is_call = |stmt: &Stmt| matches!(stmt, Stmt::Call(call) if !transformer.body.origins.is_marker(call.site));
        let order = graph.wto.order();
        let before_call = order.iter().take_while(|&&block| !function.blocks[block as usize].stmts.iter().any(is_call));
        let certain_blocks = order.iter().position(may_stop).map_or(usize::MAX, |at| at + 1).min(before_call.count());
        Self { transformer, unavoidable: graph.unavoidable(function), certain_blocks }
    }

    /// Conditions that together settle every open visit of the check.
    pub(super) fn derive(
        &self,
        site: SiteId,
        kind: CheckKind,
        visits: &[OpenVisit],
        is_only_visit: bool,
    ) -> Option<Vec<Derived>> {
        if visits.iter().any(|visit| visit.goals.is_empty()) {
            return None;
        }
        let mut preconditions = Vec::new();
        let mut bounds: BTreeMap<(u32, Option<u32>), (Instances, bool)> = BTreeMap::new();
        for (visit, goal) in visits.iter().flat_map(|visit| visit.goals.iter().map(move |goal| (visit, goal))) {
            match &goal.kind {
                GoalKind::NonZero(index) => {
                    preconditions.push((
                        Condition::NonZero(*index),
                        self.tightness(visit.point.block, true),
                        goal.is_natural,
                        None,
                    ));
                }
                GoalKind::AtMost { part, excess, room } => {
                    let (instances, is_natural) = bounds.entry((*part, *room)).or_insert((Vec::new(), true));
                    instances.push((visit, excess));
                    *is_natural &= goal.is_natural;
                }
            }
        }
        for ((_, room), (instances, is_natural)) in bounds {
            // Keeping an unknown operand from overflowing takes absurd conditions on the other.
            let is_of_arguments = |(visit, excess): &(&OpenVisit, &Int)| {
                excess.linear().is_some() && self.split(&visit.state, excess).1.is_empty()
            };
            if kind == CheckKind::Overflow && !instances.iter().all(is_of_arguments) {
                return None;
            }
            let (condition, tightness, is_tight) = self.bound(&instances, room)?;
            let tightness = if is_tight { tightness } else { Tightness::Loose };
            let by_length = room.and_then(|pointer| self.by_length(&instances, pointer));
            let is_natural = is_natural && is_tight && self.counts_whole_elements(&condition);
            preconditions.push((condition, tightness, is_natural, by_length));
        }
        // What a callee's callee requires may be more than it takes.
        let most = match kind {
            CheckKind::Precondition => Tightness::Loose,
            _ if is_only_visit => Tightness::Exact,
            _ => Tightness::Likely,
        };
        let derived = |(condition, tightness, is_natural, by_length): (_, Tightness, _, _)| Derived {
            precondition: Precondition { site, kind, condition, tightness: tightness.min(most), is_clause: false },
            is_natural,
            by_length,
        };
        Some(preconditions.into_iter().map(derived).collect())
    }

    /// The length is the parameter after the pointer, or else the one before it.
    fn by_length(&self, instances: &Instances, pointer: u32) -> Option<Condition> {
        let unit = self.element_size(pointer).max(1);
        let covers = |length: &u32| {
            instances.iter().all(|(visit, end)| {
                let mut state = visit.state.clone();
                let room = self.sum(&mut state, &vec![(unit, *length)]);
                room.is_some_and(|room| end.minus(&room, &state).range().high <= 0)
            })
        };
        let neighbours = [Some(pointer + 1), pointer.checked_sub(1)].into_iter().flatten();
        let length =
            neighbours.filter(|&index| (index as usize) < self.transformer.function.parameters.len()).find(covers)?;
        Some(Condition::AtMost { terms: vec![(unit, length)], constant: 0, room: Some(pointer) })
    }

    /// Zero if it is not known.
    fn element_size(&self, pointer: u32) -> i128 {
        let function = self.transformer.function;
        match function.variable(function.parameters[pointer as usize]).ty {
            Type::Pointer { pointee } => pointee.into(),
            _ => 0,
        }
    }

    /// A pointer to no known type has no elements, only the bytes that an argument counts.
    fn counts_whole_elements(&self, condition: &Condition) -> bool {
        let &Condition::AtMost { ref terms, room: Some(pointer), .. } = condition else { return true };
        match self.element_size(pointer) {
            0 => !terms.is_empty() && terms.iter().all(|term| term.0.abs() == 1),
            size => terms.iter().all(|term| term.0 % size == 0),
        }
    }

    /// Also says whether the bound is tight: it does not merely make room for all that some unknown value could be.
    fn bound(&self, instances: &Instances, room: Option<u32>) -> Option<(Condition, Tightness, bool)> {
        let mut candidates: Vec<Terms> = Vec::new();
        for terms in instances.iter().flat_map(|(visit, excess)| self.candidates(&visit.state, excess)) {
            if candidates.len() < MAX_CANDIDATES && !candidates.contains(&terms) {
                candidates.push(terms);
            }
        }
        candidates.extend(room.map(|_| Vec::new()));
        candidates.into_iter().find_map(|terms| {
            let (mut constant, mut is_related, mut tightness) = (i128::MIN, terms.is_empty(), Tightness::Loose);
            let (mut rests, mut is_tight) = (Vec::new(), true);
            for (visit, excess) in instances {
                let mut state = visit.state.clone();
                let sum = self.sum(&mut state, &terms)?;
                let rest = excess.minus(&sum, &state).value;
                let is_counted = terms.len() > self.split(&visit.state, excess).0.len();
                is_tight &= is_counted || rest.number.as_constant().is_some() || is_evidence(rest.high);
                let rest = rest.number.interval();
                is_related |= rest.high < excess.range().sub(sum.range()).high;
                constant = Some(constant.max(rest.high)).filter(|&constant| constant <= MAX_CONSTANT)?;
                rests.push((visit.point.block, rest));
            }
            for (block, rest) in rests.into_iter().filter(|(_, rest)| rest.high == constant) {
                // A fixed size that is not the access's own is only as good as some range.
                // So is a count that holds only for the worst value of another parameter.
                if rest.as_constant().is_some() || !terms.is_empty() && constant <= MAX_SLACK {
                    tightness = tightness.max(self.tightness(block, rest.as_constant().is_some()));
                }
            }
            let is_sensible = is_related
                && constant >= -MAX_CONSTANT
                && (room.is_some() || self.least(&terms).saturating_add(constant) <= 0);
            is_sensible.then_some((Condition::AtMost { terms, constant, room }, tightness, is_tight))
        })
    }

    /// The terms that are parameters, or copies of them, and the factors of the others.
    fn split(&self, state: &State, excess: &Int) -> (Terms, Vec<i128>) {
        let (mut own, mut others) = (BTreeMap::<u32, i128>::new(), Vec::new());
        for &(dim, factor) in excess.terms() {
            match parameter_behind(self.transformer, state, dim) {
                Some(index) => *own.entry(index).or_default() += factor,
                None => others.push(factor),
            }
        }
        (own.into_iter().map(|(index, factor)| (factor, index)).filter(|term| term.0 != 0).collect(), others)
    }

    /// The goal's own parameters; then those with each other term replaced by a parameter.
    fn candidates(&self, state: &State, excess: &Int) -> Vec<Terms> {
        let (entries, (own, factors)) = (&self.transformer.body.entry_values, self.split(state, excess));
        let mut candidates: Vec<Terms> = Vec::from_iter((!own.is_empty()).then(|| own.clone()));
        for factor in factors {
            let others = (0..entries.len() as u32)
                .filter(|&index| entries[index as usize].is_some() && own.iter().all(|term| term.1 != index));
            candidates.extend(others.map(|index| [&own[..], &[(factor, index)]].concat()));
        }
        candidates
    }

    fn sum(&self, state: &mut State, terms: &Terms) -> Option<Int> {
        terms.iter().try_fold(Int::exactly(0), |sum, &(factor, index)| {
            let var = self.transformer.body.entry_values[index as usize]?;
            let value = self.transformer.read_int(state, var.0, self.transformer.function.variable(var).ty.as_int()?);
            Some(sum.plus(&value.times(factor), state))
        })
    }

    /// The least that the terms can be, whatever the arguments.
    fn least(&self, terms: &Terms) -> i128 {
        let range = |index: u32| range_of_parameter(self.transformer, index);
        terms.iter().fold(Interval::constant(0), |sum, &(factor, index)| sum.add(range(index).scale(factor))).low
    }

    /// `is_equivalent` says that the check fails there exactly when the condition does not hold.
    fn tightness(&self, block: u32, is_equivalent: bool) -> Tightness {
        let graph = &self.transformer.body.graph;
        if is_equivalent && self.unavoidable[block as usize] {
            let is_certain = graph.wto.position(block).is_some_and(|position| position < self.certain_blocks);
            return if is_certain { Tightness::Exact } else { Tightness::Likely };
        }
        let exits = |head: u32| {
            let edges = graph.wto.component(head).iter().flat_map(|&block| &graph.successors[block as usize]);
            edges.filter(|&&next| !graph.is_in_loop(next, head)).count()
        };
        match graph.wto.enclosing_head(block) {
            Some(head) if !is_equivalent && exits(head) == 1 && graph.successors[head as usize].contains(&block) => {
                Tightness::Likely
            }
            _ => Tightness::Loose,
        }
    }
}

/// Drops the preconditions that others cover.
pub(super) fn pruned(mut preconditions: Vec<Precondition>) -> Vec<Precondition> {
    preconditions.sort_by_key(|precondition| std::cmp::Reverse((precondition.tightness, precondition.is_clause)));
    let mut kept: Vec<Precondition> = Vec::new();
    for precondition in preconditions {
        if !kept.iter().any(|other| other.condition.implies(&precondition.condition)) {
            kept.retain(|other| {
                other.tightness > precondition.tightness || !precondition.condition.implies(&other.condition)
            });
            kept.push(precondition);
        }
    }
    kept.truncate(MAX_PRECONDITIONS);
    kept
}
