//! The abstract interpretation of one function: a pure function of its IR, its [`Environment`] and the [`Options`].
//!
//! `prepare` rewrites the IR, `fixpoint` runs the `transfer` functions over it until the `state`s are stable, and
//! `checks` and `report` read the result. `triage` chooses what is worth a warning, and no proof rests on it.

mod analyse;
mod checks;
mod effort;
mod environment;
mod evidence;
pub mod facts;
mod fixpoint;
mod options;
mod outline;
mod prepare;
mod report;
mod state;
mod transfer;
mod triage;
mod weight;

pub use analyse::{Outcome, analyse, inspect, join_over_paths, likely_fatal};
pub use checks::{Broken, RiskCause, RiskyCall, RiskySite};
pub use effort::Purpose;
pub use environment::{Callers, Environment, GlobalView, KnownCallee, Template};
use facts::*;
pub use options::{Narrowing, Options};
pub use outline::{GlobalUse, Outline};
pub use transfer::{operator_of, range_of};
pub use triage::calls::has_outside_callers;
