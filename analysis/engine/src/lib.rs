//! The abstract interpreter: from IR to facts.

mod analysis;
mod facts;
mod options;

pub use analysis::{Analysis, Progress};
pub use facts::*;
pub use options::Options;
