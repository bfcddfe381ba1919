//! Gathers what one function's analysis reads of the others.

use std::sync::Arc;

use invar_ir::Linkage;

use super::Program;
use super::link::NodeId;
use crate::summary::{Callers, Environment, Passed};
use crate::triage::calls::has_outside_callers;

impl Program {
    /// Without any knowledge of its callers. A callee that `is_ready` rejects counts as unknown.
    pub(super) fn open_environment(&self, index: NodeId, is_ready: impl Fn(NodeId) -> bool) -> Environment {
        let node = &self.link.nodes[index];
        let mut environment = Environment::default();
        for used in [&index].into_iter().chain(&node.cycle).flat_map(|&member| &self.link.nodes[member].outline.globals)
        {
            let entry = self.globals.get(node.id.module, &used.name);
            environment.globals.extend(entry.map(|entry| (used.name.clone(), entry.seen_from(node.id.module))));
        }
        for &callee in &node.callees {
            let other = &self.link.nodes[callee];
            let is_usable =
                other.group != node.group && other.function.linkage != Linkage::Replaceable && is_ready(callee);
            let Some(outcome) = self.slots[callee].open.as_ref().filter(|_| is_usable) else { continue };
            let summary = match other.id.module == node.id.module {
                true => outcome.summary.clone(),
                false => Arc::new(outcome.summary.exported()),
            };
            if let Some(inner) = summary.template.as_ref().map(|template| &template.environment) {
                environment.globals.extend(inner.globals.iter().map(|(name, view)| (name.clone(), view.clone())));
                for (name, callee) in &inner.callees {
                    // The members of one recursive group are unknown to each other, not to those outside it.
                    environment.callees.entry(name.clone()).or_insert_with(|| callee.clone());
                }
            }
            environment.callees.insert(other.function.name.clone(), summary);
        }
        let is_called = node.callers.iter().any(|&caller| caller != index);
        if has_outside_callers(node.function.linkage, is_called || node.is_mentioned) {
            environment.callers = Callers::Outside;
        }
        environment.cycle = node.cycle.iter().map(|&member| self.link.nodes[member].function.clone()).collect();
        environment
    }

    /// With what its callers pass and what the private globals hold; `None` if that adds nothing.
    pub(super) fn closed_environment(&self, index: NodeId) -> Option<Environment> {
        let mut environment = self.open_environment(index, |_| true);
        let mut knows_more = false;
        if let Some(arguments) = self.context(index) {
            environment.callers = Callers::Known(arguments);
            knows_more = true;
        }
        for (name, view) in environment.globals.iter_mut().filter(|(_, view)| !view.is_exposed && !view.is_fixed) {
            let key = self.globals.key(self.link.nodes[index].id.module, name);
            view.assume(key.and_then(|key| self.invariants.get(&key).copied()));
            knows_more |= view.stored.is_some();
        }
        knows_more.then_some(environment)
    }

    fn context(&self, index: NodeId) -> Option<Vec<Passed>> {
        let node = Some(&self.link.nodes[index])
            .filter(|node| !node.is_exposed && node.function.linkage != Linkage::Replaceable)?;
        let mut all: Option<Vec<Passed>> = None;
        for &caller in &node.callers {
            let outcome = self.slots[caller].closed.as_ref().filter(|_| self.link.nodes[caller].group != node.group)?;
            if let Some(passed) = outcome.arguments.as_ref()?.get(&node.function.name) {
                all = Some(all.map_or_else(
                    || passed.clone(),
                    |all| all.iter().zip(passed).map(|(all, one)| all.join(*one)).collect(),
                ));
            }
        }
        all.filter(|all| !all.iter().all(|passed| passed.says_nothing()))
    }
}
