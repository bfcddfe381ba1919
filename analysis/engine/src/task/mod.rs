//! Pieces of work that own all that they read, so that any thread can run them while the graph changes.

mod invariants;
mod recursion;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use invar_function::{Environment, Options, Outcome, Purpose};
use invar_ir::{Function, Symbol};
use invar_summary::{Stored, fingerprint};

use crate::cache::{Cache, Entry};
pub(crate) use invariants::PrivateGlobal;
pub(crate) use recursion::{Definition, Member};

/// One function, with all that its analysis reads.
pub(crate) struct Inputs {
    pub(crate) function: Arc<Function>,
    pub(crate) environment: Environment,
    pub(crate) purpose: Purpose,
}

pub(crate) enum Task {
    Function(Inputs),
    Group(Vec<Member>),
    Invariants(Vec<PrivateGlobal>),
}

pub(crate) enum Answer {
    /// One for each function.
    Outcomes(Vec<Arc<Outcome>>),
    /// By the keys of the globals.
    Invariants(BTreeMap<Symbol, Stored>),
}

/// Runs analyses through the cache, and records which.
pub(crate) struct Runner<'a> {
    cache: &'a Cache,
    options: &'a Options,
    is_cancelled: &'a AtomicBool,
    pub(crate) used: Vec<Entry>,
    /// The functions that the cache had no result for.
    pub(crate) analysed: Vec<Arc<Function>>,
}

impl Inputs {
    pub(crate) fn key(&self, options: &Options) -> u128 {
        fingerprint(&(self.function.fingerprint, self.environment.fingerprint(), self.purpose, options))
    }
}

impl<'a> Runner<'a> {
    pub(crate) fn new(cache: &'a Cache, options: &'a Options, is_cancelled: &'a AtomicBool) -> Self {
        Self { cache, options, is_cancelled, used: Vec::new(), analysed: Vec::new() }
    }

    /// `None` if the work was cancelled.
    pub(crate) fn run(&mut self, task: Task) -> Option<Answer> {
        Some(match task {
            Task::Function(inputs) => Answer::Outcomes(vec![self.outcome(&inputs)?]),
            Task::Group(members) => Answer::Outcomes(self.solve_group(&members)?),
            Task::Invariants(globals) => Answer::Invariants(self.invariants(globals)?),
        })
    }

    pub(crate) fn outcome(&mut self, inputs: &Inputs) -> Option<Arc<Outcome>> {
        let (key, Inputs { function, environment, purpose }) = (inputs.key(self.options), inputs);
        let outcome = self.cache.get(key).or_else(|| {
            let _span =
                tracing::debug_span!("analyse", function = ?invar_ir::short_name(&function.name), ?purpose).entered();
            let outcome = invar_function::analyse(function, environment, self.options, *purpose, self.is_cancelled)?;
            tracing::trace!(completion = ?outcome.facts.completion, "analysed");
            self.analysed.push(function.clone());
            Some(self.cache.insert(key, Arc::new(outcome)))
        })?;
        self.used.push((key, outcome.clone()));
        Some(outcome)
    }
}
