//! Floats, known only as far as the whole numbers around them.
//!
//! A float is kept as its floor plus its ceiling: a monotone map that is even exactly at whole numbers.
//! Bounds stay where whole numbers are exact in the float's type, so rounding never crosses them.

use invar_domains::numeric::Value;
use invar_domains::{Interval, Operator};
use invar_ir::{BinaryOp, IntType};

use super::arithmetic::fits;
use super::{Int, Operand};

/// The whole numbers that enclose the float.
pub(crate) fn enclosure(float: Interval) -> Interval {
    Interval::new(float.low.div_euclid(2), (float.high + 1).div_euclid(2))
}

pub(super) fn from_whole(range: Interval, bytes: u8) -> Operand {
    let exact: i128 = 1
        << match bytes {
            8.. => 53,
            4.. => 24,
            _ => 7,
        };
    if range.is_within(Interval::new(-exact, exact)) { Operand::Float(range.scale(2)) } else { Operand::Opaque }
}

pub(super) fn literal(value: f64, bytes: u8) -> Operand {
    let value = if bytes == 4 { f64::from(value as f32) } else { value };
    if !value.is_finite() || value.abs() > 1e15 {
        return Operand::Opaque;
    }
    let float = (value.floor() + value.ceil()) as i128;
    match bytes {
        4 | 8 => Operand::Float(Interval::constant(float)),
        // The literal's own digits may lie just beside the double that stands for it.
        _ => converted(Interval::new(float - 1, float + 1), bytes),
    }
}

pub(super) fn converted(float: Interval, bytes: u8) -> Operand {
    from_whole(enclosure(float), bytes)
}

pub(super) fn truncated(float: Interval, ty: IntType) -> Int {
    let range = Interval::new(float.low / 2, float.high / 2);
    if fits(range, ty) { Int::plain(Value::untagged(range.into())) } else { Int::any(ty) }
}

pub(super) fn binary(op: BinaryOp, left: &Operand, right: &Operand, bytes: u8) -> Operand {
    let (&Operand::Float(left), &Operand::Float(right)) = (left, right) else { return Operand::Opaque };
    let (left, right) = (enclosure(left), enclosure(right));
    let result = match op {
        BinaryOp::Add => left.add(right),
        BinaryOp::Sub => left.sub(right),
        BinaryOp::Mul => left.mul(right),
        BinaryOp::Div if !right.contains(0) => Interval::apply(Operator::Div, left, right).add(Interval::new(-1, 1)),
        _ => Interval::TOP,
    };
    from_whole(result, bytes)
}

/// Has each sign that `left - right` may have.
pub(super) fn sign_of_difference(left: Interval, right: Interval) -> Interval {
    let is_whole = |float: i128| float % 2 == 0;
    let low = if left.low == right.high && !is_whole(left.low) { -1 } else { (left.low - right.high).signum() };
    let high = if left.high == right.low && !is_whole(left.high) { 1 } else { (left.high - right.low).signum() };
    Interval::new(low, high)
}
