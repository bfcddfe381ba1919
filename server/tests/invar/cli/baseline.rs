use super::*;

#[test]
fn only_new_findings_are_reported_after_lines_move() {
    let folder = Folder::with(&[("src/a.c", "int table[4];\nint f(int c) {\n  return table[4];\n}\n")]);
    assert_eq!(folder.run("check --write-baseline known.json").status, 0);
    let moved = "// new\r\nint table[4];\r\n\r\nint f(int c) {\r\n\treturn table[ 4 ];\r\n}\r\n";
    folder.write("src/a.c", moved);
    assert_holds(&folder.run("check --baseline known.json").stderr, "0 errors, 0 warnings, 1 finding in the baseline");
    assert_eq!(invar(&folder.0.path().join("src"), &["check", "--baseline", "../known.json"]).status, 0);
    folder.write("src/a.c", format!("{moved}int g(void) {{ return table[4]; }}\n"));
    assert_eq!(folder.findings("--baseline known.json"), ["src/a.c:7 index violated"]);
}

#[test]
fn of_two_alike_findings_the_new_one_is_reported() {
    let with = |extra: &str| format!("int t[4];\nint f(int c) {{\n{extra}  {{ int i = 5; return t[i]; }}\n}}\n");
    let folder = Folder::with(&[("a.c", &with(""))]);
    folder.run("check --write-baseline known.json");
    folder.write("a.c", with("  if (c) { int i = 4; return t[i]; }\n"));
    assert_eq!(folder.findings("--baseline known.json"), ["a.c:3 index violated"]);
}

#[test]
fn writing_for_some_files_keeps_the_others() {
    let folder = Folder::with(&[("a.c", FAULTY), ("b.c", FAULTY), ("c.c", FAULTY)]);
    folder.run("check --write-baseline known.json");
    folder.write("a.c", CLEAN);
    fs::remove_file(folder.0.path().join("c.c")).unwrap();
    folder.run("check a.c --write-baseline known.json");
    assert_eq!(["a.c", "b.c", "c.c"].map(|name| folder.read("known.json").contains(name)), [false, true, false]);
}

#[test]
fn nothing_else_is_overwritten_and_nothing_incomplete_is_written() {
    let folder = Folder::with(&[("a.c", FAULTY), ("package.json", "{}"), ("next.json", r#"{"invar-baseline": 2}"#)]);
    for (name, reason) in [("a.c", "not JSON"), ("package.json", "not written by"), ("next.json", "version 2")] {
        let before = folder.read(name);
        for flag in ["--baseline", "--write-baseline"] {
            let outcome = folder.run(&format!("check {flag} {name}"));
            assert_holds(&outcome.stderr, reason);
            assert_eq!((outcome.status, &folder.read(name)), (2, &before));
        }
    }
    assert_eq!(folder.run("check a.c absent.c --write-baseline known.json").status, 2);
    assert_holds(&folder.run("check --baseline known.json").stderr, "known.json as a baseline: no such file");
}
