//! Iterators as counters that advance together, and `for` loops over them.

use std::rc::Rc;

use invar_ir::{BinaryOp, BlockId, CheckKind, Comparison, Mark, SiteId, Stmt, VarId};

use super::boundaries::Text;
use super::emit::{EXACT, has_limits};
use super::places::Place;
use super::slots::Step;
use super::values::Value;
use super::{Jumps, Lowering, Term};
use crate::body::{ExprId, PatternId};
use crate::types::{Head, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// From the start, by this step or else by one.
    Up(Option<Term>),
    /// From just below the least end.
    Down(Option<Term>),
    /// Any of its values each time.
    Any,
}

/// Its values are at least `start`, and less than each of `ends`.
#[derive(Clone)]
pub(super) struct Counter {
    pub start: Term,
    pub ends: Vec<Term>,
    pub order: Order,
}

#[derive(Clone)]
pub(super) enum Item {
    Counter(usize),
    /// Of a sequence, with the range of a constant table.
    Element(Option<(i128, i128)>),
    /// A slice of this length.
    Slice(Term),
    /// A slice that is not empty and at most this long.
    SliceUpTo(Term),
    /// A slice that is at most this long.
    Piece(Term),
    /// The character at the position that it is paired with.
    CharacterOf(Text),
    /// A position in a string of this length, and the part that a pattern matches there.
    Match(Term, Option<Text>),
    Pair(Box<Item>, Box<Item>),
}

/// It ends when one of its counters does.
#[derive(Clone)]
pub(super) struct Iteration {
    pub counters: Vec<Counter>,
    pub item: Item,
    pub may_end_early: bool,
    /// Whether it has an item, where its counters do not say.
    pub has_any: Option<Term>,
    /// It promises no more items than something in memory has.
    pub is_stored: bool,
    /// The length of what `chunks_exact` leaves over.
    pub remainder: Option<Term>,
    /// The string whose characters it gives, from the first on.
    pub characters: Option<Text>,
}

impl Item {
    pub(super) const UNKNOWN: Self = Self::Element(None);

    pub(super) fn for_each_leaf(&mut self, visit: &mut impl FnMut(&mut Self)) {
        match self {
            Self::Pair(first, second) => [first, second].into_iter().for_each(|part| part.for_each_leaf(visit)),
            leaf => visit(leaf),
        }
    }
}

impl Iteration {
    pub(super) fn unknown() -> Self {
        Self {
            counters: Vec::new(),
            item: Item::UNKNOWN,
            may_end_early: true,
            has_any: None,
            is_stored: false,
            remainder: None,
            characters: None,
        }
    }

    pub(super) fn stored(item: Item) -> Self {
        Self { item, is_stored: true, ..Self::unknown() }
    }

    pub(super) fn into_value(self) -> Value {
        Value::Iterator(Rc::new(self))
    }

    /// Keeps only the range of each counter.
    pub(super) fn shuffle(&mut self) {
        self.counters.iter_mut().for_each(|counter| counter.order = Order::Any);
        self.may_end_early = true;
        self.has_any = None;
        self.characters = None;
    }

    pub(super) fn for_each_term(&mut self, visit: &mut impl FnMut(&mut Term)) {
        for Counter { start, ends, order } in &mut self.counters {
            ends.iter_mut().chain([start]).for_each(&mut *visit);
            if let Order::Up(Some(step)) | Order::Down(Some(step)) = order {
                visit(step);
            }
        }
        self.has_any.iter_mut().chain(&mut self.remainder).for_each(&mut *visit);
        self.characters.iter_mut().flat_map(Text::terms).for_each(&mut *visit);
        self.item.for_each_leaf(&mut |leaf| {
            if let Item::Slice(length) | Item::SliceUpTo(length) | Item::Piece(length) | Item::Match(length, _) = leaf {
                visit(length);
            }
            if let Item::CharacterOf(text) | Item::Match(_, Some(text)) = leaf {
                text.terms().for_each(&mut *visit);
            }
        });
    }
}

impl Lowering<'_, '_> {
    /// `count` items of something in memory.
    pub(super) fn counted(&mut self, count: Term, item: Item) -> Iteration {
        let counter = Counter { start: self.size(0), ends: vec![count], order: Order::Up(None) };
        Iteration { counters: vec![counter], may_end_early: false, ..Iteration::stored(item) }
    }

    /// The iteration over the value of the expression `id`. A range without an end overflows if it is followed that far.
    pub(super) fn iteration_over(&mut self, id: ExprId, value: Value) -> Iteration {
        let ty = self.types.of(id);
        if matches!(ty.peeled().head(), Some(Head::Range(bounds)) if !bounds.end) {
            let site = self.operation(id, None, None);
            self.unknown_check(CheckKind::Overflow, site);
        }
        self.iteration(value, ty)
    }

