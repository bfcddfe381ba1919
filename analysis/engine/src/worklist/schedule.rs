//! Hands out the work that is ready, and takes its results back.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use invar_function::Outcome;
use invar_function::facts::FunctionId;
use rustc_hash::FxHashSet;

use super::{Phase, Slot, Worklist};
use crate::cache::Entry;
use crate::graph::NodeId;
use crate::task::{Answer, Task};

/// How far into a plan a thread looks for work that no other thread's result holds up.
const LOOKAHEAD: usize = 512;

pub(crate) struct Job {
    pub(crate) is_cancelled: Arc<AtomicBool>,
    subject: Subject,
}

#[derive(Clone, Copy)]
enum Subject {
    BottomUp(NodeId),
    Invariants(u32),
    TopDown(NodeId),
}

pub(crate) enum Next {
    Work(Job, Task),
    /// What is left waits for other threads, or is too large.
    Blocked,
    Complete,
}

impl Worklist {
    /// The unsettled nodes among and below the roots, each after its inputs.
    fn plan(&self, roots: impl IntoIterator<Item = NodeId>) -> VecDeque<NodeId> {
        let (mut plan, mut seen) = (VecDeque::new(), FxHashSet::default());
        let mut is_new = |node: NodeId| !self.slots[node].is_settled && seen.insert(node);
        let frame = |node: NodeId| (node, self.graph.nodes[node].position.inputs.iter());
        let mut stack = Vec::new();
        for root in roots {
            stack.extend(is_new(root).then(|| frame(root)));
            while let Some((node, inputs)) = stack.last_mut() {
                match inputs.find(|&&input| is_new(input)) {
                    Some(&input) => stack.push(frame(input)),
                    None => {
                        plan.push_back(*node);
                        stack.pop();
                    }
                }
            }
        }
        plan
    }

    fn take_plan(&mut self, module: u32) -> VecDeque<NodeId> {
        self.scope(module).plan.take().unwrap_or_else(|| {
            let with_late =
                |node: NodeId| [node].into_iter().chain(self.graph.nodes[node].position.late.iter().copied());
            let above = self.above(module);
            let plan = self.plan(self.nodes_with(module).into_iter().chain(above.iter().copied()).flat_map(with_late));
            self.scope(module).above = above.into();
            plan
        })
    }

    /// The functions of other modules that the module's contexts depend on, by depth.
    fn above(&self, module: u32) -> Vec<NodeId> {
        let own = self.graph.unit(module).filter(|_| self.graph.is_sealed);
        let (mut pending, mut seen) = (own.map(|unit| unit.nodes.clone()).unwrap_or_default(), FxHashSet::default());
        while let Some(node) = pending.pop() {
            let is_new = |&caller: &NodeId| self.graph.nodes[caller].id.module != module && seen.insert(caller);
            pending.extend(self.graph.context_callers(node).filter(is_new));
        }
        let mut above = Vec::from_iter(seen);
        above.sort_unstable_by_key(|&node| (self.graph.nodes[node].position.depth, node));
        above
    }

    /// The depth of the first top-down work in the module or above it. The module's plan must be done, so that only
    /// such work can lead to more, and only at a greater depth.
    pub(super) fn least_depth(&mut self, module: u32) -> Option<u32> {
        let index = self.scope_index(module);
        let Self { scopes, slots, graph, .. } = self;
        let (scope, depth) = (&mut scopes[index], |node: NodeId| graph.nodes[node].position.depth);
        let own = scope.top_down.first().map(|first| first.0);
        let is_final =
            |&mut node: &mut NodeId| slots[node].queued.is_none() && own.is_none_or(|own| depth(node) <= own);
        while scope.above.pop_front_if(is_final).is_some() {}
        own.into_iter().chain(scope.above.front().map(|&node| depth(node))).min()
    }

    /// Settles what needs no analysis at the front of the module's plan.
    pub(super) fn settle_unchanged(&mut self, module: u32) {
        let mut plan = self.take_plan(module);
        while plan.pop_front_if(|&mut node| self.try_to_settle(node)).is_some() {}
        self.scope(module).plan = Some(plan);
    }

    fn is_ready(&self, node: NodeId) -> bool {
        self.graph.nodes[node].position.inputs.iter().all(|&input| self.slots[input].is_settled)
    }

    fn try_to_settle(&mut self, node: NodeId) -> bool {
        let is_helped = self.graph.nodes[node].position.group.as_ref().is_some_and(|group| group[0] != node);
        if !self.slots[node].is_settled && (is_helped || !self.slots[node].is_stale) && self.is_ready(node) {
            (self.slots[node].is_settled, self.slots[node].is_stale) = (true, false);
        }
        self.slots[node].is_settled
    }

