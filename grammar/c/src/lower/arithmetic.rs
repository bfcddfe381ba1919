//! Arithmetic and conversions, with their checks.

use invar_ir::*;

use super::Lowering;
use super::site::Purpose;
use crate::typed::TermId;
use crate::types::SignedOverflow;

impl Lowering<'_> {
    pub(super) fn cast(&mut self, value: ExprId, to: IntType) -> ExprId {
        if self.type_of(value) == Type::Int(to) { value } else { self.node(ExprKind::Cast(value), Type::Int(to)) }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, overflow: Overflow) -> ExprId {
        self.node(ExprKind::Binary { op, left, right, overflow }, self.type_of(left))
    }

    pub(super) fn shifted(&mut self, op: BinaryOp, value: ExprId, count: u8) -> ExprId {
        if count == 0 {
            return value;
        }
        let count = self.bytes(count.into());
        self.binary(op, value, count, Overflow::Wraps)
    }

    pub(super) fn against_zero(&mut self, op: Comparison, left: ExprId) -> ExprKind {
        let zero = match self.type_of(left) {
            Type::Int(_) => ExprKind::Int(0),
            Type::Pointer { .. } => ExprKind::Null,
            Type::Float { .. } => ExprKind::Float(0),
            Type::Opaque => return ExprKind::Cast(self.any(Type::BOOL)),
        };
        ExprKind::Compare { op, left, right: self.node(zero, self.type_of(left)) }
    }

    /// Something that a branch or a check can test.
    pub(super) fn testable(&mut self, value: ExprId) -> ExprId {
        if matches!(self.type_of(value), Type::Int(_) | Type::Pointer { .. }) {
            return value;
        }
        let test = self.against_zero(Comparison::Ne, value);
        self.node(test, Type::BOOL)
    }

    fn overflow(&self, ty: Type) -> Overflow {
        if ty.as_int().is_some_and(|int| int.signed && self.target_info.overflow == SignedOverflow::Undefined) {
            Overflow::Undefined
        } else {
            Overflow::Wraps
        }
    }

    pub(super) fn arithmetic(&mut self, id: TermId, op: BinaryOp, left: TermId, right: TermId) -> ExprId {
        use BinaryOp::*;
        let values = self.unsequenced(&[left, right]);
        let (ty, constant) = (self.type_of(values[0]), self.tables.integer(right));
        let is_division = matches!(op, Div | Rem);
        let site = match op {
            Div | Rem | Shl | Shr => self.operation_site(id, Purpose::Operation, Some(right), None),
            _ => self.result_site(id),
        };
        let value_site = self.is_written(id).then(|| self.value_site(id));
        let overflow = match op {
            Div | Rem if ty.as_int().is_some_and(|int| int.signed) => Overflow::Undefined,
            // GCC and Clang define the result, although ISO C does not.
            Shl => Overflow::Wraps,
            _ => self.overflow(ty),
        };
        let result = self.ir.expr(ExprKind::Binary { op, left: values[0], right: values[1], overflow }, ty, value_site);
        if let Some(site) = value_site.filter(|_| op == And && self.unpacks_a_field(id, left)) {
            self.ir.remark(site, Remark::Incidental);
        }
        // A float that is divided by zero gives an infinity.
        let Some(int) = ty.as_int() else { return result };
        if is_division && constant.is_none_or(|divisor| divisor == 0) {
            let divisor = self.testable(values[1]);
            self.check(CheckKind::Division, site, Obligation::NonZero(divisor));
        }
        let is_bad_count = |count: i128| !(0..int.bits.into()).contains(&count);
        if matches!(op, Shl | Shr) && constant.is_none_or(is_bad_count) {
            let limit = self.bytes(int.bits.into());
            self.check(CheckKind::Shift, site, Obligation::Below { value: values[1], limit, inclusive: false });
        }
        let may_grow = match op {
            Add | Sub | Mul => true,
            Shl => !constant.is_some_and(is_bad_count),
            Div | Rem => int.signed && constant.is_none_or(|divisor| divisor == -1),
            _ => false,
        };
        match (may_grow, int.signed) {
            (false, _) => {}
            (true, false) => self.check(CheckKind::Wraparound, site, Obligation::Fits(result)),
            (true, true) if is_division => self.check(CheckKind::Overflow, site, Obligation::Fits(result)),
            (true, true) => {
                if op == Shl && self.is_used_as_bits(id) {
                    self.ir.remark(site, Remark::Bits);
                }
                self.check_overflow(site, result);
            }
        }
        result
    }

    fn check_overflow(&mut self, site: SiteId, result: ExprId) {
        let obligation = match self.target_info.overflow {
            SignedOverflow::Undefined => Obligation::Fits(result),
            SignedOverflow::Unknown => Obligation::NonZero(self.any(Type::BOOL)),
            SignedOverflow::Wraps => return,
        };
        self.check(CheckKind::Overflow, site, obligation);
    }

    pub(super) fn negate(&mut self, id: TermId, operand: TermId) -> ExprId {
        let (right, site) = (self.value(operand), self.value_site(id));
        let (ty, overflow) = (self.type_of(right), self.overflow(self.type_of(right)));
        let left =
            self.node(if ty.as_int().is_some() { ExprKind::Int(0) } else { ExprKind::Float((-0f64).to_bits()) }, ty);
        let result = self.ir.expr(ExprKind::Binary { op: BinaryOp::Sub, left, right, overflow }, ty, Some(site));
        if ty.as_int().is_some_and(|int| int.signed) && self.target_info.overflow != SignedOverflow::Wraps {
            let site = self.result_site(id);
            self.check_overflow(site, result);
        }
        result
    }

    pub(super) fn complement(&mut self, operand: TermId) -> ExprKind {
        let left = self.value(operand);
        let Some(int) = self.type_of(left).as_int() else { return ExprKind::Any };
        let right = if int.signed || int.bits < 127 {
            self.ir.int(if int.signed { -1 } else { int.max() }, int)
        } else {
            let all_ones = self.ir.int(-1, IntType::signed(8));
            self.cast(all_ones, int)
        };
        ExprKind::Binary { op: BinaryOp::Xor, left, right, overflow: Overflow::Wraps }
    }

    pub(super) fn convert(&mut self, id: TermId, operand: TermId, is_implicit: bool) -> ExprId {
        let to = &self.term(id).ty;
        if to.is_void() {
            self.effect(id);
            return self.any(Type::Opaque);
        }
        let (value, ty) = (self.value(operand), self.ir_type(to));
        let from = self.type_of(value);
        let kind = match (from, ty) {
            _ if from == ty => return value,
            _ if to.is_bool() => self.against_zero(Comparison::Ne, value),
            (Type::Opaque, _)
            | (_, Type::Opaque)
            | (Type::Pointer { .. }, Type::Float { .. })
            | (Type::Float { .. }, Type::Pointer { .. }) => {
                self.release(value);
                ExprKind::Any
            }
            (Type::Pointer { .. }, Type::Int(_)) => {
                self.release(value);
                ExprKind::Cast(value)
            }
            _ => ExprKind::Cast(value),
        };
        let is_cast = matches!(kind, ExprKind::Cast(_)) && !to.is_bool();
        let site = (!is_implicit && ty != Type::Opaque && self.is_written(id)).then(|| self.value_site(id));
        let result = self.ir.expr(kind, ty, site);
        if is_implicit && is_cast {
            if ty == Type::Int(IntType::signed(8))
                && from.as_int().is_some_and(|from| from.bits > 8)
                && self.is_spelled_as_bits(operand)
            {
                self.check_byte(id, value);
            } else {
                self.check_narrowing(id, result, from);
            }
        }
        result
    }

    /// A `char` holds any byte, from -128 to 255, and one that is spelled as bits is meant as such.
    fn check_byte(&mut self, id: TermId, value: ExprId) {
        let (value, zero) = (self.cast(value, IntType::UNBOUNDED), self.ir.int(0, IntType::UNBOUNDED));
        let sides = [(BinaryOp::Min, IntType::signed(8)), (BinaryOp::Max, IntType::unsigned(8))];
        let obligations = sides.map(|(side, ty)| {
            let part = self.binary(side, value, zero, Overflow::Wraps);
            Obligation::Fits(self.cast(part, ty))
        });
        let site = self.operation_site(id, Purpose::Operation, None, None);
        self.ir.push(Stmt::Check(Check {
            kind: CheckKind::Conversion,
            site,
            obligations: obligations.into(),
            stops: false,
        }));
    }

    /// `cast` converts the term's value from the type `from`.
    pub(super) fn check_narrowing(&mut self, id: TermId, cast: ExprId, from: Type) {
        let Type::Int(to) = self.type_of(cast) else { return };
        let narrows = match from {
            Type::Int(from) => to.bits < from.bits,
            Type::Float { .. } => to.signed,
            _ => false,
        };
        if narrows {
            let site = self.operation_site(id, Purpose::Operation, None, None);
            self.check(
                if to.signed { CheckKind::Conversion } else { CheckKind::Wraparound },
                site,
                Obligation::Fits(cast),
            );
        }
    }
}
