//! Operators on numbers, and their conversion to machine types.

use super::{FEW, Members, Number, Parts};
use crate::combinators::Product;
use crate::value::SHIFT_COUNTS;
use crate::{Interval, Operator, ValueDomain};

impl Number {
    /// Every result of `operator`, over mathematical integers.
    pub fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        if left.is_bottom() || right.is_bottom() {
            return Self::BOTTOM;
        }
        Self::shortcut(operator, left, right).unwrap_or_else(|| Self::in_general(operator, left, right))
    }

    #[inline(never)]
    fn in_general(operator: Operator, left: &Self, right: &Self) -> Self {
        if let (Some(left), Some(right)) = (left.members(), right.members())
            && let Some(result) = Self::by_members(operator, left, right)
        {
            return result;
        }
        match operator {
            Operator::Div | Operator::Rem if right.range.low < 0 && right.range.high > 0 => {
                let by = |half| Self::apply(operator, left, &right.meet_interval(half));
                by(Interval::NEGATIVE).join(&by(Interval::POSITIVE))
            }
            Operator::Div | Operator::Rem => Self::by_parts(operator, left, &right.excluding(0)),
            Operator::Shl if (1..=127).contains(&right.range.low) && right.as_constant().is_none() => {
                // The least count is certain, and leaves that many zeros.
                let (least, counts) = (Self::constant(right.range.low), right.meet_interval(SHIFT_COUNTS));
                Self::apply(
                    operator,
                    &Self::apply(operator, left, &least),
                    &Self::apply(Operator::Sub, &counts, &least),
                )
            }
            Operator::Shl | Operator::Shr => Self::by_parts(operator, left, &right.meet_interval(SHIFT_COUNTS)),
            Operator::Min | Operator::Max => Self::extreme(operator, left, right),
            _ => Self::by_parts(operator, left, right),
        }
    }

    /// `x * x`, where both factors are the same member.
    pub fn square(&self) -> Self {
        let of = |part: &Self| Self::apply(Operator::Mul, part, part);
        match self.members() {
            Some(members) => members.iter().fold(Self::BOTTOM, |all, &member| all.join(&of(&Self::constant(member)))),
            None => of(&self.meet_interval(Interval::NEGATIVE)).join(&of(&self.meet_interval(Interval::NON_NEGATIVE))),
        }
    }

    /// The values after conversion to a machine type, modulo 2^`bits`. Zero bits means unbounded.
    pub fn wrap(&self, bits: u8, signed: bool) -> Self {
        let target = Interval::of_type(bits, signed);
        if bits == 0 || self.is_bottom() || (self.range.is_finite() && self.range.is_within(target)) {
            return *self;
        }
        if bits < 126 {
            if self.is_plain() && self.range.high.abs_diff(self.range.low) >= (1 << bits) - 1 {
                return target.into();
            }
            let period_of = |value: i128| value.checked_sub(target.low).map(|offset| offset >> bits);
            if let Some(mut members) = self.members() {
                let mask = (1 << bits) - 1;
                members.values = members.values.map(|value| (value.wrapping_sub(target.low) & mask) + target.low);
                return Self::of_values(&mut members.values[..members.count]);
            }
            if let (Some(first), Some(last)) = (period_of(self.range.low), period_of(self.range.high))
                && self.range.is_finite()
                && last.abs_diff(first) <= 1
            {
                let from = |period: i128| {
                    Self::apply(Operator::Sub, self, &Self::constant(period << bits)).meet_interval(target)
                };
                return if first == last { from(first) } else { from(first).join(&from(last)) };
            }
        }
        let congruence = self.congruence().modulo(1 << bits.min(126));
        Self::reduced(target, congruence, self.bits().lowest(bits.into()), [None; 2])
    }

    /// The exact result, unless one pair overflows.
    fn by_members(operator: Operator, left: Members, right: Members) -> Option<Self> {
        let (mut values, mut count) = ([0; FEW * FEW], 0);
        for b in right.into_iter().filter(|&b| operator.accepts(b)) {
            for a in left {
                values[count] = operator.evaluate(a, b)?;
                count += 1;
            }
        }
        Some(Self::of_values(&mut values[..count]))
    }

    fn by_parts(operator: Operator, left: &Self, right: &Self) -> Self {
        if let (Operator::Rem, Some(divisor)) = (operator, right.as_constant())
            && let Some(quotient) = Interval::apply(Operator::Div, left.range, right.range).as_constant()
        {
            return Self::apply(Operator::Sub, left, &Self::constant(quotient * divisor));
        }
        let Product(range, Product(congruence, bits)) = Parts::apply(operator, &left.parts(), &right.parts());
        Self::reduced(range, congruence, bits, [Self::missed_result(operator, left, right), None])
    }

    /// A minimum or maximum is one of its operands, where that one does not lose for certain.
    fn extreme(operator: Operator, left: &Self, right: &Self) -> Self {
        let range = Interval::apply(operator, left.range, right.range);
        left.meet_interval(range).join(&right.meet_interval(range))
    }

    /// A value that the result cannot be: a hole moved by a one-to-one operation, or zero.
    fn missed_result(operator: Operator, left: &Self, right: &Self) -> Option<i128> {
        let moved = match (left.as_constant(), right.as_constant()) {
            (Some(constant), _) => right.hole().map(|hole| (constant, hole)),
            (_, Some(constant)) => left.hole().map(|hole| (hole, constant)),
            _ => None,
        };
        match operator {
            Operator::Add | Operator::Sub | Operator::Xor => moved.and_then(|(a, b)| operator.evaluate(a, b)),
            Operator::Mul => (!left.contains(0) && !right.contains(0)).then_some(0),
            Operator::Or => (!left.contains(0) || !right.contains(0)).then_some(0),
            Operator::Shl => (!left.contains(0)).then_some(0),
            _ => None,
        }
    }
}
