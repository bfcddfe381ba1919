//! Giving a dim a new value, and dropping dims.

use smallvec::SmallVec;

use super::differences::{Edge, ROOM, ROOM_FOR_CLOSURE};
use super::propagate::Pending;
use super::value::Bound;
use super::{Dim, Linear, Numeric, Relations, Tag, Value};

/// How many dims the result of a sum is compared with.
const MAX_RELATED: usize = 8;

impl Numeric {
    /// The new value of `dim` lies in `value` and, given a form over the old dims, equals it exactly.
    /// `value` is stored as it is: the caller has met it with [`Numeric::bounds`] if it cares to.
    pub fn assign(&mut self, dim: Dim, value: Value, form: Option<&Linear>) {
        self.tighten_unless_empty();
        let relates = self.kept != Relations::None && value.number.as_constant().is_none();
        let form = form
            .filter(|form| relates && self.tracks(form))
            .and_then(|form| self.without_constants(form))
            .filter(|form| !form.terms().is_empty() && form.is_modest());
        let Some(form) = form else {
            self.unrelate(dim);
            return self.values.insert(dim, value);
        };
        match *form.terms() {
            [(source, 1)] if source == dim => self.shift(dim, value, form.offset()),
            [(source, 1)] => self.copy(dim, value, source, form.offset()),
            _ => self.assign_sum(dim, value, &form),
        }
    }

    pub fn forget(&mut self, dim: Dim) {
        if self.values.contains_key(dim) {
            self.tighten_unless_empty();
            self.unrelate(dim);
            self.values.remove(dim);
        }
    }

    /// Forgets every dim that `keep` rejects. Relations among the others survive.
    pub fn retain(&mut self, mut keep: impl FnMut(Dim) -> bool) {
        let dropped: SmallVec<[Dim; 16]> = self.dims().filter(|&dim| !keep(dim)).collect();
        // High dims are pivots, which are the cheapest to project away.
        dropped.into_iter().rev().for_each(|dim| self.forget(dim));
    }

    /// For operations that cannot report an empty state: any state is a sound result for them.
    fn tighten_unless_empty(&mut self) {
        if self.loose && !self.tighten() {
            self.drop_relations();
        }
    }

    fn drop_relations(&mut self) {
        *self = Numeric::from_values(self.kept, std::mem::take(&mut self.values));
    }

    /// Takes `dim` out of every relation, keeping what they say about the other dims.
    fn unrelate(&mut self, dim: Dim) {
        if self.relation_count() == 0 {
            return;
        }
        self.differences.retain(|edge| !edge.touches(dim));
        let spent = self.equalities.forget(dim);
        let constant = self.constant(dim);
        self.guards.rewrite(dim, |form| match &spent {
            Some(row) => form.eliminate(dim, row).map(|(form, _)| form),
            None => constant.and_then(|_| form.substitute(|other| constant.filter(|_| other == dim))),
        });
        // `x - y + k·dim = 0` leaves the bounds of `dim` behind as bounds of `x - y`.
        if let Some(row) = spent.filter(|row| row.terms().len() == 3)
            && let Some(rest) = row.substitute(|other| (other == dim).then_some(0))
            && let Some((x, y)) = rest.as_difference()
        {
            for (x, y, sign) in [(x, y, -1), (y, x, 1)] {
                let offset = Bound { limit: sign * row.offset(), tag: Tag::EXACT };
                let bound = self.upper_of(dim, sign * row.coefficient(dim)).and_then(|bound| bound.plus(offset));
                self.offer(x, y, bound, ROOM_FOR_CLOSURE);
            }
        }
    }

    /// Stores `x - y ≤ bound` if it is news, without closing the graph.
    fn offer(&mut self, x: Dim, y: Dim, bound: Option<Bound>, room: usize) {
        if let Some(edge) = bound.and_then(|bound| Edge::new(x, y, bound))
            && self.difference(x, y).is_none_or(|known| known.limit > edge.bound().limit)
        {
            self.differences.set(edge, room);
        }
    }

    /// `dim := dim + step`.
    fn shift(&mut self, dim: Dim, value: Value, step: i128) {
        self.values.insert(dim, value);
        self.differences.shift(dim, step);
        self.equalities.shift(dim, step);
        self.guards.rewrite(dim, |form| form.shifted(dim, step));
    }

