//! `level ∈ [0, 30], even`: the new value after an assignment or initialiser.

use invar_domains::{Interval, Number};
use invar_engine::{Invariant, PointerFact, Relation, TargetFact, ValueFact, VariableFact};
use invar_ir::{IntType, Notation, Role, Site, SiteId, Span, Symbol};

use super::{Drafts, FACT_LIMIT};
use crate::present::facts::{Fact, Shape, fills_type};
use crate::present::lines::readable_line;
use crate::present::pointers::quantity;
use crate::present::source_text::*;
use crate::present::subject::Subject;
use crate::present::{HintKind, Language, invariant};

const NAME_LIMIT: usize = 24;

struct Assignment<'a> {
    id: SiteId,
    name: &'a Symbol,
    value: &'a ValueFact,
    span: Span,
    line: Span,
}

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    let headers = loop_headers(subject);
    let mut all = Vec::new();
    for (id, value) in &subject.facts.assignments {
        let Some(site @ Site { role: Role::Assignment { name, .. }, .. }) = subject.written_site(*id) else { continue };
        let span = subject.locate(site.span);
        if let Some(line) = drafts.wanted_line(subject, span.end)
            && !headers.iter().any(|header| header.start <= span.start && span.end <= header.end)
        {
            all.push(Assignment { id: *id, name, value, span, line });
        }
    }
    all.sort_by_key(|each| (each.line, each.span.start));
    for line in all.chunk_by(|a, b| a.line == b.line) {
        // Of two assignments to one name, or to `a[i]` and `i`, a reader could not tell which the hint is about.
        let is_alone = |each: &&Assignment| {
            line.iter().filter(|other| other.name == each.name || says(each.name, other.name)).count() == 1
        };
        let facts = line.iter().take(8).filter(is_alone).filter_map(|each| describe(subject, each)).collect();
        drafts.add(line[0].line, HintKind::Assignment, "", facts);
    }
}

/// The loop's own hint speaks for its initialiser and its step.
fn loop_headers(subject: &Subject) -> Vec<Span> {
    let header = |site: &Site| match site.role {
        Role::Loop { header_end, .. } if !site.expanded => Some(subject.locate(Span::new(site.span.start, header_end))),
        _ => None,
    };
    subject.origin.map.sites.iter().filter_map(header).collect()
}

fn describe(subject: &Subject, assignment: &Assignment) -> Option<String> {
    match assignment.value {
        ValueFact::Pointer(pointer) => pointer_hint(subject, assignment, pointer),
        value => Some(fact(subject, assignment.id, value)?.text),
    }
}

/// What is worth saying of the integer that is assigned at `site`.
pub(crate) fn fact(subject: &Subject, id: SiteId, value: &ValueFact) -> Option<Fact> {
    let site = subject.written_site(id)?;
    let (Role::Assignment { name, literal: false }, ValueFact::Int { number, ty }) = (&site.role, value) else {
        return None;
    };
    let (text, range) = (subject.spelled(site.span), number.interval());
    let is_letter = |bound| u8::try_from(bound).is_ok_and(|byte| byte.is_ascii_alphanumeric());
    let is_character = text.contains('\'') && is_letter(range.low) && is_letter(range.high);
    let shape = Shape::telling(number, *ty, if is_character { &Notation::Character } else { &site.notation });
    if let Some(fact) = ordered(subject, id, name, number, *ty, &shape) {
        return Some(fact);
    }
    let line = split_comment(subject.line_at(subject.locate(site.span).end)).0;
    // Whoever reads While is learning what the analysis finds, and wants to see all of it.
    let is_plain = subject.spelling.language != Language::While && is_plain_to_see(&shape, range, *ty, name, text);
    if is_plain || is_spelled(subject, &shape, line) {
        return None;
    }
    let shown = short_name(subject, name);
    let fits = |fact: &Fact| fact.text.chars().count() <= FACT_LIMIT;
    let full = shape.fact(name, &shown, subject.spelling).filter(fits);
    full.or_else(|| shape.without_stride().fact(name, &shown, subject.spelling))
}

