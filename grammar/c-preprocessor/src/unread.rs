//! Functions in the text of the file that is never read as code: behind a macro that is not set, or after a comment or
//! an `#if` that has no end.

use std::ops::Range;

use invar_ir::Span;
use invar_syntax::{Note, NoteKind};

use crate::lexer::Lexer;
use crate::token::flag;
use crate::{PlacedItem, Token, Word};

/// More names than this make a note hard to read.
const MAX_NAMES: usize = 3;

/// What a stretch of text seems to define, judged by its brackets alone.
#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) functions: Vec<Token>,
    pub(crate) tokens: usize,
}

impl Contents {
    pub(crate) fn of(text: &str, range: Range<usize>) -> Self {
        let (mut contents, mut depth, mut is_directive) = (Self::default(), 0_usize, false);
        let (mut previous, mut name) = (None::<Token>, None);
        for token in Lexer::new(text, range.start).take_while(|token| (token.span.start as usize) < range.end) {
            is_directive = if token.has(flag::LINE_START) { token.starts_directive() } else { is_directive };
            if is_directive {
                continue;
            }
            contents.tokens += 1;
            match token.word {
                Word::OPEN_PAREN if depth == 0 => name = previous.filter(Token::is_name).or(name),
                // An old-style definition declares its parameters before the brace.
                Word::OPEN_BRACE if depth == 0 => {
                    let follows_head =
                        previous.is_some_and(|it| matches!(it.word, Word::CLOSE_PAREN | Word::SEMICOLON));
                    contents.functions.extend(name.take().filter(|_| follows_head));
                }
                _ => {}
            }
            depth = match token.word {
                // Both branches of an `#if` are here, so the brackets need not match.
                Word::CLOSE_BRACE if token.has(flag::COLUMN_ZERO) => 0,
                Word::OPEN_PAREN | Word::OPEN_BRACE => depth + 1,
                Word::CLOSE_PAREN | Word::CLOSE_BRACE => depth.saturating_sub(1),
                _ => depth,
            };
            previous = Some(token);
        }
        contents
    }
}

/// Where the text of a comment without an end starts, in text that has only comments and white space from `at` on.
pub(crate) fn endless_comment(text: &str, mut at: usize) -> Option<usize> {
    loop {
        at += text.get(at..)?.find('/')?;
        let rest = text.get(at + 2..)?;
        let length = if text[at..].starts_with("//") {
            rest.find(['\n', '\r'])?
        } else {
            let Some(length) = rest.find("*/") else { return Some(at + 2) };
            length + 2
        };
        at += 2 + length;
    }
}

/// A branch with functions that is passed over because these macros are not set.
#[derive(Clone)]
pub(crate) struct Disabled {
    pub(crate) directive: Span,
    /// Each with whether it is defined, and so is 0.
    pub(crate) names: Vec<(Word, bool)>,
    pub(crate) functions: usize,
    pub(crate) tokens: usize,
}

/// Names the macros that keep most of the file from being analysed, if any do.
pub(crate) fn note(branches: Vec<Disabled>, items: &[PlacedItem]) -> Option<Note> {
    let mut totals: Vec<Disabled> = Vec::new();
    let mut positions = rustc_hash::FxHashMap::default();
    for branch in branches {
        let position = *positions.entry(branch.names.clone()).or_insert(totals.len());
        match totals.get_mut(position) {
            Some(total) => {
                (total.functions, total.tokens) = (total.functions + branch.functions, total.tokens + branch.tokens)
            }
            None => totals.push(branch),
        }
    }
    let largest = totals.into_iter().rev().max_by_key(|total| total.tokens)?;
    let own = items.iter().map(|placed| &placed.item).filter(|item| item.header.is_none());
    let (functions, tokens) =
        own.fold((0, 0), |sum, item| (sum.0 + usize::from(item.body.is_some()), sum.1 + item.tokens.len()));
    // Code for other platforms is expected beside the code for this one.
    let is_platform = largest.names.iter().any(|(name, _)| name.as_str().starts_with('_'));
    let is_most = largest.functions > 2 * functions && 2 * largest.tokens > tokens && !(is_platform && functions > 0);
    is_most.then(|| Note { kind: NoteKind::MissingHeader, span: largest.directive, message: message(&largest.names) })
}

fn message(names: &[(Word, bool)]) -> String {
    let state = |&(name, is_defined): &(Word, bool)| {
        format!("`{:.80}` is {}", name.as_str(), if is_defined { "0" } else { "not defined" })
    };
    let states = names.iter().take(MAX_NAMES).map(state).collect::<Vec<_>>().join(" and ");
    let first = names.first().map_or("", |(name, _)| name.as_str());
    let remedy = match names.first() {
        Some((_, true)) => format!("set it where it is defined or, if that is a default, with `-D {first:.80}`"),
        _ if first.starts_with('_') => format!("choose a `--target` that has it, or define it with `-D {first:.80}`"),
        _ => format!("define it with `-D {first:.80}`"),
    };
    format!(
        "the functions here are not analysed, since {states}; {remedy}, with `define` in invar.toml, or in \
         compile_commands.json"
    )
}
