//! Conditions, whose connectives become control flow so that each comparison refines its operands.

use invar_c_preprocessor::{TokenKind, Word};
use invar_ir::*;

use super::Lowering;
use super::site::Purpose;
use crate::typed::{TermId, TermKind};

impl Lowering<'_> {
    /// The term that decides a condition's truth, and whether it does so by being true.
    fn decider(&self, mut id: TermId) -> (TermId, bool) {
        let mut truth = true;
        loop {
            let term = self.term(id);
            (id, truth) = match term.kind {
                TermKind::Not(operand) => (operand, !truth),
                TermKind::Convert { operand, .. } if self.keeps_truth(operand, id) => (operand, truth),
                TermKind::Compare { op: op @ (Comparison::Eq | Comparison::Ne), left, right }
                    if self.tables.integer(right) == Some(0) && self.is_connective(left) =>
                {
                    (left, truth == (op == Comparison::Ne))
                }
                _ => return (id, truth),
            }
        }
    }

    fn is_connective(&self, id: TermId) -> bool {
        matches!(self.term(id).kind, TermKind::Logical { .. } | TermKind::Not(_))
    }

    fn keeps_truth(&self, operand: TermId, conversion: TermId) -> bool {
        let (from, to) = (&self.term(operand).ty, &self.term(conversion).ty);
        let widens = from.integer().zip(to.integer()).is_some_and(|(from, to)| from.bits <= to.bits);
        widens || (to.is_bool() && from.is_scalar())
    }

    pub(super) fn branch(&mut self, id: TermId, then: BlockId, otherwise: BlockId) {
        let (id, truth) = self.decider(id);
        let (then, otherwise) = if truth { (then, otherwise) } else { (otherwise, then) };
        match self.term(id).kind {
            TermKind::Integer(value) => self.ir.terminate(Terminator::Jump(if value != 0 { then } else { otherwise })),
            TermKind::Logical { is_and, ref operands } => {
                for &operand in operands {
                    self.skip_if(operand, !is_and, if is_and { otherwise } else { then });
                }
                self.ir.terminate(Terminator::Jump(if is_and { then } else { otherwise }));
            }
            TermKind::Conditional { condition, then: first, otherwise: second } => {
                self.choose(condition, [first, second], |this, arm| this.branch(arm, then, otherwise));
                self.ir.terminate(Terminator::Stop);
            }
            TermKind::Sequence(ref terms) if !terms.is_empty() => {
                terms[..terms.len() - 1].iter().for_each(|&term| self.effect(term));
                self.branch(terms[terms.len() - 1], then, otherwise);
            }
            _ => self.branch_on_value(id, then, otherwise),
        }
    }

    fn branch_on_value(&mut self, id: TermId, then: BlockId, otherwise: BlockId) {
        self.postpone_steps(id);
        let value = self.value(id);
        let (condition, steps) = (self.testable(value), std::mem::take(&mut self.postponed));
        let condition = self.remark_on_test(id, condition);
        if steps.is_empty() {
            return self.ir.terminate(Terminator::Branch { condition, then, otherwise });
        }
        let arms: [BlockId; 2] = self.new_blocks();
        self.ir.terminate(Terminator::Branch { condition, then: arms[0], otherwise: arms[1] });
        for (arm, target) in arms.into_iter().zip([then, otherwise]) {
            self.ir.switch_to(arm);
            steps.iter().for_each(|&step| self.effect(step));
            self.ir.jump(target);
        }
    }

    /// Goes to `target` if the term has the given truth, and goes on otherwise.
    fn skip_if(&mut self, id: TermId, truth: bool, target: BlockId) {
        let next = self.ir.new_block();
        let (then, otherwise) = if truth { (target, next) } else { (next, target) };
        self.branch(id, then, otherwise);
        self.ir.switch_to(next);
    }

    /// Branches on a whole source condition, and gives the blocks that its two outcomes start.
    pub(super) fn test(&mut self, condition: TermId) -> [BlockId; 2] {
        let arms: [BlockId; 2] = self.new_blocks();
        self.branch(condition, arms[0], arms[1]);
        if let Some(site) = self.condition_site(condition) {
            for (arm, truth) in arms.into_iter().zip([true, false]) {
                self.ir.switch_to(arm);
                self.ir.push(Stmt::Mark(Mark::Outcome { site, truth }));
            }
        }
        arms
    }

    /// The same for the condition of an `if` or a `?:`.
    pub(super) fn choice(&mut self, condition: TermId) -> [BlockId; 2] {
        let is_in_macro = self.is_decided_in_macro(condition);
        let outer = std::mem::replace(&mut self.is_in_macros_choice, is_in_macro);
        let arms = self.test(condition);
        self.is_in_macros_choice = outer;
        arms
    }

    /// `None` for a condition that may be constant on purpose.
    pub(super) fn condition_site(&mut self, id: TermId) -> Option<SiteId> {
        let has_sizeof = self.term(id).origin.tokens.of(self.tokens).iter().any(|token| token.word == Word::SIZEOF);
        (!has_sizeof && !self.is_configured(id))
            .then(|| self.site(id, Purpose::Condition, |this| this.plain_site(id, Role::Condition)))
    }

    /// Whether a part of the condition is a constant, or comes from a macro.
    fn is_configured(&self, id: TermId) -> bool {
        let term = self.term(id);
        match term.kind {
            _ if self.token(term.origin.operator).is_expanded() => true,
            TermKind::Integer(_) | TermKind::Float(_) => true,
            TermKind::Not(operand) => self.is_configured(operand),
            TermKind::Logical { ref operands, .. } => operands.iter().any(|&operand| self.is_configured(operand)),
            _ => false,
        }
    }

    /// Runs `emit` on the arm that the condition picks.
    pub(super) fn choose(&mut self, condition: TermId, arms: [TermId; 2], mut emit: impl FnMut(&mut Self, TermId)) {
        let (blocks, after) = (self.choice(condition), self.ir.new_block());
        for (block, arm) in blocks.into_iter().zip(arms) {
            self.ir.switch_to(block);
            emit(self, arm);
            self.ir.jump(after);
        }
        self.ir.switch_to(after);
    }

    /// A condition as the number 1 or 0.
    pub(super) fn truth_value(&mut self, id: TermId, ty: Type) -> VarId {
        let (var, [then, otherwise, after]) = (self.temporary(ty), self.new_blocks());
        self.branch(id, then, otherwise);
        for (block, truth) in [(then, 1), (otherwise, 0)] {
            self.ir.switch_to(block);
            let site = self.value_site(id);
            let value = self.ir.expr(ExprKind::Int(truth), ty, Some(site));
            self.set(var, value);
            self.ir.jump(after);
        }
        self.ir.switch_to(after);
        var
    }

    pub(super) fn assert(&mut self, id: TermId, condition: TermId) {
        let site = self.operation_site(id, Purpose::Operation, Some(condition), None);
        // `assert(0)` and `assert(!"reason")` say that no execution gets here, which is not known to be false.
        let tokens = self.term(condition).origin.tokens.of(self.tokens);
        let is_marker = tokens.len() == 1 || tokens.iter().any(|token| token.kind == TokenKind::String);
        if is_marker && self.tables.integer(condition) == Some(0) {
            let unknown = self.any(Type::BOOL);
            self.check(CheckKind::Assertion, site, Obligation::NonZero(unknown));
            return self.ir.terminate(Terminator::Stop);
        }
        self.demand(condition, true, site);
        if matches!(self.term(self.decider(condition).0).kind, TermKind::Logical { .. }) {
            self.ir.push(Stmt::Mark(Mark::Passed(site)));
        }
    }

    /// Checks that the term has the given truth, and lets only those executions go on.
    fn demand(&mut self, id: TermId, truth: bool, site: SiteId) {
        let (id, is_direct) = self.decider(id);
        let truth = truth == is_direct;
        match self.term(id).kind {
            TermKind::Logical { is_and, ref operands } if is_and == truth => {
                operands.iter().for_each(|&operand| self.demand(operand, truth, site));
            }
            TermKind::Logical { ref operands, .. } if !operands.is_empty() => {
                let settled = self.ir.new_block();
                operands[..operands.len() - 1].iter().for_each(|&operand| self.skip_if(operand, truth, settled));
                self.demand(operands[operands.len() - 1], truth, site);
                self.enter(settled);
            }
            _ => {
                let value = self.value(id);
                let condition = if truth {
                    self.testable(value)
                } else {
                    let negation = self.against_zero(Comparison::Eq, value);
                    self.node(negation, Type::BOOL)
                };
                let obligations = vec![Obligation::NonZero(condition)];
                self.ir.push(Stmt::Check(Check { kind: CheckKind::Assertion, site, obligations, stops: true }));
            }
        }
    }
}
