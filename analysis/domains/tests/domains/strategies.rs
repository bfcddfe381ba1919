use invar_domains::combinators::Product;
use invar_domains::narrowing::{self, CutOff, Narrowing};
use invar_domains::widening::*;
use invar_domains::*;

/// The iterates that `step` makes of a chain.
fn iterates<L: Copy>(chain: impl IntoIterator<Item = L>, mut step: impl FnMut(u32, &L, &L) -> L) -> Vec<L> {
    let mut all: Vec<L> = Vec::new();
    for next in chain {
        all.push(all.last().map_or(next, |old| step(all.len() as u32 - 1, old, &next)));
    }
    all
}

fn widened(strategy: impl Widening<Interval>) -> String {
    let chain = (1..=7).map(|high| Interval::new(0, high));
    format!("{:?}", iterates(chain, |round, old, next| strategy.propose(round, old, next))).replace(", ", ",")
}

#[test]
fn a_ramp_stops_at_each_threshold() {
    let ramp = Ramp { thresholds: &Thresholds::new([3, 5]), then: Standard };
    assert_eq!(widened(ramp), "[[0,1],[0,3],[0,3],[0,5],[0,5],[0,+∞],[0,+∞]]");
}

#[test]
fn a_delay_joins_first() {
    let delayed = Delay { joins: 2, then: Ramp { thresholds: &Thresholds::new([2, 5]), then: Standard } };
    assert_eq!(widened(delayed), "[[0,1],[0,2],[0,3],[0,5],[0,5],[0,+∞],[0,+∞]]");
}

#[test]
fn a_pair_leaves_its_stable_side_alone() {
    let (old, next) = (Product(Interval::new(0, 2), Parity::Even), Product(Interval::new(0, 4), Parity::Even));
    assert_eq!(Pair(Standard, GiveUp).propose(0, &old, &next), Product(Interval::NON_NEGATIVE, Parity::Even));
}

#[test]
fn signs_induce_a_widening() {
    let strategy = Induced::<Sign, _>::by(Join);
    let chain = iterates([5, 6, 0, -1].map(Number::constant), |round, old, next| strategy.propose(round, old, next));
    assert_eq!(format!("{chain:?}"), "[{5}, [1, +∞], [0, +∞], [-∞, +∞]]");
}

#[test]
fn narrowing_stops_at_the_cut_off() {
    let rising = iterates((0..=5).map(Interval::at_least), |_, old, next| CutOff(3).refine(old, next));
    assert_eq!(rising, [0, 1, 2, 3, 3, 3].map(Interval::at_least));
    let falling = iterates((0..=5).map(|k| Interval::at_most(-k)), |_, old, next| CutOff(3).refine(old, next));
    assert_eq!(falling, [0, -1, -2, -3, -3, -3].map(Interval::at_most));
}

#[test]
fn standard_narrowing_improves_infinite_bounds_only() {
    assert_eq!(narrowing::Standard.refine(&Interval::at_least(0), &Interval::new(1, 100)), Interval::new(0, 100));
}
