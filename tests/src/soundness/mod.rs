//! Soundness against real executions.
//!
//! invar analyses a program; a copy is rewritten so that each read, hint and verdict tests its own claim; the system's
//! C compiler builds that copy, and it runs. Anything that a run refutes is a false fact.

mod batch;
mod claim;
pub mod command;
mod contracts;
mod generator;
mod instrument;
mod label;
mod markup;
mod reduce;
pub mod report;
mod rust;
mod tally;
mod text;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use batch::Harness;
use batch::{Plan, Program, Source};
pub use claim::Subject;
pub use contracts::ContractTally;
use markup::Marked;
use rayon::prelude::*;
pub use tally::{Finding, Tally};

use crate::Result;

/// How many programs share one compilation.
const BATCH: usize = 25;
/// Small programs, whose faults are easy to read and cheap to find.
const CSMITH_OPTIONS: &str = "--max-funcs 4 --max-block-depth 3 --max-block-size 3 --max-expr-complexity 5 \
    --max-array-dim 2 --max-array-len-per-dim 4 --max-struct-fields 5 --concise --no-argc --no-checksum";

/// Cuts the generator's text into its files.
fn generated_program(seed: u64, markup: &str) -> Program {
    let files = markup.split(generator::FILE_MARKER).skip(1).filter_map(|file| file.split_once('\n'));
    let files = files.map(|(name, text)| Source { name: name.into(), marked: Marked::parse(text), path: None, seed });
    let (unlinked, sources) = files.partition(|file| file.name.ends_with(".h") || file.name.ends_with(generator::PORT));
    Program { sources, unlinked, is_whole: markup.starts_with(generator::WHOLE_PROGRAM) }
}

fn generated_plan() -> Plan {
    Plan { runs: 16, steps: 20_000, cpu_seconds: 1, ..Plan::default() }
}

fn csmith_source(seed: u64) -> Result<Source> {
    // Csmith leaves a file in the folder that it runs in.
    let folder = tempfile::tempdir()?;
    let mut csmith = Command::new("csmith");
    csmith.current_dir(folder.path()).args(CSMITH_OPTIONS.split(' ')).args(["--seed", &seed.to_string()]);
    let marked = Marked { plain: batch::output_of(&mut csmith)?, ..Marked::default() };
    Ok(Source { name: format!("csmith-{seed}.c"), marked, path: None, seed })
}

fn absolute(path: &Path) -> Result<PathBuf> {
    Ok(path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))?)
}

/// The copies of a file are elsewhere, and must still find the headers beside it.
fn include_flag(file: &Path) -> Option<String> {
    file.parent().map(|folder| format!("-I{}", folder.display()))
}

fn file_source(file: &Path) -> Result<Source> {
    let name = file.file_name().unwrap_or_default().to_string_lossy().into();
    let marked = Marked { plain: crate::read(file)?, ..Marked::default() };
    Ok(Source { name, marked, path: Some(absolute(file)?), seed: 0 })
}

impl Harness {
    /// Programs of our own generator, each run on several inputs.
    pub fn generated(&self, seeds: Range<u64>) -> Tally {
        self.seeded(seeds, &generated_plan(), |seed| Ok(generated_program(seed, &generator::program(seed))))
    }

    /// Csmith's programs. `headers` is the folder of csmith.h.
    pub fn csmith(&self, seeds: Range<u64>, headers: &Path) -> Tally {
        let flags = vec![format!("-I{}", headers.display())];
        let plan = Plan { flags, runs: 1, steps: 2_000_000, cpu_seconds: 1, ..Plan::default() };
        self.seeded(seeds, &plan, |seed| Ok(Program::of(vec![csmith_source(seed)?])))
    }

    /// A program with a `main`, whose runs are all free of undefined behaviour. It may call `invar_input`.
    pub fn program(&self, file: &Path) -> Result<Tally> {
        let flags = Vec::from_iter(include_flag(&absolute(file)?));
        let plan = Plan { flags, runs: 32, steps: 200_000, cpu_seconds: 1, ..Plan::default() };
        self.test(&[Program::of(vec![file_source(file)?])], &plan)
    }

    /// Real code, analysed as one project and exercised by the function `drive` of `driver`, which gets the code's own text as its data.
    pub fn library(&self, driver: &Path, files: &[PathBuf], defines: &[String]) -> Result<Tally> {
        let flags = defines.iter().map(|define| format!("-D{define}")).collect();
        let mut plan = Plan { flags, driver: Some(absolute(driver)?), runs: 1, cpu_seconds: 600, ..Plan::default() };
        let sources = files.iter().map(|file| file_source(file)).collect::<Result<Vec<_>>>()?;
        for source in &sources {
            let include = source.path.as_deref().and_then(include_flag);
            plan.flags.extend(include.filter(|flag| !plan.flags.contains(flag)));
            plan.data.extend(source.marked.plain.bytes());
        }
        self.test(&[Program::of(sources)], &plan)
    }

    fn seeded(&self, seeds: Range<u64>, plan: &Plan, make: impl Fn(u64) -> Result<Program> + Sync) -> Tally {
        self.in_batches(seeds, |seeds| {
            let programs = seeds.iter().map(|&seed| make(seed)).collect::<Result<Vec<_>>>()?;
            self.test(&programs, plan)
        })
    }

    fn in_batches(&self, seeds: Range<u64>, attempt: impl Fn(&[u64]) -> Result<Tally> + Sync) -> Tally {
        let alone = |seed: &u64| {
            attempt(&[*seed])
                .unwrap_or_else(|error| Tally { errors: vec![format!("seed {seed}: {error}")], ..Tally::default() })
        };
        // One program that does not compile must not hide the rest of its batch.
        let batch = |seeds: &[u64]| {
            attempt(seeds).unwrap_or_else(|_| seeds.iter().map(alone).fold(Tally::default(), Tally::merge))
        };
        Vec::from_iter(seeds).par_chunks(BATCH).map(batch).reduce(Tally::default, Tally::merge)
    }
}
