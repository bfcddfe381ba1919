//! Moves the step of `n-- > 0` behind its test, where it is known not to wrap.

use invar_ir::{BinaryOp, ExprId, ExprKind, Function, Stmt, Terminator, VarId};

use super::graph::add_block;
use super::patterns::{as_variable, mentions, uncast};

pub(super) fn sink_steps(function: &mut Function) {
    for block in 0..function.blocks.len() {
        let Terminator::Branch { condition, then, otherwise } = function.blocks[block].terminator else { continue };
        let stmts = &function.blocks[block].stmts;
        let Some(at) = stmts.iter().rposition(|stmt| !matches!(stmt, Stmt::Evaluate(_))) else { continue };
        let commutes = match stmts[at] {
            Stmt::Assign { var, value, .. } => {
                is_step(function, value)
                    && !mentions(function, condition, var)
                    && stmts[..at].iter().any(|stmt| is_tested_copy(function, stmt, var, condition))
            }
            Stmt::Store { value, .. } => is_step(function, value) && !reads_memory(function, condition),
            _ => false,
        };
        if commutes {
            let moved = function.blocks[block].stmts.split_off(at);
            let [then, otherwise] =
                [then, otherwise].map(|arm| add_block(function, moved.clone(), Terminator::Jump(arm)));
            function.blocks[block].terminator = Terminator::Branch { condition, then, otherwise };
        }
    }
}

/// Only a step inside the condition may move: what is shown there must already include an earlier one.
fn is_tested_copy(function: &Function, stmt: &Stmt, stepped: VarId, condition: ExprId) -> bool {
    matches!(*stmt, Stmt::Assign { var, value, .. } if function.variable(var).site.is_none()
        && as_variable(function, value) == Some(stepped)
        && mentions(function, condition, var))
}

fn is_step(function: &Function, value: ExprId) -> bool {
    function.expr(value).ty.as_int().is_some_and(|ty| !ty.signed)
        && matches!(uncast(function, value), ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Sub, .. })
}

fn reads_memory(function: &Function, expr: ExprId) -> bool {
    let mut found = false;
    function.walk(expr, &mut |_, node| found |= matches!(node.kind, ExprKind::Load { .. }));
    found
}
