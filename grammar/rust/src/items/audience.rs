//! Who calls a function: strangers, the crate itself, or the test harness.

use super::{ItemId, ItemKind, Items, Visibility};
use crate::types::Head;

/// The methods of the operators whose built-in forms panic on a bad operand, as everyone expects these to.
const OPERATORS: &str = "div div_assign rem rem_assign index index_mut";

impl Items<'_> {
    /// Whether other crates can call the function with anything, as far as this file shows.
    pub(crate) fn is_open_to_strangers(&mut self, function: ItemId) -> bool {
        let (declaration, scope) = (self.declaration(function), self.item(function).scope);
        let this = self.context(function).this.peeled().head();
        let owner = if let Some(Head::Declared(owner)) = this { Some(owner) } else { None };
        let is_public = |id: ItemId| self.item(id).declaration.visibility == Visibility::Public;
        let is_exported = match self.is_of_trait(function) {
            true => !OPERATORS.split(' ').any(|name| name == &*declaration.name),
            false => is_public(function),
        };
        is_exported
            && owner.is_none_or(is_public)
            && self.modules_around(scope).all(|module| is_public(module) || self.is_reexported(module))
    }

    fn is_reexported(&self, module: ItemId) -> bool {
        let name = &self.item(module).declaration.name;
        self.since(0).map(|id| &self.item(id).declaration).any(|each| match &each.kind {
            ItemKind::Import(path) | ItemKind::Glob(path) => {
                each.visibility == Visibility::Public && path.contains(name)
            }
            _ => false,
        })
    }

    /// Whether it is a test, or is built only for tests.
    pub(crate) fn is_for_tests(&self, function: ItemId) -> bool {
        let item = self.item(function);
        let mut holders = [function].into_iter().chain(item.owner).chain(self.modules_around(item.scope));
        holders.any(|id| self.item(id).declaration.attributes.is_for_tests)
    }
}

/// Whether the documentation of the item that starts at `start` speaks of a panic.
pub(crate) fn documents_panic(text: &str, start: usize) -> bool {
    let above = text.get(..start).unwrap_or_default().lines().rev().map(str::trim).skip_while(|line| line.is_empty());
    let mut heading = above.take_while(|line| line.starts_with("//") || line.starts_with("#[") || line.ends_with(")]"));
    heading.any(|line| {
        let words = line.strip_prefix("///").unwrap_or_default().to_ascii_lowercase();
        let denies = |before: &str| ["not ", "never ", "n't ", "of ", "without "].iter().any(|no| before.ends_with(no));
        words.match_indices("panic").any(|(at, _)| !denies(&words[..at]))
    })
}
