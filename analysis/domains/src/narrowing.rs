//! Narrowing operators, which win back what widening gave away.

use crate::{Interval, Lattice};

pub trait Narrowing<L> {
    /// Something between `next` and `old`, which includes it.
    fn refine(&self, old: &L, next: &L) -> L;
}

/// Takes every improvement. It may descend for ever, so its passes must be counted.
pub struct Meet;

impl<L: Lattice> Narrowing<L> for Meet {
    fn refine(&self, old: &L, next: &L) -> L {
        old.meet(next)
    }
}

/// Improves infinite bounds only, and so ends within two steps.
pub struct Standard;

impl Narrowing<Interval> for Standard {
    fn refine(&self, old: &Interval, next: &Interval) -> Interval {
        let low = if old.low == i128::MIN { next.low } else { old.low };
        Interval::new(low, if old.high == i128::MAX { next.high } else { old.high })
    }
}

/// Takes every improvement, except that it stops following a half-line whose end is further out than the cut-off
/// (Nielson, Nielson and Hankin, *Principles of Program Analysis*, section 4.2).
pub struct CutOff(pub i128);

impl Narrowing<Interval> for CutOff {
    fn refine(&self, old: &Interval, next: &Interval) -> Interval {
        let low = if next.high == i128::MAX && next.low > self.0 { old.low } else { next.low };
        Interval::new(
            low,
            if next.low == i128::MIN && next.high < self.0.saturating_neg() { old.high } else { next.high },
        )
    }
}
