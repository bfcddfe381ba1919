//! The adaptors and the consumers of iterators.

use invar_ir::BinaryOp::{Add, Div, Max, Min, Rem, Sub};
use invar_ir::{CheckKind, Comparison};

use super::Invocation;
use crate::body::ExprId;
use crate::library::{Adaptor, Consumer};
use crate::lower::iteration::{Counter, Item, Iteration, Order};
use crate::lower::values::Value;
use crate::lower::{Lowering, Term};
use crate::types::{Head, Ty};

/// With more counters than this, as after many a `zip`, nothing is kept of an iterator.
const MAX_COUNTERS: usize = 8;

impl Lowering<'_, '_> {
    pub(super) fn adapt(&mut self, adaptor: Adaptor, call: &mut Invocation) -> Value {
        let iteration = if adaptor == Adaptor::Stored {
            Some(Iteration::stored(Item::UNKNOWN))
        } else if call.ty(0).peeled().is_sequence() {
            self.over_sequence(adaptor, call)
        } else {
            let iteration = self.visited(call, 0);
            self.adapted(adaptor, iteration, call)
        };
        iteration
            .filter(|iteration| iteration.counters.len() <= MAX_COUNTERS)
            .map_or(Value::Unknown, Iteration::into_value)
    }

    /// The receiver's items, each of which the call's closure may get as its argument at `position`.
    fn visited(&mut self, call: &mut Invocation, position: usize) -> Iteration {
        let iteration = self.argument_iteration(call, 0).into_value();
        let iteration = match call.closure.take() {
            Some(closure) => self.holding(iteration.clone(), |it| it.visit(closure, iteration, position, call)).0,
            None => iteration,
        };
        self.iteration(iteration, &Ty::new(Head::Iterator, [Ty::Unknown]))
    }

    fn argument_iteration(&mut self, call: &Invocation, index: usize) -> Iteration {
        call.arguments.get(index).map_or_else(Iteration::unknown, |it| self.iteration_over(it.id, it.value.clone()))
    }

    fn visit(&mut self, closure: ExprId, iteration: Value, position: usize, call: &Invocation) {
        let evidence = call.arguments.first().map(|receiver| self.evidence_at(receiver.id));
        self.closure(closure, iteration, |this, iteration, types| match (iteration, types.get(position)) {
            (Value::Iterator(iteration), Some(ty)) => {
                let item = this.any_item(&iteration, ty, evidence);
                std::iter::repeat_n(Value::Unknown, position).chain([item]).collect()
            }
            _ => Vec::new(),
        });
    }

    /// An argument that must not be zero.
    fn stride(&mut self, call: &Invocation) -> Option<Term> {
        let (stride, site) = (self.count(call, 1)?, self.call_site(call, Some(1)));
        self.check_divisor(stride, site);
        Some(stride)
    }

    fn over_sequence(&mut self, adaptor: Adaptor, call: &Invocation) -> Option<Iteration> {
        let this = call.this();
        let length = self.length(&this, call.ty(0));
        let (count, item) = match adaptor {
            Adaptor::Elements => return Some(self.counted(length, Item::Element(this.elements()))),
            Adaptor::ChunksExact => {
                let size = self.stride(call)?;
                let [count, remainder] = [Div, Rem].map(|op| self.binary(op, length, size));
                return Some(Iteration { remainder: Some(remainder), ..self.counted(count, Item::Slice(size)) });
            }
            Adaptor::Windows => {
                let size = self.stride(call)?;
                let last = self.exact(Sub, length, size);
                let count = self.plus(last, 1);
                return Some(self.counted(count, Item::Slice(size)));
            }
            Adaptor::Chunks => (length, Item::SliceUpTo(self.stride(call).map(|size| self.binary(Min, size, length))?)),
            Adaptor::CharacterIndices => {
                let character = call.text.map_or(Item::UNKNOWN, Item::CharacterOf);
                (length, Item::Pair(Item::Counter(0).into(), character.into()))
            }
            Adaptor::MatchIndices => return Some(Iteration::stored(Item::Match(length, call.text))),
            Adaptor::Pieces | Adaptor::CountedPieces => {
                let has_any = match adaptor {
                    Adaptor::Pieces => Some(self.truth(true)),
                    _ => self.count(call, 1).map(|most| self.compare_with(Comparison::Ge, most, 1)),
                };
                return Some(Iteration { has_any, ..Iteration::stored(Item::Piece(length)) });
            }
            _ => (length, Item::UNKNOWN),
        };
        let mut iteration = self.counted(count, item);
        self.thin_out(&mut iteration);
        iteration.has_any = Some(self.compare_with(Comparison::Ge, length, 1));
        iteration.characters = call.text.filter(|_| call.result.argument(0) == Ty::Char);
        Some(iteration)
    }

