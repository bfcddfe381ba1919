//! A lexer for what the parser leaves flat (macros) or has not seen yet (the bounds of items).

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// An identifier or a keyword.
    Word,
    Lifetime,
    /// A number or a character.
    Literal,
    String,
    Open,
    Close,
    Punctuation,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
}

impl<'a> Token<'a> {
    /// An identifier, without the `r#` that lets it be a keyword.
    pub(crate) fn name(&self) -> &'a str {
        if self.kind == TokenKind::Word { self.text.trim_start_matches("r#") } else { self.text }
    }

    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of `text[range]`, without comments. Offsets count from the start of `text`.
pub(crate) fn tokens(text: &str, range: Range<usize>) -> impl Iterator<Item = Token<'_>> {
    let text = text.get(..range.end).unwrap_or_default();
    let mut at = range.start;
    std::iter::from_fn(move || {
        let start = skip_trivia(text, at);
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let (kind, length) = measure(rest);
        at = start + length;
        Some(Token { kind, text: &rest[..length], start })
    })
}

/// Whatever may name something in a token: itself, or the words of a string, as in `"{count}"`.
pub(crate) fn words<'a>(token: Token<'a>) -> impl Iterator<Item = &'a str> {
    let text = match token.kind {
        TokenKind::Word => token.text.trim_start_matches("r#"),
        TokenKind::String => token.text,
        _ => "",
    };
    text.split(|c| !is_word_part(c)).filter(|word| !word.is_empty())
}

/// The index after the token, or the bracketed group, that starts at `index`.
pub(crate) fn group_end(tokens: &[Token], index: usize) -> usize {
    let mut depth = 0usize;
    for (offset, token) in tokens[index..].iter().enumerate() {
        match token.kind {
            TokenKind::Open => depth += 1,
            TokenKind::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 {
            return index + offset + 1;
        }
    }
    tokens.len()
}

/// Where each doc comment starts in a stretch without tokens, and whether it is about what holds it.
pub(crate) fn doc_comments(text: &str, range: Range<usize>) -> Vec<(usize, bool)> {
    let (text, mut at, mut found) = (text.get(..range.end).unwrap_or_default(), range.start, Vec::new());
    while let Some(start) = text.get(at..).and_then(|rest| rest.find('/')).map(|offset| at + offset) {
        let bytes = &text.as_bytes()[start..];
        match bytes {
            [_, b'/', b'/', b'/', ..] | [_, b'*', b'*', b'*' | b'/', ..] => {}
            [_, b'/', b'/', ..] | [_, b'*', b'*', ..] => found.push((start, false)),
            [_, _, b'!', ..] => found.push((start, true)),
            _ => {}
        }
        let line = || text[start..].find('\n').unwrap_or(bytes.len());
        at = start + if bytes.get(1) == Some(&b'*') { block_comment_length(bytes) } else { line() };
    }
    found
}

fn is_word_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || (!c.is_ascii() && !c.is_whitespace())
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_word_part(c)).unwrap_or(text.len())
}

fn skip_trivia(text: &str, mut at: usize) -> usize {
    loop {
        match text.as_bytes().get(at..).unwrap_or_default() {
            [b' ' | b'\t'..=b'\r', ..] => at += 1,
            [b'/', b'/', ..] => at += text[at..].find('\n').unwrap_or(text.len() - at),
            [b'/', b'*', ..] => at += block_comment_length(&text.as_bytes()[at..]),
            _ => return at,
        }
    }
}

fn block_comment_length(bytes: &[u8]) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < bytes.len() {
        match bytes[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    at
}

fn measure(rest: &str) -> (TokenKind, usize) {
    match rest.as_bytes()[0] {
        b'(' | b'[' | b'{' => (TokenKind::Open, 1),
        b')' | b']' | b'}' => (TokenKind::Close, 1),
        b'"' => (TokenKind::String, string_length(rest)),
        b'\'' => quoted(rest),
        b'0'..=b'9' => (TokenKind::Literal, number_length(rest)),
        _ => match word_length(rest) {
            0 => (TokenKind::Punctuation, punctuation_length(rest)),
            length => prefixed(rest, length),
        },
    }
}

/// A word, or the literal that it is the prefix of.
fn prefixed(rest: &str, length: usize) -> (TokenKind, usize) {
    let after = &rest[length..];
    match (&rest[..length], after.as_bytes().first()) {
        ("b" | "c", Some(b'"')) => (TokenKind::String, length + string_length(after)),
        ("b", Some(b'\'')) => (TokenKind::Literal, length + quoted(after).1),
        ("r" | "br" | "cr", Some(b'"' | b'#')) => {
            let hashes = after.bytes().take_while(|&byte| byte == b'#').count();
            let Some(contents) = after[hashes..].strip_prefix('"') else {
                return (TokenKind::Word, length + hashes + word_length(&after[hashes..]));
            };
            let closing = format!("\"{}", &after[..hashes]);
            let remaining = contents.find(&closing).map_or(0, |end| contents.len() - end - closing.len());
            (TokenKind::String, rest.len() - remaining)
        }
        _ => (TokenKind::Word, length),
    }
}

fn string_length(rest: &str) -> usize {
    let mut at = 1;
    while let Some(byte) = rest.as_bytes().get(at) {
        match byte {
            b'"' => return at + 1,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    rest.len()
}

fn quoted(rest: &str) -> (TokenKind, usize) {
    let mut chars = rest.char_indices().skip(1);
    let closing = match chars.next() {
        Some((_, '\\')) => chars.skip(1).take(10).find(|&(_, c)| c == '\''),
        _ => chars.next().filter(|&(_, c)| c == '\''),
    };
    match closing {
        Some((at, _)) => (TokenKind::Literal, at + 1),
        None => (TokenKind::Lifetime, 1 + word_length(&rest[1..])),
    }
}

fn number_length(rest: &str) -> usize {
    let whole = word_length(rest);
    match rest.as_bytes()[whole..] {
        [b'.', b'0'..=b'9', ..] => whole + 1 + word_length(&rest[whole + 1..]),
        [b'.', ..] if !rest[whole + 1..].starts_with(|next| next == '.' || is_word_part(next)) => whole + 1,
        _ => whole,
    }
}

fn punctuation_length(rest: &str) -> usize {
    match *rest.as_bytes() {
        [b'.', b'.', b'.' | b'=', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|' | b'=' | b'!' | b'<' | b'>', b'=', ..] => 2,
        [b'-' | b'=', b'>', ..] | [b'<', b'-', ..] => 2,
        [first @ (b':' | b'.' | b'&' | b'|' | b'<' | b'>'), second, ..] if first == second => 2,
        _ => rest.chars().next().map_or(1, char::len_utf8),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> Vec<&str> {
        tokens(text, 0..text.len()).map(|token| token.text).collect()
    }

    #[test]
    fn brackets_in_literals_and_comments_are_not_tokens() {
        let text = r###"'{' b'\'' r#"}"{"# /* /* { */ } */ "\"}" 'a // {"###;
        assert_eq!(texts(text), ["'{'", r"b'\''", r###"r#"}"{"#"###, r#""\"}""#, "'a"]);
    }

    #[test]
    fn operators_are_as_long_as_they_can_be() {
        assert_eq!(texts("1..=r#in=>2.5>>=é"), ["1", "..=", "r#in", "=>", "2.5", ">>=", "é"]);
    }
}
