//! What a file declares: scopes, types, signatures and constants, each worked out when first asked for.

mod attributes;
mod audience;
mod constants;
mod definitions;
mod derives;
mod macro_names;
mod members;
mod outline;
mod outsiders;
mod paths;
mod traits;
mod type_syntax;

use std::rc::Rc;
use std::sync::Arc;

use invar_ir::Symbol;
use rustc_hash::FxHashMap;
use tree_sitter::Parser;

pub(crate) use attributes::{Attributes, attributed};
pub(crate) use audience::documents_panic;
pub(crate) use constants::Constant;
use constants::Evaluate;
pub(crate) use definitions::{Adt, Signature};
pub(crate) use macro_names::is_logging_macro;
use macro_names::{MacroNames, Unseen};
pub(crate) use outline::{Declaration, ItemKind, Outline, Visibility, invocation, is_item, outline, segments};
pub(crate) use outsiders::Reach;
pub(crate) use paths::{Meaning, Namespace};
pub(crate) use type_syntax::Context;

pub(crate) use crate::types::ItemId;
use crate::types::Ty;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ScopeId(u32);

pub(crate) struct Item {
    pub declaration: Arc<Declaration>,
    /// Where it is declared.
    pub scope: ScopeId,
    /// The `impl` or trait that it is a member of.
    pub owner: Option<ItemId>,
    /// A module's own scope.
    inner: Option<ScopeId>,
}

/// A module, or a block that has items.
struct Scope {
    parent: Option<ScopeId>,
    is_module: bool,
    /// The `mod` that it is the inside of.
    module: Option<ItemId>,
    /// What the names of its functions start with.
    prefix: String,
    names: FxHashMap<Symbol, Vec<ItemId>>,
    globs: Vec<ItemId>,
    imports: traits::Imports,
    unseen: Unseen,
}

/// How many definitions may be in the middle of being worked out, each for the one before.
const MAX_DEFINITION_DEPTH: u32 = 24;

pub(crate) struct Items<'p> {
    pub pointer_bits: u8,
    pub parser: &'p mut Parser,
    evaluate: Evaluate,
    items: Vec<Item>,
    scopes: Vec<Scope>,
    /// The members of the `impl`s that are of no trait.
    inherent: FxHashMap<Symbol, Vec<ItemId>>,
    methods: traits::Methods,
    macros: FxHashMap<Symbol, Vec<ItemId>>,
    macro_names: MacroNames,
    /// The items from this one on are in the blocks of the function at hand.
    first_local: usize,
    depth: u32,
    adts: FxHashMap<ItemId, Option<Rc<Adt>>>,
    aliases: FxHashMap<ItemId, Ty>,
    constants: FxHashMap<ItemId, Constant>,
    contexts: FxHashMap<ItemId, Context>,
    signatures: FxHashMap<ItemId, Rc<Signature>>,
}