    /// What `into_iter` makes of a value.
    pub(super) fn iteration(&mut self, value: Value, ty: &Ty) -> Iteration {
        let (value, ty) = (self.conform(value, ty), ty.peeled());
        match (&value, ty.head()) {
            (Value::Iterator(iteration), _) => Iteration::clone(iteration),
            (_, Some(Head::Option | Head::Library("HashMap" | "BTreeMap" | "HashSet" | "BTreeSet"))) => {
                Iteration::stored(Item::UNKNOWN)
            }
            (_, Some(Head::Slice | Head::Array | Head::Vec | Head::QUEUE)) => {
                let length = self.length(&value, ty);
                self.counted(length, Item::Element(value.elements()))
            }
            (_, Some(Head::Range(bounds))) if bounds.start && matches!(ty.argument(0), Ty::Int(_)) => {
                let mut end = |index| self.scalar(value.part(Step::Field { variant: 0, index }), &ty.argument(0));
                let (Some(start), last) = (end(0), bounds.end.then(|| end(1)).flatten()) else {
                    return Iteration::unknown();
                };
                let ends = Vec::from_iter(last.map(|last| if bounds.inclusive { self.plus(last, 1) } else { last }));
                let counters = vec![Counter { start, ends, order: Order::Up(None) }];
                Iteration { counters, item: Item::Counter(0), may_end_early: false, ..Iteration::unknown() }
            }
            _ => Iteration::unknown(),
        }
    }

    pub(super) fn least(&mut self, terms: &[Term]) -> Option<Term> {
        terms.iter().copied().reduce(|a, b| self.exact(BinaryOp::Min, a, b))
    }

    pub(super) fn for_loop(&mut self, pattern: PatternId, iterated: ExprId, body: ExprId, site: SiteId, jumps: Jumps) {
        // Walking over a sequence leaves its length alone, however it is borrowed.
        let is_sequence = self.types.of(iterated).peeled().is_sequence();
        let value = if is_sequence { self.operand(iterated).value } else { self.value(iterated) };
        let iteration = self.iteration_over(iterated, value).into_value();
        let (moment, before, exit) = (self.now(), self.ir.current_block(), jumps.exit);
        let ([head, inside], latch) = (self.blocks(), jumps.next_round.unwrap_or(exit));

        // The body comes first, to learn whether it changes what the bounds were computed from.
        self.ir.switch_to(inside);
        self.mark(Mark::LoopBody(site));
        self.jumps.push(jumps);
        self.value(body);
        self.jumps.pop();
        self.ir.jump(latch);
        let Value::Iterator(iteration) = self.as_of(moment, iteration) else { return };

        self.ir.switch_to(before);
        let cursors: Vec<Option<VarId>> = iteration.counters.iter().map(|counter| self.start_cursor(counter)).collect();
        self.enter(head);
        self.mark(Mark::LoopHead(site));
        if iteration.may_end_early {
            self.perhaps(exit);
        }
        let evidence = (!iteration.may_end_early).then(|| self.evidence_at(iterated));
        let counters = iteration.counters.iter().zip(&cursors);
        let values: Vec<Term> = counters.map(|(it, &cursor)| self.next_value(it, cursor, evidence, exit)).collect();
        let ty = self.types.item(iterated);
        let item = self.item_value(&iteration.item, &values, ty);
        self.bind_irrefutable(pattern, &Place::holding(item, ty), None);
        self.ir.jump(inside);

        self.ir.switch_to(latch);
        for (counter, cursor) in iteration.counters.iter().zip(cursors) {
            cursor.inspect(|&cursor| self.advance(counter, cursor));
        }
        self.ir.jump(head);
    }

    fn start_cursor(&mut self, counter: &Counter) -> Option<VarId> {
        let first = match counter.order {
            Order::Up(_) => self.cast(counter.start, EXACT),
            Order::Down(_) => self.least(&counter.ends).map(|end| self.plus(end, -1))?,
            Order::Any => return None,
        };
        let cursor = self.temporary(EXACT);
        self.set(cursor, first);
        Some(cursor)
    }

    fn next_value(&mut self, counter: &Counter, cursor: Option<VarId>, site: Option<SiteId>, exit: BlockId) -> Term {
        let Some(cursor) = cursor else { return self.any_value(counter, None) };
        let value = self.ir.read(cursor);
        let limits = match counter.order {
            Order::Down(_) => vec![(Comparison::Ge, counter.start)],
            _ => counter.ends.iter().map(|&end| (Comparison::Lt, end)).collect(),
        };
        for (op, limit) in limits {
            let holds = self.compare(op, value, limit);
            let holds = site.map_or(holds, |site| self.with_site(holds, site));
            self.unless(holds, exit);
        }
        counter.ends.iter().for_each(|&end| self.restate_difference(end));
        value
    }

