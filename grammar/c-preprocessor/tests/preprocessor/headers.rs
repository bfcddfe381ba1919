//! The search for headers, and the built-in ones.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use invar_c_preprocessor::{Configuration, Discovered, Options, Preprocessed, Preprocessor, Target};
use invar_syntax::{Note, NoteKind};

use crate::compiler::{cc, compiler_folders};
use crate::support::{Disk, MAIN, Memory, own_text, run_with, spelled};

fn all_text(result: &Preprocessed) -> String {
    result.items.iter().map(|placed| spelled(&placed.item) + "\n").collect()
}

#[test]
fn folders_are_searched_in_order() {
    let files = Memory::with(&[
        ("a.h", "beside;\n#include_next <a.h>"),
        ("quote/a.h", "quote;\n#include_next <a.h>"),
        ("include/a.h", "include;\n#include_next <a.h>"),
        ("system/a.h", "system;\n#include \"../sub\\b.h\""),
        ("sub/b.h", "b;"),
        ("system/stdbool.h", "unread;"),
        ("system/errno.h", "real_errno;"),
    ]);
    let folder = |name: &str| vec![Path::new("/project").join(name)];
    let options = Options {
        quote_dirs: folder("quote"),
        include_dirs: folder("include"),
        system_dirs: folder("system"),
        ..Options::default()
    };
    let text = "#include \"a.h\"\n#include <stdbool.h>\n#include <errno.h>\n";
    let result = Preprocessor::new(Path::new(MAIN), &options, files).update(text.into());
    assert_eq!(all_text(&result), "beside ;\nquote ;\ninclude ;\nsystem ;\nb ;\nreal_errno ;\n");
    assert_eq!(result.items[4].item.header.as_deref(), Some(Path::new("/project/sub/b.h")));
    assert_eq!(result.dependencies.len(), 6);
}

/// Each folder has an `assert.h`, an `errno.h` and an `other.h` that name it and go on to the next.
#[test]
fn discovered_and_built_in_headers_take_their_place_among_the_folders() {
    let (folders, names) = (["include", "isystem", "found", "system", "after"], ["assert.h", "errno.h", "other.h"]);
    let files = Memory::with(&[]);
    for (folder, name) in folders.iter().flat_map(|folder| names.map(|name| (folder, name))) {
        files.write(&format!("{folder}/{name}"), &format!("{folder};\n#include_next <{name}>"));
    }
    let order = |name: &str, change: fn(&mut Configuration)| {
        let [include_dirs, isystem_dirs, mut found, system_dirs, after_dirs] =
            folders.map(|each| vec![Path::new("/project").join(each)]);
        let mut configuration = Configuration::from(Options { include_dirs, system_dirs, ..Options::default() });
        (configuration.isystem_dirs, configuration.after_dirs) = (isystem_dirs, after_dirs);
        configuration.discovered.push(Discovered {
            name: "other.h".into(),
            is_quoted: false,
            folder: found.pop(),
            note: None,
        });
        change(&mut configuration);
        let text = all_text(
            &Preprocessor::configured(Path::new(MAIN), configuration, files.clone())
                .update(format!("#include <{name}>").into()),
        );
        Vec::from_iter(text.lines().filter_map(|line| line.split(' ').next().filter(|word| folders.contains(word))))
            .join(" ")
    };
    assert_eq!(order("other.h", |_| {}), "include isystem found system after");
    assert_eq!(order("errno.h", |_| {}), "include isystem system after");
    assert_eq!(order("assert.h", |each| each.discovered.clear()), "include isystem system after");
    // The built-in library stands where the target's would.
    assert_eq!(order("errno.h", |each| each.options.system_dirs.clear()), "include isystem");
    assert_eq!(
        order("other.h", |each| each.options.include_dirs.insert(0, "/project/after".into())),
        "include isystem found system after"
    );
}

#[test]
fn only_a_guard_or_a_pragma_keeps_a_header_from_being_read_again() {
    let files = [
        ("guard.h", "#ifndef G\n#define G\ng;\n#endif"),
        ("once.h", "#pragma once\no;"),
        ("else.h", "#ifndef G\n#else\ne;\n#endif"),
        ("after.h", "#ifndef G\n#endif\na;"),
    ];
    let text = files.map(|(name, _)| format!("#include \"{name}\"\n#include \"./{name}\"\n")).concat();
    assert_eq!(all_text(&run_with(&text, &files)), "g ;\no ;\ne ;\ne ;\na ;\na ;\n");
}

