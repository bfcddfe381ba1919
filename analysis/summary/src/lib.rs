//! What passes between functions: summaries go up to callers, and calling contexts down to callees.
//!
//! Nothing here names a variable or a position. Values are named by [access paths](Path), so a summary means the same
//! in every file, and can be kept on the disk.

mod effects;
mod facts;
mod fingerprint;
mod path;
mod precondition;
mod risk;
mod summary;
mod value;

pub use effects::{ByteRanges, Effects, ParameterSet};
pub use facts::{Constraint, Facts};
pub use fingerprint::fingerprint;
pub use path::{Aspect, Path, Root, Term};
pub use precondition::{Condition, Precondition, Tightness};
pub use risk::{Failing, Risk};
pub use summary::Summary;
pub use value::{Bounded, Passed, Provenance, Stored};
