//! Results, under the fingerprint of a function's IR and of all that its analysis read.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::function::Outcome;

/// For how many versions a result that is no longer in use is kept, so that undoing an edit costs nothing.
const GRACE: u64 = 16;

#[derive(Default)]
pub(super) struct Cache {
    /// Each with the version that last asked for it.
    outcomes: DashMap<u128, (Arc<Outcome>, u64), FxBuildHasher>,
    version: u64,
    swept_at: u64,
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

    pub(super) fn insert(&self, key: u128, outcome: Arc<Outcome>) {
        self.outcomes.insert(key, (outcome, self.version));
    }

    /// To be called while every function holds its result.
    pub(super) fn sweep(&mut self) {
        if self.version >= self.swept_at + GRACE {
            self.swept_at = self.version;
            self.outcomes.retain(|_, (outcome, used)| Arc::strong_count(outcome) > 1 || *used + GRACE > self.version);
        }
    }
}
