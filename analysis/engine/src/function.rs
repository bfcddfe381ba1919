//! The analysis of one function: a pure function of its IR, its environment and the options.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use invar_domains::solver::Coverage;
use invar_ir::{Function, SiteId, Symbol};

use crate::checks::{Broken, Judged, mark_repeats};
use crate::effort::{Effort, Keep, Loops, OUT_OF_STEPS, excess};
use crate::fingerprint::fingerprint;
use crate::fixpoint::{self, Setback, Trace};
use crate::prepare::{Body, Template, weight};
use crate::report::{Arguments, Findings, Inspection, SiteStates, Survey};
use crate::summary::{Effects, Environment, ParameterSet, Stored, Summary};
use crate::transfer::Machine;
use crate::triage::expectations::{Unexpected, keep_expected};
use crate::{
    CheckFact, Completion, Depth, Details, Explanations, FunctionFacts, LikelyFatal, Options, States, Verdict,
};

/// The rounds that recursive functions get to find summaries that hold of their own calls too.
const MAX_RECURSION_ROUNDS: u32 = 6;
/// Each handler costs one more analysis of the function, when a hover asks.
const MAX_HANDLERS: usize = 4;
/// A heavier function has too many open checks for a contract that anyone would read.
const MAX_WEIGHT_FOR_NEEDS: usize = 400;

pub(crate) struct Outcome {
    pub(crate) facts: Arc<FunctionFacts>,
    pub(crate) explanations: Arc<Explanations>,
    pub(crate) summary: Arc<Summary>,
    /// `None` where the function could not be followed.
    pub(crate) arguments: Option<Arguments>,
    pub(crate) stores: Option<BTreeMap<Symbol, Option<Stored>>>,
    /// The values that it compares anything with, if it writes to a private global.
    pub(crate) pivots: Vec<i128>,
    pub(crate) broken: Vec<(SiteId, Broken)>,
}

impl Outcome {
    fn skipped(function: &Function, reason: &str) -> Self {
        Self {
            facts: Arc::new(FunctionFacts {
                completion: Completion::Skipped(reason.into()),
                ..FunctionFacts::default()
            }),
            explanations: Arc::default(),
            summary: Arc::new(Summary { fingerprint: fingerprint(&function.name), ..Summary::unknown() }),
            arguments: None,
            stores: None,
            pivots: Vec::new(),
            broken: Vec::new(),
        }
    }
}

/// Only the summary of an open analysis, which assumes nothing of the callers, is for callers to use.
pub(crate) fn analyse(function: &Function, environment: &Environment, options: &Options, is_open: bool) -> Outcome {
    let attempt = || survey(function, &closed_over_recursion(environment, options), options, is_open);
    catch_unwind(AssertUnwindSafe(attempt))
        .unwrap_or_else(|_| Outcome::skipped(function, "analysing it runs into a bug in invar"))
}

pub(crate) fn inspect(function: &Function, environment: &Environment, options: &Options, depth: Depth) -> Details {
    let keep = if depth == Depth::States { Keep::Names } else { Keep::Guards };
    let attempt = || {
        with_enough_effort(
            function,
            &closed_over_recursion(environment, options),
            options,
            keep,
            |_| (),
            |machine, _| {
                let (mut inspection, mut trace) = (Inspection::new(depth), Trace::default());
                fixpoint::run(machine, &mut inspection, Some(&mut trace))?;
                Ok(inspection.finish(machine, &trace))
            },
        )
    };
    catch_unwind(AssertUnwindSafe(attempt)).ok().flatten().unwrap_or_default()
}

pub(crate) fn join_over_paths(
    function: &Function,
    environment: &Environment,
    options: &Options,
    length: u32,
) -> Option<(States, Coverage)> {
    let attempt = || {
        let environment = closed_over_recursion(environment, options);
        with_enough_effort(
            function,
            &environment,
            options,
            Keep::Names,
            |_| (),
            |machine, _| {
                let mut states = SiteStates::default();
                let coverage = fixpoint::run_paths(machine, &mut states, length);
                Ok((states.finish(machine), coverage))
            },
        )
    };
    catch_unwind(AssertUnwindSafe(attempt)).ok().flatten()
}

