//! What a crate declares. A [`DefinitionMap`] lists its items and scopes. [`Items`] works out from that, when they are
//! first asked for, what paths mean, and the types, signatures and constants.

mod audience;
mod bounds;
mod collect;
mod constants;
mod definition_map;
mod definitions;
mod derives;
mod exports;
mod implementations;
mod lookup;
mod macro_names;
mod macro_scopes;
mod members;
mod nesting;
mod outsiders;
mod paths;
mod traits;
mod type_syntax;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use invar_ir::Symbol;
use rustc_hash::FxHashMap;
use tree_sitter::Parser;

pub(crate) use audience::{documents_panic, heading_of};
pub(crate) use bounds::Bound;
pub(crate) use collect::CrateRoot;
pub(crate) use constants::Constant;
use constants::Evaluate;
pub(crate) use definition_map::{DefinitionMap, FunctionText, ScopeId};
use definition_map::{Item, Scope};
pub(crate) use definitions::{Adt, Signature};
pub(crate) use exports::Exports;
use nesting::Nesting;
pub(crate) use paths::{Meaning, Namespace};
pub(crate) use type_syntax::Context;

pub(crate) use crate::item_tree::{
    Attributes, Declaration, ItemKind, Outline, Reach, Visibility, attributed, invocation, is_item, is_logging_macro,
    outline, segments,
};
pub(crate) use crate::types::ItemId;
use crate::types::Ty;

/// Gives the crate that a chain of names leads to, each a dependency of the one before.
pub(crate) type LoadDependency<'a> = &'a dyn Fn(&[Symbol]) -> Option<Arc<DefinitionMap>>;

/// A list that grows while its entries are borrowed.
struct Dependency {
    chain: Vec<Symbol>,
    map: Option<Arc<DefinitionMap>>,
    next: OnceCell<Box<Dependency>>,
}

pub(crate) struct Items<'p> {
    pub pointer_bits: u8,
    pub parser: &'p mut Parser,
    evaluate: Evaluate,
    own: &'p DefinitionMap,
    /// What other crates can name. It is not known for a file alone.
    exports: Option<&'p Exports>,
    load: LoadDependency<'p>,
    dependencies: OnceCell<Box<Dependency>>,
    blocks: DefinitionMap,
    /// The function at hand, parsed with its body.
    opened: Option<(ItemId, Item)>,
    nesting: Nesting,
    meanings: RefCell<FxHashMap<(ScopeId, Symbol, Namespace), Option<Meaning>>>,
    trait_sources: RefCell<FxHashMap<ScopeId, Rc<[ScopeId]>>>,
    adts: FxHashMap<ItemId, Option<Rc<Adt>>>,
    aliases: FxHashMap<ItemId, Ty>,
    bounds: FxHashMap<(ItemId, u32), Rc<[Bound]>>,
    constants: FxHashMap<ItemId, Constant>,
    contexts: FxHashMap<ItemId, Context>,
    signatures: FxHashMap<ItemId, Rc<Signature>>,
}

impl<'p> Items<'p> {
    pub(crate) fn new(
        (own, exports): (&'p DefinitionMap, Option<&'p Exports>),
        load: LoadDependency<'p>,
        pointer_bits: u8,
        parser: &'p mut Parser,
        evaluate: Evaluate,
    ) -> Self {
        Self {
            pointer_bits,
            parser,
            evaluate,
            own,
            exports,
            load,
            dependencies: OnceCell::new(),
            blocks: DefinitionMap::default(),
            opened: None,
            nesting: Nesting::default(),
            meanings: RefCell::default(),
            trait_sources: RefCell::default(),
            adts: FxHashMap::default(),
            aliases: FxHashMap::default(),
            bounds: FxHashMap::default(),
            constants: FxHashMap::default(),
            contexts: FxHashMap::default(),
            signatures: FxHashMap::default(),
        }
    }

    fn loaded(&self) -> impl Iterator<Item = &Dependency> {
        std::iter::successors(self.dependencies.get(), |each| each.next.get()).map(|each| &**each)
    }

    fn map(&self, serial: u32) -> &DefinitionMap {
        match serial {
            _ if serial == self.own.serial => self.own,
            DefinitionMap::BLOCKS => &self.blocks,
            _ => {
                let found = self.loaded().filter_map(|each| each.map.as_deref()).find(|map| map.serial == serial);
                found.expect("an item comes only from a map that was loaded")
            }
        }
    }

    /// The crate that `user` knows by this name. It is read when it is first asked for.
    fn dependency(&self, user: &DefinitionMap, name: &Symbol) -> Option<&DefinitionMap> {
        let is_user = |each: &&Dependency| each.map.as_ref().is_some_and(|map| map.serial == user.serial);
        let before = self.loaded().find(is_user).filter(|_| user.serial != self.own.serial);
        let chain = [before.map_or(&[][..], |each| &each.chain), std::slice::from_ref(name)].concat();
        let known = self.loaded().find(|each| each.chain == chain).unwrap_or_else(|| {
            let end = self.loaded().last().map_or(&self.dependencies, |last| &last.next);
            end.get_or_init(|| Dependency { map: (self.load)(&chain), chain, next: OnceCell::new() }.into())
        });
        known.map.as_deref()
    }

