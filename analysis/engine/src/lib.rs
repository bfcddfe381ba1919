//! Many functions: the graph of a project, the worklist that keeps its results up to date, and their cache.
//!
//! Each function is analysed *bottom-up*, knowing only its callees, which gives its summary. One whose callers are all
//! known, or that reads a private global, is then analysed *top-down* with what they pass and store. No result depends
//! on itself, so neither the order of edits nor that of threads can show in the end.

mod analysis;
mod cache;
mod graph;
mod task;
mod worklist;

pub use analysis::{Analysis, Progress};
pub use cache::Cache;
pub use graph::Membership;
pub use invar_concrete::{Visit, interpret, observe};
pub use invar_function::facts::*;
pub use invar_function::{Narrowing, Options};
pub use worklist::{RiskEnd, RiskPath, RiskStep};
