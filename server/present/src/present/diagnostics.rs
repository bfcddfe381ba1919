//! Which checks become diagnostics, and which code is faded.

use std::collections::BTreeMap;

use invar_engine::{CheckFact, Link, LinkKind, Place, Verdict};
use invar_ir::{CheckKind, SiteId, Span};
use invar_syntax::{Note, NoteKind};

use super::lines::{line_start, readable_line};
use super::messages::message;
use super::source_text::split_comment;
use super::subject::Subject;
use super::*;

pub(super) const IGNORE_DIRECTIVE: &str = "invar: ignore";
/// A diagnostic links to at most this many repeats of its mistake.
const REPEAT_LIMIT: usize = 4;

pub(super) fn of_note(note: &Note) -> Diagnostic {
    let severity = match note.kind {
        NoteKind::MissingHeader | NoteKind::Limit => Severity::Information,
        NoteKind::SyntaxError => Severity::Error,
    };
    let message = Text::from_backticks(&note.message);
    Diagnostic { span: note.span, severity, cause: Cause::Note(note.kind), message, related: Vec::new() }
}

pub(super) fn checks<'a>(subject: &'a Subject) -> impl Iterator<Item = Check> + 'a {
    subject.checks().filter_map(|check| {
        let site = subject.site(check.site)?;
        Some(Check {
            span: subject.locate(site.span),
            kind: check.kind,
            verdict: subject.verdict(check),
            function: subject.name().into(),
            message: message(subject, check, site),
            suppressed: is_suppressed(subject.text, subject.locate(site.span), check.kind),
        })
    })
}

pub(super) fn of_function(subject: &Subject, view: &mut View) -> Vec<Diagnostic> {
    if subject.has_syntax_error() {
        return Vec::new();
    }
    let is_reported = |check: &&CheckFact| view.preferences.severity(check.kind, check.verdict).is_some();
    let failing = subject.facts.checks.iter().filter(|check| check.verdict >= Verdict::Unknown).filter(is_reported);
    let mut groups = merged_by_macro(subject, mistakes(failing));
    groups.retain(|group| !is_told_in_callee(subject, view, group[0]));
    let mut all: Vec<_> = groups.iter().filter_map(|group| diagnostic(subject, view, group)).collect();

    // One expression may fail in several ways, or several times through a macro. The gravest stands for them.
    let verdict = |each: &Diagnostic| if let Cause::Check { verdict, .. } = each.cause { Some(verdict) } else { None };
    all.sort_by_key(|each| (each.span, std::cmp::Reverse(verdict(each))));
    all.dedup_by_key(|each| each.span);
    all
}

/// Whether the call may break a check that has a diagnostic of its own in this file, which links to each such call.
/// A call that is sure to fail is an error all the same.
fn is_told_in_callee(subject: &Subject, view: &mut View, call: &CheckFact) -> bool {
    let requirement = call.links.iter().find(|link| link.kind == LinkKind::Requirement);
    let Some(Link { place, .. }) = requirement.filter(|_| call.verdict == Verdict::Possible) else { return false };
    let Some(callee) = view.subject_in_file(subject.id, place).filter(|callee| !callee.has_syntax_error()) else {
        return false;
    };
    let here = Place { function: Some(subject.function.name.clone()), site: call.site };
    callee.facts.checks.iter().any(|check| {
        check.site == place.site
            && check.links.iter().any(|link| link.kind == LinkKind::Caller && link.place == here)
            && view.preferences.severity(check.kind, check.verdict).is_some()
    })
}

/// Groups each check with its repeats.
fn mistakes<'a>(checks: impl Iterator<Item = &'a CheckFact>) -> Vec<Vec<&'a CheckFact>> {
    let (firsts, repeats): (Vec<_>, Vec<_>) = checks.partition(|check| check.repeats.is_none());
    let mut groups: Vec<Vec<&CheckFact>> = Vec::new();
    let mut group_at = BTreeMap::<SiteId, usize>::new();
    for check in firsts.into_iter().chain(repeats) {
        let earlier = check.repeats.and_then(|site| group_at.get(&site).copied());
        let group = earlier.filter(|&group| groups[group][0].verdict >= check.verdict).unwrap_or_else(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[group].push(check);
        group_at.entry(check.site).or_insert(group);
    }
    groups
}

