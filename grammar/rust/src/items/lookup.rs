//! Follows a path through scopes, imports and globs. Each step gives `None` only where the name is surely not there.
//!
//! A scope's own items and imports come before its globs. An item that some builds leave out does not end the search:
//! what it would hide is another meaning of the name.

use std::cell::{Cell, RefCell};

use invar_ir::Symbol;

use super::{Item, ItemId, ItemKind, Items, Meaning, Namespace, ScopeId, Visibility};
use crate::item_tree::{EXTERN_CRATE, is_logging_macro};
use crate::library;
use crate::types::Ty;

/// Imports can form cycles, so one lookup visits at most this many scopes, and follows at most this many imports at once.
const MAX_STEPS: u32 = 2_000;
const MAX_IMPORT_DEPTH: usize = 48;
/// The path of each glob has a budget of its own. A root like that of `libc` has dozens, which may each lead through the others.
const MAX_GLOB_STEPS: u32 = 100;

pub(super) struct Lookup<'a, 'p> {
    items: &'a Items<'p>,
    steps: Cell<u32>,
    /// The imports that are being followed. None of them can be found through itself.
    following: RefCell<Vec<ItemId>>,
}

pub(super) struct Found {
    pub meaning: Meaning,
    /// Every build has the name there.
    pub is_sure: bool,
}

const UNKNOWN: Found = Found { meaning: Meaning::Unknown, is_sure: true };

impl Found {
    fn or(self, other: Self) -> Self {
        Self { meaning: self.meaning.or(other.meaning), is_sure: self.is_sure || other.is_sure }
    }
}

impl<'a, 'p> Lookup<'a, 'p> {
    pub(super) fn new(items: &'a Items<'p>) -> Self {
        Self { items, steps: Cell::new(MAX_STEPS), following: RefCell::default() }
    }

    fn step(&self) -> bool {
        let left = self.steps.get().checked_sub(1).filter(|_| self.following.borrow().len() < MAX_IMPORT_DEPTH);
        left.inspect(|&left| self.steps.set(left)).is_some()
    }

    pub(super) fn path(&self, path: &[Symbol], namespace: Namespace, scope: ScopeId) -> Option<Meaning> {
        let (items, (first, rest)) = (self.items, path.split_first()?);
        let map = items.crate_of(scope);
        let start = match (&**first, rest) {
            ("", _) if map.edition == 2015 => return self.in_root(rest, namespace, scope),
            ("", [name, rest @ ..]) => return self.descend(self.extern_prelude(name, rest, scope), rest, namespace),
            (EXTERN_CRATE, [name]) if namespace == Namespace::Types => return Some(self.crate_named(name, &[], scope)),
            (EXTERN_CRATE, _) => return None,
            ("self", _) => Meaning::Module(items.module_of(scope)),
            ("super", _) => return self.descend(Meaning::Module(items.module_of(scope)), path, namespace),
            ("crate", _) if map.is_crate => Meaning::Module(map.root()),
            ("crate", _) => Meaning::Unknown,
            // No glob replaces the library, and in an import none can hide a crate without an error.
            _ if (is_library(first) || !self.following.borrow().is_empty() && map.externs.contains(first))
                && (!rest.is_empty() || namespace == Namespace::Types)
                && !items.within_module(scope).any(|each| items.scope(each).names.contains_key(first)) =>
            {
                self.extern_prelude(first, rest, scope)
            }
            (_, []) => {
                let is_crate = || namespace == Namespace::Types && !self.following.borrow().is_empty();
                let found = self.remembered(first, namespace, scope);
                found.or_else(|| is_crate().then(|| self.extern_prelude(first, rest, scope)))?
            }
            _ => {
                let found = self.remembered(first, Namespace::Types, scope);
                found.unwrap_or_else(|| self.extern_prelude(first, rest, scope))
            }
        };
        self.descend(start, rest, namespace)
    }

