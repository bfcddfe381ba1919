//! Keeps the executions in which a condition holds. Each method returns `false` if none is left.

use invar_domains::numeric::{Sense, Tag};
use invar_domains::{Interval, Number, Order};
use invar_ir::{BinaryOp, Comparison, ExprId, ExprKind, Type, VarId};
use smallvec::SmallVec;

use super::evaluate::as_order;
use super::{Int, Operand, Ptr, Transformer};
use crate::evidence::{INCIDENTAL, both, is_evidence};
use crate::state::{Nullness, Pointer, State};

const MAX_THRESHOLDS: usize = 24;

/// An operand of a comparison, and the expression to refine with what is learnt.
pub(super) type Side<'a> = (&'a Int, Option<ExprId>);

impl Transformer<'_> {
    /// New bounds get `tag` as their evidence.
    pub(crate) fn assume(&mut self, state: &mut State, condition: ExprId, truth: bool, tag: Tag) -> bool {
        let expr = self.function.expr(condition);
        let tag = self.evidence_at(expr.site.filter(|_| tag != Tag::NONE && tag != INCIDENTAL), tag);
        match expr.kind {
            _ if expr.ty.is_pointer() => return self.assume_null(state, condition, !truth, tag),
            ExprKind::Compare { op, left, right } => {
                return self.assume_comparison(state, op, [left, right], truth, tag);
            }
            ExprKind::Cast(operand) if self.is_boolean(condition) => return self.assume(state, operand, truth, tag),
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right, .. }
                if self.is_boolean(condition) =>
            {
                if (op == BinaryOp::And) == truth {
                    return self.assume(state, left, truth, tag) && self.assume(state, right, truth, tag);
                }
                let mut other = state.clone();
                match (self.assume(state, left, truth, tag), self.assume(&mut other, right, truth, tag)) {
                    (true, true) => *state = other.join(state, &self.dims),
                    (false, true) => *state = other,
                    (is_feasible, false) => return is_feasible,
                }
                return true;
            }
            ExprKind::Binary { op: BinaryOp::Xor, left, right, .. }
                if self.is_boolean(left) && self.function.expr(right).kind == ExprKind::Int(1) =>
            {
                return self.assume(state, left, !truth, tag);
            }
            _ => {}
        }
        let Operand::Int(value) = self.evaluate(state, condition) else { return true };
        let order = if truth { Order::Ne } else { Order::Eq };
        self.assume_order(state, order, (&value, Some(condition)), (&Int::exactly(0), None), tag)
    }

    pub(crate) fn can_fail(&mut self, state: &State, condition: ExprId) -> bool {
        self.assume(&mut state.clone(), condition, false, Tag::NONE)
    }

    /// Whether the expression's shape makes it zero or one.
    fn is_boolean(&self, id: ExprId) -> bool {
        let expr = self.function.expr(id);
        expr.ty.as_int().is_some_and(|ty| ty.max() >= 1)
            && match expr.kind {
                ExprKind::Compare { .. } | ExprKind::Int(0 | 1) => true,
                ExprKind::Cast(operand) => self.is_boolean(operand),
                ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, left, right, .. } => {
                    self.is_boolean(left) && self.is_boolean(right)
                }
                _ => expr.ty == Type::BOOL,
            }
    }

    fn assume_comparison(
        &mut self,
        state: &mut State,
        op: Comparison,
        sides: [ExprId; 2],
        truth: bool,
        tag: Tag,
    ) -> bool {
        let [left, right] = sides;
        if let (Comparison::Eq | Comparison::Ne, &ExprKind::Int(bit @ (0 | 1))) = (op, &self.function.expr(right).kind)
            && self.is_boolean(left)
        {
            return self.assume(state, left, ((op == Comparison::Eq) == truth) == (bit == 1), tag);
        }
        let operands = (self.evaluate(state, left), self.evaluate(state, right));
        let holding = if truth { op } else { op.negated() };
        let (order, is_swapped) = as_order(holding);
        match &operands {
            (Operand::Int(l), Operand::Int(r)) => {
                let (l, r) = ((l, Some(left)), (r, Some(right)));
                if is_swapped {
                    self.assume_order(state, order, r, l, tag)
                } else {
                    self.assume_order(state, order, l, r, tag)
                }
            }
            (Operand::Ptr(l), Operand::Ptr(r)) if l.shares_target(r) => {
                let (l, r) = if is_swapped { (&r.offset, &l.offset) } else { (&l.offset, &r.offset) };
                let is_blurred = match order {
                    Order::Lt | Order::Le => self.may_lap(state, l, r),
                    Order::Eq => self.may_lap(state, l, r) || self.may_lap(state, r, l),
                    Order::Ne => false,
                };
                is_blurred || self.assume_order(state, order, (l, None), (r, None), tag)
            }
            (Operand::Ptr(l), Operand::Ptr(r)) if matches!(order, Order::Eq | Order::Ne) => {
                [(left, r), (right, l)].into_iter().all(|(side, other)| match (other.pointer.nullness, order) {
                    (Nullness::Always, _) => self.assume_null(state, side, order == Order::Eq, tag),
                    (Nullness::Never, Order::Eq) => self.assume_null(state, side, false, tag),
                    _ => true,
                })
            }
            (l, r) => self.compare(state, op, l, r) != Some(!truth),
        }
    }

    pub(super) fn assume_order(&mut self, state: &mut State, order: Order, left: Side, right: Side, tag: Tag) -> bool {
        let (new_left, new_right) = Number::filter(order, &left.0.value.number, &right.0.value.number);
        if tag != Tag::NONE {
            self.note_thresholds(left.0, right.0, tag);
            self.note_thresholds(right.0, left.0, tag);
            self.count_as_tested(state, &[left, right]);
            if matches!(order, Order::Lt | Order::Le) && left.0.value.low == Tag::NONE && left.0.as_constant().is_none()
            {
                self.doubt_least_argument(state, right.0.value.low);
            }
        }
        if new_left.is_bottom() {
            return false;
        }
        let (l, r) = (&left.0.value, &right.0.value);
        let evidence = match order {
            Order::Lt | Order::Le => [r.high, l.low],
            Order::Eq => [both(r), both(l)],
            // Taking one value off a type's limit does not make that limit evidence.
            Order::Ne => [both(l), both(r)],
        };
        for (((old, expr), new), source) in [(left, new_left), (right, new_right)].into_iter().zip(evidence) {
            let tag = if is_evidence(source) { tag } else { Tag::NONE };
            if expr.is_some_and(|expr| new != old.value.number && !self.refine(state, expr, &new, tag)) {
                return false;
            }
        }
        !self.keeps_forms() || self.assume_relation(state, order, left, right, tag)
    }

    fn assume_relation(&mut self, state: &mut State, order: Order, left: Side, right: Side, tag: Tag) -> bool {
        let is_settled = |(int, expr): Side, other: &Int| {
            expr.is_some() && other.form.is_none() && int.terms().len() < 2 && int.form.is_some()
        };
        if is_settled(left, right.0) || is_settled(right, left.0) {
            return true;
        }
        // What may have wrapped before the test may have a form after it.
        let [left, right] = [left, right].map(|(int, expr)| match expr {
            Some(expr) if int.form.is_none() && int.as_constant().is_none() => self.int(state, expr),
            _ => int.clone(),
        });
        let difference = left.minus(&right, state);
        if Number::filter(order, &difference.value.number, &Number::constant(0)).0.is_bottom() {
            return false;
        }
        let Some(form) = &difference.form else { return true };
        self.steps += 1;
        let mut at_most = |sign: i128, limit: i128| {
            let bound = form.at_most(sign, limit);
            bound.is_none_or(|(linear, own)| state.numbers.assume(&linear, Sense::AtMostZero, tag.and(own)))
        };
        match (order, form.as_linear()) {
            (Order::Lt, _) => at_most(1, -1),
            (Order::Le, _) => at_most(1, 0),
            (Order::Eq, None) => at_most(1, 0) && at_most(-1, 0),
            (Order::Eq, Some(linear)) => state.numbers.assume(linear, Sense::Zero, tag),
            (Order::Ne, Some(linear)) => state.numbers.assume(linear, Sense::NonZero, tag),
            (Order::Ne, None) => true,
        }
    }

    fn note_thresholds(&mut self, side: &Int, other: &Int, tag: Tag) {
        let &[(dim, factor)] = side.terms() else { return };
        let Some(offset) = side.linear().map(|linear| linear.offset()) else { return };
        let Interval { low, high } = other.range();
        let limits = self.limits(dim);
        for (bound, source) in [(low, other.value.low), (high, other.value.high)] {
            let threshold = bound.checked_sub(offset).and_then(|distance| distance.checked_div(factor));
            let Some(threshold) =
                threshold.filter(|&threshold| threshold.unsigned_abs() < 1 << 62 && limits.contains(threshold))
            else {
                continue;
            };
            if is_evidence(source) {
                let thresholds = self.thresholds.entry(dim).or_default();
                if thresholds.len() < MAX_THRESHOLDS && thresholds.iter().all(|known| known.0 != threshold) {
                    thresholds.push((threshold, tag));
                }
            }
        }
    }

    /// That an argument can be small stops being evidence once it may have been tested against an unknown least value.
    pub(super) fn doubt_least_argument(&self, state: &mut State, low: Tag) {
        let declared = |&parameter: &VarId| self.function.variable(parameter).site.map(crate::evidence::tag_of);
        if self.function.parameters.iter().any(|parameter| declared(parameter) == Some(low)) {
            state.numbers.retag(|_, tag| if tag == low { Tag::NONE } else { tag });
        }
    }

    /// An outside value stops being evidence, wherever it has flowed, once anything looks at it.
    pub(super) fn count_as_tested(&self, state: &mut State, sides: &[Side]) {
        let mut tested: SmallVec<[Tag; 4]> = SmallVec::new();
        let mut note = |low: Tag, high: Tag| tested.extend([low, high].into_iter().filter(|tag| tag.is_weak()));
        for (int, expr) in sides {
            note(int.value.low, int.value.high);
            let Some(expr) = expr.filter(|&expr| !matches!(self.function.expr(expr).kind, ExprKind::Var(_))) else {
                continue;
            };
            self.function.walk(expr, &mut |_, node| {
                if let ExprKind::Var(var) = node.kind
                    && let Some(value) = state.numbers.get(var.0)
                {
                    note(value.low, value.high);
                }
            });
        }
        if !tested.is_empty() {
            state.numbers.retag(|_, tag| if tested.contains(&tag) { Tag::NONE } else { tag });
        }
    }

    pub(super) fn assume_null(&mut self, state: &mut State, expr: ExprId, is_null: bool, tag: Tag) -> bool {
        let Ptr { pointer, offset } = self.pointer(state, expr);
        match pointer.nullness {
            Nullness::Always => return is_null,
            Nullness::Never => return !is_null,
            Nullness::WithTarget | Nullness::Maybe => {}
        }
        let tested = self.holder(state, expr);
        let mut holders: SmallVec<[_; 4]> = SmallVec::new();
        if pointer.nullness == Nullness::WithTarget && offset.as_constant() == Some(0) {
            let shares_fate = |&(dim, other): &(_, &Pointer)| {
                other.nullness == Nullness::WithTarget
                    && other.targets == pointer.targets
                    && (!is_null || state.interval(dim) == Some(Interval::constant(0)))
            };
            holders.extend(state.pointers.iter().filter(shares_fate).map(|(dim, _)| dim));
        }
        // A callee that guards itself against null does not suggest that this caller passes it.
        let is_inlined = crate::evidence::site_of(tag).is_some_and(|site| self.body.origins.get(site).is_some());
        let tag = if is_inlined { Tag::NONE } else { tag };
        for dim in holders.into_iter().chain(tested) {
            // A cursor that is tested for the end of a list does not suggest that the list it started at is empty.
            let tag = if Some(dim) == tested { tag } else { Tag::NONE };
            let Some(old) = state.pointers.get(dim) else { continue };
            if is_null {
                state.pointers.insert(dim, Pointer::null(tag));
                state.set(dim, Int::exactly(0).value);
            } else {
                state.pointers.insert(dim, Pointer { nullness: Nullness::Never, null_tag: Tag::NONE, ..old.clone() });
            }
        }
        true
    }
}
