//! Lattices, numeric domains and the fixpoint solver.

pub mod combinators;
mod domain;
mod lattice;
pub mod narrowing;
mod number;
pub mod numeric;
mod operator;
pub mod solver;
mod thresholds;
mod value;
pub mod widening;

pub use domain::Domain;
pub use lattice::{Abstraction, Lattice};
pub use number::{Members, Number};
pub use numeric::PersistentMap;
pub use operator::{Operator, Order};
pub use thresholds::Thresholds;
pub use value::{Bits, Congruence, Constant, Interval, Parity, Sign, ValueDomain};
