//! Statements. None of them checks anything by itself: a [`Check`] before it does.

use serde::{Deserialize, Serialize};

use crate::{Check, ExprId, ObjectId, SiteId, Status, Symbol, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Stmt {
    /// `value` has the variable's type. `site` asks for a hint with the new value.
    Assign {
        var: VarId,
        value: ExprId,
        site: Option<SiteId>,
    },
    /// The variable is uninitialised from here on. One that is never declared starts as any value.
    Declare(VarId),
    /// A local object starts its life, uninitialised. `bytes` sizes a variable-length array.
    Begin {
        object: ObjectId,
        bytes: Option<ExprId>,
    },
    /// Writes a value of `value`'s type. A pointer that is stored escapes.
    Store {
        address: ExprId,
        value: ExprId,
        site: Option<SiteId>,
    },
    /// Sets each byte to `byte`; without it, each may change or not. Without `bytes`, so may any part of the object.
    Fill {
        address: ExprId,
        bytes: Option<ExprId>,
        byte: Option<ExprId>,
    },
    Copy {
        to: ExprId,
        from: ExprId,
        bytes: ExprId,
    },
    /// Evaluates an expression only so that its sites get their values.
    Evaluate(ExprId),
    Check(Check),
    /// Executions where the condition is zero end here. `evidence` makes its bounds evidence.
    Assume {
        condition: ExprId,
        evidence: Option<SiteId>,
    },
    /// The integer variable gets any value of its type between the inclusive bounds.
    Input {
        var: VarId,
        low: Option<ExprId>,
        high: Option<ExprId>,
        source: Source,
        site: SiteId,
    },
    Call(Call),
    /// The variable points to the start of a new block, or, if `may_fail`, is null.
    Allocate {
        var: VarId,
        bytes: Option<ExprId>,
        zeroed: bool,
        may_fail: bool,
        site: SiteId,
    },
    /// Gives what `handle` points to a status. A null handle changes nothing.
    SetStatus {
        handle: ExprId,
        status: Status,
        site: SiteId,
    },
    /// The variable gets the number of bytes before the first zero byte at `address`.
    StringLength {
        var: VarId,
        address: ExprId,
        site: SiteId,
    },
    /// Code that the analysis cannot see may keep this pointer.
    Escape(ExprId),
    Forget(Extent),
    Mark(Mark),
}

/// The arguments escape unless the callee is known. A callee that never returns is followed by
/// [`crate::Terminator::Stop`]. Arguments that do not match the parameters' types count as any value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Call {
    pub result: Option<VarId>,
    pub callee: Callee,
    pub arguments: Vec<ExprId>,
    pub site: SiteId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Callee {
    /// A name that no module defines is an unknown function.
    Named(Symbol),
    Pointer(ExprId),
}

/// Who picks an [`Stmt::Input`], which decides whether its bounds are evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Source {
    /// Not evidence.
    Unknown,
    /// A library promises these bounds and may reach them, as `fgetc` does.
    Contract,
    /// The outside world, as with `scanf` or `rand`: evidence if it is used with no test at all.
    Outside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Extent {
    /// What an unknown call or another thread may change: globals, and memory that has escaped.
    Shared,
    /// Every variable and all memory. Every local object escapes, and any global may be written.
    Everything,
}

/// Has no effect; tells the analysis where users want facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Mark {
    /// A source statement starts here. It is faded if a condition keeps every execution away.
    Statement(SiteId),
    /// First in each arm of a whole source condition, unless that is constant on purpose.
    Outcome {
        site: SiteId,
        truth: bool,
    },
    /// First in the block that a loop's back edges enter. The three loop marks share a site.
    LoopHead(SiteId),
    /// The start of a loop's body, where its hint holds.
    LoopBody(SiteId),
    LoopExit(SiteId),
    /// After an assertion whose `&&` and `||` became several checks with this site: it is violated
    /// exactly when they are reached and this is not.
    Passed(SiteId),
}

impl Stmt {
    /// Calls `visit` on the root of each expression that the statement evaluates.
    pub fn for_each_expr(&self, mut visit: impl FnMut(ExprId)) {
        let roots = match *self {
            Self::Assign { value: only, .. }
            | Self::Evaluate(only)
            | Self::Escape(only)
            | Self::Assume { condition: only, .. }
            | Self::SetStatus { handle: only, .. }
            | Self::StringLength { address: only, .. } => [Some(only), None, None],
            Self::Begin { bytes, .. } | Self::Allocate { bytes, .. } => [bytes, None, None],
            Self::Store { address, value, .. } => [Some(address), Some(value), None],
            Self::Fill { address, bytes, byte } => [Some(address), bytes, byte],
            Self::Copy { to, from, bytes } => [Some(to), Some(from), Some(bytes)],
            Self::Input { low, high, .. } => [low, high, None],
            Self::Check(ref check) => {
                return check.obligations.iter().flat_map(|each| each.operands()).for_each(visit);
            }
            Self::Call(ref call) => {
                if let Callee::Pointer(pointer) = call.callee {
                    visit(pointer);
                }
                return call.arguments.iter().copied().for_each(visit);
            }
            Self::Declare(_) | Self::Forget(_) | Self::Mark(_) => return,
        };
        roots.into_iter().flatten().for_each(visit);
    }

    /// The site that names the state just after this statement, where users can be shown the whole of it.
    pub fn state_site(&self) -> Option<SiteId> {
        match *self {
            Self::Assign { site, .. } | Self::Store { site, .. } => site,
            Self::Mark(Mark::Statement(site) | Mark::LoopHead(site) | Mark::Passed(site)) => Some(site),
            _ => None,
        }
    }

    /// The variable that the statement overwrites.
    pub fn defined(&self) -> Option<VarId> {
        match *self {
            Self::Assign { var, .. }
            | Self::Declare(var)
            | Self::Input { var, .. }
            | Self::Allocate { var, .. }
            | Self::StringLength { var, .. } => Some(var),
            Self::Call(ref call) => call.result,
            _ => None,
        }
    }
}
