//! Reduction: each part of a number sharpens the others, and the result is stored in its cheapest form.

use super::{Detail, FEW, Number};
use crate::combinators::{Reduce, Reduced};
use crate::{Bits, Congruence, Interval, Lattice, ValueDomain};

/// A stride and a bit pattern can push a bound back and forth for very long. Stopping early is sound.
const TIGHTENING_ROUNDS: usize = 6;

/// The most candidates that are tried one by one in the hope of finding a small set.
const CANDIDATES: u32 = 8;

/// What is known of a number's low digits.
type Pattern = Reduced<Congruence, Bits>;

impl Reduce<Bits> for Congruence {
    fn reduce(self, bits: Bits) -> (Self, Bits) {
        let bits = bits.meet(&self.into());
        (self.meet(&bits.into()), bits)
    }
}

impl Reduce<Pattern> for Interval {
    fn reduce(mut self, pattern: Pattern) -> (Self, Pattern) {
        let (congruence, bits) = pattern.parts();
        for _ in 0..TIGHTENING_ROUNDS {
            let tighter = congruence.tighten(bits.tighten(self));
            if std::mem::replace(&mut self, tighter) == tighter {
                break;
            }
        }
        (self, Pattern::new(*congruence, bits.meet(&self.into())))
    }
}

pub(super) fn implied_bits(range: Interval, congruence: Congruence) -> Bits {
    Bits::from(range).meet(&congruence.into())
}

impl Number {
    /// The integers that all the parts allow. Of two holes, zero or else the first is remembered.
    pub(super) fn reduced(range: Interval, congruence: Congruence, bits: Bits, holes: [Option<i128>; 2]) -> Self {
        if congruence == Congruence::TOP && bits == Bits::TOP && holes == [None; 2] {
            return range.into();
        }
        if let (Bits::TOP, [hole, None]) = (bits, holes)
            && let Some(number) = Self::strided(range, congruence, hole)
        {
            return number;
        }
        let mut reduced = Reduced::new(range, Pattern::new(congruence, bits));
        // A bound that steps off one hole may land on the other.
        for hole in [holes[0], holes[1], holes[0]].into_iter().flatten() {
            let (&range, &pattern) = reduced.parts();
            if (hole == range.low || hole == range.high) && Interval::constant(hole).is_finite() {
                let rest = Interval::new(
                    range.low + i128::from(range.low == hole),
                    range.high - i128::from(range.high == hole),
                );
                reduced = Reduced::new(rest, pattern);
            }
        }
        let (&range, pattern) = reduced.parts();
        let (&congruence, &bits) = pattern.parts();
        if bits.is_bottom() {
            return Self::BOTTOM;
        }
        let allows =
            |&value: &i128| congruence.contains(value) && bits.contains(value) && !holes.contains(&Some(value));
        if let Some((mut values, count)) = candidates(range, congruence, bits, allows) {
            return Self::of_values(&mut values[..count]);
        }
        let holes = holes.into_iter().flatten().filter(|&hole| is_news(hole, range, congruence, bits));
        Self::assembled(range, congruence, bits, holes.min_by_key(|&hole| hole != 0))
    }

    /// The usual case, which takes one step: no bits of its own, and more members than could be tried.
    fn strided(range: Interval, congruence: Congruence, hole: Option<i128>) -> Option<Self> {
        let ((modulus, residue), mut range) = (pack(congruence)?, congruence.tighten(range));
        if range.is_empty() || range.high.abs_diff(range.low) < u128::from(CANDIDATES + 1) * u128::from(modulus) {
            return None;
        }
        let hole = hole.filter(|&hole| is_news(hole, range, congruence, Bits::TOP));
        let mut hole = hole.map(i64::try_from).transpose().ok()?;
        if hole.take_if(|hole| range.low == i128::from(*hole)).is_some() {
            range.low += i128::from(modulus);
        } else if hole.take_if(|hole| range.high == i128::from(*hole)).is_some() {
            range.high -= i128::from(modulus);
        }
        Some(Self::packed(range, (modulus, residue), Bits::TOP, hole))
    }

