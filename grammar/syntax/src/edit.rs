//! The difference between two versions of a text, and a syntax tree that follows it.

use std::sync::Arc;

use tree_sitter::{InputEdit, Parser, Point, Tree};

/// The bytes `start..old_end` became `start..new_end`. All three are character boundaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit {
    pub start: usize,
    pub old_end: usize,
    pub new_end: usize,
}

/// Bytes are compared this many at a time, which compiles to `memcmp`.
const CHUNK: usize = 512;

impl Edit {
    /// The smallest single edit from `old` to `new`, if they differ.
    ///
    /// Comparing texts takes a millisecond for the largest files, and cannot drift as replaying edits can.
    pub fn between(old: &str, new: &str) -> Option<Self> {
        let mut start = common_prefix(old.as_bytes(), new.as_bytes());
        if start == old.len() && start == new.len() {
            return None;
        }
        while !old.is_char_boundary(start) {
            start -= 1;
        }
        let mut suffix = common_suffix(&old.as_bytes()[start..], &new.as_bytes()[start..]);
        while !old.is_char_boundary(old.len() - suffix) {
            suffix -= 1;
        }
        Some(Self { start, old_end: old.len() - suffix, new_end: new.len() - suffix })
    }

    fn for_tree(self, old: &str, new: &str) -> InputEdit {
        InputEdit {
            start_byte: self.start,
            old_end_byte: self.old_end,
            new_end_byte: self.new_end,
            start_position: end_point(&old[..self.start]),
            old_end_position: end_point(&old[..self.old_end]),
            new_end_position: end_point(&new[..self.new_end]),
        }
    }
}

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let whole = a.chunks_exact(CHUNK).zip(b.chunks_exact(CHUNK)).take_while(|(x, y)| x == y).count() * CHUNK;
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(x, y)| x == y).count()
}

fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let whole = a.rchunks_exact(CHUNK).zip(b.rchunks_exact(CHUNK)).take_while(|(x, y)| x == y).count() * CHUNK;
    let (a, b) = (&a[..a.len() - whole], &b[..b.len() - whole]);
    whole + a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count()
}

fn end_point(text: &str) -> Point {
    let line_start = text.rfind('\n').map_or(0, |newline| newline + 1);
    Point::new(text.bytes().filter(|&byte| byte == b'\n').count(), text.len() - line_start)
}

/// A text with its tree, which the next version reuses.
#[derive(Clone, Default)]
pub struct IncrementalTree {
    last: Option<(Arc<str>, Tree)>,
}

impl IncrementalTree {
    /// The tree that a fresh parse of `text` would give, or `None` if the parser gave up.
    pub fn parse(&mut self, parser: &mut Parser, text: Arc<str>) -> Option<Tree> {
        let reusable = self.last.take().map(|(old, mut tree)| {
            if let Some(edit) = Edit::between(&old, &text) {
                tree.edit(&edit.for_tree(&old, &text));
            }
            tree
        });
        let mut tree = parser.parse(text.as_bytes(), reusable.as_ref())?;
        // Error recovery depends on the old tree, and results must not depend on history.
        if reusable.is_some() && tree.root_node().has_error() {
            tree = parser.parse(text.as_bytes(), None)?;
        }
        self.last = Some((text, tree.clone()));
        Some(tree)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_covers_whole_characters() {
        assert_eq!(Edit::between("aéb", "aèb"), Some(Edit { start: 1, old_end: 3, new_end: 3 }));
        assert_eq!(Edit::between("same", "same"), None);
    }

    #[test]
    fn prefix_and_suffix_do_not_overlap() {
        let (old, new) = ("a".repeat(2000), "a".repeat(2003));
        assert_eq!(Edit::between(&old, &new), Some(Edit { start: 2000, old_end: 2000, new_end: 2003 }));
    }
}
