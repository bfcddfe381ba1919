//! What the analysis follows of each type.

use std::rc::Rc;

use invar_ir::{IntType, Notation};

use super::Lowering;
use super::slots::Step;
use super::values::Value;
use crate::items::Adt;
use crate::types::{Head, Ty};

/// A value is followed into at most this many of its parts, which keeps large and recursive types cheap.
pub(super) const MAX_PARTS: u32 = 24;

pub(super) enum Shape {
    Scalar(Leaf),
    Sequence,
    Adt(Rc<Adt>),
    Opaque,
}

/// An integer of the IR, and the range that Rust keeps it in if that is less than its type's.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub ty: IntType,
    pub bounds: Option<(i128, i128)>,
}

impl Leaf {
    pub(super) const fn any(ty: IntType) -> Self {
        Self { ty, bounds: None }
    }

    pub(super) fn tag(adt: &Adt) -> Self {
        let (ty, range) = (adt.tag_type(), adt.tag_range());
        Self { ty, bounds: (range != (ty.min(), ty.max())).then_some(range) }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn usize(&self) -> IntType {
        IntType::unsigned(self.items.pointer_bits)
    }

    pub(super) fn scalar_leaf(&self, ty: &Ty) -> Option<Leaf> {
        match ty.peeled() {
            Ty::Int(int) => Some(Leaf::any(int.machine(self.items.pointer_bits))),
            Ty::Bool => Some(Leaf::any(IntType::BOOL)),
            Ty::Char => Some(Leaf { ty: IntType::unsigned(32), bounds: Some((0, u32::from(char::MAX).into())) }),
            _ => None,
        }
    }

    /// The machine type of an integer, or of what a reference to one points to.
    pub(super) fn int_type(&self, ty: &Ty) -> Option<IntType> {
        self.scalar_leaf(ty).filter(|_| matches!(ty.peeled(), Ty::Int(_))).map(|leaf| leaf.ty)
    }

    pub(super) fn shape(&mut self, ty: &Ty) -> Shape {
        match self.scalar_leaf(ty) {
            Some(leaf) => Shape::Scalar(leaf),
            None if ty.peeled().is_sequence() => Shape::Sequence,
            None => self.items.adt(ty.peeled()).map_or(Shape::Opaque, Shape::Adt),
        }
    }

    /// No object is larger than `isize::MAX` bytes, which says nothing of how many empty ones there are.
    pub(super) fn length_leaf(&mut self, sequence: &Ty) -> Leaf {
        let sequence = sequence.peeled();
        let is_limited = sequence.is_text() || self.takes_room(&sequence.argument(0), &mut { MAX_PARTS });
        Leaf { ty: self.usize(), bounds: is_limited.then(|| (0, IntType::signed(self.items.pointer_bits).max())) }
    }

    fn takes_room(&mut self, ty: &Ty, budget: &mut u32) -> bool {
        match ty {
            _ if !spend(budget) => false,
            Ty::Int(_) | Ty::Bool | Ty::Char | Ty::Float(_) => true,
            Ty::Applied(Head::Ref | Head::RefMut | Head::Box | Head::Vec | Head::String | Head::QUEUE, _) => true,
            Ty::Applied(Head::Option, _) => self.takes_room(&ty.argument(0), budget),
            Ty::Applied(Head::Array, _) => {
                matches!(ty.argument(1), Ty::Number(1..)) && self.takes_room(&ty.argument(0), budget)
            }
            _ => self.items.adt(ty).filter(|adt| !adt.is_enum).is_some_and(|adt| {
                let all = adt.variants.iter().flat_map(|variant| &variant.fields);
                let mut certain = all.filter(|(name, _)| !adt.conditional_fields.contains(name));
                certain.any(|(_, field)| self.takes_room(&field.substituted(ty.arguments()), budget))
            }),
        }
    }

    /// Whether something that is followed can be changed through a value of this type that is itself not `mut`.
    pub(super) fn holds_unique_reference(&mut self, ty: &Ty, budget: &mut u32) -> bool {
        match ty.head() {
            _ if !spend(budget) => true,
            Some(Head::RefMut) => !ty.argument(0).is_unsized(),
            Some(Head::Box) => self.holds_unique_reference(&ty.argument(0), budget),
            _ => self.items.adt(ty).is_some_and(|adt| {
                let mut parts = fields(&adt, ty).filter(|(_, field)| field.head().is_some());
                parts.any(|(_, field)| self.holds_unique_reference(&field, budget))
            }),
        }
    }

    /// The paths to the integers in a value of this type, unless there are too many.
    pub(super) fn leaves(&mut self, ty: &Ty, limit: usize) -> Vec<Vec<Step>> {
        let mut found = Vec::new();
        let is_whole = self.collect_leaves(ty, &[], &mut found, &mut { MAX_PARTS });
        if is_whole && found.len() <= limit { found } else { Vec::new() }
    }

    /// The paths to the first integers in a value of this type.
    pub(super) fn first_leaves(&mut self, ty: &Ty, limit: usize) -> Vec<Vec<Step>> {
        let mut found = Vec::new();
        self.collect_leaves(ty, &[], &mut found, &mut { MAX_PARTS });
        found.truncate(limit);
        found
    }

    fn collect_leaves(&mut self, ty: &Ty, path: &[Step], found: &mut Vec<Vec<Step>>, budget: &mut u32) -> bool {
        let extended = |step| [path, &[step]].concat();
        match self.shape(ty) {
            Shape::Opaque => return true,
            _ if !spend(budget) => return false,
            Shape::Scalar(_) => found.push(path.to_vec()),
            Shape::Sequence => found.extend(ty.peeled().fixed_length().is_none().then(|| extended(Step::Length))),
            Shape::Adt(adt) => {
                found.extend(adt.is_enum.then(|| extended(Step::Tag)));
                let mut parts = fields(&adt, ty.peeled());
                return parts.all(|(step, field)| self.collect_leaves(&field, &extended(step), found, budget));
            }
        }
        true
    }

    /// What is left of `value` when it is seen as a `ty`. A coercion may have called someone's `deref`.
    pub(super) fn conform(&mut self, value: Value, ty: &Ty) -> Value {
        let ty = ty.peeled();
        match (&value, self.scalar_leaf(ty)) {
            (&Value::Scalar(term), Some(leaf)) => {
                let types = [self.type_of(term), leaf.ty];
                let is_same = types[0] == types[1] || types.contains(&IntType::UNBOUNDED);
                if is_same { Value::Scalar(self.cast(term, leaf.ty)) } else { Value::Unknown }
            }
            (Value::Sequence { .. }, _) if ty.is_sequence() => value,
            (Value::Record(record), _) if record.ty.head() == ty.head() && may_be_same(&record.ty, ty) => {
                // One instance of a generic struct can dereference to another.
                let may_deref =
                    record.ty != *ty && matches!(ty.head(), Some(Head::Declared(_))) && self.items.may_deref(ty);
                if may_deref { Value::Unknown } else { value }
            }
            (Value::Iterator(_), _) if ty.head() == Some(Head::Iterator) => value,
            _ => Value::Unknown,
        }
    }

    pub(super) fn notation(&mut self, ty: &Ty) -> Notation {
        match ty.peeled() {
            Ty::Bool => Notation::Boolean,
            Ty::Char => Notation::Character,
            ty @ Ty::Applied(Head::Declared(_), _) => match self.items.adt(ty).filter(|adt| adt.is_scalar()) {
                Some(adt) => Notation::Enumeration(adt.enumerators()),
                None => Notation::Decimal,
            },
            _ => Notation::Decimal,
        }
    }
}

/// The fields of every variant, with their types in `whole`.
pub(super) fn fields<'a>(adt: &'a Adt, whole: &'a Ty) -> impl Iterator<Item = (Step, Ty)> + 'a {
    adt.variants.iter().enumerate().flat_map(move |(variant, each)| {
        let types = each.fields.iter().map(|(_, ty)| ty.substituted(whole.arguments()));
        types.enumerate().map(move |(index, ty)| (Step::Field { variant, index }, ty))
    })
}

pub(super) fn spend(budget: &mut u32) -> bool {
    budget.checked_sub(1).inspect(|&left| *budget = left).is_some()
}

fn may_be_same(a: &Ty, b: &Ty) -> bool {
    match (a.peeled(), b.peeled()) {
        (Ty::Unknown | Ty::Never | Ty::Parameter(_), _) | (_, Ty::Unknown | Ty::Never | Ty::Parameter(_)) => true,
        (a, b) if a.is_sequence() && b.is_sequence() => true,
        (a, b) => a.head() == b.head() && a.arguments().iter().zip(b.arguments()).all(|(a, b)| may_be_same(a, b)),
    }
}
