//! Gives a flag to the comparison of two variables that are compared again, so that its outcomes can be kept apart.

use invar_ir::{ExprKind, Function, Terminator, Type, VarId};

use super::Graph;
use super::add_temporary;
use super::graph::through_flag;
use super::patterns::{as_variable, uncast};

const MAX_FLAGS: usize = 4;

/// Two variables, the lower first.
pub(super) type Pair = (VarId, VarId);

pub(super) fn compared_pair(function: &Function, terminator: &Terminator) -> Option<Pair> {
    let Terminator::Branch { condition, .. } = *terminator else { return None };
    let ExprKind::Compare { left, right, .. } = *uncast(function, condition) else { return None };
    let (left, right) = (as_variable(function, left)?, as_variable(function, right)?);
    Some((left.min(right), left.max(right)))
}

/// Returns each new flag with the pair whose first comparison it remembers.
pub(super) fn remember_outcomes(function: &mut Function, graph: &Graph) -> Vec<(VarId, Pair)> {
    let test =
        |&block: &u32| Some((block as usize, compared_pair(function, &function.blocks[block as usize].terminator)?));
    let tests: Vec<(usize, Pair)> = graph.wto.order().iter().filter_map(test).collect();
    let mut flags: Vec<(VarId, Pair)> = Vec::new();
    for (at, &(block, pair)) in tests.iter().enumerate() {
        if flags.len() == MAX_FLAGS {
            break;
        }
        let Terminator::Branch { condition, then, otherwise } = function.blocks[block].terminator else { continue };
        if !graph.ends_loop(block as u32)
            && flags.iter().all(|flag| flag.1 != pair)
            && tests[at + 1..].iter().any(|later| later.1 == pair)
        {
            let flag = add_temporary(function, Type::BOOL);
            let (then, otherwise) = (through_flag(function, flag, 1, then), through_flag(function, flag, 0, otherwise));
            function.blocks[block].terminator = Terminator::Branch { condition, then, otherwise };
            flags.push((flag, pair));
        }
    }
    flags
}
