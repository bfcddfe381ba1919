//! Picks the conditions by which paths are kept apart: flags and sentinels, and tests made twice.

use invar_domains::Interval;
use invar_ir::{BinaryOp, Block, CheckKind, Comparison, ExprId, ExprKind, Function, Stmt, Terminator, VarId};
use rustc_hash::FxHashMap;

use super::outcomes::{Pair, compared_pair};
use super::patterns::{as_literal, as_variable, mentions, uncast};
use super::{Graph, Liveness};

/// The key of a disjunct has two bits for each.
const MAX_PER_BLOCK: usize = 16;

/// Whether a variable lies in a range. A pointer counts as zero if it is null.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Predicate {
    pub(crate) var: VarId,
    pub(crate) range: Interval,
}

impl Predicate {
    pub(super) fn is_zero(var: VarId) -> Self {
        Self { var, range: Interval::constant(0) }
    }
}

pub(crate) struct Flags {
    /// For each block, those that a later test reads, the most useful first.
    by_block: Vec<Vec<Predicate>>,
    pub(crate) max_disjuncts: usize,
}

impl Flags {
    pub(super) fn new(
        function: &Function,
        graph: &Graph,
        predicates: Vec<Predicate>,
        always_live: &[VarId],
        remembered: &[(VarId, Pair)],
        max_disjuncts: usize,
    ) -> Self {
        if predicates.is_empty() {
            return Self { by_block: Vec::new(), max_disjuncts };
        }
        let mut bits: FxHashMap<VarId, Vec<usize>> = FxHashMap::default();
        predicates.iter().enumerate().for_each(|(bit, predicate)| bits.entry(predicate.var).or_default().push(bit));
        let bits_of = |var: VarId| bits.get(&var).into_iter().flatten().copied();
        let tested = Liveness::solve(function, graph, predicates.len(), |block, effect| {
            for_each_test(function, &block.terminator, &mut |test| {
                bits_of(test.var).filter(|&bit| predicates[bit] == test).for_each(|bit| effect.read(bit));
            });
            let pair = compared_pair(function, &block.terminator);
            let flags = remembered.iter().filter(|flag| Some(flag.1) == pair);
            flags.flat_map(|flag| bits_of(flag.0)).for_each(|bit| effect.read(bit));
            for stmt in block.stmts.iter().rev() {
                stmt.defined().into_iter().flat_map(bits_of).for_each(|bit| effect.write(bit));
                if let Some((_, from)) = as_copy(function, stmt).filter(|(to, _)| bits.contains_key(to)) {
                    bits_of(from).for_each(|bit| effect.read(bit));
                }
            }
        });
        let live_in = |block: u32| {
            let is_live =
                |&(bit, each): &(usize, &Predicate)| tested.is_live(block, bit) || always_live.contains(&each.var);
            predicates.iter().enumerate().filter(is_live).map(|(_, each)| *each).take(MAX_PER_BLOCK).collect()
        };
        Self { by_block: (0..function.blocks.len() as u32).map(live_in).collect(), max_disjuncts }
    }

    pub(crate) fn at(&self, block: u32) -> &[Predicate] {
        self.by_block.get(block as usize).map_or(&[], Vec::as_slice)
    }
}

#[derive(Clone, Copy, Default)]
struct Usage {
    /// Somewhere it gets a literal or a truth value.
    is_set: bool,
    /// It is computed from itself, as a counter is.
    is_stepped: bool,
}

/// `with_cases` are the results of calls that have cases. With `splits_returns`, returning a flag counts as testing it.
pub(super) fn predicates(function: &Function, with_cases: &[VarId], splits_returns: bool) -> Vec<Predicate> {
    let statements = || function.blocks.iter().flat_map(|block| &block.stmts);
    let copies: Vec<(VarId, VarId)> = statements().filter_map(|stmt| as_copy(function, stmt)).collect();
    let usage = usage(function, &copies, with_cases);

    let mut tests: Vec<Predicate> = Vec::new();
    let mut counts: FxHashMap<Predicate, usize> = FxHashMap::default();
    let returns = |block: &&Block| matches!(block.terminator, Terminator::Return(_));
    let (returning, testing): (Vec<_>, Vec<_>) = function.blocks.iter().partition(returns);
    for block in testing.into_iter().chain(returning.into_iter().filter(|_| splits_returns)) {
        for_each_test(function, &block.terminator, &mut |test| {
            let count = counts.entry(test).or_default();
            *count += 1;
            if *count == 1 {
                tests.push(test);
            }
        });
    }
    tests.retain(|test| {
        let usage = usage[test.var.index()];
        !usage.is_stepped && (usage.is_set || counts[test] > 1)
    });

    let mut sources: FxHashMap<VarId, Vec<VarId>> = FxHashMap::default();
    let is_flag = |var: VarId| usage[var.index()].is_set && !usage[var.index()].is_stepped;
    copies.iter().filter(|(_, from)| is_flag(*from)).for_each(|&(to, from)| sources.entry(to).or_default().push(from));
    let mut next = 0;
    while let Some(&test) = tests.get(next).filter(|_| tests.len() < 4 * function.blocks.len()) {
        for &var in sources.get(&test.var).into_iter().flatten() {
            let inherited = Predicate { var, ..test };
            if counts.insert(inherited, 1).is_none() {
                tests.push(inherited);
            }
        }
        next += 1;
    }
    tests.sort_by_key(|test| (!usage[test.var.index()].is_set, function.variable(test.var).name.is_some()));
    tests
}

