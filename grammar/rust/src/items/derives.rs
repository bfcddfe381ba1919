//! Whose code a trait of the library runs for a type of the program: the compiler's, or perhaps someone else's.

use invar_ir::Symbol;

use super::{DefinitionMap, ItemId, Items};

impl Items<'_> {
    /// Whether every build derives this trait of the library for the type.
    pub(crate) fn derives(&self, ty: ItemId, name: &str) -> bool {
        self.item(ty).declaration.attributes.derives(name)
    }

    /// Whether the program writes, or may write, a trait's method of this name for the type.
    pub(crate) fn may_write_method(&mut self, ty: ItemId, name: &str) -> bool {
        let (general, item) = (self.context(ty).this.substituted(&[]), self.item(ty));
        // An `impl` in a function, a constant or a macro is known only by the first word of its type.
        let may_be_buried = |map: &&DefinitionMap| {
            let is_for_it = |word: &Symbol| *word == item.declaration.name || !map.is_own_type(word);
            let is_beside = self.is_in_block(ty) || item.declaration.anchor.source.is_expansion();
            map.is_crate && map.has_unseen_files
                || map.methods.buried.get(name).is_some_and(|types| is_beside || types.iter().any(is_for_it))
        };
        self.maps_for(&general).iter().any(may_be_buried) || !self.candidates(&general, name).is_empty()
    }

    /// The same, counting what an attribute or a derive of another crate may write.
    pub(crate) fn may_have_method(&mut self, ty: ItemId, name: &str) -> bool {
        let attributes = self.item(ty).declaration.attributes;
        attributes.foreign || attributes.derives_foreign || self.may_write_method(ty, name)
    }
}
