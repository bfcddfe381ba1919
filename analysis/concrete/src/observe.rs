//! Gathers the states of many runs, in the form that the analysis reports its own.

use std::collections::BTreeMap;

use invar_domains::combinators::{Map, Powerset};
use invar_domains::{Lattice, Number};
use invar_ir::{Function, Module, SiteId, VarId};

use super::interpret;
use invar_function::facts::{Invariant, States, VariableFact};

/// The states at a point: one by one while they are few, and as their abstraction α.
struct Seen {
    states: Powerset<Vec<(VarId, i128)>, 4>,
    summary: Map<VarId, Number>,
}

/// What up to `runs` runs see of the named variables, for each function of the module.
pub fn observe(module: &Module, runs: u32) -> Vec<States> {
    let mut all: Vec<BTreeMap<SiteId, Seen>> = module.functions.iter().map(|_| BTreeMap::new()).collect();
    interpret(module, runs, &mut |visit| {
        let function = &module.functions[visit.function as usize];
        let seen = all[visit.function as usize].entry(visit.site);
        let seen = seen.or_insert_with(|| Seen { states: Powerset::bottom(), summary: Map::bottom() });
        let state: Vec<_> = visit.integers().filter(|(var, _)| function.variable(*var).name.is_some()).collect();
        for &(var, value) in &state {
            seen.summary.set(var, seen.summary.get(&var).join(&Number::constant(value)));
        }
        seen.states.insert(state);
    });
    let describe = |(points, function): (BTreeMap<SiteId, Seen>, _)| {
        points.into_iter().map(|(point, seen)| (point, seen.describe(function))).collect()
    };
    all.into_iter().zip(module.functions.iter().map(|function| &**function)).map(describe).collect()
}

impl Seen {
    fn describe(&self, function: &Function) -> Vec<Invariant> {
        let exactly = |state: &Vec<(VarId, i128)>| {
            invariant(function, state.iter().map(|&(var, value)| (var, Number::constant(value))))
        };
        match self.states.members() {
            Some(states) => states.iter().map(exactly).collect(),
            None => vec![invariant(function, self.summary.exceptions().map(|(var, number)| (*var, outline(number))))],
        }
    }
}

/// What else a sample happens to miss means nothing.
fn outline(number: &Number) -> Number {
    if number.members().is_some() {
        *number
    } else {
        Number::from(number.congruence()).meet_interval(number.interval())
    }
}

fn invariant(function: &Function, values: impl Iterator<Item = (VarId, Number)>) -> Invariant {
    let fact = |(var, number)| {
        let variable = function.variable(var);
        let (name, ty) = (variable.name.clone()?, variable.ty.as_int()?);
        Some(VariableFact { name, ty, number, declaration: variable.site, changes: false, in_guard: false })
    };
    Invariant { variables: values.filter_map(fact).collect(), relations: Vec::new() }
}
