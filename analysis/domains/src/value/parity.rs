//! Even or odd.

use super::{Congruence, ValueDomain};
use crate::{Abstraction, Lattice, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Parity {
    Bottom,
    Even,
    Odd,
    Top,
}

impl Parity {
    fn members(self) -> &'static [i128] {
        match self {
            Parity::Bottom => &[],
            Parity::Even => &[0],
            Parity::Odd => &[1],
            Parity::Top => &[0, 1],
        }
    }

    /// The best result for operands whose lowest bits are `a` and `b`.
    fn of_result(operator: Operator, a: i128, b: i128) -> Self {
        match operator {
            Operator::Add | Operator::Sub | Operator::Xor => Self::of(a ^ b),
            Operator::Mul | Operator::And => Self::of(a & b),
            Operator::Or => Self::of(a | b),
            Operator::Rem if b == 0 => Self::of(a),
            Operator::Shl if a == 0 || b == 1 => Parity::Even,
            Operator::Min | Operator::Max => Self::of_all([a, b]),
            Operator::Div | Operator::Rem | Operator::Shl | Operator::Shr => Parity::Top,
        }
    }
}

impl Abstraction<Congruence> for Parity {
    fn alpha(congruence: &Congruence) -> Self {
        match congruence.parts() {
            None => Parity::Bottom,
            Some((modulus, residue)) if modulus % 2 == 0 => Self::of(residue),
            Some(_) => Parity::Top,
        }
    }

    fn gamma(&self) -> Congruence {
        match self {
            Parity::Bottom => Congruence::BOTTOM,
            Parity::Even => Congruence::new(2, 0),
            Parity::Odd => Congruence::new(2, 1),
            Parity::Top => Congruence::TOP,
        }
    }
}

impl Lattice for Parity {
    fn bottom() -> Self {
        Parity::Bottom
    }

    fn top() -> Self {
        Parity::Top
    }

    fn leq(&self, other: &Self) -> bool {
        self == other || *self == Parity::Bottom || *other == Parity::Top
    }

    fn join(&self, other: &Self) -> Self {
        [*self, *other].into_iter().find(|bound| self.leq(bound) && other.leq(bound)).unwrap_or(Parity::Top)
    }

    fn meet(&self, other: &Self) -> Self {
        [*self, *other].into_iter().find(|bound| bound.leq(self) && bound.leq(other)).unwrap_or(Parity::Bottom)
    }
}

impl ValueDomain for Parity {
    fn of(value: i128) -> Self {
        if value & 1 == 0 { Parity::Even } else { Parity::Odd }
    }

    fn contains(&self, value: i128) -> bool {
        Self::of(value).leq(self)
    }

    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        let pairs = left.members().iter().flat_map(|&a| right.members().iter().map(move |&b| (a, b)));
        pairs.fold(Parity::Bottom, |all, (a, b)| all.join(&Self::of_result(operator, a, b)))
    }
}
