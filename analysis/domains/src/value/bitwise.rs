//! The exact bounds of bitwise operations on intervals (after Warren, *Hacker's Delight*, section 4-3).
//!
//! Within one sign, two's complement patterns are ordered like the integers, so each operand is split at zero.

use super::Interval;

/// Below this, a bound leaves spare high bits that can stand for all the bits of an infinite one.
const HUGE: i128 = 1 << 120;

pub(super) fn and(left: Interval, right: Interval) -> Interval {
    let cap = |mask: Interval| if mask.low >= 0 { Interval::new(0, mask.high) } else { Interval::TOP };
    by_sign(left, right, |a, b| (least_and(a, b), greatest_and(a, b))).meet(cap(left)).meet(cap(right))
}

pub(super) fn or(left: Interval, right: Interval) -> Interval {
    not(and(not(left), not(right)))
}

pub(super) fn xor(left: Interval, right: Interval) -> Interval {
    by_sign(left, right, |a, b| {
        let (only_a, only_b) = (greatest_and(a, not(b)), greatest_and(not(a), b));
        let greatest = only_a | only_b | smear((only_a & only_b) as u128) as i128;
        (least_and(a, not(b)) | least_and(not(a), b), greatest)
    })
}

fn not(range: Interval) -> Interval {
    Interval { low: !range.high, high: !range.low }
}

fn by_sign(left: Interval, right: Interval, bounds: impl Fn(Interval, Interval) -> (i128, i128)) -> Interval {
    let mut result = Interval::EMPTY;
    for left_half in [Interval::NEGATIVE, Interval::NON_NEGATIVE] {
        for right_half in [Interval::NEGATIVE, Interval::NON_NEGATIVE] {
            let (a, b) = (left.meet(left_half), right.meet(right_half));
            if a.is_empty() || b.is_empty() {
                continue;
            }
            let (low, high) = if a.is_finite() && b.is_finite() {
                bounds(a, b)
            } else if has_huge_bound(a) || has_huge_bound(b) {
                bounds(left_half, right_half)
            } else {
                let (low, high) = bounds(a, b);
                (if low < -2 * HUGE { i128::MIN } else { low }, if high > 2 * HUGE { i128::MAX } else { high })
            };
            result = result.join(Interval::new(low, high));
        }
    }
    result
}

fn has_huge_bound(range: Interval) -> bool {
    [range.low, range.high].iter().any(|bound| !matches!(*bound, i128::MIN | i128::MAX) && bound.abs() >= HUGE)
}

/// Every bit from the highest set one down.
fn smear(bits: u128) -> u128 {
    u128::MAX.checked_shr(bits.leading_zeros()).unwrap_or(0)
}

/// The bits that vary within a range of one sign.
fn varying(range: Interval) -> i128 {
    smear((range.low ^ range.high) as u128) as i128
}

/// Raising one operand at a bit that both lack clears every bit below it at no cost.
fn least_and(a: Interval, b: Interval) -> i128 {
    let free = !a.low & !b.low & (varying(a) | varying(b));
    a.low & b.low & !(smear(free as u128) as i128)
}

/// Lowering one operand at a bit that the other lacks sets every bit below it at no cost.
fn greatest_and(a: Interval, b: Interval) -> i128 {
    let below = |own: Interval, other: Interval| (smear((own.high & !other.high & varying(own)) as u128) >> 1) as i128;
    ((a.high | below(a, b)) & b.high).max(a.high & (b.high | below(b, a)))
}