#[test]
fn a_missing_header_is_noted_once_at_the_files_own_directive() {
    let text = "int a;\n#include \"outer.h\"\n#include <gone.h>\n#if VERSION(1, 2) || GONE\nno;\n#endif\n";
    let result = run_with(text, &[("outer.h", "#include <gone.h>\n#if 1\n")]);
    let [note] = &result.notes[..] else { panic!("{:?}", result.notes) };
    assert_eq!((note.kind, &text[note.span.range()]), (NoteKind::MissingHeader, "#include \"outer.h\""));
    assert!(note.message.contains("`gone.h`") && note.message.contains("-I"));
    assert!(result.misses_header);
    assert_eq!(own_text(&result), "int a ;");
}

fn builtin_files() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("include");
    let mut files = Vec::new();
    for (folder, prefix) in [("preferred", ""), ("fallback", ""), ("fallback/sys", "sys/")] {
        for path in
            root.join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
        {
            let name = format!("{prefix}{}", path.file_name().unwrap().display());
            files.push((name, std::fs::read_to_string(&path).unwrap()));
        }
    }
    files.retain(|(name, _)| name != "tgmath.h");
    files.sort();
    files
}

fn includes<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(|name| format!("#include <{name}>\n")).collect()
}

#[test]
fn the_builtin_headers_are_whole_on_every_target() {
    let text = includes(builtin_files().iter().map(|(name, _)| &**name).chain(["tgmath.h"]));
    for (target, sizes) in Target::ALL.into_iter().zip([
        "0x7fffffff 8 8",
        "0x7fffffff 4 8",
        "0x7fffffff 4 4",
        "0x7fffffff 4 4",
        "0x7fff 4 2",
        "0x7fff 4 2",
    ]) {
        let options = Options { target, ..Options::default() };
        let text = format!("{text}INT_MAX __SIZEOF_LONG__ __SIZEOF_POINTER__;");
        let result = Preprocessor::new(Path::new(MAIN), &options, Memory::with(&[])).update(text.into());
        assert_eq!((&result.notes[..], own_text(&result)), (&[][..], format!("{sizes} ;")));
        assert!(result.items.iter().all(|placed| !placed.item.broken));
    }
}

/// The headers that the system has too.
fn shared_headers() -> Vec<(String, String)> {
    let folders = compiler_folders();
    builtin_files().into_iter().filter(|(name, _)| folders.iter().any(|folder| folder.join(name).exists())).collect()
}

fn expand_with_system(text: &str, system_dirs: Vec<PathBuf>) -> Preprocessed {
    let is_alone = system_dirs.is_empty();
    let result = Preprocessor::new(Path::new(MAIN), &Options { system_dirs, ..Options::default() }, Arc::new(Disk))
        .update(text.into());
    let is_expected = |note: &Note| is_alone && note.message.starts_with("code that depends on");
    assert!(result.notes.iter().all(is_expected), "{:?}", result.notes);
    result
}

/// The C library's folders, without the compiler's own.
fn library_folders() -> Vec<PathBuf> {
    compiler_folders().into_iter().filter(|folder| !folder.join("stdarg.h").exists()).collect()
}

#[test]
fn the_builtin_headers_compile_alone_and_among_the_systems() {
    let text = includes(shared_headers().iter().map(|(name, _)| &**name));
    let posix = includes(
        ["netdb.h", "sys/mman.h", "sys/wait.h", "sys/param.h", "poll.h", "malloc.h", "err.h", "pwd.h"].into_iter(),
    );
    let folder = tempfile::tempdir().unwrap();
    let variants = [
        (text.clone(), vec![]),
        (format!("{text}{posix}"), library_folders()),
        (format!("#define _GNU_SOURCE\n{posix}{text}"), library_folders()),
    ];
    for (text, system_dirs) in variants {
        let path = folder.path().join("all.i");
        std::fs::write(&path, all_text(&expand_with_system(&text, system_dirs))).unwrap();
        cc(&["-fsyntax-only", "-w", path.to_str().unwrap()]);
    }
}

