//! Brings results up to date, redoing a function only when something that it read has changed.
//!
//! First every function is analysed *open*, knowing only its callees, from the bottom up. Then each is analysed
//! *closed*, with what its callers pass and what private globals hold, from the top down. No result depends on
//! itself, so the order of edits cannot show in the end.

use std::collections::BTreeSet;
use std::sync::Arc;

use invar_ir::{Module, SiteId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::Cache;
use super::globals::{GlobalTable, Key};
use super::link::{Link, NodeId};
use super::outline::Outline;
use crate::checks::Broken;
use crate::function::{self, Outcome};
use crate::summary::{Environment, Stored};
use crate::{FunctionId, Options, Progress};

#[derive(Clone, Default)]
pub(super) struct Slot {
    pub(super) open: Option<Arc<Outcome>>,
    pub(super) closed: Option<Arc<Outcome>>,
}

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) options: Options,
    modules: Vec<Module>,
    pub(super) link: Link,
    pub(super) globals: GlobalTable,
    pub(super) slots: Vec<Slot>,
    pub(super) invariants: FxHashMap<Key, Stored>,
    /// A writer of some global has changed since `invariants` was found.
    are_invariants_stale: bool,
    /// The ranks of the functions that wait for each analysis.
    open_work: BTreeSet<usize>,
    closed_work: BTreeSet<usize>,
    /// The functions with calls that break their callees' checks.
    breakers: BTreeSet<NodeId>,
    cache: Cache,
    pub(crate) recomputed: BTreeSet<Symbol>,
    /// The size of all that was analysed since the last update, apart from the first function, which is usually
    /// the edited one.
    pub(crate) spent: usize,
}

impl Program {
    pub(crate) fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    pub(crate) fn update(&mut self, modules: Vec<Module>) {
        self.cache.next_version();
        self.recomputed.clear();
        self.spent = 0;
        if !self.replace_bodies(&modules) {
            self.relink(&modules);
        }
        self.modules = modules;
    }

    /// Takes the new functions in place, unless the program has to be linked again.
    fn replace_bodies(&mut self, modules: &[Module]) -> bool {
        let is_alike = |(old, new): (&Module, &Module)| {
            old.functions.len() == new.functions.len()
                && old.exposed == new.exposed
                && (!self.options.whole_program
                    || old.undeclared == new.undeclared && old.is_truncated == new.is_truncated)
                && (Arc::ptr_eq(&old.globals, &new.globals) || old.globals == new.globals)
        };
        if self.modules.len() != modules.len() || !self.modules.iter().zip(modules).all(is_alike) {
            return false;
        }
        let mut changed = Vec::new();
        for ((index, node), function) in
            self.link.nodes.iter_mut().enumerate().zip(modules.iter().flat_map(|module| &module.functions))
        {
            if Arc::ptr_eq(&node.function, function) {
                continue;
            }
            if node.function.fingerprint != function.fingerprint {
                if *node.outline != Outline::new(function) {
                    return false;
                }
                changed.extend([index].into_iter().chain(node.cycle.iter().copied()));
            }
            node.function = function.clone();
        }
        self.open_work.extend(changed.into_iter().map(|index| self.link.nodes[index].rank));
        true
    }

    /// Puts every function on the worklist. The cache answers for those that read nothing new.
    fn relink(&mut self, modules: &[Module]) {
        let known: FxHashMap<u128, &Arc<Outline>> =
            self.link.nodes.iter().map(|node| (node.function.fingerprint, &node.outline)).collect();
        let outline = |function: &invar_ir::Function| {
            known.get(&function.fingerprint).map_or_else(|| Arc::new(Outline::new(function)), |&known| known.clone())
        };
        let is_whole = self.options.whole_program && !modules.iter().any(|module| module.is_truncated);
        self.link = Link::new(modules, is_whole, outline);
        self.globals = GlobalTable::new(modules, &self.link, is_whole, &self.globals);
        self.slots = vec![Slot::default(); self.link.nodes.len()];
        self.open_work = (0..self.slots.len()).collect();
        self.closed_work = self.open_work.clone();
        self.breakers.clear();
        self.are_invariants_stale = !self.slots.is_empty();
    }

    pub(crate) fn progress(&self) -> Progress {
        let total = 2 * self.slots.len();
        Progress { done: total - self.open_work.len() - self.closed_work.len(), total }
    }

    /// Does one piece of work; `false` if there is none.
    pub(crate) fn step(&mut self) -> bool {
        if let Some(rank) = self.open_work.pop_first() {
            self.analyse_open(self.link.order[rank]);
        } else if std::mem::take(&mut self.are_invariants_stale) {
            self.find_invariants();
        } else if let Some(rank) = self.closed_work.pop_last() {
            self.analyse_closed(self.link.order[rank]);
        } else {
            self.cache.sweep();
            return false;
        }
        true
    }

    fn analyse_open(&mut self, index: NodeId) {
        let new = self.outcome(index, &self.open_environment(index, |_| true), true);
        let old = self.slots[index].open.replace(new.clone());
        let node = &self.link.nodes[index];
        self.closed_work.insert(node.rank);
        self.are_invariants_stale |= node.outline.globals.iter().any(|used| used.is_written);
        let Some(old) = old else { return };
        if old.summary.fingerprint != new.summary.fingerprint {
            let callers = node.callers.iter().map(|&caller| &self.link.nodes[caller]);
            self.open_work.extend(callers.filter(|caller| caller.group != node.group).map(|caller| caller.rank));
        }
    }

