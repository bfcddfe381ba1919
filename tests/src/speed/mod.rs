//! Speed and memory beside clangd and cppcheck: the figures of docs/performance.md.

mod batch;
mod editing;
mod growth;
mod project;
mod samples;
mod script;
mod session;

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::binary::Invar;
use crate::corpora::Corpora;
use crate::figures::{Figures, table};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Only these parts
    #[arg(value_enum)]
    parts: Vec<Part>,
    /// Edit only in the functions whose names contain this
    #[arg(long, value_name = "TEXT", conflicts_with = "write")]
    function: Option<String>,
    /// Leave out clangd and cppcheck
    #[arg(long, conflicts_with = "write")]
    alone: bool,
    #[arg(long, value_name = "PATH", default_value = "clangd-19")]
    clangd: PathBuf,
    #[arg(long, value_name = "PATH", default_value = "cppcheck")]
    cppcheck: PathBuf,
    /// The C project that is checked twice, and opened whole [default: Lua]
    #[arg(long, value_name = "DIR")]
    project: Option<PathBuf>,
    #[command(flatten)]
    corpora: Corpora,
    #[command(flatten)]
    invar: Invar,
    #[command(flatten)]
    figures: Figures,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// Opening a file and changing a number in it
    Keystrokes,
    /// The same, and other kinds of edit
    Edits,
    /// `invar check` on three libraries, and twice on one project
    Batch,
    /// Ten times the functions, and 10,000 edits
    Growth,
    /// Every C source of a project, open at once
    Project,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let is_chosen = |part| arguments.parts.is_empty() || arguments.parts.contains(&part);
    arguments.publish("machine", &machine(arguments)?)?;
    if is_chosen(Part::Keystrokes) || is_chosen(Part::Edits) {
        editing::run(arguments, is_chosen(Part::Edits))?;
    }
    if is_chosen(Part::Batch) {
        batch::run(arguments)?;
    }
    if is_chosen(Part::Growth) {
        growth::run(arguments)?;
    }
    if is_chosen(Part::Project) {
        project::run(arguments)?;
    }
    Ok(())
}

impl Arguments {
    fn publish(&self, section: &str, markdown: &str) -> Result<()> {
        self.figures.publish("performance.md", section, markdown)
    }
}

fn machine(arguments: &Arguments) -> Result<String> {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(": ")?.1));
    let programs = [&arguments.invar.path, &arguments.clangd, &arguments.cppcheck];
    let versions = programs.iter().take(if arguments.alone { 1 } else { 3 }).map(|program| version(program));
    let (cores, versions) = (std::thread::available_parallelism()?, versions.collect::<Result<Vec<_>>>()?);
    Ok(format!("Measured on {cores} cores ({}) with {}.\n", model.unwrap_or("model unknown"), versions.join(", ")))
}

fn version(program: &Path) -> Result<String> {
    let output = Command::new(program).arg("--version").output();
    let text = String::from_utf8(output.map_err(|error| format!("cannot run {}: {error}", program.display()))?.stdout)?;
    Ok(text.split(['\n', '(']).next().unwrap_or_default().trim().into())
}

/// What a ratio of two measurements should be.
#[derive(Clone, Copy)]
enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

/// The cells for a ratio and its goal. Without the ratio, there was nothing to compare with.
fn judged(ratio: Option<f64>, goal: Goal) -> [String; 2] {
    let Some(ratio) = ratio else { return ["–".into(), "–".into()] };
    let (sign, limit, is_met) = match goal {
        Goal::AtLeast(limit) => ('≥', limit, ratio >= limit),
        Goal::AtMost(limit) => ('≤', limit, ratio <= limit),
    };
    let digits = if ratio < 3.0 { 2 } else { usize::from(ratio < 30.0) };
    [format!("{ratio:.digits$}×"), format!("{sign} {limit}×: {}", if is_met { "met" } else { "**missed**" })]
}

/// Rows that set one measurement against another.
#[derive(Default)]
struct Comparisons(Vec<Vec<String>>);

impl Comparisons {
    /// The ratio is `second` over `first`.
    fn add(&mut self, measure: &str, first: f64, second: Option<f64>, unit: fn(f64) -> String, goal: Goal) {
        let values = [measure.into(), unit(first), second.map_or("–".into(), unit)];
        self.0.push(values.into_iter().chain(judged(second.map(|second| second / first), goal)).collect());
    }

    fn table(&self, first: &str, second: &str) -> String {
        table(&["Measure", first, second, "Ratio", "Goal"], &self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_goal_is_judged_before_rounding() {
        assert_eq!(judged(Some(9.99), Goal::AtLeast(10.0)), ["10.0×", "≥ 10×: **missed**"]);
        assert_eq!(judged(Some(2.5), Goal::AtMost(3.0)), ["2.50×", "≤ 3×: met"]);
    }
}
