//! Writes verdicts down as facts, with their links.

use std::collections::BTreeMap;

use invar_ir::{Call, CheckKind, SiteId, Stmt};
use rustc_hash::FxHashMap;

use super::{Broken, CheckId, Doubt, is_judged};
use crate::evidence::site_of;
use crate::transfer::Transformer;
use crate::{CheckFact, Failure, Link, LinkKind, Place, Verdict};

/// Each of the function's own checks, as it stands if nothing reaches it.
pub(super) fn unreachable_checks(transformer: &Transformer) -> BTreeMap<CheckId, CheckFact> {
    let origins = &transformer.body.origins;
    let id = |stmt: &Stmt| match stmt {
        Stmt::Check(check) => Some((check.site, check.kind)),
        Stmt::Call(call @ Call { site, .. }) => {
            let site = if origins.is_marker(*site) { transformer.body.own_site(*site) } else { *site };
            let (_, callee) = transformer.environment.callee(transformer.function, call)?;
            (!callee.summary.preconditions.is_empty()).then_some((site, CheckKind::Precondition))
        }
        _ => None,
    };
    let ids = transformer.function.blocks.iter().flat_map(|block| &block.stmts).filter_map(id);
    let own = ids.filter(|&(site, kind)| origins.get(site).is_none() && is_judged(transformer, site, kind));
    own.map(|id| (id, fact(transformer, id, Verdict::Unreachable, Doubt::default()))).collect()
}

pub(super) fn fact(transformer: &Transformer, (site, kind): CheckId, verdict: Verdict, doubt: Doubt) -> CheckFact {
    let mut links = Vec::new();
    if verdict >= Verdict::Possible {
        for (tag, kind) in [(doubt.value, LinkKind::Value), (doubt.limit, LinkKind::Limit)] {
            let origin = site_of(tag).map(|origin| transformer.body.own_site(origin)).filter(|&origin| origin != site);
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
    CheckFact { site, kind, verdict, failure: failure.map(Box::new), links, repeats: None }
}

/// Checks that fail in the same way, on a value from the same place, are one mistake, here or in a callee. So a call
/// that only repeats one is not held against its callee.
pub(crate) fn mark_repeats(checks: &mut [CheckFact], broken: &mut Vec<(SiteId, Broken)>) {
    let mut firsts: FxHashMap<SiteId, Vec<CheckFact>> = FxHashMap::default();
    checks.iter_mut().for_each(|check| check.repeats = None);
    for check in checks.iter_mut().filter(|check| check.verdict >= Verdict::Possible) {
        let Some(origin) = check.links.iter().find(|link| link.kind == LinkKind::Value) else { continue };
        let earlier = firsts.entry(origin.place.site).or_default();
        let is_same = |first: &&CheckFact| first.verdict >= check.verdict && fail_alike(first, check);
        check.repeats = earlier.iter().find(is_same).map(|first| first.site);
        if check.repeats.is_none() {
            earlier.push(check.clone());
        }
    }
    let is_new = |check: &CheckFact| {
        let is_first_a_call = |site| checks.iter().any(|it| (it.site, it.kind) == (site, CheckKind::Precondition));
        check.kind == CheckKind::Precondition
            && check.verdict >= Verdict::Possible
            && check.repeats.is_none_or(is_first_a_call)
    };
    broken.retain(|(call, _)| checks.iter().any(|check| check.site == *call && is_new(check)));
}

/// The accesses to one element and to its neighbours fail with other numbers, but against the same limit.
fn fail_alike(first: &CheckFact, second: &CheckFact) -> bool {
    use Failure::{Outside, TooLarge};
    let (ours, theirs) = (root_cause(first), root_cause(second));
    ours.0 == theirs.0
        && match (ours.1, theirs.1) {
            (Some(TooLarge { limit, .. }), Some(TooLarge { limit: same, .. })) => limit == same,
            (Some(Outside { size, object, .. }), Some(Outside { size: same, object: own, .. })) => {
                (size, object) == (same, own)
            }
            // A callee sees only the address of the element, or only a bound that the argument passes.
            (Some(TooLarge { .. }), Some(Outside { .. }) | None) => second.kind == CheckKind::Precondition,
            (ours, theirs) => ours == theirs,
        }
}

fn root_cause(check: &CheckFact) -> (CheckKind, Option<&Failure>) {
    let mut cause = (check.kind, check.failure.as_deref());
    while let (_, Some(Failure::Call { kind, cause: inner, .. })) = cause {
        cause = (*kind, inner.as_deref());
    }
    cause
}
