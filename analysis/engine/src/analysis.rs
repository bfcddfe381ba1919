//! The incremental analysis of a set of modules.

use std::sync::Arc;

use invar_domains::solver::Coverage;
use invar_ir::{Module, Symbol};

use crate::program::Program;
use crate::{
    Depth, Details, Explanations, FunctionFacts, FunctionId, LikelyFatal, Link, LinkKind, Options, Place, States,
    Verdict, function,
};

/// How many IR nodes of other functions may be analysed before a request is answered with what is known so far:
/// after opening a file, and after an edit.
const FIRST_ALLOWANCE: usize = 5_000;
const LATER_ALLOWANCE: usize = 1_500;
/// A new file with more work than this is better served by starting with the functions that are asked for.
const MAX_PENDING_TO_CATCH_UP: usize = 48;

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

/// Needs a thread with a stack of 16 MB.
pub struct Analysis {
    program: Program,
    allowance: usize,
    /// The pointer often moves within one function. The key is the fingerprints of the function and its environment.
    last_details: Option<((u128, u128, Depth), Details)>,
    last_fatal: Option<((u128, u128), Vec<LikelyFatal>)>,
}

impl Analysis {
    pub fn new(options: Options) -> Self {
        Self { program: Program::new(options), allowance: 0, last_details: None, last_fatal: None }
    }

    /// Takes a new version of the program, and puts what changed on the worklist.
    pub fn update(&mut self, modules: Vec<Module>) {
        self.allowance = if self.allowance == 0 { FIRST_ALLOWANCE } else { LATER_ALLOWANCE };
        self.program.update(modules);
    }

    /// Works until the worklist is empty or, between two functions, `interrupt` says to stop.
    pub fn advance(&mut self, interrupt: &mut dyn FnMut(Progress) -> bool) -> Progress {
        while self.program.step() && !interrupt(self.program.progress()) {}
        self.program.progress()
    }

    /// Finishes the worklist if little is left on it.
    fn catch_up(&mut self) {
        let progress = self.program.progress();
        if progress.total - progress.done <= MAX_PENDING_TO_CATCH_UP || self.allowance == LATER_ALLOWANCE {
            while self.program.spent <= self.allowance && self.program.step() {}
        }
    }

    /// Facts about the current version. Until [`Self::advance`] completes they are computed at once and
    /// may be weaker than the final ones.
    pub fn facts(&mut self, function: FunctionId) -> Arc<FunctionFacts> {
        self.catch_up();
        let Some([open, closed]) = self.program.outcomes(function, self.allowance) else { return Arc::default() };
        let breaches = self.program.breaches(function);
        if Arc::ptr_eq(&open, &closed) && breaches.is_empty() {
            return open.facts.clone();
        }
        let mut facts = FunctionFacts { contract: open.facts.contract.clone(), ..(*closed.facts).clone() };
        for (caller, call, broken) in breaches {
            let Some(check) =
                facts.checks.iter_mut().find(|check| (check.site, check.kind) == (broken.site, broken.kind))
            else {
                continue;
            };
            if matches!(check.verdict, Verdict::Proved | Verdict::Unknown) {
                check.verdict = Verdict::Possible;
                check.failure = broken.failure.clone().map(Box::new).or(check.failure.take());
            }
            if check.verdict >= Verdict::Possible {
                check.links.push(Link { place: Place { function: Some(caller), site: call }, kind: LinkKind::Caller });
            }
        }
        Arc::new(facts)
    }

    pub fn explanations(&mut self, function: FunctionId) -> Explanations {
        self.catch_up();
        let Some([open, closed]) = self.program.outcomes(function, self.allowance) else {
            return Explanations::default();
        };
        Explanations { deciders: closed.explanations.deciders.clone(), unsettled: open.explanations.unsettled.clone() }
    }

    /// It is computed on request, by analysing the function again for each candidate.
    pub fn likely_fatal(&mut self, id: FunctionId) -> Vec<LikelyFatal> {
        let facts = self.facts(id);
        let Some((function, environment)) = self.program.inputs(id, self.allowance) else { return Vec::new() };
        let key = (function.fingerprint, environment.fingerprint());
        self.last_fatal.take_if(|(earlier, _)| *earlier != key);
        let find = || (key, function::likely_fatal(&function, &environment, &self.program.options, &facts.checks));
        self.last_fatal.get_or_insert_with(find).1.clone()
    }

    pub fn details(&mut self, function: FunctionId, depth: Depth) -> Details {
        self.catch_up();
        let Some((function, environment)) = self.program.inputs(function, self.allowance) else {
            return Details::default();
        };
        let key = (function.fingerprint, environment.fingerprint(), depth);
        self.last_details.take_if(|(earlier, _)| *earlier != key);
        let inspect = || (key, function::inspect(&function, &environment, &self.program.options, depth));
        self.last_details.get_or_insert_with(inspect).1.clone()
    }

    /// The join, at each point, over the paths of up to `length` branches.
    pub fn join_over_paths(&mut self, function: FunctionId, length: u32) -> (States, Coverage) {
        self.catch_up();
        let inputs = self.program.inputs(function, self.allowance);
        let joined = inputs.and_then(|(function, environment)| {
            function::join_over_paths(&function, &environment, &self.program.options, length)
        });
        joined.unwrap_or((States::new(), Coverage::All))
    }

    pub fn options(&self) -> &Options {
        &self.program.options
    }

    /// The function that `name` means in `module`.
    pub fn resolve(&self, module: u32, name: &str) -> Option<FunctionId> {
        self.program.resolve(module, name)
    }

    /// The names of the functions that were analysed since the last update, sorted, each once.
    pub fn recomputed(&self) -> Vec<Symbol> {
        self.program.recomputed.iter().cloned().collect()
    }
}
