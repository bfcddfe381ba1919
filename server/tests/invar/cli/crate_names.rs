//! Names in a crate whose meaning is easy to get wrong.

use super::crates::{package, reader};

/// The crate's items, and an expression that is 200 in some build.
const TRAPS: [(&str, &str); 19] = [
    ("", "{ macro_rules! m { () => { 1 } } let _ = m!(); macro_rules! m { () => { 200 } } m!() }"),
    (
        "#[cfg(unix)] mod a { #[macro_export] macro_rules! m { () => { 1 } } }
         #[cfg(not(unix))] mod b { #[macro_export] macro_rules! m { () => { 200 } } }",
        "crate::m!()",
    ),
    (
        "mod x { macro_rules! big { () => { const N: u8 = 200; } } pub(crate) use big; }
         #[cfg(unix)] macro_rules! declare { () => { const N: u8 = 1; } }
         #[cfg(not(unix))] use x::big as declare;
         declare!();",
        "N",
    ),
    ("macro_rules! rows { ($([$($x:expr),*]),*) => { 0 $(+ { $(let _ = $x;)* 100 })* } }", "rows!([1], [])"),
    (
        "const N: u8 = 1; mod big { pub const N: u8 = 200; } macro_rules! open { () => { use crate::big::*; } }",
        "{ open!(); N }",
    ),
    ("fn size(_: u8) -> u8 { 1 }", "{ other::define!(size(x) = 200); size(0) }"),
    (
        "mod a { pub mod size {} pub fn size() -> u8 { 1 } } mod b { pub fn size() -> u8 { 200 } }
         use a::size::{self}; use b::*;",
        "size()",
    ),
    (
        "mod a { pub mod size {} fn size() -> u8 { 1 } } mod b { pub fn size() -> u8 { 200 } } use a::size; use b::*;",
        "size()",
    ),
    (
        "pub struct Range; trait Long { fn len(self) -> usize; }
         impl Long for std::ops::Range<usize> { fn len(self) -> usize { 200 } }",
        "(0usize..4).len() as u8",
    ),
    (
        "pub struct Range; mod a { use std::ops::Range; pub trait Long { fn len(self) -> usize; }
         impl Long for Range<usize> { fn len(self) -> usize { 200 } } } use a::Long;",
        "(0usize..4).len() as u8",
    ),
    (
        "struct A; impl A { fn size(&self) -> u8 { 1 } } trait Size: Sized { fn size(self) -> u8 { 200 } }
         const _: () = { impl Size for A {} };",
        "A.size()",
    ),
    ("macro_rules! count { ($($t:tt)*) => { 0 $(+ { let _ = stringify!($t); 50 })* } }", "count!(a\n/// two more\nb)"),
    ("macro_rules! m { ($m:meta) => { 1 }; ($($t:tt)*) => { 200 } }", "m!(a + 1)"),
    (
        "#[macro_export] macro_rules! inner { () => { 200 } }
         #[macro_export(local_inner_macros)] macro_rules! outer { () => { inner!() } }
         macro_rules! inner { () => { 1 } }",
        "outer!()",
    ),
    ("macro_rules! m { () => { 200 } } #[cfg_attr(unix, macro_use)] mod a { macro_rules! m { () => { 1 } } }", "m!()"),
    ("mod a { pub fn size() -> u8 { 200 } } use a::*; #[test] fn size() {}", "size()"),
    (
        "mod a { const N: u8 = 1; pub use crate::b::*; } mod b { pub const N: u8 = 2; }
         mod c { pub const N: u8 = 200; } use a::*; use c::*;",
        "N",
    ),
    (
        "struct A; #[cfg(unix)] impl A { fn size(&self) -> u8 { 1 } } struct B; impl B { fn size(&self) -> u8 { 200 } }
         impl std::ops::Deref for A { type Target = B; fn deref(&self) -> &B { &B } }",
        "A.size()",
    ),
    ("trait Pow { fn pow(self, _: u32) -> u8; } impl Pow for u8 { fn pow(self, _: u32) -> u8 { 1 } }", "200u8.pow(1)"),
];

#[test]
fn a_name_is_never_given_the_wrong_meaning() {
    let is_wrong = |(items, expression): &(&str, &str)| {
        let (low, high) = package(&format!("{items}\n{}", reader(expression)), &[]).last_value("src/lib.rs");
        !(low..=high).contains(&200)
    };
    assert_eq!(Vec::from_iter(TRAPS.into_iter().filter(is_wrong)), []);
}

#[test]
fn a_macro_that_is_imported_is_expanded_among_items() {
    let macros = "macro_rules! declare { ($name:ident) => { const $name: u8 = 7; } }\npub(crate) use declare;\n";
    for used in ["use macros::declare; declare!(N);", "macros::declare!(N);", "use macros::*; declare!(N);"] {
        let folder = package(&format!("{used}\nmod macros;\n{}", reader("N")), &[("src/macros.rs", macros)]);
        assert_eq!(folder.last_value("src/lib.rs"), (7, 7), "{used}");
    }
}

#[test]
fn what_the_text_of_a_macro_or_a_hidden_module_calls_may_be_passed_anything() {
    let callee = "pub fn call() -> u8 { same(3) }\nfn same(value: u8) -> u8 {\n    value\n}\n";
    for (macros, used) in [
        ("macro_rules! m { ($n:literal) => { same(200) } }", "pub fn other() -> u8 { m!(-1) }"),
        ("macro_rules! m { ($n:literal, $name:ident) => { mod $name; } }", "m!(-1, more);"),
        ("", "pub const RUN: fn() = { #[path = \"more.rs\"] mod more; more::run };"),
    ] {
        let root = "#[macro_use]\nmod macros;\npub mod a;\n";
        let folder = package(root, &[("src/macros.rs", macros), ("src/a.rs", &format!("{used}\n{callee}"))]);
        assert_eq!(folder.last_value("src/a.rs"), (0, 255), "{used}");
    }
}

#[test]
fn a_long_chain_of_constants_means_the_same_whatever_was_lowered_before() {
    let chain: String = (1..=80).map(|n| format!("const C{n}: u8 = C{} + 1;\n", n - 1)).collect();
    for used in ["C40", "C80"] {
        let after = |earlier: &str| {
            let root = format!("const C0: u8 = 0;\n{chain}pub fn earlier() -> u8 {{ {earlier} }}\n{}", reader(used));
            package(&root, &[]).last_value("src/lib.rs")
        };
        assert_eq!([after("C80"), after("C20 + C40 + C60")], [after("0"); 2], "{used}");
    }
}

#[test]
fn a_version_of_a_macro_leads_to_the_same_version() {
    let version = |condition| {
        format!(
            "#[cfg({condition})] macro_rules! m {{ () => {{}}; ($a:tt $($b:tt)*) => {{ other(1 / $a); m!($($b)*); }} }}\n"
        )
    };
    let root = format!("{}{}pub fn f(a: u8) {{ m!({}); }}\n", version("unix"), version("not(unix)"), "a ".repeat(12));
    let checks = package(&root, &[]).run("check --all --format json src").json()["files"][0]["checks"].take();
    assert!((1..=24).contains(&checks.as_array().unwrap().len()), "{checks}");
}
