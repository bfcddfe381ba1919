//! Analyses, instruments, compiles and runs many programs at once.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::claim::{self, Claim};
use super::instrument::Instrumenter;
use super::markup::Marked;
use super::report::Report;
use super::tally::{Finding, Tally};
use super::text::{Text, words};
use crate::{Result, project};

/// A file that invar analyses.
#[derive(Clone)]
pub(super) struct Source {
    pub name: String,
    pub marked: Marked,
    /// Where the file is, if it is not made up.
    pub path: Option<PathBuf>,
    /// Picks the inputs of its runs.
    pub seed: u64,
}

/// Files that are analysed as one project, and linked.
pub(super) struct Program {
    pub sources: Vec<Source>,
    /// Headers, and sources that the executable leaves out. Their claims are not tested.
    pub unlinked: Vec<Source>,
    /// It is analysed under `--whole-program`.
    pub is_whole: bool,
}

impl Program {
    pub(super) fn of(sources: Vec<Source>) -> Self {
        Self { sources, unlinked: Vec::new(), is_whole: false }
    }

    /// Only a program with sites has operations that fail.
    fn may_trap(&self) -> bool {
        self.sources.iter().any(|source| !source.marked.sites.is_empty())
    }
}

/// How a batch is built and run.
#[derive(Default)]
pub(super) struct Plan {
    /// `-I` and `-D` flags, for invar and the compiler alike.
    pub flags: Vec<String>,
    /// With a driver, there is one program, which starts at its `drive`. Otherwise each has its own `main`.
    pub driver: Option<PathBuf>,
    /// The driver finds this in the file that `INVAR_DATA` names.
    pub data: Vec<u8>,
    pub runs: u32,
    /// How many probes a run may visit; 0 for any number.
    pub steps: u64,
    pub cpu_seconds: u32,
}

/// Holds a binary's claims against runs of programs that the system's C compiler builds.
pub struct Harness {
    pub(super) invar: PathBuf,
    /// More flags for invar, such as `--domain`.
    pub flags: Vec<String>,
    /// Signed arithmetic wraps, for invar and the compiler alike.
    pub wraps: bool,
    /// A library and its driver are analysed under `--whole-program`.
    pub is_whole_program: bool,
    /// Changes each report before it is tested. The harness's own tests falsify claims with it.
    pub tamper: fn(&mut Report),
    runtime: TempDir,
}

