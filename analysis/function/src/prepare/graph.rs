//! The shape of a function's control flow, and edits to it.

use std::cell::OnceCell;

use invar_domains::solver::Wto;
use invar_ir::{Block, BlockId, ExprKind, Function, Stmt, Terminator, Type, VarId};

use super::Control;

pub(crate) struct Graph {
    pub(crate) successors: Vec<Vec<u32>>,
    /// Only those that can be reached.
    pub(crate) predecessors: Vec<Vec<u32>>,
    pub(crate) wto: Wto,
    control: OnceCell<Control>,
}

impl Graph {
    pub(crate) fn new(function: &Function) -> Self {
        let successors: Vec<Vec<u32>> =
            function.blocks.iter().map(|block| block.terminator.successors().iter().map(|id| id.0).collect()).collect();
        let wto = Wto::new(&successors, Function::ENTRY.0);
        let mut predecessors = vec![Vec::new(); successors.len()];
        for &block in wto.order() {
            successors[block as usize].iter().for_each(|&next| predecessors[next as usize].push(block));
        }
        Self { successors, predecessors, wto, control: OnceCell::new() }
    }

    pub(crate) fn control(&self) -> &Control {
        self.control.get_or_init(|| Control::new(&self.successors))
    }

    /// The head of the innermost loop that holds the block.
    pub(crate) fn loop_of(&self, block: u32) -> Option<u32> {
        Some(block).filter(|&block| self.wto.is_head(block)).or(self.wto.enclosing_head(block))
    }

    /// Whether one of the block's edges leaves the loop that it is in.
    pub(crate) fn ends_loop(&self, block: u32) -> bool {
        let leaves = |head: u32| self.successors[block as usize].iter().any(|&next| !self.is_in_loop(next, head));
        self.loop_of(block).is_some_and(leaves)
    }

    pub(crate) fn heads(&self) -> impl Iterator<Item = u32> {
        self.wto.order().iter().copied().filter(|&block| self.wto.is_head(block))
    }

    pub(crate) fn is_in_loop(&self, block: u32, head: u32) -> bool {
        match (self.wto.position(block), self.wto.position(head)) {
            (Some(at), Some(start)) => (start..start + self.wto.component(head).len()).contains(&at),
            _ => false,
        }
    }

    /// For each block, whether every path that returns passes through it.
    pub(crate) fn unavoidable(&self, function: &Function) -> Vec<bool> {
        let mut unavoidable = vec![false; self.successors.len()];
        let mut furthest = 0;
        for (at, &block) in self.wto.order().iter().enumerate() {
            unavoidable[block as usize] = furthest <= at;
            if matches!(function.blocks[block as usize].terminator, Terminator::Return(_)) {
                break;
            }
            let continuing = self.successors[block as usize]
                .iter()
                .filter(|&&next| function.blocks[next as usize].terminator != Terminator::Stop);
            furthest = continuing.filter_map(|&next| self.wto.position(next)).fold(furthest, usize::max);
        }
        unavoidable
    }
}

pub(super) fn add_block(function: &mut Function, stmts: Vec<Stmt>, terminator: Terminator) -> BlockId {
    function.blocks.push(Block { stmts, terminator });
    BlockId(function.blocks.len() as u32 - 1)
}

pub(super) fn retarget(terminator: &mut Terminator, mut map: impl FnMut(BlockId) -> BlockId) {
    let mut apply = |target: &mut BlockId| *target = map(*target);
    match terminator {
        Terminator::Jump(target) => apply(target),
        Terminator::Branch { then, otherwise, .. } => [then, otherwise].into_iter().for_each(apply),
        Terminator::Switch { cases, default, .. } => {
            cases.iter_mut().map(|case| &mut case.target).chain([default]).for_each(apply);
        }
        Terminator::Choose(targets) => targets.iter_mut().for_each(apply),
        Terminator::Return(_) | Terminator::Stop => {}
    }
}

/// Takes statement `at` out of `block`, and moves what followed it into a new block.
pub(super) fn split_at(function: &mut Function, block: usize, at: usize) -> (Stmt, BlockId) {
    let rest = function.blocks[block].stmts.split_off(at + 1);
    let removed = function.blocks[block].stmts.remove(at);
    let terminator = std::mem::replace(&mut function.blocks[block].terminator, Terminator::Stop);
    (removed, add_block(function, rest, terminator))
}

/// Makes `stmts` run once, first, in an entry block that no edge enters.
pub(super) fn prepend_entry(function: &mut Function, stmts: Vec<Stmt>) {
    let moved = BlockId(function.blocks.len() as u32);
    let mut is_entered = false;
    for block in &mut function.blocks {
        retarget(&mut block.terminator, |target| {
            is_entered |= target == Function::ENTRY;
            if target == Function::ENTRY { moved } else { target }
        });
    }
    if is_entered {
        let old = std::mem::replace(&mut function.blocks[0], Block { stmts, terminator: Terminator::Jump(moved) });
        function.blocks.push(old);
    } else {
        function.blocks[0].stmts.splice(0..0, stmts);
    }
}

/// A new block that sets the flag and goes on to `target`.
pub(super) fn through_flag(function: &mut Function, var: VarId, value: i128, target: BlockId) -> BlockId {
    let value = super::add_expr(function, ExprKind::Int(value), Type::BOOL);
    add_block(function, vec![Stmt::Assign { var, value, site: None }], Terminator::Jump(target))
}
