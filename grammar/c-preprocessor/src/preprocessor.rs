//! Follows a file from one version of its text to the next.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use invar_syntax::{Edit, Files, Note};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::chunk::{Chunk, Ending, State};
use crate::headers::{Headers, Staleness, normalized};
use crate::lexer::{count_lines, logical_line_start};
use crate::macros::{Definition, MacroTable};
use crate::run::{Environment, Run};
use crate::unread::{self, Disabled};
use crate::{Configuration, Item, Options, PlacedItem, Preprocessed, Token, Word, limits};

/// More notes than this say nothing new.
const MAX_NOTES: usize = 100;

pub struct Preprocessor {
    /// Its macros are those in force after the last chunk.
    environment: Environment,
    text: Arc<str>,
    /// The first is the prelude: the predefined macros and the forced includes.
    #[expect(clippy::vec_box, reason = "all the chunks after an edit are moved twice")]
    chunks: Vec<Box<Chunk>>,
    files_changed: bool,
    bytes_read: usize,
}

impl Preprocessor {
    pub fn new(path: &Path, options: &Options, files: Arc<dyn Files>) -> Self {
        Self::configured(path, options.clone().into(), files)
    }

    pub fn configured(path: &Path, configuration: Configuration, files: Arc<dyn Files>) -> Self {
        let environment = Environment {
            path: normalized(path).into(),
            headers: Headers::new(&configuration, files),
            has_trigraphs: configuration.has_trigraphs(),
            configuration,
            macros: MacroTable::new(),
        };
        Self { environment, text: "".into(), chunks: Vec::new(), files_changed: false, bytes_read: 0 }
    }

    /// What a fresh run on `text` would give, redoing only what differs from the last.
    pub fn update(&mut self, text: Arc<str>) -> Preprocessed {
        let old_text = std::mem::replace(&mut self.text, text);
        self.bytes_read = 0;
        let (staleness, edit) = (self.refresh_headers(), Edit::between(&old_text, &self.text));
        let stale = (!staleness.is_none()).then(|| self.chunks.iter().position(|chunk| staleness.affects(chunk)));
        let edited = edit.map(|edit| self.chunks_before(edit.start));
        let kept = [self.chunks.is_empty().then_some(0), stale.flatten(), edited].into_iter().flatten().min();
        if let Some(kept) = kept {
            let mut old = self.rewind(kept, staleness);
            if let Some(edit) = edit {
                old.moves_lines =
                    lines_in(&old_text, edit.start, edit.old_end) != lines_in(&self.text, edit.start, edit.new_end);
                (old.edit, old.edited_line) = (edit, logical_line_start(&self.text, edit.start));
            }
            self.read_rest(old);
        }
        self.result()
    }

    /// Another file may have changed: the next update reads the headers again.
    pub fn files_changed(&mut self) {
        self.files_changed = true;
    }

    /// How much of the text the last update had to read.
    pub fn bytes_read(&self) -> usize {
        self.bytes_read
    }

    /// The names of the functions that a comment or an `#if` without an end hides. Their spans count from the start
    /// of the file.
    pub fn swallowed_functions(&self) -> Vec<Token> {
        let (mut start, mut names) = (0, Vec::new());
        for chunk in &self.chunks {
            names.extend(chunk.swallowed.iter().map(|&name| Token { span: name.span.shifted(start), ..name }));
            start += chunk.length as u32;
        }
        names
    }

    fn refresh_headers(&mut self) -> Staleness {
        let files_changed = std::mem::take(&mut self.files_changed);
        // A file that includes itself changes a header with each edit.
        let own_path = self.environment.path.as_os_str();
        self.environment.headers.refresh(|path| files_changed || path.as_os_str() == own_path)
    }

    /// How many chunks cannot have seen the byte at `offset`. The lexer never looks past the end of a line.
    fn chunks_before(&self, offset: usize) -> usize {
        let line_start = logical_line_start(&self.text, offset);
        let mut start = 0;
        let unaffected = self.chunks.iter().take_while(|chunk| {
            let reach = start + chunk.reach;
            start += chunk.length;
            reach < line_start && chunk.ending == Ending::More
        });
        unaffected.count().max(1)
    }

