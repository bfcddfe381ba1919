//! The states of real runs lie inside the result of every domain. `PROGRAMS=5000` makes the test a long one.

use std::collections::BTreeSet;

use invar_domains::Domain;
use invar_domains::solver::Coverage;
use invar_engine::*;
use invar_ir::{Function, Module, SiteId, Symbol};
use invar_syntax::Frontend;
use invar_while::WhileFrontend;
use rayon::prelude::*;

use super::programs::Generator;
use crate::command::with_large_stack;

const RUNS: u32 = 12;
/// A loop that never ends would only repeat itself.
const MAX_SIGHTINGS: usize = 3000;

/// A function, a site, and the values of the named variables there.
type Sighting = (u32, SiteId, Vec<(Symbol, i128)>);

#[test]
fn observed_states_lie_inside_every_domain() {
    let count = std::env::var("PROGRAMS").map_or(40, |count| count.parse().unwrap());
    let of_seed = |seed| {
        let mut generator = Generator::new(seed);
        let text = generator.program();
        let (module, varied) = (lowered(&text), strategy(&mut generator));
        let seen = sightings(&module);
        for domain in Domain::ALL {
            let options = Options { domain, ..if seed % 2 == 0 { Options::default() } else { varied.clone() } };
            let escapes = escapes(&module, &seen, options.clone());
            assert!(escapes.is_empty(), "seed {seed}, {options:?}: {}\n{text}", escapes[0]);
        }
        seen.len() as u64
    };
    let total: u64 = (0..count).into_par_iter().map(|seed| with_large_stack(|| of_seed(seed))).sum();
    assert!(total > 50 * count, "the programs reached only {total} states");
}

#[test]
fn the_states_of_another_program_are_noticed() {
    let program = |start| lowered(&format!("x := {start}; while (x < 9) {{ x := x + 2; }}"));
    for domain in Domain::ALL {
        let check = |ran| {
            with_large_stack(|| {
                escapes(&program(2), &sightings(&program(ran)), Options { domain, ..Options::default() })
            })
        };
        assert!(check(2).is_empty() && !check(-1).is_empty(), "{domain}");
    }
}

fn lowered(text: &str) -> Module {
    let unit = WhileFrontend::new().update(text.into());
    assert!(unit.notes.is_empty(), "{:?}\n{text}", unit.notes);
    unit.module
}

fn strategy(generator: &mut Generator) -> Options {
    Options {
        thresholds: [None, Some(vec![]), Some(vec![-3, 0, 5, 21])][generator.below(3)].clone(),
        widening_delay: generator.below(4) as u32,
        narrowing_passes: generator.below(4) as u32,
        narrowing: [Narrowing::Meet, Narrowing::Standard, Narrowing::CutOff(3)][generator.below(3)],
        ..Options::default()
    }
}

fn sightings(module: &Module) -> BTreeSet<Sighting> {
    let mut seen = BTreeSet::new();
    interpret(module, RUNS, &mut |visit| {
        let function: &Function = &module.functions[visit.function as usize];
        let named = visit.integers().filter_map(|(var, value)| Some((function.variable(var).name.clone()?, value)));
        if seen.len() < MAX_SIGHTINGS {
            seen.insert((visit.function, visit.site, named.collect()));
        }
    });
    seen
}

/// What the analysis says that the runs contradict.
fn escapes(module: &Module, seen: &BTreeSet<Sighting>, options: Options) -> Vec<String> {
    let mut analysis = Analysis::new(options);
    analysis.update(vec![module.clone()]);
    analysis.advance(&mut |_| false);
    let mut found = Vec::new();
    for (index, function) in (0..).zip(&module.functions) {
        let id = FunctionId { module: 0, index };
        let (facts, fixpoint) = (analysis.facts(id), analysis.details(id, Depth::States).statements);
        let (paths, coverage) = analysis.join_over_paths(id, 5);
        assert_eq!(facts.completion, Completion::Full);
        for (_, site, values) in seen.iter().filter(|sighting| sighting.0 == index) {
            let holds = |states: &States| states.get(site).is_some_and(|all| all.iter().any(|one| admits(one, values)));
            let by_source = [
                ("the fixpoint", holds(&fixpoint)),
                ("the join over all paths", coverage != Coverage::All || holds(&paths)),
                ("the hint", hint_admits(function, &facts, *site, values)),
            ];
            let failing = by_source.iter().filter(|(_, holds)| !holds);
            found.extend(
                failing.map(|(source, _)| format!("{source} misses {values:?} at {site:?}: {:?}", fixpoint.get(site))),
            );
        }
    }
    found
}

fn value_of(values: &[(Symbol, i128)], name: &Symbol) -> Option<i128> {
    values.iter().find(|(each, _)| each == name).map(|(_, value)| *value)
}

fn admits(state: &Invariant, values: &[(Symbol, i128)]) -> bool {
    let satisfies = |relation: &Relation| {
        let add =
            |sum: i128, (factor, name): &(i128, Symbol)| sum.checked_add(factor.checked_mul(value_of(values, name)?)?);
        let sum = relation.terms.iter().try_fold(0, add);
        sum.is_none_or(|sum| sum == relation.constant || (sum < relation.constant && !relation.is_equality))
    };
    state.variables.iter().all(|fact| value_of(values, &fact.name).is_none_or(|value| fact.number.contains(value)))
        && state.relations.iter().all(satisfies)
}

/// Hints come from a run of the analysis that drops dead variables, so they are checked apart.
fn hint_admits(function: &Function, facts: &FunctionFacts, site: SiteId, values: &[(Symbol, i128)]) -> bool {
    let stmt = function.blocks.iter().flat_map(|block| &block.stmts).find(|stmt| stmt.state_site() == Some(site));
    let assigned = stmt.and_then(|stmt| value_of(values, function.variable(stmt.defined()?).name.as_ref()?));
    let hinted = facts.assignments.iter().find(|(each, _)| *each == site);
    match (assigned, hinted) {
        (Some(value), Some((_, ValueFact::Int { number, .. }))) => number.contains(value),
        _ => !facts.unreachable.contains(&site),
    }
}
