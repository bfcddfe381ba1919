//! The Toyota ITC suite: functions with one marked defect each, and their corrected twins.

use std::path::{Path, PathBuf};

use crate::binary::{File, Invar};
use crate::figures::{Figures, table};
use crate::{Result, project, read};

/// The files whose defects are of the kinds that invar checks.
const SUBJECTS: [&str; 10] = [
    "bit_shift",
    "buffer_overrun_dynamic",
    "buffer_underrun_dynamic",
    "data_overflow",
    "data_underflow",
    "littlemem_st",
    "null_pointer",
    "overrun_st",
    "underrun_st",
    "zero_division",
];

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A checkout of github.com/regehr/itc-benchmarks
    suite: PathBuf,
    /// List the missed defects and the false alarms
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    invar: Invar,
    #[command(flatten)]
    figures: Figures,
}

#[derive(Clone, Copy, Default)]
struct Score {
    marked: usize,
    reported: usize,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let defects = score_folder(arguments, "01.w_Defects", true)?;
    let twins = score_folder(arguments, "02.wo_Defects", false)?;
    let row = |name: &str, defects: &[Score], twins: &[Score]| {
        let sum = |scores: &[Score], part: fn(&Score) -> usize| scores.iter().map(part).sum::<usize>();
        let share = |scores| format!("{} of {}", sum(scores, |each| each.reported), sum(scores, |each| each.marked));
        vec![name.into(), share(defects), share(twins)]
    };
    let mut rows: Vec<_> =
        (0..SUBJECTS.len()).map(|at| row(SUBJECTS[at], &defects[at..=at], &twins[at..=at])).collect();
    rows.push(row("**All**", &defects, &twins));
    arguments.figures.publish(super::PAGE, "itc", &table(&["File", "Defects found", "False alarms"], &rows))
}

fn score_folder(arguments: &Arguments, folder: &str, has_defects: bool) -> Result<Vec<Score>> {
    let paths = SUBJECTS.map(|subject| arguments.suite.join(folder).join(format!("{subject}.c")));
    // Both folders define the same functions, so each file is copied to a project of its own.
    let scratch = tempfile::tempdir()?;
    let copy = |(subject, path): (&&str, &PathBuf)| {
        project::of_one_file(scratch.path(), &format!("{subject}.c"), &read(path)?)
    };
    let copies = SUBJECTS.iter().zip(&paths).map(copy).collect::<Result<Vec<_>>>()?;
    let headers = arguments.suite.join("include");
    let files = arguments.invar.check(&["-I".as_ref(), headers.as_ref()], &copies)?;
    files.iter().zip(&paths).map(|(file, path)| score(file, path, has_defects, arguments.list)).collect()
}

fn score(file: &File, path: &Path, has_defects: bool, list: bool) -> Result<Score> {
    let mut score = Score::default();
    for (number, line) in (1..).zip(read(path)?.lines()).filter(|(_, line)| line.contains("detect this line")) {
        let checks: Vec<_> = file.checks.iter().filter(|check| check.line == number).collect();
        let is_reported = checks.iter().any(|check| check.is_reported());
        score.marked += 1;
        score.reported += usize::from(is_reported);
        if list && is_reported != has_defects {
            let verdicts: Vec<_> = checks.iter().map(|check| format!("{} {}", check.kind, check.verdict)).collect();
            let (what, code) =
                (if has_defects { "missed" } else { "false alarm" }, line.split("/*").next().unwrap_or(line));
            println!("{}:{number}: {what}: {}  [{}]", path.display(), code.trim(), verdicts.join(", "));
        }
    }
    Ok(score)
}
