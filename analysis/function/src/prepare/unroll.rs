//! Copies the first rounds of small innermost loops. The loop itself stays behind the copies, so a
//! wrong estimate of its rounds costs only time.

use invar_ir::{BinaryOp, BlockId, ExprId, ExprKind, Function, Stmt, Type, VarId};
use rustc_hash::FxHashMap;

use super::graph::{retarget, through_flag};
use super::patterns::{as_literal, as_variable, mentions, uncast};
use super::{Graph, add_temporary};
use crate::weight::{block_weight, weight};

const MAX_ROUNDS: usize = 17;
const MAX_COPIED_PER_LOOP: usize = 160;
const MAX_COPIED: usize = 480;
const MAX_PEELED_LOOP: usize = 16;
/// In a function up to this weight, paths that skip a loop are kept apart from those that enter it.
const MAX_WEIGHT_FOR_ENTRY_FLAGS: usize = 40;

/// Says whether it changed anything. `entered` gets the flags that tell whether a loop went round, and
/// `originals` the block that each copy was made from.
pub(super) fn unroll_loops(
    function: &mut Function,
    graph: &Graph,
    entered: &mut Vec<VarId>,
    originals: &mut FxHashMap<u32, u32>,
) -> bool {
    let wants_flags = weight(function) <= MAX_WEIGHT_FOR_ENTRY_FLAGS;
    let plans: Vec<(u32, usize, usize)> = graph.heads().filter_map(|head| plan(function, graph, head)).collect();
    let mut allowance = MAX_COPIED;
    for (head, rounds, cost) in plans {
        let Some(left) = allowance.checked_sub(cost) else { continue };
        allowance = left;
        let flag = (wants_flags && rounds == 1).then(|| add_temporary(function, Type::BOOL));
        originals.extend(copy_rounds(function, graph.wto.component(head), rounds, flag));
        entered.extend(flag);
    }
    allowance < MAX_COPIED
}

/// The loop's head, the rounds to copy, and their weight.
fn plan(function: &Function, graph: &Graph, head: u32) -> Option<(u32, usize, usize)> {
    let blocks = graph.wto.component(head);
    let is_entered_sideways =
        |block: u32| graph.predecessors[block as usize].iter().any(|&from| !graph.is_in_loop(from, head));
    if blocks[1..].iter().any(|&block| graph.wto.is_head(block) || is_entered_sideways(block)) {
        return None;
    }
    let size = blocks.iter().map(|&block| block_weight(&function.blocks[block as usize])).sum::<usize>().max(1);
    let rounds = estimate_rounds(function, graph, head).filter(|rounds| rounds * size <= MAX_COPIED_PER_LOOP);
    rounds.or((size <= MAX_PEELED_LOOP).then_some(1)).map(|rounds| (head, rounds, rounds * size))
}

fn estimate_rounds(function: &Function, graph: &Graph, head: u32) -> Option<usize> {
    let blocks = graph.wto.component(head);
    let guards: Vec<ExprId> = blocks
        .iter()
        .filter(|&&block| graph.successors[block as usize].iter().any(|&next| !graph.is_in_loop(next, head)))
        .filter_map(|&block| function.blocks[block as usize].terminator.operand())
        .collect();
    let steps = blocks.iter().flat_map(|&block| &function.blocks[block as usize].stmts).filter_map(|stmt| {
        let Stmt::Assign { var, value, .. } = *stmt else { return None };
        let ExprKind::Binary { op, left, right, .. } = *uncast(function, value) else { return None };
        (as_variable(function, left)? == var).then_some((var, op, as_literal(function, right)?))
    });
    let estimates = steps.filter_map(|(var, op, step)| {
        let guard = *guards.iter().find(|&&guard| mentions(function, guard, var))?;
        match op {
            BinaryOp::Add | BinaryOp::Sub => {
                let distance = limit(function, guard)?.abs_diff(start(function, graph, head, var)?);
                usize::try_from(distance.checked_div(step.unsigned_abs())?).ok()?.checked_add(2)
            }
            BinaryOp::Shr | BinaryOp::Div => Some(MAX_ROUNDS),
            _ => None,
        }
    });
    estimates.min().filter(|&rounds| rounds <= MAX_ROUNDS + 1)
}

fn limit(function: &Function, guard: ExprId) -> Option<i128> {
    match *uncast(function, guard) {
        ExprKind::Compare { left, right, .. } => as_literal(function, right).or(as_literal(function, left)),
        ExprKind::Var(_) => Some(0),
        _ => None,
    }
}

fn start(function: &Function, graph: &Graph, head: u32, var: VarId) -> Option<i128> {
    let before = graph.predecessors[head as usize].iter().find(|&&from| !graph.is_in_loop(from, head))?;
    match function.blocks[*before as usize].stmts.iter().rfind(|stmt| stmt.defined() == Some(var))? {
        Stmt::Assign { value, .. } => as_literal(function, *value),
        _ => None,
    }
}

/// Gives each copy with its original.
fn copy_rounds(function: &mut Function, blocks: &[u32], rounds: usize, flag: Option<VarId>) -> Vec<(u32, u32)> {
    let mut copies = Vec::new();
    let head = BlockId(blocks[0]);
    let outside = function.blocks.len();
    let mut next_round = flag.map_or(head, |flag| through_flag(function, flag, 1, head));
    for _ in 0..rounds {
        let first = function.blocks.len() as u32;
        for &original in blocks {
            let mut copy = function.blocks[original as usize].clone();
            retarget(&mut copy.terminator, |target| match blocks.iter().position(|&block| block == target.0) {
                Some(0) => next_round,
                Some(at) => BlockId(first + at as u32),
                None => target,
            });
            copies.push((function.blocks.len() as u32, original));
            function.blocks.push(copy);
        }
        next_round = BlockId(first);
    }
    let entry = flag.map_or(next_round, |flag| through_flag(function, flag, 0, next_round));
    for block in (0..outside as u32).filter(|block| !blocks.contains(block)) {
        retarget(&mut function.blocks[block as usize].terminator, |target| if target == head { entry } else { target });
    }
    copies
}
