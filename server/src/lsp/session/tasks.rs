//! What the pool's threads do.
//!
//! Nothing that they send may rest on text older than the server has. A header's edit makes its readers stale at once.
//! A source's edit takes a lowering to reach the graph, so until then requests about other files wait or do without
//! the project, and their diagnostics wait.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Session;
use crate::lsp::disk::Place;
use crate::lsp::document::{Document, State};
use crate::lsp::memory;
use crate::lsp::schedule::{Schedule, Stage, Task, Turn};
use crate::workspace::Graph;

/// How long a request waits for the edits of other sources to be lowered, and for how many of them.
const WAIT_FOR_OTHERS: Duration = Duration::from_millis(200);
const MAX_AWAITED: usize = 3;
/// While a project loads for longer than these, hints and then diagnostics are renewed from the file alone.
const WAIT_WITH_HINTS: Duration = Duration::from_millis(500);
const WAIT_WITH_DIAGNOSTICS: Duration = Duration::from_secs(5);

impl Session {
    pub(super) fn work(&self, thread: usize) {
        loop {
            let task = self.pool.next(thread);
            let is_background = !matches!(task, Task::Job(..));
            self.run(task);
            if is_background {
                self.pool.change(Schedule::end_background);
            }
        }
    }

    fn run(&self, task: Task) {
        match task {
            Task::Job(document, job) => {
                guarded(|| job(self, &document));
                self.pool.change(|schedule| schedule.end_job(document.id));
            }
            Task::Update(turn) => self.take_turn(&turn, || self.with_latest(&turn.document, |_, _| Stage::Analyse)),
            Task::Analyse(turn) => self.take_turn(&turn, || self.analyse(&turn)),
            Task::Prepare(turn) => self.take_turn(&turn, || {
                self.with_latest(&turn.document, |state, _| {
                    state.prepare_for_edits();
                    self.pool.change(|schedule| schedule.graph_changed(state.graph()));
                });
                Some(Stage::Update)
            }),
            Task::Help(turn, graph, module) => {
                guarded(|| graph.reader().advance(&[module], &mut |_| !self.is_current(turn.edition)));
                self.pool.change(|schedule| schedule.end_help(turn.document.id));
            }
            Task::Load(graph, begun_at) => {
                let has_worked = guarded(|| self.load_step(&graph)) == Some(true);
                self.pool.change(|schedule| schedule.end_step(&graph, begun_at, has_worked));
            }
            Task::LookAtDisk => {
                guarded(|| self.look_at_disk());
                self.pool.change(Schedule::end_look);
            }
            Task::Save(graph) => _ = guarded(|| graph.save()),
            Task::Release(graph) => _ = guarded(|| self.release(graph)),
            Task::TrimMemory => {
                self.pool.trim_memory();
                rayon::spawn_broadcast(|_| memory::trim_this_thread());
                self.runtime.spawn(async { memory::trim_this_thread() });
            }
        }
    }

    /// After a panic the document has one more turn, in which it only says that it failed.
    fn take_turn(&self, turn: &Turn, work: impl FnOnce() -> Option<Stage>) {
        let next = guarded(work).flatten();
        let next = next.unwrap_or_else(|| if turn.document.fail() { Stage::Update } else { Stage::Done });
        self.pool.change(|schedule| schedule.end_turn(turn, next));
    }

    /// Runs `task` on the latest text, and tells it the edition of that. `None` if the document is closed.
    fn with_latest<T>(&self, document: &Document, task: impl FnOnce(&mut State, u64) -> T) -> Option<T> {
        let _file = tracing::info_span!("file", path = %document.path.display()).entered();
        let mut guard = document.state();
        let (state, latest) = (guard.as_mut()?, self.pool.read(|schedule| schedule.latest(document.id))?);
        let edition = latest.edition;
        if state.follow(self, latest) {
            let is_warm = self.pool.change(|schedule| {
                schedule.updated(document.id, edition, state.graph());
                schedule.is_warm(document.id)
            });
            if !is_warm {
                state.drop_frontend();
            }
        }
        Some(task(state, edition))
    }

    /// Answers a request. The outer `None` stands for a panic, and the inner for a closed document.
    pub(in crate::lsp) fn answer<T>(
        &self,
        document: &Document,
        question: impl FnOnce(&mut State) -> T,
    ) -> Option<Option<T>> {
        self.pool.change(|schedule| schedule.touch(document.id, false));
        let answer = guarded(|| {
            self.with_latest(document, |state, edition| {
                let graph = state.graph().clone();
                if graph.root().is_none() || self.await_others(document, edition) {
                    return question(state);
                }
                let unlinked = graph.keep_unlinked();
                let answer = question(state);
                drop(unlinked);
                self.pool.change(|schedule| schedule.graph_changed(&graph));
                answer
            })
        });
        if answer.is_none() && document.fail() {
            self.pool.change(Schedule::new_edition);
        }
        answer
    }

