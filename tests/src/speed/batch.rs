//! Checking zlib, Lua and LZ4 from the command line, and checking a project again.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use super::samples::{Samples, time};
use super::{Arguments, Comparisons, Goal};
use crate::binary::uncached;
use crate::{Result, corpora};

const BUDGET: Duration = Duration::from_secs(8);
const CPPCHECK: [&str; 3] = ["--enable=warning,portability", "--max-configs=1", "--platform=unix64"];

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let sources = [corpora::ZLIB, corpora::LUA, corpora::LZ4].map(|corpus| arguments.corpora.sources(corpus));
    let files = sources.into_iter().collect::<Result<Vec<_>>>()?.concat();
    let invar = |flags: &[&str]| {
        let flags = [&["check"], flags].concat();
        median_time(&arguments.invar.path, &flags, &files, &format!("in {} files", files.len()))
    };
    let all_checked = format!("{0}/{0} files checked", files.len());
    let peer =
        (!arguments.alone).then(|| median_time(&arguments.cppcheck, &CPPCHECK, &files, &all_checked)).transpose()?;
    let (one, two) = (invar(&["--jobs", "1"])?, invar(&["--jobs", "2"])?);
    let intervals = invar(&["--jobs", "1", "--domain", "interval"])?;
    let mut rows = Comparisons::default();
    rows.add("One job, and cppcheck", one, peer, time, Goal::AtLeast(5.0));
    rows.add("Two jobs, and one", two, Some(one), time, Goal::AtLeast(1.7));
    rows.add("`--domain interval`, and `full`", intervals, Some(one), time, Goal::AtMost(3.0));
    let (project, first, second) = first_and_second_check(arguments)?;
    rows.add(&format!("A second check of {project}, and the first"), second, Some(first), time, Goal::AtLeast(10.0));
    arguments.publish("batch", &rows.table("First", "Second"))
}

/// The name of the project, and the times to check it with an empty disk cache and with the one that this leaves.
fn first_and_second_check(arguments: &Arguments) -> Result<(String, f64, f64)> {
    let scratch = tempfile::tempdir()?;
    let project = match &arguments.project {
        Some(folder) => std::path::absolute(folder)?,
        None => as_project(&arguments.corpora.path(corpora::LUA)?, scratch.path().join(corpora::LUA.name))?,
    };
    let (program, cache) = (std::path::absolute(&arguments.invar.path)?, scratch.path().join("cache"));
    let check =
        || timed(Command::new(&program).arg("check").current_dir(&project).env("INVAR_CACHE_DIR", &cache), " in ");
    let first = Samples::take((1, 5), BUDGET, || {
        _ = fs::remove_dir_all(&cache);
        check()
    })?;
    let name = project.file_name().unwrap_or_default().to_string_lossy().into_owned();
    Ok((name, first.median(), Samples::take((1, 5), BUDGET, check)?.median()))
}

/// A copy of a library's sources that is a project of its own, wherever they were unpacked.
pub(super) fn as_project(library: &Path, copy: PathBuf) -> Result<PathBuf> {
    fs::create_dir(&copy)?;
    fs::write(copy.join("invar.toml"), "")?;
    for path in [corpora::files_in(library, "c", false)?, corpora::files_in(library, "h", false)?].concat() {
        fs::copy(&path, copy.join(path.strip_prefix(library)?))?;
    }
    Ok(copy)
}

fn median_time(program: &Path, flags: &[&str], files: &[PathBuf], sign_of_completion: &str) -> Result<f64> {
    let run = || timed(uncached(program).args(flags).args(files), sign_of_completion);
    Ok(Samples::take((1, 5), BUDGET, run)?.median())
}

/// Only a run that did its job, and whose output holds `sign_of_completion`, counts.
fn timed(command: &mut Command, sign_of_completion: &str) -> Result<Duration> {
    let start = Instant::now();
    let output = command.output()?;
    let (elapsed, text) = (start.elapsed(), [output.stdout, output.stderr].concat());
    match matches!(output.status.code(), Some(0 | 1)) && String::from_utf8_lossy(&text).contains(sign_of_completion) {
        true => Ok(elapsed),
        false => Err(format!("{} did not check every file: {}", command.get_program().display(), output.status).into()),
    }
}
