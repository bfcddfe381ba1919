//! Results, under the fingerprint of a function's IR and of all that its analysis read.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashmap::DashMap;
use invar_function::Outcome;
use rustc_hash::FxBuildHasher;

/// For how many edits a result that is no longer in use is kept, so that undoing one costs nothing.
const GRACE: u64 = 16;
/// A result with more checks takes too much memory to be kept for more than one undo.
const MAX_CHECKS_FOR_GRACE: usize = 1_000;

/// A result with its key.
pub(crate) type Entry = (u128, Arc<Outcome>);

/// The results of any number of analyses. Clones share them.
#[derive(Clone, Default)]
pub struct Cache(Arc<Shared>);

#[derive(Default)]
struct Shared {
    /// Each with the version that last asked for it.
    outcomes: DashMap<u128, (Arc<Outcome>, u64), FxBuildHasher>,
    version: AtomicU64,
    sweep_at: AtomicU64,
}

impl Cache {
    pub(crate) fn next_version(&self) {
        self.0.version.fetch_add(1, Ordering::Relaxed);
    }

    fn version(&self) -> u64 {
        self.0.version.load(Ordering::Relaxed)
    }

    pub(crate) fn get(&self, key: u128) -> Option<Arc<Outcome>> {
        let mut entry = self.0.outcomes.get_mut(&key)?;
        entry.1 = self.version();
        Some(entry.0.clone())
    }

    /// Returns the result that is kept, which is an earlier one if there is any.
    pub(crate) fn insert(&self, key: u128, outcome: Arc<Outcome>) -> Arc<Outcome> {
        self.0.sweep_at.fetch_min(self.version() + grace(&outcome), Ordering::Relaxed);
        self.0.outcomes.entry(key).or_insert((outcome, self.version())).0.clone()
    }

    /// From time to time, drops the results that no function holds and none has asked for lately.
    pub(crate) fn sweep(&self) {
        let version = self.version();
        if version >= self.0.sweep_at.load(Ordering::Relaxed) {
            self.0.sweep_at.store(version + GRACE, Ordering::Relaxed);
            self.0.outcomes.retain(|_, (outcome, used)| is_held(outcome) || *used + grace(outcome) > version);
        }
    }

    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Drops every result that no function holds.
    pub(crate) fn purge(&self) {
        self.0.outcomes.retain(|_, (outcome, _)| is_held(outcome));
        self.0.outcomes.shrink_to_fit();
    }
}

fn is_held(outcome: &Arc<Outcome>) -> bool {
    Arc::strong_count(outcome) > 1
}

fn grace(outcome: &Outcome) -> u64 {
    if outcome.facts.checks.len() > MAX_CHECKS_FOR_GRACE { 2 } else { GRACE }
}
