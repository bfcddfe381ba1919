//! The flags, in every language and on awkward input.

use super::*;

const WHILE: &str = "i := 2;\nk := 7;\nwhile (i < 50) {\n  i := i + 4;\n}\nsum := i + k;\n";
const C: &str =
    "int f(void) { int i = 2;\nint k = 7;\nwhile (i < 50) {\n  i = i + 4;\n}\nint sum = i + k;\nreturn sum; }\n";
const RUST: &str =
    "pub fn f() -> i32 { let mut i = 2;\nlet k = 7;\nwhile i < 50 {\n  i = i + 4;\n}\nlet sum = i + k;\nsum }\n";
const PROGRAMS: [(&str, &str); 3] = [("a.while", WHILE), ("a.c", C), ("a.rs", RUST)];

#[test]
fn every_domain_works_in_every_language() {
    let expected = [
        ("parity", "i even, k odd, sum odd"),
        ("parity-sets", "i even, k odd, sum odd"),
        ("sign", "i > 0, k > 0, sum > 0"),
        ("constant", "i = ⊤, k = 7, sum = ⊤"),
        ("congruence", "i ≡ 2 (mod 4), k = 7, sum ≡ 1 (mod 4)"),
        ("interval", "i ∈ [50, 53], k = 7, sum ∈ [57, 60]"),
        ("zone", "i ∈ [50, 53], k = 7, sum ∈ [57, 60], sum = i + 7"),
        ("full", "i = 50, k = 7, sum = 57"),
    ];
    for ((name, text), (domain, expected)) in PROGRAMS.iter().flat_map(|program| expected.map(|each| (program, each))) {
        let document = show_text(name, text, &format!("--states --domain {domain}"));
        let in_rust = expected.replace("[50, 53]", "50..=53").replace("[57, 60]", "57..=60");
        assert_eq!(
            state(&document, "states", 6),
            if *name == "a.rs" { &in_rust } else { expected },
            "{name}, {domain}"
        );
    }
}

#[test]
fn runs_paths_and_traces_work_in_every_language() {
    for (name, text) in PROGRAMS {
        let document = show_text(name, text, "--domain interval --observed --paths 20 --trace");
        for column in ["observed", "paths"] {
            assert_eq!(state(&document, column, 6), "i = 50, k = 7, sum = 57", "{name}");
        }
        assert_eq!(iterates(&document)[0], "entry: i = 2", "{name}");
    }
}

#[test]
fn short_paths_do_not_claim_that_a_line_is_unreachable() {
    let document = show("--domain interval --paths 3 examples/count.while");
    assert_eq!(document["paths_up_to"], 3);
    assert_eq!([3, 6].map(|line| state(&document, "paths", line)), ["i ∈ [0, 3]", "not reached"]);
}

#[test]
fn too_many_paths_are_cut_short() {
    let text = "x := 0; while (true) { if (input() > 0) { x := 2 * x; } else { x := 2 * x + 1; } }";
    let length = show_text("a.while", text, "--domain constant --paths 4000000000")["paths_up_to"].as_u64();
    assert!(length.is_some_and(|length| (8..100).contains(&length)), "{length:?}");
}

#[test]
fn a_delay_joins_that_often() {
    for delay in [0, 3] {
        let steps =
            iterates(&show(&format!("--trace --domain interval --widening-delay {delay} examples/count.while")));
        assert_eq!(steps.iter().take_while(|step| !step.starts_with("widen")).count(), 1 + delay, "{steps:?}");
    }
}

#[test]
fn a_set_of_maps_knows_what_one_map_cannot() {
    let text = "x := input();\ny := x;\nz := x + y;\nw := x * (x + 1);\n";
    let document = show_text("a.while", text, "--domain parity-sets");
    assert_eq!(state(&document, "states", 4), "{(x even, y even, z even, w even), (x odd, y odd, z even, w even)}");
    assert_eq!(document["hints"][1]["label"], "{(x even, y even), (x odd, y odd)}");
}

#[test]
fn runs_end_on_programs_that_do_not() {
    let text =
        "fn f(n) { return f(n + 1); }\nx := 2;\nif (input() > 0) { f(x); }\nwhile (true) {\nx := x * x;\n}\nprint x;\n";
    let document = show_text("a.while", text, "--observed");
    assert_eq!([2, 7].map(|line| state(&document, "observed", line)), ["x = 2", "not reached"]);
    assert_eq!(state(&document, "states", 7), "⊥");
}

#[test]
fn a_name_means_the_variable_on_its_line() {
    let in_blocks = "int f(void) {\n{ int x = 1; }\n{ int x = 2;\nint y = x;\nreturn y; }\n}\n";
    let shadowed = "pub fn f() -> i32 {\nlet x = 1;\nlet y = 2;\nlet x = x * y;\nx\n}\n";
    for (name, text, expected) in [("a.c", in_blocks, "x = 2, y = 2"), ("a.rs", shadowed, "y = 2, x = 2")] {
        let document = show_text(name, text, "--observed");
        assert_eq!(["states", "observed"].map(|column| state(&document, column, 4)), [expected; 2]);
    }
}

#[test]
fn the_ascii_style_has_no_other_characters() {
    for domain in invar_domains::Domain::ALL.map(|domain| domain.name()) {
        let flags = ["show", "--ascii", "--trace", "--observed", "--paths", "2", "--domain", domain];
        let text = invar(&repository(), &[&flags[..], &["examples/steps.while"]].concat()).stdout;
        assert!(text.is_ascii() && text.contains("F(X)"), "{text}");
    }
}

#[test]
fn formats_that_cannot_show_a_trace_say_so() {
    let outcome = invar(&repository(), &["show", "--trace", "--format", "dot", "examples/count.while"]);
    assert!(outcome.status == 2 && outcome.stderr.contains("--format text or json"), "{}", outcome.stderr);
}

#[test]
fn what_a_coarse_domain_forgets_is_no_evidence() {
    let text = "int f(int n) {\nint sum = 0;\nwhile (n > 0) { n--; sum = 1; }\nreturn sum;\n}\n";
    for domain in invar_domains::Domain::ALL {
        assert_eq!(show_text("a.c", text, &format!("--domain {domain}"))["checks"], serde_json::json!([]), "{domain}");
    }
}

#[test]
fn the_legend_says_why_states_are_poor() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.while"), "x := 1;\nx := x +;\n").unwrap();
    let text = invar(folder.path(), &["show", "--states", "a.while"]).stdout;
    assert!(text.ends_with("`main` is degraded: it has a syntax error, so its checks get no diagnostics.\n"), "{text}");
}
