//! The types of IR values.

use serde::{Deserialize, Serialize};

/// A two's-complement integer of 1 to 128 bits, or a mathematical integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct IntType {
    /// Zero stands for unbounded.
    pub bits: u8,
    pub signed: bool,
}

impl IntType {
    pub const UNBOUNDED: Self = Self::signed(0);
    pub const BOOL: Self = Self::unsigned(1);

    pub const fn signed(bits: u8) -> Self {
        Self { bits, signed: true }
    }

    pub const fn unsigned(bits: u8) -> Self {
        Self { bits, signed: false }
    }

    /// The least value. `i128::MIN` stands for no bound.
    pub const fn min(self) -> i128 {
        match (self.signed, self.bits) {
            (false, _) => 0,
            (true, 0 | 128..) => i128::MIN,
            (true, bits) => -(1 << (bits - 1)),
        }
    }

    /// The greatest value. `i128::MAX` stands for no bound.
    pub const fn max(self) -> i128 {
        match (self.signed, self.bits) {
            (_, 0 | 128..) | (false, 127) => i128::MAX,
            (true, bits) => (1 << (bits - 1)) - 1,
            (false, bits) => (1 << bits) - 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Type {
    Int(IntType),
    /// `pointee` is the size in bytes of what it points to, or zero if that is not known.
    Pointer {
        pointee: u32,
    },
    Float {
        bytes: u8,
    },
    /// A value that the analysis does not follow.
    Opaque,
}

impl Type {
    pub const BOOL: Self = Self::Int(IntType::BOOL);

    pub fn as_int(self) -> Option<IntType> {
        match self {
            Self::Int(int) => Some(int),
            _ => None,
        }
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Self::Pointer { .. })
    }

    /// The bytes that a load or a store of this type touches.
    pub fn bytes(self, pointer_bits: u8) -> Option<u64> {
        match self {
            Self::Int(IntType { bits: 0, .. }) => Some(1),
            Self::Int(int) => Some(u64::from(int.bits).div_ceil(8)),
            Self::Pointer { .. } => Some(u64::from(pointer_bits / 8)),
            Self::Float { bytes } => Some(u64::from(bytes)),
            Self::Opaque => None,
        }
    }
}
