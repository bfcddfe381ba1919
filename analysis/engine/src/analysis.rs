//! The incremental analysis of a set of modules, as any number of threads see it.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use invar_domains::solver::Coverage;
use invar_function::facts::*;
use invar_function::{Options, Outcome, Outline};
use invar_ir::{Module, Symbol};

use crate::cache::{Cache, Entry};
use crate::graph::Membership;
use crate::task::{Inputs, Runner, Task};
use crate::worklist::{Blame, Job, Next, RiskPath, Worklist};

/// How many IR nodes of other functions may be analysed before a request is answered with what is known so far:
/// after opening a file, and after an edit.
const FIRST_ALLOWANCE: usize = 5_000;
const LATER_ALLOWANCE: usize = 1_500;
/// A module with more steps left than this is better served by starting with the functions that are asked for.
const MAX_STEPS_TO_CATCH_UP: usize = 48;
/// How often a thread that waits for another asks whether it should stop.
const PATIENCE: Duration = Duration::from_millis(2);

/// How much of the worklist is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

impl Progress {
    pub fn is_complete(self) -> bool {
        self.done == self.total
    }
}

/// A handle on a graph of modules and their results. Needs a thread with a stack of 16 MB.
pub struct Analysis {
    shared: Arc<Shared>,
    /// The pointer often moves within one function. The key is that of the function's inputs.
    last_details: Option<((u128, Depth), Details)>,
    last_fatal: Option<(u128, Vec<LikelyFatal>)>,
}

struct Shared {
    options: Options,
    cache: Cache,
    state: Mutex<State>,
    /// Signalled when a job ends.
    has_advanced: Condvar,
}

#[derive(Default)]
struct State {
    worklist: Worklist,
    /// For each module, what requests may still spend on other functions.
    allowances: BTreeMap<u32, Allowance>,
    recomputed: BTreeSet<Symbol>,
}

#[derive(Clone, Copy, Default)]
struct Allowance {
    left: usize,
    /// The module was edited, and the first function that is analysed after that is usually the edited one.
    is_next_free: bool,
    was_edited: bool,
}

type Guard<'a> = MutexGuard<'a, State>;

impl Shared {
    /// For changes to the modules, which are linked only when a question needs it.
    fn lock(&self) -> Guard<'_> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn current(&self) -> Guard<'_> {
        let mut state = self.lock();
        state.worklist.catch_up_with_graph();
        state
    }

    /// Runs a job with the lock released. `payer` is the module whose request waits for it.
    fn run<'a>(&'a self, state: Guard<'a>, job: Job, task: Task, payer: Option<u32>) -> Guard<'a> {
        drop(state);
        let mut runner = Runner::new(&self.cache, &self.options, &job.is_cancelled);
        let (answer, panic) = match catch_unwind(AssertUnwindSafe(|| runner.run(task))) {
            Ok(answer) => (answer, None),
            Err(panic) => (None, Some(panic)),
        };
        let mut state = self.current();
        state.note_analysed(&runner, payer);
        state.worklist.complete(&job, answer, runner.used);
        self.has_advanced.notify_all();
        // The job has been given back, so no other thread waits for it for ever.
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
        state
    }

    /// Completes the module if little is left to do. Otherwise it settles what it can of the function's callees.
    fn catch_up(&self, id: FunctionId) -> (Guard<'_>, bool) {
        let (mut state, module) = (self.current(), id.module);
        if state.worklist.is_complete(module) {
            return (state, true);
        }
        let is_near = state.worklist.steps_left(module) <= MAX_STEPS_TO_CATCH_UP;
        while is_near
            || state.allowance(module).was_edited && state.worklist.has_few_stale(module, MAX_STEPS_TO_CATCH_UP)
        {
            let allowance = state.allowance(module);
            match state.worklist.next(module, (!allowance.is_next_free).then_some(allowance.left)) {
                Next::Work(job, task) => state = self.run(state, job, task, Some(module)),
                Next::Blocked => break,
                Next::Complete => return (state, true),
            }
        }
        while let Some((job, task)) = {
            let left = state.allowance(module).left;
            state.worklist.next_below(id, left)
        } {
            state = self.run(state, job, task, Some(module));
        }
        (state, false)
    }

