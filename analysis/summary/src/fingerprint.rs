//! Hashes wide enough to stand for what was hashed.

use std::hash::Hash;

use xxhash_rust::xxh3::Xxh3Default;

pub fn fingerprint(value: &impl Hash) -> u128 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest128()
}
