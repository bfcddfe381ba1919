//! Our tokens against those of `cc -E`, given the same headers and predefined macros.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, LazyLock};

use invar_c_preprocessor::{MacroFlag, Options, Preprocessor, Token};
use invar_syntax::Files;
use invar_tests::random::{Random, seeds};

use crate::programs::{condition, macro_program};
use crate::support::{Disk, run};

pub(crate) fn cc(arguments: &[&str]) -> (String, String) {
    let output = Command::new("cc").args(arguments).output().expect("a C compiler named cc");
    let errors = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "cc {arguments:?}: {errors}");
    (String::from_utf8_lossy(&output.stdout).into_owned(), errors)
}

pub(crate) fn compiler_folders() -> Vec<PathBuf> {
    let (_, log) = cc(&["-E", "-v", "-xc", "/dev/null"]);
    let list = log.split("#include <...> search starts here:\n").nth(1).unwrap();
    list.lines().map_while(|line| line.strip_prefix(' ')).map(PathBuf::from).collect()
}

/// The compiler's folders come before the built-in headers, and its macros after ours.
static LIKE_COMPILER: LazyLock<Options> = LazyLock::new(|| {
    let (definitions, _) = cc(&["-E", "-dM", "-xc", "/dev/null"]);
    let define = |line: &str| MacroFlag::Define(line["#define ".len()..].replacen(' ', "=", 1));
    Options {
        include_dirs: compiler_folders(),
        macros: definitions.lines().map(define).collect(),
        ..Options::default()
    }
});

/// Returns the number of tokens that were compared.
fn assert_same_tokens(path: &Path) -> usize {
    let ours = Preprocessor::new(path, &LIKE_COMPILER, Arc::new(Disk)).update(Disk.read(path).unwrap());
    assert_eq!(ours.notes, [], "{}", path.display());
    let theirs = run(&cc(&["-E", "-P", "-w", path.to_str().unwrap()]).0);
    let [ours, theirs] = [ours, theirs]
        .map(|result| -> Vec<Token> { result.items.iter().flat_map(|placed| placed.item.tokens.to_vec()).collect() });
    let differs = |(our, their): (&Token, &Token)| {
        let unspaced = |token: &Token| token.text().replace(' ', "");
        let names_the_build = our.text().contains(['?', '.']);
        our.word != their.word && !(our.is_build_dependent() && (names_the_build || unspaced(our) == unspaced(their)))
    };
    if let Some(index) = ours.iter().zip(&theirs).position(differs) {
        let around = |tokens: &[Token]| {
            tokens.iter().skip(index.saturating_sub(12)).take(20).map(Token::text).collect::<Vec<_>>().join(" ")
        };
        panic!("{}\n ours: {}\n cc's: {}", path.display(), around(&ours), around(&theirs));
    }
    assert_eq!(ours.len(), theirs.len(), "{}", path.display());
    ours.len()
}

fn assert_same_on(text: &str) {
    let file = tempfile::Builder::new().suffix(".c").disable_cleanup(true).tempfile().unwrap();
    std::fs::write(file.path(), text).unwrap();
    assert!(assert_same_tokens(file.path()) > 0);
    std::fs::remove_file(file.path()).unwrap();
}

#[test]
fn hard_expansions() {
    assert_same_on(include_str!("hard_expansions.c"));
}

#[test]
fn the_system_headers() {
    let names = "assert ctype errno float inttypes limits math pthread setjmp signal stdatomic stdio stdlib string \
                 sys/socket sys/stat tgmath time unistd wchar";
    assert_same_on(
        &names.split(' ').fold("#define _GNU_SOURCE\n".to_owned(), |text, name| text + "#include <" + name + ".h>\n"),
    );
}

#[test]
fn generated_macros() {
    for seed in seeds(3) {
        let mut random = Random::new(seed);
        // A few programs grow past the limits, which the compiler would take minutes to follow.
        let programs = (0..100).map(|_| macro_program(&mut random)).filter(|program| run(program).notes.is_empty());
        assert_same_on(&programs.collect::<String>());
    }
}

#[test]
fn generated_conditions() {
    for seed in seeds(1) {
        let mut random = Random::new(seed);
        assert_same_on(
            &(0..2000).map(|_| format!("#if {}\n__LINE__;\n#endif\n", condition(&mut random, 3))).collect::<String>(),
        );
    }
}

#[test]
#[ignore = "set INVAR_CORPUS to a list of folders, as in PATH"]
fn a_corpus() {
    let (mut files, mut tokens) = (0, 0);
    for folder in std::env::split_paths(&std::env::var_os("INVAR_CORPUS").unwrap()) {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "c")) {
            if Command::new("cc").args(["-E", "-o", "/dev/null"]).arg(&path).output().unwrap().status.success() {
                tokens += assert_same_tokens(&path);
                files += 1;
            }
        }
    }
    println!("{tokens} tokens of {files} files agree");
    assert!(files > 0);
}
