//! What an edit costs: the functions that are analysed again, through the real front ends.

use std::path::Path;
use std::sync::Arc;

use invar_ls::present::Language;
use invar_ls::workspace::{Document, Workspace};

/// `callee` is too large to be inlined.
const C: &str = "\
#define LIMIT 8
typedef unsigned char small;
int table[16];

int uses_macro(unsigned x) { return table[x % LIMIT]; }
int uses_type(small s) { return s + 1; }
int callee(unsigned x) {
    for (int i = 0; i < 3; i++) x ^= x >> 5;
    for (int i = 0; i < 3; i++) x += x << 2;
    for (int i = 0; i < 3; i++) x ^= x >> 9;
    for (int i = 0; i < 3; i++) x += x << 4;
    for (int i = 0; i < 3; i++) x ^= x >> 1;
    for (int i = 0; i < 3; i++) x += x << 7;
    for (int i = 0; i < 3; i++) x ^= x >> 8;
    return x & 7;
}
int tiny(int x) { return x * 2 > 9; }
int uses_tiny(int x) { return tiny(x); }
int caller(unsigned x) { return table[callee(x)]; }
int alone(int x) { return x > 4; }
";

/// The functions that are analysed when `old` becomes `new` in `source`.
fn recomputed(name: &'static str, source: &'static str, old: &str, new: &str) -> Vec<String> {
    assert!(source.contains(old));
    let edited = source.replace(old, new);
    crate::command::with_large_stack(move || {
        let folder = tempfile::tempdir().unwrap();
        let language = Language::of_path(Path::new(name)).unwrap();
        let mut document =
            Document::new(Arc::<Workspace>::default(), folder.path().join(name), language, source.into());
        document.with_program(|program| program.finish()).unwrap();
        document.edit(edited.into());
        let names = document.with_program(|program| {
            program.finish();
            program.view(0).report();
            program.recomputed()
        });
        names.unwrap().iter().map(ToString::to_string).collect()
    })
}

#[test]
fn an_edit_in_a_body_costs_that_function() {
    assert_eq!(recomputed("a.c", C, "x > 4", "x > 5"), ["alone"]);
}

#[test]
fn a_comment_or_a_move_costs_nothing() {
    assert_eq!(recomputed("a.c", C, "return x > 4;", "/* why */\n\n  return x  >  4;"), [""; 0]);
    let (first, second) =
        ("int caller(unsigned x) { return table[callee(x)]; }\n", "int alone(int x) { return x > 4; }\n");
    assert_eq!(recomputed("a.c", C, &format!("{first}{second}"), &format!("{second}{first}")), [""; 0]);
}

#[test]
fn a_macro_or_a_type_costs_its_users() {
    assert_eq!(recomputed("a.c", C, "LIMIT 8", "LIMIT 9"), ["uses_macro"]);
    assert_eq!(recomputed("a.c", C, "unsigned char", "unsigned short"), ["uses_type"]);
}

#[test]
fn callers_follow_only_if_the_summary_changes() {
    assert_eq!(recomputed("a.c", C, "x >> 5", "x >> 6"), ["callee"]);
    assert_eq!(recomputed("a.c", C, "x & 7", "x & 31"), ["callee", "caller"]);
}

#[test]
fn a_function_that_is_inlined_is_part_of_its_callers() {
    assert_eq!(recomputed("a.c", C, "2 > 9", "2 > 8"), ["tiny", "uses_tiny"]);
}

#[test]
fn rust_and_while_are_as_frugal() {
    let rust = "const N: u8 = 4;\npub fn a(x: u8) -> u8 { x % N }\npub fn b(x: u8) -> u8 { x / 2 }\n";
    assert_eq!(recomputed("a.rs", rust, "= 4", "= 5"), ["a"]);
    assert_eq!(recomputed("a.rs", rust, "x / 2", "x / 3"), ["b"]);
    assert_eq!(recomputed("a.rs", rust, "pub fn a", "// why\npub fn a"), [""; 0]);
    let program = "fn f(x) { return x + 1; }\nfn g(x) { return x * 2; }\nprint 1;\n";
    assert_eq!(recomputed("a.while", program, "* 2", "* 3"), ["g"]);
}
