//! Holds the tables against the real library. One program, which rustc compiles, states the type of each row and calls
//! it on edge inputs. What each call did must agree with the row, and the analysis of the same call must allow it.

mod cases;
mod samples;

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;
use std::sync::atomic::AtomicBool;

use invar_function::facts::Verdict;
use invar_function::{Environment, Options, Purpose, analyse};
use invar_ir::CheckKind;
use invar_syntax::Frontend;

use crate::RustFrontend;
use crate::library::Model;
use crate::library::names::{NAMED, POINTERS};
use cases::{Case, all_cases};

/// How many different outcomes of each case are analysed.
const MAX_OUTCOMES: usize = 6;

const RUNTIME: &str = r#"
use std::marker::PhantomData;
fn any<T>() -> T { unreachable!() }
fn type_of<T>(_: &T) -> PhantomData<T> { PhantomData }
fn item_of<I: Iterator>(_: &I) -> PhantomData<I::Item> { PhantomData }
fn run(case: usize, counts: &[usize], call: fn(&[usize]) -> Vec<i128>) {
    for mut rest in 0..counts.iter().product::<usize>().min(500) {
        let choice: Vec<usize> = counts.iter().map(|count| (rest % count, rest /= count).0).collect();
        let outcome = std::panic::catch_unwind(|| call(&choice));
        println!("{case};{choice:?};{}", outcome.map_or("panic".into(), |seen| format!("{seen:?}")));
    }
}
"#;

/// One call: which sample each input was, and the integers that it left unless it panicked.
struct Run {
    choice: Vec<usize>,
    seen: Option<Vec<i128>>,
}

fn imports() -> String {
    let named =
        NAMED.iter().map(|(paths, name, _)| format!("use std::{} as {name};\n", paths.split(' ').next().unwrap()));
    named.chain(POINTERS.iter().map(|path| format!("use std::{path};\n"))).collect()
}

fn numbers<T: std::str::FromStr>(list: &str) -> Vec<T> {
    list.trim_matches(['[', ']']).split(", ").filter_map(|number| number.parse().ok()).collect()
}

fn run_all(cases: &[Case]) -> Vec<Vec<Run>> {
    let mut makers = BTreeMap::new();
    let calls: String = cases.iter().enumerate().map(|(index, case)| case.for_rustc(index, &mut makers)).collect();
    let makers: String = makers.into_values().map(|(_, text)| text).collect();
    let traits = "use std::io::{BufRead as _, Read as _, Write as _};\nuse std::fmt::Write as _;";
    let main = "fn main() { std::panic::set_hook(Box::new(|_| ()));";
    let folder = tempfile::tempdir().unwrap();
    let program = format!("{}{traits}{RUNTIME}{makers}{main}\n{calls}}}\n", imports());
    std::fs::write(folder.path().join("rows.rs"), &program).unwrap();
    let flags = ["--edition=2021", "--cap-lints=allow", "--error-format=short", "-Cstrip=debuginfo", "rows.rs"];
    let built = Command::new("rustc").current_dir(folder.path()).args(flags).output().unwrap();
    let with_source = |error: &str| {
        let line = error.split(':').nth(1).and_then(|line| program.lines().nth(line.parse::<usize>().ok()? - 1));
        format!("{error}\n    {}\n", line.unwrap_or_default())
    };
    assert!(
        built.status.success(),
        "{}",
        String::from_utf8_lossy(&built.stderr).lines().map(with_source).collect::<String>()
    );
    let output = Command::new(folder.path().join("rows")).current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut runs: Vec<Vec<Run>> = cases.iter().map(|_| Vec::new()).collect();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let [case, choice, seen] = line.split(';').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let run = Run { choice: numbers(choice), seen: (seen != "panic").then(|| numbers(seen)) };
        runs[case.parse::<usize>().unwrap()].push(run);
    }
    runs
}

/// Runs with different outcomes, spread over all of them. Both the first and the last panic are among them.
fn spread(runs: &[Run]) -> Vec<&Run> {
    let mut seen = BTreeSet::new();
    let returned: Vec<&Run> = runs.iter().filter(|run| run.seen.is_some() && seen.insert(&run.seen)).collect();
    let mut panicked = runs.iter().filter(|run| run.seen.is_none());
    let step = returned.len().div_ceil(MAX_OUTCOMES).max(1);
    returned.into_iter().step_by(step).chain(panicked.next()).chain(panicked.next_back()).collect()
}

/// The verdicts of each function in the order of the text, apart from those on casts.
fn verdicts(text: &str) -> Vec<Vec<(CheckKind, Verdict)>> {
    let unit = RustFrontend::new(64).update(text.into());
    let of_function = |(function, source): (&std::sync::Arc<invar_ir::Function>, &invar_syntax::FunctionSource)| {
        assert_eq!(invar_ir::verify(function, &source.map), Ok(()));
        let (environment, options) = (Environment::default(), Options::default());
        let outcome = analyse(function, &environment, &options, Purpose::TopDown, &AtomicBool::new(false)).unwrap();
        let mut checks = outcome.facts.checks.clone();
        checks.retain(|check| check.kind != CheckKind::Conversion);
        checks.sort_by_key(|check| source.map.sites[check.site.index()].span.start);
        checks.iter().map(|check| (check.kind, check.verdict)).collect()
    };
    unit.module.functions.iter().zip(&unit.sources).map(of_function).collect()
}

#[test]
fn every_row_agrees_with_the_real_library() {
    let cases = all_cases();
    let runs = run_all(&cases);
    let (mut faults, mut analysed) = (Vec::new(), Vec::new());
    for (case, runs) in cases.iter().zip(&runs) {
        if let Some(run) = runs.iter().find(|run| run.seen.is_none() && case.function.panics.check_kind().is_none()) {
            faults.push(format!("panics: {}", case.for_analysis(0, &run.choice, None)));
        }
        // Such a model says nothing but that the receiver stays as it is.
        let is_mute = case.function.model == Model::Pure && !case.measures_receiver;
        let count = if is_mute { 0 } else { usize::MAX };
        for run in spread(runs).into_iter().take(count) {
            analysed.push((case.for_analysis(analysed.len(), &run.choice, run.seen.as_deref()), run));
        }
    }
    let text: String = analysed.iter().map(|(text, _)| text.as_str()).collect();
    let (verdicts, mut exact) = (verdicts(&(imports() + &text)), 0);
    assert_eq!(verdicts.len(), analysed.len());
    for ((text, run), checks) in analysed.iter().zip(verdicts) {
        let is_allowed = match (&run.seen, &checks[..]) {
            (Some(_), [own @ .., (CheckKind::Shift, as_seen), (CheckKind::Shift, otherwise)]) => {
                exact += usize::from(*otherwise == Verdict::Unreachable);
                *as_seen != Verdict::Unreachable && own.iter().all(|check| check.1 != Verdict::Violated)
            }
            (Some(_), _) => false,
            (None, _) => checks.iter().any(|check| !matches!(check.1, Verdict::Proved | Verdict::Unreachable)),
        };
        faults.extend((!is_allowed).then(|| format!("ruled out: {text}")));
    }
    assert!(faults.is_empty(), "{}", faults.concat());
    // An analysis that understood none of the calls would allow everything.
    assert!(exact * 3 > analysed.len(), "only {exact} of {} outcomes are predicted", analysed.len());
}
