//! Gathers the visits of each check into one verdict.

use std::collections::BTreeMap;

use invar_ir::{Call, Check, CheckKind, Mark, SiteId, Stmt};
use rustc_hash::{FxHashMap, FxHashSet};

use super::correlation::Correlations;
use super::facts::{fact, mark_repeats, unreachable_checks};
use super::needs::{Deriver, Open, pruned};
use super::{Broken, CheckId, Visit, inlined, is_judged, judge, precondition};
use crate::evidence::site_of;
use crate::fixpoint::Point;
use crate::prepare::OriginRole;
use crate::state::State;
use crate::summary::Need;
use crate::transfer::Machine;
use crate::{CheckFact, Verdict};

/// A check with more open visits than this gets no place in the contract.
const MAX_OPEN_VISITS: usize = 24;

#[derive(Default)]
pub(crate) struct Tally {
    wants_needs: bool,
    /// Inlined checks are here too, under their derived sites.
    checks: FxHashMap<CheckId, Entry>,
    /// Where each inlined call starts, by the site of the call.
    markers: FxHashMap<SiteId, Vec<(SiteId, Point, State)>>,
    passed: FxHashSet<SiteId>,
    correlations: Correlations,
    /// The copy of the state that the last check read, for the one right after it: they often read the same places.
    copy: Option<State>,
}

struct Entry {
    visit: Visit,
    count: usize,
    /// `None` once a visit cannot be settled by the arguments.
    open: Option<Vec<Open>>,
}

#[derive(Default)]
pub(crate) struct Judged {
    pub(crate) checks: Vec<CheckFact>,
    pub(crate) needs: Vec<Need>,
    /// Each with the call that breaks it.
    pub(crate) broken: Vec<(SiteId, Broken)>,
    /// The checks that a caller may be able to settle.
    pub(crate) open: FxHashSet<CheckId>,
}

impl Tally {
    pub(crate) fn new(wants_needs: bool) -> Self {
        Self { wants_needs, ..Self::default() }
    }

    pub(crate) fn visit(&mut self, machine: &mut Machine, state: &State, point: Point, stmt: &Stmt) {
        match stmt {
            Stmt::Check(check) if is_judged(machine, check.site, check.kind) => {
                self.check(machine, state, point, check)
            }
            Stmt::Call(call) => self.call(machine, state, point, call),
            Stmt::Mark(Mark::Passed(site)) => drop(self.passed.insert(*site)),
            _ => {}
        }
    }

    pub(crate) fn note_test(&mut self, block: u32, state: &State) {
        self.correlations.note_test(block, state);
    }

    /// Withdraws a `possible` that rests on one path, where the check may never run on that path.
    fn doubt_path(&mut self, machine: &mut Machine, visit: &mut Visit, suspects_all: bool) {
        if let Some(doubt) =
            visit.doubt.as_ref().filter(|doubt| visit.verdict == Verdict::Possible && doubt.is_of_one_path)
            && (site_of(doubt.value).is_none()
                || self.correlations.may_be_guarded(machine, doubt.block, doubt.value, suspects_all))
        {
            visit.verdict = Verdict::Unknown;
        }
    }

    fn check(&mut self, machine: &mut Machine, state: &State, point: Point, check: &Check) {
        let mut state = self.copy.take().unwrap_or_else(|| state.clone());
        let visit = judge(machine, &mut state, check);
        let is_own =
            self.wants_needs && visit.verdict != Verdict::Proved && machine.body.origins.get(check.site).is_none();
        let next = machine.function.blocks[point.block as usize].stmts.get(point.at + 1);
        if !check.stops && matches!(next, Some(Stmt::Check(next)) if is_judged(machine, next.site, next.kind)) {
            self.copy = Some(state.clone());
        }
        self.record((check.site, check.kind), visit, point, is_own.then_some(state));
    }

    fn call(&mut self, machine: &mut Machine, state: &State, point: Point, call: &Call) {
        let is_marker = machine.body.origins.is_marker(call.site);
        let site = if is_marker { machine.body.own_site(call.site) } else { call.site };
        if is_marker {
            self.markers.entry(site).or_default().push((call.site, point, state.clone()));
        }
        let mut state = state.clone();
        if is_judged(machine, site, CheckKind::Precondition)
            && let Some(mut visit) = precondition::judge(machine, &mut state, call)
        {
            // The inlined checks know better whether anything fails.
            if is_marker {
                visit.verdict = visit.verdict.min(Verdict::Unknown);
            }
            let is_own = machine.body.origins.get(site).is_none();
            self.record((site, CheckKind::Precondition), visit, point, is_own.then_some(state));
        }
    }

    fn record(&mut self, id: CheckId, mut visit: Visit, point: Point, state: Option<State>) {
        visit
            .doubt
            .iter_mut()
            .for_each(|doubt| (doubt.block, doubt.is_certain) = (point.block, visit.verdict == Verdict::Violated));
        let (verdict, goals) = (visit.verdict, visit.doubt.as_mut().and_then(|doubt| doubt.goals.take()));
        let open = self.wants_needs.then(Vec::new);
        let entry = self.checks.entry(id).or_insert(Entry { visit: Visit::PROVED, count: 0, open });
        let earlier = std::mem::replace(&mut entry.visit, Visit::PROVED);
        let mixed = if [&earlier, &visit].into_iter().any(Visit::fails_by_chance) {
            Verdict::Unknown
        } else {
            Verdict::Possible
        };
        entry.visit = if entry.count == 0 { visit } else { earlier.or(visit, mixed) };
        entry.count += 1;
        match (&mut entry.open, goals.zip(state)) {
            _ if verdict == Verdict::Proved => {}
            (Some(open), Some((goals, state))) if open.len() < MAX_OPEN_VISITS => {
                open.push(Open { state, block: point.block, goals })
            }
            _ => entry.open = None,
        }
    }

