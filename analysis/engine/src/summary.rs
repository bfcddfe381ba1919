//! What passes between functions: summaries upwards, contexts and invariants of globals downwards.

use std::collections::BTreeMap;
use std::sync::Arc;

use invar_domains::numeric::{Tag, Value};
use invar_domains::{Interval, Number, Thresholds};
use invar_ir::{CheckKind, Function, Global, IntType, SiteId, Symbol};
use rustc_hash::FxHashMap;

use crate::evidence::is_evidence;
use crate::fingerprint::fingerprint;
use crate::prepare::Template;

/// All that the analysis of one function reads besides its IR.
#[derive(Clone, Default)]
pub(crate) struct Environment {
    pub(crate) globals: FxHashMap<Symbol, GlobalView>,
    /// A callee that is not here is unknown.
    pub(crate) callees: FxHashMap<Symbol, Arc<Summary>>,
    pub(crate) callers: Callers,
    /// The functions that call one another, itself among them, if they are few. The rest of the environment then
    /// serves them all.
    pub(crate) cycle: Vec<Arc<Function>>,
}

impl Environment {
    pub(crate) fn fingerprint(&self) -> u128 {
        let cycle: Vec<u128> = self.cycle.iter().map(|member| member.fingerprint).collect();
        let globals = self.globals.values().map(|view| view.fingerprint);
        let parts = globals.chain(self.callees.values().map(|callee| callee.fingerprint));
        fingerprint(&(parts.fold(0, u128::wrapping_add), &self.callers, cycle))
    }
}

#[derive(Clone, Default, PartialEq, Hash)]
pub(crate) enum Callers {
    #[default]
    Unknown,
    /// Only other files call it, so the outside world picks its arguments.
    Outside,
    /// Every call is known, and passes one of these for each parameter.
    Known(Vec<Passed>),
}

#[derive(Clone)]
pub(crate) struct GlobalView {
    pub(crate) global: Arc<Global>,
    /// Of its name and description.
    pub(crate) fingerprint: u128,
    /// Pointers of unknown origin may point to it.
    pub(crate) is_exposed: bool,
    /// It keeps its first contents for ever.
    pub(crate) is_fixed: bool,
    /// Another module defines it, so the names in its contents may mean something else here.
    pub(crate) is_foreign: bool,
    /// What every write to it stores, if all of them are known.
    pub(crate) stored: Option<Stored>,
}

impl GlobalView {
    pub(crate) fn assume(&mut self, stored: Option<Stored>) {
        (self.stored, self.fingerprint) = (stored, fingerprint(&(self.fingerprint, stored)));
    }
}

/// The values of whole, aligned stores of one type.
#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) struct Stored {
    pub(crate) ty: IntType,
    pub(crate) value: Bounded,
}

impl Stored {
    /// `None` stands for writes that are not understood.
    pub(crate) fn join(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let (first, second) = (first?, second?);
        (first.ty == second.ty).then(|| Self { ty: first.ty, value: first.value.join(second.value) })
    }
}

/// A number whose evidence no longer names a site, so that it can leave its function.
#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) struct Bounded {
    pub(crate) number: Number,
    low_is_evidence: bool,
    high_is_evidence: bool,
}

impl Bounded {
    pub(crate) fn of(value: &Value) -> Self {
        Self {
            number: value.number,
            low_is_evidence: is_evidence(value.low),
            high_is_evidence: is_evidence(value.high),
        }
    }

    pub(crate) fn tagged(self, tag: Tag) -> Value {
        let keep = |is_evidence| if is_evidence { tag } else { Tag::NONE };
        Value { number: self.number, low: keep(self.low_is_evidence), high: keep(self.high_is_evidence) }
    }

    fn join(self, other: Self) -> Self {
        Self::of(&self.tagged(Tag(1)).join(&other.tagged(Tag(1))))
    }
}

/// An argument or a result.
#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) enum Passed {
    Anything,
    Int(IntType, Bounded),
    Null,
    /// `room` is the least number of bytes from there to the end of its object.
    Pointer {
        may_be_null: bool,
        room: u64,
    },
}

impl Passed {
    pub(crate) fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Int(ty, first), Self::Int(other_ty, second)) if ty == other_ty => Self::Int(ty, first.join(second)),
            (Self::Null, Self::Null) => Self::Null,
            (Self::Null, Self::Pointer { room, .. }) | (Self::Pointer { room, .. }, Self::Null) => {
                Self::Pointer { may_be_null: true, room }
            }
            (Self::Pointer { may_be_null: a, room: first }, Self::Pointer { may_be_null: b, room: second }) => {
                Self::Pointer { may_be_null: a || b, room: first.min(second) }
            }
            _ => Self::Anything,
        }
    }

    pub(crate) fn is_constant(self) -> bool {
        matches!(self, Self::Int(_, value) if value.number.as_constant().is_some())
    }

    pub(crate) fn without_evidence(self) -> Self {
        match self {
            Self::Int(ty, value) => Self::Int(ty, Bounded::of(&Value::untagged(value.number))),
            other => other,
        }
    }

    pub(crate) fn says_nothing(self) -> bool {
        match self {
            Self::Anything | Self::Pointer { may_be_null: true, room: 0 } => true,
            Self::Int(ty, value) => Number::range(ty.min(), ty.max()).leq(&value.number),
            _ => false,
        }
    }
}

