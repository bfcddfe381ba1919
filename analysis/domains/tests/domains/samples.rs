//! Descriptions to test with, and the integers to test them on.

use invar_domains::*;
use invar_tests::random::Random;

/// Mostly near zero or a power of two at which some representation ends.
pub(crate) fn extreme(random: &mut Random) -> i128 {
    let edge = match random.below(8) {
        0 | 1 => 0,
        2 => i128::MAX,
        3 => (i128::from(random.bits()) << 64 | i128::from(random.bits())) >> random.below(128),
        _ => 1 << random.pick(&[3, 7, 8, 31, 32, 62, 63, 64, 65, 119, 120, 121, 125, 126]),
    };
    (edge * random.pick(&[1, -1])).saturating_add(random.below(9) as i128 - 4)
}

/// Some members, and a description of them in which any component may be in play.
pub(crate) fn any_number(random: &mut Random) -> (Number, Vec<i128>) {
    let (start, step) = (extreme(random), extreme(random));
    let members: Vec<i128> = match random.below(4) {
        0 => (0..=random.below(6)).map(|_| extreme(random)).collect(),
        1 => (0..=random.below(6)).map(|_| start ^ (step & i128::from(random.bits()))).collect(),
        2 => (0..=random.below(6)).map(|_| start.saturating_add(random.below(20) as i128)).collect(),
        _ => (0..=random.below(6)).filter_map(|k| start.checked_add(step.checked_mul(k as i128)?)).collect(),
    };
    let mut number = Number::of_all(members.iter().copied());
    number = match random.below(6) {
        0 => number.interval().into(),
        1 => number.widen(&Number::constant(extreme(random)), &Thresholds::default()),
        _ => number,
    };
    let outsider = extreme(random);
    (if members.contains(&outsider) { number } else { number.excluding(outsider) }, members)
}

/// Every subset of a range.
pub(crate) fn subsets(range: std::ops::RangeInclusive<i128>) -> Vec<Vec<i128>> {
    let values: Vec<_> = range.collect();
    let subset = |mask: u32| values.iter().enumerate().filter(|(i, _)| mask >> i & 1 == 1).map(|(_, v)| *v).collect();
    (0..1 << values.len()).map(subset).collect()
}

/// The distinct descriptions of the sets of 3-bit signed integers, with ⊤.
pub(crate) fn small<D: ValueDomain>() -> Vec<D> {
    let mut all = vec![D::top()];
    for description in subsets(-4..=3).into_iter().map(D::of_all) {
        if !all.contains(&description) {
            all.push(description);
        }
    }
    all
}

pub(crate) fn members<D: ValueDomain>(description: &D, reach: i128) -> Vec<i128> {
    (-reach..=reach).filter(|&value| description.contains(value)).collect()
}
