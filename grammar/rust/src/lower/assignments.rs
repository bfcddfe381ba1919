//! Writing values to places.

use invar_ir::{self as ir, BinaryOp, Notation, Role, Site, Stmt, VarId};

use super::places::Place;
use super::shapes::{Leaf, Shape, fields};
use super::slots::{Path, Step};
use super::timeline::Change;
use super::values::{PRESENT, Value};
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind, Operator};
use crate::text::Location;
use crate::types::{Head, Ty};

/// The parts of the payload that a `None` gives a value to.
const MAX_ABSENT_LEAVES: usize = 4;

/// The statement that asks for a hint with the new value.
#[derive(Clone, Copy)]
pub(super) struct Hint {
    pub at: Location,
    pub source: Option<ExprId>,
}

impl Lowering<'_, '_> {
    pub(super) fn store(&mut self, place: &Place, value: Value) {
        self.store_with_hint(place, value, None);
    }

    pub(super) fn store_with_hint(&mut self, place: &Place, value: Value, hint: Option<Hint>) {
        self.store_followed(place, value, hint);
        if place.is_indirect {
            self.allow_for_raw_pointers();
        }
    }

    fn store_followed(&mut self, place: &Place, value: Value, hint: Option<Hint>) {
        let Some(path) = place.path() else { return };
        let value = self.conform(value, &place.ty);
        let is_computed = |tag: &Term| {
            !matches!(self.ir.function.expr(*tag).kind, ir::ExprKind::Int(_) | ir::ExprKind::Var(_))
                || !value.given().is_empty()
        };
        let is_optional = matches!(place.ty.peeled().head(), Some(Head::Option | Head::Result));
        let Some(tag) = value.part(Step::Tag).scalar().filter(|tag| is_optional && is_computed(tag)) else {
            return self.write(path, &place.ty, value, hint);
        };
        // Apart, the two cases keep what is known of the payload where there is one.
        let [absent, after] = self.blocks();
        self.unless(tag, absent);
        value.given().iter().for_each(|&fact| self.assume(fact));
        for variant in [PRESENT, 0] {
            let (step, tag) = (Step::Field { variant, index: 0 }, self.truth(variant == PRESENT));
            self.write(path, &place.ty, Value::record(&place.ty, Some(tag), vec![(step, value.part(step))]), None);
            self.ir.jump(after);
            self.ir.switch_to(if variant == PRESENT { absent } else { after });
        }
    }

    fn write(&mut self, path: &Path, ty: &Ty, value: Value, hint: Option<Hint>) {
        let mut parts = Vec::new();
        self.pair_parts(path, ty, value, &mut parts);
        let written: Vec<VarId> = parts.iter().map(|&(var, _)| var).collect();
        for (index, (_, term)) in parts.iter_mut().enumerate().skip(1) {
            if self.reads_any(*term, |var| written[..index].contains(&var)) {
                *term = self.ir.spill(*term);
            }
        }
        let is_single = !matches!(self.shape(ty), Shape::Adt(adt) if !adt.is_scalar());
        for (var, value) in parts {
            let site = hint.filter(|_| is_single).and_then(|hint| self.hint_site(var, hint));
            self.ir.push(Stmt::Assign { var, value, site });
        }
        if is_single && !written.is_empty() {
            self.note_change(Change::Under(path.clone()));
        } else {
            self.forget(Change::Under(path.clone()), written);
        }
    }

    fn pair_parts(&mut self, path: &Path, ty: &Ty, value: Value, parts: &mut Vec<(VarId, Term)>) {
        match (self.conform(value, ty), self.shape(ty)) {
            (Value::Scalar(term), _) => parts.extend(self.slot(path).zip(Some(term))),
            (Value::Sequence { length, .. }, _) if ty.peeled().fixed_length().is_none() => {
                parts.extend(self.slot(&path.then(&[Step::Length])).zip(Some(length)));
            }
            (ref value @ Value::Record(ref record), Shape::Adt(adt)) => {
                if let Some(tag) = record.tag.filter(|_| adt.is_enum) {
                    parts.extend(self.slot(&path.then(&[Step::Tag])).zip(Some(tag)));
                }
                let is_absent = matches!(record.ty.head(), Some(Head::Option | Head::Result))
                    && record.tag.is_some_and(|tag| self.literal(tag) == Some(0));
                for (step, field) in fields(&adt, ty.peeled()).take_while(|_| !record.fields.is_empty() || is_absent) {
                    match value.part(step) {
                        _ if is_absent && step == Step::PAYLOAD => self.pair_absent(&path.then(&[step]), &field, parts),
                        Value::Unknown => {}
                        part => self.pair_parts(&path.then(&[step]), &field, part, parts),
                    }
                }
            }
            _ => {}
        }
    }