    fn inputs(&self, id: FunctionId) -> Option<Inputs> {
        let (state, is_complete) = self.catch_up(id);
        let (worklist, node) = (&state.worklist, state.worklist.graph.node_of(id)?);
        Some(if is_complete { worklist.final_inputs(node) } else { worklist.bottom_up_inputs(node) })
    }

    /// The result that has the function's contract, the one that has its other facts, and the calls that break it.
    fn outcomes(&self, id: FunctionId, wants_blame: bool) -> Option<([Arc<Outcome>; 2], Blame)> {
        let (state, is_complete) = self.catch_up(id);
        let node = state.worklist.graph.node_of(id)?;
        if is_complete {
            let blame = if wants_blame { state.worklist.blame(node) } else { Blame::default() };
            return Some((state.worklist.outcomes(node)?, blame));
        }
        let early = state.worklist.settled_outcome(node).cloned().ok_or_else(|| state.worklist.bottom_up_inputs(node));
        drop(state);
        let early = early.map(Some).unwrap_or_else(|inputs| {
            let never_cancelled = AtomicBool::new(false);
            let mut runner = Runner::new(&self.cache, &self.options, &never_cancelled);
            let outcome = runner.outcome(&inputs);
            self.lock().note_analysed(&runner, Some(id.module));
            outcome
        })?;
        Some(([early.clone(), early], Blame::default()))
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // Other analyses may go on using the cache.
        if self.cache.is_shared() {
            *self.lock() = State::default();
            self.cache.purge();
        }
    }
}

impl State {
    fn allowance(&self, module: u32) -> Allowance {
        self.allowances.get(&module).copied().unwrap_or_default()
    }

    fn note_analysed(&mut self, runner: &Runner, payer: Option<u32>) {
        for function in &runner.analysed {
            self.recomputed.insert(function.name.clone());
            if let Some(allowance) = payer.and_then(|module| self.allowances.get_mut(&module))
                && !std::mem::take(&mut allowance.is_next_free)
            {
                allowance.left = allowance.left.saturating_sub(function.exprs.len());
            }
        }
    }
}

impl Analysis {
    pub fn new(options: Options) -> Self {
        Self::with_cache(options, Cache::default())
    }

    pub fn with_cache(options: Options, cache: Cache) -> Self {
        let state = Mutex::new(State { worklist: Worklist::new(options.whole_program), ..State::default() });
        let shared = Arc::new(Shared { options, cache, state, has_advanced: Condvar::new() });
        Self { shared, last_details: None, last_fatal: None }
    }

    /// Another handle on the same modules and results, for another thread.
    pub fn handle(&self) -> Self {
        Self { shared: self.shared.clone(), last_details: None, last_fatal: None }
    }

    /// Promises that a name means one thing in all modules, and that only members can name a shared function, unless
    /// its module lists it as exposed. Such a function then takes its context from the calls of all members. Call it
    /// before any module is set.
    pub fn seal(&mut self) {
        self.shared.lock().worklist.graph.seal();
    }

    /// Takes a new version of the program. Its modules stand alone, unless the options make them a whole program.
    pub fn update(&mut self, modules: Vec<Module>) {
        let surplus: Vec<u32> = self.modules().into_iter().filter(|&index| index as usize >= modules.len()).collect();
        surplus.into_iter().for_each(|index| self.remove_module(index));
        let membership = if self.options().whole_program { Membership::Member } else { Membership::Alone };
        for (index, module) in (0..).zip(modules) {
            self.set_module(index, &format!("{index:06}"), membership, module);
        }
    }

