//! The adaptors and the consumers of iterators.

use invar_ir::BinaryOp::{Add, Div, Max, Min, Sub};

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
        let iteration = if call.ty(0).peeled().is_sequence() {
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
        let iteration = self.iteration(call.this(), call.ty(0)).into_value();
        let iteration = match call.closure.take() {
            Some(closure) => self.holding(iteration.clone(), |it| it.visit(closure, iteration, position, call)).0,
            None => iteration,
        };
        self.iteration(iteration, &Ty::new(Head::Iterator, [Ty::Unknown]))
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
                let count = self.binary(Div, length, size);
                return Some(self.counted(count, Item::Slice(size)));
            }
            Adaptor::Windows => {
                let size = self.stride(call)?;
                let last = self.exact(Sub, length, size);
                let count = self.plus(last, 1);
                return Some(self.counted(count, Item::Slice(size)));
            }
            Adaptor::Chunks => (length, Item::SliceUpTo(self.stride(call).map(|size| self.binary(Min, size, length))?)),
            Adaptor::CharacterIndices => (length, Item::Pair(Item::Counter(0).into(), Item::UNKNOWN.into())),
            _ => (length, Item::UNKNOWN),
        };
        let mut iteration = self.counted(count, item);
        self.thin_out(&mut iteration);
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
    fn thin_out(&mut self, iteration: &mut Iteration) {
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
                let other = self.iteration(call.value(1), call.ty(1));
                self.zip(&mut it, other);
            }
            Adaptor::Map => it.item = Item::UNKNOWN,
            Adaptor::Filter => self.thin_out(&mut it),
            Adaptor::FilterMap => {
                it.item = Item::UNKNOWN;
                self.thin_out(&mut it);
            }
            Adaptor::Same => {}
            _ => return None,
        }
        Some(it)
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
        let mut iteration = self.visited(call, usize::from(consumer == Consumer::Fold));
        match consumer {
            Consumer::Visit | Consumer::Fold => return None,
            Consumer::Count => return Some(Value::Scalar(self.item_count(iteration))),
            Consumer::Collect => {
                return (call.result.head() == Some(Head::Vec)).then(|| Value::sequence(self.item_count(iteration)));
            }
            Consumer::Position => iteration.item = Item::Counter(self.ordinal(&mut iteration)),
            Consumer::Pick => {}
        }
        if matches!(iteration.item, Item::Element(None)) {
            return None;
        }
        let (item, given) = self.possible_item(&iteration, &call.result.argument(0));
        Some(Value::optional(&call.result, self.fresh_truth(), given, item))
    }

    fn item_count(&mut self, mut iteration: Iteration) -> Term {
        let is_exact = !iteration.may_end_early
            && matches!(iteration.counters[..], [Counter { order: Order::Up(None) | Order::Down(None), .. }]);
        let index = self.ordinal(&mut iteration);
        let most = self.least(&iteration.counters[index].ends).map(|most| match self.type_of(most).signed {
            true => {
                let zero = self.size(0);
                self.exact(Max, most, zero)
            }
            false => most,
        });
        self.between(self.usize(), most.filter(|_| is_exact), most)
    }
}
