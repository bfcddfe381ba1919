//! What a function's checks come to: their verdicts, its preconditions and its contract.

use std::collections::BTreeSet;

use invar_ir::{CheckKind, SiteId};
use invar_summary::{Condition, Precondition};
use rustc_hash::FxHashSet;

use super::clauses::{self, Candidate, Clauses};
use super::derive::{Derived, pruned};
use super::risks::CallRisks;
use super::{Broken, CheckId};
use crate::transfer::Transformer;
use crate::{CheckFact, Verdict};

#[derive(Default)]
pub(crate) struct Judged {
    pub(crate) checks: Vec<CheckFact>,
    pub(crate) preconditions: Vec<Precondition>,
    pub(crate) preconditions_suffice: bool,
    /// The contract, and the checks that may fail although it holds.
    pub(crate) clauses: Vec<Condition>,
    pub(crate) unsettled: Vec<CheckId>,
    /// Each with the call that breaks it.
    pub(crate) broken: Vec<(SiteId, Broken)>,
    /// The checks that a caller may be able to settle.
    pub(crate) open: FxHashSet<CheckId>,
    /// If risks are wanted: what is known of its calls, and the unproved checks that its preconditions settle.
    pub(super) calls: Option<CallRisks>,
    pub(super) covered: FxHashSet<CheckId>,
}

impl Judged {
    /// Finds the preconditions and the contract, and what each leaves open.
    pub(super) fn conclude(
        &mut self,
        transformer: &mut Transformer,
        candidates: &[Candidate],
        risky_calls: &BTreeSet<SiteId>,
    ) {
        use CheckKind::{Assertion, Division, Index, Shift};
        let derived = || candidates.iter().flat_map(|candidate| &candidate.derived);
        let chosen =
            if derived().next().is_some() { clauses::choose(transformer, candidates) } else { Clauses::default() };
        let precondition = |each: &Derived| Precondition {
            is_clause: chosen.shown.contains(&each.precondition.condition),
            ..each.precondition.clone()
        };
        self.preconditions = pruned(derived().map(precondition).collect());

        let unproved =
            self.checks.iter().filter(|check| check.verdict >= Verdict::Unknown).map(|it| (it.site, it.kind));
        let is_needed = |each: &Derived| {
            self.preconditions.iter().any(|precondition| precondition.condition.implies(&each.precondition.condition))
        };
        let is_covered = |id: CheckId| {
            let derived = candidates.iter().find(|candidate| candidate.id == id).map_or(&[][..], |it| &it.derived);
            !derived.is_empty() && derived.iter().all(is_needed)
        };
        if self.calls.is_some() {
            self.covered = unproved.clone().filter(|&id| is_covered(id)).collect();
        }
        let mut answered_for = unproved
            .clone()
            .filter(|id| matches!(id.1, Index | Division | Shift | Assertion | CheckKind::Precondition));
        self.preconditions_suffice = risky_calls.is_empty() && answered_for.all(is_covered);
        if !chosen.shown.is_empty() {
            let calls = risky_calls.iter().map(|&site| (site, CheckKind::Precondition));
            let unsettled: BTreeSet<_> = unproved.filter(|id| !chosen.settled.contains(id)).chain(calls).collect();
            (self.clauses, self.unsettled) = (chosen.shown, unsettled.into_iter().collect());
        }
    }
}
