//! C's types, and how a target lays them out.

mod integer;
mod record;
mod target_info;

use std::sync::Arc;

use invar_ir::{Notation, Symbol};

pub(crate) use integer::{Integer, Rank};
pub(crate) use record::{BitField, Member, Packing, Record, RecordName};
pub(crate) use target_info::{SignedOverflow, TargetInfo};

use crate::ids::LocalId;
use crate::limits::MAX_TYPE_WEIGHT;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    pub kind: Kind,
    pub qualifiers: Qualifiers,
    pub alignment: Alignment,
    /// Bounds the work and the depth of any walk through the type.
    weight: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Void,
    Integer(Integer),
    Enum(Arc<Enumeration>),
    Float(Precision),
    Pointer(Arc<Type>),
    Array(Arc<Type>, Length),
    Function(Arc<Signature>),
    Record(RecordName),
    /// Its values are not followed. It may be any type, even an array.
    Unknown(Option<Layout>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Qualifiers {
    pub is_const: bool,
    pub is_volatile: bool,
    pub is_atomic: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Alignment {
    #[default]
    Natural,
    Bytes(u16),
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    pub size: u64,
    pub align: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Precision {
    Single,
    Double,
    Extended,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    Fixed(u64),
    /// Held by a local without a name.
    Variable(LocalId),
    /// Written as `[]`.
    Open,
    Unknown,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Enumeration {
    pub integer: Integer,
    pub members: Arc<[(Symbol, i128)]>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub result: Type,
    /// `None` without a prototype.
    pub parameters: Option<Vec<Type>>,
    pub is_variadic: bool,
}

impl Qualifiers {
    pub(crate) const VOLATILE: Self = Self { is_const: false, is_volatile: true, is_atomic: false };

    fn union(self, other: Self) -> Self {
        Self {
            is_const: self.is_const | other.is_const,
            is_volatile: self.is_volatile | other.is_volatile,
            is_atomic: self.is_atomic | other.is_atomic,
        }
    }
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        let below = match &kind {
            Kind::Pointer(inner) | Kind::Array(inner, _) => inner.weight,
            Kind::Function(signature) => {
                let parameters = signature.parameters.iter().flatten();
                parameters.fold(signature.result.weight, |sum, each| sum.saturating_add(each.weight))
            }
            Kind::Record(RecordName::Anonymous(record)) => {
                record.fields.iter().map(|field| field.ty.weight).max().unwrap_or(0).saturating_add(8)
            }
            _ => 0,
        };
        if below >= MAX_TYPE_WEIGHT {
            return Self::unknown();
        }
        Self { kind, qualifiers: Qualifiers::default(), alignment: Alignment::Natural, weight: below + 1 }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Self {
        Kind::Integer(integer).into()
    }
}

impl Type {
    pub(crate) fn void() -> Self {
        Kind::Void.into()
    }

    pub(crate) fn unknown() -> Self {
        Kind::Unknown(None).into()
    }

    pub(crate) fn pointer(self) -> Self {
        Kind::Pointer(Arc::new(self)).into()
    }

    pub(crate) fn array(self, length: Length) -> Self {
        Kind::Array(Arc::new(self), length).into()
    }

    /// An array's qualifiers belong to its elements.
    pub(crate) fn qualified(mut self, qualifiers: Qualifiers) -> Self {
        match &mut self.kind {
            _ if qualifiers == Qualifiers::default() => {}
            Kind::Array(element, _) => *element = Arc::new(Type::clone(element).qualified(qualifiers)),
            _ => self.qualifiers = self.qualifiers.union(qualifiers),
        }
        self
    }

    pub(crate) fn unqualified(&self) -> Self {
        Self { qualifiers: Qualifiers::default(), ..self.clone() }
    }

    /// The type of an array's innermost elements, or the type itself.
    pub(crate) fn innermost(&self) -> &Self {
        std::iter::successors(Some(self), |ty| ty.element()).last().unwrap_or(self)
    }

    pub(crate) fn integer(&self) -> Option<Integer> {
        match &self.kind {
            Kind::Integer(integer) => Some(*integer),
            Kind::Enum(enumeration) => Some(enumeration.integer),
            _ => None,
        }
    }

    pub(crate) fn pointee(&self) -> Option<&Self> {
        if let Kind::Pointer(pointee) = &self.kind { Some(pointee) } else { None }
    }

    pub(crate) fn element(&self) -> Option<&Self> {
        if let Kind::Array(element, _) = &self.kind { Some(element) } else { None }
    }

    pub(crate) fn signature(&self) -> Option<&Arc<Signature>> {
        if let Kind::Function(signature) = &self.kind { Some(signature) } else { None }
    }

    pub(crate) fn is_void(&self) -> bool {
        self.kind == Kind::Void
    }

    pub(crate) fn is_bool(&self) -> bool {
        self.integer().is_some_and(|integer| integer.rank == Rank::Bool)
    }

    pub(crate) fn is_float(&self) -> bool {
        matches!(self.kind, Kind::Float(_))
    }

    pub(crate) fn is_pointer(&self) -> bool {
        matches!(self.kind, Kind::Pointer(_))
    }

    pub(crate) fn is_record(&self) -> bool {
        matches!(self.kind, Kind::Record(_))
    }

    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self.kind, Kind::Unknown(_))
    }

    pub(crate) fn is_arithmetic(&self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Enum(_) | Kind::Float(_))
    }

    pub(crate) fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    /// Its value may change at any time.
    pub(crate) fn is_volatile(&self) -> bool {
        self.qualifiers.is_volatile || self.qualifiers.is_atomic
    }

    pub(crate) fn has_variable_size(&self) -> bool {
        std::iter::successors(Some(self), |ty| ty.element())
            .any(|ty| matches!(ty.kind, Kind::Array(_, Length::Variable(_))))
    }

    pub(crate) fn notation(&self) -> Notation {
        match &self.kind {
            Kind::Enum(enumeration) => Notation::Enumeration(enumeration.members.clone()),
            Kind::Integer(Integer { rank: Rank::Bool, .. }) => Notation::Boolean,
            Kind::Integer(Integer { rank: Rank::PlainChar, .. }) => Notation::Character,
            _ => Notation::Decimal,
        }
    }

    /// Whether they are compatible types, if that is known. Their own qualifiers do not count.
    pub(crate) fn is_compatible(&self, other: &Self) -> Option<bool> {
        let with_qualifiers = |a: &Self, b: &Self| Some(a.is_compatible(b)? && a.qualifiers == b.qualifiers);
        match (&self.kind, &other.kind) {
            (Kind::Unknown(_), _) | (_, Kind::Unknown(_)) => None,
            (Kind::Enum(_), Kind::Integer(_)) | (Kind::Integer(_), Kind::Enum(_)) => {
                Some(self.integer() == other.integer())
            }
            (Kind::Pointer(a), Kind::Pointer(b)) => with_qualifiers(a, b),
            (Kind::Array(_, Length::Unknown), Kind::Array(..)) | (Kind::Array(..), Kind::Array(_, Length::Unknown)) => {
                None
            }
            (Kind::Array(_, Length::Fixed(m)), Kind::Array(_, Length::Fixed(n))) if m != n => Some(false),
            (Kind::Array(a, _), Kind::Array(b, _)) if a.qualifiers != b.qualifiers => None,
            (Kind::Array(a, _), Kind::Array(b, _)) => a.is_compatible(b),
            (Kind::Function(a), Kind::Function(b)) => a.is_compatible(b),
            (a, b) => Some(a == b),
        }
    }
}

impl Signature {
    fn is_compatible(&self, other: &Self) -> Option<bool> {
        if !self.result.is_compatible(&other.result)? {
            return Some(false);
        }
        match (&self.parameters, &other.parameters) {
            (None, None) => Some(true),
            (Some(a), Some(b)) if a.len() != b.len() || self.is_variadic != other.is_variadic => Some(false),
            (Some(a), Some(b)) => a.iter().zip(b).try_fold(true, |all, (a, b)| Some(a.is_compatible(b)? && all)),
            _ => None,
        }
    }
}
