//! What a path means, in this crate, in its dependencies or in the standard library.

use invar_ir::Symbol;

use super::lookup::Lookup;
use super::{Context, Item, ItemId, ItemKind, Items, ScopeId, Visibility};
use crate::types::Ty;

/// A name with more meanings than this, each in some builds, is unknown.
const MAX_ALTERNATIVES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Types,
    Values,
    Macros,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Item(ItemId),
    Module(ScopeId),
    /// A path in the standard library, without `std`, `core` or `alloc`: `cmp::min`.
    Library(String),
    /// A path in a crate that is not read, with its name: `log::debug`.
    External(String),
    /// `Self`, a generic parameter or a primitive type.
    Type(Ty),
    /// A variant, an associated function, type or constant.
    Member(Box<Meaning>, Symbol),
    /// One of these, depending on the build.
    Either(Vec<Meaning>),
    Unknown,
}

impl Meaning {
    pub(crate) fn alternatives(&self) -> &[Self] {
        if let Self::Either(all) = self { all } else { std::slice::from_ref(self) }
    }

    /// For a name that means this in some builds and `other` in the rest.
    pub(super) fn or(self, other: Self) -> Self {
        let mut all = self.alternatives().to_vec();
        all.extend(other.alternatives().iter().filter(|each| !self.alternatives().contains(each)).cloned());
        match all.len() {
            1 => self,
            count if count > MAX_ALTERNATIVES || all.contains(&Self::Unknown) => Self::Unknown,
            _ => Self::Either(all),
        }
    }
}

impl Items<'_> {
    pub(crate) fn resolve(&self, path: &[Symbol], namespace: Namespace, context: &Context) -> Meaning {
        let Some((first, rest)) = path.split_first() else { return Meaning::Unknown };
        let lookup = Lookup::new(self);
        let start = match self.generic_named(first, context) {
            _ if namespace == Namespace::Macros => None,
            _ if &**first == "Self" => Some(context.this.clone()),
            Some(index) if rest.is_empty() && namespace == Namespace::Values => {
                context.generics[index].constant.as_ref().map(|_| Ty::Parameter(index as u32))
            }
            generic => generic.map(|index| Ty::Parameter(index as u32)),
        };
        let found = match start {
            Some(ty) => lookup.descend(Meaning::Type(ty), rest, namespace),
            None => lookup.path(path, namespace, context.scope),
        };
        found.unwrap_or(Meaning::Unknown)
    }

    /// Whether the path is sure not to name a type.
    pub(super) fn lacks_type(&self, path: &[Symbol], context: &Context) -> bool {
        let may_be_unseen = |scope| Lookup::new(self).may_hold_unseen(scope, &path[0]);
        Lookup::new(self).path(path, Namespace::Types, context.scope).is_none()
            && !self.within_module(context.scope).any(may_be_unseen)
    }

    /// The position of the generic parameter that the name stands for, unless an item of a block may hide it.
    pub(super) fn generic_named(&self, name: &str, context: &Context) -> Option<usize> {
        let index = context.generics.iter().rposition(|generic| &*generic.name == name)?;
        let mut blocks = self.around(context.scope).take_while(|&scope| scope != self.item(context.item).scope);
        let (lookup, name) = (Lookup::new(self), &context.generics[index].name);
        let may_hide = |block| {
            [Namespace::Types, Namespace::Values].iter().any(|&each| lookup.in_scope(name, each, block, &[]).is_some())
                || lookup.may_hold_unseen(block, name)
        };
        (!blocks.any(may_hide)).then_some(index)
    }

    /// Whether the crate's text gives the block a value of this name, which hides a variable from outside it.
    pub(crate) fn hides_variable(&self, block: ScopeId, name: &Symbol) -> bool {
        Lookup::new(self).in_scope(name, Namespace::Values, block, &[]).is_some()
            || self.scope(block).unseen.has_own_macro && self.is_written_by_macro(name, block)
    }

    /// Whether code in `viewer` can name what is declared in `home` with this visibility, if that is known.
    pub(super) fn sees(&self, visibility: Visibility, home: ScopeId, viewer: ScopeId) -> Option<bool> {
        let home = self.module_of(home);
        let is_within = |module: ScopeId| self.around(viewer).any(|scope| scope == module);
        let is_same_crate = || self.crate_of(home).serial == self.crate_of(viewer).serial;
        Some(match visibility {
            Visibility::Public => true,
            Visibility::Crate => is_same_crate(),
            Visibility::Super => is_within(self.scope(home).parent.map_or(home, |parent| self.module_of(parent))),
            Visibility::Within(depth) if self.crate_of(home).is_crate => {
                let modules = Vec::from_iter(self.around(home).filter(|&each| self.scope(each).is_module()));
                is_within(*modules.iter().rev().nth(depth.into())?)
            }
            Visibility::Restricted | Visibility::Within(_) if !is_within(home) && is_same_crate() => return None,
            Visibility::Private | Visibility::Restricted | Visibility::Within(_) => is_within(home),
        })
    }

    /// The one function that stands for all of these, if they are versions of it for different builds. Their IR has
    /// one name, so a call reaches any of them.
    pub(crate) fn common_function(&self, all: &[ItemId]) -> Option<ItemId> {
        let (&first, others) = all.split_first()?;
        let headers = |id: ItemId| {
            let Item { declaration, scope, owner, .. } = self.item(id);
            let owner = owner.map(|owner| self.item(owner).declaration.header());
            matches!(declaration.kind, ItemKind::Function { .. })
                .then(|| (*scope, owner, declaration.header(), declaration.attributes.foreign))
        };
        others.iter().all(|&other| headers(first).is_some() && headers(other) == headers(first)).then_some(first)
    }
}
