//! What the front ends share: text, edits, parsing and their common interface.

mod edit;
mod files;
mod unit;

pub use edit::{Edit, IncrementalTree};
pub use files::{FileError, Files, absolute};
pub use unit::{Frontend, FunctionSource, Note, NoteKind, Problem, ProblemKind, Unit};
