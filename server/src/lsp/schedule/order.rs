//! Chooses the next task: requests, then the document that is being edited, and the rest when the typing pauses.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Entry, Job, Schedule, Stage, key};
use crate::lsp::document::{Document, Id};
use crate::lsp::pool::Agenda;
use crate::workspace::Graph;

/// Editors ask for hints right after an edit. Work on the edited document waits this long so as not to be in their way.
const AFTER_EDIT: Duration = Duration::from_millis(10);
/// All other work waits for a real pause, and this long at most for a request that is under way.
const PAUSE: Duration = Duration::from_millis(150);
/// A project outlives its last document by this much, since many editors close one file before they open the next.
const GRACE: Duration = Duration::from_secs(1);
/// Housekeeping waits until nothing has happened for this long.
const IDLE: Duration = Duration::from_millis(500);

pub(in crate::lsp) enum Task {
    Job(Arc<Document>, Job),
    /// Put the latest text into the graph.
    Update(Turn),
    /// Complete the analysis and publish the results.
    Analyse(Turn),
    /// Make the front end that the first keystroke will need.
    Prepare(Turn),
    /// Share in the analysis of this document's module.
    Help(Turn, Arc<Graph>, u32),
    /// One step, with the edition and the project's count of changes.
    Load(Arc<Graph>, (u64, u64)),
    LookAtDisk,
    /// Write its results to the disk cache.
    Save(Arc<Graph>),
    Release(Arc<Graph>),
    TrimMemory,
}

pub(in crate::lsp) struct Turn {
    pub document: Arc<Document>,
    pub edition: u64,
    pub is_focus: bool,
}

/// The present, and the earliest time that was found to lie ahead.
struct Clock {
    now: Instant,
    next: Option<Instant>,
}

impl Clock {
    fn has_reached(&mut self, time: Instant) -> bool {
        if time > self.now {
            self.next = Some(self.next.map_or(time, |next| next.min(time)));
        }
        time <= self.now
    }
}

impl Entry {
    fn stage(&self, edition: u64) -> Stage {
        if self.stage.0 == edition { self.stage.1 } else { Stage::Update }
    }

    fn is_free(&self) -> bool {
        self.snapshot.is_some() && self.task.is_none() && !self.is_served && self.jobs.is_empty()
    }
}

impl Agenda for Schedule {
    type Task = Task;

    fn has_urgent(&self) -> bool {
        !self.ready.is_empty()
    }

    fn take_urgent(&mut self) -> Option<Task> {
        loop {
            let id = self.ready.pop_front()?;
            let Some(entry) = self.documents.get_mut(&id).filter(|entry| !entry.is_served) else { continue };
            let Some(job) = entry.jobs.pop_front() else { continue };
            entry.is_served = true;
            self.foreground.push((id, Instant::now()));
            return Some(Task::Job(entry.document.clone(), job));
        }
    }

    fn take_background(&mut self, now: Instant) -> Result<Task, Option<Instant>> {
        let mut clock = Clock { now, next: None };
        let task = if self.is_stopped { None } else { self.choose(&mut clock) };
        self.running += usize::from(task.is_some());
        task.ok_or(clock.next)
    }
}

impl Schedule {
    fn choose(&mut self, clock: &mut Clock) -> Option<Task> {
        let focus = self.focus.filter(|_| self.last_edit.is_none_or(|edit| clock.has_reached(edit + AFTER_EDIT)));
        if let Some(task) = self.update(focus).or_else(|| self.analyse(focus, clock)) {
            return Some(task);
        }
        let latest = self.foreground.iter().map(|&(_, start)| start).chain(self.last_edit).max();
        if latest.is_some_and(|latest| !clock.has_reached(latest + PAUSE)) {
            return None;
        }
        self.review_projects();
        let warm: Vec<_> = self.focus.iter().chain(&self.edited).chain(&self.used).copied().collect();
        let all: Vec<_> = self.documents.keys().rev().copied().collect();
        // Closed files load before open ones that nobody looks at, since the graph knows which to lower first.
        self.update(warm.clone())
            .or_else(|| self.analyse(warm, clock))
            .or_else(|| self.look_at_disk(clock))
            .or_else(|| self.release(clock))
            .or_else(|| self.load())
            .or_else(|| self.update(all.clone()))
            .or_else(|| self.prepare())
            .or_else(|| self.analyse(all, clock))
            .or_else(|| self.help())
            .or_else(|| self.keep_house(clock))
    }

