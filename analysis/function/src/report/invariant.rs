//! A state, told in the names of the source.

use invar_domains::numeric::{Dim, Sense};
use invar_ir::{ExprId, ExprKind, IntType, Mark, SiteId, Stmt, Symbol, VarId};
use rustc_hash::FxHashMap;

use crate::effort::Keep;
use crate::fixpoint::Point;
use crate::prepare::LoopShape;
use crate::state::State;
use crate::transfer::Transformer;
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
    transformer: &Transformer,
    site: SiteId,
    state: &State,
    point: Point,
) {
    let state = match all.remove(&site) {
        Some(earlier) => earlier.state.join(state, &transformer.dims),
        None => state.clone(),
    };
    all.insert(site, Gathered { state, point });
}

/// The head of each loop that can go round, by the site of its marks.
pub(super) fn loop_heads(transformer: &Transformer) -> FxHashMap<SiteId, u32> {
    let site = |stmt: &Stmt| if let Stmt::Mark(Mark::LoopHead(site)) = stmt { Some(*site) } else { None };
    let heads = transformer.body.graph.heads();
    heads
        .filter_map(|head| Some((transformer.function.blocks[head as usize].stmts.iter().find_map(site)?, head)))
        .collect()
}

pub(super) fn shape_of(transformer: &Transformer, head: Option<&u32>) -> LoopShape {
    head.map(|&head| LoopShape::new(transformer.function, &transformer.body.graph, head)).unwrap_or_default()
}

/// The named integer variables in use at the point, and those of `also`.
pub(super) fn variables(
    transformer: &Transformer,
    state: &State,
    point: Point,
    shape: &LoopShape,
    also: impl Fn(VarId) -> bool,
) -> Vec<Named> {
    let function = transformer.function;
    let mut named: Vec<Named> = Vec::new();
    for var in state.numbers.dims().take_while(|&dim| transformer.dims.is_variable(dim)).map(VarId) {
        let variable = function.variable(var);
        let (Some(name), Some(ty)) = (&variable.name, variable.ty.as_int()) else { continue };
        if transformer.effort.keep == Keep::Names
            || also(var)
            || transformer.body.liveness.is_read_from(function, point.block, point.at, var)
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
pub(super) fn all_variables(transformer: &Transformer, state: &State) -> Vec<Named> {
    let named = |dim: Dim| {
        let variable = transformer.function.variable(VarId(dim));
        let (name, ty) = (variable.name.clone()?, variable.ty.as_int()?);
        Some(Named { dim, name, ty, declaration: variable.site, changes: false, in_guard: false })
    };
    state.numbers.dims().take_while(|&dim| transformer.dims.is_variable(dim)).filter_map(named).collect()
}

/// The place that a named load reads in this state.
pub(super) fn place(transformer: &mut Transformer, state: &mut State, load: ExprId) -> Option<Named> {
    let expr = transformer.function.expr(load);
    let ExprKind::Load { name: Some(name), .. } = &expr.kind else { return None };
    let mut is_spelled = true;
    transformer.function.walk(load, &mut |_, node| {
        is_spelled &= !matches!(node.kind, ExprKind::Var(var) if transformer.function.variable(var).name.is_none());
    });
    let dim = transformer.holder(state, load).filter(|_| is_spelled)?;
    Some(Named { dim, name: name.clone(), ty: expr.ty.as_int()?, declaration: None, changes: false, in_guard: true })
}

/// What holds in a loop of the variables in use, of those of `also`, and of the places that its conditions read.
pub(super) fn of_loop(
    transformer: &mut Transformer,
    state: &State,
    point: Point,
    shape: &LoopShape,
    also: impl Fn(VarId) -> bool,
) -> Invariant {
    let mut state = state.clone();
    let mut named = variables(transformer, &state, point, shape, also);
    for &load in &shape.guard_loads {
        let Some(mut place) = place(transformer, &mut state, load) else { continue };
        if named.iter().all(|other| other.name != place.name && other.dim != place.dim) {
            let ExprKind::Load { address, .. } = transformer.function.expr(load).kind else { continue };
            place.changes = shape.stores.iter().any(|&stored| is_same(transformer, stored, address));
            named.push(place);
        }
    }
    describe(transformer, &state, &named)
}

fn is_same(transformer: &Transformer, first: ExprId, second: ExprId) -> bool {
    match (&transformer.function.expr(first).kind, &transformer.function.expr(second).kind) {
        (ExprKind::Field { base, offset }, ExprKind::Field { base: other, offset: other_offset }) => {
            offset == other_offset && is_same(transformer, *base, *other)
        }
        (ExprKind::Load { address, .. }, ExprKind::Load { address: other, .. }) => {
            is_same(transformer, *address, *other)
        }
        (first, second) => first == second,
    }
}

pub(super) fn describe(transformer: &Transformer, state: &State, named: &[Named]) -> Invariant {
    let variable = |each: &Named| {
        Some(VariableFact {
            name: each.name.clone(),
            ty: each.ty,
            number: transformer.coarsened(state.numbers.get(each.dim)?, each.ty).number,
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
