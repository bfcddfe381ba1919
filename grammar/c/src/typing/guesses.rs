//! Finds the expressions in the arguments of an unknown macro, so that their operations keep their checks.

use invar_c_preprocessor::Word;
use invar_syntax::ProblemKind;

use super::Typer;
use crate::limits::MAX_GUESS_DEPTH;
use crate::syntax::{Tokens, bracket_step};
use crate::typed::{Guesses, TermId, TermKind};

impl Typer<'_> {
    pub(super) fn guesses_in(&mut self, lists: impl IntoIterator<Item = Tokens>) -> Guesses {
        let mut guesses = Guesses::default();
        if self.body.is_none() || self.needs_constant || self.is_refused() || self.guess_depth >= MAX_GUESS_DEPTH {
            return guesses;
        }
        // The text need not be C, so it causes no complaint and declares nothing.
        let (problem, lengths) = (self.problem.take(), std::mem::take(&mut self.lengths));
        self.scope.enter();
        self.guess_depth += 1;
        let mut is_guarded = false;
        for list in lists {
            for argument in self.split(list, |word, depth| word == Word::COMMA && depth == 0) {
                self.add_guesses(argument, &mut guesses, &mut is_guarded);
            }
        }
        self.guess_depth -= 1;
        self.scope.leave();
        (self.problem, self.lengths) = (problem, lengths);
        guesses
    }

    fn add_guesses(&mut self, argument: Tokens, guesses: &mut Guesses, is_guarded: &mut bool) {
        // Statements could hold labels, so only the expressions among them are read.
        let is_between = |word: Word, _| {
            matches!(word, Word::SEMICOLON | Word::OPEN_BRACE | Word::CLOSE_BRACE)
                || (word.is_statement_keyword() && word != Word::SIZEOF)
        };
        *is_guarded |= argument.of(&self.item.tokens).iter().any(|token| is_between(token.word, 0));
        for part in self.split(argument, is_between) {
            let pieces = match self.guess(part) {
                Some(whole) => vec![whole],
                None => self.pieces(part).into_iter().filter_map(|piece| self.guess(piece)).collect(),
            };
            for term in pieces {
                if let TermKind::Local(local) = self.tables[term].kind {
                    guesses.counters.push(local);
                    continue;
                }
                let value = self.rvalue(term);
                if *is_guarded { &mut guesses.guarded } else { &mut guesses.direct }.push(value);
                *is_guarded |= matches!(
                    self.tables[value].kind,
                    TermKind::Compare { .. } | TermKind::Logical { .. } | TermKind::Not(_) | TermKind::UnknownTruth(_)
                );
            }
        }
    }

    /// The expressions that may lie in other text: an initialiser, the condition of a statement and its body, or the
    /// inside of brackets that open or close elsewhere.
    fn pieces(&self, part: Tokens) -> Vec<Tokens> {
        let (opens, mut depth) = (self.word(part.start) == Word::OPEN_PAREN, 0);
        let cut = (part.start..part.end).find(|&at| {
            let word = self.word(at);
            depth += bracket_step(word);
            depth < 0 || (depth == 0 && (opens || matches!(word, Word::ASSIGN | Word::COLON)))
        });
        let start = part.start + u32::from(opens);
        match cut {
            Some(cut) => vec![Tokens::new(start, cut), Tokens::new(cut + 1, part.end)],
            None if opens => vec![Tokens::new(start, part.end)],
            None => Vec::new(),
        }
    }

    /// `None` unless the tokens are an expression.
    fn guess(&mut self, tokens: Tokens) -> Option<TermId> {
        self.problem = None;
        if tokens.len() == 0 || self.read(tokens, |reader| reader.render_expression()).1.has_error {
            return None;
        }
        let term = self.expression_at(tokens);
        self.problem.as_ref().is_none_or(|problem| problem.kind == ProblemKind::NotUnderstood).then_some(term)
    }

    /// The stretches between the tokens that `is_separator` accepts, given how many brackets are open.
    fn split(&self, tokens: Tokens, is_separator: impl Fn(Word, i32) -> bool) -> Vec<Tokens> {
        let (mut parts, mut start, mut depth) = (Vec::new(), tokens.start, 0);
        for at in tokens.start..tokens.end {
            depth += bracket_step(self.word(at));
            if is_separator(self.word(at), depth) {
                parts.push(Tokens::new(std::mem::replace(&mut start, at + 1), at));
            }
        }
        parts.push(Tokens::new(start, tokens.end));
        parts.retain(|part| part.len() > 0);
        parts
    }
}
