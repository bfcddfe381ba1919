//! Changes that the user can ask for: a fact as an assertion, and a comment that suppresses a finding.

use invar_engine::{ValueFact, VariableFact};
use invar_ir::{Role, Site, SiteId, Span};

use super::assertion::Writer;
use super::diagnostics::{IGNORE_DIRECTIVE, line_above};
use super::facts::Fact;
use super::lines::{line_end, line_start};
use super::source_text::{abridged, indentation, says, split_comment, words};
use super::subject::Subject;
use super::*;

pub(super) fn suppressions(source: &Source, findings: Vec<Diagnostic>, span: Span) -> Vec<Action> {
    let text = &*source.text;
    let lines = line_start(text, span.start)..=line_end(text, span.end);
    let near = findings
        .into_iter()
        .filter(|each| lines.contains(&each.span.start) || each.span.range().contains(&span.range().start));
    let mut all: Vec<_> = near.filter_map(|finding| suppression(text, finding)).collect();
    all.dedup_by(|a, b| a.insertions == b.insertions);
    all
}

fn suppression(text: &str, finding: Diagnostic) -> Option<Action> {
    let (start, end) = (line_start(text, finding.span.start), line_end(text, finding.span.start));
    let line = slice(text, Span::new(start, end));
    let kind = finding.cause.code();
    let comment = format!("// {IGNORE_DIRECTIVE}[{kind}]");
    let existing = split_comment(line).1;
    let insertion = match existing.find(&format!("{IGNORE_DIRECTIVE}[")) {
        Some(at) => (end - (existing.len() - at - IGNORE_DIRECTIVE.len() - 1) as u32, format!("{kind}, ")),
        // A comment would swallow the line that this one continues on.
        None if line.ends_with('\\') => return None,
        None if existing.is_empty() => (end, format!(" {comment}")),
        None => (start, format!("{}{comment}{}", indentation(line), line_break(text))),
    };
    Some(Action {
        title: format!("Suppress with {IGNORE_DIRECTIVE}[{kind}]"),
        fixes: Some(finding),
        insertions: vec![insertion],
    })
}

