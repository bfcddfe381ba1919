//! What a function requires, in words.

use std::collections::BTreeSet;

use invar_engine::{Relation, Requirement};
use invar_ir::{CheckKind, Symbol};

use super::facts::{Claim, Fact, is_vast};
use super::invariant::relation_fact;
use super::subject::Subject;

/// The checks that a contract answers for, with what to call one and several of them.
const ANSWERED_FOR: [(CheckKind, [&str; 2]); 5] = [
    (CheckKind::Index, ["the access", "the accesses"]),
    (CheckKind::Division, ["the division", "the divisions"]),
    (CheckKind::Shift, ["the shift", "the shifts"]),
    (CheckKind::Assertion, ["the assertion", "the assertions"]),
    (CheckKind::Precondition, ["the call", "the calls"]),
];
/// The most lines that are named for one kind.
const LINE_LIMIT: usize = 5;

/// A sentence on what may still fail for arguments that meet the contract, if anything.
pub(super) fn unsettled(subject: &Subject) -> Option<String> {
    let describe = |(kind, names): (CheckKind, [&str; 2])| {
        let sites = subject.explanations.unsettled.iter().filter(|check| check.1 == kind);
        let lines: BTreeSet<_> = sites.filter_map(|check| Some(subject.line_number(subject.site(check.0)?))).collect();
        let named: Vec<_> = lines.iter().take(LINE_LIMIT).map(usize::to_string).collect();
        Some(match lines.len() {
            0 => return None,
            1 => format!("{} on line {}", names[0], named[0]),
            2..=LINE_LIMIT => format!("{} on lines {}", names[1], named.join(", ")),
            count => format!("{} on lines {} and {} more", names[1], named.join(", "), count - LINE_LIMIT),
        })
    };
    let parts: Vec<_> = ANSWERED_FOR.into_iter().filter_map(describe).collect();
    (!parts.is_empty()).then(|| format!("Not settled by this contract: {}.", parts.join("; ")))
}

/// What the function requires. With `every`, also the bounds that only keep arithmetic from overflowing.
pub(super) fn requirements(subject: &Subject, every: bool) -> Vec<Fact> {
    let (all, spelling) = (&with_equalities(&subject.facts.contract.requires), subject.spelling);
    let relations: Vec<_> = all
        .iter()
        .filter_map(|each| if let Requirement::Holds(relation) = each { Some(relation) } else { None })
        .filter(|relation| every || !is_vast(relation.constant))
        .collect();
    let mut facts = Vec::new();
    for requirement in all.iter().filter(|each| !all.iter().any(|other| covers(other, each))) {
        facts.push(match requirement {
            Requirement::Holds(relation) if !relations.contains(&relation) => continue,
            Requirement::Holds(relation) => match condition(subject, relation, &relations) {
                Some(fact) => fact,
                None => continue,
            },
            Requirement::NonZero(name) => Fact {
                text: format!("{} {} 0", spelling.name(name), spelling.differs()),
                claims: vec![Claim::Differs(name.clone(), 0)],
            },
            Requirement::NonNull(name) => Fact {
                text: format!("{} {} {}", spelling.name(name), spelling.differs(), spelling.null()),
                claims: vec![Claim::NonNull(name.clone())],
            },
            Requirement::Elements { pointer, terms, constant } => {
                let (text, claims) = (spelling.sum(terms, *constant), Vec::new());
                Fact { text: format!("{}[0..{text})", spelling.name(pointer)), claims }
            }
        });
    }
    let mut seen = BTreeSet::new();
    facts.retain(|fact| seen.insert(fact.text.clone()));
    facts.sort_by_key(|fact| matches!(fact.claims[..], [Claim::NonNull(_)]));
    facts
}

/// Two bounds that meet make one equality, in the place of the first.
fn with_equalities(all: &[Requirement]) -> Vec<Requirement> {
    let mut merged: Vec<Requirement> = Vec::new();
    for requirement in all {
        let meets = |earlier: &Relation| {
            matches!(requirement, Requirement::Holds(later) if later.constant.checked_neg() == Some(earlier.constant)
                && later.terms.len() == earlier.terms.len()
                && later.terms.iter().all(|(factor, name)| earlier.terms.contains(&(factor.saturating_neg(), name.clone()))))
        };
        let mut earlier =
            merged.iter_mut().filter_map(|each| if let Requirement::Holds(it) = each { Some(it) } else { None });
        match earlier.find(|earlier| meets(earlier)) {
            Some(earlier) => earlier.is_equality = true,
            None => merged.push(requirement.clone()),
        }
    }
    merged
}

/// Whether `stronger` makes it pointless to mention `weaker`.
fn covers(stronger: &Requirement, weaker: &Requirement) -> bool {
    use Requirement::{Elements, Holds, NonNull};
    match (stronger, weaker) {
        (Elements { pointer, terms, constant }, Elements { pointer: other, terms: same, constant: less }) => {
            pointer == other && terms == same && less < constant
        }
        (Elements { pointer, terms, constant }, NonNull(other)) => {
            pointer == other && terms.is_empty() && *constant > 0
        }
        (Holds(a), Holds(b)) => !a.is_equality && !b.is_equality && a.terms == b.terms && a.constant < b.constant,
        _ => false,
    }
}

fn lower_bound(relation: &Relation) -> Option<(&Symbol, i128)> {
    match &relation.terms[..] {
        [(-1, name)] if !relation.is_equality => Some((name, relation.constant.saturating_neg())),
        _ => None,
    }
}

/// The name that `relation` bounds from above.
fn bounded_above(relation: &Relation) -> Option<&Symbol> {
    let mut positive = relation.terms.iter().filter(|(factor, _)| *factor > 0);
    let (factor, name) = positive.next()?;
    (*factor == 1 && positive.next().is_none() && !relation.is_equality).then_some(name)
}

/// An upper bound takes in the lower bound of the same name, which then gives `None`: `0 ≤ i < n`.
fn condition(subject: &Subject, relation: &Relation, all: &[&Relation]) -> Option<Fact> {
    if let Some((name, _)) = lower_bound(relation) {
        let is_taken_in = all.iter().any(|other| bounded_above(other) == Some(name));
        return (!is_taken_in).then(|| relation_fact(subject, relation, None));
    }
    let mut fact = relation_fact(subject, relation, None);
    let lows = all.iter().filter_map(|other| lower_bound(other));
    if let Some((name, low)) = lows.filter(|(name, _)| bounded_above(relation) == Some(name)).max() {
        fact.text = format!("{} {} {}", subject.spelling.plain(low), subject.spelling.at_most(), fact.text);
        fact.claims.insert(0, Claim::at_least(name, low));
    }
    Some(fact)
}
