//! A position in an item's tokens, and what the names mean there.

use invar_c_preprocessor::{Token, TokenKind, Word};
use rustc_hash::FxHashMap;

use super::{Keyword, Shape, keyword};
use crate::limits::{MAX_NESTING, TOO_DEEP};

/// A range of an item's tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tokens {
    pub start: u32,
    pub end: u32,
}

impl Tokens {
    pub(crate) fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub(crate) fn one(index: u32) -> Self {
        Self::new(index, index + 1)
    }

    pub(crate) fn len(self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    pub(crate) fn of(self, tokens: &[Token]) -> &[Token] {
        tokens.get(self.start as usize..self.end as usize).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameClass {
    Type,
    Value,
    Undeclared,
}

/// The tokens do not follow the grammar.
#[derive(Debug)]
pub(crate) struct Malformed;

pub(super) type Read<T = ()> = Result<T, Malformed>;

pub(crate) struct Reader<'a> {
    tokens: &'a [Token],
    pub(super) at: u32,
    pub(super) end: u32,
    outer: &'a dyn Fn(Word) -> NameClass,
    declared: FxHashMap<Word, NameClass>,
    shadowed: Vec<(Word, Option<NameClass>)>,
    depth: u32,
    /// An OpenMP or OpenACC directive governs the statement being read.
    pub(super) is_in_construct: bool,
    pub(crate) shape: Shape,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(tokens: &'a [Token], range: Tokens, outer: &'a dyn Fn(Word) -> NameClass) -> Self {
        let Tokens { start: at, end } = range;
        let (declared, shadowed, shape) = Default::default();
        Self { tokens, at, end, outer, declared, shadowed, depth: 0, is_in_construct: false, shape }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.at >= self.end
    }

    pub(super) fn token(&self, ahead: u32) -> Option<&'a Token> {
        self.tokens.get((self.at + ahead) as usize).filter(|_| self.at + ahead < self.end)
    }

    /// Empty past the end.
    pub(super) fn word(&self, ahead: u32) -> Word {
        self.token(ahead).map_or(Word::EMPTY, |token| token.word)
    }

    pub(super) fn word_at(&self, index: u32) -> Word {
        self.tokens[index as usize].word
    }

    pub(super) fn is_kind(&self, ahead: u32, kind: TokenKind) -> bool {
        self.token(ahead).is_some_and(|token| token.kind == kind)
    }

    pub(super) fn since(&self, start: u32) -> Tokens {
        Tokens::new(start, self.at)
    }

    pub(super) fn eat(&mut self, word: Word) -> bool {
        let is_there = self.word(0) == word;
        self.at += u32::from(is_there);
        is_there
    }

    pub(super) fn expect(&mut self, word: Word) -> Read {
        if self.eat(word) { Ok(()) } else { Err(Malformed) }
    }

    /// Any identifier but a keyword of C89.
    pub(super) fn is_identifier(&self, ahead: u32) -> bool {
        let word = self.word(ahead);
        self.is_kind(ahead, TokenKind::Identifier) && !word.is_declaration_keyword() && !word.is_statement_keyword()
    }

    pub(super) fn identifier(&mut self) -> Read<Word> {
        let word = self.is_identifier(0).then(|| self.word(0)).ok_or(Malformed)?;
        self.at += 1;
        Ok(word)
    }

    pub(super) fn keyword(&self, ahead: u32) -> Option<Keyword> {
        let word = self.word(ahead);
        keyword(word).filter(|_| word.is_declaration_keyword() || self.class_of(word) == NameClass::Undeclared)
    }

    /// `None` for anything but a name.
    pub(super) fn class(&self, ahead: u32) -> Option<NameClass> {
        let word = self.word(ahead);
        let class = self.is_identifier(ahead).then(|| self.class_of(word))?;
        (class != NameClass::Undeclared || keyword(word).is_none()).then_some(class)
    }

    pub(super) fn is_undeclared(&self, ahead: u32) -> bool {
        self.class(ahead) == Some(NameClass::Undeclared)
    }

    fn class_of(&self, word: Word) -> NameClass {
        self.declared.get(&word).copied().unwrap_or_else(|| (self.outer)(word))
    }

    /// Whether a keyword or a known type stands there.
    pub(crate) fn is_specifier(&self, ahead: u32) -> bool {
        self.keyword(ahead).map_or_else(|| self.class(ahead) == Some(NameClass::Type), Keyword::starts_declaration)
    }

    pub(super) fn declare(&mut self, word: Word, class: NameClass) {
        let previous = self.declared.insert(word, class);
        self.shadowed.push((word, previous));
    }

    /// Runs `read` in a scope of its own.
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let mark = self.shadowed.len();
        let result = self.nested(read);
        for (word, previous) in self.shadowed.drain(mark..).rev() {
            match previous {
                Some(class) => self.declared.insert(word, class),
                None => self.declared.remove(&word),
            };
        }
        result
    }

