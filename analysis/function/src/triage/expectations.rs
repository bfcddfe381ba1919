//! Paths that the author does not expect to go on: those through a fatal-error handler that nothing marks as one,
//! and those that break what the front end says is taken for granted.
//!
//! They can be taken, so the facts allow for them. But a function that would get a warning is analysed once more
//! without them, and keeps only the warnings that are left.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use invar_ir::{Call, Callee, Expr, ExprId, ExprKind, Function, Mark, Stmt, Symbol, Terminator, Type};
use rustc_hash::FxHashSet;

use crate::environment::Environment;
use crate::prepare::Body;
use crate::{CheckFact, Verdict};

/// A call that stands alone on one side of a test, and whose body is not in sight.
pub(crate) struct Handler {
    block: u32,
    /// It ends a case of a switch, where a `break` is only habit.
    is_case: bool,
    /// `None` for a call through a pointer.
    pub(crate) name: Option<Symbol>,
}

impl Handler {
    /// Whether the call still stands alone with this after it. An author who writes `goto out` there expects to go on.
    fn is_last_before(&self, stmt: &Stmt) -> bool {
        is_idle(stmt) && (self.is_case || !matches!(stmt, Stmt::Mark(Mark::Statement(_))))
    }
}

pub(crate) struct Unexpected {
    handlers: Vec<Handler>,
    has_expectations: bool,
    /// The blocks that some unexpected path reaches, and those that some other path does.
    is_tainted: Vec<bool>,
    is_expected: Vec<bool>,
}

impl Unexpected {
    pub(crate) fn new(body: &Body, environment: &Environment) -> Self {
        let (function, graph) = (&body.function, &body.graph);
        let count = function.blocks.len();
        let mut found = Self {
            handlers: Vec::new(),
            has_expectations: false,
            is_tainted: vec![false; count],
            is_expected: vec![false; count],
        };
        let mut is_cut = vec![false; count];
        // The handlers that lie on the only ways into each block.
        let mut waiting: Vec<Vec<Handler>> = (0..count).map(|_| Vec::new()).collect();
        found.is_expected[0] = true;
        for &index in graph.wto.order() {
            let (at, stmts) = (index as usize, &function.blocks[index as usize].stmts);
            let mut passing = std::mem::take(&mut waiting[at]);
            let only_passes_on = graph.predecessors[at].len() == 1 && graph.successors[at].len() == 1;
            if found.is_expected[at] {
                found.handlers.append(&mut passing);
            } else if !(passing.is_empty()
                || only_passes_on && stmts.iter().all(|stmt| passing[0].is_last_before(stmt)))
            {
                // Where nothing else leads on, such calls are the function's work and not its end.
                passing.drain(..).for_each(|handler| is_cut[handler.block as usize] = false);
                found.is_expected[at] = true;
            }
            for condition in stmts.iter().filter_map(|stmt| function.expectation(stmt)) {
                found.has_expectations = true;
                is_cut[at] |= function.expr(condition).kind == ExprKind::Int(0);
            }
            if let Some(handler) = handler_in(body, environment, index).filter(|_| found.is_expected[at]) {
                is_cut[at] = true;
                passing.push(handler);
            }
            for &next in &graph.successors[at] {
                found.is_expected[next as usize] |= found.is_expected[at] && !is_cut[at];
                let is_done = graph.wto.position(next) <= graph.wto.position(index);
                if is_done { &mut found.handlers } else { &mut waiting[next as usize] }.append(&mut passing);
            }
        }
        let mut pending: Vec<u32> = (0..count as u32).filter(|&block| is_cut[block as usize]).collect();
        while let Some(block) = pending.pop() {
            if !std::mem::replace(&mut found.is_tainted[block as usize], true) {
                pending.extend(&graph.successors[block as usize]);
            }
        }
        found
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.handlers.is_empty() && !self.has_expectations
    }

    /// The most called first.
    pub(crate) fn handler_names(&self) -> Vec<Symbol> {
        let mut counts = BTreeMap::<&Symbol, usize>::new();
        self.handlers.iter().flat_map(|handler| &handler.name).for_each(|name| *counts.entry(name).or_default() += 1);
        let mut names: Vec<_> = counts.into_iter().collect();
        names.sort_by_key(|&(_, count)| Reverse(count));
        names.into_iter().map(|(name, _)| name.clone()).collect()
    }

    /// Whether a value that leaves the function from this block is evidence for other functions, which cannot tell
    /// the paths apart any more. A literal is the same on all of them.
    pub(crate) fn vouches_for(&self, block: u32, is_literal: bool) -> bool {
        !self.is_tainted[block as usize] || (is_literal && self.is_expected[block as usize])
    }

