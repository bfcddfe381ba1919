//! The abstract interpreter: from IR to facts.

mod analysis;
mod checks;
mod concrete;
mod effort;
mod evidence;
mod facts;
mod fingerprint;
mod fixpoint;
mod function;
mod iteration;
mod options;
mod prepare;
mod program;
mod report;
mod state;
mod summary;
mod transfer;
mod triage;

pub use analysis::{Analysis, Progress};
pub use concrete::{Visit, interpret, observe};
pub use facts::*;
pub use options::{Narrowing, Options};
