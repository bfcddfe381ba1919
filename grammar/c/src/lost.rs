//! Functions that a syntax error keeps from being read as such.

use invar_c_preprocessor::{Item, Token, TokenKind, Word};

use crate::syntax::{bracket_step, keyword};

/// What an item that is no function has of one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Remains {
    /// It is a whole function, or lies in a header, so no head before it goes on after it.
    is_barrier: bool,
    /// The name before its first parenthesis.
    name: Option<Token>,
    has_statements: bool,
}

impl Remains {
    pub(crate) fn of(item: &Item) -> Self {
        if item.body.is_some() || item.header.is_some() {
            return Self { is_barrier: true, ..Self::default() };
        }
        let tokens = &item.tokens;
        let end = tokens.iter().position(|it| matches!(it.word, Word::OPEN_PAREN | Word::OPEN_BRACE | Word::ASSIGN));
        let name = end.filter(|&end| tokens[end].word == Word::OPEN_PAREN).and_then(|end| tokens[..end].last());
        let is_name = |token: &&Token| token.kind == TokenKind::Identifier && keyword(token.word).is_none();
        let is_statement =
            |token: &Token| token.word.is_statement_keyword() && !matches!(token.word, Word::SIZEOF | Word::DEFAULT);
        let has_braces = || tokens.iter().any(|token| matches!(token.word, Word::OPEN_BRACE | Word::CLOSE_BRACE));
        // Within brackets, statements may be the argument of a macro.
        let mut outside = tokens.iter().scan(0, |depth, token| {
            *depth += bracket_step(token.word);
            Some((*depth <= 0, token))
        });
        let is_stray = outside.any(|(is_outside, token)| is_outside && is_statement(token));
        let is_head = |name: &&Token| !is_statement(name) && end > Some(1);
        let name = name.filter(is_name).filter(is_head).copied();
        let starts_with_end = tokens[0].word == Word::CLOSE_BRACE;
        Self {
            is_barrier: false,
            name,
            has_statements: is_stray || starts_with_end || (item.broken && name.is_some() && has_braces()),
        }
    }
}

/// The heads that are followed by statements and have no body. Each item comes with its base.
pub(crate) fn names(items: impl Iterator<Item = (Remains, u32)>) -> Vec<Token> {
    let (mut head, mut names) = (None, Vec::new());
    for (Remains { is_barrier, name, has_statements }, base) in items {
        head = name
            .map(|mut name| {
                name.span = name.span.shifted(base);
                name
            })
            .or(head.filter(|_| !is_barrier));
        names.extend(head.take_if(|_| has_statements));
    }
    names
}
