//! Uninitialised variables, released blocks, closed files and locks.

use invar_domains::numeric::Value;
use invar_ir::{ExprId, Slot, Status};

use super::Visit;
use crate::state::{Key, Nullness, SPOILT, State};
use crate::transfer::Transformer;
use crate::triage::unproved;
use crate::triage::values::is_on_a_written_path;
use crate::{Failure, Verdict};

pub(super) fn initialized(transformer: &Transformer, state: &State, slot: Slot) -> Visit {
    if matches!(slot, Slot::Var(var) if !transformer.body.doubtful[var.index()]) {
        return Visit::PROVED;
    }
    match transformer.dims.find(Key::Unset(slot)).and_then(|dim| state.numbers.get(dim)) {
        Some(unset) => avoids(&unset, SPOILT, Failure::Uninitialized),
        None => Visit::UNKNOWN,
    }
}

pub(super) fn judge(transformer: &mut Transformer, state: &mut State, handle: ExprId, status: Status) -> Visit {
    let handle = transformer.pointer(state, handle);
    let failure = Failure::Status(status);
    let mut visit = match status {
        Status::Freed | Status::Closed => {
            let lives = handle
                .pointer
                .targets
                .iter()
                .map(|&target| avoids(&transformer.life(state, target), SPOILT, failure.clone()));
            lives.reduce(|all, one| all.or(one, Verdict::Unknown)).unwrap_or(Visit::PROVED)
        }
        Status::Locked => avoids(&transformer.lock(state, &handle), 1, failure),
        Status::Unlocked => avoids(&transformer.lock(state, &handle), 0, failure),
        Status::Live | Status::Unknown => Visit::UNKNOWN,
    };
    // Releasing a null pointer again is harmless.
    if visit.verdict == Verdict::Violated && handle.pointer.nullness != Nullness::Never {
        visit.verdict = Verdict::Possible;
    }
    visit
}

/// Judges a flag that must not be `bad`, which is zero or one.
fn avoids(flag: &Value, bad: i128, failure: Failure) -> Visit {
    if !flag.number.contains(bad) {
        return Visit::PROVED;
    }
    let tag = if bad == 0 { flag.low } else { flag.high };
    let verdict = match flag.number.as_constant() {
        Some(_) => Verdict::Violated,
        None => unproved(is_on_a_written_path(tag)),
    };
    Visit::of_one_path(verdict, failure, tag)
}
