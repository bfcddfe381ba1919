//! A few states that are kept apart (trace partitioning: Rival and Mauborgne, 2007).

use invar_domains::numeric::{Dim, Value};
use smallvec::SmallVec;

use super::{Dims, State};

/// A disjunction. Each state has a key, with two bits for the truth of each predicate of its block, and
/// states whose keys agree under the mask are joined. The mask only shrinks, so widening ends.
#[derive(Clone)]
pub(crate) struct Partitions {
    parts: SmallVec<[(u32, State); 1]>,
    mask: u32,
}

impl Partitions {
    pub(crate) fn one(key: u32, state: State) -> Self {
        Self { parts: SmallVec::from_buf([(key, state)]), mask: u32::MAX }
    }

    /// The keys must differ.
    pub(crate) fn of(parts: Vec<(u32, State)>) -> Option<Self> {
        (!parts.is_empty()).then(|| Self { parts: parts.into(), mask: u32::MAX })
    }

    pub(crate) fn states_mut(&mut self) -> impl Iterator<Item = &mut State> {
        self.parts.iter_mut().map(|part| &mut part.1)
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = &State> {
        self.parts.iter().map(|part| &part.1)
    }

    pub(crate) fn into_states(self) -> impl Iterator<Item = State> {
        self.parts.into_iter().map(|part| part.1)
    }

    pub(crate) fn join(mut self, other: &Self, limit: usize, dims: &Dims) -> Self {
        self.parts.extend(other.parts.iter().cloned());
        let mut mask = self.mask & other.mask;
        while self.parts.len() > limit && self.groups(mask) > limit {
            mask >>= 2;
        }
        self.regrouped(mask, dims)
    }

    fn groups(&self, mask: u32) -> usize {
        let is_first = |at: usize| self.parts[..at].iter().all(|earlier| (earlier.0 ^ self.parts[at].0) & mask != 0);
        (0..self.parts.len()).filter(|&at| is_first(at)).count()
    }

    fn regrouped(self, mask: u32, dims: &Dims) -> Self {
        let mut parts: SmallVec<[(u32, State); 1]> = SmallVec::new();
        for (key, state) in self.parts {
            match parts.iter().position(|part| part.0 == key & mask) {
                Some(at) => {
                    let (key, earlier) = parts.remove(at);
                    parts.insert(at, (key, earlier.join(&state, dims)));
                }
                None => parts.push((key & mask, state)),
            }
        }
        Self { parts, mask }
    }

    pub(crate) fn widen(
        &self,
        next: &Self,
        limit: usize,
        dims: &Dims,
        widen: &mut dyn FnMut(Dim, &Value, &Value) -> Value,
    ) -> Self {
        let mut joined = self.clone().join(next, limit, dims);
        let old = self.clone().regrouped(joined.mask, dims);
        for (key, state) in &mut joined.parts {
            if let Some((_, earlier)) = old.parts.iter().find(|part| part.0 == *key) {
                *state = earlier.widen(state, dims, widen);
            }
        }
        joined
    }

    pub(crate) fn leq(&self, other: &Self, dims: &Dims) -> bool {
        self.parts.iter().all(|(key, state)| {
            let alike = other.parts.iter().filter(|part| (part.0 ^ key) & other.mask == 0);
            let unlike = other.parts.iter().filter(|part| (part.0 ^ key) & other.mask != 0);
            alike.chain(unlike).any(|part| state.leq(&part.1, dims))
        })
    }
}