    /// The first bottom-up work in the plan that is ready and has at most `allowance` IR nodes.
    fn next_in(&mut self, plan: &mut VecDeque<NodeId>, allowance: Option<usize>) -> Option<(Job, Task)> {
        let mut at = 0;
        while let Some(&node) = plan.get(at).filter(|_| at < LOOKAHEAD) {
            if self.try_to_settle(node) {
                plan.remove(at);
                continue;
            }
            at += 1;
            if !self.slots[node].bottom_up.ticket.is_out() && self.is_ready(node) && self.fits(node, allowance) {
                let job =
                    Job { is_cancelled: self.slots[node].bottom_up.ticket.issue(), subject: Subject::BottomUp(node) };
                return Some((job, self.bottom_up_task(node)));
            }
        }
        None
    }

    /// The next piece of work on what the function calls.
    pub(crate) fn next_below(&mut self, id: FunctionId, allowance: usize) -> Option<(Job, Task)> {
        let node = self.graph.node_of(id).filter(|_| allowance > 0)?;
        let mut plan = self.plan(self.graph.nodes[node].position.inputs.iter().copied());
        self.next_in(&mut plan, Some(allowance))
    }

    fn fits(&self, node: NodeId, allowance: Option<usize>) -> bool {
        let size = |member: &NodeId| self.graph.nodes[*member].function.exprs.len();
        let group = self.graph.nodes[node].position.group.as_ref();
        allowance.is_none_or(|allowance| group.map_or(size(&node), |group| group.iter().map(size).sum()) <= allowance)
    }

    /// The next piece of work towards the module's final results.
    pub(crate) fn next(&mut self, module: u32, allowance: Option<usize>) -> Next {
        let mut plan = self.take_plan(module);
        let (work, is_settled) = (self.next_in(&mut plan, allowance), plan.is_empty());
        let scope = self.scope(module);
        scope.plan = Some(plan);
        match work {
            Some((job, task)) => Next::Work(job, task),
            None if !is_settled || scope.invariants_phase.ticket.is_out() => Next::Blocked,
            None if scope.are_invariants_stale => {
                let is_cancelled = scope.invariants_phase.ticket.issue();
                Next::Work(Job { is_cancelled, subject: Subject::Invariants(module) }, self.invariants_task(module))
            }
            None => self.next_top_down(module, allowance),
        }
    }

    fn next_top_down(&mut self, module: u32, allowance: Option<usize>) -> Next {
        loop {
            let Some(least) = self.least_depth(module) else { return Next::Complete };
            let scope = &self.scopes[self.scope_index(module)];
            let own = scope.top_down.iter().take_while(|(depth, _)| *depth == least).map(|&(_, node)| node);
            let above = scope.above.iter().copied().take_while(|&node| self.graph.nodes[node].position.depth == least);
            let is_free = |slot: &Slot| slot.queued.is_some() && !slot.top_down.ticket.is_out();
            let Some(node) = own.chain(above).find(|&node| is_free(&self.slots[node])) else { return Next::Blocked };
            match self.top_down_inputs(node) {
                Some(inputs) if allowance.is_some_and(|most| inputs.function.exprs.len() > most) => {
                    return Next::Blocked;
                }
                Some(inputs) => {
                    let is_cancelled = self.slots[node].top_down.ticket.issue();
                    return Next::Work(Job { is_cancelled, subject: Subject::TopDown(node) }, Task::Function(inputs));
                }
                None => self.set_top_down(node, self.slots[node].bottom_up.outcome.clone(), Vec::new()),
            }
        }
    }

