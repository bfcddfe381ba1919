//! Macro definitions, and the table of those in force.

use std::sync::Arc;

use invar_ir::Span;
use rustc_hash::FxHashMap;

use crate::token::flag;
use crate::{Token, TokenKind, Word};

pub(crate) type Definition = Option<Arc<Macro>>;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Macro {
    Object(Box<[Part]>),
    Function {
        signature: Signature,
        body: Box<[Part]>,
    },
    Builtin(Builtin),
    /// The real build may define it or not, depending on `cause`.
    Undecided {
        cause: Word,
        meaning: Meaning,
    },
    /// It would be undecided, but for an `#undef`.
    Undefined,
}

/// What an undecided macro may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Meaning {
    /// What its name does in a library, as after a missing header.
    Name,
    Constant,
    Anything,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    /// Counting the variadic one.
    pub(crate) parameters: usize,
    pub(crate) is_variadic: bool,
}

/// A piece of a replacement list. `spacing` is the flag for white space before it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Token(Token),
    Parameter {
        index: usize,
        spacing: u16,
    },
    Stringified {
        operand: Box<Part>,
        spacing: u16,
    },
    /// `__VA_OPT__`
    Optional {
        parts: Box<[Part]>,
        spacing: u16,
    },
    Paste,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Line,
    Counter,
    IncludeLevel,
    /// A string that differs from build to build.
    BuildString,
    File,
    Pragma,
    /// MSVC's `__pragma`, which takes tokens.
    TokenPragma,
    HasInclude,
    HasIncludeNext,
    HasAttribute,
    HasStandardAttribute,
    HasFunction,
}

const BUILTINS: [(&str, Builtin); 17] = [
    ("__LINE__", Builtin::Line),
    ("__COUNTER__", Builtin::Counter),
    ("__INCLUDE_LEVEL__", Builtin::IncludeLevel),
    ("__FILE__", Builtin::File),
    ("__FILE_NAME__", Builtin::File),
    ("__BASE_FILE__", Builtin::BuildString),
    ("__DATE__", Builtin::BuildString),
    ("__TIME__", Builtin::BuildString),
    ("__TIMESTAMP__", Builtin::BuildString),
    ("__VERSION__", Builtin::BuildString),
    ("_Pragma", Builtin::Pragma),
    ("__pragma", Builtin::TokenPragma),
    ("__has_include", Builtin::HasInclude),
    ("__has_include_next", Builtin::HasIncludeNext),
    ("__has_attribute", Builtin::HasAttribute),
    ("__has_c_attribute", Builtin::HasStandardAttribute),
    ("__has_builtin", Builtin::HasFunction),
];

impl Macro {
    /// What it adds to the meanings of a name that may be defined so or otherwise.
    pub(crate) fn meaning(&self) -> Meaning {
        let is_constant = |part: &Part| match part {
            Part::Token(token) if token.kind == TokenKind::Punctuator => {
                "( ) + - * / % << >> & | ^ ~ !".split(' ').any(|each| each == token.text())
            }
            Part::Token(token) => matches!(token.kind, TokenKind::Number | TokenKind::Character | TokenKind::String),
            _ => false,
        };
        match self {
            Self::Undecided { meaning, .. } => *meaning,
            Self::Undefined => Meaning::Name,
            Self::Object(body) if !body.is_empty() && body.iter().all(is_constant) => Meaning::Constant,
            _ => Meaning::Anything,
        }
    }

    /// Reads what follows the name in a `#define`; `None` if a compiler would reject it.
    pub(crate) fn parse(tokens: &[Token]) -> Option<Self> {
        let mut parameters = Parameters::default();
        if !tokens.first().is_some_and(|first| first.word == Word::OPEN_PAREN && !first.has(flag::SPACED)) {
            return Some(Self::Object(parameters.parts(tokens)?));
        }
        let close = tokens.iter().position(|token| token.word == Word::CLOSE_PAREN)?;
        parameters.read(&tokens[1..close])?;
        let signature = Signature { parameters: parameters.indices.len(), is_variadic: parameters.is_variadic };
        Some(Self::Function { signature, body: parameters.parts(&tokens[close + 1..])? })
    }
}