/// The handlers that would prove a check if they were known never to return.
pub(crate) fn likely_fatal(
    function: &Function,
    environment: &Environment,
    options: &Options,
    checks: &[CheckFact],
) -> Vec<LikelyFatal> {
    let attempt = || {
        let (environment, mut names) = (closed_over_recursion(environment, options), Vec::new());
        let note_names = |body: &mut Body| names = Unexpected::new(body, &environment).handler_names();
        with_enough_effort(function, &environment, options, Keep::None, note_names, |_, _| Ok(()));
        let try_one = |name: Symbol| {
            let end_there = |body: &mut Body| {
                Unexpected::new(body, &environment)
                    .end_at_handlers(&mut body.function, |each| each.name.as_ref() == Some(&name));
            };
            let mut others = judge_edited(function, &environment, options, end_there)?.checks;
            let is_open = |other: &CheckFact| {
                checks
                    .iter()
                    .any(|own| (own.site, own.kind) == (other.site, other.kind) && own.verdict >= Verdict::Unknown)
            };
            others.retain(|other| other.verdict == Verdict::Proved && is_open(other));
            let would_prove: Vec<_> = others.iter().map(|check| (check.site, check.kind)).collect();
            (!would_prove.is_empty()).then_some(LikelyFatal { name, would_prove })
        };
        names.into_iter().take(MAX_HANDLERS).filter_map(try_one).collect()
    };
    catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_default()
}

/// The verdicts after `edit` has taken some paths out. They are no facts, and serve only to choose what to say.
fn judge_edited(
    function: &Function,
    environment: &Environment,
    options: &Options,
    edit: impl FnMut(&mut Body),
) -> Option<Judged> {
    with_enough_effort(function, environment, options, Keep::None, edit, |machine, completion| {
        let mut survey = Survey::new(machine, false);
        fixpoint::run(machine, &mut survey, None)?;
        let Findings { facts, judged, .. } = survey.finish(machine, completion);
        Ok(Judged { checks: facts.checks, ..judged })
    })
}

/// Tries ever cheaper means until one succeeds.
fn with_enough_effort<T>(
    function: &Function,
    environment: &Environment,
    options: &Options,
    keep: Keep,
    mut edit: impl FnMut(&mut Body),
    mut attempt: impl FnMut(&mut Machine, Completion) -> Result<T, Setback>,
) -> Option<T> {
    if excess(function).is_some() {
        return None;
    }
    let (mut setback, weight) = (None, weight(function));
    for effort in Effort::levels(options.domain, weight, keep) {
        let reason = match setback {
            Some(Setback::NotInductive) => Some("its invariants could not be confirmed, which is a bug in invar"),
            _ => effort.shortfall,
        };
        let completion = reason.map_or(Completion::Full, |reason| Completion::Degraded(reason.into()));
        let mut body = Body::new(function, environment, &effort);
        edit(&mut body);
        match attempt(&mut Machine::new(&body, environment, options, effort), completion) {
            Ok(result) => return Some(result),
            Err(new) => setback = Some(new),
        }
    }
    None
}

