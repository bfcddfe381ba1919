//! Shapes of IR that the heuristics look for. No proof rests on them.

use invar_ir::{ExprId, ExprKind, Function, VarId};

pub(crate) fn uncast(function: &Function, mut expr: ExprId) -> &ExprKind {
    while let ExprKind::Cast(operand) = function.expr(expr).kind {
        expr = operand;
    }
    &function.expr(expr).kind
}

pub(super) fn as_variable(function: &Function, expr: ExprId) -> Option<VarId> {
    match *uncast(function, expr) {
        ExprKind::Var(var) => Some(var),
        _ => None,
    }
}

pub(super) fn as_literal(function: &Function, expr: ExprId) -> Option<i128> {
    match *uncast(function, expr) {
        ExprKind::Int(value) => Some(value),
        ExprKind::Null => Some(0),
        _ => None,
    }
}

pub(crate) fn mentions(function: &Function, expr: ExprId, var: VarId) -> bool {
    let mut found = false;
    function.walk(expr, &mut |_, node| found |= node.kind == ExprKind::Var(var));
    found
}
