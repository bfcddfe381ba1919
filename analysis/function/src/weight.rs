//! What analysing a function costs, roughly.

use invar_ir::{Block, Function, Stmt, Terminator};

/// Roughly what one pass over the block costs.
pub(crate) fn block_weight(block: &Block) -> usize {
    let acts = |stmt: &&Stmt| match stmt {
        Stmt::Mark(_) | Stmt::Evaluate(_) | Stmt::Declare(_) => false,
        Stmt::Check(check) => check.stops,
        _ => true,
    };
    let branches = match &block.terminator {
        Terminator::Branch { .. } => 1,
        Terminator::Switch { cases, .. } => cases.len(),
        _ => 0,
    };
    block.stmts.iter().filter(acts).count() + branches
}

pub(crate) fn weight(function: &Function) -> usize {
    function.blocks.iter().map(block_weight).sum()
}
