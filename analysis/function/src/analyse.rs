//! The entry points. Each tries ever cheaper means until one succeeds, and survives a panic.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use invar_domains::solver::Coverage;
use invar_ir::{Function, Linkage, SiteId, Symbol};
use invar_summary::{Effects, Facts, ParameterSet, Risk, Stored, Summary, fingerprint};
use serde::{Deserialize, Serialize};

use crate::checks::{Broken, Judged, RiskySite, Tally, mark_repeats, risks};
use crate::effort::{Effort, Keep, Loops, OUT_OF_STEPS, Purpose, excess};
use crate::environment::{Environment, Template};
use crate::facts::{CheckFact, Completion, Depth, Details, Explanations, FunctionFacts, LikelyFatal, States, Verdict};
use crate::fixpoint::{self, Setback, Trace};
use crate::options::Options;
use crate::prepare::{Body, make_template};
use crate::report::{Findings, Inspection, SiteStates, Survey};
use crate::transfer::Transformer;
use crate::triage::calls::relayed_nulls;
use crate::triage::expectations::{Unexpected, keep_expected};
use crate::weight::weight;

/// Each handler costs one more analysis of the function, when a hover asks.
const MAX_HANDLERS: usize = 4;
/// A heavier function has too many open checks for a contract that anyone would read.
const MAX_WEIGHT_FOR_PRECONDITIONS: usize = 400;

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub facts: Arc<FunctionFacts>,
    pub explanations: Arc<Explanations>,
    /// Unknown after [`Purpose::TopDown`], which assumes something of the callers.
    pub summary: Arc<Summary>,
    pub template: Option<Arc<Template>>,
    /// The join of what its reachable calls pass to each callee that wants to know. `None` if it could not be followed.
    pub contexts: Option<BTreeMap<Symbol, Facts>>,
    /// What it stores in private globals. `None` stands for stores that are not understood.
    pub stores: Option<BTreeMap<Symbol, Option<Stored>>>,
    /// The values that it compares anything with, if it writes to a private global.
    pub thresholds: Vec<i128>,
    /// The checks of callees that its calls break, each with the call.
    pub broken: Vec<(SiteId, Broken)>,
    /// Every site through which it may fail. `None` if they are not known.
    pub risks: Option<Vec<RiskySite>>,
}

impl Outcome {
    fn skipped(reason: &str) -> Self {
        let facts = FunctionFacts { completion: Completion::Skipped(reason.into()), ..FunctionFacts::default() };
        Self {
            facts: Arc::new(facts),
            explanations: Arc::default(),
            summary: Arc::new(Summary::unknown()),
            template: None,
            contexts: None,
            stores: None,
            thresholds: Vec::new(),
            broken: Vec::new(),
            risks: None,
        }
    }
}

/// What one analysis reads.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    function: &'a Function,
    environment: &'a Environment,
    options: &'a Options,
    purpose: Purpose,
    is_cancelled: &'a AtomicBool,
}

static NEVER_CANCELLED: AtomicBool = AtomicBool::new(false);

/// `None` if another thread sets `is_cancelled` before the end.
pub fn analyse(
    function: &Function,
    environment: &Environment,
    options: &Options,
    purpose: Purpose,
    is_cancelled: &AtomicBool,
) -> Option<Outcome> {
    let inputs = Inputs { function, environment, options, purpose, is_cancelled };
    let outcome = catch_unwind(AssertUnwindSafe(|| inputs.survey()))
        .unwrap_or_else(|_| Outcome::skipped("analysing it runs into a bug in invar"));
    (!is_cancelled.load(Ordering::Relaxed)).then_some(outcome)
}

pub fn inspect(
    function: &Function,
    environment: &Environment,
    options: &Options,
    purpose: Purpose,
    depth: Depth,
) -> Details {
    let inputs = Inputs { function, environment, options, purpose, is_cancelled: &NEVER_CANCELLED };
    let keep = if depth == Depth::States { Keep::Names } else { Keep::Guards };
    let attempt = |transformer: &mut Transformer, _| {
        let (mut inspection, mut trace) = (Inspection::new(depth), Trace::default());
        fixpoint::run(transformer, &mut inspection, Some(&mut trace))?;
        Ok(inspection.finish(transformer, &trace))
    };
    let details = catch_unwind(AssertUnwindSafe(|| inputs.with_enough_effort(keep, |_| (), attempt)));
    details.ok().flatten().unwrap_or_default()
}

