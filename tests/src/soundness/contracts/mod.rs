//! Soundness of `requires`: some arguments meet each contract, and none that meet a complete one fail.

mod clause;
mod executable;
mod generator;
mod grammar;
mod search;

use std::fmt;
use std::ops::Range;

use clause::Contract;
use executable::Executable;
use generator::{Function, Parameter, Program};
use grammar::Grammar;
use search::Arguments;
use tempfile::TempDir;

use super::batch::Source;
use super::claim::Claim;
use super::markup::Marked;
use super::report::Report;
use super::{Finding, Harness, Subject, Tally};
use crate::{Result, project};

/// Arguments that ask for longer blocks are not tried.
const MAX_ELEMENTS: i128 = 5000;

/// What a run of contracts exercised and refuted.
///
/// That a contract can be met is a [`Subject::Hint`]. That a complete one keeps its function from failing is a
/// [`Subject::Trap`], which each trial visits.
#[derive(Debug)]
pub struct ContractTally(pub Tally);

impl ContractTally {
    /// Nothing is refuted, and some trial ran to its end.
    pub fn is_clean(&self) -> bool {
        self.0.findings.is_empty() && self.0.errors.is_empty() && self.0.runs.contains_key("finished")
    }
}

impl fmt::Display for ContractTally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |subject| self.0.claims.get(&subject).copied().unwrap_or_default();
        let ((shown, _), (complete, trials)) = (count(Subject::Hint), count(Subject::Trap));
        writeln!(f, "{}{shown} contracts, {complete} complete, {trials} trials", self.0)
    }
}

pub(super) fn text(seed: u64, is_rust: bool) -> String {
    Program::new(seed, if is_rust { &grammar::RUST } else { &grammar::C }).text()
}

impl Harness {
    /// The contracts of generated functions. Each seed gives a C file and a Rust file.
    pub fn contracts(&self, seeds: Range<u64>) -> ContractTally {
        let run = |grammar| self.in_batches(seeds.clone(), |seeds| self.test_contracts(seeds, grammar));
        let (c, rust) = rayon::join(|| run(&grammar::C), || run(&grammar::RUST));
        ContractTally(c.merge(rust))
    }

    fn test_contracts(&self, seeds: &[u64], grammar: &'static Grammar) -> Result<Tally> {
        let folder = TempDir::new()?;
        let programs = Vec::from_iter(seeds.iter().map(|&seed| Program::new(seed, grammar)));
        let functions = Vec::from_iter(programs.iter().flat_map(|program| &program.functions));
        let wraps = self.wraps && !grammar.is_rust();
        let executable = Executable::build(folder.path(), grammar, &functions, wraps)?;
        let flags = Vec::from_iter(self.flags.iter().cloned().chain(wraps.then(|| "--wrapv".into())));
        let mut tally = Tally { programs: programs.len(), ..Tally::default() };
        let mut numbers = 0..;
        for program in &programs {
            let name = format!("contracts-{}.{}", program.seed, grammar.extension);
            let marked = Marked { plain: program.text(), ..Marked::default() };
            let path = project::of_one_file(folder.path(), &name, &marked.plain)?;
            let source = Source { name, marked, path: None, seed: program.seed };
            let mut report = Report::of(&self.invar, &path, &flags)?;
            (self.tamper)(&mut report);
            tally.count_functions(&source.name, &report);
            for (function, number) in program.functions.iter().zip(&mut numbers) {
                for hint in report.hints.iter().filter(|hint| hint.line == function.line) {
                    match Contract::read(hint, &function.parameters) {
                        Ok(None) => {}
                        Ok(Some(contract)) => {
                            let test = Test { source: &source, function, contract };
                            test.run(|trials| executable.run(number, trials), &mut tally)?;
                        }
                        Err(error) => tally.errors.push(format!("{}:{}: {error}", source.name, function.line)),
                    }
                }
            }
        }
        Ok(tally)
    }
}

/// The test of one contract.
struct Test<'a> {
    source: &'a Source,
    function: &'a Function,
    contract: Contract,
}

impl Test<'_> {
    fn run(&self, call: impl Fn(&[Arguments]) -> Result<Vec<String>>, tally: &mut Tally) -> Result<()> {
        let met = search::arguments_that_meet(&self.contract, self.function, self.source.seed);
        count(tally, Subject::Hint, met.len());
        if met.is_empty() {
            let run = format!("1 to {} of the search", search::STARTS);
            tally.findings.push(self.finding(Subject::Hint, "can be met", &run, &[]));
        } else if self.contract.is_complete {
            let mut trials = Vec::from_iter(met.into_iter().filter(|arguments| self.fits_in_memory(arguments)));
            // The first failure is then the easiest to read.
            trials.sort_by_key(|arguments| arguments.iter().map(|value| value.abs()).sum::<i128>());
            let endings = call(&trials)?;
            count(tally, Subject::Trap, endings.len());
            if let Some(trial) = endings.iter().position(|ending| ending.starts_with("failed")) {
                let run = format!("{trial} ({}):", endings[trial]);
                tally.findings.push(self.finding(Subject::Trap, "settles every check", &run, &trials[trial]));
            }
            endings.into_iter().for_each(|ending| *tally.runs.entry(ending).or_default() += 1);
        }
        Ok(())
    }

    fn fits_in_memory(&self, arguments: &Arguments) -> bool {
        let mut passed = self.function.parameters.iter().zip(arguments);
        passed.all(|(parameter, &value)| !parameter.has_elements() || value <= MAX_ELEMENTS)
    }

    fn finding(&self, subject: Subject, promise: &str, run: &str, arguments: &[i128]) -> Finding {
        let name = |each: &Parameter| format!("{}{}", each.name, if each.has_elements() { ".len()" } else { "" });
        let claim = Claim {
            subject,
            source: 0,
            line: self.function.line,
            statement: format!("`requires {}` {promise}", self.contract.text),
            values: self.function.parameters.iter().map(name).collect(),
            tests: Vec::new(),
        };
        Finding::new(self.source, &claim, run, arguments)
    }
}

fn count(tally: &mut Tally, subject: Subject, visits: usize) {
    let total = tally.claims.entry(subject).or_default();
    *total = (total.0 + 1, total.1 + visits as u64);
}
