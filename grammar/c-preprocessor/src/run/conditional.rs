//! `#if` and its family. A branch that is not taken is skipped at once, so all that remains is a depth.

use invar_syntax::NoteKind;

use super::Run;
use crate::condition::{self, Failure};
use crate::limits::Limit;
use crate::{Token, TokenKind, Word};

/// Skipped text costs a step for this many bytes of the file itself, or tokens of a header.
const SKIPPED_PER_STEP: usize = 4;

impl Run<'_> {
    pub(super) fn open_condition(&mut self, directive: &Token, operands: &[Token]) {
        if self.holds(directive, operands) || self.skip_to_taken_branch() {
            self.state_mut().open_conditions += 1;
        }
    }

    /// The branch that was taken has ended.
    pub(super) fn skip_other_branches(&mut self) {
        if self.has_open_condition() {
            while self.skip_branch().is_some_and(|(directive, _)| directive.text() != "endif") {}
            self.close_condition();
        }
    }

    pub(super) fn close_condition(&mut self) {
        if self.has_open_condition() {
            self.state_mut().open_conditions -= 1;
        }
    }

    fn has_open_condition(&self) -> bool {
        self.state.open_conditions > self.inclusions.last().map_or(0, |inclusion| inclusion.open_conditions)
    }

    fn skip_to_taken_branch(&mut self) -> bool {
        while let Some((directive, operands)) = self.skip_branch() {
            if directive.text() == "endif" || self.chunk.steps > self.steps_left {
                return false;
            }
            if self.holds(&directive, &operands) {
                return true;
            }
        }
        false
    }

    /// Returns the directive that ends the branch, with its operands.
    fn skip_branch(&mut self) -> Option<(Token, Vec<Token>)> {
        let (start, mut depth) = (self.source.position, 0_usize);
        let mut end = None;
        while end.is_none() && self.source.next_directive().is_some() {
            let Some(directive) = self.source.next_in_line() else { continue };
            match directive.text() {
                "if" | "ifdef" | "ifndef" => depth += 1,
                "else" | "elif" | "elifdef" | "elifndef" | "endif" if depth == 0 => {
                    end = Some((directive, self.source.rest_of_line()));
                }
                "endif" => depth -= 1,
                _ => {}
            }
        }
        self.chunk.steps += ((self.source.position - start) / SKIPPED_PER_STEP) as u64;
        end
    }

    fn holds(&mut self, directive: &Token, operands: &[Token]) -> bool {
        let mut is_defined = || operands.first().map(|name| self.look_up(name.word).is_some());
        match directive.text() {
            "else" => true,
            "ifdef" | "elifdef" => is_defined() == Some(true),
            "ifndef" | "elifndef" => is_defined() == Some(false),
            _ => self.evaluate(directive, operands),
        }
    }

    fn evaluate(&mut self, directive: &Token, operands: &[Token]) -> bool {
        let Some(tokens) = self.expand_line(operands, true) else { return false };
        let outcome = condition::evaluate(&tokens, &self.environment.options);
        self.recycle(tokens);
        if let Some(name) = outcome.unknown_constant {
            self.chunk.misses_header = true;
            let message = format!(
                "this condition takes `{name}` as 0, since only the target's C library knows its value; \
                 give that library's headers with `-I` or `include` in invar.toml"
            );
            self.note(NoteKind::MissingHeader, directive.span, message);
        }
        if outcome.value == Err(Failure::TooDeep) {
            self.note_limit(Limit::Nesting, directive.span);
        }
        outcome.value == Ok(true)
    }

    /// Reads the operand of `defined`. A malformed one leaves a token that no condition can hold.
    pub(super) fn defined_operator(&mut self, operator: Token) -> Token {
        let mut operand = self.next_in_contexts();
        if operand.is_some_and(|token| token.word == Word::OPEN_PAREN) {
            let inside = self.next_in_contexts();
            operand = self.next_in_contexts().filter(|token| token.word == Word::CLOSE_PAREN).and(inside);
        }
        match operand.filter(|name| name.kind == TokenKind::Identifier) {
            Some(name) if self.look_up(name.word).is_some() => Token::made(TokenKind::Number, Word::ONE, operator.span),
            Some(_) => Token::made(TokenKind::Number, Word::ZERO, operator.span),
            None => Token::made(TokenKind::Other, operator.word, operator.span),
        }
    }
}
