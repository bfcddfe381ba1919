//! `invar check`

use indicatif::{ProgressBar, ProgressStyle};

use super::args::{Check, CheckFormat};
use super::baseline::Baseline;
use super::batch::Batch;
use super::loader::Loader;
use super::{Failure, Status, discover, notes, print, print_styled};
use crate::output::{CheckedFile, Run, json, sarif, text};
use crate::present::{Lines, Panics, View};

pub(super) fn run(arguments: &Check) -> Result<Status, Failure> {
    let baseline = match (&arguments.baseline, &arguments.write_baseline) {
        (Some(path), _) => Some(Baseline::read(path)?),
        (_, Some(path)) => Some(Baseline::read_or_start(path)?),
        _ => None,
    };
    let (mut run, panics) = check_all(arguments);
    if let Some(mut baseline) = baseline {
        if arguments.write_baseline.is_some() {
            record(&mut baseline, &mut run);
        }
        run.known = run.files.iter_mut().map(|file| baseline.remove_known(file)).sum();
    }
    notes::merge(&mut run.files);
    let printed = match arguments.format {
        CheckFormat::Text => print_styled(|out| text::write_findings(out, &run)),
        CheckFormat::Json => print(|out| json::write_run_with_panics(out, &run, &panics)),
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

/// Also gives, for each file, what JSON says of its panics.
fn check_all(arguments: &Check) -> (Run, Vec<Vec<Panics>>) {
    let flags = &arguments.analysis;
    let loader = Loader::new(flags, flags.isolated);
    let (paths, failures) = discover::sources(&loader, &arguments.paths, !flags.whole_program);
    let mut run = Run { failures, ..Run::default() };
    let (mut panics, is_json) = (Vec::new(), arguments.format == CheckFormat::Json);
    let read = |view: &mut View| Ok((read(view, arguments.all), if is_json { view.panics() } else { Vec::new() }));
    let batch = Batch { loader: &loader, progress: progress_bar(), adjust: &|_| {}, read: &read };
    let results = match flags.whole_program {
        false => batch.each_in_its_project(&paths),
        true if run.failures.is_empty() => batch.whole_program(&paths, paths.len()),
        // Facts about part of a program would be false of the whole.
        true => paths.iter().filter_map(|path| loader.input(path).err()).map(Err).collect(),
    };
    batch.progress.finish_and_clear();
    for result in results {
        match result {
            Ok((file, own)) => {
                run.files.push(file);
                panics.push(own);
            }
            Err(failure) if run.failures.contains(&failure) => {}
            Err(failure) => run.failures.push(failure),
        }
    }
    (run, panics)
}

fn read(view: &mut View, with_checks: bool) -> CheckedFile {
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

/// It draws only on a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:24}] {pos}/{len} {wide_msg}");
    ProgressBar::new(0).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}
