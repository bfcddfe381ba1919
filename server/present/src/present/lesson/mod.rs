//! Whole states beside the lines, and the iterates of each loop: what a course shows on its slides.

mod rows;
mod wording;

use std::collections::BTreeMap;

use invar_domains::Domain;
use invar_domains::solver::Coverage;
use invar_engine::{Details, Iterate, LoopDetails, Standing, States};

use super::subject::Subject;
use super::{Hint, HintKind};
use rows::{Row, Rows};
use wording::Wording;

/// The characters that a hint may have before the rest goes to its tooltip.
const LABEL_LIMIT: usize = 60;

/// What is to be shown besides the hints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Syllabus {
    pub states: bool,
    /// The greatest length of the paths to join.
    pub paths: Option<u32>,
    pub observed: bool,
    pub traces: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lesson {
    pub domain: Domain,
    pub columns: Vec<Column>,
    /// In the order of the text.
    pub traces: Vec<Trace>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub origin: Origin,
    /// By the offset at which their line ends.
    pub states: BTreeMap<u32, State>,
}

/// How the states of a column were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Fixpoint,
    /// With the least coverage of any function.
    Paths(Coverage),
    Runs,
}

/// A state in words. Commas stand between its pieces, and a line may break there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State(pub Vec<String>);

impl std::fmt::Display for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.join(", "))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// The end of the loop's line.
    pub offset: u32,
    pub steps: Vec<TraceStep>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    /// `entry`, `unroll`, `join`, `widen`, `narrow` or `undo`.
    pub name: &'static str,
    pub head: State,
    /// What comes to the head after one round from there, and how the two compare.
    pub outcome: Option<(State, Standing)>,
}

impl Column {
    pub(super) fn new(origin: Origin) -> Self {
        Self { origin, states: BTreeMap::new() }
    }

    /// A function that was skipped has no states at all, which does not make its lines unreachable.
    pub(super) fn add(&mut self, subject: &Subject, states: &States) {
        let wording = match self.origin {
            Origin::Runs => Wording::of_runs(subject),
            _ if states.is_empty() => return,
            _ => Wording::of(subject),
        };
        for Row { offset, site, variables } in Rows::of(subject).by_line() {
            let state = match (states.get(&site), self.origin) {
                (None, Origin::Runs | Origin::Paths(Coverage::UpTo(_))) => State(vec!["not reached".into()]),
                (disjuncts, _) => wording.state(&variables, disjuncts.map_or(&[], Vec::as_slice)),
            };
            if !state.0.is_empty() {
                self.states.insert(offset, state);
            }
        }
    }
}

pub(super) fn traces(subject: &Subject, details: &Details) -> Vec<Trace> {
    let rows = Rows::of(subject);
    details.loops.iter().filter_map(|each| trace(&rows, &Wording::of(subject), each)).collect()
}

pub(super) fn trace_of(subject: &Subject, details: &LoopDetails) -> Vec<TraceStep> {
    trace(&Rows::of(subject), &Wording::of(subject), details).map_or(Vec::new(), |trace| trace.steps)
}

fn trace(rows: &Rows, wording: &Wording, details: &LoopDetails) -> Option<Trace> {
    let Row { offset, variables, .. } = rows.of_loop(details.site)?;
    let steps = details.trace.iter().map(|round| TraceStep {
        name: match round.step {
            Iterate::Entry => "entry",
            Iterate::Unrolled => "unroll",
            Iterate::Join => "join",
            Iterate::Widen => "widen",
            Iterate::Narrow => "narrow",
            Iterate::Retreat => "undo",
        },
        head: wording.state(&variables, &round.head),
        outcome: round.outcome.as_ref().map(|(brought, standing)| (wording.state(&variables, brought), *standing)),
    });
    let mut steps: Vec<_> = steps.collect();
    // A step that changed only what is not shown, such as memory, becomes part of the one before it.
    steps.dedup_by(|later, earlier| {
        let is_repeat = later.head == earlier.head && earlier.outcome.is_some();
        if is_repeat {
            earlier.outcome = later.outcome.take();
        }
        is_repeat
    });
    (!steps.is_empty()).then_some(Trace { offset, steps })
}

/// A state for a hint. Where it is cut, the ellipsis says that more is known, or that a set goes on.
pub(super) fn hint(offset: u32, State(pieces): State, ellipsis: &str) -> Hint {
    let fits = |count: &usize| pieces[..*count].join(", ").chars().count() <= LABEL_LIMIT;
    let (label, tooltip) = match (1..=pieces.len()).take_while(fits).last().unwrap_or(0) {
        count if count == pieces.len() => (pieces.join(", "), Vec::new()),
        count => ([&pieces[..count], &[ellipsis.into()]].concat().join(", "), vec![pieces.join(", ")]),
    };
    Hint { offset, kind: HintKind::State, label, tooltip }
}
