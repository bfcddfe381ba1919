//! The choices that a run leaves open.

use std::collections::BTreeSet;

use invar_domains::Interval;
use invar_ir::{ExprKind, Module};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// How far from zero the inputs of a run lie. Small ones hit equalities and finish their loops.
const REACHES: [i128; 6] = [2, 5, 10, 20, 100, 1000];

pub(super) struct Inputs<'a> {
    seed: u32,
    drawn: u64,
    landmarks: &'a [i128],
}

/// The literals that the module compares with. Its behaviour changes near them.
pub(super) fn landmarks(module: &Module) -> Vec<i128> {
    let mut all = BTreeSet::new();
    for function in &module.functions {
        let comparisons = function.exprs.iter().filter(|expr| matches!(expr.kind, ExprKind::Compare { .. }));
        for operand in comparisons.flat_map(|expr| expr.kind.operands()) {
            if let ExprKind::Int(value) = function.expr(operand).kind {
                all.insert(value);
            }
        }
    }
    all.into_iter().collect()
}

impl<'a> Inputs<'a> {
    pub(super) fn new(seed: u32, landmarks: &'a [i128]) -> Self {
        Inputs { seed, drawn: 0, landmarks }
    }

    pub(super) fn has_chosen(&self) -> bool {
        self.drawn > 0
    }

    /// A member of `range`, which is not empty: as near as it can be to zero or, in some runs, to a landmark.
    pub(super) fn within(&mut self, range: Interval) -> i128 {
        let (center, reach) = match REACHES.get(self.seed as usize % (REACHES.len() + 2)) {
            Some(&reach) => (0, reach),
            None if self.landmarks.is_empty() => (0, REACHES[0]),
            None => (self.landmarks[self.below(self.landmarks.len())], REACHES[0]),
        };
        let center = center.clamp(range.low, range.high);
        let near = range.meet(Interval::constant(center).add(Interval::new(-reach, reach)));
        near.low + self.below((near.high - near.low) as usize + 1) as i128
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.drawn += 1;
        (xxh3_64_with_seed(&self.drawn.to_le_bytes(), self.seed.into()) % limit as u64) as usize
    }
}
