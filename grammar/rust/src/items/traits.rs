//! Which methods a crate's traits may add to a type, and which traits are in scope.

use std::rc::Rc;

use invar_ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::definition_map::DefinitionMap;
use super::lookup::Lookup;
use super::macro_names::MacroNames;
use super::{ItemId, ItemKind, Items, Meaning, Namespace, ScopeId};
use crate::item_tree::Buried;
use crate::library::{self, Probe};
use crate::types::{Head, Ty};

/// The members of a map's traits and their `impl`s, by name.
#[derive(Default)]
pub(super) struct Methods {
    /// The traits that have a member of each name.
    pub declared: FxHashMap<Symbol, Vec<ItemId>>,
    /// The methods of the traits that macros may write.
    written: FxHashSet<Symbol>,
    /// A macro stands among a trait's methods, so any name that a macro writes may be one.
    has_written: bool,
    /// The `impl`s of traits that have a member of each name.
    pub implemented: FxHashMap<Symbol, Vec<ItemId>>,
    /// The same by the last name of the trait.
    pub by_trait: FxHashMap<Symbol, Vec<ItemId>>,
    /// Those with a macro among their members that is not expanded.
    pub open_impls: Vec<ItemId>,
    /// The first word of each type that a trait's [`Buried`] member of this name is for.
    pub buried: FxHashMap<Symbol, Vec<Symbol>>,
    /// The words in the headings of the `impl`s of traits that are not listed.
    pub buried_traits: FxHashSet<Symbol>,
    /// The names that an `impl` of no trait may have where it is not listed.
    pub unlisted_inherent: FxHashSet<Symbol>,
    /// Such an `impl` has a macro among its members, which may write any of the macros' names.
    pub has_open_inherent: bool,
}

/// What a scope imports by name.
#[derive(Default)]
pub(super) struct Imports {
    of_library: FxHashSet<Symbol>,
    /// Another file or crate may pass on any trait, under any name.
    has_others: bool,
}

impl Imports {
    pub(super) fn add(&mut self, path: &[Symbol]) {
        let (Some(root), Some(last)) = (path.iter().find(|name| !name.is_empty()), path.last()) else { return };
        match &**root {
            "std" | "core" | "alloc" => drop(self.of_library.insert(last.clone())),
            _ => self.has_others |= last.starts_with(char::is_uppercase),
        }
    }

    pub(super) fn is_of_library(&self, name: &str) -> bool {
        self.of_library.contains(name)
    }
}

impl DefinitionMap {
    pub(super) fn register_methods(&mut self, id: ItemId, outer: Option<&MacroNames>) {
        let (declaration, owner) = (self.item(id).declaration.clone(), self.item(id).owner);
        let owner_kind = owner.map(|owner| self.item(owner).declaration.kind.clone());
        let (text, is_use) = (declaration.macro_text.as_deref(), declaration.kind == ItemKind::Invocation);
        let names = text.filter(|_| is_use).map_or(std::slice::from_ref(&declaration.name), |text| &text.names);
        let names_methods = is_use && self.macro_names.may_write_trait(&declaration.name, outer);

        let methods = &mut self.methods;
        methods.written.extend(text.into_iter().flat_map(|text| text.methods.iter().cloned()));
        if is_use && (owner_kind == Some(ItemKind::Trait) || names_methods) {
            methods.written.extend(names.iter().cloned());
            methods.has_written |= owner.is_some();
        } else if owner_kind == Some(ItemKind::Trait) {
            methods.declared.entry(declaration.name.clone()).or_default().extend(owner);
        }
        // The `impl`s of a block are already among the buried ones.
        if self.serial == Self::BLOCKS {
            return;
        }
        match owner_kind {
            Some(ItemKind::Impl { of_trait: true }) => {
                names.iter().for_each(|name| methods.implemented.entry(name.clone()).or_default().extend(owner));
                methods.open_impls.extend(owner.filter(|owner| is_use && methods.open_impls.last() != Some(owner)));
            }
            Some(ItemKind::Impl { of_trait: false }) | None if is_use => {
                methods.unlisted_inherent.extend(names.iter().cloned());
                methods.has_open_inherent |= owner.is_some();
            }
            _ => {}
        }
        if let (_, Some(implemented)) = &declaration.implements {
            methods.by_trait.entry(implemented.clone()).or_default().push(id);
        }
        for buried in declaration.buried.iter().cloned() {
            match buried {
                Buried::OfTrait { name, implementor } => methods.buried.entry(name).or_default().extend(implementor),
                Buried::Inherent(name) => methods.unlisted_inherent.extend([name]),
                Buried::Heading(word) => methods.buried_traits.extend([word]),
            }
        }
    }

    /// The `impl`s of traits, outside any block, that may write a member of this name.
    pub(super) fn implementations(&self, name: &str) -> Vec<ItemId> {
        let open = self.macro_names.is_written(name).then_some(&self.methods.open_impls);
        self.methods.implemented.get(name).into_iter().chain(open).flatten().copied().collect()
    }

