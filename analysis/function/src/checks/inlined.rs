//! Decides whether an inlined callee must fail, by following each of its paths without joins.

use invar_ir::{Mark, SiteId, Stmt, Terminator};

use super::judge;
use crate::Verdict;
use crate::fixpoint::Point;
use crate::state::State;
use crate::transfer::Transformer;

const MAX_BLOCKS: usize = 2000;

/// Whether every path from the marker fails a check before it reaches the marker's `Passed`.
pub(super) fn must_fail(transformer: &mut Transformer, marker: SiteId, start: Point, state: State) -> bool {
    let mut pending = vec![(start, state)];
    'paths: for _ in 0..MAX_BLOCKS {
        let Some((point, mut state)) = pending.pop() else { return true };
        let block = &transformer.function.blocks[point.block as usize];
        for stmt in &block.stmts[point.at..] {
            match stmt {
                Stmt::Mark(Mark::Passed(site)) if *site == marker => return false,
                // It may end the program first, as `if (!p) fatal();` does.
                Stmt::Call(call) if call.site != marker => return false,
                Stmt::Check(check) if judge(transformer, &mut state.clone(), check).verdict == Verdict::Violated => {
                    continue 'paths;
                }
                _ if !transformer.execute(&mut state, stmt) => return false,
                _ => {}
            }
        }
        if block.terminator == Terminator::Stop {
            return false;
        }
        let edges = transformer.edges(state, &block.terminator);
        pending.extend(edges.into_iter().map(|(block, state)| (Point { block, at: 0 }, state)));
    }
    false
}
