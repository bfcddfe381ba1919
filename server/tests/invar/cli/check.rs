use std::process::Stdio;

use serde_json::json;

use super::*;
use crate::command::command;

#[test]
fn the_exit_status_tells_clean_from_faulty_from_failed() {
    let folder = Folder::with(&[("clean.c", CLEAN), ("faulty.c", FAULTY), ("lost.c", "#include \"lost.h\"\n")]);
    for (arguments, status) in [
        ("check clean.c", 0),
        ("check lost.c", 0),
        ("check clean.c faulty.c", 1),
        ("show clean.c", 0),
        ("show faulty.c", 1),
        ("show absent.c", 2),
        ("show .", 2),
        ("check --jobs 0", 2),
        ("check -D 1=2", 2),
        ("check --thresholds 3,x", 2),
        ("explain nothing", 2),
        ("", 2),
    ] {
        assert_eq!(folder.run(arguments).status, status, "{arguments}");
    }
}

#[test]
fn a_diagnostic_shows_its_place_and_its_code() {
    let outcome = Folder::with(&[("a.c", FAULTY)]).run("check");
    for part in ["error[index]", "--> a.c:3:12", "3 |     return table[4];", "^^^^^^^^"] {
        assert_holds(&outcome.stdout, part);
    }
    assert_holds(&outcome.stderr, "1 function in 1 file");
    assert_holds(&outcome.stderr, "1 error, 0 warnings");
    assert!(!(outcome.stdout + &outcome.stderr).contains('\u{1b}'));
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_the_others_are_checked() {
    let folder = Folder::with(&[("a.c", FAULTY), ("notes.txt", "")]);
    folder.write("huge.c", "");
    fs::File::options().write(true).open(folder.0.path().join("huge.c")).unwrap().set_len(65 << 20).unwrap();
    let outcome = folder.run("check absent.c notes.txt huge.c a.c");
    assert_eq!(outcome.status, 2);
    for part in ["absent.c: no such file", "notes.txt: it is not a .c", "huge.c: it is larger than the limit of 64 MB"]
    {
        assert_holds(&outcome.stderr, part);
    }
    assert_holds(&outcome.stdout, "a.c:3:12");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_without_waiting_for_it() {
    let folder = Folder::with(&[]);
    assert!(std::process::Command::new("mkfifo").arg(folder.0.path().join("pipe.c")).status().unwrap().success());
    assert_holds(&folder.run("check pipe.c").stderr, "pipe.c: it is a pipe or a device");
}

#[test]
fn folders_are_searched_in_order_without_what_is_ignored() {
    let folder = Folder::with(&[(".gitignore", "build/\n"), ("invar.toml", "exclude = ['vendor']")]);
    for name in ["z.c", "src/b.c", "src/a.h", "build/c.c", "src/vendor/d.c", ".hidden/e.c"] {
        folder.write(name, FAULTY);
    }
    let expected = ["src/a.h:3 index violated", "src/b.c:3 index violated", "z.c:3 index violated"];
    assert_eq!(folder.findings("--jobs 1"), expected);
    assert_eq!(folder.findings("--jobs 4 . src z.c"), expected);
    assert_eq!(folder.findings("build/c.c src/vendor/d.c").len(), 2);
    assert_eq!(Folder::with(&[("notes.txt", "")]).run("check").status, 2);
}

#[test]
fn all_and_strict_reveal_the_quiet_verdicts() {
    let folder = Folder::with(&[("a.c", "int sum(int a, int b) { return a + b; }\nint up(char c) { return c + 1; }")]);
    assert_eq!(folder.findings(""), [""; 0]);
    assert_eq!(folder.findings("--all"), ["a.c:1 overflow unknown", "a.c:2 overflow proved"]);
    assert_eq!(folder.findings("--strict"), ["a.c:1 overflow unknown"]);
    assert_holds(&folder.run("check --all").stdout, "a.c:2:25: proved[overflow]");
    assert_eq!((folder.run("check --all").status, folder.run("check --strict").status), (0, 1));
}

#[test]
fn a_whole_program_is_linked_by_name() {
    let main = "int slot(void);\nint table[4];\nint main(void) { return table[slot()]; }";
    let folder = Folder::with(&[("main.c", main), ("slot.c", "int slot(void) { return 4; }")]);
    assert_eq!(folder.findings(""), [""; 0]);
    assert_eq!(folder.findings("--whole-program"), ["main.c:3 index violated"]);
    assert_eq!(folder.run("show --whole-program main.c .").status, 1);
    let partial = folder.run("check --whole-program main.c slot.c absent.c");
    assert_eq!((partial.status, partial.stdout.as_str()), (2, ""));
}

/// The assertion of each program fails when it runs.
#[test]
fn a_whole_program_forgets_what_it_reaches_by_other_ways_than_names() {
    let programs = [
        (
            "extern int (*const table[1])(void);\nstatic int get(void) { return 1; }
             int main(void) { get(); assert(table[0]() == 1); }",
            "static int get(void) { return 2; }\nint (*const table[1])(void) = {get};",
        ),
        (
            "#include <stdio.h>\nvoid own(void);\nint main(void) { own(); putchar(2); }",
            "int putchar(int c) { assert(c == 1); return c; }\nvoid own(void) { putchar(1); }",
        ),
        (
            "void own(void), other(int) __asm__(\"put\");\nint main(void) { own(); other(2); }",
            "void put(int x) { assert(x == 1); }\nvoid own(void) { put(1); }",
        ),
        (
            "extern int renamed __asm__(\"level\");\nvoid own(void);\nint main(void) { renamed = 5; own(); }",
            "int level = 1;\nvoid own(void) { assert(level == 1); }",
        ),
        (
            "void own(void), put(int);\nint main(void) { own(); put(2); }",
            "void real(int) __asm__(\"put\");\nvoid real(int x) { assert(x == 1); }\nvoid own(void) { real(1); }",
        ),
    ];
    for (main, other) in programs {
        let [main, other] = [main, other].map(|text| format!("#include <assert.h>\n{text}"));
        let findings = Folder::with(&[("main.c", &main), ("other.c", &other)]).findings("--whole-program --all");
        let assertions: Vec<_> = findings.iter().filter_map(|each| each.split_once(" assertion ")).collect();
        assert!(matches!(assertions[..], [(_, "unknown" | "possible")]), "{main}\n{findings:?}");
    }
}

#[test]
fn settings_choose_the_severity_and_a_mistake_in_them_stops_the_check() {
    let folder = Folder::with(&[("src/a.c", FAULTY), ("src/b.c", CLEAN), ("invar.toml", "checks.index = 'hint'")]);
    let outcome = folder.run("check --format json");
    assert_eq!((outcome.status, &outcome.json()["files"][0]["checks"][0]["severity"]), (0, &json!("hint")));
    folder.write("invar.toml", "[checks]\nindx = 'off'");
    let outcome = folder.run("check");
    assert_eq!((outcome.status, outcome.stderr.matches("invar.toml:2:1: unknown check `indx`").count()), (2, 1));
}

#[test]
fn sarif_has_rules_regions_and_fingerprints_that_survive_a_move() {
    let folder = Folder::with(&[("é dir/a#1.c", FAULTY)]);
    let run = || folder.run("check --format sarif").json()["runs"][0].take();
    let before = run();
    let (result, place) = (&before["results"][0], &before["results"][0]["locations"][0]["physicalLocation"]);
    assert_eq!((&result["ruleId"], &result["level"]), (&json!("index"), &json!("error")));
    assert_eq!(before["tool"]["driver"]["rules"][0]["id"], "index");
    assert_eq!(place["artifactLocation"]["uri"], "%C3%A9%20dir/a%231.c");
    assert_eq!(place["region"], json!({ "startLine": 3, "startColumn": 12, "endLine": 3, "endColumn": 20 }));
    folder.write("é dir/a#1.c", format!("\n\n{FAULTY}"));
    assert!(result["partialFingerprints"].is_object());
    assert_eq!(run()["results"][0]["partialFingerprints"], result["partialFingerprints"]);
}

#[test]
fn a_reader_that_leaves_early_is_no_failure() {
    let folder = Folder::with(&[("a.c", &format!("{CLEAN}{}", "// padding\n".repeat(50_000)))]);
    let mut show = command(folder.0.path());
    let mut child = show.args(["show", "a.c"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn in_a_whole_program_what_nothing_calls_is_unreachable() {
    let library = "int table[4];
        int used(int i) { return table[i]; }
        int unused(int i) { return table[i + 9] + unused(i); }
        int behind_a_dead_call(int i) { return table[i + 9]; }
        int by_pointer(int i) { return table[i & 3]; }";
    let main = "int used(int), behind_a_dead_call(int), by_pointer(int);
        int (*volatile hook)(int) = by_pointer;
        int main(void) { int off = 0; return off ? behind_a_dead_call(0) : used(3) + hook(1); }";
    let folder = Folder::with(&[("library.c", library), ("main.c", main)]);
    let verdicts = |arguments: &str| {
        let checks =
            folder.run(&format!("check --all --format json --whole-program {arguments}")).json()["files"][0]["checks"]
                .take();
        let indices = checks.as_array().unwrap().iter().filter(|check| check["kind"] == "index");
        indices.map(|check| check["verdict"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(verdicts("library.c main.c"), ["proved", "unreachable", "unreachable", "proved"]);
    // Without a `main`, nothing says where the program starts.
    assert!(!verdicts("library.c").contains(&"unreachable".to_owned()));
}
