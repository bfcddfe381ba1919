//! All that a caller needs to know of a function.

use invar_ir::Type;
use serde::{Deserialize, Serialize};

use crate::effects::{Effects, ParameterSet};
use crate::facts::Facts;
use crate::fingerprint::fingerprint;
use crate::path::Term;
use crate::precondition::Precondition;
use crate::risk::Risk;

#[derive(Clone, Debug, PartialEq, Hash, Serialize, Deserialize)]
pub struct Summary {
    pub parameters: Vec<Type>,
    /// What holds whenever it returns. `None` if it never does.
    pub postcondition: Option<Facts>,
    /// If there are any, one of these holds too. Their results differ.
    pub cases: Vec<Facts>,
    pub effects: Effects,
    /// The parameters that it may store, return or hand to unknown code.
    pub keeps: ParameterSet,
    pub preconditions: Vec<Precondition>,
    /// No access, division, shift or assertion fails in it, or in a callee in sight, if its preconditions are met.
    pub preconditions_suffice: bool,
    /// Unknown unless its front end lists its hazards.
    pub risk: Risk,
    /// The places behind its parameters that it reads, if all its callers may be known.
    pub reads: Vec<Term>,
    /// A hash of the other fields.
    pub fingerprint: u128,
}

impl Summary {
    /// Of a function that may do anything.
    pub fn unknown() -> Self {
        Self {
            parameters: Vec::new(),
            postcondition: Some(Facts::default()),
            cases: Vec::new(),
            effects: Effects::unknown(),
            keeps: ParameterSet::ALL,
            preconditions: Vec::new(),
            preconditions_suffice: false,
            risk: Risk::UNKNOWN,
            reads: Vec::new(),
            fingerprint: 0,
        }
    }

    /// Of a function that does nothing and never returns, from which a recursive function's summary is grown.
    pub fn bottom(parameters: Vec<Type>) -> Self {
        let keeps = (0..parameters.len()).fold(ParameterSet::ALL, ParameterSet::without);
        Self { parameters, postcondition: None, effects: Effects::default(), keeps, ..Self::unknown() }.sealed()
    }

    pub fn sealed(mut self) -> Self {
        self.fingerprint = 0;
        self.fingerprint = fingerprint(&self);
        self
    }

    /// True of a call that may reach either function.
    pub fn join(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        self.combine(other, |first, second| first.join(second).pruned(), Effects::join)
    }

    /// Includes both, and equals `self` if that has no cases and no preconditions and includes `next`.
    pub fn widen(&self, next: &Self) -> Self {
        self.combine(next, Facts::widen, Effects::widen)
    }

    fn combine(
        &self,
        other: &Self,
        facts: impl Fn(&Facts, &Facts) -> Facts,
        effects: impl Fn(&Effects, &Effects) -> Effects,
    ) -> Self {
        if self.parameters != other.parameters {
            return Self::unknown().sealed();
        }
        let postcondition = match (&self.postcondition, &other.postcondition) {
            (Some(first), Some(second)) => Some(facts(first, second)),
            (first, second) => first.as_ref().or(second.as_ref()).cloned(),
        };
        Self {
            parameters: self.parameters.clone(),
            postcondition,
            effects: effects(&self.effects, &other.effects),
            keeps: self.keeps.union(other.keeps),
            risk: self.risk.join(other.risk),
            ..Self::unknown()
        }
        .sealed()
    }
}
