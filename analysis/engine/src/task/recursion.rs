//! Summaries of functions that call one another.
//!
//! Each member is first assumed never to return. It is analysed under the assumptions about its callees, and its own
//! assumption grows to include what was found, until no assumption has to. Then each holds, by induction on the depth
//! of the calls.

use std::collections::BTreeSet;
use std::sync::Arc;

use invar_function::{Environment, KnownCallee, Outcome, Purpose};
use invar_ir::{Function, Symbol};
use invar_summary::{Risk, Summary};

use super::{Inputs, Runner};

/// How often an assumption is joined with what was found before it is widened.
const JOINS: u32 = 3;
/// How many analyses a member gets on average before the group is given up.
const MAX_ROUNDS: usize = 12;

pub(crate) struct Member {
    pub(crate) function: Arc<Function>,
    /// Without the callees in `recursive`.
    pub(crate) environment: Environment,
    /// The names that may mean a member, each with whether another file defines it and with all that it may mean.
    pub(crate) recursive: Vec<(Symbol, bool, Vec<Definition>)>,
}

#[derive(PartialEq)]
pub(crate) enum Definition {
    Member(usize),
    Outsider(Arc<Summary>),
}

impl Member {
    fn inputs(&self, assumed: Option<&[Arc<Summary>]>) -> Inputs {
        let mut environment = self.environment.clone();
        for ((name, is_foreign, definitions), assumed) in self.recursive.iter().filter_map(|it| Some((it, assumed?))) {
            let summaries = definitions.iter().map(|definition| match definition {
                Definition::Member(member) => assumed[*member].clone(),
                Definition::Outsider(summary) => summary.clone(),
            });
            if let Some(summary) = summaries.reduce(|all, one| Arc::new(all.join(&one))) {
                let callee = KnownCallee { is_foreign: *is_foreign, ..KnownCallee::foreign(summary) };
                environment.callees.insert(name.clone(), callee);
            }
        }
        Inputs { function: self.function.clone(), environment, purpose: Purpose::Recursive }
    }
}

impl Runner<'_> {
    pub(super) fn solve_group(&mut self, members: &[Member]) -> Option<Vec<Arc<Outcome>>> {
        let bottom = |Member { function, .. }: &Member| {
            let bottom = Summary::bottom(function.parameters.iter().map(|&var| function.variable(var).ty).collect());
            Arc::new(if function.hazards().is_some() {
                Summary { risk: Risk::NONE, ..bottom }.sealed()
            } else {
                bottom
            })
        };
        let mut callers = vec![Vec::new(); members.len()];
        for (caller, member) in members.iter().enumerate() {
            for definition in member.recursive.iter().flat_map(|call| &call.2) {
                if let Definition::Member(callee) = *definition {
                    callers[callee].push(caller);
                }
            }
        }
        let mut assumed: Vec<Arc<Summary>> = members.iter().map(bottom).collect();
        let (mut outcomes, mut growths) = (vec![None; members.len()], vec![0; members.len()]);
        let (mut pending, mut next): (BTreeSet<usize>, _) = ((0..members.len()).collect(), 0);
        for _ in 0..MAX_ROUNDS * members.len() {
            // Whole passes in order, so that news goes round a long cycle before any member is widened.
            let Some(&at) = pending.range(next..).next().or(pending.first()) else { break };
            pending.remove(&at);
            next = at + 1;
            let outcome = self.outcome(&members[at].inputs(Some(&assumed)))?;
            let widened = assumed[at].widen(&outcome.summary);
            if widened != *assumed[at] {
                growths[at] += 1;
                assumed[at] = Arc::new(if growths[at] <= JOINS { assumed[at].join(&outcome.summary) } else { widened });
                pending.extend(&callers[at]);
            }
            outcomes[at] = Some(outcome);
        }
        match pending.is_empty() {
            true => outcomes.into_iter().collect(),
            false => members.iter().map(|member| self.outcome(&member.inputs(None))).collect(),
        }
    }
}
