//! The latest few assumed inequalities that no zone can hold, such as `offset + length ≤ size`.
//!
//! They are only remembered and used: none is ever inferred by a join, so they cost no iterations.

use super::shared::SharedList;
use super::{Dim, Linear, Tag};

const MAX_GUARDS: usize = 6;

/// `form ≤ 0`.
#[derive(Clone, Debug)]
pub(super) struct Guard {
    pub(super) form: Linear,
    pub(super) tag: Tag,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Guards {
    /// Oldest first.
    guards: SharedList<Guard>,
}

impl Guards {
    pub(super) fn all(&self) -> &[Guard] {
        &self.guards
    }

    pub(super) fn is_shared_with(&self, other: &Guards) -> bool {
        self.guards.is_shared_with(&other.guards)
    }

    /// Whether `form ≤ 0`, or the same with a tighter constant, is on the list.
    pub(super) fn includes(&self, form: &Linear) -> bool {
        self.guards.iter().any(|guard| guard.form.terms() == form.terms() && guard.form.offset() >= form.offset())
    }

    pub(super) fn insert(&mut self, form: Linear, tag: Tag) {
        if form.terms().len() < 2 || !form.is_modest() || self.includes(&form) {
            return;
        }
        let guards = self.guards.edit();
        guards.retain(|guard| guard.form.terms() != form.terms());
        if guards.len() == MAX_GUARDS {
            guards.remove(0);
        }
        guards.push(Guard { form, tag });
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&Guard) -> bool) {
        self.guards.retain(keep);
    }

    /// Rewrites the guards that mention `dim`, or drops them on `None`.
    pub(super) fn rewrite(&mut self, dim: Dim, change: impl Fn(&Linear) -> Option<Linear>) {
        for guard in self.guards.take(|guard| guard.form.mentions(dim)) {
            if let Some(form) = change(&guard.form) {
                self.insert(form.simplified(), guard.tag);
            }
        }
    }
}
