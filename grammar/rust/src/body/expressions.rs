//! Expressions that do not branch.

use super::builder::Builder;
use super::*;
use crate::items::{Attributes, attributed};
use crate::text::{Syntax, literals};
use crate::types::Head;

impl Builder<'_, '_> {
    pub(super) fn expression(&mut self, node: Syntax) -> ExprId {
        self.deeper(|this| this.read_expression(node)).unwrap_or_else(|| {
            let kind = self.opaque(node);
            self.add(kind, node.location())
        })
    }

    /// A part that `parent` lacks only if it is broken.
    pub(super) fn required(&mut self, node: Option<Syntax>, parent: Syntax) -> ExprId {
        node.map(|node| self.expression(node)).unwrap_or_else(|| {
            let kind = self.not_understood(parent);
            self.add(kind, parent.location())
        })
    }

    fn read_expression(&mut self, node: Syntax) -> ExprId {
        if let Some(regrouped) = (!node.has_error()).then(|| self.regrouped(node)).flatten() {
            return self.add(regrouped, node.location());
        }
        let kind = match node.kind() {
            "block" => Some(self.block(node)),
            _ if node.is_broken() => None,
            "parenthesized_expression" => return self.required(node.first(), node),
            "let_chain" => return self.let_chain(&node.children(), node),
            "macro_invocation" => Some(self.macro_expression(node)),
            _ => self.control(node).or_else(|| self.operation(node)).or_else(|| literal(node)),
        };
        let kind = kind.unwrap_or_else(|| self.not_understood(node));
        self.add(kind, node.location())
    }

    fn control(&mut self, node: Syntax) -> Option<ExprKind> {
        let operand = || node.children().into_iter().find(|child| child.kind() != "label");
        Some(match node.kind() {
            "unsafe_block" => {
                self.body.has_unsafe_code = true;
                self.block(node.first()?)
            }
            "if_expression" => self.if_chain(node),
            "let_condition" => self.let_condition(node)?,
            "match_expression" => self.match_expression(node)?,
            "loop_expression" => self.loop_expression(node, "loop")?,
            "while_expression" => self.loop_expression(node, "while")?,
            "for_expression" => self.loop_expression(node, "for")?,
            "closure_expression" | "async_block" => self.closure(node)?,
            "continue_expression" => ExprKind::Continue(self.jump_target(node)?),
            "break_expression" => ExprKind::Break {
                target: self.jump_target(node)?,
                value: operand().map(|value| self.expression(value)),
            },
            "return_expression" => ExprKind::Return(operand().map(|value| self.expression(value))),
            "try_expression" => ExprKind::Try(self.expression(node.first()?)),
            "await_expression" => ExprKind::Consume(vec![self.expression(node.first()?)]),
            // It is evaluated by the compiler, and can see no variable.
            "const_block" => {
                self.leave_unresolved(node);
                ExprKind::Consume(Vec::new())
            }
            _ => return None,
        })
    }

    fn operation(&mut self, node: Syntax) -> Option<ExprKind> {
        Some(match node.kind() {
            "identifier" | "self" | "_" | "scoped_identifier" | "generic_function" => self.path_expression(node),
            "call_expression" => self.call(node)?,
            "struct_expression" => self.struct_expression(node)?,
            "unary_expression" => self.unary(node)?,
            "binary_expression" => {
                let op = operator(node.field("operator")?.kind())?;
                ExprKind::Binary {
                    op,
                    left: self.expression(node.field("left")?),
                    right: self.expression(node.field("right")?),
                }
            }
            "assignment_expression" | "compound_assignment_expr" => self.assignment(node)?,
            "type_cast_expression" => self.cast(node)?,
            "reference_expression" => self.borrow(node)?,
            "field_expression" => {
                let name = node.field("field")?;
                self.account(name);
                ExprKind::Field { base: self.expression(node.field("value")?), name: name.name() }
            }
            "index_expression" => {
                let [base, index] = node.children()[..] else { return None };
                ExprKind::Index { base: self.expression(base), index: self.expression(index) }
            }
            "range_expression" => self.range(node)?,
            "unit_expression" | "tuple_expression" => self.list(node).map_or_else(|kind| *kind, ExprKind::Tuple),
            "array_expression" => self.array(node, true)?,
            _ => return None,
        })
    }

