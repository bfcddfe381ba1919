//! The sizes, signs and layouts that a target and its compiler's flags give to C's types.

use super::rules::Facts;

/// `None` stands for what is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Abi {
    pub int_bits: u8,
    pub long_bits: u8,
    pub pointer_bits: u8,
    pub is_big_endian: bool,
    pub has_signed_char: bool,
    pub size_type: IntegerType,
    pub difference_type: IntegerType,
    pub wchar_type: IntegerType,
    pub char32_type: IntegerType,
    pub double_bytes: u8,
    /// Its size and its alignment, in bytes.
    pub long_double: Option<(u8, u8)>,
    /// No scalar of up to eight bytes is aligned to more than this in a struct.
    pub scalar_align: Option<u8>,
    /// That of a larger scalar, and of `__attribute__((aligned))`.
    pub max_align: Option<u8>,
    pub has_short_enums: bool,
    /// It follows Microsoft's compiler, where every enumeration is an `int`, rather than GCC for Windows.
    pub is_microsoft: bool,
    pub bit_fields: Option<BitFields>,
    /// `-fpack-struct`
    pub pack: Option<u8>,
    pub knows_record_layouts: bool,
    pub knows_sign_of_bit_fields: bool,
    /// Characters and strings are encoded in UTF-8, UTF-16 and UTF-32.
    pub knows_characters: bool,
    pub knows_float_literals: bool,
    /// Each operation rounds to the nearest `float` or `double` of IEEE 754.
    pub has_exact_floats: bool,
    /// `rand` gives at most 32,767.
    pub has_short_rand: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntegerType {
    pub rank: IntegerRank,
    pub is_signed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntegerRank {
    Char,
    Short,
    Int,
    Long,
    LongLong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitFields {
    SystemV,
    /// The same, but one without a name aligns its struct too.
    Arm,
    /// Compilers differ on whether one may cross a boundary of its type.
    Unaligned,
    Microsoft,
}

impl Abi {
    pub(super) fn new(facts: &Facts) -> Self {
        let number = |key| facts.get(key).parse::<u8>().ok();
        let (scalar_align, max_align) = (number("align"), number("default-aligned"));
        let long_double = match facts.get("long-double") {
            "single" => scalar_align.map(|align| (4, align.min(4))),
            "double" => scalar_align.map(|align| (8, align)),
            "x87" if facts.is("bits", "32") => Some((12, 4)),
            "unknown" => None,
            _ => number("long-double-align").or(max_align).map(|align| (16, align)),
        };
        let int_bits = number("int").unwrap_or(32);
        Self {
            int_bits,
            long_bits: number("long").unwrap_or(32),
            pointer_bits: number("pointer").unwrap_or(32),
            is_big_endian: facts.is("order", "big"),
            has_signed_char: facts.is("char", "signed"),
            size_type: IntegerType::named(facts.get("size")),
            difference_type: IntegerType::named(facts.get("ptrdiff")),
            wchar_type: IntegerType::named(facts.get("wchar")),
            char32_type: IntegerType::named(facts.get("char32")),
            double_bytes: if facts.is("double", "single") { 4 } else { 8 },
            long_double,
            scalar_align,
            max_align,
            has_short_enums: facts.is("enums", "short"),
            is_microsoft: facts.is("system", "windows") && !facts.is("library", "mingw"),
            bit_fields: match facts.get("bit-fields") {
                "system-v" => Some(BitFields::SystemV),
                "arm" => Some(BitFields::Arm),
                "unaligned" => Some(BitFields::Unaligned),
                "microsoft" => Some(BitFields::Microsoft),
                _ => None,
            },
            pack: number("pack"),
            knows_record_layouts: !facts.is("records", "unknown"),
            knows_sign_of_bit_fields: !facts.is("plain-bit-fields", "unknown"),
            knows_characters: !facts.is("characters", "unknown"),
            knows_float_literals: !facts.is("float-literals", "unknown"),
            has_exact_floats: !facts.is("floats", "inexact"),
            has_short_rand: facts.is("system", "windows") || int_bits == 16,
        }
    }

    pub fn bits(&self, rank: IntegerRank) -> u8 {
        match rank {
            IntegerRank::Char => 8,
            IntegerRank::Short => 16,
            IntegerRank::Int => self.int_bits,
            IntegerRank::Long => self.long_bits,
            IntegerRank::LongLong => 64,
        }
    }
}

impl IntegerType {
    /// As the rules write it: `int`, `ulong`, `llong`.
    pub(crate) fn named(name: &str) -> Self {
        let rank = match name.trim_start_matches('u') {
            "char" => IntegerRank::Char,
            "short" => IntegerRank::Short,
            "long" => IntegerRank::Long,
            "llong" => IntegerRank::LongLong,
            _ => IntegerRank::Int,
        };
        Self { rank, is_signed: !name.starts_with('u') }
    }
}