    /// The best description of these values.
    pub(super) fn of_values(values: &mut [i128]) -> Self {
        values.sort_unstable();
        let mut count = 0;
        for index in 0..values.len() {
            if count == 0 || values[count - 1] != values[index] {
                values[count] = values[index];
                count += 1;
            }
        }
        let values = &values[..count];
        let (Some(&low), Some(&high)) = (values.first(), values.last()) else { return Self::BOTTOM };
        let range = Interval::new(low, high);
        if !range.is_finite() || high.abs_diff(low) == count as u128 - 1 {
            return range.into();
        }
        if count <= FEW {
            let inner = [1, 2].map(|index| if index + 1 < count { values[index] } else { 0 });
            return Number { range, detail: Detail::Few { count: count as u8, inner } };
        }
        let (congruence, bits) = (Congruence::of_all(values.iter().copied()), Bits::of_all(values.iter().copied()));
        let gaps = values.windows(2).filter(|pair| pair[0] + 1 < pair[1]).map(|pair| pair[0] + 1);
        let mut holes = (!values.contains(&0)).then_some(0).into_iter().chain(gaps);
        Self::assembled(range, congruence, bits, holes.find(|&hole| is_news(hole, range, congruence, bits)))
    }

    /// Packs parts that describe more than a few integers, without moving the bounds.
    pub(super) fn assembled(range: Interval, congruence: Congruence, bits: Bits, hole: Option<i128>) -> Self {
        let (modulus, residue) = pack(congruence).or_else(|| pack(congruence.modulo(1 << 63))).unwrap_or((1, 0));
        let congruence = Congruence::new(modulus.into(), residue.into());
        let hole = hole.filter(|&hole| is_news(hole, range, congruence, bits)).and_then(|hole| hole.try_into().ok());
        let bits = if implied_bits(range, congruence).leq(&bits) { Bits::TOP } else { bits };
        Self::packed(range, (modulus, residue), bits, hole)
    }

    fn packed(range: Interval, (modulus, residue): (u64, u64), bits: Bits, hole: Option<i64>) -> Self {
        if modulus == 1 && bits == Bits::TOP && hole.is_none() {
            return range.into();
        }
        Number {
            range,
            detail: Detail::Shaped { modulus, residue, bits, has_hole: hole.is_some(), hole: hole.unwrap_or(0) },
        }
    }
}

fn pack(congruence: Congruence) -> Option<(u64, u64)> {
    let (modulus, residue) = congruence.parts().filter(|&(modulus, _)| modulus > 0)?;
    Some((modulus.try_into().ok()?, residue.try_into().ok()?))
}

/// Whether excluding `hole` says something that the other parts do not.
fn is_news(hole: i128, range: Interval, congruence: Congruence, bits: Bits) -> bool {
    range.contains(hole) && congruence.contains(hole) && bits.contains(hole)
}

/// The allowed values, if the stride or the bits leave few enough to try.
fn candidates(
    range: Interval,
    congruence: Congruence,
    bits: Bits,
    allows: impl Fn(&i128) -> bool,
) -> Option<([i128; CANDIDATES as usize], usize)> {
    let (modulus, _) = congruence.parts().filter(|_| range.is_finite())?;
    let width = range.high.abs_diff(range.low);
    let by_stride = width / u128::from(CANDIDATES) < modulus.max(1) as u128;
    if !by_stride && (width > u128::from(u64::MAX) || bits.unknown().count_ones() > CANDIDATES.ilog2()) {
        return None;
    }
    let (mut values, mut count, mut rest) = ([0; CANDIDATES as usize], 0, range);
    loop {
        rest = if by_stride { congruence.tighten(rest) } else { bits.tighten(rest) };
        if rest.is_empty() {
            return Some((values, count));
        }
        if allows(&rest.low) {
            *values.get_mut(count)? = rest.low;
            count += 1;
        }
        rest = Interval::new(rest.low + 1, rest.high);
    }
}
