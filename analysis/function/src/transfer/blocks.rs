//! The edges out of a block, and the disjuncts that arrive along them.

use invar_domains::numeric::Tag;
use invar_domains::{Domain, Interval, Number, Order};
use invar_ir::{ExprId, Slot, SwitchCase, Terminator};
use smallvec::SmallVec;

use super::{Int, Transformer};
use crate::prepare::Predicate;
use crate::state::{Key, Nullness, Partitions, State, Target};

impl Transformer<'_> {
    /// Runs a whole block on each disjunct.
    pub(crate) fn run_block(&mut self, block: u32, input: Partitions, out: &mut Vec<(u32, Partitions)>) {
        let block = &self.function.blocks[block as usize];
        for mut state in input.into_states() {
            if state.numbers.tighten()
                && block.stmts.iter().all(|stmt| !self.is_exhausted() && self.execute(&mut state, stmt))
            {
                self.leave(state, &block.terminator, out);
            }
        }
    }

    /// Adds the state to each edge that it may take. `out` has one entry for each target.
    pub(crate) fn leave(&mut self, state: State, terminator: &Terminator, out: &mut Vec<(u32, Partitions)>) {
        if matches!(terminator, Terminator::Return(_) | Terminator::Stop) {
            self.publish(&state);
        }
        let stores = std::mem::take(&mut self.unpublished);
        for (target, mut state) in self.edges(state, terminator) {
            self.publish_on_edge(&state, &stores, target);
            // Along a plain run of blocks there is no hurry.
            if !matches!(terminator, Terminator::Jump(_)) || self.body.graph.predecessors[target as usize].len() > 1 {
                self.drop_dead(&mut state, target);
            }
            let Some(partitions) = self.arrive(state, target) else { continue };
            let partitions = match out.iter().rposition(|edge| edge.0 == target) {
                Some(at) => self.join(out.remove(at).1, &partitions),
                None => partitions,
            };
            out.push((target, partitions));
        }
    }

    pub(crate) fn join(&mut self, first: Partitions, second: &Partitions) -> Partitions {
        self.steps += 3;
        let (mut joined, domain) = (first.join(second, self.body.flags.max_disjuncts, &self.dims), self.options.domain);
        // A join of numbers may say more than the chosen domain can. One of two parities never does.
        if !matches!(domain, Domain::Full | Domain::Parity | Domain::ParitySets) {
            self.loosen(&mut joined, |_, number| domain.project(*number));
        }
        joined
    }

    pub(crate) fn edges(&mut self, mut state: State, terminator: &Terminator) -> SmallVec<[(u32, State); 2]> {
        self.steps += 1;
        let mut edges = SmallVec::new();
        match *terminator {
            Terminator::Jump(target) => edges.push((target.0, state)),
            Terminator::Branch { condition, then, otherwise } => {
                let mut other = state.clone();
                if self.assume(&mut state, condition, true, Tag::EXACT) {
                    edges.push((then.0, state));
                }
                if self.assume(&mut other, condition, false, Tag::EXACT) {
                    edges.push((otherwise.0, other));
                }
            }
            Terminator::Switch { value, ref cases, default, site } => {
                let tag = self.evidence_at(site, Tag::EXACT);
                for (target, number) in self.arms(&mut state, value, cases, default.0) {
                    let mut state = state.clone();
                    self.steps += 1;
                    let tag = if target == default.0 { Tag::NONE } else { tag };
                    if self.assume_among(&mut state, value, &number, tag) {
                        edges.push((target, state));
                    }
                }
            }
            Terminator::Choose(ref targets) => edges.extend(targets.iter().map(|target| (target.0, state.clone()))),
            Terminator::Return(_) | Terminator::Stop => {}
        }
        edges
    }

    /// The values that lead to each target. Neighbouring cases with one target share an arm.
    fn arms(&mut self, state: &mut State, value: ExprId, cases: &[SwitchCase], default: u32) -> Vec<(u32, Number)> {
        let all = self.int(state, value);
        self.count_as_tested(state, &[(&all, Some(value))]);
        let mut arms: Vec<(u32, Number)> = Vec::new();
        let mut ranges = Vec::new();
        for case in cases {
            let range = Interval::new(case.low, case.high);
            let taken = all.value.number.meet_interval(range);
            ranges.push(range);
            match arms.last_mut() {
                _ if taken.is_bottom() => {}
                Some((target, number)) if *target == case.target.0 => *number = number.join(&taken),
                _ => arms.push((case.target.0, taken)),
            }
        }
        ranges.sort_by_key(|range| range.low);
        let rest = ranges.iter().chain(ranges.iter().rev()).fold(all.value.number, without);
        arms.extend((!rest.is_bottom()).then_some((default, rest)));
        arms
    }

    fn assume_among(&mut self, state: &mut State, value: ExprId, wanted: &Number, tag: Tag) -> bool {
        match wanted.as_constant() {
            Some(only) => {
                let all = self.int(state, value);
                self.assume_order(state, Order::Eq, (&all, Some(value)), (&Int::exactly(only), None), tag)
            }
            None => self.refine(state, value, wanted, tag),
        }
    }

    /// Drops what can no longer matter. Memory is swept only where paths meet, since it costs more.
    fn drop_dead(&self, state: &mut State, block: u32) {
        let is_live = |var: usize| self.body.pinned[var] || self.body.liveness.is_live(block, var);
        let variables = state.numbers.dims().take_while(|&dim| self.dims.is_variable(dim));
        let dead: SmallVec<[u32; 8]> = variables.filter(|&dim| !is_live(dim as usize)).collect();
        dead.into_iter().rev().for_each(|dim| state.havoc(dim));
        if self.body.graph.predecessors[block as usize].len() < 2 {
            return;
        }
        let mut named: SmallVec<[Target; 16]> = SmallVec::new();
        for (_, pointer) in state.pointers.iter() {
            named.extend(pointer.targets.iter().copied().filter(|target| !matches!(target, Target::Object(_))));
        }
        state.retain(|dim| match self.dims.key(dim) {
            Key::Var(var) | Key::Unset(Slot::Var(var)) => is_live(var.index()),
            Key::Scratch(_) | Key::Crossing(_) => false,
            key => key.base().is_none_or(|base| matches!(base, Target::Object(_)) || named.contains(&base)),
        });
    }

    /// Sorts the state under the block's predicates.
    fn arrive(&mut self, state: State, block: u32) -> Option<Partitions> {
        self.steps += state.surcharge();
        if let Some(variables) = self.body.parity_keys.get(block as usize) {
            return self.by_parities(state, variables);
        }
        let key =
            self.body.flags.at(block).iter().rev().fold(0, |key, predicate| key << 2 | outcome(&state, predicate));
        Some(Partitions::one(key, state))
    }
}

/// One if the predicate holds, two if it does not, zero if that is not known.
fn outcome(state: &State, predicate: &Predicate) -> u32 {
    if let Some(pointer) = state.pointers.get(predicate.var.0) {
        return match pointer.nullness {
            Nullness::Always => 1,
            Nullness::Never => 2,
            Nullness::WithTarget | Nullness::Maybe => 0,
        };
    }
    match state.numbers.get(predicate.var.0) {
        Some(value) if value.number.interval().is_within(predicate.range) => 1,
        Some(value) if value.number.meet_interval(predicate.range).is_bottom() => 2,
        _ => 0,
    }
}

fn without(number: Number, range: &Interval) -> Number {
    let Interval { low, high } = number.interval();
    match range.as_constant() {
        _ if number.is_bottom() => number,
        Some(only) => number.excluding(only),
        None if range.contains(low) && range.high < i128::MAX => {
            number.meet_interval(Interval::at_least(range.high + 1))
        }
        None if range.contains(high) && range.low > i128::MIN => number.meet_interval(Interval::at_most(range.low - 1)),
        None => number,
    }
}
