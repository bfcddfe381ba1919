//! Whether the value after an assignment tells a reader more than the assignment does.

use invar_domains::Interval;
use invar_ir::{BinaryOp, ExprId, ExprKind};

use crate::present::facts::{Shape, fills_type, is_vast};
use crate::present::flow::Flow;
use crate::present::source_text::{has_arithmetic, has_literal};
use crate::present::subject::Subject;

/// The largest number that a reader takes in at a glance.
const LEGIBLE: u128 = 99_999;

/// The last step that makes an assigned value.
pub(super) enum Computation<'a> {
    /// The compiler works it out.
    Constant,
    /// Of this variable, of a place in memory, or of a call's result.
    Copy(Option<&'a str>),
    /// The target itself, plus this constant or some other amount.
    Step(Option<i128>),
    /// Bits are set or flipped.
    Flags,
    /// `is_rounding` if a sum is cut to a multiple.
    Mask {
        mask: i128,
        is_rounding: bool,
    },
    /// A quotient or a shift to the right.
    Scaled,
    /// Parts are shifted or multiplied into place.
    Assembled,
    Other,
}

impl<'a> Computation<'a> {
    pub(super) fn of(subject: &Subject<'a>, flow: &Flow<'a>, value: Option<ExprId>, target: &str) -> Self {
        let Some(value) = value else { return Self::Other };
        let name = |value: ExprId| match &flow.operation(value).kind {
            ExprKind::Var(var) => subject.function.variable(*var).name.as_deref(),
            ExprKind::Load { name, .. } => name.as_deref(),
            _ => None,
        };
        let (op, left, right) = match flow.operation(value).kind {
            ExprKind::Int(_) => return Self::Constant,
            ExprKind::Binary { op, left, right, .. } => (op, left, right),
            ExprKind::Var(_) | ExprKind::Load { .. } => return Self::Copy(name(value)),
            _ => return Self::Other,
        };
        let mut places = false;
        subject.function.walk(value, &mut |id, _| {
            places |= matches!(flow.operation(id).kind, ExprKind::Binary { op: BinaryOp::Shl | BinaryOp::Mul, .. });
        });
        match (op, flow.constant(right).or(flow.constant(left))) {
            (BinaryOp::Add, step) if name(left) == Some(target) => Self::Step(step),
            (BinaryOp::Sub, step) if name(left) == Some(target) => Self::Step(step.and_then(i128::checked_neg)),
            (BinaryOp::And, Some(mask)) => Self::Mask { mask, is_rounding: flow.is_sum(left) },
            (BinaryOp::Or, Some(_)) => Self::Flags,
            (BinaryOp::Or | BinaryOp::Xor, _) if !places && name(left) == Some(target) => Self::Flags,
            (BinaryOp::Div | BinaryOp::Shr, _) => Self::Scaled,
            _ if places => Self::Assembled,
            _ => Self::Other,
        }
    }

    /// `text` is the assignment, and `shape` what a hint would say of its value, which lies in `range`.
    pub(super) fn is_news(&self, shape: &Shape, range: Interval, text: &str) -> bool {
        // A method that changes a length says by its name how it does.
        let Some((_, source)) = text.split_once('=').or((!text.ends_with(')')).then_some(("", text))) else {
            return false;
        };
        match *self {
            // Flags and large binary units read better as they are written.
            Self::Constant => {
                has_arithmetic(source)
                    && !source.contains('|')
                    && !is_vast(range.low)
                    && range.low.trailing_zeros() < 16
            }
            Self::Step(Some(_)) if range.low == range.high => false,
            Self::Copy(_) if range.low == range.high && range.low.unsigned_abs() > LEGIBLE => false,
            // The result of a comparison, or a truth with room for an error.
            _ if range == Interval::new(-1, 1) && shape.members.is_empty() => false,
            Self::Flags => false,
            Self::Mask { is_rounding: true, mask } if mask & 1 == 0 => {
                shape.stride.is_some() || !shape.members.is_empty()
            }
            // The mask says which bits are left, unless it is a name for some low ones.
            Self::Mask { mask, .. } if mask & mask.wrapping_add(1) != 0 => false,
            Self::Mask { mask, .. } if range == Interval::new(0, mask) => {
                shape.high.is_some() && !has_literal(source, mask)
            }
            _ if !shape.members.is_empty() => !shape.has_foreign_code() && !shape.names_every_value(),
            _ => match (shape.low, shape.high) {
                (Some(_), Some(_)) => !self.echoes_a_type(range),
                // A lower bound alone is a sign or the test above, and a small upper one is a status.
                (None, Some(high)) => {
                    high > 2
                        && !matches!(self, Self::Step(Some(..0)))
                        && !Self::Other.echoes_a_type(Interval::constant(high))
                }
                _ => shape.flags.is_some() && range.low >= 0 && matches!(self, Self::Assembled | Self::Other),
            },
        }
    }

    /// Whether the bounds are only those of some operand's type, a little changed.
    pub(super) fn echoes_a_type(&self, range: Interval) -> bool {
        let (width, magnitude) = (range.high.saturating_sub(range.low), range.high.max(range.low.saturating_neg()));
        let is_near = |limit: i128| magnitude.abs_diff(limit) <= 256;
        let is_round = magnitude % 1000 == 0 || magnitude % 1000 == 999 || magnitude == char::MAX as i128;
        match self {
            Self::Assembled => false,
            // A signed value of any size, shifted down.
            Self::Scaled if range.low == !range.high && magnitude.count_ones() == 1 => true,
            Self::Scaled => magnitude >= 4096 && !is_round,
            _ if fills_type(range.low, range.high, [8, 16]) => true,
            _ => width == 255 || is_near(1 << 15) || magnitude >= (1 << 16) - 256 && !is_round,
        }
    }
}
