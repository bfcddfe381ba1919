//! A persistent map from `u32` keys: a big-endian Patricia tree (Okasaki and Gill, 1998).
//!
//! A set of keys has exactly one shape, so two maps that descend from one ancestor hold their untouched parts as the
//! very same subtrees. Merging and comparing skip those, and cost only as much as the maps differ.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

/// Cloning takes constant time; an update copies only the shared nodes on the path to its key.
#[derive(Clone)]
pub struct PersistentMap<V> {
    root: Option<Tree<V>>,
}

#[derive(Clone)]
enum Tree<V> {
    Leaf(Arc<(u32, V)>),
    Branch(Arc<Branch<V>>),
}

#[derive(Clone)]
struct Branch<V> {
    /// The bits above `bit`, which all keys below share.
    prefix: u32,
    /// The single bit that selects a child.
    bit: u32,
    children: [Tree<V>; 2],
}

fn bits_above(key: u32, bit: u32) -> u32 {
    key & !(bit | (bit - 1))
}

impl<V> Branch<V> {
    fn covers(&self, key: u32) -> bool {
        bits_above(key, self.bit) == self.prefix
    }

    fn side(&self, key: u32) -> usize {
        usize::from(key & self.bit != 0)
    }
}

impl<V> Tree<V> {
    /// The common prefix and the branching bit, which is 0 for a leaf.
    fn span(&self) -> (u32, u32) {
        match self {
            Tree::Leaf(leaf) => (leaf.0, 0),
            Tree::Branch(branch) => (branch.prefix, branch.bit),
        }
    }

    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Tree::Leaf(a), Tree::Leaf(b)) => Arc::ptr_eq(a, b),
            (Tree::Branch(a), Tree::Branch(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    fn get(&self, key: u32) -> Option<&V> {
        let mut tree = self;
        loop {
            match tree {
                Tree::Leaf(leaf) => return (leaf.0 == key).then_some(&leaf.1),
                Tree::Branch(branch) => tree = &branch.children[branch.side(key)],
            }
        }
    }

    /// The union of two trees whose key ranges are disjoint.
    fn link(a: Self, b: Self) -> Self {
        let (key, other) = (a.span().0, b.span().0);
        let bit = 1 << (key ^ other).ilog2();
        let children = if key & bit == 0 { [a, b] } else { [b, a] };
        Tree::Branch(Arc::new(Branch { prefix: bits_above(key, bit), bit, children }))
    }

    /// Whether `other` lies wholly under one child of this tree, and under which.
    fn side_holding(&self, other: &Self) -> Option<(&Arc<Branch<V>>, usize)> {
        let (prefix, bit) = other.span();
        match self {
            Tree::Branch(branch) if branch.bit > bit && branch.covers(prefix) => Some((branch, branch.side(prefix))),
            _ => None,
        }
    }

    fn all(&self, test: &mut impl FnMut(u32, &V) -> bool) -> bool {
        match self {
            Tree::Leaf(leaf) => test(leaf.0, &leaf.1),
            Tree::Branch(branch) => branch.children.iter().all(|child| child.all(test)),
        }
    }

    fn all_in(&self, other: &Self, test: &mut impl FnMut(u32, Option<&V>, &V) -> bool) -> bool {
        match (self, other) {
            _ if self.is(other) => true,
            (Tree::Branch(a), Tree::Branch(b)) if self.span() == other.span() => {
                a.children[0].all_in(&b.children[0], test) && a.children[1].all_in(&b.children[1], test)
            }
            _ => match (self.side_holding(other), other.side_holding(self)) {
                (Some((a, side)), _) => a.children[side].all_in(other, test),
                (_, Some((b, side))) => {
                    self.all_in(&b.children[side], test)
                        && b.children[1 - side].all(&mut |key, value| test(key, None, value))
                }
                _ => other.all(&mut |key, value| test(key, self.get(key), value)),
            },
        }
    }
}

impl<V: Clone> Tree<V> {
    fn insert(&mut self, key: u32, value: V) {
        match self {
            Tree::Leaf(leaf) if leaf.0 == key => match Arc::get_mut(leaf) {
                Some(unshared) => unshared.1 = value,
                None => *leaf = Arc::new((key, value)),
            },
            Tree::Branch(branch) if branch.covers(key) => {
                let side = branch.side(key);
                Arc::make_mut(branch).children[side].insert(key, value);
            }
            _ => *self = Tree::link(Tree::Leaf(Arc::new((key, value))), self.clone()),
        }
    }

    /// Removes a key that is present, from a tree that has others.
    fn remove(&mut self, key: u32) {
        let Tree::Branch(branch) = self else { return };
        let side = branch.side(key);
        match branch.children[side] {
            Tree::Leaf(_) => *self = branch.children[1 - side].clone(),
            Tree::Branch(_) => Arc::make_mut(branch).children[side].remove(key),
        }
    }

    /// A branch like `models[0]` with new children. One of the models itself is reused if it has them already.
    fn rebuild(models: &[&Arc<Branch<V>>], children: [Option<Self>; 2]) -> Option<Self> {
        match children {
            [Some(left), Some(right)] => {
                let same = models.iter().find(|model| model.children[0].is(&left) && model.children[1].is(&right));
                Some(Tree::Branch(match same {
                    Some(model) => Arc::clone(model),
                    None => Arc::new(Branch { prefix: models[0].prefix, bit: models[0].bit, children: [left, right] }),
                }))
            }
            [left, right] => left.or(right),
        }
    }

    fn replace_child(branch: &Arc<Branch<V>>, side: usize, child: Option<Self>) -> Option<Self> {
        let other = Some(branch.children[1 - side].clone());
        Tree::rebuild(&[branch], if side == 0 { [child, other] } else { [other, child] })
    }
}

impl<V: Clone + PartialEq> Tree<V> {
    fn leaf_like(models: &[&Arc<(u32, V)>], value: V) -> Self {
        let same = models.iter().find(|model| model.1 == value);
        Tree::Leaf(same.map_or_else(|| Arc::new((models[0].0, value)), |model| Arc::clone(model)))
    }

    fn filter_map(&self, change: &mut impl FnMut(u32, &V) -> Option<V>) -> Option<Self> {
        match self {
            Tree::Leaf(leaf) => change(leaf.0, &leaf.1).map(|value| Tree::leaf_like(&[leaf], value)),
            Tree::Branch(branch) => {
                Tree::rebuild(&[branch], [branch.children[0].filter_map(change), branch.children[1].filter_map(change)])
            }
        }
    }

    fn merge(&self, other: &Self, union: bool, combine: &mut impl FnMut(u32, &V, &V) -> Option<V>) -> Option<Self> {
        match (self, other) {
            _ if self.is(other) => Some(self.clone()),
            (Tree::Leaf(a), Tree::Leaf(b)) if a.0 == b.0 => {
                combine(a.0, &a.1, &b.1).map(|value| Tree::leaf_like(&[a, b], value))
            }
            (Tree::Branch(a), Tree::Branch(b)) if self.span() == other.span() => {
                let children = [0, 1].map(|side| a.children[side].merge(&b.children[side], union, combine));
                Tree::rebuild(&[a, b], children)
            }
            _ => {
                let (branch, side, child) = match (self.side_holding(other), other.side_holding(self)) {
                    (Some((a, side)), _) => (a, side, a.children[side].merge(other, union, combine)),
                    (_, Some((b, side))) => (b, side, self.merge(&b.children[side], union, combine)),
                    _ => return union.then(|| Tree::link(self.clone(), other.clone())),
                };
                if union { Tree::replace_child(branch, side, child) } else { child }
            }
        }
    }
}

impl<V> PersistentMap<V> {
    pub const fn new() -> Self {
        Self { root: None }
    }

    pub fn is_empty(&self) -> bool {
        self.root.is_none()
    }

    pub fn get(&self, key: u32) -> Option<&V> {
        self.root.as_ref()?.get(key)
    }

    pub fn contains_key(&self, key: u32) -> bool {
        self.get(key).is_some()
    }

    /// Whether both maps are one and the same tree, which implies that they are equal.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        match (&self.root, &other.root) {
            (Some(a), Some(b)) => a.is(b),
            (a, b) => a.is_none() && b.is_none(),
        }
    }

    /// The entries, in ascending order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &V)> {
        let mut stack: SmallVec<[&Tree<V>; 12]> = self.root.iter().collect();
        std::iter::from_fn(move || {
            let mut tree = stack.pop()?;
            loop {
                match tree {
                    Tree::Leaf(leaf) => return Some((leaf.0, &leaf.1)),
                    Tree::Branch(branch) => {
                        stack.push(&branch.children[1]);
                        tree = &branch.children[0];
                    }
                }
            }
        })
    }

    /// Whether `test(key, ours, theirs)` holds for each entry of `other`. Shared entries pass untested.
    pub fn all_in(&self, other: &Self, mut test: impl FnMut(u32, Option<&V>, &V) -> bool) -> bool {
        match (&self.root, &other.root) {
            (_, None) => true,
            (None, Some(theirs)) => theirs.all(&mut |key, value| test(key, None, value)),
            (Some(ours), Some(theirs)) => ours.all_in(theirs, &mut test),
        }
    }
}

