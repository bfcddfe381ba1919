//! Declarations, at file scope and in blocks.

use invar_c_preprocessor::{Standard, Word};
use invar_syntax::ProblemKind;

use super::attributes::Traits;
use super::{Typer, initializer::Source};
use crate::scope::{Meaning, Name};
use crate::syntax::{Base, Declaration, Declarator, Derivation, Node, Parameters, Specifiers, Storage, Tokens};
use crate::typed::*;
use crate::types::{Alignment, Kind, Qualifiers, Type};

/// One declarator, with all that its declaration says of it.
pub(super) struct Declared<'t> {
    pub name: Word,
    pub token: u32,
    pub ty: Type,
    pub traits: Traits,
    pub storage: Storage,
    pub initializer: Option<Source<'t>>,
}

impl Typer<'_> {
    /// Takes in an item that is not a function definition.
    pub(crate) fn external_declarations(&mut self) {
        let whole = self.whole_item();
        if self.item.over_limit {
            return self.mention(whole);
        }
        let (declaration, _) =
            self.read(whole, |reader| reader.external_declaration().ok().filter(|_| reader.is_done()));
        match declaration {
            Some(Some(declaration)) => self.with_constants(true, |typer| typer.external_declaration(&declaration)),
            Some(None) => {}
            None => self.syntax_error(),
        }
        if self.item.broken || self.problem.as_ref().is_some_and(|problem| problem.kind >= ProblemKind::Syntax) {
            self.mention(whole);
        }
    }

    fn external_declaration(&mut self, declaration: &Declaration) {
        let ranges = declaration.declarators.iter().filter_map(|each| each.initializer);
        // Each is parsed in the scope before the declaration, where the names that it adds are not types either.
        let trees: Vec<_> = ranges.map(|range| self.parse(range, |reader| reader.render_initializer(), None)).collect();
        if trees.iter().all(Option::is_some) {
            let nodes = trees.iter().flatten().map(|tree| tree.root().child(0).child(1));
            self.declarators(declaration, nodes);
        }
    }

    /// `nodes` are the initialisers of those declarators that have one.
    pub(super) fn declarators<'t>(
        &mut self,
        Declaration { specifiers, declarators }: &Declaration,
        mut nodes: impl Iterator<Item = Node<'t>>,
    ) -> Vec<Step> {
        let specified = self.specified(specifiers);
        let mut steps = Vec::new();
        for declarator in declarators {
            let initializer = declarator.initializer.and_then(|_| nodes.next()).map(Source::Syntax);
            let Some(token) = declarator.name else { continue };
            if let Some(Derivation::Function(Parameters::Names(names))) = declarator.derivations.last()
                && let (Some(&first), Some(&last)) = (names.first(), names.last())
            {
                // It may be a macro, as in `static DECLARE_WORK(work, handler);`.
                self.mention(Tokens::new(first, last + 1));
                if matches!(specifiers.base, Base::Absent) {
                    self.undeclared(self.word(token));
                    continue;
                }
            }
            let (ty, traits) = self.declared_type(&specified, declarator);
            steps.extend(self.lengths.drain(..).map(Step::Evaluate));
            let mut declared =
                Declared { name: self.word(token), token, ty, traits, storage: specifiers.storage, initializer };
            if self.is_inferred(specifiers) {
                self.infer(&mut declared, specifiers, declarator);
            }
            steps.extend(self.declare(declared, specifiers.is_constexpr));
        }
        steps.extend(self.lengths.drain(..).map(Step::Evaluate));
        steps
    }

    fn is_inferred(&self, specifiers: &Specifiers) -> bool {
        let is_auto = specifiers.storage == Storage::Auto && self.target_info.standard >= Standard::C23;
        matches!(specifiers.base, Base::Inferred) || (is_auto && matches!(specifiers.base, Base::Absent))
    }

    fn infer(&mut self, declared: &mut Declared, specifiers: &Specifiers, declarator: &Declarator) {
        declared.ty = Type::unknown();
        if let Some(Source::Syntax(node)) = declared.initializer
            && let Some(value) = self.sole_value(node)
        {
            declared.initializer = Some(Source::Value(value));
            if declarator.derivations.is_empty() {
                declared.ty = self.ty(value).clone().qualified(specifiers.qualifiers);
            }
        }
    }

    fn declare(&mut self, mut declared: Declared, is_constexpr: bool) -> Option<Step> {
        let name = Name::Ordinary(declared.name);
        if declared.storage == Storage::Typedef {
            self.scope.declare(name, Meaning::Type(aliased(declared.ty, &declared.traits)));
        } else if is_constexpr && declared.ty.integer().is_some() {
            let value = declared.initializer.and_then(|source| self.scalar_initializer(source, &declared.ty));
            let value = value.and_then(|value| self.tables.integer(value));
            self.scope.declare(name, Meaning::Constant(value, declared.ty.unqualified()));
        } else if self.body.is_none() || declared.storage == Storage::Extern || declared.ty.signature().is_some() {
            self.linked(declared);
        } else if declared.storage == Storage::Static {
            self.with_constants(true, |typer| typer.static_local(declared));
        } else {
            if declared.traits.is_doubtful || declared.traits.is_alias {
                // It may be static, or a register that other code writes.
                declared.ty = declared.ty.qualified(Qualifiers::VOLATILE);
            }
            return Some(self.automatic(declared));
        }
        None
    }

    pub(super) fn declare_local(&mut self, token: u32, ty: Type) -> LocalId {
        let name = self.word(token);
        let local = self.new_local(Some(name), token, ty);
        self.scope.declare(Name::Ordinary(name), Meaning::Local(local));
        local
    }

    fn automatic(&mut self, Declared { token, ty, traits, initializer, .. }: Declared) -> Step {
        let local = self.declare_local(token, ty.clone());
        if let Some(body) = &self.body {
            let scope = &mut self.tables.scopes[body.scope.0 as usize];
            scope.locals.push(local);
            scope.has_cleanup |= traits.has_cleanup;
        }
        self.local_mut(local).is_address_taken = traits.has_cleanup;
        self.local_mut(local).has_cleanup = traits.has_cleanup;
        let Some(source) = initializer else {
            self.local_mut(local).lacks_initializer = !traits.is_doubtful && !traits.is_alias;
            return Step::Uninitialized(local);
        };
        let outer = self.body.as_mut().and_then(|body| body.initializing.replace(local));
        let step = self.initialize(local, ty, source);
        if let Some(body) = &mut self.body {
            body.initializing = outer;
        }
        step
    }

    fn initialize(&mut self, local: LocalId, ty: Type, source: Source) -> Step {
        if !matches!(ty.kind, Kind::Array(..))
            && let Some(value) = self.scalar_initializer(source, &ty)
        {
            let token = self.tables[local].token;
            let target = self.local_place(local, Tokens::one(token).into());
            let end = match source {
                Source::Syntax(node) => node.tokens().end,
                Source::Value(value) => self.origin(value).tokens.end,
            };
            let assignment = TermKind::Assign { target, value };
            return Step::Scalar(local, self.term(assignment, ty.unqualified(), Tokens::new(token, end).into()));
        }
        let (initializer, ty) = self.initializer(source, ty);
        self.local_mut(local).ty = ty;
        Step::Aggregate(local, initializer)
    }
}

/// The type that a `typedef` names.
fn aliased(mut ty: Type, traits: &Traits) -> Type {
    if traits.is_doubtful || traits.has_foreign_layout {
        ty.alignment = Alignment::Unknown;
    } else if traits.alignment != Alignment::Natural {
        ty.alignment = traits.alignment;
    }
    ty
}
