//! The value of an expression in one run.

use invar_ir::*;

use super::execute::{Frame, Interpreter};
use super::memory::{Address, Value, wrapped};
use super::{End, Step, require};
use invar_function::{operator_of, range_of};

impl Interpreter<'_> {
    pub(super) fn value(&mut self, frame: &mut Frame, id: ExprId) -> Step<Value> {
        self.spend(1)?;
        let Expr { kind, ty, .. } = frame.function.expr(id);
        Ok(match (kind, *ty) {
            (ExprKind::Int(value), _) => Value::Int(*value),
            (ExprKind::Null, _) => Value::Null,
            (ExprKind::Any, _) => self.any(*ty),
            (ExprKind::Var(var), _) => frame.variables[var.index()].get_or_insert_with(|| self.any(*ty)).clone(),
            (ExprKind::Binary { overflow: Overflow::Undefined, .. }, Type::Int(int)) => {
                Value::Int(Some(self.exact(frame, id)?).filter(|&exact| range_of(int).contains(exact)).ok_or(End)?)
            }
            (ExprKind::Binary { .. } | ExprKind::Cast(_), Type::Int(int)) => {
                Value::Int(wrapped(self.exact(frame, id)?, int)?)
            }
            (&ExprKind::Cast(operand), Type::Pointer { .. }) => match self.value(frame, operand)? {
                Value::Int(0) => Value::Null,
                Value::Int(_) => Value::Unfollowed,
                pointer => pointer,
            },
            (ExprKind::Float(_) | ExprKind::Binary { .. } | ExprKind::Cast(_), _) => Value::Unfollowed,
            (&ExprKind::Compare { op, left, right }, _) => {
                Value::Int(compare(op, &self.value(frame, left)?, &self.value(frame, right)?)?.into())
            }
            (&ExprKind::Load { address, .. }, _) => {
                let address = self.address(frame, address)?;
                self.load(address, *ty, frame.function)?
            }
            (&ExprKind::Address(object), _) => Value::Pointer(self.object(frame, object)?),
            (ExprKind::FunctionAddress(name), _) => Value::Function(name.clone()),
            (&ExprKind::Offset { base, index, stride, length }, _) => {
                let (base, index) = (self.address(frame, base)?, self.int(frame, index)?);
                require(length.is_none_or(|length| (0..length.into()).contains(&index)))?;
                moved(base, index.checked_mul(stride.into()).ok_or(End)?)?
            }
            (&ExprKind::Field { base, offset }, _) => moved(self.address(frame, base)?, offset.into())?,
            (&ExprKind::Distance { left, right, stride }, _) => {
                let (left, right) = (self.address(frame, left)?, self.address(frame, right)?);
                let bytes = left.offset.checked_sub(right.offset).filter(|_| left.block == right.block);
                Value::Int(bytes.and_then(|bytes| bytes.checked_div(stride.into())).ok_or(End)?)
            }
        })
    }

    pub(super) fn int(&mut self, frame: &mut Frame, id: ExprId) -> Step<i128> {
        self.value(frame, id)?.int()
    }

    pub(super) fn optional_int(&mut self, frame: &mut Frame, id: Option<ExprId>) -> Step<Option<i128>> {
        id.map(|id| self.int(frame, id)).transpose()
    }

    pub(super) fn address(&mut self, frame: &mut Frame, id: ExprId) -> Step<Address> {
        self.value(frame, id)?.address()
    }

    /// The result of an operation or a cast, before it is fitted to its type.
    pub(super) fn exact(&mut self, frame: &mut Frame, id: ExprId) -> Step<i128> {
        let expr = frame.function.expr(id);
        match expr.kind {
            ExprKind::Binary { op, left, right, .. } => {
                let (left, right) = (self.int(frame, left)?, self.int(frame, right)?);
                let width = expr.ty.as_int().map_or(0, |int| i128::from(int.bits));
                require(!matches!(op, BinaryOp::Shl | BinaryOp::Shr) || width == 0 || right < width)?;
                operator_of(op).evaluate(left, right).ok_or(End)
            }
            ExprKind::Cast(operand) => self.int(frame, operand),
            _ => self.int(frame, id),
        }
    }

    /// A pointer from outside gets a block of its own.
    pub(super) fn any(&mut self, ty: Type) -> Value {
        match ty {
            Type::Int(int) => Value::Int(self.inputs.within(range_of(int))),
            Type::Pointer { .. } => Value::Pointer(self.memory.allocate(None, false)),
            Type::Float { .. } | Type::Opaque => Value::Unfollowed,
        }
    }

    pub(super) fn load(&mut self, address: Address, ty: Type, function: &Function) -> Step<Value> {
        let Some(bytes) = ty.bytes(function.pointer_bits) else { return Ok(Value::Unfollowed) };
        if let Some(value) = self.memory.load(address, ty, bytes, function.is_big_endian())? {
            return Ok(value);
        }
        let value = self.any(ty);
        self.memory.store(address, value.clone(), ty, bytes, function.is_big_endian())?;
        Ok(value)
    }
}

fn moved(base: Address, bytes: i128) -> Step<Value> {
    Ok(Value::Pointer(Address { offset: base.offset.checked_add(bytes).ok_or(End)?, ..base }))
}

fn compare(op: Comparison, left: &Value, right: &Value) -> Step<bool> {
    let (left, right) = match (left, right) {
        (Value::Int(left), Value::Int(right)) => (*left, *right),
        (Value::Pointer(left), Value::Pointer(right)) if left.block == right.block => (left.offset, right.offset),
        (Value::Unfollowed, _) | (_, Value::Unfollowed) => return Err(End),
        _ if matches!(op, Comparison::Eq | Comparison::Ne) => (0, (left != right).into()),
        _ => return Err(End),
    };
    Ok(match op {
        Comparison::Eq => left == right,
        Comparison::Ne => left != right,
        Comparison::Lt => left < right,
        Comparison::Le => left <= right,
        Comparison::Gt => left > right,
        Comparison::Ge => left >= right,
    })
}
