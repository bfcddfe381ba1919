//! The reduction of the product: what one part learns is passed on to the others.

use smallvec::SmallVec;

use super::differences::{Edge, ROOM, ROOM_FOR_CLOSURE};
use super::equalities::Contradiction;
use super::value::Bound;
use super::{Dim, Linear, Numeric, Tag, Value};
use crate::{Number, Operator};

/// How many changes one operation passes on. Bounds can chase each other around a cycle for ever.
const MAX_STEPS: usize = 48;

pub(super) type Outcome = Result<(), Contradiction>;

/// What has been learnt and not yet passed on.
#[derive(Default)]
pub(super) struct Pending {
    dims: SmallVec<[Dim; 8]>,
    equalities: Vec<Linear>,
}

impl Pending {
    pub(super) fn value_changed(&mut self, dim: Dim) {
        if !self.dims.contains(&dim) {
            self.dims.push(dim);
        }
    }

    pub(super) fn found_equality(&mut self, form: Linear) {
        self.equalities.push(form);
    }
}

impl Numeric {
    /// Tightens the bounds that widening left loose; `false` if the state turns out empty. Every change does this
    /// first, so it is needed only before reading values. Never apply it to a stored widening iterate.
    pub fn tighten(&mut self) -> bool {
        if !std::mem::take(&mut self.loose) {
            return true;
        }
        let mut pending = Pending::default();
        self.differences.edges().iter().flat_map(|edge| [edge.x, edge.y]).for_each(|dim| pending.value_changed(dim));
        self.equalities.rows().iter().flat_map(Linear::dims).for_each(|dim| pending.value_changed(dim));
        self.settle(pending).is_ok()
    }

    pub(super) fn settle(&mut self, mut pending: Pending) -> Outcome {
        let mut steps = MAX_STEPS + pending.dims.len();
        loop {
            steps = steps.saturating_sub(1);
            if !pending.dims.is_empty() {
                let dim = pending.dims.remove(0);
                if steps > 0 {
                    self.pass_on_value(dim, &mut pending)?;
                }
                // Constants leave the rows even when the steps have run out: comparing states relies on it.
                if self.constant(dim).is_some() {
                    self.differences.retain(|edge| !edge.touches(dim));
                    pending.equalities.extend(self.equalities.take_mentioning(dim));
                }
            } else if let Some(form) = pending.equalities.pop() {
                if steps > 0 {
                    self.add_equality(&form, &mut pending)?;
                }
            } else {
                return Ok(());
            }
        }
    }

    /// Stores a value that is at least as tight as the old one.
    pub(super) fn update(&mut self, dim: Dim, value: Value, pending: &mut Pending) -> Outcome {
        if value.number.is_bottom() {
            return Err(Contradiction);
        }
        if self.relation_count() > 0 && self.values.get(dim).is_some_and(|old| old.number != value.number) {
            pending.value_changed(dim);
        }
        self.values.insert(dim, value);
        Ok(())
    }

    /// Learns `factor * dim ≤ bound`. A bound that is merely matched keeps its tag unless `retag` is set.
    pub(super) fn limit(
        &mut self,
        (dim, factor): (Dim, i128),
        bound: Bound,
        retag: bool,
        pending: &mut Pending,
    ) -> Outcome {
        let Some(old) = self.values.get(dim) else { return Ok(()) };
        let bound = bound.over(factor.abs());
        if old.upper(factor.signum()).is_some_and(|known| known.limit < bound.limit + i128::from(!retag)) {
            return Ok(());
        }
        let half = if factor > 0 { Value::between(None, Some(bound)) } else { Value::between(Some(bound), None) };
        self.update(dim, old.meet(&half), pending)
    }

    /// Bounds each dim of `sign * form ≤ 0` by the rest of the form.
    pub(super) fn limit_each(
        &mut self,
        form: &Linear,
        sign: i128,
        tag: Tag,
        retag: bool,
        pending: &mut Pending,
    ) -> Outcome {
        for &(dim, factor) in form.terms() {
            let rest = form.substitute(|other| (other == dim).then_some(0));
            if let Some(bound) = rest.and_then(|rest| self.upper_by_zone(&rest, -sign)) {
                self.limit((dim, sign * factor), Bound { tag: tag.and(bound.tag), ..bound }, retag, pending)?;
            }
        }
        Ok(())
    }

