//! `level ∈ [0, 30], even`: the new value after an assignment or initialiser.

use invar_domains::Interval;
use invar_engine::{PointerFact, TargetFact, ValueFact};
use invar_ir::{Role, Site, Span, Symbol};

use super::Drafts;
use crate::present::HintKind;
use crate::present::facts::{Fact, Shape};
use crate::present::pointers::quantity;
use crate::present::source_text::{abridged, literal_value, says, split_comment, words};
use crate::present::subject::Subject;

const NAME_LIMIT: usize = 24;

struct Assignment<'a> {
    site: &'a Site,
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
            all.push(Assignment { site, name, value, span, line });
        }
    }
    all.sort_by_key(|each| (each.line, each.span.start));
    for line in all.chunk_by(|a, b| a.line == b.line) {
        // Of two assignments to one name, a reader could not tell which the hint is about.
        let is_alone = |each: &&Assignment| line.iter().filter(|other| other.name == each.name).count() == 1;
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
        value => Some(fact(subject, assignment.site, value)?.text),
    }
}

/// What is worth saying of the integer that is assigned at `site`.
pub(crate) fn fact(subject: &Subject, site: &Site, value: &ValueFact) -> Option<Fact> {
    let (Role::Assignment { name, literal: false }, ValueFact::Int { number, ty }) = (&site.role, value) else {
        return None;
    };
    let shape = Shape::telling(number, *ty, &site.notation);
    let (line, _) = split_comment(subject.line_at(subject.locate(site.span).end));
    let is_spelled = |&member: &i128| {
        let is_literal = member >= 0 && words(line).any(|word| literal_value(word) == Some(member));
        is_literal || says(line, &shape.spell(member, subject.spelling.ascii()))
    };
    if !shape.members.is_empty() && shape.members.iter().all(is_spelled) {
        return None;
    }
    shape.fact(name, &abridged(name, NAME_LIMIT, subject.spelling.ellipsis()), subject.spelling)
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
    let name = abridged(assignment.name, NAME_LIMIT, spelling.ellipsis());
    let null = if pointer.may_be_null { format!(" or {}", spelling.null()) } else { String::new() };
    Some(format!("{name} {} {}{null}", spelling.pick("→", "->"), quantity(*bytes, "byte", spelling)?))
}
