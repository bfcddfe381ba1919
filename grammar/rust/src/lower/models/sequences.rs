//! The methods of slices, strings and vectors, as far as they concern lengths.

use invar_ir::BinaryOp::{Add, Min, Or, Sub};
use invar_ir::{CheckKind, Comparison, Obligation};

use super::Invocation;
use crate::library::SequenceModel as Model;
use crate::lower::assignments::Hint;
use crate::lower::indexing::Limit;
use crate::lower::slots::Step;
use crate::lower::values::{Record, Value};
use crate::lower::{Lowering, Term};
use crate::types::Ty;

impl Lowering<'_, '_> {
    pub(super) fn sequence_model(&mut self, model: Model, call: &Invocation) -> Option<Value> {
        if model == Model::Empty {
            return Some(Value::sequence(self.size(0)));
        }
        let (this, payload) = (call.this(), call.result.argument(0));
        let length = self.length(&this, call.ty(0));
        let present = |condition, value| Value::optional(&call.result, condition, Vec::new(), value);
        Some(match model {
            Model::Length => Value::Scalar(length),
            Model::IsEmpty => Value::Scalar(self.compare_with(Comparison::Eq, length, 0)),
            Model::End => {
                present(self.compare_with(Comparison::Ge, length, 1), self.element(this.elements(), &payload))
            }
            Model::SplitEnd => {
                let parts = [self.element(this.elements(), &payload.argument(0)), self.shortened(length, 1)];
                present(self.compare_with(Comparison::Ge, length, 1), Value::tuple(&payload, parts))
            }
            Model::Get => self.get(call)?,
            Model::GetUnchecked => {
                let selection = self.select(&this, call.ty(0), call.value(1), call.ty(1))?;
                let site = self.call_site(call, Some(1));
                self.check(CheckKind::Index, site, selection.limits.iter().map(|limit| limit.obligation()).collect());
                self.selected(&this, &selection, &call.result)
            }
            Model::SplitAt | Model::SplitAtChecked => self.split_at(model, length, call)?,
            Model::HasAffix => {
                let affix = self.least_match(call)?;
                let conditions = [self.compare(Comparison::Ge, length, affix), self.fresh_truth()];
                Value::Scalar(self.all(conditions))
            }
            Model::IsBoundary => {
                let at = self.count(call, 1)?;
                let inside = [self.compare(Comparison::Le, at, length), self.fresh_truth()];
                let (is_start, inside) = (self.compare_with(Comparison::Eq, at, 0), self.all(inside));
                Value::Scalar(self.binary(Or, is_start, inside))
            }
            Model::StripAffix | Model::Find => {
                let part = self.between(self.usize(), None, Some(length));
                let room = self.least_match(call).map(|matched| self.exact(Sub, length, matched));
                let given = Vec::from_iter(room.map(|room| self.compare(Comparison::Le, part, room)));
                let payload = if model == Model::Find { Value::Scalar(part) } else { Value::sequence(part) };
                Value::optional(&call.result, self.fresh_truth(), given, payload)
            }
            Model::Part => Value::sequence(self.between(self.usize(), None, Some(length))),
            Model::PartitionPoint => Value::Scalar(self.between(self.usize(), None, Some(length))),
            Model::BinarySearch => {
                let position = self.between(self.usize(), None, Some(length));
                let fields = [0, 1].map(|variant| (Step::Field { variant, index: 0 }, Value::Scalar(position))).into();
                let (tag, given) = (Some(self.fresh_truth()), vec![self.compare(Comparison::Lt, position, length)]);
                Value::Record(Record { ty: call.result.clone(), tag, fields, given }.into())
            }
            Model::TryIntoArray => {
                let wanted = self.fixed_length(&payload)?;
                present(self.compare(Comparison::Eq, length, wanted), Value::sequence(wanted))
            }
            Model::CopyFrom | Model::Swap | Model::Rotate | Model::CopyWithin => {
                self.rearrange(model, length, call);
                return None;
            }
            _ => return self.resize(model, length, call),
        })
    }

    fn shortened(&mut self, length: Term, by: i128) -> Value {
        let by = self.size(by);
        Value::sequence(self.binary(Sub, length, by))
    }

    /// The fewest elements that the first argument matches as a pattern.
    fn least_match(&mut self, call: &Invocation) -> Option<Term> {
        match call.ty(1).peeled() {
            Ty::Char => Some(self.size(1)),
            ty if ty.is_sequence() && ty.is_text() == call.ty(0).peeled().is_text() => {
                Some(self.length(&call.value(1), ty))
            }
            _ => None,
        }
    }

    fn get(&mut self, call: &Invocation) -> Option<Value> {
        let selection = self.select(&call.this(), call.ty(0), call.value(1), call.ty(1))?;
        let mut conditions: Vec<Term> = selection.limits.iter().map(|&limit| self.within(limit)).collect();
        conditions.extend(selection.needs_boundary.then(|| self.fresh_truth()));
        let part = self.selected(&call.this(), &selection, &call.result.argument(0));
        Some(Value::optional(&call.result, self.all(conditions), Vec::new(), part))
    }

