//! What the analysis found. Facts name sites, never positions.

use std::collections::BTreeMap;

use invar_domains::{Interval, Number};
use invar_ir::{BlockId, CheckKind, IntType, SiteId, Status, Symbol};
use serde::{Deserialize, Serialize};

/// A function's place among the modules given to the analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FunctionId {
    pub module: u32,
    pub index: u32,
}

/// A site of the function at hand or, by name, of another; `Analysis::resolve` finds that one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Place {
    pub function: Option<Symbol>,
    pub site: SiteId,
}

/// What hints and diagnostics need. Lists are ordered by site, and leave out unreachable code, checks apart.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FunctionFacts {
    pub completion: Completion,
    /// One for each site and kind.
    pub checks: Vec<CheckFact>,
    /// The new value at each assignment or store that has a site.
    pub assignments: Vec<(SiteId, ValueFact)>,
    /// After an assignment that divides, how its variable compares with those that it is computed from.
    pub orders: Vec<(SiteId, Relation)>,
    /// The conditions that always go one way.
    pub conditions: Vec<(SiteId, bool)>,
    /// What holds at the start of each loop's body.
    pub loops: Vec<(SiteId, Invariant)>,
    /// The statements that a condition keeps every execution from. They may nest.
    pub unreachable: Vec<SiteId>,
    pub contract: Contract,
}

/// What stands behind some of the facts, for tooltips.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanations {
    /// Each constant condition, with each assignment, test or parameter that makes it so.
    pub deciders: Vec<(SiteId, SiteId)>,
    /// If the contract requires anything: the checks that may still fail for arguments that meet it. A call whose
    /// callee may fail counts as a `precondition`.
    pub unsettled: Vec<(SiteId, CheckKind)>,
}

