//! Transformer integers: the exact result first, then what the type makes of it.

use invar_domains::numeric::{Linear, Tag, Value};
use invar_domains::{Interval, Number, Operator};
use invar_ir::{BinaryOp, ExprId, ExprKind, IntType, Overflow};

use super::form::Form;
use super::{Int, Transformer, range_of};
use crate::evidence::{self, tag_or_exact};
use crate::state::{Key, State};

pub fn operator_of(op: BinaryOp) -> Operator {
    match op {
        BinaryOp::Add => Operator::Add,
        BinaryOp::Sub => Operator::Sub,
        BinaryOp::Mul => Operator::Mul,
        BinaryOp::Div => Operator::Div,
        BinaryOp::Rem => Operator::Rem,
        BinaryOp::Shl => Operator::Shl,
        BinaryOp::Shr => Operator::Shr,
        BinaryOp::And => Operator::And,
        BinaryOp::Or => Operator::Or,
        BinaryOp::Xor => Operator::Xor,
        BinaryOp::Min => Operator::Min,
        BinaryOp::Max => Operator::Max,
    }
}

/// Whether the operation has a result for every value of its right operand.
pub(super) fn is_defined(op: BinaryOp, right: &Number, ty: IntType) -> bool {
    match op {
        BinaryOp::Div | BinaryOp::Rem => !right.contains(0),
        BinaryOp::Shl | BinaryOp::Shr => {
            right.interval().is_within(Interval::new(0, if ty.bits == 0 { 127 } else { i128::from(ty.bits) - 1 }))
        }
        _ => true,
    }
}

/// Whether every value certainly lies in the type. A bound that cannot be represented may hide one that does not.
pub(crate) fn fits(range: Interval, ty: IntType) -> bool {
    ty.bits == 0 || (range.is_finite() && range.is_within(range_of(ty)))
}

impl Transformer<'_> {
    pub(super) fn binary(&mut self, state: &mut State, id: ExprId, ty: IntType) -> Int {
        let ExprKind::Binary { overflow, .. } = self.function.expr(id).kind else { return Int::any(ty) };
        match self.exact_result(state, id) {
            Some(exact) if overflow == Overflow::Wraps => exact.wrapped(ty),
            Some(exact) => exact.assumed_to_fit(ty),
            None => Int::any(ty),
        }
    }

    /// Over mathematical integers. `None` if the operation may have no result.
    pub(crate) fn exact_result(&mut self, state: &mut State, id: ExprId) -> Option<Int> {
        let expr = self.function.expr(id);
        let ExprKind::Binary { op, left, right, .. } = expr.kind else { return None };
        let (left, right) = (self.int(state, left), self.int(state, right));
        if !is_defined(op, &right.value.number, expr.ty.as_int()?) {
            return None;
        }
        let operator = operator_of(op);
        let is_square =
            op == BinaryOp::Mul && left.form.is_some() && left.linear().is_some_and(|l| Some(l) == right.linear());
        let number = match is_square {
            true => self.options.domain.project(left.value.number.square()),
            false => self.options.domain.apply(operator, &left.value.number, &right.value.number),
        };
        if number.is_bottom() {
            return None;
        }
        if !self.keeps_forms() {
            // A bound that only the domain's coarseness brings about is no evidence.
            let finer = Number::apply(operator, &left.value.number, &right.value.number);
            let value = evidence::of_result(operator, &left.value, &right.value, finer, tag_or_exact(expr.site));
            return Some(Int::plain(evidence::narrowed(&value, number, Tag::NONE)));
        }
        if matches!(op, BinaryOp::Add | BinaryOp::Sub) {
            return Some(left.summed(operator, &right, number, state));
        }
        let value =
            evidence::of_result(operator, &left.value, &right.value, number, self.evidence_at(expr.site, Tag::EXACT));
        if left.form.is_none() && right.form.is_none() {
            return Some(Int::plain(value));
        }
        Some(match op {
            BinaryOp::Min => self.extreme(state, id, value, [&left, &right], 1),
            BinaryOp::Max => self.extreme(state, id, value, [&left, &right], -1),
            _ => Int::with_form(value, form_of(op, &left, &right)),
        })
    }

    /// A minimum (`sign` 1) or maximum is related to both operands, which takes a dimension of its own.
    fn extreme(&mut self, state: &mut State, id: ExprId, value: Value, operands: [&Int; 2], sign: i128) -> Int {
        let lead = operands[0].minus(operands[1], state).range().scale(sign);
        if lead.high <= 0 || lead.low >= 0 {
            return operands[usize::from(lead.high > 0)].clone();
        }
        let dim = self.dims.intern(Key::Scratch(Some(id)));
        state.set(dim, value);
        for form in operands.iter().filter_map(|operand| operand.form.as_ref()) {
            let excess = Form::exact(Linear::dim(dim)).combined(form, -1);
            self.record_bound(state, excess.and_then(|excess| excess.at_most(sign, 0)));
        }
        Int::of_dim(dim, value)
    }
}

