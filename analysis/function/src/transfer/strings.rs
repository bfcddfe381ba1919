//! Operations on runs of bytes.

use invar_domains::numeric::{Tag, Value};
use invar_domains::{Interval, Number};
use invar_ir::{ExprId, IntType, SiteId, Type};

use super::{Int, Operand, Ptr, Transformer};
use crate::evidence::tag_of;
use crate::state::{Key, State, Target};

/// The most bytes of a constant that a copy turns into cells.
const MAX_COPIED_BYTES: i128 = 32;
const MAX_SCANNED_BYTES: i128 = 1 << 12;

impl Transformer<'_> {
    pub(super) fn fill(&mut self, state: &mut State, address: ExprId, bytes: Option<ExprId>, byte: Option<ExprId>) {
        let ptr = self.pointer(state, address);
        self.note_lost_write(&ptr, address);
        let Some(bytes) = bytes.map(|bytes| self.int(state, bytes)) else {
            return self.clobber_all(state, &ptr, Interval::TOP);
        };
        let is_zero = byte.is_some_and(|byte| self.int(state, byte).as_constant() == Some(0));
        let reaches_end = self.room(state, &ptr).minus(&bytes, state).range().high <= 0;
        self.overwrite(state, &ptr, &bytes);
        if byte.is_some() {
            self.mark_written(state, &ptr, bytes.range().low);
        }
        if let (Some(target), Some(from @ 0..)) = (ptr.pointer.single(), ptr.offset.as_constant())
            && is_zero
            && reaches_end
        {
            state.set(self.dims.intern(Key::ZerosFrom(target)), Value::untagged(Number::constant(from)));
        }
    }

    fn overwrite(&mut self, state: &mut State, ptr: &Ptr, bytes: &Int) {
        match bytes.range() {
            Interval { low: ..0, .. } => self.clobber_all(state, ptr, Interval::TOP),
            Interval { high: 0, .. } => {}
            range => self.clobber_all(state, ptr, Interval::new(0, range.sub(Interval::constant(1)).high)),
        }
    }

    pub(super) fn copy(&mut self, state: &mut State, address: ExprId, from: ExprId, bytes: ExprId) {
        let (to, from, bytes) = (self.pointer(state, address), self.pointer(state, from), self.int(state, bytes));
        self.note_lost_write(&to, address);
        let copied = self.known_contents(state, &from, bytes.range().low);
        self.overwrite(state, &to, &bytes);
        self.mark_written(state, &to, bytes.range().low);
        let (Some(target), Some(start)) = (to.pointer.single(), to.offset.as_constant()) else { return };
        for (offset, ty, value) in copied {
            if let Some(dim) = self.cell_at(target, start.saturating_add(offset), ty) {
                self.write(state, dim, ty, &value);
            }
        }
    }

    /// The scalars that are known in the first `length` bytes, by their distance from the pointer.
    fn known_contents(&mut self, state: &mut State, from: &Ptr, length: i128) -> Vec<(i128, Type, Operand)> {
        let (Some(source), Some(start)) = (from.pointer.single(), from.offset.as_constant()) else { return Vec::new() };
        if matches!(source, Target::Object(object) if self.is_fixed(object)) {
            let byte = |at: i128| {
                let value = Int::exactly(self.known_byte(state, source, start.checked_add(at)?)?.into());
                Some((at, Type::Int(IntType::unsigned(8)), Operand::Int(value)))
            };
            return (0..length).take_while(|_| length <= MAX_COPIED_BYTES).filter_map(byte).collect();
        }
        let mut known = Vec::new();
        for dim in state.numbers.clone().dims() {
            let Key::Cell { base, offset, ty } = self.dims.key(dim) else { continue };
            let at = i128::from(offset).saturating_sub(start);
            let is_copied = ty
                .bytes(self.function.pointer_bits)
                .is_some_and(|size| at >= 0 && at.saturating_add(size.into()) <= length);
            let value = match (base == source && is_copied, ty, state.numbers.get(dim)) {
                (true, Type::Int(_), Some(value)) => Operand::Int(Int::plain(value)),
                (true, Type::Pointer { .. }, Some(value)) => {
                    let Some(pointer) = state.pointers.get(dim).cloned() else { continue };
                    Operand::Ptr(Ptr { offset: Int::plain(value).times(pointer.unit.into()), pointer })
                }
                _ => continue,
            };
            known.push((at, ty, value));
        }
        known
    }

    pub(super) fn string_length(&mut self, state: &mut State, address: ExprId, site: SiteId) -> Int {
        let ptr = self.pointer(state, address);
        self.length_at(state, &ptr, tag_of(site))
    }

    /// `tag` is the evidence for a length that the bytes show.
    pub(super) fn length_at(&mut self, state: &mut State, ptr: &Ptr, tag: Tag) -> Int {
        let scanned = self.scanned_length(state, ptr, tag);
        let start = ptr.offset.as_constant().and_then(|offset| i64::try_from(offset).ok());
        let (Some(base), Some(offset), None) = (ptr.pointer.single(), start, scanned.number.as_constant()) else {
            return Int::plain(scanned);
        };
        let dim = self.dims.intern(Key::Length { base, offset });
        let length = Int::of_dim(
            dim,
            state.numbers.get(dim).unwrap_or_else(|| {
                state.set(dim, scanned);
                scanned
            }),
        );
        // A string has room for its terminator, and keeps that room whatever is written to it later.
        if base.is_symbolic() && offset == 0 {
            let (least, size) = (self.dims.intern(Key::LeastSize(base)), length.plus(&Int::exactly(1), state));
            self.write_int(state, least, size.value, size.form.as_ref());
        }
        length
    }

    /// The bytes that a symbolic target is known to have: every caller promises them, or a string was measured there.
    pub(crate) fn least_sizes(&self, state: &State, base: Target) -> impl Iterator<Item = Int> {
        let unit = match base {
            Target::Argument(index) => match self.function.variable(self.function.parameters[index as usize]).ty {
                Type::Pointer { pointee } => pointee.max(1),
                _ => 1,
            },
            _ => 1,
        };
        [(Key::Room { base, unit }, unit), (Key::LeastSize(base), 1)].into_iter().filter_map(move |(key, unit)| {
            let dim = self.dims.find(key)?;
            Some(Int::of_dim(dim, state.numbers.get(dim)?).times(unit.into()))
        })
    }

    fn scanned_length(&self, state: &State, ptr: &Ptr, tag: Tag) -> Value {
        let longest = self.addressable().high - 1;
        let any = Value { number: Number::range(0, longest), low: Tag::NONE, high: Tag::NONE };
        let length = |target: Target| {
            let start = ptr.offset.as_constant()?;
            let bytes = (0..MAX_SCANNED_BYTES).map(|at| self.known_byte(state, target, start.checked_add(at)?));
            let least = bytes.take_while(|byte| byte.is_some_and(|byte| byte != 0)).count() as i128;
            Some(match self.known_byte(state, target, start.checked_add(least)?) {
                Some(0) => Value::tagged(Number::constant(least), tag),
                _ => Value::untagged(Number::range(least, longest)),
            })
        };
        let lengths = ptr.pointer.targets.iter().map(|&target| length(target).unwrap_or(any));
        lengths.reduce(|all, one| all.join(&one)).unwrap_or(any)
    }
}
