//! What each private global holds whenever a function may read it.

use invar_domains::numeric::Value;
use invar_domains::{Number, Thresholds};
use invar_ir::{Datum, Global, IntType, Symbol};

use super::Program;
use super::link::NodeId;
use crate::summary::{Bounded, Passed, Stored};
use crate::transfer::range_of;

/// The writers of a counter are analysed several times, so they must be few and small.
const MAX_WRITERS: usize = 6;
const MAX_WRITER_SIZE: usize = 400;
const MAX_ROUNDS: u32 = 7;

impl Program {
    pub(super) fn invariant(&mut self, name: &Symbol, global: &Global, writers: &[NodeId]) -> Option<Stored> {
        let mut all = None;
        for &writer in writers {
            all = joined(all, self.slots[writer].open.as_ref()?.stores.as_ref()?.get(name))?;
        }
        let unaided = all?;
        let (limits, range) = (range_of(unaided.ty), unaided.value.number.interval());
        let is_loose = (limits.low < 0 && range.low <= limits.low + 1) || range.high >= limits.high - 1;
        let are_small = writers.len() <= MAX_WRITERS
            && writers.iter().all(|&writer| self.link.nodes[writer].function.exprs.len() <= MAX_WRITER_SIZE);
        let first = first_value(global, unaided.ty).filter(|_| is_loose && are_small);
        let found = first.and_then(|first| self.inductive(name, unaided.ty, first, writers)).unwrap_or(unaided);
        Some(found).filter(|found| !Passed::Int(found.ty, found.value).says_nothing())
    }

    /// Grows a range from the first value until the writers, assuming it, store nothing outside it.
    fn inductive(&mut self, name: &Symbol, ty: IntType, first: Number, writers: &[NodeId]) -> Option<Stored> {
        let mut assumed = first;
        for round in 0..MAX_ROUNDS {
            let (mut all, mut pivots) = (None, vec![0]);
            for &writer in writers {
                let mut environment = self.open_environment(writer, |_| true);
                environment
                    .globals
                    .get_mut(name)?
                    .assume(Some(Stored { ty, value: Bounded::of(&Value::untagged(assumed)) }));
                let outcome = self.outcome(writer, &environment, false);
                all = joined(all, outcome.stores.as_ref()?.get(name))?;
                pivots.extend(outcome.pivots.iter().flat_map(|&pivot| [pivot - 1, pivot, pivot + 1]));
            }
            let found = all.filter(|all| all.ty == ty)?;
            if found.value.number.leq(&assumed) {
                return Some(found);
            }
            let grown = assumed.join(&found.value.number);
            assumed = if round == 0 {
                grown
            } else {
                assumed.widen(&grown, &Thresholds::new(pivots)).meet_interval(range_of(ty))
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
