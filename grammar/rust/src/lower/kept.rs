//! What is known of a variable from the expression that it is declared with: that it is a certain iterator, the
//! bytes of a string, or a difference that saturates.

use invar_ir::{BinaryOp, BlockId, Comparison, ExprKind as Node, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::iteration::Iteration;
use super::places::{Place, Storage};
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{BindingMode, ExprId, ExprKind, Header, LocalId, Loop, Pattern, PatternId};
use crate::library::{Adaptor, Model};
use crate::types::Head;

#[derive(Default)]
pub(super) struct Kept {
    iterators: FxHashMap<u32, Iterator>,
    /// The variables that may be given another iterator. It is worked out when first needed.
    replaced: Option<FxHashSet<u32>>,
    /// How many closures and the like are open, whose code may run again or out of order.
    pub repeats: usize,
    /// The variables that hold the greater of zero and a difference, each with that difference.
    differences: FxHashMap<VarId, Term>,
}

struct Iterator {
    iteration: Iteration,
    /// How deep in loops and closures it is declared, until it has been used.
    unused_at: Option<usize>,
}

impl Lowering<'_, '_> {
    /// Looks at a `let` that is about to bind `value`.
    pub(super) fn keep(&mut self, pattern: PatternId, source: Option<ExprId>, value: &Place) {
        let (&Pattern::Binding { local, mode: None | Some(BindingMode::Move), inner: None }, Storage::Value(value)) =
            (&self.body[pattern], &value.storage)
        else {
            return;
        };
        let (place, is_mutable) = (self.local(local), self.body[local].mutable);
        match (value, place.path()) {
            (Value::Iterator(iteration), Some(_))
                if place.ty.head() == Some(Head::Iterator) && !(is_mutable && self.may_be_replaced(local)) =>
            {
                let mut iteration = Iteration::clone(iteration);
                iteration.for_each_term(&mut |term| *term = self.lasting(*term));
                self.kept.iterators.insert(local.0, Iterator { iteration, unused_at: Some(self.depth()) });
            }
            (Value::Sequence { .. }, Some(_)) if !is_mutable && place.ty.head() == Some(Head::Ref) => {
                source.inspect(|&source| self.keep_bytes(local, source));
            }
            (&Value::Scalar(term), Some(path)) if !is_mutable && place.ty.pointee().is_none() => {
                let difference = self.variable_of(term).and_then(|var| self.kept.differences.get(&var).copied());
                let entry = difference.and_then(|difference| Some((self.slot(path)?, difference)));
                self.kept.differences.extend(entry);
            }
            _ => {}
        }
    }

    fn depth(&self) -> usize {
        self.jumps.iter().filter(|each| each.next_round.is_some()).count() + self.kept.repeats
    }

    /// Lowers code that may run again, or in another order than it is lowered in.
    pub(super) fn repeatedly<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.kept.repeats += 1;
        let result = lower(self);
        self.kept.repeats -= 1;
        result
    }

    /// A term that has this one's present value for the rest of the block.
    pub(super) fn lasting(&mut self, term: Term) -> Term {
        let is_fixed = |var: VarId| {
            let mut owners = self.roots.iter().filter(|root| root.slots.iter().any(|slot| slot.var == var));
            owners.next().is_some_and(|root| {
                let is_shared = root.ty.head() == Some(Head::Ref) || root.ty.head().is_none() || root.ty.is_sequence();
                is_shared && root.local.is_some_and(|local| !self.body[local].mutable)
            })
        };
        let is_lasting = self.literal(term).is_some() || self.variable_of(term).is_some_and(is_fixed);
        if is_lasting { term } else { self.ir.spill(term) }
    }

    /// The iterator in a variable. Once items may have been taken from it, any of them may be left.
    pub(super) fn kept_iterator(&mut self, local: LocalId) -> Option<Value> {
        let depth = self.depth();
        let kept = self.kept.iterators.get_mut(&local.0)?;
        let mut iteration = kept.iteration.clone();
        if self.body[local].mutable && kept.unused_at.take() != Some(depth) {
            self.thin_out(&mut iteration);
        }
        Some(iteration.into_value())
    }

    /// Whether the variable has any use but to take items from it.
    fn may_be_replaced(&mut self, local: LocalId) -> bool {
        let (body, types) = (self.body, self.types);
        let find = || {
            let (mut is_walked, mut replaced) = (vec![false; body.exprs.len()], FxHashSet::default());
            // An expression stands after its parts.
            for (index, expr) in body.exprs.iter().enumerate().rev() {
                let model = types.library(ExprId(index as u32)).map(|function| function.model);
                let walks = match model {
                    Some(Model::Adaptor(Adaptor::ByRef)) => is_walked[index],
                    _ => matches!(model, Some(Model::Adaptor(_) | Model::Consumer(_))),
                };
                let takes_two = matches!(model, Some(Model::Adaptor(Adaptor::Zip | Adaptor::Chain)));
                let mut walked = Vec::new();
                match &expr.kind {
                    ExprKind::Method { receiver, arguments, .. } if walks => {
                        walked.extend([receiver].into_iter().chain(arguments.first().filter(|_| takes_two)));
                    }
                    ExprKind::Call { arguments, .. }
                        if walks && types.library(ExprId(index as u32)).is_some_and(|it| it.is_method) =>
                    {
                        walked.extend(arguments.first());
                    }
                    ExprKind::Loop(Loop { header: Header::For { iterated, .. }, .. }) => walked.push(iterated),
                    ExprKind::Borrow { operand, .. } if is_walked[index] => walked.push(operand),
                    ExprKind::Local(local) if !is_walked[index] => drop(replaced.insert(local.0)),
                    ExprKind::Opaque { touched, .. } => replaced.extend(touched.iter().map(|local| local.0)),
                    _ => {}
                }
                walked.into_iter().for_each(|id| is_walked[id.0 as usize] = true);
            }
            replaced
        };
        self.kept.replaced.get_or_insert_with(find).contains(&local.0)
    }

    /// `left.saturating_sub(right)` for an unsigned type and a literal. `value` is that number.
    pub(super) fn keep_difference(&mut self, value: Term, left: Term, right: Term) -> Term {
        let (left, value) = (self.ir.spill(left), self.ir.spill(value));
        let difference = self.exact(BinaryOp::Sub, left, right);
        self.kept.differences.extend(self.variable_of(value).zip(Some(difference)));
        value
    }

    /// States again that a saturated difference is exact unless it is zero, which a test may just have ruled out. No
    /// numeric domain keeps both cases.
    pub(super) fn restate_difference(&mut self, term: Term) {
        let Some(difference) = self.variable_of(term).and_then(|var| self.kept.differences.get(&var).copied()) else {
            return;
        };
        let Some(term) = self.variable_of(term).map(|var| self.ir.read(var)) else { return };
        let (after, zero) = (self.ir.new_block(), self.ir.int(0, self.type_of(term)));
        let is_positive = self.compare(Comparison::Gt, term, zero);
        self.unless(is_positive, after);
        let is_exact = self.compare(Comparison::Eq, term, difference);
        self.assume(is_exact);
        self.enter(after);
    }

    /// A way to `target` from a branch on the condition.
    pub(super) fn after_test(&mut self, condition: Term, target: BlockId) -> BlockId {
        let Node::Compare { left, right, .. } = self.ir.function.expr(condition).kind else { return target };
        let is_kept = |term: &Term| self.variable_of(*term).is_some_and(|var| self.kept.differences.contains_key(&var));
        let Some(term) = [left, right].into_iter().find(is_kept) else { return target };
        let (here, way) = (self.ir.current_block(), self.ir.new_block());
        self.ir.switch_to(way);
        self.restate_difference(term);
        self.ir.jump(target);
        self.ir.switch_to(here);
        way
    }
}
