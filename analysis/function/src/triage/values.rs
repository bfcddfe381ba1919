//! Whether the values at one visit of a check point to its failure.

use invar_domains::numeric::Tag;
use invar_ir::{CheckKind, IntType};

use crate::Failure;
use crate::evidence::{both, is_evidence, is_untested, site_of};
use crate::prepare::Body;
use crate::state::Target;
use crate::transfer::Int;

/// A relation that is off by more than this is no longer a slip in the code, only a loose bound.
const MAX_SLIP: i128 = 1 << 16;

/// What is made of a value that the outside world picks and that nothing has tested.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outside {
    /// Nearly all of its values fail, as an index into a fixed size, or just the one does that is most often
    /// forgotten, as a divisor.
    Suspect,
    /// Only the limits of its type fail, or nothing is known of what it is held against.
    Harmless,
}

impl Outside {
    pub(crate) fn against(kind: CheckKind, limit: &Int) -> Self {
        if kind == CheckKind::Index && limit.as_constant().is_some() { Self::Suspect } else { Self::Harmless }
    }

    pub(crate) fn as_zero(kind: CheckKind) -> Self {
        if kind == CheckKind::Division { Self::Suspect } else { Self::Harmless }
    }

    fn counts(self, tag: Tag) -> bool {
        is_evidence(tag) || (self == Self::Suspect && is_untested(tag))
    }
}

/// Where the bound comes from that lets `left` pass `right`, and whether the code itself supplies it.
pub(crate) fn excess(left: &Int, right: &Int, excess: &Int, outside: Outside) -> (Tag, bool) {
    match (left.as_constant(), right.as_constant()) {
        (None, Some(_)) if is_evidence(left.value.high) && is_near_signed_limit(left.range().high) => {
            (left.value.high, false)
        }
        (_, Some(_)) => (left.value.high, outside.counts(left.value.high)),
        (Some(_), None) => (right.value.low, outside.counts(right.value.low)),
        // Two ranges that merely overlap say nothing: the values may well move together.
        (None, None) => {
            let most = excess.range().high;
            let is_related = most < left.range().sub(right.range()).high;
            (excess.value.high, is_related && most <= MAX_SLIP && is_evidence(excess.value.high))
        }
    }
}

/// Such a bound is the type's, whichever test took the last few values off it.
fn is_near_signed_limit(bound: i128) -> bool {
    [i32::MAX.into(), i64::MAX.into()].into_iter().any(|limit: i128| (limit - MAX_SLIP..=limit).contains(&bound))
}

/// Whether an operand of an overflow reaches its type's own limit, as a search for a minimum does before it has found
/// anything. In a narrow type, counters get that far too.
pub(crate) fn is_at_limit(operand: &Int, ty: IntType) -> bool {
    let range = operand.range();
    ty.bits >= 32
        && operand.as_constant().is_none()
        && (range.high == ty.max() && is_evidence(operand.value.high)
            || ty.signed && range.low <= -ty.max() && is_evidence(operand.value.low))
}

/// The same for an integer that may be zero. Inside a range, zero is only as likely as both ends are.
pub(crate) fn zero(int: &Int, outside: Outside) -> (Tag, bool) {
    let tag = match (int.range().low, int.range().high) {
        (0, _) => int.value.low,
        (_, 0) => int.value.high,
        _ => both(&int.value),
    };
    (tag, outside.counts(tag))
}

/// A pointer is null, a variable unset or a block freed on one path. That counts if a place in the code makes it so:
/// any allocation can fail, and any argument can be null.
pub(crate) fn is_on_a_written_path(tag: Tag) -> bool {
    is_evidence(tag) && site_of(tag).is_some()
}

/// An access fails in one of the objects that a pointer may lead to. Their offsets are merged, so one that varies may
/// belong to another object. And a pointer that may lead anywhere has been lost track of.
pub(crate) fn blames_one_target(end: &Int, targets: &[Target]) -> bool {
    end.as_constant().is_some() && !targets.contains(&Target::Unknown)
}

/// A visit fails only on the path that skips a loop: something is still empty, and would fail any index at all, or a
/// minimum and a maximum are both still at their type's limits. Or it fails only in one case of a callee's summary.
pub(crate) fn fails_by_chance(kind: CheckKind, failure: &Failure, value: Tag) -> bool {
    match *failure {
        // The block has room for a terminator alone.
        Failure::Outside { size, object: None, .. } => size.high <= 1,
        Failure::Zero => kind == CheckKind::Division && value == Tag::NONE,
        Failure::TooLarge { limit, .. } => limit.high == 0 && !is_evidence(value),
        Failure::Overflows { result, ty } => {
            ty.signed && ty.bits >= 32 && (result.low / 2).unsigned_abs().abs_diff(ty.max() as u128) <= 1
        }
        _ => false,
    }
}

/// A visit inside a loop, whose index nothing in the code bounds. If its first rounds pass, the loop probably ends in
/// time, at a sentinel or a count that is not known. That a later round was unrolled, and fails, adds nothing.
pub(crate) fn runs_on(body: &Body, block: u32, failure: &Failure, value: Tag) -> bool {
    is_past_the_end(failure) && !is_evidence(value) && !is_untested(value) && body.graph.loop_of(block).is_some()
}

pub(crate) fn is_past_the_end(failure: &Failure) -> bool {
    match failure {
        Failure::Outside { offset, .. } => offset.low >= 0,
        failure => matches!(failure, Failure::TooLarge { .. }),
    }
}

/// Narrowing is so often meant that only a value which never fits is worth a diagnostic.
pub(crate) fn can_be_possible(kind: CheckKind) -> bool {
    kind != CheckKind::Conversion
}