/// Each constant that a built-in header defines has the value and the type that it has in the system's.
#[test]
fn the_builtin_constants_are_the_systems() {
    let headers = shared_headers();
    let start = includes(headers.iter().map(|(name, _)| &**name).filter(|name| *name != "iso646.h"));
    let defined = headers
        .iter()
        .flat_map(|(_, text)| text.lines())
        .filter_map(|line| line.strip_prefix("#define ")?.split(' ').next());
    let is_constant =
        |name: &&str| name.starts_with(char::is_uppercase) && !name.contains(['(']) && !name.contains("INIT");
    let uses: String =
        defined.filter(is_constant).map(|name| format!("#ifdef {name}\n\"{name}\" {name};\n#endif\n")).collect();
    let mut checks = String::new();
    for system_dirs in [vec![], library_folders()] {
        for placed in expand_with_system(&format!("{start}{uses}"), system_dirs)
            .items
            .iter()
            .filter(|placed| placed.item.header.is_none())
        {
            let text = spelled(&placed.item);
            if text.starts_with("__invar_unknown_text") {
                continue;
            }
            let (name, value) = text.trim_matches(['"', ';']).split_once('"').unwrap();
            if name.starts_with("PRI") || name.starts_with("SCN") {
                writeln!(checks, "if (strcmp({name}, {value})) puts(\"{name}\");").unwrap();
            } else if !value.contains("__invar_") && !value.contains("nan") && !value.contains("__sighandler_t") {
                writeln!(
                    checks,
                    "if (_Generic({name}, __typeof__({value}): {name} != ({value}), default: 1)) puts(\"{name}\");"
                )
                .unwrap();
            }
        }
    }
    assert!(checks.lines().count() > 500);
    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (folder.path().join("constants.c"), folder.path().join("constants"));
    std::fs::write(&source, format!("{start}int main(void) {{\n{checks}}}\n")).unwrap();
    cc(&["-w", source.to_str().unwrap(), "-o", program.to_str().unwrap(), "-lm"]);
    assert_eq!(String::from_utf8_lossy(&Command::new(program).output().unwrap().stdout), "");
}

/// After each ISO header, `#ifdef` goes as it does for the compiler. Without the system's headers it may be undecided.
#[test]
fn the_iso_headers_define_the_compilers_macros() {
    let headers = "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg \
                   stdbool stddef stdint stdio stdlib stdnoreturn string time wchar wctype";
    let folder = tempfile::tempdir().unwrap();
    let defined = |start: &str| -> BTreeSet<String> {
        std::fs::write(folder.path().join("a.c"), start).unwrap();
        let (list, _) = cc(&["-E", "-dM", folder.path().join("a.c").to_str().unwrap()]);
        let names = list.lines().filter_map(|line| line.split([' ', '(']).nth(1));
        names.filter(|name| !name.starts_with('_')).map(String::from).collect()
    };
    let kept = |start: &str, names: &BTreeSet<String>, directive: &str, system_dirs| -> BTreeSet<String> {
        let tests: String = names.iter().map(|name| format!("#{directive} {name}\n\"{name}\";\n#endif\n")).collect();
        let text = own_text(&expand_with_system(&format!("{start}{tests}"), system_dirs));
        text.split(';').filter_map(|each| Some(each.trim().strip_prefix('"')?.strip_suffix('"')?.into())).collect()
    };
    for features in ["", "#define _GNU_SOURCE\n"] {
        let starts = Vec::from_iter(headers.split(' ').map(|name| format!("{features}#include <{name}.h>\n")));
        let all = defined(&starts.concat());
        for start in &starts {
            assert_eq!(kept(start, &all, "ifdef", library_folders()), defined(start), "{start}");
        }
    }
    let start = "#include <limits.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>\n";
    let names =
        ["FD_SETSIZE", "WEXITSTATUS", "SEEK_DATA", "PATH_MAX", "INT_FAST16_MAX", "WINT_MIN", "OWN"].map(String::from);
    assert_eq!(kept(start, &names.into(), "ifndef", Vec::new()), ["OWN".into()].into());
}
