//! What the pool has to do. This file records events and finished tasks, and `order` chooses the next task.
//!
//! Each event that may change a fact starts a new *edition*, in which every document passes through its stages again.
//! For one that is not affected that is a comparison or two, and it waits for a pause in the typing. So the cost of an
//! event does not grow with the number of documents.

mod order;

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use invar_engine::Progress;

use super::disk::{Place, Rhythm};
use super::document::{Document, Id, Snapshot};
use super::progress::Reporter;
use super::session::Session;
use crate::workspace::Graph;
pub(super) use order::{Task, Turn};

/// A front end takes about 20 MB. They are kept for this many documents that were edited, and that were looked at.
const RECENTLY_EDITED: usize = 3;
const RECENTLY_USED: usize = 2;

pub(super) type Job = Box<dyn FnOnce(&Session, &Document) + Send>;

pub(super) struct Schedule {
    /// Written only here. Long tasks read it without the lock, to know when to stop.
    edition: Arc<AtomicU64>,
    /// Counts the times that any file or setting may have changed.
    rescans: u64,
    documents: BTreeMap<Id, Entry>,
    /// By the address of the graph.
    projects: BTreeMap<usize, Project>,
    /// The documents that have jobs and no thread at them.
    ready: VecDeque<Id>,
    /// The C sources whose latest edit or closing has not reached their graph, with the edition of that event.
    outdated: BTreeMap<Id, u64>,
    is_text_awaited: bool,
    /// The last one edited or opened.
    focus: Option<Id>,
    /// The most recent is first.
    edited: VecDeque<Id>,
    used: VecDeque<Id>,
    /// When each request, or lowering of the focus, that is under way began.
    foreground: Vec<(Id, Instant)>,
    last_edit: Option<Instant>,
    last_activity: Instant,
    pub rhythm: Rhythm,
    is_looking: bool,
    /// Much has been freed since memory was last given back.
    has_garbage: bool,
    /// The number of background tasks under way.
    running: usize,
    is_stopped: bool,
}

struct Entry {
    document: Arc<Document>,
    /// `None` once it is closed.
    snapshot: Option<Snapshot>,
    project: usize,
    jobs: VecDeque<Job>,
    is_served: bool,
    /// It holds in one edition only.
    stage: (u64, Stage),
    /// While a background task is at work on it: whether the stage that it arrives at will still count.
    task: Option<bool>,
    /// Its module, while more threads could share in its analysis.
    wants_help: Option<u32>,
    is_prepared: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Update,
    Analyse,
    /// For its project to load, or for this time, at which it settles for the facts of the file alone.
    Wait(Option<Instant>),
    Done,
}

struct Project {
    graph: Arc<Graph>,
    documents: usize,
    /// When its last document was closed.
    abandoned: Option<Instant>,
    /// Counts the files that were put into the graph. Each may lead to more loading, or make an open file stale.
    changes: u64,
    /// The edition and the count of changes at which there was nothing to load.
    exhausted: (u64, u64),
    /// The count of changes at which its documents were last sent back to their first stage.
    reviewed: u64,
    steps_running: usize,
    loading_since: Option<Instant>,
    reporter: Option<Reporter>,
    is_saved: bool,
}

/// What a document must be brought up to.
pub(super) struct Latest {
    pub snapshot: Snapshot,
    pub edition: u64,
    pub rescans: u64,
}

fn key(graph: &Arc<Graph>) -> usize {
    Arc::as_ptr(graph).addr()
}

impl Schedule {
    pub(super) fn new(edition: Arc<AtomicU64>) -> Self {
        Self {
            edition,
            rescans: 0,
            documents: BTreeMap::new(),
            projects: BTreeMap::new(),
            ready: VecDeque::new(),
            outdated: BTreeMap::new(),
            is_text_awaited: false,
            focus: None,
            edited: VecDeque::new(),
            used: VecDeque::new(),
            foreground: Vec::new(),
            last_edit: None,
            last_activity: Instant::now(),
            rhythm: Rhythm::new(),
            is_looking: false,
            has_garbage: false,
            running: 0,
            is_stopped: false,
        }
    }

