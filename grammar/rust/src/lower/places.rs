//! Places: finding them, reading them and lending them.

use super::shapes::{Leaf, MAX_PARTS, Shape, fields, spend};
use super::slots::{Path, Root, Step};
use super::timeline::Change;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind, LocalId};
use crate::types::{Head, Ty};

#[derive(Clone)]
pub(super) enum Storage {
    Variable(Path),
    /// A temporary, or memory that is not followed. Writing to it has no effect.
    Value(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Mutable,
    /// Not declared `mut`, though a `&mut` in it can be written through.
    Immutable,
    /// Behind a shared reference.
    Shared,
}

#[derive(Clone)]
pub(super) struct Place {
    pub storage: Storage,
    pub ty: Ty,
    access: Access,
    /// It is reached through a reference or a box, which `unsafe` code can make of any address.
    pub is_indirect: bool,
}

impl Place {
    pub(super) fn holding(value: Value, ty: &Ty) -> Self {
        Self { storage: Storage::Value(value), ty: ty.clone(), access: Access::Mutable, is_indirect: false }
    }

    pub(super) fn unknown() -> Self {
        Self::holding(Value::Unknown, &Ty::Unknown)
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Storage::Variable(path) = &self.storage { Some(path) } else { None }
    }

    /// What a reference or a box points to.
    pub(super) fn pointee(&self) -> Option<Self> {
        let access = match self.ty.head() {
            Some(Head::Ref) => Access::Shared,
            Some(Head::RefMut) if self.access != Access::Shared => Access::Mutable,
            _ => self.access,
        };
        Some(Self { storage: self.storage.clone(), ty: self.ty.pointee()?.clone(), access, is_indirect: true })
    }

    pub(super) fn peeled(&self) -> Self {
        self.pointee().map_or_else(|| self.clone(), |pointee| pointee.peeled())
    }