fn line_break(text: &str) -> &'static str {
    match &text.as_bytes()[line_end(text, 0) as usize..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// The facts of the line that holds `offset`, as assertions.
pub(super) fn assertions(subject: &Subject, offset: u32) -> Vec<Action> {
    if subject.has_syntax_error() {
        return Vec::new();
    }
    let line = line_start(subject.text, offset)..=line_end(subject.text, offset);
    let mut all = Vec::new();
    if line.contains(&subject.name_span().end) {
        let place = Placement::InBlock(subject.locate_offset(subject.origin.map.body_start));
        all.extend(assertion(subject, "precondition", &contract::requirements(subject, false), &[], place));
    }
    for (id, state) in &subject.facts.loops {
        let Some(site) = subject.written_site(*id) else { continue };
        let Role::Loop { header_end, body_start: Some(body_start) } = site.role else { continue };
        let header_end = subject.locate_offset(header_end);
        if line.contains(&header_end) || line.contains(&subject.locate(site.span).start) {
            let (facts, place) = (hints::loop_facts(subject, state, header_end), subject.locate_offset(body_start));
            all.extend(assertion(subject, "invariant", &facts, &state.variables, Placement::InBlock(place)));
        }
    }
    for (id, value) in &subject.facts.assignments {
        let site = subject.written_site(*id).filter(|site| line.contains(&subject.locate(site.span).end));
        all.extend(site.and_then(|site| after_assignment(subject, *id, site, value)));
    }
    all
}

fn after_assignment(subject: &Subject, id: SiteId, site: &Site, value: &ValueFact) -> Option<Action> {
    let (Role::Assignment { name, .. }, &ValueFact::Int { number, ty }) = (&site.role, value) else { return None };
    let span = subject.locate(site.span);
    if !is_whole_statement(subject.text, span) {
        return None;
    }
    let variable =
        VariableFact { name: name.clone(), ty, number, declaration: Some(id), changes: true, in_guard: false };
    let fact = hints::assignment_fact(subject, id, value)?;
    assertion(subject, "invariant", &[fact], &[variable], Placement::AfterLine(span))
}

/// Whether a statement that is added on the next line runs exactly when this assignment has just run.
fn is_whole_statement(text: &str, assignment: Span) -> bool {
    let code_in = |start, end| split_comment(slice(text, Span::new(start, end)));
    let (before, _) = code_in(line_start(text, assignment.start), assignment.start);
    let (after, comment) = code_in(assignment.end, line_end(text, assignment.end));
    let ends = after.trim() == ";" || after.trim().is_empty() && slice(text, assignment).ends_with(';');
    let is_keyword = |word| matches!(word, "else" | "do" | "return" | "break");
    let starts = !before.contains(|c: char| c.is_ascii_punctuation() && c != '_') && !words(before).any(is_keyword);
    let earlier = std::iter::successors(line_above(text, assignment.start), |&offset| line_above(text, offset));
    let previous = earlier.map(|end| code_in(line_start(text, end), end).0.trim()).find(|code| !code.is_empty());
    let is_in_block =
        previous.is_none_or(|code| code.ends_with([';', '{', '}', ':']) && !says(code, "for (") || code.ends_with('{'));
    starts && ends && is_in_block && (!comment.starts_with("/*") || comment.contains("*/"))
}

enum Placement {
    /// Just inside an opening brace.
    InBlock(u32),
    /// Below the statement at this span.
    AfterLine(Span),
}

fn assertion(
    subject: &Subject,
    what: &str,
    facts: &[Fact],
    variables: &[VariableFact],
    place: Placement,
) -> Option<Action> {
    let (text, writer) = (subject.text, Writer { subject, variables });
    let condition = writer.condition(facts.iter().flat_map(|fact| &fact.claims))?;
    let statement = writer.statement(&condition);
    let (offset, indent) = match place {
        Placement::AfterLine(span) => {
            (line_end(text, span.end), Some(indentation(subject.line_at(span.start)).to_owned()))
        }
        Placement::InBlock(offset) => inside_block(text, offset)?,
    };
    let following = slice(text, Span::new(offset, subject.extent().end));
    if following.trim_start().starts_with(&statement) {
        return None;
    }
    let addition = indent.map_or(format!(" {statement}"), |indent| format!("{}{indent}{statement}", line_break(text)));
    let include =
        (subject.spelling.language == Language::C).then(|| missing_include(text, subject.extent().start)).flatten();
    Some(Action {
        title: format!("Add the {what} as an assert: {}", abridged(&condition, 60, subject.spelling.ellipsis())),
        fixes: None,
        insertions: include.into_iter().chain([(offset, addition)]).collect(),
    })
}

/// Where a block's new first statement goes, and its indentation if it gets a line of its own.
fn inside_block(text: &str, offset: u32) -> Option<(u32, Option<String>)> {
    if !slice(text, Span::new(0, offset)).ends_with('{') {
        return None;
    }
    let end = line_end(text, offset);
    let (code, comment) = split_comment(slice(text, Span::new(offset, end)));
    if !code.trim().is_empty() || comment.starts_with("/*") && !comment.trim_end().ends_with("*/") {
        return Some((offset, None));
    }
    let outer = indentation(slice(text, Span::new(line_start(text, offset), end)));
    let mut below =
        text[end as usize..].split(['\n', '\r']).filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let inner = below.next().filter(|line| !line.trim_start().starts_with('}')).map(indentation);
    Some((end, Some(inner.map_or_else(|| format!("{outer}    "), str::to_owned))))
}

/// `#include <assert.h>`, after the last unconditional include that precedes the function, or else at the top.
fn missing_include(text: &str, function_start: u32) -> Option<(u32, String)> {
    let (mut depth, mut offset, mut place) = (0u32, 0, 0);
    for line in slice(text, Span::new(0, function_start)).split_inclusive(['\n', '\r']) {
        let directive = line.trim_start().strip_prefix('#').and_then(|rest| words(rest).next());
        match directive {
            Some("include") if line.contains("<assert.h>") => return None,
            Some("include") if depth == 0 && !split_comment(line).1.starts_with("/*") => place = line_end(text, offset),
            Some("if" | "ifdef" | "ifndef") => depth += 1,
            Some("endif") => depth = depth.saturating_sub(1),
            _ => {}
        }
        offset += line.len() as u32;
    }
    let line_break = line_break(text);
    Some(match place {
        0 => (if text.starts_with('\u{feff}') { 3 } else { 0 }, format!("#include <assert.h>{line_break}")),
        _ => (place, format!("{line_break}#include <assert.h>")),
    })
}
