//! Arithmetic congruences (Granger, 1989).

use super::SHIFT_COUNTS;
use super::{Bits, Interval, ValueDomain};
use crate::{Lattice, Operator};

/// The integers `residue + k * modulus`. A modulus of zero leaves the one integer `residue`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Congruence {
    /// Negative for ⊥.
    modulus: i128,
    residue: i128,
}

impl Congruence {
    pub const TOP: Congruence = Congruence { modulus: 1, residue: 0 };
    pub const BOTTOM: Congruence = Congruence { modulus: -1, residue: 0 };

    #[inline]
    pub fn new(modulus: u128, residue: i128) -> Self {
        match i128::try_from(modulus) {
            Ok(0) => Congruence { modulus: 0, residue },
            Ok(1) | Err(_) => Self::TOP,
            Ok(modulus) => Congruence { modulus, residue: modulo(residue, modulus) },
        }
    }

    /// The modulus and residue, unless this is ⊥.
    pub fn parts(self) -> Option<(i128, i128)> {
        (self.modulus >= 0).then_some((self.modulus, self.residue))
    }

    pub fn as_constant(self) -> Option<i128> {
        (self.modulus == 0).then_some(self.residue)
    }

    /// What remains known when any multiple of `modulus` may be added.
    pub(crate) fn modulo(self, modulus: u128) -> Self {
        if self.is_bottom() { self } else { Self::new(gcd(self.step(), modulus), self.residue) }
    }

    /// The greatest number that divides every member.
    pub(crate) fn divisor(self) -> u128 {
        gcd(self.step(), self.residue.unsigned_abs())
    }

    /// Moves the finite bounds of `range` inward to members.
    pub(crate) fn tighten(self, range: Interval) -> Interval {
        let Interval { low, high } = range;
        match self.modulus {
            _ if range.is_empty() => range,
            ..0 => Interval::EMPTY,
            0 => range.meet(Interval::constant(self.residue)),
            1 => range,
            m => Interval::new(
                if low == i128::MIN { low } else { low.saturating_add(modulo(self.residue - modulo(low, m), m)) },
                if high == i128::MAX { high } else { high.saturating_sub(modulo(modulo(high, m) - self.residue, m)) },
            ),
        }
    }

    fn step(self) -> u128 {
        self.modulus.unsigned_abs()
    }

    /// `None` when a step overflows.
    fn arithmetic(operator: Operator, a: Self, b: Self) -> Option<Self> {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            return operator.evaluate(a, b).map(Self::of);
        }
        Some(match (operator, b.as_constant()) {
            (Operator::Add | Operator::Sub, _) => {
                Self::new(gcd(a.step(), b.step()), operator.evaluate(a.residue, b.residue)?)
            }
            (Operator::Mul, _) => {
                let mixed = b.step().checked_mul(a.residue.unsigned_abs())?;
                Self::new(gcd(a.step().checked_mul(b.divisor())?, mixed), a.residue.checked_mul(b.residue)?)
            }
            (Operator::Div | Operator::Rem | Operator::Shr, _) if a == Self::of(0) => a,
            (Operator::Div, Some(d)) if a.divisor().is_multiple_of(d.unsigned_abs()) => {
                Self::new(a.step() / d.unsigned_abs(), a.residue.checked_div(d)?)
            }
            (Operator::Rem, Some(d)) if a.divisor().is_multiple_of(d.unsigned_abs()) => Self::of(0),
            (Operator::Rem, _) => a.modulo(b.divisor()),
            (Operator::Shl, Some(count)) => Self::arithmetic(Operator::Mul, a, Self::of(operator.evaluate(1, count)?))?,
            (Operator::Shl, None) => Self::new(a.divisor(), 0),
            (Operator::Shr, Some(count)) if i128::from(a.step().trailing_zeros()) >= count => {
                Self::new(a.step() >> count, a.residue >> count)
            }
            (Operator::Div | Operator::Shr, _) => Self::TOP,
            (Operator::And | Operator::Or | Operator::Xor, _) => Bits::apply(operator, &a.into(), &b.into()).into(),
            (Operator::Min | Operator::Max, _) => a.join(&b),
        })
    }

    /// The Chinese remainder theorem, for two positive moduli whose classes meet.
    fn combine(self, other: Self) -> Option<Self> {
        let common = gcd(self.step(), other.step()) as i128;
        let period = other.modulus / common;
        let gap = modulo((other.residue - self.residue) / common, period);
        let steps = gap.checked_mul(inverse(self.modulus / common, period))? % period;
        let modulus = self.modulus.checked_mul(period)?;
        Some(Congruence { modulus, residue: self.residue + self.modulus * steps })
    }
}

#[inline]
fn modulo(value: i128, modulus: i128) -> i128 {
    if modulus & (modulus - 1) == 0 {
        return value & (modulus - 1);
    }
    // Dividing 128 bits is a library call.
    match (i64::try_from(value), i64::try_from(modulus)) {
        (Ok(value), Ok(modulus)) => value.rem_euclid(modulus).into(),
        _ => value.rem_euclid(modulus),
    }
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    if a == 1 {
        return 1;
    }
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

/// The inverse of `value` modulo a number coprime to it.
fn inverse(value: i128, modulus: i128) -> i128 {
    let ((mut a, mut x), (mut b, mut y)) = ((value % modulus, 1), (modulus, 0));
    while b != 0 {
        ((a, x), (b, y)) = ((b, y), (a % b, x - a / b * y));
    }
    modulo(x, modulus)
}

impl Lattice for Congruence {
    fn bottom() -> Self {
        Self::BOTTOM
    }

    fn top() -> Self {
        Self::TOP
    }

    fn leq(&self, other: &Self) -> bool {
        self.is_bottom() || (other.contains(self.residue) && self.step().is_multiple_of(other.step()))
    }

    fn join(&self, other: &Self) -> Self {
        match (self.is_bottom(), other.is_bottom()) {
            (true, _) => *other,
            (_, true) => *self,
            _ => self.modulo(gcd(other.step(), self.residue.abs_diff(other.residue))),
        }
    }

    fn meet(&self, other: &Self) -> Self {
        if self.leq(other) {
            *self
        } else if other.leq(self) {
            *other
        } else if self.residue.abs_diff(other.residue).is_multiple_of(gcd(self.step(), other.step())) {
            self.combine(*other).unwrap_or(*self)
        } else {
            Self::BOTTOM
        }
    }
}

impl ValueDomain for Congruence {
    fn of(value: i128) -> Self {
        Congruence { modulus: 0, residue: value }
    }

    fn contains(&self, value: i128) -> bool {
        match self.modulus {
            ..0 => false,
            0 => value == self.residue,
            modulus => modulo(value, modulus) == self.residue,
        }
    }

    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        let is_shift = matches!(operator, Operator::Shl | Operator::Shr);
        let undefined = right.as_constant().is_some_and(|right| !operator.accepts(right))
            || (is_shift && right.tighten(SHIFT_COUNTS).is_empty());
        if left.is_bottom() || right.is_bottom() || undefined {
            return Self::BOTTOM;
        }
        Self::arithmetic(operator, *left, *right).unwrap_or(Self::TOP)
    }
}
