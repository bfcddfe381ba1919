//! Macro replacement and rescanning, over a stack of the expansions that are being read.

use std::mem::take;

use super::{Run, undecided};
use crate::limits::{self, Limit};
use crate::macros::Macro;
use crate::token::{cover, flag};
use crate::{Token, TokenKind, Word};

pub(super) struct Context {
    tokens: Vec<Token>,
    position: usize,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// This macro is not expanded again until the context is left.
    Macro(Word),
    /// Tokens that were read and put back.
    Unread,
    /// An argument or a directive's line: reading stops at its end.
    Isolated,
}

impl Run<'_> {
    /// Expands the use of a macro that begins at `name` in the source, and emits the result.
    pub(super) fn emit_expansion(&mut self, name: Token) {
        self.expansion_deadline = self.chunk.steps + limits::EXPANSION_STEPS;
        (self.has_vague_spacing, self.undecided_use) = (false, None);
        let mut result = self.buffer();
        if let Err(limit) = self.expand_use(name, &mut result) {
            self.contexts.clear();
            self.note_limit(limit, name.span);
            result.clear();
            result.push(name.with(flag::OVER_LIMIT));
        }
        if self.undecided_use.take().is_some() && !result.iter().any(|token| token.has(flag::OVER_LIMIT)) {
            result = undecided::unknown_use(&result, name, self.state.packing());
        }
        self.pending_layout &= !flag::SPACED;
        for &token in &result {
            self.emit(token);
        }
        self.recycle(result);
    }

    fn expand_use(&mut self, name: Token, result: &mut Vec<Token>) -> Result<(), Limit> {
        let mut next = Some(name);
        while let Some(token) = next {
            if let Some(token) = self.replace(token)? {
                result.push(token.with(self.state.packing().as_flags()));
            }
            next = self.next_in_contexts();
        }
        Ok(())
    }

    /// Expands tokens as if nothing followed them. In a condition, the operand of `defined` is left alone.
    pub(super) fn expand_isolated(&mut self, tokens: &[Token], is_condition: bool) -> Result<Vec<Token>, Limit> {
        if self.argument_depth == limits::ARGUMENT_DEPTH {
            return Err(Limit::ArgumentDepth);
        }
        let (depth, layout) = (self.contexts.len(), take(&mut self.pending_layout));
        let mut input = self.buffer();
        input.extend_from_slice(tokens);
        self.push_context(input, Origin::Isolated)?;
        self.argument_depth += 1;
        let result = self.expand_to_end(is_condition);
        self.argument_depth -= 1;
        while self.contexts.len() > depth {
            self.pop_context();
        }
        self.pending_layout = layout;
        result
    }

    fn expand_to_end(&mut self, is_condition: bool) -> Result<Vec<Token>, Limit> {
        let mut result = self.buffer();
        while let Some(token) = self.next_in_contexts() {
            if is_condition && token.word == Word::DEFINED {
                result.push(self.defined_operator(token));
            } else if let Some(cause) = is_condition.then(|| self.cause_of_macro(token)).flatten() {
                result.push(undecided::undecided_value(cause.as_str(), token));
            } else if let Some(token) = self.replace(token)? {
                result.push(token);
            }
        }
        Ok(result)
    }

    /// Expands a directive's operands; `None`, with a note, past a limit.
    pub(super) fn expand_line(&mut self, tokens: &[Token], is_condition: bool) -> Option<Vec<Token>> {
        let span = tokens.first()?.span;
        self.expansion_deadline = self.chunk.steps + limits::EXPANSION_STEPS;
        self.expand_isolated(tokens, is_condition).map_err(|limit| self.note_limit(limit, span)).ok()
    }

    /// Starts the expansion of a macro, or gives the token back if it stands for itself.
    #[inline]
    fn replace(&mut self, name: Token) -> Result<Option<Token>, Limit> {
        if name.kind != TokenKind::Identifier || name.has(flag::PAINTED) {
            return Ok(Some(name));
        }
        match self.look_up(name.word).cloned() {
            None => Ok(Some(name)),
            Some(_) if self.is_being_expanded(name.word) => Ok(Some(name.with(flag::PAINTED))),
            Some(definition) => self.replace_macro(name, &definition),
        }
    }

    fn replace_macro(&mut self, name: Token, definition: &Macro) -> Result<Option<Token>, Limit> {
        let replacement = match definition {
            Macro::Builtin(builtin) => return self.builtin(name, *builtin),
            Macro::Undefined => return Ok(Some(name)),
            &Macro::Undecided { cause, meaning } => return Ok(Some(self.undecided_token(name, cause, meaning))),
            Macro::Object(body) => self.substitute(body, None, name.span)?,
            Macro::Function { .. } if !self.is_at_open_paren() => return Ok(Some(name)),
            Macro::Function { signature, body } => {
                let Some(mut arguments) = self.arguments(*signature)? else {
                    return Ok(Some(name.with(flag::MALFORMED | flag::PAINTED)));
                };
                let span = cover(name.span, arguments.end());
                let replacement = self.substitute(body, Some(&mut arguments), span)?;
                arguments.into_buffers().for_each(|buffer| self.recycle(buffer));
                replacement
            }
        };
        self.has_vague_spacing |= replacement.is_empty();
        self.pending_layout = name.flags & flag::LAYOUT;
        self.push_context(replacement, Origin::Macro(name.word))?;
        Ok(None)
    }

    pub(super) fn is_being_expanded(&mut self, name: Word) -> bool {
        self.chunk.steps += self.contexts.len() as u64 / 16;
        self.contexts.iter().any(|context| context.origin == Origin::Macro(name))
    }

    pub(super) fn push_context(&mut self, tokens: Vec<Token>, origin: Origin) -> Result<(), Limit> {
        if self.contexts.len() == limits::MACRO_DEPTH {
            return Err(Limit::MacroDepth);
        }
        self.spend(1 + tokens.len())?;
        self.contexts.push(Context { tokens, position: 0, origin });
        Ok(())
    }

    fn pop_context(&mut self) {
        if let Some(context) = self.contexts.pop() {
            self.recycle(context.tokens);
        }
    }

    /// The next token of the open contexts, leaving those that are spent. Once it is `None`, either the source
    /// comes next or, if a context is still open, nothing does.
    #[inline]
    pub(super) fn peek_in_contexts(&mut self) -> Option<Token> {
        loop {
            let context = self.contexts.last()?;
            match context.tokens.get(context.position) {
                None if context.origin != Origin::Isolated => self.pop_context(),
                next => return next.copied(),
            }
        }
    }

    #[inline]
    pub(super) fn next_in_contexts(&mut self) -> Option<Token> {
        let token = self.peek_in_contexts()?;
        self.contexts.last_mut()?.position += 1;
        Some(token.with(take(&mut self.pending_layout)))
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.chunk.steps += steps as u64;
        if self.chunk.steps > self.expansion_deadline { Err(Limit::ExpansionSteps) } else { Ok(()) }
    }

    pub(super) fn buffer(&mut self) -> Vec<Token> {
        self.spare_buffers.pop().unwrap_or_default()
    }

    pub(super) fn recycle(&mut self, mut buffer: Vec<Token>) {
        buffer.clear();
        self.spare_buffers.push(buffer);
    }
}