    pub(crate) fn item(&self, id: ItemId) -> &Item {
        match &self.opened {
            Some((opened, item)) if *opened == id => item,
            _ => self.map(id.map).item(id),
        }
    }

    pub(crate) fn declaration(&self, id: ItemId) -> Arc<Declaration> {
        Arc::clone(&self.item(id).declaration)
    }

    fn scope(&self, id: ScopeId) -> &Scope {
        &self.map(id.map).scopes[id.index as usize]
    }

    /// The scope and those that it is in, from the inside out.
    fn around(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scope(scope).parent)
    }

    fn modules_around(&self, scope: ScopeId) -> impl Iterator<Item = ItemId> {
        self.around(scope).filter_map(|scope| self.scope(scope).module)
    }

    /// The scope itself, unless it is a block's.
    fn module_of(&self, scope: ScopeId) -> ScopeId {
        self.around(scope).find(|&each| self.scope(each).is_module()).unwrap_or(scope)
    }

    fn crate_of(&self, scope: ScopeId) -> &DefinitionMap {
        self.around(scope).find(|each| each.map != DefinitionMap::BLOCKS).map_or(self.own, |each| self.map(each.map))
    }

    /// The item itself, or the one outside all blocks that it is in.
    fn outermost(&self, id: ItemId) -> ItemId {
        self.around(self.item(id).scope).filter_map(|scope| self.scope(scope).within).last().unwrap_or(id)
    }

    pub(crate) fn is_same_crate(&self, a: ItemId, b: ItemId) -> bool {
        self.crate_of(self.item(a).scope).serial == self.crate_of(self.item(b).scope).serial
    }

    pub(crate) fn is_in_block(&self, id: ItemId) -> bool {
        id.map == DefinitionMap::BLOCKS
    }

    /// Starts on a function, whose `declaration` has its body. Nothing is kept of the blocks of the one before.
    pub(crate) fn open(&mut self, function: ItemId, declaration: Arc<Declaration>) {
        let item = self.own.item(function);
        self.opened = Some((function, Item { declaration, members: Vec::new(), ..*item }));
        (self.blocks.methods, self.blocks.macro_names) = Default::default();
        self.blocks.renamed.clear();
    }

    /// How many items blocks have declared.
    pub(crate) fn count(&self) -> usize {
        self.blocks.items.len()
    }

    /// The items that blocks have declared after the first `count`.
    pub(crate) fn since(&self, count: usize) -> impl Iterator<Item = ItemId> + use<> {
        self.blocks.ids().skip(count)
    }

    /// Opens the scope of a block of `within`. Nothing outside the block can see its items.
    pub(crate) fn declare_block(&mut self, outline: &Outline, parent: ScopeId, within: ItemId) -> ScopeId {
        let prefix = format!("{}::", self.qualified_name(within));
        let scope =
            self.blocks.add_scope(Scope { parent: Some(parent), within: Some(within), prefix, ..Scope::default() });
        self.declare(outline, scope, None);
        scope
    }

    fn declare(&mut self, outline: &Outline, scope: ScopeId, owner: Option<ItemId>) {
        for declaration in outline {
            let id = self.blocks.add(declaration.clone(), (scope, owner), None, Some(&self.own.macro_names));
            let is_module = matches!(declaration.kind, ItemKind::Module | ItemKind::ModuleFile);
            self.blocks.macro_names.has_macro_module |= is_module && declaration.attributes.exports_macros;
            let inner = (declaration.kind == ItemKind::Module).then(|| self.blocks.add_module_scope(id, None));
            self.declare(&declaration.members, inner.unwrap_or(scope), inner.is_none().then_some(id));
        }
    }

    /// The name of a function in the IR, such as `tests::Ring::push`. In a crate it starts with what stands for its file.
    pub(crate) fn qualified_name(&self, id: ItemId) -> Symbol {
        let item = self.item(id);
        let owner = item.owner.map(|owner| format!("{}::", self.item(owner).declaration.name));
        format!("{}{}{}", self.scope(item.scope).prefix, owner.unwrap_or_default(), item.declaration.name).into()
    }

    /// Whether it is a member of a trait or of a trait's `impl`.
    pub(crate) fn is_of_trait(&self, id: ItemId) -> bool {
        self.item(id).owner.is_some_and(|owner| self.item(owner).declaration.kind != ItemKind::Impl { of_trait: false })
    }

    /// Whether some build has `user` and not the item.
    fn is_conditional_for(&self, id: ItemId, user: ItemId) -> bool {
        let (item, used_in) = (self.item(id), self.item(user));
        let is_shared = |holder: &ItemId| {
            *holder == user
                || Some(*holder) == used_in.owner
                || self.modules_around(used_in.scope).any(|it| it == *holder)
        };
        let holders = [id].into_iter().chain(item.owner).chain(self.modules_around(item.scope));
        holders.filter(|holder| !is_shared(holder)).any(|holder| self.item(holder).declaration.attributes.conditional)
    }
}
