//! The order on numbers: joins, meets, widening, and what a comparison says of its operands.

use super::reduce::implied_bits;
use super::{FEW, Members, Number};
use crate::combinators::Product;
use crate::narrowing::{Meet, Narrowing};
use crate::widening::{Delay, GiveUp, Induced, Join, Pair, Ramp, Standard, Widening};
use crate::{Bits, Congruence, Interval, Lattice, Order, Parity, Thresholds};

impl Number {
    /// True only if every member of `self` is one of `other`. It always holds from an operand to its join or widening.
    #[inline]
    pub fn leq(&self, other: &Self) -> bool {
        self.range.is_within(other.range) && (other.is_dense() || self == other || self.has_details_of(other))
    }

    fn has_details_of(&self, other: &Self) -> bool {
        match self.members() {
            Some(members) => members.iter().all(|&member| other.contains(member)),
            None => {
                other.members().is_none()
                    && self.congruence().leq(&other.congruence())
                    && self.bits().leq(&other.stored_bits())
                    && other.hole().is_none_or(|hole| !self.contains(hole))
            }
        }
    }

    pub fn join(&self, other: &Self) -> Self {
        let (a, b) = (self.range, other.range);
        if self.is_dense() && other.is_dense() && a.low.max(b.low) <= a.high.min(b.high).saturating_add(1) {
            return a.join(b).into();
        }
        if other.leq(self) {
            return *self;
        }
        if self.leq(other) {
            return *other;
        }
        if let (Some(left), Some(right)) = (self.members(), other.members()) {
            let mut values = [left[0]; 2 * FEW];
            values[..left.len()].copy_from_slice(&left);
            values[left.len()..][..right.len()].copy_from_slice(&right);
            return Self::of_values(&mut values[..left.len() + right.len()]);
        }
        let range = self.range.join(other.range);
        let gap = self.range.high.min(other.range.high).checked_add(1);
        let is_only_gap = |gap: &i128| gap.checked_add(1) == Some(self.range.low.max(other.range.low));
        let hole = self.shared_hole(other, range, [Some(0), self.hole(), other.hole(), gap.filter(is_only_gap)]);
        if self.is_plain() && other.is_plain() && hole.is_none() {
            return range.into();
        }
        let Product(range, Product(congruence, bits)) = self.parts().join(&other.parts());
        Self::assembled(range, congruence, bits, hole)
    }

    pub fn meet(&self, other: &Self) -> Self {
        if other.is_dense() {
            return self.meet_interval(other.range);
        }
        if self.is_dense() {
            return other.meet_interval(self.range);
        }
        match (self.members(), other.members()) {
            (Some(members), _) => Self::of_those(members, |member| other.contains(member)),
            (_, Some(members)) => Self::of_those(members, |member| self.contains(member)),
            _ => Self::reduced(
                self.range.meet(other.range),
                self.congruence().meet(&other.congruence()),
                self.stored_bits().meet(&other.stored_bits()),
                [self.hole(), other.hole()],
            ),
        }
    }

    pub fn meet_interval(&self, range: Interval) -> Self {
        if self.range.is_within(range) {
            return *self;
        }
        if self.is_dense() {
            return self.range.meet(range).into();
        }
        match self.members() {
            Some(members) => Self::of_those(members, |member| range.contains(member)),
            None => Self::reduced(self.range.meet(range), self.congruence(), self.stored_bits(), [self.hole(), None]),
        }
    }

    pub fn excluding(&self, value: i128) -> Self {
        if !self.contains(value) {
            return *self;
        }
        match self.members() {
            Some(members) => Self::of_those(members, |member| member != value),
            None => Self::reduced(self.range, self.congruence(), self.stored_bits(), [Some(value), self.hole()]),
        }
    }

    /// An upper bound of both. A part that changes is given up at once rather than step by step, so a chain is
    /// barely longer than the list of thresholds.
    pub fn widen(&self, next: &Self, thresholds: &Thresholds) -> Self {
        if self.is_bottom() || next.leq(self) {
            return self.join(next);
        }
        let ramp = Ramp { thresholds, then: Standard };
        if next.is_dense() && self.range.is_within(next.range) {
            return ramp.propose(0, &self.range, &next.range).into();
        }
        let mut old = self.parts();
        // Bits that only repeat the range would stop a counter at each power of two.
        if implied_bits(self.range, self.congruence()).leq(&self.bits()) {
            old.1.1 = Bits::TOP;
        }
        // A small set's stride is a guess from a few members, and may be mended once.
        let stride = Delay { joins: self.members().is_some().into(), then: Induced::<Parity, _>::by(Join) };
        let strategy = Pair(ramp, Pair(stride, GiveUp));
        let Product(range, Product(congruence, bits)) = strategy.propose(0, &old, &next.parts());
        // Zero is worth keeping out only where it lay between members: otherwise a falling bound would stop at 1.
        let hole = self.shared_hole(next, self.range.join(next.range), [self.hole(), Some(0)]);
        let widened = Self::reduced(range, congruence, bits, [hole, None]);
        if self.leq(&widened) && next.leq(&widened) { widened } else { range.into() }
    }

    /// One descending step, which also improves a bound that stopped at a threshold. The steps must be counted.
    pub fn narrow(&self, next: &Self) -> Self {
        Meet.refine(self, next)
    }

    /// Both operands, given that the comparison holds.
    pub fn filter(order: Order, left: &Self, right: &Self) -> (Self, Self) {
        let without = |from: &Self, other: &Self| other.as_constant().map_or(*from, |value| from.excluding(value));
        Self::both(match order {
            Order::Eq => {
                let common = left.meet(right);
                (common, common)
            }
            Order::Ne => (without(left, right), without(right, left)),
            Order::Lt | Order::Le => {
                let gap = if order == Order::Lt { Interval::POSITIVE } else { Interval::NON_NEGATIVE };
                (left.meet_interval(right.range.sub(gap)), right.meet_interval(left.range.add(gap)))
            }
        })
    }

    /// A pair has no members if either side has none.
    pub(super) fn both(pair: (Self, Self)) -> (Self, Self) {
        if pair.0.is_bottom() || pair.1.is_bottom() { (Self::BOTTOM, Self::BOTTOM) } else { pair }
    }

    pub(super) fn meet_congruence(&self, congruence: Congruence) -> Self {
        self.meet(&congruence.into())
    }

    pub(super) fn of_those(members: Members, keep: impl Fn(i128) -> bool) -> Self {
        let (mut values, mut count) = ([0; FEW], 0);
        for member in members.into_iter().filter(|&member| keep(member)) {
            values[count] = member;
            count += 1;
        }
        Self::of_values(&mut values[..count])
    }

    fn shared_hole<const N: usize>(&self, other: &Self, range: Interval, holes: [Option<i128>; N]) -> Option<i128> {
        holes.into_iter().flatten().find(|&hole| range.contains(hole) && !self.contains(hole) && !other.contains(hole))
    }
}
