//! One self-contained page with a file's hints, diagnostics and hovers.

use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::{self, Write};

use invar_ir::Span;

use super::text::is_hidden;
use super::{count, is_in, lines_of, severity_name, shown_path};
use crate::present::{Counts, Diagnostic, Hint, Hover, Piece, Report, Severity, Text, slice};

/// The page loads nothing, whatever the file holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn write(out: &mut dyn Write, report: &Report, hovers: &[Hover]) -> io::Result<()> {
    let title = escaped(&report.path.to_string_lossy());
    let verdicts: Counts = report.functions.iter().map(|function| function.counts).sum();
    writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width\">")?;
    writeln!(out, "<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">")?;
    writeln!(out, "<title>{title} · invar</title>\n<style>\n{}</style>", include_str!("html/page.css"))?;
    write!(out, "<header><h1>{title}</h1><p>{}: {verdicts}</p><nav>", count(report.functions.len(), "function"))?;
    for diagnostic in &report.diagnostics {
        let (line, class) = (report.lines.line_of(diagnostic.span.start), severity_name(diagnostic.severity));
        write!(out, "<a class=\"{class}\" href=\"#L{line}\">{} at {line}</a> ", diagnostic.cause.code())?;
    }
    writeln!(out, "</nav></header>\n<main>")?;
    let mut tips = Tips::default();
    write_lines(out, report, &paint(report, hovers, &mut tips), &mut tips)?;
    writeln!(out, "</main>\n<aside id=\"tip\" role=\"tooltip\" hidden></aside>")?;
    for (id, tip) in tips.in_order().iter().enumerate() {
        writeln!(out, "<template id=\"t{id}\">{tip}</template>")?;
    }
    writeln!(out, "<script>\n{}</script>\n</html>", include_str!("html/page.js"))
}

/// The contents of tooltips, each kept once.
#[derive(Default)]
struct Tips(HashMap<String, u32>);

impl Tips {
    fn id(&mut self, html: String) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(html).or_insert(next)
    }

    fn in_order(self) -> Vec<String> {
        let mut tips: Vec<_> = self.0.into_iter().collect();
        tips.sort_by_key(|&(_, id)| id);
        tips.into_iter().map(|(html, _)| html).collect()
    }
}

/// How one byte of the text looks.
#[derive(Clone, Copy, Default, PartialEq)]
struct Look {
    tip: Option<u32>,
    underline: Option<Severity>,
    is_faded: bool,
}

fn paint(report: &Report, hovers: &[Hover], tips: &mut Tips) -> Vec<Look> {
    let mut looks = vec![Look::default(); report.lines.text().len()];
    let mut apply =
        |span: Span, change: &dyn Fn(&mut Look)| looks.get_mut(span.range()).into_iter().flatten().for_each(change);
    let mut outermost_first: Vec<_> = hovers.iter().collect();
    outermost_first.sort_by_key(|hover| std::cmp::Reverse(hover.span.range().len()));
    for hover in outermost_first {
        let id = tips.id(hover_html(hover));
        apply(hover.span, &|look| look.tip = Some(id));
    }
    for diagnostic in &report.diagnostics {
        apply(diagnostic.span, &|look| look.underline = look.underline.max(Some(diagnostic.severity)));
    }
    report.unreachable.iter().for_each(|&span| apply(span, &|look| look.is_faded = true));
    looks
}

fn write_lines(out: &mut dyn Write, report: &Report, looks: &[Look], tips: &mut Tips) -> io::Result<()> {
    let lines = &report.lines;
    let (mut hints, mut diagnostics) = (report.hints.iter().peekable(), report.diagnostics.iter().peekable());
    let count = super::visible_lines(lines);
    for line in 1..=count {
        let span = lines.span_of(line);
        write!(out, "<div id=\"L{line}\"><a href=\"#L{line}\" tabindex=\"-1\">{line}</a><code>")?;
        let mut start = span.start;
        for run in looks[span.range()].chunk_by(PartialEq::eq) {
            let end = start + run.len() as u32;
            write_run(out, slice(lines.text(), Span::new(start, end)), run[0])?;
            start = end;
        }
        write!(out, "</code>")?;
        while let Some(hint) = hints.next_if(|hint| hint.offset <= span.end) {
            write_hint(out, hint, tips)?;
        }
        writeln!(out, "</div>")?;
        while let Some(diagnostic) = diagnostics.next_if(|each| lines.line_of(each.span.start).min(count) <= line) {
            write_diagnostic(out, report, diagnostic)?;
        }
    }
    Ok(())
}

fn write_run(out: &mut dyn Write, code: &str, look: Look) -> io::Result<()> {
    if look == Look::default() {
        return write!(out, "{}", escaped(code));
    }
    let classes: Vec<_> =
        look.underline.map(severity_name).into_iter().chain(look.is_faded.then_some("faded")).collect();
    let class = if classes.is_empty() { String::new() } else { format!(" class=\"{}\"", classes.join(" ")) };
    write!(out, "<span{class}{}>{}</span>", tip_attribute(look.tip), escaped(code))
}

fn write_hint(out: &mut dyn Write, hint: &Hint, tips: &mut Tips) -> io::Result<()> {
    let facts: String = hint.tooltip.iter().map(|fact| format!("<li><code>{}</code>", escaped(fact))).collect();
    let tip = (!facts.is_empty()).then(|| tips.id(format!("<ul>{facts}</ul>")));
    write!(out, "<ins{}>{}</ins>", tip_attribute(tip), escaped(&hint.label))
}

fn tip_attribute(tip: Option<u32>) -> String {
    tip.map(|id| format!(" data-tip=\"t{id}\"")).unwrap_or_default()
}

fn write_diagnostic(out: &mut dyn Write, report: &Report, diagnostic: &Diagnostic) -> io::Result<()> {
    let (severity, code) = (severity_name(diagnostic.severity), diagnostic.cause.code());
    write!(out, "<p class=\"{severity}\"><b>{severity}[{code}]</b> {}", text_html(&diagnostic.message))?;
    for related in &diagnostic.related {
        let line = lines_of(related, &report.lines).line_of(related.span.start);
        match is_in(related, &report.lines) {
            true => write!(out, "<br><a href=\"#L{line}\">line {line}</a>"),
            false => write!(out, "<br>{}:{line}", escaped(&shown_path(&related.path))),
        }?;
        write!(out, ": {}", text_html(&related.message))?;
    }
    writeln!(out, "</p>")
}

fn hover_html(hover: &Hover) -> String {
    let mut html = String::new();
    for section in &hover.sections {
        let items: String = section.items.iter().map(|item| format!("<li>{}", text_html(item))).collect();
        _ = write!(html, "<section>{}<ul>{items}</ul></section>", text_html(&section.heading));
    }
    html
}

fn text_html(text: &Text) -> String {
    let pieces = text.pieces().map(|piece| match piece {
        Piece::Prose(prose) => escaped(prose),
        Piece::Code(code) => format!("<code>{}</code>", escaped(code)),
    });
    pieces.collect()
}

fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => html.push_str("&amp;"),
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '"' => html.push_str("&quot;"),
            '\u{c}' | '\u{1a}' => html.push(' '),
            _ if c != '\t' && is_hidden(c) => html.push(char::REPLACEMENT_CHARACTER),
            _ => html.push(c),
        }
    }
    html
}
