//! Finds arguments that meet a set of conditions. The numeric domain misses contradictions between sums of three, so
//! only an example shows that the conditions can hold together.
//!
//! The parameters are eliminated one by one (Fourier and Motzkin), and then given values in the opposite order.

use invar_domains::Interval;

use crate::state::gcd;
use invar_summary::Condition;

/// The search gives up on a larger system, or after this many values.
const MAX_ROWS: usize = 400;
const MAX_TRIALS: u32 = 500;

/// `Σ factors[i] · x[i] + constant ≤ 0`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    factors: Vec<i128>,
    constant: i128,
}

/// `ranges` are those of the parameters' types. Conditions on the room behind a pointer can always be met.
pub(super) fn exists(conditions: &[Condition], ranges: &[Interval]) -> bool {
    let rows = conditions.iter().filter_map(|condition| match condition {
        Condition::AtMost { terms, constant, room: None } => Some(Row::new(terms, *constant, ranges.len())),
        _ => None,
    });
    let mut rows: Vec<Row> = rows.collect();
    let mentioned: Vec<usize> = (0..ranges.len()).filter(|&at| rows.iter().any(|row| row.factors[at] != 0)).collect();
    for &at in &mentioned {
        // Narrower limits than the widest types' keep the products small, and leave room for any contract.
        let range = ranges[at].meet(Interval::new(i64::MIN.into(), i64::MAX.into()));
        let limits = [(1, -range.high), (-1, range.low)];
        rows.extend(limits.map(|(factor, constant)| Row::new(&[(factor, at as u32)], constant, ranges.len())));
    }
    let mut stages = Vec::new();
    for &at in &mentioned {
        let (own, mut rest): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.factors[at] != 0);
        let pairs = own.iter().flat_map(|above| own.iter().map(move |below| (above, below)));
        let opposite = pairs.filter(|(above, below)| above.factors[at] > 0 && below.factors[at] < 0);
        rest.extend(opposite.filter_map(|(above, below)| above.without(at, below)));
        // Of rows with the same factors, the one with the greatest constant says it all.
        rest.sort_by(|a, b| b.cmp(a));
        rest.dedup_by(|later, first| later.factors == first.factors);
        if rest.len() > MAX_ROWS {
            return false;
        }
        stages.push((at, own, conditions.contains(&Condition::NonZero(at as u32))));
        rows = rest;
    }
    rows.iter().all(|row| row.constant <= 0) && assign(&stages, &mut vec![0; ranges.len()], &mut { MAX_TRIALS })
}

/// Each stage has a parameter, the rows that bound it by those after it, and whether it must not be zero.
fn assign(stages: &[(usize, Vec<Row>, bool)], values: &mut [i128], trials: &mut u32) -> bool {
    let Some(((at, rows, is_non_zero), earlier)) = stages.split_last() else { return true };
    values[*at] = 0;
    let range = rows.iter().fold(Interval::TOP, |range, row| range.meet(row.allows(*at, values)));
    if range.is_empty() {
        return false;
    }
    let nearest = 0.clamp(range.low, range.high);
    let mut tried = [0, 1, -1, 2, -2].into_iter().map(|step| nearest + step).chain([range.low, range.high]);
    tried.any(|value| {
        values[*at] = value;
        *trials = trials.saturating_sub(1);
        *trials > 0 && range.contains(value) && !(*is_non_zero && value == 0) && assign(earlier, values, trials)
    })
}

impl Row {
    fn new(terms: &[(i128, u32)], constant: i128, width: usize) -> Self {
        let mut factors = vec![0; width];
        terms.iter().for_each(|&(factor, at)| factors[at as usize] += factor);
        Self { factors, constant }
    }

    /// What follows from the two rows for the other parameters. `None` if the numbers grow too large.
    fn without(&self, at: usize, other: &Self) -> Option<Self> {
        let (ours, theirs) = (other.factors[at].checked_neg()?, self.factors[at]);
        let sum = |a: i128, b: i128| a.checked_mul(ours)?.checked_add(b.checked_mul(theirs)?);
        let factors: Vec<_> =
            self.factors.iter().zip(&other.factors).map(|(&a, &b)| sum(a, b)).collect::<Option<_>>()?;
        let unit = factors.iter().fold(0, |unit, &factor| gcd(unit, factor)).max(1);
        let constant = -sum(self.constant, other.constant)?.checked_neg()?.div_euclid(unit);
        Some(Self { factors: factors.into_iter().map(|factor| factor / unit).collect(), constant })
    }

    /// The values of one parameter that meet the row, given the others'. Its own counts as zero.
    fn allows(&self, at: usize, values: &[i128]) -> Interval {
        let mut products = self.factors.iter().zip(values).map(|(factor, value)| factor.checked_mul(*value));
        let rest = products.try_fold(self.constant, |sum, product| sum.checked_add(product?));
        match (rest.and_then(i128::checked_neg), self.factors[at]) {
            (None, _) => Interval::EMPTY,
            (Some(room), factor @ 1..) => Interval::at_most(room.div_euclid(factor)),
            (Some(room), factor) => Interval::at_least(-room.div_euclid(factor.saturating_neg())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_most(terms: &[(i128, u32)], constant: i128) -> Condition {
        Condition::AtMost { terms: terms.to_vec(), constant, room: None }
    }

    #[test]
    fn sums_of_three_can_contradict_each_other() {
        let ranges = [Interval::new(-128, 127); 4];
        let both = [at_most(&[(1, 2), (-1, 0), (-1, 1)], 0), at_most(&[(1, 0), (-1, 2), (-1, 3)], 0)];
        let with = |constant| exists(&[&both[..], &[at_most(&[(1, 1), (1, 3)], constant)]].concat(), &ranges);
        assert_eq!([with(0), with(1)], [true, false]);
    }

    #[test]
    fn a_witness_is_whole_within_its_type_and_avoids_zero() {
        let ranges = [Interval::new(0, 255); 2];
        let twice = |odd: i128| [at_most(&[(2, 0), (-2, 1)], odd), at_most(&[(-2, 0), (2, 1)], -odd)];
        assert_eq!([exists(&twice(2), &ranges), exists(&twice(1), &ranges)], [true, false]);
        assert_eq!([510, 511].map(|sum| exists(&[at_most(&[(-1, 0), (-1, 1)], sum)], &ranges)), [true, false]);
        let below = |limit: i128| exists(&[at_most(&[(1, 0), (1, 1)], -limit), Condition::NonZero(1)], &ranges);
        assert_eq!([below(1), below(0)], [true, false]);
    }
}
