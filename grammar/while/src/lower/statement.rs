//! Statements.

use invar_ir::*;
use tree_sitter::Node;

use super::condition::Demand;
use super::{Array, Lowering};
use crate::tree::{field, operator, parts, without_parentheses};

impl Lowering<'_, '_> {
    /// Lowers a statement as the body of another: the arrays that it declares end with it.
    fn scoped(&mut self, statements: &[Node<'_>]) {
        let outside = self.hidden.len();
        statements.iter().for_each(|&statement| self.statement(statement));
        for (name, hidden) in self.hidden.drain(outside..).rev() {
            match hidden {
                Some(array) => self.arrays.insert(name, array),
                None => self.arrays.remove(name),
            };
        }
    }

    pub(super) fn statement(&mut self, node: Node<'_>) {
        self.nested(node, |this| match node.kind() {
            "block" => this.scoped(&parts(node)),
            "if_statement" => this.if_statement(node),
            _ => {
                this.begin(node);
                this.simple_statement(node);
            }
        });
    }

    fn begin(&mut self, statement: Node<'_>) {
        let site = self.site(statement, Role::Statement);
        self.mark(Mark::Statement(site));
        if has_stray_text(statement) {
            self.ir.push(Stmt::Forget(Extent::Everything));
        }
    }

    fn simple_statement(&mut self, node: Node<'_>) {
        match node.kind() {
            "while_statement" => self.while_statement(node),
            "assignment" => self.assignment(node),
            "array_declaration" => self.array_declaration(node),
            "assert_statement" => self.assertion(field(node, "condition")),
            "assume_statement" => {
                let site = self.site(field(node, "condition"), Role::Expression);
                self.demand(field(node, "condition"), true, Demand::Assume(site));
                self.mark(Mark::Passed(site));
            }
            "print_statement" | "call_statement" => {
                let value = self.value(field(node, "value"));
                self.ir.push(Stmt::Evaluate(value));
            }
            "return_statement" => {
                let value = node.child_by_field_name("value").map(|value| self.value(value));
                if let (Some(value), None) = (value, self.ir.function.result) {
                    self.ir.push(Stmt::Evaluate(value));
                }
                self.ir.terminate(Terminator::Return(self.ir.function.result.and(value)));
            }
            "skip_statement" => {}
            _ => self.ir.push(Stmt::Forget(Extent::Everything)),
        }
        if has_stray_text(node) {
            self.ir.push(Stmt::Forget(Extent::Everything));
        }
    }

    fn assignment(&mut self, node: Node<'_>) {
        let (target, source) = (field(node, "target"), field(node, "value"));
        let role = Role::Assignment { name: self.text(target).into(), literal: is_literal(source) };
        if target.kind() == "element" {
            let (address, value) = (self.address(target), self.value(source));
            let site = Some(self.site(node, role));
            self.ir.push(address.map_or(Stmt::Evaluate(value), |address| Stmt::Store { address, value, site }));
        } else {
            let (var, value) = (self.variable(target), self.value(source));
            let site = Some(self.site(node, role));
            self.ir.push(var.map_or(Stmt::Evaluate(value), |var| Stmt::Assign { var, value, site }));
        }
    }

    /// An element counts as one byte, so that sizes and offsets are in elements.
    fn array_declaration(&mut self, node: Node<'_>) {
        let (name, mut length) = (field(node, "name"), self.value(field(node, "length")));
        let fixed = self.fixed_length(length);
        let bytes = fixed.is_none().then(|| {
            length = self.ir.spill(length);
            let zero = self.int(0);
            self.arithmetic(BinaryOp::Max, length, zero, None)
        });
        let (site, name) = (Some(self.site(name, Role::Declaration)), self.text(name));
        let object = self.ir.object(Object::Local { name: name.into(), bytes: fixed, site });
        self.ir.push(Stmt::Begin { object, bytes });
        let hidden = self.arrays.insert(name, Array { object, length });
        self.hidden.push((name, hidden));
    }

    fn if_statement(&mut self, mut node: Node<'_>) {
        let after = self.ir.new_block();
        loop {
            self.begin(node);
            let (then, otherwise) = (self.ir.new_block(), self.ir.new_block());
            let site = self.condition(field(node, "condition"), then, otherwise);
            self.enter_arm(then, site, true);
            self.scoped(node.child_by_field_name("consequence").as_slice());
            self.ir.jump(after);
            self.enter_arm(otherwise, site, false);
            match node.child_by_field_name("alternative") {
                Some(next) if next.kind() == "if_statement" => node = next,
                alternative => break self.scoped(alternative.as_slice()),
            }
        }
        self.ir.jump(after);
        self.ir.switch_to(after);
    }

    fn while_statement(&mut self, node: Node<'_>) {
        let (condition, body) = (field(node, "condition"), node.child_by_field_name("body"));
        let body_start = body.filter(|body| body.kind() == "block").map(|body| self.span(body).start + 1);
        let role = Role::Loop { header_end: self.span(condition).end, body_start };
        let site = self.site(node.child(0).unwrap_or(node), role);
        let [head, inside, after] = [(); 3].map(|()| self.ir.new_block());
        self.ir.jump(head);
        self.ir.switch_to(head);
        self.mark(Mark::LoopHead(site));
        let outcome = self.condition(condition, inside, after);
        self.enter_arm(inside, outcome, true);
        self.mark(Mark::LoopBody(site));
        self.scoped(body.as_slice());
        self.ir.jump(head);
        self.enter_arm(after, outcome, false);
        self.mark(Mark::LoopExit(site));
    }

    /// Branches on a whole condition, and gives its site unless it is constant on purpose.
    fn condition(&mut self, node: Node<'_>, then: BlockId, otherwise: BlockId) -> Option<SiteId> {
        self.branch(node, then, otherwise);
        (!is_literal(node)).then(|| self.site(without_parentheses(node), Role::Condition))
    }

    fn enter_arm(&mut self, block: BlockId, condition: Option<SiteId>, truth: bool) {
        self.ir.switch_to(block);
        if let Some(site) = condition {
            self.mark(Mark::Outcome { site, truth });
        }
    }

    fn assertion(&mut self, condition: Node<'_>) {
        let condition = without_parentheses(condition);
        let site = self.site(condition, Role::Operation { subject: Some(self.span(condition)), container: None });
        self.demand(condition, true, Demand::Assert(site));
        self.mark(Mark::Passed(site));
    }
}

fn is_literal(node: Node<'_>) -> bool {
    let node = without_parentheses(node);
    let unsigned = if node.kind() == "unary" && operator(node) == "-" { field(node, "operand") } else { node };
    matches!(unsigned.kind(), "number" | "boolean")
}

/// Whether the parser skipped text between the statement's own parts. It may have been meant to do anything.
fn has_stray_text(statement: Node<'_>) -> bool {
    statement.has_error() && parts(statement).iter().any(Node::is_error)
}
