//! What a loop changes and what its conditions read, for choosing the facts to show.

use invar_ir::{ExprId, ExprKind, Function, Stmt, Terminator, VarId};
use rustc_hash::FxHashSet;

use super::Graph;

#[derive(Default)]
pub(crate) struct LoopShape {
    pub(crate) changed: FxHashSet<VarId>,
    pub(crate) guard_variables: FxHashSet<VarId>,
    /// Named places in memory that its conditions read.
    pub(crate) guard_loads: Vec<ExprId>,
    /// The addresses that it stores to.
    pub(crate) stores: Vec<ExprId>,
}

impl LoopShape {
    pub(crate) fn new(function: &Function, graph: &Graph, head: u32) -> Self {
        let mut shape = Self::default();
        let blocks = graph.wto.component(head);
        for &index in blocks {
            let block = &function.blocks[index as usize];
            for stmt in &block.stmts {
                shape.changed.extend(stmt.defined());
                if let Stmt::Store { address, .. } = *stmt {
                    shape.stores.push(address);
                }
            }
            let leaves = |&next: &u32| {
                !graph.is_in_loop(next, head) && function.blocks[next as usize].terminator != Terminator::Stop
            };
            let Some(guard) =
                block.terminator.operand().filter(|_| graph.successors[index as usize].iter().any(leaves))
            else {
                continue;
            };
            shape.note_guard(function, guard);
            // A condition with side effects reads its variables through temporaries.
            for stmt in block.stmts.iter().rev() {
                if let Stmt::Assign { var, value, .. } = *stmt
                    && function.variable(var).name.is_none()
                    && shape.guard_variables.contains(&var)
                {
                    shape.note_guard(function, value);
                }
            }
        }
        shape
    }

    fn note_guard(&mut self, function: &Function, guard: ExprId) {
        function.walk(guard, &mut |id, node| match node.kind {
            ExprKind::Var(var) => {
                self.guard_variables.insert(var);
            }
            ExprKind::Load { name: Some(_), .. } if node.ty.as_int().is_some() => self.guard_loads.push(id),
            _ => {}
        });
    }
}
