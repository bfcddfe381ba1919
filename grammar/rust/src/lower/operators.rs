//! The built-in operators, with the checks of a debug build.

use invar_ir::{self as ir, BinaryOp, CheckKind, Comparison, Obligation, Overflow, SiteId, Type};

use super::assignments::Hint;
use super::emit::{EXACT, has_limits};
use super::shapes::Shape;
use super::slots::Step;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind, Operator};
use crate::types::{Head, Ty};

impl Lowering<'_, '_> {
    pub(super) fn binary_expression(&mut self, id: ExprId, op: Operator, left: ExprId, right: ExprId) -> Value {
        let result = match op {
            Operator::And | Operator::Or => return self.truth_value(id),
            Operator::Compare(op) => self.comparison(op, left, right),
            Operator::Arithmetic(op) => {
                let values = self.values(&[left, right]);
                self.arithmetic(id, op, [left, right], [values[0].clone(), values[1].clone()])
            }
        };
        result.map_or(Value::Unknown, Value::Scalar)
    }

    fn comparison(&mut self, op: Comparison, left: ExprId, right: ExprId) -> Option<Term> {
        // The operands are only ever borrowed.
        let operands = self.operands(&[left, right]);
        let (first, second) = (self.types.of(left), self.types.of(right));
        let is_equality = matches!(op, Comparison::Eq | Comparison::Ne);
        if is_equality && [first, second].iter().all(|ty| ty.peeled().head() == Some(Head::Option)) {
            let are_equal = self.equal_options(&operands[0].value, &operands[1].value)?;
            return Some(if op == Comparison::Eq { are_equal } else { self.negation(are_equal) });
        }
        let is_built_in = match (self.shape(first), self.shape(second)) {
            (Shape::Scalar(_), Shape::Scalar(_)) => true,
            (Shape::Adt(adt), _) => adt.is_scalar() && adt.derives_equality && is_equality && first == second,
            _ => false,
        };
        if !is_built_in {
            operands.iter().filter_map(|it| it.value.clone().scalar()).for_each(|term| self.compare_with_unknown(term));
            return None;
        }
        let left = self.scalar_or_tag(operands[0].value.clone(), first)?;
        let right = self.scalar_or_tag(operands[1].value.clone(), second)?;
        Some(self.compare(op, left, right))
    }

    /// `None` unless one of them is written as `Some(..)` or `None`.
    fn equal_options(&mut self, first: &Value, second: &Value) -> Option<Term> {
        let [a, b] = [first, second].map(|value| value.part(Step::Tag).scalar());
        let (written, other) = self.literal(b?).map(|it| (it, a)).or(self.literal(a?).map(|it| (it, b)))?;
        if written == 0 {
            return Some(self.negation(other?));
        }
        let payloads = match [first, second].map(|value| value.part(Step::PAYLOAD).scalar()) {
            [Some(left), Some(right)] => self.compare(Comparison::Eq, left, right),
            _ => self.fresh_truth(),
        };
        Some(self.all([other?, payloads]))
    }

