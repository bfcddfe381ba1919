//! Finds arguments that meet a contract, above all those that only just meet it.

use std::collections::BTreeSet;

use super::clause::{Condition, Contract};
use super::generator::Function;
use crate::random::Random;

/// How many starts are made before a contract counts as one that nothing meets.
pub(super) const STARTS: usize = 3000;
/// How many lists of arguments are enough.
const ENOUGH: usize = 300;
/// How often one start is mended.
const REPAIRS: usize = 12;

/// For each parameter: an integer's value, a slice's length, or the number of elements that a pointer is given.
pub(super) type Arguments = Vec<i128>;

pub(super) fn arguments_that_meet(contract: &Contract, function: &Function, seed: u64) -> BTreeSet<Arguments> {
    let written = function.text.split(|each: char| !each.is_ascii_alphanumeric()).filter_map(|word| word.parse().ok());
    let shown = contract.conditions.iter().flat_map(|each| [each.sum.constant, -each.sum.constant]);
    let mut search =
        Search { random: Random::new(seed), contract, function, constants: written.chain(shown).collect() };
    // Where a narrowing or a mixed comparison goes wrong.
    search.constants.extend([1 << 7, 1 << 8, 1 << 15, 1 << 31, 1 << 32]);
    let enough = if contract.is_complete { ENOUGH } else { 1 };
    let mut found = BTreeSet::new();
    for _ in 0..STARTS {
        found.extend(search.start());
        if found.len() == enough {
            break;
        }
    }
    found
}

struct Search<'a> {
    random: Random,
    contract: &'a Contract,
    function: &'a Function,
    constants: Vec<i128>,
}

impl Search<'_> {
    fn start(&mut self) -> Option<Arguments> {
        let conditions = &self.contract.conditions;
        let mut arguments = Vec::from_iter((0..self.function.parameters.len()).map(|index| self.value(index)));
        if !conditions.is_empty() && self.random.one_in(2) {
            let condition = &conditions[self.random.below(conditions.len())];
            self.move_to_edge(condition, &mut arguments);
        }
        for _ in 0..REPAIRS {
            let broken = Vec::from_iter(conditions.iter().filter(|each| !each.holds(&arguments)));
            if broken.is_empty() {
                return self.with_extents(arguments);
            }
            let condition = self.random.pick(&broken);
            self.move_to_edge(condition, &mut arguments);
        }
        None
    }

    fn value(&mut self, index: usize) -> i128 {
        let range = self.function.parameters[index].range();
        let near = i128::from(self.random.between(-1, 1));
        let value = match self.random.below(8) {
            0 => self.random.pick(&[*range.start(), *range.end()]) + near,
            1 | 2 => self.random.pick(&self.constants) + near,
            3 => self.random.between(-20, 70).into(),
            _ => self.random.between(-2, 9).into(),
        };
        value.clamp(*range.start(), *range.end())
    }

    /// Changes one argument so that the two sides of the condition are as near as they can be, and it holds.
    fn move_to_edge(&mut self, condition: &Condition, arguments: &mut Arguments) {
        let factors = &condition.sum.factors;
        let Some(index) = self.random.find(&Vec::from_iter(0..factors.len()), |&each| factors[each] != 0) else {
            return;
        };
        let range = self.function.parameters[index].range();
        let edge = arguments[index] - condition.sum.at(arguments) / factors[index];
        let side = self.random.pick(&[-1, 1]);
        for value in [edge, edge + side, edge - side] {
            arguments[index] = value.clamp(*range.start(), *range.end());
            if condition.holds(arguments) {
                break;
            }
        }
    }

    /// A pointer has one element even if nothing is asked of it, as invar assumes. No object can have any size.
    fn with_extents(&self, mut arguments: Arguments) -> Option<Arguments> {
        for (index, parameter) in self.function.parameters.iter().enumerate() {
            if parameter.pointee().is_some() {
                let asked = self.contract.extents.iter().filter(|(pointer, _)| *pointer == index);
                let count = asked.map(|(_, count)| count.at(&arguments)).fold(1, i128::max);
                arguments[index] = Some(count).filter(|count| parameter.range().contains(count))?;
            }
        }
        Some(arguments)
    }
}
