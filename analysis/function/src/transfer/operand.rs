//! The values of expressions.

use invar_domains::numeric::{Dim, Linear, Tag, Value};
use invar_domains::{Interval, Number, Operator};
use invar_ir::{IntType, Type};

use super::form::Form;
use super::range_of;
use crate::evidence;
use crate::state::{Pointer, State};

#[derive(Clone)]
pub(crate) enum Operand {
    Int(Int),
    Ptr(Ptr),
    /// The range of its floor plus its ceiling. It is finite, and not NaN.
    Float(Interval),
    Opaque,
}

/// A mathematical integer. Its form is valid until a dimension is assigned; a constant has none.
#[derive(Clone)]
pub(crate) struct Int {
    pub(crate) value: Value,
    pub(super) form: Option<Form>,
}

#[derive(Clone)]
pub(crate) struct Ptr {
    pub(crate) pointer: Pointer,
    /// In bytes.
    pub(crate) offset: Int,
}

impl Operand {
    pub(super) fn any(ty: Type) -> Self {
        match ty {
            Type::Int(ty) => Self::Int(Int::any(ty)),
            Type::Pointer { pointee } => Self::Ptr(Ptr::at_start(Pointer::unknown(pointee.into()))),
            Type::Float { .. } | Type::Opaque => Self::Opaque,
        }
    }

    pub(super) fn join(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Self::Int(Int::plain(a.value.join(&b.value))),
            (Self::Ptr(a), Self::Ptr(b)) => Self::Ptr(Ptr {
                pointer: a.pointer.join(&b.pointer),
                offset: Int::plain(a.offset.value.join(&b.offset.value)),
            }),
            (Self::Float(a), Self::Float(b)) => Self::Float(a.join(*b)),
            _ => Self::Opaque,
        }
    }
}

impl Ptr {
    pub(super) fn at_start(pointer: Pointer) -> Self {
        Self { pointer, offset: Int::exactly(0) }
    }
}

impl Int {
    pub(crate) fn plain(value: Value) -> Self {
        Self { value, form: None }
    }

    pub(crate) fn constant(value: i128, tag: Tag) -> Self {
        Self::plain(Value::tagged(Number::constant(value), tag))
    }

    pub(crate) fn exactly(value: i128) -> Self {
        Self::constant(value, Tag::EXACT)
    }

    pub(super) fn any(ty: IntType) -> Self {
        Self::plain(Value::untagged(range_of(ty).into()))
    }

    pub(super) fn with_form(value: Value, form: Option<Form>) -> Self {
        Self { value, form: form.filter(|_| value.number.as_constant().is_none()) }
    }

    pub(crate) fn of_dim(dim: Dim, value: Value) -> Self {
        Self::with_form(value, Some(Form::exact(Linear::dim(dim))))
    }

    pub(crate) fn range(&self) -> Interval {
        self.value.number.interval()
    }

    pub(crate) fn as_constant(&self) -> Option<i128> {
        self.value.number.as_constant()
    }

    /// The linear form that it equals.
    pub(crate) fn linear(&self) -> Option<Linear> {
        match &self.form {
            Some(form) => form.as_linear().cloned(),
            None => self.as_constant().map(Linear::constant),
        }
    }

    /// The terms of a form that bounds it.
    pub(crate) fn terms(&self) -> &[(Dim, i128)] {
        self.form.as_ref().map_or(&[], Form::terms)
    }

    pub(crate) fn plus(&self, other: &Self, state: &State) -> Self {
        self.combined(Operator::Add, other, state)
    }

    pub(crate) fn minus(&self, other: &Self, state: &State) -> Self {
        self.combined(Operator::Sub, other, state)
    }

    fn combined(&self, operator: Operator, other: &Self, state: &State) -> Self {
        if other.as_constant() == Some(0) {
            return self.clone();
        }
        let number = Number::apply(operator, &self.value.number, &other.value.number);
        self.summed(operator, other, number, state)
    }

    /// The sum or difference, whose value by itself is `number`.
    pub(super) fn summed(&self, operator: Operator, other: &Self, number: Number, state: &State) -> Self {
        let value = evidence::of_result(operator, &self.value, &other.value, number, Tag::EXACT);
        let sign = if operator == Operator::Sub { -1 } else { 1 };
        let form = match (&self.form, &other.form) {
            (None, None) => None,
            (Some(left), None) => left.combined(&Form::of_value(&other.value), sign),
            (None, Some(right)) => Form::of_value(&self.value).combined(right, sign),
            (Some(left), Some(right)) => {
                let Some(form) = left.combined(right, sign) else { return Self::plain(value) };
                let tighter = value.meet(&form.bounds(state));
                let value = if tighter.number.is_bottom() { value } else { tighter };
                return Self::with_form(value, Some(form).filter(|form| !form.terms().is_empty()));
            }
        };
        Self::with_form(value, form)
    }

    pub(crate) fn times(&self, factor: i128) -> Self {
        if factor == 1 {
            return self.clone();
        }
        let factor_value = Value::tagged(Number::constant(factor), Tag::EXACT);
        let number = Number::apply(Operator::Mul, &self.value.number, &factor_value.number);
        let value = evidence::of_result(Operator::Mul, &self.value, &factor_value, number, Tag::EXACT);
        Self::with_form(value, self.form.as_ref().and_then(|form| form.scaled(factor)))
    }

    /// The quotient by a positive unit, if there is never a remainder.
    pub(super) fn in_units(&self, unit: i128) -> Option<Self> {
        if unit == 1 {
            return Some(self.clone());
        }
        let whole = self.form.as_ref().and_then(|form| form.divided_exactly(unit));
        if whole.is_none() && !is_multiple(&self.value.number, unit) {
            return None;
        }
        let number = Number::apply(Operator::Div, &self.value.number, &Number::constant(unit));
        let form = whole.or_else(|| self.form.as_ref()?.divided(unit, Interval::constant(0)));
        Some(Self::with_form(Value { number, ..self.value }, form))
    }
}

pub(super) fn is_multiple(number: &Number, unit: i128) -> bool {
    match (number.as_constant(), number.stride()) {
        (Some(value), _) => value % unit == 0,
        (_, Some((modulus, residue))) => modulus % unit == 0 && residue % unit == 0,
        _ => unit == 1,
    }
}
