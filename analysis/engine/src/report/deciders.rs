//! Finds what makes a condition constant: the nearest assignments and tests before it that bear on what it reads.

use std::collections::BTreeSet;

use invar_ir::{ExprId, ExprKind, Function, Mark, Object, SiteId, Stmt, Terminator, VarId};
use rustc_hash::FxHashSet;

use crate::fixpoint::TestStates;
use crate::transfer::Machine;

/// The search gives up after this many blocks.
const MAX_BLOCKS: usize = 400;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    Var(VarId),
    /// What a load reads.
    Memory(ExprId),
}

/// `reached` says which blocks are. The sites are the function's own, and sorted.
pub(super) fn of_condition(machine: &mut Machine, tests: &TestStates, reached: &[bool], site: SiteId) -> Vec<SiteId> {
    let (function, graph) = (machine.function, &machine.body.graph);
    let is_outcome = |stmt: &Stmt| matches!(*stmt, Stmt::Mark(Mark::Outcome { site: own, .. }) if own == site);
    let dead =
        (0..).zip(&function.blocks).filter(|(at, block)| !reached[*at as usize] && block.stmts.iter().any(is_outcome));
    // The tests that turn away from the outcome are the last blocks before it that are reached.
    let (mut pending, mut seen): (Vec<u32>, _) = (dead.map(|(at, _)| at).collect(), FxHashSet::default());
    let mut search = Search { machine, tests, reached, found: BTreeSet::new(), budget: MAX_BLOCKS };
    while let Some(block) = pending.pop() {
        match function.blocks[block as usize].terminator.operand() {
            _ if !seen.insert(block) => {}
            Some(condition) if reached[block as usize] => search.explain(block, condition),
            _ if reached[block as usize] => {}
            _ => pending.extend(&graph.predecessors[block as usize]),
        }
    }
    search.found.into_iter().collect()
}

struct Search<'s, 'a> {
    machine: &'s mut Machine<'a>,
    tests: &'s TestStates,
    reached: &'s [bool],
    found: BTreeSet<SiteId>,
    budget: usize,
}

impl Search<'_, '_> {
    fn explain(&mut self, test: u32, condition: ExprId) {
        let (function, graph) = (self.machine.function, &self.machine.body.graph);
        let (mut pending, mut seen) = (vec![(test, places(function, condition))], FxHashSet::default());
        while let Some((block, mut wanted)) = pending.pop().filter(|_| self.budget > 0) {
            self.budget -= 1;
            for stmt in function.blocks[block as usize].stmts.iter().rev() {
                self.step_back(stmt, &mut wanted);
            }
            if block == Function::ENTRY.0 {
                self.found.extend(wanted.iter().filter_map(|place| first_value(function, place)));
            }
            for &from in graph.predecessors[block as usize].iter().filter(|&&from| self.reached[from as usize]) {
                if !wanted.is_empty() && seen.insert((from, wanted.clone())) && !self.decides(from, condition, &wanted)
                {
                    pending.push((from, wanted.clone()));
                }
            }
        }
    }

    fn step_back(&mut self, stmt: &Stmt, wanted: &mut BTreeSet<Place>) {
        let function = self.machine.function;
        let site = match *stmt {
            Stmt::Assign { var, value, site } if wanted.remove(&Place::Var(var)) => {
                wanted.extend(if site.is_none() { places(function, value) } else { BTreeSet::new() });
                site.or(function.expr(value).site.filter(|_| wanted.is_empty()))
            }
            Stmt::Store { address, site, value } => {
                let count = wanted.len();
                wanted.retain(|place| !address_of(function, place).is_some_and(|own| is_same(function, own, address)));
                site.or(function.expr(value).site).filter(|_| wanted.len() < count)
            }
            Stmt::Check(ref check) if check.stops && check.kind == invar_ir::CheckKind::Assertion => {
                let tests_it =
                    check.obligations.iter().flat_map(|each| each.operands()).any(|it| reads_any(function, it, wanted));
                if tests_it {
                    wanted.clear();
                }
                tests_it.then_some(check.site)
            }
            Stmt::Call(invar_ir::Call { site, .. })
            | Stmt::Input { site, .. }
            | Stmt::Allocate { site, .. }
            | Stmt::StringLength { site, .. } => {
                stmt.defined().filter(|&var| wanted.remove(&Place::Var(var))).map(|_| site)
            }
            _ => None,
        };
        self.found.extend(site.map(|site| self.machine.body.own_site(site)));
    }

