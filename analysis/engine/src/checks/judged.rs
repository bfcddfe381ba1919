//! What a function's checks come to: their verdicts, its needs and its contract.

use std::collections::BTreeSet;

use invar_ir::{CheckKind, SiteId};
use rustc_hash::FxHashSet;

use super::clauses::{self, Candidate, Clauses};
use super::needs::{Derived, pruned};
use super::{Broken, CheckId};
use crate::summary::{Condition, Need};
use crate::transfer::Machine;
use crate::{CheckFact, Verdict};

#[derive(Default)]
pub(crate) struct Judged {
    pub(crate) checks: Vec<CheckFact>,
    pub(crate) needs: Vec<Need>,
    pub(crate) needs_suffice: bool,
    /// The contract, and the checks that may fail although it holds.
    pub(crate) clauses: Vec<Condition>,
    pub(crate) unsettled: Vec<CheckId>,
    /// Each with the call that breaks it.
    pub(crate) broken: Vec<(SiteId, Broken)>,
    /// The checks that a caller may be able to settle.
    pub(crate) open: FxHashSet<CheckId>,
}

impl Judged {
    /// Finds the needs and the contract, and what each leaves open.
    pub(super) fn conclude(&mut self, machine: &mut Machine, candidates: &[Candidate], risky_calls: &BTreeSet<SiteId>) {
        use CheckKind::{Assertion, Division, Index, Precondition, Shift};
        let derived = || candidates.iter().flat_map(|candidate| &candidate.derived);
        let chosen = if derived().next().is_some() { clauses::choose(machine, candidates) } else { Clauses::default() };
        let need =
            |each: &Derived| Need { is_clause: chosen.shown.contains(&each.need.condition), ..each.need.clone() };
        self.needs = pruned(derived().map(need).collect());

        let unproved =
            self.checks.iter().filter(|check| check.verdict >= Verdict::Unknown).map(|it| (it.site, it.kind));
        let is_needed = |each: &Derived| self.needs.iter().any(|need| need.condition.implies(&each.need.condition));
        let is_covered = |id: CheckId| {
            let derived = candidates.iter().find(|candidate| candidate.id == id).map_or(&[][..], |it| &it.derived);
            !derived.is_empty() && derived.iter().all(is_needed)
        };
        let mut answered_for =
            unproved.clone().filter(|id| matches!(id.1, Index | Division | Shift | Assertion | Precondition));
        self.needs_suffice = risky_calls.is_empty() && answered_for.all(is_covered);
        if !chosen.shown.is_empty() {
            let calls = risky_calls.iter().map(|&site| (site, Precondition));
            let unsettled: BTreeSet<_> = unproved.filter(|id| !chosen.settled.contains(id)).chain(calls).collect();
            (self.clauses, self.unsettled) = (chosen.shown, unsettled.into_iter().collect());
        }
    }
}
