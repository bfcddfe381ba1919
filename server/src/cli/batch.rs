//! Analyses the named files on all threads, and reads a result from each.
//!
//! Projects are taken one after another, so that only one is in memory. Files that are alone go side by side.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indicatif::ProgressBar;
use invar_engine::Progress;
use rayon::prelude::*;

use super::Failure;
use super::loader::{Input, Loader};
use crate::output::text;
use crate::present::{Language, Preferences, View};
use crate::workspace::{Graph, Reader};

/// How many named files that are no members a project holds at a time. No limit bounds their number.
const MAX_GUESTS: usize = 256;

pub(super) struct Batch<'a, T> {
    pub loader: &'a Loader,
    pub progress: ProgressBar,
    pub adjust: &'a (dyn Fn(&mut Preferences) + Sync),
    pub read: &'a (dyn Fn(&mut View) -> Result<T, Failure> + Sync),
}

/// With its place among the named files.
type Named<'a> = (usize, Input<'a>);
type Outcome<T> = (usize, Result<T, Failure>);

impl<T: Send> Batch<'_, T> {
    /// One result for each path, in their order.
    pub(super) fn each_in_its_project(&self, paths: &[PathBuf]) -> Vec<Result<T, Failure>> {
        let (inputs, mut outcomes) = self.inputs(paths);
        let (mut projects, mut alone) = (Vec::<(Arc<Graph>, Vec<Named>)>::new(), Vec::new());
        for named in inputs {
            let Some(graph) = self.loader.host.project(named.1.path, named.1.language) else {
                alone.push((named, None));
                continue;
            };
            if !graph.concerns(named.1.path) {
                alone.push((named, Some(graph)));
                continue;
            }
            match projects.iter_mut().rfind(|(other, _)| Arc::ptr_eq(other, &graph)) {
                Some((_, all)) => all.push(named),
                None => projects.push((graph, vec![named])),
            }
        }
        if let Some((last, _)) = projects.last() {
            leave_to_exit(last);
        }
        for (graph, named) in projects {
            // The first step lists the members.
            graph.load_step();
            match graph.has_members() {
                true => outcomes.extend(guarded(&named, || self.project(&graph, &named))),
                false => alone.extend(named.into_iter().map(|named| (named, Some(graph.clone())))),
            }
        }
        outcomes.extend(self.alone(alone));
        in_order(outcomes)
    }

    /// One result for each of the first `reported` paths, under the settings for the very first. If some file cannot be
    /// read there are only failures, since facts about part of a program would be false of the whole.
    pub(super) fn whole_program(&self, paths: &[PathBuf], reported: usize) -> Vec<Result<T, Failure>> {
        let (mut inputs, failures) = self.inputs(paths);
        let Some((_, first)) = inputs.first().filter(|_| failures.is_empty()) else { return in_order(failures) };
        let settings = first.settings.clone();
        let graph = self.loader.host.whole_program(settings.analysis_options());
        leave_to_exit(&graph);
        for (_, input) in &mut inputs {
            graph.add(input.path, input.language);
            input.settings = settings.clone();
        }
        // A crate is a whole of its own. Its files stay in the program too, since they may call the others.
        let is_in_crate = |(_, input): &&Named| {
            let project =
                (input.language == Language::Rust).then(|| self.loader.host.project(input.path, input.language));
            project.flatten().inspect(leave_to_exit).is_some_and(|graph| graph.concerns(input.path))
        };
        let (in_crates, named): (Vec<_>, Vec<_>) = inputs.iter().take(reported).partition(is_in_crate);
        let mut outcomes = guarded(&inputs[..reported], || self.together(&graph, &named));
        outcomes.retain(|(index, _)| named.iter().any(|(own, _)| own == index));
        let results = self.each_in_its_project(&Vec::from_iter(in_crates.iter().map(|(_, input)| input.path.into())));
        outcomes.extend(in_crates.iter().map(|(index, _)| *index).zip(results));
        in_order(outcomes)
    }

    fn inputs<'a>(&self, paths: &'a [PathBuf]) -> (Vec<Named<'a>>, Vec<Outcome<T>>) {
        paths.par_iter().enumerate().partition_map(|(index, path)| match self.loader.input(path) {
            Ok(input) => rayon::iter::Either::Left((index, input)),
            Err(failure) => rayon::iter::Either::Right((index, Err(failure))),
        })
    }

    fn project(&self, graph: &Arc<Graph>, named: &[Named]) -> Vec<Outcome<T>> {
        let (members, guests): (Vec<_>, Vec<_>) = named.iter().partition(|(_, input)| graph.is_member(input.path));
        let (first, rest) = guests.split_at(guests.len().min(MAX_GUESTS));
        let mut outcomes = Vec::new();
        for some in [&[&members, first].concat()[..]].into_iter().chain(rest.chunks(MAX_GUESTS)) {
            graph.modules().into_iter().for_each(|module| graph.remove(module));
            outcomes.extend(self.together(graph, some));
        }
        outcomes
    }

    fn together(&self, graph: &Arc<Graph>, named: &[&Named]) -> Vec<Outcome<T>> {
        let modules: Vec<_> = named.iter().map(|(_, input)| graph.add(input.path, input.language)).collect();
        self.begin("Reading", graph.root());
        // A step may lead to more, so the threads meet and look again.
        while let Some(Progress { done, total }) = Some(graph.loading()).filter(|loading| !loading.is_complete()) {
            (done..total).into_par_iter().with_max_len(1).for_each(|_| {
                graph.load_step();
                self.show(graph.loading());
            });
        }
        self.begin("Checking", graph.root());
        rayon::broadcast(|_| {
            // After a panic each file tries again below, and fails by itself.
            _ = catch_unwind(AssertUnwindSafe(|| {
                graph.reader().advance(&modules, &mut |progress| {
                    self.show(progress);
                    false
                })
            }));
        });
        graph.modules().into_par_iter().for_each_init(|| graph.reader(), |reader, module| reader.save(module));
        let files = named.par_iter().zip(modules).with_max_len(1);
        files.map(|((index, input), module)| (*index, self.finish(&mut graph.reader(), module, input))).collect()
    }

    /// Each comes with its project, if that is too large or has no use for it. Large files start first, so that no thread
    /// ends long after the others.
    fn alone(&self, mut files: Vec<(Named, Option<Arc<Graph>>)>) -> Vec<Outcome<T>> {
        files.sort_by_key(|((_, input), _)| Reverse(input.bytes));
        self.begin("Checking", None);
        self.show(Progress { done: 0, total: files.len() });
        let outcomes = files.into_iter().par_bridge().flat_map_iter(|(named, project)| {
            let (index, input) = &named;
            self.progress.set_message(text::printable(&input.path.display().to_string()));
            let outcome = guarded(std::slice::from_ref(&named), || {
                let graph = self.loader.host.alone(input.settings.analysis_options(), project.as_deref());
                let (module, mut reader) = (graph.add(input.path, input.language), graph.reader());
                while graph.load_step() {}
                let result = self.finish(&mut reader, module, input);
                reader.save(module);
                vec![(*index, result)]
            });
            self.progress.inc(1);
            outcome
        });
        outcomes.collect()
    }

    /// A fault of ours on one file must not cost the results for the others.
    fn finish(&self, reader: &mut Reader, module: u32, input: &Input) -> Result<T, Failure> {
        let _file = tracing::info_span!("file", path = %input.path.display()).entered();
        let mut preferences = input.settings.preferences.clone();
        (self.adjust)(&mut preferences);
        let result = catch_unwind(AssertUnwindSafe(|| {
            reader.advance(&[module], &mut |_| false);
            reader
                .view(module, &preferences)
                .map(|view| (self.read)(&mut view.with_panic_hints(input.settings.shows_panics())))
        }));
        result.ok().flatten().unwrap_or_else(|| Err(internal_error(input)))
    }

    fn begin(&self, stage: &'static str, root: Option<&Path>) {
        self.progress.set_prefix(stage);
        self.progress.set_message(root.map(|root| text::printable(&root.display().to_string())).unwrap_or_default());
    }

    fn show(&self, Progress { done, total }: Progress) {
        if !self.progress.is_hidden() {
            self.progress.set_length(total as u64);
            self.progress.set_position(done as u64);
        }
    }
}

/// A panic that no single file can be blamed for costs the files of one graph.
fn guarded<T>(named: &[Named], work: impl FnOnce() -> Vec<Outcome<T>>) -> Vec<Outcome<T>> {
    let failures = |_| named.iter().map(|(index, input)| (*index, Err(internal_error(input)))).collect();
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(failures)
}

/// Freeing a project piece by piece is a large part of a run that finds everything in the cache.
fn leave_to_exit(graph: &Arc<Graph>) {
    std::mem::forget(graph.clone());
}

fn internal_error(input: &Input) -> Failure {
    format!("internal error on {}", input.path.display())
}

fn in_order<T>(mut outcomes: Vec<Outcome<T>>) -> Vec<Result<T, Failure>> {
    outcomes.sort_by_key(|&(index, _)| index);
    outcomes.into_iter().map(|(_, result)| result).collect()
}
