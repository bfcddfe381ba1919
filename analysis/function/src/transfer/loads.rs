//! Reading memory.

use invar_domains::numeric::{Dim, Tag, Value};
use invar_domains::{Interval, Number};
use invar_ir::{IntType, ObjectId, Type};

use super::operand::is_multiple;
use super::{Int, Operand, Ptr, Transformer};
use crate::state::{Key, Pointer, State, Target};

/// More cells than these for one object would slow every store down.
const MAX_CELLS: usize = 40;
const MAX_CELLS_BEHIND_POINTER: usize = 96;
/// The most places that a load or a store with an uncertain offset visits one by one.
const MAX_VISITED: i128 = 32;

impl Transformer<'_> {
    pub(super) fn load(&mut self, state: &mut State, address: &Ptr, ty: Type) -> Operand {
        let cell = self.cell(state, address, ty);
        if let Some(dim) = cell.filter(|&dim| is_tracked(state, dim, ty)) {
            return self.read(state, dim, ty);
        }
        let contents = self.contents_at(state, address, ty);
        let Some(dim) = cell else { return contents.unwrap_or_else(|| Operand::any(ty)) };
        match contents {
            Some(Operand::Int(int)) if int.as_constant().is_some() => return Operand::Int(int),
            Some(contents) => self.write(state, dim, ty, &contents),
            None => {}
        }
        self.read(state, dim, ty)
    }

    /// What a load would give, if anything is known of that. It starts to follow no new place.
    pub(super) fn peek(&mut self, state: &mut State, address: &Ptr, ty: Type) -> Option<Operand> {
        let place = address.pointer.single().zip(address.offset.as_constant());
        match place.and_then(|(target, offset)| self.tracked_cell(state, target, offset, ty)) {
            Some(dim) if ty.is_pointer() => {
                let pointer = state.pointers.get(dim)?.clone();
                let offset = Int::plain(state.numbers.get(dim).unwrap_or(Value::TOP)).times(pointer.unit.into());
                Some(Operand::Ptr(Ptr { pointer, offset }))
            }
            Some(dim) => Some(self.read(state, dim, ty)),
            None => self.contents_at(state, address, ty),
        }
    }

    fn contents_at(&mut self, state: &mut State, address: &Ptr, ty: Type) -> Option<Operand> {
        let offsets = &address.offset.value.number;
        let each = address.pointer.targets.iter().map(|&target| self.contents(state, target, offsets, ty));
        each.reduce(|all, one| Some(all?.join(&one?))).flatten()
    }

    /// The dimension for an access that touches one known place.
    pub(super) fn cell(&mut self, state: &State, address: &Ptr, ty: Type) -> Option<Dim> {
        let (target, offset) = (address.pointer.single()?, address.offset.as_constant()?);
        let size = ty.bytes(self.function.pointer_bits)?;
        let is_outside = self
            .size(state, target)
            .is_some_and(|all| offset < 0 || offset.saturating_add(size.into()) > all.range().high);
        if is_outside { None } else { self.cell_at(target, offset, ty) }
    }

    pub(super) fn cell_at(&mut self, target: Target, offset: i128, ty: Type) -> Option<Dim> {
        let key = Key::cell(
            target,
            i32::try_from(offset).ok().filter(|_| !self.may_wrap(Interval::constant(offset)))?.into(),
            ty,
        );
        let room = if target.is_symbolic() { MAX_CELLS_BEHIND_POINTER } else { MAX_CELLS };
        self.dims.find(key).or_else(|| (self.dims.described(target) < room).then(|| self.dims.intern(key)))
    }

    pub(super) fn tracked_cell(&self, state: &State, target: Target, offset: i128, ty: Type) -> Option<Dim> {
        self.dims.find(Key::cell(target, i64::try_from(offset).ok()?, ty)).filter(|&dim| is_tracked(state, dim, ty))
    }

    /// What any of these offsets holds, if that is known.
    fn contents(&mut self, state: &mut State, target: Target, offsets: &Number, ty: Type) -> Option<Operand> {
        let size = i128::from(ty.bytes(self.function.pointer_bits)?);
        let is_inside = self
            .size(state, target)
            .is_some_and(|all| offsets.interval().is_within(Interval::new(0, all.range().low.saturating_sub(size))));
        if let Target::Object(object) = target
            && self.is_fixed(object)
        {
            return if is_inside { self.first_contents(object, offsets, ty) } else { None };
        }
        let remembered = match self.dims.described(target) {
            0 => None,
            _ if is_inside && self.zeros_from(state, target).is_some_and(|from| from <= offsets.interval().low) => {
                zero(ty)
            }
            _ => few(offsets).and_then(|offsets| {
                let each = offsets.map(|offset| self.remembered(state, target, offset, ty, is_inside));
                each.reduce(|all, one| Some(all?.join(&one?)))?
            }),
        };
        match (target, ty) {
            (Target::Object(object), Type::Int(ty))
                if remembered.is_none() && is_inside && is_multiple(offsets, size) =>
            {
                self.invariant(object, offsets, ty)
            }
            _ => remembered,
        }
    }

    /// What a private global holds at any time.
    fn invariant(&mut self, object: ObjectId, offsets: &Number, ty: IntType) -> Option<Operand> {
        let stored = self.globals[object.index()]?.stored.filter(|stored| stored.ty == ty)?;
        let Operand::Int(first) = self.first_contents(object, offsets, Type::Int(ty))? else { return None };
        let value = stored.value.tagged(Tag::EXACT).join(&first.value);
        // A low value usually means "not set up yet", which the order of calls rules out.
        Some(Operand::Int(Int::plain(Value { low: Tag::NONE, ..value })))
    }

    fn remembered(
        &mut self,
        state: &mut State,
        target: Target,
        offset: i128,
        ty: Type,
        is_inside: bool,
    ) -> Option<Operand> {
        if let Some(dim) = self.tracked_cell(state, target, offset, ty) {
            return Some(match self.read(state, dim, ty) {
                Operand::Int(int) => Operand::Int(Int::plain(int.value)),
                other => other,
            });
        }
        if is_inside && self.zeros_from(state, target).is_some_and(|from| from <= offset) {
            return zero(ty);
        }
        let ty = ty.as_int().filter(|ty| matches!(ty.bits, 8 | 16 | 32 | 64))?;
        if let Some(dim) = self.tracked_cell(state, target, offset, Type::Int(IntType { signed: !ty.signed, ..ty })) {
            return Some(Operand::Int(Int::plain(state.numbers.get(dim)?).converted(ty)));
        }
        let word =
            self.word((ty.bits / 8).into(), |at| self.known_byte(state, target, offset.checked_add(at.into())?))?;
        Some(Operand::Int(Int::exactly(word).converted(ty)))
    }

    /// The unsigned number that `size` bytes make in the target's byte order, if each is known.
    pub(super) fn word(&self, size: u64, byte_at: impl Fn(u64) -> Option<u8>) -> Option<i128> {
        let is_big_endian = self.function.is_big_endian();
        (0..size).try_fold(0, |word, at| {
            Some(word << 8 | i128::from(byte_at(if is_big_endian { at } else { size - 1 - at })?))
        })
    }

    pub(super) fn known_byte(&self, state: &State, target: Target, offset: i128) -> Option<u8> {
        if let Target::Object(object) = target
            && self.is_fixed(object)
        {
            return self.first_byte(object, u64::try_from(offset).ok()?);
        }
        let in_cell = [IntType::unsigned(8), IntType::signed(8)].into_iter().find_map(|ty| {
            state.numbers.get(self.tracked_cell(state, target, offset, Type::Int(ty))?)?.number.as_constant()
        });
        let is_zeroed = || {
            self.zeros_from(state, target).is_some_and(|from| from <= offset)
                && self.size(state, target).is_some_and(|size| offset < size.range().low)
        };
        in_cell.map(|byte| byte as u8).or_else(|| is_zeroed().then_some(0))
    }

    pub(super) fn zeros_from(&self, state: &State, target: Target) -> Option<i128> {
        Some(state.interval(self.dims.find(Key::ZerosFrom(target))?)?.high)
    }
}

