//! Obeys a line that begins with `#`.

use std::sync::Arc;

use super::Run;
use super::include::Search;
use crate::macros::Macro;
use crate::token::{cover, flag};
use crate::{Token, TokenKind, Word};

impl Run<'_> {
    pub(super) fn directive(&mut self, hash: Token) {
        self.pending_layout = 0;
        let line = self.source.rest_of_line();
        self.chunk.steps += line.len() as u64;
        let [name, operands @ ..] = &line[..] else { return };
        let span = cover(hash.span, operands.last().unwrap_or(name).span);
        match name.text() {
            "define" => self.define(operands),
            "undef" => operands.iter().take(1).for_each(|name| self.set_macro(name.word, None)),
            "if" | "ifdef" | "ifndef" => self.open_condition(name, operands),
            "else" | "elif" | "elifdef" | "elifndef" => self.skip_other_branches(),
            "endif" => self.close_condition(),
            "include" => self.include(operands, Search::First, span),
            "include_next" => self.include(operands, Search::Next, span),
            "import" => self.include(operands, Search::Import, span),
            "pragma" if operands.first().is_some_and(|first| first.text() == "weak") => {
                self.declare_weak(&operands[1..])
            }
            "pragma" => self.pragma(operands),
            "line" => self.set_line(operands),
            _ if name.kind == TokenKind::Number => self.set_line(&line),
            // The bytes are not read, so the item that holds them is not understood.
            "embed" => self.emit(Token::made(TokenKind::Identifier, name.word, span).with(flag::MALFORMED)),
            _ => {}
        }
    }

    /// Returns false for one that brings in text, which cannot be part of a macro's arguments.
    pub(super) fn directive_in_arguments(&mut self, hash: Token) -> bool {
        let position = self.source.position;
        let name = self.source.next_in_line().map_or("", |name| name.text());
        let is_weak = name == "pragma" && self.source.next_in_line().is_some_and(|next| next.text() == "weak");
        self.back_to(position);
        let brings_text = matches!(name, "include" | "include_next" | "import" | "embed") || is_weak;
        if !brings_text {
            let deadline = self.expansion_deadline;
            self.directive(hash);
            self.expansion_deadline = deadline;
        }
        !brings_text
    }

    fn define(&mut self, operands: &[Token]) {
        if let [name, rest @ ..] = operands
            && name.kind == TokenKind::Identifier
            && name.word != Word::DEFINED
        {
            self.chunk.steps += rest.len() as u64 * super::STEPS_PER_KEPT_TOKEN;
            // A half-typed definition leaves the name undeclared rather than with an older meaning.
            self.set_macro(name.word, Macro::parse(rest).map(Arc::new));
        }
    }

    fn set_line(&mut self, operands: &[Token]) {
        let number = self.expand_line(operands, false).and_then(|tokens| tokens.first()?.text().parse::<u32>().ok());
        if let (Some(number), Some(last)) = (number, operands.last()) {
            self.state_mut().line_shift = i64::from(number) - self.line_at(last.span.end) - 1;
        }
    }
}
