//! A file's text with its hints beside the lines and its diagnostics under them.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use invar_ir::Span;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::lesson::{self, Margin};
use super::text::{is_hidden, printable, style_of};
use super::{is_in, lines_of, severity_name, shown_path};
use crate::present::{self, Diagnostic, Lesson, Report, slice};

const TAB_WIDTH: usize = 4;
/// Hints line up after the longest line that has one, but no further right than this.
const MAX_HINT_COLUMN: usize = 64;

const FADED: Style = Style::new().dimmed();
const HINT: Style = AnsiColor::Cyan.on_default();
const HEADING: Style = Style::new().bold();
const TRACE: Style = AnsiColor::Magenta.on_default();

pub fn write(out: &mut dyn Write, report: &Report, lesson: &Lesson, style: present::Style) -> io::Result<()> {
    let lines = &report.lines;
    let count = super::visible_lines(lines);
    let Margin { heading, mut rows } = lesson::margin(lesson, lines, style);
    for (line, label) in labels(report) {
        rows.entry(line).or_insert_with(|| vec![label]);
    }
    let widths = rows.keys().map(|line| expanded(slice(lines.text(), lines.span_of(*line)).trim_end()).width());
    let hint_column = widths.filter(|&width| width <= MAX_HINT_COLUMN).max().unwrap_or(0);
    let page = Page { report, gutter: count.to_string().len() };
    if let Some(heading) = &heading {
        page.write_aside(out, hint_column + 2, HEADING, heading)?;
    }
    let mut traces = lesson.traces.iter().peekable();
    let mut diagnostics = report.diagnostics.iter().peekable();
    for line in 1..=count {
        let width = page.write_code(out, line)?;
        let mut beside = rows.remove(&line).unwrap_or_default().into_iter();
        // Columns stay under their headings, however long the line.
        if let Some(label) = (heading.is_none() || width <= hint_column).then(|| beside.next()).flatten() {
            write!(out, "{}  {HINT}{}{HINT:#}", " ".repeat(hint_column.saturating_sub(width)), printable(&label))?;
        }
        writeln!(out)?;
        beside.try_for_each(|more| page.write_aside(out, hint_column + 2, HINT, &more))?;
        while let Some(diagnostic) = diagnostics.next_if(|each| lines.line_of(each.span.start).min(count) <= line) {
            page.write_diagnostic(out, line, diagnostic)?;
        }
        while let Some(trace) = traces.next_if(|each| lines.line_of(each.offset) <= line) {
            page.write_trace(out, line, &lesson::trace(trace, style), style)?;
        }
    }
    let legend = lesson::legend(lesson, &report.functions, style);
    if legend.is_empty() { Ok(()) } else { writeln!(out, "\n{FADED}{}{FADED:#}", legend.join("\n")) }
}

/// What stands at the end of each line, in order. Fading alone would not show in a pipe.
fn labels(report: &Report) -> Vec<(u32, String)> {
    let line_of = |offset| report.lines.line_of(offset);
    let hints = report.hints.iter().map(|hint| (line_of(hint.offset), hint.label.clone()));
    let faded = report.unreachable.iter().map(|span| (line_of(span.start), "(unreachable)".into()));
    let mut labels: Vec<_> = hints.chain(faded).collect();
    labels.sort_by_key(|(line, _)| *line);
    labels.dedup_by_key(|(line, _)| *line);
    labels
}

struct Page<'a> {
    report: &'a Report,
    gutter: usize,
}

impl Page<'_> {
    /// Returns how many columns the code takes.
    fn write_code(&self, out: &mut dyn Write, line: u32) -> io::Result<usize> {
        let span = self.report.lines.span_of(line);
        let code = slice(self.report.lines.text(), span).trim_end();
        write!(out, "{FADED}{line:>0$} |{FADED:#}{1}", self.gutter, if code.is_empty() { "" } else { " " })?;
        let faded: Vec<_> =
            self.report.unreachable.iter().filter(|s| s.start < span.end && span.start < s.end).collect();
        let is_faded = |at: usize| faded.iter().any(|each| each.range().contains(&(span.start as usize + at)));
        let (mut shown, mut column, mut fading) = (String::new(), 0, false);
        for (at, c) in code.char_indices() {
            if is_faded(at) != fading {
                fading = !fading;
                shown += &if fading { format!("{FADED}") } else { format!("{FADED:#}") };
            }
            push_expanded(&mut shown, &mut column, c);
        }
        write!(out, "{shown}{:#}", if fading { FADED } else { Style::new() })?;
        Ok(column)
    }

    /// A line that is not the source's.
    fn write_aside(&self, out: &mut dyn Write, indent: usize, style: Style, text: &str) -> io::Result<()> {
        let (gutter, indent) = (" ".repeat(self.gutter), " ".repeat(indent));
        writeln!(out, "{FADED}{gutter} |{FADED:#} {indent}{style}{}{style:#}", printable(text))
    }

    fn write_trace(&self, out: &mut dyn Write, line: u32, table: &[String], style: present::Style) -> io::Result<()> {
        let code = expanded(slice(self.report.lines.text(), self.report.lines.span_of(line)));
        let indent = (code.len() - code.trim_start().len()).min(MAX_HINT_COLUMN) + 2;
        let bar = if style == present::Style::Unicode { '┆' } else { ':' };
        table.iter().try_for_each(|row| self.write_aside(out, indent, TRACE, &format!("{bar} {row}")))
    }

    fn write_diagnostic(&self, out: &mut dyn Write, line: u32, diagnostic: &Diagnostic) -> io::Result<()> {
        let lines = &self.report.lines;
        let span = lines.span_of(line);
        let column = |at: u32| expanded(slice(lines.text(), Span::new(span.start, at.min(span.end)))).width();
        let start = column(diagnostic.span.start);
        let carets = "^".repeat(column(diagnostic.span.end).saturating_sub(start).max(1));
        let margin = format!("{FADED}{} |{FADED:#} {}", " ".repeat(self.gutter), " ".repeat(start));
        let (style, severity) = (style_of(diagnostic.severity), severity_name(diagnostic.severity));
        let message = printable(&diagnostic.message.to_string());
        writeln!(out, "{margin}{style}{carets} {severity}[{}]{style:#}: {message}", diagnostic.cause.code())?;
        diagnostic.related.iter().try_for_each(|related| {
            let file = if is_in(related, lines) { "line ".into() } else { shown_path(&related.path) + ":" };
            let note = format!("{file}{}: {}", lines_of(related, lines).line_of(related.span.start), related.message);
            writeln!(out, "{margin}{} {FADED}{}{FADED:#}", " ".repeat(carets.len()), printable(&note))
        })
    }
}

fn expanded(code: &str) -> String {
    let (mut shown, mut column) = (String::new(), 0);
    code.chars().for_each(|c| push_expanded(&mut shown, &mut column, c));
    shown
}

fn push_expanded(shown: &mut String, column: &mut usize, c: char) {
    let (c, times) = match c {
        '\t' => (' ', TAB_WIDTH - *column % TAB_WIDTH),
        '\u{c}' | '\u{1a}' => (' ', 1),
        _ if is_hidden(c) => (char::REPLACEMENT_CHARACTER, 1),
        _ => (c, 1),
    };
    shown.extend(std::iter::repeat_n(c, times));
    *column += times * c.width().unwrap_or(1);
}
