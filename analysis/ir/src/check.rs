//! Checks: what must hold at a place for the program not to fail there.

use serde::{Deserialize, Serialize};

use crate::{ExprId, ObjectId, SiteId, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum CheckKind {
    Index,
    Null,
    Division,
    Overflow,
    Shift,
    Conversion,
    Wraparound,
    Assertion,
    /// Made by the analysis at calls; front ends do not emit it.
    Precondition,
    Uninitialized,
    Lifetime,
    Resource,
}

impl CheckKind {
    pub const ALL: [Self; 12] = [
        Self::Index,
        Self::Null,
        Self::Division,
        Self::Overflow,
        Self::Shift,
        Self::Conversion,
        Self::Wraparound,
        Self::Assertion,
        Self::Precondition,
        Self::Uninitialized,
        Self::Lifetime,
        Self::Resource,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Index => "index",
            Self::Null => "null",
            Self::Division => "division",
            Self::Overflow => "overflow",
            Self::Shift => "shift",
            Self::Conversion => "conversion",
            Self::Wraparound => "wraparound",
            Self::Assertion => "assertion",
            Self::Precondition => "precondition",
            Self::Uninitialized => "uninitialized",
            Self::Lifetime => "lifetime",
            Self::Resource => "resource",
        }
    }
}

/// Checks that share a site and a kind are visits of one check: it is violated only if all are.
/// [`crate::Mark::Passed`] overrides that for an assertion made of several steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Check {
    pub kind: CheckKind,
    pub site: SiteId,
    /// All of them must hold.
    pub obligations: Vec<Obligation>,
    /// The program really ends on failure, so the obligations hold afterwards.
    pub stops: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Obligation {
    /// The integer is not zero, or the pointer is not null: an assertion, a divisor, a dereference.
    NonZero(ExprId),
    /// `0 ≤ value < limit`, or `≤ limit` if `inclusive`: a subscript, a shift count, a slice's end.
    Below {
        value: ExprId,
        limit: ExprId,
        inclusive: bool,
    },
    /// The exact result of this `Binary`, or the operand of this `Cast`, lies in the node's type.
    /// For `Rem` the quotient is what must fit.
    Fits(ExprId),
    /// The bytes from `address` on lie inside the object that it points into.
    Inside {
        address: ExprId,
        bytes: ExprId,
    },
    Initialized(Slot),
    /// What `handle` points to does not have this status.
    Not {
        handle: ExprId,
        status: Status,
    },
}

/// A local scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Slot {
    Var(VarId),
    Object(ObjectId),
}

impl Obligation {
    pub fn operands(&self) -> impl Iterator<Item = ExprId> + use<> {
        let pair = match *self {
            Self::NonZero(only) | Self::Fits(only) | Self::Not { handle: only, .. } => [Some(only), None],
            Self::Below { value: first, limit: second, .. } | Self::Inside { address: first, bytes: second } => {
                [Some(first), Some(second)]
            }
            Self::Initialized(_) => [None, None],
        };
        pair.into_iter().flatten()
    }
}

/// The state of a heap block, a stream or a lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Status {
    /// In use: allocated or open.
    Live,
    Freed,
    Closed,
    Locked,
    Unlocked,
    /// Any of the others, and no evidence.
    Unknown,
}
