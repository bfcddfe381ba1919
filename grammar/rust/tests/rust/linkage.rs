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
fn text_of_another_file_opens_a_function() {
    for rest in [
        "mod inner { mod child; }",
        "cfg_if::cfg_if! { if #[cfg(unix)] { mod unix; } }",
        "macro_rules! m { ($name:ident) => { mod $name; } }",
        "macro_rules! m { ($keyword:tt $name:ident {}) => { $keyword $name; } } m!(mod child {});",
        "fn g() { #[path = \"child.rs\"] mod child; }",
        "const _: () = { #[path = \"child.rs\"] mod child; };",
        "fn g() -> u8 { 1 + std::include!(\"more.rs\") }",
        "fn g() { r#include!(\"more.rs\") }",
        "fn g() { use core::{include as paste}; paste!(\"more.rs\") }",
        "fn g() { apply!(include) }",
        "automod::dir!(\"src\");",
        "use other::thread_local; thread_local!();",
        "struct S; impl S { accessors!(); }",
        "fn g() { mod inner { generated!(); } }",
        "macro_rules! a { () => { other::vec!(); } } macro_rules! b { () => { a!(); } } b!();",
        "macro_rules! m { ($vec:ident) => { $vec!(); } } m!(generated);",
    ] {
        assert!(!has_only_visible_callers(&format!("fn f(x: u8) {{}}\n{rest}"), "f"), "{rest}");
    }
}

#[test]
fn text_that_is_all_in_sight_opens_nothing() {
    for rest in [
        "mod inner { fn g() {} }",
        "struct S { include: bool } fn g(include: bool, s: S) { if !(include) { assert!(s.include) } }",
        "fn g(r#mod: u8) { let _ = include_str!(\"mod child;\"); }",
        "thread_local! { static N: Vec<u8> = vec![]; }",
        "macro_rules! m { ($name:ident) => { mod $name { fn g() { ::std::println!(); } } } } m!(inner);",
        "macro_rules! m { () => {}; ($first:tt $($rest:tt)*) => { m!($($rest)*); } } m!(1 2);",
        "fn g() { bail!(\"no\"); }",
        "#[derive(Serialize)] struct S;",
    ] {
        assert!(has_only_visible_callers(&format!("fn f(x: u8) {{}}\n{rest}"), "f"), "{rest}");
    }
}

#[test]
fn only_an_included_file_reaches_into_a_block() {
    assert!(has_only_visible_callers("mod child; fn g() { fn f(x: u8) {} f(1); }", "g::f"));
    assert!(!has_only_visible_callers("fn g() { fn f(x: u8) {} f(1); include!(\"more.rs\"); }", "g::f"));
    assert!(!has_only_visible_callers("mod child; struct S; fn g() { impl S { fn m(&self) {} } }", "g::S::m"));
}

#[test]
fn an_attribute_opens_the_functions_of_what_it_stands_on() {
    let is_closed = |on_type: &str, on_impl: &str| {
        has_only_visible_callers(&format!("{on_type} struct S; {on_impl} impl S {{ fn m(x: u8) {{}} }}"), "S::m")
    };
    assert!(is_closed("#[derive(Clone, core::fmt::Debug,)] #[cfg_attr(a, derive(Eq))]", "#[allow(unused)]"));
    assert!(!is_closed("", "#[pymethods]") && !is_closed("#[pin_project]", ""));
    assert!(!is_closed("#[derive(Clone, Builder)]", "") && !is_closed("#[cfg_attr(a, derive(other::Clone))]", ""));
    assert!(!has_only_visible_callers("#[pymodule] mod m { fn f(x: u8) {} }", "m::f"));
    assert!(!has_only_visible_callers("fn f(x: u8) { #![no_mangle] }", "f"));
}

#[test]
fn a_method_is_open_to_any_receiver_of_unknown_type() {
    assert!(!has_only_visible_callers("struct S; impl S { fn m(&self) {} } fn g() { make().m(); }", "S::m"));
    assert!(!has_only_visible_callers("struct S; impl Drop for S { fn drop(&mut self) {} }", "<S as Drop>::drop"));
}

#[test]
fn what_can_run_without_a_call_in_the_ir_is_exposed() {
    for (text, name) in [
        ("pub fn f() {}", "f"),
        ("fn main() {}", "main"),
        ("struct S; impl S { pub(crate) fn m(&self) {} } fn g(s: S) { s.m() }", "S::m"),
        ("struct S; impl Drop for S { fn drop(&mut self) {} }", "<S as Drop>::drop"),
        ("struct S; impl Neg for S { fn neg(self) -> S { S } }", "<S as Neg>::neg"),
        ("trait T { fn provided(&self) {} }", "T::provided"),
        ("#[test] fn f() {}", "f"),
        ("#[cfg_attr(test, test)] fn f() {}", "f"),
        ("#[unsafe(no_mangle)] extern \"C\" fn f() {}", "f"),
        ("const fn f() -> usize { 1 } const N: usize = f();", "f"),
        ("const fn f() -> usize { 1 } enum E { A = f() }", "f"),
        ("const fn f() -> usize { 1 } fn g(a: [u8; f()]) {}", "f"),
        ("const fn f() -> usize { 1 } fn g() { static N: usize = f(); }", "f"),
        ("const fn f() -> usize { 1 } fn g() { let a: [u8; f()] = make(); }", "f"),
        ("async fn f() {} async fn g() { f().await }", "f"),
        ("fn f() {} fn g() { other::spawn!(f()); }", "f"),
        ("#[cfg(a)] fn f() {} #[cfg(not(a))] fn f() {} fn g() { f() }", "f"),
    ] {
        assert!(lower(text).module.exposed.iter().any(|exposed| &**exposed == name), "{text}");
    }
}
