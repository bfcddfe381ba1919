//! What invar says holds in real executions, and the harness notices when it does not.

use std::path::{Path, PathBuf};
use std::process::Command;

use invar_tests::soundness::report::{Decimal, Hint, Report};
use invar_tests::soundness::{Harness, Subject, Tally};
use rayon::prelude::*;
use serde_json::Value;

use crate::command::{invar, repository};

const SUBJECTS: [Subject; 5] = [Subject::Value, Subject::Relation, Subject::Hint, Subject::Pass, Subject::Trap];

fn harness() -> Harness {
    Harness::new(Path::new(env!("CARGO_BIN_EXE_invar"))).unwrap()
}

#[track_caller]
fn assert_refutes(tally: &Tally, subject: Subject) {
    assert!(tally.findings.iter().any(|finding| finding.subject == subject), "no {subject:?} is refuted:\n{tally}");
}

#[test]
fn generated_programs_refute_nothing() {
    let tally = harness().generated(0..50);
    assert!(tally.is_clean(), "{tally}");
    assert!(SUBJECTS.iter().all(|subject| tally.claims.contains_key(subject)), "{tally}");
}

#[test]
fn wrapping_arithmetic_is_sound_too() {
    let mut harness = harness();
    harness.wraps = true;
    let tally = harness.generated(200..210);
    assert!(tally.is_clean(), "{tally}");
}

#[test]
fn generated_rust_programs_refute_nothing() {
    let tally = harness().generated_rust(0..25);
    assert!(tally.claims.contains_key(&Subject::Panic), "{tally}");
    assert!(tally.is_clean() && tally.incomplete.is_empty(), "{tally}");
    assert!(SUBJECTS.iter().all(|subject| tally.claims.contains_key(subject)), "{tally}");
}

#[test]
fn generated_crates_refute_nothing() {
    // Further on, a dependency's trait comes before a struct's own method, a block defines a macro twice, and
    // a function's macro has the name of one in an enum's discriminant.
    let tally = harness().generated_crates(0..12);
    for found in [79..80, 147..148, 202..203].map(|seeds| harness().generated_crates(seeds)) {
        assert!(found.is_clean(), "{found}");
    }
    assert!(tally.is_clean() && tally.incomplete.is_empty(), "{tally}");
    assert!(SUBJECTS.iter().all(|subject| tally.claims.contains_key(subject)), "{tally}");
}

/// Each program runs to its end, and then nothing in it is `violated`; or it panics, on a line that is not all proved.
#[test]
fn rust_programs_aimed_at_the_front_end_refute_nothing() {
    let files =
        invar_tests::corpora::files_in(&repository().join("tests/fixtures/soundness/rust"), "rs", false).unwrap();
    let is_refuted = |file: &&PathBuf| {
        let (folder, path) = (tempfile::tempdir().unwrap(), file.to_str().unwrap());
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2021", "--cap-lints=allow", path, "-o"]).arg(folder.path().join("program"));
        assert!(rustc.status().unwrap().success(), "{path}");
        let complaint =
            String::from_utf8(Command::new(folder.path().join("program")).output().unwrap().stderr).unwrap();
        let report = invar(folder.path(), &["show", "--all", "--format=json", path]).json();
        let mut checks = report["checks"].as_array().unwrap().iter();
        match complaint.split_once("panicked at ") {
            None => checks.any(|check| check["verdict"] == "violated"),
            Some((_, place)) => {
                let line: u64 = place.strip_prefix(path).unwrap().split(':').nth(1).unwrap().parse().unwrap();
                let is_safe = |verdict: &Value| verdict == "proved" || verdict == "unreachable";
                checks.filter(|check| check["line"] == line).all(|check| is_safe(&check["verdict"]))
            }
        }
    };
    let refuted: Vec<_> = files.par_iter().filter(is_refuted).collect();
    assert!(!files.is_empty() && refuted.is_empty(), "{refuted:#?}");
}

