//! Which method, associated item or field of a type itself a name reaches. One that does not apply gives way to a
//! trait's or to that of a `Deref` target, so it counts only where it is sure to apply or nothing can take its place.

use super::implementations::may_match;
use super::{ItemId, Items};
use crate::library;
use crate::text::Syntax;
use crate::types::{Head, Ty};

impl Items<'_> {
    /// The members of this name in the `impl`s of no trait that may be for the type.
    fn inherent_members(&mut self, ty: &Ty, name: &str) -> Vec<ItemId> {
        let Some(Head::Declared(id)) = ty.head() else { return Vec::new() };
        let named = self.map(id.map).inherent.get(name).into_iter().flatten();
        let owned = named.filter_map(|&member| Some((member, self.item(member).owner?)));
        let mut found: Vec<_> = owned.filter(|&(_, owner)| self.may_be_for(owner, ty)).collect();
        found.retain(|&(_, owner)| may_match(&self.context(owner).this, ty));
        found.into_iter().map(|(member, _)| member).collect()
    }

    fn has_unlisted_inherent(&self, ty: &Ty, name: &str) -> bool {
        self.maps_for(ty).iter().any(|map| {
            map.methods.unlisted_inherent.contains(name)
                || map.methods.has_open_inherent && map.macro_names.is_written(name)
        })
    }

    pub(crate) fn may_have_inherent(&mut self, ty: &Ty, name: &str) -> bool {
        let is_local = matches!(ty.head(), Some(Head::Declared(id)) if self.is_in_block(id));
        is_local || self.has_unlisted_inherent(ty, name) || !self.inherent_members(ty, name).is_empty()
    }

    /// The opposite, also counting what files that are not seen may add.
    pub(crate) fn lacks_inherent(&mut self, ty: &Ty, name: &str) -> bool {
        self.maps_for(ty).iter().all(|map| map.is_crate && !map.has_unseen_files) && !self.may_have_inherent(ty, name)
    }

    /// The one member of this name in the `impl`s of the type itself, as `user` sees it.
    pub(crate) fn inherent_member(&mut self, ty: &Ty, name: &str, user: ItemId) -> Option<ItemId> {
        let mut all = self.inherent_members(ty, name);
        let is_for_type = |this: Ty| this.head() == ty.head();
        let are_known = all.iter().all(|&member| is_for_type(self.context(member).this));
        all.retain(|&member| is_for_type(self.context(member).this));
        let member = self.common_function(&all)?;
        let (item, viewer) = (self.item(member), self.item(user).scope);
        let (owner, is_visible) =
            (item.owner?, self.sees(item.declaration.visibility, item.scope, viewer) == Some(true));
        let is_own = self.item(user).owner == Some(owner) && self.context(owner).this == *ty;
        let is_sure = is_visible && (is_own || self.is_for_all(owner, ty)) && !self.is_conditional_for(member, user);
        (is_sure || are_known && !self.may_be_replaced(ty, name)).then_some(member)
    }

    /// Whether anything but a listed member of the type's own `impl`s can have this name.
    fn may_be_replaced(&mut self, ty: &Ty, name: &str) -> bool {
        self.maps_for(ty).iter().any(|map| !map.is_crate || map.has_unseen_files)
            || self.has_unlisted_inherent(ty, name)
            || self.has_unlisted_candidate(ty, name)
            || library::is_trait_method(name)
            || self.may_deref(ty)
            || !self.candidates(ty, name).is_empty()
    }

    /// `impl Buffer<u8>` and `impl<T: Copy> Buffer<T>` are only for some buffers.
    pub(super) fn is_for_all(&mut self, implementation: ItemId, ty: &Ty) -> bool {
        let this = self.context(implementation).this;
        let (arguments, Some(Head::Declared(declared))) = (this.arguments(), this.head()) else { return this == *ty };
        let is_free =
            |(at, argument): (usize, &Ty)| matches!(argument, Ty::Parameter(_)) && !arguments[..at].contains(argument);
        let bounds = |id: ItemId| {
            let node = self.item(id).declaration.anchor.syntax();
            let generics = node.field("type_parameters").map(Syntax::children).unwrap_or_default();
            let typed = generics.into_iter().filter(|generic| generic.kind() == "type_parameter");
            let bounds = typed.map(|generic| generic.field("bounds")).chain([node.part("where_clause")]);
            bounds.map(|bound| bound.map(Syntax::text)).collect::<Vec<_>>()
        };
        // Every value of the type meets the bounds that the type itself has. In another module they may mean others.
        let (written, is_beside) =
            (bounds(implementation), self.item(implementation).scope == self.item(declared).scope);
        let is_unbounded = written.iter().all(Option::is_none);
        arguments.is_empty()
            || arguments.iter().enumerate().all(is_free) && written == bounds(declared) && (is_beside || is_unbounded)
    }

    /// The position and the type of a field of a struct or a tuple, as `user` sees it.
    pub(crate) fn field(&mut self, whole: &Ty, name: &str, user: ItemId) -> Option<(usize, Ty)> {
        let adt = self.adt(whole).filter(|adt| !adt.is_enum)?;
        let (index, ty) = adt.field(0, name, whole)?;
        let Some(Head::Declared(id)) = whole.head() else { return Some((index, ty)) };
        let is_visible =
            self.sees(*adt.visibilities.get(index)?, self.item(id).scope, self.item(user).scope) == Some(true);
        let may_give_way = adt.conditional_fields.iter().any(|field| &**field == name) && self.may_deref(whole);
        (is_visible && !may_give_way).then_some((index, ty))
    }
}