    /// Whether the name can only be that of one of its structs and enums, in an `impl` of no trait.
    pub(super) fn declares_type(&self, name: &str) -> bool {
        self.type_names.contains(name) && !self.aliases.contains(name)
    }

    /// The same anywhere.
    pub(super) fn is_own_type(&self, name: &str) -> bool {
        let may_be_foreign = self.foreign_names.contains(name) || self.is_crate && self.has_foreign_glob;
        self.declares_type(name) && !may_be_foreign && library::prelude_type(name).is_none()
    }

    /// The name of the type that an `impl` is for, if that is surely one of its structs and enums.
    pub(super) fn own_implementor(&self, implementation: ItemId) -> Option<&Symbol> {
        let item = self.item(implementation);
        let (name, of_trait) = (item.declaration.implements.0.as_ref()?, &item.declaration.implements.1);
        let is_type = |id: &ItemId| {
            let declaration = &self.item(*id).declaration;
            matches!(declaration.kind, ItemKind::Struct | ItemKind::Enum) && !declaration.attributes.conditional
        };
        let is_beside =
            || self.scopes[item.scope.index as usize].names.get(name).is_some_and(|all| all.iter().any(is_type));
        (self.declares_type(name) && (of_trait.is_none() || self.is_own_type(name) || is_beside())).then_some(name)
    }
}

