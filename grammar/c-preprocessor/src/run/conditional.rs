//! `#if` and its family. A branch that is not taken is skipped at once, so all that remains is a depth.

use super::Run;
use super::undecided::undecided_value;
use crate::condition::{self, Failure};
use crate::limits::Limit;
use crate::token::cover;
use crate::unread::{Contents, Disabled};
use crate::{Token, TokenKind, Word};

/// Skipped text costs a step for this many bytes of the file itself, or tokens of a header.
const SKIPPED_PER_STEP: usize = 4;
/// The rest of a longer condition is not searched for a macro to name.
const MAX_SEARCHED_OPERANDS: usize = 64;

impl Run<'_> {
    pub(super) fn open_condition(&mut self, directive: &Token, operands: &[Token]) {
        let mut branch = Some((*directive, operands.to_vec()));
        while let Some((directive, operands)) = branch.filter(|(directive, _)| directive.text() != "endif") {
            match self.holds(&directive, &operands) {
                Ok(true) => return self.state_mut().open_conditions += 1,
                Ok(false) => {
                    let start = self.source.position;
                    branch = self.skip_branch().filter(|_| self.chunk.steps <= self.steps_left);
                    self.record_disabled(&directive, &operands, start);
                }
                Err(name) => return self.forget_branches(&directive, name),
            }
        }
    }

    /// Notes the branch from `start` on, which has just been skipped, if it has functions that a macro would enable.
    fn record_disabled(&mut self, directive: &Token, operands: &[Token], start: usize) {
        if !self.inclusions.is_empty() || !self.cutter.is_outside_brackets() || directive.text().ends_with("ndef") {
            return;
        }
        let Contents { functions, tokens } = Contents::of(&self.source.text, start..self.source.position);
        let names = if functions.is_empty() { Vec::new() } else { self.unset_names(directive, operands) };
        if !names.is_empty() {
            let span = self.in_chunk(cover(directive.span, operands.last().unwrap_or(directive).span));
            self.chunk.disabled.push(Disabled { directive: span, names, functions: functions.len(), tokens });
        }
    }

    /// The macros that a false condition asks for and that are not set, each with whether it is defined.
    fn unset_names(&mut self, directive: &Token, operands: &[Token]) -> Vec<(Word, bool)> {
        let mut names = Vec::new();
        let (mut is_negated, mut asks_if_defined) = (false, directive.text().ends_with("def"));
        for (at, token) in operands.iter().enumerate().take(MAX_SEARCHED_OPERANDS) {
            match token.word {
                Word::NOT => is_negated = !is_negated,
                Word::DEFINED => asks_if_defined = true,
                Word::AND | Word::OR => (is_negated, asks_if_defined) = (false, false),
                // No flag makes C into C++.
                name if name.as_str() == "__cplusplus" && !is_negated => return Vec::new(),
                name if token.kind == TokenKind::Identifier && !is_negated => {
                    let is_called = operands.get(at + 1).is_some_and(|next| next.word == Word::OPEN_PAREN);
                    let entry = (name, self.is_macro(name));
                    let is_unset = !entry.1 || (!asks_if_defined && self.evaluate(directive, &[*token]) == Ok(false));
                    names.extend((is_unset && !is_called && !names.contains(&entry)).then_some(entry));
                }
                _ => {}
            }
        }
        names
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
        if end.is_none() && self.inclusions.is_empty() {
            self.swallow(start);
        }
        self.chunk.steps += ((self.source.position - start) / SKIPPED_PER_STEP) as u64;
        end
    }

    /// The error is the name that leaves the condition undecided.
    fn holds(&mut self, directive: &Token, operands: &[Token]) -> Result<bool, Word> {
        match (directive.text(), operands.first()) {
            ("else", _) => Ok(true),
            ("ifdef" | "elifdef" | "ifndef" | "elifndef", None) => Ok(false),
            ("ifdef" | "elifdef", Some(name)) => self.is_defined(name.word),
            ("ifndef" | "elifndef", Some(name)) => self.is_defined(name.word).map(|is_defined| !is_defined),
            _ => self.evaluate(directive, operands),
        }
    }

    fn is_defined(&mut self, name: Word) -> Result<bool, Word> {
        if self.is_macro(name) { Ok(true) } else { self.undecided(name).map_or(Ok(false), Err) }
    }

    fn evaluate(&mut self, directive: &Token, operands: &[Token]) -> Result<bool, Word> {
        self.undecided_use = None;
        let Some(tokens) = self.expand_line(operands, true) else { return Ok(false) };
        if let Some(cause) = self.undecided_use.take() {
            return Err(cause);
        }
        let outcome = condition::evaluate(&tokens, &self.environment.configuration, &|name| self.undecided(name));
        self.recycle(tokens);
        match outcome {
            Ok(truth) => return Ok(truth),
            Err(Failure::Undecided(name)) => return Err(name),
            Err(Failure::TooDeep) => self.note_limit(Limit::Nesting, directive.span),
            Err(Failure::Malformed) => {}
        }
        Ok(false)
    }

    /// Reads the operand of `defined`. A malformed one leaves a token that no condition can hold.
    pub(super) fn defined_operator(&mut self, operator: Token) -> Token {
        let mut operand = self.next_in_contexts();
        if operand.is_some_and(|token| token.word == Word::OPEN_PAREN) {
            let inside = self.next_in_contexts();
            operand = self.next_in_contexts().filter(|token| token.word == Word::CLOSE_PAREN).and(inside);
        }
        match operand.filter(|name| name.kind == TokenKind::Identifier).map(|name| self.is_defined(name.word)) {
            Some(Ok(truth)) => {
                Token::made(TokenKind::Number, if truth { Word::ONE } else { Word::ZERO }, operator.span)
            }
            Some(Err(cause)) => undecided_value(cause.as_str(), operator),
            None => Token::made(TokenKind::Other, operator.word, operator.span),
        }
    }
}