pub fn join_over_paths(
    function: &Function,
    environment: &Environment,
    options: &Options,
    purpose: Purpose,
    length: u32,
) -> Option<(States, Coverage)> {
    let inputs = Inputs { function, environment, options, purpose, is_cancelled: &NEVER_CANCELLED };
    let attempt = |transformer: &mut Transformer, _| {
        let mut states = SiteStates::default();
        let coverage = fixpoint::run_paths(transformer, &mut states, length);
        Ok((states.finish(transformer), coverage))
    };
    catch_unwind(AssertUnwindSafe(|| inputs.with_enough_effort(Keep::Names, |_| (), attempt))).ok().flatten()
}

/// The handlers that would prove one of the `checks` if they were known never to return.
pub fn likely_fatal(
    function: &Function,
    environment: &Environment,
    options: &Options,
    purpose: Purpose,
    checks: &[CheckFact],
) -> Vec<LikelyFatal> {
    let inputs = Inputs { function, environment, options, purpose, is_cancelled: &NEVER_CANCELLED };
    let is_open = |other: &CheckFact| {
        checks.iter().any(|own| (own.site, own.kind) == (other.site, other.kind) && own.verdict >= Verdict::Unknown)
    };
    let try_one = |name: Symbol| {
        let end_there = |body: &mut Body| {
            Unexpected::new(body, environment)
                .end_at_handlers(&mut body.function, |each| each.name.as_ref() == Some(&name));
        };
        let mut others = inputs.judge_edited(end_there)?.checks;
        others.retain(|other| other.verdict == Verdict::Proved && is_open(other));
        let would_prove: Vec<_> = others.iter().map(|check| (check.site, check.kind)).collect();
        (!would_prove.is_empty()).then_some(LikelyFatal { name, would_prove })
    };
    let attempt = || {
        let mut names = Vec::new();
        let note_names = |body: &mut Body| names = Unexpected::new(body, environment).handler_names();
        inputs.with_enough_effort(Keep::None, note_names, |_, _| Ok(()));
        names.into_iter().take(MAX_HANDLERS).filter_map(try_one).collect()
    };
    catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_default()
}

