//! Gathers the visits of each check into one verdict.

use std::collections::{BTreeMap, BTreeSet};

use invar_ir::{Call, Check, CheckKind, Mark, SiteId, Stmt};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::clauses::Candidate;
use super::derive::{Deriver, OpenVisit};
use super::facts::{fact, mark_repeats, unreachable_checks};
use super::risks::CallRisks;
use super::{Broken, CheckId, Doubt, Judged, Visit, inlined, is_judged, judge};
use crate::Verdict;
use crate::fixpoint::{Point, TestStates};
use crate::prepare::{OriginRole, case_of};
use crate::state::State;
use crate::transfer::Transformer;
use crate::triage::{assertions, calls, correlation, unproved, values};

/// A check with more open visits than this gets no place in the contract.
const MAX_OPEN_VISITS: usize = 24;

#[derive(Default)]
pub(crate) struct Tally {
    wants_preconditions: bool,
    /// Inlined checks are here too, under their derived sites.
    checks: FxHashMap<CheckId, Entry>,
    /// Where each inlined call starts, by the site of the call.
    markers: FxHashMap<SiteId, Vec<(SiteId, Point, State)>>,
    passed: FxHashSet<SiteId>,
    /// The calls of functions that may fail even if their preconditions are met.
    risky_calls: BTreeSet<SiteId>,
    /// The copy of the state that the last check read, for the one right after it: they often read the same places.
    copy: Option<State>,
    /// `None` unless risks are wanted.
    calls: Option<CallRisks>,
}

struct Entry {
    visit: Visit,
    count: usize,
    /// The visits that are not proved. `None` if they are not wanted, or too many.
    open: Option<Vec<OpenVisit>>,
    has_proved_visit: bool,
    /// Some visit is in a loop that may run on for ever.
    runs_on: bool,
    /// For an assertion, each copy of it that is reached, and whether all visits there fail.
    copies: SmallVec<[(Point, bool); 1]>,
}

impl Tally {
    pub(crate) fn new(wants_preconditions: bool, wants_risks: bool) -> Self {
        Self { wants_preconditions, calls: wants_risks.then(CallRisks::default), ..Self::default() }
    }

    pub(crate) fn visit(&mut self, transformer: &mut Transformer, state: &State, point: Point, stmt: &Stmt) {
        if let (Some(calls), Stmt::Check(check)) = (&mut self.calls, stmt) {
            calls.check(transformer, state, check);
        }
        match stmt {
            Stmt::Check(check) if is_judged(transformer, check.site, check.kind) => {
                self.check(transformer, state, point, check)
            }
            // The copies of a call for its other cases start from the same states.
            Stmt::Call(call) if case_of(transformer.function, call).is_none_or(|case| case == 0) => {
                self.call(transformer, state, point, call)
            }
            Stmt::Mark(Mark::Passed(site)) => drop(self.passed.insert(*site)),
            _ => {}
        }
    }

    fn check(&mut self, transformer: &mut Transformer, state: &State, point: Point, check: &Check) {
        let mut state = self.copy.take().unwrap_or_else(|| state.clone());
        let mut visit = judge(transformer, &mut state, check);
        let failure = visit.doubt.as_ref().and_then(|doubt| doubt.failure.as_ref());
        if visit.verdict != Verdict::Proved && transformer.body.remarks.excuses(check.site, failure) {
            visit = Visit::UNKNOWN;
        }
        let is_own = self.wants_preconditions
            && visit.verdict != Verdict::Proved
            && transformer.body.origins.get(check.site).is_none();
        let next = transformer.function.blocks[point.block as usize].stmts.get(point.at + 1);
        if !check.stops && matches!(next, Some(Stmt::Check(next)) if is_judged(transformer, next.site, next.kind)) {
            self.copy = Some(state.clone());
        }
        self.record(transformer, (check.site, check.kind), visit, point, is_own.then_some(state));
    }

