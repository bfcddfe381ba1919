//! Subscripts and slices.

use invar_ir::{self as ir, BinaryOp, CheckKind, Comparison, Obligation};

use super::boundaries::Text;
use super::slots::Step;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind};
use crate::types::{Head, Ty};

/// `value < limit`, or `≤`.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub value: Term,
    pub limit: Term,
    pub inclusive: bool,
}

impl Limit {
    pub(super) fn obligation(self) -> Obligation {
        Obligation::Below { value: self.value, limit: self.limit, inclusive: self.inclusive }
    }
}

/// What an index selects in a sequence.
pub(super) struct Selection {
    pub limits: Vec<Limit>,
    /// The positions that must lie between the characters of a string.
    pub cuts: Vec<Term>,
    /// Where the element is, or where a part starts unless that is at zero.
    pub start: Option<Term>,
    /// The length of the part, or `None` for one element.
    pub length: Option<Term>,
}

impl Lowering<'_, '_> {
    pub(super) fn indexed(&mut self, id: ExprId, base: ExprId, index: ExprId) -> Value {
        let place = self.place(base);
        let subject = match self.body[index].kind {
            ExprKind::Range { start: Some(only), end: None, .. }
            | ExprKind::Range { start: None, end: Some(only), .. } => only,
            _ => index,
        };
        let site = self.operation(id, Some(subject), Some(base));
        if !place.ty.peeled().is_sequence() {
            self.value(index);
            self.unknown_check(CheckKind::Index, site);
            self.through_overload(&place);
            return Value::Unknown;
        }
        let (before, moment) = (self.read(&place), self.now());
        let subscript = self.value(index);
        // An index that assigns to what it indexes may select from the old value or the new.
        let is_unsure = place.path().is_some_and(|path| self.has_changed_since(moment, path));
        let sequence = if is_unsure { Value::Unknown } else { before };
        let sequence = self.as_of(moment, sequence);
        let Some(selection) = self.select(&sequence, &place.ty, subscript, self.types.of(index)) else {
            self.unknown_check(CheckKind::Index, site);
            self.through_overload(&place.peeled());
            return Value::Unknown;
        };
        let text = self.text(base, &place).filter(|_| !is_unsure);
        self.check_cuts(site, selection.limits.iter().map(|limit| limit.obligation()).collect(), text, &selection.cuts);
        text.inspect(|&text| self.note_part(id, text, selection.start));
        self.selected(&sequence, text, &selection, self.types.of(id))
    }

    pub(super) fn selected(&mut self, sequence: &Value, text: Option<Text>, selection: &Selection, ty: &Ty) -> Value {
        match selection.length {
            Some(length) => Value::Sequence { length, elements: sequence.elements() },
            None => {
                let byte = text.zip(selection.start).and_then(|(text, at)| self.byte_at(text, at));
                byte.unwrap_or_else(|| self.element(sequence.elements(), ty))
            }
        }
    }

    /// `None` if the index is not known to be a `usize` or a range of them.
    pub(super) fn select(&mut self, sequence: &Value, ty: &Ty, index: Value, index_ty: &Ty) -> Option<Selection> {
        let length = self.length(sequence, ty);
        let Some(Head::Range(bounds)) = index_ty.head() else {
            let value = (*index_ty == Ty::USIZE).then(|| self.scalar(index, index_ty))??;
            let limits = vec![Limit { value, limit: length, inclusive: false }];
            return Some(Selection { limits, cuts: Vec::new(), start: Some(value), length: None });
        };
        if index_ty.argument(0) != Ty::USIZE {
            return None;
        }
        let [start, last] = [(bounds.start, 0), (bounds.end, 1)].map(|(is_given, at)| {
            is_given.then(|| self.scalar(index.part(Step::Field { variant: 0, index: at }), &Ty::USIZE)).flatten()
        });
        let mut limits = Vec::from_iter(last.map(|value| Limit { value, limit: length, inclusive: !bounds.inclusive }));
        let end = match last {
            Some(last) if bounds.inclusive => {
                let one = self.size(1);
                self.binary(BinaryOp::Add, last, one)
            }
            last => last.unwrap_or(length),
        };
        let start = start.filter(|&start| self.literal(start) != Some(0));
        limits.extend(start.map(|value| Limit { value, limit: end, inclusive: true }));
        let cuts =
            start.into_iter().chain([end]).filter(|&at| ty.peeled().is_text() && !self.is_edge(at, length)).collect();
        let length = start.map_or(end, |start| self.distance(start, end));
        Some(Selection { limits, cuts, start, length: Some(length) })
    }

    /// `end - start`, where that is not negative. The `n` of `i..i + n` is kept as it is.
    pub(super) fn distance(&mut self, start: Term, end: Term) -> Term {
        match self.ir.function.expr(end).kind {
            ir::ExprKind::Binary { op: BinaryOp::Add, left, right, overflow: ir::Overflow::Undefined }
                if self.is_same(left, start) =>
            {
                right
            }
            _ => self.binary(BinaryOp::Sub, end, start),
        }
    }

    pub(super) fn is_same(&self, a: Term, b: Term) -> bool {
        let [a, b] = [a, b].map(|term| &self.ir.function.expr(term).kind);
        a == b && matches!(a, ir::ExprKind::Var(_) | ir::ExprKind::Int(_))
    }

    /// Whether it is evidently the start or the end of a string.
    pub(super) fn is_edge(&self, position: Term, length: Term) -> bool {
        self.literal(position) == Some(0) || self.is_same(position, length)
    }

    pub(super) fn within(&mut self, Limit { value, limit, inclusive }: Limit) -> Term {
        self.compare(if inclusive { Comparison::Le } else { Comparison::Lt }, value, limit)
    }
}
