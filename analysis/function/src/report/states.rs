//! Whole states, and the iterates of loops, as a textbook would show them.

use std::collections::BTreeMap;

use invar_domains::Domain;
use invar_ir::{SiteId, Stmt};

use super::invariant;
use crate::fixpoint::{Iterates, Observer, Point};
use crate::prepare::LoopShape;
use crate::state::{Partitions, State};
use crate::transfer::Transformer;
use crate::{Invariant, Iterate, Round, Standing, States};

/// The observer that joins the states at each [`Stmt::state_site`].
#[derive(Default)]
pub(crate) struct SiteStates(BTreeMap<SiteId, Vec<State>>);

impl SiteStates {
    pub(crate) fn finish(self, transformer: &Transformer) -> States {
        let whole =
            |state: &State| invariant::describe(transformer, state, &invariant::all_variables(transformer, state));
        self.0.into_iter().map(|(site, states)| (site, states.iter().map(whole).collect())).collect()
    }
}

impl Observer for SiteStates {
    fn before(&mut self, _: &mut Transformer, _: &State, _: Point, _: &Stmt) {}

    fn after(&mut self, transformer: &mut Transformer, state: &State, stmt: &Stmt) {
        if let Some(site) = stmt.state_site().filter(|&site| transformer.body.origins.get(site).is_none()) {
            add(transformer, self.0.entry(site).or_default(), state);
        }
    }
}

/// Disjuncts are shown one by one only in the domain whose states are sets.
pub(super) fn add(transformer: &Transformer, shown: &mut Vec<State>, state: &State) {
    if let Some(all) = shown.first_mut().filter(|_| transformer.options.domain != Domain::ParitySets) {
        *all = all.clone().join(state, &transformer.dims);
    } else if !shown.iter().any(|earlier| state.leq(earlier, &transformer.dims)) {
        shown.push(state.clone());
    }
}

/// The rounds that were unrolled, in the order in which they run, and then the iterates at the loop's head.
pub(super) fn rounds(
    transformer: &mut Transformer,
    shape: &LoopShape,
    unrolled: &[(Point, State)],
    solved: Option<(u32, &Iterates)>,
) -> Vec<Round> {
    let describe = |transformer: &mut Transformer, states: &mut dyn Iterator<Item = &State>, point| -> Vec<Invariant> {
        let mut shown = Vec::new();
        states.for_each(|state| add(transformer, &mut shown, state));
        shown.iter().map(|state| invariant::of_loop(transformer, state, point, shape, |_| false)).collect()
    };
    let mut rounds = Vec::new();
    for copy in unrolled.chunk_by(|first, second| first.0.block == second.0.block) {
        let head = describe(transformer, &mut copy.iter().map(|(_, state)| state), copy[0].0);
        rounds.push(Round { step: Iterate::Unrolled, head, outcome: None });
    }
    let Some((block, iterates)) = solved else { return rounds };
    for (step, iterate, brought) in iterates {
        let point = Point { block, at: 0 };
        let outcome = brought.as_ref().map(|brought| {
            (describe(transformer, &mut brought.states(), point), standing(transformer, iterate, brought))
        });
        rounds.push(Round { step: *step, head: describe(transformer, &mut iterate.states(), point), outcome });
    }
    rounds
}

fn standing(transformer: &Transformer, iterate: &Partitions, brought: &Partitions) -> Standing {
    match (brought.leq(iterate, &transformer.dims), iterate.leq(brought, &transformer.dims)) {
        (true, true) => Standing::Fixpoint,
        (true, false) => Standing::Inductive,
        (false, _) => Standing::Growing,
    }
}
