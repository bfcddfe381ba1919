//! The choices that a run leaves open.

use invar_domains::Interval;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// How far from zero the inputs of a run lie. Small ones hit equalities and finish their loops.
const REACHES: [i128; 6] = [2, 5, 10, 20, 100, 1000];

pub(super) struct Inputs {
    seed: u32,
    drawn: u64,
}

impl Inputs {
    pub(super) fn new(seed: u32) -> Self {
        Inputs { seed, drawn: 0 }
    }

    pub(super) fn has_chosen(&self) -> bool {
        self.drawn > 0
    }

    /// A member of `range`, which is not empty, near its member that is closest to zero.
    pub(super) fn within(&mut self, range: Interval) -> i128 {
        let (center, reach) = (0.clamp(range.low, range.high), REACHES[self.seed as usize % REACHES.len()]);
        let near = range.meet(Interval::constant(center).add(Interval::new(-reach, reach)));
        near.low + self.below((near.high - near.low) as usize + 1) as i128
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.drawn += 1;
        (xxh3_64_with_seed(&self.drawn.to_le_bytes(), self.seed.into()) % limit as u64) as usize
    }
}
