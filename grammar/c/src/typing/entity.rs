//! Functions and objects with static storage.

use std::sync::Arc;

use invar_ir::{Global, Linkage};

use super::declaration::Declared;
use super::{Authority, StaticObject, Typer};
use crate::scope::{Entity, Meaning, Name};
use crate::syntax::Storage;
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
        let entity = Entity {
            name,
            symbol: earlier.as_ref().map_or_else(|| name.as_str().into(), |earlier| earlier.symbol.clone()),
            ty: composite(declared.ty.clone(), earlier.as_ref().map(|earlier| &earlier.ty)),
            is_static: declared.storage == Storage::Static || inherits(|earlier| earlier.is_static),
            never_returns: traits.never_returns || inherits(|earlier| earlier.never_returns),
            returns_twice: traits.returns_twice || inherits(|earlier| earlier.returns_twice),
            is_weak: traits.is_weak || is_linker_symbol(&declared) || inherits(|earlier| earlier.is_weak),
            is_alias: traits.is_alias || inherits(|earlier| earlier.is_alias),
        };
        if traits.is_weak {
            self.scope.declare(Name::Weak(name), Meaning::Weak);
        }
        self.define(entity, declared)
    }

    /// Only a function's body may ask, since the answer depends on the items that follow.
    pub(super) fn with_later_weakness(&self, entity: &Arc<Entity>) -> Arc<Entity> {
        let may_be_weak = self.body.is_some() && !entity.is_weak && !entity.is_static;
        match may_be_weak && self.scope.get(Name::Weak(entity.name)).is_some() {
            true => Arc::new(Entity { is_weak: true, ..Entity::clone(entity) }),
            false => entity.clone(),
        }
    }

    pub(super) fn static_local(&mut self, declared: Declared) {
        let Some(body) = &mut self.body else { return };
        let count = body.statics.entry(declared.name).and_modify(|count| *count += 1).or_insert(1);
        let primes = if *count > 1 { format!("#{count}") } else { String::new() };
        let entity = Entity {
            name: declared.name,
            symbol: format!("{}::{}{primes}", body.name, declared.name).into(),
            ty: declared.ty.clone(),
            is_static: true,
            never_returns: false,
            returns_twice: false,
            is_weak: false,
            is_alias: declared.traits.is_alias,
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
                entity = Arc::new(Entity { ty, ..Entity::clone(&entity) });
                self.scope.declare(name, Meaning::Entity(entity.clone()));
                (Authority::Initialized, self.contents(&initializer))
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
            Entity { is_static: true, .. } if !self.machine.is_included => Linkage::Private,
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