    /// Goes back to the state after the first `kept` chunks.
    fn rewind(&mut self, kept: usize, staleness: Staleness) -> OldChunks {
        let chunks: VecDeque<_> = self.chunks.drain(kept..).collect();
        for change in chunks.iter().rev().flat_map(|chunk| chunk.changes.iter().rev()) {
            self.environment.macros.set(change.name, change.before.clone());
        }
        OldChunks {
            chunks,
            start: self.chunks.iter().map(|chunk| chunk.length).sum(),
            state: self.chunks.last().map(|chunk| chunk.state_after.clone()).unwrap_or_default(),
            edit: Edit { start: 0, old_end: 0, new_end: 0 },
            edited_line: 0,
            moves_lines: false,
            staleness,
            other_macros: FxHashMap::default(),
            items: FxHashSet::default(),
        }
    }

    fn read_rest(&mut self, mut old: OldChunks) {
        let mut offset: usize = self.chunks.iter().map(|chunk| chunk.length).sum();
        let mut steps: u64 = self.chunks.iter().map(|chunk| chunk.steps).sum();
        let mut run = Run::new(&mut self.environment, self.text.clone());
        loop {
            let chunk = match self.chunks.last() {
                None => old.adopt_prelude(run.prelude(), run.macros()),
                Some(last) if last.ending != Ending::More => return,
                Some(last) => old.replay(offset, &last.state_after, steps, run.macros()).unwrap_or_else(|| {
                    let chunk = run.chunk(offset, last.state_after.clone(), steps);
                    self.bytes_read += chunk.reach;
                    old.adopt(chunk, offset, run.macros())
                }),
            };
            offset += chunk.length;
            steps += chunk.steps;
            self.chunks.push(chunk);
        }
    }

    fn result(&self) -> Preprocessed {
        let mut result = Preprocessed::default();
        result.items.reserve(self.chunks.len());
        let (mut start, mut seen, mut dependencies) = (0, FxHashSet::default(), Vec::new());
        let mut disabled = Vec::new();
        for chunk in &self.chunks {
            let placed = |branch: &Disabled| Disabled { directive: branch.directive.shifted(start), ..branch.clone() };
            disabled.extend(chunk.disabled.iter().map(placed));
            result.items.extend(chunk.items.iter().map(|placed| {
                let shift = if placed.item.header.is_none() { start } else { 0 };
                PlacedItem { item: placed.item.clone(), base: placed.base + shift }
            }));
            for note in &chunk.notes {
                let has_room = result.notes.len() < MAX_NOTES || chunk.ending == Ending::OutOfSteps;
                if has_room && result.notes.iter().all(|known| known.message != note.message) {
                    result.notes.push(Note { span: note.span.shifted(start), ..note.clone() });
                }
            }
            dependencies.extend(chunk.headers.iter().filter(|path| seen.insert(path.as_os_str())).cloned());
            result.misses_header |= chunk.misses_header;
            result.truncated |= chunk.ending == Ending::OutOfSteps;
            start += chunk.length as u32;
        }
        result.notes.extend(unread::note(disabled, &result.items));
        result.dependencies = dependencies.into();
        result
    }
}

/// With the byte before, since the range may begin within a CRLF.
fn lines_in(text: &str, start: usize, end: usize) -> usize {
    count_lines(text, start.saturating_sub(1)..end)
}

/// The last run's chunks from the edit on, which the new run replays where it can.
struct OldChunks {
    chunks: VecDeque<Box<Chunk>>,
    /// Where the first of them began in the old text, and in which state.
    start: usize,
    state: Arc<State>,
    edit: Edit,
    /// Where the line that holds the edit starts.
    edited_line: usize,
    moves_lines: bool,
    staleness: Staleness,
    /// The macros that the first of them saw otherwise than the new run has them.
    other_macros: FxHashMap<Word, Definition>,
    /// The items of those that were dropped.
    items: FxHashSet<Arc<Item>>,
}

