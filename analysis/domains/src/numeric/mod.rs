//! The numeric part of an abstract state: a reduced product of a value per dim, a sparse zone and affine equalities.
//!
//! Everything here is about mathematical integers; wrapping is the caller's business. Every part is shared between
//! clones until it changes, and every part has a size limit past which relations are forgotten.

mod assign;
mod assume;
mod differences;
mod equalities;
mod evaluate;
mod guards;
mod lattice;
mod linear;
mod map;
mod propagate;
mod shared;
#[cfg(test)]
mod tests;
mod value;

use differences::Differences;
use equalities::Equalities;
use guards::Guards;
pub use linear::Linear;
pub use map::PersistentMap;
pub use value::{Tag, Value};

/// A numeric variable.
pub type Dim = u32;

/// Which relations between dims are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relations {
    None,
    Zones,
    ZonesAndEqualities,
}

/// How a linear form compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sense {
    AtMostZero,
    Zero,
    NonZero,
}

/// A set of valuations of the tracked dims. There is no bottom: an operation that finds the set empty returns `false`,
/// and the caller drops the state.
#[derive(Clone, Debug)]
pub struct Numeric {
    kept: Relations,
    values: PersistentMap<Value>,
    /// Relations mention tracked dims only.
    differences: Differences,
    /// No row mentions a dim whose value is a constant.
    equalities: Equalities,
    guards: Guards,
    /// Widening has left bounds that the relations could tighten.
    loose: bool,
}

impl Numeric {
    pub fn new(relations: Relations) -> Numeric {
        Numeric::from_values(relations, PersistentMap::new())
    }

    fn from_values(kept: Relations, values: PersistentMap<Value>) -> Numeric {
        let (differences, equalities, guards) = Default::default();
        Numeric { kept, values, differences, equalities, guards, loose: false }
    }

    /// `None` if the dim is not tracked.
    pub fn get(&self, dim: Dim) -> Option<Value> {
        self.values.get(dim).copied()
    }

    /// The tracked dims, in ascending order.
    pub fn dims(&self) -> impl Iterator<Item = Dim> {
        self.values.iter().map(|(dim, _)| dim)
    }

    /// The same values, in a state that keeps no relations from now on.
    pub fn without_relations(&self) -> Numeric {
        Numeric::from_values(Relations::None, self.values.clone())
    }

    /// Changes the evidence of the values' bounds, and nothing else.
    pub fn retag(&mut self, change: impl Fn(Dim, Tag) -> Tag) {
        let retagged =
            |dim, old: &Value| Some(Value { low: change(dim, old.low), high: change(dim, old.high), ..*old });
        self.values = self.values.filter_map(retagged);
    }

    /// Lets each value be also what `wider` makes of it. The relations stay.
    pub fn loosen(&mut self, wider: impl Fn(Dim, &Value) -> Value) {
        let loosened =
            |dim, old: &Value| Some(Some(wider(dim, old)).filter(|new| old.number.leq(&new.number)).unwrap_or(*old));
        self.values = self.values.filter_map(loosened);
    }

    pub fn relation_count(&self) -> usize {
        self.differences.edges().len() + self.equalities.rows().len() + self.guards.all().len()
    }

    /// The relations among the chosen dims that their bounds do not imply: equalities first.
    pub fn relations(&self, chosen: &dyn Fn(Dim) -> bool) -> Vec<(Linear, Sense)> {
        if self.relation_count() == 0 {
            return Vec::new();
        }
        let mut state = self.clone();
        state.retain(chosen);
        let mut equalities = state.equalities.rows().to_vec();
        let mut inequalities = Vec::new();
        for edge in state.differences.edges().iter().filter(|edge| state.is_informative(edge)) {
            let limit = edge.bound().limit;
            let form = Linear::difference(edge.x, edge.y, -limit);
            if state.differences.get(edge.y, edge.x).is_none_or(|back| back.limit != -limit) {
                inequalities.push(form);
            } else if edge.x > edge.y && !equalities.contains(&form) {
                equalities.push(form);
            }
        }
        let guards = state.guards.all().iter().filter(|guard| !state.bounds_imply(&guard.form));
        inequalities.extend(guards.map(|guard| guard.form.clone()));
        let equalities = equalities.into_iter().map(|form| (form, Sense::Zero));
        equalities.chain(inequalities.into_iter().map(|form| (form, Sense::AtMostZero))).collect()
    }

    fn tracks(&self, form: &Linear) -> bool {
        form.dims().all(|dim| self.values.contains_key(dim))
    }

    fn constant(&self, dim: Dim) -> Option<i128> {
        self.values.get(dim)?.number.as_constant()
    }

    fn without_constants(&self, form: &Linear) -> Option<Linear> {
        form.substitute(|dim| self.constant(dim))
    }

    fn keeps_equalities(&self) -> bool {
        self.kept == Relations::ZonesAndEqualities
    }
}
