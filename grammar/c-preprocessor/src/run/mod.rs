//! Reads one chunk of the file at a time, with the headers that it includes.

mod arguments;
mod builtin;
mod conditional;
mod directive;
mod expand;
mod include;
mod pragma;
mod substitute;
mod undecided;

use std::path::Path;
use std::sync::Arc;

use invar_ir::Span;
use invar_syntax::{Note, NoteKind};

use crate::chunk::{Change, Chunk, Ending, Mentions, State};
use crate::cut::Cutter;
use crate::headers::{Found, Headers};
use crate::limits::{self, Limit};
use crate::macros::{Definition, Macro, MacroTable};
use crate::source::{Header, Source};
use crate::token::flag;
use crate::unread::{Contents, endless_comment};
use crate::{Configuration, PlacedItem, Token, TokenKind, Word, predefined};

use expand::Context;
use include::Inclusion;

/// What is kept costs more steps than what is only read, so that the budget bounds memory too.
const STEPS_PER_KEPT_TOKEN: u64 = 4;
const STEPS_PER_RECORD: u64 = 32;

/// What outlives a run.
pub(crate) struct Environment {
    pub(crate) path: Arc<Path>,
    pub(crate) configuration: Configuration,
    pub(crate) has_trigraphs: bool,
    pub(crate) headers: Headers,
    pub(crate) macros: MacroTable,
}

pub(crate) struct Run<'a> {
    environment: &'a mut Environment,
    source: Source,
    /// The files that wait for `source` to end, the file itself first.
    inclusions: Vec<Inclusion>,
    state: Arc<State>,

    /// The expansions being read, innermost last.
    contexts: Vec<Context>,
    spare_buffers: Vec<Vec<Token>>,
    argument_depth: usize,
    /// The layout before a macro's name, which passes to the next token.
    pending_layout: u16,
    /// Something in the current use has expanded to nothing. Compilers differ on the white space that it leaves.
    has_vague_spacing: bool,
    /// The cause of an undecided macro whose replacement was pasted in the current use or condition.
    undecided_use: Option<Word>,
    /// The step at which the current expansion is given up.
    expansion_deadline: u64,

    cutter: Cutter,
    /// How many inclusions were open when the unfinished item began.
    item_depth: usize,

    chunk: Chunk,
    mentions: Mentions,
    chunk_start: usize,
    steps_left: u64,
}

impl<'a> Run<'a> {
    pub(crate) fn new(environment: &'a mut Environment, text: Arc<str>) -> Self {
        Self {
            environment,
            source: Source::of_text(text),
            inclusions: Vec::new(),
            state: Arc::default(),
            contexts: Vec::new(),
            spare_buffers: Vec::new(),
            argument_depth: 0,
            pending_layout: 0,
            has_vague_spacing: false,
            undecided_use: None,
            expansion_deadline: 0,
            cutter: Cutter::default(),
            item_depth: 0,
            chunk: Chunk::default(),
            mentions: Mentions::default(),
            chunk_start: 0,
            steps_left: limits::FILE_STEPS,
        }
    }

    pub(crate) fn macros(&mut self) -> &mut MacroTable {
        &mut self.environment.macros
    }

    /// The chunk that comes before the text.
    pub(crate) fn prelude(&mut self) -> Chunk {
        let text = predefined::prelude(&self.environment.configuration);
        let header = Header::shared(Path::new(predefined::PATH), text.into());
        self.enter(Found::alone(header), Span::default());
        self.read_chunk()
    }

    pub(crate) fn chunk(&mut self, offset: usize, state: Arc<State>, steps_spent: u64) -> Chunk {
        self.source.position = offset;
        self.chunk_start = offset;
        self.state = state;
        self.steps_left = limits::FILE_STEPS.saturating_sub(steps_spent);
        self.read_chunk()
    }

    fn read_chunk(&mut self) -> Chunk {
        self.chunk.steps = STEPS_PER_RECORD;
        self.chunk.ending = self.read_to_boundary();
        self.chunk.length = self.source.position - self.chunk_start;
        self.chunk.reach = self.chunk.reach.max(self.chunk.length);
        self.chunk.state_after = self.state.clone();
        self.chunk.mentions = self.mentions.take();
        self.chunk.items.shrink_to_fit();
        self.chunk.changes.shrink_to_fit();
        std::mem::take(&mut self.chunk)
    }

