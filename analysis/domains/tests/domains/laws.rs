//! The laws that any lattice or value domain must obey. Each takes the elements to try.

use std::fmt::Debug;

use invar_domains::*;

use crate::samples::{members, subsets};

/// How far from zero the members of an element are sought.
const REACH: i128 = 6;

fn pairs<T>(elements: &[T]) -> impl Iterator<Item = (&T, &T)> {
    elements.iter().flat_map(move |a| elements.iter().map(move |b| (a, b)))
}

/// What the solver relies on, even where joins are not the least bounds.
pub(crate) fn bounds<L: Lattice + Debug>(elements: &[L]) {
    for (a, b) in pairs(elements) {
        assert!(a.leq(a) && L::bottom().leq(a) && a.leq(&L::top()), "{a:?}");
        assert!(a.leq(&a.join(b)) && b.leq(&a.join(b)), "{a:?} ⊔ {b:?} = {:?}", a.join(b));
        assert!(!(a.leq(b) && b.leq(a)) || a == b, "{a:?} and {b:?} are the same");
    }
}

pub(crate) fn lattice<L: Lattice + Debug>(elements: &[L]) {
    bounds(elements);
    for (a, b) in pairs(elements) {
        let (join, meet) = (a.join(b), a.meet(b));
        assert_eq!((&join, &meet), (&b.join(a), &b.meet(a)));
        assert!(meet.leq(a) && meet.leq(b), "{a:?} ⊓ {b:?} = {meet:?}");
        for c in elements {
            assert!(!(a.leq(b) && b.leq(c)) || a.leq(c), "{a:?} ⊑ {b:?} ⊑ {c:?}");
            assert_eq!(a.leq(c) && b.leq(c), join.leq(c), "{a:?} ⊔ {b:?} against {c:?}");
            assert_eq!(c.leq(a) && c.leq(b), c.leq(&meet), "{a:?} ⊓ {b:?} against {c:?}");
        }
    }
}

/// α(X) ⊑ a exactly when X ⊆ γ(a).
pub(crate) fn galois_connection<D: ValueDomain + Debug>(elements: &[D]) {
    for set in subsets(-4..=3) {
        let alpha = D::of_all(set.iter().copied());
        for a in elements {
            assert_eq!(alpha.leq(a), set.iter().all(|&value| a.contains(value)), "{set:?} against {a:?}");
        }
    }
}

/// α ∘ γ is the identity. ⊤ is left out, as no finite sample of it need give ⊤ back.
pub(crate) fn galois_insertion<D: ValueDomain + Debug>(elements: &[D]) {
    for a in elements.iter().filter(|a| **a != D::top()) {
        assert_eq!(D::of_all(members(a, 20)), *a);
    }
}

/// The same two laws, between two lattices.
pub(crate) fn abstraction<F: Lattice + Debug, C: Abstraction<F> + Debug>(fine: &[F], coarse: &[C]) {
    for a in coarse {
        assert_eq!(C::alpha(&a.gamma()), *a);
        for x in fine {
            assert_eq!(C::alpha(x).leq(a), x.leq(&a.gamma()), "{x:?} against {a:?}");
        }
    }
}

/// The order, joins and meets agree with membership.
pub(crate) fn correct_order<D: ValueDomain + Debug>(elements: &[D]) {
    for (a, b) in pairs(elements) {
        let (below, join, meet) = (a.leq(b), a.join(b), a.meet(b));
        for value in members(a, REACH) {
            assert!(join.contains(value) && (!below || b.contains(value)), "{value} in {a:?} and {b:?}");
            assert!(!b.contains(value) || meet.contains(value), "{value} in {a:?} ⊓ {b:?}");
        }
    }
}

fn for_each_operation<D: ValueDomain>(elements: &[D], mut check: impl FnMut(Operator, &D, &D, &[i128])) {
    let described: Vec<_> = elements.iter().map(|element| (element, members(element, REACH))).collect();
    for ((a, lefts), (b, rights)) in pairs(&described) {
        for operator in Operator::ALL {
            let results = lefts.iter().flat_map(|&x| rights.iter().filter_map(move |&y| operator.evaluate(x, y)));
            check(operator, a, b, &results.collect::<Vec<_>>());
        }
    }
}

/// Every operator preserves the correctness relation.
pub(crate) fn correct_operators<D: ValueDomain + Debug>(elements: &[D]) {
    for_each_operation(elements, |operator, a, b, results| {
        let result = D::apply(operator, a, b);
        assert!(results.iter().all(|&value| result.contains(value)), "{operator:?} {a:?} {b:?} = {result:?}");
    });
}

/// Each of these operators is α ∘ operator ∘ γ.
pub(crate) fn best_operators<D: ValueDomain + Debug>(elements: &[D], operators: &[Operator]) {
    for_each_operation(elements, |operator, a, b, results| {
        if operators.contains(&operator) {
            assert_eq!(D::apply(operator, a, b), D::of_all(results.iter().copied()), "{operator:?} {a:?} {b:?}");
        }
    });
}
