//! Holds every file under tests/fixtures that has `//~` comments against what the binary reports.
//!
//! A comment is about its own line, and `;` separates its expectations:
//!
//! - `index proved`: the worst verdict among the checks of that kind. `unproved` means unknown or
//!   possible, `quiet` proved or unknown, and `warned` possible or violated. `silent` allows all that
//!   get no diagnostic and `any` allows all, or no check.
//! - `i in 0..9`: every read of `i` has exactly this range. An open end is written `None`.
//! - `i has -1`: every read of `i` allows this value.
//! - `hint says TEXT`: the line's hint holds the text, up to the end of a word. `lacks` is the opposite,
//!   `tooltip` asks the same of its tooltip, and `no hint` wants none.
//!
//! A possible or violated check that no expectation names is a failure too.
//! Each file is analysed alone, unless a folder's own `invar.toml` makes that folder a project.
//! `FIXTURE=name cargo test expectations` runs only the files whose path holds `name`.

use std::fs;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use crate::command::{invar, repository};

const VERDICTS: [&str; 5] = ["unreachable", "proved", "unknown", "possible", "violated"];

#[test]
fn fixtures_meet_their_expectations() {
    let wanted = std::env::var("FIXTURE").unwrap_or_default();
    let walk = ignore::WalkBuilder::new(repository().join("tests/fixtures")).sort_by_file_name(Ord::cmp).build();
    let paths = walk.flatten().map(ignore::DirEntry::into_path).filter(|path| path.to_string_lossy().contains(&wanted));
    let files: Vec<_> = paths
        .filter_map(|path| Some((fs::read_to_string(&path).ok().filter(|text| text.contains("//~"))?, path)))
        .collect();
    assert!(!files.is_empty());
    let failures: Vec<_> = files.par_iter().flat_map(|(text, path)| failures(path, text)).collect();
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn wrong_expectations_are_noticed() {
    let folder = tempfile::tempdir().unwrap();
    let text = "int f(int a) {\n int z = 0;\n a &= z; //~ z in 0..1; z has 1; z has 0; index proved\n return a / z;\n}";
    fs::write(folder.path().join("a.c"), text).unwrap();
    let expected = [
        "a.c:3: expected z in 0..1, got 0..0",
        "a.c:3: expected z has 1, got 0..0",
        "a.c:3: expected index proved, got no check",
        "a.c:4: expected no diagnostic, got division violated",
    ];
    assert_eq!(failures(&folder.path().join("a.c"), text), expected);

    let text = "void f(int *a) { //~ no hint; hint lacks a[0..2); hint says req; tooltip says line\n a[1] = 0;\n}";
    fs::write(folder.path().join("b.c"), text).unwrap();
    assert_eq!(failures(&folder.path().join("b.c"), text).len(), 4);
}

fn failures(path: &Path, text: &str) -> Vec<String> {
    let (folder, name) = (path.parent().unwrap(), path.file_name().unwrap().to_str().unwrap());
    let checks = invar(folder, &["check", "--all", "--format", "json", name]).json()["files"][0]["checks"].take();
    let shown = invar(folder, &["show", "--format", "json", name]).json();
    let mut failures = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let (checks, values) = (on_line(&checks, number), on_line(&shown["values"], number));
        let hint = on_line(&shown["hints"], number).pop();
        let comment = line.split_once("//~").unwrap_or_default().1;
        let expectations: Vec<Vec<_>> = comment
            .split(';')
            .map(|each| each.split_whitespace().collect::<Vec<_>>())
            .filter(|w| !w.is_empty())
            .collect();
        for words in &expectations {
            let got = mismatch(words, &checks, &values, hint);
            failures.extend(got.map(|got| format!("{name}:{number}: expected {}, got {got}", words.join(" "))));
        }
        for (kind, verdict) in checks.iter().map(|check| (field(check, "kind"), field(check, "verdict"))) {
            if matches!(verdict, "possible" | "violated") && !expectations.iter().any(|words| words[0] == kind) {
                failures.push(format!("{name}:{number}: expected no diagnostic, got {kind} {verdict}"));
            }
        }
    }
    failures
}

fn on_line(entries: &Value, line: u64) -> Vec<&Value> {
    entries.as_array().unwrap().iter().filter(|entry| entry["line"] == line).collect()
}

fn field<'a>(entry: &'a Value, key: &str) -> &'a str {
    entry[key].as_str().unwrap_or("None")
}

/// What was reported instead, unless the expectation holds.
fn mismatch(words: &[&str], checks: &[&Value], values: &[&Value], hint: Option<&Value>) -> Option<String> {
    let range = |read: &Value| format!("{}..{}", field(read, "min"), field(read, "max"));
    match *words {
        ["no", "hint"] => hint.map(|hint| field(hint, "label").into()),
        [part @ ("hint" | "tooltip"), verb @ ("says" | "lacks"), ref wanted @ ..] => {
            let text = match hint {
                Some(hint) if part == "hint" => field(hint, "label").into(),
                Some(hint) => hint["tooltip"].to_string(),
                None => "no hint".into(),
            };
            (says(&text, &wanted.join(" ")) != (verb == "says")).then_some(text)
        }
        [name, relation @ ("in" | "has"), operand] => {
            let reads: Vec<_> = values.iter().filter(|value| value["name"] == name).collect();
            let holds =
                |read| if relation == "in" { range(read) == operand } else { allows(read, operand.parse().unwrap()) };
            match reads.iter().find(|read| !holds(read)) {
                None if reads.is_empty() => Some("no value".into()),
                wrong => wrong.map(|read| range(read)),
            }
        }
        [kind, expected] => {
            let verdicts = checks.iter().filter(|check| check["kind"] == kind).map(|check| field(check, "verdict"));
            let worst = verdicts.max_by_key(|verdict| VERDICTS.iter().position(|each| each == verdict));
            match (expected, worst.unwrap_or("no check")) {
                ("unproved", "unknown" | "possible") | ("quiet", "proved" | "unknown") | ("any", _) => None,
                ("warned", "possible" | "violated") | ("silent", "no check" | "unreachable" | "proved" | "unknown") => {
                    None
                }
                (_, worst) => (worst != expected).then(|| worst.into()),
            }
        }
        _ => Some("an expectation that cannot be read".into()),
    }
}

fn says(text: &str, wanted: &str) -> bool {
    let is_word = |each: char| each.is_alphanumeric() || each == '_';
    text.match_indices(wanted)
        .any(|(at, _)| !(wanted.ends_with(is_word) && text[at + wanted.len()..].starts_with(is_word)))
}

fn allows(read: &Value, number: i128) -> bool {
    let integer = |value: &Value| value.as_str().map(|digits| digits.parse::<i128>().unwrap());
    let bits = |key: &str| integer(&read[key]).unwrap_or(0);
    integer(&read["min"]).is_none_or(|min| min <= number)
        && integer(&read["max"]).is_none_or(|max| number <= max)
        && integer(&read["modulus"]).is_none_or(|modulus| (number - bits("residue")) % modulus == 0)
        && integer(&read["excluded"]) != Some(number)
        && read["members"].as_array().is_none_or(|members| members.iter().any(|each| integer(each) == Some(number)))
        && (number & bits("known_zeros"), !number & bits("known_ones")) == (0, 0)
}