    /// Adds or replaces one module. `name` must be unique: results depend on it, and never on `index`.
    pub fn set_module(&mut self, index: u32, name: &str, membership: Membership, module: Module) {
        let is_new = self.shared.lock().worklist.graph.unit(index).is_none();
        let outlines: Vec<_> =
            module.functions.iter().filter(|_| is_new).map(|it| Arc::new(Outline::new(it))).collect();
        let mut state = self.shared.lock();
        state.worklist.graph.set_module(index, name, membership, module, &outlines);
        let left = if is_new { FIRST_ALLOWANCE } else { LATER_ALLOWANCE };
        state.allowances.insert(index, Allowance { left, is_next_free: true, was_edited: !is_new });
        state.recomputed.clear();
        if !is_new {
            self.shared.cache.next_version();
            state.worklist.cancel_stale_work();
        }
    }

    pub fn remove_module(&mut self, index: u32) {
        let mut state = self.shared.lock();
        state.worklist.graph.remove_module(index);
        state.allowances.remove(&index);
    }

    /// While this is off, each module is analysed alone. It must be off while a member is missing or out of date.
    pub fn set_linked(&mut self, is_linked: bool) {
        self.shared.lock().worklist.graph.set_linked(is_linked);
    }

    fn modules(&self) -> Vec<u32> {
        self.shared.lock().worklist.graph.modules().collect()
    }

    /// Works until the worklist is empty or, between two functions, `interrupt` says to stop.
    pub fn advance(&mut self, interrupt: &mut dyn FnMut(Progress) -> bool) -> Progress {
        self.advance_modules(&self.modules(), interrupt)
    }

    /// The same for these modules alone, the earlier ones first. Threads that call it at once share the work.
    pub fn advance_modules(&mut self, modules: &[u32], interrupt: &mut dyn FnMut(Progress) -> bool) -> Progress {
        let shared = &*self.shared;
        let mut state = shared.current();
        let total = modules.iter().map(|&module| state.worklist.steps(module)).sum();
        // The modules before `first` were complete when they were last looked at.
        let (mut first, mut done) = (0, 0);
        loop {
            while modules.get(first).is_some_and(|&module| state.worklist.is_complete(module)) {
                (first, done) = (first + 1, done + state.worklist.steps(modules[first]));
            }
            let Some(&module) = modules.get(first) else {
                if modules.iter().all(|&module| state.worklist.is_complete(module)) {
                    drop(state);
                    shared.cache.sweep();
                    return Progress { done: total, total };
                }
                (first, done) = (0, 0);
                continue;
            };
            let partial = state.worklist.steps_done(module);
            let work = modules[first..].iter().find_map(|&module| match state.worklist.next(module, None) {
                Next::Work(job, task) => Some((job, task)),
                Next::Blocked | Next::Complete => None,
            });
            match work {
                Some((job, task)) => drop(shared.run(state, job, task, None)),
                None if state.worklist.is_complete(module) => continue,
                None => drop(shared.has_advanced.wait_timeout(state, PATIENCE)),
            }
            let total = total.max(1);
            let progress = Progress { done: (done + partial).min(total - 1), total };
            let must_stop = interrupt(progress);
            state = shared.current();
            if must_stop {
                let is_complete = modules.iter().all(|&module| state.worklist.is_complete(module));
                return if is_complete { Progress { done: total, total } } else { progress };
            }
        }
    }

    /// Whether the module's facts are final.
    pub fn is_complete(&mut self, module: u32) -> bool {
        self.shared.current().worklist.is_complete(module)
    }

    /// A number that changes whenever the module's final facts may have.
    pub fn revision(&mut self, module: u32) -> u64 {
        self.shared.current().worklist.revision(module)
    }

    /// The module's results as bytes, unless they hold nothing that was not exported or imported before.
    pub fn export_results(&mut self, module: u32) -> Option<Vec<u8>> {
        let entries = self.shared.current().worklist.export(module)?;
        postcard::to_stdvec(&entries).ok()
    }

