//! What one item declares, and what its function lowers to. Each records the answers that it depends on.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use invar_c_preprocessor::{Item, Word};
use invar_ir::{Function, Linkage, SourceMap};
use invar_syntax::{IncrementalTree, Problem, ProblemKind};
use rustc_hash::FxHashMap;

use crate::library::Usage;
use crate::limits::TOO_TANGLED;
use crate::lost::Remains;
use crate::lower::{Lowered, lower, outline};
use crate::scope::{Meaning, Name, Reads, View};
use crate::types::TargetInfo;
use crate::typing::{Findings, Heading, Typer};

pub(crate) struct Declarations {
    pub reads: Reads,
    pub names: FxHashMap<Name, Meaning>,
    pub findings: Findings,
    /// For a function definition.
    pub heading: Option<Heading>,
    pub remains: Remains,
}

impl Declarations {
    pub(crate) fn of(item: &Item, target_info: &TargetInfo, scope: View) -> Self {
        let mut typer = Typer::new(item, target_info, scope);
        let heading = item.body.map(|body| typer.declare_function(body));
        if heading.is_none() {
            typer.external_declarations();
        }
        if target_info.is_in_library(item) {
            // The library writes to `optind` and its like, even where the program defines them.
            let shared = typer.findings.objects.iter().filter(|object| object.global.linkage != Linkage::Private);
            typer.findings.exposed.extend(shared.map(|object| object.symbol.clone()));
        } else {
            Usage::in_tokens(&item.tokens).for_each(|usage| typer.scope.declare(Name::Usage(usage), Meaning::Present));
        }
        let (reads, names) = typer.scope.finish();
        Self { reads, names, findings: typer.findings, heading, remains: Remains::of(item) }
    }
}

pub(crate) struct Body {
    pub reads: Reads,
    pub function: Arc<Function>,
    pub map: Arc<SourceMap>,
    pub problem: Option<Problem>,
    pub findings: Findings,
    /// The functions in headers that it names.
    pub needs: Vec<Word>,
}

impl Body {
    /// `tree` is that of the function's last version.
    pub(crate) fn of(
        item: &Item,
        heading: Heading,
        target_info: &TargetInfo,
        scope: View,
        tree: Option<&mut IncrementalTree>,
    ) -> Self {
        let own = heading.has_own_arithmetic.then(|| target_info.with_unknown_arithmetic());
        let target_info = own.as_ref().unwrap_or(target_info);
        let mut typer = Typer::new(item, target_info, scope);
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            let definition = typer.definition(item.body?, tree)?;
            let is_broken = typer.problem.as_ref().is_some_and(|problem| problem.kind == ProblemKind::Syntax);
            let lowered = lower(item, &definition, &typer.tables, &typer.scope, is_broken);
            if lowered.is_none() {
                typer.give_up(TOO_TANGLED);
            }
            lowered
        }));
        if attempt.is_err() {
            typer.give_up("an internal error stopped its lowering");
        }
        let Lowered { function, map, needs } =
            attempt.ok().flatten().unwrap_or_else(|| skipped(item, heading, target_info));
        let (problem, findings) = (typer.problem, typer.findings);
        Self {
            reads: typer.scope.finish().0,
            function: Arc::new(function),
            map: Arc::new(map),
            problem,
            findings,
            needs,
        }
    }
}

/// A function of which its callers learn nothing.
fn skipped(item: &Item, heading: Heading, target_info: &TargetInfo) -> Lowered {
    let builder = target_info.builder(heading.name.as_str().into(), Linkage::Replaceable);
    Lowered { function: builder.finish().0, map: outline(item, heading.token), needs: Vec::new() }
}
