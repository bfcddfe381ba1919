//! Conditions, whose `and`, `or` and `not` become control flow so that each comparison refines its operands.

use invar_ir::*;
use tree_sitter::Node;

use super::{INTEGER, Lowering};
use crate::tree::{chain, field, operator, without_parentheses};

/// What becomes of the executions in which a condition fails.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    Assert(SiteId),
    Assume(SiteId),
}

impl Lowering<'_, '_> {
    pub(super) fn branch(&mut self, node: Node<'_>, then: BlockId, otherwise: BlockId) {
        let node = without_parentheses(node);
        self.nested(node, |this| match operator(node) {
            "not" => this.branch(field(node, "operand"), otherwise, then),
            connective @ ("and" | "or") => {
                let (earlier, last) = operands(node);
                for operand in earlier {
                    this.skip_if(operand, connective == "or", if connective == "or" { then } else { otherwise });
                }
                this.branch(last, then, otherwise);
            }
            _ => {
                let condition = this.value(node);
                this.ir.terminate(Terminator::Branch { condition, then, otherwise });
            }
        });
    }

    /// Lets only the executions go on in which `node` has the given truth.
    pub(super) fn demand(&mut self, node: Node<'_>, truth: bool, demand: Demand) {
        let node = without_parentheses(node);
        self.nested(node, |this| match (operator(node), truth) {
            ("not", _) => this.demand(field(node, "operand"), !truth, demand),
            ("and", true) | ("or", false) => {
                let (earlier, last) = operands(node);
                earlier.into_iter().chain([last]).for_each(|operand| this.demand(operand, truth, demand));
            }
            ("or", true) | ("and", false) => {
                let ((earlier, last), settled) = (operands(node), this.ir.new_block());
                earlier.into_iter().for_each(|operand| this.skip_if(operand, truth, settled));
                this.demand(last, truth, demand);
                this.ir.jump(settled);
                this.ir.switch_to(settled);
            }
            _ => {
                let value = this.value(node);
                let condition = if truth { value } else { this.negation(value) };
                match demand {
                    Demand::Assert(site) => this.check(CheckKind::Assertion, site, Obligation::NonZero(condition)),
                    Demand::Assume(site) => this.ir.push(Stmt::Assume { condition, evidence: Some(site) }),
                }
            }
        });
    }

    /// A condition as the number 1 or 0.
    pub(super) fn truth_value(&mut self, node: Node<'_>) -> ExprKind {
        let (var, [then, otherwise, after]) = (self.temporary(), [(); 3].map(|()| self.ir.new_block()));
        self.branch(node, then, otherwise);
        for (block, truth) in [(then, 1), (otherwise, 0)] {
            self.ir.switch_to(block);
            let value = self.int(truth);
            self.ir.push(Stmt::Assign { var, value, site: None });
            self.ir.jump(after);
        }
        self.ir.switch_to(after);
        ExprKind::Var(var)
    }

    /// Goes to `target` if `node` has the given truth, and goes on otherwise.
    fn skip_if(&mut self, node: Node<'_>, truth: bool, target: BlockId) {
        let next = self.ir.new_block();
        let (then, otherwise) = if truth { (target, next) } else { (next, target) };
        self.branch(node, then, otherwise);
        self.ir.switch_to(next);
    }

    fn negation(&mut self, value: ExprId) -> ExprId {
        let right = self.int(0);
        self.ir.expr(ExprKind::Compare { op: Comparison::Eq, left: value, right }, INTEGER, None)
    }
}

/// The operands of a chain of one connective: all but the last, and the last.
fn operands(node: Node<'_>) -> (Vec<Node<'_>>, Node<'_>) {
    let (first, links) = chain(node, |link| link == operator(node));
    let mut operands: Vec<_> = [first].into_iter().chain(links.into_iter().map(|link| field(link, "right"))).collect();
    let last = operands.pop().unwrap_or(first);
    (operands, last)
}
