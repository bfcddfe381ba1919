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
use crate::Result;

/// A file that invar analyses.
pub(super) struct Source {
    pub name: String,
    pub marked: Marked,
    /// Where the file is, if it is not made up.
    pub path: Option<PathBuf>,
    /// Picks the inputs of its runs.
    pub seed: u64,
}

/// How a batch is built and run.
#[derive(Default)]
pub(super) struct Plan {
    /// `-I` and `-D` flags, for invar and the compiler alike.
    pub flags: Vec<String>,
    /// With a driver, the sources are one program that starts at its `drive`. Otherwise each has its own `main`.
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
    /// The sources and their driver are analysed together.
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

fn with_own_names(code: &str, index: usize) -> String {
    let names: BTreeSet<_> = words(code).filter(|word| is_file_scope(word)).collect();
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

    pub(super) fn test(&self, sources: &[Source], plan: &Plan) -> Result<Tally> {
        let folder = TempDir::new()?;
        let mut tally = Tally { programs: sources.len(), ..Tally::default() };
        let flags = self.analysis_flags(sources, plan);
        let (mut claims, mut codes) = (Vec::new(), Vec::new());
        for (index, source) in sources.iter().enumerate() {
            let path = source.path.clone().unwrap_or_else(|| folder.path().join(&source.name));
            let mut macros = BTreeSet::new();
            match source.path {
                Some(_) => macros = macros_of(&path, plan)?,
                None => fs::write(&path, &source.marked.plain)?,
            }
            let mut report = Report::of(&self.invar, &path, &flags)?;
            (self.tamper)(&mut report);
            tally.count_functions(&source.name, &report);
            let text = Text::new(&source.marked.plain);
            let instrumenter = Instrumenter {
                report: &report,
                macros: &macros,
                text,
                source: index,
                claims: &mut claims,
                edits: Vec::new(),
            };
            codes.push(format!("#line 1 {:?}\n{}", source.name, instrumenter.rewrite(&source.marked)));
        }
        self.build(folder.path(), sources, codes, plan)?;
        fs::write(folder.path().join("claims"), claim::table(&claims))?;
        fs::write(folder.path().join("data"), &plan.data)?;
        let mut run = Command::new(folder.path().join("batch"));
        run.current_dir(folder.path()).stderr(Stdio::inherit()).env("INVAR_DATA", "data").arg("claims");
        let may_trap = sources.iter().any(|source| !source.marked.sites.is_empty());
        let numbers = [plan.runs.into(), plan.steps, plan.cpu_seconds.into(), may_trap.into()];
        let log = output_of(run.args(numbers.map(|number: u64| number.to_string())))?;
        for line in log.lines() {
            record(line, &claims, sources, &mut tally).ok_or_else(|| format!("a run printed `{line}`"))?;
        }
        Ok(tally)
    }

    fn analysis_flags(&self, sources: &[Source], plan: &Plan) -> Vec<String> {
        let mut flags = [&plan.flags[..], &self.flags].concat();
        flags.extend(self.wraps.then(|| "--wrapv".into()));
        if self.is_whole_program {
            let files = sources.iter().flat_map(|source| &source.path).chain(&plan.driver);
            flags.push("--whole-program".into());
            flags.extend(files.map(|file| file.to_string_lossy().into()));
        }
        flags
    }

    fn build(&self, folder: &Path, sources: &[Source], codes: Vec<String>, plan: &Plan) -> Result<()> {
        let mut command = compiler(folder);
        // Hints name the limits of types.
        let (mut main, mut entries) = (String::from("#include <limits.h>\n#include <stdint.h>\n"), String::new());
        for (index, (source, code)) in sources.iter().zip(codes).enumerate() {
            if plan.driver.is_some() {
                let name = format!("instrumented-{}", source.name);
                fs::write(folder.join(&name), code)?;
                command.arg(name);
            } else {
                main += &with_own_names(&code, index);
                entries += &format!("{{(void (*)(void))main_of_{index}, {}u}}, ", source.seed);
            }
        }
        if let Some(driver) = &plan.driver {
            (main, entries) = ("void drive(void);\n".into(), "{drive}, ".into());
            command.arg(driver);
        }
        main += &format!(
            "const struct {{ void (*entry)(void); unsigned long long seed; }} invar_programs[] = {{{entries}{{0}}}};\n"
        );
        fs::write(folder.join("batch.c"), main)?;
        if self.wraps {
            command.args(["-fwrapv", "-DINVAR_WRAPS"]);
        }
        // Probes take the address of what they read.
        command.args(["-O0", "-Dregister=", "-o", "batch", "batch.c"]).args(&plan.flags);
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
