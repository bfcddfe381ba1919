use std::fs;

use invar_c::{MacroFlag, Options, Standard, Target};
use tempfile::TempDir;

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

    fn lookup(&self, name: &str) -> (Options, Option<String>) {
        let includes = includes::scan(&fs::read(self.path(name)).unwrap_or_default());
        Project::new(Arc::default()).c_options(&self.path(name), &includes, &Settings::default())
    }

    fn options(&self, name: &str) -> Options {
        self.lookup(name).0
    }
}

fn options_of(command: &str) -> Options {
    let words = flags::split(command);
    let mut flags = Flags::parse(&words[0], &words[1..], Path::new("/build"));
    flags.apply(&Settings::default());
    flags.into_options()
}

fn define(text: &str) -> MacroFlag {
    MacroFlag::Define(text.into())
}

#[test]
fn gnu_flags() {
    let options = options_of(
        r#"gcc -I../inc -I gen -isystem/opt/x -DA -D 'B=1 + 2' -DS=\"s\" -Wp,-UC -std=c99 -fwrapv -funsigned-char -o -Dx a.c"#,
    );
    assert_eq!(options.include_dirs, [Path::new("/inc"), Path::new("/build/gen")]);
    assert_eq!(options.system_dirs, [Path::new("/opt/x")]);
    assert_eq!(options.macros, [define("A"), define("B=1 + 2"), define("S=\"s\""), MacroFlag::Undefine("C".into())]);
    assert_eq!((options.standard, options.strict_iso), (Standard::C99, true));
    assert!(options.wrapv && !options.has_signed_char());
}

#[test]
fn msvc_flags() {
    let options =
        options_of(r#""C:\Program Files\VC\cl.exe" /nologo /I..\inc /DA=1 /D B /J /std:c11 /FIpre.h /Users/a.c"#);
    assert_eq!((options.target, options.standard), (Target::Llp64, Standard::C11));
    assert_eq!(options.include_dirs, [Path::new("/inc")]);
    assert_eq!(options.macros, [define("A=1"), define("B")]);
    assert_eq!(options.forced_includes, [Path::new("pre.h")]);
    assert!(!options.has_signed_char());
}

#[test]
fn targets_from_compilers_and_triples() {
    for (command, target, char_is_signed) in [
        ("/opt/bin/arm-none-eabi-gcc", Target::Arm32, false),
        ("clang --target=thumbv7m-none-eabi", Target::Arm32, false),
        ("clang -target aarch64-linux-gnu", Target::Lp64, false),
        ("clang -target arm64-apple-macos14", Target::Lp64, true),
        ("x86_64-w64-mingw32-gcc", Target::Llp64, true),
        ("x86_64-linux-gnu-gcc-12 -m32", Target::X86, true),
        ("avr-gcc -mmcu=atmega328p -funsigned-char", Target::Avr, false),
    ] {
        let options = options_of(command);
        assert_eq!((options.target, options.has_signed_char()), (target, char_is_signed), "{command}");
    }
}

#[test]
fn a_database_in_a_parents_build_folder_serves_sources_and_headers() {
    let commands = r#"[{"directory": ".", "file": "../src/a.c", "command": "ccache cc -DA @more.rsp -c ../src/a.c"},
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
fn a_broken_database_is_named() {
    let problem = Tree::new(&[("compile_commands.json", "[\n{\"file\": 3}]")]).lookup("a.c").1.unwrap();
    assert!(problem.contains("compile_commands.json is ignored") && problem.contains("line 2"), "{problem}");
}

#[test]
fn folders_are_guessed_only_where_one_is_best() {
    let tree = Tree::new(&[
        (".git/HEAD", ""),
        ("src/a.c", "#include <api/api.h>\n#include \"port.h\""),
        ("include/api/api.h", "#  include \"ring.h\""),
        ("third/ring/ring.h", ""),
        ("ports/avr/port.h", ""),
        ("ports/arm/port.h", ""),
    ]);
    let options = tree.options("src/a.c");
    assert_eq!(options.include_dirs, [tree.path("include")]);
    assert_eq!(options.quote_dirs, [tree.path("third/ring")]);
}

#[test]
fn headers_and_included_sources_have_no_private_names() {
    let tree = Tree::new(&[("src/a.c", ""), ("src/data.c", ""), ("tests/t.c", "#include \"../src/a.c\"")]);
    assert!(tree.options("src/a.c").is_included && tree.options("src/a.h").is_included);
    assert!(!tree.options("src/data.c").is_included);
}