    fn edition(&self) -> u64 {
        self.edition.load(Ordering::SeqCst)
    }

    /// Some file's text has changed.
    pub(super) fn new_edition(&mut self) -> u64 {
        self.last_activity = Instant::now();
        self.edition.fetch_add(1, Ordering::SeqCst) + 1
    }

    pub(super) fn rescan(&mut self) {
        self.rescans += 1;
        self.new_edition();
    }

    pub(super) fn open(&mut self, document: Arc<Document>, snapshot: Snapshot, graph: &Arc<Graph>) {
        let (id, edition) = (document.id, self.new_edition());
        // It takes over the module of one that was just closed, with that one's text.
        if self.outdated.keys().any(|other| self.documents[other].document.path == document.path) {
            self.outdated.insert(id, edition);
        }
        let entry = Entry {
            document,
            snapshot: Some(snapshot),
            project: self.join(graph),
            jobs: VecDeque::new(),
            is_served: false,
            stage: (edition, Stage::Update),
            task: None,
            wants_help: None,
            is_prepared: false,
        };
        self.documents.insert(id, entry);
        self.focus = Some(id);
        self.touch(id, false);
    }

    pub(super) fn edit(&mut self, id: Id, snapshot: Snapshot) {
        self.replace(id, Some(snapshot));
        (self.focus, self.last_edit) = (Some(id), Some(Instant::now()));
        self.touch(id, true);
    }

    pub(super) fn save(&mut self, id: Id, snapshot: Snapshot) {
        self.documents.get_mut(&id).into_iter().for_each(|entry| entry.snapshot = Some(snapshot.clone()));
        self.focus = Some(id);
        self.new_edition();
    }

    /// Its requests go unanswered, and a last job frees it.
    pub(super) fn close(&mut self, id: Id) {
        self.replace(id, None);
        self.focus.take_if(|focus| *focus == id);
        [&mut self.edited, &mut self.used].into_iter().for_each(|recent| recent.retain(|&other| other != id));
        self.documents.get_mut(&id).into_iter().for_each(|entry| entry.jobs.clear());
        self.push(id, true, Box::new(Session::free));
    }

    fn replace(&mut self, id: Id, snapshot: Option<Snapshot>) {
        let edition = self.new_edition();
        let Some(entry) = self.documents.get_mut(&id) else { return };
        entry.snapshot = snapshot;
        if entry.document.may_be_member() {
            self.outdated.insert(id, edition);
        }
    }

    /// A closed document has left its graph.
    pub(super) fn remove(&mut self, id: Id) {
        self.outdated.remove(&id);
        self.wake_waiting();
        self.documents.remove(&id).into_iter().for_each(|entry| self.leave(entry.project));
        self.has_garbage = true;
    }

    pub(super) fn stop(&mut self) {
        self.is_stopped = true;
        self.new_edition();
        self.documents.values_mut().for_each(|entry| entry.jobs.clear());
    }

    pub(super) fn request(&mut self, id: Id, job: Job) {
        self.last_activity = Instant::now();
        self.push(id, false, job);
    }

    fn push(&mut self, id: Id, is_first: bool, job: Job) {
        let Some(entry) = self.documents.get_mut(&id) else { return };
        if is_first {
            entry.jobs.push_front(job)
        } else {
            entry.jobs.push_back(job)
        }
        if !entry.is_served {
            if is_first { self.ready.push_front(id) } else { self.ready.push_back(id) }
        }
    }

    /// Makes it one of those that keep a front end, at the cost of the one that has waited longest.
    pub(super) fn touch(&mut self, id: Id, is_edit: bool) {
        let (recent, limit) =
            if is_edit { (&mut self.edited, RECENTLY_EDITED) } else { (&mut self.used, RECENTLY_USED) };
        recent.retain(|&other| other != id);
        recent.push_front(id);
        let dropped = (recent.len() > limit).then(|| recent.pop_back()).flatten();
        if let Some(cold) = dropped.filter(|&other| !self.is_warm(other)) {
            self.documents.get_mut(&cold).into_iter().for_each(|entry| entry.is_prepared = false);
            self.push(cold, true, Box::new(Session::cool));
        }
    }

