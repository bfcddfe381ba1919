//! `invar show`

use indicatif::ProgressBar;

use super::args::{Show, ShowFormat, Theory};
use super::batch::Batch;
use super::loader::Loader;
use super::{Failure, Status, discover, print, print_styled};
use crate::files;
use crate::output::{self, annotated, dot, html, json};
use crate::present::{Preferences, Style, Syllabus, View};

pub(super) fn run(arguments: &Show) -> Result<Status, Failure> {
    if arguments.function.is_some() && arguments.format != ShowFormat::Dot {
        return Err("--function needs --format dot".into());
    }
    if arguments.all && arguments.format != ShowFormat::Json {
        return Err("--all needs --format json".into());
    }
    let Theory { states, trace, paths, observed } = arguments.theory;
    if (trace || paths.is_some() || observed) && !matches!(arguments.format, ShowFormat::Text | ShowFormat::Json) {
        return Err("--trace, --paths and --observed need --format text or json".into());
    }
    // A run knows one file and makes up what the others return, which facts from the project would contradict.
    let loader = Loader::new(&arguments.analysis, arguments.analysis.isolated || observed);
    let (mut others, failures) = discover::sources(&loader, &arguments.others, false);
    failures.into_iter().next().map_or(Ok(()), Err)?;
    others.retain(|path| files::identity(path) != files::identity(&arguments.file));
    let files = [vec![arguments.file.clone()], others].concat();
    let style = loader.input(&arguments.file)?.settings.preferences.style;
    let adjust =
        |preferences: &mut Preferences| preferences.hints.states = states.then_some(true).or(preferences.hints.states);
    let read = |view: &mut View| write(view, arguments, style);
    let batch = Batch { loader: &loader, progress: ProgressBar::hidden(), adjust: &adjust, read: &read };
    let results = match arguments.analysis.whole_program {
        true => batch.whole_program(&files, 1),
        false => batch.each_in_its_project(&files),
    };
    results.into_iter().try_fold(Status::Clean, |worst, status| Ok(worst.max(status?)))
}

fn write(view: &mut View, arguments: &Show, style: Style) -> Result<Status, Failure> {
    let Theory { trace, paths, observed, .. } = arguments.theory;
    let mut report = view.report();
    report.diagnostics.extend(view.unchecked_notes());
    report.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    let states = view.shows_states() || trace || paths.is_some() || observed;
    let syllabus = Syllabus { states, paths, observed, traces: trace };
    match arguments.format {
        ShowFormat::Text => print_styled(|out| annotated::write(out, &report, &view.lesson(syllabus), style)),
        ShowFormat::Json => {
            let checks = if arguments.all { view.checks() } else { Vec::new() };
            let (values, lesson) = (view.values(), view.lesson(syllabus));
            print(|out| json::write_shown_with_panics(out, &report, &checks, &values, &lesson, &view.panics()))
        }
        ShowFormat::Html => print(|out| html::write(out, &report, &view.hovers())),
        ShowFormat::Dot => {
            let mut functions = view.function_ids(View::EVERYWHERE);
            if let Some(name) = &arguments.function {
                functions.retain(|id| {
                    invar_ir::short_name(&view.source().unit.module.functions[id.index as usize].name) == name
                });
                if functions.is_empty() {
                    return Err(format!("{} defines no function `{name}`", arguments.file.display()));
                }
            }
            print(|out| dot::write(out, view, &functions))
        }
    }?;
    Ok(if report.diagnostics.iter().any(output::is_alarm) { Status::Diagnostics } else { Status::Clean })
}
