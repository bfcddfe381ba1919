//! The observer that gathers what hints, diagnostics and other functions need.

use std::collections::BTreeMap;

use invar_ir::{Call, Callee, ExprId, Mark, Remark, SiteId, Stmt, Symbol};
use invar_summary::Facts;
use rustc_hash::FxHashMap;

use super::contract::{Returns, contract};
use super::deciders;
use super::fading::{Reached, all_statements};
use super::invariant::{self, Gathered};
use super::orders::Orders;
use super::postcondition::Exits;
use super::values::{self, SiteValues};
use crate::checks::{Judged, Tally};
use crate::environment::Callers;
use crate::fixpoint::{Observer, Point, TestStates};
use crate::prepare::case_of;
use crate::state::{Partitions, State};
use crate::transfer::Transformer;
use crate::triage::expectations::Unexpected;
use crate::{Completion, Explanations, FunctionFacts};

pub(crate) struct Survey {
    tally: Tally,
    tests: TestStates,
    unexpected: Unexpected,
    /// The block that is being watched.
    block: u32,
    reached: Reached,
    assignments: SiteValues,
    orders: Orders,
    loop_bodies: FxHashMap<SiteId, Gathered>,
    returns: Option<Returns>,
    /// `None` if no summary is wanted.
    exits: Option<Exits>,
    contexts: BTreeMap<Symbol, Facts>,
}

pub(crate) struct Findings {
    pub(crate) facts: FunctionFacts,
    pub(crate) explanations: Explanations,
    pub(crate) has_unexpected_paths: bool,
    /// Its checks have moved into `facts`.
    pub(crate) judged: Judged,
    pub(crate) exits: Exits,
    pub(crate) contexts: BTreeMap<Symbol, Facts>,
}

impl Survey {
    pub(crate) fn new(transformer: &Transformer, tally: Tally, wants_summary: bool) -> Self {
        Self {
            tally,
            tests: TestStates::default(),
            unexpected: Unexpected::new(transformer.body, transformer.environment),
            block: 0,
            reached: Reached::new(transformer.function),
            assignments: SiteValues::default(),
            orders: Orders::default(),
            loop_bodies: FxHashMap::default(),
            returns: None,
            exits: wants_summary.then(Exits::default),
            contexts: BTreeMap::new(),
        }
    }

    fn note_call(&mut self, transformer: &mut Transformer, state: &State, call: &Call) {
        let origins = &transformer.body.origins;
        let Some((name, callee)) = transformer.environment.callee(transformer.function, call) else {
            // Nothing is known of what a call passes to a function that it sees with other types.
            if let Callee::Named(name) = &call.callee
                && transformer.environment.callees.contains_key(name)
            {
                self.contexts.insert(name.clone(), Facts::default());
            }
            return;
        };
        // The calls inside an inlined function are that function's to report.
        let is_inlined = origins.get(call.site).is_some() && !origins.is_marker(call.site);
        if !callee.wants_context || is_inlined || case_of(transformer.function, call).is_some_and(|case| case > 0) {
            return;
        }
        let mut passed = transformer.context(&mut state.clone(), call, &callee.summary);
        if !self.unexpected.vouches_for(self.block, false) {
            passed.drop_evidence();
        }
        let joined = self.contexts.get(name).map(|earlier| earlier.join(&passed));
        self.contexts.insert(name.clone(), joined.unwrap_or(passed));
    }

    pub(crate) fn finish(self, transformer: &mut Transformer, completion: Completion) -> Findings {
        let function = transformer.function;
        let mut judged = self.tally.finish(transformer, &self.tests);
        let heads = invariant::loop_heads(transformer);
        let bodies: BTreeMap<SiteId, Gathered> = self.loop_bodies.into_iter().collect();
        let loops = bodies.into_iter().map(|(site, body)| {
            let shape = invariant::shape_of(transformer, heads.get(&site));
            // A parameter is worth naming even after its last read: `high ≤ count`.
            let parameters = transformer.body.entry_values.clone();
            (
                site,
                invariant::of_loop(transformer, &body.state, body.point, &shape, |var| parameters.contains(&Some(var))),
            )
        });
        let loops = loops.collect();
        let (mut conditions, mut deciders) = (self.reached.conditions(function), Vec::new());
        conditions.retain(|&(site, _)| {
            let found = deciders::of_condition(transformer, &self.tests, &self.reached.blocks, site);
            let is_deliberate = found.iter().any(|&each| transformer.body.remarks.has(each, Remark::Deliberate));
            deciders.extend(found.into_iter().filter(|_| !is_deliberate).map(|each| (site, each)));
            !is_deliberate
        });
        let unsettled = std::mem::take(&mut judged.unsettled);
        let facts = FunctionFacts {
            completion,
            checks: std::mem::take(&mut judged.checks),
            assignments: self.assignments.into_sorted(transformer),
            orders: self.orders.into_relations(function),
            unreachable: match transformer.environment.callers {
                Callers::None => all_statements(function),
                _ => self.reached.unreachable(function, &conditions),
            },
            conditions,
            loops,
            contract: contract(transformer, self.returns, &judged.clauses),
        };
        Findings {
            facts,
            explanations: Explanations { deciders, unsettled },
            has_unexpected_paths: !self.unexpected.is_empty(),
            judged,
            exits: self.exits.unwrap_or_default(),
            contexts: self.contexts,
        }
    }
}

impl Observer for Survey {
    fn enter(&mut self, _: &mut Transformer, block: u32, _: &Partitions) {
        (self.block, self.reached.blocks[block as usize]) = (block, true);
    }

    fn before(&mut self, transformer: &mut Transformer, state: &State, point: Point, stmt: &Stmt) {
        self.tally.visit(transformer, state, point, stmt);
        match *stmt {
            Stmt::Mark(Mark::Statement(site)) => drop(self.reached.statements.insert(site)),
            Stmt::Mark(Mark::Outcome { site, truth }) => drop(self.reached.outcomes.insert((site, truth))),
            Stmt::Mark(Mark::LoopBody(site)) => {
                invariant::gather(&mut self.loop_bodies, transformer, site, state, point)
            }
            Stmt::Store { value, site: Some(site), .. } => {
                let state = &mut state.clone();
                let operand = transformer.evaluate(state, value);
                self.assignments
                    .add(site, values::describe(transformer, state, &operand, transformer.function.expr(value).ty));
            }
            Stmt::Call(ref call) => self.note_call(transformer, state, call),
            _ => {}
        }
    }

    fn after(&mut self, transformer: &mut Transformer, state: &State, stmt: &Stmt) {
        if let Stmt::Assign { var, value, site: Some(site) } = *stmt {
            let (state, ty) = (&mut state.clone(), transformer.function.variable(var).ty);
            self.orders.add(transformer, state, site, var, value);
            let operand = transformer.read(state, var.0, ty);
            self.assignments.add(site, values::describe(transformer, state, &operand, ty));
        }
    }

    fn at_end(&mut self, transformer: &mut Transformer, state: &State, point: Point) {
        if transformer.body.graph.successors[point.block as usize].len() > 1 {
            self.tests.note(point.block, state);
        }
    }

    fn returns(&mut self, transformer: &mut Transformer, state: &State, value: Option<ExprId>) {
        let new = Returns::new(transformer, state, value);
        if let Some(exits) = &mut self.exits {
            exits.add(transformer, state, value, |is_literal| self.unexpected.vouches_for(self.block, is_literal));
        }
        self.returns = Some(match self.returns.take() {
            Some(earlier) => earlier.join(new),
            None => new,
        });
    }
}
