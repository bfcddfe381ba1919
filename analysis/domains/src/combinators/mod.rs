//! Lattices built from other lattices.

mod map;
mod powerset;
mod product;

pub use map::Map;
pub use powerset::Powerset;
pub use product::{Product, Reduce, Reduced};