    /// Takes a job back. Without an answer, or after its inputs have changed, it will be handed out again.
    pub(crate) fn complete(&mut self, job: &Job, answer: Option<Answer>, used: Vec<Entry>) {
        if job.is_cancelled.load(Ordering::Relaxed) {
            return;
        }
        let (phase, module) = match job.subject {
            Subject::BottomUp(node) => (&mut self.slots[node].bottom_up, self.graph.nodes[node].id.module),
            Subject::TopDown(node) => (&mut self.slots[node].top_down, self.graph.nodes[node].id.module),
            Subject::Invariants(module) => (&mut self.scope(module).invariants_phase, module),
        };
        phase.ticket.0 = None;
        let Some(answer) = answer else { return };
        // A result that another module computed first must be saved with this one too.
        let scope =
            if matches!(job.subject, Subject::Invariants(_)) { self.scope_index(module) as u32 } else { module };
        let saved = self.saved.entry(scope).or_default();
        saved.has_news |= used.iter().any(|(key, _)| saved.imported.binary_search_by_key(key, |it| it.0).is_err());
        match (job.subject, answer) {
            (Subject::BottomUp(node), Answer::Outcomes(outcomes)) => {
                let members = self.graph.nodes[node].position.group.clone().unwrap_or_else(|| [node].into());
                members.iter().zip(outcomes).for_each(|(&member, outcome)| self.set_bottom_up(member, outcome));
                let slot = &mut self.slots[node];
                (slot.is_settled, slot.is_stale, slot.bottom_up.used) = (true, false, used);
            }
            (Subject::TopDown(node), Answer::Outcomes(mut outcomes)) => self.set_top_down(node, outcomes.pop(), used),
            (Subject::Invariants(module), Answer::Invariants(invariants)) => {
                let scope = self.scope(module);
                (scope.are_invariants_stale, scope.invariants_phase.used) = (false, used);
                if scope.invariants != invariants {
                    scope.invariants = invariants;
                    self.nodes_with(module).into_iter().for_each(|node| self.invalidate_top_down(node));
                }
            }
            _ => {}
        }
    }

    fn set_bottom_up(&mut self, at: NodeId, new: Arc<Outcome>) {
        let old = self.slots[at].bottom_up.outcome.replace(new.clone());
        if old.as_ref().is_some_and(|old| Arc::ptr_eq(old, &new)) {
            return;
        }
        let template = |outcome: &Outcome| outcome.template.as_ref().map(|template| template.fingerprint());
        let has_new_summary = old.as_ref().is_none_or(|old| old.summary.fingerprint != new.summary.fingerprint);
        let is_portable = |outcome: &Arc<Outcome>| outcome.template.as_ref().is_some_and(|it| it.is_portable());
        let is_copied_abroad = self.graph.is_sealed || old.iter().chain([&new]).any(is_portable);
        let has_new_template = old.is_none_or(|old| template(&old) != template(&new));
        let node = &self.graph.nodes[at];
        let (module, writes_globals) = (node.id.module, node.outline.globals.iter().any(|used| used.is_written));
        for caller in node.callers.clone() {
            let other = &self.graph.nodes[caller];
            if has_new_summary || has_new_template && (is_copied_abroad || other.id.module == module) {
                if !other.position.late.contains(&at) {
                    let worker = other.position.group.as_ref().map_or(caller, |group| group[0]);
                    self.slots[worker].is_stale = true;
                }
                self.invalidate_top_down(caller);
            }
        }
        self.invalidate_top_down(at);
        self.scope(module).revision += 1;
        if writes_globals {
            self.invalidate_invariants(module);
        }
    }

    fn set_top_down(&mut self, at: NodeId, new: Option<Arc<Outcome>>, used: Vec<Entry>) {
        self.dequeue(at);
        let Phase { outcome: old, .. } =
            std::mem::replace(&mut self.slots[at].top_down, Phase { outcome: new.clone(), used, ..Phase::default() });
        let Some(new) = new.filter(|new| old.as_ref().is_none_or(|old| !Arc::ptr_eq(old, new))) else { return };
        let scope = self.scope_of(at);
        scope.revision += 1;
        _ = if new.broken.is_empty() { scope.breakers.remove(&at) } else { scope.breakers.insert(at) };
        // Whether a callee reports a failure depends on whether the call does.
        if self.graph.is_sealed && old.as_ref().map_or(&[][..], |old| &old.broken) != new.broken {
            let modules =
                Vec::from_iter(self.graph.nodes[at].callees().map(|callee| self.graph.nodes[callee].id.module));
            modules.into_iter().for_each(|module| self.scope(module).revision += 1);
        }
        let node = &self.graph.nodes[at];
        let is_concerned = |&callee: &NodeId| {
            let other = &self.graph.nodes[callee];
            let name = &other.function.name;
            other.position.has_context && old.as_ref().is_none_or(|old| passed(old, name) != passed(&new, name))
        };
        let callees: Vec<NodeId> = node.callees().filter(is_concerned).collect();
        callees.into_iter().for_each(|callee| self.invalidate_top_down(callee));
    }
}

/// What a function passes to a callee: `None` if that is not known, and `Some(None)` if it never calls it.
fn passed<'a>(outcome: &'a Outcome, callee: &str) -> Option<Option<&'a invar_summary::Facts>> {
    outcome.contexts.as_ref().map(|all| all.get(callee))
}
