//! Drops the copies of parts that nothing ever looks at. The analysis spends its effort by a function's size.

use invar_ir::{ExprId, ExprKind, Function, Source, Stmt, VarId};

pub(super) fn drop_unread_assignments(function: &mut Function) {
    let mut feeds: Vec<Vec<ExprId>> = vec![Vec::new(); function.variables.len()];
    let mut needed = Vec::new();
    // What can be shown must never be out of date.
    let mut is_read = vec![false; feeds.len()];
    function.parameters.iter().for_each(|var| is_read[var.index()] = true);
    for stmt in function.blocks.iter().flat_map(|block| &block.stmts).filter(|stmt| quietly_defined(stmt).is_none()) {
        stmt.defined().inspect(|var| is_read[var.index()] = true);
    }
    for block in &function.blocks {
        needed.extend(block.terminator.operand());
        for stmt in &block.stmts {
            let optional = quietly_defined(stmt).filter(|var| !is_read[var.index()]);
            let list = optional.map_or(&mut needed, |var| &mut feeds[var.index()]);
            stmt.for_each_expr(|expr| list.push(expr));
        }
    }
    let mut is_seen = vec![false; function.exprs.len()];
    while let Some(id) = needed.pop() {
        if !std::mem::replace(&mut is_seen[id.index()], true) {
            let kind = &function.expr(id).kind;
            needed.extend(kind.operands());
            if let ExprKind::Var(var) = kind {
                is_read[var.index()] = true;
                needed.append(&mut feeds[var.index()]);
            }
        }
    }
    for block in &mut function.blocks {
        block.stmts.retain(|stmt| quietly_defined(stmt).is_none_or(|var| is_read[var.index()]));
    }
}

/// The variable of a statement that does nothing but set it.
fn quietly_defined(stmt: &Stmt) -> Option<VarId> {
    match *stmt {
        Stmt::Assign { var, site: None, .. } | Stmt::Input { var, source: Source::Unknown, .. } => Some(var),
        _ => None,
    }
}
