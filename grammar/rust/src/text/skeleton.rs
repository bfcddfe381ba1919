//! Finds the bodies of functions by their tokens alone, so that a file's items can be parsed without them.

use std::ops::Range;

use super::{Token, TokenKind, group_end};

/// The parser searches its list of ranges for most tokens, so the list must stay short.
const MAX_GAPS: usize = 2_000;
/// A shorter comment is not worth a range of its own.
const MIN_COMMENT_BYTES: usize = 80;

/// What can be left out of a text.
#[derive(Default)]
pub(crate) struct Skeleton {
    /// Each with its braces, in order.
    pub bodies: Vec<Range<usize>>,
    /// The insides of those, and long comments, in order.
    pub gaps: Vec<Range<usize>>,
}

/// What the tokens since the start of an item say that its next pair of braces holds.
#[derive(Clone, Copy, PartialEq)]
enum Braces {
    Other,
    Items,
    Body,
    /// A part of a constant's value or of a macro's use.
    Opaque,
}

impl Skeleton {
    /// `all` are the tokens of `text`.
    pub(crate) fn of(text: &str, all: &[Token]) -> Self {
        let (mut skeleton, mut at, mut end, mut braces) = (Self::default(), 0, 0, Braces::Other);
        while let Some(token) = all.get(at).filter(|_| skeleton.gaps.len() < MAX_GAPS) {
            // One blank stays, since it may be all that parts two tokens.
            if token.start > end + MIN_COMMENT_BYTES && text.as_bytes()[end].is_ascii_whitespace() {
                skeleton.gaps.push(end + 1..token.start);
            }
            let is_named = all.get(at + 1).is_some_and(|next| next.kind == TokenKind::Word);
            let mut next = at + 1;
            match (token.text, braces) {
                (";" | "}", _) | ("{", Braces::Items) => braces = Braces::Other,
                ("fn", Braces::Other | Braces::Items) if is_named => braces = Braces::Body,
                ("impl" | "mod" | "trait", Braces::Other) => braces = Braces::Items,
                ("=", Braces::Other) => braces = Braces::Opaque,
                _ if token.kind == TokenKind::Open => {
                    next = group_end(all, at);
                    let is_argument = all.get(next).is_some_and(|it| matches!(it.text, ">" | ">>" | ","));
                    if token.text == "{" && !is_argument && braces != Braces::Opaque {
                        if braces == Braces::Body {
                            skeleton.add_body(&all[at..next]);
                        }
                        braces = Braces::Other;
                    }
                }
                _ => {}
            }
            (at, end) = (next, all[next - 1].end());
        }
        skeleton
    }

    /// An attribute at the start of a body belongs to the function, so that body is kept.
    fn add_body(&mut self, group: &[Token]) {
        if let [open, inside @ .., close] = group
            && close.text == "}"
            && !matches!(inside, [first, second, ..] if first.text == "#" && second.text == "!")
        {
            self.bodies.push(open.start..close.end());
            self.gaps.push(open.end()..close.start);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tokens;
    use super::*;

    #[test]
    fn only_the_bodies_of_items_that_are_functions_are_left_out() {
        let text = "impl<T> A<T> { const C: fn() = { fn a() { 1 } a }; fn b() -> B<{ 2 }> where T: U, { 3 } }\n\
                    m! { fn c() { 4 } } mod d { fn e() { #![cfg(x)] 5 } fn f() -> impl G { 6 } } struct H { i: fn() }";
        let skeleton = Skeleton::of(text, &Vec::from_iter(tokens(text, 0..text.len())));
        assert_eq!(Vec::from_iter(skeleton.bodies.into_iter().map(|body| &text[body])), ["{ 3 }", "{ 6 }"]);
    }
}
