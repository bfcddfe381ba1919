//! The JSON that other programs rely on. Fields may be added, and keep their meaning within a version.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use invar_engine::Relation;
use invar_ir::{IntType, Span, Symbol};
use serde::Serialize;

use super::{CheckedFile, Run, severity_name};
use crate::present::{
    Cause, Check, Diagnostic, FunctionSummary, Lesson, Lines, PanicSite, PanicVerdict, Panics, Related, Report, Value,
};

const VERSION: u32 = 1;

pub fn write_run(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    write_run_with_panics(out, run, &[])
}

/// `panics` has a list for each of the run's files.
pub fn write_run_with_panics(out: &mut dyn Write, run: &Run, panics: &[Vec<Panics>]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        version: u32,
        files: Vec<File<'a>>,
        errors: &'a [String],
    }
    let file = |(index, file): (usize, _)| File::of(file, panics.get(index).map_or(&[], Vec::as_slice));
    write(
        out,
        &Document { version: VERSION, files: run.files.iter().enumerate().map(file).collect(), errors: &run.failures },
    )
}

pub fn write_shown(
    out: &mut dyn Write,
    report: &Report,
    checks: &[Check],
    values: &[Value],
    lesson: &Lesson,
) -> io::Result<()> {
    write_shown_with_panics(out, report, checks, values, lesson, &[])
}

pub fn write_shown_with_panics(
    out: &mut dyn Write,
    report: &Report,
    checks: &[Check],
    values: &[Value],
    lesson: &Lesson,
    panics: &[Panics],
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        version: u32,
        #[serde(flatten)]
        file: File<'a>,
        hints: Vec<Hint<'a>>,
        unreachable: Vec<Range>,
        values: Vec<Read<'a>>,
        #[serde(flatten)]
        lesson: serde_json::Map<String, serde_json::Value>,
    }
    let lines = &report.lines;
    let hints = report.hints.iter().map(|hint| Hint {
        line: lines.line_of(hint.offset),
        kind: hint.kind.name(),
        label: &hint.label,
        tooltip: &hint.tooltip,
    });
    let document = Document {
        version: VERSION,
        file: File::new(&report.path, lines, &report.functions, &report.diagnostics, checks, panics),
        hints: hints.collect(),
        unreachable: report.unreachable.iter().map(|&span| Range::of(lines, span)).collect(),
        values: values.iter().map(|value| Read::of(lines, value)).collect(),
        lesson: super::lesson::json(lesson, lines),
    };
    write(out, &document)
}

fn write(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}

#[derive(Serialize)]
struct File<'a> {
    path: String,
    functions: Vec<Function<'a>>,
    checks: Vec<Finding<'a>>,
    notes: Vec<Finding<'a>>,
}

impl<'a> File<'a> {
    fn new(
        path: &Path,
        lines: &Lines,
        functions: &'a [FunctionSummary],
        found: &'a [Diagnostic],
        listed: &'a [Check],
        panics: &'a [Panics],
    ) -> Self {
        let links = Links { own: lines, others: RefCell::default() };
        let panics: BTreeMap<Span, &Panics> = panics.iter().map(|each| (each.name_span, each)).collect();
        let functions = functions.iter().map(|function| Function {
            name: &function.name,
            line: lines.line_of(function.name_span.start),
            end_line: lines.line_of(function.extent.end),
            status: function.status.name(),
            reason: function.status.reason(),
            panics: panics.get(&function.name_span).map(|panics| Panicking::of(&links, panics)),
        });
        let (mut checks, notes): (Vec<_>, _) =
            found.iter().map(|each| Finding::of(&links, each)).partition(|each| each.verdict.is_some());
        checks.extend(super::unreported(listed, found).map(|check| Finding {
            kind: check.kind.name(),
            verdict: Some(check.verdict.name()),
            severity: None,
            suppressed: check.suppressed,
            function: Some(&check.function),
            message: check.message.to_string(),
            range: Range::of(lines, check.span),
            related: Vec::new(),
            files: Vec::new(),
        }));
        checks.sort_by_key(|each| (each.range, each.kind));
        Self { path: path.to_string_lossy().into(), functions: functions.collect(), checks, notes }
    }

    fn of(checked: &'a CheckedFile, panics: &'a [Panics]) -> Self {
        let listed = checked.checks.as_deref().unwrap_or_default();
        let mut file =
            Self::new(&checked.path, &checked.lines, &checked.functions, &checked.diagnostics, listed, panics);
        file.notes.iter_mut().for_each(|note| note.files = checked.affected_files(&note.message));
        file
    }
}

#[derive(Serialize)]
struct Function<'a> {
    name: &'a str,
    line: u32,
    end_line: u32,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    panics: Option<Panicking<'a>>,
}

#[derive(Serialize)]
struct Panicking<'a> {
    verdict: &'static str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    unless: &'a [Symbol],
    sites: Vec<Risk<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    more: bool,
}

#[derive(Serialize)]
struct Risk<'a> {
    kind: &'static str,
    function: &'a str,
    #[serde(flatten)]
    place: Link,
    calls: Vec<Call<'a>>,
}

#[derive(Serialize)]
struct Call<'a> {
    callee: &'a str,
    #[serde(flatten)]
    place: Link,
}

