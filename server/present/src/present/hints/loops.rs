//! `0 ≤ i < n`: what holds in a loop's body.

use invar_engine::{Invariant, Relation, Requirement, VariableFact, Verdict};
use invar_ir::{CheckKind, Notation, Role, Site, Span, Symbol};

use super::Drafts;
use crate::present::facts::{Claim, Fact, is_near_short_limit, is_number};
use crate::present::source_text::{has_literal, literal_value, says, words};
use crate::present::subject::Subject;
use crate::present::{HintKind, Language, invariant, slice};

/// How far up the file a reader is taken to remember a hint: a few screens.
const MEMORY_BYTES: u32 = 8000;

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    let header = |site: &Site| match site.role {
        Role::Loop { header_end, .. } => Some(subject.locate(Span::new(site.span.start, header_end))),
        _ => None,
    };
    let all = subject.facts.loops.iter().filter_map(|(id, state)| Some((header(subject.written_site(*id)?)?, state)));
    // What is news depends on the loops above, whether or not their hints were asked for.
    let mut all: Vec<_> = all.filter(|(header, _)| header.end <= drafts.lines.end).collect();
    all.sort_by_key(|(header, _)| *header);
    let (is_lesson, mut above) = (subject.spelling.language == Language::While, Vec::new());
    for (span, state) in all {
        let (header, mut facts) = (slice(subject.text, span), facts(subject, state, span.end));
        facts.retain(|fact| !repeats_guard(subject, state, fact, header));
        facts.retain(|fact| is_lesson || is_news(subject, state, fact, span));
        let texts: Vec<_> = facts.into_iter().map(|fact| fact.text).collect();
        if !texts.is_empty() && (is_lesson || texts != above) {
            above.clone_from(&texts);
            drafts.wanted_line(subject, span.end).inspect(|&line| drafts.add(line, HintKind::Loop, "", texts));
        }
    }
}

/// What is worth saying of a loop whose header ends at `offset`.
pub(crate) fn facts(subject: &Subject, state: &Invariant, offset: u32) -> Vec<Fact> {
    let mut state = invariant::visible(subject, state, offset);
    if subject.spelling.language != Language::While {
        drop_flags(subject, &mut state);
    }
    invariant::telling(subject, &state)
}

/// A variable with two values is a flag, and how a flag or an enum compares with a counter is an accident.
fn drop_flags(subject: &Subject, state: &mut Invariant) {
    let is_flag = |each: &VariableFact| {
        let range = each.number.interval();
        range.high.saturating_sub(range.low) <= 1
    };
    let is_unordered = |each: &&VariableFact| {
        let notation = subject.notation_at(each.declaration);
        let is_enum = matches!(notation, Notation::Enumeration(_)) && !each.in_guard;
        is_flag(each) || is_enum || !is_number(each.ty, notation, subject.spelling.language)
    };
    for variable in state.variables.iter().filter(is_unordered) {
        state.relations.retain(|relation| !invariant::mentions(relation, &variable.name));
    }
    state.variables.retain(|each| each.in_guard || !is_flag(each));
}

fn is_news(subject: &Subject, state: &Invariant, fact: &Fact, header: Span) -> bool {
    let text = slice(subject.text, header);
    let bounds =
        || fact.claims.iter().filter_map(|claim| if let Claim::Linear(bound) = claim { Some(bound) } else { None });
    let is_of_a_type = |bound: &Relation| {
        let is_limit =
            is_near_short_limit(bound.constant) || matches!(bound.terms[..], [(-1, _)]) && bound.constant == 128;
        bound.terms.len() == 1 && is_limit
    };
    match &fact.claims[..] {
        // A counter with one value says that the loop never goes round.
        [Claim::Among(name, members)] if members.len() == 1 => {
            text.starts_with("for") && ["=", "in"].iter().any(|word| says(text, &format!("{name} {word}")))
        }
        [Claim::Among(..)] => !is_in_header(state, &fact.claims[0], text),
        _ if bounds().any(|bound| bound.is_equality) => true,
        // One bound alone only says where a counter starts.
        _ if bounds().count() < 2 || bounds().any(is_of_a_type) => false,
        claims if !claims.iter().all(|claim| is_in_header(state, claim, text)) => {
            bounds().any(|bound| bound.terms.len() > 1) || !is_familiar(subject, header)
        }
        // A range of literals already is the hint.
        _ if text.contains("..") && bounds().all(|bound| bound.terms.len() == 1) => false,
        _ => settles_subscript(subject, fact, header),
    }
}

/// Whether the same `for` stands a little above, where the reader has seen what its constants are.
fn is_familiar(subject: &Subject, header: Span) -> bool {
    let text = slice(subject.text, header);
    let above = slice(subject.text, Span::new(header.start.saturating_sub(MEMORY_BYTES), header.start));
    text.starts_with("for") && above.contains(text)
}

