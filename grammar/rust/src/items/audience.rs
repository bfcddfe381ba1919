//! Who calls a function: strangers, the crate itself, or the test harness.

use invar_ir::Linkage;

use super::{ItemId, ItemKind, Items, Visibility};
use crate::types::Head;

/// The methods of the operators whose built-in forms panic on a bad operand, as everyone expects these to.
const OPERATORS: &str = "div div_assign rem rem_assign index index_mut";

impl Items<'_> {
    /// It is private where no other file can name the function.
    pub(crate) fn linkage(&self, function: ItemId) -> Linkage {
        let item = self.item(function);
        let is_shared = item.declaration.visibility != Visibility::Private
            || &*item.declaration.name == "main"
            || self.is_of_trait(function)
            || self.scope(item.scope).has_other_files;
        if is_shared { Linkage::Shared } else { Linkage::Private }
    }

    /// Whether code that is not analysed together with the function can name it.
    pub(super) fn is_exported(&self, function: ItemId) -> bool {
        let item = self.item(function);
        match self.exports {
            // Other files know nothing of the methods in a block.
            Some(_) if self.is_in_block(function) => item.owner.is_some(),
            Some(exports) => exports.exported.contains(&function) || &*item.declaration.name == "main",
            None => self.linkage(function) != Linkage::Private,
        }
    }

    /// Whether other crates can call the function with anything. Of a file alone, it goes by what that shows.
    pub(crate) fn is_open_to_strangers(&mut self, function: ItemId) -> bool {
        let (declaration, scope) = (self.declaration(function), self.item(function).scope);
        let this = self.context(function).this.peeled().head();
        let owner = if let Some(Head::Declared(owner)) = this { Some(owner) } else { None };
        let is_public = |id: ItemId| self.item(id).declaration.visibility == Visibility::Public;
        let is_offered = match self.is_of_trait(function) {
            true => !OPERATORS.split(' ').any(|name| name == &*declaration.name),
            false => is_public(function),
        };
        is_offered
            && owner.is_none_or(is_public)
            && match self.exports {
                Some(exports) => exports.exported.contains(&function),
                None => self.modules_around(scope).all(|module| is_public(module) || self.is_reexported(module)),
            }
    }

    fn is_reexported(&self, module: ItemId) -> bool {
        let name = &self.item(module).declaration.name;
        self.own.items.iter().map(|item| &item.declaration).any(|each| match &each.kind {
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

/// The comments and attributes at the end of the text before an item.
pub(crate) fn heading_of(before: &str) -> &str {
    let before = before.trim_end();
    let is_heading =
        |line: &&str| [line.trim()].iter().any(|it| it.starts_with("//") || it.starts_with("#[") || it.ends_with(")]"));
    let length: usize = before.split_inclusive('\n').rev().take_while(is_heading).map(str::len).sum();
    &before[before.len() - length..]
}

/// Whether the documentation in a heading speaks of a panic.
pub(crate) fn documents_panic(heading: &str) -> bool {
    heading.lines().any(|line| {
        let words = line.trim().strip_prefix("///").unwrap_or_default().to_ascii_lowercase();
        let denies = |before: &str| ["not ", "never ", "n't ", "of ", "without "].iter().any(|no| before.ends_with(no));
        words.match_indices("panic").any(|(at, _)| !denies(&words[..at]))
    })
}
