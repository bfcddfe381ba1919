//! `#include`: entering and leaving headers.

use std::path::Path;
use std::sync::Arc;

use invar_ir::Span;
use invar_syntax::{FileError, NoteKind};

use super::Run;
use crate::headers::{Found, Start};
use crate::limits::{self, Limit};
use crate::source::Source;
use crate::token::flag;
use crate::{Token, TokenKind, Word, builtin_headers};

const STEPS_PER_SEARCH: u64 = 200;

pub(super) struct Inclusion {
    pub(super) includer: Source,
    /// The directive, in the includer.
    pub(super) directive: Span,
    pub(super) open_conditions: usize,
    line_shift: i64,
    next_place: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    First,
    Next,
    Import,
}

struct HeaderName {
    name: String,
    is_quoted: bool,
}

impl HeaderName {
    fn from_tokens(tokens: &[Token]) -> Option<Self> {
        let (first, rest) = tokens.split_first()?;
        if let Some(name) = first.string_contents() {
            return Some(Self { name: name.into(), is_quoted: true });
        }
        let close = rest.iter().position(|token| token.word == Word::GREATER).filter(|_| first.word == Word::LESS)?;
        let pieces =
            rest[..close].iter().flat_map(|token| [if token.has(flag::SPACED) { " " } else { "" }, token.spelling()]);
        Some(Self { name: pieces.collect::<String>().trim().into(), is_quoted: false })
    }

    /// Between `<` and `>`, quotes and `//` are characters like any other.
    fn from_text(text: &str) -> Option<Self> {
        let rest = text.strip_prefix('<')?;
        let end = rest.find(['>', '\n', '\r']).filter(|&end| rest[end..].starts_with('>'))?;
        Some(Self { name: rest[..end].into(), is_quoted: false })
    }
}

impl Run<'_> {
    pub(super) fn include(&mut self, operands: &[Token], search: Search, directive: Span) {
        let spelled =
            operands.first().and_then(|first| HeaderName::from_text(&self.source.text[first.span.start as usize..]));
        let name = spelled.or_else(|| HeaderName::from_tokens(&self.expand_line(operands, false)?));
        let Some(name) = name else {
            let message =
                "this `#include` names no header; if a macro names it, give that with `-D` or `define` in invar.toml";
            return self.miss_header(directive, message.into());
        };
        match self.find(&name, search) {
            Ok(found) => self.include_found(found, search, directive),
            Err(error) => self.miss_header(directive, missing_message(&name.name, &error)),
        }
    }

    fn include_found(&mut self, found: Found, search: Search, directive: Span) {
        let path = &found.header.path;
        self.chunk.steps += self.state.once.len() as u64 / 8;
        let is_once = self.state.once.iter().any(|once| once.as_os_str() == path.as_os_str());
        if is_once || found.header.guard.is_some_and(|guard| self.look_up(guard).is_some()) {
            return;
        }
        if self.inclusions.len() == limits::INCLUDE_DEPTH {
            // Going on one level up would take exponential time if a header includes itself twice.
            self.note_limit(Limit::IncludeDepth, directive);
            self.chunk.misses_header = true;
            return self.leave_all();
        }
        // Such a header does not continue a declaration, so what stands before it is half-typed.
        let stands_alone = found.header.guard.is_some() || builtin_headers::is_built_in(path);
        if stands_alone && self.cutter.is_outside_brackets() && self.item_depth == self.inclusions.len() {
            self.end_items();
        }
        self.enter(found, directive);
        if search == Search::Import {
            self.mark_once();
        }
    }

    pub(super) fn has_include(&mut self, operand: &[Token], search: Search) -> bool {
        HeaderName::from_tokens(operand).is_some_and(|name| self.find(&name, search).is_ok())
    }

    fn find(&mut self, name: &HeaderName, search: Search) -> Result<Found, FileError> {
        self.chunk.steps += STEPS_PER_SEARCH + name.name.len() as u64;
        self.chunk.has_searched = true;
        let includer = self.source.header.as_ref().map(|header| &*header.path);
        let includer = includer.filter(|path| !builtin_headers::is_built_in(path)).unwrap_or(&self.environment.path);
        let start = match self.inclusions.last() {
            Some(inclusion) if search == Search::Next => Start::Place(inclusion.next_place),
            _ if name.is_quoted => Start::Beside(includer),
            _ => Start::Angled,
        };
        let found = self.environment.headers.find(&name.name, start)?;
        if !builtin_headers::is_built_in(&found.header.path) {
            self.chunk.headers.push(found.header.path.clone());
        }
        Ok(found)
    }

    fn miss_header(&mut self, directive: Span, message: String) {
        self.chunk.misses_header = true;
        self.note(NoteKind::MissingHeader, directive, message);
        self.cutter.settle();
        self.collect_items();
        // The middle of a table or of a function is missing.
        if !self.cutter.is_empty() {
            self.emit(Token::made(TokenKind::Identifier, Word::new("include"), directive).with(flag::MALFORMED));
        }
    }

    pub(super) fn enter(&mut self, found: Found, directive: Span) {
        self.cutter.settle();
        self.collect_items();
        self.inclusions.push(Inclusion {
            includer: std::mem::replace(&mut self.source, Source::of_header(found.header)),
            directive,
            open_conditions: self.state.open_conditions,
            line_shift: self.state.line_shift,
            next_place: found.next_place,
        });
        self.state_mut().line_shift = 0;
    }

    pub(super) fn leave(&mut self) {
        if self.item_depth == self.inclusions.len() {
            self.end_items();
        }
        if let Some(inclusion) = self.inclusions.pop() {
            self.source = inclusion.includer;
            self.pending_layout = 0;
            self.state_mut().open_conditions = inclusion.open_conditions;
            self.state_mut().line_shift = inclusion.line_shift;
        }
    }

    pub(super) fn leave_all(&mut self) {
        while !self.inclusions.is_empty() {
            self.leave();
        }
    }

    pub(super) fn current_path(&self) -> &Arc<Path> {
        self.source.header.as_ref().map_or(&self.environment.path, |header| &header.path)
    }

    pub(super) fn mark_once(&mut self) {
        let path = self.current_path().clone();
        self.chunk.steps += self.state.once.len() as u64;
        Arc::make_mut(&mut self.state_mut().once).push(path);
    }
}

fn missing_message(name: &str, error: &FileError) -> String {
    match error {
        FileError::Unreadable(reason) => format!("the header `{name}` cannot be read: {reason}"),
        FileError::Missing => format!(
            "the header `{name}` was not found, so what it declares is unknown; \
                 name its folder with `-I`, with `include` in invar.toml, or in compile_commands.json"
        ),
    }
}
