//! Carries what is known of an expression's value down to the places that it reads.

use invar_domains::numeric::{Dim, Tag};
use invar_domains::{Interval, Number, Operator, Order};
use invar_ir::{BinaryOp, ExprId, ExprKind, IntType, Obligation, Overflow};

use super::arithmetic::{fits, is_defined, operator_of, periods};
use super::{Int, Transformer, range_of};
use crate::evidence::{both, narrowed};
use crate::state::State;

impl Transformer<'_> {
    /// Keeps the executions in which the integer lies in `wanted`; `false` if none is left.
    pub(super) fn refine(&mut self, state: &mut State, id: ExprId, wanted: &Number, tag: Tag) -> bool {
        let expr = self.function.expr(id);
        let Some(ty) = expr.ty.as_int() else { return true };
        match expr.kind {
            ExprKind::Var(_) | ExprKind::Load { .. } => {
                let Some((dim, old)) = self.holder(state, id).and_then(|dim| Some((dim, state.numbers.get(dim)?)))
                else {
                    return true;
                };
                let number = self.coarsened(old, ty).number.meet(wanted);
                !number.is_bottom() && state.numbers.refine(dim, self.coarsened(narrowed(&old, number, tag), ty))
            }
            ExprKind::Cast(operand) if self.function.expr(operand).ty.as_int().is_some() => {
                let old = self.int(state, operand).value.number;
                let new = before_wrapping(&old, wanted, ty);
                // What is left beside a wrapped part is bounded by the type, not by the test.
                let tag = if fits(new.interval(), ty) { tag } else { Tag::NONE };
                !new.is_bottom() && (new == old || self.refine(state, operand, &new, tag))
            }
            ExprKind::Binary { overflow, .. } => self.refine_operands(state, id, tag, |exact| match overflow {
                Overflow::Wraps => before_wrapping(exact, wanted, ty),
                Overflow::Undefined if exact.meet_interval(range_of(ty)).is_bottom() => *exact,
                Overflow::Undefined => exact.meet(wanted).join(&overflowing(exact, wanted, ty)),
            }),
            ExprKind::Compare { .. } if wanted.as_constant().is_some() => {
                self.assume(state, id, !wanted.contains(0), tag)
            }
            _ => true,
        }
    }

    /// `keep` picks the exact results of a `Binary` that remain.
    fn refine_operands(&mut self, state: &mut State, id: ExprId, tag: Tag, keep: impl Fn(&Number) -> Number) -> bool {
        let expr = self.function.expr(id);
        let (ExprKind::Binary { op, left, right, .. }, Some(ty)) = (expr.kind.clone(), expr.ty.as_int()) else {
            return true;
        };
        let (l, r) = (self.int(state, left).value, self.int(state, right).value);
        if !is_defined(op, &r.number, ty) {
            return true;
        }
        let exact = Number::apply(operator_of(op), &l.number, &r.number);
        let kept = keep(&exact);
        if kept == exact {
            return true;
        }
        let (new_left, new_right) = Number::backward(operator_of(op), &kept, &l.number, &r.number);
        // A test of some bits, or of a remainder, only chips at the ends of a range.
        let sets_bounds = fits(kept.interval(), ty)
            && matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div | BinaryOp::Shr);
        let tag = if sets_bounds { tag } else { Tag::NONE };
        !new_left.is_bottom()
            && (new_left == l.number || self.refine(state, left, &new_left, tag.and(both(&r))))
            && (new_right == r.number || self.refine(state, right, &new_right, tag.and(both(&l))))
    }

    /// The dimension that an expression merely reads.
    pub(crate) fn holder(&mut self, state: &mut State, id: ExprId) -> Option<Dim> {
        let expr = self.function.expr(id);
        match expr.kind {
            ExprKind::Var(var) => Some(var.0),
            ExprKind::Load { address, .. } => {
                let address = self.pointer(state, address);
                self.cell(state, &address, expr.ty)
            }
            ExprKind::Cast(operand) if expr.ty.is_pointer() && self.function.expr(operand).ty.is_pointer() => {
                self.holder(state, operand)
            }
            _ => None,
        }
    }

    /// Keeps the executions that pass a check which stops the program.
    pub(super) fn assume_obligation(&mut self, state: &mut State, obligation: &Obligation, tag: Tag) -> bool {
        match *obligation {
            Obligation::NonZero(condition) => self.assume(state, condition, true, tag),
            Obligation::Below { value, limit, inclusive } => {
                let (index, end) = (self.int(state, value), self.int(state, limit));
                self.count_as_tested(state, &[(&index, Some(value))]);
                let order = if inclusive { Order::Le } else { Order::Lt };
                self.assume_order(state, order, (&index, Some(value)), (&end, Some(limit)), tag)
                    && (index.range().low >= 0
                        || self.assume_order(state, Order::Le, (&Int::exactly(0), None), (&index, Some(value)), tag))
            }
            Obligation::Fits(id) => self.assume_fits(state, id),
            Obligation::Inside { .. } | Obligation::Initialized(_) | Obligation::Not { .. } => true,
        }
    }

    fn assume_fits(&mut self, state: &mut State, id: ExprId) -> bool {
        let expr = self.function.expr(id);
        let (ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, .. }, Some(ty)) =
            (&expr.kind, expr.ty.as_int())
        else {
            return true;
        };
        let Some(exact) = self.exact_result(state, id).filter(|exact| !fits(exact.range(), ty)) else { return true };
        self.refine_operands(state, id, Tag::NONE, |exact| exact.meet_interval(range_of(ty)))
            && (ty.signed || self.assume_order(state, Order::Le, (&Int::exactly(0), None), (&exact, None), Tag::NONE))
    }
}

/// The members of `exact` that wrap into `wanted`.
fn before_wrapping(exact: &Number, wanted: &Number, ty: IntType) -> Number {
    if fits(exact.interval(), ty) {
        return exact.meet(wanted);
    }
    let wanted = wanted.meet_interval(range_of(ty));
    match periods(exact.interval(), ty) {
        Some([first, last]) if last - first <= 2 => (first..=last)
            .map(|period| exact.meet(&Number::apply(Operator::Add, &wanted, &Number::constant(period << ty.bits))))
            .fold(Number::BOTTOM, |all, part| all.join(&part)),
        _ if !wanted.contains(0) => exact.excluding(0),
        _ => *exact,
    }
}

/// The results beyond each limit of the type that `wanted` reaches. That the operation did not overflow narrows no
/// operand.
fn overflowing(exact: &Number, wanted: &Number, ty: IntType) -> Number {
    let (limits, wanted) = (range_of(ty), wanted.interval());
    let below = (wanted.low <= limits.low).then(|| exact.meet_interval(Interval::at_most(limits.low)));
    let above = (wanted.high >= limits.high).then(|| exact.meet_interval(Interval::at_least(limits.high)));
    below.into_iter().chain(above).filter(|_| limits.is_finite()).fold(Number::BOTTOM, |all, part| all.join(&part))
}