    pub(crate) fn finish(mut self, machine: &mut Machine) -> Judged {
        let mut judged = Judged::default();
        let mut entries: BTreeMap<CheckId, Entry> = self.checks.drain().collect();
        let inlined = entries.keys().find(|id| machine.body.origins.get(id.0).is_some()).copied();
        let inlined = inlined.map(|first| entries.split_off(&first)).unwrap_or_default();
        for entry in entries.values_mut() {
            self.doubt_path(machine, &mut entry.visit, false);
        }
        self.fold_inlined(machine, inlined, &mut entries, &mut judged);

        let deriver = self.wants_needs.then(|| Deriver::new(machine));
        let mut facts = unreachable_checks(machine);
        let split = split_assertions(machine);
        // `assert(a || b)` checks only `b`, which nothing reaches if `a` always holds.
        for site in split.intersection(&self.passed) {
            facts.entry((*site, CheckKind::Assertion)).and_modify(|fact| fact.verdict = Verdict::Proved);
        }
        for (id @ (site, kind), entry) in entries {
            let verdict = match entry.visit.verdict {
                Verdict::Possible if kind == CheckKind::Conversion => Verdict::Unknown,
                Verdict::Violated if kind == CheckKind::Assertion && self.passed.contains(&site) => Verdict::Possible,
                Verdict::Unknown | Verdict::Possible
                    if kind == CheckKind::Assertion && split.contains(&site) && !self.passed.contains(&site) =>
                {
                    Verdict::Violated
                }
                verdict => verdict,
            };
            let is_open = matches!(verdict, Verdict::Unknown | Verdict::Possible)
                && !matches!(kind, CheckKind::Conversion | CheckKind::Wraparound);
            let needs = deriver
                .as_ref()
                .zip(entry.open)
                .filter(|_| is_open)
                .and_then(|(deriver, open)| deriver.derive(site, kind, &open, entry.count == 1));
            if is_open && (verdict == Verdict::Unknown || (needs.is_some() && kind != CheckKind::Precondition)) {
                judged.open.insert(id);
            }
            if verdict == Verdict::Proved && entry.visit.is_assumed {
                judged.open.insert(id);
            }
            judged.needs.extend(needs.into_iter().flatten());
            let doubt =
                entry.visit.doubt.filter(|_| verdict != Verdict::Proved).map(|doubt| *doubt).unwrap_or_default();
            // A pointer that is null on one path is the caller's mistake, wherever it is used.
            let blames_callee = verdict >= Verdict::Possible && (!doubt.is_of_one_path || doubt.is_certain);
            judged.broken.extend(doubt.broken.clone().filter(|_| blames_callee).map(|broken| (site, broken)));
            facts.insert(id, fact(machine, id, verdict, doubt));
        }
        judged.checks = facts.into_values().collect();
        mark_repeats(&mut judged.checks);
        judged.needs = pruned(judged.needs);
        judged
    }

    /// The checks of an inlined callee are the precondition of its call.
    fn fold_inlined(
        &mut self,
        machine: &mut Machine,
        inlined: BTreeMap<CheckId, Entry>,
        own: &mut BTreeMap<CheckId, Entry>,
        judged: &mut Judged,
    ) {
        let mut worst: BTreeMap<SiteId, Visit> = BTreeMap::new();
        for (id @ (site, kind), Entry { mut visit, .. }) in inlined {
            let Some(origin) = machine.body.origins.get(site) else { continue };
            let OriginRole::Open { function, site, callee } = &origin.role else { continue };
            if matches!(kind, CheckKind::Conversion | CheckKind::Wraparound) {
                continue;
            }
            self.doubt_path(machine, &mut visit, false);
            if visit.verdict == Verdict::Unknown || visit.is_assumed {
                judged.open.insert(id);
            }
            if let Some(doubt) = &mut visit.doubt {
                let failure = doubt.failure.take();
                doubt.broken =
                    Some(Broken { callee: callee.clone(), function: function.clone(), site: *site, kind, failure });
            }
            let earlier = worst.remove(&origin.call).unwrap_or(Visit::PROVED);
            worst.insert(origin.call, earlier.and(visit));
        }
        for (call, mut visit) in worst {
            let id = (call, CheckKind::Precondition);
            if visit.verdict >= Verdict::Possible {
                let mut starts = self.markers.remove(&call).into_iter().flatten();
                let must_fail = starts.all(|(marker, point, state)| inlined::must_fail(machine, marker, point, state));
                visit.verdict = if must_fail { Verdict::Violated } else { Verdict::Possible };
                self.doubt_path(machine, &mut visit, true);
                if visit.verdict != Verdict::Unknown {
                    own.insert(id, Entry { visit, count: 1, open: None });
                }
            } else if let Some(entry) = own.get_mut(&id).filter(|_| visit.verdict == Verdict::Proved) {
                entry.visit = visit;
            }
        }
    }
}

/// The assertions that are made of several steps.
fn split_assertions(machine: &Machine) -> FxHashSet<SiteId> {
    let site = |stmt: &Stmt| if let Stmt::Mark(Mark::Passed(site)) = stmt { Some(*site) } else { None };
    machine.function.blocks.iter().flat_map(|block| &block.stmts).filter_map(site).collect()
}
