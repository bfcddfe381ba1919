//! A description for each key, ordered pointwise.

use std::collections::BTreeMap;

use crate::Lattice;

/// A total function from an unending supply of keys, all but a few of which share one value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Map<K, V> {
    exceptions: BTreeMap<K, V>,
    others: V,
}

impl<K: Ord + Clone, V: Lattice> Map<K, V> {
    pub fn get(&self, key: &K) -> &V {
        self.exceptions.get(key).unwrap_or(&self.others)
    }

    pub fn set(&mut self, key: K, value: V) {
        if value == self.others {
            self.exceptions.remove(&key);
        } else {
            self.exceptions.insert(key, value);
        }
    }

    /// The keys whose value is not the common one.
    pub fn exceptions(&self) -> impl Iterator<Item = (&K, &V)> {
        self.exceptions.iter()
    }

    fn keys<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a K> {
        self.exceptions.keys().chain(other.exceptions.keys())
    }

    fn pointwise(&self, other: &Self, combine: fn(&V, &V) -> V) -> Self {
        let mut result = Map { exceptions: BTreeMap::new(), others: combine(&self.others, &other.others) };
        self.keys(other).for_each(|key| result.set(key.clone(), combine(self.get(key), other.get(key))));
        result
    }
}

impl<K: Ord + Clone, V: Lattice> Lattice for Map<K, V> {
    fn bottom() -> Self {
        Map { exceptions: BTreeMap::new(), others: V::bottom() }
    }

    fn top() -> Self {
        Map { exceptions: BTreeMap::new(), others: V::top() }
    }

    fn leq(&self, other: &Self) -> bool {
        self.others.leq(&other.others) && self.keys(other).all(|key| self.get(key).leq(other.get(key)))
    }

    fn join(&self, other: &Self) -> Self {
        self.pointwise(other, V::join)
    }

    fn meet(&self, other: &Self) -> Self {
        self.pointwise(other, V::meet)
    }
}
