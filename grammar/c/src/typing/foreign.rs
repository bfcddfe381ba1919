//! Text whose effects are not known: undeclared calls, unknown macros, half-typed code and assembly.

use invar_c_preprocessor::{Token, TokenKind, Word};

use super::{Typer, UNDECIDED};
use crate::library::{Model, Returns};
use crate::scope::{Meaning, Name};
use crate::syntax::{Assembly, Keyword, NameClass, Tokens, is_upper_case, keyword};
use crate::typed::*;
use crate::types::{Kind, Type};

impl Typer<'_> {
    /// Text that may do anything, and keep the address of whatever it names.
    pub(super) fn opaque(&mut self, tokens: Tokens) -> TermId {
        self.opaque_with(tokens, Guesses::default())
    }

    pub(super) fn opaque_with(&mut self, tokens: Tokens, guesses: Guesses) -> TermId {
        self.named_locals(tokens).into_iter().for_each(|(local, _)| self.local_mut(local).is_address_taken = true);
        self.term(TermKind::Opaque(guesses.into()), Type::unknown(), tokens.into())
    }

    /// Each with a token that names it. The static names among the tokens are exposed.
    fn named_locals(&mut self, tokens: Tokens) -> Vec<(LocalId, u32)> {
        self.mention(tokens);
        let mut locals = Vec::new();
        for token in tokens.start..tokens.end {
            match Some(self.token(token))
                .filter(|it| it.kind == TokenKind::Identifier)
                .and_then(|it| self.scope.get(Name::Ordinary(it.word)))
            {
                Some(&Meaning::Local(local)) => locals.push((local, token)),
                Some(Meaning::Entity(entity)) => self.findings.exposed.push(entity.symbol.clone()),
                _ => {}
            }
        }
        locals.sort_unstable();
        locals.dedup_by_key(|named| named.0);
        locals
    }

    pub(super) fn unknown_macro(&mut self, tokens: Tokens) -> TermId {
        match tokens.of(&self.item.tokens).first() {
            Some(first) if matches!(first.word, Word::UNKNOWN_TEXT | Word::UNKNOWN_MACRO | Word::CONSTRUCT) => {
                let reason = match first.word {
                    Word::CONSTRUCT => "OpenMP and OpenACC directives are not modelled",
                    _ => UNDECIDED,
                };
                self.not_understood(|| reason.into());
                // It may share any of them with another thread, or keep its address.
                self.tables.locals.iter_mut().for_each(|local| local.is_address_taken |= local.name.is_some());
            }
            Some(first) if first.kind == TokenKind::Identifier && keyword(first.word).is_none() => {
                self.undeclared(first.word);
                // Its arguments lie between the parentheses, if it has any.
                let guesses = self.guesses_in([Tokens::new(tokens.start + 2, tokens.end - 1)]);
                return self.opaque_with(tokens, guesses);
            }
            _ => self.not_understood(|| "some of its text is not understood".into()),
        }
        self.opaque(tokens)
    }

    /// Half-typed text can touch only what it names, unless it uses an unknown macro or may hold a label.
    pub(super) fn malformed(&mut self, range: Tokens) -> TermId {
        let tokens = range.of(&self.item.tokens);
        let has = |words: &[Word]| tokens.iter().any(|token| words.contains(&token.word));
        let is_unknown_macro = |pair: &[Token]| {
            pair[1].word == Word::OPEN_PAREN
                && is_upper_case(pair[0].word)
                && self.scope.class(pair[0].word) == NameClass::Undeclared
        };
        let is_assembly = |token: &Token| keyword(token.word) == Some(Keyword::Asm);
        let has_label =
            has(&[Word::GOTO, Word::SWITCH, Word::CASE]) || (has(&[Word::COLON]) && !has(&[Word::QUESTION]));
        if has_label || tokens.windows(2).any(is_unknown_macro) || tokens.iter().any(is_assembly) {
            return self.opaque(range);
        }
        let (takes_address, may_leave) = (has(&[Word::AMPERSAND]), has(&[Word::RETURN, Word::BREAK, Word::CONTINUE]));
        let mut places = Vec::new();
        for (local, token) in self.named_locals(range) {
            self.local_mut(local).is_address_taken |= takes_address;
            places.push(self.local_place(local, Origin::from(Tokens::one(token)).implied()));
        }
        self.term(TermKind::Foreign { arguments: Vec::new(), places, may_leave }, Type::unknown(), range.into())
    }

    pub(super) fn undeclared_call(&mut self, ranges: &[Tokens], origin: Origin) -> TermId {
        let name = self.word(origin.operator);
        // It is no macro, and a declaration in a missing header would agree with its definition.
        if self.body.is_some()
            && let Some(Meaning::Defined { entity: Some(entity), .. }) = self.scope.get(Name::Definition(name))
        {
            let callee =
                self.term(TermKind::Entity(entity.clone()), entity.ty.clone(), Tokens::one(origin.operator).into());
            let arguments = ranges.iter().map(|&range| self.value_at(range)).collect();
            return self.apply(callee, arguments, origin);
        }
        if let Some(model) = self.model_named(name) {
            return self.implicit_library_call(model, ranges, origin);
        }
        self.undeclared(name);
        // A macro's arguments need not be expressions, and that is no syntax error.
        let problem = self.problem.clone();
        let (mut arguments, mut places) = (Vec::new(), Vec::new());
        for &range in ranges {
            if range.len() == 0 || self.read(range, |reader| reader.is_specifier(0)).0 {
                continue;
            }
            let term = self.expression_at(range);
            let Term { kind, ty, .. } = &self.tables[term];
            let is_assignable =
                kind.is_place() && !ty.qualifiers.is_const && !matches!(ty.kind, Kind::Array(..) | Kind::Function(_));
            if is_assignable { places.push(term) } else { arguments.push(self.rvalue(term)) }
        }
        if !self.is_refused() {
            self.problem = problem;
        }
        self.term(TermKind::Foreign { arguments, places, may_leave: false }, Type::unknown(), origin)
    }

    /// The call itself declares the function, as one that gives an `int`, unless the compiler knows better.
    fn implicit_library_call(&mut self, model: Model, ranges: &[Tokens], origin: Origin) -> TermId {
        let name = self.word(origin.operator);
        let arguments: Vec<_> = ranges.iter().map(|&range| self.value_at(range)).collect();
        if !self.suits_arguments(model, &arguments) {
            self.undeclared(name);
            return self.term(
                TermKind::Foreign { arguments, places: Vec::new(), may_leave: false },
                Type::unknown(),
                origin,
            );
        }
        if matches!(model.result(), Returns::Void | Returns::Int) || model.result().is_pointer() {
            return self.builtin_call(name, name.as_str(), arguments, origin);
        }
        let call = self.builtin_call(name, name.as_str(), arguments, origin.implied());
        self.unknown(vec![call], Type::unknown(), origin)
    }

    pub(super) fn assembly(&mut self, assembly: &Assembly, origin: Origin) -> TermId {
        self.mention(assembly.template);
        let outputs: Vec<_> = assembly.outputs.iter().map(|&output| self.expression_at(output)).collect();
        let (mut places, mut arguments): (Vec<_>, Vec<_>) =
            outputs.iter().partition(|&&term| self.tables[term].kind.is_place());
        for &(input, is_by_address) in &assembly.inputs {
            let term = self.expression_at(input);
            if is_by_address && self.tables[term].kind.is_place() {
                places.push(term)
            } else {
                arguments.push(self.rvalue(term))
            }
        }
        self.term(TermKind::Foreign { arguments, places, may_leave: false }, Type::void(), origin)
    }
}
