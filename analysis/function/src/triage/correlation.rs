//! Tells whether a test may keep a check away from the paths on which it would fail.
//!
//! A pointer is null on one path, a variable unset, a block freed. If the program makes a test after those paths have
//! met, and the check depends on that test, the two are probably linked in a way that the analysis has lost. Then the
//! failing path is no evidence.

use invar_domains::numeric::Tag;
use invar_ir::{ExprId, ExprKind, Stmt, VarId};

use super::assertions::narrows_at;
use crate::evidence::site_of;
use crate::fixpoint::TestStates;
use crate::state::{Key, Nullness, State};
use crate::transfer::Transformer;

/// `tag` is the evidence for the failure at `block`. With `suspects_all`, a test counts even where every path
/// that reaches it has that evidence.
pub(crate) fn may_be_guarded(
    transformer: &mut Transformer,
    tests: &TestStates,
    block: u32,
    tag: Tag,
    suspects_all: bool,
) -> bool {
    let mut guards: Vec<u32> = transformer.body.graph.control().guards(block).iter().map(|guard| guard.test).collect();
    guards.dedup();
    guards.into_iter().any(|guard| {
        let terminator = &transformer.function.blocks[guard as usize].terminator;
        let presence: Vec<Option<bool>> = tests.at(guard).map(|state| presence(transformer, state, tag)).collect();
        presence.iter().any(Option::is_some)
            && (suspects_all || presence.iter().any(|each| *each != Some(true)))
            && terminator.operand().is_none_or(|condition| !is_independent(transformer, guard, condition))
            && can_go_both_ways(transformer, tests, guard, tag)
    })
}

/// Whether a pointer is found to be null by one operand of a longer test, as in `!value && callback`. The author may
/// know that the others never let it through. That is too little to go on when the use is in another function.
pub(crate) fn is_one_operand(transformer: &Transformer, tests: &TestStates, tag: Tag) -> bool {
    let (function, graph) = (transformer.function, &transformer.body.graph);
    let Some(site) = site_of(tag) else { return false };
    let starts_arm = |stmt: &Stmt| matches!(stmt, Stmt::Mark(_));
    let goes_on_testing = |&next: &u32| {
        !function.blocks[next as usize].stmts.iter().any(starts_arm)
            && tests.at(next).any(|state| presence(transformer, state, tag) == Some(true))
    };
    (0..function.blocks.len() as u32)
        .any(|block| narrows_at(function, block, site) && graph.successors[block as usize].iter().any(goes_on_testing))
}

/// Paths that are kept apart may each go one way. Then it matters that those with the evidence do not all go the same.
fn can_go_both_ways(transformer: &mut Transformer, tests: &TestStates, guard: u32, tag: Tag) -> bool {
    let (terminator, mut taken) = (&transformer.function.blocks[guard as usize].terminator, None);
    tests.at(guard).any(|state| match &transformer.edges(state.clone(), terminator)[..] {
        [] => false,
        [(target, _)] => presence(transformer, state, tag).is_some() && *taken.get_or_insert(*target) != *target,
        _ => true,
    })
}

/// Whether the state holds the evidence at all, and if so whether on every path.
fn presence(transformer: &Transformer, state: &State, tag: Tag) -> Option<bool> {
    let nulls = state.pointers.iter().filter(|(_, pointer)| pointer.null_tag == tag);
    let is_flag = |&dim: &u32| matches!(transformer.dims.key(dim), Key::Unset(_) | Key::Life(_) | Key::Cell { .. });
    let flags = state.numbers.dims().filter(is_flag).filter_map(|dim| state.numbers.get(dim));
    let flags =
        flags.filter(|flag| flag.high == tag || flag.low == tag).map(|flag| flag.number.as_constant().is_some());
    nulls.map(|(_, pointer)| pointer.nullness == Nullness::Always).chain(flags).reduce(|all, one| all && one)
}

/// Whether the condition reads only inputs that nothing else looks at.
fn is_independent(transformer: &Transformer, guard: u32, condition: ExprId) -> bool {
    let function = transformer.function;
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
