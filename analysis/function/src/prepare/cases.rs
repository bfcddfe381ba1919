//! Keeps the cases of a callee's summary apart where the caller tests the result.
//!
//! Such a call becomes a choice between copies of itself. Each copy names its case in an extra, opaque argument.

use invar_ir::{Call, ExprKind, Function, Stmt, Terminator, Type, VarId};

use super::graph::{add_block, split_at};
use super::{Predicate, add_expr};
use crate::environment::Environment;

/// The results that tell the cases of a callee apart.
pub(super) fn results_with_cases(function: &Function, environment: &Environment) -> Vec<VarId> {
    let result = |stmt: &Stmt| match stmt {
        Stmt::Call(call) if case_count(function, environment, call) > 0 => call.result,
        _ => None,
    };
    function.blocks.iter().flat_map(|block| &block.stmts).filter_map(result).collect()
}

fn case_count(function: &Function, environment: &Environment, call: &Call) -> usize {
    let summary = environment.callee(function, call).map(|(_, callee)| &callee.summary);
    summary.filter(|summary| summary.parameters.len() <= call.arguments.len()).map_or(0, |summary| summary.cases.len())
}

pub(super) fn split_calls(function: &mut Function, environment: &Environment, predicates: &[Predicate]) {
    for mut block in 0..function.blocks.len() {
        let mut at = 0;
        while let Some(stmt) = function.blocks[block].stmts.get(at) {
            at += 1;
            let Stmt::Call(call @ Call { result: Some(result), .. }) = stmt else { continue };
            let count = case_count(function, environment, call);
            if count == 0 || predicates.iter().all(|predicate| predicate.var != *result) {
                continue;
            }
            let call = call.clone();
            let (_, rest) = split_at(function, block, at - 1);
            let arm = |case: usize| {
                let mut copy = call.clone();
                copy.arguments.push(add_expr(function, ExprKind::Int(case as i128), Type::Opaque));
                add_block(function, vec![Stmt::Call(copy)], Terminator::Jump(rest))
            };
            let arms = (0..count).map(arm).collect();
            function.blocks[block].terminator = Terminator::Choose(arms);
            (block, at) = (rest.index(), 0);
        }
    }
}

/// The case that this copy of a call stands for.
pub(crate) fn case_of(function: &Function, call: &Call) -> Option<usize> {
    let last = function.expr(*call.arguments.last()?);
    match (&last.kind, last.ty, last.site) {
        (&ExprKind::Int(case), Type::Opaque, None) => usize::try_from(case).ok(),
        _ => None,
    }
}
