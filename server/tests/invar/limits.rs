//! Hard inputs through the real binary: the answer names the limit, and the rest of the file is still analysed.

use std::fs;

use invar_tests::random::Random;

use serde_json::Value;

use crate::command::{invar, repository};

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

/// The report on the first of the files.
fn check(files: &[(&str, &[u8])]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, contents)| fs::write(folder.path().join(name), contents).unwrap());
    report(folder.path(), files[0].0)
}

fn report(folder: &std::path::Path, name: &str) -> Value {
    let outcome = invar(folder, &["check", "--format", "json", name]);
    assert!(outcome.status < 2 && outcome.stderr.is_empty(), "{}", outcome.stderr);
    outcome.json()["files"][0].take()
}

/// The notes, and the reasons for which functions were not fully analysed.
fn messages(report: &Value) -> Vec<&str> {
    let all =
        |list: &str, key: &'static str| report[list].as_array().unwrap().iter().filter_map(move |it| it[key].as_str());
    all("notes", "message").chain(all("functions", "reason")).collect()
}

/// Puts `body` in a function of `x`, between `before` and a function with a mistake, which must be found.
#[track_caller]
fn survive(language: &str, before: &str, body: &str) -> Value {
    let text = match language {
        "c" => format!("{before}\nint f(int x) {{\n{body}\n}}\nint after(int z) {{ z = 0; return 1 / z; }}\n"),
        "rs" => {
            format!("{before}\npub fn f(x: i32) -> i32 {{\n{body}\n}}\npub fn after() -> i32 {{ let z = 0; 1 / z }}\n")
        }
        _ => format!(
            "{before}\nfn f(x) {{\n{body}\n}}\nfn after() {{ z := 0; return 1 / z; }}\nprint f(input());\nprint after();\n"
        ),
    };
    let report =
        check(&[(&format!("a.{language}"), text.as_bytes()), ("self.h", "#include \"self.h\"\n".repeat(2).as_bytes())]);
    let checks = report["checks"].as_array().unwrap();
    assert!(checks.iter().any(|check| check["function"] == "after"), "{language}: {report}");
    report
}

/// The limit must be one that the manual states, for every language or for the file's own.
#[track_caller]
fn assert_names(report: &Value, limit: &str) {
    assert!(messages(report).iter().any(|message| message.contains(&format!(" {limit} "))), "{:?}", messages(report));
    let page = |name: &str| fs::read_to_string(repository().join(format!("docs/{name}.md"))).unwrap().replace(',', "");
    let own_limits = |language| page(language).split("\n## ").any(|it| it.starts_with("Limits") && it.contains(limit));
    let is_own_limit = match report["path"].as_str().unwrap() {
        "a.rs" => own_limits("rust"),
        "a.while" => own_limits("while"),
        _ => false,
    };
    assert!(is_own_limit || page("limits").contains(limit), "the manual lacks {limit}");
}

#[test]
fn nested_parentheses() {
    for (language, limit) in [("c", "500"), ("rs", "128"), ("while", "200")] {
        assert_names(&survive(language, "", &format!("return {};", nested("(", "x", ")", 200_000))), limit);
        assert_eq!(messages(&survive(language, "", &format!("return {};", nested("(", "x", ")", 100)))), [""; 0]);
    }
}

#[test]
fn long_chains_of_operators() {
    assert_names(&survive("c", "", &format!("return x{};", " + x".repeat(20_000))), "2000");
    assert_names(&survive("rs", "", &format!("x{}", " + x".repeat(20_000))), "128");
}

#[test]
fn exponential_macros() {
    let macros = each(60, |n| format!("#define M{n} M{0} + M{0}\n", n + 1));
    assert_names(&survive("c", &macros, "return M0;"), "4000000");
    survive("rs", "macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*) } }", "m!(1)");
}

#[test]
fn a_header_that_includes_itself_twice() {
    assert_names(&survive("c", "#include \"self.h\"", "return x;"), "200");
}

#[test]
fn five_thousand_else_ifs() {
    for language in ["c", "rs", "while"] {
        let chain = each(5000, |n| format!("if (x == {n}) {{ return {n}; }}\nelse "));
        let report = survive(language, "", &format!("{chain}{{ return 0; }}"));
        // It is large, but it does not nest.
        assert_eq!(messages(&report).len(), 1, "{language}");
        assert_names(&report, "900");
    }
}

#[test]
fn a_function_with_too_many_operations_or_variables() {
    assert_names(&survive("while", "", &each(5001, |n| format!("v{n} := 1;\n"))), "5000");
    assert_names(&survive("while", "", &"x := 1;\n".repeat(51_000)), "50000");
}

#[test]
fn terabyte_arrays() {
    for (language, before, body) in [
        ("c", "int g[1L << 40] = {[0 ... (1L << 40) - 1] = 1};", "char a[1L << 40] = {1}; return a[1L << 40] + g[1];"),
        ("rs", "", "let (a, i) = ([0; 1 << 40], 1usize << 40); a[i]"),
        ("while", "", "array a[1099511627776]; if (x > 0) { return a[1099511627776]; } return 0;"),
    ] {
        let report = survive(language, before, body);
        assert_eq!(
            [&report["checks"][0]["kind"], &report["checks"][0]["verdict"]],
            ["index", "violated"],
            "{language}"
        );
    }
}

#[test]
fn random_bytes() {
    let mut random = Random::new(0);
    let bytes: Vec<_> = (0..1 << 20).map(|_| random.below(256) as u8).collect();
    let printable: Vec<_> =
        bytes[..10_000].iter().map(|byte| if *byte < 8 { b'\n' } else { b' ' + byte % 95 }).collect();
    for name in ["a.c", "a.rs", "a.while"] {
        assert_eq!(messages(&check(&[(name, &bytes)])), ["this file is not analysed: it is not text"]);
        assert_eq!(check(&[(name, &printable)])["checks"], Value::Array(Vec::new()));
    }
}

#[test]
#[cfg(unix)]
fn a_header_that_is_a_pipe_or_a_device() {
    let folder = tempfile::tempdir().unwrap();
    assert!(std::process::Command::new("mkfifo").arg(folder.path().join("pipe.h")).status().unwrap().success());
    fs::write(folder.path().join("a.c"), "#include \"pipe.h\"\n#include \"/dev/zero\"\n").unwrap();
    let report = report(folder.path(), "a.c");
    assert_eq!(messages(&report).iter().filter(|message| message.contains("a pipe or a device")).count(), 2);
}

#[test]
#[ignore = "it is slow without optimisation"]
fn sixty_nested_loops() {
    for (language, header) in
        [("c", "for (int i = 0; i < x; i++) {"), ("rs", "for _ in 0..x {"), ("while", "while (input()) { x := x + 1;")]
    {
        let report = survive(language, "", &format!("{} return 0;", nested(header, "", "}", 60)));
        assert!(messages(&report).iter().all(|message| message.contains("600000 steps")), "{language}");
        assert_ne!(report["functions"][0]["status"], "skipped");
    }
}

#[test]
fn unknown_macros_nest_without_end() {
    survive("c", "int t[2];", &format!("return {};", nested("M(t[x] + ", "1", ")", 400)));
    survive("c", "int t[2];", &format!("return {};", nested("M(", "t[x]", ", x) + m(x)", 400)));
    survive("rs", "", &nested("m!(x + ", "1", ")", 2000));
    survive("rs", "", &format!("m!({})", nested("? [", "x + 1", "]", 2000)));
}
