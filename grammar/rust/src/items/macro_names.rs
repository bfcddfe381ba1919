//! The names that macros may declare where they are not expanded. This goes by their words.

use invar_ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::item_tree::{MacroText, is_logging_macro, is_plain_macro};

/// What is known of the `macro_rules!` of a crate, or of those inside the function at hand.
#[derive(Default)]
pub(super) struct MacroNames {
    /// Whether each can expand to an item.
    can_declare: FxHashMap<Symbol, bool>,
    /// The names that their own text declares.
    written: FxHashSet<Symbol>,
    /// Those that can expand to a trait.
    with_traits: FxHashSet<Symbol>,
    /// Those that can expand to a glob import.
    with_globs: FxHashSet<Symbol>,
    /// All their words, any of which may name a function where one of them is not expanded.
    pub words: FxHashSet<Symbol>,
    /// A macro may lead to `include!`, and so declare any name.
    pub has_inclusion: bool,
    /// A `#[macro_use] mod` in a block may replace any macro.
    pub has_macro_module: bool,
}

/// What the macros that are used in one scope may declare there.
#[derive(Default)]
pub(super) struct Unseen {
    pub given: FxHashSet<Symbol>,
    pub has_macro: bool,
    pub has_glob: bool,
    /// One of them may be the crate's own, and declare what its definition writes.
    pub has_own_macro: bool,
}

impl MacroNames {
    fn with<'a>(&'a self, outer: Option<&'a Self>) -> impl Iterator<Item = &'a Self> {
        [self].into_iter().chain(outer)
    }

    fn can_declare(&self, path: &[Symbol], outer: Option<&Self>) -> bool {
        let Some(name) = path.last().filter(|_| !is_logging_macro(&path.join("::"))) else { return false };
        let known = self.with(outer).filter_map(|each| each.can_declare.get(name).copied());
        known.reduce(|a, b| a || b).unwrap_or_else(|| !is_plain_macro(name))
    }

    fn has_items(&self, name: &Symbol, text: &MacroText, outer: Option<&Self>) -> bool {
        let mut others = text.invoked.iter().filter(|path| path.last() != Some(name));
        text.has_items || others.any(|path| self.can_declare(path, outer))
    }

    pub(super) fn define(&mut self, name: &Symbol, text: &MacroText, outer: Option<&Self>) {
        self.note_inclusions(text);
        let has_items = self.has_items(name, text, outer);
        let mut invoked = text.invoked.iter().filter_map(|path| path.last());
        let has_trait = text.has_trait || invoked.any(|other| self.may_write_trait(other, outer));
        *self.can_declare.entry(name.clone()).or_default() |= has_items;
        self.with_traits.extend(has_trait.then(|| name.clone()));
        self.with_globs.extend(self.has_glob(text, outer).then(|| name.clone()));
        self.words.extend(text.words.iter().cloned());
        self.written.extend(text.names.iter().cloned());
    }

    pub(super) fn invoke(&mut self, text: &MacroText, outer: Option<&Self>, unseen: &mut Unseen) {
        self.note_inclusions(text);
        let declares = text.invoked.first().and_then(|path| Some((path, path.last()?))).is_none_or(|(path, name)| {
            self.can_declare(path, outer) || !is_plain_macro(name) && self.has_items(name, text, outer)
        });
        if declares {
            unseen.given.extend(text.names.iter().cloned());
            unseen.has_macro = true;
            unseen.has_glob |= self.has_glob(text, outer);
            // One that is named by a path, or that is imported, may be defined further on.
            unseen.has_own_macro |= text.invoked.iter().any(|path| match &path[..] {
                [root, _, ..] => matches!(&**root, "crate" | "self" | "super") || path.len() > 2,
                _ => true,
            });
        }
    }

    fn has_glob(&self, text: &MacroText, outer: Option<&Self>) -> bool {
        let mut invoked = text.invoked.iter().filter_map(|path| path.last());
        text.has_glob || invoked.any(|name| self.with(outer).any(|each| each.with_globs.contains(name)))
    }

    fn note_inclusions(&mut self, text: &MacroText) {
        text.invoked.iter().chain([&text.names]).for_each(|words| self.note_inclusion(words));
    }

    pub(super) fn note_inclusion(&mut self, words: &[Symbol]) {
        self.has_inclusion |= words.iter().any(|word| &**word == "include");
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.can_declare.contains_key(name)
    }

    pub(super) fn is_written(&self, name: &str) -> bool {
        self.written.contains(name)
    }

    pub(super) fn may_write_trait(&self, name: &str, outer: Option<&Self>) -> bool {
        self.with(outer).any(|each| each.with_traits.contains(name))
    }
}
