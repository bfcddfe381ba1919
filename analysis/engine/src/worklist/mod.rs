//! Brings results up to date, redoing a function only when something that it read has changed.
//!
//! An edit makes a function *stale*, and all that wait for it *unsettled*. A function is settled again once its inputs
//! are: at no cost if their summaries came out the same. Only what a wanted module needs is worked on. When all of a
//! module's functions are settled, the invariants of its private globals are found, and then its top-down results.
//! In a sealed graph those also wait for the functions *above* the module: the callers in other modules that its
//! contexts come from, and theirs.

mod blame;
mod environment;
mod risks;
mod schedule;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use invar_function::Outcome;
use invar_ir::Symbol;
use invar_summary::Stored;

use crate::cache::Entry;
use crate::graph::{Graph, NodeId};
pub(crate) use blame::Blame;
pub use risks::{RiskEnd, RiskPath, RiskStep};
pub(crate) use schedule::{Job, Next};

/// Stands for work that a thread is doing. Setting it cancels the work.
#[derive(Default)]
struct Ticket(Option<Arc<AtomicBool>>);

impl Ticket {
    fn issue(&mut self) -> Arc<AtomicBool> {
        self.0.insert(Arc::default()).clone()
    }

    fn is_out(&self) -> bool {
        self.0.is_some()
    }

    fn cancel(&mut self) {
        self.0.take().iter().for_each(|is_cancelled| is_cancelled.store(true, Ordering::Relaxed));
    }
}

/// One phase of one function.
#[derive(Default)]
struct Phase {
    outcome: Option<Arc<Outcome>>,
    /// All the results that went into it, which keeps them in the cache.
    used: Vec<Entry>,
    ticket: Ticket,
}

#[derive(Default)]
struct Slot {
    bottom_up: Phase,
    top_down: Phase,
    /// Its bottom-up result and those below it are up to date.
    is_settled: bool,
    is_stale: bool,
    /// Where it waits in its scope's top-down work.
    queued: Option<(usize, u32)>,
}

/// The functions that share a top-down phase: those of one module, or all of a whole program.
#[derive(Default)]
struct Scope {
    /// What must be settled before the top-down phase, each after its inputs. `None` if that has to be found out.
    plan: Option<VecDeque<NodeId>>,
    invariants: BTreeMap<Symbol, Stored>,
    are_invariants_stale: bool,
    invariants_phase: Phase,
    /// By depth. A function stays here while it is analysed.
    top_down: BTreeSet<(u32, NodeId)>,
    /// The functions above it that may not be final, by depth. They are found with the plan.
    above: VecDeque<NodeId>,
    /// The functions with calls that break their callees' checks.
    breakers: BTreeSet<NodeId>,
    revision: u64,
}

/// What the disk has of a module's results.
#[derive(Default)]
struct Saved {
    /// They are held until the module is complete.
    imported: Vec<Entry>,
    has_news: bool,
}

#[derive(Default)]
pub(crate) struct Worklist {
    pub(crate) graph: Graph,
    is_whole_program: bool,
    slots: Vec<Slot>,
    scopes: Vec<Scope>,
    saved: BTreeMap<u32, Saved>,
}

impl Worklist {
    pub(crate) fn new(is_whole_program: bool) -> Self {
        Self { graph: Graph::new(is_whole_program), is_whole_program, ..Self::default() }
    }

    fn scope_index(&self, module: u32) -> usize {
        if self.is_whole_program { 0 } else { module as usize }
    }

    fn scope(&mut self, module: u32) -> &mut Scope {
        let index = self.scope_index(module);
        if self.scopes.len() <= index {
            self.scopes.resize_with(index + 1, Scope::default);
        }
        &mut self.scopes[index]
    }

    fn scope_of(&mut self, node: NodeId) -> &mut Scope {
        self.scope(self.graph.nodes[node].id.module)
    }

    /// The modules that share a scope with this one.
    fn modules_with(&self, module: u32) -> Vec<u32> {
        if self.is_whole_program { self.graph.modules().collect() } else { vec![module] }
    }

    fn nodes_with(&self, module: u32) -> Vec<NodeId> {
        let units = self.modules_with(module).into_iter().filter_map(|module| self.graph.unit(module));
        units.flat_map(|unit| unit.nodes.iter().copied()).collect()
    }

    /// Takes in what has happened to the graph. It must come before any other question.
    pub(crate) fn catch_up_with_graph(&mut self) {
        let changes = self.graph.take_changes();
        self.slots.resize_with(self.graph.nodes.len(), Slot::default);
        for &module in &changes.modules {
            self.invalidate_invariants(module);
            let scope = self.scope(module);
            (scope.plan, scope.revision) = (None, scope.revision + 1);
            if self.graph.unit(module).is_none() {
                self.saved.remove(&module);
            }
        }
        changes.nodes.iter().for_each(|&node| self.invalidate(node));
        for &node in &changes.contexts {
            self.invalidate_top_down(node);
            // A caller in another module may have gone, with the diagnostic that it had in this function's place.
            self.scope_of(node).revision += u64::from(self.graph.is_sealed);
        }
        for &node in &changes.removed {
            self.dequeue(node);
            self.scope_of(node).breakers.remove(&node);
            self.slots[node].bottom_up.ticket.cancel();
            self.slots[node] = Slot::default();
        }
        // The plans name nodes, and follow edges.
        if !changes.modules.is_empty() || !changes.nodes.is_empty() {
            // In a sealed graph any function may be above a module that was complete.
            let is_sealed = self.graph.is_sealed;
            self.scopes.iter_mut().for_each(|scope| _ = scope.plan.take_if(|plan| is_sealed || !plan.is_empty()));
        }
    }

