//! Declarations as they are written. Their expressions are token ranges, parsed when they are needed.

use invar_c_preprocessor::Word;

use super::{Scalar, Tokens};
use crate::types::Qualifiers;

#[derive(Debug)]
pub(crate) struct Declaration {
    pub specifiers: Specifiers,
    pub declarators: Vec<Declarator>,
}

/// A parameter, or a type name.
#[derive(Debug)]
pub(crate) struct Typed {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

/// The head of a function definition.
#[derive(Debug)]
pub(crate) struct Head {
    pub function: Typed,
    /// What stands between an old-style list of names and the body.
    pub parameters: Vec<Declaration>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Storage {
    #[default]
    Unspecified,
    Auto,
    Typedef,
    Extern,
    Static,
}

#[derive(Debug, Default)]
pub(crate) struct Specifiers {
    pub storage: Storage,
    pub is_inline: bool,
    pub is_constexpr: bool,
    pub qualifiers: Qualifiers,
    pub base: Base,
    pub attributes: Vec<Attribute>,
}

#[derive(Debug, Default)]
pub(crate) enum Base {
    #[default]
    Absent,
    Keywords(TypeKeywords),
    Name(Word),
    Undeclared(Word),
    Record(Box<RecordSpecifier>),
    Enum(Box<EnumSpecifier>),
    TypeOf {
        operand: Operand,
        keeps_qualifiers: bool,
    },
    /// The type of the initialiser.
    Inferred,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TypeKeywords {
    pub scalar: Option<Scalar>,
    pub longs: u8,
    pub is_short: bool,
    pub is_signed: Option<bool>,
    pub is_complex: bool,
}

#[derive(Debug)]
pub(crate) enum Operand {
    Type(Box<Typed>),
    Expression(Tokens),
}

#[derive(Debug)]
pub(crate) struct RecordSpecifier {
    pub keyword: u32,
    pub is_union: bool,
    pub tag: Option<Word>,
    /// A member that was not understood is `None`.
    pub members: Option<Vec<Option<Declaration>>>,
    pub attributes: Vec<Attribute>,
    /// It is all that the declaration says, as in `struct node;`.
    pub stands_alone: bool,
}

#[derive(Debug)]
pub(crate) struct EnumSpecifier {
    pub tag: Option<Word>,
    pub underlying: Option<Specifiers>,
    pub enumerators: Option<Vec<Enumerator>>,
    pub attributes: Vec<Attribute>,
}

#[derive(Debug)]
pub(crate) enum Enumerator {
    Named(Word, Option<Tokens>),
    /// It may stand for any number of enumerators.
    NotUnderstood,
}

#[derive(Debug, Default)]
pub(crate) struct Declarator {
    /// The index of its token.
    pub name: Option<u32>,
    /// In the order in which they apply to the specifiers' type.
    pub derivations: Vec<Derivation>,
    pub attributes: Vec<Attribute>,
    pub width: Option<Tokens>,
    pub initializer: Option<Tokens>,
}

#[derive(Debug)]
pub(crate) enum Derivation {
    Pointer(Qualifiers),
    Array(Option<Tokens>),
    Function(Parameters),
}

#[derive(Debug)]
pub(crate) enum Parameters {
    Prototype {
        list: Vec<Typed>,
        is_variadic: bool,
    },
    /// The indices of an old-style list's tokens.
    Names(Vec<u32>),
}

#[derive(Debug)]
pub(crate) enum Attribute {
    Packed,
    Aligned(Option<Operand>),
    Mode(Word),
    Vector,
    /// The members are as written, and their layout is not known.
    ForeignLayout,
    /// Whatever attributes another declaration has.
    Copy,
    Cleanup(Tokens),
    /// Another name for what these tokens name.
    Alias(Tokens),
    /// An `asm` label, with the strings that spell it.
    Label(Tokens),
    /// A fixed address.
    Placed,
    GnuInline,
    /// The options that `optimize` names.
    Optimize(Tokens),
    Weak,
    /// It is used from outside the program's text.
    Used,
    NoReturn,
    ReturnsTwice,
    /// An undeclared name, which may be a macro for any specifier.
    Undeclared(Word),
}