/// A mistake in a macro's body is one mistake, however often the function uses the macro.
fn merged_by_macro<'a>(subject: &Subject, mut groups: Vec<Vec<&'a CheckFact>>) -> Vec<Vec<&'a CheckFact>> {
    groups.sort_by_key(|group| subject.site(group[0].site).map(|site| site.span));
    let mut merged: Vec<Vec<&CheckFact>> = Vec::new();
    let mut group_of = BTreeMap::new();
    for group in groups {
        let site = subject.site(group[0].site).filter(|site| site.expanded && group[0].kind != CheckKind::Assertion);
        // The message names the macro.
        let words = site.map(|site| message(subject, group[0], site));
        match words.map(|words| *group_of.entry(words).or_insert(merged.len())) {
            Some(earlier) if earlier < merged.len() => merged[earlier].extend(group),
            _ => merged.push(group),
        }
    }
    merged
}

fn diagnostic(subject: &Subject, view: &View, group: &[&CheckFact]) -> Option<Diagnostic> {
    let (check, repeats) = group.split_first()?;
    let site = subject.site(check.site)?;
    let span = subject.locate(site.span);
    if is_suppressed(subject.text, span, check.kind) {
        return None;
    }
    let reasons = check.links.iter().map(|link| view.related(subject.id, &link.place, reason(check.kind, link)));
    let repeats = repeats.iter().take(REPEAT_LIMIT).map(|repeat| {
        view.related(subject.id, &Place { function: None, site: repeat.site }, Text::new("the same mistake again"))
    });
    let mut related: Vec<Related> = Vec::new();
    for each in reasons.chain(repeats).flatten() {
        let is_inside = each.path == view.source().path && span.start <= each.span.start && each.span.end <= span.end;
        if !is_inside && !related.iter().any(|known| (known.span, &known.path) == (each.span, &each.path)) {
            related.push(each);
        }
    }
    Some(Diagnostic {
        span,
        severity: view.preferences.severity(check.kind, check.verdict)?,
        cause: Cause::Check { kind: check.kind, verdict: check.verdict, function: subject.name().into() },
        message: message(subject, check, site),
        related,
    })
}

fn reason(kind: CheckKind, link: &Link) -> Text {
    Text::new(match (link.kind, kind) {
        (LinkKind::Value, CheckKind::Lifetime) => "it is freed here",
        (LinkKind::Value, CheckKind::Resource) => "its state comes from here",
        (LinkKind::Value, CheckKind::Uninitialized) => "it is declared here, without a value",
        (LinkKind::Value, CheckKind::Null) => "the null pointer comes from here",
        (LinkKind::Value, _) => "the value comes from here",
        (LinkKind::Limit, CheckKind::Index) => "the size comes from here",
        (LinkKind::Limit, _) => "the limit comes from here",
        (LinkKind::Requirement, _) => "this is where it fails",
        (LinkKind::Caller, _) => "this call passes the failing value",
    })
}

/// A comment suppresses what starts or ends on its own line or, standing alone, what starts on the next.
pub(super) fn is_suppressed(text: &str, span: Span, kind: CheckKind) -> bool {
    let parts = |line: Span| split_comment(slice(text, line));
    let first = readable_line(text, span.start);
    let above = first.and_then(|line| readable_line(text, line_above(text, line.start)?));
    let above = above.filter(|line| parts(*line).0.trim().is_empty());
    [first, readable_line(text, span.end), above].into_iter().flatten().any(|line| ignores(parts(line).1, kind))
}

/// An offset in the line before the one that holds `offset`.
pub(super) fn line_above(text: &str, offset: u32) -> Option<u32> {
    let before = slice(text, Span::new(0, line_start(text, offset)));
    let line_break = if before.ends_with("\r\n") { 2 } else { 1 };
    (before.len() as u32).checked_sub(line_break)
}

fn ignores(comment: &str, kind: CheckKind) -> bool {
    comment.split("invar:").skip(1).filter_map(|rest| rest.trim_start().strip_prefix("ignore")).any(|rest| {
        match rest.trim_start().strip_prefix('[') {
            Some(list) => list.split(']').next().unwrap_or_default().split(',').any(|name| name.trim() == kind.name()),
            None => !rest.starts_with(char::is_alphanumeric),
        }
    })
}

/// Statements that follow each other, or nest, make one span.
pub(super) fn faded(subject: &Subject) -> Vec<Span> {
    if subject.has_syntax_error() {
        return Vec::new();
    }
    let sites = subject.facts.unreachable.iter().filter_map(|&site| subject.written_site(site));
    let mut spans: Vec<_> = sites.map(|site| subject.locate(site.span)).collect();
    spans.sort_unstable();
    spans.dedup_by(|later, first| {
        let follows =
            later.start <= first.end || slice(subject.text, Span::new(first.end, later.start)).trim().is_empty();
        if follows {
            first.end = first.end.max(later.end);
        }
        follows
    });
    spans
}
