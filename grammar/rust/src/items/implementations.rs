//! Which `impl` of a trait gives a type its member. There is no trait solver: the answer is the sole `impl` that can
//! match, or there is none.

use invar_ir::Symbol;

use super::definition_map::DefinitionMap;
use super::{ItemId, ItemKind, Items, Meaning, ScopeId};
use crate::library;
use crate::types::{Head, Ty};

/// The library's traits that have no parameters, so that a type has at most one `impl` of each.
const PLAIN_TRAITS: &str = "BufRead Clone Default Deref DerefMut DoubleEndedIterator ExactSizeIterator FromStr Hasher \
                            IntoIterator Iterator Ord Read Seek Write";

impl Items<'_> {
    /// The maps that can hold an `impl` for the type: the user's, and that of the type's own crate.
    pub(super) fn maps_for(&self, ty: &Ty) -> Vec<&DefinitionMap> {
        let home = if let Some(Head::Declared(id)) = ty.head() { self.crate_of(self.item(id).scope) } else { self.own };
        [self.own].into_iter().chain((home.serial != self.own.serial).then_some(home)).collect()
    }

    /// Whether the `impl` may be for the type or a pointer to it, going by the name that it gives its type.
    pub(super) fn may_be_for(&self, implementation: ItemId, ty: &Ty) -> bool {
        let map = self.map(implementation.map);
        let is_named =
            |name: &Symbol| matches!(ty.head(), Some(Head::Declared(id)) if self.item(id).declaration.name == *name);
        map.own_implementor(implementation).is_none_or(is_named)
    }

    /// Whether the `impl` is for a type that is not known, but has another name than this one of the same crate.
    fn is_for_another(&mut self, implementation: ItemId, ty: &Ty) -> bool {
        let Some(Head::Declared(id)) = ty.head().filter(|_| self.context(implementation).this == Ty::Unknown) else {
            return false;
        };
        let (map, declaration) = (self.map(implementation.map), &self.item(implementation).declaration);
        let is_other = |name: &Symbol| *name != self.item(id).declaration.name && !map.aliases.contains(name);
        id.map == map.serial && declaration.implements.0.as_ref().is_some_and(is_other)
    }

    /// The `impl`s of traits that may give the type, or a pointer to it, a member of this name.
    pub(crate) fn candidates(&mut self, ty: &Ty, name: &str) -> Vec<ItemId> {
        let (maps, mut found) = (self.maps_for(ty), Vec::new());
        let traits = || maps.iter().flat_map(|map| map.methods.declared.get(name)).flatten();
        for map in &maps {
            found.extend(map.implementations(name));
            for each in traits().map(|&each| &self.item(each).declaration.name) {
                let aliases = map.aliases.iter().filter(|_| maps.iter().any(|map| map.renamed.contains(each)));
                found.extend([each].into_iter().chain(aliases).flat_map(|it| map.methods.by_trait.get(it)).flatten());
            }
        }
        found.sort_unstable();
        found.dedup();
        found.retain(|&each| self.may_be_for(each, ty));
        found.retain(|&each| may_match(self.context(each).this.peeled(), ty) && !self.is_for_another(each, ty));
        found
    }

    /// Whether an `impl` of a trait that is not listed may give the type a member of this name.
    pub(crate) fn has_unlisted_candidate(&self, ty: &Ty, name: &str) -> bool {
        let maps = self.maps_for(ty);
        let may_be_implemented = |declared: &ItemId| {
            let name = &self.item(*declared).declaration.name;
            let is_named = |map: &&DefinitionMap| {
                let words = &map.methods.buried_traits;
                words.contains(name) || map.renamed.contains(name) && !words.is_disjoint(&map.aliases)
            };
            maps.iter().any(is_named)
        };
        self.is_of_unlisted_trait(name)
            || maps.iter().any(|map| map.methods.buried.contains_key(name))
            || maps.iter().flat_map(|map| map.methods.declared.get(name)).flatten().any(may_be_implemented)
    }

    /// Whether a file that is not read may implement one of the crate's traits that has a method of this name.
    pub(crate) fn may_have_unseen_candidate(&mut self, name: &str, user: ItemId) -> bool {
        (!self.own.is_crate || self.own.has_unseen_files) && self.is_extension(name, user)
    }

    /// Whether a method of another trait, or of this one for a pointer, may have the name of a trait's member.
    pub(crate) fn may_precede(&mut self, member: ItemId, name: &str) -> bool {
        let maps = [self.own, self.crate_of(self.item(member).scope)];
        let mut traits = maps.iter().flat_map(|map| map.methods.declared.get(name)).flatten();
        if traits.any(|&other| Some(other) != self.item(member).owner) || self.is_of_unlisted_trait(name) {
            return true;
        }
        // For a pointer, the trait's generic arguments may be others, and so may a result that is `Self`.
        let signature = self.signature(member);
        let mut is_generic = false;
        for ty in signature.parameters.iter().skip(1).chain([&signature.result]) {
            ty.map_leaves(&mut |leaf| {
                is_generic |= matches!(leaf, Ty::Parameter(_));
                Ty::Unknown
            });
        }
        is_generic
    }

    /// Whether a value of the type may stand for one of another.
    pub(crate) fn may_deref(&mut self, ty: &Ty) -> bool {
        let Some(Head::Declared(id)) = ty.head() else { return true };
        // Any instance of a generic type will do.
        let general = Ty::new(Head::Declared(id), ty.arguments().iter().map(|_| Ty::Unknown));
        self.item(id).declaration.attributes.derives_deref
            || self.maps_for(ty).iter().any(|map| map.methods.buried.contains_key("deref"))
            || !self.candidates(&general, "deref").is_empty()
    }

    /// The member that a trait gives the type, for a call or a path in `scope` that names no trait.
    pub(crate) fn trait_member(&mut self, ty: &Ty, name: &str, scope: ScopeId, user: ItemId) -> Option<ItemId> {
        let has_own = match ty.head() {
            Some(Head::Declared(_)) => self.may_have_inherent(ty, name),
            _ if !self.own.methods.declared.contains_key(name) => true,
            Some(Head::Array | Head::Option | Head::Result | Head::Slice | Head::Str | Head::String | Head::Vec) => {
                library::is_member_name(name)
            }
            _ => !matches!(ty, Ty::Int(_) | Ty::Bool | Ty::Char) || library::is_member_name(name),
        };
        let [only] = Some(ty).filter(|_| !has_own).map(|ty| self.candidates(ty, name))?[..] else { return None };
        let member = self.implemented_member(only, ty, name, user)?;
        let applies = self.is_for_all(only, ty) || !self.may_deref(ty) && !library::is_trait_method(name);
        (applies && self.is_in_scope(only, scope, user)).then_some(member)
    }

    /// What `<ty as named>::name` is.
    pub(crate) fn qualified_member(&mut self, ty: &Ty, named: &Meaning, name: &str, user: ItemId) -> Option<ItemId> {
        let mut all = self.candidates(ty, name);
        all.retain(|&each| {
            let implemented = self.trait_of(each);
            implemented == *named || !matches!(implemented, Meaning::Item(_) | Meaning::Library(_))
        });
        let [only] = all[..] else { return None };
        (self.trait_of(only) == *named).then(|| self.implemented_member(only, ty, name, user))?
    }

    /// The member of the `impl` or else of its trait, unless another `impl` of that trait may be the type's.
    fn implemented_member(&mut self, implementation: ItemId, ty: &Ty, name: &str, user: ItemId) -> Option<ItemId> {
        let is_whole = |map: &&DefinitionMap| map.is_crate && !map.has_unseen_files;
        let is_open = self.map(implementation.map).methods.open_impls.contains(&implementation);
        if is_open || !self.maps_for(ty).iter().all(is_whole) || self.has_unlisted_candidate(ty, name) {
            return None;
        }
        let declared = match self.trait_of(implementation) {
            // The only generic parameter of such a trait is `Self`.
            Meaning::Item(id) if self.context(id).generics.len() == 1 => Some(id),
            Meaning::Library(path) if PLAIN_TRAITS.split(' ').any(|it| path.rsplit("::").next() == Some(it)) => None,
            _ => return None,
        };
        let this = self.context(implementation).this;
        let member = match self.members_named(implementation, name)[..] {
            [own] => own,
            [] => self.members_named(declared?, name).into_iter().reduce(|_, _| implementation)?,
            _ => return None,
        };
        // A derive or the trait's own version may stand in where the build lacks it.
        let is_defined = matches!(self.item(member).declaration.kind, ItemKind::Function { .. } | ItemKind::Constant);
        let is_optional =
            self.item(member).declaration.attributes.conditional || self.is_optional_for(implementation, ty, user);
        (is_defined && !is_optional && this.head() == ty.head() && surely_matches(&this, ty)).then_some(member)
    }

    /// Whether some build has the type and `user`, and not the `impl`.
    fn is_optional_for(&self, implementation: ItemId, ty: &Ty, user: ItemId) -> bool {
        self.is_conditional_for(implementation, user)
            && !matches!(ty.head(), Some(Head::Declared(id)) if !self.is_conditional_for(implementation, id))
    }

    pub(crate) fn members_named(&self, owner: ItemId, name: &str) -> Vec<ItemId> {
        let members = self.item(owner).members.iter().copied();
        members.filter(|&member| &*self.item(member).declaration.name == name).collect()
    }
}

