//! Writing memory.

use invar_domains::numeric::{Dim, Tag, Value};
use invar_domains::{Interval, Number};
use invar_ir::{ExprId, ExprKind, Slot, Type};
use smallvec::SmallVec;

use super::loads::{few, zero};
use super::operand::is_multiple;
use super::{Operand, Ptr, Transformer};
use crate::state::{FINE, Key, State, Target};

/// Zeroed objects of up to this many elements get a cell for each before one is overwritten.
const MAX_SPELLED_OUT: i128 = 16;

/// Only scalars are checked for being initialised.
const MAX_SCALAR_BYTES: i128 = 16;

impl Transformer<'_> {
    pub(super) fn store(&mut self, state: &mut State, address: ExprId, value: ExprId) {
        let ty = self.function.expr(value).ty;
        let (ptr, value) = (self.pointer(state, address), self.evaluate(state, value));
        self.note_lost_write(&ptr, address);
        let Some(size) = ty.bytes(self.function.pointer_bits).map(i128::from) else {
            self.publish(state);
            return self.clobber_all(state, &ptr, Interval::TOP);
        };
        let offsets = self.stored_offsets(state, address, &ptr);
        let bytes = offsets.interval().add(Interval::new(0, size - 1));
        let cell = self.cell(state, &ptr, ty);
        // Another analysis of this code may know less of a computed address, and then have no cell for the value.
        let named_cell = cell.filter(|_| matches!(self.function.expr(address).kind, ExprKind::Address(_)));
        for &target in &ptr.pointer.targets {
            if !self.defer_store(state, target, named_cell, ty) {
                self.note_stored(target, ty.as_int().filter(|_| is_multiple(&offsets, size)).zip(int_value(&value)));
            }
            self.spell_out_zeros(state, target, &offsets, ty, size);
            let written: SmallVec<[Dim; 4]> = match cell {
                Some(dim) => {
                    self.write(state, dim, ty, &value);
                    self.mark_written(state, &ptr, size);
                    SmallVec::from_slice(&[dim])
                }
                None => self.store_weakly(state, target, &offsets, ty, &value),
            };
            self.clobber(state, target, bytes, &written);
        }
        self.keep_unpublished(state);
    }

    /// A store that left its own array would corrupt memory, so a subscript spares what lies around that array.
    fn stored_offsets(&mut self, state: &mut State, mut address: ExprId, ptr: &Ptr) -> Number {
        let offsets = ptr.offset.value.number;
        let mut within_element = 0;
        while let ExprKind::Field { base, offset } = self.function.expr(address).kind {
            (address, within_element) = (base, within_element + i128::from(offset));
        }
        if offsets.as_constant().is_none()
            && let ExprKind::Offset { base, stride, length: Some(length @ 1..), .. } = self.function.expr(address).kind
        {
            let elements = Interval::new(0, i128::from(length - 1)).scale(stride.into());
            let array = self.pointer(state, base).offset.range().add(elements).add(Interval::constant(within_element));
            let inside = offsets.meet_interval(array);
            if !inside.is_bottom() && !self.may_wrap(inside.interval()) {
                return inside;
            }
        }
        if self.may_wrap(offsets.interval()) { Number::TOP } else { offsets }
    }

    /// Joins the value into each cell that the store may replace whole, and returns those cells.
    fn store_weakly(
        &mut self,
        state: &mut State,
        target: Target,
        offsets: &Number,
        ty: Type,
        value: &Operand,
    ) -> SmallVec<[Dim; 4]> {
        let size = ty.bytes(self.function.pointer_bits).map_or(1, i128::from);
        let visited = few(offsets).filter(|_| self.dims.described(target) > 0 && is_multiple(offsets, size));
        let cells: SmallVec<[Dim; 4]> =
            visited.into_iter().flatten().filter_map(|offset| self.tracked_cell(state, target, offset, ty)).collect();
        for &dim in &cells {
            let mut joined = self.read(state, dim, ty).join(value);
            // Either value may be the one that is really there, so neither is evidence.
            match &mut joined {
                Operand::Int(int) => int.value = Value::untagged(int.value.number),
                Operand::Ptr(ptr) => ptr.pointer.null_tag = Tag::NONE,
                _ => {}
            }
            self.write(state, dim, ty, &joined);
        }
        cells
    }

    /// A store ends the run of zeros that it falls in, so those before its end become cells.
    fn spell_out_zeros(&mut self, state: &mut State, target: Target, offsets: &Number, ty: Type, size: i128) {
        let Some(from) = self.zeros_from(state, target).filter(|from| from % size == 0 && is_multiple(offsets, size))
        else {
            return;
        };
        let Some(end) = self
            .size(state, target)
            .map(|all| all.range().low)
            .filter(|end| (0..=MAX_SPELLED_OUT * size).contains(end))
        else {
            return;
        };
        let last = offsets.interval().high.min(end - size) - i128::from(offsets.as_constant().is_some());
        for offset in (from..=last).step_by(size as usize) {
            if self.tracked_cell(state, target, offset, ty).is_none()
                && let (Some(dim), Some(zero)) = (self.cell_at(target, offset, ty), zero(ty))
            {
                self.write(state, dim, ty, &zero);
            }
        }
    }

    /// At least this many bytes are sure to be written there. That initialises a variable if they are all of it.
    pub(super) fn mark_written(&mut self, state: &mut State, ptr: &Ptr, bytes: i128) {
        if let (Some(target @ Target::Argument(_)), Some(0)) = (ptr.pointer.single(), ptr.offset.as_constant())
            && self.body.follows_memory
            && (1..=MAX_SCALAR_BYTES).contains(&bytes)
        {
            let dim = self.dims.intern(Key::Written(target));
            let most = state.interval(dim).map_or(bytes, |earlier| earlier.low.max(bytes));
            state.set(dim, Value::untagged(Number::constant(most)));
        }
        if let Some(target @ Target::Object(object)) = ptr.pointer.single()
            && self.body.checked_objects.contains(&object)
            && ptr.offset.as_constant() == Some(0)
            && self.declared_size(target).is_some_and(|size| i128::from(size) <= bytes)
        {
            state.set(self.dims.intern(Key::Unset(Slot::Object(object))), Value::untagged(Number::constant(FINE)));
        }
    }

    /// Any value may be written to these bytes, counted from the pointer.
    pub(super) fn clobber_all(&mut self, state: &mut State, ptr: &Ptr, bytes: Interval) {
        let bytes = ptr.offset.range().add(bytes);
        let bytes = if self.may_wrap(ptr.offset.range()) || bytes.is_empty() { Interval::TOP } else { bytes };
        for &target in &ptr.pointer.targets {
            self.note_stored(target, None);
            self.clobber(state, target, bytes, &[]);
        }
    }
}

fn int_value(operand: &Operand) -> Option<Value> {
    match operand {
        Operand::Int(int) => Some(int.value),
        _ => None,
    }
}
