//! The observer that gathers what hovers and the teaching outputs need.

use std::collections::BTreeMap;

use invar_ir::{BlockId, ExprId, ExprKind, Mark, SiteId, Stmt};
use rustc_hash::FxHashMap;

use super::invariant::{self, Gathered};
use super::states::{self, SiteStates};
use super::values::{self, SiteValues};
use crate::fixpoint::{Observer, Point, Trace};
use crate::prepare::LoopShape;
use crate::state::{Partitions, State};
use crate::transfer::Transformer;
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

    fn note_values(&mut self, transformer: &mut Transformer, state: &State, point: Point, root: ExprId) {
        let function = transformer.function;
        function.walk(root, &mut |id, node| {
            let Some(site) = node.site.filter(|&site| transformer.body.origins.get(site).is_none()) else { return };
            let own = &mut state.clone();
            let operand = transformer.evaluate(own, id);
            self.values.add(site, values::describe(transformer, own, &operand, node.ty));
            let read = self.read_exprs.entry(site).or_insert(Some(id));
            let is_named = matches!(node.kind, ExprKind::Var(_) | ExprKind::Load { name: Some(_), .. })
                && node.ty.as_int().is_some();
            if is_named && read.is_some_and(|first| function.expr(first).kind == node.kind) {
                invariant::gather(&mut self.reads, transformer, site, own, point);
            } else {
                *read = None;
            }
        });
    }

    fn relations_at(&mut self, transformer: &mut Transformer, site: SiteId) -> Option<Vec<Relation>> {
        let (read, Gathered { mut state, point }) = ((*self.read_exprs.get(&site)?)?, self.reads.remove(&site)?);
        if state.numbers.relation_count() == 0 {
            return None;
        }
        let mut named = invariant::variables(transformer, &state, point, &LoopShape::default(), |_| false);
        named.extend(invariant::place(transformer, &mut state, read));
        let dim = transformer.holder(&mut state, read)?;
        let name = &named.iter().find(|each| each.dim == dim)?.name;
        let mut relations = invariant::relations(&state, &named);
        relations.retain(|relation| relation.terms.iter().any(|term| term.1 == *name));
        Some(relations)
    }

    fn loop_details(
        &mut self,
        transformer: &mut Transformer,
        site: SiteId,
        head: Option<&u32>,
        trace: &Trace,
    ) -> LoopDetails {
        let shape = invariant::shape_of(transformer, head);
        let is_reached = |head: &&u32| self.reached_heads.contains(head);
        let solved = head.filter(is_reached).and_then(|&head| Some((head, trace.get(&head)?)));
        let iterates = states::rounds(transformer, &shape, &self.unrolled.remove(&site).unwrap_or_default(), solved);
        let mut describe = |at: Option<&Gathered>, keeps_guards: bool| {
            at.map(|at| {
                invariant::of_loop(transformer, &at.state, at.point, &shape, |var| {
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

    pub(crate) fn finish(mut self, transformer: &mut Transformer, trace: &Trace) -> Details {
        let values = std::mem::take(&mut self.values).into_sorted(transformer).into_iter();
        let values = values
            .map(|(site, value)| ExpressionFact {
                site,
                value,
                relations: self.relations_at(transformer, site).unwrap_or_default(),
            })
            .collect();
        let heads = invariant::loop_heads(transformer);
        let mut sites: Vec<SiteId> = self.heads.keys().copied().collect();
        sites.sort_unstable();
        let loops =
            sites.into_iter().map(|site| self.loop_details(transformer, site, heads.get(&site), trace)).collect();
        let blocks = self.blocks.iter().map(|(&block, states)| {
            (BlockId(block), states.iter().map(|state| whole(transformer, state, Point { block, at: 0 })).collect())
        });
        Details {
            values,
            loops,
            statements: self.statements.finish(transformer),
            blocks: blocks.collect(),
            exit: self.exit,
        }
    }
}

fn whole(transformer: &Transformer, state: &State, point: Point) -> Invariant {
    invariant::describe(
        transformer,
        state,
        &invariant::variables(transformer, state, point, &LoopShape::default(), |_| false),
    )
}

impl Observer for Inspection {
    fn enter(&mut self, transformer: &mut Transformer, block: u32, partitions: &Partitions) {
        self.reached_heads.extend(transformer.body.graph.wto.is_head(block).then_some(block));
        if self.depth == Depth::States {
            let shown = self.blocks.entry(transformer.body.original(block)).or_default();
            partitions.states().for_each(|state| states::add(transformer, shown, state));
        }
    }

    fn before(&mut self, transformer: &mut Transformer, state: &State, point: Point, stmt: &Stmt) {
        stmt.for_each_expr(|root| self.note_values(transformer, state, point, root));
        match *stmt {
            Stmt::Mark(Mark::LoopHead(site)) => {
                invariant::gather(&mut self.heads, transformer, site, state, point);
                if !transformer.body.graph.wto.is_head(point.block) {
                    self.unrolled.entry(site).or_default().push((point, state.clone()));
                }
            }
            Stmt::Mark(Mark::LoopExit(site)) => invariant::gather(&mut self.exits, transformer, site, state, point),
            _ => {}
        }
    }

    fn after(&mut self, transformer: &mut Transformer, state: &State, stmt: &Stmt) {
        if self.depth == Depth::States {
            self.statements.after(transformer, state, stmt);
        }
    }

    fn at_end(&mut self, transformer: &mut Transformer, state: &State, point: Point) {
        let terminator = &transformer.function.blocks[point.block as usize].terminator;
        if let Some(operand) = terminator.operand() {
            self.note_values(transformer, state, point, operand);
        }
        if self.depth == Depth::States && matches!(terminator, invar_ir::Terminator::Return(_)) {
            self.exit.push(whole(transformer, state, point));
        }
    }
}
