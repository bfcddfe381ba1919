//! An edit redoes little, and leaves no trace of the texts before it.

use std::sync::Arc;

use invar_rust::RustFrontend;
use invar_syntax::{Frontend, ProblemKind};
use invar_tests::random::Random;

use super::{lower, verified};

const TEXT: &str = "const N: usize = 4;
struct S { at: usize }
impl S {
    fn a(&self) -> usize { self.at % N }
    fn b(&self) -> usize { self.at + 1 }
}
fn c(x: u8) -> u8 { x / 2 }
";

/// The functions whose IR is not the very same after the edit.
fn changed(from: &str, to: &str) -> Vec<String> {
    let mut frontend = RustFrontend::new(64);
    let before = frontend.update(TEXT.into()).module.functions;
    let after = frontend.update(TEXT.replacen(from, to, 1).into()).module.functions;
    let new = after.iter().filter(|function| !before.iter().any(|old| Arc::ptr_eq(old, function)));
    new.map(|function| function.name.to_string()).collect()
}

#[test]
fn an_edit_changes_only_what_depends_on_it() {
    assert_eq!(changed("+ 1", "+ 2"), ["S::b"]);
    assert_eq!(changed("= 4", "= 5"), ["S::a"]);
    assert_eq!(changed("at: usize", "at: u8"), ["S::a", "S::b"]);
    assert_eq!(changed("impl S", "// A comment.\n\nimpl S"), [""; 0]);
    assert_eq!(changed("x / 2", "x /* half */ / 2"), [""; 0]);
}

#[test]
fn an_edit_in_a_body_reaches_the_functions_that_it_concerns() {
    let text = "struct S; impl S { fn m(&self) -> u8 { 1 } }\nfn f() -> u8 { }\nfn g(s: S) -> u8 { s.m() + f() }\n";
    for body in ["#![no_mangle]", "impl T for S { fn m(self) -> u8 { 2 } }", "include!(\"more.rs\")"] {
        let (mut frontend, edited) = (RustFrontend::new(64), text.replace("{ }", &format!("{{ {body} }}")));
        for version in [text, &edited, text] {
            assert!(frontend.update(version.into()) == lower(version), "{version}");
        }
    }
}

#[test]
fn an_unclosed_brace_spares_the_other_items() {
    let unit = lower(&format!("fn broken(x: u8) {{\n    if x > 1 {{\n}}\n{TEXT}"));
    let whole = unit.module.functions.iter().zip(&unit.sources).filter(|(_, source)| source.problem.is_none());
    assert_eq!(whole.map(|(function, _)| &*function.name).collect::<Vec<_>>(), ["S::a", "S::b", "c"]);
    let unit = lower("fn f(x: u8) -> u8 { let y = x + ; y }");
    assert_eq!(unit.sources[0].problem.as_ref().map(|problem| problem.kind), Some(ProblemKind::Syntax));
}

/// Also a fuzzer: every text on the way must lower to valid IR. `INVAR_RUST_EDITS` sets the number of edits.
#[test]
fn any_sequence_of_edits_gives_what_a_fresh_start_does() {
    let originals =
        [include_str!("../../../../tests/fixtures/cases/panics.rs"), include_str!("../../src/text/lexer.rs")];
    let mut random = Random::new(1);
    let (mut frontend, mut pieces) = (RustFrontend::new(64), Vec::new());
    for round in 0..std::env::var("INVAR_RUST_EDITS").map_or(150, |count| count.parse().unwrap()) {
        if round % 6 == 0 {
            pieces = originals[round / 6 % 2].split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        }
        let (at, other) = (random.below(pieces.len()), random.pick(&pieces));
        match random.below(3) {
            0 => drop(pieces.remove(at)),
            1 => pieces.insert(at, other),
            _ => pieces[at] = other,
        }
        let text = pieces.concat();
        assert!(verified(frontend.update(text.as_str().into()), &text) == lower(&text), "after editing to:\n{text}");
    }
}
