//! Widening strategies, which compose (after Monniaux, *A minimalistic look at widening operators*, 2010).

use std::marker::PhantomData;

use crate::combinators::Product;
use crate::{Abstraction, Interval, Lattice, Thresholds};

/// Proposes candidate invariants until one is inductive. The solver tests each, so soundness asks nothing of a
/// strategy, not even that it ascend. It must only come to an end, whatever it is fed.
pub trait Widening<L> {
    /// The candidate after `old`, which failed to include `next`. Rounds count from 0.
    fn propose(&self, round: u32, old: &L, next: &L) -> L;
}

/// The join, which ends in a lattice where no chain ascends for ever.
pub struct Join;

impl<L: Lattice> Widening<L> for Join {
    fn propose(&self, _round: u32, old: &L, next: &L) -> L {
        old.join(next)
    }
}

/// Goes straight to ⊤.
pub struct GiveUp;

impl<L: Lattice> Widening<L> for GiveUp {
    fn propose(&self, _round: u32, _old: &L, _next: &L) -> L {
        L::top()
    }
}

/// Sends each bound that moved to infinity.
pub struct Standard;

impl Widening<Interval> for Standard {
    fn propose(&self, _round: u32, old: &Interval, next: &Interval) -> Interval {
        if old.is_empty() {
            return *next;
        }
        let low = if next.low < old.low { i128::MIN } else { old.low };
        Interval::new(low, if next.high > old.high { i128::MAX } else { old.high })
    }
}

/// Tries each threshold that a bound meets, before it goes as far as `then` sends it.
pub struct Ramp<'a, W> {
    pub thresholds: &'a Thresholds,
    pub then: W,
}

impl<W: Widening<Interval>> Widening<Interval> for Ramp<'_, W> {
    fn propose(&self, round: u32, old: &Interval, next: &Interval) -> Interval {
        let needed = old.join(next);
        let ceiling = Interval::new(self.thresholds.below(needed.low), self.thresholds.above(needed.high));
        self.then.propose(round, old, next).meet(ceiling)
    }
}

/// Joins for some rounds before `then` starts.
pub struct Delay<W> {
    pub joins: u32,
    pub then: W,
}

impl<L: Lattice, W: Widening<L>> Widening<L> for Delay<W> {
    fn propose(&self, round: u32, old: &L, next: &L) -> L {
        match round.checked_sub(self.joins) {
            Some(round) => self.then.propose(round, old, next),
            None => old.join(next),
        }
    }
}

/// A strategy for each side of a product. A side that is stable stays as it is.
pub struct Pair<V, W>(pub V, pub W);

impl<A: Lattice, B: Lattice, V: Widening<A>, W: Widening<B>> Widening<Product<A, B>> for Pair<V, W> {
    fn propose(&self, round: u32, old: &Product<A, B>, next: &Product<A, B>) -> Product<A, B> {
        Product(unless_stable(&self.0, round, &old.0, &next.0), unless_stable(&self.1, round, &old.1, &next.1))
    }
}

fn unless_stable<L: Lattice>(strategy: &impl Widening<L>, round: u32, old: &L, next: &L) -> L {
    if next.leq(old) { old.clone() } else { strategy.propose(round, old, next) }
}

/// Borrows the strategy of the coarser lattice `C`: γ(α(old) ∇ α(next)).
pub struct Induced<C, W>(W, PhantomData<C>);

impl<C, W> Induced<C, W> {
    pub fn by(strategy: W) -> Self {
        Induced(strategy, PhantomData)
    }
}

impl<L, C: Abstraction<L>, W: Widening<C>> Widening<L> for Induced<C, W> {
    fn propose(&self, round: u32, old: &L, next: &L) -> L {
        unless_stable(&self.0, round, &C::alpha(old), &C::alpha(next)).gamma()
    }
}
