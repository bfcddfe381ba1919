//! What a run of tokens looks like, told without knowing which names are types.

use std::ops::Range;

use crate::token::flag;
use crate::{Token, TokenKind, Word};

/// No real function has more tokens than this before its name, or in a list of old-style parameters.
const MAX_HEAD: usize = 256;

/// A word whose parentheses hold no parameters.
pub(super) fn is_annotation(token: &Token) -> bool {
    let name = token.text().trim_matches('_');
    matches!(
        name,
        "attribute" | "declspec" | "asm" | "typeof" | "typeof_unqual" | "Alignas" | "alignas" | "Atomic" | "BitInt"
    )
}

/// Whether a `{` after these tokens, which begin with `struct`, `union` or `enum`, opens its members.
pub(super) fn is_record_head(head: &[Token]) -> bool {
    if !head.last().is_some_and(|last| matches!(last.word, Word::CLOSE_PAREN | Word::CLOSE_BRACKET)) {
        return true;
    }
    let mut depth = 0;
    !head.windows(2).enumerate().any(|(index, pair)| {
        let opens_parameters = depth == 0 && pair[1].word == Word::OPEN_PAREN && index > 1 && !is_annotation(&pair[0]);
        depth += i32::from(matches!(pair[1].word, Word::OPEN_PAREN | Word::OPEN_BRACKET));
        depth -= i32::from(matches!(pair[1].word, Word::CLOSE_PAREN | Word::CLOSE_BRACKET));
        opens_parameters
    })
}

/// The names in `int f(a, b) int a;`, given that one of them is declared after the list.
pub(super) fn old_style_parameters(tokens: &[Token]) -> Option<Range<usize>> {
    (1..tokens.len().min(MAX_HEAD)).filter(|&open| tokens[open].word == Word::OPEN_PAREN).find_map(|open| {
        let length = tokens[open + 1..]
            .iter()
            .take(MAX_HEAD)
            .take_while(|token| token.is_name() || token.word == Word::COMMA)
            .count();
        let (names, [close, rest @ ..]) = tokens[open + 1..].split_at(length) else { return None };
        let is_declared = |token: &Token| token.is_name() && names.iter().any(|name| name.word == token.word);
        let follows_name = tokens[open - 1].is_name() && !is_annotation(&tokens[open - 1]);
        let is_list = close.word == Word::CLOSE_PAREN && (follows_name || tokens[open - 1].word == Word::CLOSE_PAREN);
        (is_list && rest.iter().take(MAX_HEAD).any(is_declared)).then_some(open + 1..open + 1 + length)
    })
}

/// Where a function definition that is not indented begins, if the tokens end with its parameters, whose `(` is at
/// `group`. It is never the very first token.
pub(super) fn definition_start(tokens: &[Token], group: usize) -> Option<usize> {
    let name = group.checked_sub(1).filter(|_| tokens.last().is_some_and(|last| last.word == Word::CLOSE_PAREN))?;
    let before_name = tokens[..name].last()?;
    if !tokens[name].is_name() || matches!(before_name.word, Word::STRUCT | Word::UNION | Word::ENUM) {
        return None;
    }
    let start = (specifiers_start(&tokens[..name]).max(1)..name).find(|&index| tokens[index].has(flag::COLUMN_ZERO))?;
    // Two unknown macros, the second a loop, look much the same.
    let head = &tokens[start..tokens.len().min(group + MAX_HEAD)];
    let shows_type = head.iter().any(|token| token.word.is_declaration_keyword() || token.word == Word::STAR)
        || head[name - start..].windows(2).any(|pair| pair[0].is_name() && pair[1].is_name());
    (shows_type && !is_annotation(&tokens[name])).then_some(start)
}

/// Where the specifiers, annotations and `*`s with which the tokens end begin.
fn specifiers_start(tokens: &[Token]) -> usize {
    let (mut start, mut depth) = (tokens.len(), 0);
    for (index, token) in tokens.iter().enumerate().rev().take(MAX_HEAD) {
        match token.word {
            Word::CLOSE_PAREN => depth += 1,
            Word::OPEN_PAREN if depth == 1 && !tokens[..index].last().is_some_and(is_annotation) => break,
            Word::OPEN_PAREN if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            word if word == Word::STAR || (token.kind == TokenKind::Identifier && !word.is_statement_keyword()) => {
                start = index
            }
            _ => break,
        }
    }
    start
}
