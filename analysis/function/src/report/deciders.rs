//! Finds what makes a condition constant: the nearest assignments and tests before it that bear on what it reads.

use std::collections::BTreeSet;

use invar_domains::numeric::Tag;
use invar_ir::{ExprId, ExprKind, Function, Mark, Object, SiteId, Stmt, Terminator, VarId};
use rustc_hash::FxHashSet;

use crate::fixpoint::TestStates;
use crate::state::State;
use crate::transfer::Transformer;

/// The search gives up after this many blocks.
const MAX_BLOCKS: usize = 400;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Place {
    Var(VarId),
    /// What a load reads.
    Memory(ExprId),
}

/// `reached` says which blocks are. The sites are the function's own, and sorted.
pub(super) fn of_condition(
    transformer: &mut Transformer,
    tests: &TestStates,
    reached: &[bool],
    site: SiteId,
) -> Vec<SiteId> {
    let (function, graph) = (transformer.function, &transformer.body.graph);
    let is_outcome = |stmt: &Stmt| matches!(*stmt, Stmt::Mark(Mark::Outcome { site: own, .. }) if own == site);
    let dead =
        (0..).zip(&function.blocks).filter(|(at, block)| !reached[*at as usize] && block.stmts.iter().any(is_outcome));
    // The tests that turn away from the outcome are the last blocks before it that are reached.
    let (mut pending, mut seen): (Vec<u32>, _) = (dead.map(|(at, _)| at).collect(), FxHashSet::default());
    let mut search = Search { transformer, tests, reached, found: BTreeSet::new(), budget: MAX_BLOCKS };
    while let Some(block) = pending.pop() {
        match function.blocks[block as usize].terminator.operand() {
            _ if !seen.insert(block) => {}
            Some(condition)
                if reached[block as usize]
                    && !reads_global(function, condition)
                    && search.is_constant_after(None, condition) =>
            {
                search.found.insert(site);
            }
            Some(condition) if reached[block as usize] => search.explain(block, condition),
            _ if reached[block as usize] => {}
            _ => pending.extend(&graph.predecessors[block as usize]),
        }
    }
    search.found.into_iter().collect()
}

struct Search<'s, 'a> {
    transformer: &'s mut Transformer<'a>,
    tests: &'s TestStates,
    reached: &'s [bool],
    found: BTreeSet<SiteId>,
    budget: usize,
}