fn form_of(op: BinaryOp, left: &Int, right: &Int) -> Option<Form> {
    let (l, r) = (left.range(), right.range());
    let at_most = |int: &Int, slack: i128, tag: Tag| int.form.as_ref()?.loosened(Interval::at_most(slack), tag);
    let power = |count: i128| (count < 64).then(|| 1i128 << count);
    match (op, right.as_constant()) {
        (BinaryOp::Mul, Some(factor)) => left.form.as_ref()?.scaled(factor),
        (BinaryOp::Mul, None) => right.form.as_ref()?.scaled(left.as_constant()?),
        (BinaryOp::Shl, Some(count)) => left.form.as_ref()?.scaled(power(count)?),
        (BinaryOp::Shr, Some(count)) => quotient(left, power(count)?, Interval::new(1 - power(count)?, 0)),
        (BinaryOp::Div, Some(divisor @ 1..)) => {
            let rounding =
                Interval::new(if l.high > 0 { 1 - divisor } else { 0 }, if l.low < 0 { divisor - 1 } else { 0 });
            quotient(left, divisor, rounding)
        }
        (BinaryOp::Div | BinaryOp::Shr, None) if l.low >= 0 && r.low >= 0 => at_most(left, 0, Tag::NONE),
        (BinaryOp::Rem, None) if r.low > 0 => at_most(right, -1, Tag::EXACT),
        (BinaryOp::Rem, Some(_)) if l.low >= 0 => at_most(left, 0, Tag::NONE),
        (BinaryOp::And, Some(mask)) => {
            let dropped = Number::apply(Operator::And, &left.value.number, &Number::constant(!mask)).interval();
            left.form
                .as_ref()
                .filter(|_| dropped.low >= 0 && dropped.high <= mask.abs())?
                .loosened(dropped.neg(), Tag::NONE)
        }
        (BinaryOp::And, None) if r.low >= 0 => at_most(right, 0, Tag::NONE),
        (BinaryOp::And, None) if l.low >= 0 => at_most(left, 0, Tag::NONE),
        _ => None,
    }
}

fn quotient(dividend: &Int, divisor: i128, rounding: Interval) -> Option<Form> {
    match dividend.in_units(divisor) {
        Some(whole) => whole.form,
        None => dividend.form.as_ref()?.divided(divisor, rounding),
    }
}

impl Int {
    /// Modulo the type. A range within one period moves by a constant, so its form survives.
    fn wrapped(self, ty: IntType) -> Self {
        if fits(self.range(), ty) {
            return self;
        }
        let number = self.value.number.wrap(ty.bits, ty.signed);
        if let Some([first, last]) = periods(self.range(), ty)
            && first == last
        {
            let shift = Form::exact(Linear::constant(first << ty.bits));
            return Self::with_form(
                Value { number, ..self.value },
                self.form.and_then(|form| form.combined(&shift, -1)),
            );
        }
        let origin = evidence::both(&self.value);
        Self::plain(Value::tagged(number, if origin.is_weak() { origin } else { Tag::NONE }))
    }

    pub(super) fn converted(self, ty: IntType) -> Self {
        let (range, low) = (self.range(), self.value.low);
        let mut converted = self.wrapped(ty);
        // A small negative value, such as -1 for an error, becomes a huge one.
        if !ty.signed && (-4096..0).contains(&range.low) && (0..=ty.max()).contains(&range.high) {
            converted.value.high = low;
        }
        converted
    }

    fn assumed_to_fit(self, ty: IntType) -> Self {
        let number = self.value.number.meet_interval(range_of(ty));
        if number.is_bottom() {
            return Self::any(ty);
        }
        let origin = evidence::both(&self.value);
        let clipped = if origin.is_weak() { origin } else { Tag::NONE };
        Self::with_form(evidence::narrowed(&self.value, number, clipped), self.form)
    }
}

/// How many times the first and the last value of the range wrap round the type.
pub(super) fn periods(range: Interval, ty: IntType) -> Option<[i128; 2]> {
    if !range.is_finite() || !(1..=64).contains(&ty.bits) {
        return None;
    }
    let period = |value: i128| Some(value.checked_sub(ty.min())? >> ty.bits).filter(|period| period.abs() < 1 << 60);
    Some([period(range.low)?, period(range.high)?])
}