    /// Ends the paths through the handlers that `is_fatal` picks.
    pub(crate) fn end_at_handlers(&self, function: &mut Function, is_fatal: impl Fn(&Handler) -> bool) {
        function.exprs.push(Expr { kind: ExprKind::Int(0), ty: Type::BOOL, site: None });
        let condition = ExprId(function.exprs.len() as u32 - 1);
        for handler in self.handlers.iter().filter(|handler| is_fatal(handler)) {
            function.blocks[handler.block as usize].stmts.push(Stmt::Assume { condition, evidence: None });
        }
    }

    /// Leaves only the paths that the author expects.
    pub(crate) fn remove(&self, function: &mut Function) {
        self.end_at_handlers(function, |_| true);
        let mut blocks = std::mem::take(&mut function.blocks);
        for stmt in blocks.iter_mut().flat_map(|block| &mut block.stmts) {
            if let Some(condition) = function.expectation(stmt) {
                *stmt = Stmt::Assume { condition, evidence: None };
            }
        }
        function.blocks = blocks;
    }
}

/// Keeps a check `possible` only if it is suspect on the expected paths too, and then for their reason. Both lists
/// are ordered by site and kind.
pub(crate) fn keep_expected(checks: &mut [CheckFact], expected: &[CheckFact]) {
    for check in checks.iter_mut().filter(|check| check.verdict == Verdict::Possible) {
        let found = expected.binary_search_by_key(&(check.site, check.kind), |other| (other.site, other.kind));
        match found.map(|at| &expected[at]) {
            Ok(other) if other.verdict == Verdict::Possible => {
                (check.failure, check.links) = (other.failure.clone(), other.links.clone())
            }
            Ok(other) if other.verdict == Verdict::Violated => {}
            _ => (check.verdict, check.links) = (Verdict::Unknown, Vec::new()),
        }
    }
}

fn is_idle(stmt: &Stmt) -> bool {
    matches!(stmt, Stmt::Mark(_) | Stmt::Evaluate(_))
}

/// The call that ends the block, if the block is the end of a straight arm that does little else. It may prepare the
/// call and report, but an arm that assigns to a variable means to go on.
fn handler_in(body: &Body, environment: &Environment, block: u32) -> Option<Handler> {
    let (function, graph) = (&body.function, &body.graph);
    let stmts = |block: u32| function.blocks[block as usize].stmts.iter().rev();
    let (Stmt::Call(Call { result, callee, .. }), &Terminator::Jump(next)) =
        (stmts(block).find(|stmt| !is_idle(stmt))?, &function.blocks[block as usize].terminator)
    else {
        return None;
    };
    let name = if let Callee::Named(name) = callee { Some(name.clone()) } else { None };
    let is_in_sight =
        name.as_ref().is_some_and(|name| environment.callees.contains_key(name) || *name == function.name);
    if is_in_sight || result.is_some_and(|var| body.liveness.is_live(next.0, var.index())) {
        return None;
    }
    let (mut at, mut seen) = (block, FxHashSet::default());
    while seen.insert(at) {
        let goes_on = |stmt: &Stmt| {
            matches!(stmt, Stmt::Mark(Mark::LoopBody(_)))
                || stmt.defined().is_some_and(|var| function.variable(var).name.is_some())
        };
        if stmts(at).any(goes_on) {
            return None;
        }
        // The operands of `||` all lead to one arm.
        let before = &graph.predecessors[at as usize];
        if !before.is_empty() && before.iter().all(|&from| graph.successors[from as usize].len() > 1) {
            let is_case = matches!(function.blocks[before[0] as usize].terminator, Terminator::Switch { .. });
            let handler = Handler { block, is_case, name };
            let ends_arm = stmts(block).take_while(|stmt| is_idle(stmt)).all(|stmt| handler.is_last_before(stmt));
            return ends_arm.then_some(handler);
        }
        // The arguments may have tests of their own.
        let meets_here =
            |&&test: &&u32| graph.successors[test as usize].len() > 1 && graph.control().meeting(test) == Some(at);
        at = match before[..] {
            [only] => only,
            _ if is_only_arguments(function, before) => *graph.wto.order().iter().find(meets_here)?,
            _ => return None,
        };
    }
    None
}

/// Whether each of these arms just gives a temporary its value, as those of `a ? b : c` do.
fn is_only_arguments(function: &Function, arms: &[u32]) -> bool {
    arms.iter().all(|&arm| {
        let last = function.blocks[arm as usize].stmts.last();
        matches!(last, Some(&Stmt::Assign { var, .. }) if function.variable(var).name.is_none())
    })
}
