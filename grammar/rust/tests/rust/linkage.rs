//! The analysis takes a function's arguments from its calls only if the IR shows them all.

use invar_ir::Linkage;

use super::lower;

fn has_only_visible_callers(text: &str, name: &str) -> bool {
    let module = lower(text).module;
    let function = module.functions.iter().find(|function| &*function.name == name).expect(name);
    function.linkage == Linkage::Private && !module.exposed.contains(&function.name)
}

#[test]
fn a_private_function_that_is_only_called_is_closed() {
    let text = "struct S; impl S { fn m(&self) {} } fn f(x: u8) {} pub fn g(s: S) { f(1); s.m(); (|| f(2))(); }";
    assert!(has_only_visible_callers(text, "f") && has_only_visible_callers(text, "S::m"));
    assert!(!has_only_visible_callers(text, "g"));
}

#[test]
fn any_other_mention_opens_a_function() {
    for rest in [
        "fn g() { let p = f; }",
        "fn g(v: &[u8]) { v.iter().copied().for_each(f); }",
        "fn g() { unknown!(f); }",
        "fn g() { crate::f(1); }",
        "fn g() { assert!(true, \"{:?}\", f(1)); }",
        "fn g() { f(#[cfg(a)] 1, #[cfg(not(a))] 2); }",
        "fn g() { f(1; }",
        "#[test] #[should_panic] fn g() { f(1); }",
        "static TABLE: [fn(u8); 1] = [f];",
        "use self::f as other;",
        "mod child;",
        "include!(\"more.rs\");",
        "macro_rules! m { () => { f(1) } }",
        "#[derive(D)] struct S { #[d(with = \"f\")] x: u8 }",
    ] {
        assert!(!has_only_visible_callers(&format!("fn f(x: u8) {{}}\n{rest}"), "f"), "{rest}");
    }
}

#[test]
fn a_method_is_open_to_any_receiver_of_unknown_type() {
    assert!(!has_only_visible_callers("struct S; impl S { fn m(&self) {} } fn g() { make().m(); }", "S::m"));
    assert!(!has_only_visible_callers("struct S; impl Drop for S { fn drop(&mut self) {} }", "<S as Drop>::drop"));
}
