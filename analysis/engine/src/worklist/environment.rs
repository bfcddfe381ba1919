//! Gathers what one function's analysis reads of the others.

use std::sync::Arc;

use invar_function::{Callers, Environment, KnownCallee, Outcome, Purpose, Template};
use invar_ir::{Block, Call, Callee, Function, Stmt, Symbol, Terminator};
use invar_summary::{Facts, Passed, Root, Summary};
use rustc_hash::FxHashMap;

use super::Worklist;
use crate::graph::NodeId;
use crate::task::{Definition, Inputs, Member, PrivateGlobal, Task};

impl Worklist {
    pub(crate) fn settled_outcome(&self, node: NodeId) -> Option<&Arc<Outcome>> {
        self.slots[node].bottom_up.outcome.as_ref().filter(|_| self.slots[node].is_settled)
    }

    /// Knowing nothing of its callers. A callee that is not settled counts as unknown.
    pub(crate) fn bottom_up_inputs(&self, at: NodeId) -> Inputs {
        let node = &self.graph.nodes[at];
        let mut environment = Environment { is_sealed: self.graph.is_sealed, ..Environment::default() };
        self.add_uses(&mut environment, at);
        if node.links.has_outside_callers {
            environment.callers = Callers::Outside;
        }
        let purpose = if node.position.group.is_some() { Purpose::Recursive } else { Purpose::BottomUp };
        Inputs { function: node.function.clone(), environment, purpose }
    }

    /// Adds the function's globals and callees, and those of the callees that may be inlined.
    fn add_uses(&self, environment: &mut Environment, at: NodeId) {
        let node = &self.graph.nodes[at];
        for used in &node.outline.globals {
            environment
                .globals
                .extend(self.graph.global(at, &used.name).map(|it| (used.name.clone(), it.view.clone())));
        }
        for (name, definitions) in &node.links.calls {
            if !environment.callees.contains_key(name)
                && !definitions.iter().any(|callee| node.position.late.contains(callee))
                && let Some(callee) = self.known_callee(at, definitions)
            {
                let is_inlined = callee.template.as_ref().is_some_and(|template| !template.is_portable());
                environment.callees.insert(name.clone(), callee);
                if is_inlined {
                    self.add_uses(environment, definitions[0]);
                }
            }
        }
    }

    fn known_callee(&self, caller: NodeId, definitions: &[NodeId]) -> Option<KnownCallee> {
        let (first, others) = definitions.split_first()?;
        let (outcome, callee) = (self.settled_outcome(*first)?, &self.graph.nodes[*first]);
        let join = |all: Arc<Summary>, &other| Some(Arc::new(all.join(&self.settled_outcome(other)?.summary)));
        let is_foreign = callee.id.module != self.graph.nodes[caller].id.module;
        let means_the_same =
            |template: &Template| others.is_empty() && (self.graph.is_sealed || template.is_portable());
        Some(KnownCallee {
            summary: others.iter().try_fold(outcome.summary.clone(), join)?,
            template: outcome.template.clone().filter(|it| !is_foreign || means_the_same(it)),
            is_foreign,
            wants_context: callee.position.has_context,
        })
    }

    pub(super) fn bottom_up_task(&self, node: NodeId) -> Task {
        let Some(group) = &self.graph.nodes[node].position.group else {
            return Task::Function(self.bottom_up_inputs(node));
        };
        let places: FxHashMap<NodeId, usize> = group.iter().copied().zip(0..).collect();
        let definition = |callee: &NodeId| match places.get(callee) {
            Some(&member) => Some(Definition::Member(member)),
            None => Some(Definition::Outsider(self.settled_outcome(*callee)?.summary.clone())),
        };
        let member = |&at: &NodeId| {
            let (node, Inputs { function, environment, .. }) = (&self.graph.nodes[at], self.bottom_up_inputs(at));
            let calls = node.links.calls.iter().filter(|call| call.1.iter().any(|callee| places.contains_key(callee)));
            let recursive = calls.filter_map(|(name, all)| {
                let is_foreign = self.graph.nodes[all[0]].id.module != node.id.module;
                Some((name.clone(), is_foreign, all.iter().map(definition).collect::<Option<_>>()?))
            });
            Member { function, environment, recursive: recursive.collect() }
        };
        Task::Group(group.iter().map(member).collect())
    }