impl<'p> Items<'p> {
    pub(crate) fn new<'o>(
        outlines: impl Iterator<Item = &'o Outline>,
        pointer_bits: u8,
        parser: &'p mut Parser,
        evaluate: Evaluate,
    ) -> Self {
        let mut items = Self {
            pointer_bits,
            parser,
            evaluate,
            items: Vec::new(),
            scopes: Vec::new(),
            inherent: FxHashMap::default(),
            methods: traits::Methods::default(),
            macros: FxHashMap::default(),
            macro_names: MacroNames::default(),
            first_local: usize::MAX,
            depth: 0,
            adts: FxHashMap::default(),
            aliases: FxHashMap::default(),
            constants: FxHashMap::default(),
            contexts: FxHashMap::default(),
            signatures: FxHashMap::default(),
        };
        let root = items.add_scope(None, true, String::new());
        outlines.for_each(|outline| items.declare(outline, root, None));
        items.first_local = items.items.len();
        items
    }

    pub(crate) fn item(&self, id: ItemId) -> &Item {
        &self.items[id.0 as usize]
    }

    pub(crate) fn declaration(&self, id: ItemId) -> Arc<Declaration> {
        Arc::clone(&self.item(id).declaration)
    }

    pub(crate) fn count(&self) -> usize {
        self.items.len()
    }

    /// The items that were declared after the first `count`.
    pub(crate) fn since(&self, count: usize) -> impl Iterator<Item = ItemId> + use<> {
        (count as u32..self.items.len() as u32).map(ItemId)
    }

    fn scope(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.0 as usize]
    }

    /// The scope and those that it is in, from the inside out.
    fn around(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scope(scope).parent)
    }

    fn modules_around(&self, scope: ScopeId) -> impl Iterator<Item = ItemId> {
        self.around(scope).filter_map(|scope| self.scope(scope).module)
    }

    fn add_scope(&mut self, parent: Option<ScopeId>, is_module: bool, prefix: String) -> ScopeId {
        self.scopes.push(Scope {
            parent,
            is_module,
            module: None,
            prefix,
            names: FxHashMap::default(),
            globs: Vec::new(),
            imports: traits::Imports::default(),
            unseen: Unseen::default(),
        });
        ScopeId(self.scopes.len() as u32 - 1)
    }

    /// Opens the scope of a block of `within`. Nothing outside the block can see its items.
    pub(crate) fn declare_block(&mut self, outline: &Outline, parent: ScopeId, within: &str) -> ScopeId {
        let scope = self.add_scope(Some(parent), false, format!("{within}::"));
        self.declare(outline, scope, None);
        scope
    }

    fn declare(&mut self, outline: &Outline, scope: ScopeId, owner: Option<ItemId>) {
        for declaration in outline {
            let id = ItemId(self.items.len() as u32);
            let inner = (declaration.kind == ItemKind::Module).then(|| {
                let prefix = format!("{}{}::", self.scope(scope).prefix, declaration.name);
                let inner = self.add_scope(Some(scope), true, prefix);
                self.scopes[inner.0 as usize].module = Some(id);
                inner
            });
            self.items.push(Item { declaration: Arc::clone(declaration), scope, owner, inner });
            self.register(id);
            self.declare(&declaration.members, inner.unwrap_or(scope), inner.is_none().then_some(id));
        }
    }

    fn register(&mut self, id: ItemId) {
        let is_local = id.0 as usize >= self.first_local;
        self.register_methods(id, is_local);
        let Item { declaration, scope, owner, .. } = &self.items[id.0 as usize];
        let name = Arc::clone(&declaration.name);
        let scope = &mut self.scopes[scope.0 as usize];
        if let Some(text) = declaration.macro_text.as_ref().filter(|_| owner.is_none()) {
            text.invoked.iter().for_each(|path| self.macro_names.note_inclusion(path, is_local));
            self.macro_names.note_inclusion(&text.names, is_local);
            match declaration.kind {
                ItemKind::Macro => self.macro_names.define(&name, text, is_local),
                _ => self.macro_names.invoke(&name, text, &mut scope.unseen),
            }
        }
        if let ItemKind::Import(path) = &declaration.kind {
            scope.imports.add(path);
            self.macro_names.note_inclusion(path, is_local);
        }
        match declaration.kind {
            _ if !declaration.attributes.exports_macros => {}
            ItemKind::Module | ItemKind::ModuleFile if is_local => self.macro_names.local.modules.push(id),
            ItemKind::ModuleFile => self.macro_names.outer.modules.push(id),
            _ => {}
        }
        match (owner.map(|owner| &self.items[owner.0 as usize].declaration.kind), &declaration.kind) {
            (_, ItemKind::Invocation) => {}
            // Members in a block stay unknown, so that no function depends on the body of another.
            (Some(_), _) if is_local => {}
            (Some(ItemKind::Impl { of_trait: false }), _) => self.inherent.entry(name).or_default().push(id),
            (Some(_), _) | (None, ItemKind::Impl { .. }) => {}
            (None, ItemKind::Glob(_)) => scope.globs.push(id),
            (None, ItemKind::Macro) if !is_local => self.macros.entry(name).or_default().push(id),
            (None, _) => scope.names.entry(name).or_default().push(id),
        }
    }

    /// The name of a function in the IR, such as `tests::Ring::push`.
    pub(crate) fn qualified_name(&self, id: ItemId) -> Symbol {
        let item = self.item(id);
        let owner = item.owner.map(|owner| format!("{}::", self.item(owner).declaration.name));
        format!("{}{}{}", self.scope(item.scope).prefix, owner.unwrap_or_default(), item.declaration.name).into()
    }

    /// Whether a macro of this name is one of the standard library's that only compute a value or panic.
    pub(crate) fn is_plain_macro(&self, name: &str) -> bool {
        macro_names::is_plain_macro(name) && !self.macro_names.is_defined(name)
    }

    /// Whether the function at hand defines a macro of this name.
    pub(crate) fn is_local_macro(&self, name: &str) -> bool {
        self.macro_names.local.can_declare.contains_key(name)
    }

    /// Whether a module in the function at hand may replace any macro.
    pub(crate) fn has_local_macro_module(&self) -> bool {
        !self.macro_names.local.modules.is_empty()
    }

    pub(crate) fn forget_local_items(&mut self) {
        self.methods.local = Default::default();
        self.macro_names.local = Default::default();
    }

    /// Whether it is a member of a trait or of a trait's `impl`.
    pub(crate) fn is_of_trait(&self, id: ItemId) -> bool {
        self.item(id).owner.is_some_and(|owner| self.item(owner).declaration.kind != ItemKind::Impl { of_trait: false })
    }

    /// Works out a definition that another needs, unless the chain of them is already too long.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MAX_DEFINITION_DEPTH {
            return None;
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        Some(result)
    }
}