/// A function that is called as if it ended the program, though nothing says that it does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LikelyFatal {
    pub name: Symbol,
    /// The checks that would be proved if it never returned.
    pub would_prove: Vec<(SiteId, CheckKind)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Completion {
    #[default]
    Full,
    /// Sound, but found by cheaper means, for this reason.
    Degraded(String),
    /// There are no facts, for this reason.
    Skipped(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Verdict {
    Unreachable,
    Proved,
    Unknown,
    Possible,
    Violated,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreachable => "unreachable",
            Self::Proved => "proved",
            Self::Unknown => "unknown",
            Self::Possible => "possible",
            Self::Violated => "violated",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CheckFact {
    pub site: SiteId,
    pub kind: CheckKind,
    pub verdict: Verdict,
    /// How it may fail, where it is not proved and the analysis can say.
    pub failure: Option<Box<Failure>>,
    pub links: Vec<Link>,
    /// An earlier check of the function that reports the same mistake.
    pub repeats: Option<SiteId>,
}

/// In an [`Interval`], `i128::MIN` and `i128::MAX` stand for no bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Failure {
    /// An index or count is negative.
    Negative {
        value: Interval,
    },
    /// An index or count passes its limit: the number of elements, or the width in bits.
    TooLarge {
        value: Interval,
        limit: Interval,
    },
    /// An access of `bytes` at `offset` leaves an object of `size` bytes.
    Outside {
        offset: Interval,
        bytes: Interval,
        size: Interval,
        object: Option<Symbol>,
    },
    /// A result does not fit its type.
    Overflows {
        result: Interval,
        ty: IntType,
    },
    /// A divisor is zero, a pointer null, or an assertion false.
    Zero,
    Uninitialized,
    Status(Status),
    /// A call breaks a check of this kind in `callee`.
    Call {
        callee: Symbol,
        kind: CheckKind,
        cause: Option<Box<Failure>>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    pub place: Place,
    pub kind: LinkKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LinkKind {
    /// Where the offending value or status comes from.
    Value,
    /// Where the size or limit comes from.
    Limit,
    /// The check in the callee that this call breaks.
    Requirement,
    /// A call that breaks this check.
    Caller,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ValueFact {
    Int {
        number: Number,
        ty: IntType,
    },
    Pointer(PointerFact),
    /// Whole numbers that enclose it. It is not NaN.
    Float(Interval),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointerFact {
    pub may_be_null: bool,
    /// Empty if it is always null.
    pub targets: Vec<TargetFact>,
    /// In bytes, from the start of the target.
    pub offset: Interval,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum TargetFact {
    Variable {
        name: Symbol,
        bytes: Interval,
    },
    Literal {
        bytes: u64,
    },
    Block {
        allocated: Place,
        bytes: Interval,
    },
    Function(Symbol),
    /// Whatever this parameter pointed to on entry. The offset counts from there.
    Argument(Symbol),
    Unknown,
}

/// What holds of the named integers that are in use at a point.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Invariant {
    pub variables: Vec<VariableFact>,
    /// None of them follows from the variables' ranges, though one may follow from others.
    pub relations: Vec<Relation>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VariableFact {
    pub name: Symbol,
    pub ty: IntType,
    pub number: Number,
    pub declaration: Option<SiteId>,
    /// The loop assigns to it.
    pub changes: bool,
    /// A condition that ends the loop reads it.
    pub in_guard: bool,
}

/// `Σ coefficient · name ≤ constant`, or `=`, over mathematical integers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Relation {
    pub terms: Vec<(i128, Symbol)>,
    pub is_equality: bool,
    pub constant: i128,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Contract {
    pub never_returns: bool,
    pub returns: Option<ValueFact>,
    /// Between the result, named [`Contract::RESULT`], and the parameters as they were on entry.
    pub relations: Vec<Relation>,
    /// Each makes some checks pass that the function cannot settle alone. They can all hold at once.
    pub requires: Vec<Requirement>,
}

impl Contract {
    pub const RESULT: &str = "<result>";
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Requirement {
    Holds(Relation),
    NonZero(Symbol),
    NonNull(Symbol),
    /// `pointer[0..count)` is valid, where `count` is the sum of the terms and the constant.
    Elements {
        pointer: Symbol,
        terms: Vec<(i128, Symbol)>,
        constant: i128,
    },
}

/// What hovers and the teaching outputs need. It is computed on request and not kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    /// Each reachable expression that has a site, ordered by site.
    pub values: Vec<ExpressionFact>,
    pub loops: Vec<LoopDetails>,
    /// Filled only if [`Depth::States`] is asked for.
    pub statements: States,
    /// The disjuncts on entry to each reachable block, and on return. Likewise.
    pub blocks: Vec<(BlockId, Vec<Invariant>)>,
    pub exit: Vec<Invariant>,
}

/// The state at each [`invar_ir::Stmt::state_site`] that is reached. It has several members where it is a set.
pub type States = BTreeMap<SiteId, Vec<Invariant>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Values,
    /// Also whole states, with every named variable kept to the end.
    States,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExpressionFact {
    pub site: SiteId,
    pub value: ValueFact,
    /// For a named variable or place, those that mention it.
    pub relations: Vec<Relation>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LoopDetails {
    pub site: SiteId,
    pub head: Option<Invariant>,
    /// `None` if the loop is never left.
    pub exit: Option<Invariant>,
    /// The iterates at its head, the last time that it was solved.
    pub trace: Vec<Round>,
}

/// An iterate at the head of a loop. Its states are as in [`States`].
#[derive(Clone, Debug, PartialEq)]
pub struct Round {
    pub step: Iterate,
    pub head: Vec<Invariant>,
    /// What then comes to the head, from outside and from the body. An unrolled round has no such thing.
    pub outcome: Option<(Vec<Invariant>, Standing)>,
}

/// How an iterate compares with what it brings back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Growing,
    Inductive,
    Fixpoint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Iterate {
    Entry,
    /// A round that was followed on its own, before any join.
    Unrolled,
    Join,
    Widen,
    Narrow,
    /// The last narrowing was not inductive, and is taken back.
    Retreat,
}
