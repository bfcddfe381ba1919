//! What holds of every row. What the rows mean is tested on C programs, through the analysis.

use invar_ir::{ExprKind, Linkage, Object, Role, Stmt, verify};

use invar_c_preprocessor::{Configuration, Options, Target};

use super::format::{Count, Dialect, Format};
use super::*;

fn abi(target: Target) -> Abi {
    *Configuration::from(Options { target, ..Options::default() }).platform.abi()
}

fn ir_type(ty: Returns, target: Target) -> Option<Type> {
    match ty {
        Returns::Void => None,
        _ if ty.is_pointer() || ty == Returns::Rest => Some(Type::Pointer { pointee: 1 }),
        _ => Some(ty.integer(&abi(target)).map_or(Type::Float { bytes: 8 }, Type::Int)),
    }
}

/// Emits a call whose arguments are all read from memory, but for strings, which are `text` if that is given.
fn emit(model: Model, target: Target, types: &[Type], text: Option<&str>) -> Option<invar_ir::Function> {
    let mut builder = FunctionBuilder::new("f".into(), Linkage::Shared, target.pointer_bits());
    let argument = |ty: &Type| {
        let kind = match text.filter(|_| ty.is_pointer()) {
            Some(text) => ExprKind::Address(builder.object(Object::Literal(format!("{text}\0").as_bytes().into()))),
            None => {
                let address = builder.expr(ExprKind::Any, Type::Pointer { pointee: 0 }, None);
                ExprKind::Load { address, name: None }
            }
        };
        Argument {
            value: builder.expr(kind, *ty, None),
            span: None,
            is_volatile_pointee: false,
            is_standard_stream: false,
        }
    };
    let arguments: Vec<_> = types.iter().map(argument).collect();
    let invocation = Invocation {
        arguments: &arguments,
        result: ir_type(model.result(), target),
        is_discarded: false,
        site: Site::new(Span::default(), Role::Expression),
        callee: Span::default(),
        abi: abi(target),
        wraps: false,
        errno: Some(builder.object(Object::Global(Object::ERROR_NUMBER.into()))),
        mutex: MutexKind::Unknown,
        own_sites: 0..usize::MAX,
    };
    match model.emit(&mut builder, &invocation) {
        Emitted::Value(value) => assert_eq!(Some(builder.function.expr(value).ty), invocation.result),
        Emitted::Nothing => assert_eq!(invocation.result, None),
        Emitted::Refused => return None,
    }
    let (function, map) = builder.finish();
    assert_eq!(verify(&function, &map), Ok(()), "{}", model.name);
    Some(function)
}

fn parameters(model: Model, target: Target) -> Vec<Type> {
    model.row.parameters.iter().filter_map(|each| ir_type(*each, target)).collect()
}

#[test]
fn every_model_emits_valid_code() {
    for (model, target) in all().flat_map(|model| Target::ALL.map(|target| (model, target))) {
        for text in [None, Some("%d"), Some("%s and %5s"), Some("%n"), Some("%")] {
            assert!(emit(model, target, &parameters(model, target), text).is_some(), "{}", model.name);
        }
    }
}

#[test]
fn no_name_has_two_rows() {
    assert!(all().all(|model| std::ptr::eq(find(model.name).unwrap().row, model.row)));
    assert_eq!(find("__builtin_memcpy").unwrap().name, "memcpy");
    assert!(find("clz").is_none());
}

#[test]
fn no_argument_is_read_after_a_write_and_every_write_is_declared() {
    for model in all() {
        let function = emit(model, Target::Lp64, &parameters(model, Target::Lp64), None).unwrap();
        let (mut has_written, errno) = (false, ObjectId(0));
        for stmt in function.blocks.iter().flat_map(|block| &block.stmts) {
            stmt.for_each_expr(|root| {
                function.walk(root, &mut |_, expr| {
                    assert!(!(has_written && matches!(expr.kind, ExprKind::Load { .. })), "{}", model.name);
                });
            });
            // Each use of `errno` finds a new value, so setting it counts as no write.
            let is_errno = |address| function.expr(address).kind == ExprKind::Address(errno);
            has_written |= !matches!(*stmt, Stmt::Fill { address, .. } if is_errno(address))
                && matches!(
                    stmt,
                    Stmt::Store { .. } | Stmt::Fill { .. } | Stmt::Copy { .. } | Stmt::Forget(_) | Stmt::Call(_)
                );
        }
        assert!(!has_written || model.access() == Access::Writes, "{}", model.name);
    }
}

#[test]
fn a_call_that_does_not_fit_is_refused() {
    let (int, pointer) = (Type::Int(IntType::signed(32)), Type::Pointer { pointee: 0 });
    let read = find("read").unwrap();
    assert!(emit(read, Target::Lp64, &[int, pointer, int], None).is_some());
    assert!(emit(read, Target::Lp64, &[int, pointer], None).is_none());
    assert!(emit(read, Target::Lp64, &[pointer, pointer, int], None).is_none());
    assert!(emit(read, Target::Lp64, &[int, pointer, int, int], None).is_none());
}

#[test]
fn formats_are_cut_into_directives() {
    let parts = |text: &str, dialect| {
        let format = Format::parse(text.as_bytes(), dialect)?;
        let directives = format.directives.iter().map(|each| (each.width, each.precision, each.conversion as char));
        Some((format.plain, directives.collect::<Vec<_>>()))
    };
    let (absent, star, given) = (Count::Absent, Count::Star, Count::Given);
    assert_eq!(
        parts("%-08.3lld%% %.*s", Dialect::Print),
        Some((2, vec![(given(8), given(3), 'd'), (absent, star, 's')]))
    );
    assert_eq!(parts("%*3d %9[^]%d]!", Dialect::Scan), Some((2, vec![(star, absent, 'd'), (given(9), absent, 's')])));
    for undefined in ["%", "%1$d", "%m", "%[", "%99999999999d"] {
        assert_eq!(parts(undefined, Dialect::Print).or(parts(undefined, Dialect::Scan)), None, "{undefined}");
    }
}