pub(super) fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| format!("cannot run {name}: {error}"))?;
    if !output.status.success() {
        let complaint: String = String::from_utf8_lossy(&output.stderr).chars().take(2000).collect();
        return Err(format!("{name} ended with {}:\n{complaint}", output.status).into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

pub(super) fn compiler(folder: &Path) -> Command {
    let mut command = Command::new("cc");
    command.current_dir(folder).args(["-w", "-pipe", "-fmax-errors=3", "-fno-asynchronous-unwind-tables"]);
    command.arg("-ftrack-macro-expansion=0");
    command
}

/// The names that generated programs and Csmith's declare at file scope, which would clash within a batch.
fn is_file_scope(name: &str) -> bool {
    let is_tag = name.starts_with(['S', 'U', 'E']) && name[1..].starts_with(|each: char| each.is_ascii_digit());
    is_tag || ["g_", "func_", "ext_", "main", "__undefined", "csmith_sink_"].iter().any(|start| name.starts_with(start))
}

fn with_own_names(code: &str, names: &BTreeSet<&str>, index: usize) -> String {
    let defines: String = names.iter().map(|name| format!("#define {name} {name}_of_{index}\n")).collect();
    let undefines: String = names.iter().map(|name| format!("#undef {name}\n")).collect();
    format!("{defines}{code}\n{undefines}")
}

impl Harness {
    pub fn new(invar: &Path) -> Result<Self> {
        let runtime = TempDir::new()?;
        fs::write(runtime.path().join("probes.h"), include_str!("probes.h"))?;
        fs::write(runtime.path().join("runtime.c"), include_str!("runtime.c"))?;
        output_of(compiler(runtime.path()).args(["-O1", "-c", "runtime.c"]))?;
        Ok(Self {
            invar: invar.into(),
            flags: Vec::new(),
            wraps: false,
            is_whole_program: false,
            tamper: |_| {},
            runtime,
        })
    }

    pub(super) fn test(&self, programs: &[Program], plan: &Plan) -> Result<Tally> {
        let folder = TempDir::new()?;
        let sources = Vec::from_iter(programs.iter().flat_map(|program| program.sources.iter().cloned()));
        let mut tally = Tally { programs: sources.len(), ..Tally::default() };
        let (mut claims, mut codes) = (Vec::new(), Vec::new());
        for (number, program) in programs.iter().enumerate() {
            let project = folder.path().join(format!("project-{number}"));
            let flags = self.write_project(program, &project, plan)?;
            for source in &program.sources {
                let macros = source.path.as_ref().map(|path| macros_of(path, plan)).transpose()?.unwrap_or_default();
                let mut report =
                    Report::with_cache(&self.invar, &project.join(&source.name), &flags, &folder.path().join("cache"))?;
                (self.tamper)(&mut report);
                tally.count_functions(&source.name, &report);
                let instrumenter = Instrumenter {
                    report: &report,
                    macros: &macros,
                    text: Text::new(&source.marked.plain),
                    source: codes.len(),
                    claims: &mut claims,
                    edits: Vec::new(),
                };
                let code = instrumenter.rewrite(&source.marked, program.may_trap());
                codes.push(format!("#line 1 {:?}\n{code}", source.name));
            }
        }
        self.build(folder.path(), programs, &codes, plan)?;
        fs::write(folder.path().join("claims"), claim::table(&claims))?;
        fs::write(folder.path().join("data"), &plan.data)?;
        let mut run = Command::new(folder.path().join("batch"));
        run.current_dir(folder.path()).stderr(Stdio::inherit()).env("INVAR_DATA", "data").arg("claims");
        let may_trap = programs.iter().any(Program::may_trap);
        let numbers = [plan.runs.into(), plan.steps, plan.cpu_seconds.into(), may_trap.into()];
        let log = output_of(run.args(numbers.map(|number: u64| number.to_string())))?;
        for line in log.lines() {
            record(line, &claims, &sources, &mut tally).ok_or_else(|| format!("a run printed `{line}`"))?;
        }
        Ok(tally)
    }

    /// Writes the files that invar reads into a project of their own, and gives the flags for it.
    fn write_project(&self, program: &Program, folder: &Path, plan: &Plan) -> Result<Vec<String>> {
        project::create(folder)?;
        for source in program.sources.iter().chain(&program.unlinked) {
            fs::write(folder.join(&source.name), &source.marked.plain)?;
        }
        let mut flags = [&plan.flags[..], &self.flags].concat();
        flags.extend(self.wraps.then(|| "--wrapv".into()));
        if self.is_whole_program || program.is_whole {
            if let Some(driver) = &plan.driver {
                fs::copy(driver, folder.join("invar-driver.c"))?;
                flags.extend(driver.parent().map(|headers| format!("-I{}", headers.display())));
            }
            flags.extend(["--whole-program".into(), folder.to_string_lossy().into()]);
        }
        Ok(flags)
    }

    /// Links one executable. Its first translation unit holds the first file of every program, and so on, which takes
    /// few runs of the compiler and still keeps the files of each program apart.
    fn build(&self, folder: &Path, programs: &[Program], codes: &[String], plan: &Plan) -> Result<()> {
        let (mut units, mut table, mut entries, mut first) = (Vec::new(), String::new(), String::new(), 0);
        // Hints name the limits of types. Real code may define macros before its first header, so it gets none.
        let prelude = if plan.driver.is_some() { "" } else { "#include <limits.h>\n#include <stdint.h>\n" };
        for (number, program) in programs.iter().enumerate() {
            let own = &codes[first..first + program.sources.len()];
            let texts = own.iter().chain(program.unlinked.iter().map(|file| &file.marked.plain));
            let names = texts
                .flat_map(|text| words(text))
                .filter(|word| plan.driver.is_none() && is_file_scope(word))
                .collect();
            units.resize(units.len().max(own.len()), prelude.to_owned());
            units.iter_mut().zip(own).for_each(|(unit, code)| *unit += &with_own_names(code, &names, number));
            for file in &program.unlinked {
                fs::write(folder.join(&file.name), &file.marked.plain)?;
            }
            let entry = if plan.driver.is_some() { "drive".into() } else { format!("main_of_{number}") };
            table += &format!("void {entry}(void);\n");
            entries += &format!("{{{entry}, {}u, {first}}}, ", program.sources.first().map_or(0, |source| source.seed));
            first += own.len();
        }
        table += "const struct { void (*entry)(void); unsigned long long seed; int source; }\n";
        units.push(format!("{table}invar_programs[] = {{{entries}{{0}}}};\n"));
        let mut command = compiler(folder);
        for (number, unit) in units.iter().enumerate() {
            let name = format!("unit-{number}.c");
            fs::write(folder.join(&name), unit)?;
            command.arg(name);
        }
        command.args(&plan.driver);
        if self.wraps {
            command.args(["-fwrapv", "-DINVAR_WRAPS"]);
        }
        // Probes take the address of what they read.
        command.args(["-O0", "-Dregister=", "-o", "batch"]).args(&plan.flags);
        command.arg("-include").arg(self.runtime.path().join("probes.h")).arg(self.runtime.path().join("runtime.o"));
        output_of(command.args(["-lm", "-pthread"])).map(drop)
    }
}

fn macros_of(path: &Path, plan: &Plan) -> Result<BTreeSet<String>> {
    let definitions =
        output_of(Command::new("cc").args(["-E", "-dM", "-DINVAR_COMPILED"]).args(&plan.flags).arg(path))?;
    Ok(definitions.lines().filter_map(|line| words(line).nth(1)).map(String::from).collect())
}

/// Reads one line of what runtime.c prints.
pub(super) fn record(line: &str, claims: &[Claim], sources: &[Source], tally: &mut Tally) -> Option<()> {
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["run", program, ending] => {
            *tally.runs.entry(ending.into()).or_default() += 1;
            if ending == "crashed" {
                tally.crashed.insert(sources.get(program.parse::<usize>().ok()?)?.name.clone());
            }
        }
        ["claim", id, visits, refutations, run, ref halves @ ..] => {
            let claim = claims.get(id.parse::<usize>().ok()?)?;
            let count = tally.claims.entry(claim.subject).or_default();
            *count = (count.0 + 1, count.1 + visits.parse::<u64>().ok()?);
            if refutations != "0" {
                let value = |pair: &[&str]| Some(pair[0].parse::<i128>().ok()? << 64 | pair[1].parse::<i128>().ok()?);
                let values = halves.chunks_exact(2).map(value).collect::<Option<Vec<_>>>()?;
                tally.findings.push(Finding::new(&sources[claim.source], claim, run, &values));
            }
        }
        _ => return None,
    }
    Some(())
}
