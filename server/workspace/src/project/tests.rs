use std::fs;

use invar_c::{MacroFlag, Options, Standard};
use tempfile::TempDir;

use super::command::{Quoting, split};
use super::flags::Flags;
use super::*;

struct Tree(TempDir);

impl Tree {
    fn new(files: &[(&str, &str)]) -> Self {
        let tree = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            fs::create_dir_all(tree.path(name).parent().unwrap()).unwrap();
            fs::write(tree.path(name), text).unwrap();
        }
        tree
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn setup(&self, name: &str) -> Setup {
        let includes = includes::scan(&fs::read(self.path(name)).unwrap_or_default());
        Project::new(Arc::default()).configure(&self.path(name), &includes, &Settings::default())
    }

    fn options(&self, name: &str) -> Options {
        self.setup(name).configuration.unwrap().options
    }
}

fn try_configure(command: &str) -> Result<Configuration, String> {
    let words = split(command, Quoting::of(command, "/build")).unwrap();
    Flags::parse(&words[0], &words[1..], Path::new("/build")).exact_if(true).into_configuration(&Settings::default())
}

fn configure(command: &str) -> Configuration {
    try_configure(command).unwrap()
}

fn define(text: &str) -> MacroFlag {
    MacroFlag::Define(text.into())
}

#[test]
fn gnu_flags() {
    let Configuration { options, platform, isystem_dirs, .. } = configure(
        r#"gcc -I../inc -I gen -isystem/opt/x -DA -D 'B=1 + 2' -DS=\"s\" -Wp,-UC -std=c99 -fwrapv -funsigned-char -o -Dx a.c"#,
    );
    assert_eq!(options.include_dirs, [Path::new("/inc"), Path::new("/build/gen")]);
    assert_eq!(isystem_dirs, [Path::new("/opt/x")]);
    assert_eq!(options.macros, [define("A"), define("B=1 + 2"), define("S=\"s\""), MacroFlag::Undefine("C".into())]);
    assert_eq!((options.standard, options.strict_iso), (Standard::C99, true));
    assert!(options.wrapv && !platform.abi().has_signed_char);
}

