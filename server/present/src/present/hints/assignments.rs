//! `level ∈ [0, 30], even`: the new value after an assignment or initialiser.

use std::collections::BTreeMap;

use invar_domains::{Interval, Number};
use invar_engine::{Invariant, PointerFact, Relation, TargetFact, ValueFact, VariableFact};
use invar_ir::{IntType, Notation, Role, Site, SiteId, Span, Symbol};

use super::news::Computation;
use super::{Drafts, FACT_LIMIT};
use crate::present::facts::{Fact, Idiom, Shape, is_vast};
use crate::present::flow::Flow;
use crate::present::lines::readable_line;
use crate::present::source_text::*;
use crate::present::subject::Subject;
use crate::present::{HintKind, Language, invariant, pointers, slice};

const NAME_LIMIT: usize = 24;

struct Assignment<'a> {
    id: SiteId,
    name: &'a Symbol,
    value: &'a ValueFact,
    span: Span,
    line: Span,
}

pub(super) fn propose(subject: &Subject, drafts: &mut Drafts) {
    let (flow, mut above) = (Flow::new(subject), Above::new(subject));
    // What is news depends on the lines above, whether or not their hints were asked for.
    for line in assignments(subject, drafts.lines.end).chunk_by(|a, b| a.line == b.line) {
        // Of two assignments to one name, or to `a[i]` and `i`, a reader could not tell which the hint is about.
        let is_alone = |each: &&Assignment| {
            line.iter().filter(|other| other.name == each.name || says(each.name, other.name)).count() == 1
        };
        let (mut facts, mut remarks) = (Vec::new(), Vec::new());
        for each in line.iter().take(8).filter(is_alone) {
            let is_repeat = above.is_repeated_by(subject, &flow, each);
            let Some(text) = describe(subject, &flow, each, FACT_LIMIT) else { continue };
            above.note(each);
            if !is_repeat {
                remarks.extend(
                    text.contains('{')
                        .then(|| describe(subject, &flow, each, usize::MAX))
                        .flatten()
                        .filter(|whole| *whole != text),
                );
                facts.push(text);
            }
        }
        if let Some(line) = drafts.wanted_line(subject, line[0].span.end) {
            drafts.add_explained(line, HintKind::Assignment, "", facts, remarks);
        }
    }
}

/// Those that end by `end`, in the order of the text.
fn assignments<'a>(subject: &'a Subject, end: u32) -> Vec<Assignment<'a>> {
    let headers = loop_headers(subject);
    let mut all = Vec::new();
    for (id, value) in &subject.facts.assignments {
        let Some(site @ Site { role: Role::Assignment { name, .. }, .. }) = subject.written_site(*id) else { continue };
        let span = subject.locate(site.span);
        if let Some(line) = readable_line(subject.text, span.end).filter(|_| span.end <= end)
            && !headers.iter().any(|header| header.start <= span.start && span.end <= header.end)
        {
            all.push(Assignment { id: *id, name, value, span, line });
        }
    }
    all.sort_by_key(|each| (each.line, each.span.start));
    all
}

/// The loop's own hint speaks for its initialiser and its step.
fn loop_headers(subject: &Subject) -> Vec<Span> {
    let header = |site: &Site| match site.role {
        Role::Loop { header_end, .. } if !site.expanded => Some(subject.locate(Span::new(site.span.start, header_end))),
        _ => None,
    };
    subject.origin.map.sites.iter().filter_map(header).collect()
}

/// The range that the reader last saw for each name, on the way down a function.
struct Above<'a> {
    ranges: BTreeMap<&'a str, Interval>,
    /// The loops that are still to come, the last one first.
    loops: Vec<(u32, &'a Invariant)>,
}

impl<'a> Above<'a> {
    fn new(subject: &'a Subject) -> Self {
        let start = |(id, state): &'a (SiteId, _)| Some((subject.locate(subject.written_site(*id)?.span).start, state));
        let mut loops: Vec<_> = subject.facts.loops.iter().filter_map(start).collect();
        loops.sort_by_key(|each| std::cmp::Reverse(each.0));
        Self { ranges: BTreeMap::new(), loops }
    }

    fn note(&mut self, assignment: &Assignment<'a>) {
        if let ValueFact::Int { number, .. } = assignment.value {
            self.ranges.insert(assignment.name, number.interval());
        }
    }

    /// Whether the assignment only copies such a range, steps it or gives it again.
    fn is_repeated_by(&mut self, subject: &Subject, flow: &Flow, assignment: &Assignment) -> bool {
        while let Some((_, state)) = self.loops.pop_if(|each| each.0 < assignment.span.start) {
            let moving = state.variables.iter().filter(|each| each.changes);
            self.ranges.extend(moving.map(|each| (&*each.name, each.number.interval())));
        }
        let ValueFact::Int { number, .. } = assignment.value else { return false };
        let text = slice(subject.text, assignment.span);
        let was = |name: &str, step: i128| {
            self.ranges.get(name).is_some_and(|range| range.add(Interval::constant(step)) == number.interval())
        };
        subject.spelling.language != Language::While
            && match Computation::of(subject, flow, flow.value_at(assignment.id), assignment.name) {
                Computation::Copy(Some(source)) if was(source, 0) => true,
                Computation::Copy(None)
                    if words(text).skip(1).take(8).any(|word| was(word, 0)) && !text.contains('(') =>
                {
                    true
                }
                Computation::Step(Some(step)) => was(assignment.name, step),
                _ => was(assignment.name, 0),
            }
    }
}

