//! Finds, by the layout, where a half-typed item ends and the next begins.

use super::{Cutter, Doubt, shape};
use crate::token::flag;
use crate::{Token, Word};

fn is_indented(token: &Token) -> bool {
    token.has(flag::LINE_START) && !token.has(flag::COLUMN_ZERO)
}

fn is_storage_class(word: Word) -> bool {
    matches!(word, Word::STATIC | Word::EXTERN | Word::TYPEDEF)
}

/// Whether the `}` that ends the tokens is indented, unlike the function and its `{`.
pub(super) fn closes_early(tokens: &[Token], open: usize) -> bool {
    tokens.last().is_some_and(is_indented) && tokens[0].has(flag::COLUMN_ZERO) && !is_indented(&tokens[open])
}

/// Whether tokens at file scope can only be the rest of a function's body.
fn is_rest_of_body(tokens: &[Token]) -> bool {
    let mut depth = 0;
    tokens.iter().any(|token| {
        depth += i32::from(token.word == Word::OPEN_BRACE) - i32::from(token.word == Word::CLOSE_BRACE);
        depth < 0
            || (depth == 0 && token.word.is_statement_keyword() && !matches!(token.word, Word::SIZEOF | Word::DEFAULT))
    })
}

impl Cutter {
    /// The item is broken, and ends at `limit` at the latest.
    pub(super) fn resynchronize(&mut self, limit: usize) {
        let tokens = &self.tokens[..limit];
        let first = self.progress.body.or(self.open.first().copied()).unwrap_or(0).min(limit - 1) + 1;
        let rest = &tokens[first..];
        // In a body that is not indented, the first column says little.
        let trusts_layout = self.progress.body.is_none()
            || rest.iter().find(|token| token.has(flag::LINE_START)).is_some_and(is_indented);
        let boundary = rest.iter().position(|token| {
            let ends_item = token.word == Word::CLOSE_BRACE || token.word.is_declaration_keyword();
            token.has(flag::COLUMN_ZERO) && if trusts_layout { ends_item } else { is_storage_class(token.word) }
        });
        let mut end = boundary.map_or(limit, |offset| first + offset);
        if tokens.get(end).is_some_and(|token| token.word == Word::CLOSE_BRACE) {
            end += 1 + tokens[end + 1..].iter().take_while(|token| !token.has(flag::LINE_START)).count();
        }
        self.progress.is_broken = true;
        self.finish(end);
    }

    pub(super) fn resolve_doubt(&mut self) {
        match self.progress.doubt {
            Some(Doubt::EarlyClose { end }) if is_rest_of_body(&self.tokens[end..]) => {
                let last = self.tokens[self.tokens.len() - 1];
                let starts_next = last.has(flag::COLUMN_ZERO) && last.word != Word::CLOSE_BRACE;
                self.progress.is_broken = true;
                self.finish(self.tokens.len() - usize::from(starts_next));
            }
            Some(Doubt::EarlyClose { end } | Doubt::OldStyle { end, .. }) => {
                if self.progress.body.is_none() {
                    // What was amiss may lie in the tokens that are cut again.
                    self.progress.is_broken = false;
                }
                self.finish(end);
            }
            None => {}
        }
    }

    /// Whether the token at `index` begins a declaration although the one before lacks its `;`.
    pub(super) fn interrupts_declaration(&self, index: usize) -> bool {
        let (token, progress) = (&self.tokens[index], &self.progress);
        let begins = token.has(flag::COLUMN_ZERO) && (token.word.is_type_keyword() || is_storage_class(token.word));
        if !begins || !progress.has_type || progress.doubt.is_some() {
            return false;
        }
        let previous = &self.tokens[index - 1];
        match previous.word {
            _ if progress.has_initializer => true,
            Word::CLOSE_PAREN => {
                let (before, group) = self.tokens[..index].split_at(progress.last_group);
                let is_prototype = group.iter().any(|token| token.word.is_declaration_keyword());
                is_prototype
                    && !before.last().is_some_and(shape::is_annotation)
                    && before.iter().all(|token| token.word != Word::OPEN_PAREN)
            }
            Word::CLOSE_BRACE => token.word != Word::TYPEDEF,
            Word::COMMA | Word::CLOSE_BRACKET => true,
            _ => previous.is_name() && !previous.text().starts_with('_'),
        }
    }
}
