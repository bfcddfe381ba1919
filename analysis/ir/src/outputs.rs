//! Out-parameters: how a function gives its caller several integers, beside its one result.
//!
//! The function gets one more parameter, last and unnamed, which points to a buffer. Before it returns, it stores each
//! output that it knows at a fixed offset there. The caller passes a local object that serves this call alone, loads
//! what it needs, and then discards the contents. So an output that was not stored is any value, whether the callee
//! took another path, was not lowered or is unknown.
//!
//! The accesses have no sites and no checks, and the pointer is never stored, so users are never told of the buffer.
//! Caller and callee must agree on the position and the type of each output.

use crate::{ExprId, ExprKind, FunctionBuilder, IntType, Object, ObjectId, Stmt, Type, VarId};

/// The distance between two outputs, which is enough for any integer.
const STRIDE: u64 = 16;
const POINTER: Type = Type::Pointer { pointee: 0 };

/// The callee's side.
#[derive(Clone, Copy, Debug)]
pub struct OutParameter(VarId);

/// The caller's side, for one call.
#[derive(Clone, Copy, Debug)]
pub struct OutBuffer(ObjectId);

impl OutParameter {
    /// It must be declared after all the other parameters.
    pub fn declare(ir: &mut FunctionBuilder) -> Self {
        let var = ir.variable(None, POINTER, None);
        ir.function.parameters.push(var);
        Self(var)
    }

    pub fn store(self, ir: &mut FunctionBuilder, position: usize, value: ExprId) {
        let base = ir.read(self.0);
        let address = output_at(ir, base, position);
        ir.push(Stmt::Store { address, value, site: None });
    }
}

impl OutBuffer {
    pub fn new(ir: &mut FunctionBuilder, outputs: usize) -> Self {
        Self(ir.object(Object::Local { name: "<outputs>".into(), bytes: Some(outputs as u64 * STRIDE), site: None }))
    }

    /// The call's last argument.
    pub fn address(self, ir: &mut FunctionBuilder) -> ExprId {
        ir.expr(ExprKind::Address(self.0), POINTER, None)
    }

    /// The expression must be evaluated between the call and [`Self::discard`].
    pub fn load(self, ir: &mut FunctionBuilder, position: usize, ty: IntType) -> ExprId {
        let base = self.address(ir);
        let address = output_at(ir, base, position);
        ir.expr(ExprKind::Load { address, name: None }, Type::Int(ty), None)
    }

    /// Every path from the call must pass this, or the next round of a loop would find stale outputs.
    pub fn discard(self, ir: &mut FunctionBuilder) {
        ir.push(Stmt::Begin { object: self.0, bytes: None });
    }
}

fn output_at(ir: &mut FunctionBuilder, base: ExprId, position: usize) -> ExprId {
    ir.expr(ExprKind::Field { base, offset: position as u64 * STRIDE }, POINTER, None)
}
