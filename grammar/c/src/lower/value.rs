//! The values of terms. A value is an expression that its user evaluates, before anything else has an effect on it.

use invar_ir::*;

use super::Lowering;
use crate::typed::{TermId, TermKind};

impl Lowering<'_> {
    /// A compound literal or an unknown place gives its address.
    pub(super) fn value(&mut self, id: TermId) -> ExprId {
        if let Some(&(_, value)) = self.bound.iter().find(|bound| bound.0 == id) {
            return value;
        }
        self.spend(1);
        let value = self.evaluate(id);
        if self.term(id).ty.is_float() && !self.target_info.abi.has_exact_floats && !self.term(id).kind.is_place() {
            self.discard(value);
            return self.any(self.type_of(value));
        }
        self.kept_small(value)
    }

    fn evaluate(&mut self, id: TermId) -> ExprId {
        let term = self.term(id);
        let ty = self.ir_type(&term.ty);
        let kind = match term.kind {
            TermKind::Read(place) => return self.read(id, place),
            TermKind::Convert { operand, is_implicit } => return self.convert(id, operand, is_implicit),
            TermKind::Arithmetic { op, left, right } => return self.arithmetic(id, op, left, right),
            TermKind::Negate(operand) => return self.negate(id, operand),
            TermKind::Assign { .. } | TermKind::Update { .. } => return self.assignment(id, true),
            TermKind::Call { .. } => return self.call(id, false),
            TermKind::CompoundLiteral(local, ref initializer) => return self.initialize(local, initializer),
            TermKind::UnknownPlace(_) | TermKind::UnknownElement { .. } => {
                self.release_all(&term.kind.operands(id));
                return self.any(self.pointer_to(&term.ty));
            }
            TermKind::Sequence(ref terms) => {
                let Some((&last, before)) = terms.split_last() else { return self.any(ty) };
                before.iter().for_each(|&term| self.effect(term));
                return self.value(last);
            }
            TermKind::Block { scope, ref statements, value, .. } => {
                return self.statement_expression(scope, statements, value);
            }
            TermKind::Integer(value) => self.constant(value, ty),
            TermKind::Float(value) => ExprKind::Float(value.to_bits()),
            TermKind::Unknown(ref operands) => {
                self.release_all(operands);
                ExprKind::Any
            }
            TermKind::UnknownArithmetic { op, left, right } => {
                self.unknown_arithmetic(id, op, left, right);
                ExprKind::Any
            }
            TermKind::UnknownTruth(ref operands) => {
                self.release_all(operands);
                ExprKind::Cast(self.any(Type::BOOL))
            }
            TermKind::Address(place) => {
                let address = self.address(place);
                self.retyped(address, ty)
            }
            _ => self.computed(id, ty),
        };
        let site = (ty != Type::Opaque && self.is_written(id)).then(|| self.value_site(id));
        self.ir.expr(kind, ty, site)
    }

    fn computed(&mut self, id: TermId, ty: Type) -> ExprKind {
        match self.term(id).kind {
            TermKind::Complement(operand) => self.complement(operand),
            TermKind::Not(operand) => {
                let value = self.value(operand);
                self.against_zero(Comparison::Eq, value)
            }
            TermKind::Compare { op, left, right } => {
                let values = self.unsequenced(&[left, right]);
                ExprKind::Compare { op, left: values[0], right: values[1] }
            }
            TermKind::Advance { pointer, index, is_backward } => self.advance(pointer, index, is_backward),
            TermKind::Distance { left, right } => {
                let values = self.unsequenced(&[left, right]);
                match self.term(left).ty.pointee().and_then(|pointee| self.scope.stride(pointee)) {
                    Some(stride @ 1..) => ExprKind::Distance { left: values[0], right: values[1], stride },
                    _ => {
                        values.into_iter().for_each(|value| self.discard(value));
                        ExprKind::Any
                    }
                }
            }
            TermKind::Logical { .. } => ExprKind::Var(self.truth_value(id, ty)),
            TermKind::Conditional { condition, then, otherwise } => {
                let var = self.temporary(ty);
                self.choose(condition, [then, otherwise], |this, arm| {
                    let value = this.value(arm);
                    this.set(var, value);
                });
                ExprKind::Var(var)
            }
            _ => {
                self.action(id);
                ExprKind::Any
            }
        }
    }

    /// Evaluates a term whose value is not used.
    pub(super) fn effect(&mut self, id: TermId) {
        let term = self.term(id);
        let value = match term.kind {
            TermKind::Integer(_) => return,
            TermKind::Assign { .. } | TermKind::Update { .. } if !self.postponed.contains(&id) => {
                self.assignment(id, false);
                return;
            }
            TermKind::Call { .. } => self.call(id, true),
            // `(void)x` marks a variable as used, and reads nothing.
            TermKind::Convert { operand, .. } if term.ty.is_void() => {
                let is_name =
                    self.read_place(operand).is_some_and(|place| matches!(self.term(place).kind, TermKind::Local(_)));
                return if is_name { self.show(operand) } else { self.effect(operand) };
            }
            TermKind::Sequence(ref terms) => return terms.iter().for_each(|&term| self.effect(term)),
            TermKind::Conditional { condition, then, otherwise } => {
                return self.choose(condition, [then, otherwise], Self::effect);
            }
            TermKind::Logical { .. } => {
                let after = self.ir.new_block();
                self.branch(id, after, after);
                return self.ir.switch_to(after);
            }
            _ => self.value(id),
        };
        self.discard(value);
    }

    /// Records the value of a variable for hovers, without any check. `id` is the place or a read of it.
    pub(super) fn show(&mut self, id: TermId) {
        let place = self.read_place(id).unwrap_or(id);
        if let Some(local) = self.register(place).filter(|&local| !self.open.has(local) && self.is_written(place)) {
            let (var, site) = (self.variable(local), self.read_site(place));
            let value = self.ir.expr(ExprKind::Var(var), self.ir.function.variable(var).ty, Some(site));
            self.discard(value);
        }
    }

    fn action(&mut self, id: TermId) {
        match self.term(id).kind {
            TermKind::Foreign { ref arguments, ref places, may_leave } => {
                self.perhaps_checked(true, |this| this.foreign(arguments, places));
                if may_leave {
                    self.may_leave();
                }
            }
            TermKind::Assert(condition) => self.assert(id, condition),
            TermKind::Stop => self.ir.terminate(Terminator::Stop),
            _ => self.unknown_text(id),
        }
    }

    pub(super) fn release_all(&mut self, operands: &[TermId]) {
        self.unsequenced(operands).into_iter().for_each(|value| self.release(value));
    }

    fn constant(&mut self, value: i128, ty: Type) -> ExprKind {
        match ty {
            Type::Int(_) => ExprKind::Int(value),
            Type::Pointer { .. } if value == 0 => ExprKind::Null,
            Type::Pointer { .. } => ExprKind::Cast(self.ir.int(value, self.target_info.size().ir())),
            _ => ExprKind::Any,
        }
    }

    /// A node for the pointer that can take a site and a type of its own.
    fn retyped(&mut self, address: ExprId, ty: Type) -> ExprKind {
        let expr = self.ir.function.expr(address);
        let is_plain = expr.site.is_none() && (expr.ty == ty || !matches!(expr.kind, ExprKind::Var(_)));
        if is_plain { expr.kind.clone() } else { ExprKind::Cast(address) }
    }

    fn advance(&mut self, pointer: TermId, index: TermId, is_backward: bool) -> ExprKind {
        let values = self.unsequenced(&[pointer, index]);
        let mut index = values[1];
        if is_backward {
            let (zero, count) = (self.ir.int(0, IntType::UNBOUNDED), self.cast(index, IntType::UNBOUNDED));
            index = self.binary(BinaryOp::Sub, zero, count, Overflow::Undefined);
        }
        self.term(pointer).ty.pointee().map_or(ExprKind::Any, |element| self.offset(values[0], index, element, None))
    }
}
