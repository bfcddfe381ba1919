//! Results, under the fingerprint of a function's IR and of all that its analysis read.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::function::Outcome;

/// For how many versions a result that is no longer in use is kept, so that undoing an edit costs nothing.
const GRACE: u64 = 16;
/// A result with more checks takes too much memory to be kept for more than one undo.
const MAX_CHECKS_FOR_GRACE: usize = 1_000;

#[derive(Default)]
pub(super) struct Cache {
    /// Each with the version that last asked for it.
    outcomes: DashMap<u128, (Arc<Outcome>, u64), FxBuildHasher>,
    version: u64,
    sweep_at: u64,
}

impl Cache {
    pub(super) fn next_version(&mut self) {
        self.version += 1;
    }

    pub(super) fn get(&self, key: u128) -> Option<Arc<Outcome>> {
        let mut entry = self.outcomes.get_mut(&key)?;
        entry.1 = self.version;
        Some(entry.0.clone())
    }

    pub(super) fn insert(&mut self, key: u128, outcome: Arc<Outcome>) {
        self.sweep_at = self.sweep_at.min(self.version + grace(&outcome));
        self.outcomes.insert(key, (outcome, self.version));
    }

    /// To be called while every function holds its result.
    pub(super) fn sweep(&mut self) {
        if self.version >= self.sweep_at {
            self.sweep_at = self.version + GRACE;
            self.outcomes
                .retain(|_, (outcome, used)| Arc::strong_count(outcome) > 1 || *used + grace(outcome) > self.version);
        }
    }
}

fn grace(outcome: &Outcome) -> u64 {
    if outcome.facts.checks.len() > MAX_CHECKS_FOR_GRACE { 2 } else { GRACE }
}
