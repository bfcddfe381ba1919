//! What a function returns, in words.

use invar_domains::Number;
use invar_engine::{Contract, PointerFact, Relation, ValueFact};
use invar_ir::{IntType, Role, Symbol};

use super::facts::{Idiom, Shape, fills_type, is_near_short_limit, is_number, verb_before};
use super::flow::{Flow, element_bytes};
use super::invariant::{essential, is_arithmetic, mentions};
use super::spelling::Terms;
use super::subject::Subject;
use super::text::code;
use super::{Language, pointers};

/// What follows the word "returns" in a hint. A set gets about `room` characters.
pub(super) fn in_brief(subject: &Subject, flow: &Flow, room: usize) -> Vec<String> {
    match shown_result(subject) {
        Some(ValueFact::Int { number, ty }) => integer_result(subject, flow, number, *ty, room),
        Some(ValueFact::Pointer(pointer)) => pointer_result(subject, pointer).into_iter().collect(),
        _ => optional_result(subject, flow, true).into_iter().collect(),
    }
}

/// What is known of the IR's result, unless that is only the tag of what the function returns.
fn shown_result<'a>(subject: &'a Subject) -> Option<&'a ValueFact> {
    subject.facts.contract.returns.as_ref().filter(|_| !subject.origin.map.notation.is_hidden())
}

fn pointer_result(subject: &Subject, pointer: &PointerFact) -> Option<String> {
    let spelling = subject.spelling;
    match pointers::returned(pointer, element_bytes(subject.function.result)) {
        _ if pointer.targets.is_empty() => Some(spelling.null().into()),
        Some(target) => Some(pointers::null_or(pointer, spelling) + &target),
        None => (!pointer.may_be_null).then(|| "non-null".into()),
    }
}

/// `None or Some(0..=7)`. The front end assigns what the result wraps at a site on the function's name.
fn optional_result(subject: &Subject, flow: &Flow, is_brief: bool) -> Option<String> {
    if subject.spelling.language != Language::Rust {
        return None;
    }
    let (id, site, variant, number, ty) = subject.facts.assignments.iter().find_map(|(id, value)| {
        let site = subject.site(*id).filter(|site| site.expanded && site.span == subject.origin.map.name)?;
        let (Role::Assignment { name, .. }, ValueFact::Int { number, ty }) = (&site.role, value) else { return None };
        Some((*id, site, name, number, *ty))
    })?;
    let (spelling, range) = (subject.spelling, number.interval());
    let idiom = Idiom { is_bitwise: false, ..flow.idiom(flow.value_at(id).as_slice(), &site.notation) };
    let shape = if is_brief { Shape::telling } else { Shape::spoken }(number, ty, idiom, spelling.language);
    let is_bounded = shape.high.is_some() && shape.low.is_some() && !fills_type(range.low, range.high, [8, 16]);
    let bound = |value| shape.spell_bound(value, spelling);
    let pattern = match (&shape.members[..], shape.low, shape.high) {
        ([], ..) if is_brief && !is_bounded => return None,
        ([], None, None) => return None,
        ([], low, None) => format!("{}..", bound(low?)),
        ([], low, Some(high)) => spelling.range(&low.map(bound).unwrap_or_default(), &bound(high)),
        (members, ..) => members.iter().map(|&each| shape.spell(each, spelling)).collect::<Vec<_>>().join(" | "),
    };
    Some(if &**variant == "Some" { format!("None or Some({pattern})") } else { format!("{variant}({pattern}) or Err") })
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

/// Those between the result and the parameters that the language could write.
fn relations<'a>(subject: &'a Subject, ty: IntType) -> Vec<&'a Relation> {
    let is_number = is_number(ty, &subject.origin.map.notation, subject.spelling.language);
    let all = subject.facts.contract.relations.iter();
    essential(all.filter(|relation| is_number && is_arithmetic(subject, relation)).collect())
}

/// Whether the numbers alone tell a caller something that the type and common habits do not.
fn is_news(shape: &Shape) -> bool {
    match (shape.low, shape.high) {
        _ if !shape.members.is_empty() => !shape.has_foreign_code(),
        _ if shape.flags.is_some() => true,
        // Zero or some error.
        (_, Some(..=0)) => false,
        (Some(low), Some(high)) => !fills_type(low, high, [8, 16]) && (low < 0 || !is_near_short_limit(high)),
        (Some(low), None) => matches!(low, 0 | 1) || shape.is_character(),
        (None, Some(high)) => high > 2,
        (None, None) => shape.stride.is_some_and(|(modulus, residue)| modulus > 2 && residue == 0),
    }
}

