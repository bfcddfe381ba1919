//! Reading and writing the dimension of a variable or a memory cell.

use invar_domains::numeric::{Dim, Linear, Sense, Tag, Value};
use invar_domains::{Domain, Interval};
use invar_ir::{IntType, Type};

use super::form::Form;
use super::{Int, Operand, Ptr, Transformer, range_of};
use crate::state::{Key, Nullness, Pointer, State, Target};

impl Transformer<'_> {
    pub(crate) fn read(&mut self, state: &mut State, dim: Dim, ty: Type) -> Operand {
        match ty {
            Type::Int(ty) => Operand::Int(self.read_int(state, dim, ty)),
            Type::Pointer { pointee } => Operand::Ptr(self.read_pointer(state, dim, pointee)),
            Type::Float { .. } => match state.interval(dim) {
                Some(float) if float.is_within(Interval::of_type(64, true)) => Operand::Float(float),
                _ => Operand::Opaque,
            },
            Type::Opaque => Operand::Opaque,
        }
    }

    pub(crate) fn read_int(&self, state: &mut State, dim: Dim, ty: IntType) -> Int {
        let value = state.numbers.get(dim).unwrap_or_else(|| {
            let any = Int::any(ty).value;
            state.set(dim, any);
            any
        });
        let value = self.coarsened(value, ty);
        if self.keeps_forms() { Int::of_dim(dim, value) } else { Int::plain(value) }
    }

    /// What the chosen domain can say of a value of this type.
    pub(crate) fn coarsened(&self, value: Value, ty: IntType) -> Value {
        if self.options.domain == Domain::Full {
            return value;
        }
        let number = self.options.domain.project(value.number).meet_interval(range_of(ty));
        if number.is_bottom() { value } else { crate::evidence::narrowed(&value, number, Tag::NONE) }
    }

    fn read_pointer(&mut self, state: &mut State, dim: Dim, pointee: u32) -> Ptr {
        let pointer = match state.pointers.get(dim) {
            Some(pointer) if pointer.nullness == Nullness::Always => return Ptr::at_start(pointer.clone()),
            Some(pointer) if pointer.targets[..] == [Target::Unknown] => {
                self.anchor(state, dim, pointer.clone(), pointee)
            }
            Some(pointer) => pointer.clone(),
            None => {
                state.set(dim, Int::exactly(0).value);
                self.anchor(state, dim, Pointer::unknown(pointee.into()), pointee)
            }
        };
        let offset = state.numbers.get(dim).unwrap_or_else(|| {
            state.set(dim, Value::TOP);
            Value::TOP
        });
        Ptr { offset: Int::of_dim(dim, offset).times(pointer.unit.into()), pointer }
    }

    /// Names the unknown object that `holder` points into, so that its fields can be followed.
    fn anchor(&mut self, state: &mut State, holder: Dim, mut pointer: Pointer, pointee: u32) -> Pointer {
        let anchors = [false, true].map(|twin| Target::Anchor { holder, twin });
        if let Some(anchor) = anchors.into_iter().find(|&anchor| !state.pointers.mentions(anchor)) {
            self.drop_facts(state, anchor);
            if state.interval(holder) != Some(Interval::constant(0)) {
                pointer.extent = 0;
                state.set(holder, Int::exactly(0).value);
            }
            pointer.targets[0] = anchor;
            pointer.unit = pointee.max(1);
            if pointer.nullness == Nullness::Maybe {
                pointer.nullness = Nullness::WithTarget;
            }
        }
        state.pointers.insert(holder, pointer.clone());
        pointer
    }

    pub(super) fn write(&mut self, state: &mut State, dim: Dim, ty: Type, operand: &Operand) {
        match (operand, ty) {
            (Operand::Int(int), Type::Int(ty)) => {
                let value = self.coarsened(int.value, ty);
                if int.form.is_none() && value == Int::any(ty).value {
                    return state.havoc(dim);
                }
                self.write_int(state, dim, value, int.form.as_ref());
            }
            (Operand::Ptr(ptr), Type::Pointer { pointee }) => {
                let in_elements = ptr.offset.in_units(pointee.max(1).into()).map(|offset| (pointee.max(1), offset));
                let (unit, offset) = in_elements.unwrap_or_else(|| (1, ptr.offset.clone()));
                self.write_int(state, dim, offset.value, offset.form.as_ref());
                state.pointers.insert(dim, Pointer { unit, ..ptr.pointer.clone() });
            }
            (Operand::Float(float), Type::Float { .. }) => state.set(dim, Value::untagged((*float).into())),
            _ => state.havoc(dim),
        }
    }

    pub(super) fn write_int(&mut self, state: &mut State, dim: Dim, value: Value, form: Option<&Form>) {
        match form {
            Some(form) if form.as_linear().is_none() && self.has_relations() => {
                self.write_related(state, dim, value, &[(form, Interval::constant(0), Tag::EXACT)]);
            }
            _ => state.numbers.assign(dim, value, form.and_then(Form::as_linear)),
        }
    }

    /// Gives `dim` a value whose distance from each form lies in the range beside it.
    pub(super) fn write_related(&mut self, state: &mut State, dim: Dim, value: Value, near: &[(&Form, Interval, Tag)]) {
        let reads_old_value = near.iter().any(|(form, ..)| form.terms().iter().any(|term| term.0 == dim));
        let new = if reads_old_value { self.dims.intern(Key::Scratch(None)) } else { dim };
        state.set(new, value);
        for &(form, distance, tag) in near {
            let Some(excess) = Form::exact(Linear::dim(new)).combined(form, -1) else { continue };
            for (sign, limit) in [(1, distance.high), (-1, distance.neg().high)] {
                let bound = excess.at_most(sign, limit).filter(|_| limit != i128::MAX);
                self.record_bound(state, bound.map(|(linear, own)| (linear, tag.and(own))));
            }
        }
        if reads_old_value {
            state.numbers.assign(dim, state.numbers.get(new).unwrap_or(value), Some(&Linear::dim(new)));
            state.numbers.forget(new);
        }
    }

    /// Adds `linear ≤ 0`, which is known to hold.
    pub(super) fn record_bound(&mut self, state: &mut State, bound: Option<(Linear, Tag)>) {
        let Some((linear, tag)) = bound.filter(|_| self.has_relations()) else { return };
        let before = state.numbers.clone();
        self.steps += 1;
        // A contradiction means that the state was empty already, and then any state is sound.
        if !state.numbers.assume(&linear, Sense::AtMostZero, tag) {
            state.numbers = before;
        }
    }

    fn has_relations(&self) -> bool {
        self.effort.relations != invar_domains::numeric::Relations::None
    }

    /// Whether the dimension holds one of the program's own integers.
    pub(crate) fn is_program_value(&self, dim: Dim) -> bool {
        match self.dims.key(dim) {
            Key::Var(var) => self.function.variable(var).ty.as_int().is_some(),
            Key::Cell { ty, .. } => ty.as_int().is_some(),
            _ => false,
        }
    }

    /// The values that a dimension can hold at all.
    pub(crate) fn limits(&self, dim: Dim) -> Interval {
        let of_type = |ty: Type| ty.as_int().map_or(Interval::TOP, range_of);
        match self.dims.key(dim) {
            Key::Var(var) => of_type(self.function.variable(var).ty),
            Key::Life(_) | Key::Unset(_) | Key::Cell { ty: Type::Opaque, .. } => Interval::new(0, 1),
            Key::Cell { ty, .. } => of_type(ty),
            Key::Length { .. } => Interval::new(0, self.addressable().high - 1),
            Key::Size { .. } | Key::LeastSize(_) | Key::ZerosFrom(_) | Key::Written(_) => Interval::NON_NEGATIVE,
            Key::Initial(cell) => range_of(cell.ty),
            Key::NothingReleased | Key::Scratch(_) | Key::Crossing(_) | Key::Room { .. } => Interval::TOP,
        }
    }
}
