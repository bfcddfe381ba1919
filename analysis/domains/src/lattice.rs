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
