//! The types and the constant results of operators.

use invar_ir::{BinaryOp, Comparison};

use super::{Typer, fold};
use crate::typed::*;
use crate::types::{Kind, SignedOverflow, Type};

/// The operation of a binary operator, or of a compound assignment without its `=`.
pub(super) fn arithmetic_operator(text: &str) -> Option<BinaryOp> {
    Some(match text {
        "+" => BinaryOp::Add,
        "-" => BinaryOp::Sub,
        "*" => BinaryOp::Mul,
        "/" => BinaryOp::Div,
        "%" => BinaryOp::Rem,
        "<<" => BinaryOp::Shl,
        ">>" => BinaryOp::Shr,
        "&" => BinaryOp::And,
        "|" => BinaryOp::Or,
        "^" => BinaryOp::Xor,
        _ => return None,
    })
}

pub(super) fn comparison_operator(text: &str) -> Comparison {
    match text {
        "==" => Comparison::Eq,
        "!=" => Comparison::Ne,
        "<" => Comparison::Lt,
        "<=" => Comparison::Le,
        ">" => Comparison::Gt,
        _ => Comparison::Ge,
    }
}

impl Typer<'_> {
    pub(super) fn arithmetic(&mut self, op: BinaryOp, left: TermId, right: TermId, origin: Origin) -> TermId {
        use BinaryOp::*;
        let (a, b) = (self.ty(left), self.ty(right));
        let are_integers = a.integer().is_some() && b.integer().is_some();
        match (op, a.is_pointer(), b.is_pointer()) {
            (Sub, true, true) => {
                self.term(TermKind::Distance { left, right }, self.target_info.difference().into(), origin)
            }
            (Add, true, false) => self.advance(left, right, false, origin),
            (Sub, true, false) if !b.is_unknown() => self.advance(left, right, true, origin),
            (Add, false, true) => self.advance(right, left, false, origin),
            (Shl | Shr, ..) if a.integer().is_some() => {
                let (left, right) = (self.promote(left), self.index(right));
                self.operation(op, left, right, origin)
            }
            _ => match self.common_type(left, right).filter(|_| are_integers || matches!(op, Add | Sub | Mul | Div)) {
                Some(ty) => {
                    let (left, right) = (self.convert(left, &ty, true), self.convert(right, &ty, true));
                    self.operation(op, left, right, origin)
                }
                None => self.term(TermKind::UnknownArithmetic { op, left, right }, Type::unknown(), origin),
            },
        }
    }

    fn operation(&mut self, op: BinaryOp, left: TermId, right: TermId, origin: Origin) -> TermId {
        let ty = self.ty(left).clone();
        let folded = match (&self.tables[left].kind, &self.tables[right].kind, &ty.kind) {
            (&TermKind::Integer(a), &TermKind::Integer(b), _) => self.fold(op, a, b, &ty),
            (&TermKind::Float(a), &TermKind::Float(b), &Kind::Float(precision)) => {
                fold::float(op, a, b, precision).map(TermKind::Float)
            }
            _ => None,
        };
        self.term(folded.unwrap_or(TermKind::Arithmetic { op, left, right }), ty, origin)
    }

    /// A signed overflow stays in the code, to be reported.
    fn fold(&self, op: BinaryOp, left: i128, right: i128, ty: &Type) -> Option<TermKind> {
        let integer = ty.integer()?;
        let folded = fold::arithmetic(op, left, right, integer)?;
        let may_wrap = !integer.signed
            || self.needs_constant
            || (self.target_info.overflow == SignedOverflow::Wraps && op != BinaryOp::Div);
        (may_wrap || !folded.overflows).then_some(TermKind::Integer(folded.value))
    }

    fn advance(&mut self, pointer: TermId, index: TermId, is_backward: bool, origin: Origin) -> TermId {
        let index = self.index(index);
        self.term(TermKind::Advance { pointer, index, is_backward }, self.ty(pointer).clone(), origin)
    }

    pub(super) fn comparison(&mut self, op: Comparison, left: TermId, right: TermId, origin: Origin) -> TermId {
        let pointer = |a: TermId, b: TermId| {
            let other = self.ty(b);
            Some(self.ty(a).clone()).filter(|ty| ty.is_pointer() && (other.is_pointer() || other.integer().is_some()))
        };
        let Some(ty) = self.common_type(left, right).or_else(|| pointer(left, right)).or_else(|| pointer(right, left))
        else {
            return self.term(TermKind::UnknownTruth(vec![left, right]), self.int(), origin);
        };
        let [left, right] =
            [left, right].map(|it| if self.ty(it).is_pointer() { it } else { self.convert(it, &ty, true) });
        match (&self.tables[left].kind, &self.tables[right].kind) {
            (TermKind::Integer(a), TermKind::Integer(b)) => self.truth_constant(fold::comparison(op, a, b), origin),
            (TermKind::Float(a), TermKind::Float(b)) => self.truth_constant(fold::comparison(op, a, b), origin),
            _ => self.term(TermKind::Compare { op, left, right }, self.int(), origin),
        }
    }

    /// `-x`, `+x` or `~x`.
    pub(super) fn sign(&mut self, operator: &str, operand: TermId, origin: Origin) -> TermId {
        let operand = self.promote(operand);
        let ty = self.ty(operand).clone();
        let kind = match (operator, &self.tables[operand].kind) {
            ("-", _) if ty.is_unknown() => {
                let zero = self.term(TermKind::Integer(0), self.int(), origin.implied());
                return self.arithmetic(BinaryOp::Sub, zero, operand, origin);
            }
            _ if !ty.is_arithmetic() || (operator == "~" && ty.is_float()) => {
                return self.unknown(vec![operand], Type::unknown(), origin);
            }
            ("+", _) => return operand,
            ("-", TermKind::Float(value)) => TermKind::Float(-value),
            ("-", &TermKind::Integer(value)) => {
                self.fold(BinaryOp::Sub, 0, value, &ty).unwrap_or(TermKind::Negate(operand))
            }
            ("-", _) => TermKind::Negate(operand),
            (_, &TermKind::Integer(value)) => {
                self.fold(BinaryOp::Sub, -1, value, &ty).unwrap_or(TermKind::Complement(operand))
            }
            _ => TermKind::Complement(operand),
        };
        self.term(kind, ty, origin)
    }

    /// A scalar that can be tested.
    pub(super) fn testable(&mut self, value: TermId) -> TermId {
        if self.ty(value).is_scalar() {
            return value;
        }
        self.term(TermKind::UnknownTruth(vec![value]), self.int(), self.origin(value).implied())
    }

    pub(super) fn not(&mut self, operand: TermId, origin: Origin) -> TermId {
        if let Some(truth) = self.truth(operand) {
            return self.truth_constant(!truth, origin);
        }
        let operand = self.testable(operand);
        self.term(TermKind::Not(operand), self.int(), origin)
    }

    pub(super) fn logical(&mut self, is_and: bool, operands: Vec<TermId>, origin: Origin) -> TermId {
        match operands.iter().map(|&each| self.truth(each)).find(|&truth| truth != Some(is_and)) {
            None => self.truth_constant(is_and, origin),
            Some(Some(truth)) => self.truth_constant(truth, origin),
            Some(None) => {
                let operands = operands.into_iter().map(|each| self.testable(each)).collect();
                self.term(TermKind::Logical { is_and, operands }, self.int(), origin)
            }
        }
    }

    pub(super) fn conditional(&mut self, condition: TermId, then: TermId, otherwise: TermId, origin: Origin) -> TermId {
        let ty = self.common_type(then, otherwise).unwrap_or_else(|| self.merged_type(then, otherwise));
        let [then, otherwise] = [then, otherwise].map(|arm| self.convert(arm, &ty, true));
        let Some(truth) = self.truth(condition) else {
            let condition = self.testable(condition);
            return self.term(TermKind::Conditional { condition, then, otherwise }, ty, origin);
        };
        self.conversion(if truth { then } else { otherwise }, ty, false, origin)
    }

    /// The type of a choice between values that are not both numbers.
    fn merged_type(&self, left: TermId, right: TermId) -> Type {
        let (a, b) = (self.ty(left), self.ty(right));
        let is_null = |id| self.tables.integer(id) == Some(0) && self.ty(id).pointee().is_none_or(Type::is_void);
        match (&a.kind, &b.kind) {
            (Kind::Void, _) | (_, Kind::Void) => Type::void(),
            (Kind::Pointer(_), Kind::Pointer(_)) if is_null(left) => b.clone(),
            (Kind::Pointer(_), Kind::Pointer(_)) if is_null(right) => a.clone(),
            (Kind::Pointer(x), Kind::Pointer(y)) => {
                let pointee = if x.is_compatible(y) == Some(true) {
                    Type::clone(x)
                } else if x.is_unknown() || y.is_unknown() {
                    Type::unknown()
                } else {
                    Type::void()
                };
                pointee.qualified(x.qualifiers).qualified(y.qualifiers).pointer()
            }
            (Kind::Pointer(_), Kind::Integer(_) | Kind::Enum(_)) => a.clone(),
            (Kind::Integer(_) | Kind::Enum(_), Kind::Pointer(_)) => b.clone(),
            _ if a.kind == b.kind => a.clone(),
            _ => Type::unknown(),
        }
    }

    /// What can be assigned to. Anything else is not valid C, and may mean anything.
    fn assignable(&mut self, target: TermId, value: TermId, origin: Origin) -> Result<Type, TermId> {
        let term = &self.tables[target];
        if term.kind.is_place() && !matches!(term.ty.kind, Kind::Array(..) | Kind::Function(_)) {
            return Ok(term.ty.unqualified());
        }
        self.not_understood(|| "the target of an assignment is not understood".into());
        let target = self.rvalue(target);
        Err(self.opaque_with(origin.tokens, Guesses { direct: vec![value, target], ..Guesses::default() }))
    }

    pub(super) fn assignment(&mut self, target: TermId, value: TermId, origin: Origin) -> TermId {
        self.assignable(target, value, origin).map_or_else(std::convert::identity, |ty| {
            let value = self.convert(value, &ty, true);
            self.term(TermKind::Assign { target, value }, self.value_type(target), origin)
        })
    }

    pub(super) fn update(
        &mut self,
        op: BinaryOp,
        target: TermId,
        operand: TermId,
        is_postfix: bool,
        origin: Origin,
    ) -> TermId {
        self.assignable(target, operand, origin).map_or_else(std::convert::identity, |ty| {
            let current = self.rvalue(target);
            let result = self.arithmetic(op, current, operand, origin.implied());
            let value = self.convert(result, &ty, true);
            self.term(TermKind::Update { target, current, operand, value, is_postfix }, self.value_type(target), origin)
        })
    }
}
