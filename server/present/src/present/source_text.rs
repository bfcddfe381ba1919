//! Small questions about the user's text that need no parser.

use invar_ir::Span;

use super::slice;
use super::text::printable;

/// `source` on one line, with its middle left out if it has more than `limit` characters.
pub(super) fn abridged(source: &str, limit: usize, ellipsis: &str) -> String {
    // Every part of a huge expression may be quoted, so only its ends are looked at.
    let (length, reach) = (source.len() as u32, 16 * limit as u32);
    let ends = match length > 2 * reach {
        true => [slice(source, Span::new(0, reach)), ellipsis, slice(source, Span::new(length - reach, length))],
        false => [source, "", ""],
    };
    let words = ends.into_iter().flat_map(str::split_whitespace).filter(|word| *word != "\\");
    let line: Vec<char> = printable(&words.collect::<Vec<_>>().join(" ")).chars().collect();
    if line.len() <= limit {
        return line.into_iter().collect();
    }
    let (head, tail) = (&line[..limit / 2], &line[line.len() - (limit - 1) / 2..]);
    head.iter().copied().chain(ellipsis.chars()).chain(tail.iter().copied()).collect()
}

/// An expression may start or end inside a macro's argument. This widens its span to the whole use of the macro.
pub(super) fn balanced(text: &str, span: Span) -> Span {
    const REACH: usize = 400;
    let inner = slice(text, span);
    if inner.len() > REACH || inner.contains(['"', '\'']) {
        return span;
    }
    let step = |byte: u8| i32::from(byte == b'(') - i32::from(byte == b')');
    let (last, lowest) =
        inner.bytes().fold((0, 0), |(depth, low), byte| (depth + step(byte), low.min(depth + step(byte))));
    // How many of these bytes it takes to go this much deeper.
    let reach = |bytes: &mut dyn Iterator<Item = u8>, wanted: i32| {
        let mut depth = 0;
        let found = bytes.take(REACH).position(|byte| {
            depth += step(byte);
            depth == wanted
        });
        found.filter(|_| wanted != 0).map_or(0, |at| at as u32 + 1)
    };
    let mut start = span.start - reach(&mut slice(text, Span::new(0, span.start)).bytes().rev(), -lowest);
    if start < span.start {
        start = slice(text, Span::new(0, start)).trim_end_matches(is_word_character).len() as u32;
    }
    Span::new(start, span.end + reach(&mut slice(text, Span::new(span.end, u32::MAX)).bytes(), lowest - last))
}

/// Whether a binary operator of arithmetic stands outside all brackets.
pub(super) fn has_arithmetic(source: &str) -> bool {
    let mut depth = 0;
    tokens(source).windows(3).any(|three| {
        depth += i32::from(matches!(three[0], "(" | "[")) - i32::from(matches!(three[0], ")" | "]"));
        let follows_operand = matches!(three[0], ")" | "]") || three[0].starts_with(is_word_character);
        let is_operator = match (three[1], three[2]) {
            ("+", "+") | ("-", "-" | ">") | ("|", "|") => false,
            ("<", "<") | (">", ">") | ("+" | "-" | "*" | "/" | "%" | "|" | "^", _) => true,
            _ => false,
        };
        depth == 0 && follows_operand && is_operator
    })
}

/// Whether it compares, negates or chooses, so that a reader expects 0 or 1 of it.
pub(super) fn has_test(source: &str) -> bool {
    let plain = split_comment(source).0.replace("->", "").replace("<<", "").replace(">>", "");
    plain.contains(['<', '>', '!', '?']) || ["==", "&&", "||"].iter().any(|operator| plain.contains(operator))
}

pub(super) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// An identifier, or a path of them.
pub(super) fn is_name(source: &str) -> bool {
    let is_identifier =
        |part: &str| part.starts_with(|c: char| !c.is_ascii_digit()) && part.chars().all(is_word_character);
    source.split("::").all(is_identifier)
}

