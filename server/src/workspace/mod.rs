//! Files, their front ends and their analysis, kept in step.

mod program;

pub use program::{Program, SourceFile};
