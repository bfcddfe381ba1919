//! A conjunction of facts about access paths: a postcondition, or what a call passes.
//!
//! Each term has a value, and linear constraints relate the integers. A join keeps the terms that both sides have, and
//! bounds each constraint of either side by what the other side says or implies.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use invar_domains::Interval;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

use crate::path::{Aspect, Path, Root, Term};
use crate::value::{Passed, Provenance};

/// A bound further away than this comes from a type's limits, not from the code.
const MAX_DISTANCE: i128 = 1 << 12;
const MAX_CONSTRAINTS: usize = 24;

/// `Σ coefficient · term`, ordered by term, with a positive first coefficient.
pub type Constraint = SmallVec<[(Term, i128); 2]>;

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub struct Facts {
    /// A term that is absent may be anything.
    pub values: BTreeMap<Term, Passed>,
    /// The range of each sum. Its terms all have values.
    pub constraints: BTreeMap<Constraint, Interval>,
    /// What is said behind these pointers holds only if they are not null.
    pub conditional: BTreeSet<Path>,
}

impl Facts {
    /// Adds that the sum lies in `range`.
    pub fn constrain(&mut self, mut sum: Constraint, mut range: Interval) {
        sum.sort();
        if sum.first().is_some_and(|first| first.1 < 0) {
            sum.iter_mut().for_each(|term| term.1 = -term.1);
            range = range.neg();
        }
        self.constraints.entry(sum).and_modify(|known| *known = known.meet(range)).or_insert(range);
    }

