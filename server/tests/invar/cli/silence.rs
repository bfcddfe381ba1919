//! What was not judged, or not in full, says so, and says it once.

use serde_json::{Value, json};

use super::*;

fn notes(folder: &Folder, arguments: &str) -> Vec<Value> {
    let document = folder.run(&format!("check --format json {arguments}")).json();
    document["files"].as_array().unwrap().iter().flat_map(|file| file["notes"].as_array().unwrap().clone()).collect()
}

/// The messages of the notes on one file.
fn remarks(name: &str, text: &str) -> Vec<String> {
    notes(&Folder::with(&[(name, text)]), name).iter().map(|note| note["message"].as_str().unwrap().into()).collect()
}

#[test]
fn a_large_function_names_the_limit_that_it_passes() {
    let function = |length| format!("unsigned f(unsigned x) {{\n{}return x;\n}}\n", "x ^= 5;\n".repeat(length));
    let large = function(901);
    let folder = Folder::with(&[
        ("large.c", &large),
        ("modest.c", &function(900)),
        ("both.c", &large.replace("return x", "return MISSING")),
    ]);
    let first = |name| folder.run(&format!("check --format json {name}")).json()["files"][0]["functions"][0].take();
    assert_eq!(first("modest.c")["status"], "analyzed");
    assert_eq!(first("large.c")["status"], "degraded");
    assert_holds(first("large.c")["reason"].as_str().unwrap(), "limit of 900 operations");
    assert_holds(first("both.c")["reason"].as_str().unwrap(), "`MISSING` is not declared, and it passes the limit");
    assert_holds(&folder.run("show --format html large.c").stdout, "limit of 900 operations");
}

#[test]
fn each_function_that_a_syntax_error_hides_is_named() {
    const NEXT_C: &str = "int g(void) {\n    return 1;\n}\n";
    const NEXT_RUST: &str = "fn g() -> u8 {\n    1\n}\n";
    for (name, start, hidden) in [
        ("a.c", "int f(int x) {\n    x = ;\n}\n", &["f"][..]),
        ("a.c", "int f(int x) {\n    if (x) {\n}\n", &["f"]),
        ("a.c", "int f(int x {\n    return x;\n}\n", &["f"]),
        ("a.c", "int f(int x)\n    return x;\n}\n", &["f"]),
        ("a.c", "int f(int x) {\n    /* open\n}\n", &["f", "g"]),
        ("a.c", "/* open\n", &["g"]),
        ("a.c", "#if 0\n", &["g"]),
        ("a.c", "// not /* open\n#if 0\nint f(void) { return 1; }\n#endif\n/* int h(void) { } */\n", &[]),
        ("a.c", "int f(int x);\nREGISTER(f, { return; });\nstruct s { int (*h)(void); };\n", &[]),
        ("a.rs", "fn f() {\n    let x = ;\n}\n", &["f"]),
        ("a.rs", "fn f() {\n    if true {\n}\n", &["f"]),
        ("a.rs", "fn f() {\n    /* open\n}\n", &["f", "g"]),
        ("a.rs", "struct S { a: u8,\n", &["g"]),
        ("a.rs", "trait T {\n    fn f();\n    ?\n    // fn h() {}\n}\n", &[]),
    ] {
        let text = format!("{start}{}", if name == "a.c" { NEXT_C } else { NEXT_RUST });
        let outcome = Folder::with(&[(name, &text)]).run("check");
        let lines = outcome.stdout.lines().filter_map(|line| line.strip_prefix("info[syntax]: `"));
        let named: Vec<_> = lines.filter_map(|line| Some(line.split_once("` is not checked")?.0)).collect();
        assert_eq!((&named[..], outcome.status), (hidden, 0), "{text}");
    }
}

#[test]
fn a_file_whose_functions_need_a_macro_names_it() {
    let library = format!("int half(int);\n#ifdef LIB_IMPLEMENTATION\n{CLEAN}#endif\n");
    let [note] = &remarks("lib.h", &library)[..] else { panic!("not one note") };
    assert_holds(note, "`LIB_IMPLEMENTATION` is not defined; define it with `-D LIB_IMPLEMENTATION`");
    assert_eq!(notes(&Folder::with(&[("lib.h", &library)]), "-D LIB_IMPLEMENTATION"), [json!(null); 0]);

    let switched = format!("#define BASE 1\n#define FEATURE 0\n#if BASE && !defined(OFF) && FEATURE\n{CLEAN}#endif\n");
    assert_holds(&remarks("a.c", &switched)[0], "since `FEATURE` is 0;");
    assert_holds(&remarks("a.c", &format!("#ifdef _WIN32\n{CLEAN}#endif\n"))[0], "`--target`");
}

#[test]
fn ordinary_conditions_get_no_note() {
    let declarations = "int declared(int, int);\n".repeat(20);
    for text in [
        format!("#ifdef WINDOWS\n{CLEAN}#else\n{CLEAN}#endif\n"),
        format!("#ifdef _WIN32\n{}#endif\n{CLEAN}", CLEAN.repeat(5)),
        format!("{declarations}#ifdef DEBUG\n{CLEAN}#endif\n"),
        format!("#if 0\n{CLEAN}#endif\n"),
        format!("#ifdef __cplusplus\n{CLEAN}#endif\n"),
        format!("#define OFF\n#ifndef OFF\n{CLEAN}#endif\n"),
        format!("#ifdef TABLES\n{declarations}int table[] = {{1}};\nstruct s {{ int a; }};\n#endif\n"),
    ] {
        assert_eq!(remarks("a.c", &text), [""; 0], "{text}");
    }
}

#[test]
fn one_missing_header_gives_one_note() {
    let text = format!("#include <absent.h>\n{FAULTY}");
    let folder = Folder::with(&[("a.c", &text), ("b.c", &text), ("c.c", &format!("#include <other.h>\n{text}"))]);
    let printed = folder.run("check").stdout;
    assert_eq!(printed.matches("info[missing-header]").count(), 2, "{printed}");
    assert_eq!(printed.matches("(this affects 3 files)").count(), 1, "{printed}");
    assert_holds(&folder.run("check --all").stdout, "a.c:1:1: affected[missing-header]: a.c, b.c, c.c");

    let [shared, single] = &notes(&folder, "")[..] else { panic!("not two notes") };
    assert_eq!((&shared["files"], &single["files"]), (&json!(["a.c", "b.c", "c.c"]), &Value::Null));
    let sarif = folder.run("check --format sarif").json();
    let notifications = sarif["runs"][0]["invocations"][0]["toolExecutionNotifications"].as_array().unwrap();
    let places: Vec<_> = notifications.iter().map(|each| each["locations"].as_array().unwrap().len()).collect();
    assert_eq!(places, [3, 1]);

    assert_eq!(folder.run("check --write-baseline known.json").status, 0);
    assert_eq!(folder.findings("--baseline known.json b.c c.c"), [""; 0]);
    assert_eq!(notes(&folder, "b.c")[0]["files"], Value::Null);
}

#[test]
fn notes_on_functions_of_one_name_stay_apart() {
    let broken = "int main(void) {\n    return 1 +;\n}\n";
    assert_eq!(notes(&Folder::with(&[("a.c", broken), ("b.c", broken)]), "").len(), 2);
}
