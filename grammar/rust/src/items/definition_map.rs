//! The items of a crate and the scopes that they stand in, with indexes by name. It holds no types, and it does not
//! change once it has been [collected](super::collect), so all threads share it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use invar_ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::macro_names::{MacroNames, Unseen};
use super::traits::{Imports, Methods};
use crate::item_tree::{Declaration, EXTERN_CRATE, ItemKind, ItemTree};
use crate::types::ItemId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ScopeId {
    pub(super) map: u32,
    pub(super) index: u32,
}

pub(crate) struct Item {
    pub declaration: Arc<Declaration>,
    /// Where it is declared.
    pub scope: ScopeId,
    /// The `impl` or trait that it is a member of.
    pub owner: Option<ItemId>,
    /// Those of an `impl` or a trait, with the ones that macros write.
    pub(super) members: Vec<ItemId>,
    /// A module's own scope.
    pub(super) inner: Option<ScopeId>,
    /// The last of the macros that are in force here.
    pub(super) macros: Option<u32>,
}

/// A module, or a block that has items.
#[derive(Default)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    /// The item that a block is in. A module has none.
    pub within: Option<ItemId>,
    /// The `mod` that it is the inside of.
    pub module: Option<ItemId>,
    /// Another file is a part of it, and so can name its private items.
    pub has_other_files: bool,
    /// What the names of its functions start with.
    pub prefix: String,
    pub names: FxHashMap<Symbol, Vec<ItemId>>,
    pub globs: Vec<ItemId>,
    pub imports: Imports,
    pub unseen: Unseen,
}

impl Scope {
    pub(super) fn is_module(&self) -> bool {
        self.within.is_none()
    }
}

/// One link in the chain of the macros that are in force, from the latest back.
pub(super) struct MacroLink {
    pub earlier: Option<u32>,
    /// `None` for text that is not seen, and may define any macro.
    pub definition: Option<ItemId>,
}

pub(crate) struct ModuleFile {
    pub path: Arc<Path>,
    pub tree: Arc<ItemTree>,
    pub functions: Vec<FunctionText>,
    /// The uses of macros among its items that are not expanded.
    pub unexpanded: Vec<ItemId>,
}

/// Where a function stands in its file.
pub(crate) struct FunctionText {
    pub item: ItemId,
    /// Its position among [`ItemTree::holders`].
    pub holder: usize,
    /// For one that a macro is given whole, its place in that use.
    pub given: Option<Range<usize>>,
}

#[derive(Default)]
pub(crate) struct DefinitionMap {
    /// Tells its items from those of every other map.
    pub(super) serial: u32,
    /// It is of a whole crate, and not of a file whose place is unknown.
    pub(super) is_crate: bool,
    pub(super) is_downloaded: bool,
    pub(super) edition: u16,
    /// The names of the crates that it may use.
    pub(super) externs: FxHashSet<Symbol>,
    /// A part of it is in a file that could not be found or read.
    pub has_unseen_files: bool,
    pub files: Vec<ModuleFile>,
    pub(super) items: Vec<Item>,
    pub(super) scopes: Vec<Scope>,
    pub(super) macro_chain: Vec<MacroLink>,
    /// Each `#[macro_use] extern crate`.
    pub(super) macro_crates: Vec<Symbol>,
    pub(super) macro_names: MacroNames,
    /// The members of the `impl`s that are of no trait.
    pub(super) inherent: FxHashMap<Symbol, Vec<ItemId>>,
    pub(super) methods: Methods,
    /// Those of its structs and enums.
    pub(super) type_names: FxHashSet<Symbol>,
    /// What it imports from other crates by name, and whether a glob may bring in more.
    pub(super) foreign_names: FxHashSet<Symbol>,
    pub(super) has_foreign_glob: bool,
    /// The names that stand for something of another name.
    pub(super) aliases: FxHashSet<Symbol>,
    /// What is imported under another name, or as `_`.
    pub(super) renamed: FxHashSet<Symbol>,
}

impl DefinitionMap {
    /// That of the map which holds the items of blocks.
    pub(super) const BLOCKS: u32 = 0;

    pub(super) fn root(&self) -> ScopeId {
        ScopeId { map: self.serial, index: 0 }
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        let map = self.serial;
        (0..self.items.len() as u32).map(move |index| ItemId { map, index })
    }

    pub(super) fn item(&self, id: ItemId) -> &Item {
        &self.items[id.index as usize]
    }