fn is_tracked(state: &State, dim: Dim, ty: Type) -> bool {
    if ty.is_pointer() { state.pointers.get(dim).is_some() } else { state.numbers.get(dim).is_some() }
}

pub(super) fn zero(ty: Type) -> Option<Operand> {
    match ty {
        Type::Int(_) => Some(Operand::Int(Int::exactly(0))),
        Type::Pointer { .. } => Some(Operand::Ptr(Ptr::at_start(Pointer::null(Tag::NONE)))),
        Type::Float { .. } => Some(Operand::Float(Interval::constant(0))),
        Type::Opaque => None,
    }
}

/// Every member, if there are at most `most`.
pub(super) fn members(offsets: &Number, most: i128) -> Option<impl Iterator<Item = i128> + use<>> {
    let (range, offsets) = (Some(offsets.interval()).filter(|range| range.is_finite())?, *offsets);
    let step = offsets.stride().map_or(1, |(modulus, _)| modulus);
    let count = Some(range.high.checked_sub(range.low)? / step).filter(|&count| count < most)?;
    Some((0..=count).map(move |at| range.low + at * step).filter(move |&offset| offsets.contains(offset)))
}

pub(super) fn few(offsets: &Number) -> Option<impl Iterator<Item = i128> + use<>> {
    members(offsets, MAX_VISITED)
}
