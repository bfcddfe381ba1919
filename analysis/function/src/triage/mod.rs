//! Decides whether a check that is neither proved nor violated is `possible`, and gets a warning, or `unknown`.
//!
//! These rules are heuristics, and no proof rests on them. They read where each bound comes from ([`crate::evidence`])
//! and what the front end takes the author to mean ([`invar_ir::Remark`]). A warning is for what the author probably
//! did not think of, so each rule gives its reason, and `tests/fixtures/triage` has code on both sides of it.
//!
//! - [`values`]: whether a bound, a zero, a null pointer or a status points to a failure.
//! - [`correlation`]: a later test may rule the failing path out.
//! - [`expectations`]: the failing path goes through a fatal-error handler, or where the author expects none to go.
//! - [`assertions`]: an assertion is a contract, which only a loop or a call can be seen to break.
//! - [`calls`]: what a caller and a callee suggest about each other.
//! - [`intent`]: operations that do on purpose what looks like a failure.

pub(crate) mod assertions;
pub(crate) mod calls;
pub(crate) mod correlation;
pub(crate) mod expectations;
mod intent;
pub(crate) mod values;

use crate::Verdict;

/// The verdict of a check that is neither proved nor violated.
pub(crate) fn unproved(is_suspect: bool) -> Verdict {
    if is_suspect { Verdict::Possible } else { Verdict::Unknown }
}