    fn begin(
        &mut self,
        candidates: impl IntoIterator<Item = Id>,
        mut is_due: impl FnMut(&Entry) -> bool,
    ) -> Option<Turn> {
        let is_ready = |id: &Id| self.documents.get(id).is_some_and(|entry| entry.is_free() && is_due(entry));
        let id = candidates.into_iter().find(is_ready)?;
        self.documents.get_mut(&id)?.task = Some(true);
        Some(self.turn(id))
    }

    fn turn(&self, id: Id) -> Turn {
        Turn {
            document: self.documents[&id].document.clone(),
            edition: self.edition(),
            is_focus: self.focus == Some(id),
        }
    }

    fn update(&mut self, candidates: impl IntoIterator<Item = Id>) -> Option<Task> {
        let edition = self.edition();
        let turn = self.begin(candidates, |entry| entry.stage(edition) == Stage::Update)?;
        self.foreground.extend(turn.is_focus.then(|| (turn.document.id, Instant::now())));
        Some(Task::Update(turn))
    }

    fn analyse(&mut self, candidates: impl IntoIterator<Item = Id>, clock: &mut Clock) -> Option<Task> {
        let edition = self.edition();
        let is_due = |entry: &Entry| match entry.stage(edition) {
            Stage::Wait(Some(time)) => clock.has_reached(time),
            stage => stage == Stage::Analyse,
        };
        self.begin(candidates, is_due).map(Task::Analyse)
    }

    fn prepare(&mut self) -> Option<Task> {
        let edition = self.edition();
        let is_due = |entry: &Entry| !entry.is_prepared && entry.stage(edition) == Stage::Done;
        let turn = self.begin(self.used.front().copied(), is_due)?;
        self.documents.get_mut(&turn.document.id)?.is_prepared = true;
        Some(Task::Prepare(turn))
    }

    fn help(&self) -> Option<Task> {
        let (&id, entry) = self.documents.iter().find(|(_, entry)| entry.wants_help.is_some())?;
        Some(Task::Help(self.turn(id), self.projects.get(&entry.project)?.graph.clone(), entry.wants_help?))
    }

    fn load(&mut self) -> Option<Task> {
        let edition = self.edition();
        let needs_step = |key: &usize| self.projects[key].may_have_steps(edition);
        let first = self.focus.map(|id| self.documents[&id].project);
        let key = first.into_iter().chain(self.projects.keys().copied()).find(needs_step)?;
        let project = self.projects.get_mut(&key)?;
        project.steps_running += 1;
        Some(Task::Load(project.graph.clone(), (edition, project.changes)))
    }

    /// Once a project has taken in all that changed, its documents start over: some can go on, and some are stale.
    fn review_projects(&mut self) {
        let edition = self.edition();
        let is_settled = |project: &super::Project| project.steps_running == 0 && !project.may_have_steps(edition);
        let changed = self.projects.iter().filter(|(_, it)| it.reviewed != it.changes && is_settled(it));
        let mut due: BTreeSet<_> = changed.map(|(&key, _)| key).collect();
        if due.is_empty() {
            return;
        }
        for entry in self.documents.values().filter(|entry| entry.stage(edition) == Stage::Update) {
            due.remove(&entry.project);
        }
        for key in &due {
            self.projects.entry(*key).and_modify(|project| project.reviewed = project.changes);
        }
        self.start_over(|entry| due.contains(&entry.project));
    }

