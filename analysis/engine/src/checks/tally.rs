//! Gathers the visits of each check into one verdict.

use std::collections::BTreeMap;

use invar_ir::{Call, Callee, Check, CheckKind, Mark, SiteId, Stmt};
use rustc_hash::{FxHashMap, FxHashSet};

use super::needs::{Deriver, Open, pruned};
use super::{Broken, Doubt, Visit, inlined, judge, precondition};
use crate::evidence::site_of;
use crate::fixpoint::Point;
use crate::prepare::OriginRole;
use crate::state::State;
use crate::summary::Need;
use crate::transfer::Machine;
use crate::{CheckFact, Failure, Link, LinkKind, Place, Verdict};

/// A check with more open visits than this gets no place in the contract.
const MAX_OPEN_VISITS: usize = 24;

type CheckId = (SiteId, CheckKind);

#[derive(Default)]
pub(crate) struct Tally {
    wants_needs: bool,
    /// Inlined checks are here too, under their derived sites.
    checks: FxHashMap<CheckId, Entry>,
    /// Where each inlined call starts, by the site of the call.
    markers: FxHashMap<SiteId, Vec<(SiteId, Point, State)>>,
    passed: FxHashSet<SiteId>,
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
                self.check(machine, state.clone(), point, check)
            }
            Stmt::Call(call) => self.call(machine, state, point, call),
            Stmt::Mark(Mark::Passed(site)) => drop(self.passed.insert(*site)),
            _ => {}
        }
    }

    fn check(&mut self, machine: &mut Machine, mut state: State, point: Point, check: &Check) {
        let visit = judge(machine, &mut state, check);
        let is_own = machine.body.origins.get(check.site).is_none();
        self.record((check.site, check.kind), visit, is_own.then_some((state, point)));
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
            self.record((site, CheckKind::Precondition), visit, is_own.then_some((state, point)));
        }
    }

    fn record(&mut self, id: CheckId, mut visit: Visit, place: Option<(State, Point)>) {
        let (verdict, goals) = (visit.verdict, visit.doubt.as_mut().and_then(|doubt| doubt.goals.take()));
        let open = self.wants_needs.then(Vec::new);
        let entry = self.checks.entry(id).or_insert(Entry { visit: Visit::PROVED, count: 0, open });
        let earlier = std::mem::replace(&mut entry.visit, Visit::PROVED);
        entry.visit = if entry.count == 0 { visit } else { earlier.or(visit, Verdict::Possible) };
        entry.count += 1;
        match (&mut entry.open, goals.zip(place)) {
            _ if verdict == Verdict::Proved => {}
            (Some(open), Some((goals, (state, point)))) if open.len() < MAX_OPEN_VISITS => {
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
        self.fold_inlined(machine, inlined, &mut entries, &mut judged);

        let deriver = self.wants_needs.then(|| Deriver::new(machine));
        let mut facts = unreachable_checks(machine);
        let split = split_assertions(machine);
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
            judged.needs.extend(needs.into_iter().flatten());
            let doubt =
                entry.visit.doubt.filter(|_| verdict != Verdict::Proved).map(|doubt| *doubt).unwrap_or_default();
            judged
                .broken
                .extend(doubt.broken.clone().filter(|_| verdict >= Verdict::Possible).map(|broken| (site, broken)));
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
            match visit.verdict {
                Verdict::Unknown => drop(judged.open.insert(id)),
                _ if matches!(kind, CheckKind::Conversion | CheckKind::Wraparound) => continue,
                _ => {}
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
                own.insert(id, Entry { visit, count: 1, open: None });
            } else if let Some(entry) = own.get_mut(&id).filter(|_| visit.verdict == Verdict::Proved) {
                entry.visit = visit;
            }
        }
    }
}

fn is_judged(machine: &Machine, site: SiteId, kind: CheckKind) -> bool {
    (kind != CheckKind::Wraparound || machine.options.wraparound)
        && machine.body.origins.get(site).is_none_or(|origin| matches!(origin.role, OriginRole::Open { .. }))
}

/// Each of the function's own checks, as it stands if nothing reaches it.
fn unreachable_checks(machine: &Machine) -> BTreeMap<CheckId, CheckFact> {
    let origins = &machine.body.origins;
    let id = |stmt: &Stmt| match stmt {
        Stmt::Check(check) => Some((check.site, check.kind)),
        Stmt::Call(Call { callee: Callee::Named(name), site, .. }) => {
            let site = if origins.is_marker(*site) { machine.body.own_site(*site) } else { *site };
            machine
                .environment
                .callees
                .get(name)
                .filter(|callee| !callee.needs.is_empty())
                .map(|_| (site, CheckKind::Precondition))
        }
        _ => None,
    };
    let ids = machine.function.blocks.iter().flat_map(|block| &block.stmts).filter_map(id);
    let own = ids.filter(|&(site, kind)| origins.get(site).is_none() && is_judged(machine, site, kind));
    own.map(|id| (id, fact(machine, id, Verdict::Unreachable, Doubt::default()))).collect()
}

/// The assertions that are made of several steps.
fn split_assertions(machine: &Machine) -> FxHashSet<SiteId> {
    let site = |stmt: &Stmt| if let Stmt::Mark(Mark::Passed(site)) = stmt { Some(*site) } else { None };
    machine.function.blocks.iter().flat_map(|block| &block.stmts).filter_map(site).collect()
}

fn fact(machine: &Machine, (site, kind): CheckId, verdict: Verdict, doubt: Doubt) -> CheckFact {
    let mut links = Vec::new();
    if verdict >= Verdict::Possible {
        for (tag, kind) in [(doubt.value, LinkKind::Value), (doubt.limit, LinkKind::Limit)] {
            let origin = site_of(tag).map(|origin| machine.body.own_site(origin)).filter(|&origin| origin != site);
            links.extend(origin.map(|site| Link { place: Place { function: None, site }, kind }));
        }
        let requirement = |broken: &Broken| Place { function: Some(broken.function.clone()), site: broken.site };
        links.extend(
            doubt.broken.as_ref().map(|broken| Link { place: requirement(broken), kind: LinkKind::Requirement }),
        );
    }
    let failure = match doubt.broken {
        Some(broken) => {
            Some(Failure::Call { callee: broken.callee, kind: broken.kind, cause: broken.failure.map(Box::new) })
        }
        None => doubt.failure,
    };
    CheckFact { site, kind, verdict, failure, links, repeats: None }
}

/// Checks of one kind that fail in the same way, on a value from the same place, are one mistake.
fn mark_repeats(checks: &mut [CheckFact]) {
    let mut firsts: FxHashMap<CheckId, Vec<CheckFact>> = FxHashMap::default();
    for check in checks.iter_mut().filter(|check| check.verdict >= Verdict::Possible) {
        let Some(origin) = check.links.iter().find(|link| link.kind == LinkKind::Value) else { continue };
        let earlier = firsts.entry((origin.place.site, check.kind)).or_default();
        check.repeats = earlier
            .iter()
            .find(|first| first.verdict >= check.verdict && first.failure == check.failure)
            .map(|first| first.site);
        if check.repeats.is_none() {
            earlier.push(check.clone());
        }
    }
}
