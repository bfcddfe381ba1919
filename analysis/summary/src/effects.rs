//! What a call may have changed when it returns. Whatever is not listed, it leaves alone.

use std::collections::{BTreeMap, BTreeSet};

use invar_domains::Interval;
use invar_ir::Symbol;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// Each range costs a caller one pass over its state.
const MAX_RANGES: usize = 6;

/// Parameters by position. Those beyond the 64th are always members.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub struct ParameterSet(u64);

impl ParameterSet {
    pub const ALL: Self = Self(u64::MAX);

    pub fn contains(self, index: usize) -> bool {
        index >= 64 || self.0 >> index & 1 == 1
    }

    pub fn without(self, index: usize) -> Self {
        if index < 64 { Self(self.0 & !(1 << index)) } else { self }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A few ranges of offsets, ascending and apart.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub struct ByteRanges(SmallVec<[Interval; 1]>);

impl ByteRanges {
    pub fn add(&mut self, mut bytes: Interval) {
        let touches = |first: Interval, second: Interval| {
            first.low <= second.high.saturating_add(1) && second.low <= first.high.saturating_add(1)
        };
        if bytes.is_empty() {
            return;
        }
        while let Some(at) = self.0.iter().position(|&range| touches(range, bytes)) {
            bytes = bytes.join(self.0.remove(at));
        }
        self.0.insert(self.0.partition_point(|range| range.low < bytes.low), bytes);
        let gap = |&at: &usize| self.0[at].low.saturating_sub(self.0[at - 1].high);
        if let Some(nearest) = (1..self.0.len()).min_by_key(gap).filter(|_| self.0.len() > MAX_RANGES) {
            self.0[nearest - 1].high = self.0.remove(nearest).high;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Interval> {
        self.0.iter().copied()
    }
}

/// The first three flags cover only memory that has escaped. What happens through a pointer parameter that the
/// function does not keep is always listed under that parameter.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub struct Effects {
    /// It runs unknown code, which may also write any global.
    pub is_unknown: bool,
    /// It writes through pointers whose targets it does not know.
    pub is_indirect: bool,
    /// It frees or closes objects whose origin it does not know.
    pub releases: bool,
    /// It writes to a global that pointers may reach.
    pub writes_exposed: bool,
    /// It writes to the library's error number, which is not among the `globals`.
    pub writes_error_number: bool,
    /// The keys of the globals that it writes by name.
    pub globals: BTreeSet<Symbol>,
    /// The bytes written, counted from where a parameter points.
    pub arguments: BTreeMap<u32, ByteRanges>,
    /// The parameters whose targets it may free or close.
    pub released: BTreeSet<u32>,
}

impl Effects {
    pub fn unknown() -> Self {
        Self { is_unknown: true, is_indirect: true, releases: true, ..Self::default() }
    }

    /// Drops what running unknown code implies, so that equal effects look the same.
    pub fn normalised(self) -> Self {
        if self.is_unknown {
            Self { arguments: self.arguments, released: self.released, ..Self::unknown() }
        } else {
            self
        }
    }

    pub(crate) fn join(&self, other: &Self) -> Self {
        let mut arguments = self.arguments.clone();
        for (&index, ranges) in &other.arguments {
            ranges.iter().for_each(|bytes| arguments.entry(index).or_default().add(bytes));
        }
        Self {
            is_unknown: self.is_unknown || other.is_unknown,
            is_indirect: self.is_indirect || other.is_indirect,
            releases: self.releases || other.releases,
            writes_exposed: self.writes_exposed || other.writes_exposed,
            writes_error_number: self.writes_error_number || other.writes_error_number,
            globals: &self.globals | &other.globals,
            arguments,
            released: &self.released | &other.released,
        }
        .normalised()
    }

    /// A recursion that moves its pointer writes further each round, so ranges that grow become the whole object.
    pub(crate) fn widen(&self, next: &Self) -> Self {
        let mut joined = self.join(next);
        for (index, ranges) in &mut joined.arguments {
            if self.arguments.get(index).is_some_and(|old| old != ranges) {
                ranges.add(Interval::TOP);
            }
        }
        joined
    }
}
