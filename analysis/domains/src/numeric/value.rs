//! Values whose bounds remember where they came from.

use std::cmp::Ordering;

use crate::{Interval, Number};

/// The evidence for a bound. Tags stand outside the lattice order: they never affect a fixpoint or a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(pub u32);

impl Tag {
    /// No evidence: the bound comes from widening, a type's limits or something unknown.
    pub const NONE: Tag = Tag(0);
    /// Evidence with no place of its own: the bound follows from assignments alone.
    pub const EXACT: Tag = Tag(u32::MAX >> 1);

    /// Whether the bound is that of an outside value that nothing has tested.
    pub fn is_weak(self) -> bool {
        self.0 >> 31 != 0
    }

    /// The evidence for a bound computed from two others: as good as the worse of them, and `self` among equals.
    pub fn and(self, other: Tag) -> Tag {
        if self == Tag::EXACT || (other != Tag::EXACT && other.strength() < self.strength()) { other } else { self }
    }

    /// The evidence for a bound that two sources agree on: the better of them, and `self` among equals.
    pub fn or(self, other: Tag) -> Tag {
        if other.strength() > self.strength() { other } else { self }
    }

    fn strength(self) -> u8 {
        match self {
            Tag::NONE => 0,
            _ if self.is_weak() => 1,
            Tag::EXACT => 2,
            _ => 3,
        }
    }
}

/// A number with the evidence for each of its two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub number: Number,
    pub low: Tag,
    pub high: Tag,
}

impl Value {
    pub const TOP: Value = Value::untagged(Number::TOP);

    pub const fn untagged(number: Number) -> Value {
        Value::tagged(number, Tag::NONE)
    }

    pub const fn tagged(number: Number, tag: Tag) -> Value {
        Value { number, low: tag, high: tag }
    }

    /// Each bound keeps the tag of the operand that supplies it; on a tie, the better one.
    pub fn join(&self, other: &Value) -> Value {
        let (ours, theirs) = (self.number.interval(), other.number.interval());
        let pick = |wider: Ordering, ours: Tag, theirs: Tag| match wider {
            Ordering::Greater => ours,
            Ordering::Less => theirs,
            Ordering::Equal => ours.or(theirs),
        };
        Value {
            number: self.number.join(&other.number),
            low: pick(theirs.low.cmp(&ours.low), self.low, other.low),
            high: pick(ours.high.cmp(&theirs.high), self.high, other.high),
        }
    }

    /// Each bound keeps the tag of the tighter operand; on a tie, that of `other` if it has one.
    pub fn meet(&self, other: &Value) -> Value {
        let (ours, theirs) = (self.number.interval(), other.number.interval());
        let pick = |wider: Ordering, ours: Tag, theirs: Tag| match wider {
            Ordering::Greater => theirs,
            Ordering::Equal if theirs != Tag::NONE => theirs,
            _ => ours,
        };
        Value {
            number: self.number.meet(&other.number),
            low: pick(theirs.low.cmp(&ours.low), self.low, other.low),
            high: pick(ours.high.cmp(&theirs.high), self.high, other.high),
        }
    }

    /// The values `v` with `-v ≤ below` and `v ≤ above`.
    pub(super) fn between(below: Option<Bound>, above: Option<Bound>) -> Value {
        let interval = Interval::new(below.map_or(i128::MIN, |b| -b.limit), above.map_or(i128::MAX, |b| b.limit));
        let tag = |bound: Option<Bound>| bound.map_or(Tag::NONE, |bound| bound.tag);
        Value { number: Number::from(interval), low: tag(below), high: tag(above) }
    }

    /// An upper bound of `factor` times this value.
    pub(super) fn upper(&self, factor: i128) -> Option<Bound> {
        let interval = self.number.interval();
        let (end, tag) = if factor > 0 { (interval.high, self.high) } else { (interval.low, self.low) };
        Bound::new(end, tag)?.times(factor)
    }
}

/// A finite upper bound and its evidence. `None` stands for no bound, and so does every overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bound {
    pub(super) limit: i128,
    pub(super) tag: Tag,
}

impl Bound {
    /// Limits stay clear of the two values that intervals use as infinities, and any two can be added.
    pub(super) fn new(limit: i128, tag: Tag) -> Option<Bound> {
        (limit.unsigned_abs() < 1 << 126).then_some(Bound { limit, tag })
    }

    pub(super) fn plus(self, other: Bound) -> Option<Bound> {
        Bound::new(self.limit + other.limit, self.tag.and(other.tag))
    }

    pub(super) fn times(self, factor: i128) -> Option<Bound> {
        match factor {
            1 => Some(self),
            -1 => Some(Bound { limit: -self.limit, tag: self.tag }),
            _ => Bound::new(self.limit.checked_mul(factor)?, self.tag),
        }
    }

    /// From a bound of `divisor * v` to one of the integer `v`. The divisor is positive.
    pub(super) fn over(self, divisor: i128) -> Bound {
        if divisor == 1 { self } else { Bound { limit: self.limit.div_euclid(divisor), tag: self.tag } }
    }

    /// Two bounds of one quantity both hold.
    pub(super) fn tighter(a: Option<Bound>, b: Option<Bound>) -> Option<Bound> {
        match (a, b) {
            (Some(a), Some(b)) if a.limit == b.limit => Some(Bound { limit: a.limit, tag: a.tag.or(b.tag) }),
            (Some(a), Some(b)) => Some(if a.limit < b.limit { a } else { b }),
            _ => a.or(b),
        }
    }

    /// One of two bounds holds.
    pub(super) fn looser(self, other: Bound) -> Bound {
        match self.limit.cmp(&other.limit) {
            Ordering::Greater => self,
            Ordering::Less => other,
            Ordering::Equal => Bound { limit: self.limit, tag: self.tag.or(other.tag) },
        }
    }
}
