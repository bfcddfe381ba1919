//! Intervals (Cousot and Cousot, 1976).

use std::fmt;

use super::{ValueDomain, bitwise};
use crate::operator::MAX_SHIFT_COUNT;
use crate::{Lattice, Operator};

const MINUS_INFINITY: i128 = i128::MIN;
const INFINITY: i128 = i128::MAX;

pub(crate) const SHIFT_COUNTS: Interval = Interval { low: 0, high: MAX_SHIFT_COUNT };

/// The integers from `low` to `high`. `i128::MIN` and `i128::MAX` stand for −∞ and +∞, and a bound that
/// cannot be represented is rounded outward.
#[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

#[expect(clippy::should_implement_trait, reason = "these round outward, which operators would hide")]
impl Interval {
    pub const TOP: Interval = Interval { low: MINUS_INFINITY, high: INFINITY };
    pub const EMPTY: Interval = Interval { low: INFINITY, high: MINUS_INFINITY };
    pub const NEGATIVE: Interval = Interval::at_most(-1);
    pub const NON_NEGATIVE: Interval = Interval::at_least(0);
    pub const POSITIVE: Interval = Interval::at_least(1);

    #[inline]
    pub const fn new(low: i128, high: i128) -> Self {
        if low > high {
            return Self::EMPTY;
        }
        Interval {
            low: if low == INFINITY { low - 1 } else { low },
            high: if high == MINUS_INFINITY { high + 1 } else { high },
        }
    }

    #[inline]
    pub const fn constant(value: i128) -> Self {
        Self::new(value, value)
    }

    pub const fn at_least(low: i128) -> Self {
        Self::new(low, INFINITY)
    }

    pub const fn at_most(high: i128) -> Self {
        Self::new(MINUS_INFINITY, high)
    }

    /// The values of a machine integer type. Zero bits means unbounded.
    pub fn of_type(bits: u8, signed: bool) -> Self {
        match (bits, signed) {
            (0, _) | (128.., true) => Self::TOP,
            (127.., false) => Self::NON_NEGATIVE,
            (_, true) => Self::new(-1 << (bits - 1), (1 << (bits - 1)) - 1),
            (_, false) => Self::new(0, (1 << bits) - 1),
        }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.low != MINUS_INFINITY && self.high != INFINITY
    }

    #[inline]
    pub fn contains(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    #[inline]
    pub fn as_constant(self) -> Option<i128> {
        (self.low == self.high && self.is_finite()).then_some(self.low)
    }

    #[inline]
    pub fn is_within(self, other: Self) -> bool {
        self.is_empty() || (other.low <= self.low && self.high <= other.high)
    }

    #[inline]
    pub fn join(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Interval { low: self.low.min(other.low), high: self.high.max(other.high) },
        }
    }

    #[inline]
    pub fn meet(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    #[inline]
    pub fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let sum =
            |a: i128, b: i128, infinity| if a == infinity || b == infinity { infinity } else { a.saturating_add(b) };
        Self::new(sum(self.low, other.low, MINUS_INFINITY), sum(self.high, other.high, INFINITY))
    }

