//! Cuts the expanded tokens into items.
//!
//! Brackets decide, as long as they match. Layout is consulted only once the tokens cannot be valid C.

mod recovery;
mod shape;

use std::collections::VecDeque;
use std::ops::Range;

use invar_ir::Span;
use xxhash_rust::xxh3::xxh3_64;

use crate::token::flag;
use crate::{Item, Pack, Token, TokenKind, Word, limits};

/// Once this many tokens have been cut again without a clean end, recovery keeps the rest in one broken item.
const MAX_RECUT: u64 = 8_000_000;

pub(crate) struct Cut {
    pub(crate) item: Item,
    pub(crate) base: u32,
    pub(crate) too_deep: Option<Span>,
}

/// What is known of the item that is being gathered.
#[derive(Default)]
struct Progress {
    /// The last `(` that was closed.
    last_group: usize,
    body: Option<usize>,
    /// A `struct`, `union` or `enum` whose `{` may still come.
    tag: Option<usize>,
    has_type: bool,
    has_typedef: bool,
    has_initializer: bool,
    /// Its outermost braces end it, although it is no function.
    is_block: bool,
    is_broken: bool,
    too_deep: Option<usize>,
    doubt: Option<Doubt>,
}

/// The item may have ended at `end`: what follows decides.
#[derive(Clone)]
enum Doubt {
    /// The declaration may be the start of an old-style definition with these parameters.
    OldStyle { end: usize, parameters: Range<usize>, declarations: usize },
    /// The function's `}` is indented as if it closed an inner block whose `{` is missing.
    EarlyClose { end: usize },
}

#[derive(Default)]
pub(crate) struct Cutter {
    tokens: Vec<Token>,
    /// The indices of the brackets that are open.
    open: Vec<usize>,
    progress: Progress,
    /// Tokens to cut again, the next one last.
    backlog: Vec<Token>,
    recut: u64,
    unpaid_steps: u64,
    finished: VecDeque<Cut>,
    hash_input: Vec<u8>,
}