    fn arithmetic(&mut self, id: ExprId, op: BinaryOp, operands: [ExprId; 2], values: [Value; 2]) -> Option<Term> {
        let [first, second] = operands.map(|operand| self.types.of(operand).peeled());
        let [left, right] = values;
        let is_shift = matches!(op, BinaryOp::Shl | BinaryOp::Shr);
        match (first, second) {
            (Ty::Int(_), Ty::Int(_)) if is_shift || first == second => {}
            (Ty::Bool, Ty::Bool) if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) => {}
            (Ty::Int(_), Ty::Applied(Head::Library("NonZero"), _)) => return None,
            (Ty::Applied(Head::Library("Wrapping"), _), _)
            | (Ty::Unknown, Ty::Applied(Head::Library("Wrapping"), _)) => {
                if matches!(op, BinaryOp::Div | BinaryOp::Rem) {
                    self.unknown_operation(id, op, operands[1]);
                }
                return None;
            }
            (Ty::Int(_) | Ty::Applied(Head::Library("Duration" | "Instant" | "SystemTime"), _), _)
            | (Ty::Unknown, Ty::Int(_) | Ty::Unknown | Ty::Applied(Head::Library(_), _)) => {
                self.unknown_operation(id, op, operands[1]);
                return None;
            }
            _ => return None,
        }
        let (left, right) = (self.scalar(left, first)?, self.scalar(right, second)?);
        let site = self.operation(id, Some(operands[1]), None);
        self.note_settled_by_name(op, operands, [left, right], site);
        if is_shift {
            return self.shift(op, left, right, site);
        }
        let result = self.checked(op, left, right, site);
        Some(if op == BinaryOp::And && *first != Ty::Bool { self.remark_on_mask(id, operands, result) } else { result })
    }

    /// An operation that its literals settle gets no check. Where a named constant does, the reader cannot see that.
    fn note_settled_by_name(&mut self, op: BinaryOp, operands: [ExprId; 2], [left, right]: [Term; 2], site: SiteId) {
        let body = self.body;
        let is_named = |id: ExprId| !body.is_spelled_out(id);
        let number = self.literal(right).filter(|_| is_named(operands[1]));
        let kind = match op {
            BinaryOp::Div | BinaryOp::Rem if number.is_some_and(|divisor| divisor != 0) => CheckKind::Division,
            BinaryOp::Shl | BinaryOp::Shr
                if number.is_some_and(|count| (0..self.type_of(left).bits.max(8).into()).contains(&count)) =>
            {
                CheckKind::Shift
            }
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul
                if operands.into_iter().any(is_named)
                    && self.folded(op, left, right).is_some()
                    && self.literal(right) != Some(-1) =>
            {
                CheckKind::Overflow
            }
            _ => return,
        };
        self.check(kind, site, Vec::new());
    }

    /// An operator that is probably the built-in one, on an operand whose type is not certain.
    fn unknown_operation(&mut self, id: ExprId, op: BinaryOp, right: ExprId) {
        let number = match &self.body[right].kind {
            ExprKind::Integer { value, .. } => *value,
            ExprKind::Constant { value, .. } => value.number(),
            _ => None,
        };
        let kind = match op {
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => CheckKind::Overflow,
            BinaryOp::Div | BinaryOp::Rem if number == Some(-1) => CheckKind::Overflow,
            BinaryOp::Div | BinaryOp::Rem if number.is_none_or(|divisor| divisor == 0) => CheckKind::Division,
            // Every integer has at least eight bits.
            BinaryOp::Shl | BinaryOp::Shr if number.is_none_or(|count| !(0..8).contains(&count)) => CheckKind::Shift,
            _ => return,
        };
        let site = self.operation(id, Some(right), None);
        self.unknown_check(kind, site);
    }

    /// The operation, after the checks that make it panic.
    pub(super) fn checked(&mut self, op: BinaryOp, left: Term, right: Term, site: SiteId) -> Term {
        if let Some(constant) = self.folded(op, left, right).filter(|_| self.literal(right) != Some(-1)) {
            return constant;
        }
        let ty = self.type_of(left);
        if op == BinaryOp::Sub
            && let ir::ExprKind::Binary { op: BinaryOp::Rem, left: dividend, right: step, .. } =
                self.ir.function.expr(right).kind
            && self.is_same(left, dividend)
            && self.literal(step).is_some_and(|step| step > 0)
        {
            // `n - n % k` cannot overflow, and this form of it shows both its stride and its distance from `n`.
            self.check(CheckKind::Overflow, site, Vec::new());
            let quotient = self.binary(BinaryOp::Div, left, step);
            return self.binary(BinaryOp::Mul, quotient, step);
        }
        let can_overflow = match op {
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => true,
            BinaryOp::Div | BinaryOp::Rem => {
                self.check_divisor(right, site);
                ty.signed && self.literal(right).is_none_or(|divisor| divisor == -1)
            }
            _ => return self.binary(op, left, right),
        };
        let kind = ir::ExprKind::Binary { op, left, right, overflow: Overflow::Undefined };
        let result = self.ir.expr(kind, Type::Int(ty), None);
        match can_overflow {
            true if ty == EXACT => self.unknown_check(CheckKind::Overflow, site),
            true => self.check(CheckKind::Overflow, site, vec![Obligation::Fits(result)]),
            false => {}
        }
        if self.ir.is_large(result) { self.ir.spill(result) } else { result }
    }

    pub(super) fn check_divisor(&mut self, divisor: Term, site: SiteId) {
        if self.literal(divisor).is_none_or(|divisor| divisor == 0) {
            self.check(CheckKind::Division, site, vec![Obligation::NonZero(divisor)]);
        }
    }

    fn shift(&mut self, op: BinaryOp, left: Term, count: Term, site: SiteId) -> Option<Term> {
        let ty = self.type_of(left);
        // Every integer has at least eight bits.
        let is_evident = self.literal(count).is_some_and(|count| (0..ty.bits.max(8).into()).contains(&count));
        match is_evident {
            true => {}
            false if ty == EXACT => self.unknown_check(CheckKind::Shift, site),
            false => {
                let limit = self.ir.int(ty.bits.into(), EXACT);
                self.check(CheckKind::Shift, site, vec![Obligation::Below { value: count, limit, inclusive: false }]);
            }
        }
        let result = self.binary(op, left, count);
        // Which bits are lost depends on the type, unless the result fits them all.
        let fits_any = self.literal(result).is_some_and(|value| (0..128).contains(&value));
        (ty != EXACT || op == BinaryOp::Shr || fits_any).then_some(result)
    }

    pub(super) fn negate(&mut self, id: ExprId, operand: ExprId) -> Value {
        let (value, ty) = (self.value(operand), self.types.of(operand));
        let Some((int, term)) = self.int_type(ty).and_then(|int| Some((int, self.scalar(value, ty)?))) else {
            if *ty.peeled() == Ty::Unknown {
                self.unknown_operation(id, BinaryOp::Sub, operand);
            }
            return Value::Unknown;
        };
        let (zero, site) = (self.ir.int(0, int), self.operation(id, Some(operand), None));
        Value::Scalar(self.checked(BinaryOp::Sub, zero, term, site))
    }

    pub(super) fn complement(&mut self, operand: ExprId) -> Value {
        let (value, ty) = (self.value(operand), self.types.of(operand));
        let Some(term) = self.scalar(value, ty) else { return Value::Unknown };
        let int = self.type_of(term);
        if *ty.peeled() == Ty::Bool {
            return Value::Scalar(self.negation(term));
        }
        if !has_limits(int) {
            return Value::Unknown;
        }
        let ones = self.ir.int(if int.signed { -1 } else { int.max() }, int);
        Value::Scalar(self.binary(BinaryOp::Xor, term, ones))
    }

    pub(super) fn compound_assignment(&mut self, id: ExprId, op: BinaryOp, target: ExprId, source: ExprId) {
        let is_primitive = [target, source].iter().all(|&it| matches!(self.types.of(it), Ty::Int(_) | Ty::Bool));
        // The right side comes first for primitive types, and last for any other.
        if !is_primitive && !self.is_plain_place(target) {
            self.in_any_order(&[target, source], |this, part| {
                if part == source {
                    this.value(source);
                } else {
                    let place = this.place(target);
                    this.expose(&place);
                }
            });
            self.arithmetic(id, op, [target, source], [Value::Unknown, Value::Unknown]);
            return self.allow_for_raw_pointers();
        }
        let moment = self.now();
        let right = self.value(source);
        let (right, place) = self.holding(right, |this| this.place(target));
        if !is_primitive && self.is_disturbed_since(moment, &place) {
            self.arithmetic(id, op, [target, source], [Value::Unknown, right]);
            self.expose(&place);
            return self.allow_for_raw_pointers();
        }
        let left = self.read_shown(target, &place);
        let result = self.arithmetic(id, op, [target, source], [left, right]);
        let hint = Hint { at: self.body[id].at, source: Some(id) };
        self.finish_assignment(&place, result.map_or(Value::Unknown, Value::Scalar), hint);
    }

    /// Whether finding the place has no effect.
    fn is_plain_place(&mut self, id: ExprId) -> bool {
        match &self.body[id].kind {
            ExprKind::Local(_) => true,
            &ExprKind::Deref(pointer) => self.types.of(pointer).pointee().is_some() && self.is_plain_place(pointer),
            ExprKind::Field { base, name } => {
                self.items.field(self.types.of(*base).peeled(), name, self.function).is_some()
                    && self.is_plain_place(*base)
            }
            _ => false,
        }
    }
}
