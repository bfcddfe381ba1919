//! Whatever an operation gives on members of its operands' ranges is a member of the abstract result.

use invar_ir::{BinaryOp, Comparison, ExprKind, IntType, Overflow, Stmt, Type};
use proptest::prelude::*;
use proptest::sample::select;

use crate::code::{Code, result};

/// A range of the type, and a member of it.
fn operand(ty: IntType) -> impl Strategy<Value = [i128; 3]> {
    let value = prop_oneof![ty.min()..=ty.max(), ty.min().max(-9)..=9, select(vec![ty.min(), ty.max()])];
    [value.clone(), value.clone(), value].prop_map(|mut values| {
        values.sort_unstable();
        values
    })
}

fn operands() -> impl Strategy<Value = (IntType, [i128; 3], [i128; 3])> {
    let ty = (select(vec![8, 16, 32]), any::<bool>()).prop_map(|(bits, signed)| IntType { bits, signed });
    ty.prop_flat_map(|ty| (Just(ty), operand(ty), operand(ty)))
}

fn wrap(value: i128, ty: IntType) -> i128 {
    (value - ty.min()).rem_euclid(1 << ty.bits) + ty.min()
}

fn exact(op: BinaryOp, left: i128, right: i128, ty: IntType) -> Option<i128> {
    let count = Some(right).filter(|count| (0..ty.bits.into()).contains(count));
    Some(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div => left.checked_div(right)?,
        BinaryOp::Rem => left.checked_rem(right)?,
        BinaryOp::Shl => left << count?,
        BinaryOp::Shr => left >> count?,
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        BinaryOp::Min => left.min(right),
        BinaryOp::Max => left.max(right),
    })
}

fn operator() -> impl Strategy<Value = BinaryOp> {
    use BinaryOp::*;
    select(vec![Add, Sub, Mul, Div, Rem, Shl, Shr, And, Or, Xor, Min, Max])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, failure_persistence: None, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn an_operation_that_wraps(op in operator(), (ty, left, right) in operands()) {
        let mut code = Code::new(Some(Type::Int(ty)));
        let (x, y) = (code.within(ty, left[0], left[2]), code.within(ty, right[0], right[2]));
        let value = code.binary(op, x, y, Overflow::Wraps);
        let found = result(&code.returning(Some(value)));
        prop_assert!(exact(op, left[1], right[1], ty).is_none_or(|exact| found.contains(wrap(exact, ty))), "{found:?}");
    }

    #[test]
    fn a_conversion((from, value, _) in operands(), (to, ..) in operands()) {
        let mut code = Code::new(Some(Type::Int(to)));
        let x = code.within(from, value[0], value[2]);
        let cast = code.ir.expr(ExprKind::Cast(x), Type::Int(to), None);
        prop_assert!(result(&code.returning(Some(cast))).contains(wrap(value[1], to)));
    }

    #[test]
    fn a_guard_on_a_result_keeps_the_operands_that_pass(op in operator(), (ty, left, right) in operands()) {
        let Some(exact) = exact(op, left[1], right[1], ty) else { return Ok(()) };
        let mut code = Code::new(Some(Type::Int(ty)));
        let (x, y) = (code.within(ty, left[0], left[2]), code.within(ty, right[0], right[2]));
        let (value, limit) = (code.binary(op, x, y, Overflow::Wraps), code.ir.int(wrap(exact, ty), ty));
        let condition = code.compare(Comparison::Le, value, limit);
        code.ir.push(Stmt::Assume { condition, evidence: None });
        prop_assert!(result(&code.returning(Some(x))).contains(left[1]));
    }
}
