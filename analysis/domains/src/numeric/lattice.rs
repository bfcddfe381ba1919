//! Order, join, widening and narrowing.
//!
//! The order compares each stored constraint on its own, and a join stores only constraints that this same test finds
//! in both operands. So the order is transitive, and holds between a join and its operands, without any closure.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::differences::{Differences, Edge};
use super::equalities::{Candidate, Equalities, common_consequences};
use super::guards::Guards;
use super::value::Bound;
use super::{Dim, Linear, Numeric, Relations, Tag, Value};
use crate::Interval;

/// How many dims whose bounds moved one way are related to each other by a join.
const MAX_MOVED: usize = 6;
/// How many dims that hold different constants on the two sides are related by a join.
const MAX_STEPPED: usize = 8;
/// Where an unstable difference may come to rest: `x < y`, `x ≤ y` and `x ≤ y + 1`.
const DIFFERENCE_THRESHOLDS: [i128; 3] = [-1, 0, 1];

/// A dim whose bounds differ between the operands of a join.
struct Change {
    dim: Dim,
    ours: Interval,
    theirs: Interval,
}

impl Change {
    fn width(&self) -> u128 {
        self.ours.high.max(self.theirs.high).abs_diff(self.ours.low.min(self.theirs.low))
    }
}

impl Numeric {
    /// Whether every valuation of `self` is one of `other`. A dim that `other` does not track is unconstrained;
    /// one that it tracks must be tracked here.
    pub fn leq(&self, other: &Numeric) -> bool {
        let values = |_, ours: Option<&Value>, theirs: &Value| ours.is_some_and(|ours| ours.number.leq(&theirs.number));
        self.values.all_in(&other.values, values)
            && (self.differences.is_shared_with(&other.differences)
                || other.differences.edges().iter().all(|edge| self.has_edge(edge)))
            && (self.equalities.is_shared_with(&other.equalities)
                || other.equalities.rows().iter().all(|row| self.has_row(row)))
            && other.guards.all().iter().all(|guard| self.has_guard(&guard.form))
    }

    /// Tracks the dims that both operands track.
    #[must_use]
    pub fn join(&self, other: &Numeric) -> Numeric {
        self.merge(other, |_, ours, theirs| ours.join(theirs))
    }

    /// The next iterate after `self`. `widen_value(dim, old, joined)` is asked about each value that has grown.
    ///
    /// Nothing is closed or reduced, which could bring back for ever what was given up. New relations appear only
    /// while the values grow, so the iteration ends if theirs does.
    #[must_use]
    pub fn widen(&self, next: &Numeric, widen_value: &mut dyn FnMut(Dim, &Value, &Value) -> Value) -> Numeric {
        let mut has_grown = false;
        let mut widened = self.merge(next, |dim, old, new| {
            if new.number.leq(&old.number) {
                return *old;
            }
            has_grown = true;
            widen_value(dim, old, &old.join(new))
        });
        let stable = widened.differences.edges().iter().filter_map(|edge| {
            let (x, y, limit) = (edge.x, edge.y, edge.bound().limit);
            let old = if has_grown { self.difference(x, y) } else { self.differences.get(x, y) }?;
            if limit <= old.limit || DIFFERENCE_THRESHOLDS.contains(&limit) {
                return Some(*edge);
            }
            let threshold = DIFFERENCE_THRESHOLDS.into_iter().find(|&threshold| threshold > limit)?;
            Edge::new(x, y, Bound { limit: threshold, tag: Tag::NONE })
        });
        widened.differences = Differences::from_edges(stable.collect());
        widened.guards.retain(|guard| has_grown || self.guards.all().iter().any(|old| old.form == guard.form));
        widened.loose = widened.relation_count() > 0;
        widened
    }

    /// The next descending iterate: all of `next`, if it is below `self`. The caller bounds the number of passes.
    #[must_use]
    pub fn narrow(&self, next: &Numeric) -> Numeric {
        if next.leq(self) { next.clone() } else { self.clone() }
    }

    fn has_edge(&self, edge: &Edge) -> bool {
        let within = |bound: Option<Bound>| bound.is_some_and(|bound| bound.limit <= edge.bound().limit);
        within(self.differences.get(edge.x, edge.y)) || within(self.difference_by_values(edge.x, edge.y))
    }

    fn has_row(&self, row: &Linear) -> bool {
        self.equalities.contains(row) || self.residue(row).is_some_and(|(residue, _)| residue.is_zero())
    }

    fn has_guard(&self, form: &Linear) -> bool {
        self.guards.includes(form) || self.bounds_imply(form)
    }

