//! Finds the dimensions of a state that the terms of a summary or a context stand for.

use invar_domains::numeric::{Dim, Linear, Tag};
use invar_ir::{Object, ObjectId, SiteId, Type};
use invar_summary::{Aspect, Facts, Passed, Path, Provenance, Root, Term};
use smallvec::SmallVec;

use super::{Int, Operand, Ptr, Transformer};
use crate::state::{Key, Nullness, Pointer, State, Target};

/// Where the terms of some facts are in the state.
pub(super) struct Bindings<'f> {
    pub(super) facts: &'f Facts,
    /// The evidence for the bounds that the other function supplies.
    pub(super) tag: Tag,
    /// The call, while it has not yet named a fresh block.
    pub(super) site: Option<SiteId>,
    /// What each integer term equals.
    pub(super) integers: SmallVec<[(&'f Term, Linear); 4]>,
    /// The dimension that holds each pointer, and whether nothing was known of its target before.
    pub(super) pointers: SmallVec<[(Path, Dim, bool); 2]>,
    pub(super) temporaries: u32,
}

impl<'f> Bindings<'f> {
    pub(super) fn new(facts: &'f Facts, tag: Tag, site: Option<SiteId>) -> Self {
        Self { facts, tag, site, integers: SmallVec::new(), pointers: SmallVec::new(), temporaries: 0 }
    }

    /// The parameter's value is in this dimension.
    pub(super) fn bind_parameter(&mut self, index: u32, dim: Dim, ty: Type) {
        let path = Path::of(Root::Parameter(index));
        match self.facts.values.get_key_value(&path.clone().value(ty)) {
            _ if ty.is_pointer() => self.pointers.push((path, dim, false)),
            Some((term, _)) => self.integers.push((term, Linear::dim(dim))),
            None => {}
        }
    }

    pub(super) fn is_related(&self, term: &Term) -> bool {
        self.facts.constraints.keys().flatten().any(|(other, _)| other == term)
    }

    /// A block whose size is lost is better taken for any pointer, which is assumed to have room for its type.
    pub(super) fn knows_size(&self, path: &Path) -> bool {
        let mut sizes =
            self.facts.values.iter().filter(|it| it.0.path == *path && matches!(it.0.aspect, Aspect::Size(_)));
        sizes.any(|(term, size)| size.is_constant() || self.is_related(term))
    }

    pub(super) fn uses_pointer(&self, index: u32) -> bool {
        let path = Path::of(Root::Parameter(index));
        self.facts.values.iter().any(|(term, value)| {
            term.is_behind(&path)
                || matches!(value, Passed::Pointer { provenance: Provenance::Parameter { index: own, .. }, .. } if *own == index)
        })
    }
}

impl Transformer<'_> {
    /// The pointer at a path, and whether its target has only just been named.
    pub(super) fn pointer_at(&mut self, state: &mut State, bindings: &Bindings, path: &Path) -> Option<(Ptr, bool)> {
        let ty = Type::Pointer { pointee: 0 };
        if let Some(&(_, dim, is_new)) = bindings.pointers.iter().find(|known| known.0 == *path) {
            let ty = if let Key::Var(var) = self.dims.key(dim) { self.function.variable(var).ty } else { ty };
            return if let Operand::Ptr(ptr) = self.read(state, dim, ty) { Some((ptr, is_new)) } else { None };
        }
        match (&path.root, path.split_last()) {
            (Root::Global(key), None) => {
                let is_named = |id: &ObjectId| {
                    matches!(self.function.objects[id.index()], Object::Global(_)) && self.key_of(*id) == Some(key)
                };
                let object = (0..self.function.objects.len() as u32).map(ObjectId).find(is_named)?;
                Some((Ptr::at_start(Pointer::to(Target::Object(object))), false))
            }
            // Only a pointer that is already followed: a new name for its target would not know how large that is.
            (_, Some(_)) => {
                let address = self.address_of(state, bindings, &path.clone().value(ty))?;
                let dim = self.cell(state, &address, ty).filter(|&dim| state.pointers.get(dim).is_some())?;
                if let Operand::Ptr(ptr) = self.read(state, dim, ty) { Some((ptr, false)) } else { None }
            }
            (_, None) => None,
        }
    }

    /// Whether what the facts say behind this pointer is true of its target.
    ///
    /// A pointer that may be null beside a real target says nothing of that target. What is conditional is vacuous for
    /// a null pointer, so it could contradict what is already known, unless nothing is.
    pub(super) fn is_certain(&self, bindings: &Bindings, path: &Path, ptr: &Ptr, is_new: bool) -> bool {
        match ptr.pointer.nullness {
            Nullness::Never => true,
            Nullness::WithTarget => is_new || !bindings.facts.conditional.contains(path),
            Nullness::Maybe | Nullness::Always => false,
        }
    }

    /// The address of the place that a term's path reads last.
    pub(super) fn address_of(&mut self, state: &mut State, bindings: &Bindings, term: &Term) -> Option<Ptr> {
        let (path, offset) = term.path.split_last()?;
        let (ptr, is_new) = self.pointer_at(state, bindings, &path)?;
        self.is_certain(bindings, &path, &ptr, is_new).then(|| ptr.moved(&Int::exactly(offset.into()), state))
    }

    /// The dimension of that place, with what it is known to hold.
    pub(super) fn place_of(&mut self, state: &mut State, bindings: &Bindings, term: &Term, ty: Type) -> Option<Dim> {
        let address = self.address_of(state, bindings, term)?;
        let dim = self.cell(state, &address, ty)?;
        if let Some(known) = self.peek(state, &address, ty).filter(|_| state.numbers.get(dim).is_none()) {
            self.write(state, dim, ty, &known);
        }
        Some(dim)
    }
}
