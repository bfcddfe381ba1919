//! Checking zlib, Lua and LZ4 from the command line.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use super::samples::{Samples, time};
use super::{Arguments, Comparisons, Goal};
use crate::{Result, corpora};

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
    arguments.publish("batch", &rows.table("First", "Second"))
}

/// Only a run whose output holds `sign_of_completion` counts.
fn median_time(program: &Path, flags: &[&str], files: &[PathBuf], sign_of_completion: &str) -> Result<f64> {
    let samples = Samples::take((1, 5), Duration::from_secs(8), || {
        let start = Instant::now();
        let output = Command::new(program).args(flags).args(files).output()?;
        let (elapsed, text) = (start.elapsed(), [output.stdout, output.stderr].concat());
        match String::from_utf8_lossy(&text).contains(sign_of_completion) {
            true => Ok(elapsed),
            false => Err(format!("{} did not check every file: {}", program.display(), output.status).into()),
        }
    });
    Ok(samples?.median())
}
