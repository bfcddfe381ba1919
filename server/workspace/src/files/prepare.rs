//! The text that a front end sees. It has the same length as the user's, so spans hold for both.

use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    C { is_utf8: bool },
    Other,
}

const CONTROL_Z: char = '\u{1a}';

/// The same `Arc` if nothing needs to change.
pub fn for_frontend(original: &Arc<str>, dialect: Dialect) -> Arc<str> {
    let mut text = Cow::from(&**original);
    if text.starts_with('\u{feff}') {
        text.to_mut().replace_range(..3, "   ");
    }
    let end = text.trim_end_matches([CONTROL_Z, '\r', '\n']).len();
    if text[end..].contains(CONTROL_Z) {
        let blanked = text[end..].replace(CONTROL_Z, " ");
        text.to_mut().replace_range(end.., &blanked);
    }
    // A stray CR ends a line for C compilers, but not for rustc.
    if dialect != Dialect::Other || !text.contains('\n') {
        let bytes = text.as_bytes();
        let lone: Vec<_> = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n')).collect();
        for at in lone {
            text.to_mut().replace_range(at..=at, "\n");
        }
    }
    if dialect == (Dialect::C { is_utf8: false }) && !text.is_ascii() {
        text = mask_literals(&text).into();
    }
    match text {
        Cow::Borrowed(_) => original.clone(),
        Cow::Owned(text) => text.into(),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Code,
    Literal(char),
    Escape(char),
    /// A line comment or an `#include`.
    Line,
    /// A block comment whose text starts at this offset.
    Comment(usize),
}

/// Replaces what is not ASCII in literals by U+0080 or U+FFFD, to which the front end gives no size or value.
fn mask_literals(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let mut within = Within::Code;
    for (at, each) in text.char_indices() {
        match (within, each.len_utf8()) {
            (Within::Literal(_) | Within::Escape(_), 2) => masked.push('\u{80}'),
            (Within::Literal(_) | Within::Escape(_), 3) => masked.push('\u{fffd}'),
            (Within::Literal(_) | Within::Escape(_), 4) => masked.push_str("\u{80}\u{80}"),
            _ => masked.push(each),
        }
        let rest = &text[at..];
        within = match (within, each) {
            (Within::Code, '"' | '\'') => Within::Literal(each),
            (Within::Code, '/') if rest.starts_with("//") => Within::Line,
            (Within::Code, '/') if rest.starts_with("/*") => Within::Comment(at + 2),
            (Within::Code, '#') if rest[1..].trim_start().starts_with("include") => Within::Line,
            (Within::Literal(quote), '\\') | (Within::Escape(quote), '\r') => Within::Escape(quote),
            (Within::Escape(quote), _) => Within::Literal(quote),
            (Within::Literal(quote), _) if each == quote => Within::Code,
            (Within::Literal(_) | Within::Line, '\n') => Within::Code,
            (Within::Comment(start), '/') if at > start && text[..at].ends_with('*') => Within::Code,
            _ => within,
        };
    }
    masked
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prepared(text: &str, dialect: Dialect) -> String {
        let result = for_frontend(&text.into(), dialect);
        assert_eq!(result.len(), text.len());
        result.to_string()
    }

    #[test]
    fn marks_and_old_line_ends_become_white_space() {
        assert_eq!(prepared("\u{feff}a\rb\r\nc\n\u{1a}", Dialect::C { is_utf8: true }), "   a\nb\r\nc\n ");
        assert_eq!(prepared("// a\rb\n", Dialect::Other), "// a\rb\n");
        assert_eq!(prepared("a\rb\r", Dialect::Other), "a\nb\n");
    }

    #[test]
    fn only_the_literals_of_a_legacy_file_are_masked() {
        let text = "#include \"é.h\"\n/* l'é */ f(é, \"é\\\"€\", 'é'); // é";
        let masked = "#include \"é.h\"\n/* l'é */ f(é, \"\u{80}\\\"\u{fffd}\", '\u{80}'); // é";
        assert_eq!(prepared(text, Dialect::C { is_utf8: false }), masked);
        assert_eq!(prepared(text, Dialect::C { is_utf8: true }), text);
    }
}
