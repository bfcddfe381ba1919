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

#[test]
fn a_discovered_folder_outranks_no_configured_one_and_decides_no_other_header() {
    let source = format!("#include \"only.h\"\n#include <options.h>\n#include \"near.h\"\n{}", probe("SLOTS + NEAR"));
    let folder = Folder::with(&[
        (".git/HEAD", ""),
        ("src/main.c", &source),
        ("include/options.h", "#define SLOTS 5"),
        ("board/options.h", "#define SLOTS 1"),
        ("far/away/only.h", ""),
        ("far/away/options.h", "#define SLOTS 9"),
        ("far/away/near.h", "#define NEAR 200"),
        ("close/near.h", "#define NEAR 100"),
    ]);
    assert_eq!(folder.last_value("src/main.c"), (105, 105));
    assert_eq!(folder.last_value("-I board src/main.c"), (101, 101));
    let notes = folder.run("check --format json src").json()["files"][0]["notes"].to_string();
    assert!(notes.contains("`options.h` is taken from `include`, but another is in `board`, `far/away`"), "{notes}");
}

#[test]
fn a_triple_names_the_target_wherever_a_short_name_can() {
    let folder = Folder::with(&[("a.c", &probe("sizeof(long) * 100 + sizeof(long double)"))]);
    assert_eq!(folder.last_value("--target riscv32-unknown-elf a.c"), (416, 416));
    folder.write("invar.toml", "target = 'arm64-apple-macos'");
    assert_eq!((folder.last_value("a.c"), folder.last_value("--target arm32 a.c")), ((808, 808), (408, 408)));
    let refused = folder.run("check --target z80-none-elf a.c");
    assert!(refused.status == 2 && refused.stderr.contains("`z80-none-elf`"), "{}", refused.stderr);
}

#[test]
fn what_is_not_modelled_gets_one_note_and_no_false_size() {
    let source = format!("struct flags {{ char first; int second : 3; }};\n{}", probe("sizeof(struct flags) == 4"));
    let folder = Folder::with(&[("a.c", &source), ("compile_flags.txt", "-mms-bitfields\n-mms-bitfields")]);
    let file = || folder.run("check --format json a.c").json()["files"][0].take();
    assert_eq!((folder.last_value("a.c"), file()["notes"].as_array().unwrap().len()), ((0, 1), 1));
    folder.write("compile_flags.txt", "--target=z80-none-elf");
    assert!(file()["functions"][0].is_null() && file()["notes"][0]["message"].to_string().contains("`z80-none-elf`"));
    assert_eq!(folder.last_value("--target lp64 a.c"), (1, 1));
}

#[cfg(unix)]
#[test]
fn headers_are_found_through_links_as_the_compiler_finds_them() {
    let source = format!("#include <api.h>\n#include \"../real/include/api.h\"\n{}", probe("SIZE * 10 + __COUNTER__"));
    let folder = Folder::with(&[
        ("compile_flags.txt", "-Ilink"),
        ("src/a.c", &source),
        ("real/include/api.h", "#pragma once\n#include \"../size.h\"\nint first = __COUNTER__;"),
        ("real/size.h", "#define SIZE 1"),
        ("size.h", "#define SIZE 2"),
    ]);
    std::os::unix::fs::symlink("real/include", folder.0.path().join("link")).unwrap();
    assert_eq!(folder.last_value("src/a.c"), (11, 11));
}

#[test]
fn forced_headers_and_macros_come_in_the_compilers_order() {
    let folder = Folder::with(&[
        ("compile_flags.txt", "-Wp,-DLATE=1\n-DLATE=2\n-Igen\n-include\nconfig.h\n-imacros\nonly.h"),
        ("src/a.c", &format!("static const int hidden = 100;\n{}", probe("SIZE + LATE * 10 + hidden"))),
        ("gen/config.h", "#define SIZE FIRST"),
        ("gen/only.h", "#define FIRST 3\nenum { hidden };"),
        ("src/config.h", "#define SIZE 9"),
    ]);
    assert_eq!(folder.last_value("src/a.c"), (113, 113));
}
