//! Finds the expressions in the arguments of an unknown macro, so that their operations keep their checks.

use std::ops::Range;

use super::builder::Builder;
use super::*;
use crate::macros::{Invocation, Piece};
use crate::text::{Syntax, Token, TokenKind, group_end};

/// Each macro within the arguments of others has its text read again.
const MAX_GUESS_DEPTH: u32 = 16;

impl Builder<'_, '_> {
    pub(super) fn unknown_macro(&mut self, node: Syntax) -> ExprKind {
        let mut kind = self.opaque(node);
        if let (ExprKind::Opaque { guesses, .. }, Some(invocation)) = (&mut kind, Invocation::of(node))
            && self.guess_depth < MAX_GUESS_DEPTH
        {
            // The text need not be Rust, so it causes no complaint, leaves no loop, and takes no room from expansions.
            let (problem, enclosing) = (self.body.problem.clone(), std::mem::take(&mut self.enclosing));
            let is_outermost = self.guess_depth == 0;
            self.swap_budgets_if(is_outermost);
            self.guess_depth += 1;
            self.add_guesses(&invocation, 0..invocation.tokens.len(), false, guesses);
            self.guess_depth -= 1;
            self.swap_budgets_if(is_outermost);
            (self.body.problem, self.enclosing) = (problem, enclosing);
        }
        kind
    }

    fn swap_budgets_if(&mut self, is_wanted: bool) {
        if is_wanted {
            std::mem::swap(&mut self.expanded_bytes, &mut self.guessed_bytes);
        }
    }

    fn add_guesses(&mut self, invocation: &Invocation, list: Range<usize>, mut is_guarded: bool, all: &mut Vec<Guess>) {
        let tokens = &invocation.tokens;
        for (part, separator) in parts(tokens, list) {
            // A lone name or literal has no operation.
            let value = (part.len() > 1).then(|| self.guess(invocation, part.clone()));
            all.extend(value.flatten().map(|value| Guess { value, is_guarded }));
            if value == Some(None) {
                self.add_guesses_in_groups(invocation, part, all);
            }
            is_guarded |= value == Some(None) || matches!(separator, "=>" | ";");
            is_guarded |= value.flatten().is_some_and(|value| self.is_test(value));
        }
    }

    /// Text that is no expression may have some between its brackets.
    fn add_guesses_in_groups(&mut self, invocation: &Invocation, part: Range<usize>, all: &mut Vec<Guess>) {
        let mut at = part.start;
        while at < part.end && self.guess_depth < MAX_GUESS_DEPTH {
            let end = group_end(&invocation.tokens, at).min(part.end);
            if invocation.tokens[at].kind == TokenKind::Open && end > at + 2 {
                self.guess_depth += 1;
                self.add_guesses(invocation, at + 1..end - 1, true, all);
                self.guess_depth -= 1;
            }
            at = end;
        }
    }

    /// `None` unless the tokens are an expression, perhaps after a label such as `name =` or `key:`.
    fn guess(&mut self, invocation: &Invocation, mut part: Range<usize>) -> Option<ExprId> {
        if matches!(invocation.tokens[part.start + 1].text, "=" | ":") {
            part.start += 2;
        }
        let pieces = [Piece::Text("("), Piece::Tokens(part), Piece::Text(")")];
        self.reparse(invocation, &pieces, |this, whole| Some(this.scoped(|this| this.expression(whole))))
    }

    fn is_test(&self, id: ExprId) -> bool {
        match self.body[id].kind {
            ExprKind::Binary { op, .. } => !matches!(op, Operator::Arithmetic(_)),
            ref kind => matches!(kind, ExprKind::Not(_) | ExprKind::Matches { .. } | ExprKind::Method { .. }),
        }
    }
}

/// The stretches between separators, each with the one after it.
fn parts<'a>(tokens: &[Token<'a>], list: Range<usize>) -> Vec<(Range<usize>, &'a str)> {
    let (mut parts, mut start, mut at) = (Vec::new(), list.start, list.start);
    while at < list.end {
        if matches!(tokens[at].text, "," | ";" | "=>") {
            parts.push((std::mem::replace(&mut start, at + 1)..at, tokens[at].text));
        }
        at = group_end(tokens, at);
    }
    parts.push((start..list.end, ""));
    parts
}
