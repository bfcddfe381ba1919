//! Between byte offsets and the protocol's positions.

use std::sync::Arc;

use invar_ir::Span;
use ropey::Rope;
use tower_lsp_server::ls_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent};

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub(super) fn of(kind: &PositionEncodingKind) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|each| each.kind() == *kind)
    }

    pub(super) fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }
}

/// A text as the client sees it. Cloning it is cheap.
#[derive(Clone)]
pub(super) struct Buffer {
    rope: Rope,
    encoding: Encoding,
}

impl Buffer {
    pub(super) fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    pub(super) fn text(&self) -> Arc<str> {
        String::from(&self.rope).into()
    }

    pub(super) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let Some(range) = change.range else {
            self.rope = Rope::from_str(&change.text);
            return;
        };
        let (start, end) = (self.character_at(range.start), self.character_at(range.end));
        self.rope.remove(start.min(end)..start.max(end));
        self.rope.insert(start.min(end), &change.text);
    }

    /// A position beyond its line, or beyond the text, means the end of that.
    pub(super) fn offset(&self, position: Position) -> u32 {
        self.rope.char_to_byte(self.character_at(position)) as u32
    }

    pub(super) fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub(super) fn position(&self, offset: u32) -> Position {
        let character = self.rope.byte_to_char(self.rope.len_bytes().min(offset as usize));
        let line = self.rope.char_to_line(character);
        let column = self.units_before(character) - self.units_before(self.rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub(super) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    fn units_before(&self, character: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(character),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(character),
            Encoding::Utf32 => character,
        }
    }

    fn character_at(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else { return self.rope.len_chars() };
        let line_break = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
        let start = self.rope.line_to_char(position.line as usize);
        let end = start + line.len_chars() - line_break;
        let units = self.units_before(start).saturating_add(position.character as usize).min(self.units_before(end));
        match self.encoding {
            Encoding::Utf8 => self.rope.byte_to_char(units),
            Encoding::Utf16 => self.rope.utf16_cu_to_char(units),
            Encoding::Utf32 => units,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_outside_the_text_or_inside_a_character_are_clamped() {
        let buffer = Buffer::new("a😀b\r\nc\u{c}d\re", Encoding::Utf16);
        let offsets =
            [(0, 2), (0, 3), (0, 99), (1, 2), (2, 0), (9, 0)].map(|(l, c)| buffer.offset(Position::new(l, c)));
        assert_eq!(offsets, [1, 5, 6, 10, 12, 13]);
    }
}
