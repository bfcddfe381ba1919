//! The value of each kind of expression.

use invar_ir::{self as ir, Notation, Role, Site, Stmt, Symbol};

use super::emit::is_literal_of;
use super::places::Place;
use super::shapes::Shape;
use super::slots::Step;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind};
use crate::items::Constant;
use crate::types::{Head, Ty};

/// An operand whose mutable borrow starts only when all the operands have been evaluated.
pub(super) struct Operand {
    pub value: Value,
    pub borrowed: Option<Place>,
}

impl Lowering<'_, '_> {
    pub(super) fn value(&mut self, id: ExprId) -> Value {
        let Operand { value, borrowed } = self.operand(id);
        match borrowed {
            Some(place) => self.holding(value, |this| this.lend(&place)).0,
            None => value,
        }
    }

    pub(super) fn operand(&mut self, id: ExprId) -> Operand {
        let (place, source, is_lent) = match self.body[id].kind {
            ExprKind::Borrow { operand, mutable } => (self.place(operand), operand, mutable),
            _ if self.body.is_place(id) => {
                let place = self.place(id);
                let is_reborrowed = place.ty.head() == Some(Head::RefMut);
                (place.pointee().filter(|_| is_reborrowed).unwrap_or(place), id, is_reborrowed)
            }
            _ => {
                let value = self.computed(id);
                return Operand { value: self.shown(id, value), borrowed: None };
            }
        };
        Operand { value: self.read_shown(source, &place), borrowed: is_lent.then_some(place) }
    }

    /// Reads the place that the expression `id` has been found to be.
    pub(super) fn read_shown(&mut self, id: ExprId, place: &Place) -> Value {
        let value = self.read(place);
        if self.body.is_place(id) { self.shown(id, value) } else { value }
    }

    /// The values of operands that are evaluated from left to right.
    pub(super) fn operands(&mut self, ids: &[ExprId]) -> Vec<Operand> {
        let evaluated: Vec<_> = ids.iter().map(|&id| (self.operand(id), self.now())).collect();
        let kept = |(it, moment): (Operand, _)| Operand { value: self.as_of(moment, it.value), ..it };
        evaluated.into_iter().map(kept).collect()
    }

    pub(super) fn values(&mut self, ids: &[ExprId]) -> Vec<Value> {
        let operands = self.operands(ids);
        let moment = self.now();
        operands.iter().filter_map(|operand| operand.borrowed.as_ref()).for_each(|place| self.lend(place));
        operands.into_iter().map(|operand| self.as_of(moment, operand.value)).collect()
    }

    /// Records the value for hovers. That happens here, since its use may be on only some paths.
    fn shown(&mut self, id: ExprId, value: Value) -> Value {
        let (expr, ty) = (&self.body[id], self.types.of(id));
        let value = self.conform(value, ty);
        let term = match (&expr.kind, &value) {
            (ExprKind::Block(_) | ExprKind::If { .. } | ExprKind::Match { .. } | ExprKind::Loop(_), _) => None,
            (ExprKind::Local(_), Value::Unknown) => self.scalar(Value::Unknown, ty),
            _ => value.scalar(),
        };
        let Some(term) = term else { return value };
        let role = self.name_read(id, term).map_or(Role::Expression, |name| Role::Read { name });
        let notation = if self.is_mask(id) { Notation::Mask } else { self.notation(ty) };
        let site = self.ir.site(Site { span: self.span(expr.at), role, notation, expanded: expr.at.expanded });
        let term = self.with_site(term, site);
        if !matches!(expr.kind, ExprKind::Integer { .. } | ExprKind::Constant { is_literal: true, .. }) {
            self.ir.push(Stmt::Evaluate(term));
        }
        Value::Scalar(term)
    }

    fn name_read(&self, id: ExprId, term: Term) -> Option<Symbol> {
        let held = match self.ir.function.expr(term).kind {
            ir::ExprKind::Var(var) => self.ir.function.variable(var).name.clone(),
            _ => None,
        };
        match &self.body[id].kind {
            ExprKind::Local(local) => held.or_else(|| Some(self.body[*local].name.clone())),
            ExprKind::Deref(_) | ExprKind::Field { .. } | ExprKind::Parameter { .. } => held,
            ExprKind::Method { name, .. } if &**name == "len" => held.filter(|held| held.ends_with(".len()")),
            _ => None,
        }
    }

    fn computed(&mut self, id: ExprId) -> Value {
        let (body, ty) = (self.body, self.types.of(id));
        match &body[id].kind {
            ExprKind::Integer { value, .. } => self.constant(value.map_or(Constant::Unknown, Constant::Number), ty),
            &ExprKind::Constant { value: Constant::Number(limit), is_literal: false, .. } if is_vast(limit) => {
                // A type's limit is no evidence.
                self.element(Some((limit, limit)), ty)
            }
            ExprKind::Constant { value, .. } => self.constant(value.clone(), ty),
            ExprKind::Parameter { index, .. } => {
                self.generic(*index).map_or(Value::Unknown, |var| Value::Scalar(self.ir.read(var)))
            }
            &ExprKind::Negate(operand) => self.negate(id, operand),
            &ExprKind::Not(operand) => self.complement(operand),
            &ExprKind::Binary { op, left, right } => self.binary_expression(id, op, left, right),
            &ExprKind::Cast { operand, .. } => self.conversion(id, operand, ty),
            ExprKind::Range { start, end, .. } => {
                let ends: Vec<ExprId> = start.iter().chain(end).copied().collect();
                let steps = (usize::from(start.is_none())..).map(|index| Step::Field { variant: 0, index });
                Value::record(ty, None, steps.zip(self.values(&ends)).collect())
            }
            ExprKind::Tuple(parts) => Value::tuple(ty, self.values(parts)),
            ExprKind::Array(elements) => {
                elements.iter().for_each(|&element| drop(self.value(element)));
                self.constant(Constant::Sequence { length: elements.len() as i128, elements: None }, ty)
            }
            &ExprKind::Repeat { element, count, .. } => {
                self.value(element);
                let count = self.value(count);
                self.scalar(count, &Ty::USIZE).map_or(Value::Unknown, Value::sequence)
            }
            &ExprKind::Vector(array) => {
                let value = self.value(array);
                if let ExprKind::Repeat { count, .. } = body[array].kind {
                    let site = self.operation(id, Some(count), None);
                    self.check_request(count, value.part(Step::Length).scalar(), ty, site);
                }
                value
            }
            ExprKind::Construct { variant, fields, rest, .. } => self.construct(ty, *variant, fields, *rest),
            ExprKind::Call { callee, arguments, .. } => self.call(id, callee, arguments),
            ExprKind::Method { receiver, arguments, .. } => self.method_call(id, *receiver, arguments),
            ExprKind::Matches { .. } => self.truth_value(id),
            _ => self.control(id),
        }
    }

