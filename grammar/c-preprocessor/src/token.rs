//! A token and where it came from.

use invar_ir::Span;

use crate::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    /// Keywords too.
    Identifier,
    Number,
    /// With its prefix and quotes.
    Character,
    /// With its prefix and quotes. Neighbours are not joined.
    String,
    /// A digraph has its usual spelling.
    Punctuator,
    /// A stray character, or a literal that is not closed on its line.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub word: Word,
    pub kind: TokenKind,
    pub(crate) flags: u16,
    /// The argument's own text where there is one, otherwise the whole use of the macro, or the `#include`
    /// that brought the token into the middle of an item. It counts from the item's base.
    pub span: Span,
}

pub(crate) mod flag {
    pub(crate) const EXPANDED: u16 = 1;
    pub(crate) const ARGUMENT: u16 = 1 << 1;
    pub(crate) const BUILD_DEPENDENT: u16 = 1 << 2;
}

impl Token {
    pub fn text(&self) -> &'static str {
        self.word.as_str()
    }

    /// It comes from a macro's body, so the text at `span` does not spell it.
    pub fn is_expanded(&self) -> bool {
        self.has(flag::EXPANDED)
    }

    /// It was passed to a macro, which may have used it more than once.
    pub fn is_argument(&self) -> bool {
        self.has(flag::ARGUMENT)
    }

    /// A string, such as `__FILE__` or `__DATE__`, whose length and contents only the real build knows.
    pub fn is_build_dependent(&self) -> bool {
        self.has(flag::BUILD_DEPENDENT)
    }

    pub(crate) fn has(&self, flags: u16) -> bool {
        self.flags & flags != 0
    }
}