    fn call(&mut self, transformer: &mut Transformer, state: &State, point: Point, call: &Call) {
        self.calls.iter_mut().for_each(|calls| calls.call(transformer, state, call));
        let is_marker = transformer.body.origins.is_marker(call.site);
        let site = if is_marker { transformer.body.own_site(call.site) } else { call.site };
        if is_marker {
            self.markers.entry(site).or_default().push((call.site, point, state.clone()));
        }
        let mut state = state.clone();
        let callees = transformer.callees(&mut state, call).filter(|_| transformer.body.origins.get(site).is_none());
        self.risky_calls
            .extend(callees.into_iter().flatten().any(|callee| !callee.1.preconditions_suffice).then_some(site));
        if is_judged(transformer, site, CheckKind::Precondition)
            && let Some(mut visit) = super::calls::judge(transformer, &mut state, call)
        {
            // The inlined checks know better whether anything fails, but not whether this call is why an assertion does.
            if is_marker {
                visit.verdict = visit.verdict.min(unproved(visit.doubt.as_deref().is_some_and(breaks_assertion)));
            }
            let is_own = transformer.body.origins.get(site).is_none();
            self.record(transformer, (site, CheckKind::Precondition), visit, point, is_own.then_some(state));
        }
    }

    fn record(&mut self, transformer: &Transformer, id: CheckId, mut visit: Visit, point: Point, state: Option<State>) {
        let verdict = visit.verdict;
        visit.doubt.iter_mut().for_each(|doubt| doubt.block = point.block);
        let goals = visit.doubt.as_mut().and_then(|doubt| doubt.goals.take());
        let entry = self.checks.entry(id).or_insert_with(|| Entry::new(Visit::PROVED, 0, self.wants_preconditions));
        entry.has_proved_visit |= verdict == Verdict::Proved;
        entry.runs_on |= visit.doubt.as_ref().is_some_and(|doubt| {
            doubt
                .failure
                .as_ref()
                .is_some_and(|failure| values::runs_on(transformer.body, point.block, failure, doubt.value))
        });
        let earlier = std::mem::replace(&mut entry.visit, Visit::PROVED);
        let mixed = unproved(![&earlier, &visit].into_iter().any(|visit| visit.fails_by_chance(id.1)));
        entry.visit = if entry.count == 0 { visit } else { earlier.or(visit, mixed) };
        entry.count += 1;
        match entry.copies.iter_mut().find(|copy| copy.0 == point) {
            Some(copy) => copy.1 &= verdict == Verdict::Violated,
            None if id.1 == CheckKind::Assertion => entry.copies.push((point, verdict == Verdict::Violated)),
            None => {}
        }
        match (&mut entry.open, state) {
            _ if verdict == Verdict::Proved => {}
            (Some(open), Some(state)) if open.len() < MAX_OPEN_VISITS => {
                open.push(OpenVisit { state, point, goals: goals.unwrap_or_default() })
            }
            _ => entry.open = None,
        }
    }