pub(super) fn is_hexadecimal(source: &str) -> bool {
    (source.starts_with("0x") || source.starts_with("0X")) && literal_value(source).is_some()
}

/// Without the parentheses around it, unless there are others inside.
pub(super) fn unbracketed(source: &str) -> &str {
    let inner = source.trim_start_matches(['(', ' ']).trim_end_matches([')', ' ']);
    if inner.contains(['(', ')']) || inner.is_empty() { source } else { inner }
}

/// Whether `source` has a literal for this number, whatever its sign.
pub(super) fn has_literal(source: &str, value: i128) -> bool {
    words(source).filter_map(literal_value).any(|each| each.unsigned_abs() == value.unsigned_abs())
}

pub(super) fn words(source: &str) -> impl Iterator<Item = &str> {
    source.split(|c| !is_word_character(c)).filter(|word| !word.is_empty())
}

/// The value of an integer literal of any of the languages, whatever its suffix.
pub(super) fn literal_value(word: &str) -> Option<i128> {
    if let Some(magnitude) = word.strip_prefix('-') {
        return literal_value(magnitude.trim_start())?.checked_neg();
    }
    if !word.starts_with(|c: char| c.is_ascii_digit()) || !word.chars().all(is_word_character) {
        return None;
    }
    let word = word.replace('_', "").to_ascii_lowercase();
    let (radix, rest) = match word.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0b", rest)) => (2, rest),
        Some(("0o", rest)) => (8, rest),
        _ => (10, &*word),
    };
    i128::from_str_radix(rest.split(|c: char| !c.is_digit(radix)).next()?, radix).ok()
}

/// Whether `source` holds `phrase` as whole words, however either is spaced.
pub(super) fn says(source: &str, phrase: &str) -> bool {
    let (source, phrase) = (tokens(source), tokens(phrase));
    !phrase.is_empty() && source.windows(phrase.len()).any(|window| window == phrase)
}

/// Words, and single characters of punctuation.
fn tokens(source: &str) -> Vec<&str> {
    let mut all = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|c| !is_word_character(c)).unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(first.len_utf8()));
        all.push(token);
        rest = after.trim_start();
    }
    all
}

/// A line's code, and the comment that follows it.
pub(super) fn split_comment(line: &str) -> (&str, &str) {
    let bytes = line.as_bytes();
    let (mut at, mut in_string) = (0, false);
    while at < bytes.len() {
        match &bytes[at..] {
            [b'\\', ..] => at += 1,
            [b'\'', b'"', b'\'', ..] if !in_string => at += 2,
            [b'"', ..] => in_string = !in_string,
            [b'/', b'/' | b'*', ..] if !in_string => return line.split_at(at),
            _ => {}
        }
        at += 1;
    }
    (line, "")
}

pub(super) fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_read_in_any_base() {
        let values = ["0xffu", "1_000usize", "-4", "10UL", "x1", "1 + 2"].map(literal_value);
        assert_eq!(values, [Some(255), Some(1000), Some(-4), Some(10), None, None]);
    }

    #[test]
    fn a_quotation_never_cuts_through_the_use_of_a_macro() {
        let widened = |text: &'static str, part: &str| {
            let start = text.find(part).unwrap() as u32;
            slice(text, balanced(text, Span::new(start, start + part.len() as u32)))
        };
        assert_eq!(widened("x / math(log)(base);", "log)(base)"), "math(log)(base)");
        assert_eq!(widened("f(a + ID((b)), c)", "a + ID((b"), "a + ID((b))");
        assert_eq!(widened("f(g(a), c)", "g(a)"), "g(a)");
    }

    #[test]
    fn phrases_match_whole_words() {
        assert!(says("while (i<n) {", "i < n"));
        assert!(!says("while (i < next) {", "i < n"));
    }

    #[test]
    fn a_comment_does_not_start_in_a_string() {
        assert_eq!(split_comment(r#"f("//", '"'); // why"#), (r#"f("//", '"'); "#, "// why"));
    }
}
