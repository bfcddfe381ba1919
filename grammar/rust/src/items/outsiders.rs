//! Text that is not seen and can still name a function: a file that is not read, and what an unknown macro writes.

use rustc_hash::FxHashSet;

use super::{Context, ItemId, ItemKind, Items, Meaning, Reach};
use crate::item_tree::{is_logging_macro, is_plain_macro};
use crate::types::Head;

/// Besides the plain ones, the library's macros that write no name which they are not given.
const SELF_CONTAINED_MACROS: &str =
    "addr_of addr_of_mut asm compile_error global_asm include_bytes include_str option_env thread_local";

impl Items<'_> {
    /// How far the macros reach that stand for items, among these.
    pub(crate) fn reach_of_macros(&mut self, ids: impl IntoIterator<Item = ItemId>) -> Reach {
        let mut understood = FxHashSet::default();
        for id in ids {
            let item = self.item(id);
            if item.declaration.kind == ItemKind::Invocation
                && (item.owner.is_some() || self.scope(item.scope).is_module())
            {
                let context = self.context(id);
                if !self.expands_in_sight(&context, &mut understood) {
                    return Reach::Modules;
                }
            }
        }
        Reach::Nothing
    }

    /// Whether all the macros that a use leads to are the crate's or the library's.
    fn expands_in_sight(&self, user: &Context, understood: &mut FxHashSet<ItemId>) -> bool {
        let mut waiting = vec![user.item];
        while let Some(id) = waiting.pop() {
            for path in self.item(id).declaration.macro_text.iter().flat_map(|text| &text.invoked) {
                for meaning in self.macro_named(path, user).alternatives() {
                    match meaning {
                        &Meaning::Item(definition)
                            if definition.map == self.own.serial || self.is_in_block(definition) =>
                        {
                            waiting.extend(understood.insert(definition).then_some(definition));
                        }
                        Meaning::Library(path) if is_self_contained(path.rsplit("::").next().unwrap_or_default()) => {}
                        Meaning::External(path) if is_logging_macro(path) => {}
                        _ => return false,
                    }
                }
            }
        }
        true
    }

    /// How far unseen text has to reach to name the function.
    pub(crate) fn reach_needed_for(&mut self, function: ItemId) -> Reach {
        let item = self.item(function);
        let (owner, scope) = (item.owner, item.scope);
        let this = self.context(function).this.peeled().head();
        let declared = if let Some(Head::Declared(declared)) = this { Some(declared) } else { None };
        // An attribute or a derive writes code for what it stands on, as `#[pymethods]` does for an `impl`.
        let mut holders = [function].into_iter().chain(owner).chain(declared).chain(self.modules_around(scope));
        let is_handed_over = |id: ItemId| {
            let attributes = self.item(id).declaration.attributes;
            attributes.foreign || attributes.derives_foreign
        };
        let is_in_macro = self.own.macro_names.words.contains(&self.item(function).declaration.name);
        if is_in_macro || self.is_of_trait(function) || self.is_exported(function) || holders.any(is_handed_over) {
            Reach::Nothing
        } else if owner.is_some() || self.scope(scope).is_module() {
            Reach::Modules
        } else {
            Reach::Blocks
        }
    }
}

pub(super) fn is_self_contained(name: &str) -> bool {
    is_plain_macro(name) || SELF_CONTAINED_MACROS.split(' ').any(|each| each == name)
}
