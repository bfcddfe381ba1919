//! A state, told in the names of the source.

use invar_domains::numeric::{Dim, Sense};
use invar_ir::{ExprId, ExprKind, IntType, Mark, SiteId, Stmt, Symbol, VarId};
use rustc_hash::FxHashMap;

use crate::effort::Keep;
use crate::fixpoint::Point;
use crate::prepare::LoopShape;
use crate::state::State;
use crate::transfer::Machine;
use crate::{Invariant, Relation, VariableFact};

/// A dimension that users can name.
#[derive(Clone)]
pub(super) struct Named {
    pub(super) dim: Dim,
    pub(super) name: Symbol,
    pub(super) ty: IntType,
    pub(super) declaration: Option<SiteId>,
    pub(super) changes: bool,
    pub(super) in_guard: bool,
}

/// The join of the states that reach the copies of one source point.
pub(super) struct Gathered {
    pub(super) state: State,
    pub(super) point: Point,
}

pub(super) fn gather(
    all: &mut FxHashMap<SiteId, Gathered>,
    machine: &Machine,
    site: SiteId,
    state: &State,
    point: Point,
) {
    let state = match all.remove(&site) {
        Some(earlier) => earlier.state.join(state, &machine.dims),
        None => state.clone(),
    };
    all.insert(site, Gathered { state, point });
}

/// The head of each loop that can go round, by the site of its marks.
pub(super) fn loop_heads(machine: &Machine) -> FxHashMap<SiteId, u32> {
    let site = |stmt: &Stmt| if let Stmt::Mark(Mark::LoopHead(site)) = stmt { Some(*site) } else { None };
    let heads = machine.body.graph.heads();
    heads.filter_map(|head| Some((machine.function.blocks[head as usize].stmts.iter().find_map(site)?, head))).collect()
}

pub(super) fn shape_of(machine: &Machine, head: Option<&u32>) -> LoopShape {
    head.map(|&head| LoopShape::new(machine.function, &machine.body.graph, head)).unwrap_or_default()
}

/// The named integer variables in use at the point, and those of `also`.
pub(super) fn variables(
    machine: &Machine,
    state: &State,
    point: Point,
    shape: &LoopShape,
    also: impl Fn(VarId) -> bool,
) -> Vec<Named> {
    let function = machine.function;
    let mut named: Vec<Named> = Vec::new();
    for var in state.numbers.dims().take_while(|&dim| machine.dims.is_variable(dim)).map(VarId) {
        let variable = function.variable(var);
        let (Some(name), Some(ty)) = (&variable.name, variable.ty.as_int()) else { continue };
        if machine.effort.keep == Keep::Names
            || also(var)
            || machine.body.liveness.is_read_from(function, point.block, point.at, var)
        {
            // Of two variables with one name, the later hides the earlier.
            named.retain(|earlier| earlier.name != *name);
            let (changes, in_guard) = (shape.changed.contains(&var), shape.guard_variables.contains(&var));
            named.push(Named { dim: var.0, name: name.clone(), ty, declaration: variable.site, changes, in_guard });
        }
    }
    named
}

/// Every named integer variable that the state tracks, namesakes included.
pub(super) fn all_variables(machine: &Machine, state: &State) -> Vec<Named> {
    let named = |dim: Dim| {
        let variable = machine.function.variable(VarId(dim));
        let (name, ty) = (variable.name.clone()?, variable.ty.as_int()?);
        Some(Named { dim, name, ty, declaration: variable.site, changes: false, in_guard: false })
    };
    state.numbers.dims().take_while(|&dim| machine.dims.is_variable(dim)).filter_map(named).collect()
}

/// The place that a named load reads in this state.
pub(super) fn place(machine: &mut Machine, state: &mut State, load: ExprId) -> Option<Named> {
    let expr = machine.function.expr(load);
    let ExprKind::Load { name: Some(name), .. } = &expr.kind else { return None };
    let mut is_spelled = true;
    machine.function.walk(load, &mut |_, node| {
        is_spelled &= !matches!(node.kind, ExprKind::Var(var) if machine.function.variable(var).name.is_none());
    });
    let dim = machine.holder(state, load).filter(|_| is_spelled)?;
    Some(Named { dim, name: name.clone(), ty: expr.ty.as_int()?, declaration: None, changes: false, in_guard: true })
}

/// What holds in a loop of the variables in use, of those of `also`, and of the places that its conditions read.
pub(super) fn of_loop(
    machine: &mut Machine,
    state: &State,
    point: Point,
    shape: &LoopShape,
    also: impl Fn(VarId) -> bool,
) -> Invariant {
    let mut state = state.clone();
    let mut named = variables(machine, &state, point, shape, also);
    for &load in &shape.guard_loads {
        let Some(mut place) = place(machine, &mut state, load) else { continue };
        if named.iter().all(|other| other.name != place.name && other.dim != place.dim) {
            let ExprKind::Load { address, .. } = machine.function.expr(load).kind else { continue };
            place.changes = shape.stores.iter().any(|&stored| is_same(machine, stored, address));
            named.push(place);
        }
    }
    describe(machine, &state, &named)
}

fn is_same(machine: &Machine, first: ExprId, second: ExprId) -> bool {
    match (&machine.function.expr(first).kind, &machine.function.expr(second).kind) {
        (ExprKind::Field { base, offset }, ExprKind::Field { base: other, offset: other_offset }) => {
            offset == other_offset && is_same(machine, *base, *other)
        }
        (ExprKind::Load { address, .. }, ExprKind::Load { address: other, .. }) => is_same(machine, *address, *other),
        (first, second) => first == second,
    }
}

pub(super) fn describe(machine: &Machine, state: &State, named: &[Named]) -> Invariant {
    let variable = |each: &Named| {
        Some(VariableFact {
            name: each.name.clone(),
            ty: each.ty,
            number: machine.coarsened(state.numbers.get(each.dim)?, each.ty).number,
            declaration: each.declaration,
            changes: each.changes,
            in_guard: each.in_guard,
        })
    };
    Invariant { variables: named.iter().filter_map(variable).collect(), relations: relations(state, named) }
}

pub(super) fn relations(state: &State, named: &[Named]) -> Vec<Relation> {
    let name = |dim: Dim| named.iter().find(|each| each.dim == dim).map(|each| each.name.clone());
    let found = state.numbers.relations(&|dim| named.iter().any(|each| each.dim == dim));
    let relation = |(linear, sense): (invar_domains::numeric::Linear, Sense)| {
        let terms = linear.terms().iter().map(|&(dim, factor)| Some((factor, name(dim)?))).collect::<Option<_>>()?;
        Some(Relation { terms, is_equality: sense == Sense::Zero, constant: linear.offset().checked_neg()? })
    };
    found.into_iter().filter_map(relation).collect()
}
