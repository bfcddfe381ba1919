//! What a caller makes of a summary.

use std::sync::Arc;

use insta::assert_snapshot;
use invar_domains::Number;
use invar_ir::{Comparison, Stmt};
use invar_summary::Summary;

use crate::code::{Code, I32, POINTER, after, result};

/// `if (n < 0 || n > 7) return -1; *out = n; return 0;`
fn parse() -> Arc<Summary> {
    let mut code = Code::new(Some(I32));
    let (n, out) = (code.parameter(I32), code.parameter(POINTER));
    for (op, limit) in [(Comparison::Lt, 0), (Comparison::Gt, 7)] {
        let limit = code.int(limit);
        let condition = code.compare(op, n, limit);
        code.return_if(condition, -1);
    }
    code.store(out, 0, n);
    let zero = code.int(0);
    code.returning(Some(zero))
}

#[test]
fn success_and_failure_are_cases() {
    assert_snapshot!(after(&parse()), @r"
    result ∈ [-1, 0]
    case arg0 ∈ [-2147483648, 2147483647]; arg1[0] ∈ [-2147483648, 2147483647]; old(arg1[0]) ∈ [-2147483648, 2147483647]; result ∈ [-1, -1]; +arg1[0] -old(arg1[0]) ∈ [0, 0]
    case arg0 ∈ [0, 7]; written(arg1) ∈ [4, 4]; arg1[0] ∈ [0, 7]; result ∈ [0, 0]; +arg0 -arg1[0] ∈ [0, 0]
    writes arg1 at [0, 3]
    ");
}

/// Stores 100 and 200 in a local record, calls, returns 3 if that fails and `is_tested`, and reads at `offset`.
fn read_after(callee: Option<&Arc<Summary>>, is_tested: bool, offset: u64) -> Number {
    let mut code = Code::new(Some(I32));
    let (n, record) = (code.parameter(I32), code.local(8));
    for (offset, value) in [(0, 100), (4, 200)] {
        let value = code.int(value);
        code.store(record, offset, value);
    }
    let status = code.call(callee, &[n, record], I32);
    if is_tested {
        code.return_if(status, 3);
    }
    let value = code.load(record, offset);
    result(&code.returning(Some(value)))
}

#[test]
fn a_test_of_the_result_picks_the_case() {
    assert_eq!(read_after(Some(&parse()), true, 0), Number::range(0, 7));
    let untested = read_after(Some(&parse()), false, 0);
    assert!(untested.contains(100) && untested.contains(0));
}

#[test]
fn what_is_not_written_is_left_alone() {
    assert_eq!(read_after(Some(&parse()), false, 4), Number::constant(200));
    assert!(read_after(None, false, 4).contains(-5));
}

#[test]
fn unknown_code_in_a_callee_reaches_only_what_is_handed_to_it() {
    let logger = |hands_over: bool| {
        let mut code = Code::new(Some(I32));
        let (n, record) = (code.parameter(I32), code.parameter(POINTER));
        let status = code.call(None, &[if hands_over { record } else { n }], I32);
        code.returning(Some(status))
    };
    assert_eq!(read_after(Some(&logger(false)), false, 4), Number::constant(200));
    assert!(read_after(Some(&logger(true)), false, 4).contains(-5));
}

#[test]
fn a_callee_that_returns_only_for_some_arguments_narrows_them() {
    let mut callee = Code::new(Some(I32));
    let (n, limit) = (callee.parameter(I32), callee.int(8));
    let condition = callee.compare(Comparison::Lt, n, limit);
    callee.ir.push(Stmt::Assume { condition, evidence: None });
    let callee = callee.returning(None);

    let mut code = Code::new(Some(I32));
    let n = code.parameter(I32);
    code.call(Some(&callee), &[n], I32);
    assert_eq!(result(&code.returning(Some(n))).interval().high, 7);
}