    pub(super) fn part(&self, step: Step, ty: Ty) -> Self {
        let storage = match &self.storage {
            Storage::Variable(path) => Storage::Variable(path.then(&[step])),
            Storage::Value(value) => Storage::Value(value.part(step)),
        };
        Self { storage, ty, ..*self }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn local(&self, local: LocalId) -> Place {
        let ty = self.types.local(local);
        if self.body[local].untracked {
            return Place::holding(Value::Unknown, ty);
        }
        let access = if self.body[local].mutable { Access::Mutable } else { Access::Immutable };
        Place {
            storage: Storage::Variable(Path { root: local.0 as usize, steps: Vec::new() }),
            ty: ty.clone(),
            access,
            is_indirect: false,
        }
    }

    /// Where the branches of an expression leave their values.
    pub(super) fn result_place(&mut self, ty: &Ty) -> Place {
        if matches!(ty, Ty::Unknown | Ty::Never) || *ty == Ty::unit() {
            return Place::unknown();
        }
        self.roots.push(Root { local: None, ty: ty.clone(), slots: Vec::new() });
        let path = Path { root: self.roots.len() - 1, steps: Vec::new() };
        Place { storage: Storage::Variable(path), ty: ty.clone(), access: Access::Mutable, is_indirect: false }
    }

    /// Evaluates an expression as far as to know where its value is.
    pub(super) fn place(&mut self, id: ExprId) -> Place {
        let (body, ty) = (self.body, self.types.of(id));
        let place = match &body[id].kind {
            ExprKind::Local(local) => {
                self.kept_iterator(*local).map_or_else(|| self.local(*local), |value| Place::holding(value, ty))
            }
            ExprKind::Deref(pointer) => self.dereferenced(*pointer),
            ExprKind::Field { base, name } => self.field(*base, name),
            ExprKind::Index { base, index } => Place::holding(self.indexed(id, *base, *index), ty),
            _ => Place::holding(self.value(id), ty),
        };
        // Its use may tell the type of something that is not followed.
        if matches!(place.ty, Ty::Unknown) { Place::holding(Value::Unknown, ty) } else { place }
    }

    fn dereferenced(&mut self, pointer: ExprId) -> Place {
        let pointer = self.place(pointer);
        match pointer.pointee() {
            Some(pointee) => pointee,
            None if pointer.ty.head() == Some(Head::RAW_POINTER) => {
                Place { is_indirect: true, ..Place::holding(Value::Unknown, &pointer.ty.argument(0)) }
            }
            None if pointer.ty.is_sequence() => Place { ty: pointer.ty.sliced(), ..pointer },
            None => self.through_overload(&pointer),
        }
    }

    fn field(&mut self, base: ExprId, name: &str) -> Place {
        let whole = self.place(base).peeled();
        match self.items.field(&whole.ty, name, self.function) {
            Some((index, ty)) => whole.part(Step::Field { variant: 0, index }, ty),
            None => self.through_overload(&whole),
        }
    }

    /// What someone's `deref_mut` or `index_mut` gives.
    pub(super) fn through_overload(&mut self, owner: &Place) -> Place {
        self.expose(owner);
        Place::unknown()
    }

    pub(super) fn read(&mut self, place: &Place) -> Value {
        match &place.storage {
            Storage::Variable(path) => self.read_parts(path, &place.ty, &mut { MAX_PARTS }),
            Storage::Value(value) => self.conform(value.clone(), &place.ty),
        }
    }

    pub(super) fn read_slot(&mut self, path: &Path) -> Option<Term> {
        self.slot(path).map(|var| self.ir.read(var))
    }

    fn read_parts(&mut self, path: &Path, ty: &Ty, budget: &mut u32) -> Value {
        let value = match self.shape(ty) {
            Shape::Opaque => None,
            _ if !spend(budget) => None,
            Shape::Scalar(_) => self.read_slot(path).map(Value::Scalar),
            Shape::Sequence => {
                self.fixed_length(ty).or_else(|| self.read_slot(&path.then(&[Step::Length]))).map(Value::sequence)
            }
            Shape::Adt(adt) => {
                let tag = adt.is_enum.then(|| self.read_slot(&path.then(&[Step::Tag]))).flatten();
                let mut parts = Vec::new();
                for (step, field) in fields(&adt, ty.peeled()) {
                    if *budget == 0 {
                        break;
                    }
                    parts.push((step, self.read_parts(&path.then(&[step]), &field, budget)));
                }
                Some(Value::record(ty, tag, parts))
            }
        };
        value.unwrap_or(Value::Unknown)
    }

    /// The length that an array's type gives.
    pub(super) fn fixed_length(&mut self, ty: &Ty) -> Option<Term> {
        match *ty.peeled().fixed_length()? {
            Ty::Number(length) => super::emit::is_literal_of(length, self.usize()).then(|| self.size(length)),
            Ty::Parameter(index) => {
                let length = self.generic(index).map(|var| self.ir.read(var));
                length.filter(|&length| self.type_of(length) == self.usize())
            }
            _ => None,
        }
    }

    /// The length of a value of a type that has one.
    pub(super) fn length(&mut self, value: &Value, ty: &Ty) -> Term {
        let known = value.part(Step::Length).scalar().or_else(|| self.fixed_length(ty));
        known.unwrap_or_else(|| {
            let leaf = self.length_leaf(ty);
            self.fresh(leaf)
        })
    }

    /// The tag of the enum in `place`, if anything is known of it.
    pub(super) fn tag(&mut self, place: &Place) -> Option<Term> {
        match &place.storage {
            Storage::Variable(path) => self.read_slot(&path.then(&[Step::Tag])),
            Storage::Value(_) => self.read(place).part(Step::Tag).scalar(),
        }
    }

    /// An element of a sequence, of which only a constant table's range is known.
    pub(super) fn element(&mut self, elements: Option<(i128, i128)>, ty: &Ty) -> Value {
        match (elements, self.shape(ty)) {
            (Some((low, high)), Shape::Scalar(Leaf { ty, .. })) if ty.min() <= low && high <= ty.max() => {
                Value::Scalar(self.fresh(Leaf { ty, bounds: elements }))
            }
            (Some(_), Shape::Sequence) => Value::Sequence { length: self.length(&Value::Unknown, ty), elements },
            _ => Value::Unknown,
        }
    }

    /// A `&mut` to the place is made. Nothing can look at the place until that is dead, and then it holds anything.
    pub(super) fn lend(&mut self, place: &Place) {
        if let Some(path) = place.path().filter(|_| !place.ty.is_unsized()) {
            self.lent.insert(path.clone());
            self.forget(Change::Under(path.clone()), Vec::new());
        }
        if place.is_indirect {
            self.allow_for_raw_pointers();
        }
    }

    /// Code that is not known may borrow the place, or what it points to, in any way that is allowed.
    pub(super) fn expose(&mut self, place: &Place) {
        let can_change = match place.access {
            _ if place.path().is_none() => false,
            Access::Mutable => true,
            Access::Immutable => self.holds_unique_reference(&place.ty, &mut { MAX_PARTS }),
            Access::Shared => false,
        };
        if can_change {
            self.lend(place);
        }
    }
}
