//! Code that runs at a time, or in an order, that is not known.
//!
//! It becomes a branch that ends in `Stop`, and whatever it changes is forgotten before that branch. For a
//! closure this is sound where it is made: nothing else can touch what it borrows until it is gone.

use invar_ir::Terminator;

use super::places::Place;
use super::timeline::{Change, Moment};
use super::values::Value;
use super::{Exit, Lowering};
use crate::body::{ExprId, ExprKind, Guess};
use crate::types::Ty;

impl Lowering<'_, '_> {
    /// What the code of `id`, lowered since `moment`, changes of the variables around it.
    pub(super) fn changes_outside(&self, id: ExprId, moment: Moment) -> Vec<Change> {
        let code = self.body[id].at;
        let is_outside = |change: &Change| match change {
            Change::Under(path) => self.roots[path.root].local.is_some_and(|local| {
                let declared = self.body[local].at;
                code.expanded || declared.expanded || !code.span.range().contains(&declared.span.range().start)
            }),
            Change::Lent => true,
        };
        self.changes_since(moment).into_iter().filter(is_outside).collect()
    }

    pub(super) fn in_any_order(&mut self, parts: &[ExprId], mut lower: impl FnMut(&mut Self, ExprId)) {
        let (before, after) = (self.now(), self.ir.new_block());
        for &part in parts {
            let (next, moment) = (self.ir.new_block(), self.now());
            self.perhaps(next);
            self.repeatedly(|this| lower(this, part));
            let changes = self.changes_outside(part, moment);
            self.forget_at(before, changes);
            self.ir.switch_to(next);
        }
        self.enter(after);
    }

    /// Looks for evidence against what an unknown macro seems to evaluate.
    pub(super) fn guess(&mut self, guesses: &[Guess]) {
        if guesses.is_empty() {
            return;
        }
        let (speculation, outer) = (self.ir.begin_speculation(), std::mem::replace(&mut self.exit, Exit::Nowhere));
        for guess in guesses {
            if guess.is_guarded {
                // Nothing reaches it, so its checks are only left open.
                self.ir.terminate(Terminator::Stop);
            }
            self.operand(guess.value);
        }
        self.exit = outer;
        self.ir.end_speculation(speculation);
    }

    /// A closure that may be called any number of times. `arguments` makes those of one call from `source`.
    pub(super) fn closure(
        &mut self,
        id: ExprId,
        source: Value,
        arguments: impl FnOnce(&mut Self, Value, &[Ty]) -> Vec<Value>,
    ) {
        let (saved, made) = (self.now(), self.now());
        let [start, inside, after] = self.blocks();
        self.ir.terminate(Terminator::Choose(vec![after, start]));
        // The body comes first, to learn what it changes.
        self.ir.switch_to(inside);
        self.repeatedly(|this| this.closure_body(id, Exit::Nowhere));
        let changes = self.changes_outside(id, made);
        self.forget_at(made, changes);

        self.ir.switch_to(start);
        let source = self.as_of(saved, source);
        let arguments = arguments(self, source, self.types.of(id).arguments());
        self.bind_parameters(id, arguments);
        self.ir.jump(inside);
        self.ir.switch_to(after);
    }

    /// A closure that is called once, here. If it is not written here, nothing is known of its result.
    pub(super) fn call_closure(&mut self, closure: Option<ExprId>, arguments: Vec<Value>) -> Value {
        let Some(id) = closure else { return Value::Unknown };
        let result = self.result_place(self.types.of(id).arguments().last().unwrap_or(&Ty::Unknown));
        let (moment, after) = (self.now(), self.ir.new_block());
        self.bind_parameters(id, arguments);
        self.closure_body(id, Exit::Inlined(result.clone(), after));
        self.ir.switch_to(after);
        // A `move` closure changes its own copies.
        self.changes_outside(id, moment).into_iter().for_each(|change| self.forget(change, Vec::new()));
        self.read(&result)
    }

    fn bind_parameters(&mut self, id: ExprId, arguments: Vec<Value>) {
        let ExprKind::Closure { parameters, .. } = &self.body[id].kind else { return };
        let mut arguments = arguments.into_iter();
        for (index, &(pattern, _)) in parameters.iter().enumerate() {
            let place = Place::holding(arguments.next().unwrap_or(Value::Unknown), &self.types.of(id).argument(index));
            self.bind_irrefutable(pattern, &place, None);
        }
    }

    fn closure_body(&mut self, id: ExprId, exit: Exit) {
        let ExprKind::Closure { body, .. } = self.body[id].kind else { return };
        let outer = std::mem::replace(&mut self.exit, exit);
        self.return_value_of(body);
        self.exit = outer;
    }
}