fn usage(function: &Function, copies: &[(VarId, VarId)], with_cases: &[VarId]) -> Vec<Usage> {
    let mut usage = vec![Usage::default(); function.variables.len()];
    with_cases.iter().for_each(|var| usage[var.index()].is_set = true);
    for stmt in function.blocks.iter().flat_map(|block| &block.stmts) {
        if let Stmt::Assign { var, value, .. } = *stmt {
            let usage = &mut usage[var.index()];
            usage.is_set |=
                matches!(uncast(function, value), ExprKind::Int(_) | ExprKind::Null | ExprKind::Compare { .. });
            usage.is_stepped |= mentions(function, value, var);
        }
    }
    // Chains of copies are short: a temporary, an inlined result, the variable.
    for _ in 0..3 {
        for (to, from) in copies {
            let from = usage[from.index()];
            usage[to.index()].is_set |= from.is_set && !from.is_stepped;
        }
    }
    usage
}

fn as_copy(function: &Function, stmt: &Stmt) -> Option<(VarId, VarId)> {
    match *stmt {
        Stmt::Assign { var, value, .. } => Some((var, as_variable(function, value)?)),
        _ => None,
    }
}

/// Whether the function tests the pointer, and on one side of that test never goes through it again.
pub(super) fn is_optional(function: &Function, graph: &Graph, var: VarId) -> bool {
    let is_checked = |stmt: &Stmt| {
        let mut is_mentioned = false;
        if matches!(stmt, Stmt::Check(check) if check.kind == CheckKind::Null) {
            stmt.for_each_expr(|expr| is_mentioned |= mentions(function, expr, var));
        }
        is_mentioned
    };
    let spares = |&arm: &u32| {
        let (mut pending, mut is_seen) = (vec![arm], vec![false; function.blocks.len()]);
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut is_seen[block as usize], true) {
                if function.blocks[block as usize].stmts.iter().any(is_checked) {
                    return false;
                }
                pending.extend(&graph.successors[block as usize]);
            }
        }
        true
    };
    function.blocks.iter().zip(&graph.successors).any(|(block, arms)| {
        let mut is_tested = false;
        for_each_test(function, &block.terminator, &mut |test| is_tested |= test.var == var);
        is_tested && arms.iter().any(spares)
    })
}

fn for_each_test(function: &Function, terminator: &Terminator, visit: &mut impl FnMut(Predicate)) {
    match terminator {
        Terminator::Branch { condition, .. } => for_each_atom(function, *condition, visit),
        // A caller will test it.
        Terminator::Return(Some(value)) => {
            as_variable(function, *value).map(Predicate::is_zero).into_iter().for_each(visit)
        }
        Terminator::Switch { value, cases, .. } if cases.len() <= 4 => {
            if let Some(var) = as_variable(function, *value) {
                cases.iter().for_each(|case| visit(Predicate { var, range: Interval::new(case.low, case.high) }));
            }
        }
        _ => {}
    }
}

fn for_each_atom(function: &Function, condition: ExprId, visit: &mut impl FnMut(Predicate)) {
    match *uncast(function, condition) {
        ExprKind::Var(var) => visit(Predicate::is_zero(var)),
        ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, left, right, .. }
            if as_literal(function, right).is_none() =>
        {
            for_each_atom(function, left, visit);
            for_each_atom(function, right, visit);
        }
        ExprKind::Compare { op, left, right } => {
            let oriented = |op, left, right| Some((op, as_variable(function, left)?, as_literal(function, right)?));
            if let Some((op, var, threshold)) =
                oriented(op, left, right).or_else(|| oriented(op.swapped(), right, left))
            {
                let range = match op {
                    Comparison::Eq | Comparison::Ne => Interval::constant(threshold),
                    Comparison::Lt | Comparison::Ge => Interval::new(i128::MIN, threshold - 1),
                    Comparison::Le | Comparison::Gt => Interval::new(i128::MIN, threshold),
                };
                visit(Predicate { var, range });
            }
        }
        _ => {}
    }
}
