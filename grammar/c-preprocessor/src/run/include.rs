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
use crate::{Token, TokenKind, Word, builtin_headers, predefined};

const STEPS_PER_SEARCH: u64 = 200;

pub(super) struct Inclusion {
    pub(super) includer: Source,
    /// The directive, in the includer.
    pub(super) directive: Span,
    pub(super) open_conditions: usize,
    line_shift: i64,
    next_place: Option<usize>,
    is_library: bool,
    /// Only its macros count, as under `-imacros`.
    pub(super) drops_text: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    First,
    Next,
    Import,
    Macros,
}

pub(super) struct HeaderName {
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
        let Some(name) = self.header_name(operands) else {
            let message =
                "this `#include` names no header; if a macro names it, give that with `-D` or `define` in invar.toml";
            return self.miss_header(directive, message.into());
        };
        let note = self.environment.headers.discovery(&name.name, name.is_quoted).and_then(|each| each.note.clone());
        match self.find(&name, search) {
            Ok(found) => {
                if let Some(note) = note.filter(|_| found.is_discovered) {
                    self.note(NoteKind::MissingHeader, directive, note);
                }
                self.include_found(found, search, directive);
            }
            Err(error) => self.miss_header(directive, note.unwrap_or_else(|| missing_message(&name.name, &error))),
        }
    }

    pub(super) fn header_name(&mut self, operands: &[Token]) -> Option<HeaderName> {
        let spelled =
            operands.first().and_then(|first| HeaderName::from_text(&self.source.text[first.span.start as usize..]));
        spelled.or_else(|| HeaderName::from_tokens(&self.expand_line(operands, false)?))
    }

    fn include_found(&mut self, found: Found, search: Search, directive: Span) {
        let path = &found.header.path;
        self.chunk.steps += self.state.once.len() as u64 / 8;
        let identity = (!self.state.once.is_empty()).then(|| self.environment.headers.identity(path));
        let is_once = identity
            .is_some_and(|identity| self.state.once.iter().any(|once| once.as_os_str() == identity.as_os_str()));
        if is_once || found.header.guard.is_some_and(|guard| self.is_macro(guard)) {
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
        if let Some(inclusion) = self.inclusions.last_mut() {
            inclusion.drops_text |= search == Search::Macros;
        }
    }

    /// `None` if the answer hangs on folders that are not known.
    pub(super) fn has_include(&mut self, operand: &[Token], search: Search) -> Option<bool> {
        let Some(name) = HeaderName::from_tokens(operand) else { return Some(false) };
        if self.find(&name, search).is_ok_and(|found| !builtin_headers::is_optional(&found.header.path)) {
            return Some(true);
        }
        let sees_system = !self.environment.configuration.options.system_dirs.is_empty();
        let is_certain = (name.is_quoted || sees_system) && !builtin_headers::may_be_the_compilers(&name.name);
        (is_certain || self.is_in_library()).then_some(false)
    }

    /// Whether the text being read belongs to the C library.
    pub(super) fn is_in_library(&self) -> bool {
        self.inclusions.last().is_some_and(|inclusion| inclusion.is_library)
    }

    pub(super) fn find(&mut self, name: &HeaderName, search: Search) -> Result<Found, FileError> {
        self.chunk.steps += STEPS_PER_SEARCH + name.name.len() as u64;
        self.chunk.has_searched = true;
        let includer = self.source.header.as_ref().map(|header| &*header.path);
        let includer = includer.filter(|path| !builtin_headers::is_built_in(path)).unwrap_or(&self.environment.path);
        // A compiler does not look beside the source for `-include`, so that is a last resort.
        let is_forced = self.current_path().as_os_str() == predefined::PATH;
        let mut beside = Vec::from_iter((!is_forced).then_some(includer));
        // Microsoft's compiler also looks beside each file that is still open.
        if self.environment.configuration.platform.is_microsoft() {
            let outer = self.inclusions.iter().rev().map(|inclusion| inclusion.includer.header.as_ref());
            beside.extend(outer.map(|header| header.map_or(&*self.environment.path, |header| &header.path)));
        }
        let start = match self.inclusions.last().and_then(|inclusion| inclusion.next_place) {
            Some(place) if search == Search::Next => Start::Place(place),
            _ if name.is_quoted => Start::Beside(&beside),
            _ => Start::Angled,
        };
        let found = match self.environment.headers.find(&name.name, start) {
            Err(FileError::Missing) if is_forced && name.is_quoted => {
                self.environment.headers.find(&name.name, Start::Beside(&[includer]))
            }
            other => other,
        }?;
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
        let is_library = self.environment.configuration.is_library_header(&found.header.path);
        let drops_text = self.inclusions.last().is_some_and(|outer| outer.drops_text);
        self.inclusions.push(Inclusion {
            is_library,
            drops_text,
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
        let path = self.environment.headers.identity(&self.current_path().clone());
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
