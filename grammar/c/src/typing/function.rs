//! Function definitions.

use invar_c_preprocessor::{Token, TokenKind, Word};
use invar_ir::Linkage;
use invar_syntax::{IncrementalTree, ProblemKind};
use std::sync::Arc;

use super::declaration::Declared;
use super::declarator::adjusted;
use super::{Body, Typer, UNDECIDED};
use crate::limits::{MAX_NESTING, TOO_DEEP};
use crate::scope::{Entity, Meaning, Name};
use crate::syntax::{Base, Derivation, Head, Parameters, Storage, Tokens, bracket_step, is_upper_case};
use crate::typed::*;
use crate::types::Type;

/// What decides whether a function in a header has to be lowered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heading {
    pub name: Word,
    pub token: u32,
    /// Other units can call it.
    pub is_exported: bool,
    pub has_own_arithmetic: bool,
}

impl Typer<'_> {
    /// Declares the function that the item defines, whose body starts at `body`.
    pub(crate) fn declare_function(&mut self, body: u32) -> Heading {
        self.declare_attributes_in_body(body);
        let (heading, entity) = match self.head(body) {
            Some(head) => {
                let entity = self.function_entity(&head);
                let (token, is_for_inlining) =
                    (head.function.declarator.name.unwrap_or(0), self.is_for_inlining(&head, &entity));
                let is_exported = !entity.is_static && !is_for_inlining;
                let heading = Heading {
                    name: entity.name,
                    token,
                    is_exported,
                    has_own_arithmetic: self.has_own_arithmetic(&entity),
                };
                // The library's function means the same, and may have a model.
                if is_for_inlining && self.target_info.is_in_library(self.item) {
                    return heading;
                }
                (heading, Some(entity))
            }
            None => {
                let is_name = |&index: &u32| {
                    self.token(index).kind == TokenKind::Identifier && self.word(index + 1) == Word::OPEN_PAREN
                };
                let token = (0..body).find(is_name).unwrap_or(0);
                (Heading { name: self.word(token), token, is_exported: true, has_own_arithmetic: false }, None)
            }
        };
        self.scope.declare(
            Name::Definition(heading.name),
            Meaning::Defined { entity, is_in_header: self.item.header.is_some() },
        );
        heading
    }

    /// Whether a call may run another file's definition in place of this one.
    fn is_for_inlining(&self, head: &Head, entity: &Entity) -> bool {
        let specifiers = &head.function.specifiers;
        match self.target_info.has_gnu_inline || entity.has_gnu_inline {
            _ if entity.is_static => false,
            true => specifiers.is_inline && specifiers.storage == Storage::Extern,
            false => entity.is_only_inline,
        }
    }

    fn has_own_arithmetic(&self, entity: &Entity) -> bool {
        entity.has_own_arithmetic || self.pragmas_give(|options| options.has_own_arithmetic)
    }

    fn head(&mut self, body: u32) -> Option<Head> {
        self.read(Tokens::new(0, body), |reader| reader.head().ok()).0
    }

    fn function_entity(&mut self, head: &Head) -> Arc<Entity> {
        let (specifiers, declarator) = (&head.function.specifiers, &head.function.declarator);
        let token = declarator.name.unwrap_or(0);
        let (ty, traits) = self.with_constants(true, |typer| {
            let specified = typer.specified(specifiers);
            typer.declared_type(&specified, declarator)
        });
        self.linked(Declared {
            name: self.word(token),
            token,
            ty,
            traits,
            storage: specifiers.storage,
            initializer: None,
        })
    }

    /// The whole definition, unless it is refused; then the problem says why. `previous` is the body's last tree.
    pub(crate) fn definition(&mut self, body: u32, previous: Option<&mut IncrementalTree>) -> Option<Definition> {
        if self.item.over_limit {
            let step = |depth: &mut u32, token: &Token| {
                *depth = depth.saturating_add_signed(bracket_step(token.word));
                Some(*depth)
            };
            let is_deep = self.item.tokens.iter().scan(0, step).any(|depth| depth > MAX_NESTING);
            self.refuse(if is_deep { TOO_DEEP } else { "a macro in it passes a limit on expansion" });
        }
        if self.item.broken {
            if self.item.tokens.iter().any(|token| token.word == Word::UNKNOWN_TEXT) {
                self.complain(ProblemKind::Syntax, || UNDECIDED.into());
            }
            self.syntax_error();
        }
        let definition = if self.is_refused() { None } else { self.understood_definition(body, previous) };
        let definition = definition.filter(|_| !self.is_refused());
        if definition.is_none() {
            self.give_up("it has a syntax error");
        }
        definition
    }

    /// Nothing of the body is lowered, so it may use whatever it names.
    pub(crate) fn give_up(&mut self, reason: &str) {
        self.refuse(reason);
        self.findings = Default::default();
        self.mention(self.whole_item());
    }

    fn understood_definition(&mut self, body: u32, previous: Option<&mut IncrementalTree>) -> Option<Definition> {
        let Some(head) = self.head(body) else {
            self.refuse("its parameters are not understood");
            return None;
        };
        let entity = self.function_entity(&head);
        let result = entity.ty.signature()?.result.clone();
        if self.has_own_arithmetic(&entity) {
            self.not_understood(|| "the arithmetic that `optimize` asks for is not modelled".into());
        }
        if matches!(head.function.specifiers.base, Base::Absent) && is_upper_case(entity.name) {
            self.undeclared(entity.name);
        }
        let (labels, switches, scope, statics) = Default::default();
        self.body = Some(Body {
            name: entity.name,
            result: result.clone(),
            labels,
            switches,
            scope,
            initializing: None,
            statics,
        });
        let (_, definition) = self.in_block(|typer| {
            let parameters = typer.parameters(&head);
            let lengths = std::mem::take(&mut typer.lengths);
            let tokens = Tokens::new(body, typer.whole_item().end);
            let tree = typer.parse(tokens, |reader| reader.render_body(), previous)?;
            let body = typer.block(tree.root().children(), tokens);
            let name_token = head.function.declarator.name?;
            let linkage = match typer.is_for_inlining(&head, &entity) || (entity.is_alias && !entity.is_static) {
                true => Linkage::Replaceable,
                false => typer.linkage(&typer.with_later_attributes(&entity)),
            };
            Some(Definition { name: entity.name, name_token, linkage, result, parameters, lengths, body })
        });
        if self.tables.labels.iter().any(|label| !label.is_defined) {
            self.not_understood(|| "a label is not defined".into());
        }
        definition
    }

    fn parameters(&mut self, head: &Head) -> Vec<(LocalId, Type)> {
        let mut parameters = Vec::new();
        match head.function.declarator.derivations.last() {
            Some(Derivation::Function(Parameters::Prototype { list, .. })) => {
                for parameter in list {
                    let ty = self.parameter_type(parameter);
                    let local = match parameter.declarator.name {
                        _ if ty.is_void() => continue,
                        Some(token) => self.declare_local(token, ty.clone()),
                        None => self.new_local(None, 0, ty.clone()),
                    };
                    parameters.push((local, ty.unqualified()));
                }
            }
            Some(Derivation::Function(Parameters::Names(names))) => {
                let first = self.tables.locals.len() as u32;
                self.old_style_declarations(head);
                for &token in names {
                    let local = match self.scope.get(Name::Ordinary(self.word(token))) {
                        Some(&Meaning::Local(local))
                            if local.0 >= first && parameters.iter().all(|(other, _)| *other != local) =>
                        {
                            local
                        }
                        _ => self.declare_local(token, self.implicit_type(head)),
                    };
                    parameters.push((local, self.default_argument_type(&self.tables[local].ty.unqualified())));
                }
            }
            _ => {}
        }
        parameters
    }

    /// A name that nothing declares is an `int`, unless the head may be a macro.
    fn implicit_type(&self, head: &Head) -> Type {
        let name = head.function.declarator.name.map(|token| self.word(token));
        if name.is_some_and(is_upper_case) { Type::unknown() } else { self.int() }
    }

    fn old_style_declarations(&mut self, head: &Head) {
        for declaration in &head.parameters {
            let specified = self.specified(&declaration.specifiers);
            for declarator in &declaration.declarators {
                let ty = adjusted(self.declared_type(&specified, declarator).0);
                declarator.name.map(|token| self.declare_local(token, ty));
            }
        }
    }
}