impl OldChunks {
    fn pop(&mut self) -> Option<Box<Chunk>> {
        let chunk = self.chunks.pop_front()?;
        self.start += chunk.length;
        self.state = chunk.state_after.clone();
        Some(chunk)
    }

    /// Drops the chunks that begin before `offset` in the old text, and returns the macros that they changed.
    fn discard_before(&mut self, offset: usize) -> Vec<Word> {
        let mut changed = Vec::new();
        while self.start < offset && !self.chunks.is_empty() {
            changed.extend(self.discard_first());
        }
        changed
    }

    fn discard_first(&mut self) -> Vec<Word> {
        let Some(chunk) = self.pop() else { return Vec::new() };
        self.items.extend(chunk.items.into_iter().map(|placed| placed.item));
        self.other_macros.extend(chunk.changes.iter().map(|change| (change.name, change.after.clone())));
        chunk.changes.iter().map(|change| change.name).collect()
    }

    /// The prelude has no length, so it is told from the first chunk of the text by its place alone.
    fn adopt_prelude(&mut self, prelude: Chunk, macros: &MacroTable) -> Box<Chunk> {
        self.adopt_in_place_of(prelude, macros, Self::discard_first)
    }

    /// Takes note of a chunk that was read at `offset`.
    fn adopt(&mut self, chunk: Chunk, offset: usize, macros: &MacroTable) -> Box<Chunk> {
        let end = offset + chunk.length;
        let old_end =
            if end <= self.edit.start { end } else { end.saturating_sub(self.edit.new_end) + self.edit.old_end };
        self.adopt_in_place_of(chunk, macros, |old| old.discard_before(old_end))
    }

    /// Gives the chunk the old items that it repeats.
    fn adopt_in_place_of(
        &mut self,
        mut chunk: Chunk,
        macros: &MacroTable,
        discard: impl FnOnce(&mut Self) -> Vec<Word>,
    ) -> Box<Chunk> {
        if !self.chunks.is_empty() {
            for change in &chunk.changes {
                self.other_macros.entry(change.name).or_insert_with(|| change.before.clone());
            }
            let changed = discard(self);
            for name in changed.into_iter().chain(chunk.changes.iter().map(|change| change.name)) {
                if self.other_macros.get(&name).is_some_and(|other| other.as_ref() == macros.get(name)) {
                    self.other_macros.remove(&name);
                }
            }
        }
        if !self.items.is_empty() {
            for placed in &mut chunk.items {
                if let Some(same) = self.items.get(&placed.item) {
                    placed.item = same.clone();
                }
            }
        }
        Box::new(chunk)
    }

    /// The old chunk that reading at `offset` would give again, if there is one, with its changes applied.
    fn replay(&mut self, offset: usize, state: &Arc<State>, steps: u64, macros: &mut MacroTable) -> Option<Box<Chunk>> {
        let chunk = self.chunks.front()?;
        // The start of the text counts as the start of a line, which no other chunk's start does.
        let is_after_edit = offset >= self.edit.new_end.max(1)
            && self.start == offset - self.edit.new_end + self.edit.old_end
            && self.start > 0;
        let is_before_edit =
            self.start == offset && offset + chunk.reach < self.edited_line && chunk.ending == Ending::More;
        let is_same = (is_before_edit || is_after_edit)
            && self.state == *state
            && !(is_after_edit && self.moves_lines && chunk.depends_on_line)
            && chunk.ending != Ending::OutOfSteps
            && steps + chunk.steps <= limits::FILE_STEPS
            && !self.staleness.affects(chunk)
            && (self.other_macros.is_empty()
                || !chunk.mentions.iter().any(|name| self.other_macros.contains_key(name)));
        let mut chunk = if is_same { self.pop()? } else { return None };
        for change in &mut chunk.changes {
            change.before = macros.set(change.name, change.after.clone());
            self.other_macros.remove(&change.name);
        }
        Some(chunk)
    }
}
