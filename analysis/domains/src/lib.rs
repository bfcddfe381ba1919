//! Lattices, numeric domains and the fixpoint solver.

mod domain;
mod lattice;
mod number;
pub mod numeric;
mod operator;
pub mod solver;
mod thresholds;
mod value;

pub use domain::Domain;
pub use lattice::Lattice;
pub use number::{Members, Number};
pub use numeric::PersistentMap;
pub use operator::{Operator, Order};
pub use thresholds::Thresholds;
pub use value::{Bits, Congruence, Constant, Interval, Parity, Sign, ValueDomain};
