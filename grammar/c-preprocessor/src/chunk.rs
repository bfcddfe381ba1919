//! The record of one stretch of the file: what it read, what it yielded and what it changed.

use std::path::Path;
use std::sync::Arc;

use invar_syntax::Note;

use crate::macros::Definition;
use crate::unread::Disabled;
use crate::{Pack, PlacedItem, Token, Word};

/// All that one chunk hands to the next, apart from the macros.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct State {
    pub(crate) open_conditions: usize,
    pub(crate) counter: u64,
    /// What `#line` adds to line numbers.
    pub(crate) line_shift: i64,
    pub(crate) pack: Pack,
    /// Whether `#pragma ms_struct` and `#pragma scalar_storage_order` are in force.
    pub(crate) foreign_layouts: [bool; 2],
    pub(crate) pushed_packs: Stack<(Option<Word>, Pack)>,
    pub(crate) pushed_macros: Stack<(Word, Definition)>,
    /// The files that said `#pragma once`.
    pub(crate) once: Stack<Arc<Path>>,
}

impl State {
    #[inline]
    pub(crate) fn packing(&self) -> Pack {
        if self.foreign_layouts == [false; 2] { self.pack } else { Pack::Unknown }
    }
}

/// Shared, since the state is copied whenever any part of it changes.
pub(crate) type Stack<T> = Arc<Vec<T>>;

pub(crate) struct Change {
    pub(crate) name: Word,
    pub(crate) before: Definition,
    pub(crate) after: Definition,
}

/// Gathers the names that a chunk looks up as macros, each once.
#[derive(Default)]
pub(crate) struct Mentions {
    names: Vec<Word>,
    /// A bit for each word that is among them.
    seen: Vec<u64>,
}

impl Mentions {
    #[inline]
    pub(crate) fn insert(&mut self, name: Word) {
        let (slot, bit) = (name.index() / 64, 1 << (name.index() % 64));
        if slot >= self.seen.len() {
            self.seen.resize(slot + 1, 0);
        }
        if self.seen[slot] & bit == 0 {
            self.seen[slot] |= bit;
            self.names.push(name);
        }
    }

    pub(crate) fn take(&mut self) -> Box<[Word]> {
        self.names.iter().for_each(|name| self.seen[name.index() / 64] = 0);
        self.names.drain(..).collect()
    }
}

/// Offsets in the file itself count from the chunk's start, so that it can move.
#[derive(Default)]
pub(crate) struct Chunk {
    pub(crate) length: usize,
    /// How far it looked, which after an unclosed use of a macro is more than its length.
    pub(crate) reach: usize,
    /// The names that it looked up as macros.
    pub(crate) mentions: Box<[Word]>,
    pub(crate) depends_on_line: bool,
    pub(crate) steps: u64,
    pub(crate) items: Vec<PlacedItem>,
    pub(crate) notes: Vec<Note>,
    pub(crate) disabled: Vec<Disabled>,
    /// The names of the functions in a comment or a branch that has no end.
    pub(crate) swallowed: Vec<Token>,
    /// It looked for a header, and found these on the disk.
    pub(crate) has_searched: bool,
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