    pub(crate) fn finish(mut self, transformer: &mut Transformer, tests: &TestStates) -> Judged {
        let mut judged = Judged { calls: self.calls.take(), ..Judged::default() };
        let mut entries: BTreeMap<CheckId, Entry> = self.checks.drain().collect();
        for Entry { visit, .. } in entries.values_mut().filter(|entry| entry.has_proved_visit && entry.runs_on) {
            if visit.doubt.as_ref().and_then(|doubt| doubt.failure.as_ref()).is_some_and(values::is_past_the_end) {
                visit.verdict = Verdict::Unknown;
            }
        }
        let inlined = entries.keys().find(|id| transformer.body.origins.get(id.0).is_some()).copied();
        let inlined = inlined.map(|first| entries.split_off(&first)).unwrap_or_default();
        for entry in entries.values_mut() {
            doubt_path(transformer, tests, &mut entry.visit, false);
        }
        self.fold_inlined(transformer, tests, inlined, &mut entries, &mut judged);

        let (mut facts, split) = (unreachable_checks(transformer), split_assertions(transformer));
        let deriver = self.wants_preconditions.then(|| Deriver::new(transformer));
        // `assert(a || b)` checks only `b`, which nothing reaches if `a` always holds.
        for site in split.intersection(&self.passed) {
            facts.entry((*site, CheckKind::Assertion)).and_modify(|fact| fact.verdict = Verdict::Proved);
        }
        let mut candidates = Vec::new();
        for (id @ (site, kind), entry) in entries {
            let verdict = self.verdict(transformer, id, &entry, &split);
            let is_open = matches!(verdict, Verdict::Unknown | Verdict::Possible)
                && !matches!(kind, CheckKind::Conversion | CheckKind::Wraparound)
                && !transformer.body.remarks.may_excuse(site);
            let visits = entry.open.filter(|_| is_open);
            let derived = deriver.as_ref().zip(visits.as_ref());
            let derived = derived.and_then(|(deriver, visits)| deriver.derive(site, kind, visits, entry.count == 1));
            if is_open && (verdict == Verdict::Unknown || (derived.is_some() && kind != CheckKind::Precondition)) {
                judged.open.insert(id);
            }
            if verdict == Verdict::Proved && entry.visit.is_assumed {
                judged.open.insert(id);
            }
            candidates.extend(visits.map(|visits| Candidate { id, derived: derived.unwrap_or_default(), visits }));
            let doubt =
                entry.visit.doubt.filter(|_| verdict != Verdict::Proved).map(|doubt| *doubt).unwrap_or_default();
            if verdict >= Verdict::Possible && calls::blames_callee(doubt.is_of_one_path, verdict) {
                judged.broken.extend(doubt.broken.clone().map(|broken| (site, broken)));
            }
            facts.insert(id, fact(transformer, id, verdict, doubt));
        }
        judged.checks = facts.into_values().collect();
        mark_repeats(&mut judged.checks, &mut judged.broken);
        judged.conclude(transformer, &candidates, &self.risky_calls);
        judged
    }

    fn verdict(
        &self,
        transformer: &Transformer,
        (site, kind): CheckId,
        entry: &Entry,
        split: &FxHashSet<SiteId>,
    ) -> Verdict {
        let (verdict, doubt) = (entry.visit.verdict, entry.visit.doubt.as_deref());
        let is_passed = self.passed.contains(&site);
        match (kind, verdict) {
            (CheckKind::Assertion, Verdict::Unknown | Verdict::Possible) if split.contains(&site) && !is_passed => {
                Verdict::Violated
            }
            (CheckKind::Assertion, Verdict::Violated) if !is_passed => verdict,
            (CheckKind::Assertion, Verdict::Possible | Verdict::Violated) => unproved(doubt.is_some_and(|doubt| {
                let failing = entry.copies.iter().find(|copy| copy.1).map(|copy| copy.0.block);
                assertions::is_broken_here(
                    transformer.body,
                    failing.unwrap_or(doubt.block),
                    doubt.value,
                    failing.is_some(),
                )
            })),
            (_, Verdict::Possible) => match doubt.filter(|doubt| breaks_assertion(doubt)) {
                Some(doubt) => unproved(assertions::is_broken_by_call(transformer.body, doubt.value)),
                None => unproved(values::can_be_possible(kind)),
            },
            _ => verdict,
        }
    }