    pub(super) fn scope_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.scopes[id.index as usize]
    }

    pub(super) fn add_scope(&mut self, scope: Scope) -> ScopeId {
        self.scopes.push(scope);
        ScopeId { map: self.serial, index: self.scopes.len() as u32 - 1 }
    }

    /// Opens the scope of a module. `prefix` is given where it starts a file.
    pub(super) fn add_module_scope(&mut self, module: ItemId, prefix: Option<String>) -> ScopeId {
        let (parent, name) = (self.item(module).scope, self.item(module).declaration.name.clone());
        let prefix = prefix.unwrap_or_else(|| format!("{}{name}::", self.scope_mut(parent).prefix));
        let inner = self.add_scope(Scope { parent: Some(parent), module: Some(module), prefix, ..Scope::default() });
        *self.items[module.index as usize].inner.insert(inner)
    }

    /// Adds an item without its members. For an item of a block, `outer` tells of the macros around the function.
    pub(super) fn add(
        &mut self,
        declaration: Arc<Declaration>,
        (scope, owner): (ScopeId, Option<ItemId>),
        macros: Option<u32>,
        outer: Option<&MacroNames>,
    ) -> ItemId {
        let id = ItemId { map: self.serial, index: self.items.len() as u32 };
        let item = Item { declaration: declaration.clone(), scope, owner, members: Vec::new(), inner: None, macros };
        self.items.push(item);
        owner.inspect(|owner| self.items[owner.index as usize].members.push(id));
        self.register_methods(id, outer);
        self.register_name(id, &declaration);
        if let Some(text) = declaration.macro_text.as_ref().filter(|_| owner.is_none()) {
            let unseen = &mut self.scopes[scope.index as usize].unseen;
            match declaration.kind {
                ItemKind::Macro => self.macro_names.define(&declaration.name, text, outer),
                _ => self.macro_names.invoke(text, outer, unseen),
            }
        }
        id
    }

    /// Whether the path of an import may start in another crate.
    fn is_foreign(&self, path: &[Symbol]) -> bool {
        let is_other = |root: &Symbol| matches!(&**root, "" | "std" | "core" | "alloc") || self.externs.contains(root);
        !self.is_crate || path.first().is_some_and(is_other)
    }

    fn register_name(&mut self, id: ItemId, declaration: &Declaration) {
        let (name, Item { scope, owner, .. }) = (declaration.name.clone(), &self.items[id.index as usize]);
        let (mut scope, owner) = (*scope, owner.map(|owner| self.item(owner).declaration.kind.clone()));
        match &declaration.kind {
            ItemKind::Struct | ItemKind::Enum => drop(self.type_names.insert(name.clone())),
            ItemKind::Alias => drop(self.aliases.insert(name.clone())),
            ItemKind::Import(path) => {
                self.scope_mut(scope).imports.add(path);
                self.foreign_names.extend(self.is_foreign(path).then(|| name.clone()));
                self.macro_names.note_inclusion(path);
                if let Some(original) = path.last().filter(|&last| *last != name) {
                    self.aliases.insert(name.clone());
                    self.renamed.insert(original.clone());
                }
                let has_macros = declaration.attributes.exports_macros && &*path[0] == EXTERN_CRATE;
                self.macro_crates.extend(path.last().filter(|_| has_macros).cloned());
            }
            // A prelude of the library has only traits, and an enum only variants.
            ItemKind::Glob(path) => {
                let has_no_types = path.last().is_some_and(|last| last.starts_with(char::is_uppercase))
                    || matches!(&path[..], [root, .., last] if &**root == "std" && &**last == "prelude");
                self.has_foreign_glob |= self.is_foreign(path) && !has_no_types;
            }
            ItemKind::Macro if self.serial == Self::BLOCKS => {}
            // Any other is found by the order of the text.
            ItemKind::Macro if declaration.attributes.is_exported_macro && self.is_crate => scope = self.root(),
            ItemKind::Macro | ItemKind::Invocation | ItemKind::Impl { .. } => return,
            _ => {}
        }
        match (owner, &declaration.kind) {
            // Members in a block stay unknown, so that no function depends on the body of another.
            (Some(ItemKind::Impl { of_trait: false }), _) if self.serial != Self::BLOCKS => {
                self.inherent.entry(name).or_default().push(id);
            }
            (Some(_), _) => {}
            (None, ItemKind::Glob(_)) => self.scope_mut(scope).globs.push(id),
            (None, _) => self.scope_mut(scope).names.entry(name).or_default().push(id),
        }
    }
}
