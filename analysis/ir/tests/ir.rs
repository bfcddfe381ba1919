//! The printer and the verifier, on functions built by hand.

use invar_ir::*;

const INT: IntType = IntType::signed(32);
const I32: Type = Type::Int(INT);
const POINTER: Type = Type::Pointer { pointee: 4 };

fn start() -> (FunctionBuilder, SiteId) {
    let mut builder = FunctionBuilder::new("f".into(), Linkage::Shared, 64);
    let site = builder.site(Site::new(Span::new(0, 1), Role::Statement));
    (builder, site)
}

fn add(builder: &mut FunctionBuilder, left: ExprId, right: ExprId, overflow: Overflow) -> ExprId {
    builder.expr(ExprKind::Binary { op: BinaryOp::Add, left, right, overflow }, I32, None)
}

/// `int f(int i) { int a[8]; while (i < 8) { a[i] = i + 1; i++; } return i; }`
fn fill_array() -> (Function, SourceMap) {
    let (mut b, site) = start();
    let var = b.variable(Some("i".into()), I32, None);
    (b.function.parameters, b.function.result) = (vec![var], Some(I32));
    let object = b.object(Object::Local { name: "a".into(), bytes: Some(32), site: None });
    let (head, body, exit) = (b.new_block(), b.new_block(), b.new_block());
    b.push(Stmt::Begin { object, bytes: None });
    b.jump(head);

    b.switch_to(head);
    b.push(Stmt::Mark(Mark::LoopHead(site)));
    let (i, one, eight) = (b.read(var), b.int(1, INT), b.int(8, INT));
    let condition = b.expr(ExprKind::Compare { op: Comparison::Lt, left: i, right: eight }, Type::BOOL, None);
    b.terminate(Terminator::Branch { condition, then: body, otherwise: exit });

    b.switch_to(body);
    let obligations = vec![Obligation::Below { value: i, limit: eight, inclusive: false }];
    b.push(Stmt::Check(Check { kind: CheckKind::Index, site, obligations, stops: false }));
    let base = b.expr(ExprKind::Address(object), POINTER, None);
    let address = b.expr(ExprKind::Offset { base, index: i, stride: 4, length: Some(8) }, POINTER, None);
    let sum = add(&mut b, i, one, Overflow::Undefined);
    let value = b.spill(sum);
    b.push(Stmt::Store { address, value, site: None });
    b.push(Stmt::Assign { var, value, site: Some(site) });
    b.jump(head);

    b.switch_to(exit);
    b.terminate(Terminator::Return(Some(i)));
    b.finish()
}

#[test]
fn prints_a_function() {
    let expected = "\
fn f(i: i32) -> i32
    var %1: i32
b0:
    begin a
    goto b1
b1:
    # loop head @0
    if i < 8 goto b2 else b3
b2:
    check index: 0 <= i < 8 @0
    %1 = i + 1
    i32[&a + i * 4 of 8] = %1
    i = %1 @0
    goto b1
b3:
    return i
";
    assert_eq!(fill_array().0.to_string(), expected);
}

#[test]
fn printing_tells_apart_what_differs() {
    let (mut b, _) = start();
    let [outer, inner] = [(); 2].map(|()| b.variable(Some("x".into()), I32, None));
    let (left, right) = (b.read(outer), b.read(inner));
    let wrapped = add(&mut b, left, right, Overflow::Wraps);
    let sum = add(&mut b, left, wrapped, Overflow::Undefined);
    let literal = b.object(Object::Literal(b"a\"\n\0".as_slice().into()));
    let text = b.expr(ExprKind::Address(literal), POINTER, None);
    b.push(Stmt::Evaluate(sum));
    b.push(Stmt::Escape(text));
    let lines = b.finish().0.block_lines(Function::ENTRY);
    assert_eq!(lines, ["evaluate x + (x +% x.1)", r#"escape &"a\"\n""#, "return"]);
}

#[test]
fn accepts_a_well_formed_function() {
    let (function, map) = fill_array();
    assert_eq!(verify(&function, &map), Ok(()));
}

#[track_caller]
fn rejects(fault: &str, build: impl FnOnce(&mut FunctionBuilder, ExprId)) {
    let (mut builder, _) = start();
    let one = builder.int(1, INT);
    build(&mut builder, one);
    let (function, map) = builder.finish();
    let message = verify(&function, &map).unwrap_err();
    assert!(message.contains(fault), "{message}");
}

#[test]
fn rejects_ids_out_of_range() {
    rejects("no variable 3", |b, value| b.push(Stmt::Assign { var: VarId(3), value, site: None }));
    rejects("no expression 9", |b, _| b.push(Stmt::Evaluate(ExprId(9))));
    rejects("no object 0", |b, _| b.push(Stmt::Begin { object: ObjectId(0), bytes: None }));
    rejects("no site @1", |b, _| b.push(Stmt::Mark(Mark::Statement(SiteId(1)))));
    rejects("no block b1", |b, _| b.jump(BlockId(1)));
    rejects("does not precede", |b, one| b.function.exprs[0].kind = ExprKind::Cast(one));
}

#[test]
fn rejects_wrong_types() {
    rejects("outside the type", |b, _| _ = b.int(256, IntType::unsigned(8)));
    rejects("expected i32, found u8", |b, one| {
        let byte = b.int(1, IntType::unsigned(8));
        add(b, one, byte, Overflow::Wraps);
    });
    rejects("i32 cannot be compared with ptr", |b, left| {
        let right = b.expr(ExprKind::Null, POINTER, None);
        b.expr(ExprKind::Compare { op: Comparison::Eq, left, right }, I32, None);
    });
    rejects("`i32[1] = 1`: expected a pointer", |b, one| b.push(Stmt::Store { address: one, value: one, site: None }));
    rejects("has no result", |b, one| b.terminate(Terminator::Return(Some(one))));
}

#[test]
fn rejects_overlapping_cases() {
    rejects("two cases overlap", |b, value| {
        let cases = [(5, 9), (0, 5)].map(|(low, high)| SwitchCase { low, high, target: Function::ENTRY }).to_vec();
        b.terminate(Terminator::Switch { value, cases, default: Function::ENTRY, site: None });
    });
}

#[test]
fn rejects_huge_expressions() {
    rejects("deeper than", |b, one| _ = (0..MAX_EXPR_DEPTH).fold(one, |sum, _| add(b, sum, one, Overflow::Wraps)));
    rejects("nodes as a tree", |b, one| _ = (0..12).fold(one, |sum, _| add(b, sum, sum, Overflow::Wraps)));
}
