//! The methods of slices and strings that leave their length as it is.

use invar_ir::BinaryOp::{Add, Mul, Sub};
use invar_ir::{CheckKind, Comparison, Obligation};

use super::Invocation;
use crate::library::{SequenceModel as Model, Side};

use crate::lower::indexing::Limit;
use crate::lower::slots::Step;
use crate::lower::values::{Record, Value};
use crate::lower::{Lowering, Term};
use crate::types::Head;

impl Lowering<'_, '_> {
    pub(super) fn sequence_model(&mut self, model: Model, call: &Invocation) -> Option<Value> {
        if model == Model::OfLength {
            return self.count(call, 1).map(Value::sequence);
        }
        let (this, payload) = (call.this(), call.result.argument(0));
        let length = self.length(&this, call.ty(0));
        let present = |condition, value| Value::optional(&call.result, condition, Vec::new(), value);
        Some(match model {
            Model::Length => Value::Scalar(length),
            Model::IsEmpty => Value::Scalar(self.compare_with(Comparison::Eq, length, 0)),
            Model::End(side) => {
                let one = self.size(1);
                let at = if side == Side::Start { self.size(0) } else { self.binary(Sub, length, one) };
                let byte = call.text.and_then(|text| self.byte_at(text, at));
                let element = byte.unwrap_or_else(|| self.element(this.elements(), &payload));
                present(self.compare_with(Comparison::Ge, length, 1), element)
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
                self.selected(&this, call.text, &selection, &call.result)
            }
            Model::SplitAt | Model::SplitAtChecked => self.split_at(model, length, call)?,
            Model::HasAffix(side) => Value::Scalar(self.has_affix(side, length, call)),
            Model::StripAffix(side) => self.strip_affix(side, length, call),
            Model::Trim(side) => Value::sequence(self.trimmed(side, length, call)),
            Model::Capacity => Value::Scalar(self.between(self.usize(), Some(length), None)),
            Model::Chunk => self.chunk(length, call)?,
            Model::Repeat => {
                let (times, site) = (self.count(call, 1)?, self.call_site(call, Some(1)));
                let total = self.exact(Mul, length, times);
                self.check_capacity(Some(total), call.ty(0), site);
                Value::sequence(self.cast(total, self.usize()))
            }
            Model::PartitionPoint => Value::Scalar(self.between(self.usize(), None, Some(length))),
            Model::BinarySearch => {
                let position = self.between(self.usize(), None, Some(length));
                let fields = [0, 1].map(|variant| (Step::Field { variant, index: 0 }, Value::Scalar(position))).into();
                let (tag, given) = (Some(self.fresh_truth()), vec![self.compare(Comparison::Lt, position, length)]);
                Value::Record(Record { ty: call.result.clone(), tag, fields, given }.into())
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

    /// An array at one end, alone or beside the rest.
    fn chunk(&mut self, length: Term, call: &Invocation) -> Option<Value> {
        let payload = call.result.argument(0);
        let parts =
            if payload.head() == Some(Head::Tuple) { payload.arguments() } else { std::slice::from_ref(&payload) };
        let size = parts.iter().find_map(|part| self.fixed_length(part))?;
        let rest = self.binary(Sub, length, size);
        let lengths =
            parts.iter().map(|part| if part.peeled().is_unsized() { rest } else { size }).map(Value::sequence);
        let value = if parts.len() > 1 { Value::tuple(&payload, lengths) } else { Value::sequence(size) };
        Some(Value::optional(&call.result, self.compare(Comparison::Ge, length, size), Vec::new(), value))
    }

    fn get(&mut self, call: &Invocation) -> Option<Value> {
        let selection = self.select(&call.this(), call.ty(0), call.value(1), call.ty(1))?;
        let mut conditions: Vec<Term> = selection.limits.iter().map(|&limit| self.within(limit)).collect();
        conditions.extend(selection.cuts.iter().map(|&cut| self.cuts_cleanly(call, cut)));
        let part = self.selected(&call.this(), call.text, &selection, &call.result.argument(0));
        Some(Value::optional(&call.result, self.all(conditions), Vec::new(), part))
    }

    fn split_at(&mut self, model: Model, length: Term, call: &Invocation) -> Option<Value> {
        let middle = self.count(call, 1)?;
        let limit = Limit { value: middle, limit: length, inclusive: true };
        let parts = [middle, self.binary(Sub, length, middle)].map(Value::sequence);
        if model == Model::SplitAtChecked {
            let mut conditions = vec![self.within(limit)];
            conditions.extend(self.cuts(call, middle, length).map(|cut| self.cuts_cleanly(call, cut)));
            let parts = Value::tuple(&call.result.argument(0), parts);
            return Some(Value::optional(&call.result, self.all(conditions), Vec::new(), parts));
        }
        self.check_position(call, 1, limit);
        Some(Value::tuple(&call.result, parts))
    }

    /// The position, if the receiver is a string that it may cut within a character.
    fn cuts(&self, call: &Invocation, position: Term, length: Term) -> Option<Term> {
        (call.ty(0).peeled().is_text() && !self.is_edge(position, length)).then_some(position)
    }

    /// Whether there is a boundary at the position, which is not past the end.
    fn cuts_cleanly(&mut self, call: &Invocation, position: Term) -> Term {
        let flag = self.is_boundary(call.text, position);
        self.learn_boundary(call.text, position, None, Some(flag));
        flag
    }

    /// Checks that the argument at `index` is a position in the receiver.
    pub(super) fn position(&mut self, call: &Invocation, index: usize, limit: Term, inclusive: bool) -> Option<Term> {
        let value = self.count(call, index)?;
        self.check_position(call, index, Limit { value, limit, inclusive });
        Some(value)
    }

    fn check_position(&mut self, call: &Invocation, index: usize, limit: Limit) {
        let (site, cut) = (self.call_site(call, Some(index)), self.cuts(call, limit.value, limit.limit));
        self.check_cuts(site, vec![limit.obligation()], call.text, cut.as_slice());
    }

    fn rearrange(&mut self, model: Model, length: Term, call: &Invocation) -> Option<Term> {
        let obligations = match model {
            Model::Swap => return self.position(call, 1, length, false).and(self.position(call, 2, length, false)),
            Model::Rotate => return self.position(call, 1, length, true),
            Model::CopyFrom if call.ty(1).peeled().is_sequence() => {
                let source = self.length(&call.value(1), call.ty(1));
                // A message takes a limit for the receiver's length, so the source's must not be one.
                let fills = self.compare(Comparison::Le, length, source);
                vec![Limit { value: source, limit: length, inclusive: true }.obligation(), Obligation::NonZero(fills)]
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
}
