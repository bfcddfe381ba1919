//! Lets a flag remember its condition, by turning `flag = a < b` into a branch.

use invar_ir::{ExprKind, Function, Stmt, Terminator};

use super::graph::{add_block, split_at};
use super::{Predicate, add_expr, uncast};

pub(super) fn branch_on_comparisons(function: &mut Function, predicates: &[Predicate]) {
    if predicates.is_empty() {
        return;
    }
    let mut is_flag = vec![false; function.variables.len()];
    predicates.iter().for_each(|predicate| is_flag[predicate.var.index()] = true);
    for block in 0..function.blocks.len() {
        for at in (0..function.blocks[block].stmts.len()).rev() {
            let Stmt::Assign { var, value, site } = function.blocks[block].stmts[at] else { continue };
            if !is_flag[var.index()] || !is_truth_value(function, value) {
                continue;
            }
            let (_, rest) = split_at(function, block, at);
            let [otherwise, then] = [0, 1].map(|truth| {
                let value = add_expr(function, ExprKind::Int(truth), function.variable(var).ty);
                add_block(function, vec![Stmt::Assign { var, value, site }], Terminator::Jump(rest))
            });
            function.blocks[block].terminator = Terminator::Branch { condition: value, then, otherwise };
        }
    }
}

/// Whether the value is a comparison's, converted only through types that hold 0 and 1.
fn is_truth_value(function: &Function, value: invar_ir::ExprId) -> bool {
    let expr = function.expr(value);
    matches!(uncast(function, value), ExprKind::Compare { .. })
        && expr.ty.as_int().is_some_and(|ty| ty.max() >= 1)
        && match expr.kind {
            ExprKind::Cast(operand) => is_truth_value(function, operand),
            _ => true,
        }
}