impl<'a> Panicking<'a> {
    fn of(links: &Links, panics: &'a Panics) -> Self {
        let (verdict, unless) = match &panics.verdict {
            PanicVerdict::Never => ("never", &[][..]),
            PanicVerdict::Unless(owners) => ("conditional", &owners[..]),
            PanicVerdict::Possible => ("possible", &[][..]),
        };
        let site = |site: &'a PanicSite| Risk {
            kind: site.check.map_or(if site.is_delegated { "generic" } else { "unfollowed" }, |kind| kind.name()),
            function: &site.function,
            place: links.to(&site.place),
            calls: site.calls.iter().map(|(callee, place)| Call { callee, place: links.to(place) }).collect(),
        };
        Self { verdict, unless, sites: panics.sites.iter().map(site).collect(), more: panics.has_more }
    }
}

#[derive(Serialize)]
struct Finding<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<&'static str>,
    /// Only where a diagnostic reports it.
    #[serde(skip_serializing_if = "Option::is_none")]
    severity: Option<&'static str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    suppressed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<&'a str>,
    message: String,
    #[serde(flatten)]
    range: Range,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Link>,
    /// For a note that stands for several files, all of them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    files: Vec<String>,
}

impl<'a> Finding<'a> {
    fn of(links: &Links, diagnostic: &'a Diagnostic) -> Self {
        let (verdict, function) = match &diagnostic.cause {
            Cause::Check { verdict, function, .. } => (Some(verdict.name()), Some(&**function)),
            Cause::Note(_) => (None, None),
        };
        let related = diagnostic.related.iter().map(|related| links.to(related));
        Self {
            kind: diagnostic.cause.code(),
            verdict,
            suppressed: false,
            severity: Some(severity_name(diagnostic.severity)),
            function,
            message: diagnostic.message.to_string(),
            range: Range::of(links.own, diagnostic.span),
            related: related.collect(),
            files: Vec::new(),
        }
    }
}

#[derive(Serialize)]
struct Link {
    path: String,
    message: String,
    #[serde(flatten)]
    range: Range,
}

/// A file, and the address of one text of it.
type Version = (Arc<Path>, *const u8);

/// Makes the links of one file. Many lead into the same few others, whose lines are found once.
struct Links<'a> {
    own: &'a Lines,
    others: RefCell<BTreeMap<Version, (String, Cow<'a, Lines>)>>,
}

impl Links<'_> {
    fn to(&self, related: &Related) -> Link {
        let mut others = self.others.borrow_mut();
        let entry = others.entry((related.path.clone(), related.text.as_ptr()));
        let (path, lines) =
            entry.or_insert_with(|| (super::shown_path(&related.path), super::lines_of(related, self.own)));
        Link { path: path.clone(), message: related.message.to_string(), range: Range::of(lines, related.span) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Range {
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl Range {
    fn of(lines: &Lines, span: Span) -> Self {
        let (start, end) = (lines.position(span.start), lines.position(span.end));
        Self { line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}

#[derive(Serialize)]
struct Hint<'a> {
    line: u32,
    kind: &'static str,
    label: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    tooltip: &'a [String],
}

/// JSON's numbers lose digits beyond 53 bits.
struct Decimal(i128);

impl Serialize for Decimal {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

#[derive(Serialize)]
struct Read<'a> {
    line: u32,
    column: u32,
    name: &'a str,
    #[serde(rename = "type")]
    ty: Option<String>,
    min: Option<Decimal>,
    max: Option<Decimal>,
    modulus: Option<Decimal>,
    residue: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    members: Option<Vec<Decimal>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    excluded: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    known_zeros: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    known_ones: Option<Decimal>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    relations: Vec<Constraint<'a>>,
}

impl<'a> Read<'a> {
    fn of(lines: &Lines, Value { span, name, ty, number, relations }: &'a Value) -> Self {
        let (position, range, (zeros, ones)) = (lines.position(span.start), number.interval(), number.known_bits());
        let stride = number.stride().filter(|&(modulus, _)| modulus > 1);
        Self {
            line: position.line,
            column: position.column,
            name,
            ty: (*ty != IntType::UNBOUNDED).then(|| format!("{}{}", if ty.signed { 'i' } else { 'u' }, ty.bits)),
            min: (range.low != i128::MIN).then_some(Decimal(range.low)),
            max: (range.high != i128::MAX).then_some(Decimal(range.high)),
            modulus: stride.map(|(modulus, _)| Decimal(modulus)),
            residue: stride.map(|(_, residue)| Decimal(residue)),
            members: number.members().map(|members| members.iter().map(|&each| Decimal(each)).collect()),
            excluded: number.hole().map(Decimal),
            known_zeros: (zeros != 0).then_some(Decimal(zeros.into())),
            known_ones: (ones != 0).then_some(Decimal(ones.into())),
            relations: relations.iter().map(Constraint::of).collect(),
        }
    }
}

#[derive(Serialize)]
struct Constraint<'a> {
    terms: Vec<Term<'a>>,
    op: &'static str,
    constant: Decimal,
}

#[derive(Serialize)]
struct Term<'a> {
    coefficient: Decimal,
    name: &'a str,
}

impl<'a> Constraint<'a> {
    fn of(relation: &'a Relation) -> Self {
        Self {
            terms: relation.terms.iter().map(|(factor, name)| Term { coefficient: Decimal(*factor), name }).collect(),
            op: if relation.is_equality { "==" } else { "<=" },
            constant: Decimal(relation.constant),
        }
    }
}