fn survey(function: &Function, environment: &Environment, options: &Options, is_open: bool) -> Outcome {
    // What one activation needs says nothing of the deeper ones.
    let wants_needs = is_open
        && environment.cycle.is_empty()
        && !function.parameters.is_empty()
        && weight(function) <= MAX_WEIGHT_FOR_NEEDS;
    let outcome = with_enough_effort(
        function,
        environment,
        options,
        Keep::None,
        |_| (),
        |machine, completion| {
            let mut survey = Survey::new(machine, wants_needs);
            fixpoint::run(machine, &mut survey, None)?;
            let has_followed_pointers = machine.effort.loops != Loops::Forget;
            let effects = if has_followed_pointers { machine.effects.clone() } else { Effects::unknown() };
            let stores = has_followed_pointers.then(|| machine.stores.clone());
            let has_stores = !machine.stores.is_empty();
            let mut findings = survey.finish(machine, completion);
            let (checks, broken) = (&mut findings.facts.checks, &mut findings.judged.broken);
            if findings.has_unexpected_paths && checks.iter().any(|check| check.verdict == Verdict::Possible) {
                let remove = |body: &mut Body| Unexpected::new(body, environment).remove(&mut body.function);
                let expected = judge_edited(function, environment, options, remove).unwrap_or_default();
                keep_expected(checks, &expected.checks);
                mark_repeats(checks, broken);
            }
            let summary = Arc::new(summarise(function, machine, &mut findings, effects, is_open));
            Ok(Outcome {
                facts: Arc::new(findings.facts),
                explanations: Arc::new(findings.explanations),
                summary,
                arguments: Some(findings.arguments),
                stores,
                pivots: if has_stores {
                    machine.pivots.values().flatten().map(|pivot| pivot.0).collect()
                } else {
                    Vec::new()
                },
                broken: findings.judged.broken,
            })
        },
    );
    outcome.unwrap_or_else(|| Outcome::skipped(function, excess(function).unwrap_or(OUT_OF_STEPS)))
}

fn summarise(
    source: &Function,
    machine: &Machine,
    findings: &mut Findings,
    mut effects: Effects,
    is_open: bool,
) -> Summary {
    let (body, environment) = (machine.body, machine.environment);
    if effects.is_unknown {
        effects = Effects::unknown();
    }
    let is_dropped = |index: &usize| !body.escapes.pointer_is_kept(source.parameters[*index]);
    let keeps = (0..source.parameters.len()).filter(is_dropped).fold(ParameterSet::ALL, ParameterSet::without);
    let inlinable = body.inlinable.clone().filter(|_| is_open && environment.cycle.is_empty());
    let template = inlinable.map(|function| {
        let is_open = |site, kind| findings.judged.open.contains(&(site, kind));
        Arc::new(Template::new(function, &body.origins, environment.clone(), is_open))
    });
    let mut summary = Summary {
        result: findings.result,
        differences: std::mem::take(&mut findings.differences),
        parameters: source.parameters.iter().map(|&parameter| source.variable(parameter).ty).collect(),
        effects,
        keeps,
        needs: std::mem::take(&mut findings.judged.needs),
        needs_suffice: findings.judged.needs_suffice,
        fingerprint: 0,
        template,
    };
    let copied = summary.template.as_ref().map(|_| (source.fingerprint, environment.fingerprint()));
    let Summary { result, differences, parameters, effects, needs, needs_suffice, .. } = &summary;
    summary.fingerprint =
        fingerprint(&(&source.name, result, differences, parameters, effects, keeps, needs, needs_suffice, copied));
    summary
}

/// Adds summaries of the function's cycle that their bodies bear out, starting from "never returns".
fn closed_over_recursion<'a>(environment: &'a Environment, options: &Options) -> Cow<'a, Environment> {
    if environment.cycle.is_empty() {
        return Cow::Borrowed(environment);
    }
    let mut trial = environment.clone();
    for member in &environment.cycle {
        let parameters = member.parameters.iter().map(|&parameter| member.variable(parameter).ty).collect();
        let never_returns = Summary { result: None, effects: Effects::default(), parameters, ..Summary::unknown() };
        trial.callees.insert(member.name.clone(), Arc::new(never_returns));
    }
    for round in 0..MAX_RECURSION_ROUNDS {
        let mut has_grown = false;
        for member in &environment.cycle {
            let found = survey(member, &trial, options, false).summary;
            let assumed = trial.callees.get_mut(&member.name).map(Arc::make_mut);
            has_grown |= assumed.is_none_or(|assumed| assumed.absorb(&found, round > 1));
        }
        if !has_grown {
            return Cow::Owned(trial);
        }
    }
    Cow::Borrowed(environment)
}