    fn read_to_boundary(&mut self) -> Ending {
        loop {
            let (before, token) = (self.source.position, self.source.next());
            self.chunk.steps += 1;
            match token {
                Some(token) if token.starts_directive() => self.directive(token),
                Some(token) => self.text_token(token),
                None if self.inclusions.is_empty() => {
                    endless_comment(&self.source.text, before).into_iter().for_each(|start| self.swallow(start));
                    self.end_items();
                    return Ending::EndOfFile;
                }
                None => self.leave(),
            }
            if self.chunk.steps > self.steps_left {
                self.note_limit(Limit::FileSteps, token.map_or_else(Span::default, |token| token.span));
                self.leave_all();
                self.end_items();
                return Ending::OutOfSteps;
            }
            if self.cutter.is_empty() && self.inclusions.is_empty() && self.pending_layout == 0 {
                return Ending::More;
            }
        }
    }

    #[inline]
    fn text_token(&mut self, token: Token) {
        let token = token.with(std::mem::take(&mut self.pending_layout));
        if token.kind == TokenKind::Identifier && self.look_up(token.word).is_some() {
            self.emit_expansion(token);
        } else {
            self.emit(token.with(self.state.packing().as_flags()));
        }
    }

    #[inline]
    fn emit(&mut self, mut token: Token) {
        if self.inclusions.last().is_some_and(|inclusion| inclusion.drops_text) {
            return;
        }
        self.chunk.steps += STEPS_PER_KEPT_TOKEN;
        if self.environment.has_trigraphs && token.has_trigraph() {
            token = token.with(if token.kind == TokenKind::String { flag::BUILD_DEPENDENT } else { flag::MALFORMED });
        }
        if self.cutter.is_empty() {
            self.item_depth = self.inclusions.len();
        } else if let Some(inclusion) = self.inclusions.get(self.item_depth) {
            token = Token { span: inclusion.directive, ..token }.with(flag::EXPANDED);
        }
        self.cutter.push(token);
        if self.cutter.has_finished() {
            self.collect_items();
        }
    }

    /// An item never outlives the file in which it began.
    fn end_items(&mut self) {
        self.cutter.end();
        self.collect_items();
    }

    fn collect_items(&mut self) {
        self.chunk.steps += self.cutter.take_steps();
        let home = self.inclusions.get(self.item_depth).map_or(&self.source, |inclusion| &inclusion.includer);
        let header = home.header.as_ref().map(|header| header.path.clone());
        while let Some(mut cut) = self.cutter.pop_finished() {
            self.chunk.steps += STEPS_PER_RECORD;
            if let Some(span) = cut.too_deep {
                self.note_limit(Limit::Nesting, span);
            }
            let base = if header.is_none() { cut.base - self.chunk_start as u32 } else { cut.base };
            cut.item.header = header.clone();
            self.chunk.items.push(PlacedItem { item: Arc::new(cut.item), base });
        }
    }

    #[inline]
    fn look_up(&mut self, name: Word) -> Option<&Arc<Macro>> {
        self.mentions.insert(name);
        self.environment.macros.get(name)
    }

    /// Whether the name is sure to be a macro.
    fn is_macro(&mut self, name: Word) -> bool {
        self.look_up(name).is_some_and(|each| !matches!(**each, Macro::Undecided { .. } | Macro::Undefined))
    }

    fn set_macro(&mut self, name: Word, after: Definition) {
        self.chunk.steps += STEPS_PER_RECORD;
        let before = self.environment.macros.set(name, after.clone());
        self.chunk.changes.push(Change { name, before, after });
    }

    fn state_mut(&mut self) -> &mut State {
        Arc::make_mut(&mut self.state)
    }

    /// Goes back to an earlier position in the current source.
    fn back_to(&mut self, position: usize) {
        if self.inclusions.is_empty() {
            self.chunk.reach = self.chunk.reach.max(self.source.position - self.chunk_start);
        }
        self.source.position = position;
    }

    /// Records the functions from `start` to the end of the file itself, which a syntax error keeps from being read.
    fn swallow(&mut self, start: usize) {
        let names = Contents::of(&self.source.text, start..self.source.text.len()).functions;
        self.chunk.swallowed = names.into_iter().map(|name| Token { span: self.in_chunk(name.span), ..name }).collect();
    }

    fn in_chunk(&self, span: Span) -> Span {
        let relative = |offset: u32| offset.saturating_sub(self.chunk_start as u32);
        Span::new(relative(span.start), relative(span.end))
    }

    fn note_limit(&mut self, limit: Limit, span: Span) {
        self.note(NoteKind::Limit, span, limit.message());
    }

    /// What happens in a header is noted at the file's own `#include`.
    fn note(&mut self, kind: NoteKind, span: Span, message: String) {
        self.chunk.steps += STEPS_PER_RECORD + self.chunk.notes.len() as u64;
        if self.chunk.notes.iter().all(|note| note.message != message) {
            let span = self.inclusions.first().map_or(span, |outermost| outermost.directive);
            self.chunk.notes.push(Note { kind, span: self.in_chunk(span), message });
        }
    }
}