/// Whether the loop's header holds every name and number of the claim.
fn is_in_header(state: &Invariant, claim: &Claim, header: &str) -> bool {
    let is_said = |name: &Symbol| says(header, name.strip_suffix(".len()").unwrap_or(name));
    let is_near = |bound: i128| (-1..=1).any(|step| has_literal(header, bound.saturating_add(step)));
    let is_unsigned = |name: &Symbol| state.variables.iter().any(|each| each.name == *name && !each.ty.signed);
    match claim {
        Claim::Linear(Relation { terms, constant, .. }) => match &terms[..] {
            [(-1, name)] if *constant == 0 && is_unsigned(name) => true,
            [_] => is_near(*constant),
            _ => terms.iter().all(|(_, name)| is_said(name)),
        },
        Claim::Stride { name, modulus, .. } => {
            is_said(name) && words(header).filter_map(literal_value).any(|step| step != 0 && step % modulus == 0)
        }
        Claim::Among(name, members) => is_said(name) && members.last().is_some_and(|&last| is_near(last)),
        Claim::Differs(name, _) | Claim::NonNull(name) => is_said(name),
    }
}

/// Whether the loop has a subscript, made from a variable of the fact, whose verdict or contract rests on its range.
/// A reader who checks that subscript wants the range spelled out.
fn settles_subscript(subject: &Subject, fact: &Fact, header: Span) -> bool {
    let sites =
        || subject.origin.map.sites.iter().filter(|site| !site.expanded).map(|site| (site, subject.locate(site.span)));
    let around = sites()
        .filter(|(site, span)| site.role == Role::Statement && span.start <= header.start && header.end < span.end);
    let end = around.map(|(_, span)| span.end).min().unwrap_or(subject.extent().end);
    let is_inside = |span: Span| header.end <= span.start && span.end <= end;
    let Some(Claim::Linear(Relation { terms, .. })) = fact.claims.first() else { return false };
    let counts = |text: &str| terms.iter().any(|(_, name)| says(text, name));
    let derived = |(site, span): (&'_ Site, Span)| match &site.role {
        Role::Assignment { name, .. } if is_inside(span) && counts(subject.spelled(site.span)) => Some(name.clone()),
        _ => None,
    };
    let derived: Vec<_> = sites().filter_map(derived).collect();
    let is_required = |container: Span| {
        let name = subject.spelled(container);
        subject
            .facts
            .contract
            .requires
            .iter()
            .any(|each| matches!(each, Requirement::Elements { pointer, .. } if &**pointer == name))
    };
    subject.facts.checks.iter().filter(|check| check.kind == CheckKind::Index).any(|check| {
        let Some(site) = subject.written_site(check.site).filter(|site| is_inside(subject.locate(site.span))) else {
            return false;
        };
        let Role::Operation { subject: Some(index), container: Some(container) } = site.role else { return false };
        let index = subject.spelled(index);
        (counts(index) || derived.iter().any(|name| index == &**name))
            && (check.verdict != Verdict::Unknown || is_required(container))
    })
}

fn repeats_guard(subject: &Subject, state: &Invariant, fact: &Fact, header: &str) -> bool {
    let is_unsigned = |name: &Symbol| state.variables.iter().any(|each| each.name == *name && !each.ty.signed);
    let phrases = match &fact.claims[..] {
        // In a `for`, the 0 also says where the loop starts.
        [Claim::Linear(Relation { terms, constant: 0, .. }), Claim::Linear(relation)]
            if matches!(&terms[..], [(-1, name)] if is_unsigned(name)) && !header.starts_with("for") =>
        {
            ways_to_write(subject, relation)
        }
        [Claim::Linear(relation)] => ways_to_write(subject, relation),
        [Claim::Differs(name, 0)] => vec![format!("{name} != 0"), format!("({name})"), format!("({name} &&")],
        [Claim::Differs(name, value)] => vec![format!("{name} != {value}")],
        _ => Vec::new(),
    };
    phrases.iter().any(|phrase| says(header, phrase))
}

fn ways_to_write(subject: &Subject, relation: &Relation) -> Vec<String> {
    let spelling = subject.spelling.ascii();
    let mut ways: Vec<_> = relation.terms.iter().map(|(_, name)| spelling.relation(relation, Some(name))).collect();
    match (&relation.terms[..], relation.constant) {
        ([(-1, name)], -1) => ways.extend([format!("{name} > 0"), format!("{name} != 0"), format!("({name})")]),
        ([(-1, name)], constant) => ways.push(format!("{name} > {}", constant.saturating_neg().saturating_sub(1))),
        ([(1, name)], constant) => ways.push(format!("{name} < {}", constant.saturating_add(1))),
        _ => {}
    }
    ways
}
