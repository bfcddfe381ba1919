//! Constant propagation (Kildall, 1973).

use super::{Interval, ValueDomain};
use crate::{Abstraction, Lattice, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Bottom,
    Is(i128),
    Top,
}

impl Abstraction<Interval> for Constant {
    fn alpha(range: &Interval) -> Self {
        if range.is_empty() { Constant::Bottom } else { range.as_constant().map_or(Constant::Top, Constant::Is) }
    }

    fn gamma(&self) -> Interval {
        match *self {
            Constant::Bottom => Interval::EMPTY,
            Constant::Is(value) => Interval::constant(value),
            Constant::Top => Interval::TOP,
        }
    }
}

impl Lattice for Constant {
    fn bottom() -> Self {
        Constant::Bottom
    }

    fn top() -> Self {
        Constant::Top
    }

    fn leq(&self, other: &Self) -> bool {
        self == other || *self == Constant::Bottom || *other == Constant::Top
    }

    fn join(&self, other: &Self) -> Self {
        [*self, *other].into_iter().find(|bound| self.leq(bound) && other.leq(bound)).unwrap_or(Constant::Top)
    }

    fn meet(&self, other: &Self) -> Self {
        [*self, *other].into_iter().find(|bound| bound.leq(self) && bound.leq(other)).unwrap_or(Constant::Bottom)
    }
}

impl ValueDomain for Constant {
    fn of(value: i128) -> Self {
        Constant::Is(value)
    }

    fn contains(&self, value: i128) -> bool {
        Self::of(value).leq(self)
    }

    /// α ∘ operator ∘ γ, which also knows that ⊤ × 0 is 0.
    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        Self::alpha(&Interval::apply(operator, left.gamma(), right.gamma()))
    }
}
