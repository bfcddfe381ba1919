//! Sentences that quote code, and how they are written as plain text and as Markdown.

use std::fmt::{self, Write};

use super::{Hover, Section};

/// Stands before and after each quotation. Quoted code never holds it.
const QUOTE: char = '\u{1}';

/// Prose with quotations of code. It displays with backticks around them.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Text(String);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Prose(&'a str),
    Code(&'a str),
}

/// Marks `source` as a quotation, for use in [`Text::new`].
pub(super) fn code(source: &str) -> String {
    format!("{QUOTE}{}{QUOTE}", printable(source))
}

/// Control characters could move a terminal's cursor, and direction marks could reorder what is shown.
pub(super) fn printable(source: &str) -> String {
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    source.chars().map(|c| if is_hidden(c) { ' ' } else { c }).collect()
}

impl Text {
    pub(super) fn new(marked: impl Into<String>) -> Self {
        Self(marked.into())
    }

    /// A message from elsewhere, which quotes code in backticks.
    pub(super) fn from_backticks(message: &str) -> Self {
        let message = printable(message);
        let is_paired = message.matches('`').count().is_multiple_of(2);
        Self(if is_paired { message.replace('`', QUOTE.encode_utf8(&mut [0; 4])) } else { message })
    }

    pub(super) fn marked(&self) -> &str {
        &self.0
    }

    pub fn push_prose(&mut self, prose: &str) {
        self.0.push_str(&printable(prose));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let parts = self.0.split(QUOTE).enumerate().filter(|(_, part)| !part.is_empty());
        parts.map(|(index, part)| if index % 2 == 0 { Piece::Prose(part) } else { Piece::Code(part) })
    }

    pub fn markdown(&self) -> String {
        let mut out = String::new();
        for piece in self.pieces() {
            match piece {
                Piece::Prose(prose) => push_escaped(&mut out, prose),
                Piece::Code(source) => out.push_str(&code_span(source)),
            }
        }
        out
    }
}

fn push_escaped(out: &mut String, prose: &str) {
    for c in prose.chars() {
        if "\\`*_[]<>&|~#$!".contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
}

/// A Markdown code span, fenced by more backticks than `source` has in a row.
pub fn code_span(source: &str) -> String {
    let longest_run = source.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let padding = if longest_run > 0 { " " } else { "" };
    format!("{fence}{padding}{source}{padding}{fence}")
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| f.write_char(if c == QUOTE { '`' } else { c }))
    }
}

impl Hover {
    pub fn markdown(&self) -> String {
        self.render(Text::markdown)
    }

    pub fn plain_text(&self) -> String {
        self.render(Text::to_string)
    }

    fn render(&self, write: fn(&Text) -> String) -> String {
        let section = |section: &Section| {
            let heading = (!section.heading.is_empty()).then(|| write(&section.heading));
            let items = section.items.iter().map(|item| format!("- {}", write(item)));
            heading.into_iter().chain(items).collect::<Vec<_>>().join("\n")
        };
        self.sections.iter().map(section).collect::<Vec<_>>().join("\n\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_code_cannot_leave_its_span() {
        let text = Text::new(format!("index {} in [0, 9]", code("t['`'] <b>")));
        assert_eq!(text.markdown(), "index `` t['`'] <b> `` in \\[0, 9\\]");
    }

    #[test]
    fn messages_from_elsewhere_stay_text() {
        let text = Text::from_backticks("cannot find `a_b.h` in <![x](y)>\u{1b}[2J");
        assert_eq!(text.markdown(), "cannot find `a_b.h` in \\<\\!\\[x\\](y)\\> \\[2J");
    }
}