/// Whether `ty` may be an instance of the type of an `impl`. References are passed over, since inference may not know
/// of them.
pub(super) fn may_match(pattern: &Ty, ty: &Ty) -> bool {
    use crate::types::Int::Uncertain;
    match (pattern.peeled(), ty.peeled()) {
        (Ty::Unknown | Ty::Parameter(_), _) | (_, Ty::Unknown | Ty::Var(_) | Ty::Parameter(_) | Ty::Never) => true,
        (Ty::Int(_), Ty::Int(Uncertain)) => true,
        (Ty::Applied(first, left), Ty::Applied(second, right)) if first == second => {
            left.iter().zip(right.iter()).all(|(pattern, ty)| may_match(pattern, ty))
        }
        // A method of a slice is also one of an array and a vector.
        (pattern, ty) => pattern == ty || pattern.is_sequence() && ty.is_sequence(),
    }
}

/// Whether `ty` is an instance of the type of an `impl`, its bounds aside.
fn surely_matches(pattern: &Ty, ty: &Ty) -> bool {
    fn within(pattern: &Ty, ty: &Ty, bound: &mut Vec<u32>) -> bool {
        match (pattern, ty) {
            (Ty::Parameter(index), _) => {
                !bound.contains(index) && {
                    bound.push(*index);
                    true
                }
            }
            (Ty::Applied(first, left), Ty::Applied(second, right)) => {
                first == second
                    && left.len() == right.len()
                    && left.iter().zip(right.iter()).all(|(pattern, ty)| within(pattern, ty, bound))
            }
            _ => pattern == ty && matches!(ty, Ty::Int(_) | Ty::Bool | Ty::Char | Ty::Number(_)),
        }
    }
    !matches!(pattern, Ty::Parameter(_)) && within(pattern, ty, &mut Vec::new())
}
