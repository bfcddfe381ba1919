//! The abstract state: numbers with their relations, and what pointers point to.

mod dims;
mod partitions;
mod pointer;
mod pointer_map;

use invar_domains::numeric::{Dim, Linear, Numeric, Relations, Value};
use invar_domains::{Interval, Number, Operator};

pub(crate) use dims::{Dims, Key, Target};
pub(crate) use partitions::Partitions;
pub(crate) use pointer::{Nullness, Pointer};
use pointer_map::PointerMap;

/// A dimension that is absent may hold anything. A pointer's offset is the number at its dimension.
#[derive(Clone)]
pub(crate) struct State {
    pub(crate) numbers: Numeric,
    pub(crate) pointers: PointerMap,
}

/// The value of [`Key::Life`] and [`Key::Unset`] where all is well.
pub(crate) const FINE: i128 = 0;
/// Their value for a block that was released, or a variable that was not written.
pub(crate) const SPOILT: i128 = 1;

impl State {
    pub(crate) fn top(relations: Relations) -> Self {
        Self { numbers: Numeric::new(relations), pointers: PointerMap::default() }
    }

    /// The extra steps that work on this state costs: some of it compares every pointer with every other.
    pub(crate) fn surcharge(&self) -> u64 {
        (self.pointers.len() as u64 / 64).pow(2)
    }

    pub(crate) fn set(&mut self, dim: Dim, value: Value) {
        self.numbers.assign(dim, value, None);
    }

    pub(crate) fn havoc(&mut self, dim: Dim) {
        self.numbers.forget(dim);
        self.pointers.remove(dim);
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(Dim) -> bool) {
        self.numbers.retain(&mut keep);
        self.pointers.retain(keep);
    }

    /// Whether an object of unknown origin is live, for want of a record of its own.
    pub(crate) fn default_life(&self, dims: &Dims) -> Value {
        let has_released = self.numbers.get(dims.nothing_released()).is_none();
        Value::untagged(Number::range(FINE, if has_released { SPOILT } else { FINE }))
    }

    pub(crate) fn join(mut self, other: &Self, dims: &Dims) -> Self {
        let mut other = other.clone();
        self.align(&mut other, dims);
        Self { numbers: self.numbers.join(&other.numbers), pointers: self.pointers.join(&other.pointers, dims) }
    }

    /// `next` includes `self`.
    pub(crate) fn widen(&self, next: &Self, dims: &Dims, widen: &mut dyn FnMut(Dim, &Value, &Value) -> Value) -> Self {
        let (mut old, mut next) = (self.clone(), next.clone());
        old.align(&mut next, dims);
        Self { numbers: old.numbers.widen(&next.numbers, widen), pointers: old.pointers.join(&next.pointers, dims) }
    }

    pub(crate) fn leq(&self, other: &Self, dims: &Dims) -> bool {
        if !self.pointers.leq(&other.pointers, dims) {
            return false;
        }
        let mut this = self.clone();
        this.adopt_from(other, dims);
        this.numbers.leq(&other.numbers)
    }

    fn align(&mut self, other: &mut Self, dims: &Dims) {
        self.adopt_from(other, dims);
        other.adopt_from(self, dims);
    }

    /// Without changing what it means, gives this state the dimensions and units of `other`.
    fn adopt_from(&mut self, other: &Self, dims: &Dims) {
        if !self.pointers.is_shared_with(&other.pointers) {
            self.adopt_offsets(other);
        }
        for &(life, target) in dims.lives() {
            if other.numbers.get(life).is_none() || self.numbers.get(life).is_some() {
                continue;
            }
            if target.is_symbolic() {
                self.set(life, self.default_life(dims));
            } else if !self.pointers.mentions(target) {
                // Nothing points to the block here, so whatever holds of it there is true.
                for dim in other.numbers.dims().filter(|&dim| dims.key(dim).base() == Some(target)) {
                    if let (Some(value), None) = (other.numbers.get(dim), other.pointers.get(dim)) {
                        self.set(dim, value);
                    }
                }
            }
        }
    }

    fn adopt_offsets(&mut self, other: &Self) {
        for (dim, mine) in self.pointers.clone().iter() {
            let Some(theirs) = other.pointers.get(dim) else { continue };
            if mine.nullness == Nullness::Always {
                if let Some(offset) = other.numbers.get(dim).filter(|_| theirs.nullness != Nullness::Always) {
                    self.set(dim, offset);
                    self.pointers.insert(dim, Pointer { unit: theirs.unit, ..mine.clone() });
                }
            } else if theirs.nullness != Nullness::Always && theirs.unit % mine.unit != 0 {
                self.rescale(dim, mine, gcd(mine.unit.into(), theirs.unit.into()) as u32);
            }
        }
    }

    fn rescale(&mut self, dim: Dim, pointer: &Pointer, unit: u32) {
        let factor = i128::from(pointer.unit / unit);
        if let Some(offset) = self.numbers.get(dim) {
            let number = Number::apply(Operator::Mul, &offset.number, &Number::constant(factor));
            self.numbers.assign(dim, Value { number, ..offset }, Linear::dim(dim).scale(factor).as_ref());
        }
        self.pointers.insert(dim, Pointer { unit, ..pointer.clone() });
    }

    pub(crate) fn interval(&self, dim: Dim) -> Option<Interval> {
        self.numbers.get(dim).map(|value| value.number.interval())
    }
}

pub(crate) fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, if b == 1 { 0 } else { a % b });
    }
    i128::try_from(a).unwrap_or(1)
}