    fn constant(&mut self, constant: Constant, ty: &Ty) -> Value {
        match (constant, self.scalar_leaf(ty)) {
            (Constant::Number(value), Some(leaf)) if is_literal_of(value, leaf.ty) => {
                Value::Scalar(self.ir.int(value, leaf.ty))
            }
            (Constant::Sequence { length, elements }, _) if is_literal_of(length, self.usize()) => {
                Value::Sequence { length: self.size(length), elements }
            }
            (Constant::Between(low, high), Some(_)) => self.element(Some((low, high)), ty),
            (Constant::Record { variant, fields }, None) => self.constant_record(variant, &fields, ty.peeled()),
            _ => Value::Unknown,
        }
    }

    fn constant_record(&mut self, variant: usize, fields: &[Constant], ty: &Ty) -> Value {
        let (types, tag) = match (ty.head(), self.shape(ty)) {
            (Some(Head::Range(_)), _) => (vec![ty.argument(0); 2], None),
            (_, Shape::Adt(adt)) if variant < adt.variants.len() => {
                let declared = &adt.variants[variant];
                let types = declared.fields.iter().map(|(_, field)| field.substituted(ty.arguments())).collect();
                (types, adt.is_enum.then(|| self.ir.int(declared.tag, adt.tag_type())))
            }
            _ => return Value::Unknown,
        };
        let part = |(index, (field, ty)): (usize, (&Constant, &Ty))| {
            (Step::Field { variant, index }, self.constant(field.clone(), ty))
        };
        Value::record(ty, tag, fields.iter().zip(&types).enumerate().map(part).collect())
    }

    fn construct(&mut self, ty: &Ty, variant: usize, fields: &[(Symbol, ExprId)], rest: Option<ExprId>) -> Value {
        let sources: Vec<ExprId> = fields.iter().map(|&(_, source)| source).chain(rest).collect();
        let values = self.values(&sources);
        let Shape::Adt(adt) = self.shape(ty) else { return Value::Unknown };
        let Some(declared) = adt.variants.get(variant) else { return Value::Unknown };
        let part = |(index, (name, _)): (usize, &(Symbol, Ty))| {
            let step = Step::Field { variant, index };
            match fields.iter().position(|(given, _)| given == name) {
                Some(at) => Some((step, values[at].clone())),
                None => Some((step, values.get(fields.len())?.part(step))),
            }
        };
        let parts = declared.fields.iter().enumerate().filter_map(part).collect();
        let tag = adt.is_enum.then(|| self.ir.int(declared.tag, adt.tag_type()));
        Value::record(ty, tag, parts)
    }

    fn conversion(&mut self, id: ExprId, operand: ExprId, to: &Ty) -> Value {
        let (value, from) = (self.value(operand), self.types.of(operand));
        let Some(target) = self.scalar_leaf(to).filter(|leaf| leaf.ty.bits != 0 && to.pointee().is_none()) else {
            return Value::Unknown;
        };
        let is_numbered = !matches!(self.shape(from), Shape::Adt(adt) if !adt.has_known_discriminants);
        let term = (is_numbered && from.pointee().is_none()).then(|| self.scalar_or_tag(value, from));
        let Some(term) = term.flatten() else { return Value::Unknown };
        if let Shape::Adt(adt) = self.shape(from)
            && self.literal(term).is_none()
        {
            // The enum's declaration says that a value may be its last variant.
            let condition = self.compare_with(ir::Comparison::Le, term, adt.tag_range().1);
            let evidence = Some(self.evidence_at(operand));
            self.ir.push(Stmt::Assume { condition, evidence });
        }
        let result = self.cast(term, target.ty);
        let source = self.type_of(term);
        let may_change = source.min() < target.ty.min() || source.max() > target.ty.max();
        if may_change && matches!(from, Ty::Int(_) | Ty::Char) && self.literal(result).is_none() && !self.expects_panic
        {
            // Losing bits is what `as` is for, so the check is only ever proved or `unknown`.
            let (site, cast) = (self.operation(id, Some(operand), None), ir::ExprKind::Cast(term));
            let obligations = vec![ir::Obligation::Fits(self.ir.expr(cast, ir::Type::Int(target.ty), None))];
            self.ir.remark(site, ir::Remark::Deliberate);
            self.ir.push(Stmt::Check(ir::Check { kind: ir::CheckKind::Conversion, site, obligations, stops: false }));
        }
        Value::Scalar(result)
    }
}

fn is_vast(value: i128) -> bool {
    value.unsigned_abs() >= 1 << 62
}