    fn advance(&mut self, counter: &Counter, cursor: VarId) {
        let (op, step) = match counter.order {
            Order::Down(step) => (BinaryOp::Sub, step),
            Order::Up(step) => (BinaryOp::Add, step),
            Order::Any => return,
        };
        let (value, step) = (self.ir.read(cursor), step.unwrap_or_else(|| self.size(1)));
        let next = self.exact(op, value, step);
        self.set(cursor, next);
    }

    /// Its bounds are evidence only if it is sure to reach them.
    fn any_value(&mut self, counter: &Counter, evidence: Option<SiteId>) -> Term {
        let evidence = evidence.filter(|_| matches!(counter.order, Order::Up(None) | Order::Down(None)));
        let (value, limits) = self.unconstrained(counter);
        limits.into_iter().for_each(|condition| self.ir.push(Stmt::Assume { condition, evidence }));
        value
    }

    /// Any integer, and the conditions that make it one of the counter's values.
    fn unconstrained(&mut self, counter: &Counter) -> (Term, Vec<Term>) {
        let value = self.between(EXACT, None, None);
        let limits = counter.ends.iter().map(|&end| (Comparison::Lt, end)).chain([(Comparison::Ge, counter.start)]);
        (value, limits.map(|(op, limit)| self.compare(op, value, limit)).collect())
    }

    /// A value that is one of the items where the conditions hold.
    pub(super) fn possible_item(&mut self, iteration: &Iteration, ty: &Ty) -> (Value, Vec<Term>) {
        let (values, limits): (Vec<_>, Vec<_>) = iteration.counters.iter().map(|it| self.unconstrained(it)).unzip();
        let (mut item, mut given) = (iteration.item.clone(), limits.concat());
        // There may be no item, so that a slice is not empty is a condition too.
        item.for_each_leaf(&mut |leaf| {
            if let Item::SliceUpTo(most) = *leaf {
                let length = self.between(self.usize(), None, Some(most));
                given.push(self.compare_with(Comparison::Ge, length, 1));
                *leaf = Item::Slice(length);
            }
        });
        (self.item_value(&item, &values, ty), given)
    }

    /// One of the items, where there is any.
    pub(super) fn any_item(&mut self, iteration: &Iteration, ty: &Ty, evidence: Option<SiteId>) -> Value {
        let evidence = evidence.filter(|_| !iteration.may_end_early && iteration.counters.len() == 1);
        let values: Vec<Term> = iteration.counters.iter().map(|counter| self.any_value(counter, evidence)).collect();
        self.item_value(&iteration.item, &values, ty)
    }

    fn item_value(&mut self, item: &Item, counters: &[Term], ty: &Ty) -> Value {
        match item {
            Item::Counter(index) => {
                let Some(int) = self.int_type(ty) else { return Value::Unknown };
                if has_limits(int) {
                    // A counter without an end panics when it overflows.
                    let fits = self.compare_with(Comparison::Le, counters[*index], int.max());
                    self.assume(fits);
                }
                Value::Scalar(self.cast(counters[*index], int))
            }
            Item::Element(elements) => self.element(*elements, ty),
            Item::Slice(length) => Value::sequence(*length),
            Item::SliceUpTo(most) => {
                let one = self.size(1);
                Value::sequence(self.between(self.usize(), Some(one), Some(*most)))
            }
            Item::Piece(most) => Value::sequence(self.between(self.usize(), None, Some(*most))),
            Item::CharacterOf(_) => self.scalar(Value::Unknown, &Ty::Char).map_or(Value::Unknown, Value::Scalar),
            &Item::Match(most, text) => {
                let [start, length] = [(); 2].map(|()| self.between(self.usize(), None, Some(most)));
                let end = self.binary(BinaryOp::Add, start, length);
                [start, end].into_iter().for_each(|at| self.learn_boundary(text, at, None, None));
                Value::tuple(ty, [Value::Scalar(start), Value::sequence(length)])
            }
            Item::Pair(first, second) => {
                let parts = [first, second].into_iter().enumerate();
                let parts = parts.map(|(at, part)| self.item_value(part, counters, &ty.peeled().argument(at)));
                let parts: Vec<Value> = parts.collect();
                if let (&Item::CharacterOf(text), Some(at)) = (&**second, parts[0].scalar()) {
                    [None, parts[1].scalar()]
                        .into_iter()
                        .for_each(|past| self.learn_boundary(Some(text), at, past, None));
                }
                Value::tuple(ty, parts)
            }
        }
    }
}
