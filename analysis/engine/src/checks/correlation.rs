//! Tells whether a test may keep a check away from the paths on which it would fail.
//!
//! A pointer is null on one path, a variable unset, a block freed. If the program makes a test after those paths have
//! met, and the check depends on that test, the two are probably linked in a way that the analysis has lost. Then the
//! failing path is no evidence.

use invar_domains::numeric::Tag;
use invar_ir::{ExprId, ExprKind, Stmt, VarId};
use petgraph::algo::dominators::{Dominators, simple_fast};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::state::{Key, Nullness, State};
use crate::transfer::Machine;

#[derive(Default)]
pub(super) struct Correlations {
    /// The states in which each test is made.
    tests: Vec<(u32, State)>,
    postdominators: Option<Dominators<NodeIndex>>,
}

impl Correlations {
    pub(super) fn note_test(&mut self, block: u32, state: &State) {
        self.tests.push((block, state.clone()));
    }

    /// `tag` is the evidence for the failure at `block`. With `suspects_all`, a test counts even where every path
    /// that reaches it has that evidence.
    pub(super) fn may_be_guarded(&mut self, machine: &mut Machine, block: u32, tag: Tag, suspects_all: bool) -> bool {
        self.guards(machine, block).into_iter().any(|guard| {
            let states = || self.tests.iter().filter(move |test| test.0 == guard).map(|test| &test.1);
            let terminator = &machine.function.blocks[guard as usize].terminator;
            let presence: Vec<Option<bool>> = states().map(|state| presence(machine, state, tag)).collect();
            presence.iter().any(Option::is_some)
                && (suspects_all || presence.iter().any(|each| *each != Some(true)))
                && terminator.operand().is_none_or(|condition| !is_independent(machine, guard, condition))
                && states().any(|state| machine.edges(state.clone(), terminator).len() > 1)
        })
    }

    /// The tests that decide, directly or not, whether the block runs.
    fn guards(&mut self, machine: &Machine, block: u32) -> Vec<u32> {
        let successors = &machine.body.graph.successors;
        let tree = self.postdominators.get_or_insert_with(|| postdominators(successors));
        let mut decided_by: Vec<Vec<u32>> = vec![Vec::new(); successors.len() + 1];
        for (test, arms) in (0..).zip(successors).filter(|(_, arms)| arms.len() > 1) {
            let meeting = tree.immediate_dominator(test.into());
            for &arm in arms {
                let below = tree.dominators(arm.into()).into_iter().flatten();
                below.take_while(|&each| Some(each) != meeting).for_each(|each| decided_by[each.index()].push(test));
            }
        }
        let (mut guards, mut pending) = (Vec::new(), vec![block]);
        let mut is_found = vec![false; successors.len()];
        while let Some(block) = pending.pop() {
            for &test in &decided_by[block as usize] {
                if !std::mem::replace(&mut is_found[test as usize], true) {
                    guards.push(test);
                    pending.push(test);
                }
            }
        }
        guards
    }
}

fn postdominators(successors: &[Vec<u32>]) -> Dominators<NodeIndex> {
    let exit = successors.len() as u32;
    let mut reversed: DiGraph<(), ()> = DiGraph::new();
    (0..=exit).for_each(|_| _ = reversed.add_node(()));
    for (block, targets) in (0..).zip(successors) {
        reversed
            .extend_with_edges(targets.iter().chain(targets.is_empty().then_some(&exit)).map(|&next| (next, block)));
    }
    simple_fast(&reversed, exit.into())
}

/// Whether the state holds the evidence at all, and if so whether on every path.
fn presence(machine: &Machine, state: &State, tag: Tag) -> Option<bool> {
    let nulls = state.pointers.iter().filter(|(_, pointer)| pointer.null_tag == tag);
    let is_flag = |&dim: &u32| matches!(machine.dims.key(dim), Key::Unset(_) | Key::Life(_) | Key::Cell { .. });
    let flags = state.numbers.dims().filter(is_flag).filter_map(|dim| state.numbers.get(dim));
    let flags =
        flags.filter(|flag| flag.high == tag || flag.low == tag).map(|flag| flag.number.as_constant().is_some());
    nulls.map(|(_, pointer)| pointer.nullness == Nullness::Always).chain(flags).reduce(|all, one| all && one)
}

/// Whether the condition reads only inputs that nothing else looks at.
fn is_independent(machine: &Machine, guard: u32, condition: ExprId) -> bool {
    let function = machine.function;
    let is_read = |expr: ExprId, var: VarId| crate::prepare::mentions(function, expr, var);
    let is_fresh = |var: VarId| {
        (0..).zip(&function.blocks).all(|(index, block)| {
            let leaves_alone = |stmt: &Stmt| match stmt {
                Stmt::Call(call) if call.arguments.is_empty() => true,
                Stmt::Assign { value, .. } if is_read(*value, var) => false,
                _ => stmt.defined() != Some(var),
            };
            block.stmts.iter().all(leaves_alone)
                && (index == guard || block.terminator.operand().is_none_or(|other| !is_read(other, var)))
        })
    };
    let mut is_independent = true;
    function.walk(condition, &mut |_, node| {
        is_independent &= match node.kind {
            ExprKind::Var(var) => is_independent && is_fresh(var),
            ExprKind::Load { .. } | ExprKind::Any => false,
            _ => true,
        };
    });
    is_independent
}
