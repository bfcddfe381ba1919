//! What every output shows. Spans are bytes of the file's text; [`super::Lines`] turns them into positions.

use std::path::Path;
use std::sync::Arc;

use invar_domains::Number;
use invar_engine::{Relation, Verdict};
use invar_ir::{CheckKind, IntType, Span, Symbol};
use invar_syntax::NoteKind;

use super::{Lines, Severity, Text};

/// All that is shown of one file without being asked for. Each list is in the order of the text.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub path: Arc<Path>,
    pub lines: Lines,
    pub functions: Vec<FunctionSummary>,
    pub hints: Vec<Hint>,
    pub diagnostics: Vec<Diagnostic>,
    /// The code to fade.
    pub unreachable: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FunctionSummary {
    pub name: Symbol,
    pub name_span: Span,
    pub extent: Span,
    pub status: FunctionStatus,
    /// Of the kinds that are switched on.
    pub counts: Counts,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FunctionStatus {
    Analyzed,
    Degraded(String),
    Skipped(String),
}

impl FunctionStatus {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Analyzed => "analyzed",
            Self::Degraded(_) => "degraded",
            Self::Skipped(_) => "skipped",
        }
    }

    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Analyzed => None,
            Self::Degraded(reason) | Self::Skipped(reason) => Some(reason),
        }
    }
}

/// How many checks have each verdict. It displays as "12 proved, 1 possible".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Counts {
    pub proved: usize,
    pub unreachable: usize,
    pub violated: usize,
    pub possible: usize,
    pub unknown: usize,
}

impl Counts {
    pub fn add(&mut self, verdict: Verdict) {
        *match verdict {
            Verdict::Proved => &mut self.proved,
            Verdict::Unreachable => &mut self.unreachable,
            Verdict::Violated => &mut self.violated,
            Verdict::Possible => &mut self.possible,
            Verdict::Unknown => &mut self.unknown,
        } += 1;
    }

    pub fn total(self) -> usize {
        self.by_verdict().iter().map(|(_, count)| count).sum()
    }

    fn by_verdict(self) -> [(Verdict, usize); 5] {
        [
            (Verdict::Proved, self.proved),
            (Verdict::Unreachable, self.unreachable),
            (Verdict::Violated, self.violated),
            (Verdict::Possible, self.possible),
            (Verdict::Unknown, self.unknown),
        ]
    }
}

impl std::iter::Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |a, b| Self {
            proved: a.proved + b.proved,
            unreachable: a.unreachable + b.unreachable,
            violated: a.violated + b.violated,
            possible: a.possible + b.possible,
            unknown: a.unknown + b.unknown,
        })
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let present = self.by_verdict().into_iter().filter(|(_, count)| *count > 0);
        let parts: Vec<String> = present.map(|(verdict, count)| format!("{count} {}", verdict.name())).collect();
        if parts.is_empty() { f.write_str("no checks") } else { f.write_str(&parts.join(", ")) }
    }
}

/// A line has at most one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// The end of its line, before the line break.
    pub offset: u32,
    pub kind: HintKind,
    pub label: String,
    /// Everything that is known, one fact a line, if the label had no room for it; then what explains it.
    pub tooltip: Vec<String>,
}

/// Where several stand on one line, the first of these leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HintKind {
    Returns,
    Requires,
    Condition,
    State,
    Loop,
    Assignment,
}

impl HintKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Returns => "returns",
            Self::Requires => "requires",
            Self::Condition => "condition",
            Self::State => "state",
            Self::Loop => "loop",
            Self::Assignment => "assignment",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    pub span: Span,
    pub kind: CheckKind,
    pub verdict: Verdict,
    pub function: Symbol,
    pub message: Text,
    /// A comment asks that it be ignored.
    pub suppressed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub severity: Severity,
    pub cause: Cause,
    pub message: Text,
    pub related: Vec<Related>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Check { kind: CheckKind, verdict: Verdict, function: Symbol },
    Note(NoteKind),
}

impl Cause {
    /// A short stable name: a check's kind, or that of a note.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Check { kind, .. } => kind.name(),
            Self::Note(NoteKind::MissingHeader) => "missing-header",
            Self::Note(NoteKind::Limit) => "limit",
            Self::Note(NoteKind::SyntaxError) => "syntax",
        }
    }
}

/// A place that explains a diagnostic. It may lie in another file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub path: Arc<Path>,
    /// The text of that file, which `span` counts in.
    pub text: Arc<str>,
    pub span: Span,
    pub message: Text,
}

/// A read of a named integer variable in reachable code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    pub span: Span,
    pub name: Symbol,
    pub ty: IntType,
    pub number: Number,
    pub relations: Vec<Relation>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    pub sections: Vec<Section>,
}

/// A heading with a list under it. Either may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub heading: Text,
    pub items: Vec<Text>,
}

/// A change that the user can ask for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    /// The diagnostic that it settles.
    pub fixes: Option<Diagnostic>,
    /// Each text goes in at its offset.
    pub insertions: Vec<(u32, String)>,
}

/// Whether a Rust function can panic, callees included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Panics {
    /// As in its [`FunctionSummary`].
    pub name_span: Span,
    pub verdict: PanicVerdict,
    pub sites: Vec<PanicSite>,
    /// There are too many to list.
    pub has_more: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PanicVerdict {
    Never,
    /// Only the code of these type parameters or parameters can.
    Unless(Vec<Symbol>),
    /// It is not ruled out.
    Possible,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PanicSite {
    /// The check that is not proved. Without one, the site runs code that is not followed.
    pub check: Option<CheckKind>,
    /// That code is what the function's callers supply.
    pub is_delegated: bool,
    /// The function that holds it.
    pub function: Symbol,
    pub place: Related,
    /// The calls that lead there, each with its callee.
    pub calls: Vec<(Symbol, Related)>,
}
