//! Makes the disjuncts of a state a set of parity maps, by keeping apart those that differ in a variable's parity.

use invar_ir::{Function, Terminator, VarId};

use super::Liveness;
use super::graph::add_block;

/// Disjuncts are sorted on edges, so each assignment gets an edge after it.
pub(super) fn end_blocks_at_assignments(function: &mut Function) {
    for block in 0..function.blocks.len() {
        for at in (0..function.blocks[block].stmts.len()).rev() {
            if function.blocks[block].stmts[at].defined().is_some_and(|var| is_integer(function, var)) {
                split_before(function, block, at + 1);
            }
        }
    }
    split_before(function, Function::ENTRY.index(), 0);
}

fn split_before(function: &mut Function, block: usize, at: usize) {
    let rest = function.blocks[block].stmts.split_off(at);
    let terminator = std::mem::replace(&mut function.blocks[block].terminator, Terminator::Stop);
    function.blocks[block].terminator = Terminator::Jump(add_block(function, rest, terminator));
}

/// For each block, up to `count` variables whose parities sort the disjuncts. Those that are still read come first.
pub(super) fn keys(function: &Function, liveness: &Liveness, pinned: &[bool], count: usize) -> Vec<Vec<VarId>> {
    let mut integers: Vec<_> = (0..function.variables.len() as u32).map(VarId).collect();
    integers.retain(|&var| is_integer(function, var));
    integers.sort_by_key(|&var| function.variable(var).name.is_none());
    let of_block = |block: u32| {
        let is_live = |var: &&VarId| liveness.is_live(block, var.index());
        let kept = integers.iter().filter(|var| pinned[var.index()] && !is_live(var));
        integers.iter().filter(is_live).chain(kept).take(count).copied().collect()
    };
    (0..function.blocks.len() as u32).map(of_block).collect()
}

fn is_integer(function: &Function, var: VarId) -> bool {
    function.variable(var).ty.as_int().is_some()
}
