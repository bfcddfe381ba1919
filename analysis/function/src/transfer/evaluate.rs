//! The value of an expression. Reading may start to track a place, but never changes what a state means.

use invar_domains::numeric::{Tag, Value};
use invar_domains::{Interval, Number, Order};
use invar_ir::{Comparison, ExprId, ExprKind, IntType, Type};

use super::{Int, Operand, Ptr, Transformer, floats};
use crate::evidence::tag_or_exact;
use crate::state::{Nullness, Pointer, State, Target};

impl Transformer<'_> {
    pub(crate) fn evaluate(&mut self, state: &mut State, id: ExprId) -> Operand {
        let expr = self.function.expr(id);
        let here = tag_or_exact(expr.site);
        match (&expr.kind, expr.ty) {
            (&ExprKind::Int(value), Type::Int(_)) => Operand::Int(Int::constant(value, here)),
            (&ExprKind::Float(bits), Type::Float { bytes }) => floats::literal(f64::from_bits(bits), bytes),
            (ExprKind::Null, _) => Operand::Ptr(Ptr::at_start(Pointer::null(here))),
            (&ExprKind::Var(var), ty) => self.read(state, var.0, ty),
            (ExprKind::Binary { .. }, Type::Int(ty)) => Operand::Int(self.binary(state, id, ty)),
            (&ExprKind::Binary { op, left, right, .. }, Type::Float { bytes }) => {
                floats::binary(op, &self.evaluate(state, left), &self.evaluate(state, right), bytes)
            }
            (&ExprKind::Compare { op, left, right }, Type::Int(ty)) => {
                let (left, right) = (self.evaluate(state, left), self.evaluate(state, right));
                let (number, tag) = match self.compare(state, op, &left, &right) {
                    Some(truth) => (Number::constant(truth.into()), here),
                    // That the outcome is not known does not suggest that both occur.
                    None => (Number::range(0, 1), Tag::NONE),
                };
                Operand::Int(Int::plain(Value::tagged(number.wrap(ty.bits, ty.signed), tag)))
            }
            (&ExprKind::Cast(operand), ty) => {
                let operand = self.evaluate(state, operand);
                self.cast(operand, ty)
            }
            (&ExprKind::Load { address, .. }, ty) => {
                let address = self.pointer(state, address);
                self.load(state, &address, ty)
            }
            (&ExprKind::Address(object), _) => Operand::Ptr(Ptr::at_start(Pointer::to(Target::Object(object)))),
            (ExprKind::FunctionAddress(name), _) => {
                Operand::Ptr(Ptr::at_start(Pointer::to(self.dims.function_target(name))))
            }
            (&ExprKind::Offset { base, index, stride, .. }, _) => {
                let (base, index) = (self.pointer(state, base), self.int(state, index));
                Operand::Ptr(base.moved(&index.times(stride.into()), state))
            }
            (&ExprKind::Field { base, offset }, _) => {
                Operand::Ptr(self.pointer(state, base).moved(&Int::exactly(offset.into()), state))
            }
            (&ExprKind::Distance { left, right, stride }, Type::Int(ty)) => {
                let (left, right) = (self.pointer(state, left), self.pointer(state, right));
                Operand::Int(self.distance(state, &left, &right, stride, ty))
            }
            (_, ty) => Operand::any(ty),
        }
    }

    pub(crate) fn int(&mut self, state: &mut State, id: ExprId) -> Int {
        match self.evaluate(state, id) {
            Operand::Int(int) => int,
            _ => Int::any(IntType::UNBOUNDED),
        }
    }

    pub(crate) fn pointer(&mut self, state: &mut State, id: ExprId) -> Ptr {
        match self.evaluate(state, id) {
            Operand::Ptr(ptr) => ptr,
            _ => Ptr::at_start(Pointer::unknown(0)),
        }
    }

    /// The outcome of a comparison, if it is certain.
    pub(super) fn compare(&self, state: &State, op: Comparison, left: &Operand, right: &Operand) -> Option<bool> {
        if let (Operand::Ptr(Ptr { offset: l, .. }), Operand::Ptr(Ptr { offset: r, .. })) = (left, right)
            && (self.may_lap(state, l, r) || self.may_lap(state, r, l))
        {
            return None;
        }
        outcome(state, op, left, right)
    }

    fn cast(&self, operand: Operand, ty: Type) -> Operand {
        match (operand, ty) {
            (Operand::Int(int), Type::Int(ty)) => Operand::Int(int.converted(ty)),
            (Operand::Int(int), Type::Float { bytes }) => floats::from_whole(int.range(), bytes),
            (Operand::Int(int), Type::Pointer { .. }) if int.as_constant() == Some(0) => {
                Operand::Ptr(Ptr::at_start(Pointer::null(int.value.low.or(Tag::EXACT))))
            }
            (Operand::Float(float), Type::Int(ty)) => Operand::Int(floats::truncated(float, ty)),
            (Operand::Float(float), Type::Float { bytes }) => floats::converted(float, bytes),
            (Operand::Ptr(ptr), Type::Pointer { .. }) => Operand::Ptr(ptr),
            (Operand::Ptr(ptr), Type::Int(_)) if ptr.pointer.nullness == Nullness::Always => {
                Operand::Int(Int::exactly(0))
            }
            (_, ty) => Operand::any(ty),
        }
    }
}

/// The order, and whether the operands must be exchanged for it.
pub(super) fn as_order(op: Comparison) -> (Order, bool) {
    match op {
        Comparison::Eq => (Order::Eq, false),
        Comparison::Ne => (Order::Ne, false),
        Comparison::Lt => (Order::Lt, false),
        Comparison::Le => (Order::Le, false),
        Comparison::Gt => (Order::Lt, true),
        Comparison::Ge => (Order::Le, true),
    }
}

fn outcome(state: &State, op: Comparison, left: &Operand, right: &Operand) -> Option<bool> {
    match (left, right) {
        (Operand::Int(left), Operand::Int(right)) => compare_ints(state, op, left, right),
        (Operand::Ptr(left), Operand::Ptr(right)) if left.shares_target(right) => {
            compare_ints(state, op, &left.offset, &right.offset)
        }
        (Operand::Ptr(left), Operand::Ptr(right)) if matches!(op, Comparison::Eq | Comparison::Ne) => {
            match (left.pointer.nullness, right.pointer.nullness) {
                (Nullness::Always, Nullness::Always) => Some(op == Comparison::Eq),
                (Nullness::Always, Nullness::Never) | (Nullness::Never, Nullness::Always) => Some(op == Comparison::Ne),
                _ => None,
            }
        }
        (Operand::Float(left), Operand::Float(right)) => decide(op, &floats::sign_of_difference(*left, *right).into()),
        _ => None,
    }
}

fn compare_ints(state: &State, op: Comparison, left: &Int, right: &Int) -> Option<bool> {
    decide(op, &left.minus(right, state).value.number)
}

fn decide(op: Comparison, difference: &Number) -> Option<bool> {
    let holds = |op| match op {
        Comparison::Eq => difference.as_constant() == Some(0),
        Comparison::Ne => !difference.contains(0),
        Comparison::Lt => difference.interval().is_within(Interval::NEGATIVE),
        Comparison::Le => difference.interval().high <= 0,
        Comparison::Gt => difference.interval().is_within(Interval::POSITIVE),
        Comparison::Ge => difference.interval().low >= 0,
    };
    if holds(op) { Some(true) } else { holds(op.negated()).then_some(false) }
}