impl Search<'_, '_> {
    fn explain(&mut self, test: u32, condition: ExprId) {
        let (function, graph) = (self.transformer.function, &self.transformer.body.graph);
        let (mut pending, mut seen) = (vec![(test, places(function, condition))], FxHashSet::default());
        while let Some((block, mut wanted)) = pending.pop().filter(|_| self.budget > 0) {
            self.budget -= 1;
            for stmt in function.blocks[block as usize].stmts.iter().rev() {
                self.step_back(stmt, condition, &mut wanted);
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

    /// Whether the condition has one outcome when nothing is known but that `given` holds.
    fn is_constant_after(&mut self, given: Option<ExprId>, condition: ExprId) -> bool {
        let mut state = State::top(self.transformer.effort.relations);
        given.is_none_or(|given| self.transformer.assume(&mut state, given, true, Tag::NONE))
            && [true, false]
                .into_iter()
                .any(|truth| !self.transformer.assume(&mut state.clone(), condition, truth, Tag::NONE))
    }

    fn step_back(&mut self, stmt: &Stmt, condition: ExprId, wanted: &mut BTreeSet<Place>) {
        let function = self.transformer.function;
        let site = match *stmt {
            Stmt::Assign { var, value, site } if wanted.remove(&Place::Var(var)) => {
                wanted.extend(if site.is_none() { places(function, value) } else { BTreeSet::new() });
                site.or(function.expr(value).site.filter(|_| wanted.is_empty()))
            }
            Stmt::Store { address, site, value } => {
                let is_there =
                    |place: &Place| address_of(function, place).is_some_and(|own| is_same(function, own, address));
                let is_found = wanted.iter().any(is_there);
                wanted.retain(|place| {
                    address_of(function, place).is_none_or(|own| are_apart(function, own, address, true))
                });
                site.or(function.expr(value).site).filter(|_| is_found)
            }
            // It is better to name no line than one whose value may have been overwritten.
            Stmt::Fill { address, .. } | Stmt::Copy { to: address, .. } => {
                wanted.retain(|place| {
                    address_of(function, place).is_none_or(|own| are_apart(function, own, address, false))
                });
                None
            }
            Stmt::Check(ref check) if check.stops && check.kind == invar_ir::CheckKind::Assertion => {
                let mut asserted = check.obligations.iter().flat_map(|each| each.operands());
                let tests_it =
                    asserted.any(|it| reads_any(function, it, wanted) && self.is_constant_after(Some(it), condition));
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
        self.found.extend(site.map(|site| self.transformer.body.own_site(site)));
    }

    /// Whether the test that ends `block` reads one of the places, and the condition could still go both ways before it.
    fn decides(&mut self, block: u32, condition: ExprId, wanted: &BTreeSet<Place>) -> bool {
        let function = self.transformer.function;
        let terminator = &function.blocks[block as usize].terminator;
        let Some(tested) = terminator.operand().filter(|&it| reads_any(function, it, wanted)) else {
            return false;
        };
        let mut can_be = |truth| {
            self.tests.at(block).any(|state| self.transformer.assume(&mut state.clone(), condition, truth, Tag::NONE))
        };
        if !(can_be(true) && can_be(false)) {
            return false;
        }
        let mut site = if let Terminator::Switch { site, .. } = *terminator { site } else { None };
        function.walk(tested, &mut |_, node| site = site.or(node.site));
        self.found.extend(site.map(|site| self.transformer.body.own_site(site)));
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

/// Something may be known of a global even where nothing has happened yet.
fn reads_global(function: &Function, expr: ExprId) -> bool {
    let mut is_found = false;
    function.walk(expr, &mut |_, node| {
        is_found |=
            matches!(node.kind, ExprKind::Address(it) if matches!(function.objects[it.index()], Object::Global(_)));
    });
    is_found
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

/// An address as a base and the constant number of bytes from it.
fn split(function: &Function, address: ExprId) -> (ExprId, i128) {
    let moved = |base: ExprId, bytes: i128| {
        let (base, before) = split(function, base);
        (base, before.saturating_add(bytes))
    };
    match function.expr(address).kind {
        ExprKind::Field { base, offset } => moved(base, offset.into()),
        ExprKind::Cast(base) => moved(base, 0),
        ExprKind::Offset { base, index, stride, .. } => match *crate::prepare::uncast(function, index) {
            ExprKind::Int(index) => moved(base, index.saturating_mul(stride.into())),
            _ => (address, 0),
        },
        _ => (address, 0),
    }
}

/// `is_scalar` says that what is written at `second` is no larger than its distance to a neighbour.
fn are_apart(function: &Function, first: ExprId, second: ExprId, is_scalar: bool) -> bool {
    let ((a, at), (b, other)) = (split(function, first), split(function, second));
    match (&function.expr(a).kind, &function.expr(b).kind) {
        (ExprKind::Address(ours), ExprKind::Address(theirs)) if ours != theirs => true,
        _ => is_scalar && at != other && is_same(function, a, b),
    }
}

fn is_same(function: &Function, first: ExprId, second: ExprId) -> bool {
    let ((first, at), (second, other)) = (split(function, first), split(function, second));
    at == other
        && match (&function.expr(first).kind, &function.expr(second).kind) {
            (ExprKind::Load { address: a, .. }, ExprKind::Load { address: b, .. }) => is_same(function, *a, *b),
            (ExprKind::Offset { base: a, index: i, .. }, ExprKind::Offset { base: b, index: j, .. }) => {
                is_same(function, *a, *b) && is_same(function, *i, *j)
            }
            (a, b) => a == b,
        }
}
