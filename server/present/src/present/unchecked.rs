//! Functions that get no diagnostics whatever they do, so that their silence is not taken for a clean result.

use invar_engine::Completion;
use invar_ir::Span;
use invar_syntax::NoteKind;

use super::lines::readable_line;
use super::subject::Subject;
use super::text::code;
use super::{Cause, Diagnostic, Hint, HintKind, Language, Severity, Text};

/// Why the function is not checked. While has its syntax errors and limits reported as notes of their own.
fn reason<'a>(subject: &'a Subject) -> Option<&'a str> {
    match (&subject.origin.problem, &subject.facts.completion) {
        _ if subject.spelling.language == Language::While => None,
        (Some(problem), _) if subject.has_syntax_error() => Some(&problem.reason),
        (_, Completion::Skipped(reason)) => Some(reason),
        _ => None,
    }
}

/// A front end skips a function for a syntax error as it does for a limit, so only its words tell them apart.
fn is_syntax(reason: &str) -> bool {
    reason.contains("syntax error")
}

pub(super) fn note(subject: &Subject) -> Option<Diagnostic> {
    let reason = reason(subject)?;
    let kind = if is_syntax(reason) { NoteKind::SyntaxError } else { NoteKind::Limit };
    // A head that is not understood may have given it the wrong name.
    let own = subject.name().rsplit("::").next().unwrap_or_default();
    let is_named = subject.spelled(subject.origin.map.name).contains(own);
    let name = if is_named { code(subject.name()) } else { "this function".into() };
    let reason = Text::from_backticks(reason);
    Some(Diagnostic {
        span: subject.name_span(),
        severity: Severity::Information,
        cause: Cause::Note(kind),
        message: Text::new(format!("{name} is not checked, since {}", reason.marked())),
        related: Vec::new(),
    })
}

/// For an editor, where a diagnostic would come and go with each keystroke beside those of the language's own server.
pub(super) fn hint(subject: &Subject, lines: Span) -> Option<Hint> {
    let (reason, line) = (reason(subject)?, readable_line(subject.text, subject.name_span().end)?);
    let label = if is_syntax(reason) { "not checked: syntax error" } else { "not checked" };
    let hint = Hint { offset: line.end, kind: HintKind::Returns, label: label.into(), tooltip: vec![reason.into()] };
    (lines.start..=lines.end).contains(&line.end).then_some(hint)
}
