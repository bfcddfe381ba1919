//! Which variables may still be read.

use invar_domains::solver::{self, Dataflow, Direction, Traversal, Worklist};
use invar_ir::{Block, ExprId, ExprKind, Function, Obligation, Slot, Stmt, VarId};
use smallvec::{SmallVec, smallvec};

use super::Graph;

/// A set of bits for the entry of each block.
pub(crate) struct Liveness {
    words: usize,
    live: Vec<u64>,
}

/// What a block does to the bits, told from its end to its start.
pub(super) struct BlockEffect<'a> {
    read: &'a mut [u64],
    written: &'a mut [u64],
}

impl BlockEffect<'_> {
    pub(super) fn read(&mut self, bit: usize) {
        self.read[bit / 64] |= 1 << (bit % 64);
    }

    pub(super) fn write(&mut self, bit: usize) {
        self.read[bit / 64] &= !(1 << (bit % 64));
        self.written[bit / 64] |= 1 << (bit % 64);
    }
}

type Bits = SmallVec<[u64; 4]>;

/// The backward problem. A block's state is what is live at its exit.
struct Flow<'a> {
    graph: &'a solver::Graph,
    words: usize,
    read: &'a [u64],
    written: &'a [u64],
}

impl Flow<'_> {
    fn at_entry(&self, block: u32, mut live: Bits) -> Bits {
        for (word, at) in live.iter_mut().zip(block as usize * self.words..) {
            *word = *word & !self.written[at] | self.read[at];
        }
        live
    }
}

impl Dataflow for Flow<'_> {
    type State = Bits;

    fn transfer(&mut self, block: u32, at_exit: Bits, out: &mut Vec<(u32, Bits)>) {
        let live = self.at_entry(block, at_exit);
        out.extend(self.graph.targets(block).iter().map(|&earlier| (earlier, Bits::from_slice(&live))));
    }

    fn join(&mut self, _: u32, mut first: Bits, second: &Bits) -> Bits {
        first.iter_mut().zip(second).for_each(|(word, more)| *word |= more);
        first
    }

    fn leq(&mut self, first: &Bits, second: &Bits) -> bool {
        first.iter().zip(second).all(|(word, allowed)| word & !allowed == 0)
    }
}

impl Liveness {
    pub(super) fn solve(
        function: &Function,
        graph: &Graph,
        bits: usize,
        mut describe: impl FnMut(&Block, &mut BlockEffect),
    ) -> Self {
        let words = bits.div_ceil(64);
        let row = |block: u32| block as usize * words..(block as usize + 1) * words;
        let mut read = vec![0; words * function.blocks.len()];
        let mut written = read.clone();
        for &block in graph.wto.order() {
            let mut effect = BlockEffect { read: &mut read[row(block)], written: &mut written[row(block)] };
            describe(&function.blocks[block as usize], &mut effect);
        }
        let backward = solver::Graph::new(&graph.successors, 0, Direction::Backward, Traversal::ReversePostorder);
        let mut flow = Flow { graph: &backward, words, read: &read, written: &written };
        let mut worklist = Worklist::ascending(&backward, vec![Some(smallvec![0; words]); function.blocks.len()]);
        let at_exits = worklist.run(&mut flow, u64::MAX).ok().and_then(|()| worklist.into_solution());
        // With no solution, everything is live.
        let at_exit =
            |block: usize| at_exits.as_ref().and_then(|all| all[block].clone()).unwrap_or(smallvec![!0; words]);
        let live = (0..function.blocks.len()).flat_map(|block| flow.at_entry(block as u32, at_exit(block))).collect();
        Self { words, live }
    }

    pub(crate) fn of_variables(function: &Function, graph: &Graph) -> Self {
        Self::solve(function, graph, function.variables.len(), |block, effect| {
            if let Some(operand) = block.terminator.operand() {
                for_each_variable(function, operand, &mut |var| effect.read(var.index()));
            }
            for stmt in block.stmts.iter().rev() {
                if let Some(var) = stmt.defined() {
                    effect.write(var.index());
                }
                for_each_read(function, stmt, &mut |var| effect.read(var.index()));
            }
        })
    }

    pub(crate) fn is_live(&self, block: u32, bit: usize) -> bool {
        self.live[block as usize * self.words + bit / 64] >> (bit % 64) & 1 == 1
    }

    /// Whether `var` may be read from statement `from` of `block` on, before it is written.
    pub(crate) fn is_read_from(&self, function: &Function, block: u32, from: usize, var: VarId) -> bool {
        let block = &function.blocks[block as usize];
        let mut is_read = false;
        for stmt in &block.stmts[from..] {
            for_each_read(function, stmt, &mut |read| is_read |= read == var);
            if is_read || stmt.defined() == Some(var) {
                return is_read;
            }
        }
        if let Some(operand) = block.terminator.operand() {
            for_each_variable(function, operand, &mut |read| is_read |= read == var);
        }
        is_read || block.terminator.successors().iter().any(|next| self.is_live(next.0, var.index()))
    }

    /// The variables that may be read while they are uninitialised.
    pub(super) fn doubtful(&self, function: &Function) -> Vec<bool> {
        let mut doubtful: Vec<bool> = (0..function.variables.len()).map(|var| self.is_live(0, var)).collect();
        function.parameters.iter().for_each(|parameter| doubtful[parameter.index()] = false);
        let mut declared_in = vec![usize::MAX; doubtful.len()];
        for (index, block) in function.blocks.iter().enumerate() {
            let mut declared = Vec::new();
            for stmt in &block.stmts {
                if !declared.is_empty() {
                    for_each_read(function, stmt, &mut |var| {
                        doubtful[var.index()] |= declared_in[var.index()] == index
                    });
                }
                match (stmt, stmt.defined()) {
                    (Stmt::Declare(var), _) => {
                        declared_in[var.index()] = index;
                        declared.push(*var);
                    }
                    (_, Some(var)) => declared_in[var.index()] = usize::MAX,
                    _ => {}
                }
            }
            for var in declared.into_iter().filter(|var| declared_in[var.index()] == index) {
                doubtful[var.index()] |= self.is_read_from(function, index as u32, block.stmts.len(), var);
            }
        }
        doubtful
    }
}

fn for_each_variable(function: &Function, expr: ExprId, visit: &mut impl FnMut(VarId)) {
    function.walk(expr, &mut |_, node| {
        if let ExprKind::Var(var) = node.kind {
            visit(var);
        }
    });
}

fn for_each_read(function: &Function, stmt: &Stmt, visit: &mut impl FnMut(VarId)) {
    stmt.for_each_expr(|root| for_each_variable(function, root, visit));
    if let Stmt::Check(check) = stmt {
        for obligation in &check.obligations {
            if let Obligation::Initialized(Slot::Var(var)) = obligation {
                visit(*var);
            }
        }
    }
}
