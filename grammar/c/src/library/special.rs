//! The models that need more than a row.

use invar_ir::{BinaryOp, CheckKind, Comparison, ExprKind, Obligation, Overflow, Source, Stmt, Type};

use super::call::Call;
use super::step::Amount::{Arg, Bits, Length, Number, Sum, UpTo};
use super::step::Step;

pub(super) fn absolute(call: &mut Call) {
    let value = call.argument(0);
    let int = call.int_type(value);
    let overflow = if call.invocation.wraps { Overflow::Wraps } else { Overflow::Undefined };
    let zero = call.builder.int(0, int);
    let mut apply =
        |op, left, right| call.builder.expr(ExprKind::Binary { op, left, right, overflow }, Type::Int(int), None);
    let negated = apply(BinaryOp::Sub, zero, value);
    let larger = apply(BinaryOp::Max, value, negated);
    if overflow == Overflow::Wraps {
        return call.give(larger);
    }
    // Ranges alone do not show that one of the two is never negative.
    let magnitude = apply(BinaryOp::Max, larger, zero);
    call.check(CheckKind::Overflow, 0, Obligation::Fits(negated));
    call.give(magnitude);
}

/// The one class of characters that no locale changes.
pub(super) fn is_digit(call: &mut Call) {
    let character = call.argument(0);
    let no = |call: &mut Call| call.take(Step::Gives(Number(0)));
    let from_zero = call.compare(Comparison::Ge, character, b'0'.into());
    let to_nine = call.compare(Comparison::Le, character, b'9'.into());
    call.branch(from_zero, |call| call.branch(to_nine, Call::give_nonzero, no), no);
}

/// The result is the argument or some `unsigned char`.
pub(super) fn change_case(call: &mut Call) {
    let (character, least, most) = (call.argument(0), call.number(0), call.number(u8::MAX.into()));
    let (low, high) = (call.exact(BinaryOp::Min, character, least), call.exact(BinaryOp::Max, character, most));
    call.give_between(Some(low), Some(high), Source::Unknown);
}

/// The result for zero is undefined.
pub(super) fn count_zeros(call: &mut Call) {
    call.branch(
        call.argument(0),
        |call| call.take(Step::Between(Number(0), Sum(&[Bits(0), Number(-1)]), Source::Unknown)),
        |call| call.give_between(None, None, Source::Unknown),
    );
}

/// `memchr` finds nothing in zero bytes.
pub(super) fn find_byte(call: &mut Call) {
    call.either(|call| call.take(Step::PointsTo(0, UpTo(&Sum(&[Arg(2), Number(-1)])))), Call::give_null);
}

/// `strtol` and its like store where the number ends, if they are asked to.
pub(super) fn store_end(call: &mut Call) {
    if call.is_null(1) {
        return;
    }
    let digits = call.amount(UpTo(&Length(0)));
    let (address, value) = (call.argument(1), call.advanced(call.argument(0), digits));
    let store =
        |call: &mut Call| call.branch(address, |call| call.push(Stmt::Store { address, value, site: None }), |_| {});
    // A library may leave it alone if the base is not valid.
    let is_valid = call.count() < 3 || matches!(call.constant(call.argument(2)), Some(0 | 2..=36));
    if is_valid { store(call) } else { call.either(store, |_| {}) }
}

/// `strncat` copies a literal up to the limit; any other source need not even be terminated.
pub(super) fn append_at_most(call: &mut Call) {
    let appended = match call.text(1) {
        Some(_) => {
            let length = call.length(1);
            call.exact(BinaryOp::Min, length, call.argument(2))
        }
        None => call.amount(UpTo(&Arg(2))),
    };
    let kept = call.amount(Sum(&[Length(0), Number(1)]));
    let bytes = call.exact(BinaryOp::Add, kept, appended);
    call.check_access(0, bytes);
    call.take(Step::PointsTo(0, Number(0)));
    call.fill(0, Some(bytes));
}

/// With `MSG_TRUNC` among its flags, `recv` gives the length of the whole datagram.
pub(super) fn received(call: &mut Call) {
    let has_no_flags = call.constant(call.argument(3)) == Some(0);
    call.take(if has_no_flags { Step::Between(Number(-1), Arg(2), Source::Contract) } else { Step::AtLeast(-1) });
}

/// `time` also stores its result, if it is asked to.
pub(super) fn fill_unless_null(call: &mut Call) {
    if !call.is_null(0) {
        call.fill(0, None);
    }
}
