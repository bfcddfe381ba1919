//! A short list that is copied only when one of its sharers changes it.

use std::ops::Deref;
use std::sync::Arc;

/// The empty list, by far the most common, needs no allocation and no reference count.
#[derive(Clone, Debug)]
pub(super) struct SharedList<T>(Option<Arc<Vec<T>>>);

impl<T: Clone> SharedList<T> {
    pub(super) fn edit(&mut self) -> &mut Vec<T> {
        Arc::make_mut(self.0.get_or_insert_default())
    }

    pub(super) fn is_shared_with(&self, other: &Self) -> bool {
        self.len() == other.len() && (self.is_empty() || self.as_ptr() == other.as_ptr())
    }

    /// Stays shared when nothing is removed.
    pub(super) fn retain(&mut self, keep: impl Fn(&T) -> bool) {
        if !self.iter().all(&keep) {
            self.edit().retain(keep);
        }
    }

    /// Removes and returns the items that pass the test.
    pub(super) fn take(&mut self, test: impl Fn(&T) -> bool) -> Vec<T> {
        if self.iter().any(&test) { self.edit().extract_if(.., |item| test(item)).collect() } else { Vec::new() }
    }
}

impl<T> Default for SharedList<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> From<Vec<T>> for SharedList<T> {
    fn from(items: Vec<T>) -> Self {
        Self((!items.is_empty()).then(|| Arc::new(items)))
    }
}

impl<T> Deref for SharedList<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.0.as_ref().map_or(&[], |items| items)
    }
}