    /// The path of a `use`, which in the first edition starts at the crate's root.
    pub(super) fn imported(&self, import: ItemId, path: &[Symbol], namespace: Namespace) -> Option<Meaning> {
        let Item { scope, ref declaration, .. } = *self.items.item(import);
        if declaration.is_for_types && namespace != Namespace::Types {
            return None;
        }
        if let ([name], Namespace::Macros) = (path, namespace) {
            let Some(found) = self.items.textual_macros(name, import) else { return Some(Meaning::Unknown) };
            if !found.is_empty() {
                return found.into_iter().map(Meaning::Item).reduce(Meaning::or);
            }
        }
        let is_anchored = matches!(&**path.first()?, "" | "crate" | "self" | "super" | EXTERN_CRATE);
        match self.items.crate_of(scope).edition {
            2015 if !is_anchored => self.in_root(path, namespace, scope),
            _ => self.path(path, namespace, scope),
        }
    }

    fn in_root(&self, path: &[Symbol], namespace: Namespace, scope: ScopeId) -> Option<Meaning> {
        let root = Meaning::Module(self.items.crate_of(scope).root());
        match path.split_first()? {
            (first, rest) if is_library(first) => self.descend(Meaning::Library(String::new()), rest, namespace),
            _ => self.descend(root, path, namespace),
        }
    }

    /// `rest` is what follows the name in its path.
    fn extern_prelude(&self, name: &Symbol, rest: &[Symbol], scope: ScopeId) -> Meaning {
        let map = self.items.crate_of(scope);
        let renames = map.scopes[0].names.get(name).into_iter().flatten().filter_map(|&id| {
            match &map.item(id).declaration.kind {
                ItemKind::Import(path) if map.is_crate && &*path[0] == EXTERN_CRATE => {
                    let is_sure = !map.item(id).declaration.attributes.conditional || !map.externs.contains(name);
                    Some(Found { meaning: self.crate_named(&path[1], rest, scope), is_sure })
                }
                _ => None,
            }
        });
        match renames.reduce(Found::or) {
            Some(renamed) if renamed.is_sure => renamed.meaning,
            renamed => {
                renamed.into_iter().fold(self.crate_named(name, rest, scope), |own, other| own.or(other.meaning))
            }
        }
    }

    fn crate_named(&self, name: &Symbol, rest: &[Symbol], scope: ScopeId) -> Meaning {
        let (map, external) = (self.items.crate_of(scope), || Meaning::External(name.to_string()));
        match &**name {
            _ if is_library(name) => Meaning::Library(String::new()),
            "self" if map.is_crate => Meaning::Module(map.root()),
            // A logger's macros are known by their names.
            _ if !map.is_crate || is_logging_macro(&format!("{name}::{}", rest.first().map_or("info", |it| it))) => {
                external()
            }
            _ => self.items.dependency(map, name).map_or_else(external, |other| Meaning::Module(other.root())),
        }
    }

    pub(super) fn descend(&self, meaning: Meaning, path: &[Symbol], namespace: Namespace) -> Option<Meaning> {
        let Some((name, rest)) = path.split_first() else { return Some(meaning) };
        Some(match meaning {
            Meaning::Library(prefix) if prefix.is_empty() => Meaning::Library(path.join("::")),
            Meaning::Library(prefix) => Meaning::Library(format!("{prefix}::{}", path.join("::"))),
            Meaning::External(prefix) => Meaning::External(format!("{prefix}::{}", path.join("::"))),
            Meaning::Either(all) => {
                all.into_iter().filter_map(|each| self.descend(each, path, namespace)).reduce(Meaning::or)?
            }
            Meaning::Module(module) if &**name == "super" => {
                let parent = self.items.scope(module).parent.map(|parent| self.items.module_of(parent));
                self.descend(parent.map_or(Meaning::Unknown, Meaning::Module), rest, namespace)?
            }
            Meaning::Module(module) => {
                // An import takes a name only in the namespaces where it is visible.
                let import = self.following.borrow().last().copied().filter(|_| rest.is_empty());
                let found = match import.map(|import| self.items.item(import).scope) {
                    Some(importer) => self.in_scope(name, namespace, module, &[importer]).map(|found| found.meaning),
                    None => self.in_module(name, if rest.is_empty() { namespace } else { Namespace::Types }, module),
                };
                let unseen = || (!rest.is_empty() || self.may_hold_unseen(module, name)).then_some(Meaning::Unknown);
                self.descend(found.or_else(unseen)?, rest, namespace)?
            }
            Meaning::Item(_) | Meaning::Type(_) if namespace == Namespace::Macros => return None,
            Meaning::Item(_) | Meaning::Type(_) if rest.is_empty() => Meaning::Member(meaning.into(), name.clone()),
            _ => Meaning::Unknown,
        })
    }

