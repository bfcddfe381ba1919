//! Evaluates constant expressions, as far as simple arithmetic on integers, tables and records goes.

use std::cell::RefCell;

use invar_ir::{BinaryOp, IntType};

use crate::body::{self, Body, ExprId, ExprKind, Operator};
use crate::infer::{self, Types};
use crate::items::{Constant, Context, Items};
use crate::text::Syntax;
use crate::types::{Int, Ty};

pub(crate) fn evaluate(items: &mut Items, node: Syntax, ty: &Ty, context: &Context) -> Option<Constant> {
    let body = body::of_constant(items, node, context);
    let expected = if *ty == Ty::Int(Int::Uncertain) { &Ty::Unknown } else { ty };
    let types = infer::infer(items, &body, &[], expected);
    Evaluator { body: &body, types: &types, pointer_bits: items.pointer_bits, items: items.into() }.value(body.root)
}

struct Evaluator<'a, 'p> {
    items: RefCell<&'a mut Items<'p>>,
    body: &'a Body,
    types: &'a Types,
    pointer_bits: u8,
}

impl Evaluator<'_, '_> {
    fn value(&self, id: ExprId) -> Option<Constant> {
        Some(match &self.body[id].kind {
            ExprKind::Constant { value, .. } if value.number().is_none() => value.clone(),
            ExprKind::Tuple(parts) => self.record(0, parts.iter().copied().map(Some)),
            &ExprKind::Range { start, end, .. } => self.record(0, [start, end]),
            ExprKind::Construct { variant, fields, rest: None, .. } => {
                let adt = self.items.borrow_mut().adt(self.types.of(id))?;
                let given = |name| fields.iter().find(|(each, _)| each == name).map(|&(_, value)| value);
                self.record(*variant, adt.variants.get(*variant)?.fields.iter().map(|(name, _)| given(name)))
            }
            ExprKind::Field { base, name } => {
                let whole = self.types.of(*base).peeled();
                let (index, _) = self.items.borrow_mut().field(whole, name, self.body.item)?;
                let Constant::Record { fields, .. } = self.value(*base)? else { return None };
                fields.get(index)?.clone()
            }
            ExprKind::Borrow { operand, mutable: false } => self.value(*operand)?,
            ExprKind::Array(elements) => {
                let ranges: Option<Vec<_>> = elements.iter().map(|&each| self.value(each)?.range()).collect();
                let hull = ranges.into_iter().flatten().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
                Constant::Sequence { length: elements.len() as i128, elements: hull }
            }
            ExprKind::Repeat { element, count, .. } => Constant::Sequence {
                length: self.number(*count)?,
                elements: self.value(*element).and_then(|element| element.range()),
            },
            _ => Constant::Number(self.number(id)?),
        })
    }

    fn record(&self, variant: usize, parts: impl IntoIterator<Item = Option<ExprId>>) -> Constant {
        // Constants that hold one another could double in size at each level.
        let part = |id: Option<ExprId>| {
            self.value(id?).filter(|it| !matches!(it, Constant::Record { fields, .. } if fields.iter().any(is_nested)))
        };
        Constant::Record {
            variant,
            fields: parts.into_iter().map(|id| part(id).unwrap_or(Constant::Unknown)).collect(),
        }
    }

    fn int_type(&self, id: ExprId) -> Option<IntType> {
        match self.types.of(id) {
            Ty::Int(int) => Some(int.machine(self.pointer_bits)),
            Ty::Bool => Some(IntType::BOOL),
            Ty::Char => Some(IntType::unsigned(32)),
            _ => None,
        }
    }

    fn number(&self, id: ExprId) -> Option<i128> {
        let ty = self.int_type(id)?;
        let value = match &self.body[id].kind {
            ExprKind::Constant { value, .. } => value.number()?,
            ExprKind::Integer { value, .. } => (*value)?,
            ExprKind::Field { .. } => self.value(id)?.number()?,
            ExprKind::Negate(operand) => self.number(*operand)?.checked_neg()?,
            ExprKind::Not(operand) => wrap(!self.number(*operand)?, ty)?,
            ExprKind::Cast { operand, .. } => match &self.body[*operand].kind {
                ExprKind::Construct { discriminant, .. } => wrap((*discriminant)?, ty)?,
                _ => wrap(self.number(*operand)?, ty)?,
            },
            ExprKind::Binary { op: Operator::Arithmetic(op), left, right } => {
                let exact = exact_result(*op, self.number(*left)?, self.number(*right)?)?;
                // A shift drops bits silently, though not of a result that fits every type.
                if *op == BinaryOp::Shl && !(ty.bits == 0 && (0..128).contains(&exact)) {
                    wrap(exact, ty)?
                } else {
                    exact
                }
            }
            ExprKind::Block(block) if block.statements.is_empty() => self.number(block.tail?)?,
            ExprKind::Method { receiver, name, arguments, .. } => {
                match (&**name, self.value(*receiver)?, &arguments[..]) {
                    ("len", Constant::Sequence { length, .. }, []) => length,
                    ("pow", Constant::Number(base), &[power]) => {
                        base.checked_pow(self.number(power)?.try_into().ok()?)?
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(value).filter(|&value| (ty.min()..=ty.max()).contains(&value) && value != i128::MIN && value != i128::MAX)
    }
}

fn is_nested(field: &Constant) -> bool {
    matches!(field, Constant::Record { fields, .. } if !fields.is_empty())
}

fn wrap(value: i128, ty: IntType) -> Option<i128> {
    match ty.bits {
        0 => None,
        128 => Some(value),
        bits => Some((value.checked_sub(ty.min())?).rem_euclid(1 << bits) + ty.min()),
    }
}

pub(crate) fn exact_result(op: BinaryOp, left: i128, right: i128) -> Option<i128> {
    let power = || 2i128.checked_pow(right.try_into().ok()?);
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Sub => left.checked_sub(right),
        BinaryOp::Mul => left.checked_mul(right),
        BinaryOp::Div => left.checked_div(right),
        BinaryOp::Rem => left.checked_rem(right),
        BinaryOp::Shl => left.checked_mul(power()?),
        BinaryOp::Shr => Some(left.div_euclid(power()?)),
        BinaryOp::And => Some(left & right),
        BinaryOp::Or => Some(left | right),
        BinaryOp::Xor => Some(left ^ right),
        BinaryOp::Min => Some(left.min(right)),
        BinaryOp::Max => Some(left.max(right)),
    }
}
