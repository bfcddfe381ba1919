use std::sync::Arc;

use invar_ir::Linkage;
use invar_syntax::Frontend;
use invar_while::WhileFrontend;

use crate::lower;

/// The last function's statements and terminators, without marks and sites.
fn code(text: &str) -> String {
    let unit = lower(text);
    assert_eq!(unit.notes, []);
    let printed = unit.module.functions.last().unwrap().to_string();
    let lines = printed.lines().skip_while(|line| *line != "b0:").map(str::trim).filter(|line| !line.starts_with('#'));
    lines.map(|line| line.split(" @").next().unwrap()).collect::<Vec<_>>().join("; ").replace(":;", ":")
}

#[test]
fn both_spellings_mean_the_same() {
    assert_eq!(
        code("x := 1; if not (x = 1) and x or y { print x; }"),
        code("x = 1; if (!(x == 1) && x || y) write(x);")
    );
}

#[test]
fn connectives_become_branches() {
    assert_eq!(
        code("assert x = 0 or not y / x;"),
        "b0: if x == 0 goto b1 else b2; b1: return; \
         b2: check division: x or stop; check assertion: (y / x) == 0 or stop; goto b1"
    );
}

#[test]
fn an_array_keeps_the_length_it_was_declared_with() {
    assert_eq!(
        code("array a[n]; n := 0; a[1] := 2;"),
        "b0: %1 = n; begin a bytes max(%1, 0); n = 0; check index: 0 <= 1 < %1 or stop; int[&a + 1 * 1] = 2; return"
    );
}

#[test]
fn a_function_named_main_is_an_entry_point() {
    let functions = |text| -> Vec<_> {
        lower(text).module.functions.iter().map(|function| (function.name.to_string(), function.linkage)).collect()
    };
    assert_eq!(functions("fn f() {} f();"), [("f".into(), Linkage::Private), ("main".into(), Linkage::Shared)]);
    assert_eq!(
        functions("fn main() {} main();"),
        [("main".into(), Linkage::Shared), ("top level".into(), Linkage::Shared)]
    );
    assert_eq!(functions("// nothing"), []);
}

#[test]
fn an_edit_changes_only_its_own_function() {
    let mut frontend = WhileFrontend::new();
    let before = frontend.update("fn f() { return 1; } fn g() { return 2; } print f();".into());
    let text = "// moved\nfn f() { return 1; } fn g() { return 3; } print f();";
    let after = frontend.update(text.into());
    let kept = before.module.functions.iter().zip(&after.module.functions).map(|(old, new)| Arc::ptr_eq(old, new));
    assert_eq!(kept.collect::<Vec<_>>(), [true, false, true]);
    assert_eq!(after, lower(text));
}