    /// What is found while an import is being followed may depend on that, so it is not kept.
    fn remembered(&self, name: &Symbol, namespace: Namespace, scope: ScopeId) -> Option<Meaning> {
        if !self.following.borrow().is_empty() {
            return self.lexical(name, namespace, scope);
        }
        let key = (scope, name.clone(), namespace);
        let known = self.items.meanings.borrow().get(&key).cloned();
        known.unwrap_or_else(|| {
            let found = Self::new(self.items).lexical(name, namespace, scope);
            self.items.meanings.borrow_mut().insert(key, found.clone());
            found
        })
    }

    /// Behind globs, as in `libc`, one name can take every step that a lookup has. So it is kept like the others.
    fn in_module(&self, name: &Symbol, namespace: Namespace, module: ScopeId) -> Option<Meaning> {
        let find = |lookup: &Self| lookup.in_scope(name, namespace, module, &[]).map(|found| found.meaning);
        if !self.following.borrow().is_empty() || self.items.scope(module).globs.is_empty() {
            return find(self);
        }
        let key = (module, format!("::{name}").into(), namespace);
        let known = self.items.meanings.borrow().get(&key).cloned();
        known.unwrap_or_else(|| {
            let found = find(&Self::new(self.items));
            self.items.meanings.borrow_mut().insert(key, found.clone());
            found
        })
    }

    fn lexical(&self, name: &Symbol, namespace: Namespace, mut id: ScopeId) -> Option<Meaning> {
        let standard = prelude(name, namespace);
        let (mut all, mut may_be_hidden): (Option<Found>, _) = (None, false);
        loop {
            let scope = self.items.scope(id);
            if let Some(found) = self.in_scope(name, namespace, id, &[]) {
                let found = if may_be_hidden && Some(&found.meaning) != standard.as_ref() { UNKNOWN } else { found };
                all = all.into_iter().chain([found]).reduce(Found::or);
            }
            match scope.parent.filter(|_| !scope.is_module() && all.as_ref().is_none_or(|all| !all.is_sure)) {
                Some(parent) => (may_be_hidden, id) = (may_be_hidden || self.may_hold_unseen(id, name), parent),
                None => break,
            }
        }
        let map = self.items.crate_of(id);
        let is_crate = namespace == Namespace::Types && (is_library(name) || map.externs.contains(name));
        // A macro may declare a module with the name of a dependency. The prelude is assumed to stay as it is.
        let is_hidden = is_crate && !is_library(name) && (may_be_hidden || self.items.may_be_declared(id, name));
        let Some(Found { meaning, is_sure }) = all else { return standard.or(is_hidden.then_some(Meaning::Unknown)) };
        let may_be_crate = || !map.is_crate && meaning.alternatives().iter().any(|it| matches!(it, Meaning::Module(_)));
        Some(match standard.filter(|_| namespace != Namespace::Macros) {
            _ if is_sure => meaning,
            Some(standard) => meaning.or(standard),
            None if is_crate => meaning.or(self.extern_prelude(name, &[], id)),
            None if may_be_crate() || may_be_hidden => Meaning::Unknown,
            None => meaning,
        })
    }

