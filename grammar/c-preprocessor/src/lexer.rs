//! Text to preprocessing tokens. It keeps no state but a position, so it can start anywhere between two tokens.

use invar_ir::Span;
use memchr::{memchr, memchr_iter, memchr2};

use crate::token::flag;
use crate::{Token, TokenKind, Word};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();
const FORM_FEED: u8 = 0x0c;

const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_' || byte as u8 == b'$';
        byte += 1;
    }
    table
};

pub(crate) struct Lexer<'a> {
    text: &'a str,
    bytes: &'a [u8],
    pub(crate) position: usize,
    /// The current token holds a line continuation.
    is_spliced: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, position: usize) -> Self {
        Self { text, bytes: text.as_bytes(), position, is_spliced: false }
    }

    /// The next token of this logical line. Without one, the position is left at the line's end.
    pub(crate) fn next_in_line(&mut self) -> Option<Token> {
        let flags = self.skip_blanks(false);
        self.peek().filter(|&byte| !is_newline(byte)).map(|first| self.token(first, flags))
    }

    /// The `#` of the next directive. Nothing before it is interned.
    pub(crate) fn next_directive(&mut self) -> Option<Token> {
        loop {
            let flags = self.skip_blanks(true);
            let first = self.peek()?;
            if flags & flag::LINE_START == 0 || !matches!(first, b'#' | b'%') {
                self.scan(first);
            } else if let Some(token) = Some(self.token(first, flags)).filter(Token::starts_directive) {
                return Some(token);
            }
        }
    }

    /// Skips white space and comments, and says what the layout before the next token is.
    fn skip_blanks(&mut self, cross_lines: bool) -> u16 {
        let mut flags = if self.position == 0 { flag::LINE_START | flag::COLUMN_ZERO } else { 0 };
        while let Some(&byte) = self.bytes.get(self.position) {
            match byte {
                b' ' | b'\t' => {
                    flags = flags & !flag::COLUMN_ZERO | flag::SPACED;
                    self.position += 1;
                }
                b'\n' | b'\r' if cross_lines => {
                    flags = flag::LAYOUT;
                    self.position += 1;
                }
                // NUL, a vertical tab and Ctrl-Z.
                0 | 0x0b | FORM_FEED | 0x1a => {
                    flags |= flag::SPACED;
                    self.position += 1;
                }
                b'\\' if self.after_splices(self.position) > self.position => {
                    self.position = self.after_splices(self.position);
                }
                b'/' if self.skip_comment() => flags |= flag::SPACED,
                0x80.. if self.wide_blank(self.position) > 0 => {
                    flags |= flag::SPACED;
                    self.position += self.wide_blank(self.position);
                }
                _ => break,
            }
        }
        flags
    }

    fn wide_blank(&self, at: usize) -> usize {
        let blank = [BYTE_ORDER_MARK, NO_BREAK_SPACE].into_iter().find(|blank| self.bytes[at..].starts_with(blank));
        blank.map_or(0, <[u8]>::len)
    }

    fn skip_comment(&mut self) -> bool {
        let second = self.after_splices(self.position + 1);
        self.position = match self.bytes.get(second) {
            Some(b'/') => self.line_end(second),
            Some(b'*') => self.block_comment_end(second + 1),
            _ => return false,
        };
        true
    }

    fn line_end(&self, mut at: usize) -> usize {
        while let Some(distance) = memchr2(b'\n', b'\r', &self.bytes[at..]) {
            at += distance;
            if !is_continued(self.bytes, at) {
                return at;
            }
            at += 1;
        }
        self.bytes.len()
    }

    fn block_comment_end(&self, mut at: usize) -> usize {
        while let Some(distance) = memchr(b'*', &self.bytes[at..]) {
            at = self.after_splices(at + distance + 1);
            if self.bytes.get(at) == Some(&b'/') {
                return at + 1;
            }
        }
        self.bytes.len()
    }

    #[inline]
    fn after_splices(&self, mut at: usize) -> usize {
        while self.bytes.get(at) == Some(&b'\\') {
            let blanks = self.bytes[at + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            at += match self.bytes[at + 1 + blanks..] {
                [b'\r', b'\n', ..] => blanks + 3,
                [b'\r' | b'\n', ..] => blanks + 2,
                _ => break,
            };
        }
        at
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.after_splices(self.position)).copied()
    }

    fn peek_second(&self) -> Option<u8> {
        self.bytes.get(self.after_splices(self.after_splices(self.position) + 1)).copied()
    }

    #[inline]
    fn bump(&mut self) {
        let at = self.after_splices(self.position);
        self.is_spliced |= at != self.position;
        self.position = at + 1;
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        if is_next {
            self.bump();
        }
        is_next
    }

    fn eat_pair(&mut self, first: u8, second: u8) -> bool {
        self.peek() == Some(first) && self.peek_second() == Some(second) && self.eat(first) && self.eat(second)
    }

    fn token(&mut self, first: u8, mut flags: u16) -> Token {
        let start = self.position;
        self.is_spliced = false;
        let kind = self.scan(first);
        let mut word = match lone_punctuator(first) {
            Some(word) => word,
            None if self.is_spliced => Word::new(&self.unspliced(start)),
            None => Word::new(&self.text[start..self.position]),
        };
        if matches!(first, b'<' | b':' | b'%')
            && let Some(usual) = digraph(word)
        {
            word = usual;
            flags |= flag::DIGRAPH;
        }
        Token { word, kind, flags, span: Span::new(start as u32, self.position as u32) }
    }

    fn unspliced(&self, start: usize) -> String {
        let mut bytes = Vec::new();
        let mut at = start;
        while at < self.position {
            bytes.push(self.bytes[at]);
            at = self.after_splices(at + 1);
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }

    fn scan(&mut self, first: u8) -> TokenKind {
        let start = self.position;
        self.position += 1;
        match first {
            b'0'..=b'9' => self.number(),
            b'.' if self.peek().is_some_and(|byte| byte.is_ascii_digit()) => self.number(),
            b'"' | b'\'' => self.literal(first),
            b'\\' if matches!(self.peek(), Some(b'u' | b'U')) => self.identifier(start),
            _ if first >= 0x80 || IS_WORD_BYTE[first as usize] => self.identifier(start),
            _ => self.punctuator(first),
        }
    }

    fn word_bytes(&mut self) {
        loop {
            self.position +=
                self.bytes[self.position..].iter().take_while(|&&byte| IS_WORD_BYTE[byte as usize]).count();
            match self.peek() {
                Some(byte) if IS_WORD_BYTE[byte as usize] => self.bump(),
                Some(0x80..) if self.wide_blank(self.after_splices(self.position)) == 0 => self.bump(),
                Some(b'\\') if matches!(self.peek_second(), Some(b'u' | b'U')) => self.bump(),
                _ => return,
            }
        }
    }

    fn identifier(&mut self, start: usize) -> TokenKind {
        self.word_bytes();
        match self.peek() {
            Some(quote @ (b'"' | b'\'')) if matches!(&*self.unspliced(start), "L" | "u" | "U" | "u8") => {
                self.bump();
                self.literal(quote)
            }
            _ => TokenKind::Identifier,
        }
    }

    fn number(&mut self) -> TokenKind {
        loop {
            self.word_bytes();
            match self.peek() {
                Some(b'.') => self.bump(),
                Some(b'+' | b'-') if matches!(self.bytes[self.position - 1], b'e' | b'E' | b'p' | b'P') => self.bump(),
                Some(b'\'') if self.peek_second().is_some_and(|byte| byte.is_ascii_alphanumeric()) => self.bump(),
                _ => return TokenKind::Number,
            }
        }
    }

    fn literal(&mut self, quote: u8) -> TokenKind {
        let mut is_escaped = false;
        while let Some(byte) = self.peek().filter(|&byte| !is_newline(byte)) {
            self.bump();
            if byte == quote && !is_escaped {
                return if quote == b'"' { TokenKind::String } else { TokenKind::Character };
            }
            is_escaped = byte == b'\\' && !is_escaped;
        }
        TokenKind::Other
    }

    fn punctuator(&mut self, first: u8) -> TokenKind {
        match first {
            b'(' | b')' | b'[' | b']' | b'{' | b'}' | b';' | b',' | b'?' | b'~' => false,
            b'*' | b'/' | b'^' | b'!' | b'=' => self.eat(b'='),
            b'+' | b'&' | b'|' => self.eat(first) || self.eat(b'='),
            b'-' => self.eat(b'-') || self.eat(b'=') || self.eat(b'>'),
            b'<' | b'>' if self.eat(first) => self.eat(b'='),
            b'<' => self.eat(b'=') || self.eat(b':') || self.eat(b'%'),
            b'>' => self.eat(b'='),
            b'%' if self.eat(b':') => self.eat_pair(b'%', b':'),
            b'%' => self.eat(b'=') || self.eat(b'>'),
            b':' => self.eat(b'>'),
            b'#' => self.eat(b'#'),
            b'.' => self.eat_pair(b'.', b'.'),
            _ => return TokenKind::Other,
        };
        TokenKind::Punctuator
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let flags = self.skip_blanks(true);
        self.peek().map(|first| self.token(first, flags))
    }
}

