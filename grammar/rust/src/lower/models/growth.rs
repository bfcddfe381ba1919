//! The methods that change the length of a vector, a queue or a string.

use invar_ir::BinaryOp::{Add, Min, Sub};
use invar_ir::{CheckKind, Comparison};

use super::Invocation;
use crate::library::SequenceModel as Model;
use crate::lower::assignments::Hint;
use crate::lower::indexing::Selection;
use crate::lower::iteration::Item;
use crate::lower::values::Value;
use crate::lower::{Lowering, Term};
use crate::types::Ty;

impl Lowering<'_, '_> {
    pub(super) fn resize(&mut self, model: Model, length: Term, call: &Invocation) -> Option<Value> {
        let (one, mut result) = (self.size(1), Value::Unknown);
        let new = match model {
            Model::Push => Some(self.grown(length, Some(one), call)),
            Model::Insert => self.position(call, 1, length, true).map(|_| {
                let added = if call.ty(0).peeled().is_text() { self.added(call, 2) } else { Some(one) };
                self.grown(length, added, call)
            }),
            Model::Append => {
                let added = self.added(call, 1);
                Some(self.grown(length, added, call))
            }
            Model::AppendPart => {
                let added = self.checked_part(call).and_then(|part| part.length);
                Some(self.grown(length, added, call))
            }
            Model::Extend => {
                // For items of another type, one may add any number of elements.
                let [element, item] = [0, 1].map(|index| call.ty(index).peeled().argument(0).peeled().clone());
                let added =
                    self.collected(call, 1, call.ty(0)).filter(|_| element == item && !call.ty(0).peeled().is_text());
                Some(self.grown(length, added, call))
            }
            Model::Remove => self.position(call, 1, length, false).map(|_| self.without_one(length, call)),
            Model::Pop => return Some(self.pop(length, call)),
            Model::Clear => Some(self.size(0)),
            Model::Resize => {
                let (count, site) = (self.count(call, 1), self.call_site(call, Some(1)));
                self.check_request(call.arguments.get(1)?.id, count, call.ty(0), site);
                count
            }
            Model::SetLength => self.count(call, 1),
            Model::Truncate => self.count(call, 1).map(|most| self.truncated(length, most, call)),
            Model::SplitOff => self.position(call, 1, length, true).inspect(|&at| {
                result = Value::sequence(self.binary(Sub, length, at));
            }),
            Model::Drain => Some(self.drain(length, &mut result, call)),
            Model::ReplaceRange => self.checked_part(call).and_then(|part| part.length).map(|removed| {
                let (rest, added) = (self.binary(Sub, length, removed), self.added(call, 2));
                self.grown(rest, added, call)
            }),
            Model::Shrink => Some(self.between(self.usize(), None, Some(length))),
            _ => None,
        };
        let hint = (model != Model::Clear).then_some(Hint { at: self.body[call.id].at, source: None });
        let new = new.map_or(Value::Unknown, Value::sequence);
        Some(self.holding(result, |this| this.store_with_hint(&call.receiver, new, hint)).0)
    }

    /// The length of a sequence or a character that is put in.
    fn added(&mut self, call: &Invocation, index: usize) -> Option<Term> {
        match call.ty(index) {
            Ty::Char => Some(self.width_of(call.value(index).scalar())),
            _ => self.argument_length(call, index),
        }
    }

    /// Growing past the largest allocation does not return.
    fn grown(&mut self, length: Term, added: Option<Term>, call: &Invocation) -> Term {
        let most = self.length_leaf(call.ty(0)).bounds.map(|(_, most)| most);
        let Some(added) = added else {
            let most = most.map(|most| self.size(most));
            return self.between(self.usize(), Some(length), most);
        };
        let total = self.exact(Add, length, added);
        let fits = self.compare_with(Comparison::Le, total, most.unwrap_or(self.usize().max()));
        self.assume(fits);
        let kind =
            invar_ir::ExprKind::Binary { op: Add, left: length, right: added, overflow: invar_ir::Overflow::Undefined };
        self.ir.expr(kind, invar_ir::Type::Int(self.usize()), None)
    }

    /// The length of a sequence that is not empty, less one element or one character.
    fn without_one(&mut self, length: Term, call: &Invocation) -> Term {
        let one = self.size(1);
        let most = self.binary(Sub, length, one);
        if !call.ty(0).peeled().is_text() {
            return most;
        }
        let least = self.plus(length, -4);
        self.between(self.usize(), Some(least), Some(most))
    }

    fn pop(&mut self, length: Term, call: &Invocation) -> Value {
        let has_any = self.compare_with(Comparison::Ge, length, 1);
        let result = Value::optional(&call.result, has_any, Vec::new(), Value::Unknown);
        let (result, ()) = self.holding(result, |this| {
            let after = this.ir.new_block();
            this.unless(has_any, after);
            let shorter = this.without_one(length, call);
            this.store(&call.receiver, Value::sequence(shorter));
            this.enter(after);
        });
        result
    }

    /// A string that does get shorter must be cut between characters.
    fn truncated(&mut self, length: Term, most: Term, call: &Invocation) -> Term {
        let site = self.call_site(call, Some(1));
        if call.ty(0).peeled().is_text() && !self.is_edge(most, length) {
            let shortens = self.compare(Comparison::Lt, most, length);
            self.check_where(shortens, CheckKind::Index, site, |this| {
                this.check_cuts(site, Vec::new(), call.text, &[most])
            });
        }
        self.binary(Min, length, most)
    }

    /// Checks the range that is the first argument.
    fn checked_part(&mut self, call: &Invocation) -> Option<Selection> {
        let part = self.select(&call.this(), call.ty(0), call.value(1), call.ty(1))?;
        let site = self.call_site(call, Some(1));
        self.check_cuts(site, part.limits.iter().map(|limit| limit.obligation()).collect(), call.text, &part.cuts);
        Some(part)
    }

    /// If the iterator is leaked, a string keeps its length, and any other sequence may lose more than the range.
    fn drain(&mut self, length: Term, result: &mut Value, call: &Invocation) -> Term {
        let Some(removed) = self.checked_part(call).and_then(|part| part.length) else {
            return self.between(self.usize(), None, Some(length));
        };
        let (mut iteration, rest) = (self.counted(removed, Item::UNKNOWN), self.binary(Sub, length, removed));
        let is_text = call.ty(0).peeled().is_text();
        if is_text {
            self.thin_out(&mut iteration);
        }
        *result = iteration.into_value();
        let (low, high) = if is_text { (Some(rest), length) } else { (None, rest) };
        if self.discarded == Some(call.id) { rest } else { self.between(self.usize(), low, Some(high)) }
    }
}
