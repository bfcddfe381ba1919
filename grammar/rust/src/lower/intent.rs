//! What the text shows of the author's intent: remarks and expectations, by which the analysis chooses its warnings.

use invar_ir::{Comparison, Remark, SiteId, Stmt};

use super::shapes::{Leaf, Shape};
use super::slots::Step;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind, Operator};
use crate::infer::Resolution;
use crate::library::{Model, SequenceModel};
use crate::types::Ty;

impl Lowering<'_, '_> {
    /// `debug_assert!`. A build may leave it out, but what it states is not doubted below it.
    pub(super) fn debug_assertion(&mut self, assertion: ExprId) {
        let ([skipped, after], before) = (self.blocks(), self.now());
        self.perhaps(skipped);
        let moment = self.now();
        self.value(assertion);
        let changes = self.changes_outside(assertion, moment);
        self.forget_at(before, changes);
        self.ir.jump(after);
        self.ir.switch_to(skipped);
        self.ir.unexpected();
        self.enter(after);
    }

    /// The value has been held against something that is not understood. This narrows nothing, but the value is no
    /// longer one that nothing has looked at.
    pub(super) fn compare_with_unknown(&mut self, value: Term) {
        let unknown = self.fresh(Leaf::any(self.type_of(value)));
        let condition = self.compare(Comparison::Le, unknown, value);
        self.ir.push(Stmt::Assume { condition, evidence: Some(self.nowhere) });
    }

    /// A function that is not followed may be the test that makes a slice parameter long enough.
    pub(super) fn let_callee_test(&mut self, argument: &Value) {
        let is_parameter = |term: &Term| {
            let function = &self.ir.function;
            matches!(function.expr(*term).kind, invar_ir::ExprKind::Var(var) if function.parameters.contains(&var))
        };
        if let Some(length) = argument.part(Step::Length).scalar().filter(is_parameter) {
            self.compare_with_unknown(length);
        }
    }

    /// Whether the method is unknown, or a predicate such as `starts_with` that is not followed.
    pub(super) fn may_test_its_receiver(&self, call: ExprId) -> bool {
        match self.types.callee(call) {
            None => true,
            Some(Resolution::Function(_)) => false,
            Some(Resolution::Library(function)) => {
                function.model != Model::Sequence(SequenceModel::IsEmpty) && *self.types.of(call) == Ty::Bool
            }
        }
    }

    /// A named constant may have another value in another build, so a test that it decides is no mistake.
    pub(super) fn remark_on_assignment(&mut self, site: SiteId, source: Option<ExprId>) {
        let is_named = |id: ExprId| matches!(self.body[id].kind, ExprKind::Constant { is_literal: false, .. });
        if source.is_some_and(|source| is_named(source) || self.is_constant(source) && self.body[source].at.expanded) {
            self.ir.remark(site, Remark::Deliberate);
        }
    }

    /// A mask that unpacks private state says how wide the part is, not which values the type's own code puts there.
    pub(super) fn remark_on_mask(&mut self, id: ExprId, operands: [ExprId; 2], mask: Term) -> Term {
        if self.literal(mask).is_some() || !operands.into_iter().any(|operand| self.reads_private_state(operand)) {
            return mask;
        }
        let site = self.evidence_at(id);
        self.ir.remark(site, Remark::Incidental);
        // The value of the expression gets a site of its own, on the node around this one.
        let (inner, ty) = (self.with_site(mask, site), self.ir.function.expr(mask).ty);
        self.ir.expr(invar_ir::ExprKind::Cast(inner), ty, None)
    }

    fn reads_private_state(&mut self, id: ExprId) -> bool {
        match self.body[id].kind {
            ExprKind::Field { base: owner, .. } | ExprKind::Method { receiver: owner, .. } => {
                matches!(self.shape(self.types.of(owner)), Shape::Adt(adt) if adt.has_private_fields)
                    || self.reads_private_state(owner)
            }
            ExprKind::Binary { op: Operator::Arithmetic(_), left: inner, .. }
            | ExprKind::Cast { operand: inner, .. } => self.reads_private_state(inner),
            _ => false,
        }
    }
}
