//! Finds the sites through which a function may fail: its open checks, its hazards, and the calls that are not settled.
//!
//! A call settles its callee's checks if it meets preconditions that cover them all, or if every check in the inlined
//! copy is proved. Nothing settles a hazard.

use std::collections::BTreeMap;

use invar_ir::{Call, Channel, Check, CheckKind, Function, Hazard, SiteId, Symbol};
use invar_summary::{Failing, Risk};
use serde::{Deserialize, Serialize};

use super::{Judged, calls, judge};
use crate::state::State;
use crate::transfer::Transformer;
use crate::{CheckFact, Verdict};

/// A site through which a function may fail.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiskySite {
    pub site: SiteId,
    pub cause: RiskCause,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum RiskCause {
    /// A check that is not proved.
    Check(CheckKind),
    Unfollowed,
    Delegated(Channel),
    /// A call of a function that has no summary.
    UnknownCallee,
    Call(RiskyCall),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiskyCall {
    pub callee: Symbol,
    /// No check fails in the callee or below it.
    pub settles_checks: bool,
    /// A bit for each channel on which it supplies code that is not followed.
    pub supplies_unknown: u8,
    /// The channels on which it passes on what the function's own callers supply, each with the site that names that.
    pub forwards: Vec<(Channel, SiteId)>,
}

/// What the visits of the function's own calls have shown.
#[derive(Default)]
pub(crate) struct CallRisks(BTreeMap<SiteId, Visited>);

struct Visited {
    callee: Option<(Symbol, Risk)>,
    meets_preconditions: bool,
    /// Each visit entered an inlined copy, in which nothing was left open.
    is_proved_inline: bool,
}

fn can_fail(kind: CheckKind) -> bool {
    !matches!(kind, CheckKind::Conversion | CheckKind::Wraparound)
}

impl CallRisks {
    /// Only the checks of inlined callees matter here.
    pub(super) fn check(&mut self, transformer: &mut Transformer, state: &State, check: &Check) {
        if let Some(outer) = self.still_open(transformer, check.site).filter(|_| can_fail(check.kind)) {
            outer.is_proved_inline = judge(transformer, &mut state.clone(), check).verdict == Verdict::Proved;
        }
    }

    pub(super) fn call(&mut self, transformer: &mut Transformer, state: &State, call: &Call) {
        let (body, known) = (transformer.body, transformer.environment.callee(transformer.function, call));
        let callee = known.map(|(name, callee)| (name.clone(), callee.summary.risk));
        let checks = callee.as_ref().map_or(Failing::Possibly, |(_, risk)| risk.checks);
        let is_safe = |transformer: &mut Transformer| match checks {
            Failing::OutsidePreconditions => calls::judge(transformer, &mut state.clone(), call)
                .is_some_and(|visit| visit.verdict == Verdict::Proved),
            checks => checks == Failing::Never,
        };
        let is_marker = body.origins.is_marker(call.site);
        if is_marker || body.origins.get(call.site).is_none() {
            let first = Visited { callee, meets_preconditions: true, is_proved_inline: checks != Failing::Never };
            let visited = self.0.entry(body.own_site(call.site)).or_insert(first);
            visited.meets_preconditions = visited.meets_preconditions && is_safe(transformer);
            visited.is_proved_inline &= is_marker;
        } else if let Some(outer) = self.still_open(transformer, call.site) {
            outer.is_proved_inline = is_safe(transformer);
        }
    }

    /// The call that `site` was inlined at, unless its copy is already known to leave something open.
    fn still_open(&mut self, transformer: &Transformer, site: SiteId) -> Option<&mut Visited> {
        self.0.get_mut(&transformer.body.origins.get(site)?.call).filter(|outer| outer.is_proved_inline)
    }
}

/// The function's risky sites, and what they come to for its callers. `None` if its front end lists no hazards.
pub(crate) fn risks(function: &Function, checks: &[CheckFact], judged: &Judged) -> Option<(Vec<RiskySite>, Risk)> {
    let (mut sites, mut risk) = (Vec::new(), Risk::NONE);
    let failing = |site, kind| match judged.covered.contains(&(site, kind)) {
        true => Failing::OutsidePreconditions,
        false => Failing::Possibly,
    };
    let is_open = |check: &&CheckFact| check.verdict >= Verdict::Unknown && check.kind != CheckKind::Precondition;
    let (hazards, visited) = (function.hazards()?, judged.calls.as_ref()?);
    for check in checks.iter().filter(is_open).filter(|check| can_fail(check.kind)) {
        risk.checks = risk.checks.max(failing(check.site, check.kind));
        sites.push(RiskySite { site: check.site, cause: RiskCause::Check(check.kind) });
    }
    let mut supplies: BTreeMap<(SiteId, Channel), Option<SiteId>> = BTreeMap::new();
    for (site, hazard) in hazards {
        match hazard {
            Hazard::Unfollowed => {
                risk.runs_unknown = true;
                sites.push(RiskySite { site, cause: RiskCause::Unfollowed });
            }
            Hazard::Delegated(channel) => {
                risk.delegates |= 1 << channel;
                sites.push(RiskySite { site, cause: RiskCause::Delegated(channel) });
            }
            Hazard::Harmless { call, channel } => drop(supplies.insert((call, channel), None)),
            Hazard::Forwarded { call, channel } => drop(supplies.insert((call, channel), Some(site))),
        }
    }
    for (&site, visited) in &visited.0 {
        let Some((callee, below)) = visited.callee.clone() else {
            risk.runs_unknown = true;
            sites.push(RiskySite { site, cause: RiskCause::UnknownCallee });
            continue;
        };
        let settles_checks = visited.meets_preconditions || visited.is_proved_inline;
        let mut call = RiskyCall { callee, settles_checks, supplies_unknown: 0, forwards: Vec::new() };
        for channel in (0..8).filter(|channel| below.delegates >> channel & 1 == 1) {
            match supplies.get(&(site, channel)) {
                Some(name) => call.forwards.extend(name.map(|name| (channel, name))),
                None => call.supplies_unknown |= 1 << channel,
            }
        }
        if !settles_checks {
            risk.checks = risk.checks.max(below.checks).max(failing(site, CheckKind::Precondition));
        }
        let runs_unknown = below.runs_unknown || call.supplies_unknown != 0;
        risk.runs_unknown |= runs_unknown;
        call.forwards.iter().for_each(|(channel, _)| risk.delegates |= 1 << channel);
        if !settles_checks || runs_unknown || !call.forwards.is_empty() {
            sites.push(RiskySite { site, cause: RiskCause::Call(call) });
        }
    }
    Some((sites, risk))
}