    pub(super) fn is_warm(&self, id: Id) -> bool {
        self.edited.contains(&id) || self.used.contains(&id)
    }

    /// `None` if it is closed.
    pub(super) fn latest(&self, id: Id) -> Option<Latest> {
        let snapshot = self.documents.get(&id)?.snapshot.clone()?;
        Some(Latest { snapshot, edition: self.edition(), rescans: self.rescans })
    }

    /// The document's graph now has its text as of `edition`.
    pub(super) fn updated(&mut self, id: Id, edition: u64, graph: &Arc<Graph>) {
        if self.outdated.get(&id).is_some_and(|&since| since <= edition) {
            self.outdated.remove(&id);
            self.wake_waiting();
        }
        let Some(old) = self.documents.get(&id).map(|entry| entry.project) else { return };
        let new = self.join(graph);
        self.leave(old);
        self.graph_changed(graph);
        self.documents.entry(id).and_modify(|entry| entry.project = new);
    }

    /// The other sources whose graphs still have text from before `edition`.
    pub(super) fn outdated_besides(&self, id: Id, edition: u64) -> impl Iterator<Item = Id> {
        self.outdated.iter().filter(move |&(&other, &since)| other != id && since <= edition).map(|(&other, _)| other)
    }

    /// Has them updated as urgently as a request.
    pub(super) fn hurry(&mut self, ids: &[Id]) {
        ids.iter().for_each(|&id| self.push(id, true, Box::new(Session::catch_up)));
    }

    fn join(&mut self, graph: &Arc<Graph>) -> usize {
        let project = self.projects.entry(key(graph)).or_insert_with(|| Project {
            graph: graph.clone(),
            documents: 0,
            abandoned: None,
            changes: 0,
            exhausted: (0, 0),
            reviewed: 0,
            steps_running: 0,
            loading_since: None,
            reporter: None,
            is_saved: true,
        });
        (project.documents, project.abandoned) = (project.documents + 1, None);
        key(graph)
    }

    fn leave(&mut self, project: usize) {
        let Some(project) = self.projects.get_mut(&project) else { return };
        project.documents -= 1;
        project.changes += 1;
        if project.documents == 0 {
            (project.abandoned, project.loading_since, project.reporter) = (Some(Instant::now()), None, None);
        }
    }

    /// Something in the graph has changed, so its documents need another look.
    pub(super) fn graph_changed(&mut self, graph: &Arc<Graph>) {
        self.projects.entry(key(graph)).and_modify(|project| project.changes += 1);
    }

    /// Records how far the graph is loaded, and returns since when it has been loading.
    pub(super) fn loading(
        &mut self,
        graph: &Arc<Graph>,
        progress: Progress,
        start_reporter: impl FnOnce() -> Option<Reporter>,
    ) -> Option<Instant> {
        let project = self.projects.get_mut(&key(graph)).filter(|project| project.documents > 0)?;
        if progress.is_complete() {
            project.reporter = None;
            self.has_garbage |= project.loading_since.is_some();
            return project.loading_since.take();
        }
        if project.loading_since.is_none() {
            (project.loading_since, project.reporter) = (Some(Instant::now()), start_reporter());
        }
        project.reporter.iter().for_each(|reporter| reporter.update(progress));
        project.loading_since
    }

    pub(super) fn ask_for_help(&mut self, id: Id, module: u32) {
        self.documents.entry(id).and_modify(|entry| entry.wants_help = Some(module));
    }

    /// Where a change on the disk could matter, besides the files that were read.
    pub(super) fn places(&self) -> HashSet<Place> {
        let flags = self.documents.values().filter_map(|entry| entry.document.flags_place());
        let roots = self.projects.values().filter_map(|project| project.graph.root());
        flags.chain(roots.map(|root| Place::Project(root.into()))).collect()
    }
}
