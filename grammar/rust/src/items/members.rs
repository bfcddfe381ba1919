//! Which method, associated item or field a name reaches. One that does not apply gives way to a trait's or to that of
//! a `Deref` target, so it counts only where it is sure to.

use super::{Item, ItemId, Items, ScopeId, Visibility};
use crate::text::Syntax;
use crate::types::{Head, Ty};

impl Items<'_> {
    /// The one member of this name in the `impl`s of the type itself, as `user` sees it.
    pub(crate) fn inherent_member(&mut self, ty: &Ty, name: &str, user: ItemId) -> Option<ItemId> {
        let mut found = None;
        for member in self.inherent.get(name)?.clone() {
            let owner = self.item(member).owner?;
            let this = self.context(owner).this;
            if this.head() == ty.head() {
                let Item { declaration, scope, .. } = self.item(member);
                let is_visible = declaration.visibility >= Visibility::Crate || self.encloses(*scope, user);
                let is_outside = |&module: &ItemId| self.modules_around(self.item(user).scope).all(|it| it != module);
                let mut holders = [member, owner].into_iter().chain(self.modules_around(*scope).filter(is_outside));
                let is_conditional = holders.any(|id| self.item(id).declaration.attributes.conditional);
                let is_own = self.item(user).owner == Some(owner) && this == *ty;
                let applies = is_own || self.is_for_all(owner, &this);
                if found.replace(member).is_some() || !is_visible || !applies || is_conditional {
                    return None;
                }
            }
        }
        found
    }

    /// `impl Buffer<u8>` and `impl<T: Copy> Buffer<T>` are only for some buffers.
    fn is_for_all(&self, implementation: ItemId, this: &Ty) -> bool {
        let (Some(Head::Declared(declared)), arguments) = (this.head(), this.arguments()) else { return false };
        let is_free =
            |(at, argument): (usize, &Ty)| matches!(argument, Ty::Parameter(_)) && !arguments[..at].contains(argument);
        let bounds = |id: ItemId| {
            let node = self.item(id).declaration.anchor.syntax();
            let generics = node.field("type_parameters").map(Syntax::children).unwrap_or_default();
            let typed = generics.into_iter().filter(|generic| generic.kind() == "type_parameter");
            let bounds = typed.map(|generic| generic.field("bounds")).chain([node.part("where_clause")]);
            bounds.map(|bound| bound.map(Syntax::text)).collect::<Vec<_>>()
        };
        // Every value of the type meets the bounds that the type itself has.
        arguments.is_empty() || arguments.iter().enumerate().all(is_free) && bounds(implementation) == bounds(declared)
    }

    /// The position and the type of a field of a struct or a tuple, as `user` sees it.
    pub(crate) fn field(&mut self, whole: &Ty, name: &str, user: ItemId) -> Option<(usize, Ty)> {
        let adt = self.adt(whole).filter(|adt| !adt.is_enum)?;
        if let Some(Head::Declared(id)) = whole.head()
            && adt.has_private_fields
            && !self.encloses(self.item(id).scope, user)
        {
            return None;
        }
        let may_give_way = adt.conditional_fields.iter().any(|field| &**field == name) && self.is_implemented("deref");
        adt.field(0, name, whole).filter(|_| !may_give_way)
    }

    /// Whether `user` is inside the module of this scope, and so sees its private items.
    fn encloses(&self, scope: ScopeId, user: ItemId) -> bool {
        let module = self.around(scope).find(|&scope| self.scope(scope).is_module);
        self.around(self.item(user).scope).any(|scope| Some(scope) == module)
    }
}