/// Parameters by position. Those beyond the 64th are always members.
#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) struct ParameterSet(u64);

impl ParameterSet {
    pub(crate) const ALL: Self = Self(u64::MAX);

    pub(crate) fn contains(self, index: usize) -> bool {
        index >= 64 || self.0 >> index & 1 == 1
    }

    pub(crate) fn without(self, index: usize) -> Self {
        if index < 64 { Self(self.0 & !(1 << index)) } else { self }
    }
}

#[derive(Clone, Default, PartialEq, Hash)]
pub(crate) struct Effects {
    /// It runs unknown code.
    pub(crate) is_unknown: bool,
    /// It writes through pointers whose targets it does not know.
    pub(crate) is_indirect: bool,
    /// It writes to a global that pointers may reach.
    pub(crate) writes_exposed: bool,
    /// It writes to the library's error number, which is not among the `globals`.
    pub(crate) writes_error_number: bool,
    /// It frees or closes something that it did not make.
    pub(crate) releases: bool,
    pub(crate) globals: std::collections::BTreeSet<Symbol>,
    /// The bytes written, counted from where a parameter points.
    pub(crate) arguments: BTreeMap<u32, Interval>,
}

impl Effects {
    pub(crate) fn unknown() -> Self {
        Self { is_unknown: true, is_indirect: true, releases: true, ..Self::default() }
    }
}

/// A condition on the arguments that is enough for a check.
#[derive(Clone, PartialEq, Hash)]
pub(crate) struct Need {
    pub(crate) site: SiteId,
    pub(crate) kind: CheckKind,
    pub(crate) condition: Condition,
    pub(crate) tightness: Tightness,
    /// The contract says it too.
    pub(crate) is_clause: bool,
}

/// What follows when a call does not meet a need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Tightness {
    /// Nothing: the check may not even run.
    Loose,
    /// The callee's own code leads to the failure.
    Likely,
    /// The callee fails.
    Exact,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    NonZero(u32),
    /// `Σ coefficient · parameter + constant` is at most zero, or at most the room behind a pointer parameter.
    AtMost {
        terms: Vec<(i128, u32)>,
        constant: i128,
        room: Option<u32>,
    },
}

impl Condition {
    pub(crate) fn implies(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::AtMost { terms, constant, room }, Self::AtMost { terms: same, constant: less, room: same_room }) => {
                terms == same && room == same_room && constant >= less
            }
            _ => self == other,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Summary {
    /// `None` if it never returns.
    pub(crate) result: Option<Passed>,
    /// The range of the result minus a parameter of this type.
    pub(crate) differences: Vec<(u32, Interval)>,
    pub(crate) parameters: Vec<invar_ir::Type>,
    pub(crate) effects: Effects,
    /// The pointer parameters that it may store, return or hand to unknown code.
    pub(crate) keeps: ParameterSet,
    pub(crate) needs: Vec<Need>,
    /// No access, division, shift or assertion fails in it, or in a callee in sight, if its needs are met.
    pub(crate) needs_suffice: bool,
    pub(crate) template: Option<Arc<Template>>,
    /// Equal for summaries that callers cannot tell apart.
    pub(crate) fingerprint: u128,
}

impl Summary {
    pub(crate) fn unknown() -> Self {
        Self {
            result: Some(Passed::Anything),
            differences: Vec::new(),
            parameters: Vec::new(),
            effects: Effects::unknown(),
            keeps: ParameterSet::ALL,
            needs: Vec::new(),
            needs_suffice: false,
            template: None,
            fingerprint: 0,
        }
    }

    /// Grows the result and the effects to include those of `found`, and says whether they had to.
    pub(crate) fn absorb(&mut self, found: &Self, widens: bool) -> bool {
        let before = (self.result, self.effects.clone());
        self.result = match (self.result, found.result) {
            (Some(Passed::Int(ty, old)), Some(Passed::Int(_, new))) if new.number.leq(&old.number) => {
                Some(Passed::Int(ty, old))
            }
            (Some(Passed::Int(ty, old)), Some(Passed::Int(_, new))) if widens => {
                let number = old.number.widen(&new.number, &Thresholds::default());
                let number = number.meet_interval(Interval::of_type(ty.bits, ty.signed));
                Some(Passed::Int(ty, Bounded::of(&Value::untagged(number))))
            }
            (Some(old), Some(new)) => Some(old.join(new)),
            (old, new) => old.or(new),
        };
        let effects = &mut self.effects;
        effects.is_unknown |= found.effects.is_unknown;
        effects.is_indirect |= found.effects.is_indirect;
        effects.writes_exposed |= found.effects.writes_exposed;
        effects.writes_error_number |= found.effects.writes_error_number;
        effects.releases |= found.effects.releases;
        effects.globals.extend(found.effects.globals.iter().cloned());
        effects.arguments.extend(found.effects.arguments.keys().map(|&index| (index, Interval::TOP)));
        before != (self.result, self.effects.clone())
    }

    /// As seen from another module, where its names mean nothing.
    pub(crate) fn exported(&self) -> Self {
        let mut effects = self.effects.clone();
        effects.is_unknown |= !std::mem::take(&mut effects.globals).is_empty();
        Self {
            differences: self.differences.clone(),
            parameters: self.parameters.clone(),
            effects,
            needs: self.needs.clone(),
            template: None,
            fingerprint: !self.fingerprint,
            ..*self
        }
    }
}