    /// `viewers` are the modules whose globs lead here, each of which must be able to name what is found.
    pub(super) fn in_scope(
        &self,
        name: &Symbol,
        namespace: Namespace,
        id: ScopeId,
        viewers: &[ScopeId],
    ) -> Option<Found> {
        if !self.step() {
            return Some(UNKNOWN);
        }
        let (items, scope) = (self.items, self.items.scope(id));
        let as_seen = |item: ItemId, found: Found| {
            let declaration = &items.item(item).declaration;
            let is_exported = declaration.kind == ItemKind::Macro;
            let visibility = if is_exported { Visibility::Public } else { declaration.visibility };
            let seen: Vec<_> = viewers.iter().map(|&viewer| items.sees(visibility, id, viewer)).collect();
            let meaning = if seen.contains(&None) { Meaning::Unknown } else { found.meaning };
            // An exported macro stands in the root, and is built only if its module is.
            let modules = items.modules_around(items.item(item).scope).filter(|_| is_exported);
            let is_sure =
                found.is_sure && !modules.chain([item]).any(|it| items.item(it).declaration.attributes.conditional);
            (!seen.contains(&Some(false))).then_some(Found { meaning, is_sure })
        };

        let mut named = scope.names.get(name).cloned().unwrap_or_default();
        named.sort_by_key(|&item| matches!(items.item(item).declaration.kind, ItemKind::Import(_)));
        // Of a block's macros with one name, the order of the text decides.
        let macros = named.iter().filter(|&&item| items.item(item).declaration.kind == ItemKind::Macro);
        if namespace == Namespace::Macros && !scope.is_module() && macros.count() > 1 {
            return Some(UNKNOWN);
        }
        let mut all = Vec::new();
        for item in named {
            let Some(meaning) = self.declared(item, namespace) else { continue };
            let declaration = &items.item(item).declaration;
            // What is not read may be of another namespace, and then hides nothing.
            let is_known = !matches!(meaning, Meaning::Library(_) | Meaning::External(_) | Meaning::Unknown);
            let seen = as_seen(item, Found { meaning, is_sure: true });
            // An import under the same `cfg` as a module needs no look at the globs, which may each be such an import.
            let import = self.following.borrow().last().map(|&import| items.item(import)).filter(|it| it.scope == id);
            let is_built =
                declaration.attributes.is_built_with(import.map(|it| it.declaration.attributes).unwrap_or_default());
            if is_built && is_known && declaration.kind != ItemKind::Macro {
                return seen.map(|found| Found { is_sure: true, ..found });
            }
            all.extend(
                seen.or_else(|| (!declaration.attributes.conditional && !scope.globs.is_empty()).then_some(UNKNOWN)),
            );
        }
        if !all.iter().any(|found| found.is_sure) {
            for &glob in &scope.globs {
                if all.last().is_some_and(|found| found.meaning == Meaning::Unknown) {
                    return Some(UNKNOWN);
                }
                if as_seen(glob, UNKNOWN).is_some() {
                    all.extend(self.globbed(glob, name, namespace, viewers).and_then(|found| as_seen(glob, found)));
                }
            }
            let is_sure = all.iter().any(|found| found.is_sure);
            if !all.is_empty() && (items.may_be_declared(id, name) || !is_sure && self.may_hold_unseen(id, name)) {
                let is_standard = all.iter().all(|found| Some(&found.meaning) == prelude(name, namespace).as_ref());
                all.extend((!is_standard).then_some(UNKNOWN));
            }
        }
        all.into_iter().reduce(Found::or)
    }

    fn declared(&self, id: ItemId, namespace: Namespace) -> Option<Meaning> {
        let item = self.items.item(id);
        let is_there = match &item.declaration.kind {
            ItemKind::Import(path) => return self.follow(id, || self.imported(id, path, namespace))?,
            ItemKind::Module | ItemKind::ModuleFile => {
                return (namespace == Namespace::Types).then(|| item.inner.map_or(Meaning::Unknown, Meaning::Module));
            }
            ItemKind::Function { .. } | ItemKind::Signature | ItemKind::Constant | ItemKind::MutableStatic => {
                namespace == Namespace::Values
            }
            ItemKind::Struct if namespace == Namespace::Values => !item.declaration.anchor.text().ends_with('}'),
            ItemKind::Macro => namespace == Namespace::Macros,
            _ => namespace == Namespace::Types,
        };
        is_there.then_some(Meaning::Item(id))
    }

    pub(super) fn follow<T>(&self, import: ItemId, find: impl FnOnce() -> T) -> Option<T> {
        if self.following.borrow().contains(&import) {
            return None;
        }
        self.following.borrow_mut().push(import);
        let found = find();
        self.following.borrow_mut().pop();
        Some(found)
    }

