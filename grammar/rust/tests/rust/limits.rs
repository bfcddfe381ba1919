//! Past a limit a function is degraded. The stack holds, and the work stays in proportion.

use super::lower;

/// The stack that the server gives an analysis.
const STACK: usize = 16 << 20;

fn problem(text: String) -> Option<String> {
    let lower = move || lower(&text).sources.into_iter().find_map(|source| Some(source.problem?.reason.to_string()));
    std::thread::Builder::new().stack_size(STACK).spawn(lower).unwrap().join().unwrap()
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_expressions_name_the_limit() {
    let forms = [
        ("(", ")"),
        ("{", "}"),
        ("-", ""),
        ("&", ""),
        ("[", "]"),
        ("Some(", ")"),
        ("|| ", ""),
        ("x + ", ""),
        ("x > 0 && ", ""),
        ("", ".min(x)"),
        ("", ".0"),
        ("if x > 0 {", "} else { x }"),
        ("match x { _ => ", "}"),
        ("for i in 0..x {", "}"),
        ("(0..x).map(|x| ", ")"),
        ("Some(x).map(|x| ", ")"),
    ];
    for (open, close) in forms {
        let text = |depth| format!("fn f(x: i8) {{ {}; }}", nested(open, "x", close, depth));
        assert_eq!(problem(text(30)), None, "{open}{close}");
        assert_eq!(problem(text(5000)).as_deref(), Some("it nests more than 128 levels deep"), "{open}{close}");
    }
}

#[test]
fn deep_types_patterns_and_items_are_given_up() {
    assert_eq!(problem(format!("fn f(x: {}) {{ x; }}", nested("&(", "u8", ",)", 5000))), None);
    assert!(problem(format!("fn f() {{ let {} = g(); }}", nested("(", "x", ",)", 5000))).is_some());
    assert!(problem(format!("fn f() {{ {}; }}", nested("vec![", "1", "]", 300))).is_some());
    assert_eq!(problem(nested("mod m {", "fn f() {}", "}", 5000)), None);
    assert_eq!(problem(nested("fn f() {", "", "}", 500)), None);
}

#[test]
fn definitions_that_recur_or_double_end() {
    let doubling: String =
        (1..80).map(|n| format!("type T{n} = (T{0}, T{0}); struct S{n}(S{0}, S{0});", n - 1)).collect();
    let chain: String = (1..2000).map(|n| format!("const C{n}: u32 = C{} + 1;", n - 1)).collect();
    let tuples = "let x = (x, x);".repeat(80);
    for text in [
        format!("type T0 = u8; struct S0(u8); {doubling} fn f(t: T79, s: S79) {{ let u = (t, s); s.g(); }}"),
        format!("const C0: u32 = 0; {chain} fn f() -> u32 {{ C1999 }}"),
        format!("fn f(x: u8) {{ {tuples} }}"),
        "type A = B; type B = A; const C: usize = C; struct L(Box<L>); fn f(a: A, l: L) { [l; C]; }".into(),
        "use a::*; mod a { pub use super::b::*; } mod b { pub use super::a::*; } fn f() { g(); }".into(),
    ] {
        assert_eq!(problem(text), None);
    }
    assert!(problem("macro_rules! m { () => { (m!(), m!()) } } fn f() { m!(); }".into()).is_some());
}

#[test]
fn long_chains_are_not_deep() {
    let branches: String = (0..3000).map(|n| format!("if x == {n} {{ {n} }} else ")).collect();
    assert_eq!(problem(format!("fn f(x: u32) -> u32 {{ {branches} {{ 0 }} }}")), None);
    let values: Vec<String> = (0..3000).map(|n| (2 * n).to_string()).collect();
    assert_eq!(problem(format!("fn f(x: u32) -> bool {{ matches!(x, {}) }}", values.join(" | "))), None);
}

#[test]
fn too_much_forgetting_skips_the_function() {
    let statements: String = (0..1000).map(|n| format!("let mut v{n} = 0u8; unknown!();")).collect();
    assert!(problem(format!("fn f() {{ {statements} }}")).is_some_and(|reason| reason.contains("too many")));
}
