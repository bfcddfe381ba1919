//! The edges of a sparse zone: constraints `x - y ≤ limit`.
//!
//! This is the split normal form of Gange, Navas, Schachte, Søndergaard and Stuckey ("Exploiting sparsity in
//! difference-bound matrices", 2016). Bounds live with the values, and a difference that they imply is not stored,
//! so few edges remain and one sorted list holds them.

use super::shared::SharedList;
use super::value::Bound;
use super::{Dim, Tag};

/// A difference of this size says no more than the limits of a type do.
const MAX_LIMIT: i128 = 1 << 30;
/// Past this many edges, those that only close the graph are left out.
pub(super) const ROOM_FOR_CLOSURE: usize = 96;
/// Past this many edges, none is added.
pub(super) const ROOM: usize = 192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) x: Dim,
    pub(super) y: Dim,
    limit: i32,
    tag: Tag,
}

impl Edge {
    /// `None` if the limit is too large to be of use.
    pub(super) fn new(x: Dim, y: Dim, bound: Bound) -> Option<Edge> {
        (bound.limit.abs() < MAX_LIMIT).then_some(Edge { x, y, limit: bound.limit as i32, tag: bound.tag })
    }

    pub(super) fn bound(&self) -> Bound {
        Bound { limit: self.limit.into(), tag: self.tag }
    }

    pub(super) fn touches(&self, dim: Dim) -> bool {
        self.x == dim || self.y == dim
    }

    fn key(&self) -> (Dim, Dim) {
        (self.x, self.y)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Differences {
    /// Sorted by `(x, y)`.
    edges: SharedList<Edge>,
}

impl Differences {
    /// Of several edges between the same dims, the first is kept.
    pub(super) fn from_edges(mut edges: Vec<Edge>) -> Differences {
        edges.sort_by_key(Edge::key);
        edges.dedup_by_key(|edge| edge.key());
        edges.truncate(ROOM);
        Differences { edges: edges.into() }
    }

    pub(super) fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub(super) fn is_shared_with(&self, other: &Differences) -> bool {
        self.edges.is_shared_with(&other.edges)
    }

    pub(super) fn get(&self, x: Dim, y: Dim) -> Option<Bound> {
        self.edges.binary_search_by_key(&(x, y), Edge::key).ok().map(|at| self.edges[at].bound())
    }

    pub(super) fn touching(&self, dim: Dim) -> impl Iterator<Item = Edge> {
        self.edges.iter().copied().filter(move |edge| edge.touches(dim))
    }

    /// Replaces the edge between the same dims, or adds it while there are fewer than `room`.
    pub(super) fn set(&mut self, edge: Edge, room: usize) {
        match self.edges.binary_search_by_key(&edge.key(), Edge::key) {
            Ok(at) if self.edges[at] != edge => self.edges.edit()[at] = edge,
            Err(at) if self.edges.len() < room => self.edges.edit().insert(at, edge),
            _ => {}
        }
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&Edge) -> bool) {
        self.edges.retain(keep);
    }

    /// `dim := dim + step`.
    pub(super) fn shift(&mut self, dim: Dim, step: i128) {
        if self.touching(dim).next().is_none() {
            return;
        }
        self.edges.edit().retain_mut(|edge| {
            let direction = i128::from(edge.x == dim) - i128::from(edge.y == dim);
            let limit = i128::from(edge.limit).saturating_add(step.saturating_mul(direction));
            let moved = Bound::new(limit, edge.tag).and_then(|bound| Edge::new(edge.x, edge.y, bound));
            moved.map(|moved| *edge = moved).is_some()
        });
    }
}
