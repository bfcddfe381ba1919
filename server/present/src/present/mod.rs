//! The one presentation model: everything that a user reads, whatever the output.

mod actions;
mod assertion;
mod bits;
mod contract;
mod diagnostics;
mod facts;
mod flow;
mod hints;
mod hover;
mod invariant;
mod lesson;
mod lines;
mod messages;
mod model;
mod panics;
mod pointers;
mod preferences;
mod result;
mod source_text;
mod spelling;
mod subject;
mod text;
mod unchecked;
mod verdicts;
mod view;

pub use lesson::{Column, Lesson, Origin, State, Syllabus, Trace, TraceStep};
pub use lines::{Lines, Position, slice};
pub use model::*;
pub use preferences::{HintSwitches, Language, Level, Preferences, Severity, Style};
pub use text::{Piece, Text, code_span};
pub use view::{Source, Sources, View};
