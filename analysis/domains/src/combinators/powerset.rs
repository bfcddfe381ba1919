//! Sets that are kept exactly while they are small.

use std::collections::BTreeSet;

use crate::Lattice;

/// A set of at most `N` members, or ⊤. No chain is longer than `N + 2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Powerset<T, const N: usize>(Option<BTreeSet<T>>);

impl<T: Ord, const N: usize> Powerset<T, N> {
    /// The members, unless this is ⊤.
    pub fn members(&self) -> Option<&BTreeSet<T>> {
        self.0.as_ref()
    }

    pub fn insert(&mut self, member: T) {
        self.0.take_if(|members| members.insert(member) && members.len() > N);
    }
}

impl<T: Ord, const N: usize> FromIterator<T> for Powerset<T, N> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Powerset(Some(BTreeSet::new()));
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}

impl<T: Ord + Clone, const N: usize> Lattice for Powerset<T, N> {
    fn bottom() -> Self {
        Powerset(Some(BTreeSet::new()))
    }

    fn top() -> Self {
        Powerset(None)
    }

    fn leq(&self, other: &Self) -> bool {
        other.members().is_none_or(|others| self.members().is_some_and(|own| own.is_subset(others)))
    }

    fn join(&self, other: &Self) -> Self {
        self.members().zip(other.members()).map_or(Self::top(), |(own, others)| own.union(others).cloned().collect())
    }

    fn meet(&self, other: &Self) -> Self {
        match (self.members(), other.members()) {
            (Some(own), Some(others)) => own.intersection(others).cloned().collect(),
            (None, _) => other.clone(),
            (_, None) => self.clone(),
        }
    }
}
