//! Expressions: trees without effects, evaluated by the statement that uses them.

use serde::{Deserialize, Serialize};

use crate::{ExprId, ObjectId, SiteId, Symbol, Type, VarId};

/// No expression is deeper or, counted as a tree, has more than the square of this many nodes.
/// [`crate::FunctionBuilder::is_large`] tells a front end when to move one into a temporary.
pub const MAX_EXPR_DEPTH: u32 = 48;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// Where the value is recorded for hovers, and where evidence that starts here points.
    pub site: Option<SiteId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ExprKind {
    /// Lies in the node's type, strictly between `i128::MIN` and `i128::MAX`.
    Int(i128),
    /// The bits of an `f64`.
    Float(u64),
    Null,
    /// Any value of the type, and no evidence. A pointer may point to whatever has escaped.
    Any,
    Var(VarId),
    /// Both operands have the node's type, except a shift's count. Negation is `0 - x`, and a
    /// complement is `x ^ all ones`.
    Binary {
        op: BinaryOp,
        left: ExprId,
        right: ExprId,
        overflow: Overflow,
    },
    /// One or zero, of any integer type. The operands are two integers (compared as mathematical
    /// integers, whatever their types), two pointers or two floats.
    Compare {
        op: Comparison,
        left: ExprId,
        right: ExprId,
    },
    /// Converts to the node's type. Integers wrap, so a conversion to a boolean is a `Compare`.
    Cast(ExprId),
    /// Reads the node's type from memory. `name` spells the place (`s->len`) where it is only a
    /// variable and fields, so that hints can mention it.
    Load {
        address: ExprId,
        name: Option<Symbol>,
    },
    Address(ObjectId),
    FunctionAddress(Symbol),
    /// `base + index * stride` bytes. `length` is given only where the result is loaded or stored
    /// at once, as a subscript of an array of that many elements: a store then spares its neighbours.
    Offset {
        base: ExprId,
        index: ExprId,
        stride: u64,
        length: Option<u64>,
    },
    /// `base + offset` bytes.
    Field {
        base: ExprId,
        offset: u64,
    },
    /// `(left - right) / stride`, for two pointers into one object.
    Distance {
        left: ExprId,
        right: ExprId,
        stride: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// Rounds towards zero. Dividing by zero gives any value.
    Div,
    /// Has the sign of the dividend.
    Rem,
    /// Multiplies by a power of two. A count outside the type's width gives any value.
    Shl,
    /// Divides by a power of two, rounding down.
    Shr,
    And,
    Or,
    Xor,
    Min,
    Max,
}

/// What becomes of a result that leaves its type. An operation that traps is `Undefined` after a
/// [`crate::Check`] that stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Overflow {
    Wraps,
    /// It is assumed not to happen. Where it always does, the result is any value.
    Undefined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Comparison {
    /// The opposite outcome. Not valid for floats, where NaN fails both.
    pub fn negated(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
        }
    }

    /// The same comparison with its operands exchanged.
    pub fn swapped(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            symmetric => symmetric,
        }
    }
}

impl ExprKind {
    pub fn operands(&self) -> impl Iterator<Item = ExprId> + use<> {
        let pair = match *self {
            Self::Binary { left, right, .. }
            | Self::Compare { left, right, .. }
            | Self::Distance { left, right, .. }
            | Self::Offset { base: left, index: right, .. } => [Some(left), Some(right)],
            Self::Cast(only) | Self::Load { address: only, .. } | Self::Field { base: only, .. } => [Some(only), None],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }
}
