//! Lines of a text. They end at `\n`, `\r\n` or `\r`.

use std::sync::Arc;

use invar_ir::Span;

const READABLE_BYTES: usize = 2000;

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A text with the start of each of its lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lines {
    text: Arc<str>,
    starts: Vec<u32>,
    /// The bytes that start no character. With them a column costs no scan of its line, however long that is.
    continuations: Vec<u32>,
}

impl Lines {
    pub fn new(text: Arc<str>) -> Self {
        let bytes = text.as_bytes();
        let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let starts = std::iter::once(0).chain(breaks.map(|at| at as u32 + 1)).collect();
        let continuations = (0..bytes.len()).filter(|&at| !text.is_char_boundary(at)).map(|at| at as u32);
        let continuations = if text.is_ascii() { Vec::new() } else { continuations.collect() };
        Self { text, starts, continuations }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A text that ends with a line break has an empty last line.
    pub fn count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// Counts from 1.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// Without its line break. `line` counts from 1.
    pub fn span_of(&self, line: u32) -> Span {
        let start = self.starts.get(line.saturating_sub(1) as usize).map_or(self.text.len() as u32, |&start| start);
        Span::new(start, line_end(&self.text, start))
    }

    pub fn position(&self, offset: u32) -> Position {
        let (line, offset) = (self.line_of(offset), offset.min(self.text.len() as u32));
        let characters_before = |end: u32| end - self.continuations.partition_point(|&at| at < end) as u32;
        Position { line, column: characters_before(offset) - characters_before(self.starts[line as usize - 1]) + 1 }
    }
}

/// The text at `span`, cut to what exists.
pub fn slice(text: &str, span: Span) -> &str {
    let boundary = |offset: u32| (0..=text.len().min(offset as usize)).rfind(|&at| text.is_char_boundary(at));
    let end = boundary(span.end).unwrap_or(0);
    &text[boundary(span.start).unwrap_or(0).min(end)..end]
}

/// The line that holds `offset`, unless it is too long for anyone to read. The search for its ends is bounded too.
pub(super) fn readable_line(text: &str, offset: u32) -> Option<Span> {
    let at = text.len().min(offset as usize);
    let (from, to) = (at.saturating_sub(READABLE_BYTES), text.len().min(at + READABLE_BYTES));
    let bytes = text.as_bytes();
    let start = memchr::memrchr2(b'\n', b'\r', &bytes[from..at]).map_or(0, |found| from + found + 1);
    let end = memchr::memchr2(b'\n', b'\r', &bytes[at..to]).map_or(text.len(), |found| at + found);
    (end - start < READABLE_BYTES).then(|| Span::new(start as u32, end as u32))
}

/// Counts from 1. For a few offsets this is cheaper than making [`Lines`].
pub(super) fn line_number(text: &str, offset: u32) -> usize {
    let (bytes, end) = (text.as_bytes(), text.len().min(offset as usize));
    let lone_returns = memchr::memchr_iter(b'\r', &bytes[..end]).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    1 + memchr::memchr_iter(b'\n', &bytes[..end]).count() + lone_returns.count()
}

pub(super) fn line_start(text: &str, offset: u32) -> u32 {
    let before = &text.as_bytes()[..text.len().min(offset as usize)];
    memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at as u32 + 1)
}

/// Before the line break.
pub(super) fn line_end(text: &str, offset: u32) -> u32 {
    let from = text.len().min(offset as usize);
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[from..]).map_or(text.len(), |at| from + at) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_break_counts_once() {
        let lines = Lines::new("a\r\nb\rc\né😀x".into());
        assert_eq!(lines.count(), 4);
        assert_eq!([0, 3, 5, 13].map(|offset| line_number(lines.text(), offset)), [1, 2, 3, 4]);
        assert_eq!(lines.span_of(1), Span::new(0, 1));
        assert_eq!(lines.position(3), Position { line: 2, column: 1 });
        assert_eq!(lines.position(13), Position { line: 4, column: 3 });
    }
}
