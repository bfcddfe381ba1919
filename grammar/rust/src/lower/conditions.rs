//! Conditions, whose `&&`, `||` and `!` become control flow, and assertions.

use invar_ir::{BlockId, CheckKind, IntType, Mark, Obligation, Role, SiteId, Terminator};

use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind, Operator};
use crate::types::Ty;

impl Lowering<'_, '_> {
    /// Gives the term that it branches on, if there is just one.
    pub(super) fn condition(&mut self, id: ExprId, then: BlockId, otherwise: BlockId) -> Option<Term> {
        match self.body[id].kind {
            ExprKind::Not(operand) if *self.types.of(operand) == Ty::Bool => {
                self.condition(operand, otherwise, then);
            }
            ExprKind::Binary { op: op @ (Operator::And | Operator::Or), left, right } => {
                let next = self.ir.new_block();
                self.condition_is(op == Operator::And, left, next, if op == Operator::And { otherwise } else { then });
                self.ir.switch_to(next);
                match self.body[left].kind {
                    ExprKind::Matches { pattern, .. } => self.guard(pattern, right, then, otherwise),
                    _ => self.condition(right, then, otherwise),
                };
            }
            ExprKind::Matches { pattern, value } => {
                let place = self.scrutinee(value);
                self.bind(pattern, &place, otherwise, None);
                self.ir.jump(then);
            }
            _ => {
                let term = self.value(id).scalar();
                match term {
                    Some(condition) => {
                        let [then, otherwise] = [then, otherwise].map(|target| self.after_test(condition, target));
                        self.branch(condition, then, otherwise);
                    }
                    None => self.ir.terminate(Terminator::Choose(vec![then, otherwise])),
                }
                return term;
            }
        }
        None
    }

    /// Goes to `then` where the condition has the given truth.
    fn condition_is(&mut self, truth: bool, id: ExprId, then: BlockId, otherwise: BlockId) {
        let (then, otherwise) = if truth { (then, otherwise) } else { (otherwise, then) };
        self.condition(id, then, otherwise);
    }

    /// Branches on a whole condition, and goes on where it is true.
    pub(super) fn test(&mut self, id: ExprId, otherwise: BlockId) {
        let then = self.ir.new_block();
        self.condition(id, then, otherwise);
        let site = (!self.is_deliberate(id)).then(|| self.site(self.body[id].at, Role::Condition));
        for (block, truth) in [(otherwise, false), (then, true)] {
            self.ir.switch_to(block);
            site.inspect(|&site| self.mark(Mark::Outcome { site, truth }));
        }
    }

    /// Whether the condition may be constant on purpose: a macro wrote it, or it has a part without variables.
    fn is_deliberate(&self, id: ExprId) -> bool {
        match self.body[id].kind {
            ExprKind::Binary { op: Operator::And | Operator::Or, left, right } => {
                self.is_deliberate(left) || self.is_deliberate(right)
            }
            _ => self.body[id].at.expanded || self.is_constant(id),
        }
    }

    pub(super) fn is_constant(&self, id: ExprId) -> bool {
        match self.body[id].kind {
            ExprKind::Integer { .. } | ExprKind::Constant { .. } => true,
            ExprKind::Not(operand) | ExprKind::Negate(operand) | ExprKind::Cast { operand, .. } => {
                self.is_constant(operand)
            }
            ExprKind::Binary { left, right, .. } => self.is_constant(left) && self.is_constant(right),
            _ => false,
        }
    }

    /// A condition as a `bool`.
    pub(super) fn truth_value(&mut self, id: ExprId) -> Value {
        let (var, [then, otherwise, after]) = (self.temporary(IntType::BOOL), self.blocks());
        self.condition(id, then, otherwise);
        for (block, truth) in [(then, true), (otherwise, false)] {
            self.ir.switch_to(block);
            let value = self.truth(truth);
            self.set(var, value);
            self.ir.jump(after);
        }
        self.ir.switch_to(after);
        Value::Scalar(self.ir.read(var))
    }

    pub(super) fn assertion(&mut self, id: ExprId, condition: ExprId) {
        let at = self.body[condition].at;
        let site = self.operation(if at.expanded { id } else { condition }, (!at.expanded).then_some(condition), None);
        if self.demand(condition, true, site) {
            self.mark(Mark::Passed(site));
        }
    }

    /// Checks that the condition has the given truth. Gives whether that took several steps.
    fn demand(&mut self, id: ExprId, truth: bool, site: SiteId) -> bool {
        let [settled, failed] = match self.body[id].kind {
            ExprKind::Not(operand) if *self.types.of(operand) == Ty::Bool => return self.demand(operand, !truth, site),
            ExprKind::Binary { op: op @ (Operator::And | Operator::Or), left, right } if !self.has_pattern(left) => {
                if (op == Operator::And) == truth {
                    self.demand(left, truth, site);
                    self.demand(right, truth, site);
                    return true;
                }
                let [settled, open] = self.blocks();
                self.condition_is(truth, left, settled, open);
                self.ir.switch_to(open);
                self.demand(right, truth, site);
                self.ir.jump(settled);
                return self.pass(settled, site);
            }
            ExprKind::Matches { .. } | ExprKind::Binary { op: Operator::And | Operator::Or, .. } => self.blocks(),
            _ => {
                let value = self.value(id).scalar().map(|term| if truth { term } else { self.negation(term) });
                self.require(value, site);
                return false;
            }
        };
        self.condition_is(truth, id, settled, failed);
        self.ir.switch_to(failed);
        self.require(None, site);
        self.pass(settled, site)
    }

    fn has_pattern(&self, id: ExprId) -> bool {
        matches!(self.body[id].kind, ExprKind::Matches { .. })
    }

    /// Goes on in a block where the assertion is known to hold.
    fn pass(&mut self, settled: BlockId, site: SiteId) -> bool {
        self.ir.switch_to(settled);
        let holds = self.truth(true);
        self.require(Some(holds), site);
        true
    }

    /// Panics unless the condition, which may not be known, holds.
    pub(super) fn require(&mut self, condition: Option<Term>, site: SiteId) {
        let obligation = condition.map_or_else(|| self.undecidable(), Obligation::NonZero);
        self.check(CheckKind::Assertion, site, vec![obligation]);
    }
}
