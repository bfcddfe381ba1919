//! The calls of `deref` that the compiler puts in where a reference is used as one to another type.

use super::Scan;
use super::types::{Code, Use};
use crate::body::{ExprId, ExprKind, Statement};
use crate::types::{Head, Ty};

impl Scan<'_, '_> {
    /// Those of the parts of an expression, apart from the arguments of a call.
    pub(super) fn coercions_in(&mut self, id: ExprId) {
        let (body, ty) = (self.body, self.types.of(id));
        match &body[id].kind {
            &ExprKind::Assign { op: None, target, value } => self.coerce(value, self.types.of(target)),
            ExprKind::Cast { operand, ty } => self.coerce(*operand, ty),
            ExprKind::Array(elements) if elements.len() > 1 => {
                elements.iter().for_each(|&element| self.coerce(element, &ty.argument(0)));
            }
            ExprKind::Construct { variant, fields, .. } => {
                // The argument of an `Option` or a `Result` is taken from the value, and not from what is expected.
                let adt = self.items.adt(ty).filter(|_| matches!(ty.head(), Some(Head::Declared(_))));
                for (name, value) in fields {
                    let declared = adt.as_ref().and_then(|adt| adt.field(*variant, name, ty));
                    self.coerce(*value, &declared.map_or(Ty::Unknown, |(_, field)| field));
                }
            }
            ExprKind::Block(block) => {
                for statement in &block.statements {
                    if let Statement::Let { ty: Some(written), value: Some(value), .. } = statement {
                        self.coerce(*value, written);
                    }
                }
            }
            // Branches are coerced to one another's type.
            ExprKind::If { otherwise: Some(_), .. } | ExprKind::Match { .. }
                if ty.pointee().is_some() || *ty == Ty::Unknown =>
            {
                self.coerce(id, ty);
            }
            &ExprKind::Return(Some(value)) if !self.origins.is_in_closure(body[id].at) => {
                let signature = self.items.signature(self.function);
                self.coerce(value, &signature.result);
            }
            &ExprKind::Return(Some(value)) | &ExprKind::Break { value: Some(value), .. } => {
                self.coerce(value, &Ty::Unknown);
            }
            ExprKind::Closure { body: value, result, .. } => self.coerce(*value, result),
            _ => {}
        }
    }

    /// The value is used where an `expected` is wanted.
    pub(super) fn coerce(&mut self, id: ExprId, expected: &Ty) {
        let body = self.body;
        match &body[id].kind {
            ExprKind::Block(block) => block.tail.into_iter().for_each(|tail| self.coerce(tail, expected)),
            ExprKind::If { branches, otherwise } => {
                let values = branches.iter().map(|&(_, value)| value).chain(*otherwise);
                values.for_each(|value| self.coerce(value, expected));
            }
            ExprKind::Match { arms, .. } => arms.iter().for_each(|arm| self.coerce(arm.value, expected)),
            ExprKind::Tuple(parts) => {
                let known = if expected.head() == Some(Head::Tuple) { expected } else { &Ty::Unknown };
                parts.iter().enumerate().for_each(|(index, &part)| self.coerce(part, &known.argument(index)));
            }
            ExprKind::Array(elements) => {
                let wanted = if expected.peeled().is_sequence() { expected.peeled().argument(0) } else { Ty::Unknown };
                elements.iter().for_each(|&element| self.coerce(element, &wanted));
            }
            &ExprKind::Repeat { element: inner, .. } | &ExprKind::Vector(inner) => self.coerce(inner, &Ty::Unknown),
            // What is expected of a borrow or a box is expected of what is put behind it.
            &ExprKind::Borrow { operand, .. } if !body.is_place(operand) => {
                self.coerce_value(id, expected);
                if matches!(body[operand].kind, ExprKind::Array(_) | ExprKind::Tuple(_) | ExprKind::Repeat { .. }) {
                    self.coerce(operand, expected.pointee().unwrap_or(&Ty::Unknown));
                }
            }
            ExprKind::Constant { is_literal: true, .. } => {}
            _ => self.coerce_value(id, expected),
        }
    }

    fn coerce_value(&mut self, id: ExprId, expected: &Ty) {
        let actual = self.ty(id);
        let may_be_reference = |ty: &Ty| matches!(ty, Ty::Unknown) || ty.pointee().is_some();
        let is_of_own_closure = matches!(self.body[id].kind,
            ExprKind::Call { callee: crate::body::Callee::Value(callee), .. } if self.is_own_closure(callee));
        if !may_be_reference(&actual)
            || !(may_be_reference(expected) || matches!(expected, Ty::Parameter(_)))
            || self.is_own_closure(id)
            || is_of_own_closure && *expected == Ty::Unknown && self.closure_gives_plain_value(id)
        {
            return;
        }
        let (from, to) = (actual.peeled(), expected.peeled());
        let is_generic = self.supplier_of(id).is_some() || matches!(from, Ty::Parameter(_));
        let code = match from {
            // Only a bound lets it dereference.
            _ if is_generic && !self.origins.mentions_deref && matches!(to, Ty::Unknown | Ty::Parameter(_)) => return,
            _ if is_generic => self.owner_of(id).map_or(Code::Unknown, |name| Code::of(&name)),
            Ty::Applied(Head::Declared(_), arguments) if from.head() == to.head() && arguments.is_empty() => return,
            Ty::Applied(Head::Declared(declared), _) if from.head() == to.head() => {
                let may_differ = from != to && self.items.may_write_method(*declared, "deref");
                if may_differ { Code::Unknown } else { Code::Harmless }
            }
            Ty::Applied(Head::Declared(declared), _) if self.items.may_have_method(*declared, "deref") => Code::Unknown,
            Ty::Applied(Head::Library(_), _) if from.head() != to.head() => self.code_of(from, Use::Conversion),
            Ty::Unknown => Code::Unknown,
            _ => return,
        };
        self.note(self.body[id].at, code, Use::Other, "may be converted by a `Deref` that is not followed");
    }

    fn closure_gives_plain_value(&self, call: ExprId) -> bool {
        let ExprKind::Call { callee: crate::body::Callee::Value(callee), .. } = self.body[call].kind else {
            return false;
        };
        let ExprKind::Closure { body, .. } = self.body[self.origin(callee)].kind else { return false };
        matches!(self.types.of(body), Ty::Int(_) | Ty::Bool | Ty::Char | Ty::Float(_))
    }
}
