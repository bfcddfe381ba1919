//! A random tree of modules with items and imports, and what each name means in it.
//!
//! It follows Rust's rules only as far as it takes to write paths that compile. Where it is in doubt, a name is unusable.

use super::templates::{EXTENSION, KINDS, Kind, MODULE_NAMES};
use crate::random::Random;

/// The module within which something is visible. `None` stands for `pub`.
pub(super) type Scope = Option<usize>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Module(usize),
    Item(usize),
    Ambiguous,
}

pub(super) struct Module {
    /// A root has the name by which other crates know it.
    pub name: &'static str,
    pub parent: Option<usize>,
    pub scope: Scope,
    pub imports: Vec<Import>,
}

pub(super) struct Item {
    pub kind: &'static Kind,
    pub name: &'static str,
    pub module: usize,
    pub scope: Scope,
}

pub(super) struct Import {
    pub from: usize,
    /// The name there and the name here. A glob has none.
    pub names: Option<(&'static str, &'static str)>,
    pub scope: Scope,
}

/// Parents come before their children, and a dependency before its user.
#[derive(Default)]
pub(super) struct Names {
    pub modules: Vec<Module>,
    pub items: Vec<Item>,
}

impl Names {
    /// Adds a crate that depends on those before it, and gives its root.
    pub(super) fn add_crate(&mut self, name: &'static str, size: usize, random: &mut Random) -> usize {
        let root = self.modules.len();
        self.modules.push(Module { name, parent: None, scope: None, imports: Vec::new() });
        let any_module = |names: &Self, random: &mut Random| root + random.below(names.modules.len() - root);
        for _ in 0..size {
            let (parent, name) = (any_module(self, random), random.pick(MODULE_NAMES));
            if !self.is_taken(parent, name) {
                let scope = self.some_scope(parent, random);
                self.modules.push(Module { name, parent: Some(parent), scope, imports: Vec::new() });
            }
        }
        let has_extension = self.items.iter().any(|item| item.kind.letter == EXTENSION.letter);
        let extension = (!has_extension && random.one_in(3)).then_some(&EXTENSION);
        let kinds = Vec::from_iter((0..5 * size).map(|_| &KINDS[random.below(KINDS.len())]).chain(extension));
        for kind in kinds {
            let (module, name) = (any_module(self, random), random.pick(kind.names));
            if !self.is_taken(module, name) {
                let scope = self.some_scope(module, random);
                self.items.push(Item { kind, name, module, scope });
            }
        }
        for _ in 0..10 * size {
            self.try_import(any_module(self, random), random);
        }
        root
    }

    fn some_scope(&self, module: usize, random: &mut Random) -> Scope {
        let ancestors = Vec::from_iter(self.ancestors(module).map(Some));
        if random.one_in(2) { None } else { random.pick(&ancestors) }
    }

    /// Keeps a random import if it and all the earlier ones still resolve.
    fn try_import(&mut self, module: usize, random: &mut Random) {
        let from = random.below(self.modules.len());
        let pool = match random.below(8) {
            0 => MODULE_NAMES,
            1 => EXTENSION.names,
            _ => KINDS[random.below(KINDS.len())].names,
        };
        let there = random.pick(pool);
        let names = (!random.one_in(7)).then(|| (there, if random.one_in(2) { there } else { random.pick(pool) }));
        if from == module || !self.can_name(module, from) || names.is_some_and(|(_, here)| self.is_taken(module, here))
        {
            return;
        }
        let scope = self.some_scope(module, random);
        self.modules[module].imports.push(Import { from, names, scope });
        let resolves = |(at, module): (usize, &Module)| {
            let mut named = module.imports.iter().filter_map(|import| import.names);
            named.all(|(_, here)| self.meaning(at, here).is_some_and(|(meaning, _)| meaning != Meaning::Ambiguous))
        };
        if !self.modules.iter().enumerate().all(resolves) {
            self.modules[module].imports.pop();
        }
    }

