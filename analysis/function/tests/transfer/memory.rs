//! Loads, stores and blocks, as the postcondition tells them.

use insta::assert_snapshot;
use invar_ir::{BinaryOp, Overflow, Status, Stmt, Terminator};

use crate::code::{Code, I32, INT, POINTER, after};

#[test]
fn a_store_replaces_one_member() {
    let mut code = Code::new(None);
    let (record, value) = (code.parameter(POINTER), code.within(INT, 0, 7));
    code.store(record, 4, value);
    assert_snapshot!(after(&code.returning(None)), @r"
    arg0[4] ∈ [0, 7]; arg1 ∈ [0, 7]; +arg0[4] -arg1 ∈ [0, 0]
    writes arg0 at [4, 7]
    ");
}

#[test]
fn a_store_through_another_pointer_may_undo_it() {
    let mut code = Code::new(None);
    let (first, second) = (code.parameter(POINTER), code.parameter(POINTER));
    let (one, two) = (code.int(1), code.int(2));
    code.store(first, 0, one);
    code.store(second, 0, two);
    assert_snapshot!(after(&code.returning(None)), @r"
    written(arg0) ∈ [4, 4]; written(arg1) ∈ [4, 4]; arg1[0] ∈ [2, 2]
    writes arg0 at [0, 3]
    writes arg1 at [0, 3]
    ");
}

#[test]
fn a_step_is_told_against_the_value_on_entry() {
    let mut code = Code::new(Some(I32));
    let record = code.parameter(POINTER);
    let (old, one) = (code.load(record, 0), code.int(1));
    let old = code.ir.spill(old);
    let new = code.binary(BinaryOp::Add, old, one, Overflow::Undefined);
    code.store(record, 0, new);
    assert_snapshot!(after(&code.returning(Some(old))), @r"
    written(arg0) ∈ [4, 4]; arg0[0] ∈ [-2147483647, 2147483647]; old(arg0[0]) ∈ [-2147483648, 2147483647]; result ∈ [-2147483648, 2147483647]; +arg0[0] -old(arg0[0]) ∈ [1, 1]; +arg0[0] -result ∈ [1, 1]; +old(arg0[0]) -result ∈ [0, 0]
    writes arg0 at [0, 3]
    ");
}

#[test]
fn a_write_through_either_of_two_parameters_is_held_against_both() {
    let mut code = Code::new(None);
    let (first, second, _spared) = (code.parameter(POINTER), code.parameter(POINTER), code.parameter(POINTER));
    let (either, [left, right, rest]) = (code.ir.variable(None, POINTER, None), [(); 3].map(|()| code.ir.new_block()));
    code.ir.terminate(Terminator::Choose(vec![left, right]));
    for (arm, value) in [(left, first), (right, second)] {
        code.ir.switch_to(arm);
        code.ir.push(Stmt::Assign { var: either, value, site: None });
        code.ir.jump(rest);
    }
    code.ir.switch_to(rest);
    let (address, zero) = (code.ir.read(either), code.int(0));
    code.store(address, 0, zero);
    assert_snapshot!(after(&code.returning(None)), @r"
    writes arg0 at [-∞, +∞]
    writes arg1 at [-∞, +∞]
    writes what has escaped
    ");
}

#[test]
fn a_block_that_is_returned_is_fresh() {
    let mut code = Code::new(Some(POINTER));
    let (bytes, var, site) = (code.within(INT, 8, 64), code.ir.variable(None, POINTER, None), code.site());
    code.ir.push(Stmt::Allocate { var, bytes: Some(bytes), zeroed: false, may_fail: false, site });
    let (block, four) = (code.ir.read(var), code.int(4));
    code.store(block, 0, four);
    assert_snapshot!(after(&code.returning(Some(block))), @"arg0 ∈ [8, 64]; result: a fresh block; size(result)/1 ∈ [8, 64]; released(result) ∈ [0, 0]; result[0] ∈ [4, 4]; +arg0 -size(result)/1 ∈ [0, 0]");
}

#[test]
fn a_parameter_that_is_freed() {
    let mut code = Code::new(None);
    let (handle, site) = (code.parameter(POINTER), code.site());
    code.ir.push(Stmt::SetStatus { handle, status: Status::Freed, site });
    assert_snapshot!(after(&code.returning(None)), @r"
    released(arg0) ∈ [1, 1]
    releases arg0
    ");
}