impl<V: Clone + PartialEq> PersistentMap<V> {
    /// Storing the value that is already there keeps the tree shared.
    pub fn insert(&mut self, key: u32, value: V) {
        match &mut self.root {
            Some(root) if root.get(key) == Some(&value) => {}
            Some(root) => root.insert(key, value),
            None => self.root = Some(Tree::Leaf(Arc::new((key, value)))),
        }
    }

    pub fn remove(&mut self, key: u32) {
        match &mut self.root {
            Some(Tree::Leaf(leaf)) if leaf.0 == key => self.root = None,
            Some(root) if root.get(key).is_some() => root.remove(key),
            _ => {}
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(u32, &V) -> bool) {
        let dropped: SmallVec<[u32; 16]> =
            self.iter().filter(|(key, value)| !keep(*key, value)).map(|(key, _)| key).collect();
        dropped.into_iter().for_each(|key| self.remove(key));
    }

    /// Replaces each value, or removes it on `None`. What stays equal stays shared.
    pub fn filter_map(&self, mut change: impl FnMut(u32, &V) -> Option<V>) -> Self {
        Self { root: self.root.as_ref().and_then(|root| root.filter_map(&mut change)) }
    }

    /// The keys of both maps, with `combine(key, ours, theirs)` as their values; `None` removes a key.
    /// Shared entries are kept as they are, so `combine` must be idempotent.
    pub fn intersect_with(&self, other: &Self, mut combine: impl FnMut(u32, &V, &V) -> Option<V>) -> Self {
        let both = self.root.as_ref().zip(other.root.as_ref());
        Self { root: both.and_then(|(ours, theirs)| ours.merge(theirs, false, &mut combine)) }
    }

    /// Like [`Self::intersect_with`], but an entry that only one map has is kept.
    pub fn union_with(&self, other: &Self, mut combine: impl FnMut(u32, &V, &V) -> Option<V>) -> Self {
        match (&self.root, &other.root) {
            (Some(ours), Some(theirs)) => Self { root: ours.merge(theirs, true, &mut combine) },
            (Some(_), None) => self.clone(),
            (None, _) => other.clone(),
        }
    }
}

impl<V> Default for PersistentMap<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: PartialEq> PartialEq for PersistentMap<V> {
    fn eq(&self, other: &Self) -> bool {
        self.all_in(other, |_, ours, theirs| ours == Some(theirs)) && other.all_in(self, |_, entry, _| entry.is_some())
    }
}

impl<V: Eq> Eq for PersistentMap<V> {}

impl<V: fmt::Debug> fmt::Debug for PersistentMap<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