impl Items<'_> {
    /// Whether a trait that a macro writes, or that the function at hand declares, may have a method of this name.
    pub(super) fn is_of_unlisted_trait(&self, name: &str) -> bool {
        let is_written = |methods: &Methods| {
            methods.written.contains(name) || methods.has_written && self.is_written_by_macro(name, self.own.root())
        };
        is_written(&self.own.methods)
            || is_written(&self.blocks.methods)
            || self.blocks.methods.declared.contains_key(name)
    }

    /// Whether a trait that the crate declares, or implements for types that are not its own, has a method of this
    /// name, which `user` might get in place of the library's.
    pub(crate) fn is_extension(&mut self, name: &str, user: ItemId) -> bool {
        let own = self.own;
        let traits = own.methods.declared.get(name).map_or(&[][..], Vec::as_slice);
        let is_buried = own.methods.buried.get(name).is_some_and(|types| types.iter().any(|ty| !own.is_own_type(ty)));
        // Another file may implement a trait for any type.
        if is_buried || self.is_of_unlisted_trait(name) || !own.is_crate && !traits.is_empty() {
            return true;
        }
        let usable: Vec<ItemId> = traits.iter().copied().filter(|&each| self.may_be_in_scope(each, user)).collect();
        // An `impl` that is not listed and writes no method of this name may still give the trait's own.
        let has_default = |each: &ItemId| {
            let mut members = own.item(*each).members.iter().map(|&member| &own.item(member).declaration);
            members.any(|member| &*member.name == name && member.kind != ItemKind::Signature)
        };
        usable.iter().any(has_default)
            || own.has_unseen_files && !usable.is_empty()
            || own.implementations(name).into_iter().any(|each| self.may_extend(each, traits, &usable))
    }

    fn may_extend(&mut self, implementation: ItemId, declared: &[ItemId], usable: &[ItemId]) -> bool {
        if self.own.own_implementor(implementation).is_some() {
            return false;
        }
        match (self.context(implementation).this.peeled(), self.trait_of(implementation)) {
            (_, Meaning::Item(each)) if declared.contains(&each) && !usable.contains(&each) => false,
            (this, _) => !matches!(this, Ty::Unknown | Ty::Applied(Head::Declared(_), _)) || !usable.is_empty(),
        }
    }

    pub(super) fn trait_of(&mut self, implementation: ItemId) -> Meaning {
        let (declaration, context) = (self.declaration(implementation), self.context(implementation));
        let written = declaration.anchor.syntax().field("trait").map(super::segments);
        written.map_or(Meaning::Unknown, |path| self.resolve(&path, Namespace::Types, &context))
    }

    /// The scope and the blocks around it, up to its module.
    pub(super) fn within_module(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        self.around(scope).take(self.around(scope).take_while(|&each| !self.scope(each).is_module()).count() + 1)
    }

    /// The `impl` or trait that `user` stands in.
    fn enclosing_owners(&self, user: ItemId) -> impl Iterator<Item = ItemId> {
        let within = self.around(self.item(user).scope).filter_map(|scope| self.scope(scope).within);
        [user].into_iter().chain(within).filter_map(|id| self.item(id).owner)
    }

    /// Whether a trait may be in scope anywhere in `user`.
    fn may_be_in_scope(&self, declared: ItemId, user: ItemId) -> bool {
        let name = &self.item(declared).declaration.name;
        let is_named = |owner: ItemId| self.item(owner).declaration.implements.1.as_ref() == Some(name);
        let may_bring = |each: ScopeId| {
            Lookup::new(self).in_scope(name, Namespace::Types, each, &[]).is_some()
                || Lookup::new(self).may_hold_unseen(each, name)
        };
        let blocks = (0..self.blocks.scopes.len() as u32).map(|index| ScopeId { map: DefinitionMap::BLOCKS, index });
        let own_blocks = blocks.filter(|&block| self.scope(block).within == Some(user));
        self.own.renamed.contains(name)
            || self.blocks.renamed.contains(name)
            || self.enclosing_owners(user).any(|owner| owner == declared || is_named(owner))
            || self.within_module(self.item(user).scope).chain(own_blocks).any(may_bring)
    }

    /// Whether the methods of the trait that an `impl` is of can surely be called in `scope`.
    pub(super) fn is_in_scope(&mut self, implementation: ItemId, scope: ScopeId, user: ItemId) -> bool {
        let wanted = self.trait_of(implementation);
        let name = match &wanted {
            Meaning::Item(id) => self.item(*id).declaration.name.clone(),
            Meaning::Library(path) => path.rsplit("::").next().unwrap_or_default().into(),
            _ => return false,
        };
        let is_unnamed = |each: ScopeId| {
            let mut imports = self.scope(each).names.get("_").into_iter().flatten();
            imports.any(|&id| {
                let (declaration, lookup) = (&self.item(id).declaration, Lookup::new(self));
                let ItemKind::Import(path) = &declaration.kind else { return false };
                let found = || lookup.follow(id, || lookup.imported(id, path, Namespace::Types)).flatten();
                !declaration.attributes.conditional && found().as_ref() == Some(&wanted)
            })
        };
        if Lookup::new(self).path(&[name], Namespace::Types, scope).as_ref() == Some(&wanted)
            || self.within_module(scope).any(is_unnamed)
        {
            return true;
        }
        self.item(user).owner.is_some_and(|owner| Meaning::Item(owner) == wanted || self.trait_of(owner) == wanted)
    }

    /// Whether the crate implements some trait's member of this name.
    pub(crate) fn is_implemented(&self, name: &str) -> bool {
        self.own.methods.buried.contains_key(name) || !self.own.implementations(name).is_empty()
    }

    /// Whether a trait of a dependency that is not the type's own crate may be in scope with a method of this name.
    pub(crate) fn has_foreign_rival(&self, ty: &Ty, name: &str, scope: ScopeId) -> bool {
        let listed = self.maps_for(ty);
        let is_rival = |map: &DefinitionMap| {
            map.methods.declared.contains_key(name) && listed.iter().all(|each| each.serial != map.serial)
        };
        self.own.is_crate
            && self.within_module(scope).any(|each| {
                let known = self.trait_sources.borrow().get(&each).cloned();
                let sources = known.unwrap_or_else(|| self.find_trait_sources(each));
                sources.iter().any(|&source| is_rival(self.crate_of(source)))
            })
    }

    /// The modules of other crates from which the scope's imports and globs may bring traits.
    fn find_trait_sources(&self, start: ScopeId) -> Rc<[ScopeId]> {
        let is_foreign = |scope: ScopeId| self.crate_of(scope).serial != self.own.serial;
        let (mut sources, mut seen, mut waiting) = (Vec::new(), FxHashSet::from_iter([start]), vec![start]);
        while let Some(scope) = waiting.pop().map(|id| self.scope(id)) {
            for &id in scope.names.values().flatten().chain(&scope.globs) {
                let (lookup, kind) = (Lookup::new(self), &self.item(id).declaration.kind);
                let target = match kind {
                    ItemKind::Import(path) => {
                        lookup.follow(id, || lookup.imported(id, path, Namespace::Types)).flatten()
                    }
                    ItemKind::Glob(_) => lookup.follow(id, || lookup.glob_target(id)),
                    _ => None,
                };
                for meaning in target.iter().flat_map(Meaning::alternatives) {
                    match *meaning {
                        Meaning::Item(item) if self.item(item).declaration.kind == ItemKind::Trait => {
                            sources.push(self.item(item).scope)
                        }
                        Meaning::Module(module) if matches!(kind, ItemKind::Glob(_)) && seen.insert(module) => {
                            if is_foreign(module) {
                                sources.push(module)
                            } else {
                                waiting.push(module)
                            }
                        }
                        _ => {}
                    }
                }
            }
        }
        let sources: Rc<[ScopeId]> = sources.into_iter().filter(|&source| is_foreign(source)).collect();
        // The scopes of blocks are numbered anew for each function.
        if start.map != DefinitionMap::BLOCKS {
            self.trait_sources.borrow_mut().insert(start, sources.clone());
        }
        sources
    }

    /// Whether a call in `scope` may reach the method of one of the library's traits first.
    pub(crate) fn has_library_rival(&self, probe: &Probe, name: &str, scope: ScopeId) -> bool {
        probe.rivals(name).any(|rival| {
            rival.needs.is_none_or(|needed| self.is_implemented(needed))
                && (rival.names.is_empty() || self.may_import(rival.names, scope))
        })
    }

    fn may_import(&self, traits: &str, scope: ScopeId) -> bool {
        self.within_module(scope).map(|each| self.scope(each)).any(|scope| {
            scope.imports.has_others
                || !scope.globs.is_empty()
                || scope.unseen.has_macro
                || traits.split(' ').any(|name| scope.imports.is_of_library(name))
        })
    }
}
