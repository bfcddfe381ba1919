//! Descriptions to test with, and the integers to test them on.

use invar_domains::*;

pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        self.next() as usize % limit
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Mostly near zero or a power of two at which some representation ends.
    pub(crate) fn extreme(&mut self) -> i128 {
        let edge = match self.below(8) {
            0 | 1 => 0,
            2 => i128::MAX,
            3 => (i128::from(self.next()) << 64 | i128::from(self.next())) >> self.below(128),
            _ => 1 << self.pick(&[3, 7, 8, 31, 32, 62, 63, 64, 65, 119, 120, 121, 125, 126]),
        };
        (edge * self.pick(&[1, -1])).saturating_add(self.below(9) as i128 - 4)
    }

    /// Some members, and a description of them in which any component may be in play.
    pub(crate) fn number(&mut self) -> (Number, Vec<i128>) {
        let (start, step) = (self.extreme(), self.extreme());
        let members: Vec<i128> = match self.below(4) {
            0 => (0..=self.below(6)).map(|_| self.extreme()).collect(),
            1 => (0..=self.below(6)).map(|_| start ^ (step & i128::from(self.next()))).collect(),
            2 => (0..=self.below(6)).map(|_| start.saturating_add(self.below(20) as i128)).collect(),
            _ => (0..=self.below(6)).filter_map(|k| start.checked_add(step.checked_mul(k as i128)?)).collect(),
        };
        let mut number = Number::of_all(members.iter().copied());
        number = match self.below(6) {
            0 => number.interval().into(),
            1 => number.widen(&Number::constant(self.extreme()), &Thresholds::default()),
            _ => number,
        };
        let outsider = self.extreme();
        (if members.contains(&outsider) { number } else { number.excluding(outsider) }, members)
    }
}

/// Every subset of a range.
pub(crate) fn subsets(range: std::ops::RangeInclusive<i128>) -> Vec<Vec<i128>> {
    let values: Vec<_> = range.collect();
    let subset = |mask: u32| values.iter().enumerate().filter(|(i, _)| mask >> i & 1 == 1).map(|(_, v)| *v).collect();
    (0..1 << values.len()).map(subset).collect()
}

/// The distinct descriptions of the sets of 3-bit signed integers, with ⊤.
pub(crate) fn small<D: ValueDomain>() -> Vec<D> {
    let mut all = vec![D::top()];
    for description in subsets(-4..=3).into_iter().map(D::of_all) {
        if !all.contains(&description) {
            all.push(description);
        }
    }
    all
}

pub(crate) fn members<D: ValueDomain>(description: &D, reach: i128) -> Vec<i128> {
    (-reach..=reach).filter(|&value| description.contains(value)).collect()
}
