//! Judges checks. A judgement reads a copy of the state, so a failed check narrows nothing.

mod bounds;
mod calls;
mod clauses;
mod derive;
mod facts;
mod goals;
mod inlined;
mod judged;
mod main_path;
mod overflow;
mod risks;
mod status;
mod tally;
mod witness;
mod zero;

use invar_domains::numeric::Tag;
use invar_ir::{Check, CheckKind, Obligation, SiteId, Symbol};
use serde::{Deserialize, Serialize};

pub(crate) use facts::mark_repeats;
pub(crate) use judged::Judged;
pub(crate) use risks::risks;
pub use risks::{RiskCause, RiskyCall, RiskySite};
pub(crate) use tally::Tally;

use crate::prepare::OriginRole;
use crate::state::State;
use crate::transfer::Transformer;
use crate::triage::values;
use crate::{Failure, Verdict};
use goals::Goal;

type CheckId = (SiteId, CheckKind);

/// What one disjunct says of a check.
#[derive(Clone)]
struct Visit {
    verdict: Verdict,
    /// It rests on the assumption that a pointer of unknown origin is valid, which a caller may belie.
    is_assumed: bool,
    /// Boxed, since most visits are proved.
    doubt: Option<Box<Doubt>>,
}

#[derive(Clone, Default)]
struct Doubt {
    failure: Option<Failure>,
    /// Where the offending value and its limit come from.
    value: Tag,
    limit: Tag,
    /// The failure is a status that some path brings: null, unset, freed or locked.
    is_of_one_path: bool,
    /// Where the visit was.
    block: u32,
    /// What would settle the check, if that can be said.
    goals: Option<Vec<Goal>>,
    /// The check of another function that fails.
    broken: Option<Broken>,
}

/// A check of a callee that a call makes fail.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Broken {
    /// The function that was called, and the one that holds the check: the same, or one inlined into it.
    pub callee: Symbol,
    pub function: Symbol,
    pub site: SiteId,
    pub kind: CheckKind,
    pub failure: Option<Failure>,
}

impl Visit {
    const PROVED: Self = Self { verdict: Verdict::Proved, is_assumed: false, doubt: None };
    const ASSUMED: Self = Self { verdict: Verdict::Proved, is_assumed: true, doubt: None };
    const UNKNOWN: Self = Self { verdict: Verdict::Unknown, is_assumed: false, doubt: None };

    fn doubtful(verdict: Verdict, failure: Failure, value: Tag, limit: Tag) -> Self {
        Self {
            verdict,
            is_assumed: false,
            doubt: Some(Box::new(Doubt { failure: Some(failure), value, limit, ..Doubt::default() })),
        }
    }

    fn of_one_path(verdict: Verdict, failure: Failure, value: Tag) -> Self {
        let mut visit = Self::doubtful(verdict, failure, value, Tag::NONE);
        visit.doubt.iter_mut().for_each(|doubt| doubt.is_of_one_path = true);
        visit
    }

    fn settled_by(mut self, goal: Option<Goal>) -> Self {
        if let Some(goal) = goal.filter(|_| self.verdict != Verdict::Proved) {
            self.doubt.get_or_insert_default().goals = Some(vec![goal]);
        }
        self
    }

    /// Unless `is_natural`, its goals are enough but make no contract.
    fn natural_if(mut self, is_natural: impl FnOnce() -> bool) -> Self {
        if let Some(goals) = self.doubt.as_mut().and_then(|doubt| doubt.goals.as_mut())
            && !is_natural()
        {
            goals.iter_mut().for_each(|goal| goal.is_natural = false);
        }
        self
    }

    /// Both must hold, so the worse one speaks.
    fn and(self, other: Self) -> Self {
        let (mut worse, better) = if other.verdict > self.verdict { (other, self) } else { (self, other) };
        worse.is_assumed |= better.is_assumed;
        if let Some(doubt) = worse.doubt.as_mut().filter(|_| better.verdict != Verdict::Proved) {
            let others = better.doubt.and_then(|doubt| doubt.goals);
            doubt.goals = doubt.goals.take().zip(others).map(|(own, others)| [own, others].concat());
        }
        worse
    }

    fn fails_by_chance(&self, kind: CheckKind) -> bool {
        let by_chance =
            |doubt: &Doubt| doubt.failure.as_ref().is_some_and(|it| values::fails_by_chance(kind, it, doubt.value));
        self.verdict == Verdict::Violated && self.doubt.as_deref().is_some_and(by_chance)
    }

    /// One of the two is what happens. `mixed` is the verdict where only one of them always fails.
    fn or(self, other: Self, mixed: Verdict) -> Self {
        let is_mixed = (self.verdict == Verdict::Violated) != (other.verdict == Verdict::Violated);
        let mut both = self.and(other);
        if is_mixed {
            both.verdict = mixed;
        }
        both
    }
}

fn judge(transformer: &mut Transformer, state: &mut State, check: &Check) -> Visit {
    let mut visit = Visit::PROVED;
    for (index, obligation) in check.obligations.iter().enumerate() {
        let part = 2 * index as u32;
        visit = visit.and(match *obligation {
            // The steps of one assertion share a site.
            Obligation::NonZero(value) => zero::judge(transformer, state, check.kind, value, 2 * value.0),
            Obligation::Below { value, limit, inclusive } => {
                let (value, limit) = (transformer.int(state, value), transformer.int(state, limit));
                bounds::below(transformer, state, check.kind, [&value, &limit], inclusive, part)
            }
            Obligation::Inside { address, bytes } => {
                let element = goals::element_size(transformer.function, address);
                let (address, bytes) = (transformer.pointer(state, address), transformer.int(state, bytes));
                bounds::inside(transformer, state, &address, &bytes, element, part)
            }
            Obligation::Fits(operation) => overflow::judge(transformer, state, operation, part),
            Obligation::Initialized(slot) => status::initialized(transformer, state, slot),
            Obligation::Not { handle, status } => status::judge(transformer, state, handle, status),
        });
    }
    visit
}

fn is_judged(transformer: &Transformer, site: SiteId, kind: CheckKind) -> bool {
    (kind != CheckKind::Wraparound || transformer.options.wraparound)
        && transformer.body.origins.get(site).is_none_or(|origin| matches!(origin.role, OriginRole::Open { .. }))
}
