//! The interface every abstract domain shares.

/// Descriptions ordered by precision: lower means fewer possibilities, and ⊥ means unreachable.
pub trait Lattice: Clone + PartialEq {
    fn bottom() -> Self;
    fn top() -> Self;
    fn leq(&self, other: &Self) -> bool;
    /// Describes everything that either describes.
    fn join(&self, other: &Self) -> Self;
    /// Describes everything that both describe.
    fn meet(&self, other: &Self) -> Self;

    fn is_bottom(&self) -> bool {
        *self == Self::bottom()
    }
}

/// A lattice that is coarser than `Fine`, with the two maps of a Galois connection:
/// `alpha(x) ⊑ a` exactly when `x ⊑ gamma(a)`.
pub trait Abstraction<Fine>: Lattice {
    /// The best description of `fine`.
    fn alpha(fine: &Fine) -> Self;
    /// All that this describes.
    fn gamma(&self) -> Fine;
}
