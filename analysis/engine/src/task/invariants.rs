//! What each private global holds whenever a function may read it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use invar_domains::{Number, Thresholds};
use invar_function::{GlobalView, Outcome, range_of};
use invar_ir::{Datum, Global, IntType, Symbol};
use invar_summary::{Bounded, Passed, Stored};

use super::{Inputs, Runner};

/// The writers of a counter are analysed several times, so they must be few and small.
const MAX_WRITERS: usize = 6;
const MAX_WRITER_SIZE: usize = 400;
const MAX_ROUNDS: u32 = 7;

pub(crate) struct PrivateGlobal {
    name: Symbol,
    view: GlobalView,
    /// What its writers store if they know nothing of it.
    unaided: Stored,
    /// Its first value and its writers, if analysing them again may give a better range.
    retry: Option<(Number, Vec<Inputs>)>,
}

impl PrivateGlobal {
    /// `None` if some write is not understood. Each writer comes with the size of its IR and its bottom-up result.
    pub(crate) fn new(
        name: &Symbol,
        view: &GlobalView,
        writers: &[(usize, &Arc<Outcome>)],
        inputs: impl FnOnce() -> Vec<Inputs>,
    ) -> Option<Self> {
        let unaided =
            writers.iter().try_fold(None, |all, writer| joined(all, writer.1.stores.as_ref()?.get(name)))??;
        let (limits, range) = (range_of(unaided.ty), unaided.value.number.interval());
        let is_loose = (limits.low < 0 && range.low <= limits.low + 1) || range.high >= limits.high - 1;
        let are_small = writers.len() <= MAX_WRITERS && writers.iter().all(|writer| writer.0 <= MAX_WRITER_SIZE);
        let first = first_value(&view.global, unaided.ty).filter(|_| is_loose && are_small);
        Some(Self { name: name.clone(), view: view.clone(), unaided, retry: first.map(|first| (first, inputs())) })
    }
}

impl Runner<'_> {
    pub(super) fn invariants(&mut self, globals: Vec<PrivateGlobal>) -> Option<BTreeMap<Symbol, Stored>> {
        let invariant = |PrivateGlobal { name, view, unaided, retry }| {
            let better = retry.and_then(|(first, writers)| self.inductive(&name, &view, unaided.ty, first, writers));
            let found = better.unwrap_or(unaided);
            (!Passed::Int(found.ty, found.value).says_nothing()).then_some((view.key, found))
        };
        let all = globals.into_iter().filter_map(invariant).collect();
        (!self.is_cancelled.load(Ordering::Relaxed)).then_some(all)
    }

    /// Grows a range from the first value until the writers, assuming it, store nothing outside it.
    fn inductive(
        &mut self,
        name: &Symbol,
        view: &GlobalView,
        ty: IntType,
        first: Number,
        mut writers: Vec<Inputs>,
    ) -> Option<Stored> {
        let mut assumed = first;
        for round in 0..MAX_ROUNDS {
            let (mut all, mut thresholds) = (None, vec![0]);
            for writer in &mut writers {
                let own = writer.environment.globals.get_mut(name)?;
                own.fingerprint = view.fingerprint ^ u128::from(own.is_foreign);
                own.assume(Some(Stored { ty, value: Bounded::without_evidence(assumed) }));
                let outcome = self.outcome(writer)?;
                all = joined(all, outcome.stores.as_ref()?.get(name))?;
                thresholds.extend(outcome.thresholds.iter().flat_map(|&each| [each - 1, each, each + 1]));
            }
            let found = all.filter(|all| all.ty == ty)?;
            if found.value.number.leq(&assumed) {
                return Some(found);
            }
            let grown = assumed.join(&found.value.number);
            assumed = match round {
                0 => grown,
                _ => assumed.widen(&grown, &Thresholds::new(thresholds)).meet_interval(range_of(ty)),
            };
        }
        None
    }
}

/// Adds one writer's stores. The outer `None` means that some are not understood.
fn joined(all: Option<Stored>, own: Option<&Option<Stored>>) -> Option<Option<Stored>> {
    match (all, own) {
        (_, None) => Some(all),
        (None, Some(&own)) => own.map(Some),
        (_, Some(&own)) => Stored::join(all, own).map(Some),
    }
}

/// Of a global that is one integer.
fn first_value(global: &Global, ty: IntType) -> Option<Number> {
    global.bytes.filter(|&bytes| bytes <= 8 && bytes == u64::from(ty.bits).div_ceil(8))?;
    let word = match global.contents.as_deref()? {
        [] => 0,
        [(0, Datum::Bytes(bytes))] => bytes.iter().take(8).rev().fold(0, |word, &byte| word << 8 | i128::from(byte)),
        _ => return None,
    };
    Some(Number::constant(word).wrap(ty.bits, ty.signed))
}
