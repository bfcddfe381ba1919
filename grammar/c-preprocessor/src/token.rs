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
    /// The flags that a finished item keeps.
    pub(crate) const PUBLIC: u16 = EXPANDED | ARGUMENT | BUILD_DEPENDENT;

    pub(crate) const SPACED: u16 = 1 << 3;
    pub(crate) const LINE_START: u16 = 1 << 4;
    /// First on a line that is not indented.
    pub(crate) const COLUMN_ZERO: u16 = 1 << 5;
    pub(crate) const LAYOUT: u16 = SPACED | LINE_START | COLUMN_ZERO;

    pub(crate) const DIGRAPH: u16 = 1 << 6;
    /// A macro's name met within its own expansion: it is never expanded again.
    pub(crate) const PAINTED: u16 = 1 << 7;
    /// It stands for a use of a macro that a compiler would reject.
    pub(crate) const MALFORMED: u16 = 1 << 8;
    /// It stands for an expansion that was given up.
    pub(crate) const OVER_LIMIT: u16 = 1 << 9;
    /// The bits from here up hold the `#pragma pack` in force.
    pub(crate) const PACK_SHIFT: u16 = 10;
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

    /// A token that no text spells.
    pub(crate) fn made(kind: TokenKind, word: Word, span: Span) -> Self {
        Self { word, kind, flags: flag::EXPANDED, span }
    }

    pub(crate) fn with(self, flags: u16) -> Self {
        Self { flags: self.flags | flags, ..self }
    }

    pub(crate) fn starts_directive(&self) -> bool {
        self.word == Word::HASH && self.has(flag::LINE_START)
    }

    /// An identifier that is none of the common keywords.
    pub(crate) fn is_name(&self) -> bool {
        self.kind == TokenKind::Identifier && !self.word.is_declaration_keyword() && !self.word.is_statement_keyword()
    }

    /// Trigraphs are not replaced, so a literal that has one is not what the compiler sees.
    pub(crate) fn has_trigraph(&self) -> bool {
        let is_trigraph = |three: &[u8]| three.starts_with(b"??") && b"=/'()!<>-".contains(&three[2]);
        matches!(self.kind, TokenKind::String | TokenKind::Character)
            && self.text().as_bytes().windows(3).any(is_trigraph)
    }

    /// The text as it was typed, which `#` and `##` see.
    pub(crate) fn spelling(&self) -> &'static str {
        match self.word {
            _ if !self.has(flag::DIGRAPH) => self.text(),
            Word::OPEN_BRACKET => "<:",
            Word::CLOSE_BRACKET => ":>",
            Word::OPEN_BRACE => "<%",
            Word::CLOSE_BRACE => "%>",
            Word::HASH => "%:",
            _ => "%:%:",
        }
    }

    /// The text between a string's quotes.
    pub(crate) fn string_contents(&self) -> Option<&'static str> {
        let (_prefix, rest) = self.text().split_once('"').filter(|_| self.kind == TokenKind::String)?;
        rest.strip_suffix('"')
    }
}

/// The smallest span that holds both.
pub(crate) fn cover(a: Span, b: Span) -> Span {
    Span::new(a.start.min(b.start), a.end.max(b.end))
}