    /// The elements of a list, or, if `cfg` may leave some out, an expression that claims nothing.
    pub(super) fn list(&mut self, node: Syntax) -> Result<Vec<ExprId>, Box<ExprKind>> {
        if node.is_broken() {
            return Err(self.opaque(node).into());
        }
        let listed = attributed(node);
        let elements = listed.iter().map(|&(attributes, each)| self.maybe_conditional(each, attributes)).collect();
        if listed.iter().any(|(attributes, _)| attributes.conditional) {
            Err(ExprKind::Consume(elements).into())
        } else {
            Ok(elements)
        }
    }

    pub(super) fn maybe_conditional(&mut self, node: Syntax, attributes: Attributes) -> ExprId {
        let value = self.expression(node);
        if attributes.conditional { self.add(ExprKind::Conditional(value), node.location()) } else { value }
    }

    /// In `vec![0; n]` the count is not a constant.
    pub(super) fn array(&mut self, node: Syntax, is_fixed: bool) -> Option<ExprKind> {
        let Some(written) = node.field("length") else {
            return Some(self.list(node).map_or_else(|kind| *kind, ExprKind::Array));
        };
        let element = self.expression(attributed(node).first()?.1);
        if !is_fixed {
            return Some(ExprKind::Repeat { element, count: self.expression(written), length: Ty::Unknown });
        }
        let length = self.items.written_length(written, &self.context);
        let count = match length {
            Ty::Parameter(index) => ExprKind::Parameter { index, ty: Ty::USIZE },
            Ty::Number(count) => {
                ExprKind::Constant { ty: Ty::USIZE, value: Constant::Number(count), is_literal: false }
            }
            _ => ExprKind::Constant { ty: Ty::USIZE, value: Constant::Unknown, is_literal: false },
        };
        Some(ExprKind::Repeat { element, count: self.add(count, written.location()), length })
    }

    fn unary(&mut self, node: Syntax) -> Option<ExprKind> {
        let [sign, operand] = node.parts()[..] else { return None };
        let mut inner = operand;
        while inner.kind() == "parenthesized_expression" {
            inner = inner.first()?;
        }
        Some(match sign.kind() {
            // `-128i8` is one literal: the 128 alone is not an `i8`.
            "-" if inner.kind() == "integer_literal" => negative_literal(inner)?,
            "-" => ExprKind::Negate(self.expression(operand)),
            "!" => ExprKind::Not(self.expression(operand)),
            _ => ExprKind::Deref(self.expression(operand)),
        })
    }

    fn assignment(&mut self, node: Syntax) -> Option<ExprKind> {
        // The parser has no rule for `..=end`.
        if node.field("left")?.text() == ".." {
            return Some(ExprKind::Range {
                start: None,
                end: Some(self.expression(node.field("right")?)),
                inclusive: true,
            });
        }
        let op = match node.field("operator").map(|op| operator(op.kind().strip_suffix('=')?)) {
            Some(Some(Operator::Arithmetic(op))) => Some(op),
            Some(_) => return None,
            None => None,
        };
        let target = self.expression(node.field("left")?);
        let value = self.expression(node.field("right")?);
        self.is_assignable(target).then_some(ExprKind::Assign { op, target, value })
    }

    fn is_assignable(&self, target: ExprId) -> bool {
        match &self.body[target].kind {
            ExprKind::Tuple(parts) | ExprKind::Array(parts) => parts.iter().all(|&part| self.is_assignable(part)),
            // A static, or `_`.
            ExprKind::Constant { is_literal: false, .. } => true,
            _ => self.body.is_place(target),
        }
    }

    fn cast(&mut self, node: Syntax) -> Option<ExprKind> {
        let (operand, written) = (self.expression(node.field("value")?), node.field("type")?);
        if written.kind() == "pointer_type" && written.has("mutable_specifier") {
            self.stop_tracking(operand);
        }
        Some(ExprKind::Cast { operand, ty: self.items.written_type(Some(written), &self.context) })
    }

