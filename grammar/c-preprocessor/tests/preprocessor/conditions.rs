//! Conditions that ask about the compiler, and those that only it or its library can decide.

use std::path::Path;

use invar_c_preprocessor::{Compiler, Configuration, Options, Platform, Preprocessed, Preprocessor};

use crate::compiler::cc;
use crate::support::{MAIN, Memory, own_text, run, run_with};

fn run_for(triple: &str, flags: &[&str], text: &str) -> Preprocessed {
    let platform = Platform::new(triple, Compiler::Unnamed, &Vec::from_iter(flags.iter().map(|&flag| flag.into())));
    let configuration = Configuration::new(Options::default(), platform.unwrap());
    Preprocessor::configured(Path::new(MAIN), configuration, Memory::with(&[])).update(text.into())
}

#[test]
fn a_condition_is_undecided_only_if_its_outcome_hangs_on_the_unknown_name() {
    for (condition, outcome) in [
        ("BUFSIZ > 512", None),
        ("defined __AES__", None),
        ("!__AES__ || 0", None),
        ("__AES__ ? 1 : 1 / 0", None),
        ("__has_include(<unistd.h>)", None),
        ("__has_builtin(__builtin_ia32_pause)", None),
        ("defined __AES__ && defined _WIN32", Some("no ;")),
        ("__AES__ || __x86_64__", Some("yes ;")),
        ("0 ? __AES__ : 1", Some("yes ;")),
        ("defined __DECC || defined __clang_analyzer__", Some("no ;")),
    ] {
        let text = format!("#include <stdio.h>\n#if 0\n#elif {condition}\nyes;\n#else\nno;\n#endif\n");
        let result = run_for("x86_64-linux-gnu", &["-march=native"], &text);
        assert_eq!(own_text(&result), outcome.unwrap_or("__invar_unknown_text ( \"no yes\" ) ;"), "{condition}");
        assert_eq!(result.notes.len(), usize::from(outcome.is_none()), "{condition}");
    }
}

#[test]
fn what_an_undecided_branch_defines_is_undecided_until_the_program_says_more() {
    let text = "#define WIDE 0\n#ifdef __ARM_NEON\n#undef WIDE\n#define WIDE 1\n#endif\nWIDE;\n#if WIDE\n#define MORE\n#endif\n\
                #undef __ARM_NEON\n#define WIDE 2\n#ifndef __ARM_NEON\nWIDE;\n#endif\n";
    let result = run_for("arm-none-eabi", &[], text);
    assert_eq!(own_text(&result), "__invar_undecided___ARM_NEON ; 2 ;");
    let [note] = &result.notes[..] else { panic!("{:?}", result.notes) };
    assert!(note.message.contains("`__ARM_NEON`"));
}

#[test]
fn what_a_system_header_leaves_undecided_is_noted_only_where_the_program_asks() {
    let notes = |text: &str| {
        let files = Memory::with(&[("sdk/board.h", "#ifdef __ARM_NEON\n#define WIDE 1\n#endif\n")]);
        let platform = Platform::new("arm-none-eabi", Compiler::Unnamed, &[]).unwrap();
        let mut configuration = Configuration::new(Options::default(), platform);
        configuration.isystem_dirs.push("/project/sdk".into());
        Preprocessor::configured(Path::new(MAIN), configuration, files).update(text.into()).notes.len()
    };
    assert_eq!(notes("#include <board.h>\n"), 0);
    assert_eq!(notes("#include <board.h>\n#if WIDE\nint wide;\n#endif\n"), 1);
}

#[test]
fn a_version_or_a_keyword_that_may_be_a_macro_is_undecided() {
    for (triple, flag, condition, is_decided) in [
        ("x86_64-unknown-freebsd13", "-O0", "defined __FreeBSD__", true),
        ("x86_64-unknown-freebsd13", "-O0", "__FreeBSD__ >= 14", false),
        ("x86_64-w64-mingw32", "-O0", "defined __cdecl", false),
        ("x86_64-linux-gnu", "-O0", "defined __cdecl", true),
        ("arm64-apple-macos", "-O0", "__GNUC__ > 4", true),
        ("arm64-apple-macos", "-fgnuc-version=9", "__GNUC__ > 4", false),
    ] {
        let text = own_text(&run_for(triple, &[flag], &format!("#if {condition}\nyes;\n#endif\n")));
        assert_eq!(!text.contains("unknown"), is_decided, "{triple} {flag}: {condition}");
    }
}

#[test]
fn an_error_is_shown_where_it_is_reached() {
    let text = "#if 0\n#error not this\n#endif\n#include \"port.h\"\nint a;";
    let result = run_with(text, &[("port.h", "#error don't know `this` board\n")]);
    let [note] = &result.notes[..] else { panic!("{:?}", result.notes) };
    assert!(note.message.starts_with("`#error don't know this board` is reached in `port.h`"), "{}", note.message);
    assert_eq!((&text[note.span.range()], &*own_text(&result)), ("#include \"port.h\"", "int a ;"));
}

#[test]
fn built_in_functions_and_attributes_are_the_compilers() {
    let functions = "__builtin_strcpy strcpy __builtin_sinf __builtin_ctzll __builtin_speculation_safe_value __atomic_load_n \
                     __sync_fetch_and_add_4 __builtin_assume __builtin_bitreverse8 __atomic_nothing fopen";
    let attributes = "__nonstring__ symver warn_if_not_aligned overloadable nothing";
    let ask = |operator: &str, names: &str| {
        String::from_iter(names.split(' ').map(|name| format!("#if {operator}({name})\n\"{name}\";\n#endif\n")))
    };
    let text = ask("__has_builtin", functions) + &ask("__has_attribute", attributes);
    let file = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
    std::fs::write(file.path(), &text).unwrap();
    assert_eq!(own_text(&run(&text)), own_text(&run(&cc(&["-E", "-P", file.path().to_str().unwrap()]).0)));
}
