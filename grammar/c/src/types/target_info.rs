//! The target description: the sizes, layouts and rules of arithmetic that the target and the compiler's flags decide.

use std::sync::Arc;

use invar_c_preprocessor::{Abi, BitFields, Configuration, IntegerRank, IntegerType, Item, Standard};
use invar_ir::{FunctionBuilder, Linkage, Symbol};

use super::{Integer, Layout, Precision, Rank};

#[derive(Clone, Debug)]
pub(crate) struct TargetInfo {
    pub abi: Abi,
    pub standard: Standard,
    pub overflow: SignedOverflow,
    /// Other files may see the static names.
    pub is_included: bool,
    pub has_gnu_inline: bool,
    configuration: Arc<Configuration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SignedOverflow {
    Undefined,
    Wraps,
    /// It is one of the two.
    Unknown,
}

impl TargetInfo {
    pub(crate) fn new(configuration: &Configuration) -> Self {
        let Configuration { options, platform, .. } = configuration;
        Self {
            abi: *platform.abi(),
            standard: options.standard,
            overflow: if options.wrapv { SignedOverflow::Wraps } else { SignedOverflow::Undefined },
            is_included: options.is_included,
            has_gnu_inline: platform.has_gnu_inline().unwrap_or(options.standard == Standard::C89),
            configuration: Arc::new(configuration.clone()),
        }
    }

    /// For a function that asks for other rules of arithmetic, which only some compilers grant.
    pub(crate) fn with_unknown_arithmetic(&self) -> Self {
        let mut target_info = Self { overflow: SignedOverflow::Unknown, ..self.clone() };
        target_info.abi.has_exact_floats = false;
        target_info
    }

    /// Whether the item stands in a header of the C library.
    pub(crate) fn is_in_library(&self, item: &Item) -> bool {
        item.header.as_ref().is_some_and(|path| self.configuration.is_library_header(path))
    }

    pub(crate) fn builder(&self, name: Symbol, linkage: Linkage) -> FunctionBuilder {
        let new = if self.abi.is_big_endian { FunctionBuilder::big_endian } else { FunctionBuilder::new };
        new(name, linkage, self.abi.pointer_bits)
    }

    pub(crate) fn integer(&self, rank: Rank, signed: bool) -> Integer {
        let bits = match rank {
            Rank::Bool => return Integer::BOOL,
            Rank::PlainChar | Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => self.abi.int_bits,
            Rank::Long => self.abi.long_bits,
            Rank::LongLong => 64,
            Rank::Int128 => 128,
        };
        Integer { rank, bits, signed }
    }

    /// The first of the usual types with that width.
    pub(crate) fn integer_of_width(&self, bits: u8, signed: bool) -> Integer {
        let ranks = [Rank::Int, Rank::Char, Rank::Short, Rank::Long, Rank::LongLong];
        let rank = ranks.into_iter().find(|&rank| self.integer(rank, signed).bits == bits);
        self.integer(rank.unwrap_or(Rank::Int128), signed)
    }

    fn integer_of(&self, IntegerType { rank, is_signed }: IntegerType) -> Integer {
        let rank = match rank {
            IntegerRank::Char => Rank::Char,
            IntegerRank::Short => Rank::Short,
            IntegerRank::Int => Rank::Int,
            IntegerRank::Long => Rank::Long,
            IntegerRank::LongLong => Rank::LongLong,
        };
        self.integer(rank, is_signed)
    }

    pub(crate) fn int(&self) -> Integer {
        self.integer(Rank::Int, true)
    }

    pub(crate) fn char(&self) -> Integer {
        self.integer(Rank::PlainChar, self.abi.has_signed_char)
    }

    pub(crate) fn wchar(&self) -> Integer {
        self.integer_of(self.abi.wchar_type)
    }

    pub(crate) fn char32(&self) -> Integer {
        self.integer_of(self.abi.char32_type)
    }

    /// `size_t`
    pub(crate) fn size(&self) -> Integer {
        self.integer_of(self.abi.size_type)
    }

    /// `ptrdiff_t`
    pub(crate) fn difference(&self) -> Integer {
        self.integer_of(self.abi.difference_type)
    }

    /// The most bytes that a store of this type may write.
    pub(crate) fn float_bytes(&self, precision: Precision) -> u8 {
        match precision {
            Precision::Single => 4,
            Precision::Double => self.abi.double_bytes,
            Precision::Extended => self.abi.long_double.map_or(16, |(size, _)| size),
        }
    }

    pub(crate) fn float_layout(&self, precision: Precision) -> Option<Layout> {
        match precision {
            Precision::Extended => {
                self.abi.long_double.map(|(size, align)| Layout { size: size.into(), align: align.into() })
            }
            _ => self.scalar_layout(self.float_bytes(precision).into()),
        }
    }

    /// Where the alignment is not known, this one serves for the size alone.
    pub(crate) fn scalar_layout(&self, size: u64) -> Option<Layout> {
        let limit = if size <= 8 { self.abi.scalar_align.unwrap_or(8) } else { self.abi.max_align? };
        Some(Layout { size, align: size.min(limit.into()) })
    }

    pub(crate) fn pointer_bytes(&self) -> u64 {
        u64::from(self.abi.pointer_bits / 8)
    }

    /// The low `size` bytes of the value, as they lie in memory.
    pub(crate) fn bytes_of(&self, value: i128, size: u64) -> Option<Vec<u8>> {
        let mut bytes = value.to_le_bytes().get(..usize::try_from(size).ok()?)?.to_vec();
        if self.abi.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    pub(crate) fn has_microsoft_layout(&self) -> bool {
        self.abi.bit_fields == Some(BitFields::Microsoft)
    }
}
