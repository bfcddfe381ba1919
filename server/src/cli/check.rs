//! `invar check`

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::args::{Check, CheckFormat};
use super::baseline::Baseline;
use super::loader::Loader;
use super::{Failure, Status, discover, notes, print, print_styled};
use crate::output::{CheckedFile, Run, json, sarif, text};
use crate::present::Lines;
use crate::workspace::{Program, SourceFile};

pub(super) fn run(arguments: &Check) -> Result<Status, Failure> {
    let baseline = match (&arguments.baseline, &arguments.write_baseline) {
        (Some(path), _) => Some(Baseline::read(path)?),
        (_, Some(path)) => Some(Baseline::read_or_start(path)?),
        _ => None,
    };
    let mut run = check_all(arguments);
    if let Some(mut baseline) = baseline {
        if arguments.write_baseline.is_some() {
            record(&mut baseline, &mut run);
        }
        run.known = run.files.iter_mut().map(|file| baseline.remove_known(file)).sum();
    }
    notes::merge(&mut run.files);
    let printed = match arguments.format {
        CheckFormat::Text => print_styled(|out| text::write_findings(out, &run)),
        CheckFormat::Json => print(|out| json::write_run(out, &run)),
        CheckFormat::Sarif => print(|out| sarif::write(out, &run)),
    };
    run.failures.iter().for_each(|failure| text::complain(failure));
    if arguments.format == CheckFormat::Text && !run.files.is_empty() {
        text::summarize(&run);
    }
    printed.map(|()| status(&run))
}

fn record(baseline: &mut Baseline, run: &mut Run) {
    if !run.failures.is_empty() {
        return run.failures.push("the baseline was not written, as it would be incomplete".into());
    }
    baseline.record(&run.files);
    run.failures.extend(baseline.write().err());
}

fn status(run: &Run) -> Status {
    match run.files.iter().any(|file| file.diagnostics.iter().any(crate::output::is_alarm)) {
        _ if !run.failures.is_empty() => Status::Failed,
        true => Status::Diagnostics,
        false => Status::Clean,
    }
}

fn check_all(arguments: &Check) -> Run {
    let loader = Arc::new(Loader::new(&arguments.analysis));
    let (paths, failures) = discover::sources(&loader, &arguments.paths, !arguments.analysis.whole_program);
    let mut run = Run { failures, ..Run::default() };
    let progress = progress_bar(paths.len());
    let check = |first: &Path, sources: Vec<SourceFile>| {
        let indices = 0..sources.len();
        loader.analyze(first, sources, |program| Ok(indices.map(|index| read(program, index, arguments.all)).collect()))
    };
    let results: Vec<Result<Vec<CheckedFile>, Failure>> = if arguments.analysis.whole_program {
        // Facts about part of a program would be false of the whole.
        let lowered = for_each(&paths, &progress, |path| loader.lower(path));
        let failures: Vec<_> = lowered.iter().filter_map(|each| each.as_ref().err().cloned()).map(Err).collect();
        match paths.first() {
            Some(first) if failures.is_empty() && run.failures.is_empty() => {
                progress.set_message("the whole program");
                vec![check(first, lowered.into_iter().flatten().collect())]
            }
            _ => failures,
        }
    } else {
        for_each(&paths, &progress, |path| check(path, vec![loader.lower(path)?]))
    };
    progress.finish_and_clear();
    for result in results {
        match result {
            Ok(files) => run.files.extend(files),
            Err(failure) if run.failures.contains(&failure) => {}
            Err(failure) => run.failures.push(failure),
        }
    }
    run
}

fn read(program: &mut Program, index: usize, with_checks: bool) -> CheckedFile {
    let mut view = program.view(index);
    let mut diagnostics = view.diagnostics();
    diagnostics.extend(view.unchecked_notes());
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    CheckedFile {
        path: view.source().path.clone(),
        lines: Lines::new(view.source().text.clone()),
        functions: view.functions(),
        diagnostics,
        shared_notes: Vec::new(),
        checks: with_checks.then(|| view.checks()),
    }
}

/// The results come in the order of `paths`. Large files start first, so that no thread ends long after the others.
fn for_each<T: Send>(paths: &[PathBuf], progress: &ProgressBar, work: impl Fn(&Path) -> T + Sync) -> Vec<T> {
    let mut queue: Vec<_> = paths.iter().enumerate().collect();
    queue.sort_by_cached_key(|(_, path)| Reverse(path.metadata().map_or(0, |metadata| metadata.len())));
    let done = queue.into_iter().par_bridge().map(|(index, path)| {
        progress.set_message(text::printable(&path.display().to_string()));
        let result = work(path);
        progress.inc(1);
        (index, result)
    });
    let mut results: Vec<_> = done.collect();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// It draws only on a terminal.
fn progress_bar(files: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("Checking [{bar:24}] {pos}/{len} {wide_msg}");
    ProgressBar::new(files as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}
