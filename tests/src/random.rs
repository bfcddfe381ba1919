//! Seeded choices for generators and property tests. A seed gives the same choices on every platform.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub struct Random(Pcg64);

/// The seeds of a property test. `INVAR_SEEDS` multiplies their number, for a long run.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("INVAR_SEEDS").map_or(1, |factor| factor.parse().expect("`INVAR_SEEDS` is a number"))
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    pub fn bits(&mut self) -> u64 {
        self.0.random()
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    /// Both ends are included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.random_range(low..=high)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of the items that pass the test, the latest more often than the others.
    pub fn find<T: Clone>(&mut self, items: &[T], test: impl Fn(&T) -> bool) -> Option<T> {
        let passing: Vec<_> = items.iter().filter(|item| test(item)).collect();
        let count = Some(passing.len()).filter(|&count| count > 0)?;
        Some(passing[self.below(count).max(self.below(count))].clone())
    }
}
