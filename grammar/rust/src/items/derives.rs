//! Whose code a trait of the library runs for a type of the program: the compiler's, or perhaps someone else's.

use super::{ItemId, Items};
use crate::types::{Head, Ty};

impl Items<'_> {
    /// Whether every build derives this trait of the library for the type.
    pub(crate) fn derives(&self, ty: ItemId, name: &str) -> bool {
        self.item(ty).declaration.attributes.derives(name)
    }

    /// Whether the program writes, or may write, a trait's method of this name for the type.
    pub(crate) fn may_write_method(&mut self, ty: ItemId, name: &str) -> bool {
        let implementations = self.implementations(name);
        let is_for_it = |implementation| match self.context(implementation).this.peeled() {
            Ty::Unknown | Ty::Parameter(_) => true,
            this => this.head() == Some(Head::Declared(ty)),
        };
        implementations.into_iter().any(is_for_it) || self.may_bury_method(ty, name)
    }

    /// The same, counting what an attribute or a derive of another crate may write.
    pub(crate) fn may_have_method(&mut self, ty: ItemId, name: &str) -> bool {
        let attributes = self.item(ty).declaration.attributes;
        attributes.foreign || attributes.derives_foreign || self.may_write_method(ty, name)
    }
}