fn describe(subject: &Subject, flow: &Flow, assignment: &Assignment, room: usize) -> Option<String> {
    match assignment.value {
        ValueFact::Pointer(pointer) => pointer_hint(subject, flow, assignment, pointer),
        value => Some(integer_fact(subject, flow, assignment.id, value, room)?.text),
    }
}

/// What is worth saying of the integer that is assigned at `site`.
pub(crate) fn fact(subject: &Subject, id: SiteId, value: &ValueFact) -> Option<Fact> {
    integer_fact(subject, &Flow::new(subject), id, value, FACT_LIMIT)
}

fn integer_fact(subject: &Subject, flow: &Flow, id: SiteId, value: &ValueFact, room: usize) -> Option<Fact> {
    let (site, spelling) = (subject.written_site(id)?, subject.spelling);
    let (Role::Assignment { name, literal: false }, ValueFact::Int { number, ty }) = (&site.role, value) else {
        return None;
    };
    let (text, range) = (subject.spelled(site.span), number.interval());
    let is_letter = |bound| u8::try_from(bound).is_ok_and(|byte| byte.is_ascii_alphanumeric());
    let is_character = text.contains('\'') && is_letter(range.low) && is_letter(range.high);
    let idiom = match flow.idiom(flow.value_at(id).as_slice(), &site.notation) {
        idiom if is_character && (spelling.language != Language::Rust || ty.bits == 8) => {
            Idiom { notation: Notation::Character, ..idiom }
        }
        idiom => idiom,
    };
    let shape = Shape::telling(number, *ty, idiom, spelling.language);
    if let Some(fact) = ordered(subject, id, name, number, *ty, &shape) {
        return Some(fact);
    }
    // Whoever reads While is learning what the analysis finds, and wants to see all of it.
    let is_news = spelling.language == Language::While
        || Computation::of(subject, flow, flow.value_at(id), name).is_news(&shape, range, text);
    if !is_news || is_spelled(subject, &shape, number, split_comment(subject.line_at(subject.locate(site.span).end)).0)
    {
        return None;
    }
    let shown = short_name(subject, name);
    let full = shape.fact_within(room, name, &shown, spelling).filter(|fact| fact.text.chars().count() <= room);
    full.or_else(|| shape.without_stride().fact_within(room, name, &shown, spelling))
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
    // That a quotient is no larger than its dividend, or a minimum than its operands, goes without saying.
    let is_lower_bound = |relation: &Relation| relation.terms.contains(&(-1, name.clone()));
    let is_between = subject.spelling.language == Language::While || relations.iter().any(is_lower_bound);
    let is_telling =
        relations.len() > 1 && is_between || relations.iter().any(|each| each.constant < 0) && text.contains('%');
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

/// Whether the line holds each value that the variable can have.
fn is_spelled(subject: &Subject, shape: &Shape, number: &Number, line: &str) -> bool {
    let stands = |&member: &i128| {
        let written = shape.spell(member, subject.spelling.ascii());
        let is_number = member >= 0 && literal_value(&written).is_some();
        is_number && words(line).any(|word| literal_value(word) == Some(member)) || says(line, &written)
    };
    // A choice between characters is hard to make out among its quotes and operators.
    let is_choice_of_characters = shape.is_character() && shape.members.len() > 1;
    // Neighbours are shown as a range.
    let few = number.members().filter(|_| shape.members.is_empty() && subject.spelling.language != Language::While);
    let members = few.as_deref().unwrap_or(&shape.members);
    !members.is_empty() && !is_choice_of_characters && members.iter().all(stands)
}

/// Of a long path, the last member is the part that a reader knows it by.  A single word is cut only where it must be.
fn short_name(subject: &Subject, name: &str) -> String {
    let path = name.strip_suffix(".len()").unwrap_or(name);
    let member = &name[path.trim_end_matches(is_word_character).len()..];
    match path[..name.len() - member.len()].ends_with(['.', '>']) && name.len() > NAME_LIMIT {
        true => format!("{}{}", subject.spelling.ellipsis(), subject.spelling.name(member)),
        false => abridged(name, NAME_LIMIT + 8, subject.spelling.ellipsis()),
    }
}

/// Only a number of elements that was computed is worth a hint; the rest is in the hover.
fn pointer_hint(subject: &Subject, flow: &Flow, assignment: &Assignment, pointer: &PointerFact) -> Option<String> {
    let [TargetFact::Block { allocated, bytes }] = &pointer.targets[..] else { return None };
    let call = subject.locate(subject.site(allocated.site).filter(|_| allocated.function.is_none())?.span);
    let is_fresh = assignment.span.start <= call.start && call.start <= assignment.line.end;
    let count = pointers::elements(*bytes, flow.element_bytes(assignment.id))?;
    let is_news = count.low > 0
        && count.high > 1
        && !is_vast(count.high)
        && !has_literal(split_comment(subject.line_at(call.start)).0, count.high);
    if !is_fresh || !is_news || pointer.offset != Interval::constant(0) {
        return None;
    }
    let (spelling, name) = (subject.spelling, short_name(subject, assignment.name));
    let (null, count) = (pointers::null_or(pointer, spelling), pointers::quantity(count, "element", spelling)?);
    Some(format!("{name} {} {null}{count}", spelling.pick("→", "->")))
}
