//! Each domain and combinator against the laws.

use std::fmt::Debug;

use invar_domains::combinators::{Map, Powerset, Product, Reduced};
use invar_domains::*;
use invar_tests::random::Random;

use crate::laws;
use crate::samples::{any_number, members, small, subsets};

fn value_domain<D: ValueDomain + Debug>() -> Vec<D> {
    let elements = small::<D>();
    laws::lattice(&elements);
    laws::galois_connection(&elements);
    laws::correct_order(&elements);
    laws::correct_operators(&elements);
    elements
}

fn selectable_domain<D: ValueDomain + Abstraction<Number> + Debug>() -> Vec<D> {
    let elements = value_domain::<D>();
    laws::galois_insertion(&elements);
    laws::abstraction(&small::<Number>(), &elements);
    elements
}

#[test]
fn parity() {
    let elements = selectable_domain::<Parity>();
    laws::best_operators(&elements, &Operator::ALL);
    laws::abstraction(&small::<Congruence>(), &elements);
}

#[test]
fn sign() {
    laws::best_operators(&selectable_domain::<Sign>(), &Operator::ALL);
}

#[test]
fn constant() {
    let elements = selectable_domain::<Constant>();
    laws::best_operators(&elements, &Operator::ALL);
    laws::abstraction(&small::<Interval>(), &elements);
}

#[test]
fn interval() {
    let mut elements = selectable_domain::<Interval>();
    let exact: Vec<_> = Operator::ALL.into_iter().filter(|operator| *operator != Operator::Rem).collect();
    laws::best_operators(&elements[1..], &exact);
    elements.extend((-3..=3).flat_map(|bound| [Interval::at_least(bound), Interval::at_most(bound)]));
    laws::correct_operators(&elements);
}

#[test]
fn congruence() {
    selectable_domain::<Congruence>();
}

#[test]
fn bits() {
    value_domain::<Bits>();
}

#[test]
fn products() {
    value_domain::<Product<Sign, Parity>>();
    let elements = small::<Reduced<Congruence, Bits>>();
    laws::bounds(&elements);
    laws::correct_order(&elements);
    laws::correct_operators(&elements);
    let odd_and_even = Reduced::new(Congruence::new(6, 1), Bits::new(1, 0));
    assert!(odd_and_even.is_bottom());
    assert_eq!(*Reduced::new(Congruence::new(3, 1), Bits::new(1, 0)).parts().0, Congruence::new(6, 4));
}

#[test]
fn maps() {
    let mut elements = Vec::new();
    for (x, y) in small::<Parity>().into_iter().flat_map(|x| small::<Parity>().into_iter().map(move |y| (x, y))) {
        for mut map in [Map::bottom(), Map::top()] {
            map.set("x", x);
            map.set("y", y);
            assert_eq!((*map.get(&"x"), *map.get(&"y")), (x, y));
            elements.push(map);
        }
    }
    laws::lattice(&elements);
}

#[test]
fn bounded_powersets() {
    laws::lattice(&subsets(0..=3).into_iter().map(Powerset::<_, 2>::from_iter).collect::<Vec<_>>());
    assert_eq!(Powerset::<_, 2>::from_iter([1, 2, 1]).members().map(|members| members.len()), Some(2));
    assert_eq!(Powerset::<_, 2>::from_iter([1, 2, 3]), Powerset::top());
}

#[test]
fn numbers() {
    let elements = small::<Number>();
    laws::bounds(&elements);
    laws::correct_order(&elements);
    laws::correct_operators(&elements);
    for number in &elements[1..] {
        let exact = members(number, 8);
        assert_eq!(number.members().map(|members| members.to_vec()), (exact.len() <= 4).then_some(exact));
    }
}

#[test]
fn every_selectable_domain_is_correct_on_extreme_values() {
    let mut random = Random::new(1);
    for _ in 0..600 {
        let ((a, lefts), (b, rights)) = (any_number(&mut random), any_number(&mut random));
        for domain in Domain::ALL {
            let (projected, widened) = (domain.project(a), domain.widen(&a, &b, &Thresholds::new([0, 255])));
            assert!(lefts.iter().all(|&x| projected.contains(x)), "{domain} {a:?}");
            assert!(lefts.iter().chain(&rights).all(|&x| widened.contains(x)), "{domain} {a:?} ∇ {b:?}");
            for operator in Operator::ALL {
                let result = domain.apply(operator, &a, &b);
                let mut values =
                    lefts.iter().flat_map(|&x| rights.iter().filter_map(move |&y| operator.evaluate(x, y)));
                assert!(values.all(|value| result.contains(value)), "{domain} {operator:?} {a:?} {b:?} = {result:?}");
            }
        }
    }
}

#[test]
fn domains_are_found_by_name() {
    assert!(Domain::ALL.iter().all(|domain| domain.name().parse() == Ok(*domain)));
    assert!("octagon".parse::<Domain>().unwrap_err().contains("parity, parity-sets, sign"));
}
