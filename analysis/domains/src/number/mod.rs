//! The reduced product of an interval, a congruence, known bits and a small set or one excluded value.

mod abstractions;
mod arithmetic;
mod backward;
mod order;
mod reduce;
mod shortcuts;

use std::fmt;

use crate::combinators::Product;
use crate::{Bits, Congruence, Interval, Lattice, Operator, ValueDomain};

/// The most members that are kept one by one.
const FEW: usize = 4;

/// The parts of a number that are lattices of their own, before they are reduced.
type Parts = Product<Interval, Product<Congruence, Bits>>;

/// A set of mathematical integers.
#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Number {
    range: Interval,
    detail: Detail,
}

/// What is known beyond the range. Nothing is stored that the other parts imply, so most numbers are
/// `Few` or `Plain`, which are cheap.
#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
enum Detail {
    /// Exactly `count` members: the bounds and, between them, those of `inner`, which is padded with zeros.
    Few {
        count: u8,
        inner: [i128; FEW - 2],
    },
    Plain,
    Shaped {
        modulus: u64,
        residue: u64,
        bits: Bits,
        has_hole: bool,
        hole: i64,
    },
}

const _: () = assert!(size_of::<Number>() <= 80);

/// The members of a small set, in ascending order.
#[derive(Clone, Copy, Debug)]
pub struct Members {
    count: usize,
    values: [i128; FEW],
}

impl std::ops::Deref for Members {
    type Target = [i128];

    fn deref(&self) -> &[i128] {
        &self.values[..self.count]
    }
}

impl IntoIterator for Members {
    type Item = i128;
    type IntoIter = std::iter::Take<std::array::IntoIter<i128, FEW>>;

    fn into_iter(self) -> Self::IntoIter {
        self.values.into_iter().take(self.count)
    }
}

impl Number {
    pub const TOP: Number = Number { range: Interval::TOP, detail: Detail::Plain };
    pub const BOTTOM: Number = Number { range: Interval::EMPTY, detail: Detail::Few { count: 0, inner: [0; 2] } };

    #[inline]
    pub const fn constant(value: i128) -> Self {
        let range = Interval::constant(value);
        let detail = if range.low == range.high { Detail::Few { count: 1, inner: [0; 2] } } else { Detail::Plain };
        Number { range, detail }
    }

    #[inline]
    pub fn range(low: i128, high: i128) -> Self {
        Interval::new(low, high).into()
    }

    #[inline]
    pub fn interval(&self) -> Interval {
        self.range
    }

    #[inline]
    pub fn as_constant(&self) -> Option<i128> {
        self.range.as_constant()
    }

    #[inline]
    pub fn is_bottom(&self) -> bool {
        self.range.is_empty()
    }

    pub fn contains(&self, value: i128) -> bool {
        self.range.contains(value)
            && match self.detail {
                Detail::Plain => true,
                Detail::Few { count, inner } => {
                    value == self.range.low
                        || value == self.range.high
                        || inner[..usize::from(count.saturating_sub(2))].contains(&value)
                }
                Detail::Shaped { bits, .. } => {
                    bits.contains(value) && self.congruence().contains(value) && self.stored_hole() != Some(value)
                }
            }
    }

    /// All the members, when there are at most four.
    #[inline]
    pub fn members(&self) -> Option<Members> {
        let Detail::Few { count, inner } = self.detail else { return None };
        let count = usize::from(count);
        let mut values = [self.range.low, inner[0], inner[1], 0];
        values[count.saturating_sub(1)] = self.range.high;
        Some(Members { count, values })
    }

    /// A value between the bounds that is not a member, and that neither the stride nor the bits rule out.
    /// Small sets have none: see [`Number::members`].
    pub fn hole(&self) -> Option<i128> {
        self.stored_hole()
    }

    /// The modulus, at least 2, and the residue that all members share. Constants have none.
    pub fn stride(&self) -> Option<(i128, i128)> {
        self.congruence().parts().filter(|&(modulus, _)| modulus > 1)
    }

    /// The masks of the low 64 bits that are known to be zero, and to be one.
    pub fn known_bits(&self) -> (u64, u64) {
        let bits = self.bits();
        (bits.zeros(), bits.ones())
    }

    pub fn congruence(&self) -> Congruence {
        match self.detail {
            Detail::Plain => Congruence::TOP,
            Detail::Shaped { modulus, residue, .. } => Congruence::new(modulus.into(), residue.into()),
            Detail::Few { .. } => Congruence::of_all(self.members().into_iter().flatten()),
        }
    }

    pub fn bits(&self) -> Bits {
        match self.detail {
            Detail::Plain => self.range.into(),
            Detail::Shaped { bits, .. } => bits.meet(&reduce::implied_bits(self.range, self.congruence())),
            Detail::Few { .. } => Bits::of_all(self.members().into_iter().flatten()),
        }
    }

    fn parts(&self) -> Parts {
        Product(self.range, Product(self.congruence(), self.bits()))
    }

    /// The bits, if they say more than the range and the congruence do; ⊤ otherwise, and for small sets.
    fn stored_bits(&self) -> Bits {
        if let Detail::Shaped { bits, .. } = self.detail { bits } else { Bits::TOP }
    }

    fn stored_hole(&self) -> Option<i128> {
        if let Detail::Shaped { has_hole: true, hole, .. } = self.detail { Some(hole.into()) } else { None }
    }

    fn is_plain(&self) -> bool {
        matches!(self.detail, Detail::Plain)
    }
}

impl From<Interval> for Number {
    #[inline]
    fn from(range: Interval) -> Self {
        let range = Interval::new(range.low, range.high);
        if range.is_empty() {
            return Self::BOTTOM;
        }
        let width = range.high.abs_diff(range.low);
        if width >= FEW as u128 || !range.is_finite() {
            return Number { range, detail: Detail::Plain };
        }
        let inner = [1, 2].map(|step| if step < width { range.low + step as i128 } else { 0 });
        Number { range, detail: Detail::Few { count: width as u8 + 1, inner } }
    }
}

impl From<Congruence> for Number {
    fn from(congruence: Congruence) -> Self {
        Self::reduced(Interval::TOP, congruence, Bits::TOP, [None; 2])
    }
}

impl From<Bits> for Number {
    fn from(bits: Bits) -> Self {
        Self::reduced(Interval::TOP, Congruence::TOP, bits, [None; 2])
    }
}

impl Lattice for Number {
    fn bottom() -> Self {
        Self::BOTTOM
    }

    fn top() -> Self {
        Self::TOP
    }

    fn leq(&self, other: &Self) -> bool {
        Number::leq(self, other)
    }

    fn join(&self, other: &Self) -> Self {
        Number::join(self, other)
    }

    fn meet(&self, other: &Self) -> Self {
        Number::meet(self, other)
    }
}

impl ValueDomain for Number {
    fn of(value: i128) -> Self {
        Self::constant(value)
    }

    fn contains(&self, value: i128) -> bool {
        Number::contains(self, value)
    }

    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        Number::apply(operator, left, right)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(members) = self.members() {
            return f.debug_set().entries(members).finish();
        }
        write!(f, "{}", self.range)?;
        if let Some((modulus, residue)) = self.stride() {
            write!(f, " ≡ {residue} mod {modulus}")?;
        }
        if self.stored_bits() != Bits::TOP {
            write!(f, " zeros {:#x} ones {:#x}", self.bits().zeros(), self.bits().ones())?;
        }
        self.hole().map_or(Ok(()), |hole| write!(f, " ≠ {hole}"))
    }
}
