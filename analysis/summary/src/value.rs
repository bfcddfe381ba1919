//! Single values, in a form that can leave their function.

use invar_domains::numeric::{Tag, Value};
use invar_domains::{Interval, Number, Thresholds};
use invar_ir::IntType;
use serde::{Deserialize, Serialize};

/// A number that remembers whether the code supplies each bound, but not where.
#[derive(Clone, Copy, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct Bounded {
    pub number: Number,
    low_is_evidence: bool,
    high_is_evidence: bool,
}

impl Bounded {
    pub fn of(value: &Value) -> Self {
        let is_evidence = |tag: Tag| tag != Tag::NONE && !tag.is_weak();
        Self {
            number: value.number,
            low_is_evidence: is_evidence(value.low),
            high_is_evidence: is_evidence(value.high),
        }
    }

    pub fn without_evidence(number: Number) -> Self {
        Self { number, low_is_evidence: false, high_is_evidence: false }
    }

    pub fn tagged(self, tag: Tag) -> Value {
        let keep = |is_evidence| if is_evidence { tag } else { Tag::NONE };
        Value { number: self.number, low: keep(self.low_is_evidence), high: keep(self.high_is_evidence) }
    }

    fn join(self, other: Self) -> Self {
        Self::of(&self.tagged(Tag(1)).join(&other.tagged(Tag(1))))
    }
}

/// The values of whole, aligned stores of one type.
#[derive(Clone, Copy, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct Stored {
    pub ty: IntType,
    pub value: Bounded,
}

impl Stored {
    /// `None` stands for writes that are not understood.
    pub fn join(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let (first, second) = (first?, second?);
        (first.ty == second.ty).then(|| Self { ty: first.ty, value: first.value.join(second.value) })
    }
}

/// Where a pointer points, unless it is null.
#[derive(Clone, Copy, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub enum Provenance {
    Unknown,
    /// To the start of a block that this call allocated.
    Fresh,
    /// This many bytes from where an argument points. Without `adds_null`, it is null only if the argument is.
    Parameter {
        index: u32,
        offset: i32,
        adds_null: bool,
    },
}

/// An argument, a result, or what a place in memory holds.
#[derive(Clone, Copy, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub enum Passed {
    Anything,
    Int(IntType, Bounded),
    Null,
    /// `room` is the least number of bytes from there to the end of its object.
    Pointer {
        may_be_null: bool,
        room: u64,
        provenance: Provenance,
    },
}

impl Provenance {
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (
                Self::Parameter { index, offset, adds_null },
                Self::Parameter { index: same, offset: at, adds_null: too },
            ) if (index, offset) == (same, at) => Self::Parameter { index, offset, adds_null: adds_null || too },
            (Self::Fresh, Self::Fresh) => Self::Fresh,
            _ => Self::Unknown,
        }
    }

    fn or_null(self) -> Self {
        match self {
            Self::Parameter { index, offset, .. } => Self::Parameter { index, offset, adds_null: true },
            other => other,
        }
    }
}

impl Passed {
    pub(crate) fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Int(ty, first), Self::Int(other_ty, second)) if ty == other_ty => Self::Int(ty, first.join(second)),
            (Self::Null, Self::Null) => Self::Null,
            (Self::Null, Self::Pointer { room, provenance, .. })
            | (Self::Pointer { room, provenance, .. }, Self::Null) => {
                Self::Pointer { may_be_null: true, room, provenance: provenance.or_null() }
            }
            (
                Self::Pointer { may_be_null, room, provenance },
                Self::Pointer { may_be_null: too, room: other_room, provenance: other },
            ) => Self::Pointer {
                may_be_null: may_be_null || too,
                room: room.min(other_room),
                provenance: provenance.join(other),
            },
            _ => Self::Anything,
        }
    }

    /// Includes both, and can grow only a few more times.
    pub(crate) fn widen(self, next: Self) -> Self {
        match (self, self.join(next)) {
            (Self::Int(_, old), Self::Int(_, new)) if new.number.leq(&old.number) => self,
            (Self::Int(ty, old), Self::Int(_, new)) => {
                let number = old.number.widen(&new.number, &Thresholds::new([-1, 0, 1]));
                let number = number.meet_interval(Interval::of_type(ty.bits, ty.signed)).join(&new.number);
                Self::Int(ty, Bounded::without_evidence(number))
            }
            (Self::Pointer { room: old, .. }, Self::Pointer { may_be_null, room, provenance }) if room < old => {
                Self::Pointer { may_be_null, room: 0, provenance }
            }
            (_, joined) => joined,
        }
    }

    pub fn range(self) -> Option<Interval> {
        if let Self::Int(_, value) = self { Some(value.number.interval()) } else { None }
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Self::Int(_, value) if value.number.as_constant().is_some())
    }

    pub fn without_evidence(self) -> Self {
        match self {
            Self::Int(ty, value) => Self::Int(ty, Bounded::without_evidence(value.number)),
            other => other,
        }
    }

    pub fn says_nothing(self) -> bool {
        match self {
            Self::Anything | Self::Pointer { may_be_null: true, room: 0, provenance: Provenance::Unknown } => true,
            Self::Int(ty, value) => Number::range(ty.min(), ty.max()).leq(&value.number),
            _ => false,
        }
    }
}
