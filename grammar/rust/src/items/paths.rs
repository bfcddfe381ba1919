//! What a path means. Whatever comes from another file is unknown, the standard library apart.

use std::cell::Cell;

use invar_ir::Symbol;

use super::{Context, ItemId, ItemKind, Items, ScopeId, Visibility};
use crate::library;
use crate::types::Ty;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Namespace {
    Types,
    Values,
    Macros,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Item(ItemId),
    /// A path in the standard library, without `std`, `core` or `alloc`: `cmp::min`.
    Library(String),
    /// A path in another crate, with its name: `log::debug`.
    External(String),
    /// `Self`, a generic parameter or a primitive type.
    Type(Ty),
    /// A variant, an associated function or an associated constant.
    Member(Box<Meaning>, Symbol),
    Unknown,
}

/// Imports can form cycles, so one lookup visits at most this many scopes.
const LOOKUP_STEPS: u32 = 200;

struct Lookup<'a, 'p> {
    items: &'a Items<'p>,
    steps: Cell<u32>,
    /// The imports that are being followed. None of them can be found through itself.
    following: std::cell::RefCell<Vec<ItemId>>,
}

impl<'p> Items<'p> {
    fn lookup(&self) -> Lookup<'_, 'p> {
        Lookup { items: self, steps: Cell::new(LOOKUP_STEPS), following: Default::default() }
    }

    pub(crate) fn resolve(&self, path: &[Symbol], namespace: Namespace, context: &Context) -> Meaning {
        let Some((first, rest)) = path.split_first() else { return Meaning::Unknown };
        let lookup = self.lookup();
        let start = match self.generic_named(first, context) {
            _ if namespace == Namespace::Macros => None,
            _ if &**first == "Self" => Some(context.this.clone()),
            Some(index) if rest.is_empty() && namespace == Namespace::Values => {
                context.generics[index].constant.as_ref().map(|_| Ty::Parameter(index as u32))
            }
            generic => generic.map(|index| Ty::Parameter(index as u32)),
        };
        match start {
            Some(ty) => lookup.descend(Meaning::Type(ty), rest, namespace),
            None => lookup.path(path, namespace, context.scope),
        }
    }

    /// The position of the generic parameter that the name stands for, unless an item of a block may hide it.
    pub(super) fn generic_named(&self, name: &str, context: &Context) -> Option<usize> {
        let index = context.generics.iter().rposition(|generic| &*generic.name == name)?;
        let mut blocks = self.around(context.scope).take_while(|&scope| scope != self.item(context.item).scope);
        let lookup = self.lookup();
        let may_hide = |block| {
            [Namespace::Types, Namespace::Values]
                .iter()
                .any(|&each| lookup.in_scope(name, each, block, false).is_some())
                || lookup.may_have_unseen(block, name)
        };
        (!blocks.any(may_hide)).then_some(index)
    }

    /// Whether the file's text gives the block a value of this name, which hides a variable from outside it.
    pub(crate) fn hides_variable(&self, block: ScopeId, name: &str) -> bool {
        self.lookup().in_scope(name, Namespace::Values, block, false).is_some()
            || self.macro_names.may_write(&self.scope(block).unseen, name)
    }

    /// The `macro_rules!` of this name that is in force in `user`, if the file has any of that name.
    pub(crate) fn file_macro(&self, name: &str, user: ItemId) -> Option<Meaning> {
        let scopes: Vec<ScopeId> = self.around(self.item(user).scope).collect();
        let is_replaced = |only| self.macro_names.outer.modules.iter().any(|&module| only < module && module < user);
        Some(match self.macros.get(name)?[..] {
            [only] if only < user && !is_replaced(only) && scopes.contains(&self.item(only).scope) => {
                Meaning::Item(only)
            }
            _ => Meaning::Unknown,
        })
    }
}

impl Lookup<'_, '_> {
    fn path(&self, path: &[Symbol], namespace: Namespace, scope: ScopeId) -> Meaning {
        let Some((first, rest)) = path.split_first() else { return Meaning::Unknown };
        match &**first {
            "" => match rest.split_first() {
                Some((name, rest)) => self.descend(crate_named(name), rest, namespace),
                None => Meaning::Unknown,
            },
            "self" => self.in_module(Some(self.module_of(scope)), rest, namespace),
            "super" => self.in_module(Some(self.module_of(scope)), path, namespace),
            "crate" => Meaning::Unknown,
            name => {
                let first_namespace = if rest.is_empty() { namespace } else { Namespace::Types };
                let start = self.lexical(name, first_namespace, scope).or_else(|| prelude(name, first_namespace));
                let start = start.unwrap_or_else(|| if rest.is_empty() { Meaning::Unknown } else { crate_named(name) });
                self.descend(start, rest, namespace)
            }
        }
    }

