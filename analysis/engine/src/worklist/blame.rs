//! Where a call that breaks a check of its callee is reported: at the check within one scope, and else at the call.

use invar_function::Broken;
use invar_function::facts::{CheckFact, Link, LinkKind, Place, Verdict};
use invar_ir::{CheckKind, SiteId, Symbol};
use rustc_hash::FxHashSet;

use super::Worklist;
use crate::graph::NodeId;

/// What the callers' results add to a function's checks.
#[derive(Default)]
pub(crate) struct Blame {
    /// A caller in its scope, its call, and the check that the call breaks.
    breaches: Vec<(Symbol, SiteId, Broken)>,
    /// The checks that fail in their context, and that a call in another module has a diagnostic for.
    told_elsewhere: Vec<(SiteId, CheckKind)>,
}

impl Blame {
    pub(crate) fn is_empty(&self) -> bool {
        self.breaches.is_empty() && self.told_elsewhere.is_empty()
    }

    pub(crate) fn apply(self, checks: &mut [CheckFact]) {
        let is_told = |check: &&mut CheckFact| {
            let repeats = |site| check.repeats == Some(site);
            self.told_elsewhere.iter().any(|&(site, kind)| (check.site, check.kind) == (site, kind) || repeats(site))
        };
        for check in checks.iter_mut().filter(is_told) {
            (check.verdict, check.links, check.repeats) = (Verdict::Unknown, Vec::new(), None);
        }
        for (caller, call, broken) in self.breaches {
            let is_broken = |check: &&mut CheckFact| (check.site, check.kind) == (broken.site, broken.kind);
            let Some(check) = checks.iter_mut().find(is_broken) else { continue };
            if matches!(check.verdict, Verdict::Proved | Verdict::Unknown) {
                check.verdict = Verdict::Possible;
                check.failure = broken.failure.map(Box::new).or(check.failure.take());
            }
            if check.verdict >= Verdict::Possible {
                check.links.push(Link { place: Place { function: Some(caller), site: call }, kind: LinkKind::Caller });
            }
        }
    }
}

impl Worklist {
    /// For a function in a complete module.
    pub(crate) fn blame(&self, node: NodeId) -> Blame {
        let is_told = |check: &&CheckFact| check.verdict >= Verdict::Possible && self.is_told_elsewhere(node, check);
        let told_elsewhere = self.checks(node).iter().filter(is_told).map(|check| (check.site, check.kind)).collect();
        Blame { breaches: self.breaches(node), told_elsewhere }
    }

    fn breaches(&self, node: NodeId) -> Vec<(Symbol, SiteId, Broken)> {
        let scope = self.scopes.get(self.scope_index(self.graph.nodes[node].id.module));
        let mut breaches = Vec::new();
        for &at in scope.iter().flat_map(|scope| &scope.breakers) {
            for (call, broken) in self.broken_by(at) {
                if broken.function == self.graph.nodes[node].function.name
                    && self.graph.resolve(self.graph.nodes[at].id.module, &broken.function) == Some(node)
                    && !self.call_check(at, *call).is_some_and(|check| self.is_told_elsewhere(at, check))
                {
                    breaches.push((at, *call, broken.clone()));
                }
            }
        }
        breaches.sort_by_key(|&(caller, ..)| (self.graph.key(caller).0, self.graph.nodes[caller].id.index));
        let named =
            |(caller, call, broken): (NodeId, _, _)| (self.graph.nodes[caller].function.name.clone(), call, broken);
        breaches.into_iter().map(named).collect()
    }

    /// Whether a chain of calls, each of which breaks the next, leads from another module to the check.
    fn is_told_elsewhere(&self, node: NodeId, check: &CheckFact) -> bool {
        let module = self.graph.nodes[node].id.module;
        let (mut pending, mut seen) =
            (Vec::from_iter(self.graph.is_sealed.then_some((node, check))), FxHashSet::default());
        while let Some((at, check)) = pending.pop() {
            for caller in self.graph.context_callers(at) {
                let name = &self.graph.nodes[at].function.name;
                for (call, _) in self.broken_by(caller).iter().filter(|(_, broken)| is_about(broken, name, check)) {
                    if self.graph.nodes[caller].id.module != module {
                        return true;
                    }
                    let check = self.call_check(caller, *call).filter(|_| seen.insert((caller, *call)));
                    pending.extend(check.map(|check| (caller, check)));
                }
            }
        }
        false
    }

    fn checks(&self, node: NodeId) -> &[CheckFact] {
        self.slots[node].top_down.outcome.as_ref().map_or(&[], |outcome| &outcome.facts.checks)
    }

    fn call_check(&self, node: NodeId, call: SiteId) -> Option<&CheckFact> {
        self.checks(node).iter().find(|check| (check.site, check.kind) == (call, CheckKind::Precondition))
    }

    fn broken_by(&self, node: NodeId) -> &[(SiteId, Broken)] {
        self.slots[node].top_down.outcome.as_ref().map_or(&[], |outcome| &outcome.broken)
    }
}

/// Whether a call of `function` breaks this check of it, or what was inlined at that check.
fn is_about(broken: &Broken, function: &Symbol, check: &CheckFact) -> bool {
    let is_required = |Link { place, kind }: &Link| {
        *kind == LinkKind::Requirement && place.function.as_ref() == Some(&broken.function) && place.site == broken.site
    };
    let is_own = broken.function == *function && (broken.site, broken.kind) == (check.site, check.kind);
    broken.callee == *function && (is_own || check.links.iter().any(is_required))
}
