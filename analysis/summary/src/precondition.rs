//! Conditions on a function's arguments that settle its checks.

use invar_ir::{CheckKind, SiteId};
use serde::{Deserialize, Serialize};

/// A condition on the arguments that is enough for a check.
#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct Precondition {
    pub site: SiteId,
    pub kind: CheckKind,
    pub condition: Condition,
    pub tightness: Tightness,
    /// The contract that users see says it too.
    pub is_clause: bool,
}

/// What follows when a call does not meet a precondition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Tightness {
    /// Nothing: the check may not even run.
    Loose,
    /// The callee's own code leads to the failure.
    Likely,
    /// The callee fails.
    Exact,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Condition {
    NonZero(u32),
    /// `Σ coefficient · parameter + constant` is at most zero, or at most the room behind a pointer parameter.
    AtMost {
        terms: Vec<(i128, u32)>,
        constant: i128,
        room: Option<u32>,
    },
}

impl Condition {
    pub fn implies(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::AtMost { terms, constant, room }, Self::AtMost { terms: same, constant: less, room: same_room }) => {
                terms == same && room == same_room && constant >= less
            }
            _ => self == other,
        }
    }
}
