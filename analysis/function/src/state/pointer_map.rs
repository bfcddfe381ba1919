//! The pointers of a state, shared between copies until one changes.

use std::sync::Arc;

use invar_domains::numeric::Dim;

use super::{Dims, Nullness, Pointer, Target};

/// Sorted by dimension.
#[derive(Clone, Default)]
pub(crate) struct PointerMap(Arc<Vec<(Dim, Pointer)>>);

impl PointerMap {
    fn position(&self, dim: Dim) -> Result<usize, usize> {
        self.0.binary_search_by_key(&dim, |entry| entry.0)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn get(&self, dim: Dim) -> Option<&Pointer> {
        self.position(dim).ok().map(|at| &self.0[at].1)
    }

    pub(crate) fn insert(&mut self, dim: Dim, pointer: Pointer) {
        match self.position(dim) {
            Ok(at) if self.0[at].1 == pointer => {}
            Ok(at) => Arc::make_mut(&mut self.0)[at].1 = pointer,
            Err(at) => Arc::make_mut(&mut self.0).insert(at, (dim, pointer)),
        }
    }

    pub(super) fn remove(&mut self, dim: Dim) {
        if let Ok(at) = self.position(dim) {
            Arc::make_mut(&mut self.0).remove(at);
        }
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(Dim) -> bool) {
        if !self.0.iter().all(|entry| keep(entry.0)) {
            Arc::make_mut(&mut self.0).retain(|entry| keep(entry.0));
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Dim, &Pointer)> {
        self.0.iter().map(|(dim, pointer)| (*dim, pointer))
    }

    /// Changes each pointer that may point to `target`.
    pub(crate) fn update_pointers_to(&mut self, target: Target, update: impl FnMut(&mut Pointer)) {
        if self.mentions(target) {
            let pointers = Arc::make_mut(&mut self.0).iter_mut().map(|entry| &mut entry.1);
            pointers.filter(|pointer| pointer.targets.contains(&target)).for_each(update);
        }
    }

    pub(crate) fn mentions(&self, target: Target) -> bool {
        self.0.iter().any(|entry| entry.1.targets.contains(&target))
    }

    pub(super) fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn join(&self, other: &Self, dims: &Dims) -> Self {
        if self.is_shared_with(other) {
            return self.clone();
        }
        let mut joined = Vec::with_capacity(self.0.len());
        for (dim, mine) in self.iter() {
            match other.get(dim) {
                Some(theirs) => joined.push((dim, mine.join(theirs))),
                None => joined.extend(joined_with_absent(dim, mine, dims)),
            }
        }
        let only_theirs = other.iter().filter(|(dim, _)| self.get(*dim).is_none());
        joined.extend(only_theirs.filter_map(|(dim, theirs)| joined_with_absent(dim, theirs, dims)));
        joined.sort_by_key(|entry| entry.0);
        Self(Arc::new(joined))
    }

    pub(super) fn leq(&self, other: &Self, dims: &Dims) -> bool {
        let covers_absent = |theirs: &Pointer| Pointer { unit: theirs.unit, ..Pointer::unknown(0) }.leq(theirs);
        self.is_shared_with(other)
            || (other
                .iter()
                .all(|(dim, theirs)| self.get(dim).map_or_else(|| covers_absent(theirs), |mine| mine.leq(theirs)))
                && self.iter().all(|(dim, mine)| other.get(dim).is_some() || !must_be_kept(dim, mine, dims)))
    }
}

/// An absent pointer may point only to what has escaped. That covers any pointer in memory, but a
/// variable may hold the only pointer to a local or a block.
fn must_be_kept(dim: Dim, pointer: &Pointer, dims: &Dims) -> bool {
    dims.is_variable(dim) && pointer.targets.iter().any(|target| !target.is_symbolic())
}

fn joined_with_absent(dim: Dim, pointer: &Pointer, dims: &Dims) -> Option<(Dim, Pointer)> {
    let absent = Pointer { nullness: Nullness::Maybe, ..Pointer::unknown(0) };
    must_be_kept(dim, pointer, dims).then(|| (dim, pointer.join(&absent)))
}
