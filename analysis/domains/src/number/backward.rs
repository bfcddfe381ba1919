//! What the result of an operation says of its operands.

use super::Number;
use crate::value::SHIFT_COUNTS;
use crate::{Bits, Congruence, Interval, Operator};

const ONE: Interval = Interval::constant(1);

impl Number {
    /// The operands, given that the exact (unwrapped) result of `operator` on them lies in `result`.
    pub fn backward(operator: Operator, result: &Self, left: &Self, right: &Self) -> (Self, Self) {
        if let (Some(lefts), Some(rights)) = (left.members(), right.members()) {
            let fits = |a, b| operator.accepts(b) && operator.evaluate(a, b).is_none_or(|value| result.contains(value));
            return (
                Self::of_those(lefts, |a| rights.iter().any(|&b| fits(a, b))),
                Self::of_those(rights, |b| lefts.iter().any(|&a| fits(a, b))),
            );
        }
        let result = &result.meet(&Self::apply(operator, left, right));
        if result.is_bottom() {
            return (Self::BOTTOM, Self::BOTTOM);
        }
        let either_way =
            |solve: fn(&Self, &Self, &Self) -> Self| (solve(left, result, right), solve(right, result, left));
        Self::both(match operator {
            Operator::Add => either_way(|own, result, other| own.meet(&Self::apply(Operator::Sub, result, other))),
            Operator::Sub => (
                left.meet(&Self::apply(Operator::Add, result, right)),
                right.meet(&Self::apply(Operator::Sub, left, result)),
            ),
            Operator::Mul => either_way(Self::as_factor),
            Operator::Div => (left.as_dividend(result, &right.excluding(0)), right.excluding(0)),
            Operator::Rem => (left.leaving(result, right), right.excluding(0)),
            Operator::Shl => (left.as_factor(result, &right.powers_of_two()), right.meet_interval(SHIFT_COUNTS)),
            Operator::Shr => (left.before_shift(result, right), right.meet_interval(SHIFT_COUNTS)),
            Operator::And => either_way(Self::before_and),
            Operator::Or => either_way(Self::before_or),
            Operator::Xor => either_way(|own, result, other| own.meet(&Self::apply(Operator::Xor, result, other))),
            Operator::Min => either_way(|own, result, other| own.contending(result, other, Interval::NON_NEGATIVE)),
            Operator::Max => either_way(|own, result, other| own.contending(result, other, Interval::at_most(0))),
        })
    }

    fn as_factor(&self, product: &Self, other: &Self) -> Self {
        if product.contains(0) && other.contains(0) {
            return *self;
        }
        let multiples = product.meet_congruence(Congruence::new(other.congruence().divisor(), 0));
        self.meet(&Self::apply(Operator::Div, &multiples, other)).nonzero_unless_zero(product)
    }

    /// Truncation moves the dividend toward zero by less than the divisor.
    fn as_dividend(&self, quotient: &Self, divisor: &Self) -> Self {
        let truncated = quotient.range.mul(divisor.range);
        let slack = Interval::new(0, divisor.range.magnitudes().sub(ONE).high);
        let upward = truncated.meet(Interval::NON_NEGATIVE).add(slack);
        let downward = truncated.meet(Interval::at_most(0)).sub(slack);
        self.meet_interval(upward.join(downward)).nonzero_unless_zero(quotient)
    }

    /// A dividend is congruent to its remainder, and at least as far from zero on the same side.
    fn leaving(&self, remainder: &Self, divisor: &Self) -> Self {
        let side = match remainder.range {
            Interval { low: low @ 1.., .. } => Interval::at_least(low),
            Interval { high: high @ ..0, .. } => Interval::at_most(high),
            _ => Interval::TOP,
        };
        let congruence = remainder.congruence().modulo(divisor.congruence().divisor());
        self.meet_interval(side).meet_congruence(congruence).nonzero_unless_zero(remainder)
    }

    fn before_shift(&self, result: &Self, count: &Self) -> Self {
        let lost = Self::range(0, count.powers_of_two().range.sub(ONE).high);
        self.meet(&Self::apply(Operator::Add, &Self::apply(Operator::Shl, result, count), &lost))
    }

    /// x = (x & y) + (x & !y).
    fn before_and(&self, result: &Self, other: &Self) -> Self {
        let bits = Bits::new(result.bits().zeros() & other.bits().ones(), result.bits().ones());
        let dropped = Self::apply(Operator::And, self, &other.not());
        self.meet(&bits.into()).meet_interval(result.range.add(dropped.range)).nonzero_unless_zero(result)
    }

    /// x = x & (x | y), and x = (x | y) − (y & !x).
    fn before_or(&self, result: &Self, other: &Self) -> Self {
        let bits = Bits::new(result.bits().zeros(), result.bits().ones() & other.bits().zeros());
        let added = Self::apply(Operator::And, other, &self.not());
        let range = result.range.sub(added.range).meet(Interval::apply(Operator::And, self.range, result.range));
        self.meet(&bits.into()).meet_interval(range)
    }

    /// An operand of a minimum or maximum lies on one side of the result, and is the result if the other is not.
    fn contending(&self, result: &Self, other: &Self, side: Interval) -> Self {
        if other.meet(result).is_bottom() { self.meet(result) } else { self.meet_interval(result.range.add(side)) }
    }

    /// For an operand that would make the result zero by being zero.
    fn nonzero_unless_zero(self, result: &Self) -> Self {
        if result.contains(0) { self } else { self.excluding(0) }
    }

    fn powers_of_two(&self) -> Self {
        Self::apply(Operator::Shl, &Self::constant(1), self)
    }

    fn not(&self) -> Self {
        Self::apply(Operator::Sub, &Self::constant(-1), self)
    }
}
