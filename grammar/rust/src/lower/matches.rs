//! `match` expressions.

use invar_ir::{BlockId, Terminator};

use super::patterns::Attempt;
use super::places::{Place, Storage};
use super::timeline::Moment;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{Arm, BindingMode, ExprId};
use crate::types::Ty;

/// An arm whose pattern and guard have been lowered.
struct Tested {
    /// Where the arm is taken.
    entry: BlockId,
    /// What its bindings may change.
    borrowed: Vec<Place>,
    guard: Option<(Term, Moment)>,
}

impl Lowering<'_, '_> {
    pub(super) fn match_arms(&mut self, scrutinee: ExprId, arms: &[Arm], ty: &Ty) -> Value {
        let mut place = self.scrutinee(scrutinee);
        let (moment, result, after) = (self.now(), self.result_place(ty), self.ir.new_block());
        // All tests come first, so that only a guard can make it necessary to save what is matched.
        let mut tested = Vec::new();
        for arm in arms {
            tested.push(self.arm_test(arm, &place, &tested));
            if let (Some(_), Storage::Value(value)) = (arm.guard, &mut place.storage) {
                *value = self.as_of(moment, value.clone());
            }
        }
        self.ir.terminate(Terminator::Stop);
        for (arm, Tested { entry, borrowed, .. }) in arms.iter().zip(tested) {
            self.ir.switch_to(entry);
            borrowed.iter().for_each(|place| self.expose(place));
            let value = self.marked_value(arm.value);
            self.yield_to(&result, value, after);
        }
        self.ir.switch_to(after);
        self.read(&result)
    }

    /// Goes on where the arm is not taken.
    fn arm_test(&mut self, arm: &Arm, place: &Place, earlier: &[Tested]) -> Tested {
        let [entry, failure] = self.blocks();
        if arm.conditional {
            self.perhaps(failure);
        }
        let mut attempt = Attempt { failure, hint: None, borrowed: Vec::new() };
        self.pattern(arm.pattern, place, BindingMode::Move, &mut attempt);
        // An earlier arm's pattern matched too, so its guard was false.
        for (guard, moment) in arm.covered_by.iter().filter_map(|&index| earlier.get(index)?.guard) {
            if !self.has_changed(guard, moment) {
                let failed = self.negation(guard);
                self.assume(failed);
            }
        }
        let moment = self.now();
        let guard = arm.guard.and_then(|guard| self.guard(arm.pattern, guard, entry, failure));
        self.ir.jump(entry);
        self.ir.switch_to(failure);
        Tested { entry, borrowed: attempt.borrowed, guard: guard.zip(Some(moment)) }
    }
}