fn integer_result(subject: &Subject, flow: &Flow, number: &Number, ty: IntType, room: usize) -> Vec<String> {
    let (spelling, range) = (subject.spelling, number.interval());
    let shape = Shape::telling(number, ty, flow.idiom(&flow.results, &subject.origin.map.notation), spelling.language);
    let is_lesson = spelling.language == Language::While;
    // How flags, or a yes or a no, compare with a parameter is an accident.
    let is_related = is_lesson || range.high.saturating_sub(range.low) > 1 && shape.flags.is_none();
    let solved: Vec<_> =
        relations(subject, ty).into_iter().filter(|_| is_related).filter_map(solved_for_result).collect();
    let write = |bound: &Solved| spelling.sum(&bound.terms, bound.constant);
    if let Some(equality) = solved.iter().find(|each| each.is_equality).filter(|_| shape.members.len() != 1) {
        return vec![write(equality)];
    }
    let symbolic = |is_upper| solved.iter().find(|each| each.is_upper == is_upper).filter(|_| shape.members.is_empty());
    let numeric = |bound: Option<i128>| bound.map(|bound| shape.spell_bound(bound, spelling));
    let is_bounded = shape.low.is_some() && shape.high.is_some();
    let (below, above) = (symbolic(false).filter(|_| !is_bounded), symbolic(true).filter(|_| !is_bounded));
    let is_numeric = (below.is_none() || !is_lesson && shape.low.is_some()) && above.is_none();
    if is_numeric && !is_lesson && !is_news(&shape) {
        return Vec::new();
    }
    let low = numeric(shape.low).or(below.map(write));
    let strict_end = above.filter(|bound| bound.constant == -1).map(|bound| spelling.sum(&bound.terms, 0));
    let extent = match (low, above.map(write).or(numeric(shape.high)), strict_end) {
        _ if is_numeric => shape.extent_within(room, spelling).map(|(operator, operand)| {
            if operator == "=" || operator == spelling.member() { operand } else { format!("{operator} {operand}") }
        }),
        (Some(low), _, Some(end)) => Some(spelling.half_open_range(&low, &end)),
        (Some(low), Some(high), None) => Some(spelling.range(&low, &high)),
        (None, _, Some(end)) => Some(format!("< {end}")),
        (None, Some(high), None) => Some(format!("{} {high}", spelling.at_most())),
        (low, None, None) => low.map(|low| format!("{} {low}", spelling.at_least())),
    };
    let mut facts: Vec<_> = extent.into_iter().chain(shape.qualities(spelling)).collect();
    if let Some(first) = facts.first_mut().filter(|first| verb_before(first) == "has " && !first.starts_with("only")) {
        first.insert_str(0, "with ");
    }
    facts
}

/// All that is known of the result, as the marked lines of a hover.
pub(super) fn in_full(subject: &Subject, flow: &Flow) -> Vec<String> {
    let (spelling, contract) = (subject.spelling, &subject.facts.contract);
    match shown_result(subject) {
        _ if contract.never_returns => vec!["never".into()],
        Some(ValueFact::Int { number, ty }) => {
            let idiom = flow.idiom(&flow.results, &subject.origin.map.notation);
            let shape = Shape::spoken(number, *ty, idiom, spelling.language);
            let value = shape.fact(&Symbol::from(Contract::RESULT), "result", spelling);
            let relations = relations(subject, *ty).into_iter().filter(|relation| mentions(relation, Contract::RESULT));
            let relations = relations.map(|relation| spelling.relation(relation, Some(Contract::RESULT)));
            value.map(|fact| fact.text).into_iter().chain(relations).map(|text| code(&text)).collect()
        }
        Some(ValueFact::Pointer(pointer)) => {
            let nullness = format!("a pointer that {}", pointers::nullness(pointer));
            let targets = pointers::targets(subject, pointer, element_bytes(subject.function.result));
            std::iter::once(nullness).chain(targets).collect()
        }
        Some(ValueFact::Float(range)) => pointers::amount(*range, spelling).into_iter().collect(),
        None => optional_result(subject, flow, false).iter().map(|text| code(text)).collect(),
    }
}