    /// Takes what [`Self::export_results`] gave in this very build. Results that no longer apply are never used.
    pub fn import_results(&mut self, module: u32, bytes: &[u8]) {
        let entries: Vec<Entry> = postcard::from_bytes(bytes).unwrap_or_default();
        let entries = entries.into_iter().map(|(key, outcome)| (key, self.shared.cache.insert(key, outcome))).collect();
        self.shared.lock().worklist.import(module, entries);
    }

    /// Facts about the current version. Until the module is complete they are computed at once, and may be weaker than
    /// the final ones.
    pub fn facts(&mut self, function: FunctionId) -> Arc<FunctionFacts> {
        let Some(([bottom_up, top_down], blame)) = self.shared.outcomes(function, true) else { return Arc::default() };
        if blame.is_empty()
            && (Arc::ptr_eq(&bottom_up, &top_down) || bottom_up.facts.contract == top_down.facts.contract)
        {
            return top_down.facts.clone();
        }
        let mut facts = FunctionFacts { contract: bottom_up.facts.contract.clone(), ..(*top_down.facts).clone() };
        blame.apply(&mut facts.checks);
        Arc::new(facts)
    }

    pub fn explanations(&mut self, function: FunctionId) -> Explanations {
        let Some(([bottom_up, top_down], _)) = self.shared.outcomes(function, false) else {
            return Explanations::default();
        };
        let mut explanations = (*top_down.explanations).clone();
        explanations.unsettled.clone_from(&bottom_up.explanations.unsettled);
        explanations
    }

    /// The ways in which the function may fail, up to `limit` that are not left to its callers. `None` if they are not
    /// known: it is skipped, or its front end lists no hazards.
    pub fn risks(&mut self, function: FunctionId, limit: usize) -> Option<Vec<RiskPath>> {
        let ([_, own], _) = self.shared.outcomes(function, false)?;
        let mut state = self.shared.current();
        let is_final = state.worklist.is_complete(function.module);
        state.worklist.risks(function, &own, is_final, limit)
    }

    /// It is computed on request, by analysing the function again for each candidate.
    pub fn likely_fatal(&mut self, id: FunctionId) -> Vec<LikelyFatal> {
        let (facts, options) = (self.facts(id), &self.shared.options);
        let Some(inputs) = self.shared.inputs(id) else { return Vec::new() };
        let (key, Inputs { function, environment, purpose }) = (inputs.key(options), inputs);
        self.last_fatal.take_if(|(earlier, _)| *earlier != key);
        let find = || (key, invar_function::likely_fatal(&function, &environment, options, purpose, &facts.checks));
        self.last_fatal.get_or_insert_with(find).1.clone()
    }

    pub fn details(&mut self, function: FunctionId, depth: Depth) -> Details {
        let (Some(inputs), options) = (self.shared.inputs(function), &self.shared.options) else {
            return Details::default();
        };
        let (key, Inputs { function, environment, purpose }) = ((inputs.key(options), depth), inputs);
        self.last_details.take_if(|(earlier, _)| *earlier != key);
        let inspect = || (key, invar_function::inspect(&function, &environment, options, purpose, depth));
        self.last_details.get_or_insert_with(inspect).1.clone()
    }

    /// The join, at each point, over the paths of up to `length` branches.
    pub fn join_over_paths(&mut self, function: FunctionId, length: u32) -> (States, Coverage) {
        let joined = self.shared.inputs(function).and_then(|Inputs { function, environment, purpose }| {
            invar_function::join_over_paths(&function, &environment, self.options(), purpose, length)
        });
        joined.unwrap_or((States::new(), Coverage::All))
    }

    pub fn options(&self) -> &Options {
        &self.shared.options
    }

    /// The function that `name` means in `module`. Of several definitions, it is the first.
    pub fn resolve(&self, module: u32, name: &str) -> Option<FunctionId> {
        let state = self.shared.current();
        state.worklist.graph.resolve(module, name).map(|node| state.worklist.graph.nodes[node].id)
    }

    /// The names of the functions that were analysed since the last update, sorted, each once.
    pub fn recomputed(&self) -> Vec<Symbol> {
        self.shared.lock().recomputed.iter().cloned().collect()
    }
}
