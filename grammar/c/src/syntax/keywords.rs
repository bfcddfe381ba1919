//! The keywords of ISO C, GNU C, Microsoft C and embedded compilers, in all their spellings.

use std::sync::LazyLock;

use invar_c_preprocessor::Word;

use super::Storage;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Void,
    Bool,
    Char,
    Int,
    Float,
    Double,
    /// An integer of exactly this width.
    Bits(u8),
    UnsignedInt128,
    /// A type whose values are not followed, with its size if every compiler agrees on it.
    Opaque(Option<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Storage(Storage),
    Scalar(Scalar),
    Long,
    Short,
    Signed(bool),
    Complex,
    Struct,
    Union,
    Enum,
    TypeOf {
        keeps_qualifiers: bool,
    },
    BitInt,
    AutoType,
    Constexpr,
    Const,
    Volatile,
    Atomic,
    Inline,
    NoReturn,
    Packed,
    Interrupt,
    /// It changes nothing that the analysis sees.
    Ignored,
    /// It changes the size of a pointer.
    Distance,
    AlignAs,
    Attribute,
    DeclSpec,
    Extension,
    Asm,
    StaticAssert,
    LocalLabel,
    Generic,
    AlignOf,
    ComplexPart,
    VaArg,
    OffsetOf,
    TypesCompatible,
    Truth(bool),
    NullPointer,
}

const SPELLINGS: &[(Keyword, &str)] = &[
    (Keyword::Storage(Storage::Typedef), "typedef"),
    (Keyword::Storage(Storage::Extern), "extern"),
    (Keyword::Storage(Storage::Static), "static"),
    (Keyword::Storage(Storage::Auto), "auto"),
    (Keyword::Scalar(Scalar::Void), "void"),
    (Keyword::Scalar(Scalar::Bool), "_Bool bool"),
    (Keyword::Scalar(Scalar::Char), "char"),
    (Keyword::Scalar(Scalar::Int), "int"),
    (Keyword::Scalar(Scalar::Float), "float _Float32"),
    (Keyword::Scalar(Scalar::Double), "double _Float64 _Float32x"),
    (Keyword::Scalar(Scalar::Bits(8)), "__int8"),
    (Keyword::Scalar(Scalar::Bits(16)), "__int16"),
    (Keyword::Scalar(Scalar::Bits(32)), "__int32"),
    (Keyword::Scalar(Scalar::Bits(64)), "__int64"),
    (Keyword::Scalar(Scalar::Bits(128)), "__int128 __int128_t"),
    (Keyword::Scalar(Scalar::UnsignedInt128), "__uint128_t"),
    (Keyword::Scalar(Scalar::Opaque(Some(2))), "_Float16 __fp16 __bf16"),
    (Keyword::Scalar(Scalar::Opaque(Some(16))), "_Float128 __float128"),
    (
        Keyword::Scalar(Scalar::Opaque(None)),
        "__builtin_va_list _Float64x __float80 _Decimal32 _Decimal64 _Decimal128 __bit __sbit __sfr",
    ),
    (Keyword::Long, "long"),
    (Keyword::Short, "short"),
    (Keyword::Signed(true), "signed __signed __signed__"),
    (Keyword::Signed(false), "unsigned"),
    (Keyword::Complex, "_Complex __complex __complex__ _Imaginary"),
    (Keyword::Struct, "struct"),
    (Keyword::Union, "union"),
    (Keyword::Enum, "enum"),
    (Keyword::TypeOf { keeps_qualifiers: true }, "typeof __typeof __typeof__"),
    (Keyword::TypeOf { keeps_qualifiers: false }, "typeof_unqual __typeof_unqual __typeof_unqual__"),
    (Keyword::BitInt, "_BitInt"),
    (Keyword::AutoType, "__auto_type"),
    (Keyword::Constexpr, "constexpr"),
    (Keyword::Const, "const __const __const__"),
    (Keyword::Volatile, "volatile __volatile __volatile__"),
    (Keyword::Atomic, "_Atomic"),
    (Keyword::Inline, "inline __inline __inline__ __forceinline _inline"),
    (Keyword::NoReturn, "_Noreturn __noreturn"),
    (Keyword::Packed, "__packed"),
    (Keyword::Interrupt, "__interrupt __irq __fiq __root __no_init __persistent"),
    (
        Keyword::Ignored,
        "register restrict __restrict __restrict__ _Thread_local thread_local __thread _Nullable _Nonnull \
         _Null_unspecified __cdecl _cdecl __stdcall _stdcall __fastcall __thiscall __vectorcall __pascal __unaligned \
         __w64 __ramfunc __reentrant __monitor __task __flash __eeprom __xdata __idata __pdata __code",
    ),
    (Keyword::Distance, "__far __near __huge _far _near __ptr32 __ptr64 __memx"),
    (Keyword::AlignAs, "_Alignas alignas"),
    (Keyword::Attribute, "__attribute__ __attribute"),
    (Keyword::DeclSpec, "__declspec"),
    (Keyword::Extension, "__extension__"),
    (Keyword::Asm, "asm __asm __asm__ _asm"),
    (Keyword::StaticAssert, "_Static_assert static_assert"),
    (Keyword::LocalLabel, "__label__"),
    (Keyword::Generic, "_Generic"),
    (Keyword::AlignOf, "_Alignof alignof __alignof __alignof__"),
    (Keyword::ComplexPart, "__real __real__ __imag __imag__"),
    (Keyword::VaArg, "__builtin_va_arg"),
    (Keyword::OffsetOf, "__builtin_offsetof"),
    (Keyword::TypesCompatible, "__builtin_types_compatible_p"),
    (Keyword::Truth(true), "true"),
    (Keyword::Truth(false), "false"),
    (Keyword::NullPointer, "nullptr"),
];

static BY_WORD: LazyLock<Vec<Option<Keyword>>> = LazyLock::new(|| {
    let mut table = Vec::new();
    for &(keyword, spellings) in SPELLINGS {
        for index in spellings.split_whitespace().map(|spelling| Word::new(spelling).index()) {
            table.resize(table.len().max(index + 1), None);
            table[index] = Some(keyword);
        }
    }
    table
});

/// A program may declare any of them that C89 lacks, and then it is an ordinary name.
pub(crate) fn keyword(word: Word) -> Option<Keyword> {
    BY_WORD.get(word.index()).copied().flatten()
}

impl Keyword {
    pub(super) fn starts_declaration(self) -> bool {
        use Keyword::*;
        !matches!(
            self,
            Extension
                | Asm
                | StaticAssert
                | LocalLabel
                | Generic
                | AlignOf
                | ComplexPart
                | VaArg
                | OffsetOf
                | TypesCompatible
                | Truth(_)
                | NullPointer
        )
    }
}