    /// What a glob opens. It must be being followed.
    pub(super) fn glob_target(&self, glob: ItemId) -> Meaning {
        let ItemKind::Glob(path) = &self.items.item(glob).declaration.kind else { return Meaning::Unknown };
        if self.following.borrow().len() > 1 {
            return self.imported(glob, path, Namespace::Types).unwrap_or(Meaning::Unknown);
        }
        // Each glob of a scope would otherwise be followed to find the target of each other one.
        let key = (self.items.item(glob).scope, format!("*{}", glob.index).into(), Namespace::Types);
        let known = self.items.meanings.borrow().get(&key).cloned();
        let target = known.unwrap_or_else(|| {
            let fresh = Self { items: self.items, steps: Cell::new(MAX_GLOB_STEPS), following: self.following.clone() };
            let found = fresh.imported(glob, path, Namespace::Types);
            self.items.meanings.borrow_mut().insert(key, found.clone());
            found
        });
        target.unwrap_or(Meaning::Unknown)
    }

    fn globbed(&self, glob: ItemId, name: &Symbol, namespace: Namespace, viewers: &[ScopeId]) -> Option<Found> {
        let viewers = [viewers, &[self.items.item(glob).scope]].concat();
        let sure = |meaning| Some(Found { meaning, is_sure: true });
        let within = |target: &Meaning| match target {
            &Meaning::Module(module) => self.in_scope(name, namespace, module, &viewers),
            &Meaning::Item(id) if namespace != Namespace::Macros && self.items.has_variant(id, name) => {
                let meaning = Meaning::Member(Meaning::Item(id).into(), name.clone());
                Some(Found { meaning, is_sure: !self.items.item(id).declaration.anchor.text().contains("cfg") })
            }
            // These two define a `Result` of their own.
            Meaning::Library(module) if &**name == "Result" && matches!(&**module, "io" | "fmt") => {
                sure(Meaning::Library(format!("{module}::Result")))
            }
            _ => None,
        };
        let find = || {
            let all: Vec<_> = self.glob_target(glob).alternatives().iter().map(within).collect();
            let is_sure = all.iter().all(|each| each.as_ref().is_some_and(|found| found.is_sure));
            Some(Found { is_sure, ..all.into_iter().flatten().reduce(Found::or)? })
        };
        self.follow(glob, find)?
    }

    /// Whether a macro, or a glob of what is not read, may put the name in the scope.
    pub(super) fn may_hold_unseen(&self, scope: ScopeId, name: &str) -> bool {
        self.items.may_be_declared(scope, name)
            || self.items.scope(scope).globs.iter().any(|&glob| self.may_bring_unseen(glob, name))
    }

    pub(super) fn may_bring_unseen(&self, glob: ItemId, name: &str) -> bool {
        let ItemKind::Glob(path) = &self.items.item(glob).declaration.kind else { return false };
        let is_capitalised = |word: &str| word.starts_with(char::is_uppercase);
        let is_of_variants = path.last().is_some_and(|last| is_capitalised(last));
        let may_bring = |target: &Meaning| match *target {
            Meaning::Module(module) => self.may_hold_unseen(module, name),
            Meaning::Item(id) if self.items.item(id).declaration.kind == ItemKind::Enum => false,
            _ => !is_of_variants || is_capitalised(name),
        };
        !self.step()
            || self.follow(glob, || self.glob_target(glob).alternatives().iter().any(may_bring)).unwrap_or(false)
    }
}

fn is_library(name: &str) -> bool {
    matches!(name, "std" | "core" | "alloc")
}

fn prelude(name: &str, namespace: Namespace) -> Option<Meaning> {
    let module = match namespace {
        Namespace::Macros => return Some(Meaning::Library(name.to_owned())),
        Namespace::Types if Ty::primitive(name).is_some() => return Ty::primitive(name).map(Meaning::Type),
        Namespace::Types => library::prelude_type(name)?,
        Namespace::Values => library::prelude_value(name)?,
    };
    Some(Meaning::Library(format!("{module}::{name}")))
}