    fn start_over(&mut self, is_affected: impl Fn(&Entry) -> bool) {
        for entry in self.documents.values_mut().filter(|entry| is_affected(entry)) {
            entry.stage.1 = Stage::Update;
            entry.task = entry.task.map(|_| false);
        }
    }

    fn look_at_disk(&mut self, clock: &mut Clock) -> Option<Task> {
        let is_due = !self.is_looking && clock.has_reached(self.rhythm.next(self.last_activity));
        self.is_looking |= is_due;
        is_due.then_some(Task::LookAtDisk)
    }

    fn release(&mut self, clock: &mut Clock) -> Option<Task> {
        let mut abandoned = self.projects.iter().filter_map(|(&key, project)| Some((key, project.abandoned?)));
        let (key, _) = abandoned.find(|&(_, since)| clock.has_reached(since + GRACE))?;
        self.has_garbage = true;
        self.projects.remove(&key).map(|project| Task::Release(project.graph))
    }

    fn keep_house(&mut self, clock: &mut Clock) -> Option<Task> {
        if self.running > 0 || !clock.has_reached(self.last_activity + IDLE) {
            return None;
        }
        match self.projects.values_mut().find(|project| !project.is_saved) {
            Some(project) => {
                project.is_saved = true;
                Some(Task::Save(project.graph.clone()))
            }
            None => std::mem::take(&mut self.has_garbage).then_some(Task::TrimMemory),
        }
    }

    pub(in crate::lsp) fn end_job(&mut self, id: Id) {
        self.foreground.retain(|&(other, _)| other != id);
        let Some(entry) = self.documents.get_mut(&id) else { return };
        entry.is_served = false;
        if !entry.jobs.is_empty() {
            self.ready.push_back(id);
        }
    }

    pub(in crate::lsp) fn end_turn(&mut self, turn: &Turn, next: Stage) {
        let id = turn.document.id;
        if self.documents.get(&id).is_none_or(|entry| !entry.is_served) {
            self.foreground.retain(|&(other, _)| other != id);
        }
        let Some(entry) = self.documents.get_mut(&id) else { return };
        entry.wants_help = None;
        if entry.task.take() == Some(true) {
            entry.stage = (turn.edition, next);
        }
        if next == Stage::Done {
            self.projects.entry(entry.project).and_modify(|project| project.is_saved = false);
        }
    }

    pub(in crate::lsp) fn end_help(&mut self, id: Id) {
        self.documents.entry(id).and_modify(|entry| entry.wants_help = None);
    }

    pub(in crate::lsp) fn end_step(&mut self, graph: &Arc<Graph>, begun_at: (u64, u64), has_worked: bool) {
        let Some(project) = self.projects.get_mut(&key(graph)) else { return };
        project.steps_running = project.steps_running.saturating_sub(1);
        match has_worked {
            true => project.changes += 1,
            false => project.exhausted = project.exhausted.max(begun_at),
        }
    }

    pub(in crate::lsp) fn end_look(&mut self) {
        self.is_looking = false;
    }

    /// Follows every task but a job.
    pub(in crate::lsp) fn end_background(&mut self) {
        self.running -= 1;
    }

    /// Lets the documents that wait for the text of others go on.
    pub(super) fn wake_waiting(&mut self) {
        if self.outdated.is_empty() && std::mem::take(&mut self.is_text_awaited) {
            self.start_over(|_| true);
        }
    }

    /// Whether another source's latest text is missing from its graph. If so, the document starts over when it is there.
    pub(in crate::lsp) fn must_await_text(&mut self, id: Id) -> bool {
        let must_wait = self.outdated_besides(id, u64::MAX).next().is_some();
        self.is_text_awaited |= must_wait;
        must_wait
    }
}

impl super::Project {
    fn may_have_steps(&self, edition: u64) -> bool {
        self.documents > 0 && self.graph.root().is_some() && self.exhausted != (edition, self.changes)
    }
}