    fn find_invariants(&mut self) {
        let private = self.globals.private();
        let found = |(key, global, writers): (Key, Arc<invar_ir::Global>, Vec<NodeId>)| {
            self.invariant(&key.1, &global, &writers).map(|stored| (key, stored))
        };
        let invariants = private.into_iter().filter_map(found).collect();
        if invariants != self.invariants {
            self.invariants = invariants;
            self.closed_work.extend(0..self.slots.len());
        }
    }

    fn analyse_closed(&mut self, index: NodeId) {
        let new = match self.closed_environment(index) {
            Some(environment) => Some(self.outcome(index, &environment, false)),
            None => self.slots[index].open.clone(),
        };
        let Some(new) = new else { return };
        if new.broken.is_empty() {
            self.breakers.remove(&index);
        } else {
            self.breakers.insert(index);
        }
        let old = self.slots[index].closed.replace(new.clone());
        if old.is_some_and(|old| old.arguments != new.arguments) {
            let node = &self.link.nodes[index];
            let callees = node.callees.iter().map(|&callee| &self.link.nodes[callee]);
            self.closed_work.extend(callees.filter(|callee| callee.group != node.group).map(|callee| callee.rank));
        }
    }

    pub(super) fn outcome(&mut self, index: NodeId, environment: &Environment, is_open: bool) -> Arc<Outcome> {
        let function = &self.link.nodes[index].function;
        let key = crate::fingerprint::fingerprint(&(function.fingerprint, environment.fingerprint(), is_open));
        self.cache.get(key).unwrap_or_else(|| {
            let outcome = Arc::new(function::analyse(function, environment, &self.options, is_open));
            self.spent += if self.recomputed.is_empty() { 0 } else { function.exprs.len() };
            self.recomputed.insert(function.name.clone());
            self.cache.insert(key, outcome.clone());
            outcome
        })
    }

    /// What a function's analysis can rely on before the worklist is done. Its callees are analysed out of turn
    /// while `spent` stays within the allowance; those that are still not up to date count as unknown.
    fn early_environment(&mut self, index: NodeId, allowance: usize) -> Environment {
        let first_pending = self.open_work.first().copied().unwrap_or(usize::MAX);
        let (mut below, mut pending) = (BTreeSet::new(), self.link.nodes[index].callees.clone());
        while let Some(callee) = pending.pop() {
            let node = &self.link.nodes[callee];
            if node.rank >= first_pending && node.group != self.link.nodes[index].group && below.insert(node.rank) {
                pending.extend(&node.callees);
            }
        }
        let mut stale = FxHashSet::default();
        for rank in below {
            let callee = self.link.order[rank];
            let node = &self.link.nodes[callee];
            let waits = self.open_work.contains(&rank);
            if node.callees.iter().any(|inner| stale.contains(inner))
                || (waits && self.spent + node.function.exprs.len() > allowance)
            {
                stale.insert(callee);
            } else if waits {
                self.open_work.remove(&rank);
                self.analyse_open(callee);
            }
        }
        self.open_environment(index, |callee| !stale.contains(&callee))
    }

    /// The result that has the function's contract, and the one that has its other facts.
    pub(crate) fn outcomes(&mut self, id: FunctionId, allowance: usize) -> Option<[Arc<Outcome>; 2]> {
        let index = self.link.node_of(id)?;
        if self.progress().is_complete() {
            return Some([self.slots[index].open.clone()?, self.slots[index].closed.clone()?]);
        }
        let environment = self.early_environment(index, allowance);
        let early = self.outcome(index, &environment, true);
        Some([early.clone(), early])
    }

    pub(crate) fn inputs(
        &mut self,
        id: FunctionId,
        allowance: usize,
    ) -> Option<(Arc<invar_ir::Function>, Environment)> {
        let index = self.link.node_of(id)?;
        let environment = match self.progress().is_complete() {
            true => self.closed_environment(index).unwrap_or_else(|| self.open_environment(index, |_| true)),
            false => self.early_environment(index, allowance),
        };
        Some((self.link.nodes[index].function.clone(), environment))
    }

    /// The calls that break a check of the function, each with its caller.
    pub(crate) fn breaches(&self, id: FunctionId) -> Vec<(Symbol, SiteId, &Broken)> {
        let mut breaches = Vec::new();
        for &caller in self.breakers.iter().filter(|_| self.progress().is_complete()) {
            let node = &self.link.nodes[caller];
            for (call, broken) in self.slots[caller].closed.iter().flat_map(|outcome| &outcome.broken) {
                if self.resolve(node.id.module, &broken.function) == Some(id) {
                    breaches.push((node.function.name.clone(), *call, broken));
                }
            }
        }
        breaches
    }

    pub(crate) fn resolve(&self, module: u32, name: &str) -> Option<FunctionId> {
        self.link.resolve(module, name).map(|node| self.link.nodes[node].id)
    }
}
