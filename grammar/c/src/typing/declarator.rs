//! The type that a declarator derives from its specifiers.

use std::sync::Arc;

use super::Typer;
use super::attributes::Traits;
use super::specifiers::Specified;
use crate::scope::{Meaning, Name};
use crate::syntax::{Declarator, Derivation, Parameters, Tokens, Typed};
use crate::typed::TermKind;
use crate::types::{Alignment, Kind, Length, Signature, Type};

impl Typer<'_> {
    pub(super) fn type_name(&mut self, typed: &Typed) -> Type {
        let specified = self.specified(&typed.specifiers);
        let (mut ty, traits) = self.declared_type(&specified, &typed.declarator);
        // GCC obeys `mode` here, and Clang does not.
        if traits.mode.is_some() {
            return Type::unknown();
        }
        if traits.is_doubtful || traits.alignment != Alignment::Natural {
            ty.alignment = Alignment::Unknown;
        }
        ty
    }

    pub(super) fn declared_type(&mut self, specified: &Specified, declarator: &Declarator) -> (Type, Traits) {
        let traits = self.traits(&declarator.attributes, specified.traits);
        let base = self.remodelled(specified.ty.clone(), &traits);
        (declarator.derivations.iter().fold(base, |ty, derivation| self.derive(ty, derivation)), traits)
    }

    fn derive(&mut self, ty: Type, derivation: &Derivation) -> Type {
        match derivation {
            Derivation::Pointer(qualifiers) => ty.pointer().qualified(*qualifiers),
            Derivation::Array(None) => ty.array(Length::Open),
            Derivation::Array(Some(tokens)) => ty.array(self.length(*tokens)),
            Derivation::Function(Parameters::Names(_)) => function(ty, None, false),
            Derivation::Function(Parameters::Prototype { list, is_variadic }) => {
                self.scope.enter();
                let parameters = self.with_constants(true, |typer| typer.prototype(list));
                self.scope.leave();
                function(ty, Some(parameters), *is_variadic)
            }
        }
    }

    fn prototype(&mut self, list: &[Typed]) -> Vec<Type> {
        let mut types = Vec::with_capacity(list.len());
        for parameter in list {
            let ty = self.parameter_type(parameter);
            if let Some(name) = parameter.declarator.name {
                self.scope.declare(Name::Ordinary(self.word(name)), Meaning::Constant(None, ty.clone()));
            }
            types.extend((!ty.is_void()).then(|| ty.unqualified()));
        }
        types
    }

    pub(super) fn parameter_type(&mut self, parameter: &Typed) -> Type {
        let specified = self.specified(&parameter.specifiers);
        adjusted(self.declared_type(&specified, &parameter.declarator).0)
    }

    fn length(&mut self, tokens: Tokens) -> Length {
        let term = self.value_at(tokens);
        match self.tables[term].kind {
            TermKind::Integer(length) => u64::try_from(length).map_or(Length::Unknown, Length::Fixed),
            _ if self.needs_constant || self.body.is_none() => Length::Unknown,
            _ if self.ty(term).integer().is_none() => {
                self.lengths.push(term);
                Length::Unknown
            }
            _ => {
                let (local, assignment) = self.hold(term);
                self.lengths.push(assignment);
                Length::Variable(local)
            }
        }
    }
}

fn function(result: Type, parameters: Option<Vec<Type>>, is_variadic: bool) -> Type {
    Kind::Function(Arc::new(Signature { result: result.unqualified(), parameters, is_variadic })).into()
}

/// The type that a parameter has when it is declared with this one.
pub(super) fn adjusted(ty: Type) -> Type {
    match &ty.kind {
        Kind::Array(element, _) => Type::clone(element).pointer(),
        Kind::Function(_) => ty.pointer(),
        _ => ty,
    }
}
