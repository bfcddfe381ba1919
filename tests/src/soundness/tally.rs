//! What a series of runs exercised, and what it refuted.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::batch::Source;
use super::claim::{Claim, Subject};
use super::report::Report;

/// A run contradicts invar.
#[derive(Clone, Debug)]
pub struct Finding {
    pub subject: Subject,
    pub file: String,
    line: usize,
    message: String,
}

impl Finding {
    pub(super) fn new(source: &Source, claim: &Claim, run: &str, values: &[i128]) -> Self {
        let seen = claim.values.iter().zip(values).filter(|_| claim.subject != Subject::Hint);
        let seen: String = seen.map(|(name, value)| format!(" {name} = {value}")).collect();
        let code = source.marked.plain.lines().nth(claim.line - 1).unwrap_or_default().trim();
        let message = format!("{}\n    refuted by run {run}{seen}\n    {code}", claim.statement);
        Self { subject: claim.subject, file: source.name.clone(), line: claim.line, message }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.message)
    }
}

#[derive(Debug, Default)]
pub struct Tally {
    pub programs: usize,
    pub functions: usize,
    /// For each reason why a function was not fully analysed: how many were not, and where one of them is.
    pub incomplete: BTreeMap<String, (usize, String)>,
    /// How many runs ended in each way.
    pub runs: BTreeMap<String, u64>,
    /// Programs that failed in a way that no probe foresaw.
    pub crashed: BTreeSet<String>,
    /// How many claims were visited, and how often in all.
    pub claims: BTreeMap<Subject, (u64, u64)>,
    pub findings: Vec<Finding>,
    /// Programs that could not be analysed or compiled, each with the cause.
    pub errors: Vec<String>,
}

impl Tally {
    pub fn is_clean(&self) -> bool {
        self.findings.is_empty()
            && self.errors.is_empty()
            && self.crashed.is_empty()
            && self.claims.contains_key(&Subject::Value)
    }

    pub(super) fn count_functions(&mut self, file: &str, report: &Report) {
        self.functions += report.functions.len();
        for function in report.functions.iter().filter(|function| function.status != "analyzed") {
            let reason = format!("{}: {}", function.status, function.reason.as_deref().unwrap_or_default());
            self.incomplete.entry(reason).or_insert_with(|| (0, format!("{file}:{}", function.line))).0 += 1;
        }
    }

    pub(super) fn merge(mut self, other: Tally) -> Tally {
        self.programs += other.programs;
        self.functions += other.functions;
        for (reason, (count, example)) in other.incomplete {
            self.incomplete.entry(reason).or_insert((0, example)).0 += count;
        }
        other.runs.into_iter().for_each(|(ending, count)| *self.runs.entry(ending).or_default() += count);
        for (subject, (claims, visits)) in other.claims {
            let total = self.claims.entry(subject).or_default();
            *total = (total.0 + claims, total.1 + visits);
        }
        self.crashed.extend(other.crashed);
        self.findings.extend(other.findings);
        self.errors.extend(other.errors);
        self
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{finding}"))?;
        self.errors.iter().try_for_each(|error| writeln!(f, "error: {error}"))?;
        self.crashed.iter().try_for_each(|name| writeln!(f, "error: a run of {name} crashed"))?;
        writeln!(f, "{} files, {} functions", self.programs, self.functions)?;
        for (reason, (count, example)) in &self.incomplete {
            writeln!(f, "  {count} {reason} (such as {example})")?;
        }
        let runs: Vec<_> = self.runs.iter().map(|(ending, count)| format!("{count} {ending}")).collect();
        writeln!(f, "runs: {}", runs.join(", "))?;
        for (subject, (claims, visits)) in &self.claims {
            writeln!(f, "{:<12} {claims:>9} claims {visits:>13} visits", format!("{subject:?}").to_lowercase())?;
        }
        writeln!(f, "{} refuted", self.findings.len())
    }
}
