//! What numbers offer beyond a value domain, and how precise they are.

use invar_domains::Operator::*;
use invar_domains::*;
use invar_tests::random::Random;

use crate::samples::{any_number, extreme, members, small};

fn constant(value: i128) -> Number {
    Number::constant(value)
}

fn apply(left: Number, operator: Operator, right: i128) -> Number {
    Number::apply(operator, &left, &constant(right))
}

fn shown(number: Number) -> String {
    format!("{number:?}")
}

fn wrapped(value: i128, bits: u8, signed: bool) -> Option<i128> {
    let raised = value << (128 - bits);
    if signed { Some(raised >> (128 - bits)) } else { (raised as u128 >> (128 - bits)).try_into().ok() }
}

fn pairs<'a>(lefts: &'a [i128], rights: &'a [i128]) -> impl Iterator<Item = (i128, i128)> + 'a {
    lefts.iter().flat_map(move |&x| rights.iter().map(move |&y| (x, y)))
}

fn check_filters((a, lefts): &(Number, Vec<i128>), (b, rights): &(Number, Vec<i128>)) {
    for order in Order::ALL {
        let (left, right) = Number::filter(order, a, b);
        for (x, y) in pairs(lefts, rights).filter(|&(x, y)| order.holds(x, y)) {
            assert!(left.contains(x) && right.contains(y), "{x} {order:?} {y} in {a:?} {b:?}");
        }
    }
}

fn check_backward(
    operator: Operator,
    result: &Number,
    (a, lefts): &(Number, Vec<i128>),
    (b, rights): &(Number, Vec<i128>),
) {
    let (left, right) = Number::backward(operator, result, a, b);
    for (x, y) in pairs(lefts, rights) {
        if operator.evaluate(x, y).is_some_and(|value| result.contains(value)) {
            assert!(left.contains(x) && right.contains(y), "{x} {operator:?} {y} in {a:?} {b:?} gives {result:?}");
        }
    }
}

fn check_wrap((number, members): &(Number, Vec<i128>), widths: &[u8]) {
    for (&bits, signed) in widths.iter().flat_map(|bits| [(bits, false), (bits, true)]) {
        let result = number.wrap(bits, signed);
        assert!(result.interval().is_within(Interval::of_type(bits, signed)));
        for &value in members {
            let holds =
                wrapped(value, bits, signed).map_or(result.interval().high == i128::MAX, |v| result.contains(v));
            assert!(holds, "{value} in {number:?} as {bits} {signed} is not in {result:?}");
        }
    }
}

#[test]
fn filters_backward_steps_and_wrapping_are_correct_at_three_bits() {
    let all: Vec<_> = small::<Number>().into_iter().map(|number| (number, members(&number, 4))).collect();
    let mut random = Random::new(2);
    for a in &all {
        check_wrap(a, &[1, 2, 3, 4]);
        for b in &all {
            check_filters(a, b);
            // Two small sets are solved by trying every pair, so one operator will do for them.
            let one = [random.pick(&Operator::ALL)];
            let are_few = a.0.members().is_some() && b.0.members().is_some();
            for &operator in if are_few { &one[..] } else { &Operator::ALL } {
                check_backward(operator, &all[random.below(all.len())].0, a, b);
            }
        }
    }
}

#[test]
fn everything_is_correct_on_extreme_values() {
    let rounds = std::env::var("INVAR_ROUNDS").map_or(4000, |rounds| rounds.parse().unwrap());
    let mut random = Random::new(3);
    for _ in 0..rounds {
        let (left, right) = (any_number(&mut random), any_number(&mut random));
        let ((a, lefts), (b, rights)) = (&left, &right);
        let (join, widened) = (a.join(b), a.widen(b, &Thresholds::new([extreme(&mut random), extreme(&mut random)])));
        assert!([join, widened].iter().all(|bound| a.leq(bound) && b.leq(bound)), "{a:?} {b:?} {join:?} {widened:?}");
        let (meet, below) = (a.meet(b), a.leq(b));
        for &x in lefts {
            assert!(a.contains(x) && join.contains(x) && widened.contains(x), "{x} in {a:?} {b:?}");
            assert!(if b.contains(x) { meet.contains(x) } else { !below }, "{x} in {a:?} {b:?}");
            assert!(x.checked_mul(x).is_none_or(|square| a.square().contains(square)), "{x} in {a:?}");
            assert!(a.bits().contains(x) && a.congruence().contains(x), "{x} in {a:?}");
        }
        check_filters(&left, &right);
        check_wrap(&left, &[random.pick(&[1, 8, 32, 63, 64, 65, 125, 126, 127, 128])]);
        for operator in Operator::ALL {
            let result = Number::apply(operator, a, b);
            for (x, y) in pairs(lefts, rights).filter(|&(_, y)| operator.accepts(y)) {
                let holds = operator
                    .evaluate(x, y)
                    .map_or_else(|| allows_overflow(&result, operator, x, y), |v| result.contains(v));
                assert!(holds, "{x} {operator:?} {y} in {a:?} {b:?} is not in {result:?}");
            }
            let some =
                pairs(lefts, rights).filter_map(|(x, y)| operator.evaluate(x, y)).filter(|_| random.below(4) == 0);
            check_backward(operator, &Number::of_all(some), &left, &right);
        }
    }
}