    fn split_at(&mut self, model: Model, length: Term, call: &Invocation) -> Option<Value> {
        let middle = self.count(call, 1)?;
        let limit = Limit { value: middle, limit: length, inclusive: true };
        let parts = [middle, self.binary(Sub, length, middle)].map(Value::sequence);
        if model == Model::SplitAtChecked {
            let parts = Value::tuple(&call.result.argument(0), parts);
            return Some(Value::optional(&call.result, self.within(limit), Vec::new(), parts));
        }
        let needs_boundary = call.ty(0).peeled().is_text() && !self.is_edge(middle, length);
        let obligations = [limit.obligation()].into_iter().chain(needs_boundary.then(|| self.undecidable())).collect();
        let site = self.call_site(call, Some(1));
        self.check(CheckKind::Index, site, obligations);
        Some(Value::tuple(&call.result, parts))
    }

    /// Checks that the argument at `index` is a position in the receiver.
    fn position(&mut self, call: &Invocation, index: usize, limit: Term, inclusive: bool) -> Option<Term> {
        let (value, site) = (self.count(call, index)?, self.call_site(call, Some(index)));
        self.check(CheckKind::Index, site, vec![Limit { value, limit, inclusive }.obligation()]);
        Some(value)
    }

    fn rearrange(&mut self, model: Model, length: Term, call: &Invocation) -> Option<Term> {
        let obligations = match model {
            Model::Swap => return self.position(call, 1, length, false).and(self.position(call, 2, length, false)),
            Model::Rotate => return self.position(call, 1, length, true),
            Model::CopyFrom if call.ty(1).peeled().is_sequence() => {
                let source = self.length(&call.value(1), call.ty(1));
                [(source, length), (length, source)]
                    .map(|(value, limit)| Limit { value, limit, inclusive: true }.obligation())
                    .into()
            }
            Model::CopyWithin => self.copy_limits(length, call).unwrap_or_else(|| vec![self.undecidable()]),
            _ => vec![self.undecidable()],
        };
        let site = self.call_site(call, None);
        self.check(CheckKind::Index, site, obligations);
        None
    }

    fn copy_limits(&mut self, length: Term, call: &Invocation) -> Option<Vec<Obligation>> {
        let source = self.select(&call.this(), call.ty(0), call.value(1), call.ty(1))?;
        let target = self.count(call, 2)?;
        let end = Limit { value: self.exact(Add, target, source.length?), limit: length, inclusive: true };
        Some(source.limits.into_iter().chain([end]).map(Limit::obligation).collect())
    }

    /// The methods that change the length of a `Vec` or a `String`.
    fn resize(&mut self, model: Model, length: Term, call: &Invocation) -> Option<Value> {
        let (one, mut result) = (self.size(1), Value::Unknown);
        let new = match model {
            Model::Push => Some(self.grown(length, one, call)),
            Model::Insert => self.position(call, 1, length, true).map(|_| self.grown(length, one, call)),
            Model::Append if call.ty(1).peeled().is_sequence() => {
                let added = self.length(&call.value(1), call.ty(1));
                Some(self.grown(length, added, call))
            }
            Model::Append | Model::Grow => {
                let most = self.length_leaf(call.ty(0)).bounds.map(|(_, most)| self.size(most));
                Some(self.between(self.usize(), Some(length), most))
            }
            Model::Remove => self.position(call, 1, length, false).map(|_| self.binary(Sub, length, one)),
            Model::Pop => return Some(self.pop(length, call)),
            Model::Clear => Some(self.size(0)),
            Model::Resize => self.count(call, 1),
            Model::Truncate => self.count(call, 1).map(|most| self.binary(Min, length, most)),
            Model::SplitOff => self.position(call, 1, length, true).inspect(|&at| {
                result = Value::sequence(self.binary(Sub, length, at));
            }),
            Model::Shrink => Some(self.between(self.usize(), None, Some(length))),
            _ => None,
        };
        let hint = (model != Model::Clear).then_some(Hint { at: self.body[call.id].at, source: None });
        let new = new.map_or(Value::Unknown, Value::sequence);
        Some(self.holding(result, |this| this.store_with_hint(&call.receiver, new, hint)).0)
    }

    /// Growing past the largest allocation panics.
    fn grown(&mut self, length: Term, added: Term, call: &Invocation) -> Term {
        let most = self.length_leaf(call.ty(0)).bounds.map_or(self.usize().max(), |(_, most)| most);
        let total = self.exact(Add, length, added);
        let fits = self.compare_with(Comparison::Le, total, most);
        self.assume(fits);
        let kind =
            invar_ir::ExprKind::Binary { op: Add, left: length, right: added, overflow: invar_ir::Overflow::Undefined };
        self.ir.expr(kind, invar_ir::Type::Int(self.usize()), None)
    }

    fn pop(&mut self, length: Term, call: &Invocation) -> Value {
        let has_any = self.compare_with(Comparison::Ge, length, 1);
        let result = Value::optional(&call.result, has_any, Vec::new(), Value::Unknown);
        let (result, ()) = self.holding(result, |this| {
            let after = this.ir.new_block();
            this.unless(has_any, after);
            let shorter = this.shortened(length, 1);
            this.store(&call.receiver, shorter);
            this.enter(after);
        });
        result
    }
}
