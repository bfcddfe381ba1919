//! Operators, which are the built-in ones only once the types of both operands are known to be.

use invar_ir::BinaryOp;

use super::Inference;
use crate::body::Operator;
use crate::types::{Head, Ty};

/// Only the latest of them are tried again before each method call, which keeps that linear.
const RECENT: usize = 16;
const FINAL_ROUNDS: usize = 8;

/// An operation that waits for the type of an operand.
pub(super) enum Pending {
    Binary { op: Operator, left: Ty, right: Ty, result: Ty },
    Index { sequence: Ty, index: Ty, result: Ty },
}

impl Inference<'_, '_> {
    pub(super) fn binary(&mut self, op: Operator, left: Ty, right: Ty) -> Ty {
        self.built_in(op, &left, &right).unwrap_or_else(|| {
            let result = if matches!(op, Operator::Arithmetic(_)) { self.table.unknown() } else { Ty::Bool };
            self.pending.push(Pending::Binary { op, left, right, result: result.clone() });
            result
        })
    }

    fn built_in(&mut self, op: Operator, left: &Ty, right: &Ty) -> Option<Ty> {
        let (left, right) = (self.table.peeled(left), self.table.peeled(right));
        let are_integers = self.table.is_integer(&left) && self.table.is_integer(&right);
        match op {
            Operator::And | Operator::Or => {
                self.table.unify(&left, &Ty::Bool);
                self.table.unify(&right, &Ty::Bool);
                Some(Ty::Bool)
            }
            Operator::Arithmetic(BinaryOp::Shl | BinaryOp::Shr) => are_integers.then_some(left),
            Operator::Arithmetic(_) if matches!((&left, &right), (Ty::Float(_), Ty::Float(_))) => {
                Some(if left == Ty::Float(None) { right } else { left })
            }
            _ if are_integers || (left == right && left == Ty::Bool) => {
                self.table.unify(&left, &right);
                Some(if matches!(op, Operator::Compare(_)) { Ty::Bool } else { left })
            }
            Operator::Arithmetic(op) => self.on_library_types(op, left, &right),
            _ => None,
        }
    }

    fn on_library_types(&mut self, op: BinaryOp, left: Ty, right: &Ty) -> Option<Ty> {
        let name = |ty: &Ty| if let Some(Head::Library(name)) = ty.head() { name } else { "" };
        match (op, name(&left), name(right)) {
            (BinaryOp::Add | BinaryOp::Sub, "Duration" | "Instant" | "SystemTime", "Duration") => Some(left),
            (BinaryOp::Sub, "Instant", "Instant") => Some(Ty::new(Head::Library("Duration"), [])),
            (BinaryOp::Mul | BinaryOp::Div, "Duration", _) if self.table.is_integer(right) => {
                self.table.unify(right, &Ty::U32);
                Some(left)
            }
            (BinaryOp::Div | BinaryOp::Rem, _, "NonZero") if self.table.is_integer(&left) => {
                self.table.unify(&left, &right.argument(0));
                Some(left)
            }
            (_, "Wrapping", _) if name(right) == "Wrapping" || self.table.is_integer(right) => {
                self.table.expose_both(&left, right);
                Some(left)
            }
            (BinaryOp::Add, ..) if left.head() == Some(Head::String) && right.is_text() => Some(left),
            _ => None,
        }
    }

    /// The type of `sequence[index]`.
    pub(super) fn indexed(&mut self, sequence: &Ty, index: &Ty) -> Ty {
        self.selected(sequence, index).unwrap_or_else(|| {
            let result = self.table.unknown();
            self.pending.push(Pending::Index {
                sequence: sequence.clone(),
                index: index.clone(),
                result: result.clone(),
            });
            result
        })
    }

    fn selected(&mut self, sequence: &Ty, index: &Ty) -> Option<Ty> {
        let sequence = self.table.peeled(sequence);
        if let Some(Head::Library("HashMap" | "BTreeMap")) = sequence.head() {
            self.table.expose_both(&sequence.argument(0), index);
            // A crate may index a map by a type of its own, but not by a reference.
            return index.pointee().map(|_| sequence.argument(1));
        }
        let sequence = Some(sequence).filter(Ty::is_sequence)?;
        match self.table.shallow(index) {
            Ty::Applied(Head::Range(_), bound) => {
                // A crate may index by ranges of a type of its own, but not by ranges of another integer.
                let bound = bound.first().filter(|bound| self.table.is_integer(bound))?;
                self.table.unify(bound, &Ty::USIZE);
                Some(sequence.sliced())
            }
            index if self.table.is_integer(&index) && !sequence.is_text() => {
                self.table.unify(&index, &Ty::USIZE);
                Some(sequence.argument(0))
            }
            _ => None,
        }
    }

    fn retry_from(&mut self, first: usize) {
        for pending in self.pending.split_off(first) {
            let (found, result) = match &pending {
                Pending::Binary { op, left, right, result } => (self.built_in(*op, left, right), result),
                Pending::Index { sequence, index, result } => (self.selected(sequence, index), result),
            };
            match found {
                Some(found) => self.table.unify(&found, result),
                None => self.pending.push(pending),
            }
        }
    }

    /// The type behind all references, as far as it can be known by now.
    pub(super) fn receiver(&mut self, ty: &Ty) -> Ty {
        if matches!(self.table.peeled(ty), Ty::Var(_)) {
            self.retry_from(self.pending.len().saturating_sub(RECENT));
        }
        self.table.peeled(ty)
    }

    pub(super) fn settle_pending(&mut self) {
        for _ in 0..FINAL_ROUNDS {
            let before = self.pending.len();
            self.retry_from(0);
            if self.pending.len() == before {
                break;
            }
        }
        for pending in std::mem::take(&mut self.pending) {
            let (Pending::Binary { left: a, right: b, .. } | Pending::Index { sequence: a, index: b, .. }) = pending;
            self.table.expose_both(&a, &b);
        }
    }
}
