//! Bounds how many definitions are worked out within one another.
//!
//! Where that bound or a cycle cuts the work short, the answer depends on what was remembered from other functions. Such
//! a function is lowered with nothing remembered, so that its IR does not depend on which others were lowered before.

use rustc_hash::FxHashMap;

use super::{ItemId, Items};

const MAX_DEPTH: u32 = 48;

#[derive(Default)]
pub(super) struct Nesting {
    depth: u32,
    /// The greatest depth so far, as if nothing had been remembered.
    peak: u32,
    /// For each constant and alias, how deep it went. One that is still being worked out has none.
    heights: FxHashMap<ItemId, u32>,
}

impl Items<'_> {
    /// Works out a definition that another needs, unless the chain of them is already too long.
    pub(super) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.nesting.depth >= MAX_DEPTH {
            return None;
        }
        self.nesting.depth += 1;
        self.nesting.peak = self.nesting.peak.max(self.nesting.depth);
        let result = work(self);
        self.nesting.depth -= 1;
        Some(result)
    }

    pub(super) fn measured<T>(&mut self, id: ItemId, work: impl FnOnce(&mut Self) -> T) -> T {
        let earlier = std::mem::replace(&mut self.nesting.peak, self.nesting.depth);
        let result = work(self);
        self.nesting.heights.insert(id, self.nesting.peak - self.nesting.depth);
        self.nesting.peak = self.nesting.peak.max(earlier);
        result
    }

    pub(super) fn note_reuse(&mut self, id: ItemId) {
        let height = self.nesting.heights.get(&id).copied().unwrap_or(MAX_DEPTH);
        self.nesting.peak = self.nesting.peak.max(self.nesting.depth.saturating_add(height));
    }

    /// Lowers a function so that what is remembered makes no difference. Other answers than those that are measured
    /// hide some depth, for which half of the bound is left.
    pub(crate) fn reproducibly<T>(&mut self, mut lower: impl FnMut(&mut Self) -> T) -> T {
        let result = lower(self);
        if self.nesting.peak <= MAX_DEPTH / 2 {
            return result;
        }
        self.forget_definitions();
        let result = lower(self);
        self.forget_definitions();
        result
    }

    fn forget_definitions(&mut self) {
        (self.nesting, self.adts, self.aliases, self.bounds) = Default::default();
        (self.constants, self.contexts, self.signatures) = Default::default();
    }
}
