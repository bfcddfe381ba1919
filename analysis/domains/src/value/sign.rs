//! The rule of signs.

use super::{Interval, ValueDomain};
use crate::{Lattice, Operator};

/// A subset of {negative, zero, positive}.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sign([bool; 3]);

const CLASSES: [Interval; 3] = [Interval::NEGATIVE, Interval::constant(0), Interval::POSITIVE];

impl Sign {
    pub fn new(negative: bool, zero: bool, positive: bool) -> Self {
        Sign([negative, zero, positive])
    }

    /// The integers of each sign that is possible.
    pub(crate) fn classes(self) -> impl Iterator<Item = Interval> {
        CLASSES.into_iter().zip(self.0).filter_map(|(class, possible)| possible.then_some(class))
    }
}

impl From<Interval> for Sign {
    fn from(range: Interval) -> Self {
        Sign(CLASSES.map(|class| !class.meet(range).is_empty()))
    }
}

impl Lattice for Sign {
    fn bottom() -> Self {
        Sign([false; 3])
    }

    fn top() -> Self {
        Sign([true; 3])
    }

    fn leq(&self, other: &Self) -> bool {
        self.join(other) == *other
    }

    fn join(&self, other: &Self) -> Self {
        Sign(std::array::from_fn(|i| self.0[i] || other.0[i]))
    }

    fn meet(&self, other: &Self) -> Self {
        Sign(std::array::from_fn(|i| self.0[i] && other.0[i]))
    }
}

impl ValueDomain for Sign {
    fn of(value: i128) -> Self {
        Interval::constant(value).into()
    }

    fn contains(&self, value: i128) -> bool {
        Self::of(value).leq(self)
    }

    /// α ∘ operator ∘ γ, one pair of signs at a time.
    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        let results = left.classes().flat_map(|a| right.classes().map(move |b| Interval::apply(operator, a, b)));
        results.fold(Self::bottom(), |all, result| all.join(&result.into()))
    }
}