    /// Whether the counter is the number of items that came before.
    fn is_ordinal(&self, counter: &Counter) -> bool {
        counter.order == Order::Up(None) && self.literal(counter.start) == Some(0)
    }

    /// The position of the counter that numbers the items, which is added if there is none.
    fn ordinal(&mut self, iteration: &mut Iteration) -> usize {
        iteration.counters.iter().position(|counter| self.is_ordinal(counter)).unwrap_or_else(|| {
            // Any counter that goes by ones tells how many items there are at most.
            let by_ones =
                iteration.counters.iter().filter(|it| matches!(it.order, Order::Up(None) | Order::Down(None)));
            let spans: Vec<_> = by_ones.flat_map(|it| it.ends.iter().map(|&end| (it.start, end))).collect();
            let ends = spans.into_iter().map(|(start, end)| self.exact(Sub, end, start)).collect();
            iteration.counters.push(Counter { start: self.size(0), ends, order: Order::Up(None) });
            iteration.counters.len() - 1
        })
    }

    /// Some items are left out, so there are at most as many.
    pub(in crate::lower) fn thin_out(&mut self, iteration: &mut Iteration) {
        let ordinal = iteration.counters.iter().find(|counter| self.is_ordinal(counter)).cloned();
        iteration.shuffle();
        let mut used = 0;
        iteration.item.for_each_leaf(&mut |leaf| {
            if let Item::Counter(index) = leaf {
                used = used.max(*index + 1);
            }
        });
        iteration.counters.truncate(used);
        iteration.counters.extend(ordinal);
    }

    fn adapted(&mut self, adaptor: Adaptor, mut it: Iteration, call: &Invocation) -> Option<Iteration> {
        it.characters = it.characters.filter(|_| matches!(adaptor, Adaptor::Same | Adaptor::ByRef | Adaptor::Copy));
        let has_any = it.has_any.take().filter(|_| {
            use Adaptor::*;
            matches!(adaptor, Same | ByRef | Copy | Rev | StepBy | Enumerate | Map)
        });
        match adaptor {
            Adaptor::Rev => match &mut it.counters[..] {
                [only] if !it.may_end_early && only.order == Order::Up(None) => only.order = Order::Down(None),
                [only] if !it.may_end_early && only.order == Order::Down(None) => only.order = Order::Up(None),
                _ => self.thin_out(&mut it),
            },
            Adaptor::StepBy => {
                let step = self.stride(call)?;
                if it.counters.iter().any(|each| matches!(each.order, Order::Up(Some(_)) | Order::Down(Some(_)))) {
                    it.shuffle();
                }
                for counter in &mut it.counters {
                    if let Order::Up(own) | Order::Down(own) = &mut counter.order {
                        *own = Some(step);
                    }
                }
            }
            Adaptor::Enumerate => {
                let index = self.ordinal(&mut it);
                it.item = Item::Pair(Item::Counter(index).into(), it.item.into());
            }
            Adaptor::Take => {
                let (index, count) = (self.ordinal(&mut it), self.count(call, 1)?);
                it.counters[index].ends.push(count);
            }
            Adaptor::Skip => self.skip(&mut it, call)?,
            Adaptor::Zip => {
                let other = self.argument_iteration(call, 1);
                it.is_stored |= other.is_stored;
                self.zip(&mut it, other);
            }
            Adaptor::Chain => {
                let is_stored = self.argument_iteration(call, 1).is_stored && it.is_stored;
                return Some(Iteration { is_stored, ..Iteration::unknown() });
            }
            Adaptor::Map => it.item = Item::UNKNOWN,
            Adaptor::Filter | Adaptor::FilterMap => {
                if adaptor == Adaptor::FilterMap {
                    it.item = Item::UNKNOWN;
                }
                self.thin_out(&mut it);
                it.is_stored = true;
            }
            Adaptor::Same | Adaptor::ByRef | Adaptor::Copy => {}
            _ => return None,
        }
        Some(Iteration { has_any, ..it })
    }

    fn skip(&mut self, iteration: &mut Iteration, call: &Invocation) -> Option<()> {
        let count = self.count(call, 1)?;
        if iteration.counters.iter().any(|each| matches!(each.order, Order::Up(Some(_)) | Order::Down(Some(_)))) {
            iteration.shuffle();
        }
        for Counter { start, ends, order } in &mut iteration.counters {
            match order {
                Order::Up(_) => *start = self.exact(Add, *start, count),
                Order::Down(_) => ends.iter_mut().for_each(|end| *end = self.exact(Sub, *end, count)),
                Order::Any => {}
            }
        }
        Some(())
    }

