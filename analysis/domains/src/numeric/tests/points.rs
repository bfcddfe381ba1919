//! Random programs run on a state and on a set of concrete points at once: no point may ever be lost.

use invar_tests::random::Random;

use super::form;
use crate::Number;
use crate::numeric::{Dim, Linear, Numeric, Relations, Sense, Tag, Value};

const DIMS: u32 = 5;
const MAX_POINTS: usize = 24;

type Point = [i128; DIMS as usize];

#[derive(Clone)]
struct Run {
    state: Numeric,
    points: Vec<Point>,
}

fn evaluate(form: &Linear, point: &Point) -> Option<i128> {
    let add = |sum: i128, &(dim, factor): &(Dim, i128)| sum.checked_add(factor.checked_mul(point[dim as usize])?);
    form.terms().iter().try_fold(form.offset(), add)
}

fn holds(form: &Linear, sense: Sense, point: &Point) -> Option<bool> {
    evaluate(form, point).map(|value| match sense {
        Sense::AtMostZero => value <= 0,
        Sense::Zero => value == 0,
        Sense::NonZero => value != 0,
    })
}

fn random_dim(random: &mut Random) -> Dim {
    random.below(DIMS as usize) as Dim
}

fn random_form(random: &mut Random) -> Linear {
    let (x, y, z) = (random_dim(random), random_dim(random), random_dim(random));
    let offset = random.pick(&[0, 0, 0, 1, -1, 2, -3, 7]);
    let mut factor = || random.pick(&[1, 1, 1, -1, -1, -1, 2, -2, 3, 1 << 15]);
    let factors = [factor(), factor(), factor()];
    match random.below(20) {
        0 => form(&[], offset),
        1 => form(&[(random.pick(&[1, 1 << 100]), x)], random.pick(&[1 << 30, -(1 << 64), 1 << 125])),
        2..7 => form(&[(1, x)], offset),
        7..12 => form(&[(1, x), (-1, y)], offset),
        12..16 => form(&[(factors[0], x), (factors[1], y)], offset),
        _ => form(&[(factors[0], x), (factors[1], y), (factors[2], z)], offset),
    }
}

impl Run {
    fn new(relations: Relations, random: &mut Random) -> Run {
        let mut run = Run { state: Numeric::new(relations), points: vec![Point::default(); MAX_POINTS] };
        (0..DIMS).for_each(|dim| run.havoc(dim, random));
        run
    }

    fn havoc(&mut self, dim: Dim, random: &mut Random) {
        let (low, width) = (i128::from(random.between(-3, 3)), random.pick(&[0, 0, 1, 3, 6]));
        self.points.iter_mut().for_each(|point| point[dim as usize] = low + i128::from(random.between(0, width)));
        let number = if random.below(5) == 0 { Number::TOP } else { Number::range(low, low + i128::from(width)) };
        self.state.assign(dim, Value::untagged(number), None);
    }

    fn assign(&mut self, dim: Dim, form: &Linear, is_bounded: bool) {
        self.points.retain_mut(|point| evaluate(form, point).map(|value| point[dim as usize] = value).is_some());
        let value = if is_bounded { self.state.bounds(form) } else { Value::TOP };
        self.state.assign(dim, value, Some(form));
    }

    fn assume(mut self, form: &Linear, sense: Sense) -> Option<Run> {
        self.points.retain(|point| holds(form, sense, point) == Some(true));
        let is_feasible = self.state.assume(form, sense, Tag(1));
        assert!(is_feasible || self.points.is_empty(), "{form:?} {sense:?} holds of {:?}", self.points);
        is_feasible.then_some(self)
    }

    fn merged(&self, other: &Run, state: Numeric, random: &mut Random) -> Run {
        assert!(self.state.leq(&state) && other.state.leq(&state), "{:?}\n{:?}\n{state:?}", self.state, other.state);
        let mut points = [&self.points[..], &other.points].concat();
        while points.len() > MAX_POINTS {
            points.swap_remove(random.below(points.len()));
        }
        Run { state, points }
    }

