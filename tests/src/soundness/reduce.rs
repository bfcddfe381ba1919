//! Shrinks a generated program while a run still refutes a claim of the same kind.

use super::{Harness, generated_plan, generated_program, generator};
use crate::Result;

/// More runs than usual, since deleting a line changes which input goes where.
const RUNS: u32 = 48;

/// The end of the statement that starts at `start`: its own line, or the line that closes its block.
fn statement_end(lines: &[&str], start: usize) -> usize {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let closes = |line: &&str| {
        indent(line) == indent(lines[start]) && line.trim_start().starts_with('}') && !line.ends_with("else {")
    };
    let opens = super::markup::Marked::parse(lines[start]).plain.ends_with('{');
    start + if opens { lines[start + 1..].iter().position(closes).map_or(0, |at| at + 1) } else { 0 }
}

impl Harness {
    /// The reduced program, followed by what is refuted in it.
    pub fn reduce(&self, seed: u64) -> Result<String> {
        let plan = super::batch::Plan { runs: RUNS, ..generated_plan() };
        let test = |lines: &[&str]| self.test(&[generated_program(seed, &lines.join("\n"))], &plan);
        let markup = generator::program(seed);
        let mut lines: Vec<&str> = markup.lines().collect();
        let mut finding = test(&lines)?.findings.into_iter().next().ok_or("nothing is refuted in this program")?;
        for start in (0..lines.len()).rev() {
            // Declarations, labels and results stay: without them a program may compile and yet mean nothing.
            let is_statement = lines[start].starts_with("    ") && !lines[start].trim_start().starts_with('}');
            if !is_statement || lines[start].ends_with(generator::ESSENTIAL) {
                continue;
            }
            let shorter = [&lines[..start], &lines[statement_end(&lines, start) + 1..]].concat();
            let findings = test(&shorter).map(|tally| tally.findings).unwrap_or_default();
            if let Some(same) = findings.into_iter().find(|each| each.subject == finding.subject) {
                (lines, finding) = (shorter, same);
            }
        }
        Ok(format!("{}\n{finding}", super::markup::Marked::parse(&lines.join("\n")).plain))
    }
}