    /// `dim := source + offset`, which inherits the edges of `source`.
    fn copy(&mut self, dim: Dim, value: Value, source: Dim, offset: i128) {
        self.unrelate(dim);
        self.values.insert(dim, value);
        let inherited: SmallVec<[Edge; 8]> = self.differences.touching(source).collect();
        let (ahead, behind) = (Bound { limit: offset, tag: Tag::EXACT }, Bound { limit: -offset, tag: Tag::EXACT });
        self.offer(dim, source, Some(ahead), ROOM);
        self.offer(source, dim, Some(behind), ROOM);
        for edge in inherited {
            if edge.x == source {
                self.offer(dim, edge.y, edge.bound().plus(ahead), ROOM_FOR_CLOSURE);
            } else {
                self.offer(edge.x, dim, edge.bound().plus(behind), ROOM_FOR_CLOSURE);
            }
        }
        if self.keeps_equalities() && self.equalities.insert(&Linear::difference(dim, source, -offset), |_| {}).is_err()
        {
            self.drop_relations();
        }
    }

    fn assign_sum(&mut self, dim: Dim, value: Value, form: &Linear) {
        let distance = |other: Dim| Some((other, self.both_bounds(&form.sub(&Linear::dim(other))?)));
        let distances: Vec<_> = self.related_to(form, dim).into_iter().filter_map(distance).collect();
        let rows = if form.mentions(dim) { self.invert(dim, form) } else { self.define(dim, form) };
        self.values.insert(dim, value);
        for (other, (below, above)) in distances {
            let room = if form.mentions(other) { ROOM } else { ROOM_FOR_CLOSURE };
            self.offer(dim, other, above, room);
            self.offer(other, dim, below, room);
        }
        let mut pending = Pending::default();
        rows.into_iter().for_each(|row| pending.found_equality(row));
        if self.settle(pending).is_err() {
            self.drop_relations();
        }
    }

    /// The dims, other than `target`, whose distance from `form` is likely to be known.
    fn related_to(&self, form: &Linear, target: Dim) -> SmallVec<[Dim; MAX_RELATED]> {
        let added = || form.terms().iter().filter(|term| term.1 > 0).map(|term| term.0);
        let by_edge = added().flat_map(|dim| self.differences.touching(dim)).flat_map(|edge| [edge.x, edge.y]);
        let rows = self.equalities.rows().iter().filter(|row| row.as_difference().is_none());
        let wider = rows.chain(self.guards.all().iter().map(|guard| &guard.form));
        let by_form = wider.filter(|other| form.dims().any(|dim| other.mentions(dim))).flat_map(Linear::dims);
        let mut related = SmallVec::new();
        for dim in added().chain(by_edge).chain(by_form) {
            if related.len() < MAX_RELATED && dim != target && !related.contains(&dim) {
                related.push(dim);
            }
        }
        related
    }

    /// Clears the way for `dim := form`, which does not mention `dim`. Returns the equalities that then hold.
    fn define(&mut self, dim: Dim, form: &Linear) -> Vec<Linear> {
        self.unrelate(dim);
        form.sub(&Linear::dim(dim)).into_iter().collect()
    }

    /// Clears the way for `dim := form`, which mentions `dim`: the old value can be told from the new one.
    /// Returns the equalities that then hold.
    fn invert(&mut self, dim: Dim, form: &Linear) -> Vec<Linear> {
        let factor = form.coefficient(dim);
        // With `new = factor·old + rest`, `|factor|·(k·old + others)` is `|factor|·others ± k·(new - rest)`.
        let rewrite = |relation: &Linear| {
            let (without_old, scale) = relation.eliminate(dim, form)?;
            let coefficient = relation.coefficient(dim).checked_mul(scale)? / factor;
            without_old.combine(1, &Linear::dim(dim), coefficient)
        };
        self.differences.retain(|edge| !edge.touches(dim));
        self.guards.rewrite(dim, rewrite);
        self.equalities.take_mentioning(dim).iter().filter_map(rewrite).collect()
    }
}