    /// The module itself comes first.
    pub(super) fn ancestors(&self, module: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(module), |&at| self.modules[at].parent)
    }

    pub(super) fn root(&self, module: usize) -> usize {
        self.ancestors(module).last().unwrap_or(module)
    }

    pub(super) fn children(&self, module: usize) -> Vec<usize> {
        (0..self.modules.len()).filter(|&at| self.modules[at].parent == Some(module)).collect()
    }

    pub(super) fn covers(&self, outer: Scope, inner: Scope) -> bool {
        outer.is_none_or(|outer| inner.is_some_and(|inner| self.ancestors(inner).any(|at| at == outer)))
    }

    /// Whether `viewer` may name the module by the path of its definition.
    pub(super) fn can_name(&self, viewer: usize, module: usize) -> bool {
        self.ancestors(module).all(|at| self.covers(self.modules[at].scope, Some(viewer)))
    }

    pub(super) fn has_glob(&self, module: usize, of: impl Fn(usize) -> bool) -> bool {
        self.modules[module].imports.iter().any(|import| import.names.is_none() && of(import.from))
    }

    fn is_taken(&self, module: usize, name: &str) -> bool {
        self.definition(module, name).is_some() || self.named_import(module, name).is_some()
    }

    fn definition(&self, module: usize, name: &str) -> Option<(Meaning, Scope)> {
        let child = self.modules.iter().position(|each| each.parent == Some(module) && each.name == name);
        let item = self.items.iter().position(|each| each.module == module && each.name == name);
        let child = child.map(|at| (Meaning::Module(at), self.modules[at].scope));
        child.or(item.map(|at| (Meaning::Item(at), self.items[at].scope)))
    }

    fn named_import(&self, module: usize, name: &str) -> Option<&Import> {
        self.modules[module].imports.iter().find(|import| import.names.is_some_and(|(_, here)| here == name))
    }

    /// What a name means in a module, and who sees it there.
    pub(super) fn meaning(&self, module: usize, name: &'static str) -> Option<(Meaning, Scope)> {
        self.look_up(module, name, &mut Vec::new())
    }

    fn look_up(&self, module: usize, name: &'static str, open: &mut Vec<(usize, &str)>) -> Option<(Meaning, Scope)> {
        let import = self.named_import(module, name);
        if open.contains(&(module, name)) {
            // Globs may form a circle. An import that waits for itself may not.
            return import.map(|_| (Meaning::Ambiguous, None));
        }
        if let Some(defined) = self.definition(module, name) {
            return Some(defined);
        }
        open.push((module, name));
        let found = if let Some(&Import { from, names: Some((there, _)), scope }) = import {
            let found = self.look_up(from, there, open).filter(|found| self.covers(found.1, scope));
            Some((found.map_or(Meaning::Ambiguous, |found| found.0), scope))
        } else {
            let globs = self.modules[module].imports.iter().filter(|import| import.names.is_none());
            let offered = globs.filter_map(|glob| {
                let (meaning, scope) = self.look_up(glob.from, name, open)?;
                let narrower = if self.covers(scope, glob.scope) { glob.scope } else { scope };
                self.covers(scope, Some(module)).then_some((meaning, narrower))
            });
            offered.reduce(|one, other| if one == other { one } else { (Meaning::Ambiguous, None) })
        };
        open.pop();
        found
    }

    /// The usable paths from a module to items, through at most `depth` other modules, as seen from within `viewer`.
    pub(super) fn paths(&self, module: usize, viewer: Scope, depth: usize) -> Vec<(String, usize)> {
        let mut names =
            Vec::from_iter(KINDS.iter().flat_map(|kind| kind.names).chain(EXTENSION.names).chain(MODULE_NAMES));
        names.sort();
        names.dedup();
        let mut paths = Vec::new();
        for &name in names {
            match self.meaning(module, name).filter(|found| self.covers(found.1, viewer)) {
                Some((Meaning::Item(item), _)) => paths.push((name.into(), item)),
                Some((Meaning::Module(inner), _)) if depth > 0 => {
                    let inside = self.paths(inner, viewer, depth - 1).into_iter();
                    paths.extend(inside.map(|(path, item)| (format!("{name}::{path}"), item)));
                }
                _ => {}
            }
        }
        paths
    }
}