    fn branch(self, random: &mut Random, depth: u32) -> Option<Run> {
        let guard = random_form(random);
        let (yes, no) = match random.below(3) {
            0 => (Some(self.clone()), Some(self)),
            1 => (self.clone().assume(&guard, Sense::Zero), self.assume(&guard, Sense::NonZero)),
            _ => {
                let opposite = guard.scale(-1)?.plus(1)?;
                (self.clone().assume(&guard, Sense::AtMostZero), self.assume(&opposite, Sense::AtMostZero))
            }
        };
        match [yes, no].map(|run| run?.block(random, depth + 1)) {
            [Some(a), Some(b)] => {
                for (small, large) in [(&a, &b), (&b, &a)].into_iter().filter(|(a, b)| a.state.leq(&b.state)) {
                    Run { state: large.state.clone(), points: small.points.clone() }.check(random);
                }
                Some(a.merged(&b, a.state.join(&b.state), random))
            }
            [a, b] => a.or(b),
        }
    }

    fn repeat(mut self, random: &mut Random, depth: u32) -> Run {
        let body = random.bits();
        for round in 0.. {
            assert!(round < 60, "widening does not end: {:?}", self.state);
            let Some(next) = self.clone().block(&mut Random::new(body), depth + 1) else { break };
            if next.state.leq(&self.state) {
                return self.merged(&next, self.state.clone(), random);
            }
            let thresholds = crate::Thresholds::new([0, 10]);
            let mut widen = |_, old: &Value, new: &Value| Value::untagged(old.number.widen(&new.number, &thresholds));
            let state =
                if round == 0 { self.state.join(&next.state) } else { self.state.widen(&next.state, &mut widen) };
            self = self.merged(&next, state, random);
        }
        self
    }

    /// The choices do not depend on the state, so the same seed gives a loop the same body in every round.
    fn block(mut self, random: &mut Random, depth: u32) -> Option<Run> {
        for _ in 0..1 + random.below(if depth == 0 { 12 } else { 4 }) {
            let (dim, form) = (random_dim(random), random_form(random));
            let inner = &mut Random::new(random.bits());
            match random.below(16) {
                0..5 => self.assign(dim, &form, inner.below(8) != 0),
                5..8 => self.assign(dim, &Linear::dim(dim).plus(inner.pick(&[1, 1, -1, 2]))?, true),
                8 => {
                    self.state.forget(dim);
                    self.check(inner);
                    self.havoc(dim, inner);
                }
                9 | 10 => self = self.assume(&form, inner.pick(&[Sense::AtMostZero, Sense::NonZero]))?,
                11 if depth > 0 => self.state.retain(|other| other != dim),
                12..15 if depth < 2 => self = self.branch(inner, depth)?,
                15 if depth < 2 => self = self.repeat(inner, depth),
                _ => {}
            }
            self.check(inner);
        }
        Some(self)
    }

    fn check(&self, random: &mut Random) {
        let state = &self.state;
        let hidden = random.below(2 * DIMS as usize) as Dim;
        let relations = state.relations(&|dim| dim != hidden);
        let probes = state.dims().map(Linear::dim).chain([random_form(random), random_form(random)]);
        let ranges: Vec<_> = probes.map(|probe| (state.bounds(&probe).number, probe)).collect();
        for point in &self.points {
            for (number, probe) in &ranges {
                let is_inside = evaluate(probe, point).is_none_or(|value| number.contains(value));
                assert!(is_inside, "{point:?} puts {probe:?} outside {number:?} in {state:?}");
            }
            for (form, sense) in &relations {
                assert_ne!(holds(form, *sense, point), Some(false), "{point:?} breaks {form:?} in {state:?}");
            }
        }
    }
}

#[test]
fn no_point_is_lost_and_widening_ends() {
    let seeds = std::env::var("INVAR_SEEDS").map_or(1500, |count| count.parse().expect("a number of seeds"));
    let mut surviving = 0;
    for seed in 0..seeds {
        let random = &mut Random::new(seed);
        let relations = match seed % 8 {
            0 => Relations::None,
            1 => Relations::Zones,
            _ => Relations::ZonesAndEqualities,
        };
        let end = Run::new(relations, random).block(random, 0);
        surviving += u64::from(end.is_some_and(|run| !run.points.is_empty() && run.state.relation_count() > 0));
    }
    assert!(surviving > seeds / 4, "only {surviving} runs ended with both points and relations");
}
