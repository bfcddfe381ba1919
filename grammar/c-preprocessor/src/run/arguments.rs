//! Collects the arguments of a macro's use, and recovers when they are never closed.

use std::ops::Range;

use invar_ir::Span;

use super::Run;
use super::expand::Origin;
use crate::limits::Limit;
use crate::macros::Signature;
use crate::token::flag;
use crate::{Token, TokenKind, Word};

pub(super) struct Arguments {
    /// From `(` to `)`.
    tokens: Vec<Token>,
    /// Each is expanded when first needed.
    pub(super) each: Vec<(Range<usize>, Option<Vec<Token>>)>,
    pub(super) signature: Signature,
    /// Not even an empty variadic argument was given.
    pub(super) lacks_variadic: bool,
}

impl Arguments {
    pub(super) fn raw(&self, index: usize) -> &[Token] {
        &self.tokens[self.each[index].0.clone()]
    }

    /// The closing parenthesis.
    pub(super) fn end(&self) -> Span {
        self.tokens.last().map_or_else(Span::default, |token| token.span)
    }

    pub(super) fn into_buffers(self) -> impl Iterator<Item = Vec<Token>> {
        self.each.into_iter().filter_map(|(_, expanded)| expanded).chain([self.tokens])
    }
}

#[derive(Clone, Copy, Default)]
struct Depth {
    parens: i32,
    braces: i32,
}

impl Depth {
    /// `None` at what can only be the end of the function around a half-typed use.
    fn after(mut self, token: &Token) -> Option<Self> {
        match token.word {
            Word::OPEN_PAREN => self.parens += 1,
            Word::CLOSE_PAREN => self.parens -= 1,
            Word::OPEN_BRACE => self.braces += 1,
            Word::CLOSE_BRACE if self.braces <= 0 && token.has(flag::COLUMN_ZERO) => return None,
            Word::CLOSE_BRACE => self.braces -= 1,
            _ => {}
        }
        Some(self)
    }
}

impl Run<'_> {
    pub(super) fn is_at_open_paren(&mut self) -> bool {
        let mut next = self.peek_in_contexts();
        if self.contexts.is_empty() {
            let position = self.source.position;
            next = self.source.next();
            self.back_to(position);
        }
        next.is_some_and(|token| token.word == Word::OPEN_PAREN)
    }

    /// `None` if they are not closed or their number is wrong: they are then read again as plain text.
    pub(super) fn arguments(&mut self, signature: Signature) -> Result<Option<Arguments>, Limit> {
        let Some(tokens) = self.parenthesized()? else { return Ok(None) };
        let mut each = Vec::with_capacity(signature.parameters.min(tokens.len()));
        let (mut start, mut depth) = (1, 0);
        for (index, token) in tokens.iter().enumerate() {
            depth += i32::from(token.word == Word::OPEN_PAREN) - i32::from(token.word == Word::CLOSE_PAREN);
            let takes_the_rest = signature.is_variadic && each.len() + 1 == signature.parameters;
            if depth == 0 || (depth == 1 && token.word == Word::COMMA && !takes_the_rest) {
                each.push((start..index, None));
                start = index + 1;
            }
        }
        if tokens.len() == 2 && signature.parameters == usize::from(signature.is_variadic) {
            each.clear();
        }
        let lacks_variadic = signature.is_variadic && each.len() + 1 == signature.parameters;
        if lacks_variadic {
            each.push((0..0, None));
        }
        if each.len() != signature.parameters {
            self.push_context(tokens, Origin::Unread)?;
            return Ok(None);
        }
        Ok(Some(Arguments { tokens, each, signature, lacks_variadic }))
    }

    /// Reads from the `(` that comes next to its `)`. Without one, nothing is consumed.
    pub(super) fn parenthesized(&mut self) -> Result<Option<Vec<Token>>, Limit> {
        let mut tokens = self.buffer();
        let mut depth = Depth::default();
        while let Some(mut token) = self.next_in_contexts() {
            // Its context may be gone by the time the argument is expanded.
            if token.kind == TokenKind::Identifier && self.is_being_expanded(token.word) {
                token.flags |= flag::PAINTED;
            }
            self.spend(1)?;
            tokens.push(token);
            depth = depth.after(&token).unwrap_or(depth);
            if depth.parens == 0 {
                return Ok(Some(tokens));
            }
        }
        if self.contexts.is_empty() && self.read_to_close(&mut tokens, depth) {
            return Ok(Some(tokens));
        }
        self.push_context(tokens, Origin::Unread)?;
        Ok(None)
    }

    fn read_to_close(&mut self, tokens: &mut Vec<Token>, mut depth: Depth) -> bool {
        let (mut restart, mut kept) = (self.source.position, tokens.len());
        let mut is_known_to_close = false;
        while let Some(token) = self.source.next() {
            self.chunk.steps += 1;
            if token.starts_directive() {
                // A directive cannot be undone, so it is obeyed only if the arguments seem to end.
                is_known_to_close = is_known_to_close || self.closes_after_directive(depth);
                if !is_known_to_close || !self.directive_in_arguments(token) {
                    break;
                }
                (restart, kept) = (self.source.position, tokens.len());
                continue;
            }
            let Some(after) = depth.after(&token) else { break };
            depth = after;
            tokens.push(token);
            if depth.parens == 0 {
                return true;
            }
        }
        self.back_to(restart);
        tokens.truncate(kept);
        false
    }

    fn closes_after_directive(&mut self, mut depth: Depth) -> bool {
        let position = self.source.position;
        self.chunk.steps += self.source.rest_of_line().len() as u64;
        while depth.parens > 0
            && let Some(token) = self.source.next()
            && let Some(after) = depth.after(&token)
        {
            depth = after;
            self.chunk.steps += 1 + if token.starts_directive() { self.source.rest_of_line().len() as u64 } else { 0 };
        }
        self.back_to(position);
        depth.parens == 0
    }
}
