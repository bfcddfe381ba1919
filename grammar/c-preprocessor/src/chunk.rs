//! The record of one stretch of the file: what it read, what it yielded and what it changed.

use std::path::Path;
use std::sync::Arc;

use invar_syntax::Note;

use crate::macros::Definition;
use crate::{Pack, PlacedItem, Word};

/// All that one chunk hands to the next, apart from the macros.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct State {
    pub(crate) open_conditions: usize,
    pub(crate) counter: u64,
    /// What `#line` adds to line numbers.
    pub(crate) line_shift: i64,
    pub(crate) pack: Pack,
    pub(crate) pushed_packs: Stack<(Option<Word>, Pack)>,
    pub(crate) pushed_macros: Stack<(Word, Definition)>,
    /// The files that said `#pragma once`.
    pub(crate) once: Stack<Arc<Path>>,
}

/// Shared, since the state is copied whenever any part of it changes.
pub(crate) type Stack<T> = Arc<Vec<T>>;

pub(crate) struct Change {
    pub(crate) name: Word,
    pub(crate) before: Definition,
    pub(crate) after: Definition,
}

/// A superset of the names that were looked up as macros.
#[derive(Default)]
pub(crate) struct Mentions([u64; 16]);

impl Mentions {
    #[inline]
    pub(crate) fn insert(&mut self, name: Word) {
        self.0[name.index() / 64 % 16] |= 1 << (name.index() % 64);
    }

    pub(crate) fn may_contain(&self, name: Word) -> bool {
        self.0[name.index() / 64 % 16] & 1 << (name.index() % 64) != 0
    }
}

/// Offsets in the file itself count from the chunk's start, so that it can move.
#[derive(Default)]
pub(crate) struct Chunk {
    pub(crate) length: usize,
    /// How far it looked, which after an unclosed use of a macro is more than its length.
    pub(crate) reach: usize,
    pub(crate) mentions: Mentions,
    pub(crate) depends_on_line: bool,
    pub(crate) steps: u64,
    pub(crate) items: Vec<PlacedItem>,
    pub(crate) notes: Vec<Note>,
    pub(crate) headers: Vec<Arc<Path>>,
    pub(crate) misses_header: bool,
    pub(crate) changes: Vec<Change>,
    pub(crate) state_after: Arc<State>,
    pub(crate) ending: Ending,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Ending {
    #[default]
    More,
    EndOfFile,
    OutOfSteps,
}
