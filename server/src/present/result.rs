//! What a function returns, in words.

use invar_domains::Number;
use invar_engine::{Contract, Relation, ValueFact};
use invar_ir::{IntType, Notation};

use super::Language;
use super::facts::Shape;
use super::invariant::{essential, mentions};
use super::spelling::Terms;
use super::subject::Subject;

/// What follows the word "returns" in a hint.
pub(super) fn in_brief(subject: &Subject) -> Vec<String> {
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

/// All that is known of an integer result, for a hover.
pub(super) fn in_full(subject: &Subject, number: &Number, ty: IntType, notation: &Notation) -> Vec<String> {
    let spelling = subject.spelling;
    let value = Shape::complete(number, ty, notation).fact(&Contract::RESULT.into(), "result", spelling);
    let relations = essential(subject.facts.contract.relations.iter().collect());
    let relations = relations.into_iter().filter(|relation| mentions(relation, Contract::RESULT));
    let relations = relations.map(|relation| spelling.relation(relation, Some(Contract::RESULT)));
    value.map(|fact| fact.text).into_iter().chain(relations).collect()
}
