//! A document's own thread. It answers requests first, and finishes the analysis while nothing else is waiting.

mod answers;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use tokio::runtime::Handle;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::{Diagnostic, Uri};

use super::STACK_BYTES;
use super::capabilities::Abilities;
use super::convert::Converter;
use super::outbox::{Outbox, Outgoing, Status};
use super::positions::Buffer;
use super::progress::Reporter;
use crate::config::When;
use crate::present::Language;
use crate::workspace::{Document, Workspace};
use answers::OnDisplay;

/// Editors ask for hints right after an edit. Background work waits this long so as not to be in their way.
const AFTER_EDIT: Duration = Duration::from_millis(10);
/// Every open file may include the header that is being typed in, so they wait for a real pause.
const AFTER_OTHER_EDIT: Duration = Duration::from_millis(150);

/// What all workers share.
pub(super) struct Session {
    pub workspace: Arc<Workspace>,
    pub abilities: Abilities,
    pub client: Client,
    pub outbox: Outbox,
    pub runtime: Handle,
}

/// One version of a document.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub version: i32,
    pub buffer: Buffer,
    pub text: Arc<str>,
}

pub(super) enum Event {
    Edited(Snapshot),
    Saved,
    /// Another open file, known by its identity.
    NeighbourEdited(Arc<Path>),
    SurroundingsChanged,
    Request(Job),
}

pub(super) type Job = Box<dyn FnOnce(&mut Worker) + Send>;

/// The worker ends when this is dropped.
pub(super) struct Mailbox {
    events: mpsc::Sender<Event>,
    _is_open: Arc<()>,
}

impl Mailbox {
    pub(super) fn send(&self, event: Event) {
        // If the worker has gone, a request's channel is dropped with it, which answers the request.
        _ = self.events.send(event);
    }
}

pub(super) struct Worker {
    session: Arc<Session>,
    uri: Uri,
    snapshot: Snapshot,
    document: Document,
    while_open: Weak<()>,
    is_saved: bool,
    /// When to go on with the analysis, unless it is complete.
    resume_at: Option<Instant>,
    reporter: Option<Reporter>,
    /// `None` if the next results must be sent even if they are the same.
    published: Option<(Vec<Diagnostic>, Status)>,
    faulty_settings: Option<PathBuf>,
    on_display: OnDisplay,
}

pub(super) fn spawn(
    session: Arc<Session>,
    uri: Uri,
    path: PathBuf,
    language: Language,
    snapshot: Snapshot,
) -> std::io::Result<Mailbox> {
    let (events, receiver) = mpsc::channel();
    let is_open = Arc::new(());
    let while_open = Arc::downgrade(&is_open);
    std::thread::Builder::new().name("document".into()).stack_size(STACK_BYTES).spawn(move || {
        let worker = Worker {
            document: Document::new(session.workspace.clone(), path, language, snapshot.text.clone()),
            session,
            uri,
            snapshot,
            while_open,
            is_saved: true,
            resume_at: Some(Instant::now()),
            reporter: None,
            published: None,
            faulty_settings: None,
            on_display: OnDisplay::default(),
        };
        worker.run(&receiver);
    })?;
    Ok(Mailbox { events, _is_open: is_open })
}

impl Worker {
    fn run(mut self, events: &Receiver<Event>) {
        self.report_settings();
        let mut jobs = VecDeque::new();
        while self.while_open.strong_count() > 0 {
            // Taking every event first means that a run of edits is lowered once, and no answer is about older text.
            events.try_iter().for_each(|event| self.handle(event, &mut jobs));
            if let Some(job) = jobs.pop_front() {
                job(&mut self);
                continue;
            }
            let pause = self.resume_at.map_or(Duration::MAX, |at| at.saturating_duration_since(Instant::now()));
            let next = match events.recv_timeout(pause) {
                Ok(event) => Some(event),
                Err(RecvTimeoutError::Timeout) => self.analyse(events),
                Err(RecvTimeoutError::Disconnected) => return,
            };
            next.into_iter().for_each(|event| self.handle(event, &mut jobs));
        }
    }

    fn handle(&mut self, event: Event, jobs: &mut VecDeque<Job>) {
        let now = Instant::now();
        match event {
            Event::Request(job) => jobs.push_back(job),
            Event::Edited(snapshot) => {
                self.document.edit(snapshot.text.clone());
                (self.snapshot, self.is_saved, self.published) = (snapshot, false, None);
                (self.resume_at, self.on_display) = (Some(now + AFTER_EDIT), OnDisplay::default());
            }
            Event::Saved => (self.is_saved, self.published, self.resume_at) = (true, None, Some(now)),
            Event::NeighbourEdited(identity) => {
                if self.document.neighbour_edited(&identity) {
                    self.resume_at = Some(now + AFTER_OTHER_EDIT);
                }
            }
            Event::SurroundingsChanged => {
                self.document.surroundings_changed();
                self.report_settings();
                self.resume_at = Some(now + AFTER_EDIT);
            }
        }
    }

    /// Works until the results are published, or until an event arrives, which it returns.
    fn analyse(&mut self, events: &Receiver<Event>) -> Option<Event> {
        if self.reporter.is_none() && self.session.abilities.progress {
            let name = self.document.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
            self.reporter = Some(Reporter::start(&self.session.runtime, self.session.client.clone(), name));
        }
        let (mut arrived, reporter, while_open) = (None, &self.reporter, &self.while_open);
        let mut must_stop = |progress| {
            reporter.iter().for_each(|reporter| reporter.update(progress));
            arrived = arrived.take().or_else(|| events.try_recv().ok());
            arrived.is_some() || while_open.strong_count() == 0
        };
        let is_complete = self.document.with_program(|program| {
            let progress = program.advance(&mut must_stop);
            progress.is_complete() && !must_stop(progress)
        });
        // After a panic the next round has only the failure to publish.
        if is_complete == Some(true) && self.publish().is_some() {
            (self.resume_at, self.reporter) = (None, None);
        }
        arrived
    }

    fn publish(&mut self) -> Option<()> {
        self.refresh_what_differs()?;
        if self.document.settings().diagnostics_when == When::Save && !self.is_saved {
            return Some(());
        }
        let (findings, unreachable, functions) = self.document.with_program(|program| {
            let mut view = program.view(0);
            (view.diagnostics(), view.unreachable(), view.functions())
        })?;
        let converter = self.converter();
        let faded = unreachable.into_iter().map(|span| converter.faded(span));
        let diagnostics = findings.iter().map(|finding| converter.diagnostic(finding)).chain(faded).collect();
        let results = (diagnostics, Status::new(self.uri.clone(), self.snapshot.version, &functions));
        if self.published.as_ref() != Some(&results) {
            let (diagnostics, status) = self.published.insert(results).clone();
            self.session.outbox.send(Outgoing::Results { while_open: self.while_open.clone(), diagnostics, status });
        }
        Some(())
    }

    fn report_settings(&mut self) {
        let error = self.document.settings_error();
        let faulty = error.and_then(|error| error.path.clone());
        if let Some(mended) = self.faulty_settings.take().filter(|path| Some(path) != faulty.as_ref()) {
            self.session.outbox.send(Outgoing::SettingsMended(mended));
        }
        if let Some(error) = error {
            self.session.outbox.send(Outgoing::SettingsError(error.clone()));
        }
        self.faulty_settings = faulty;
    }

    fn converter(&self) -> Converter<'_> {
        Converter {
            uri: &self.uri,
            path: self.document.path(),
            version: self.snapshot.version,
            buffer: &self.snapshot.buffer,
            client: self.session.abilities,
        }
    }
}
