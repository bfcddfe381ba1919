//! A pointer, apart from its offset.

use invar_domains::numeric::Tag;
use smallvec::{SmallVec, smallvec};

use super::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nullness {
    Never,
    /// Null only if its target is, as a failed allocation or an untested parameter may be. Its offset
    /// can still be compared with those of other pointers to that target.
    WithTarget,
    Maybe,
    Always,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pointer {
    /// Sorted. Empty if it is always null. An argument or an anchor is always alone.
    pub(crate) targets: SmallVec<[Target; 2]>,
    pub(crate) nullness: Nullness,
    /// The evidence that it may be null.
    pub(crate) null_tag: Tag,
    /// The bytes that a symbolic target is assumed to have from offset zero.
    pub(crate) extent: u64,
    /// In a state, the bytes that one unit of its offset stands for.
    pub(crate) unit: u32,
}

impl Nullness {
    fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Never | Self::WithTarget, Self::Never | Self::WithTarget) => Self::WithTarget,
            _ => Self::Maybe,
        }
    }
}

impl Pointer {
    pub(crate) fn to(target: Target) -> Self {
        Self { targets: smallvec![target], nullness: Nullness::Never, null_tag: Tag::NONE, extent: 0, unit: 1 }
    }

    pub(crate) fn unknown(extent: u64) -> Self {
        Self { nullness: Nullness::Maybe, extent, ..Self::to(Target::Unknown) }
    }

    pub(crate) fn null(tag: Tag) -> Self {
        Self { targets: SmallVec::new(), nullness: Nullness::Always, null_tag: tag, extent: u64::MAX, unit: 1 }
    }

    /// Its target, if that is one object.
    pub(crate) fn single(&self) -> Option<Target> {
        match self.targets[..] {
            [only] if only.is_single() => Some(only),
            _ => None,
        }
    }

    pub(crate) fn join(&self, other: &Self) -> Self {
        let mut targets = self.targets.clone();
        if targets.is_empty() {
            targets = other.targets.clone();
        } else if !other.targets.is_empty() && targets != other.targets {
            targets.extend_from_slice(&other.targets);
            targets.iter_mut().filter(|target| target.is_symbolic()).for_each(|target| *target = Target::Unknown);
            targets.sort_unstable();
            targets.dedup();
        }
        let nullness = match self.nullness.join(other.nullness) {
            Nullness::WithTarget if targets.len() > 1 || !targets[0].is_single() => Nullness::Maybe,
            nullness => nullness,
        };
        Self {
            targets,
            nullness,
            null_tag: if self.null_tag == Tag::NONE { other.null_tag } else { self.null_tag },
            extent: self.extent.min(other.extent),
            unit: if self.nullness == Nullness::Always { other.unit } else { self.unit },
        }
    }

    /// Offsets apart, though its unit must be one that `other`'s can express.
    pub(crate) fn leq(&self, other: &Self) -> bool {
        let covers = |target: &Target| {
            other.targets.contains(target) || (target.is_symbolic() && other.targets.contains(&Target::Unknown))
        };
        self.targets.iter().all(covers)
            && self.nullness.join(other.nullness) == other.nullness
            && self.extent >= other.extent
            && (self.nullness == Nullness::Always || self.unit.is_multiple_of(other.unit))
    }
}
