//! Results that the textbooks give. Those about bare chains of intervals are among the tests of the domains.

use super::*;

#[test]
fn only_the_full_domain_finds_both_parities() {
    let at_sum = |domain| {
        let document = show(&format!("--states --domain {domain} tests/fixtures/cases/parity.while"));
        state(&document, "states", 8).to_owned()
    };
    assert_eq!(at_sum("parity"), "p = ⊤, q = ⊤");
    assert_eq!(at_sum("parity-sets"), "{(p even, q even), (p odd, q odd)}");
    assert!(at_sum("full").starts_with("p ∈ [2, +∞] (even), q ∈ [2, +∞] (even)"), "{}", at_sum("full"));
}

#[test]
fn the_chase_keeps_one_parity_and_ends_at_eight() {
    let parity = show("--states --domain parity tests/fixtures/cases/chase.while");
    for line in [4, 5, 6, 8] {
        assert_eq!(state(&parity, "states", line), "p = ⊤, q even");
    }
    assert_eq!(state(&show("--states tests/fixtures/cases/chase.while"), "states", 8), "p = 8, q = 8");
}

#[test]
fn constant_propagation_loses_what_every_path_knows() {
    let constant = show("--paths 10 --domain constant tests/fixtures/cases/square.while");
    assert_eq!(state(&constant, "states", 5), "x = ⊤, y = ⊤");
    assert_eq!(state(&constant, "paths", 5), "x = ⊤, y = 1");
    assert_eq!(constant["paths_up_to"], Value::Null);
    assert_eq!(state(&show("--states tests/fixtures/cases/square.while"), "states", 5), "x ∈ {−1, 1}, y = 1");
}

#[test]
fn a_counter_widens_to_infinity_and_narrows_to_its_limit() {
    let document = show("--states --trace --domain interval --thresholds none examples/count.while");
    let expected = ["entry: i = 0", "join: i ∈ [0, 1]", "widen: i ∈ [0, +∞]", "narrow: i ∈ [0, 100]"];
    assert_eq!(iterates(&document), expected);
    assert_eq!(state(&document, "states", 6), "i = 100");
}

#[test]
fn a_counter_climbs_the_ramp_of_thresholds() {
    let flags = "--trace --domain interval --thresholds 3,5 --narrowing-passes 0";
    let expected = ["entry: i = 0", "join: i ∈ [0, 1]", "widen: i ∈ [0, 3]", "widen: i ∈ [0, 5]", "widen: i ∈ [0, +∞]"];
    assert_eq!(iterates(&show(&format!("{flags} examples/count.while"))), expected);
}

#[test]
fn a_descent_stops_at_the_cut_off() {
    let lows = |operator| {
        let flags = format!("--thresholds 0 --widening-delay 0 --narrowing-passes 5 --narrowing {operator}");
        iterates(&show(&format!("--trace --domain interval {flags} examples/descent.while"))).split_off(1)
    };
    let chain = |last| (0..=last).map(|low| format!("{}: x ∈ [{low}, +∞]", if low == 0 { "widen" } else { "narrow" }));
    for (operator, last) in [("meet", 5), ("cut-off=3", 3), ("standard", 0)] {
        assert_eq!(lows(operator), chain(last).collect::<Vec<_>>());
    }
}