    pub(super) fn invariants_task(&self, module: u32) -> Task {
        let units = self.modules_with(module).into_iter().filter_map(|module| self.graph.unit(module));
        let mut private: Vec<_> =
            units.flat_map(|unit| &unit.globals).filter(|(_, it)| !it.view.is_exposed && !it.view.is_fixed).collect();
        private.sort_by_key(|(_, entry)| (&entry.view.key, entry.view.is_foreign));
        private.dedup_by_key(|(_, entry)| &entry.view.key);
        let global = |(name, entry): (&Symbol, &crate::graph::GlobalEntry)| {
            let writer = |&node: &NodeId| {
                // A module that declares it in another way does not record what it stores.
                self.graph.global(node, name).filter(|own| !own.view.is_exposed)?;
                Some((self.graph.nodes[node].function.exprs.len(), self.settled_outcome(node)?))
            };
            let writers = entry.writers.iter().map(writer).collect::<Option<Vec<_>>>()?;
            let inputs = |&node: &NodeId| Inputs { purpose: Purpose::TopDown, ..self.bottom_up_inputs(node) };
            PrivateGlobal::new(name, &entry.view, &writers, || entry.writers.iter().map(inputs).collect())
        };
        Task::Invariants(private.into_iter().filter_map(global).collect())
    }

    /// With what its callers pass and what the private globals hold; `None` if that adds nothing.
    pub(super) fn top_down_inputs(&self, at: NodeId) -> Option<Inputs> {
        let (inputs, knows_more) = self.fullest_inputs(at);
        knows_more.then_some(inputs)
    }

    /// What gave the facts of a function in a complete module.
    pub(crate) fn final_inputs(&self, at: NodeId) -> Inputs {
        let (inputs, knows_more) = self.fullest_inputs(at);
        match self.graph.nodes[at].position.group {
            _ if knows_more => inputs,
            Some(_) => Inputs { purpose: Purpose::Recursive, ..inputs },
            None => self.bottom_up_inputs(at),
        }
    }

    fn fullest_inputs(&self, at: NodeId) -> (Inputs, bool) {
        let node = &self.graph.nodes[at];
        let Inputs { function, mut environment, .. } = self.bottom_up_inputs(at);
        let mut knows_more = false;
        for (name, definitions) in node.links.calls.iter().filter(|_| !node.position.late.is_empty()) {
            if !environment.callees.contains_key(name)
                && let Some(callee) = self.known_callee(at, definitions)
                && (callee.wants_context || is_worth_knowing(&node.function, name, &callee.summary))
            {
                // A group has already been analysed with summaries of its members.
                knows_more |= callee.wants_context || node.position.group.is_none();
                environment.callees.insert(name.clone(), KnownCallee { template: None, ..callee });
            }
        }
        if let Some(callers) = self.callers(at) {
            (environment.callers, knows_more) = (callers, true);
        }
        let invariants = self.scopes.get(self.scope_index(node.id.module)).map(|scope| &scope.invariants);
        for view in environment.globals.values_mut().filter(|view| !view.is_exposed && !view.is_fixed) {
            view.assume(invariants.and_then(|all| all.get(&view.key).copied()));
            knows_more |= view.stored.is_some();
        }
        (Inputs { function, environment, purpose: Purpose::TopDown }, knows_more)
    }

    /// What all the calls of a function have in common, if they are known and that is anything.
    fn callers(&self, at: NodeId) -> Option<Callers> {
        let node = &self.graph.nodes[at];
        if node.position.is_uncalled {
            return Some(Callers::None);
        }
        let mut callers = node.position.has_context.then(|| Vec::from_iter(self.graph.context_callers(at)))?;
        callers.sort_by_key(|&caller| self.graph.key(caller));
        let mut all: Option<Facts> = None;
        for caller in callers {
            let outcome = self.slots[caller].top_down.outcome.as_ref()?;
            if let Some(passed) = outcome.contexts.as_ref()?.get(&node.function.name) {
                all = Some(all.map_or_else(|| passed.clone(), |all| all.join(passed)));
            }
        }
        match all {
            Some(all) => Some(all.pruned()).filter(|all| !all.is_empty()).map(Callers::Known),
            None => self.graph.has_main.then_some(Callers::None),
        }
    }
}

/// Whether a summary that came too late for the bottom-up analysis is worth a second one. Such a callee runs unknown
/// code, so what it says of memory seldom lasts.
fn is_worth_knowing(caller: &Function, name: &Symbol, callee: &Summary) -> bool {
    let calls = |stmt: &Stmt| matches!(stmt, Stmt::Call(Call { callee: Callee::Named(own), .. }) if own == name);
    let goes_on = |block: &Block| block.terminator != Terminator::Stop && block.stmts.iter().any(calls);
    match callee.postcondition.as_ref().map(|facts| facts.value_of(&Root::Result)) {
        None => caller.blocks.iter().any(goes_on),
        Some(result) => matches!(result, Passed::Int(..)) && !result.says_nothing(),
    }
}
