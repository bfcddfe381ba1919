//! Gathers what holds at a function's returns, and sorts it into a few cases by the result.

use std::collections::BTreeMap;

use invar_domains::Interval;
use invar_domains::numeric::Tag;
use invar_ir::{ExprId, ExprKind};
use invar_summary::{Aspect, Bounded, Effects, Facts, Passed, Path, Root, Term};

use crate::prepare::uncast;
use crate::state::State;
use crate::transfer::Transformer;

/// A caller keeps few partitions, and spends one on each case.
const MAX_CASES: usize = 3;
/// With more kinds of result than this, constants are told apart only by their signs.
const MAX_OUTCOMES: usize = 8;

/// The signs that a result may have. A null pointer is zero, and any other is positive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Class {
    low: i128,
    high: i128,
}

impl Class {
    fn of(result: Passed) -> Self {
        let Interval { low, high } = match result {
            Passed::Null => Interval::constant(0),
            Passed::Pointer { may_be_null, .. } => Interval::new((!may_be_null).into(), 1),
            other => other.range().unwrap_or(Interval::TOP),
        };
        if low == high { Self { low, high } } else { Self { low, high }.signs() }
    }

    fn signs(self) -> Self {
        Self { low: self.low.signum(), high: self.high.signum() }
    }

    fn is_negative(self) -> Self {
        Self { low: 0, high: (self.high < 0).into() }
    }

    fn is_zero(self) -> Self {
        Self { low: 0, high: ((self.low, self.high) == (0, 0)).into() }
    }
}

#[derive(Default)]
pub(crate) struct Exits(BTreeMap<Class, Facts>);

impl Exits {
    /// `is_vouched` says whether a range at this return, or with `true` a constant, is evidence for other functions.
    pub(super) fn add(
        &mut self,
        transformer: &mut Transformer,
        state: &State,
        value: Option<ExprId>,
        is_vouched: impl Fn(bool) -> bool,
    ) {
        // A returned comparison has two cases, though it has one return.
        let is_test = |&value: &ExprId| matches!(uncast(transformer.function, value), ExprKind::Compare { .. });
        let test = value.filter(is_test).filter(|_| transformer.body.follows_memory);
        for truth in [true, false].into_iter().take(if test.is_some() { 2 } else { 1 }) {
            let mut state = state.clone();
            if test.is_none_or(|test| transformer.assume(&mut state, test, truth, Tag::NONE)) {
                let mut facts = transformer.postcondition(&mut state, value);
                if test.is_some() {
                    settle_result(&mut facts, truth);
                }
                if !is_vouched(true) {
                    facts.values.values_mut().for_each(|value| *value = value.without_evidence());
                } else if !is_vouched(false) {
                    facts.drop_evidence();
                }
                let class = Class::of(facts.value_of(&Root::Result));
                let is_full = self.0.len() >= MAX_OUTCOMES && !self.0.contains_key(&class);
                merge(&mut self.0, if is_full { class.signs() } else { class }, facts);
            }
        }
    }

    /// What holds at every return, if there is one, and the cases that say more.
    pub(crate) fn finish(self, effects: &Effects) -> (Option<Facts>, Vec<Facts>) {
        let trim = |mut facts: Facts| {
            facts.values.retain(|term, _| match (&term.path.root, term.aspect) {
                (Root::Parameter(index), Aspect::Released) if term.path.offsets.is_empty() => {
                    effects.released.contains(index)
                }
                _ => true,
            });
            facts.pruned()
        };
        let overall = self.0.values().cloned().reduce(|all, one| all.join(&one)).map(trim);
        let groupings: [fn(Class) -> Class; 4] = [|class| class, Class::signs, Class::is_negative, Class::is_zero];
        let group = |key: fn(Class) -> Class| {
            let mut keys: Vec<Class> = self.0.keys().map(|&class| key(class)).collect();
            keys.sort();
            keys.dedup();
            (2..=MAX_CASES).contains(&keys.len()).then(|| {
                let mut groups = BTreeMap::new();
                self.0.iter().for_each(|(&class, facts)| merge(&mut groups, key(class), facts.clone()));
                groups.into_values().map(trim).collect::<Vec<_>>()
            })
        };
        let says_more = |cases: &Vec<Facts>| {
            overall.as_ref().is_some_and(|overall| cases.iter().any(|case| adds_to(case, overall)))
        };
        let cases = groupings.into_iter().find_map(group).filter(says_more).unwrap_or_default();
        (overall, cases)
    }
}

fn merge(all: &mut BTreeMap<Class, Facts>, class: Class, facts: Facts) {
    let joined = all.get(&class).map(|earlier| earlier.join(&facts));
    all.insert(class, joined.unwrap_or(facts));
}

/// The state may be too coarse to show again the outcome that was just assumed.
fn settle_result(facts: &mut Facts, truth: bool) {
    for (_, value) in facts.values.iter_mut().filter(|(term, _)| term.is_value_of(&Root::Result)) {
        if let Passed::Int(_, result) = value {
            let number =
                if truth { result.number.excluding(0) } else { result.number.meet_interval(Interval::constant(0)) };
            if !number.is_bottom() {
                *result = Bounded::without_evidence(number);
            }
        }
    }
}

/// Whether the case says more than its result, and more than holds anyway.
fn adds_to(case: &Facts, overall: &Facts) -> bool {
    let result = Path::of(Root::Result);
    let is_news = |(term, value): (&Term, &Passed)| match overall.values.get(term) {
        _ if term.is_value_of(&Root::Result) => false,
        Some(known) => !term.is_behind(&result) && known.without_evidence() != value.without_evidence(),
        None => true,
    };
    case.values.iter().any(is_news)
        || case.constraints.iter().any(|(sum, range)| overall.constraints.get(sum) != Some(range))
}
