//! Expressions. No call can change its caller's variables or arrays, so an operand need not be saved across one.

use invar_ir::*;
use tree_sitter::Node;

use super::{INTEGER, Lowering};
use crate::tree::{chain, field, operator, parts};

const ELEMENT_POINTER: Type = Type::Pointer { pointee: 1 };

/// The greatest literal that the IR can hold.
const LARGEST: i128 = i128::MAX - 1;

/// A built-in function that reads a number.
#[derive(Clone, Copy)]
pub(crate) enum Input {
    Any,
    Natural { parity: i128 },
}

impl Input {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "input" => Some(Input::Any),
            "evenNatInput" => Some(Input::Natural { parity: 0 }),
            "oddNatInput" => Some(Input::Natural { parity: 1 }),
            _ => None,
        }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn value(&mut self, node: Node<'_>) -> ExprId {
        let is_garbled = node.is_missing() || (node.has_error() && parts(node).iter().any(Node::is_error));
        let value = if is_garbled { None } else { self.nested(node, |this| this.understood_value(node)).flatten() };
        let value = value.unwrap_or_else(|| self.ir.expr(ExprKind::Any, INTEGER, None));
        self.kept_small(value)
    }

    fn understood_value(&mut self, node: Node<'_>) -> Option<ExprId> {
        let kind = match (node.kind(), operator(node)) {
            ("parenthesized", _) => return Some(self.value(field(node, "value"))),
            ("identifier", _) => {
                let var = self.variable(node)?;
                let site = self.site(node, Role::Read { name: self.text(node).into() });
                return Some(self.ir.expr(ExprKind::Var(var), INTEGER, Some(site)));
            }
            (_, "and" | "or" | "not") => self.truth_value(node),
            ("binary", _) => return Some(self.operations(node)),
            ("unary", _) => self.opposite(field(node, "operand")),
            ("number", _) => self.number(node),
            ("boolean", _) => ExprKind::Int((self.text(node) == "true").into()),
            ("element", _) => ExprKind::Load { address: self.address(node)?, name: None },
            ("call", _) => self.call(node)?,
            _ => return None,
        };
        let site = self.site(node, Role::Expression);
        Some(self.ir.expr(kind, INTEGER, Some(site)))
    }

    fn kept_small(&mut self, value: ExprId) -> ExprId {
        if self.ir.is_large(value) { self.ir.spill(value) } else { value }
    }

    /// A literal too large to represent is some number beyond those that can be.
    fn number(&mut self, node: Node<'_>) -> ExprKind {
        if let Ok(value @ ..=LARGEST) = self.text(node).parse() {
            return ExprKind::Int(value);
        }
        ExprKind::Var(self.input(node, Some(LARGEST), Source::Unknown))
    }

    fn opposite(&mut self, operand: Node<'_>) -> ExprKind {
        let right = self.value(operand);
        match self.ir.function.expr(right).kind {
            ExprKind::Int(value) => ExprKind::Int(-value),
            _ => binary(BinaryOp::Sub, self.int(0), right),
        }
    }

    /// A chain of arithmetic operators and comparisons, from the left.
    fn operations(&mut self, node: Node<'_>) -> ExprId {
        let (first, links) = chain(node, |link| !matches!(link, "and" | "or"));
        let start = self.value(first);
        links.into_iter().fold(start, |left, link| {
            let right = self.value(field(link, "right"));
            let result = self.operation(link, left, right);
            self.kept_small(result)
        })
    }

    fn operation(&mut self, node: Node<'_>, left: ExprId, right: ExprId) -> ExprId {
        if let Some(op) = comparison(node) {
            if comparison(field(node, "left")).is_some() {
                self.reject(node, "comparisons do not chain; join them with `and`".into());
                return self.ir.expr(ExprKind::Any, INTEGER, None);
            }
            let site = self.site(node, Role::Expression);
            return self.ir.expr(ExprKind::Compare { op, left, right }, INTEGER, Some(site));
        }
        let op = match operator(node) {
            "+" => BinaryOp::Add,
            "-" => BinaryOp::Sub,
            "*" => BinaryOp::Mul,
            "/" => BinaryOp::Div,
            _ => BinaryOp::Rem,
        };
        let divisor = matches!(op, BinaryOp::Div | BinaryOp::Rem).then(|| self.span(field(node, "right")));
        let site = self
            .site(node, divisor.map_or(Role::Expression, |_| Role::Operation { subject: divisor, container: None }));
        if divisor.is_some() {
            self.check(CheckKind::Division, site, Obligation::NonZero(right));
        }
        self.arithmetic(op, left, right, Some(site))
    }

    pub(super) fn arithmetic(&mut self, op: BinaryOp, left: ExprId, right: ExprId, site: Option<SiteId>) -> ExprId {
        self.ir.expr(binary(op, left, right), INTEGER, site)
    }

    /// Checks the subscript of an element, and gives its address.
    pub(super) fn address(&mut self, element: Node<'_>) -> Option<ExprId> {
        let (name, subscript) = (field(element, "array"), field(element, "index"));
        let index = self.value(subscript);
        let Some(&array) = self.arrays.get(self.text(name)) else {
            let text = self.text(name);
            self.reject(name, format!("`{text}` is not an array here; declare it with `array {text}[length];`"));
            return None;
        };
        let role = Role::Operation { subject: Some(self.span(subscript)), container: Some(self.span(name)) };
        let site = self.site(element, role);
        self.check(CheckKind::Index, site, Obligation::Below { value: index, limit: array.length, inclusive: false });
        let base = self.ir.expr(ExprKind::Address(array.object), ELEMENT_POINTER, None);
        let offset = ExprKind::Offset { base, index, stride: 1, length: self.fixed_length(array.length) };
        Some(self.ir.expr(offset, ELEMENT_POINTER, None))
    }

    pub(super) fn fixed_length(&self, length: ExprId) -> Option<u64> {
        let ExprKind::Int(length) = self.ir.function.expr(length).kind else { return None };
        u32::try_from(length).ok().filter(|&length| length > 0).map(u64::from)
    }

    fn call(&mut self, node: Node<'_>) -> Option<ExprKind> {
        let callee = field(node, "function");
        let (name, input) = (self.text(callee), Input::named(self.text(callee)));
        let arguments: Vec<_> = parts(field(node, "arguments")).into_iter().map(|each| self.value(each)).collect();
        let Some(arity) = input.map(|_| 0).or_else(|| self.context.arities.get(name).copied()) else {
            self.reject(callee, format!("there is no function `{name}`"));
            return None;
        };
        if arity != arguments.len() {
            let plural = if arity == 1 { "" } else { "s" };
            self.reject(node, format!("`{name}` takes {arity} argument{plural}, not {}", arguments.len()));
            return None;
        }
        Some(match input {
            Some(Input::Any) => ExprKind::Var(self.input(node, None, Source::Outside)),
            Some(Input::Natural { parity }) => {
                let half = self.input(node, Some(0), Source::Outside);
                let (half, two, parity) = (self.ir.read(half), self.int(2), self.int(parity));
                binary(BinaryOp::Add, self.arithmetic(BinaryOp::Mul, half, two, None), parity)
            }
            None => {
                let var = self.temporary();
                let site = self.site(node, Role::Operation { subject: None, container: Some(self.span(callee)) });
                self.ir.push(Stmt::Call(Call {
                    result: Some(var),
                    callee: Callee::Named(name.into()),
                    arguments,
                    site,
                }));
                ExprKind::Var(var)
            }
        })
    }

    fn input(&mut self, node: Node<'_>, low: Option<i128>, source: Source) -> VarId {
        let (var, site, low) = (self.temporary(), self.site(node, Role::Expression), low.map(|low| self.int(low)));
        self.ir.push(Stmt::Input { var, low, high: None, source, site });
        var
    }
}

fn binary(op: BinaryOp, left: ExprId, right: ExprId) -> ExprKind {
    ExprKind::Binary { op, left, right, overflow: Overflow::Undefined }
}

fn comparison(node: Node<'_>) -> Option<Comparison> {
    Some(match operator(node) {
        "=" => Comparison::Eq,
        "!=" => Comparison::Ne,
        "<" => Comparison::Lt,
        "<=" => Comparison::Le,
        ">" => Comparison::Gt,
        ">=" => Comparison::Ge,
        _ => return None,
    })
}
