//! Two descriptions of the same thing (Cousot and Cousot, 1979).

use crate::{Lattice, Operator, ValueDomain};

/// The direct product: each side works alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Product<A, B>(pub A, pub B);

impl<A: Lattice, B: Lattice> Lattice for Product<A, B> {
    fn bottom() -> Self {
        Product(A::bottom(), B::bottom())
    }

    fn top() -> Self {
        Product(A::top(), B::top())
    }

    fn leq(&self, other: &Self) -> bool {
        self.0.leq(&other.0) && self.1.leq(&other.1)
    }

    fn join(&self, other: &Self) -> Self {
        Product(self.0.join(&other.0), self.1.join(&other.1))
    }

    fn meet(&self, other: &Self) -> Self {
        Product(self.0.meet(&other.0), self.1.meet(&other.1))
    }
}

impl<A: ValueDomain, B: ValueDomain> ValueDomain for Product<A, B> {
    fn of(value: i128) -> Self {
        Product(A::of(value), B::of(value))
    }

    fn contains(&self, value: i128) -> bool {
        self.0.contains(value) && self.1.contains(value)
    }

    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        Product(A::apply(operator, &left.0, &right.0), B::apply(operator, &left.1, &right.1))
    }
}

/// How two domains sharpen each other.
pub trait Reduce<B>: Sized {
    /// A pair below this one that describes the same things.
    fn reduce(self, other: B) -> (Self, B);
}

/// The reduced product: after every operation, each side learns what the other knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reduced<A, B>(Product<A, B>);

impl<A: Lattice + Reduce<B>, B: Lattice> Reduced<A, B> {
    pub fn new(a: A, b: B) -> Self {
        let (a, b) = a.reduce(b);
        if a.is_bottom() || b.is_bottom() { Self::bottom() } else { Reduced(Product(a, b)) }
    }

    pub fn parts(&self) -> (&A, &B) {
        (&self.0.0, &self.0.1)
    }

    fn of_product(Product(a, b): Product<A, B>) -> Self {
        Self::new(a, b)
    }
}

impl<A: Lattice + Reduce<B>, B: Lattice> Lattice for Reduced<A, B> {
    fn bottom() -> Self {
        Reduced(Product::bottom())
    }

    fn top() -> Self {
        Reduced(Product::top())
    }

    fn leq(&self, other: &Self) -> bool {
        self.0.leq(&other.0)
    }

    fn join(&self, other: &Self) -> Self {
        Self::of_product(self.0.join(&other.0))
    }

    fn meet(&self, other: &Self) -> Self {
        Self::of_product(self.0.meet(&other.0))
    }
}

impl<A: ValueDomain + Reduce<B>, B: ValueDomain> ValueDomain for Reduced<A, B> {
    fn of(value: i128) -> Self {
        Reduced(Product::of(value))
    }

    fn contains(&self, value: i128) -> bool {
        self.0.contains(value)
    }

    fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        Self::of_product(Product::apply(operator, &left.0, &right.0))
    }
}
