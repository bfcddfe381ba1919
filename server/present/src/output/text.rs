//! Diagnostics in the style of a compiler. Colours are always written; the stream drops them off a terminal.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use invar_ir::Span;

use super::{CheckedFile, Run, count, is_in, is_remark, lines_of, shown_path};
use crate::present::{Counts, Diagnostic, FunctionStatus, Lines, Severity, slice};

/// A longer operation is marked on its first line only.
const MAX_MARKED_LINES: u32 = 4;

pub(super) fn style_of(severity: Severity) -> Style {
    let color = match severity {
        Severity::Error => AnsiColor::BrightRed,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Information | Severity::Hint => AnsiColor::BrightBlue,
    };
    color.on_default().bold()
}

/// Whether it could move a terminal's cursor or reorder what is shown.
pub(super) fn is_hidden(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn printable(text: &str) -> String {
    text.chars().map(|c| if is_hidden(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

/// Says on standard error what could not be done.
pub fn complain(failure: &str) {
    let style = style_of(Severity::Error);
    _ = writeln!(anstream::stderr(), "{style}error{style:#}: {}", printable(failure));
}

pub fn write_findings(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    for file in &run.files {
        let path = printable(&file.path.to_string_lossy());
        write_listing(out, &path, file)?;
        for diagnostic in &file.diagnostics {
            writeln!(out, "{}\n", render(&path, &file.lines, diagnostic))?;
        }
    }
    Ok(())
}

/// What `--all` adds: a line for each other check, each function that was not analysed in full, and the files that
/// share a note.
fn write_listing(out: &mut dyn Write, path: &str, file: &CheckedFile) -> io::Result<()> {
    let mut write = |span: Span, label: String, message: &str| {
        let at = file.lines.position(span.start);
        writeln!(out, "{path}:{}:{}: {label}: {}", at.line, at.column, printable(message))
    };
    for function in file.functions.iter().filter(|_| file.checks.is_some()) {
        if let Some(reason) = function.status.reason() {
            write(function.name_span, function.status.name().into(), &format!("`{}`: {reason}", function.name))?;
        }
    }
    for note in file.diagnostics.iter().filter(|each| file.checks.is_some() && is_remark(each)) {
        let affected = file.affected_files(&note.message.to_string());
        if !affected.is_empty() {
            write(note.span, format!("affected[{}]", note.cause.code()), &affected.join(", "))?;
        }
    }
    file.quiet_checks().try_for_each(|check| {
        write(check.span, format!("{}[{}]", check.verdict.name(), check.kind.name()), &check.message.to_string())
    })
}

fn render(path: &str, lines: &Lines, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::INFO.with_name("hint"),
    };
    let (here, elsewhere): (Vec<_>, Vec<_>) = diagnostic.related.iter().partition(|related| is_in(related, lines));
    let mut marks = vec![(AnnotationKind::Primary, diagnostic.span, None)];
    marks.extend(here.iter().map(|related| (AnnotationKind::Context, related.span, Some(related.message.to_string()))));
    let title = level.primary_title(diagnostic.message.to_string()).id(diagnostic.cause.code());
    let mut group = Group::with_title(title).element(snippet(path.into(), lines, marks));
    for related in elsewhere {
        let mark = (AnnotationKind::Context, related.span, Some(related.message.to_string()));
        group = group.element(snippet(printable(&shown_path(&related.path)), &lines_of(related, lines), vec![mark]));
    }
    Renderer::styled().render(&[group])
}

type Mark = (AnnotationKind, Span, Option<String>);

/// Holds only the lines from the first mark to the last, as the renderer's time grows with its text.
fn snippet(
    path: String,
    lines: &Lines,
    mut marks: Vec<Mark>,
) -> Snippet<'static, annotate_snippets::Annotation<'static>> {
    for (_, span, _) in &mut marks {
        let first = lines.line_of(span.start);
        let is_long = lines.line_of(span.end) >= first + MAX_MARKED_LINES;
        span.end = span.end.min(if is_long { lines.span_of(first).end } else { lines.text().len() as u32 });
        span.start = span.start.min(span.end);
    }
    let first = lines.line_of(marks.iter().map(|(_, span, _)| span.start).min().unwrap_or(0));
    let last = lines.line_of(marks.iter().map(|(_, span, _)| span.end).max().unwrap_or(0));
    let window = Span::new(lines.span_of(first).start, lines.span_of(last).end);
    let source = blanked(slice(lines.text(), window));
    let inside = |offset: u32| source.floor_char_boundary((offset - window.start) as usize);
    let annotations: Vec<_> = marks
        .into_iter()
        .map(|(kind, span, label)| kind.span(inside(span.start)..inside(span.end)).label(label))
        .collect();
    Snippet::source(source).line_start(first as usize).path(path).annotations(annotations)
}

/// The text with the same offsets, whose only control characters are tabs and line ends that the renderer knows.
fn blanked(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match c {
            '\r' if !text[at..].starts_with("\r\n") => result.push('\n'),
            '\t' | '\n' | '\r' => result.push(c),
            _ if is_hidden(c) => result.push_str(if c.len_utf8() == 1 { " " } else { &"\u{a0} "[..c.len_utf8()] }),
            _ => result.push(c),
        }
    }
    result
}

/// The totals, on standard error so that a pipe gets findings alone.
pub fn summarize(run: &Run) {
    let functions = || run.files.iter().flat_map(|file| &file.functions);
    let mut scope = format!("{} in {}", count(functions().count(), "function"), count(run.files.len(), "file"));
    let partial = functions().filter(|function| function.status != FunctionStatus::Analyzed).count();
    if partial > 0 {
        scope += &format!(" ({partial} not in full)");
    }
    let found =
        |severity| run.files.iter().flat_map(|file| &file.diagnostics).filter(|d| d.severity == severity).count();
    let mut result =
        format!("{}, {}", count(found(Severity::Error), "error"), count(found(Severity::Warning), "warning"));
    if run.known > 0 {
        result += &format!(", {} in the baseline", count(run.known, "finding"));
    }
    let (verdicts, bold) = (functions().map(|function| function.counts).sum::<Counts>(), Style::new().bold());
    _ = writeln!(anstream::stderr(), "Checked {scope}: {verdicts}.\n{bold}{result}.{bold:#}");
}
