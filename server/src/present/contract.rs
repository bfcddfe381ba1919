//! A function's `returns` and `requires`, in words.

use invar_domains::Number;
use invar_engine::{Contract, Relation, Requirement, ValueFact};
use invar_ir::{IntType, Notation, Symbol};

use super::Language;
use super::facts::{Claim, Fact, Shape, is_vast};
use super::invariant::{essential, mentions, relation_fact};
use super::spelling::Terms;
use super::subject::Subject;

/// What follows the word "returns" in a hint.
pub(super) fn result(subject: &Subject) -> Vec<String> {
    match &subject.facts.contract.returns {
        Some(ValueFact::Int { number, ty }) => integer_result(subject, number, *ty),
        Some(ValueFact::Pointer(pointer)) if pointer.targets.is_empty() => vec![subject.spelling.null().into()],
        Some(ValueFact::Pointer(pointer)) if !pointer.may_be_null && subject.spelling.language == Language::C => {
            vec!["non-null".into()]
        }
        _ => Vec::new(),
    }
}

/// `result ≤ terms + constant`, or `≥`, or `=`.
struct Solved {
    terms: Terms,
    constant: i128,
    is_upper: bool,
    is_equality: bool,
}

fn solved_for_result(relation: &Relation) -> Option<Solved> {
    let (sign, _) =
        relation.terms.iter().find(|(factor, name)| &**name == Contract::RESULT && factor.unsigned_abs() == 1)?;
    let others = relation.terms.iter().filter(|(_, name)| &**name != Contract::RESULT);
    let terms: Terms = others.map(|(factor, name)| (factor.saturating_mul(-sign), name.clone())).collect();
    let is_natural = relation.is_equality || terms.len() == 1 && matches!(relation.constant, -1 | 0);
    let constant = relation.constant.saturating_mul(*sign);
    is_natural.then_some(Solved { terms, constant, is_upper: *sign > 0, is_equality: relation.is_equality })
}

fn integer_result(subject: &Subject, number: &Number, ty: IntType) -> Vec<String> {
    let spelling = subject.spelling;
    let shape = Shape::telling(number, ty, &subject.origin.map.notation);
    let relations = essential(subject.facts.contract.relations.iter().collect());
    let solved: Vec<_> = relations.into_iter().filter_map(solved_for_result).collect();
    let write = |bound: &Solved| spelling.sum(&bound.terms, bound.constant);
    if let Some(equality) = solved.iter().find(|each| each.is_equality).filter(|_| shape.members.len() != 1) {
        return vec![write(equality)];
    }
    let symbolic = |is_upper| solved.iter().find(|each| each.is_upper == is_upper).filter(|_| shape.members.is_empty());
    let numeric = |bound: Option<i128>| bound.map(|bound| shape.spell_bound(bound, spelling));
    let is_bounded = shape.low.is_some() && shape.high.is_some();
    let (below, above) = (symbolic(false).filter(|_| !is_bounded), symbolic(true).filter(|_| !is_bounded));
    let low = numeric(shape.low).or(below.map(write));
    let strict_end = above.filter(|bound| bound.constant == -1).map(|bound| spelling.sum(&bound.terms, 0));
    let extent = match (low, above.map(write).or(numeric(shape.high)), strict_end) {
        _ if below.is_none() && above.is_none() => shape.extent(spelling).map(|(operator, operand)| {
            if operator == "=" || operator == spelling.member() { operand } else { format!("{operator} {operand}") }
        }),
        (Some(low), _, Some(end)) => Some(spelling.half_open_range(&low, &end)),
        (Some(low), Some(high), None) => Some(spelling.range(&low, &high)),
        (None, _, Some(end)) => Some(format!("< {end}")),
        (None, Some(high), None) => Some(format!("{} {high}", spelling.at_most())),
        (low, None, None) => low.map(|low| format!("{} {low}", spelling.at_least())),
    };
    extent.into_iter().chain(shape.qualities(spelling)).collect()
}

/// What the function requires. With `every`, also the bounds that only keep arithmetic from overflowing.
pub(super) fn requirements(subject: &Subject, every: bool) -> Vec<Fact> {
    let (all, spelling) = (&subject.facts.contract.requires, subject.spelling);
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
    let mut seen = std::collections::BTreeSet::new();
    facts.retain(|fact| seen.insert(fact.text.clone()));
    facts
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

/// All that is known of an integer result, for a hover.
pub(super) fn result_in_full(subject: &Subject, number: &Number, ty: IntType, notation: &Notation) -> Vec<String> {
    let spelling = subject.spelling;
    let value = Shape::complete(number, ty, notation).fact(&Contract::RESULT.into(), "result", spelling);
    let relations = essential(subject.facts.contract.relations.iter().collect());
    let relations = relations.into_iter().filter(|relation| mentions(relation, Contract::RESULT));
    let relations = relations.map(|relation| spelling.relation(relation, Some(Contract::RESULT)));
    value.map(|fact| fact.text).into_iter().chain(relations).collect()
}