impl Inputs<'_> {
    /// The verdicts after `edit` has taken some paths out. They are no facts, and serve only to choose what to say.
    fn judge_edited(self, edit: impl FnMut(&mut Body)) -> Option<Judged> {
        self.with_enough_effort(Keep::None, edit, |transformer, completion| {
            let mut survey = Survey::new(transformer, Tally::default(), false);
            fixpoint::run(transformer, &mut survey, None)?;
            let Findings { facts, mut judged, .. } = survey.finish(transformer, completion);
            judged.checks = facts.checks;
            Ok(judged)
        })
    }

    fn with_enough_effort<T>(
        self,
        keep: Keep,
        mut edit: impl FnMut(&mut Body),
        mut attempt: impl FnMut(&mut Transformer, Completion) -> Result<T, Setback>,
    ) -> Option<T> {
        let Self { function, environment, options, purpose, is_cancelled } = self;
        if excess(function).is_some() {
            return None;
        }
        let mut setback = None;
        for effort in Effort::levels(options.domain, weight(function), keep, purpose) {
            let reason = match setback {
                _ if is_cancelled.load(Ordering::Relaxed) => return None,
                Some(Setback::NotInductive) => Some("its invariants could not be confirmed, which is a bug in invar"),
                _ => effort.shortfall,
            };
            let completion = reason.map_or(Completion::Full, |reason| Completion::Degraded(reason.into()));
            let mut body = Body::new(function, environment, &effort);
            edit(&mut body);
            match attempt(&mut Transformer::new(&body, environment, options, effort, is_cancelled), completion) {
                Ok(result) => return Some(result),
                Err(new) => setback = Some(new),
            }
        }
        None
    }

    fn survey(self) -> Outcome {
        let function = self.function;
        // What one activation of a recursive function requires says nothing of the deeper ones.
        let wants_preconditions = self.purpose == Purpose::BottomUp
            && !function.parameters.is_empty()
            && weight(function) <= MAX_WEIGHT_FOR_PRECONDITIONS;
        let attempt = |transformer: &mut Transformer, completion| {
            let tally = Tally::new(wants_preconditions, function.hazards().is_some());
            let mut survey = Survey::new(transformer, tally, self.purpose != Purpose::TopDown);
            fixpoint::run(transformer, &mut survey, None)?;
            let has_followed_pointers = transformer.effort.loops != Loops::Havoc;
            let effects = if has_followed_pointers { transformer.effects.clone() } else { Effects::unknown() };
            let stores = has_followed_pointers.then(|| transformer.stores.clone());
            let has_stores = !transformer.stores.is_empty();
            let mut findings = survey.finish(transformer, completion);
            self.drop_unexpected_warnings(&mut findings);
            let thresholds = transformer.thresholds.values().flatten().filter(|_| has_stores);
            let (risks, risk) = risks(function, &findings.facts.checks, &findings.judged).unzip();
            let risk = risk.unwrap_or(Risk::UNKNOWN);
            Ok(Outcome {
                summary: Arc::new(self.summarise(transformer, &mut findings, effects.normalised(), risk)),
                template: self.template(transformer.body, &findings.judged).map(Arc::new),
                facts: Arc::new(findings.facts),
                explanations: Arc::new(findings.explanations),
                contexts: Some(findings.contexts),
                stores,
                thresholds: thresholds.map(|threshold| threshold.0).collect(),
                broken: findings.judged.broken,
                risks,
            })
        };
        let outcome = self.with_enough_effort(Keep::None, |_| (), attempt);
        outcome.unwrap_or_else(|| Outcome::skipped(excess(function).unwrap_or(OUT_OF_STEPS)))
    }

    fn drop_unexpected_warnings(self, findings: &mut Findings) {
        let checks = &mut findings.facts.checks;
        if findings.has_unexpected_paths && checks.iter().any(|check| check.verdict == Verdict::Possible) {
            let remove = |body: &mut Body| Unexpected::new(body, self.environment).remove(&mut body.function);
            keep_expected(checks, &self.judge_edited(remove).unwrap_or_default().checks);
            mark_repeats(checks, &mut findings.judged.broken);
        }
    }

    fn summarise(self, transformer: &Transformer, findings: &mut Findings, effects: Effects, risk: Risk) -> Summary {
        let (function, escapes) = (self.function, &transformer.body.escapes);
        if self.purpose == Purpose::TopDown {
            return Summary::unknown();
        }
        let parameters: Vec<_> = function.parameters.iter().map(|&parameter| function.variable(parameter).ty).collect();
        let is_dropped =
            |&index: &usize| parameters[index].is_pointer() && !escapes.pointer_is_kept(function.parameters[index]);
        let keeps = (0..parameters.len()).filter(is_dropped).fold(ParameterSet::ALL, ParameterSet::without);
        let (postcondition, cases) = std::mem::take(&mut findings.exits).finish(&effects);
        let may_get_context =
            function.linkage == Linkage::Private || self.options.whole_program || self.environment.is_sealed;
        Summary {
            parameters,
            postcondition,
            cases,
            effects,
            keeps,
            preconditions: std::mem::take(&mut findings.judged.preconditions),
            preconditions_suffice: findings.judged.preconditions_suffice,
            risk,
            reads: if may_get_context { transformer.places_read() } else { Vec::new() },
            fingerprint: 0,
        }
        .sealed()
    }

    fn template(self, body: &Body, judged: &Judged) -> Option<Template> {
        let function = body.inlinable.clone().filter(|_| self.purpose == Purpose::BottomUp)?;
        let is_open = |site, kind| judged.open.contains(&(site, kind));
        let source = fingerprint(&(self.function.fingerprint, self.environment.fingerprint()));
        Some(make_template(function, &body.origins, source, is_open, relayed_nulls))
    }
}
