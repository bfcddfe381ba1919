//! Results that must fit their type.

use invar_domains::numeric::Tag;
use invar_ir::{BinaryOp, ExprId, ExprKind, IntType};

use super::Visit;
use super::bounds::at_most;
use crate::state::State;
use crate::transfer::{Int, Operand, Transformer, enclosure, fits};
use crate::triage::unproved;
use crate::triage::values::{Outside, is_at_limit};
use crate::{Failure, Verdict};

pub(super) fn judge(transformer: &mut Transformer, state: &mut State, operation: ExprId, part: u32) -> Visit {
    let expr = transformer.function.expr(operation);
    let Some(ty) = expr.ty.as_int() else { return Visit::UNKNOWN };
    let exact = match expr.kind {
        ExprKind::Binary { op: BinaryOp::Div | BinaryOp::Rem, left, right, .. } => {
            return quotient(&transformer.int(state, left), &transformer.int(state, right), ty);
        }
        ExprKind::Binary { op: BinaryOp::Sub, left, right, .. } if !ty.signed => {
            let (left, right) = (transformer.int(state, left), transformer.int(state, right));
            let comparison = at_most(state, &right, &left, Outside::Harmless);
            let result = comparison.excess.range().neg();
            return comparison.visit(part, Tag::NONE, || Failure::Overflows { result, ty });
        }
        ExprKind::Binary { .. } => transformer.exact_result(state, operation),
        ExprKind::Cast(operand) => match transformer.evaluate(state, operand) {
            Operand::Int(int) => Some(int),
            Operand::Float(float) if fits(enclosure(float), ty) => return Visit::PROVED,
            _ => None,
        },
        _ => None,
    };
    let Some(exact) = exact else { return Visit::UNKNOWN };
    if fits(exact.range(), ty) {
        return Visit::PROVED;
    }
    // The limits of the widest types cannot be told from no limit.
    if ty.bits > 126 {
        return Visit::UNKNOWN;
    }
    let failure = || Failure::Overflows { result: exact.range(), ty };
    let above = at_most(state, &exact, &Int::exactly(ty.max()), Outside::Harmless).visit(part + 1, Tag::NONE, failure);
    let mut visit =
        above.and(at_most(state, &Int::exactly(ty.min()), &exact, Outside::Harmless).visit(part, Tag::NONE, failure));
    if visit.verdict == Verdict::Possible {
        visit.verdict =
            unproved(!expr.kind.operands().any(|operand| is_at_limit(&transformer.int(state, operand), ty)));
    }
    visit
}

/// Only the least value divided by -1 overflows.
fn quotient(dividend: &Int, divisor: &Int, ty: IntType) -> Visit {
    if !ty.signed || ty.bits == 0 || dividend.range().low > ty.min() || !divisor.value.number.contains(-1) {
        return Visit::PROVED;
    }
    if dividend.as_constant().is_none() || divisor.as_constant().is_none() {
        return Visit::UNKNOWN;
    }
    Visit::doubtful(
        Verdict::Violated,
        Failure::Overflows { result: dividend.range().neg(), ty },
        dividend.value.low,
        Tag::NONE,
    )
}