    fn pass_on_value(&mut self, dim: Dim, pending: &mut Pending) -> Outcome {
        let edges: SmallVec<[Edge; 8]> = self.differences.touching(dim).collect();
        for edge in edges {
            let (other, sign) = if edge.y == dim { (edge.x, 1) } else { (edge.y, -1) };
            if let Some(bound) = self.upper_of(dim, sign).and_then(|own| edge.bound().plus(own)) {
                self.limit((other, sign), bound, false, pending)?;
            }
        }
        let (equalities, guards) = (self.equalities.clone(), self.guards.clone());
        for row in equalities.mentioning(dim) {
            match row.as_difference() {
                Some((x, y)) if x == dim => self.copy_number(x, y, row.offset(), pending)?,
                Some((x, y)) => self.copy_number(y, x, -row.offset(), pending)?,
                None => self.pass_on_row(row, pending)?,
            }
        }
        for guard in guards.all().iter().filter(|guard| guard.form.mentions(dim)) {
            self.limit_each(&guard.form, 1, guard.tag, false, pending)?;
        }
        Ok(())
    }

    fn pass_on_row(&mut self, row: &Linear, pending: &mut Pending) -> Outcome {
        self.limit_each(row, 1, Tag::EXACT, false, pending)?;
        self.limit_each(row, -1, Tag::EXACT, false, pending)
    }

    /// `to = from + offset` carries strides, bits and holes as well as bounds.
    fn copy_number(&mut self, from: Dim, to: Dim, offset: i128, pending: &mut Pending) -> Outcome {
        let (Some(mut source), Some(old)) = (self.get(from), self.get(to)) else { return Ok(()) };
        if offset != 0 {
            source.number = Number::apply(Operator::Add, &source.number, &Number::constant(offset));
        }
        if old.number.leq(&source.number) { Ok(()) } else { self.update(to, source.meet(&old), pending) }
    }

    /// Adds `form = 0`. Rows that come down to one dim or to a difference go to the values and the zone too.
    pub(super) fn add_equality(&mut self, form: &Linear, pending: &mut Pending) -> Outcome {
        let Some(form) = self.without_constants(form).filter(|_| self.keeps_equalities()) else { return Ok(()) };
        let mut simple = Vec::new();
        self.equalities.insert(&form, |row| {
            if row.terms().len() == 1 || row.as_difference().is_some() {
                simple.push(row.clone());
            }
        })?;
        for row in simple {
            let Some((x, y)) = row.as_difference() else {
                self.pass_on_row(&row, pending)?;
                continue;
            };
            for (x, y, limit) in [(x, y, -row.offset()), (y, x, row.offset())] {
                if self.difference(x, y).is_none_or(|known| known.limit > limit) {
                    self.add_difference(x, y, Bound { limit, tag: Tag::EXACT }, pending)?;
                    pending.value_changed(x);
                    pending.value_changed(y);
                }
            }
        }
        Ok(())
    }

    /// Adds `x - y ≤ bound` and repairs the closure: a new shortest path is an old edge, the new one, and an old edge.
    /// The bounds of `x` and `y` are the caller's to tighten.
    pub(super) fn add_difference(&mut self, x: Dim, y: Dim, bound: Bound, pending: &mut Pending) -> Outcome {
        if self.differences.get(x, y).is_some_and(|known| known.limit == bound.limit) {
            if let Some(edge) = Edge::new(x, y, bound).filter(|_| bound.tag != Tag::NONE) {
                self.differences.set(edge, ROOM);
            }
            return Ok(());
        }
        if !self.add_edge(x, y, bound, ROOM, pending)? {
            return Ok(());
        }
        let zero = Bound { limit: 0, tag: Tag::EXACT };
        let mut sources: SmallVec<[(Dim, Bound); 8]> = SmallVec::from_slice(&[(x, zero)]);
        let mut targets: SmallVec<[(Dim, Bound); 8]> = SmallVec::from_slice(&[(y, zero)]);
        for edge in self.differences.edges() {
            if edge.y == x && edge.x != y {
                sources.push((edge.x, edge.bound()));
            } else if edge.x == y && edge.y != x {
                targets.push((edge.y, edge.bound()));
            }
        }
        for &(source, before) in &sources {
            for &(target, after) in targets.iter().filter(|target| target.0 != source) {
                if let Some(path) = bound.plus(before).and_then(|path| path.plus(after)) {
                    self.add_edge(source, target, path, ROOM_FOR_CLOSURE, pending)?;
                }
            }
        }
        Ok(())
    }

    /// Whether the edge was news.
    fn add_edge(
        &mut self,
        x: Dim,
        y: Dim,
        bound: Bound,
        room: usize,
        pending: &mut Pending,
    ) -> Result<bool, Contradiction> {
        let Some(edge) = Edge::new(x, y, bound) else { return Ok(false) };
        if self.differences.get(x, y).is_some_and(|known| known.limit <= bound.limit) || !self.is_informative(&edge) {
            return Ok(false);
        }
        match self.differences.get(y, x).map(|back| back.limit + bound.limit) {
            Some(..0) => return Err(Contradiction),
            Some(0) if self.keeps_equalities() => pending.found_equality(Linear::difference(x, y, -bound.limit)),
            _ => {}
        }
        self.differences.set(edge, room);
        Ok(true)
    }
}
