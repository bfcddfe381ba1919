//! Soundness for Rust. `rustc` compiles the programs as a debug build, and its own panics are the failures.

pub(super) mod crates;
mod generator;
mod helpers;
mod instrument;
mod label;
mod templates;

use std::fs;
use std::ops::Range;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::batch::{Source, output_of, record};
use super::markup::Marked;
use super::report::Report;
use super::{Harness, Tally, claim};
use crate::Result;

/// How often each public function is called.
const RUNS: u32 = 60;

pub(super) fn source(seed: u64) -> Source {
    Source { name: format!("generated-{seed}.rs"), marked: Marked::parse(&generator::program(seed)), path: None, seed }
}

/// It works in the folder, and finds libraries there.
fn rustc(folder: &Path, edition: u32) -> Command {
    let mut rustc = Command::new("rustc");
    rustc.current_dir(folder).arg(format!("--edition={edition}"));
    rustc.args(["--cap-lints=allow", "-Ccodegen-units=1", "-Cstrip=debuginfo", "--error-format=short", "-L."]);
    rustc
}

impl Harness {
    /// Rust programs of our own generator, each run on many inputs.
    pub fn generated_rust(&self, seeds: Range<u64>) -> Tally {
        self.in_batches(seeds, |seeds| self.test_rust(&Vec::from_iter(seeds.iter().map(|&seed| source(seed)))))
    }

    fn test_rust(&self, sources: &[Source]) -> Result<Tally> {
        let folder = TempDir::new()?;
        let mut tally = Tally { programs: sources.len(), ..Tally::default() };
        let (mut claims, mut modules, mut entries) = (Vec::new(), String::new(), String::new());
        for (index, source) in sources.iter().enumerate() {
            let path = folder.path().join(&source.name);
            fs::write(&path, &source.marked.plain)?;
            let mut report = Report::of(&self.invar, &path, &self.flags)?;
            (self.tamper)(&mut report);
            tally.count_functions(&source.name, &report);
            fs::write(&path, instrument::rewrite(&source.marked, &report, index, &mut claims))?;
            modules += &format!("#[path = {:?}]\nmod program{index};\n", source.name);
            entries += &format!("(program{index}::drive, {}), ", source.seed);
        }
        fs::write(folder.path().join("runtime.rs"), include_str!("runtime.rs"))?;
        fs::write(folder.path().join("claims"), claim::table(&claims))?;
        let main = format!("mod runtime;\n{modules}fn main() {{ runtime::run({RUNS}, &[{entries}]) }}\n");
        fs::write(folder.path().join("batch.rs"), main)?;
        output_of(rustc(folder.path(), 2024).arg("batch.rs"))?;
        for line in output_of(Command::new(folder.path().join("batch")).current_dir(folder.path()))?.lines() {
            record(line, &claims, sources, &mut tally).ok_or_else(|| format!("a run printed `{line}`"))?;
        }
        Ok(tally)
    }
}