    /// Any value will do for the payload of a `None`. Zero widens a join with that of a `Some` the least.
    fn pair_absent(&mut self, path: &Path, ty: &Ty, parts: &mut Vec<(VarId, Term)>) {
        for steps in self.leaves(ty, MAX_ABSENT_LEAVES) {
            if let Some(var) = self.slot(&path.then(&steps))
                && let Some(ty) = self.ir.function.variable(var).ty.as_int()
            {
                let zero = self.fresh(Leaf { ty, bounds: Some((0, 0)) });
                self.note_absent(zero);
                parts.push((var, zero));
            }
        }
    }

    fn hint_site(&mut self, var: VarId, hint: Hint) -> Option<ir::SiteId> {
        let variable = self.ir.function.variable(var);
        let name = variable.name.clone().filter(|_| !hint.at.expanded)?;
        let declared = variable.site.map(|site| self.ir.map.sites[site.index()].notation.clone());
        let notation = match declared.unwrap_or_default() {
            Notation::Decimal if hint.source.is_some_and(|source| self.is_mask(source)) => Notation::Mask,
            declared => declared,
        };
        let literal = hint.source.is_some_and(|source| self.spells_its_value(source));
        let site = self.ir.site(Site { notation, ..Site::new(self.span(hint.at), Role::Assignment { name, literal }) });
        self.remark_on_assignment(site, hint.source);
        Some(site)
    }

    pub(super) fn is_mask(&self, id: ExprId) -> bool {
        let is_hex = |id: ExprId| matches!(self.body[id].kind, ExprKind::Integer { is_decimal: false, .. });
        match self.body[id].kind {
            ExprKind::Binary { op: Operator::Arithmetic(op), left, right }
            | ExprKind::Assign { op: Some(op), target: left, value: right } => {
                matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) && (is_hex(left) || is_hex(right))
            }
            _ => false,
        }
    }

    fn spells_its_value(&self, id: ExprId) -> bool {
        match &self.body[id].kind {
            ExprKind::Integer { .. } | ExprKind::Constant { is_literal: true, .. } => true,
            ExprKind::Construct { .. } | ExprKind::Array(_) => true,
            &ExprKind::Borrow { operand: inner, .. } | &ExprKind::Vector(inner) => self.spells_its_value(inner),
            ExprKind::Call { .. } => self.is_empty_collection(id),
            _ => false,
        }
    }

    pub(super) fn assignment(&mut self, id: ExprId, target: ExprId, source: ExprId) {
        let value = self.value(source);
        self.assign_to(target, value, Hint { at: self.body[id].at, source: Some(source) });
    }

    fn assign_to(&mut self, target: ExprId, value: Value, hint: Hint) {
        let body = self.body;
        if let ExprKind::Tuple(parts) | ExprKind::Array(parts) = &body[target].kind {
            let moment = self.now();
            for (index, &part) in parts.iter().enumerate() {
                let field = self.as_of(moment, value.part(Step::Field { variant: 0, index }));
                self.assign_to(part, field, Hint { source: None, ..hint });
            }
            return;
        }
        let (value, place) = self.holding(value, |this| this.place(target));
        self.finish_assignment(&place, value, hint);
    }

    pub(super) fn finish_assignment(&mut self, place: &Place, value: Value, hint: Hint) {
        self.store_with_hint(place, value, Some(hint));
        if place.path().is_none() {
            self.allow_for_raw_pointers();
        }
    }
}
