//! Where tokens are read from: the file itself, lexed on demand, or a header, lexed once for all files.

use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::lexer::{Lexer, count_lines};
use crate::token::flag;
use crate::{Token, Word};

pub(crate) struct Header {
    pub(crate) path: Arc<Path>,
    pub(crate) text: Arc<str>,
    tokens: Box<[Token]>,
    /// While this macro is defined, the header yields nothing.
    pub(crate) guard: Option<Word>,
}

/// The shared headers are dropped once they hold this many tokens; files keep those that they use.
const SHARED_TOKENS: usize = 4_000_000;

#[derive(Default)]
struct SharedHeaders {
    by_path: FxHashMap<Arc<Path>, Arc<Header>>,
    tokens: usize,
}

static SHARED: LazyLock<Mutex<SharedHeaders>> = LazyLock::new(Mutex::default);

impl Header {
    pub(crate) fn shared(path: &Path, text: Arc<str>) -> Arc<Self> {
        let lock = || SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().by_path.get(path).cloned();
        if let Some(header) = known.filter(|header| header.text == text) {
            return header;
        }
        let tokens: Box<[Token]> = Lexer::new(&text, 0).collect();
        let header = Arc::new(Self { path: path.into(), guard: guard(&tokens), text, tokens });
        let mut shared = lock();
        if shared.tokens > SHARED_TOKENS {
            *shared = SharedHeaders::default();
        }
        shared.tokens += header.tokens.len();
        if let Some(old) = shared.by_path.insert(header.path.clone(), header.clone()) {
            shared.tokens -= old.tokens.len();
        }
        header
    }
}

/// The macro of an `#ifndef` that encloses all the tokens.
fn guard(tokens: &[Token]) -> Option<Word> {
    let mut lines = tokens.chunk_by(|_, next| !next.has(flag::LINE_START));
    let guard = match lines.next()? {
        [hash, directive, name] if hash.starts_directive() && directive.text() == "ifndef" => name.word,
        _ => return None,
    };
    let mut depth = 1;
    while depth > 0 {
        if let [hash, directive, ..] = lines.next()?
            && hash.starts_directive()
        {
            match directive.text() {
                "if" | "ifdef" | "ifndef" => depth += 1,
                "endif" => depth -= 1,
                "else" | "elif" | "elifdef" | "elifndef" if depth == 1 => return None,
                _ => {}
            }
        }
    }
    lines.next().is_none().then_some(guard)
}

pub(crate) struct Source {
    pub(crate) text: Arc<str>,
    /// `None` for the file itself.
    pub(crate) header: Option<Arc<Header>>,
    /// A byte offset in the file itself, a token's index in a header.
    pub(crate) position: usize,
    /// An offset and the line breaks before it, from which the next line number is counted.
    last_line: (usize, usize),
}

impl Source {
    pub(crate) fn of_text(text: Arc<str>) -> Self {
        Self { text, header: None, position: 0, last_line: (0, 0) }
    }

    pub(crate) fn of_header(header: Arc<Header>) -> Self {
        Self { text: header.text.clone(), header: Some(header), position: 0, last_line: (0, 0) }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Option<Token> {
        let Some(header) = &self.header else { return self.lex(|lexer| lexer.next()) };
        let token = *header.tokens.get(self.position)?;
        self.position += 1;
        Some(token)
    }

    pub(crate) fn next_in_line(&mut self) -> Option<Token> {
        let Some(header) = &self.header else { return self.lex(|lexer| lexer.next_in_line()) };
        header.tokens.get(self.position).filter(|token| !token.has(flag::LINE_START))?;
        self.next()
    }

    pub(crate) fn rest_of_line(&mut self) -> Vec<Token> {
        std::iter::from_fn(|| self.next_in_line()).collect()
    }

    /// Moves past the `#` of the next directive.
    pub(crate) fn next_directive(&mut self) -> Option<Token> {
        if self.header.is_none() {
            return self.lex(|lexer| lexer.next_directive());
        }
        std::iter::from_fn(|| self.next()).find(Token::starts_directive)
    }

    #[inline]
    fn lex(&mut self, read: impl FnOnce(&mut Lexer) -> Option<Token>) -> Option<Token> {
        let mut lexer = Lexer::new(&self.text, self.position);
        let token = read(&mut lexer);
        self.position = lexer.position;
        token
    }

    pub(crate) fn line_at(&mut self, offset: usize) -> usize {
        let (from, breaks) = self.last_line;
        let breaks = if from <= offset {
            breaks + count_lines(&self.text, from..offset)
        } else {
            breaks - count_lines(&self.text, offset..from)
        };
        self.last_line = (offset, breaks);
        breaks + 1
    }
}