    fn borrow(&mut self, node: Syntax) -> Option<ExprKind> {
        let operand = self.expression(node.field("value")?);
        let is_raw = node.has("raw");
        if is_raw {
            self.stop_tracking(operand);
        }
        let borrow = ExprKind::Borrow { operand, mutable: node.has("mutable_specifier") };
        Some(if is_raw { ExprKind::Consume(vec![self.add(borrow, node.location())]) } else { borrow })
    }

    fn range(&mut self, node: Syntax) -> Option<ExprKind> {
        let parts = node.parts();
        let dots = parts.iter().position(|part| matches!(part.kind(), ".." | "..="))?;
        let start = parts[..dots].first().map(|&start| self.expression(start));
        let end = parts.get(dots + 1).map(|&end| self.expression(end));
        Some(ExprKind::Range { start, end, inclusive: parts[dots].kind() == "..=" })
    }
}

fn operator(token: &str) -> Option<Operator> {
    Some(match token {
        "+" => Operator::Arithmetic(BinaryOp::Add),
        "-" => Operator::Arithmetic(BinaryOp::Sub),
        "*" => Operator::Arithmetic(BinaryOp::Mul),
        "/" => Operator::Arithmetic(BinaryOp::Div),
        "%" => Operator::Arithmetic(BinaryOp::Rem),
        "<<" => Operator::Arithmetic(BinaryOp::Shl),
        ">>" => Operator::Arithmetic(BinaryOp::Shr),
        "&" => Operator::Arithmetic(BinaryOp::And),
        "|" => Operator::Arithmetic(BinaryOp::Or),
        "^" => Operator::Arithmetic(BinaryOp::Xor),
        "==" => Operator::Compare(Comparison::Eq),
        "!=" => Operator::Compare(Comparison::Ne),
        "<" => Operator::Compare(Comparison::Lt),
        "<=" => Operator::Compare(Comparison::Le),
        ">" => Operator::Compare(Comparison::Gt),
        ">=" => Operator::Compare(Comparison::Ge),
        "&&" => Operator::And,
        "||" => Operator::Or,
        _ => return None,
    })
}

pub(super) fn literal(node: Syntax) -> Option<ExprKind> {
    let constant = |ty, value| Some(ExprKind::Constant { ty, value, is_literal: true });
    let text = node.text();
    match node.kind() {
        "integer_literal" => {
            let number = literals::number(text);
            match Ty::primitive(number.suffix) {
                Some(float @ Ty::Float(_)) => constant(float, Constant::Unknown),
                ty => Some(ExprKind::Integer { value: number.value, ty, is_decimal: number.is_decimal }),
            }
        }
        "negative_literal" => negative_literal(node.first()?),
        "float_literal" => constant(Ty::Float(None), Constant::Unknown),
        "boolean_literal" => constant(Ty::Bool, Constant::Number((text == "true").into())),
        "char_literal" => {
            let value = literals::character(text).map_or(Constant::Unknown, |code| Constant::Number(code.into()));
            constant(if text.starts_with('b') { Ty::U8 } else { Ty::Char }, value)
        }
        "string_literal" | "raw_string_literal" => match literals::string(text).filter(|_| !text.starts_with('c')) {
            Some(bytes) => {
                let array = Ty::new(Head::Array, [Ty::U8, Ty::Number(bytes.len() as i128)]);
                let ty = if text.starts_with('b') { array } else { Ty::new(Head::Str, []) };
                constant(ty.reference(false), Constant::of_bytes(&bytes))
            }
            None => constant(Ty::Unknown, Constant::Unknown),
        },
        _ => None,
    }
}

fn negative_literal(magnitude: Syntax) -> Option<ExprKind> {
    Some(match literal(magnitude)? {
        ExprKind::Integer { value, ty, is_decimal } => {
            ExprKind::Integer { value: value.map(|value| -value), ty, is_decimal }
        }
        float => float,
    })
}
