//! What a front end makes of a file.

use std::path::Path;
use std::sync::Arc;

use invar_ir::{Module, SourceMap, Span, Symbol};
use serde::{Deserialize, Serialize};

/// One file's front end. Its result depends on the text and the files it reads, never on their history.
pub trait Frontend: Send {
    /// Lowers a new version of the text, redoing only what differs from the last.
    fn update(&mut self, text: Arc<str>) -> Unit;

    /// Another file may have changed: the next update reads again those that it depends on.
    fn files_changed(&mut self) {}

    /// Says which functions the project defines in other files, from the next update on. No model of a library
    /// function stands in for them.
    fn set_project_functions(&mut self, _names: &[Symbol]) {}
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub module: Module,
    /// One for each of the module's functions, in the same order.
    pub sources: Vec<FunctionSource>,
    pub notes: Vec<Note>,
    /// The other files that were read.
    pub dependencies: Arc<[Arc<Path>]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FunctionSource {
    /// The byte offset from which the map's spans count.
    pub base: u32,
    pub map: Arc<SourceMap>,
    /// The header that defines it, if the file itself does not. Such a function is not reported on.
    pub header: Option<Arc<Path>>,
    pub problem: Option<Problem>,
}

impl FunctionSource {
    /// For a function of which a syntax error leaves only the name, at this span of the file.
    pub fn of_lost_function(name: Span) -> Self {
        let extent = Span::new(0, name.end.saturating_sub(name.start));
        let map = Arc::new(SourceMap { extent, name: extent, body_start: extent.end, ..SourceMap::default() });
        let problem = Problem { kind: ProblemKind::Skipped, reason: "a syntax error hides its body".into() };
        Self { base: name.start, map, header: None, problem: Some(problem) }
    }
}

/// Why a function's IR says less than its text. The IR is sound all the same.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    pub kind: ProblemKind,
    pub reason: Arc<str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum ProblemKind {
    /// An undeclared name or type, or a construct that cannot be lowered.
    NotUnderstood,
    /// The function gets no diagnostics until it parses.
    Syntax,
    /// Nothing of the body was lowered.
    Skipped,
}

/// A message about the file itself. Its span counts from the start of the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    pub kind: NoteKind,
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NoteKind {
    MissingHeader,
    /// A stated limit was passed.
    Limit,
    /// Only for a language that has no other server to report it.
    SyntaxError,
}
