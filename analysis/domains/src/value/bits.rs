//! Known bits, with the carry rules of tristate numbers (Vishwanathan, Shachnai, Narayana and Nagarakatte, 2022).

use super::{Congruence, Interval, ValueDomain};
use crate::{Lattice, Operator};

/// Which of the low 64 bits of an integer, in two's complement, are known. Nothing is said of higher bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Bits {
    zeros: u64,
    ones: u64,
}

impl Bits {
    pub const TOP: Bits = Bits { zeros: 0, ones: 0 };
    pub const BOTTOM: Bits = Bits { zeros: u64::MAX, ones: u64::MAX };

    pub fn new(zeros: u64, ones: u64) -> Self {
        if zeros & ones == 0 { Bits { zeros, ones } } else { Self::BOTTOM }
    }

    pub fn zeros(self) -> u64 {
        self.zeros
    }

    pub fn ones(self) -> u64 {
        self.ones
    }

    pub(crate) fn unknown(self) -> u64 {
        !(self.zeros | self.ones)
    }

    /// Forgets all but the lowest `count` bits.
    pub(crate) fn lowest(self, count: u32) -> Self {
        Self::except(self.ones, u64::MAX.checked_shl(count).unwrap_or(0) | self.unknown())
    }

    /// Moves the finite bounds of `range` inward to members.
    pub(crate) fn tighten(self, range: Interval) -> Interval {
        if self.is_bottom() || range.is_empty() {
            return Interval::EMPTY;
        }
        let Interval { low, high } = range;
        Interval::new(
            if low == i128::MIN { low } else { self.at_or_above(low) },
            if high == i128::MAX { high } else { !self.not().at_or_above(!high) },
        )
    }

    /// The least member that is not below `value`, saturating.
    fn at_or_above(self, value: i128) -> i128 {
        let pattern = value as u64;
        let wrong = (pattern & self.zeros) | (!pattern & self.ones);
        if wrong == 0 {
            return value;
        }
        // The result first exceeds `value` at a clear bit that may be set, no lower than the highest wrong bit.
        let may_raise = (!pattern & !self.zeros) & (u64::MAX << wrong.ilog2());
        let raised = if may_raise == 0 { 64 } else { may_raise.trailing_zeros() };
        let below = (1i128 << raised) - 1;
        (value | below).saturating_add(1 + (i128::from(self.ones) & below))
    }

    fn except(pattern: u64, unknown: u64) -> Self {
        Bits { zeros: !pattern & !unknown, ones: pattern & !unknown }
    }

    fn not(self) -> Self {
        Bits { zeros: self.ones, ones: self.zeros }
    }

    /// A carry is known where the least and the greatest sum agree on it.
    fn plus(self, other: Self) -> Self {
        let (least, greatest) = (self.ones.wrapping_add(other.ones), (!self.zeros).wrapping_add(!other.zeros));
        Self::except(least, (least ^ greatest) | self.unknown() | other.unknown())
    }

    fn times(self, other: Self) -> Self {
        let is_power = |bits: Self| bits.unknown() == 0 && bits.ones.is_power_of_two();
        if is_power(other) {
            return self.shifted_left(other.ones.ilog2());
        }
        if is_power(self) {
            return other.shifted_left(self.ones.ilog2());
        }
        let known = self.unknown().trailing_zeros().min(other.unknown().trailing_zeros());
        let zeros = self.zeros.trailing_ones() + other.zeros.trailing_ones();
        Self::of(self.ones.wrapping_mul(other.ones).into()).lowest(known).meet(&Self::of(0).lowest(zeros))
    }

    fn shifted_left(self, count: u32) -> Self {
        let shift = |bits: u64| bits.checked_shl(count).unwrap_or(0);
        Self::except(shift(self.ones), shift(self.unknown()))
    }

    fn shifted_right(self, count: u32) -> Self {
        let shift = |bits: u64| bits.checked_shr(count).unwrap_or(0);
        Bits { zeros: shift(self.zeros), ones: shift(self.ones) }
    }

    /// This as a shift count, whose low seven bits are all of it.
    fn count(self) -> Option<u32> {
        (self.unknown() & 127 == 0).then_some(self.ones as u32 & 127)
    }
}

impl From<Interval> for Bits {
    /// The leading bits that all members share.
    fn from(range: Interval) -> Self {
        match u64::try_from(range.low ^ range.high) {
            _ if range.is_empty() => Self::BOTTOM,
            Ok(differing) if range.is_finite() => {
                Self::except(range.low as u64, u64::MAX.checked_shr(differing.leading_zeros()).unwrap_or(0))
            }
            _ => Self::TOP,
        }
    }
}

impl From<Congruence> for Bits {
    fn from(congruence: Congruence) -> Self {
        congruence.parts().map_or(Self::BOTTOM, |(modulus, residue)| Self::of(residue).lowest(modulus.trailing_zeros()))
    }
}

impl From<Bits> for Congruence {
    fn from(bits: Bits) -> Self {
        if bits.is_bottom() { Self::BOTTOM } else { Self::new(1 << bits.unknown().trailing_zeros(), bits.ones.into()) }
    }
}

impl Lattice for Bits {
    fn bottom() -> Self {
        Self::BOTTOM
    }

    fn top() -> Self {
        Self::TOP
    }

    fn leq(&self, other: &Self) -> bool {
        other.zeros & !self.zeros == 0 && other.ones & !self.ones == 0
    }

    fn join(&self, other: &Self) -> Self {
        Bits { zeros: self.zeros & other.zeros, ones: self.ones & other.ones }
    }

    fn meet(&self, other: &Self) -> Self {
        Self::new(self.zeros | other.zeros, self.ones | other.ones)
    }
}

impl ValueDomain for Bits {
    fn of(value: i128) -> Self {
        Self::except(value as u64, 0)
    }

    fn contains(&self, value: i128) -> bool {
        Self::of(value).leq(self)
    }

    fn apply(operator: Operator, a: &Self, b: &Self) -> Self {
        if a.is_bottom() || b.is_bottom() {
            return Self::BOTTOM;
        }
        match (operator, b.count()) {
            (Operator::Add, _) => a.plus(*b),
            (Operator::Sub, _) => a.not().plus(*b).not(),
            (Operator::Mul, _) => a.times(*b),
            (Operator::Div, _) | (Operator::Shr, None) => Self::TOP,
            (Operator::Rem, _) => a.lowest(b.zeros.trailing_ones()),
            (Operator::Shl, Some(count)) => a.shifted_left(count),
            (Operator::Shl, None) => Self::of(0).lowest(a.zeros.trailing_ones() + (b.ones as u32 & 127)),
            (Operator::Shr, Some(count)) => a.shifted_right(count),
            (Operator::And, _) => Bits { zeros: a.zeros | b.zeros, ones: a.ones & b.ones },
            (Operator::Or, _) => Bits { zeros: a.zeros & b.zeros, ones: a.ones | b.ones },
            (Operator::Xor, _) => Self::except(a.ones ^ b.ones, a.unknown() | b.unknown()),
            (Operator::Min | Operator::Max, _) => a.join(b),
        }
    }
}