impl Cutter {
    pub(crate) fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    pub(crate) fn is_outside_brackets(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether a statement of a function's body may start here.
    pub(crate) fn is_between_statements(&self) -> bool {
        let is_in_block = self.open.last().is_some_and(|&open| self.tokens[open].word == Word::OPEN_BRACE);
        let ends = [Word::SEMICOLON, Word::OPEN_BRACE, Word::CLOSE_BRACE, Word::CLOSE_PAREN, Word::COLON, Word::ELSE];
        self.progress.body.is_some() && is_in_block && self.tokens.last().is_some_and(|last| ends.contains(&last.word))
    }

    pub(crate) fn has_finished(&self) -> bool {
        !self.finished.is_empty()
    }

    pub(crate) fn pop_finished(&mut self) -> Option<Cut> {
        self.finished.pop_front()
    }

    pub(crate) fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.unpaid_steps)
    }

    #[inline]
    pub(crate) fn push(&mut self, token: Token) {
        if self.is_empty() {
            self.recut = 0;
        }
        self.accept(token);
        self.work_off_backlog();
    }

    /// Ends an item that waits only to see what follows it.
    pub(crate) fn settle(&mut self) {
        while self.progress.doubt.is_some() {
            self.resolve_doubt();
            self.work_off_backlog();
        }
    }

    /// No more tokens come.
    pub(crate) fn end(&mut self) {
        self.settle();
        while !self.is_empty() {
            self.resynchronize(self.tokens.len());
            self.work_off_backlog();
            self.settle();
        }
    }

    #[inline]
    fn work_off_backlog(&mut self) {
        while let Some(token) = self.backlog.pop() {
            self.accept(token);
        }
    }

    #[inline]
    fn accept(&mut self, token: Token) {
        let index = self.tokens.len();
        self.tokens.push(token);
        if matches!(self.progress.doubt, Some(Doubt::EarlyClose { .. })) {
            if token.has(flag::COLUMN_ZERO) {
                self.resolve_doubt();
            }
            return;
        }
        match token.word {
            Word::OPEN_PAREN | Word::OPEN_BRACKET => self.open_bracket(index),
            Word::CLOSE_PAREN => self.close_bracket(Word::OPEN_PAREN),
            Word::CLOSE_BRACKET => self.close_bracket(Word::OPEN_BRACKET),
            Word::OPEN_BRACE => self.open_brace(index),
            Word::CLOSE_BRACE => self.close_brace(index),
            _ if self.open.is_empty() => self.accept_outermost(token, index),
            _ => {}
        }
    }

    fn accept_outermost(&mut self, token: Token, index: usize) {
        match token.word {
            Word::SEMICOLON => self.semicolon(index),
            Word::ASSIGN if self.progress.doubt.is_some() => self.resolve_doubt(),
            Word::ASSIGN => self.progress.has_initializer = true,
            _ if self.interrupts_declaration(index) => {
                self.progress.is_broken = true;
                self.finish(index);
            }
            Word::TYPEDEF => self.progress.has_typedef = true,
            Word::STRUCT | Word::UNION | Word::ENUM => {
                self.progress.tag = Some(index);
                self.progress.has_type = true;
            }
            word if word.is_type_keyword() => self.progress.has_type = true,
            _ if token.kind == TokenKind::String && index == 1 && self.tokens[0].word == Word::EXTERN => {
                // The linkage in `extern "C"` means nothing here.
                self.tokens.pop();
            }
            _ => {}
        }
    }

    fn open_bracket(&mut self, index: usize) {
        self.open.push(index);
        if self.open.len() > limits::NESTING {
            self.progress.too_deep.get_or_insert(index);
        }
    }

    fn close_bracket(&mut self, opener: Word) {
        let innermost = self.open.last().map(|&index| self.tokens[index].word);
        self.progress.is_broken |= innermost != Some(opener);
        if innermost != Some(Word::OPEN_BRACE) {
            self.progress.last_group = self.open.pop().unwrap_or(0);
        }
    }

    fn open_brace(&mut self, index: usize) {
        let is_inside = !self.open.is_empty() || self.progress.has_initializer || self.progress.is_broken;
        if is_inside && let Some(start) = shape::definition_start(&self.tokens[..index], self.progress.last_group) {
            return self.resynchronize(start);
        }
        if self.open.is_empty() {
            let previous = index.checked_sub(1).map(|previous| self.tokens[previous].word);
            if index == 1 && previous == Some(Word::EXTERN) {
                return self.tokens.clear();
            }
            if self.progress.doubt.is_some() && previous != Some(Word::SEMICOLON) {
                return self.resolve_doubt();
            }
            self.classify_outermost_brace(index);
        }
        self.open_bracket(index);
    }

    fn classify_outermost_brace(&mut self, index: usize) {
        let (progress, head) = (&mut self.progress, &self.tokens[..index]);
        let tag = progress.tag.take();
        let is_old_style = progress.doubt.take().is_some();
        let goes_on = progress.has_initializer
            || progress.has_typedef
            || tag.is_some_and(|tag| shape::is_record_head(&head[tag..]));
        if is_old_style || (!goes_on && progress.last_group > 0) {
            progress.body = Some(index);
        } else if !goes_on {
            progress.is_block = true;
        }
    }

    fn close_brace(&mut self, index: usize) {
        if self.open.is_empty() && self.progress.doubt.is_some() {
            return self.resolve_doubt();
        }
        while self.open.pop_if(|open| self.tokens[*open].word != Word::OPEN_BRACE).is_some() {
            self.progress.is_broken = true;
        }
        match self.open.pop() {
            // The end of `extern "C" {`, or a stray one.
            None if index == 0 => self.tokens.clear(),
            None => {
                self.progress.is_broken = true;
                self.finish(index + 1);
            }
            Some(_) if !self.open.is_empty() => {}
            Some(open) if self.progress.body.is_some() && recovery::closes_early(&self.tokens, open) => {
                self.progress.doubt = Some(Doubt::EarlyClose { end: index + 1 });
            }
            Some(_) if self.progress.body.is_some() || self.progress.is_block => self.finish(index + 1),
            Some(_) => {}
        }
    }

    fn semicolon(&mut self, index: usize) {
        match &mut self.progress.doubt {
            Some(Doubt::OldStyle { parameters, declarations, .. }) => {
                *declarations += 1;
                if *declarations > parameters.len().div_ceil(2) {
                    self.resolve_doubt();
                }
            }
            _ if index == 0 => self.tokens.clear(),
            _ if self.progress.has_initializer || self.progress.has_typedef => self.finish(index + 1),
            doubt => match shape::old_style_parameters(&self.tokens) {
                Some(parameters) => *doubt = Some(Doubt::OldStyle { end: index + 1, parameters, declarations: 1 }),
                None => self.finish(index + 1),
            },
        }
    }

    /// Makes an item of the first `end` tokens, and cuts the rest again.
    fn finish(&mut self, mut end: usize) {
        let mut progress = std::mem::take(&mut self.progress);
        let rest = (self.tokens.len() - end) as u64;
        if self.recut + rest > MAX_RECUT {
            (end, progress.is_broken) = (self.tokens.len(), true);
        }
        self.recut += rest;
        self.unpaid_steps += rest;
        self.backlog.extend(self.tokens.drain(end..).rev());
        let cut = self.make_item(&progress);
        self.finished.push_back(cut);
        self.tokens.clear();
        self.open.clear();
    }

    fn make_item(&mut self, progress: &Progress) -> Cut {
        let tokens = &self.tokens;
        let base = tokens.iter().map(|token| token.span.start).min().unwrap_or(0);
        let flags = tokens.iter().fold(0, |flags, token| flags | token.flags);
        let first_pack = tokens.first().map(Pack::of).unwrap_or_default();
        let pack = if tokens.iter().all(|token| Pack::of(token) == first_pack) { first_pack } else { Pack::Unknown };
        let too_deep = progress.too_deep.and_then(|index| tokens.get(index)).map(|token| token.span);
        let body = progress.body.filter(|&body| body < tokens.len()).map(|body| body as u32);
        let broken = progress.is_broken || progress.is_block || flags & flag::MALFORMED != 0;
        let over_limit = too_deep.is_some() || flags & flag::OVER_LIMIT != 0;

        let fields = [body.map_or(u64::MAX, u64::from), pack.as_flags().into(), broken.into(), over_limit.into()];
        let words = tokens.iter().map(|token| token.word.stable_hash() ^ u64::from(token.is_build_dependent()));
        self.hash_input.clear();
        for value in words.chain(fields) {
            self.hash_input.extend_from_slice(&value.to_le_bytes());
        }
        let relative = |token: &Token| Token {
            flags: token.flags & flag::PUBLIC,
            span: Span::new(token.span.start - base, token.span.end - base),
            ..*token
        };
        let tokens = tokens.iter().map(relative).collect();
        let item = Item { tokens, body, spelling: xxh3_64(&self.hash_input), pack, header: None, broken, over_limit };
        Cut { item, base, too_deep }
    }
}
