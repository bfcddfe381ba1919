//! The stated limits. Each is far above real code, and passing one gives a note that names it.

/// Files open at once through `#include`.
pub const INCLUDE_DEPTH: usize = 200;
/// Brackets open at once, in an item or in an `#if`.
pub const NESTING: usize = 500;
/// Uses of macros within the arguments of others.
pub const ARGUMENT_DEPTH: usize = 200;
/// Macros being expanded at once.
pub const MACRO_DEPTH: usize = 2_000;
/// Steps for one use of a macro. A step is about one token read or copied.
pub const EXPANSION_STEPS: u64 = 4_000_000;
/// Steps for a file with all its headers.
pub const FILE_STEPS: u64 = 64_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    IncludeDepth,
    Nesting,
    ArgumentDepth,
    MacroDepth,
    ExpansionSteps,
    FileSteps,
}

impl Limit {
    pub(crate) fn message(self) -> String {
        let (subject, limit, unit, consequence) = match self {
            Self::IncludeDepth => ("includes nest", INCLUDE_DEPTH as u64, "files", "the rest of this header is"),
            Self::Nesting => ("brackets nest", NESTING as u64, "levels", "this code is"),
            Self::ArgumentDepth => ("macro arguments nest", ARGUMENT_DEPTH as u64, "levels", "this use is"),
            Self::MacroDepth => ("macros nest", MACRO_DEPTH as u64, "levels", "this use is"),
            Self::ExpansionSteps => ("this macro expands", EXPANSION_STEPS, "steps", "this use is"),
            Self::FileSteps => ("preprocessing runs", FILE_STEPS, "steps", "the rest of the file is"),
        };
        format!("{subject} past the limit of {limit} {unit}; {consequence} not analysed")
    }
}
