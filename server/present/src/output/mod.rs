//! The presentation model written out for terminals, browsers and other programs.

pub mod annotated;
pub mod dot;
pub mod explain;
pub mod html;
pub mod json;
mod lesson;
pub mod sarif;
pub mod text;

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::present::{Cause, Check, Diagnostic, FunctionSummary, Lines, Related, Severity, Text, slice};

/// What `invar check` found.
#[derive(Default)]
pub struct Run {
    pub files: Vec<CheckedFile>,
    /// What could not be checked, and why.
    pub failures: Vec<String>,
    /// How many findings a baseline kept back.
    pub known: usize,
}

pub struct CheckedFile {
    pub path: Arc<Path>,
    pub lines: Lines,
    pub functions: Vec<FunctionSummary>,
    pub diagnostics: Vec<Diagnostic>,
    /// Those of its notes that stand for other files too.
    pub shared_notes: Vec<SharedNote>,
    /// Every check, if they were asked for.
    pub checks: Option<Vec<Check>>,
}

pub struct SharedNote {
    pub message: Text,
    /// All that it affects.
    pub files: Vec<Arc<Path>>,
}

/// What identifies a finding in a file, wherever it stands. Its code has no white space.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Fingerprint {
    function: String,
    kind: String,
    code: String,
    /// The rest of its line tells alike findings apart.
    context: String,
}

impl Fingerprint {
    pub fn is_same_operation(&self, other: &Self) -> bool {
        (&self.function, &self.kind, &self.code) == (&other.function, &other.kind, &other.code)
    }
}

impl CheckedFile {
    /// Only the findings of checks have one.
    pub fn fingerprint(&self, diagnostic: &Diagnostic) -> Option<Fingerprint> {
        let Cause::Check { kind, function, .. } = &diagnostic.cause else { return None };
        let compact = |span| slice(self.lines.text(), span).chars().filter(|c| !c.is_whitespace()).take(200).collect();
        Some(Fingerprint {
            function: function.to_string(),
            kind: kind.name().into(),
            code: compact(diagnostic.span),
            context: compact(self.lines.span_of(self.lines.line_of(diagnostic.span.start))),
        })
    }

    /// Empty unless the note stands for other files too.
    fn affected_files(&self, message: &str) -> Vec<String> {
        let notes = self.shared_notes.iter().filter(|note| note.message.to_string() == message);
        notes.flat_map(|note| &note.files).map(|path| path.to_string_lossy().into()).collect()
    }

    fn quiet_checks(&self) -> impl Iterator<Item = &Check> {
        unreported(self.checks.as_deref().unwrap_or_default(), &self.diagnostics)
    }
}

/// The checks that no diagnostic reports.
fn unreported<'a>(checks: &'a [Check], diagnostics: &'a [Diagnostic]) -> impl Iterator<Item = &'a Check> {
    let reported: std::collections::HashSet<_> =
        diagnostics.iter().map(|each| (each.span, each.cause.code())).collect();
    checks.iter().filter(move |check| !reported.contains(&(check.span, check.kind.name())))
}

/// Whether it makes the command's exit status 1.
pub fn is_alarm(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity >= Severity::Warning
}

/// It is about the analysis, not about the code.
pub fn is_remark(diagnostic: &Diagnostic) -> bool {
    matches!(diagnostic.cause, Cause::Note(_)) && !is_alarm(diagnostic)
}

fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Hint => "hint",
        Severity::Information => "information",
        Severity::Warning => "warning",
        Severity::Error => "error",
    }
}

/// The way from the folder `base` to `path`, both absolute, with `/` on every system.
pub fn relative_path(base: &Path, path: &Path) -> String {
    let shared = base.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = base.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Relative to the current folder if it lies inside.
fn shown_path(path: &Path) -> String {
    path.strip_prefix(invar_syntax::absolute(Path::new("."))).unwrap_or(path).to_string_lossy().into()
}

/// The lines of the file that `related` lies in, which is mostly the one that `own` are of.
fn lines_of<'a>(related: &Related, own: &'a Lines) -> Cow<'a, Lines> {
    if is_in(related, own) { Cow::Borrowed(own) } else { Cow::Owned(Lines::new(related.text.clone())) }
}

fn is_in(related: &Related, lines: &Lines) -> bool {
    std::ptr::eq(&*related.text, lines.text())
}

/// Nothing follows a final line break.
fn visible_lines(lines: &Lines) -> u32 {
    let last = lines.span_of(lines.count());
    (lines.count() - u32::from(last.start == last.end)).max(1)
}