    #[inline]
    pub fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }

    #[inline]
    pub fn neg(self) -> Self {
        if self.is_empty() { Self::EMPTY } else { Self::new(negate(self.high), negate(self.low)) }
    }

    pub fn mul(self, other: Self) -> Self {
        self.corners(other, multiply)
    }

    #[inline]
    pub fn scale(self, factor: i128) -> Self {
        match factor {
            1 => self,
            -1 => self.neg(),
            _ => self.mul(Self::constant(factor)),
        }
    }

    pub fn apply(operator: Operator, left: Self, right: Self) -> Self {
        if left.is_empty() || right.is_empty() {
            return Self::EMPTY;
        }
        match operator {
            Operator::Add => left.add(right),
            Operator::Sub => left.sub(right),
            Operator::Mul => left.mul(right),
            Operator::Div => left.quotient(right),
            Operator::Rem => left.remainder(right),
            Operator::Shl => left.mul(right.powers_of_two()),
            Operator::Shr => left.corners(right.meet(SHIFT_COUNTS), |a, n| if is_infinite(a) { a } else { a >> n }),
            Operator::And => bitwise::and(left, right),
            Operator::Or => bitwise::or(left, right),
            Operator::Xor => bitwise::xor(left, right),
            Operator::Min => Self::new(left.low.min(right.low), left.high.min(right.high)),
            Operator::Max => Self::new(left.low.max(right.low), left.high.max(right.high)),
        }
    }

    /// The absolute values of the members other than zero.
    pub(crate) fn magnitudes(self) -> Self {
        self.meet(Self::POSITIVE).join(self.meet(Self::NEGATIVE).neg())
    }

    fn powers_of_two(self) -> Self {
        let power = |count: i128| if count == 127 { INFINITY } else { 1i128 << count };
        let counts = self.meet(SHIFT_COUNTS);
        if counts.is_empty() { counts } else { Self::new(power(counts.low), power(counts.high)) }
    }

    fn quotient(self, divisor: Self) -> Self {
        self.corners(divisor.meet(Self::POSITIVE), divide).join(self.corners(divisor.meet(Self::NEGATIVE), divide))
    }

    fn remainder(self, divisor: Self) -> Self {
        let divisor = divisor.magnitudes();
        let of_non_negative = |part: Self| match part.quotient(divisor) {
            quotient if quotient.is_empty() => Self::EMPTY,
            quotient => part.sub(quotient.mul(divisor)).meet(Self::new(0, divisor.sub(Self::constant(1)).high)),
        };
        of_non_negative(self.meet(Self::NON_NEGATIVE)).join(of_non_negative(self.meet(Self::NEGATIVE).neg()).neg())
    }

    /// The range of a function that is monotone or antitone in each operand while the other is fixed.
    fn corners(self, other: Self, f: impl Fn(i128, i128) -> i128) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let (a, b) = (f(self.low, other.low), f(self.low, other.high));
        let (c, d) = (f(self.high, other.low), f(self.high, other.high));
        Self::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }
}

fn is_infinite(bound: i128) -> bool {
    bound == MINUS_INFINITY || bound == INFINITY
}

#[inline]
fn negate(bound: i128) -> i128 {
    if bound == INFINITY { MINUS_INFINITY } else { bound.saturating_neg() }
}

fn signed_infinity(a: i128, b: i128) -> i128 {
    if (a < 0) == (b < 0) { INFINITY } else { MINUS_INFINITY }
}

fn multiply(a: i128, b: i128) -> i128 {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => i128::from(a) * i128::from(b),
        _ if a == 0 || b == 0 => 0,
        _ if is_infinite(a) || is_infinite(b) => signed_infinity(a, b),
        _ => a.saturating_mul(b),
    }
}

fn divide(a: i128, b: i128) -> i128 {
    match (is_infinite(a), is_infinite(b)) {
        (_, true) => 0,
        (true, _) => signed_infinity(a, b),
        _ => a / b,
    }
}

impl Lattice for Interval {
    fn bottom() -> Self {
        Self::EMPTY
    }

    fn top() -> Self {
        Self::TOP
    }

    fn leq(&self, other: &Self) -> bool {
        self.is_within(*other)
    }

    fn join(&self, other: &Self) -> Self {
        Interval::join(*self, *other)
    }

    fn meet(&self, other: &Self) -> Self {
        Interval::meet(*self, *other)
    }
}

impl ValueDomain for Interval {
    fn of(value: i128) -> Self {
        Self::constant(value)
    }

    fn contains(&self, value: i128) -> bool {
        Interval::contains(*self, value)
    }

    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        Interval::apply(operator, *left, *right)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.low, self.high) {
            _ if self.is_empty() => write!(f, "⊥"),
            (MINUS_INFINITY, INFINITY) => write!(f, "[-∞, +∞]"),
            (MINUS_INFINITY, high) => write!(f, "[-∞, {high}]"),
            (low, INFINITY) => write!(f, "[{low}, +∞]"),
            (low, high) => write!(f, "[{low}, {high}]"),
        }
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