    /// Joins the relations, around values that `combine` makes at least as wide as their join.
    fn merge(&self, other: &Numeric, mut combine: impl FnMut(Dim, &Value, &Value) -> Value) -> Numeric {
        let kept = if other.kept == Relations::ZonesAndEqualities || self.kept == Relations::None {
            self.kept
        } else {
            other.kept
        };
        let mut changes = Vec::new();
        let values = self.values.intersect_with(&other.values, |dim, a, b| {
            let (ours, theirs) = (a.number.interval(), b.number.interval());
            if kept != Relations::None && ours != theirs {
                changes.push(Change { dim, ours, theirs });
            }
            Some(if a == b { *a } else { combine(dim, a, b) })
        });
        let mut merged = Numeric::from_values(kept, values);
        if kept == Relations::None {
            return merged;
        }
        // Counters and flags, whose ranges are narrow, are the dims most worth relating.
        changes.sort_by_key(Change::width);
        merged.differences = self.join_differences(other, &merged, &changes);
        if merged.keeps_equalities() {
            merged.equalities = self.join_equalities(other, &merged, &changes);
            merged.guards = self.join_guards(other);
        }
        merged.loose = self.loose || other.loose;
        merged
    }

    fn join_differences(&self, other: &Numeric, merged: &Numeric, changes: &[Change]) -> Differences {
        let joined = |x: Dim, y: Dim| {
            let bound = self.difference(x, y)?.looser(other.difference(x, y)?);
            Edge::new(x, y, bound).filter(|edge| merged.is_informative(edge))
        };
        let is_shared = self.differences.is_shared_with(&other.differences);
        let mut edges = Vec::new();
        for edge in self.differences.edges() {
            let is_common = is_shared || other.differences.get(edge.x, edge.y) == Some(edge.bound());
            let is_settled = is_common && !changes.iter().any(|change| edge.touches(change.dim));
            edges.extend(if is_settled { Some(*edge) } else { joined(edge.x, edge.y) });
        }
        if !is_shared {
            let theirs = other.differences.edges().iter().filter(|edge| self.differences.get(edge.x, edge.y).is_none());
            edges.extend(theirs.filter_map(|edge| joined(edge.x, edge.y)));
        }
        // Bounds on both sides say more about `x - y` than the joined bounds only if the top of `x` and the bottom of
        // `y` moved the same way.
        for way in [std::cmp::Ordering::Less, std::cmp::Ordering::Greater] {
            let moved = |end: fn(&Interval) -> i128| {
                changes.iter().filter(move |change| end(&change.ours).cmp(&end(&change.theirs)) == way).take(MAX_MOVED)
            };
            for x in moved(|range| range.high) {
                edges.extend(moved(|range| range.low).filter(|y| y.dim != x.dim).filter_map(|y| joined(x.dim, y.dim)));
            }
        }
        if edges == self.differences.edges() { self.differences.clone() } else { Differences::from_edges(edges) }
    }

    /// Karr's join, over the rows and the constants in which the two sides differ.
    fn join_equalities(&self, other: &Numeric, merged: &Numeric, changes: &[Change]) -> Equalities {
        let (ours, theirs) = (self.equalities_among(merged), other.equalities_among(merged));
        let constants = changes.iter().filter_map(|change| Some((change, change.ours.as_constant()?)));
        let stepped = constants.clone().filter(|(change, _)| change.theirs.as_constant().is_some()).take(MAX_STEPPED);
        let related = constants.filter(|(change, _)| theirs.mentioning(change.dim).next().is_some());
        let constants: SmallVec<[_; 8]> = stepped.chain(related).collect();
        if ours.is_shared_with(&theirs) && constants.len() < 2 {
            return ours.into_owned();
        }
        let constants =
            constants.iter().filter_map(|(change, value)| Linear::dim(change.dim).plus(value.checked_neg()?));
        let rows = ours.rows().iter().filter(|row| !theirs.contains(row)).cloned();
        let candidates = rows.chain(constants).filter_map(|row| {
            let (residue, scale) = theirs.reduce(&other.without_constants(&row)?)?;
            Some(Candidate { row: row.scale(scale)?, residue })
        });
        let mut joined = Equalities::clone(&ours);
        joined.retain(|row| theirs.contains(row));
        let is_consistent = common_consequences(candidates).iter().all(|row| joined.insert(row, |_| {}).is_ok());
        // With huge constants, the order's own test of a true row can overflow.
        joined.retain(|row| self.has_row(row) && other.has_row(row));
        if is_consistent { joined } else { Equalities::default() }
    }

    /// The equalities, projected onto the dims that `merged` tracks.
    fn equalities_among(&self, merged: &Numeric) -> Cow<'_, Equalities> {
        let mut equalities = Cow::Borrowed(&self.equalities);
        for dim in self.equalities.rows().iter().flat_map(Linear::dims).filter(|&dim| !merged.values.contains_key(dim))
        {
            equalities.to_mut().forget(dim);
        }
        equalities
    }

    fn join_guards(&self, other: &Numeric) -> Guards {
        let mut joined = self.guards.clone();
        if !self.guards.is_shared_with(&other.guards) {
            joined.retain(|guard| other.has_guard(&guard.form));
            for guard in other.guards.all().iter().filter(|guard| self.has_guard(&guard.form)) {
                joined.insert(guard.form.clone(), guard.tag);
            }
        }
        joined
    }
}