#[test]
fn msvc_flags() {
    let Configuration { options, platform, .. } =
        configure(r#""C:\Program Files\VC\cl.exe" /nologo /I..\inc /MT /DA#1 /D B /J /std:c11 /FIpre.h /Users/a.c"#);
    assert_eq!((platform.abi().long_bits, platform.abi().pointer_bits, options.standard), (32, 64, Standard::C11));
    assert_eq!(options.include_dirs, [Path::new("/inc")]);
    assert_eq!(options.macros, [define("A=1"), define("B")]);
    assert_eq!(options.forced_includes, [Path::new("pre.h")]);
    assert!(!platform.abi().has_signed_char);
}

#[test]
fn targets_from_compilers_and_triples() {
    // The bits of `long` and of a pointer, then whether `char` is signed, enums are short and the order is big-endian.
    for (command, expected) in [
        ("/opt/bin/arm-none-eabi-gcc", (32, 32, false, true, false)),
        ("arm-none-eabi-gcc-13.2.1 -fno-short-enums -mbig-endian", (32, 32, false, false, true)),
        ("clang --target=thumbv7m-none-eabi", (32, 32, false, false, false)),
        ("clang -fshort-enums --target=thumbv7m-none-eabi", (32, 32, false, true, false)),
        ("clang -target aarch64-linux-gnu", (64, 64, false, false, false)),
        ("clang -target arm64-apple-macos14", (64, 64, true, false, false)),
        ("cc -arch arm64", (64, 64, true, false, false)),
        ("x86_64-w64-mingw32-gcc-posix", (32, 64, true, false, false)),
        ("x86_64-linux-gnu-gcc-12 -m32", (32, 32, true, false, false)),
        ("x86_64-linux-gnu-gcc -m32 -m64", (64, 64, true, false, false)),
        ("riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32", (32, 32, false, false, false)),
        ("s390x-linux-gnu-gcc", (64, 64, false, false, true)),
        ("avr-gcc -mmcu=atmega328p -funsigned-char", (32, 16, false, false, false)),
        ("cc -mcpu=cortex-m4", (32, 32, false, false, false)),
        ("mingw32-gcc", (32, 32, true, false, false)),
        ("emcc", (32, 32, true, false, false)),
        (r"C:\VC\bin\Hostx64\x86\cl.exe", (32, 32, true, false, false)),
        ("clang-cl -m32", (32, 32, true, false, false)),
    ] {
        let abi = *configure(command).platform.abi();
        assert_eq!(
            (abi.long_bits, abi.pointer_bits, abi.has_signed_char, abi.has_short_enums, abi.is_big_endian),
            expected,
            "{command}"
        );
    }
}

#[test]
fn what_changes_the_basic_types_in_an_unknown_way_is_refused_by_name() {
    for (command, named) in [
        ("tricore-elf-gcc", "`tricore-elf`"),
        ("m68k-amigaos-gcc", "`m68k-amigaos`"),
        ("sdcc -mmcs51", "`sdcc`"),
        ("clang --target=powerpc-ibm-aix", "`powerpc-ibm-aix`"),
        ("avr-gcc -mint8", "`-mint8`"),
        ("gcc -x c++", "C++"),
    ] {
        assert!(try_configure(command).unwrap_err().contains(named), "{command}");
    }
    assert!(["afl-gcc", "musl-gcc", "afl-clang-fast", "mpicc"].iter().all(|wrapper| try_configure(wrapper).is_ok()));
}

#[test]
fn only_quotes_and_backslashes_are_special_in_a_command() {
    let words = |command| split(command, Quoting::of(command, "/build")).unwrap();
    assert_eq!(words("cc -I/o'brien -DA='x' #b -I/it's"), ["cc", "-I/o'brien", "-DA='x'", "#b", "-I/it's"]);
    assert_eq!(
        words(r#"cc -DA=a\ b "-DB=\"c d\"" -DC=\\ "" -o a.exe"#),
        ["cc", "-DA=a b", "-DB=\"c d\"", "-DC=\\", "", "-o", "a.exe"]
    );
    assert_eq!(words(r#"cc '-DA="it'"'"'s so"' 'x"#), ["cc", "-DA=\"it's so\"", "'x"]);
    assert_eq!(words(r#"C:\gcc.exe "-Ia b\\" -DS=\"x\""#), [r"C:\gcc.exe", r"-Ia b\", "-DS=\"x\""]);
    assert_eq!(words(r#"cc -DNAME='"ext4"' -DB"#), ["cc", "-DNAME=\"ext4\"", "-DB"]);
    assert_eq!(split("cc \"-DA", Quoting::Database), None);
}

#[test]
fn a_database_in_a_parents_build_folder_serves_sources_and_headers() {
    let commands = r#"[{"directory": ".", "file": "../src/a.c", "command": "cd . && ccache cc -DA @more.rsp -c ../src/a.c"},
        {"directory": ".", "file": "../lib/b.c", "arguments": ["cc", "-DB"]}]"#;
    let tree = Tree::new(&[("build/compile_commands.json", commands), ("build/more.rsp", "-DR @more.rsp")]);
    assert_eq!(tree.options("src/a.c").macros[..2], [define("A"), define("R")]);
    assert_eq!(tree.options("include/b.h").macros, [define("B")]);
    assert_eq!(tree.options("lib/new.c").macros, [define("B")]);
}

#[test]
fn a_flags_file_has_one_word_on_each_line() {
    let tree = Tree::new(&[("compile_flags.txt", "\u{feff}-I\r\nmy headers\r\n\r\n-I other\r\n-DN=4\r\n")]);
    let options = tree.options("src/a.c");
    assert_eq!(options.include_dirs, [tree.path("my headers"), tree.path("other")]);
    assert_eq!(options.macros, [define("N=4")]);
}

#[test]
fn a_broken_entry_is_named_and_costs_no_other() {
    let entry = |name: &str, rest: &str| format!(r#"{{"directory": ".", "file": "{name}.c", {rest}}}"#);
    let good = |name: &str| entry(name, &format!(r#""command": "cc -D{name}""#));
    // Each is on line 3. Where the entry names its file, no other file hears of it.
    for (broken, complaint, is_shown_to_all) in [
        (entry("b", r#""command": 3"#), "invalid type", false),
        (entry("b", r#""output": "b.o""#), "neither", false),
        (entry("b", r#""command": "cc \"-DB""#), "quote", false),
        (entry("b", r#""command": "cc @gone.rsp""#), "`gone.rsp`", false),
        (entry("b", r#""command": "cc \q""#), "escape", true),
        (r#"{"file": 3}"#.into(), "invalid type", true),
        ("null".into(), "an entry with", true),
    ] {
        let text = format!("[\n{},\n{broken},\n{}\n]", good("a"), good("c"));
        let tree = Tree::new(&[("compile_commands.json", &text), ("b.c", "")]);
        let [problem] = &tree.setup("b.c").problems[..] else { panic!("{broken}") };
        assert!(problem.contains("compile_commands.json:3: ") && problem.contains(complaint), "{problem}");
        assert_eq!(
            [tree.options("a.c").macros, tree.options("c.c").macros],
            [[define("a")], [define("c")]],
            "{broken}"
        );
        assert_eq!(tree.setup("a.c").problems.len(), usize::from(is_shown_to_all), "{broken}");
    }
}

#[test]
fn broken_json_keeps_the_entries_before_it() {
    for ending in ["", ",", ",]", ", {\"direc", "] x", " 7]"] {
        let text = format!("[{{\"directory\": \".\", \"file\": \"a.c\", \"command\": \"cc -DA\"}}\n{ending}");
        let tree = Tree::new(&[("compile_commands.json", &text)]);
        assert!(tree.setup("a.c").problems[0].contains("compile_commands.json:2: "), "{ending}");
        assert_eq!(tree.options("a.c").macros, [define("A")]);
    }
    assert!(Tree::new(&[("compile_commands.json", "{}")]).setup("a.c").problems[0].contains("must start with `[`"));
}

#[test]
fn a_header_is_discovered_only_where_one_place_is_best() {
    let tree = Tree::new(&[
        (".git/HEAD", ""),
        ("src/a.c", "#include <api/api.h>\n#include \"port.h\"\n#include <stdio.h>"),
        ("include/api/api.h", "#  include \"ring.h\""),
        ("third/ring/ring.h", ""),
        ("third/ring/stdio.h", ""),
        ("third/old/copy/ring.h", "int other;"),
        ("third/same/copy/ring.h", ""),
        ("ports/avr/port.h", ""),
        ("ports/arm/port.h", ""),
    ]);
    let found = tree.setup("src/a.c").configuration.unwrap().discovered;
    let folders: Vec<_> = found.iter().map(|each| (&*each.name, each.folder.clone())).collect();
    assert_eq!(
        folders,
        [("api/api.h", Some(tree.path("include"))), ("port.h", None), ("ring.h", Some(tree.path("third/ring")))]
    );
    let notes: Vec<_> = found.iter().map(|each| each.note.as_deref().unwrap_or_default()).collect();
    assert!(notes[0].is_empty() && notes[1].contains("any of `ports/arm`, `ports/avr`;"), "{notes:?}");
    assert!(notes[2].contains("taken from `third/ring`, but another is in `third/old/copy`;"), "{notes:?}");
}

#[test]
fn headers_and_included_sources_have_no_private_names() {
    let tree = Tree::new(&[("src/a.c", ""), ("src/data.c", ""), ("tests/t.c", "#include \"../src/a.c\"")]);
    assert!(tree.options("src/a.c").is_included && tree.options("src/a.h").is_included);
    assert!(!tree.options("src/data.c").is_included);
}

#[test]
fn a_folder_that_supplies_another_header_breaks_a_tie() {
    let tree = Tree::new(&[
        (".git/HEAD", ""),
        ("src/a.c", "#include \"options.h\"\n#include \"clock.h\""),
        ("ports/a/options.h", "int a;"),
        ("ports/c/options.h", "int c;"),
        ("ports/x/b/options.h", "#include \"ring.h\""),
        ("ports/x/b/clock.h", ""),
        ("third/ring.h", ""),
    ]);
    let found = tree.setup("src/a.c").configuration.unwrap().discovered;
    let folders: Vec<_> = found.iter().map(|each| each.folder.clone().unwrap()).collect();
    assert_eq!(folders, ["ports/x/b", "ports/x/b", "third"].map(|name| tree.path(name)));
    assert!(found[0].note.as_ref().unwrap().contains("taken from `ports/x/b`, but another is in `ports/a`"));
}
