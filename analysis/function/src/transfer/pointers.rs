//! Pointer arithmetic, and the sizes of objects.

use invar_domains::numeric::{Tag, Value};
use invar_domains::{Interval, Number};
use invar_ir::{IntType, Object};

use super::arithmetic::fits;
use super::{Int, Ptr, Transformer};
use crate::evidence::tag_or_exact;
use crate::state::{Nullness, Pointer, State, Target};

impl Ptr {
    pub(super) fn moved(mut self, bytes: &Int, state: &State) -> Self {
        if bytes.as_constant() == Some(0) {
            return self;
        }
        if self.pointer.nullness == Nullness::Always {
            return Self::at_start(Pointer { null_tag: self.pointer.null_tag, ..Pointer::unknown(0) });
        }
        self.offset = self.offset.plus(bytes, state);
        self
    }

    /// Whether both count their offsets from one address.
    pub(super) fn shares_target(&self, other: &Self) -> bool {
        let follows_target = |ptr: &Self| matches!(ptr.pointer.nullness, Nullness::Never | Nullness::WithTarget);
        follows_target(self)
            && follows_target(other)
            && self.pointer.single().is_some_and(|target| other.pointer.single() == Some(target))
    }
}

impl Transformer<'_> {
    pub(super) fn distance(&self, state: &State, left: &Ptr, right: &Ptr, stride: u64, ty: IntType) -> Int {
        let elements = match left.shares_target(right) && stride > 0 {
            true => left.offset.minus(&right.offset, state).in_units(stride.into()),
            false => None,
        };
        match elements {
            Some(elements) if fits(elements.range(), ty) && !self.may_wrap(elements.range().scale(stride.into())) => {
                elements
            }
            _ => Int::any(ty),
        }
    }

    pub(super) fn may_wrap(&self, offsets: Interval) -> bool {
        !offsets.is_within(self.addressable())
    }

    /// Whether an address with offset `ahead` may have wrapped round, and so lie before one with offset `behind`,
    /// as `p + n` does for a huge `n`. A bound that widening removed comes from small steps, which never get that far.
    pub(super) fn may_lap(&self, state: &State, ahead: &Int, behind: &Int) -> bool {
        let far = self.addressable().high;
        let (high, low) = (ahead.range().high, behind.range().low);
        ((high > far && high != i128::MAX) || (low < -far && low != i128::MIN))
            && ahead.minus(behind, state).range().high > far
    }

    /// The size of an object that the IR gives.
    pub(super) fn declared_size(&self, target: Target) -> Option<u64> {
        let Target::Object(object) = target else { return None };
        match &self.function.objects[object.index()] {
            Object::Local { bytes, .. } => *bytes,
            Object::Global(_) => self.globals[object.index()]?.global.bytes,
            Object::Literal(bytes) => Some(bytes.len() as u64),
        }
    }

    /// In bytes, with its declaration or allocation as the evidence of a constant.
    pub(crate) fn size(&self, state: &State, target: Target) -> Option<Int> {
        let origin = match target {
            Target::Object(object) => match self.function.objects[object.index()] {
                Object::Local { site, .. } => tag_or_exact(site),
                _ => Tag::EXACT,
            },
            Target::Block { site, .. } => tag_or_exact(Some(site)),
            _ => return None,
        };
        if let Some(bytes) = self.declared_size(target) {
            return Some(Int::constant(bytes.into(), origin));
        }
        self.dims.sizes(target).find_map(|(dim, unit)| {
            let value = state.numbers.get(dim)?;
            let count = match value.number.as_constant() {
                Some(count) => Int::constant(count, origin),
                None if target.is_single() => Int::of_dim(dim, value),
                None => Int::plain(value),
            };
            Some(count.times(unit.into()))
        })
    }

    /// The bytes from the pointer to the end of its object, if it is not null. Only the lower bound is
    /// finite where the object is not known.
    pub(crate) fn room(&self, state: &State, ptr: &Ptr) -> Int {
        let size = |target: Target| match self.size(state, target) {
            Some(size) => size,
            None => {
                let least = if target.is_symbolic() { ptr.pointer.extent } else { 0 };
                Int::plain(Value::untagged(Number::from(Interval::at_least(least.into()))))
            }
        };
        let sizes = ptr.pointer.targets.iter().copied().map(size);
        match sizes.reduce(|all, size| Int::plain(all.value.join(&size.value))) {
            Some(size) if ptr.offset.range().low >= 0 => size.minus(&ptr.offset, state),
            _ => Int::any(IntType::UNBOUNDED),
        }
    }
}