/// Whether `result` has room for a value beyond 128 bits, by its sign and its low bits.
fn allows_overflow(result: &Number, operator: Operator, x: i128, y: i128) -> bool {
    let (is_negative, low_bits) = match operator {
        Add => (x < 0, x.wrapping_add(y)),
        Sub => (x < 0, x.wrapping_sub(y)),
        Mul => ((x < 0) != (y < 0), x.wrapping_mul(y)),
        Shl => (x < 0, x << y),
        _ => (false, x),
    };
    let Interval { low, high } = result.interval();
    result.bits().contains(low_bits) && if is_negative { low == i128::MIN } else { high == i128::MAX }
}

#[test]
fn bounds_are_exact_to_the_unit() {
    let (int, natural) = (Number::from(Interval::of_type(32, true)), Number::from(Interval::NON_NEGATIVE));
    assert_eq!(shown(apply(int, And, 31)), "[0, 31]");
    assert_eq!(shown(apply(Number::TOP, And, 31)), "[0, 31]");
    assert_eq!(shown(apply(int, Rem, 16)), "[-15, 15]");
    assert_eq!(shown(apply(natural, Rem, 16)), "[0, 15]");
    assert_eq!(shown(apply(Number::range(33, 38), Rem, 16)), "[1, 6]");
    assert_eq!(shown(apply(apply(int, And, 0xf0), Or, 0x101)), "[257, 497] ≡ 1 mod 16");
    assert_eq!(shown(apply(int, And, 0x11)), "{0, 1, 16, 17}");
    assert_eq!(shown(apply(apply(natural, Mul, 2), Rem, 2)), "{0}");
    assert_eq!(shown(apply(Number::range(0, 6), Mul, 3).excluding(18)), "[0, 15] ≡ 0 mod 3");
    assert_eq!(shown(Number::apply(Shl, &constant(1), &Number::range(2, 9))), "[4, 512] ≡ 0 mod 4");
    assert_eq!(shown(Number::apply(Min, &int.excluding(0), &constant(9))), "[-2147483648, 9] ≠ 0");
    assert_eq!(shown(Number::range(250, 255).wrap(8, true)), "[-6, -1]");
    assert_eq!(shown(int.excluding(0).wrap(32, false)), "[1, 4294967295]");
    assert_eq!(shown(apply(natural, Mul, 12).wrap(8, false)), "[0, 252] ≡ 0 mod 4");
    let unit = constant(-1).join(&constant(1));
    assert_eq!(shown(unit.square()), "{1}");
    assert_eq!(shown(Number::range(-9, 5).square()), "[0, 81]");
}

#[test]
fn results_tell_of_their_operands() {
    let given = |operator, right, result| {
        shown(Number::backward(operator, &result, &Number::range(-99, 99), &constant(right)).0)
    };
    let not_zero = Number::TOP.excluding(0);
    assert_eq!(given(Rem, 2, constant(0)), "[-98, 98] ≡ 0 mod 2");
    assert_eq!(given(Rem, 2, not_zero), "[-99, 99] ≡ 1 mod 2");
    assert_eq!(given(Rem, 2, constant(1)), "[1, 99] ≡ 1 mod 2");
    assert_eq!(given(And, 4, not_zero), "[-99, 95] zeros 0x0 ones 0x4");
    assert_eq!(given(And, !15, constant(0)), "[0, 15]");
    assert_eq!(given(Shr, 4, constant(0)), "[0, 15]");
    assert_eq!(given(Div, 2, Interval::at_most(4).into()), "[-99, 9]");
    assert_eq!(given(Div, 2, Interval::POSITIVE.into()), "[2, 99]");
    assert_eq!(given(Mul, -3, Number::range(1, 20)), "[-6, -1]");
    assert_eq!(Number::backward(Or, &constant(0), &Number::TOP, &Number::TOP), (constant(0), constant(0)));
}

#[test]
fn widening_ends_soon_whatever_it_is_fed() {
    let mut random = Random::new(4);
    let thresholds = Thresholds::new([-1, 100]);
    for _ in 0..200 {
        let (mut current, mut changes) = (any_number(&mut random).0, 0);
        for _ in 0..60 {
            let next = Number::apply(random.pick(&Operator::ALL), &current, &constant(random.below(9) as i128));
            let widened = current.widen(&next, &thresholds);
            changes += usize::from(std::mem::replace(&mut current, widened) != widened);
        }
        assert!(changes <= 8, "{changes} changes up to {current:?}");
    }
    let counter = Number::range(0, 1).widen(&Number::range(0, 2), &thresholds);
    assert_eq!(shown(counter), "[0, 100]");
    assert_eq!(shown(constant(0).widen(&constant(3), &thresholds)), "[0, 99] ≡ 0 mod 3");
    assert_eq!(shown(constant(9).widen(&constant(8), &thresholds)), "[-1, 9]");
}