    /// Whether the test that ends `block` reads one of the places, and the condition could still go both ways before it.
    fn decides(&mut self, block: u32, condition: ExprId, wanted: &BTreeSet<Place>) -> bool {
        let function = self.machine.function;
        let terminator = &function.blocks[block as usize].terminator;
        let Some(tested) = terminator.operand().filter(|&it| reads_any(function, it, wanted)) else {
            return false;
        };
        let mut can_be = |truth| {
            self.tests
                .at(block)
                .any(|state| self.machine.assume(&mut state.clone(), condition, truth, Default::default()))
        };
        if !(can_be(true) && can_be(false)) {
            return false;
        }
        let mut site = if let Terminator::Switch { site, .. } = *terminator { site } else { None };
        function.walk(tested, &mut |_, node| site = site.or(node.site));
        self.found.extend(site.map(|site| self.machine.body.own_site(site)));
        true
    }
}

/// The pointer that leads to a place in memory is left out: its value does not decide what is there.
fn places(function: &Function, expr: ExprId) -> BTreeSet<Place> {
    match &function.expr(expr).kind {
        ExprKind::Var(var) => [Place::Var(*var)].into(),
        ExprKind::Load { .. } => [Place::Memory(expr)].into(),
        kind => kind.operands().flat_map(|operand| places(function, operand)).collect(),
    }
}

fn address_of(function: &Function, place: &Place) -> Option<ExprId> {
    let &Place::Memory(load) = place else { return None };
    function.expr(load).kind.operands().next()
}

fn reads_any(function: &Function, expr: ExprId, wanted: &BTreeSet<Place>) -> bool {
    let are_same = |first: &Place, second: &Place| match address_of(function, first).zip(address_of(function, second)) {
        Some((first, second)) => is_same(function, first, second),
        None => first == second,
    };
    places(function, expr).iter().any(|place| wanted.iter().any(|other| are_same(place, other)))
}

/// Where a place that nothing on the way writes has its value from: the declaration of a parameter or a local object,
/// or for a global, which has no site, the read of it.
fn first_value(function: &Function, place: &Place) -> Option<SiteId> {
    let mut address = match *place {
        Place::Var(var) => return function.variable(var).site,
        Place::Memory(load) => load,
    };
    let read = function.expr(address).site;
    loop {
        match function.expr(address).kind {
            ExprKind::Address(object) => match function.objects[object.index()] {
                Object::Local { site, .. } => return site,
                _ => return read,
            },
            ref kind => address = kind.operands().next()?,
        }
    }
}

fn is_same(function: &Function, first: ExprId, second: ExprId) -> bool {
    match (&function.expr(first).kind, &function.expr(second).kind) {
        (ExprKind::Field { base: a, offset }, ExprKind::Field { base: b, offset: same }) => {
            offset == same && is_same(function, *a, *b)
        }
        (ExprKind::Load { address: a, .. }, ExprKind::Load { address: b, .. }) => is_same(function, *a, *b),
        (ExprKind::Offset { base: a, index: i, .. }, ExprKind::Offset { base: b, index: j, .. }) => {
            is_same(function, *a, *b) && is_same(function, *i, *j)
        }
        (ExprKind::Cast(a), ExprKind::Cast(b)) => is_same(function, *a, *b),
        (a, b) => a == b,
    }
}