#[derive(Default)]
struct Parameters {
    indices: FxHashMap<Word, usize>,
    is_function: bool,
    is_variadic: bool,
}

impl Parameters {
    fn read(&mut self, list: &[Token]) -> Option<()> {
        self.is_function = true;
        for parameter in list.split(|token| token.word == Word::COMMA).filter(|_| !list.is_empty()) {
            let (name, is_variadic) = match parameter {
                _ if self.is_variadic => return None,
                [dots] if dots.word == Word::ELLIPSIS => (Word::VA_ARGS, true),
                [name] if name.kind == TokenKind::Identifier => (name.word, false),
                [name, dots] if name.kind == TokenKind::Identifier && dots.word == Word::ELLIPSIS => (name.word, true),
                _ => return None,
            };
            self.is_variadic = is_variadic;
            if self.indices.insert(name, self.indices.len()).is_some() {
                return None;
            }
        }
        Some(())
    }

    fn parts(&self, mut tokens: &[Token]) -> Option<Box<[Part]>> {
        let mut parts = Vec::with_capacity(tokens.len());
        while let [first, rest @ ..] = tokens {
            let spacing = if parts.is_empty() { 0 } else { first.flags & flag::SPACED };
            tokens = rest;
            let part = match first.word {
                Word::PASTE if parts.last() == Some(&Part::Paste) => continue,
                Word::PASTE if parts.is_empty() || rest.is_empty() => return None,
                Word::PASTE => Part::Paste,
                Word::HASH if self.is_function => {
                    let operand = tokens.split_off_first()?;
                    match self.operand(operand, 0, &mut tokens)? {
                        Part::Token(_) => return None,
                        operand => Part::Stringified { operand: Box::new(operand), spacing },
                    }
                }
                _ => self.operand(first, spacing, &mut tokens)?,
            };
            parts.push(part);
        }
        Some(parts.into())
    }

    fn operand(&self, token: &Token, spacing: u16, rest: &mut &[Token]) -> Option<Part> {
        if token.word == Word::VA_OPT && self.is_variadic {
            let close = closing_paren(rest)?;
            let inside = &rest[1..close];
            *rest = &rest[close + 1..];
            let is_nested = inside.iter().any(|token| token.word == Word::VA_OPT);
            return if is_nested { None } else { Some(Part::Optional { parts: self.parts(inside)?, spacing }) };
        }
        Some(match self.indices.get(&token.word) {
            Some(&index) => Part::Parameter { index, spacing },
            // Without its position, a definition that only moves stays equal.
            None => {
                let flags = token.flags & flag::DIGRAPH | spacing | flag::EXPANDED;
                Part::Token(Token { flags, span: Span::default(), ..*token })
            }
        })
    }
}

/// The index of the `)` that closes the `(` with which the tokens begin.
pub(crate) fn closing_paren(tokens: &[Token]) -> Option<usize> {
    tokens.first().filter(|first| first.word == Word::OPEN_PAREN)?;
    let mut depth = 0;
    tokens.iter().position(|token| {
        depth += i32::from(token.word == Word::OPEN_PAREN) - i32::from(token.word == Word::CLOSE_PAREN);
        depth == 0
    })
}

pub(crate) struct MacroTable(FxHashMap<Word, Arc<Macro>>);

impl MacroTable {
    pub(crate) fn new() -> Self {
        Self(BUILTINS.iter().map(|&(name, builtin)| (Word::new(name), Arc::new(Macro::Builtin(builtin)))).collect())
    }

    #[inline]
    pub(crate) fn get(&self, name: Word) -> Option<&Arc<Macro>> {
        self.0.get(&name)
    }

    /// Returns the definition that it replaces.
    pub(crate) fn set(&mut self, name: Word, definition: Definition) -> Definition {
        match definition {
            Some(definition) => self.0.insert(name, definition),
            None => self.0.remove(&name),
        }
    }
}