    /// Returns whether the graphs have the text of all other sources as of `edition`.
    fn await_others(&self, document: &Document, edition: u64) -> bool {
        let others =
            |schedule: &Schedule| Vec::from_iter(schedule.outdated_besides(document.id, edition).take(MAX_AWAITED + 1));
        match self.pool.read(others) {
            none if none.is_empty() => true,
            many if many.len() > MAX_AWAITED => false,
            few => {
                self.pool.change(|schedule| schedule.hurry(&few));
                self.pool.wait_until(WAIT_FOR_OTHERS, |schedule| others(schedule).is_empty())
            }
        }
    }

    /// Returns the document's next stage. Its lock is not held while functions are analysed, so requests get through.
    fn analyse(&self, turn: &Turn) -> Option<Stage> {
        let Turn { document, edition, .. } = turn;
        if turn.is_focus && self.pool.read(|schedule| schedule.rhythm.is_cheap()) {
            self.look_at_disk();
        }
        let (graph, module) = self.with_latest(document, |state, _| (state.graph().clone(), state.module()))?;
        if graph.root().is_some() && self.pool.change(|schedule| schedule.must_await_text(document.id)) {
            return Some(Stage::Wait(None));
        }
        let loading_since = self.note_loading(&graph);
        let is_due = |patience| loading_since.is_none_or(|since| since.elapsed() >= patience);
        let wait_for = |patience| Stage::Wait(loading_since.map(|since| since + patience));
        if loading_since.is_some() && !self.pool.read(|schedule| schedule.is_warm(document.id)) {
            return Some(Stage::Wait(None));
        } else if !is_due(WAIT_WITH_HINTS) {
            return Some(wait_for(WAIT_WITH_HINTS));
        }

        let (start, mut reporter) = (Instant::now(), None);
        let progress = graph.reader().advance(&[module], &mut |progress| {
            let reporter = reporter.get_or_insert_with(|| {
                self.pool.change(|schedule| schedule.ask_for_help(document.id, module));
                self.reporter("Analysing", &document.path)
            });
            reporter.iter().for_each(|reporter| reporter.update(progress));
            !self.is_current(*edition)
        });
        if !progress.is_complete() || !self.is_current(*edition) {
            return Some(Stage::Update);
        }
        if reporter.is_some() {
            tracing::debug!(path = %document.path.display(), time = ?start.elapsed(), "analysed");
        }
        let with_diagnostics = is_due(WAIT_WITH_DIAGNOSTICS);
        self.with_latest(document, |state, _| {
            if loading_since.is_none() && !state.is_complete() {
                return Stage::Update;
            }
            state.refresh_what_differs(self);
            if with_diagnostics && !state.publish(self, *edition, loading_since.is_none()) {
                return Stage::Update;
            }
            match loading_since {
                None => Stage::Done,
                Some(_) if with_diagnostics => Stage::Wait(None),
                Some(_) => wait_for(WAIT_WITH_DIAGNOSTICS),
            }
        })
    }

    fn load_step(&self, graph: &Arc<Graph>) -> bool {
        graph.root().into_iter().for_each(|root| self.watch.add(Place::Project(root.into())));
        self.note_loading(graph);
        graph.load_step()
    }

    /// Shows the progress of loading. Returns when it began, unless it is complete.
    fn note_loading(&self, graph: &Arc<Graph>) -> Option<Instant> {
        let (root, progress) = (graph.root()?, graph.loading());
        let since = self.pool.change(|schedule| schedule.loading(graph, progress, || self.reporter("Loading", root)));
        if !progress.is_complete() {
            return since.or_else(|| Some(Instant::now()));
        }
        if let Some(since) = since {
            tracing::info!(project = %root.display(), sources = progress.total - 1, time = ?since.elapsed(), "loaded");
        }
        None
    }

    fn release(&self, graph: Arc<Graph>) {
        graph.save();
        graph.root().into_iter().for_each(|root| tracing::info!(project = %root.display(), "closed"));
        drop(graph);
        self.host.forget_unused();
        self.review_settings_errors();
    }

    /// A job that puts the latest text into the graph.
    pub(in crate::lsp) fn catch_up(&self, document: &Document) {
        self.with_latest(document, |_, _| ());
    }

    /// A job that frees the front end, unless the document has been used again.
    pub(in crate::lsp) fn cool(&self, document: &Document) {
        if !self.pool.read(|schedule| schedule.is_warm(document.id)) {
            document.state().iter_mut().for_each(State::drop_frontend);
        }
    }

    /// A closed document's last job. It gives the module back to the saved file.
    pub(in crate::lsp) fn free(&self, document: &Document) {
        guarded(|| drop(document.state().take()));
        self.pool.change(|schedule| schedule.remove(document.id));
    }
}

/// The panic hook has reported it, and the thread must live on.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
