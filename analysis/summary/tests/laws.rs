//! Joins and widenings allow whatever either side allows.

use invar_domains::{Interval, Number};
use invar_ir::{IntType, Type};
use invar_summary::{Bounded, ByteRanges, Facts, Passed, Path, Root, Summary, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const INT: IntType = IntType::signed(32);

type Point = [i128; 3];

fn term(index: usize) -> Term {
    Path::of(Root::Parameter(index as u32)).value(Type::Int(INT))
}

fn exactly(point: Point) -> Facts {
    let value = |at: usize| (term(at), Passed::Int(INT, Bounded::without_evidence(Number::constant(point[at]))));
    Facts { values: (0..3).map(value).collect(), ..Facts::default() }
}

fn allows(facts: &Facts, point: Point) -> bool {
    let of = |wanted: &Term| point[(0..3).position(|at| term(at) == *wanted).unwrap()];
    let sum = |terms: &[(Term, i128)]| terms.iter().map(|(term, factor)| of(term) * factor).sum();
    facts.values.iter().all(|(term, value)| matches!(value, Passed::Int(_, it) if it.number.contains(of(term))))
        && facts.constraints.iter().all(|(terms, range)| range.contains(sum(terms)))
}

fn summary(facts: Facts) -> Summary {
    Summary { postcondition: Some(facts), ..Summary::bottom(Vec::new()) }.sealed()
}

fn points() -> impl Strategy<Value = Vec<Point>> {
    vec([-20i128..20, -20i128..20, -20i128..20], 1..30)
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_join_allows_every_point(points in points()) {
        let joined = points.iter().map(|&point| exactly(point)).reduce(|all, one| all.join(&one)).unwrap().pruned();
        prop_assert!(points.iter().all(|&point| allows(&joined, point)), "{joined}");
    }

    #[test]
    fn a_widening_allows_every_point_and_is_then_stable(points in points()) {
        let each: Vec<_> = points.iter().map(|&point| summary(exactly(point))).collect();
        let start = each.iter().take(3).fold(Summary::bottom(Vec::new()), |all, one| all.join(one));
        let widened = each.iter().fold(start, |all, one| all.widen(one));
        prop_assert!(points.iter().all(|&point| allows(widened.postcondition.as_ref().unwrap(), point)));
        prop_assert!(each.iter().all(|one| widened.widen(one) == widened));
    }

    #[test]
    fn byte_ranges_cover_what_was_added(added in vec((0i128..200, 0i128..8), 0..20)) {
        let mut ranges = ByteRanges::default();
        added.iter().for_each(|&(start, length)| ranges.add(Interval::new(start, start + length)));
        for (start, length) in added {
            prop_assert!(ranges.iter().any(|range| Interval::new(start, start + length).is_within(range)));
        }
    }
}

#[test]
fn values_that_move_together_are_related() {
    let joined = exactly([1, 2, 0]).join(&exactly([5, 6, 0]));
    assert!(allows(&joined, [5, 6, 0]) && !allows(&joined, [1, 6, 0]), "{joined}");
}

#[test]
fn what_is_behind_a_null_pointer_does_not_weaken_a_join() {
    let (pointer, ty) = (Path::of(Root::Result), Type::Pointer { pointee: 0 });
    let member =
        (pointer.then(0).value(Type::Int(INT)), Passed::Int(INT, Bounded::without_evidence(Number::constant(4))));
    let valid = Passed::Pointer { may_be_null: false, room: 4, provenance: invar_summary::Provenance::Fresh };
    let null = Facts { values: [(pointer.clone().value(ty), Passed::Null)].into(), ..Facts::default() };
    let block = Facts { values: [(pointer.value(ty), valid), member].into(), ..Facts::default() };
    assert_eq!(
        null.join(&block).to_string(),
        "result: null or a fresh block; result[0] ∈ [4, 4]; unless result is null"
    );
}