    /// Abandons the work on functions that have been replaced, without waiting for the next question.
    pub(crate) fn cancel_stale_work(&mut self) {
        for &node in self.graph.changed_nodes() {
            if let Some(slot) = self.slots.get_mut(node) {
                slot.bottom_up.ticket.cancel();
                slot.top_down.ticket.cancel();
            }
        }
    }

    /// The function's bottom-up result must be computed again.
    fn invalidate(&mut self, node: NodeId) {
        let worker = self.graph.nodes[node].position.group.as_ref().map_or(node, |group| group[0]);
        self.slots[worker].is_stale = true;
        self.invalidate_top_down(node);
        self.scope_of(node).plan = None;
        self.unsettle(worker);
        self.unsettle(node);
    }

    fn unsettle(&mut self, node: NodeId) {
        self.slots[node].bottom_up.ticket.cancel();
        self.slots[node].is_settled = false;
        let mut pending = vec![node];
        while let Some(at) = pending.pop() {
            let node = &self.graph.nodes[at];
            let mut waiting = node
                .position
                .group
                .iter()
                .filter(|group| group[0] == at)
                .flat_map(|it| it.to_vec())
                .collect::<Vec<_>>();
            let mut modules = vec![node.id.module];
            for &caller in &node.callers {
                let position = &self.graph.nodes[caller].position;
                modules.push(self.graph.nodes[caller].id.module);
                if !position.late.contains(&at) {
                    waiting.push(position.group.as_ref().map_or(caller, |group| group[0]));
                }
            }
            modules.into_iter().for_each(|module| self.scope(module).plan = None);
            for other in waiting {
                self.slots[other].bottom_up.ticket.cancel();
                pending.extend(std::mem::take(&mut self.slots[other].is_settled).then_some(other));
            }
        }
    }

    fn dequeue(&mut self, node: NodeId) {
        self.slots[node].top_down.ticket.cancel();
        if let Some((scope, depth)) = self.slots[node].queued.take() {
            self.scopes[scope].top_down.remove(&(depth, node));
        }
    }

    fn invalidate_top_down(&mut self, node: NodeId) {
        self.dequeue(node);
        let (module, depth) = (self.graph.nodes[node].id.module, self.graph.nodes[node].position.depth);
        self.scope(module).top_down.insert((depth, node));
        self.slots[node].queued = Some((self.scope_index(module), depth));
    }

    fn invalidate_invariants(&mut self, module: u32) {
        let scope = self.scope(module);
        scope.are_invariants_stale = true;
        scope.invariants_phase.ticket.cancel();
    }

    pub(crate) fn is_complete(&mut self, module: u32) -> bool {
        self.settle_unchanged(module);
        let scope = self.scope(module);
        scope.plan.as_ref().is_some_and(VecDeque::is_empty)
            && !scope.are_invariants_stale
            && self.least_depth(module).is_none()
    }

    /// Two for each function of the module.
    pub(crate) fn steps(&self, module: u32) -> usize {
        2 * self.graph.unit(module).map_or(0, |unit| unit.nodes.len())
    }

    /// In the module's scope, below it and above it.
    pub(crate) fn steps_left(&mut self, module: u32) -> usize {
        self.settle_unchanged(module);
        self.scope(module).plan.as_ref().map_or(0, VecDeque::len) + self.top_down_steps(module)
    }

    fn top_down_steps(&self, module: u32) -> usize {
        let queued = |scope: &Scope| scope.above.iter().filter(|&&node| self.slots[node].queued.is_some()).count();
        self.scopes.get(self.scope_index(module)).map_or(0, |scope| scope.top_down.len() + queued(scope))
    }

    /// Roughly. In a whole program, it counts the steps of all modules.
    pub(crate) fn steps_done(&mut self, module: u32) -> usize {
        let all = if self.is_whole_program { 2 * self.graph.nodes.len() } else { self.steps(module) };
        all.saturating_sub(self.steps_left(module))
    }

    /// Whether little of the module is known to need work. Much of it may still wait to hear whether it does.
    pub(crate) fn has_few_stale(&self, module: u32, most: usize) -> bool {
        self.top_down_steps(module) <= most
    }

    pub(crate) fn revision(&mut self, module: u32) -> u64 {
        self.scope(module).revision
    }

    /// The bottom-up and the top-down result of a function in a complete module.
    pub(crate) fn outcomes(&self, node: NodeId) -> Option<[Arc<Outcome>; 2]> {
        Some([self.slots[node].bottom_up.outcome.clone()?, self.slots[node].top_down.outcome.clone()?])
    }

    pub(crate) fn import(&mut self, module: u32, imported: Vec<Entry>) {
        self.saved.entry(module).or_default().imported = imported;
    }

    /// The results that are worth keeping for a module, if any has been computed since they were last asked for.
    pub(crate) fn export(&mut self, module: u32) -> Option<BTreeMap<u128, Arc<Outcome>>> {
        let is_complete = self.is_complete(module);
        let saved = self.saved.get_mut(&module)?;
        let imported = if is_complete { std::mem::take(&mut saved.imported) } else { saved.imported.clone() };
        std::mem::take(&mut saved.has_news).then_some(())?;
        let slots = self.graph.unit(module)?.nodes.iter().map(|&node| &self.slots[node]);
        let phases = slots.flat_map(|slot| [&slot.bottom_up, &slot.top_down]);
        let invariants = self.scopes.get(module as usize).map(|scope| &scope.invariants_phase);
        let held = phases.chain(invariants).flat_map(|phase| phase.used.iter().cloned());
        // A run that needed only some of the module must not lose the rest.
        Some(held.chain(imported.into_iter().filter(|_| !is_complete)).collect())
    }
}