/// Each program calls its functions and prints which of them panic. Those that do are `generic_` if only their
/// caller's code does, and the others must be known not to.
#[test]
fn no_hidden_way_to_panic_is_overlooked() {
    let folder = repository().join("tests/fixtures/soundness/rust/panics");
    let files = invar_tests::corpora::files_in(&folder, "rs", false).unwrap();
    let wrong_verdicts = |file: &PathBuf| {
        let scratch = tempfile::tempdir().unwrap();
        std::fs::copy(file, scratch.path().join("program.rs")).unwrap();
        let mut rustc = Command::new("rustc");
        rustc.current_dir(scratch.path()).args(["--edition=2021", "--cap-lints=allow", "program.rs"]);
        assert!(rustc.status().unwrap().success(), "{}", file.display());
        let printed = String::from_utf8(Command::new(scratch.path().join("program")).output().unwrap().stdout).unwrap();
        assert!(printed.contains("panicked") && printed.contains("returned"), "{}: {printed}", file.display());
        let report = invar(scratch.path(), &["show", "--format=json", "program.rs"]).json();
        let judge = |line: &str| {
            let (name, ending) = line.split_once(' ').unwrap();
            let expected = match (name.split('_').next(), ending) {
                (Some("harmless"), "returned") => "never",
                (Some("generic"), "panicked") => "conditional",
                (_, "panicked") => "possible",
                _ => "a run that panics",
            };
            let function = report["functions"].as_array().unwrap().iter().find(|each| each["name"] == name).unwrap();
            (function["panics"]["verdict"] != expected)
                .then(|| format!("{name}: {}, not {expected}", function["panics"]))
        };
        printed.lines().filter_map(judge).collect::<Vec<_>>()
    };
    let wrong: Vec<String> = files.par_iter().flat_map(wrong_verdicts).collect();
    assert!(!files.is_empty() && wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn false_claims_about_rust_are_caught() {
    let mut harness = harness();
    harness.tamper = |report| {
        report.values.iter_mut().for_each(|read| read.max = read.max.map(|max| Decimal(max.0 - 1)));
        report.hints.iter_mut().for_each(|hint| hint.label = hint.label.replace('≤', ">"));
        for (check, verdict) in report.checks.iter_mut().zip(["proved", "violated"].into_iter().cycle()) {
            check.verdict = verdict.into();
        }
        report.functions.iter_mut().flat_map(|it| &mut it.panics).for_each(|panics| panics.verdict = "never".into());
    };
    let tally = harness.generated_rust(0..25);
    assert_refutes(&tally, Subject::Panic);
    [Subject::Value, Subject::Hint, Subject::Pass, Subject::Trap].into_iter().for_each(|it| assert_refutes(&tally, it));
}

/// Each pair is a form of hint, and what makes it false.
const FALSE_WORDINGS: [(&str, &str); 11] = [
    (" set", " clear"),
    ("only bits 0x70", "only bits 0x30"),
    ("STATE_{WAITING", "STATE_{LOST"),
    ("CODE_IS_FULL", "CODE_MASK"),
    ("'a'", "'b'"),
    ("a new object", "a string literal"),
    (" to ", "00 to "),
    ("non-null", "NULL"),
    ("Some(0..=", "Some(200..="),
    ("Lost", "Running"),
    ("'=')", "'?')"),
];

#[test]
fn false_hints_in_the_code_s_own_terms_are_caught() {
    let mut harness = harness();
    harness.tamper = |report| {
        for hint in &mut report.hints {
            hint.label = FALSE_WORDINGS.iter().fold(hint.label.clone(), |label, (old, new)| label.replace(old, new));
        }
    };
    let tallies = [harness.generated(0..40), harness.generated_rust(0..25)];
    let findings = tallies.iter().flat_map(|tally| &tally.findings).map(ToString::to_string);
    let refuted: Vec<_> = findings.filter_map(|finding| finding.lines().next().map(String::from)).collect();
    // A prefix is written out before the hint is tested.
    let is_caught = |new: &str| refuted.iter().any(|hint| hint.contains(&new.replace('{', "")));
    let missed: Vec<_> = FALSE_WORDINGS.iter().filter(|(_, new)| !is_caught(new)).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

#[test]
fn contracts_can_be_met_and_complete_ones_never_fail() {
    let tally = harness().contracts(0..20);
    let (complete, trials) = tally.0.claims[&Subject::Trap];
    assert!(tally.is_clean() && complete >= 20 && trials >= 2000, "{tally}");
}

/// Gives each function a contract of one clause, and says that it is complete.
fn require(report: &mut Report, clause: &str) {
    let hint = |line| Hint { line, kind: "requires".into(), label: format!("requires {clause}"), tooltip: Vec::new() };
    report.hints = report.functions.iter().map(|function| hint(function.line)).collect();
}

#[test]
fn a_contract_that_lets_a_check_fail_is_caught() {
    let mut harness = harness();
    harness.tamper = |report| require(report, "0 ≤ 1");
    let tally = harness.contracts(0..40).0;
    for extension in [".c", ".rs"] {
        let findings = tally.findings.iter().filter(|finding| finding.file.ends_with(extension));
        let text: String = findings.map(|finding| finding.to_string()).collect();
        for kind in ["index", "division", "shift", "assertion"] {
            assert!(text.contains(&format!("failed {kind}")), "no {kind} fails in {extension}:\n{tally}");
        }
    }
}

#[test]
fn a_contract_that_nothing_meets_is_caught() {
    let mut harness = harness();
    harness.tamper = |report| require(report, "1 ≤ 0");
    assert_refutes(&harness.contracts(0..1).0, Subject::Hint);
}

#[test]
fn a_run_without_contracts_confirms_nothing() {
    let mut harness = harness();
    harness.tamper = |report| report.hints.clear();
    let tally = harness.contracts(0..1);
    assert!(tally.0.errors.is_empty() && !tally.is_clean(), "{tally}");
}

#[test]
fn cheaper_domains_are_sound_too() {
    for (domain, first) in [("interval", 100), ("zone", 110), ("sign", 120), ("parity-sets", 130)] {
        let mut harness = harness();
        harness.flags.push(format!("--domain={domain}"));
        let tally = harness.generated(first..first + 5);
        assert!(tally.is_clean(), "{domain}: {tally}");
    }
}

#[test]
fn programs_aimed_at_the_analysis_refute_nothing() {
    let (harness, folder) = (harness(), repository().join("tests/fixtures/soundness/programs"));
    let files = invar_tests::corpora::files_in(&folder, "c", false).unwrap();
    assert!(!files.is_empty());
    for file in files {
        let tally = harness.program(&file).unwrap();
        assert!(tally.is_clean() && tally.runs.contains_key("finished"), "{}: {tally}", file.display());
    }
}

/// There, the size of a block has no lower bound.
#[test]
fn a_domain_without_bounds_gets_through_zeroed_blocks() {
    let mut harness = harness();
    harness.flags.push("--domain=parity".into());
    let tally = harness.program(&repository().join("tests/fixtures/soundness/programs/memory.c")).unwrap();
    assert!(tally.is_clean() && tally.incomplete.is_empty(), "{tally}");
}

/// With a 16-bit `int`, each transfer function wraps and overflows where the compiled program does not.
#[test]
fn arithmetic_of_the_wrong_width_is_caught() {
    let mut harness = harness();
    harness.flags.push("--target=int16".into());
    assert_refutes(&harness.generated(0..10), Subject::Value);
}

#[test]
fn each_kind_of_false_claim_is_caught() {
    type Tamper = fn(&mut Report);
    let falsifications: [(Subject, Tamper); 5] = [
        (Subject::Value, |report| {
            report.values.iter_mut().for_each(|read| read.max = read.max.map(|max| Decimal(max.0 - 1)));
        }),
        (Subject::Relation, |report| {
            report.values.iter_mut().flat_map(|read| &mut read.relations).for_each(|each| each.constant.0 -= 1);
        }),
        (Subject::Hint, |report| report.hints.iter_mut().for_each(|hint| hint.label = hint.label.replace('=', "<"))),
        (Subject::Trap, |report| report.checks.iter_mut().for_each(|check| check.verdict = "proved".into())),
        (Subject::Pass, |report| report.checks.iter_mut().for_each(|check| check.verdict = "violated".into())),
    ];
    let mut harness = harness();
    for (subject, tamper) in falsifications {
        harness.tamper = tamper;
        assert_refutes(&harness.generated(0..4), subject);
    }
}

#[test]
fn a_function_that_runs_is_caught_being_unreachable_in_any_file() {
    let mut harness = harness();
    harness.tamper = |report| report.functions.iter_mut().for_each(|function| function.status = "unreachable".into());
    let tally = harness.generated(0..8);
    for file in ["a.c", "b.c", "c.c"] {
        let mut findings = tally.findings.iter().filter(|finding| finding.subject == Subject::Unreachable);
        assert!(findings.any(|finding| finding.file.ends_with(file)), "nothing is refuted in {file}:\n{tally}");
    }
}

/// Each lets other crates reach `hidden::Hidden`, which has no public path.
const LEAKS: [&str; 7] = [
    "macro_rules! ty { () => { hidden::Hidden } } pub fn get() -> ty!() { hidden::Hidden }",
    "trait Has { type It; } struct Own; impl Has for Own { type It = hidden::Hidden; } \
     pub fn get() -> <Own as Has>::It { hidden::Hidden }",
    "pub struct Open; fn unused() { impl Open { pub fn get() -> hidden::Hidden { hidden::Hidden } } }",
    "pub struct Open; const _: () = { impl Open { pub fn get() -> hidden::Hidden { hidden::Hidden } } };",
    "#[derive(other::Deref)] pub struct Open { inner: hidden::Hidden }",
    "other::cfg_if! { if #[cfg(unix)] { pub use hidden::*; } }",
    "pub fn with(call: impl Fn(hidden::Hidden)) {}",
];

#[test]
fn a_method_of_a_type_that_leaks_may_be_called_with_anything() {
    let is_proved = |rest: &str| {
        let folder = tempfile::tempdir().unwrap();
        let write = |name, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        write("Cargo.toml", "package = { name = 'app', edition = '2021' }\nlib.path = 'lib.rs'");
        write("lib.rs", &format!("mod hidden;\npub fn narrow(n: usize) -> u8 {{ hidden::Hidden.at(n % 2) }}\n{rest}"));
        write("hidden.rs", "pub struct Hidden;\nimpl Hidden { pub fn at(&self, n: usize) -> u8 { [1, 2][n] } }");
        invar(folder.path(), &["show", "--all", "--format=json", "hidden.rs"]).json()["checks"][0]["verdict"]
            == "proved"
    };
    assert!(is_proved(""));
    assert_eq!(Vec::from_iter(LEAKS.into_iter().filter(|leak| is_proved(leak))), [""; 0]);
}
