//! The observer that gathers what hints, diagnostics and other functions need.

use std::collections::BTreeMap;

use invar_domains::Interval;
use invar_ir::{Call, Callee, ExprId, Mark, Remark, SiteId, Stmt, Symbol};
use rustc_hash::FxHashMap;

use super::contract::{Returns, contract};
use super::deciders;
use super::fading::Reached;
use super::invariant::{self, Gathered};
use super::orders::Orders;
use super::values::{self, SiteValues};
use crate::checks::{Judged, Tally};
use crate::fixpoint::{Observer, Point, TestStates};
use crate::state::{Paths, State};
use crate::summary::Passed;
use crate::transfer::Machine;
use crate::triage::expectations::Unexpected;
use crate::{Completion, Explanations, FunctionFacts};

/// The join of what the reachable calls pass to each callee.
pub(crate) type Arguments = BTreeMap<Symbol, Vec<Passed>>;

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
    arguments: Arguments,
}

pub(crate) struct Findings {
    pub(crate) facts: FunctionFacts,
    pub(crate) explanations: Explanations,
    pub(crate) has_unexpected_paths: bool,
    /// Its checks have moved into `facts`.
    pub(crate) judged: Judged,
    pub(crate) result: Option<Passed>,
    pub(crate) differences: Vec<(u32, Interval)>,
    pub(crate) arguments: Arguments,
}

impl Survey {
    pub(crate) fn new(machine: &Machine, wants_needs: bool) -> Self {
        Self {
            tally: Tally::new(wants_needs),
            tests: TestStates::default(),
            unexpected: Unexpected::new(machine.body, machine.environment),
            block: 0,
            reached: Reached::new(machine.function),
            assignments: SiteValues::default(),
            orders: Orders::default(),
            loop_bodies: FxHashMap::default(),
            returns: None,
            arguments: Arguments::new(),
        }
    }

    fn note_call(&mut self, machine: &mut Machine, state: &State, call: &Call) {
        let origins = &machine.body.origins;
        let Callee::Named(name) = &call.callee else { return };
        let Some(callee) = machine.environment.callees.get(name) else { return };
        if origins.get(call.site).is_some() && !origins.is_marker(call.site) {
            return;
        }
        let state = &mut state.clone();
        let operands = machine.arguments(state, call, &callee.parameters);
        let passed = operands.iter().zip(&callee.parameters).map(|(operand, &ty)| machine.passed(state, operand, ty));
        let is_vouched = self.unexpected.vouches_for(self.block, false);
        let passed = passed.map(|each| if is_vouched || each.is_constant() { each } else { each.without_evidence() });
        match self.arguments.get_mut(name) {
            Some(earlier) => earlier.iter_mut().zip(passed).for_each(|(all, one)| *all = all.join(one)),
            None => drop(self.arguments.insert(name.clone(), passed.collect())),
        }
    }

    pub(crate) fn finish(self, machine: &mut Machine, completion: Completion) -> Findings {
        let function = machine.function;
        let mut judged = self.tally.finish(machine, &self.tests);
        let heads = invariant::loop_heads(machine);
        let bodies: BTreeMap<SiteId, Gathered> = self.loop_bodies.into_iter().collect();
        let loops = bodies.into_iter().map(|(site, body)| {
            let shape = invariant::shape_of(machine, heads.get(&site));
            // A parameter is worth naming even after its last read: `high ≤ count`.
            let parameters = machine.body.entry_values.clone();
            (site, invariant::of_loop(machine, &body.state, body.point, &shape, |var| parameters.contains(&Some(var))))
        });
        let loops = loops.collect();
        let result = self.returns.as_ref().map(|returns| returns.passed);
        let differences = self.returns.as_ref().map(|returns| returns.differences(function)).unwrap_or_default();
        let (mut conditions, mut deciders) = (self.reached.conditions(function), Vec::new());
        conditions.retain(|&(site, _)| {
            let found = deciders::of_condition(machine, &self.tests, &self.reached.blocks, site);
            let is_deliberate = found.iter().any(|&each| machine.body.remarks.has(each, Remark::Deliberate));
            deciders.extend(found.into_iter().filter(|_| !is_deliberate).map(|each| (site, each)));
            !is_deliberate
        });
        let unsettled = std::mem::take(&mut judged.unsettled);
        let facts = FunctionFacts {
            completion,
            checks: std::mem::take(&mut judged.checks),
            assignments: self.assignments.into_sorted(machine),
            orders: self.orders.into_relations(function),
            unreachable: self.reached.unreachable(function, &conditions),
            conditions,
            loops,
            contract: contract(machine, self.returns, &judged.clauses),
        };
        Findings {
            facts,
            explanations: Explanations { deciders, unsettled },
            has_unexpected_paths: !self.unexpected.is_empty(),
            judged,
            result,
            differences,
            arguments: self.arguments,
        }
    }
}

impl Observer for Survey {
    fn enter(&mut self, _: &mut Machine, block: u32, _: &Paths) {
        (self.block, self.reached.blocks[block as usize]) = (block, true);
    }

    fn before(&mut self, machine: &mut Machine, state: &State, point: Point, stmt: &Stmt) {
        self.tally.visit(machine, state, point, stmt);
        match *stmt {
            Stmt::Mark(Mark::Statement(site)) => drop(self.reached.statements.insert(site)),
            Stmt::Mark(Mark::Outcome { site, truth }) => drop(self.reached.outcomes.insert((site, truth))),
            Stmt::Mark(Mark::LoopBody(site)) => invariant::gather(&mut self.loop_bodies, machine, site, state, point),
            Stmt::Store { value, site: Some(site), .. } => {
                let state = &mut state.clone();
                let operand = machine.evaluate(state, value);
                self.assignments.add(site, values::describe(machine, state, &operand, machine.function.expr(value).ty));
            }
            Stmt::Call(ref call) => self.note_call(machine, state, call),
            _ => {}
        }
    }

    fn after(&mut self, machine: &mut Machine, state: &State, stmt: &Stmt) {
        if let Stmt::Assign { var, value, site: Some(site) } = *stmt {
            let (state, ty) = (&mut state.clone(), machine.function.variable(var).ty);
            self.orders.add(machine, state, site, var, value);
            let operand = machine.read(state, var.0, ty);
            self.assignments.add(site, values::describe(machine, state, &operand, ty));
        }
    }

    fn at_end(&mut self, machine: &mut Machine, state: &State, point: Point) {
        if machine.body.graph.successors[point.block as usize].len() > 1 {
            self.tests.note(point.block, state);
        }
    }

    fn returns(&mut self, machine: &mut Machine, state: &State, value: Option<ExprId>) {
        let mut new = Returns::new(machine, state, value);
        if !self.unexpected.vouches_for(self.block, new.passed.is_constant()) {
            new.passed = new.passed.without_evidence();
        }
        self.returns = Some(match self.returns.take() {
            Some(earlier) => earlier.join(new),
            None => new,
        });
    }
}