    fn module_of(&self, mut scope: ScopeId) -> ScopeId {
        while let Some(parent) = self.items.scope(scope).parent.filter(|_| !self.items.scope(scope).is_module) {
            scope = parent;
        }
        scope
    }

    /// Follows the `super`s at the start of a path.
    fn climb<'s>(&self, mut module: Option<ScopeId>, mut path: &'s [Symbol]) -> (Option<ScopeId>, &'s [Symbol]) {
        while path.first().is_some_and(|first| &**first == "super") {
            module = module.and_then(|module| self.items.scope(module).parent).map(|parent| self.module_of(parent));
            path = &path[1..];
        }
        (module, path)
    }

    fn in_module(&self, module: Option<ScopeId>, path: &[Symbol], namespace: Namespace) -> Meaning {
        let (Some(module), [name, rest @ ..]) = self.climb(module, path) else { return Meaning::Unknown };
        let found = self.in_scope(name, if rest.is_empty() { namespace } else { Namespace::Types }, module, false);
        self.descend(found.unwrap_or(Meaning::Unknown), rest, namespace)
    }

    fn descend(&self, meaning: Meaning, path: &[Symbol], namespace: Namespace) -> Meaning {
        let Some(name) = path.first() else { return meaning };
        match meaning {
            Meaning::Library(prefix) if prefix.is_empty() => Meaning::Library(path.join("::")),
            Meaning::Library(prefix) => Meaning::Library(format!("{prefix}::{}", path.join("::"))),
            Meaning::External(prefix) => Meaning::External(format!("{prefix}::{}", path.join("::"))),
            Meaning::Item(id) if self.items.item(id).inner.is_some() => {
                self.in_module(self.items.item(id).inner, path, namespace)
            }
            Meaning::Item(_) | Meaning::Type(_) if path.len() == 1 => Meaning::Member(meaning.into(), name.clone()),
            _ => Meaning::Unknown,
        }
    }

    fn lexical(&self, name: &str, namespace: Namespace, mut id: ScopeId) -> Option<Meaning> {
        let mut may_be_hidden = false;
        loop {
            let scope = self.items.scope(id);
            if let Some(found) = self.in_scope(name, namespace, id, false) {
                let is_standard = prelude(name, namespace).is_some_and(|standard| standard == found);
                return Some(if may_be_hidden && !is_standard { Meaning::Unknown } else { found });
            }
            may_be_hidden |= self.may_have_unseen(id, name);
            id = scope.parent.filter(|_| !scope.is_module)?;
        }
    }

    /// Whether a macro, or a glob of what is not in this file, may put the name in the block.
    fn may_have_unseen(&self, block: ScopeId, name: &str) -> bool {
        !self.items.scope(block).is_module && self.may_hold_unseen(block, name)
    }

    fn may_hold_unseen(&self, scope: ScopeId, name: &str) -> bool {
        self.may_be_declared(scope, name)
            || self.items.scope(scope).globs.iter().any(|&glob| self.may_bring_unseen(glob, name))
    }

    /// Whether a macro may declare the name in the scope.
    fn may_be_declared(&self, scope: ScopeId, name: &str) -> bool {
        let (scope, macros) = (self.items.scope(scope), &self.items.macro_names);
        macros.may_declare(&scope.unseen, name) || scope.is_module && macros.may_include(&scope.unseen)
    }

    fn may_bring_unseen(&self, glob: ItemId, name: &str) -> bool {
        let ItemKind::Glob(path) = &self.items.item(glob).declaration.kind else { return false };
        let is_capitalised = |word: &str| word.starts_with(char::is_uppercase);
        let is_of_variants = path.last().is_some_and(|last| is_capitalised(last));
        let Some(steps) = self.steps.get().checked_sub(1) else { return true };
        self.steps.set(steps);
        let may_bring = || match self.glob_target(path, self.items.item(glob).scope) {
            Ok(module) => self.may_hold_unseen(module, name),
            Err(Meaning::Item(id)) if self.items.item(id).declaration.kind == ItemKind::Enum => false,
            Err(_) => !is_of_variants || is_capitalised(name),
        };
        self.follow(glob, may_bring).unwrap_or(false)
    }

    fn in_scope(&self, name: &str, namespace: Namespace, id: ScopeId, only_public: bool) -> Option<Meaning> {
        let Some(steps) = self.steps.get().checked_sub(1) else { return Some(Meaning::Unknown) };
        self.steps.set(steps);
        let scope = self.items.scope(id);
        let visible =
            |id: &&ItemId| !only_public || self.items.item(**id).declaration.visibility != Visibility::Private;
        let named = scope.names.get(name).into_iter().flatten().filter(visible);
        // Whether `pub(super)` and the like reach the importer is not worked out.
        let sure = |id: ItemId, found| match self.items.item(id).declaration.visibility {
            Visibility::Restricted if only_public => Meaning::Unknown,
            _ => found,
        };
        let explicit = agreed(named.filter_map(|&item| Some(sure(item, self.declared(item, namespace)?))));
        explicit.or_else(|| {
            let globs = scope.globs.iter().filter(visible);
            let found = agreed(globs.filter_map(|&glob| Some(sure(glob, self.globbed(glob, name, namespace)?))))?;
            Some(if self.may_be_declared(id, name) { Meaning::Unknown } else { found })
        })
    }

    fn declared(&self, id: ItemId, namespace: Namespace) -> Option<Meaning> {
        let item = self.items.item(id);
        let own = |fits: bool| fits.then_some(Meaning::Item(id));
        let found = match &item.declaration.kind {
            ItemKind::Import(path) => self.follow(id, || self.path(path, namespace, item.scope)),
            ItemKind::Function { .. } | ItemKind::Signature | ItemKind::Constant | ItemKind::MutableStatic => {
                own(namespace == Namespace::Values)
            }
            ItemKind::Struct if namespace == Namespace::Values => own(!item.declaration.anchor.text().ends_with('}')),
            ItemKind::Macro => own(namespace == Namespace::Macros),
            _ => own(namespace == Namespace::Types),
        }?;
        // Where it is configured out, a glob, a macro, an outer scope, a crate or the prelude may supply the name.
        let has_rival = || match (prelude(&item.declaration.name, namespace), self.items.scope(item.scope)) {
            (Some(standard), _) if standard == found => false,
            (Some(_), _) if namespace != Namespace::Macros => true,
            _ if matches!(found, Meaning::Item(module) if self.items.item(module).inner.is_some()) => true,
            (_, scope) => {
                !scope.is_module || !scope.globs.is_empty() || self.may_be_declared(item.scope, &item.declaration.name)
            }
        };
        Some(if item.declaration.attributes.conditional && has_rival() { Meaning::Unknown } else { found })
    }

    fn follow<T>(&self, import: ItemId, find: impl FnOnce() -> T) -> Option<T> {
        if self.following.borrow().contains(&import) {
            return None;
        }
        self.following.borrow_mut().push(import);
        let found = find();
        self.following.borrow_mut().pop();
        Some(found)
    }

    /// The module of this file that a glob opens, or else what its path means.
    fn glob_target(&self, path: &[Symbol], scope: ScopeId) -> Result<ScopeId, Meaning> {
        if let (Some(module), []) = self.climb(Some(self.module_of(scope)), path) {
            return Ok(module);
        }
        match self.path(path, Namespace::Types, scope) {
            Meaning::Item(id) if self.items.item(id).declaration.kind == ItemKind::ModuleFile => Err(Meaning::Unknown),
            Meaning::Item(id) => self.items.item(id).inner.ok_or(Meaning::Item(id)),
            other => Err(other),
        }
    }

    fn globbed(&self, glob: ItemId, name: &str, namespace: Namespace) -> Option<Meaning> {
        let item = self.items.item(glob);
        let ItemKind::Glob(path) = &item.declaration.kind else { return None };
        let found = self.follow(glob, || match self.glob_target(path, item.scope) {
            Ok(module) => {
                self.in_scope(name, namespace, module, !self.items.around(item.scope).any(|scope| scope == module))
            }
            Err(Meaning::Item(id)) if namespace != Namespace::Macros && self.items.has_variant(id, name) => {
                Some(Meaning::Member(Meaning::Item(id).into(), name.into()))
            }
            // These two define a `Result` of their own.
            Err(Meaning::Library(module)) if name == "Result" && matches!(&*module, "io" | "fmt") => {
                Some(Meaning::Library(format!("{module}::Result")))
            }
            Err(_) => None,
        })??;
        Some(if item.declaration.attributes.conditional { Meaning::Unknown } else { found })
    }
}

/// Several definitions of a name are alternatives under `cfg`, and mean nothing unless they are the same.
fn agreed(mut meanings: impl Iterator<Item = Meaning>) -> Option<Meaning> {
    let first = meanings.next()?;
    Some(if meanings.all(|other| other == first) { first } else { Meaning::Unknown })
}

fn crate_named(name: &str) -> Meaning {
    match name {
        "std" | "core" | "alloc" => Meaning::Library(String::new()),
        _ => Meaning::External(name.to_owned()),
    }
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
