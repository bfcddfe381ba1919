//! Domains that describe one integer.

mod bits;
mod bitwise;
mod congruence;
mod constant;
mod interval;
mod parity;
mod sign;

pub use bits::Bits;
pub use congruence::Congruence;
pub use constant::Constant;
pub use interval::Interval;
pub(crate) use interval::SHIFT_COUNTS;
pub use parity::Parity;
pub use sign::Sign;

use crate::{Lattice, Operator};

/// A lattice of sets of integers, tied to them by a representation function β and a membership test γ.
pub trait ValueDomain: Lattice + Copy {
    /// β: the best description of one integer.
    fn of(value: i128) -> Self;

    /// γ: whether this describes `value`.
    fn contains(&self, value: i128) -> bool;

    /// Describes every result of `operator` on integers that the operands describe.
    fn apply(operator: Operator, left: &Self, right: &Self) -> Self;

    /// α: the best description of a set of integers.
    fn of_all(values: impl IntoIterator<Item = i128>) -> Self {
        values.into_iter().fold(Self::bottom(), |all, value| all.join(&Self::of(value)))
    }
}
