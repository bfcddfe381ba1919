//! Mutants of the fixtures: whatever the text, nothing panics and the IR keeps its rules.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use invar_c::{CFrontend, Options, Target};
use invar_ls::files::FileStore;
use invar_syntax::Frontend;
use invar_tests::random::{Random, seeds};

use crate::command::{invar, repository, with_large_stack};

const EXTREMES: &[&str] = &[
    "0",
    "-1",
    "64",
    "128",
    "2147483648",
    "0x7fffffffffffffff",
    "0xffffffffffffffff",
    "170141183460469231731687303715884105727",
    "1e999",
];

fn originals(extension: &str) -> Vec<String> {
    let mut walk = ignore::WalkBuilder::new(repository().join("tests/fixtures"));
    let paths = walk.add(repository().join("examples")).sort_by_file_name(Ord::cmp).build().flatten();
    let wanted = paths.filter(|entry| entry.path().extension().is_some_and(|each| each == extension));
    let probes = if extension == "c" { "#define SAME(...) use(__VA_ARGS__)\n#define COVERS SAME\n" } else { "" };
    wanted.map(|entry| probes.to_owned() + &fs::read_to_string(entry.path()).unwrap()).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Word,
    Number,
    Operator,
    Other,
}

fn class(piece: &str) -> Class {
    match piece.as_bytes()[0] {
        b'0'..=b'9' => Class::Number,
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => Class::Word,
        byte if b"+-*/%&|^~!<>=.?:".contains(&byte) => Class::Operator,
        _ => Class::Other,
    }
}

fn pieces(text: &str) -> Vec<&str> {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let is_operator = |byte: u8| b"+-&|<>=".contains(&byte);
    let joins = |&a: &u8, &b: &u8| (is_word(a) && is_word(b)) || (is_operator(a) && is_operator(b)) || [a, b] == *b"  ";
    text.as_bytes().chunk_by(joins).map(|piece| str::from_utf8(piece).unwrap()).collect()
}

/// Most changes keep the syntax, so that they reach the types and the lowering.
fn mutant(random: &mut Random, originals: &[String]) -> String {
    let mut text = pieces(&originals[random.below(originals.len())]);
    let donor = pieces(&originals[random.below(originals.len())]);
    for _ in 0..=random.below(1 + text.len() / 20) {
        let at = random.below(text.len());
        let nearby = &text[at.saturating_sub(200)..text.len().min(at + 200)];
        let source = if random.one_in(4) { &donor } else { nearby };
        let alike: Vec<_> = source.iter().copied().filter(|piece| class(piece) == class(text[at])).collect();
        match (class(text[at]), random.below(40)) {
            (_, 0) if text.len() > 1 => drop(text.remove(at)),
            (_, 1) => {
                let start = random.below(donor.len());
                text.splice(at..at, donor[start..].iter().copied().take(1 + random.below(12)));
            }
            (Class::Number, _) => text[at] = random.pick(EXTREMES),
            (Class::Word | Class::Operator, _) if !alike.is_empty() => text[at] = random.pick(&alike),
            _ => {}
        }
    }
    text.concat()
}

#[test]
fn c_is_lowered_to_valid_code_whatever_came_before() {
    let originals = originals("c");
    with_large_stack(|| {
        for seed in seeds(10) {
            let mut random = Random::new(seed);
            let options = Options { target: random.pick(&Target::ALL), ..Options::default() };
            let start = || CFrontend::new(Path::new("/nowhere/a.c"), options.clone(), Arc::<FileStore>::default());
            let (mut incremental, original) = (start(), [random.pick(&originals)]);
            for step in 0..10 {
                let text: Arc<str> = mutant(&mut random, if step < 5 { &original } else { &originals }).into();
                let mut file = tempfile::Builder::new().suffix(".c").disable_cleanup(true).tempfile().unwrap();
                fs::write(&file, &*text).unwrap();
                println!("seed {seed}, step {step}: {}", file.path().display());
                let unit = incremental.update(text.clone());
                for (function, source) in unit.module.functions.iter().zip(&unit.sources) {
                    assert_eq!(invar_ir::verify(function, &source.map), Ok(()));
                    assert!(source.problem.as_ref().is_none_or(|problem| !problem.reason.contains("internal error")));
                    let mut spans = source.map.sites.iter().map(|site| site.span.shifted(source.base));
                    assert!(source.header.is_some() || spans.all(|span| text.get(span.range()).is_some()));
                }
                assert!(unit == start().update(text), "it differs from a fresh run");
                file.disable_cleanup(false);
            }
        }
    });
}

#[test]
fn mutants_in_every_language_are_analysed() {
    for extension in ["c", "rs", "while"] {
        let originals = originals(extension);
        for seed in seeds(1) {
            let mut folder = tempfile::Builder::new().prefix("mutants").disable_cleanup(true).tempdir().unwrap();
            let mut random = Random::new(seed);
            for index in 0..20 {
                fs::write(folder.path().join(format!("m{index}.{extension}")), mutant(&mut random, &originals))
                    .unwrap();
            }
            println!("seed {seed}: {}", folder.path().display());
            let outcome = invar(folder.path(), &["check", "--all", "--format", "json"]);
            assert!(outcome.status < 2 && !outcome.stderr.contains("panicked"), "{}", outcome.stderr);
            assert!(!outcome.stdout.contains("bug in invar"));
            assert_eq!(outcome.json()["files"].as_array().unwrap().len(), 20);
            folder.disable_cleanup(false);
        }
    }
}
