//! Whether a call may fail, in the callee or in anything that the callee calls.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Risk {
    pub checks: Failing,
    /// It may run code that is not followed.
    pub runs_unknown: bool,
    /// A bit for each [`invar_ir::Channel`] on which it runs code that its caller supplies.
    pub delegates: u8,
}

/// When one of the checks that a call reaches may fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Failing {
    Never,
    /// Only for arguments that break one of the summary's preconditions.
    OutsidePreconditions,
    Possibly,
}

impl Risk {
    pub const NONE: Self = Self { checks: Failing::Never, runs_unknown: false, delegates: 0 };
    pub const UNKNOWN: Self = Self { checks: Failing::Possibly, runs_unknown: true, delegates: 0 };

    /// For a summary that includes both, and has no preconditions.
    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            checks: if self.checks.max(other.checks) == Failing::Never { Failing::Never } else { Failing::Possibly },
            runs_unknown: self.runs_unknown || other.runs_unknown,
            delegates: self.delegates | other.delegates,
        }
    }
}
