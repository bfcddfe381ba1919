//! What a caller and a callee suggest about each other.

use invar_ir::{ExprId, ExprKind, Function, Linkage, Stmt, Terminator, VarId};
use invar_summary::Tightness;

use crate::Verdict;
use crate::prepare::{Graph, Guard};

/// Whether the outside world picks the function's arguments. Where the project calls it, by name or through a
/// pointer, those calls are the evidence instead.
pub fn has_outside_callers(linkage: Linkage, is_used_in_sight: bool) -> bool {
    linkage != Linkage::Private && !is_used_in_sight
}

/// A precondition is only sufficient, so missing it means no more than its tightness says.
pub(crate) fn gravest_verdict(tightness: Tightness) -> Verdict {
    match tightness {
        Tightness::Loose => Verdict::Unknown,
        Tightness::Likely => Verdict::Possible,
        Tightness::Exact => Verdict::Violated,
    }
}

/// Whether a call that may fail also makes the callee's check `possible`. A pointer that is null on one path is the
/// caller's mistake, wherever it is used.
pub(crate) fn blames_callee(is_of_one_path: bool, verdict: Verdict) -> bool {
    !is_of_one_path || verdict == Verdict::Violated
}

/// The null pointers that a callee returns only to pass on what went wrong elsewhere: an argument that it rejects, a
/// tag that it has no case for, or an allocation that failed. None would be evidence without the callee.
pub(crate) fn relayed_nulls(function: &Function, graph: &Graph) -> Vec<ExprId> {
    let is_allocated = |var: VarId| {
        let mut stmts = function.blocks.iter().flat_map(|block| &block.stmts);
        stmts.any(|stmt| matches!(*stmt, Stmt::Allocate { var: own, .. } if own == var))
    };
    let holds_allocation = |var: VarId| {
        function.blocks.iter().flat_map(|block| &block.stmts).any(|stmt| match *stmt {
            Stmt::Assign { var: own, value, .. } if own == var => {
                matches!(*crate::prepare::uncast(function, value), ExprKind::Var(source) if is_allocated(source))
            }
            _ => false,
        })
    };
    let relays = |test: u32| {
        let Terminator::Branch { condition, .. } = function.blocks[test as usize].terminator else { return false };
        let mut relays = true;
        function.walk(condition, &mut |_, node| {
            relays &= match node.kind {
                ExprKind::Var(var) => function.parameters.contains(&var) || holds_allocation(var),
                ExprKind::Load { .. } | ExprKind::Any => false,
                _ => true,
            };
        });
        relays && !graph.wto.is_head(test) && graph.wto.enclosing_head(test).is_none()
    };
    let is_default = |guard: &Guard| matches!(function.blocks[guard.test as usize].terminator, Terminator::Switch { default, .. } if default.0 == guard.arm);
    let mut nulls = Vec::new();
    for (index, block) in (0..).zip(&function.blocks) {
        let Terminator::Return(Some(value)) = block.terminator else { continue };
        if function.expr(value).ty.is_pointer()
            && matches!(crate::prepare::uncast(function, value), ExprKind::Null | ExprKind::Int(0))
            && let guards @ [_, ..] = graph.control().direct_guards(index)
            && guards.iter().all(|guard| relays(guard.test) || is_default(guard))
        {
            function.walk(value, &mut |node, _| nulls.push(node));
        }
    }
    nulls
}