    /// Every recursion passes through here.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth >= MAX_NESTING {
            self.shape.refusal = Some(TOO_DEEP);
        }
        if self.shape.refusal.is_some() {
            return Err(Malformed);
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Runs `read`, which must take exactly these tokens, and comes back.
    pub(super) fn within(&mut self, range: Tokens, read: impl FnOnce(&mut Self) -> Read) -> Read {
        let saved = (self.at, self.end);
        (self.at, self.end) = (range.start, range.end);
        let result = read(self).and_then(|()| if self.is_done() { Ok(()) } else { Err(Malformed) });
        (self.at, self.end) = saved;
        result
    }

    /// How far ahead the token after the bracket group that opens at `ahead` is.
    pub(super) fn after_group(&self, ahead: u32) -> Option<u32> {
        let (mut depth, mut braces) = (0, 0);
        for index in ahead.. {
            let word = self.token(index)?.word;
            depth += bracket_step(word);
            braces += i32::from(word == Word::OPEN_BRACE) - i32::from(word == Word::CLOSE_BRACE);
            if braces < 0 {
                break;
            }
            if depth <= 0 {
                return (index > ahead).then_some(index + 1);
            }
        }
        None
    }

    /// Passes a parenthesised group, and gives what is inside.
    pub(super) fn group(&mut self) -> Read<Tokens> {
        let length = self.after_group(0).filter(|_| self.word(0) == Word::OPEN_PAREN).ok_or(Malformed)?;
        self.at += length;
        Ok(Tokens::new(self.at - length + 1, self.at - 1))
    }

    /// Passes what may be an expression: up to a comma, a semicolon or a bracket that it did not open.
    pub(super) fn skip_expression(&mut self) -> Tokens {
        self.skip_until(|reader| reader.word(0) == Word::COMMA)
    }

    pub(super) fn skip_until(&mut self, is_end: impl Fn(&Self) -> bool) -> Tokens {
        let start = self.at;
        let (mut depth, mut braces) = (0, 0);
        while let Some(&Token { word, .. }) = self.token(0) {
            let was_outside = depth == 0;
            depth += bracket_step(word);
            braces += i32::from(word == Word::OPEN_BRACE) - i32::from(word == Word::CLOSE_BRACE);
            if depth < 0 || braces < 0 || (braces == 0 && word == Word::SEMICOLON) || (was_outside && is_end(self)) {
                break;
            }
            self.at += 1;
        }
        self.since(start)
    }
}

pub(crate) fn bracket_step(word: Word) -> i32 {
    match word {
        Word::OPEN_PAREN | Word::OPEN_BRACKET | Word::OPEN_BRACE => 1,
        Word::CLOSE_PAREN | Word::CLOSE_BRACKET | Word::CLOSE_BRACE => -1,
        _ => 0,
    }
}

/// Spelled as macros are.
pub(crate) fn is_upper_case(word: Word) -> bool {
    let text = word.as_str();
    // `Py_DECREF` and `portENTER_CRITICAL` count too.
    let capitals = text.bytes().filter(u8::is_ascii_uppercase).count();
    capitals > text.bytes().filter(u8::is_ascii_lowercase).count()
}