    fn zip(&mut self, iteration: &mut Iteration, mut other: Iteration) {
        let mut positions = Vec::new();
        for counter in other.counters {
            match iteration.counters.iter().position(|own| self.is_ordinal(own) && self.is_ordinal(&counter)) {
                Some(shared) => {
                    iteration.counters[shared].ends.extend(counter.ends);
                    positions.push(shared);
                }
                None => {
                    positions.push(iteration.counters.len());
                    iteration.counters.push(counter);
                }
            }
        }
        other.item.for_each_leaf(&mut |leaf| {
            if let Item::Counter(index) = leaf {
                *index = positions[*index];
            }
        });
        iteration.item = Item::Pair(iteration.item.clone().into(), other.item.into());
        iteration.may_end_early |= other.may_end_early;
    }

    pub(super) fn consume(&mut self, consumer: Consumer, call: &mut Invocation) -> Option<Value> {
        if consumer == Consumer::Collect {
            let count = self.collected(call, 0, &call.result);
            return count.filter(|_| matches!(call.result.head(), Some(Head::Vec | Head::QUEUE))).map(Value::sequence);
        }
        let mut iteration = self.visited(call, usize::from(consumer == Consumer::Fold));
        let mut has_any = None;
        match consumer {
            Consumer::Sum if matches!(call.result, Ty::Float(_)) => {
                call.is_checked.set(true);
                return None;
            }
            Consumer::Count | Consumer::Length => return Some(Value::Scalar(self.checked_count(iteration, call))),
            Consumer::IsEmpty => return self.has_any(&iteration).map(|any| Value::Scalar(self.negation(any))),
            Consumer::Remainder => return iteration.remainder.map(Value::sequence),
            Consumer::Position => iteration.item = Item::Counter(self.ordinal(&mut iteration)),
            Consumer::First if iteration.characters.is_some() => return self.first_character(&iteration, call),
            Consumer::First | Consumer::Any => has_any = self.has_any(&iteration),
            Consumer::Pick => {}
            _ => return None,
        }
        if matches!(iteration.item, Item::Element(None)) {
            return Some(Value::optional(&call.result, has_any?, Vec::new(), Value::Unknown));
        }
        let (item, given) = self.possible_item(&iteration, &call.result.argument(0));
        let has_any = has_any.unwrap_or_else(|| self.fresh_truth());
        Some(Value::optional(&call.result, has_any, given, item))
    }

    /// The first character ends at a boundary.
    fn first_character(&mut self, iteration: &Iteration, call: &Invocation) -> Option<Value> {
        let (character, start) = (self.scalar(Value::Unknown, &Ty::Char)?, self.size(0));
        self.learn_boundary(iteration.characters, start, Some(character), None);
        Some(Value::optional(&call.result, iteration.has_any?, Vec::new(), Value::Scalar(character)))
    }

    fn has_any(&mut self, iteration: &Iteration) -> Option<Term> {
        if iteration.may_end_early {
            return iteration.has_any;
        }
        let spans = iteration.counters.iter().flat_map(|it| it.ends.iter().map(|&end| (it.start, end)));
        let conditions: Vec<Term> = spans.map(|(start, end)| self.compare(Comparison::Gt, end, start)).collect();
        Some(self.all(conditions))
    }

    /// The number of items in the argument at `index`, for which the collection asks for room.
    pub(super) fn collected(&mut self, call: &Invocation, index: usize, collection: &Ty) -> Option<Term> {
        let (iteration, site) = (self.argument_iteration(call, index), self.call_site(call, None));
        if !iteration.is_stored {
            let most = self.most_items(iteration.clone());
            self.check_capacity(most, collection, site);
        }
        let is_counted = iteration.counters.iter().any(|counter| !counter.ends.is_empty());
        is_counted.then(|| self.item_count(iteration))
    }

    /// A range is counted in one step, so its count can overflow. No other iterator runs for that long.
    fn checked_count(&mut self, iteration: Iteration, call: &Invocation) -> Term {
        let site = self.call_site(call, None);
        if !iteration.is_stored {
            if let Some(most) = self.most_items(iteration.clone()) {
                let is_vast = self.compare_with(Comparison::Gt, most, self.usize().max());
                self.check_where(is_vast, CheckKind::Overflow, site, |it| it.unknown_check(CheckKind::Overflow, site));
            } else if matches!(call.ty(0).peeled().head(), Some(Head::Range(_))) {
                self.unknown_check(CheckKind::Overflow, site);
            }
        }
        self.item_count(iteration)
    }

    fn most_items(&mut self, mut iteration: Iteration) -> Option<Term> {
        let index = self.ordinal(&mut iteration);
        self.least(&iteration.counters[index].ends)
    }

    fn item_count(&mut self, iteration: Iteration) -> Term {
        let is_exact = !iteration.may_end_early
            && matches!(iteration.counters[..], [Counter { order: Order::Up(None) | Order::Down(None), .. }]);
        let most = self.most_items(iteration).map(|most| match self.type_of(most).signed {
            true => {
                let zero = self.size(0);
                self.exact(Max, most, zero)
            }
            false => most,
        });
        self.between(self.usize(), most.filter(|_| is_exact), most)
    }
}
