//! Operators on the numbers that programs mostly have, with no trip through the reduced product.

use super::{Detail, Number};
use crate::{Bits, Congruence, Interval, Operator};

impl Number {
    /// The result for operands that are not empty, if they are of a kind that makes it easy.
    #[inline]
    pub(super) fn shortcut(operator: Operator, left: &Self, right: &Self) -> Option<Self> {
        use Operator::*;
        let by_range = || Interval::apply(operator, left.range, right.range).into();
        match (operator, left.as_constant(), right.as_constant()) {
            (_, Some(left), Some(right)) => operator.evaluate(left, right).map(Self::constant),
            (Add, ..) if left.is_dense() && right.is_dense() => Some(left.range.add(right.range).into()),
            (Sub, ..) if left.is_dense() && right.is_dense() => Some(left.range.sub(right.range).into()),
            (Add, Some(amount), _) => right.moved(amount),
            (Add, _, Some(amount)) => left.moved(amount),
            (Sub, _, Some(amount)) => left.moved(amount.checked_neg()?),
            (Mul, Some(factor), _) => right.scaled(factor),
            (Mul, _, Some(factor)) => left.scaled(factor),
            (Shl, _, Some(count @ 0..62)) => left.scaled(1 << count),
            (Div | Shr, _, Some(_)) if left.is_plain() => Some(by_range()),
            (And, _, Some(mask)) if left.is_plain() && left.range.contains(0) && is_low_mask(mask) => Some(by_range()),
            (And | Or | Xor, ..) if left.has_no_pattern() && right.has_no_pattern() => Some(by_range()),
            _ => None,
        }
    }

    /// Every integer between its bounds is a member.
    #[inline]
    pub(super) fn is_dense(&self) -> bool {
        match self.detail {
            Detail::Plain => true,
            Detail::Few { count, .. } => self.range.high.abs_diff(self.range.low) < count.into(),
            Detail::Shaped { .. } => false,
        }
    }

    /// No bit is known but leading zeros.
    fn has_no_pattern(&self) -> bool {
        self.is_plain() && self.range.contains(0)
    }

    fn moved(&self, amount: i128) -> Option<Self> {
        let Detail::Shaped { modulus, residue, bits: Bits::TOP, .. } = self.detail else { return None };
        let amount = i128::from(i64::try_from(amount).ok()?);
        let congruence = Congruence::new(modulus.into(), i128::from(residue) + amount);
        let hole = self.hole().map(|hole| hole + amount);
        Some(Self::reduced(self.range.add(Interval::constant(amount)), congruence, Bits::TOP, [hole, None]))
    }

    fn scaled(&self, factor: i128) -> Option<Self> {
        match factor {
            0 => Some(Self::constant(0)),
            1 => Some(*self),
            _ if self.is_plain() && i64::try_from(factor).is_ok() => {
                let congruence = Congruence::new(factor.unsigned_abs(), 0);
                Some(Self::reduced(self.range.scale(factor), congruence, Bits::TOP, [None; 2]))
            }
            _ => None,
        }
    }
}

fn is_low_mask(mask: i128) -> bool {
    mask > 0 && mask & mask.wrapping_add(1) == 0
}
