//! An assertion is the author's contract. It is there to rule out the paths and the states on which it fails, so
//! that they exist is no news. It is doubted only where the code itself runs into it.

use invar_domains::numeric::Tag;
use invar_ir::{BinaryOp, ExprKind, Function, Mark, SiteId, Stmt};
use rustc_hash::FxHashSet;

use crate::evidence::site_of;
use crate::prepare::{Body, mentions, uncast};

/// What kind of place a bound comes from.
#[derive(PartialEq)]
enum Source {
    /// A test that ends a loop, whose counter will get there.
    LoopTest,
    /// Any other test. It narrows a value that is still unknown, and does not say that the value gets that far.
    Test,
    /// A parameter whose least value, such as an empty slice, callers are free to pass.
    Parameter,
    Other,
}

/// Whether the function itself breaks the assertion in `block`. `value` is the evidence against it, and
/// `fails_in_a_round` says that it fails whenever one round of a loop gets there.
pub(crate) fn is_broken_here(body: &Body, block: u32, value: Tag, fails_in_a_round: bool) -> bool {
    match source(body, value) {
        Source::Parameter => true,
        _ => (fails_in_a_round || comes_from_own_loop(body, block, value)) && runs_in_every_round(body, block),
    }
}

/// Whether a call breaks its callee's assertion, with an argument that has this evidence.
pub(crate) fn is_broken_by_call(body: &Body, value: Tag) -> bool {
    source(body, value) != Source::Test && !is_added_to(body, value)
}

/// Whether the bound is the zero that a set of flags starts from. The tests that add to it may well leave no path out.
fn is_added_to(body: &Body, value: Tag) -> bool {
    let (function, Some(site)) = (&body.function, site_of(value)) else { return false };
    let assignments = || {
        let stmts = function.blocks.iter().flat_map(|block| &block.stmts);
        stmts.filter_map(|stmt| if let Stmt::Assign { var, value, .. } = *stmt { Some((var, value)) } else { None })
    };
    let is_here = |root| {
        let mut is_here = false;
        function.walk(root, &mut |_, node| is_here |= node.site == Some(site));
        is_here && *uncast(function, root) == ExprKind::Int(0)
    };
    assignments().filter(|&(_, start)| is_here(start)).any(|(flags, _)| {
        assignments().any(|(var, value)| {
            var == flags
                && matches!(uncast(function, value), ExprKind::Binary { op: BinaryOp::Or, .. })
                && mentions(function, value, var)
        })
    })
}

/// Whether the bound is that of the loop around the block, and not of one that came before.
fn comes_from_own_loop(body: &Body, block: u32, value: Tag) -> bool {
    let (Some(site), Some(head)) = (site_of(value), body.graph.loop_of(body.original(block))) else { return false };
    let is_around =
        |&test: &u32| body.graph.loop_of(body.original(test)).is_some_and(|own| body.graph.is_in_loop(head, own));
    let mut tests = (0..body.function.blocks.len() as u32).filter(is_around);
    source(body, value) == Source::LoopTest && tests.any(|test| narrows_at(&body.function, test, site))
}

/// Under a further test, the assertion says that this test does not go its way in the failing round.
fn runs_in_every_round(body: &Body, block: u32) -> bool {
    let control = body.graph.control();
    let starts_body = |stmt: &Stmt| matches!(stmt, Stmt::Mark(Mark::LoopBody(_)));
    (0..).zip(&body.function.blocks).any(|(start, each)| {
        each.stmts.iter().any(starts_body) && control.direct_guards(start) == control.direct_guards(block)
    })
}

fn source(body: &Body, tag: Tag) -> Source {
    let (function, Some(site)) = (&body.function, site_of(tag)) else { return Source::Other };
    let tests: FxHashSet<u32> =
        (0..function.blocks.len() as u32).filter(|&block| narrows_at(function, block, site)).collect();
    let is_parameter = function.parameters.iter().any(|&parameter| function.variable(parameter).site == Some(site));
    match tests.iter().any(|&test| body.ends_loop(test) || body.graph.successors[test as usize].len() < 2) {
        // What an inlined callee returns is in sight, as a literal is.
        _ if tests.is_empty() || body.origins.get(site).is_some() => Source::Other,
        _ if is_parameter => Source::Parameter,
        true => Source::LoopTest,
        false => Source::Test,
    }
}

/// Whether the block ends in a test at this site, or assumes the bounds of an iteration there.
pub(super) fn narrows_at(function: &Function, block: u32, site: SiteId) -> bool {
    let block = &function.blocks[block as usize];
    let mut is_found =
        block.stmts.iter().any(|stmt| matches!(stmt, Stmt::Assume { evidence, .. } if *evidence == Some(site)));
    if let Some(condition) = block.terminator.operand().filter(|_| !block.terminator.successors().is_empty()) {
        function.walk(condition, &mut |_, node| is_found |= node.site == Some(site));
    }
    is_found
}