    /// The checks of an inlined callee are the precondition of its call.
    fn fold_inlined(
        &mut self,
        transformer: &mut Transformer,
        tests: &TestStates,
        inlined: BTreeMap<CheckId, Entry>,
        own: &mut BTreeMap<CheckId, Entry>,
        judged: &mut Judged,
    ) {
        let mut worst: BTreeMap<SiteId, Visit> = BTreeMap::new();
        for (id @ (site, kind), Entry { mut visit, .. }) in inlined {
            let Some(origin) = transformer.body.origins.get(site) else { continue };
            let OriginRole::Open { function, site, callee } = &origin.role else { continue };
            if matches!(kind, CheckKind::Conversion | CheckKind::Wraparound) {
                continue;
            }
            doubt_path(transformer, tests, &mut visit, false);
            // The callee's own call was judged where it stands, with all that is known of its paths.
            if visit.verdict == Verdict::Possible && visit.doubt.as_deref().is_some_and(breaks_assertion) {
                visit.verdict = Verdict::Unknown;
            }
            let is_assertion = kind == CheckKind::Assertion && visit.verdict != Verdict::Proved;
            if visit.verdict == Verdict::Unknown || visit.is_assumed || is_assertion {
                judged.open.insert(id);
            }
            if let Some(doubt) = &mut visit.doubt {
                let failure = doubt.failure.take();
                doubt.broken =
                    Some(Broken { callee: callee.clone(), function: function.clone(), site: *site, kind, failure });
            }
            let earlier = worst.remove(&origin.call).unwrap_or(Visit::PROVED);
            // An assertion counts only if the call must fail, so any other finding goes first.
            visit.verdict = visit.verdict.min(Verdict::Possible);
            let is_first = !is_assertion && earlier.doubt.as_deref().is_some_and(breaks_assertion);
            worst.insert(origin.call, if is_first { visit.and(earlier) } else { earlier.and(visit) });
        }
        for (call, mut visit) in worst {
            let id = (call, CheckKind::Precondition);
            if visit.verdict >= Verdict::Possible {
                let mut starts = self.markers.remove(&call).into_iter().flatten();
                visit.verdict =
                    match starts.all(|(marker, point, state)| inlined::must_fail(transformer, marker, point, state)) {
                        true => Verdict::Violated,
                        false => unproved(!visit.doubt.as_deref().is_some_and(breaks_assertion)),
                    };
                doubt_path(transformer, tests, &mut visit, true);
                if visit.verdict != Verdict::Unknown {
                    // What would settle the call is still what its callee requires.
                    own.entry(id).or_insert_with(|| Entry::new(Visit::PROVED, 1, false)).visit = visit;
                }
            } else if let Some(entry) = own.get_mut(&id).filter(|_| visit.verdict == Verdict::Proved) {
                entry.visit = visit;
            }
        }
    }
}

impl Entry {
    fn new(visit: Visit, count: usize, wants_preconditions: bool) -> Self {
        Self {
            visit,
            count,
            open: wants_preconditions.then(Vec::new),
            has_proved_visit: false,
            runs_on: false,
            copies: SmallVec::new(),
        }
    }
}

fn breaks_assertion(doubt: &Doubt) -> bool {
    doubt.broken.as_ref().is_some_and(|broken| broken.kind == CheckKind::Assertion)
}

/// Withdraws a `possible` that rests on a path on which the check may never run.
fn doubt_path(transformer: &mut Transformer, tests: &TestStates, visit: &mut Visit, suspects_all: bool) {
    if let Some(doubt) = visit.doubt.as_ref().filter(|doubt| visit.verdict == Verdict::Possible && doubt.is_of_one_path)
    {
        visit.verdict = unproved(
            values::is_on_a_written_path(doubt.value)
                && !(doubt.broken.is_some() && correlation::is_one_operand(transformer, tests, doubt.value))
                && !correlation::may_be_guarded(transformer, tests, doubt.block, doubt.value, suspects_all),
        );
    }
}

/// The assertions that are made of several steps.
fn split_assertions(transformer: &Transformer) -> FxHashSet<SiteId> {
    let site = |stmt: &Stmt| if let Stmt::Mark(Mark::Passed(site)) = stmt { Some(*site) } else { None };
    transformer.function.blocks.iter().flat_map(|block| &block.stmts).filter_map(site).collect()
}