    pub fn value_of(&self, root: &Root) -> Passed {
        self.values.iter().find(|(term, _)| term.is_value_of(root)).map_or(Passed::Anything, |(_, value)| *value)
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// What the values alone say of a sum.
    fn implied(&self, sum: &Constraint) -> Interval {
        let range = |term: &Term| self.values.get(term).and_then(|value| value.range()).unwrap_or(Interval::TOP);
        sum.iter().fold(Interval::constant(0), |all, (term, factor)| all.add(range(term).scale(*factor)))
    }

    fn bounds(&self, sum: &Constraint) -> Interval {
        self.constraints.get(sum).map_or(Interval::TOP, |known| *known).meet(self.implied(sum))
    }

    /// The null pointer that the term lies behind. Anything is true of such a term.
    fn null_before(&self, term: &Term) -> Option<&Path> {
        let nulls = self.values.iter().filter(|(_, value)| **value == Passed::Null);
        nulls.map(|(null, _)| &null.path).find(|path| term.is_behind(path))
    }

    pub fn join(&self, other: &Self) -> Self {
        let mut joined = self.combine_values(other, Passed::join);
        // Two values that move together are related, though each side may know them only as constants.
        let moves = |(term, value): &(&Term, &Passed)| {
            value.range().is_some() && other.values.get(term).is_some_and(|theirs| theirs.range() != value.range())
        };
        let moving: Vec<&Term> = self.values.iter().filter(moves).map(|(term, _)| term).collect();
        let pairs = moving.iter().enumerate().flat_map(|(at, &first)| {
            moving[at + 1..].iter().map(move |&second| smallvec![(first.clone(), 1), (second.clone(), -1)])
        });
        for sum in self.constraints.keys().chain(other.constraints.keys()).cloned().chain(pairs) {
            let range = self.bounds(&sum).join(other.bounds(&sum));
            joined.keep_if_useful(sum, range);
        }
        joined
    }

    /// Includes both, and equals `self` if that includes `next`. A chain of these ends.
    pub(crate) fn widen(&self, next: &Self) -> Self {
        let mut widened = self.combine_values(next, Passed::widen);
        for (sum, &old) in &self.constraints {
            let new = next.bounds(sum);
            let low = if old.low <= new.low { old.low } else { i128::MIN };
            let range = Interval::new(low, if new.high <= old.high { old.high } else { i128::MAX });
            if range != Interval::TOP && widened.has_terms(sum) {
                widened.constraints.insert(sum.clone(), range);
            }
        }
        widened
    }

    fn combine_values(&self, other: &Self, combine: impl Fn(Passed, Passed) -> Passed) -> Self {
        let mut both = Self { conditional: &self.conditional | &other.conditional, ..Self::default() };
        for (term, &value) in &self.values {
            both.values.extend(other.values.get(term).map(|&theirs| (term.clone(), combine(value, theirs))));
        }
        for (side, rest) in [(self, other), (other, self)] {
            for (term, &value) in side.values.iter().filter(|(term, _)| !rest.values.contains_key(term)) {
                if let Some(null) = rest.null_before(term) {
                    both.conditional.insert(null.clone());
                    both.values.insert(term.clone(), value);
                }
            }
        }
        both.conditional.retain(|path| both.values.keys().any(|term| term.is_behind(path)));
        both
    }

    fn has_terms(&self, sum: &Constraint) -> bool {
        sum.iter().all(|(term, _)| self.values.get(term).is_some_and(|value| value.range().is_some()))
    }

    fn keep_if_useful(&mut self, sum: Constraint, range: Interval) {
        let implied = self.implied(&sum);
        let is_near = |bound: i128| bound.unsigned_abs() <= MAX_DISTANCE as u128;
        let low = if range.low > implied.low && is_near(range.low) { range.low } else { i128::MIN };
        let high = if range.high < implied.high && is_near(range.high) { range.high } else { i128::MAX };
        if (low, high) != (i128::MIN, i128::MAX) && self.has_terms(&sum) {
            self.constraints.insert(sum, Interval::new(low, high));
        }
    }

    /// Without what is not worth a caller's time. Joins need the rest, so this comes last.
    pub fn pruned(mut self) -> Self {
        for (sum, range) in std::mem::take(&mut self.constraints) {
            if self.constraints.len() < MAX_CONSTRAINTS {
                self.keep_if_useful(sum, range);
            }
        }
        let is_related = |term: &Term| self.constraints.keys().flatten().any(|(other, _)| other == term);
        self.values.retain(|term, value| is_related(term) || is_news(term, *value));
        self.conditional.retain(|path| self.values.keys().any(|term| term.is_behind(path)));
        self
    }

    /// No bound but a constant's points to a failure any more.
    pub fn drop_evidence(&mut self) {
        let ranges = self.values.values_mut().filter(|value| !value.is_constant());
        ranges.for_each(|value| *value = value.without_evidence());
    }
}

fn is_news(term: &Term, value: Passed) -> bool {
    let is_passed_directly = term.path.offsets.is_empty() && matches!(term.aspect, Aspect::Value(_));
    match (term.aspect, value) {
        _ if value.says_nothing() => false,
        // Only a relation makes these worth having: a pointer already says how much room it is sure of.
        (Aspect::Room(_), _) => false,
        (Aspect::Released, _) => value.is_constant(),
        (Aspect::StringLength, Passed::Int(_, length)) => length.number.interval().high < MAX_DISTANCE,
        // Any comparison takes a value off the limit of a type.
        (_, Passed::Int(ty, value)) if !is_passed_directly => {
            let Interval { low, high } = value.number.interval();
            let is_loose = low <= ty.min().saturating_add(ty.signed.into()) && high >= ty.max() - 1;
            !is_loose || ty.bits < 16 || !value.number.contains(0)
        }
        (_, Passed::Pointer { may_be_null: true, provenance: Provenance::Unknown, .. }) => is_passed_directly,
        _ => true,
    }
}

impl fmt::Display for Facts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let value = |(term, value): (&Term, &Passed)| match *value {
            Passed::Anything => format!("{term}: any"),
            Passed::Int(_, value) => format!("{term} ∈ {}", value.number.interval()),
            Passed::Null => format!("{term}: null"),
            Passed::Pointer { may_be_null, provenance, .. } => {
                let target = match provenance {
                    Provenance::Unknown => "a pointer".into(),
                    Provenance::Fresh => "a fresh block".into(),
                    Provenance::Parameter { index, offset, .. } => format!("arg{index} + {offset}"),
                };
                format!("{term}: {}{target}", if may_be_null { "null or " } else { "" })
            }
        };
        let constraint = |(sum, range): (&Constraint, &Interval)| {
            let addend = |(term, factor): &(Term, i128)| match factor {
                1 => format!("+{term}"),
                -1 => format!("-{term}"),
                _ => format!("{factor:+}*{term}"),
            };
            format!("{} ∈ {range}", sum.iter().map(addend).collect::<Vec<_>>().join(" "))
        };
        let conditional = self.conditional.iter().map(|path| format!("unless {path} is null"));
        let parts: Vec<_> =
            self.values.iter().map(value).chain(self.constraints.iter().map(constraint)).chain(conditional).collect();
        write!(out, "{}", parts.join("; "))
    }
}