/// `low ≤ middle < high`, if the operands bound the result where numbers do not.
fn ordered(subject: &Subject, id: SiteId, name: &Symbol, number: &Number, ty: IntType, shape: &Shape) -> Option<Fact> {
    let text = subject.spelled(subject.site(id)?.span);
    let is_written = |relation: &&Relation| relation.terms.iter().all(|(_, each)| each == name || says(text, each));
    let orders = subject.facts.orders.iter().filter(|(site, _)| *site == id).map(|(_, relation)| relation);
    // In `j = x % n--`, the bound is an `n` that the reader no longer has.
    let is_current = |relation: &&Relation| {
        relation.terms.iter().all(|(_, each)| each == name || !changes_beside(subject, id, each))
    };
    let relations: Vec<_> = orders.filter(is_written).filter(is_current).cloned().collect();
    // That a quotient is no larger than its dividend goes without saying.
    let is_telling = relations.len() > 1 || relations.iter().any(|each| each.constant < 0) && text.contains('%');
    if shape.high.is_some() || !shape.members.is_empty() || !is_telling {
        return None;
    }
    let variable =
        VariableFact { name: name.clone(), ty, number: *number, declaration: None, changes: true, in_guard: false };
    invariant::telling(subject, &Invariant { variables: vec![variable], relations }).into_iter().next()
}

/// Whether the line on which `site` ends also assigns to this variable.
fn changes_beside(subject: &Subject, site: SiteId, variable: &str) -> bool {
    let end = subject.site(site).map_or(0, |site| subject.locate(site.span).end);
    let line = readable_line(subject.text, end).unwrap_or_default();
    subject.origin.map.sites.iter().any(|other| {
        matches!(&other.role, Role::Assignment { name, .. } if &**name == variable)
            && (line.start..=line.end).contains(&subject.locate(other.span).end)
    })
}

/// Whether the assignment's own `text` tells as much as `shape` would.
fn is_plain_to_see(shape: &Shape, range: Interval, ty: IntType, name: &str, text: &str) -> bool {
    let steps = |sign: char| {
        let ways = [format!("{name}{sign}{sign}"), format!("{sign}{sign}{name}"), format!("{name} {sign}=")];
        ways.iter().any(|way| says(text, way))
    };
    match (shape.low, shape.high) {
        _ if (range.low, range.high) == (0, 1) && has_test(text) => true,
        // The type that the value had before it was widened.
        _ if fills_type(range.low, range.high, [8, 16]) => !has_arithmetic(text),
        _ if !shape.members.is_empty() => false,
        (None, None) => text.contains('*') || text.contains("<<") || steps('+') || steps('-'),
        // A step says which way it goes, and only the bound ahead of it is news.
        (Some(_), None) if steps('+') => true,
        (None, Some(_)) => steps('-'),
        (Some(low), None) => {
            !ty.signed && text.contains('+') && words(text).any(|word| literal_value(word) == Some(low))
        }
        _ => false,
    }
}

/// Whether the line holds each value that the variable can have.
fn is_spelled(subject: &Subject, shape: &Shape, line: &str) -> bool {
    let stands = |&member: &i128| {
        let written = shape.spell(member, subject.spelling.ascii());
        let is_number = member >= 0 && literal_value(&written).is_some();
        is_number && words(line).any(|word| literal_value(word) == Some(member)) || says(line, &written)
    };
    !shape.members.is_empty() && shape.members.iter().all(stands)
}

/// Of a long path, the last member is the part that a reader knows it by.
fn short_name(subject: &Subject, name: &str) -> String {
    let ellipsis = subject.spelling.ellipsis();
    let member = name.rsplit(['.', '>']).next().filter(|member| member.chars().all(is_word_character));
    match member {
        Some(member) if name.len() > NAME_LIMIT && member.len() < NAME_LIMIT => format!("{ellipsis}{member}"),
        _ => abridged(name, NAME_LIMIT, ellipsis),
    }
}

/// Only a size that was computed is worth a hint; the rest is in the hover.
fn pointer_hint(subject: &Subject, assignment: &Assignment, pointer: &PointerFact) -> Option<String> {
    let [TargetFact::Block { allocated, bytes }] = &pointer.targets[..] else { return None };
    let call = subject.locate(subject.site(allocated.site).filter(|_| allocated.function.is_none())?.span);
    let is_fresh = assignment.span.start <= call.start && call.start <= assignment.line.end;
    let is_spelled = words(subject.line_at(call.start)).any(|word| literal_value(word) == Some(bytes.low));
    if !is_fresh || is_spelled || bytes.low < 1 || pointer.offset != Interval::constant(0) {
        return None;
    }
    let spelling = subject.spelling;
    let name = short_name(subject, assignment.name);
    let null = if pointer.may_be_null { format!(" or {}", spelling.null()) } else { String::new() };
    Some(format!("{name} {} {}{null}", spelling.pick("→", "->"), quantity(*bytes, "byte", spelling)?))
}
