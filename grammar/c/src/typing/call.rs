//! Calls, and the keywords that look like them.

use invar_c_preprocessor::Word;

use super::Typer;
use crate::syntax::{Form, NameClass, Node, NodeKind, Operand, Tokens, Typed, is_builtin};
use crate::typed::*;
use crate::types::Type;

impl Typer<'_> {
    pub(super) fn call(&mut self, node: Node) -> TermId {
        let (callee, origin) = (node.child(0), Origin::from(node.tokens()));
        let name = self.word(origin.operator);
        let is_builtin = callee.kind() == NodeKind::Atom && callee.form().is_none() && is_builtin(name);
        if is_builtin && self.scope.class(name) == NameClass::Undeclared {
            return self.builtin(name, node);
        }
        let callee = self.expression(callee);
        let arguments = node.children().skip(1).map(|argument| self.value(argument)).collect();
        self.apply(callee, arguments, origin)
    }

    pub(super) fn apply(&mut self, callee: TermId, mut arguments: Vec<TermId>, origin: Origin) -> TermId {
        let (callee, model) = match &self.tables[callee].kind {
            TermKind::Entity(entity) if entity.ty.signature().is_some() => (callee, self.model_for(entity, &arguments)),
            // In `(*pointer)(x)`.
            &TermKind::Dereference(pointer) if self.ty(callee).signature().is_some() => (pointer, None),
            _ => (self.rvalue(callee), None),
        };
        let ty = self.ty(callee);
        let signature = ty.pointee().unwrap_or(ty).signature().cloned();
        let parameters = signature.as_ref().and_then(|signature| signature.parameters.as_deref()).unwrap_or_default();
        for (position, argument) in arguments.iter_mut().enumerate() {
            let ty =
                parameters.get(position).cloned().unwrap_or_else(|| self.default_argument_type(self.ty(*argument)));
            *argument = self.convert(*argument, &ty, true);
        }
        let result = signature.as_ref().map_or_else(Type::unknown, |signature| signature.result.clone());
        self.term(TermKind::Call { callee, arguments, model }, result, origin)
    }

    pub(super) fn form(&mut self, form: &Form, tokens: Tokens) -> TermId {
        let origin = Origin::from(tokens);
        match form {
            Form::SizeOf(typed) => self.size_of_type(typed, origin),
            Form::AlignOf(Operand::Type(typed)) => {
                let ty = self.with_constants(true, |typer| typer.type_name(typed));
                // On x86, `__alignof__(double)` is twice `_Alignof(double)`.
                let is_wide = ty.innermost().is_scalar() && self.scope.size(ty.innermost()) == Some(8);
                let is_disputed = self.target_info.abi.scalar_align.is_none_or(|align| is_wide && align == 4);
                self.size_constant(self.scope.layout(&ty).filter(|_| !is_disputed).map(|layout| layout.align), origin)
            }
            // That of a declaration depends on its attributes.
            Form::AlignOf(Operand::Expression(_)) => self.size_constant(None, origin),
            Form::Generic { selector, arms } => self.generic(selector, arms, tokens),
            Form::VaArg(list, typed) => {
                let (list, ty) = (self.value_at(*list), self.with_constants(true, |typer| typer.type_name(typed)));
                self.unknown(vec![list], ty.unqualified(), origin)
            }
            Form::OffsetOf(typed, path) => {
                let ty = self.type_name(typed);
                let offset = self.offset_of(ty, *path);
                if offset.is_none() {
                    return self.unknown_with_effects(*path, self.size_type());
                }
                self.size_constant(offset, origin)
            }
            Form::TypesCompatible(pair) => {
                let (a, b) = (self.type_name(&pair[0]), self.type_name(&pair[1]));
                match a.is_compatible(&b) {
                    Some(truth) => self.truth_constant(truth, origin),
                    None => self.term(TermKind::UnknownTruth(Vec::new()), self.int(), origin),
                }
            }
            Form::LabelAddress(name) => {
                let label = self.label(*name);
                self.tables.labels[label.0 as usize].is_address_taken = true;
                self.unknown(Vec::new(), Type::void().pointer(), origin)
            }
            Form::UndeclaredCall(arguments) => self.undeclared_call(arguments, origin),
            Form::Assembly(assembly) => self.assembly(assembly, origin),
            Form::Malformed => self.malformed(tokens),
            _ => self.unknown_macro(tokens),
        }
    }

    /// Any value, from text whose operands are not evaluated here. If they could have effects, anything may happen.
    fn unknown_with_effects(&mut self, tokens: Tokens, ty: Type) -> TermId {
        let has_effect =
            |word: Word| word == Word::OPEN_PAREN || ["++", "--", "="].iter().any(|end| word.as_str().ends_with(end));
        let operands = if tokens.of(&self.item.tokens).iter().any(|token| has_effect(token.word)) {
            vec![self.opaque(tokens)]
        } else {
            Vec::new()
        };
        self.unknown(operands, ty, tokens.into())
    }

    fn offset_of(&mut self, mut ty: Type, path: Tokens) -> Option<u64> {
        let (mut at, mut offset) = (path.start, 0u64);
        while at < path.end {
            let step = if self.word(at) == Word::OPEN_BRACKET {
                let close = (at..path.end).find(|&index| self.word(index) == Word::CLOSE_BRACKET)?;
                if (at + 1..close).any(|index| self.word(index) == Word::OPEN_BRACKET) {
                    return None;
                }
                let index = u64::try_from(self.constant_at(Tokens::new(at + 1, close))?).ok()?;
                (ty, at) = (ty.element()?.clone(), close + 1);
                index.checked_mul(self.scope.size(&ty)?)?
            } else {
                at += u32::from(self.word(at) == Word::DOT);
                let (selection, member) = self.select(&ty, self.word(at))?;
                (ty, at) = (member, at + 1);
                selection.offset?
            };
            offset = offset.checked_add(step)?;
        }
        Some(offset)
    }

    fn generic(&mut self, selector: &Operand, arms: &[(Option<Typed>, Tokens)], tokens: Tokens) -> TermId {
        let ty = match selector {
            Operand::Type(typed) => self.type_name(typed),
            Operand::Expression(tokens) => {
                let value = self.value_at(*tokens);
                // Compilers give a bit-field types of their own.
                let is_bit_field = matches!(self.tables[value].kind, TermKind::Read(place)
                    if matches!(self.tables[place].kind, TermKind::Member { member: Selection { bits: Some(_), .. }, .. }));
                if is_bit_field { Type::unknown() } else { self.ty(value).clone() }
            }
        };
        let mut chosen = arms.iter().find(|arm| arm.0.is_none()).map(|arm| arm.1);
        for (typed, arm) in arms {
            let Some(other) = typed.as_ref().map(|typed| self.type_name(typed)) else { continue };
            match ty.is_compatible(&other).map(|is_compatible| is_compatible && ty.qualifiers == other.qualifiers) {
                Some(true) => return self.expression_at(*arm),
                Some(false) => {}
                None => chosen = None,
            }
        }
        chosen.map(|arm| self.expression_at(arm)).unwrap_or_else(|| {
            self.not_understood(|| "the type in a `_Generic` is not known".into());
            let guesses = self.guesses_in(arms.iter().map(|arm| arm.1));
            self.opaque_with(tokens, guesses.all_guarded())
        })
    }
}
