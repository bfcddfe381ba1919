//! The observer that gathers what hovers and the teaching outputs need.

use std::collections::BTreeMap;

use invar_ir::{BlockId, ExprId, ExprKind, Mark, SiteId, Stmt};
use rustc_hash::FxHashMap;

use super::invariant::{self, Gathered};
use super::states::{self, SiteStates};
use super::values::{self, SiteValues};
use crate::fixpoint::{Observer, Point, Trace};
use crate::prepare::LoopShape;
use crate::state::{Paths, State};
use crate::transfer::Machine;
use crate::{Depth, Details, ExpressionFact, Invariant, LoopDetails, Relation};

pub(crate) struct Inspection {
    depth: Depth,
    values: SiteValues,
    /// The state at each read of a named integer, and the read.
    reads: FxHashMap<SiteId, Gathered>,
    read_exprs: FxHashMap<SiteId, Option<ExprId>>,
    heads: FxHashMap<SiteId, Gathered>,
    exits: FxHashMap<SiteId, Gathered>,
    /// The states at the copies of each loop's head.
    unrolled: FxHashMap<SiteId, Vec<(Point, State)>>,
    /// An inner loop may have been solved only in rounds that were narrowed away.
    reached_heads: Vec<u32>,
    statements: SiteStates,
    /// On entry to each block or to a copy of it.
    blocks: BTreeMap<u32, Vec<State>>,
    exit: Vec<Invariant>,
}

impl Inspection {
    pub(crate) fn new(depth: Depth) -> Self {
        Self {
            depth,
            values: SiteValues::default(),
            reads: FxHashMap::default(),
            read_exprs: FxHashMap::default(),
            heads: FxHashMap::default(),
            exits: FxHashMap::default(),
            unrolled: FxHashMap::default(),
            reached_heads: Vec::new(),
            statements: SiteStates::default(),
            blocks: BTreeMap::new(),
            exit: Vec::new(),
        }
    }

    fn note_values(&mut self, machine: &mut Machine, state: &State, point: Point, root: ExprId) {
        let function = machine.function;
        function.walk(root, &mut |id, node| {
            let Some(site) = node.site.filter(|&site| machine.body.origins.get(site).is_none()) else { return };
            let own = &mut state.clone();
            let operand = machine.evaluate(own, id);
            self.values.add(site, values::describe(machine, own, &operand, node.ty));
            let read = self.read_exprs.entry(site).or_insert(Some(id));
            let is_named = matches!(node.kind, ExprKind::Var(_) | ExprKind::Load { name: Some(_), .. })
                && node.ty.as_int().is_some();
            if is_named && read.is_some_and(|first| function.expr(first).kind == node.kind) {
                invariant::gather(&mut self.reads, machine, site, own, point);
            } else {
                *read = None;
            }
        });
    }

    fn relations_at(&mut self, machine: &mut Machine, site: SiteId) -> Option<Vec<Relation>> {
        let (read, Gathered { mut state, point }) = ((*self.read_exprs.get(&site)?)?, self.reads.remove(&site)?);
        if state.numbers.relation_count() == 0 {
            return None;
        }
        let mut named = invariant::variables(machine, &state, point, &LoopShape::default(), |_| false);
        named.extend(invariant::place(machine, &mut state, read));
        let dim = machine.holder(&mut state, read)?;
        let name = &named.iter().find(|each| each.dim == dim)?.name;
        let mut relations = invariant::relations(&state, &named);
        relations.retain(|relation| relation.terms.iter().any(|term| term.1 == *name));
        Some(relations)
    }

    fn loop_details(&mut self, machine: &mut Machine, site: SiteId, head: Option<&u32>, trace: &Trace) -> LoopDetails {
        let shape = invariant::shape_of(machine, head);
        let is_reached = |head: &&u32| self.reached_heads.contains(head);
        let solved = head.filter(is_reached).and_then(|&head| Some((head, trace.get(&head)?)));
        let iterates = states::rounds(machine, &shape, &self.unrolled.remove(&site).unwrap_or_default(), solved);
        let mut describe = |at: Option<&Gathered>, keeps_guards: bool| {
            at.map(|at| {
                invariant::of_loop(machine, &at.state, at.point, &shape, |var| {
                    keeps_guards && shape.guard_variables.contains(&var)
                })
            })
        };
        LoopDetails {
            site,
            head: describe(self.heads.get(&site), false),
            exit: describe(self.exits.get(&site), true),
            trace: iterates,
        }
    }

    pub(crate) fn finish(mut self, machine: &mut Machine, trace: &Trace) -> Details {
        let values = std::mem::take(&mut self.values).into_sorted(machine).into_iter();
        let values = values
            .map(|(site, value)| ExpressionFact {
                site,
                value,
                relations: self.relations_at(machine, site).unwrap_or_default(),
            })
            .collect();
        let heads = invariant::loop_heads(machine);
        let mut sites: Vec<SiteId> = self.heads.keys().copied().collect();
        sites.sort_unstable();
        let loops = sites.into_iter().map(|site| self.loop_details(machine, site, heads.get(&site), trace)).collect();
        let blocks = self.blocks.iter().map(|(&block, states)| {
            (BlockId(block), states.iter().map(|state| whole(machine, state, Point { block, at: 0 })).collect())
        });
        Details {
            values,
            loops,
            statements: self.statements.finish(machine),
            blocks: blocks.collect(),
            exit: self.exit,
        }
    }
}

fn whole(machine: &Machine, state: &State, point: Point) -> Invariant {
    invariant::describe(machine, state, &invariant::variables(machine, state, point, &LoopShape::default(), |_| false))
}

impl Observer for Inspection {
    fn enter(&mut self, machine: &mut Machine, block: u32, paths: &Paths) {
        self.reached_heads.extend(machine.body.graph.wto.is_head(block).then_some(block));
        if self.depth == Depth::States {
            let shown = self.blocks.entry(machine.body.original(block)).or_default();
            paths.states().for_each(|state| states::add(machine, shown, state));
        }
    }

    fn before(&mut self, machine: &mut Machine, state: &State, point: Point, stmt: &Stmt) {
        stmt.for_each_expr(|root| self.note_values(machine, state, point, root));
        match *stmt {
            Stmt::Mark(Mark::LoopHead(site)) => {
                invariant::gather(&mut self.heads, machine, site, state, point);
                if !machine.body.graph.wto.is_head(point.block) {
                    self.unrolled.entry(site).or_default().push((point, state.clone()));
                }
            }
            Stmt::Mark(Mark::LoopExit(site)) => invariant::gather(&mut self.exits, machine, site, state, point),
            _ => {}
        }
    }

    fn after(&mut self, machine: &mut Machine, state: &State, stmt: &Stmt) {
        if self.depth == Depth::States {
            self.statements.after(machine, state, stmt);
        }
    }

    fn at_end(&mut self, machine: &mut Machine, state: &State, point: Point) {
        let terminator = &machine.function.blocks[point.block as usize].terminator;
        if let Some(operand) = terminator.operand() {
            self.note_values(machine, state, point, operand);
        }
        if self.depth == Depth::States && matches!(terminator, invar_ir::Terminator::Return(_)) {
            self.exit.push(whole(machine, state, point));
        }
    }
}
