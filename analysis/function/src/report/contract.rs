//! What a function returns and requires.

use invar_domains::Interval;
use invar_ir::{ExprId, Function, Symbol, Type};
use invar_summary::Condition;

use super::values;
use crate::state::State;
use crate::transfer::{Operand, Transformer, range_of};
use crate::{Contract, Relation, Requirement, ValueFact};

/// A result further than this from a parameter has nothing to do with it.
const MAX_DISTANCE: i128 = 1 << 12;

/// The join over a function's returns.
pub(super) struct Returns {
    fact: Option<ValueFact>,
    /// The result minus each parameter.
    distances: Vec<Interval>,
}

impl Returns {
    pub(super) fn new(transformer: &mut Transformer, state: &State, value: Option<ExprId>) -> Self {
        let (function, state) = (transformer.function, &mut state.clone());
        let ty = function.result.unwrap_or(Type::Opaque);
        let result = value.map_or(Operand::Opaque, |value| transformer.evaluate(state, value));
        let mut distance = |entry: &Option<invar_ir::VarId>| {
            let (Operand::Int(result), Some(var)) = (&result, entry) else { return None };
            let parameter = transformer.read_int(state, var.0, function.variable(*var).ty.as_int()?);
            Some(result.minus(&parameter, state).range())
        };
        let distances =
            transformer.body.entry_values.iter().map(|entry| distance(entry).unwrap_or(Interval::TOP)).collect();
        Self { fact: values::describe(transformer, state, &result, ty), distances }
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            fact: values::join(self.fact, other.fact),
            distances: self.distances.iter().zip(other.distances).map(|(first, second)| first.join(second)).collect(),
        }
    }

    /// The distances that say more than the ranges do.
    fn differences(&self, function: &Function) -> Vec<(u32, Interval)> {
        let Some(ValueFact::Int { number: result, .. }) = &self.fact else { return Vec::new() };
        let informative = |(index, (distance, &parameter)): (u32, (&Interval, _))| {
            let implied = result.interval().sub(range_of(function.variable(parameter).ty.as_int()?));
            let is_near = |bound: i128| bound.unsigned_abs() <= MAX_DISTANCE as u128;
            let low = if distance.low > implied.low && is_near(distance.low) { distance.low } else { i128::MIN };
            let high = if distance.high < implied.high && is_near(distance.high) { distance.high } else { i128::MAX };
            Some((index, Interval::new(low, high))).filter(|found| found.1 != Interval::TOP)
        };
        (0..).zip(self.distances.iter().zip(&function.parameters)).filter_map(informative).collect()
    }
}

pub(super) fn contract(transformer: &Transformer, returns: Option<Returns>, clauses: &[Condition]) -> Contract {
    let function = transformer.function;
    let differences = returns.iter().flat_map(|returns| returns.differences(function));
    let relations =
        differences.flat_map(|(index, distance)| result_relations(parameter_name(function, index), distance)).collect();
    Contract {
        never_returns: returns.is_none(),
        returns: returns.and_then(|returns| returns.fact).map(|fact| values::coarsened(transformer, fact)),
        relations,
        requires: clauses.iter().filter_map(|clause| requirement(function, clause)).collect(),
    }
}

fn parameter_name(function: &Function, index: u32) -> Option<Symbol> {
    function.variable(function.parameters[index as usize]).name.clone()
}

fn result_relations(parameter: Option<Symbol>, distance: Interval) -> Vec<Relation> {
    let Some(parameter) = parameter else { return Vec::new() };
    let relation = |sign: i128, constant: i128| Relation {
        terms: vec![(sign, Contract::RESULT.into()), (-sign, parameter.clone())],
        is_equality: distance.low == distance.high,
        constant,
    };
    let above = (distance.high != i128::MAX).then(|| relation(1, distance.high));
    let beneath = (distance.low != i128::MIN && distance.low != distance.high).then(|| relation(-1, -distance.low));
    above.into_iter().chain(beneath).collect()
}

fn requirement(function: &Function, condition: &Condition) -> Option<Requirement> {
    let type_of = |index: u32| function.variable(function.parameters[index as usize]).ty;
    let named = |terms: &[(i128, u32)], unit: i128| {
        let term = |&(factor, index): &(i128, u32)| {
            Some((Some(factor / unit).filter(|_| factor % unit == 0)?, parameter_name(function, index)?))
        };
        terms.iter().map(term).collect::<Option<Vec<_>>>()
    };
    Some(match *condition {
        Condition::NonZero(index) if type_of(index).is_pointer() => {
            Requirement::NonNull(parameter_name(function, index)?)
        }
        Condition::NonZero(index) => Requirement::NonZero(parameter_name(function, index)?),
        Condition::AtMost { ref terms, constant, room: None } => {
            let unit = terms.iter().fold(0, |unit, term| crate::state::gcd(unit, term.0)).max(1);
            Requirement::Holds(Relation {
                terms: named(terms, unit)?,
                is_equality: false,
                constant: (-constant).div_euclid(unit),
            })
        }
        Condition::AtMost { ref terms, constant, room: Some(index) } => {
            let Type::Pointer { pointee } = type_of(index) else { return None };
            let unit = i128::from(pointee.max(1));
            Requirement::Elements {
                pointer: parameter_name(function, index)?,
                terms: named(terms, unit)?,
                constant: -(-constant).div_euclid(unit),
            }
        }
    })
}
