//! Arithmetic on constants.

use invar_ir::{BinaryOp, Comparison};

use crate::types::{Integer, Precision};

pub(super) struct Folded {
    pub value: i128,
    /// The exact result does not fit the type, and `value` is what wrapping makes of it.
    pub overflows: bool,
}

/// `None` where the result is undefined for another reason than overflow, or cannot be represented.
pub(super) fn arithmetic(op: BinaryOp, left: i128, right: i128, ty: Integer) -> Option<Folded> {
    let count = || u32::try_from(right).ok().filter(|&count| count < ty.bits.min(127).into());
    let (low_bits, is_inexact) = match op {
        BinaryOp::Add => left.overflowing_add(right),
        BinaryOp::Sub => left.overflowing_sub(right),
        BinaryOp::Mul => left.overflowing_mul(right),
        BinaryOp::Shl => left.overflowing_mul(1 << count()?),
        BinaryOp::Div => (left.checked_div(right)?, false),
        BinaryOp::Rem => (left.checked_rem(right).filter(|_| ty.holds(left / right))?, false),
        BinaryOp::Shr => (left >> count()?, false),
        BinaryOp::And => (left & right, false),
        BinaryOp::Or => (left | right, false),
        BinaryOp::Xor => (left ^ right, false),
        BinaryOp::Min => (left.min(right), false),
        BinaryOp::Max => (left.max(right), false),
    };
    Some(Folded { value: ty.wrap(low_bits)?, overflows: is_inexact || !ty.holds(low_bits) })
}

/// `None` for a result that is not finite, or that an `f64` may not hold.
pub(super) fn float(op: BinaryOp, left: f64, right: f64, precision: Precision) -> Option<f64> {
    let result = match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div => left / right,
        _ => return None,
    };
    let rounded = match precision {
        Precision::Single => f64::from(result as f32),
        Precision::Double => result,
        Precision::Extended => return None,
    };
    rounded.is_finite().then_some(rounded)
}

pub(super) fn comparison<T: PartialOrd>(op: Comparison, left: T, right: T) -> bool {
    match op {
        Comparison::Eq => left == right,
        Comparison::Ne => left != right,
        Comparison::Lt => left < right,
        Comparison::Le => left <= right,
        Comparison::Gt => left > right,
        Comparison::Ge => left >= right,
    }
}
