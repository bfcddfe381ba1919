use super::*;

#[test]
fn flags_come_from_the_build_then_the_settings_then_the_command_line() {
    let commands = r#"[{"directory": ".", "file": "../src/a.c", "command": "cc -I../gen -DN=1 -c ../src/a.c"}]"#;
    let folder = Folder::with(&[
        ("build/compile_commands.json", commands),
        ("gen/base.h", "#define BASE 10"),
        ("other/base.h", "#define BASE 20"),
        ("src/a.c", &format!("#include <base.h>\n#ifndef N\n#define N 0\n#endif\n{}", probe("BASE + N"))),
    ]);
    assert_eq!(folder.last_value("src/a.c"), (11, 11));
    folder.write("invar.toml", "define = ['N=2']");
    assert_eq!(folder.last_value("src/a.c"), (12, 12));
    assert_eq!(folder.last_value("src/a.c -DN=3 -I other"), (23, 23));
    assert_eq!(folder.last_value("src/a.c -U N"), (10, 10));
}

#[test]
fn recorded_flags_change_what_the_code_means() {
    for (flags, expression, value) in [
        ("-funsigned-char", "(char)200", 200),
        ("-fsigned-char", "(char)200", -56),
        ("-fwrapv", "2147483647 + 1", -2147483648),
        ("-std=c99", "__STDC_VERSION__", 199901),
        ("-include\nprefix.h", "PREFIX", 7),
        ("-m32", "sizeof(long) + sizeof(struct { char c; double d; })", 16),
        ("--target=x86_64-pc-windows-msvc", "sizeof(long) + sizeof(void *)", 12),
    ] {
        let files = [("compile_flags.txt", flags), ("prefix.h", "#define PREFIX 7"), ("a.c", &probe(expression))];
        assert_eq!(Folder::with(&files).last_value("a.c"), (value, value), "{flags}");
    }
}

#[test]
fn each_target_has_its_sizes() {
    let folder = Folder::with(&[("a.c", &probe("sizeof(int) * 100 + sizeof(long) * 10 + sizeof(void *)"))]);
    for (target, sizes) in [("lp64", 488), ("llp64", 448), ("arm32", 444), ("int16", 242)] {
        assert_eq!(folder.last_value(&format!("a.c --target {target}")), (sizes, sizes));
    }
}

#[test]
fn headers_are_found_with_no_flags_and_a_missing_one_is_mentioned_once() {
    let source = format!("#include <lib/api.h>\n#include \"gone.h\"\n#include \"gone.h\"\n{}", probe("DEPTH"));
    let folder = Folder::with(&[
        ("Makefile", ""),
        ("app/main.c", &source),
        ("include/lib/api.h", "#include \"ring.h\""),
        ("third/ring/ring.h", "#define DEPTH 6"),
    ]);
    assert_eq!(folder.last_value("app/main.c"), (6, 6));
    let notes = folder.run("check --format json app").json()["files"][0]["notes"].take();
    assert_eq!((notes.as_array().unwrap().len(), &notes[0]["kind"]), (1, &"missing-header".into()), "{notes}");
}

#[test]
fn statics_are_private_only_if_no_other_file_includes_theirs() {
    let source = "static int level = 3;\nint get(void) { int value = level; return value; }\n";
    let folder = Folder::with(&[("src/a.c", source), ("src/a.h", source)]);
    let any = (i32::MIN.into(), i32::MAX.into());
    assert_eq!((folder.last_value("src/a.c"), folder.last_value("src/a.h")), ((3, 3), any));
    folder.write("tests/a_test.c", "#include \"../src/a.c\"\nvoid set(void) { level = 4; }");
    assert_eq!(folder.last_value("src/a.c"), any);
}
