//! Soundness for whole packages: modules in several files, imports, privacy, features and a dependency.
//!
//! Each crate is compiled by itself, so rustc confirms that the driver calls only what the outside can reach.

mod items;
mod names;
mod package;
mod templates;

use std::fs;
use std::ops::Range;
use std::path::Path;

use tempfile::TempDir;

use super::{RUNS, instrument, rustc};
use crate::Result;
use crate::soundness::batch::{Source, output_of, record};
use crate::soundness::markup::Marked;
use crate::soundness::report::Report;
use crate::soundness::{Harness, Tally, claim};
use package::{Package, package};

/// Calls that panic end a run, so each run starts with another.
const DRIVER: &str = "fn any() -> usize { runtime::input() as usize }
fn in_turn(calls: &[fn()]) {
    static NEXT: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
    let first = NEXT.fetch_add(1, std::sync::atomic::Ordering::Relaxed) % calls.len();
    calls[first..].iter().chain(&calls[..first]).for_each(|call| call());
}
";

/// The files of a seed's package. A line `//// NAME` starts each.
pub(in crate::soundness) fn text(seed: u64) -> String {
    let Package { files, is_wide, calls, .. } = package(seed);
    let files: String =
        files.iter().map(|(name, text)| format!("//// {name}\n{}\n", Marked::parse(text).plain)).collect();
    format!("{files}//// The driver, with the feature {}\n{}", if is_wide { "on" } else { "off" }, calls.join("\n"))
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    Ok(fs::write(path, text)?)
}

impl Harness {
    /// Packages of our own generator, each run on many inputs.
    pub fn generated_crates(&self, seeds: Range<u64>) -> Tally {
        self.in_batches(seeds, |seeds| self.test_crates(seeds))
    }

    fn test_crates(&self, seeds: &[u64]) -> Result<Tally> {
        let scratch = TempDir::new()?;
        let (folder, mut tally) = (scratch.path(), Tally::default());
        fs::write(folder.join("runtime.rs"), include_str!("../runtime.rs"))?;
        output_of(rustc(folder, 2024).args(["--crate-type=lib", "runtime.rs"]))?;
        let (mut claims, mut sources, mut runners) = (Vec::new(), Vec::new(), Vec::new());
        let (mut drivers, mut entries, mut libraries) = (String::new(), String::new(), Vec::new());
        for &seed in seeds {
            let (package, top) = (package(seed), format!("crate-{seed}"));
            let source = |(name, text): &(String, String)| Source {
                name: format!("{top}/{name}"),
                marked: Marked::parse(text),
                path: None,
                seed,
            };
            let files = Vec::from_iter(package.files.iter().map(source));
            files.iter().try_for_each(|file| write(&folder.join(&file.name), &file.marked.plain))?;
            for file in files.into_iter().filter(|file| file.name.ends_with(".rs")) {
                let mut report =
                    Report::with_cache(&self.invar, &folder.join(&file.name), &self.flags, &folder.join("cache"))?;
                (self.tamper)(&mut report);
                tally.count_functions(&file.name, &report);
                let code = instrument::rewrite(&file.marked, &report, sources.len(), &mut claims);
                write(&folder.join("compiled").join(&file.name), &code)?;
                sources.push(file);
            }
            let (mut externs, mut imports) = (Vec::new(), String::new());
            for each in &package.crates {
                let name = format!("{}_{seed}", each.name);
                let mut command = rustc(folder, each.edition);
                command.args(["--crate-type=lib", "--crate-name", &name, "--extern=runtime"]).args(&externs);
                command.args(package.is_wide.then_some("--cfg=feature=\"wide\""));
                output_of(command.arg(format!("compiled/{top}/{}", each.root)))?;
                externs.push(format!("--extern={}=lib{name}.rlib", each.name));
                libraries.push(format!("--extern={name}"));
                imports += &format!("use {name} as {}; ", each.name);
            }
            let calls: String = package.calls.iter().map(|call| format!("    || {{ {call} }},\n")).collect();
            drivers += &format!("fn drive{seed}(_: u32) {{ {imports}in_turn(&[\n{calls}]) }}\n");
            for entry in
                [format!("drive{seed}")].into_iter().chain(package.has_driver.then(|| format!("app_{seed}::drive")))
            {
                entries += &format!("({entry}, {seed}), ");
                runners.push(Source { name: top.clone(), marked: Marked::default(), path: None, seed });
            }
        }
        fs::write(folder.join("claims"), claim::table(&claims))?;
        fs::write(
            folder.join("batch.rs"),
            format!("{DRIVER}{drivers}fn main() {{ runtime::run({RUNS}, &[{entries}]) }}\n"),
        )?;
        output_of(rustc(folder, 2024).args(libraries).args(["--extern=runtime", "batch.rs"]))?;
        for line in output_of(std::process::Command::new(folder.join("batch")).current_dir(folder))?.lines() {
            // A run is of a package, and a claim of a file.
            let sources = if line.starts_with("run ") { &runners } else { &sources };
            record(line, &claims, sources, &mut tally).ok_or_else(|| format!("a run printed `{line}`"))?;
        }
        Ok(Tally { programs: sources.len(), ..tally })
    }
}