/// The commonest tokens need no look-up.
fn lone_punctuator(byte: u8) -> Option<Word> {
    Some(match byte {
        b'(' => Word::OPEN_PAREN,
        b')' => Word::CLOSE_PAREN,
        b'[' => Word::OPEN_BRACKET,
        b']' => Word::CLOSE_BRACKET,
        b'{' => Word::OPEN_BRACE,
        b'}' => Word::CLOSE_BRACE,
        b';' => Word::SEMICOLON,
        b',' => Word::COMMA,
        _ => return None,
    })
}

fn digraph(word: Word) -> Option<Word> {
    Some(match word.as_str() {
        "<:" => Word::OPEN_BRACKET,
        ":>" => Word::CLOSE_BRACKET,
        "<%" => Word::OPEN_BRACE,
        "%>" => Word::CLOSE_BRACE,
        "%:" => Word::HASH,
        "%:%:" => Word::PASTE,
        _ => return None,
    })
}

fn is_newline(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether a backslash cancels the line break that holds the byte at `newline`.
fn is_continued(bytes: &[u8], newline: usize) -> bool {
    let line = &bytes[..newline];
    let line = if bytes[newline] == b'\n' { line.strip_suffix(b"\r").unwrap_or(line) } else { line };
    line.iter().rfind(|byte| !matches!(byte, b' ' | b'\t')) == Some(&b'\\')
}

/// Where the line that holds `offset` starts, counting continued lines as one.
pub(crate) fn logical_line_start(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    (0..offset).rfind(|&at| is_newline(bytes[at]) && !is_continued(bytes, at)).map_or(0, |newline| newline + 1)
}

/// The line breaks in a range, whether LF, CRLF or CR. A CRLF counts at its LF.
pub(crate) fn count_lines(text: &str, range: std::ops::Range<usize>) -> usize {
    let bytes = text.as_bytes();
    let part = &bytes[range.clone()];
    let lone_returns = memchr_iter(b'\r', part).filter(|at| bytes.get(range.start + at + 1) != Some(&b'\n'));
    memchr_iter(b'\n', part).count() + lone_returns.count()
}
