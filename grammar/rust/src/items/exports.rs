//! Which of a crate's functions other crates can call.
//!
//! An item is exported if it is `pub` and a chain of public modules and re-exports leads to it. A type that cannot be
//! named may still leak through a signature, and then its `pub` methods can be called. That goes by the words of the
//! signatures, which errs towards exporting.

use invar_ir::{Linkage, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lookup::Lookup;
use super::{ItemId, ItemKind, Items, Meaning, Namespace, ScopeId, Visibility};
use crate::item_tree::Buried;
use crate::text::{Syntax, tokens, words};

#[derive(Default)]
pub(crate) struct Exports {
    pub(super) exported: FxHashSet<ItemId>,
    /// The names in the IR of the other functions that another file can call, under each [mention] that may mean them.
    ///
    /// [mention]: crate::item_tree::mentions_in
    pub internal: FxHashMap<Symbol, Vec<Symbol>>,
}

enum Step<'a> {
    Item(ItemId),
    Module(ScopeId),
    /// Whatever is `pub` and has this name.
    Name(&'a str),
    /// The types that a text mentions.
    Text(&'a str),
}

struct Search<'a, 'p> {
    items: &'a Items<'p>,
    by_name: FxHashMap<&'a str, Vec<ItemId>>,
    /// The `impl`s for each of the crate's types.
    impls: FxHashMap<&'a str, Vec<ItemId>>,
    exported: FxHashSet<ItemId>,
    waiting: Vec<Step<'a>>,
}

impl Items<'_> {
    pub(crate) fn find_exports(&self, is_library: bool) -> Exports {
        let exported = if is_library { Search::run(self) } else { FxHashSet::default() };
        let mut internal: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
        for id in self.own.files.iter().flat_map(|file| &file.functions).map(|function| function.item) {
            if !exported.contains(&id) && !self.is_of_trait(id) && self.linkage(id) != Linkage::Private {
                for mention in self.mentions_of(id) {
                    internal.entry(mention).or_default().push(self.qualified_name(id));
                }
            }
        }
        Exports { exported, internal }
    }

    /// The mentions that may mean a function: its name, and for a free one that of its module.
    pub(crate) fn mentions_of(&self, function: ItemId) -> Vec<Symbol> {
        let item = self.item(function);
        let module = self.scope(item.scope).module.filter(|_| item.owner.is_none());
        let module = module.map(|module| format!("{}::", self.item(module).declaration.name).into());
        [item.declaration.name.clone()].into_iter().chain(module).collect()
    }
}

impl<'a, 'p> Search<'a, 'p> {
    fn run(items: &'a Items<'p>) -> FxHashSet<ItemId> {
        let (map, (by_name, impls, exported)) = (items.own, Default::default());
        let mut search = Self { items, by_name, impls, exported, waiting: vec![Step::Module(map.root())] };
        let mut has_impl_in_body = false;
        for id in map.ids() {
            let (item, declaration) = (map.item(id), &*map.item(id).declaration);
            match (&declaration.kind, &declaration.implements.0) {
                (ItemKind::Impl { .. }, Some(name)) if map.own_implementor(id).is_some() => {
                    search.impls.entry(name).or_default().push(id)
                }
                (ItemKind::Impl { .. }, _) => search.waiting.push(Step::Item(id)),
                (ItemKind::Invocation, _) => search.waiting.push(Step::Text(declaration.anchor.text())),
                (kind, _) if item.owner.is_none() || *kind == ItemKind::Alias => {
                    search.by_name.entry(&declaration.name).or_default().push(id)
                }
                _ => {}
            }
            // An `impl` counts outside the text that holds it. The types that a function's body names are not at hand.
            if declaration.buried.iter().any(|buried| !matches!(buried, Buried::OfTrait { implementor: None, .. })) {
                match declaration.kind {
                    ItemKind::Function { .. } => has_impl_in_body = true,
                    _ => search.waiting.push(Step::Text(declaration.anchor.text())),
                }
            }
        }
        if has_impl_in_body {
            search.waiting.extend(search.by_name.keys().map(|&name| Step::Text(name)));
        }
        let (mut modules, mut names, mut leaked) = (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        while let Some(step) = search.waiting.pop() {
            match step {
                Step::Item(id) if id.map == map.serial && search.exported.insert(id) => search.item(id),
                Step::Module(scope) if scope.map == map.serial && modules.insert(scope) => search.module(scope),
                Step::Name(name) if names.insert(name) => search.add_public(search.named(name)),
                Step::Text(text) => {
                    let new = tokens(text, 0..text.len()).flat_map(words).filter(|&word| leaked.insert(word));
                    new.for_each(|word| search.leak(word));
                    search.open_globbed(text);
                }
                _ => {}
            }
        }
        search.exported
    }

    fn named(&self, name: &str) -> Vec<ItemId> {
        self.by_name.get(name).cloned().unwrap_or_default()
    }

    fn add_public(&mut self, ids: impl IntoIterator<Item = ItemId>) {
        let public = ids.into_iter().filter(|&id| self.items.item(id).declaration.visibility == Visibility::Public);
        self.waiting.extend(public.map(Step::Item));
    }

    fn module(&mut self, id: ScopeId) {
        let scope = self.items.scope(id);
        self.add_public(scope.names.values().flatten().chain(&scope.globs).copied());
        // A macro may re-export whatever it can name.
        let names = self.by_name.keys().filter(|name| scope.unseen.has_macro && self.items.may_be_declared(id, name));
        self.waiting.extend(names.map(|&name| Step::Name(name)));
    }

    fn leak(&mut self, word: &str) {
        for id in self.named(word) {
            let declaration = &self.items.item(id).declaration;
            match &declaration.kind {
                ItemKind::Alias => self.waiting.push(Step::Text(declaration.header())),
                ItemKind::Macro => self.waiting.push(Step::Text(declaration.anchor.text())),
                ItemKind::Import(path) => self.waiting.extend(path.last().map(|original| Step::Text(original))),
                ItemKind::Struct | ItemKind::Enum | ItemKind::OtherType | ItemKind::Trait => self.add_public([id]),
                _ => {}
            }
        }
    }

    /// A macro's text with a `pub use` and a `*` may re-export the contents of any module that it names.
    fn open_globbed(&mut self, text: &str) {
        let all = Vec::from_iter(tokens(text, 0..text.len()));
        if all.windows(2).any(|pair| pair[0].text == "pub" && pair[1].text == "use") && text.contains('*') {
            let named = Vec::from_iter(all.into_iter().flat_map(words).flat_map(|word| self.named(word)));
            let may_be_module = |&id: &ItemId| {
                let kind = &self.items.item(id).declaration.kind;
                matches!(kind, ItemKind::Module | ItemKind::ModuleFile | ItemKind::Import(_))
            };
            self.waiting.extend(named.into_iter().filter(may_be_module).map(Step::Item));
        }
    }

    fn item(&mut self, id: ItemId) {
        let (items, item) = (self.items, self.items.item(id));
        let declaration = &*item.declaration;
        let impls = self.impls.get(&*declaration.name).into_iter().flatten();
        self.waiting.extend(
            impls.filter(|_| matches!(declaration.kind, ItemKind::Struct | ItemKind::Enum)).copied().map(Step::Item),
        );
        match &declaration.kind {
            ItemKind::Module | ItemKind::ModuleFile => self.waiting.extend(item.inner.map(Step::Module)),
            ItemKind::Import(path) => {
                for namespace in [Namespace::Types, Namespace::Values] {
                    let lookup = Lookup::new(items);
                    lookup
                        .follow(id, || lookup.imported(id, path, namespace))
                        .flatten()
                        .inspect(|it| self.reach(it, path));
                }
            }
            ItemKind::Glob(path) => {
                let lookup = Lookup::new(items);
                lookup.follow(id, || lookup.glob_target(id)).inspect(|target| self.reach(target, path));
            }
            // A derive or an attribute may write accessors for the private fields.
            ItemKind::Struct if declaration.attributes.derives_foreign || declaration.attributes.foreign => {
                self.waiting.push(Step::Text(declaration.anchor.text()))
            }
            ItemKind::Struct => self.waiting.extend(public_parts(declaration.anchor.syntax()).map(Step::Text)),
            ItemKind::Impl { of_trait: false } => {
                self.waiting.push(Step::Text(declaration.header()));
                self.add_public(item.members.iter().copied());
            }
            _ => {
                let members = item.members.iter().copied().map(Step::Item);
                self.waiting.extend(members.chain([Step::Text(declaration.header())]));
            }
        }
    }

    fn reach(&mut self, target: &Meaning, path: &'a [Symbol]) {
        for each in target.alternatives() {
            match each {
                &Meaning::Item(id) => self.waiting.push(Step::Item(id)),
                &Meaning::Module(scope) => self.waiting.push(Step::Module(scope)),
                Meaning::Member(owner, _) => self.reach(owner, path),
                Meaning::Unknown | Meaning::External(_) => {
                    self.waiting.extend(path.last().map(|name| Step::Name(name)))
                }
                _ => {}
            }
        }
    }
}

/// The text of a struct, without its private fields where they have names.
fn public_parts<'a>(structure: Syntax<'a>) -> impl Iterator<Item = &'a str> {
    let parts = structure.children().into_iter().flat_map(|part| match part.kind() {
        "field_declaration_list" => part.children(),
        _ => vec![part],
    });
    let is_private = |part: &Syntax| {
        part.kind() == "field_declaration" && Visibility::of(part.part("visibility_modifier")) != Visibility::Public
    };
    parts.filter(move |part| !is_private(part)).map(Syntax::text)
}
