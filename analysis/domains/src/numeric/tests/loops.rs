//! The facts that the domain exists to find.

use super::form;
use crate::numeric::{Dim, Linear, Numeric, Relations, Sense, Tag, Value};
use crate::{Number, Thresholds};

const N: Dim = 0;
const I: Dim = 1;
const J: Dim = 2;
const K: Dim = 3;
const M: Dim = 4;
const TESTED: Tag = Tag(7);

fn state(ranges: &[(i128, i128)]) -> Numeric {
    let mut state = Numeric::new(Relations::ZonesAndEqualities);
    for (dim, &(low, high)) in (0..).zip(ranges) {
        state.assign(dim, Value::untagged(Number::range(low, high)), None);
    }
    state
}

fn set(mut state: Numeric, dim: Dim, terms: &[(i128, Dim)], offset: i128) -> Numeric {
    let form = form(terms, offset);
    state.assign(dim, state.bounds(&form), Some(&form));
    state
}

fn step(state: Numeric, dim: Dim, by: i128) -> Numeric {
    set(state, dim, &[(1, dim)], by)
}

fn given(mut state: Numeric, terms: &[(i128, Dim)], offset: i128) -> Numeric {
    assert!(state.assume(&form(terms, offset), Sense::AtMostZero, TESTED));
    state
}

fn range(state: &Numeric, terms: &[(i128, Dim)], offset: i128) -> (i128, i128) {
    let interval = state.bounds(&form(terms, offset)).number.interval();
    (interval.low, interval.high)
}

/// The states in the body of `while (guard ≤ 0)` and after it.
fn run_loop(entry: Numeric, guard: Linear, body: impl Fn(Numeric) -> Numeric) -> (Numeric, Numeric) {
    let pass = |head: &Numeric, form: &Linear| {
        let mut state = head.clone();
        assert!(state.assume(form, Sense::AtMostZero, TESTED));
        state
    };
    let round = |head: &Numeric| entry.join(&body(pass(head, &guard)));
    let mut head = round(&entry);
    let none = Thresholds::new([]);
    while !round(&head).leq(&head) {
        head = head.widen(&round(&head), &mut |_, old, new| Value::untagged(old.number.widen(&new.number, &none)));
    }
    let head = head.narrow(&round(&head));
    (pass(&head, &guard), pass(&head, &guard.scale(-1).unwrap().plus(1).unwrap()))
}

#[test]
fn a_reversed_index_stays_below_the_length() {
    let (body, _) = run_loop(state(&[(1, 1000), (0, 0)]), form(&[(1, I), (-1, N)], 1), |s| step(s, I, 1));
    assert_eq!(range(&body, &[(1, N), (-1, I)], -1), (0, 999));
    let indexed = set(body, J, &[(1, N), (-1, I)], -1);
    assert_eq!(range(&indexed, &[(1, J), (-1, N)], 0).1, -1);
}

#[test]
fn a_conditional_counter_stays_below_the_loop_counter() {
    let body = |s: Numeric| step(s.join(&step(s.clone(), J, 1)), I, 1);
    let (body, _) = run_loop(state(&[(0, 0), (0, 0), (0, 0)]), form(&[(1, I)], -15), body);
    assert_eq!(range(&body, &[(1, J)], 0), (0, 15));
}

#[test]
fn a_double_step_gives_a_multiple() {
    let entry = state(&[(0, 100), (0, 0), (0, 0)]);
    let (body, exit) = run_loop(entry, form(&[(1, I), (-1, N)], 1), |s| step(step(s, J, 2), I, 1));
    assert_eq!(range(&body, &[(1, J)], 0), (0, 198));
    assert_eq!(range(&exit, &[(1, J), (-2, N)], 0), (0, 0));
}

#[test]
fn a_sum_is_conserved() {
    let entry = set(state(&[(0, 1 << 40), (0, 0), (0, 0)]), I, &[(1, N)], 0);
    let (body, exit) = run_loop(entry, form(&[(-1, I)], 1), |s| step(step(s, I, -1), J, 1));
    assert_eq!(range(&body, &[(1, J)], 1).1, 1 << 40);
    assert_eq!(range(&exit, &[(1, J), (-1, N)], 0), (0, 0));
}

#[test]
fn a_chase_ends_where_the_two_meet() {
    let (_, exit) = run_loop(state(&[(5, 5), (2, 2)]), form(&[(1, I), (-1, N)], 1), |s| step(step(s, N, 1), I, 2));
    assert_eq!((range(&exit, &[(1, N)], 0), range(&exit, &[(1, I)], 0)), ((8, 8), (8, 8)));
}

#[test]
fn a_midpoint_lies_between_its_ends() {
    let ordered = given(state(&[(0, 0), (0, 99), (0, 99), (0, 99)]), &[(1, I), (-1, J)], 0);
    let half_sum = given(given(ordered.clone(), &[(2, K), (-1, I), (-1, J)], 0), &[(-2, K), (1, I), (1, J)], -1);
    assert_eq!((range(&half_sum, &[(1, K), (-1, I)], 0).0, range(&half_sum, &[(1, K), (-1, J)], 0).1), (0, 0));
    let mid = set(given(ordered, &[(2, K), (1, I), (-1, J)], 0), M, &[(1, I), (1, K)], 0);
    assert_eq!((range(&mid, &[(1, M), (-1, I)], 0).0, range(&mid, &[(1, M), (-1, J)], 0).1), (0, 0));
}

#[test]
fn a_guard_on_a_sum_covers_the_indices_below_it() {
    let fits = given(state(&[(0, 999), (0, 0), (0, 999), (0, 999)]), &[(1, J), (1, K), (-1, N)], 0);
    let (body, _) = run_loop(fits, form(&[(1, I), (-1, K)], 1), |s| step(s, I, 1));
    assert_eq!(range(&body, &[(1, J), (1, I), (-1, N)], 0).1, -1);
}

#[test]
fn a_disequality_sharpens_a_difference() {
    let mut s = given(state(&[(0, 99), (0, 99)]), &[(1, I), (-1, N)], 0);
    assert!(s.assume(&form(&[(1, N), (-1, I)], 0), Sense::NonZero, TESTED));
    assert_eq!(s.relations(&|_| true), [(form(&[(1, I), (-1, N)], 1), Sense::AtMostZero)]);
}

#[test]
fn a_derived_bound_is_only_as_good_as_its_source() {
    let weak = Tag(1 << 31 | 3);
    for (source, expected) in [(Tag::NONE, Tag::NONE), (weak, weak), (Tag(3), TESTED)] {
        let mut s = state(&[(0, 0), (0, 999)]);
        s.assign(N, Value::tagged(Number::range(0, 99), source), None);
        let s = given(s, &[(1, I), (-1, N)], 0);
        assert_eq!(s.get(I).unwrap().high, expected);
        assert_eq!(s.bounds(&form(&[(1, I), (-1, N)], 0)).high, TESTED);
    }
}

#[test]
fn hundreds_of_related_dims_keep_a_bounded_number_of_relations() {
    let chain = (1..400).fold(state(&[(0, 1 << 20)]), |s, dim| set(s, dim, &[(1, dim - 1)], 1));
    assert!(chain.join(&step(chain.clone(), 5, 1)).relation_count() < 256);
}
