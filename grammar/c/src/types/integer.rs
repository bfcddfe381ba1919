//! Integer types and their conversions.

use invar_ir::IntType;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Rank {
    Bool,
    /// `char`, which is a different type from both `signed char` and `unsigned char`.
    PlainChar,
    Char,
    Short,
    Int,
    Long,
    LongLong,
    Int128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Integer {
    pub rank: Rank,
    pub bits: u8,
    pub signed: bool,
}

impl Integer {
    pub(crate) const BOOL: Self = Self { rank: Rank::Bool, bits: 1, signed: false };

    pub(crate) fn ir(self) -> IntType {
        IntType { bits: self.bits, signed: self.signed }
    }

    pub(crate) fn bytes(self) -> u64 {
        u64::from(self.bits).div_ceil(8)
    }

    /// The IR keeps the two extremes of `i128` for infinities, so no type holds them.
    pub(crate) fn holds(self, value: i128) -> bool {
        (self.ir().min()..=self.ir().max()).contains(&value) && value != i128::MIN && value != i128::MAX
    }

    pub(crate) fn includes(self, other: Self) -> bool {
        self.bits >= other.bits + u8::from(self.signed && !other.signed) && (self.signed || !other.signed)
    }

    /// The value after a conversion to this type, unless that is too large to represent.
    pub(crate) fn wrap(self, value: i128) -> Option<i128> {
        let unused = 128 - u32::from(self.bits);
        let wrapped = match self.rank {
            Rank::Bool => i128::from(value != 0),
            _ if self.signed => value << unused >> unused,
            _ => ((value as u128) << unused >> unused) as i128,
        };
        self.holds(wrapped).then_some(wrapped)
    }

    /// The integer promotions.
    pub(crate) fn promoted(self, int: Self) -> Self {
        if self.rank < Rank::Int { Self { signed: int.includes(self), ..int } } else { self }
    }

    /// The usual arithmetic conversions of two promoted types.
    pub(crate) fn common(self, other: Self) -> Self {
        let (low, high) = if self.rank < other.rank { (self, other) } else { (other, self) };
        Self { signed: high.signed && high.includes(low), ..high }
    }
}
