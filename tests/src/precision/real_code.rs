//! Real libraries under default settings: how much is analysed and proved, and how many lines get a diagnostic.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use crate::binary::{Check, File, Invar};
use crate::corpora::{self, Corpora};
use crate::figures::{Figures, grouped, percent, table};
use crate::{Result, read};

const OWN: &str = "invar";
const KINDS: [&str; 6] = ["index", "null", "division", "overflow", "shift", "uninitialized"];

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Only these libraries
    #[arg(value_parser = PossibleValuesParser::new(corpora::ALL.iter().map(|corpus| corpus.name).chain([OWN])), ignore_case = true, conflicts_with = "write")]
    only: Vec<String>,
    /// List the diagnostics, and the functions that are not analysed in full
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    corpora: Corpora,
    #[command(flatten)]
    invar: Invar,
    #[command(flatten)]
    figures: Figures,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let is_chosen =
        |name| arguments.only.is_empty() || arguments.only.iter().any(|each| each.eq_ignore_ascii_case(name));
    let (mut coverage, mut proofs) = (Vec::new(), Vec::new());
    let chosen = corpora::ALL.into_iter().filter(|corpus| is_chosen(corpus.name));
    let libraries = chosen.map(|corpus| (corpus.name, arguments.corpora.sources(corpus)));
    for (name, sources) in libraries.chain(is_chosen(OWN).then(|| (OWN, own_sources()))) {
        let files = arguments.invar.check(&[], &sources?)?;
        if arguments.list {
            files.iter().for_each(list);
        }
        coverage.push(coverage_row(name, &files)?);
        proofs.push(proof_row(name, &files));
    }
    let heading = ["Library", "Lines", "Functions", "Analysed in full", "Lines with a diagnostic", "Errors"];
    arguments.figures.publish(super::PAGE, "coverage", &table(&heading, &coverage))?;
    let heading = [&["Library", "Checks", "All kinds"][..], &KINDS].concat();
    arguments.figures.publish(super::PAGE, "proofs", &table(&heading, &proofs))
}

fn own_sources() -> Result<Vec<PathBuf>> {
    let folders = ["analysis", "grammar", "server", "tests/src"].map(|folder| crate::repository().join(folder));
    Ok(folders.iter().map(|folder| corpora::files_in(folder, "rs", true)).collect::<Result<Vec<_>>>()?.concat())
}

fn list(file: &File) {
    let path = file.path.display();
    for function in &file.functions {
        if let Some(reason) = &function.reason {
            println!("{path}:{}: {} {}: {reason}", function.line, function.status, function.name);
        }
    }
    for check in file.checks.iter().filter(|check| check.is_reported()) {
        println!("{path}:{}: {} {}: {}", check.line, check.kind, check.verdict, check.message);
    }
}

fn coverage_row(name: &str, files: &[File]) -> Result<Vec<String>> {
    let lines = files.iter().map(|file| Ok(read(&file.path)?.lines().count())).sum::<Result<usize>>()?;
    let functions = || files.iter().flat_map(|file| &file.functions);
    let reported =
        || files.iter().flat_map(|file| file.checks.iter().filter(|c| c.is_reported()).map(move |c| (file, c)));
    let noisy: HashSet<_> = reported().map(|(file, check)| (&file.path, check.line)).collect();
    Ok(vec![
        name.into(),
        grouped(lines),
        grouped(functions().count()),
        percent(functions().filter(|function| function.status == "analyzed").count(), functions().count()),
        grouped(noisy.len()),
        grouped(reported().filter(|(_, check)| check.verdict == "violated").count()),
    ])
}

/// Unreachable checks count on neither side.
fn proof_row(name: &str, files: &[File]) -> Vec<String> {
    let checks: Vec<&Check> =
        files.iter().flat_map(|file| &file.checks).filter(|c| c.verdict != "unreachable").collect();
    let share = |kind: Option<&str>| {
        let chosen = || checks.iter().filter(|check| kind.is_none_or(|kind| check.kind == kind));
        percent(chosen().filter(|check| check.cannot_fail()).count(), chosen().count())
    };
    [name.into(), grouped(checks.len()), share(None)].into_iter().chain(KINDS.map(|kind| share(Some(kind)))).collect()
}
