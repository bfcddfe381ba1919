//! Functions and objects with static storage.

use std::sync::Arc;

use invar_c_preprocessor::{Token, TokenKind, Word};
use invar_ir::{Global, Linkage};

use super::declaration::Declared;
use super::{Authority, StaticObject, Typer};
use crate::scope::{Entity, Meaning, Name};
use crate::syntax::{Keyword, Storage, keyword};
use crate::types::{Kind, Length, Type};

impl Typer<'_> {
    /// Declares a name with linkage, which adds to its earlier declarations.
    pub(super) fn linked(&mut self, declared: Declared) -> Arc<Entity> {
        let Declared { name, traits, .. } = declared;
        let earlier = match self.scope.get(Name::Ordinary(name)) {
            Some(Meaning::Entity(entity)) if *entity.symbol == *name.as_str() => Some(entity.clone()),
            _ => self.scope.in_file(Name::Ordinary(name)).and_then(Meaning::entity).cloned(),
        };
        let inherits = |flag: fn(&Entity) -> bool| earlier.as_deref().is_some_and(flag);
        let is_in_library = self.target_info.is_in_library(self.item);
        let repeats_library = earlier
            .as_ref()
            .is_some_and(|earlier| earlier.is_from_library && earlier.ty.is_compatible(&declared.ty) != Some(false));
        let is_static = declared.storage == Storage::Static || inherits(|earlier| earlier.is_static);
        let is_weak_by_pragma = !is_static && !is_in_library && self.pragmas_give(|options| options.is_weak);
        let entity = Entity {
            name,
            symbol: earlier.as_ref().map_or_else(|| name.as_str().into(), |earlier| earlier.symbol.clone()),
            ty: composite(declared.ty.clone(), earlier.as_ref().map(|earlier| &earlier.ty)),
            is_static,
            never_returns: traits.never_returns || inherits(|earlier| earlier.never_returns),
            returns_twice: traits.returns_twice || inherits(|earlier| earlier.returns_twice),
            is_weak: traits.is_weak
                || is_weak_by_pragma
                || is_linker_symbol(&declared)
                || inherits(|earlier| earlier.is_weak),
            is_alias: traits.is_alias || inherits(|earlier| earlier.is_alias),
            is_from_library: is_in_library || repeats_library,
            is_in_header: self.item.header.is_some() || inherits(|earlier| earlier.is_in_header),
            is_only_inline: traits.is_inline
                && declared.storage != Storage::Extern
                && earlier.as_ref().is_none_or(|earlier| earlier.is_only_inline),
            has_gnu_inline: traits.has_gnu_inline || inherits(|earlier| earlier.has_gnu_inline),
            has_own_arithmetic: traits.has_own_arithmetic || inherits(|earlier| earlier.has_own_arithmetic),
            is_zeroed_record: inherits(|earlier| earlier.is_zeroed_record),
        };
        if traits.is_weak {
            self.scope.declare(Name::Weak(name), Meaning::Present);
        }
        // The library relabels its functions only to choose among its own versions of them.
        if traits.is_alias && !is_in_library {
            for word in [name].into_iter().chain(traits.label) {
                self.scope.declare(Name::Relabelled(word), Meaning::Present);
            }
        }
        self.define(entity, declared)
    }

    /// A pragma that gives an attribute to all that follows leaves it on a reserved name.
    pub(super) fn pragmas_give(&self, flag: fn(&Entity) -> bool) -> bool {
        self.scope.in_file(Name::Ordinary(Word::OPTIONS)).and_then(Meaning::entity).is_some_and(|options| flag(options))
    }

    /// Only a function's body may ask, since the answer depends on the items that follow.
    pub(super) fn with_later_attributes(&self, entity: &Arc<Entity>) -> Arc<Entity> {
        let has = |name| self.body.is_some() && self.scope.get(name).is_some();
        let is_weak = entity.is_weak || (!entity.is_static && has(Name::Weak(entity.name)));
        let is_alias = entity.is_alias || has(Name::Relabelled(entity.name));
        match (is_weak, is_alias) != (entity.is_weak, entity.is_alias) {
            true => Arc::new(Entity { is_weak, is_alias, ..Entity::clone(entity) }),
            false => entity.clone(),
        }
    }

    /// A declaration in a block relabels a name, or makes it weak, for the whole unit. The body has not been parsed,
    /// so this takes every name in what may be such a declaration.
    pub(super) fn declare_attributes_in_body(&mut self, body: u32) {
        let is_end = |token: &Token| matches!(token.word, Word::SEMICOLON | Word::OPEN_BRACE | Word::CLOSE_BRACE);
        let is_declaration = |run: &&[Token]| {
            run.first().is_some_and(|first| first.word == Word::EXTERN || first.word.is_type_keyword())
        };
        for run in self.item.tokens[body as usize..].split(is_end).filter(is_declaration) {
            let is_relabelled = run.iter().any(|token| keyword(token.word) == Some(Keyword::Asm));
            let is_weak = run.iter().any(|token| keyword(token.word) == Some(Keyword::Attribute))
                && run.iter().any(|token| token.text().trim_matches('_') == "weak");
            for token in run.iter().filter(|token| (is_relabelled || is_weak) && token.kind == TokenKind::Identifier) {
                self.scope.declare(
                    if is_weak { Name::Weak(token.word) } else { Name::Relabelled(token.word) },
                    Meaning::Present,
                );
            }
        }
    }

    pub(super) fn static_local(&mut self, declared: Declared) {
        let Some(body) = &mut self.body else { return };
        let count = body.statics.entry(declared.name).and_modify(|count| *count += 1).or_insert(1);
        let primes = if *count > 1 { format!("#{count}") } else { String::new() };
        let entity = Entity {
            symbol: format!("{}::{}{primes}", body.name, declared.name).into(),
            is_static: true,
            is_alias: declared.traits.is_alias,
            ..Entity::new(declared.name, declared.ty.clone())
        };
        self.define(entity, declared);
    }

    fn define(&mut self, entity: Entity, declared: Declared) -> Arc<Entity> {
        let (name, mut entity) = (Name::Ordinary(entity.name), Arc::new(entity));
        self.scope.declare(name, Meaning::Entity(entity.clone()));
        if declared.traits.is_used || declared.traits.is_alias || (declared.traits.is_doubtful && entity.is_static) {
            self.findings.exposed.push(entity.symbol.clone());
        }
        if entity.ty.signature().is_some() || (declared.storage == Storage::Extern && self.body.is_some()) {
            return entity;
        }
        let (authority, contents) = match declared.initializer {
            Some(source) => {
                let (initializer, ty) = self.initializer(source, entity.ty.clone());
                let contents = self.contents(&initializer);
                let is_zeroed_record =
                    ty.is_record() && initializer.terms().all(|term| self.tables.integer(term) == Some(0));
                entity = Arc::new(Entity { ty, is_zeroed_record, ..Entity::clone(&entity) });
                self.scope.declare(name, Meaning::Entity(entity.clone()));
                (Authority::Initialized, contents)
            }
            None if declared.storage == Storage::Extern => (Authority::Declared, None),
            // A linker may merge it with a definition elsewhere, and an undeclared macro may say `extern`.
            None if !entity.is_static && (is_constant(&entity.ty) || declared.traits.is_doubtful) => {
                (Authority::Tentative, None)
            }
            None => (Authority::Tentative, Some(Vec::new())),
        };
        let global = Global {
            linkage: if self.body.is_some() { Linkage::Private } else { self.linkage(&entity) },
            bytes: self.object_size(&entity.ty, authority),
            constant: is_constant(&entity.ty),
            contents,
        };
        self.findings.objects.push(StaticObject { symbol: entity.symbol.clone(), authority, global: Arc::new(global) });
        entity
    }

    pub(super) fn linkage(&self, entity: &Entity) -> Linkage {
        match entity {
            Entity { is_weak: true, .. } => Linkage::Replaceable,
            Entity { is_static: true, .. } => Linkage::Private,
            _ => Linkage::Shared,
        }
    }

    /// A definition may give elements to a flexible array member.
    fn object_size(&self, ty: &Type, authority: Authority) -> Option<u64> {
        let last = self.scope.record(ty).and_then(|record| record.fields.last());
        let is_open =
            last.is_some_and(|field| matches!(field.ty.kind, Kind::Array(_, Length::Open | Length::Fixed(0))));
        self.scope.size(ty).filter(|_| !is_open || authority == Authority::Tentative)
    }
}

impl Meaning {
    pub(crate) fn entity(&self) -> Option<&Arc<Entity>> {
        if let Self::Entity(entity) = self { Some(entity) } else { None }
    }
}

pub(crate) fn is_constant(ty: &Type) -> bool {
    let element = ty.innermost();
    element.qualifiers.is_const && !element.is_volatile() && !element.is_unknown()
}

/// As in `extern char _end;`: a linker script may give a reserved name any address, and no object.
fn is_linker_symbol(declared: &Declared) -> bool {
    let is_word = declared.ty.integer().is_some() && !declared.ty.qualifiers.is_const;
    declared.storage == Storage::Extern
        && declared.name.as_str().starts_with('_')
        && (is_word || matches!(declared.ty.kind, Kind::Array(_, Length::Open)))
}

/// What two declarations of one name say together.
fn composite(ty: Type, earlier: Option<&Type>) -> Type {
    let Some(earlier) = earlier else { return ty };
    let says_less = match (&ty.kind, &earlier.kind) {
        (Kind::Array(_, Length::Open), Kind::Array(..)) => true,
        (Kind::Function(new), Kind::Function(_)) => new.parameters.is_none(),
        _ => false,
    };
    if says_less { earlier.clone() } else { ty }
}
