//! An open document: its place in its project's graph, and what the client has been told about it.

mod answers;
mod publish;

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tower_lsp_server::ls_types::Uri;

use super::capabilities::Abilities;
use super::convert::Converter;
use super::disk::Place;
use super::positions::Buffer;
use super::schedule::Latest;
use super::session::Session;
use crate::config::Settings;
use crate::present::{Language, Source, View};
use crate::workspace::{Graph, OpenFile};
use answers::OnDisplay;
use publish::Published;

/// Lowering a longer text may take long enough to show progress.
const LONG_BYTES: usize = 200_000;

/// Each opening has its own.
pub(super) type Id = u64;

/// One version of a document.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub version: i32,
    pub buffer: Buffer,
    pub text: Arc<str>,
    /// Counts edits and saves, since clients need not count versions as they should.
    pub serial: u64,
    pub is_saved: bool,
}

pub(super) struct Document {
    pub id: Id,
    pub path: Arc<Path>,
    language: Language,
    /// `None` once it is closed.
    state: Mutex<Option<State>>,
}

pub(super) struct State {
    uri: Uri,
    id: Id,
    file: OpenFile,
    snapshot: Snapshot,
    settings: Arc<Settings>,
    /// The count of rescans at which the settings were looked up. `None` if the file must be put into the graph again.
    rescans: Option<u64>,
    /// Something panicked on this version of the text.
    has_failed: bool,
    /// What the displayed hints were last compared with.
    compared: Option<Basis>,
    on_display: OnDisplay,
    published: Option<Published>,
}

/// All that the results depend on, except where things stand in other files.
struct Basis {
    source: Arc<Source>,
    settings: Arc<Settings>,
    revision: u64,
    serial: u64,
}

impl PartialEq for Basis {
    fn eq(&self, other: &Self) -> bool {
        (self.revision, self.serial) == (other.revision, other.serial)
            && Arc::ptr_eq(&self.source, &other.source)
            && self.settings == other.settings
    }
}

impl Document {
    pub(super) fn new(id: Id, uri: Uri, file: OpenFile, snapshot: Snapshot, settings: Arc<Settings>) -> Self {
        let (path, language) = (file.source().path.clone(), file.source().language);
        let (rescans, has_failed, compared, on_display, published) = Default::default();
        let state = State { uri, id, file, snapshot, settings, rescans, has_failed, compared, on_display, published };
        Self { id, path, language, state: Mutex::new(Some(state)) }
    }

    /// Whether other files could use its definitions.
    pub(super) fn may_be_member(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "c" || extension == "rs")
    }

    pub(super) fn flags_place(&self) -> Option<Place> {
        self.path.parent().filter(|_| self.language == Language::C).map(|folder| Place::Flags(folder.into()))
    }

    /// After a panic, [`Self::fail`] puts the state right.
    pub(super) fn state(&self) -> MutexGuard<'_, Option<State>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Until its next edit the document only says that it failed. Returns false if it is closed or says so already.
    pub(super) fn fail(&self) -> bool {
        self.state().as_mut().filter(|state| !state.has_failed).is_some_and(|state| {
            (state.has_failed, state.rescans) = (true, None);
            true
        })
    }
}

impl State {
    /// Puts the latest text, headers and settings into the graph. Returns whether there was anything new.
    pub(super) fn follow(&mut self, session: &Session, Latest { snapshot, rescans, .. }: Latest) -> bool {
        let is_edited = !Arc::ptr_eq(&snapshot.text, &self.snapshot.text);
        self.snapshot = snapshot;
        if is_edited {
            (self.has_failed, self.on_display) = (false, OnDisplay::default());
        }
        if self.rescans.replace(rescans) != Some(rescans) {
            self.settings = session.settings_for(&self.file.source().path);
        } else if !is_edited && !self.file.is_stale() {
            return false;
        }
        let (start, text) = (Instant::now(), self.snapshot.text.clone());
        let _reporter = (text.len() > LONG_BYTES).then(|| session.reporter("Analysing", &self.file.source().path));
        match self.refusal() {
            Some(reason) => self.file.refuse(text, reason),
            None => self.file.update(text),
        }
        tracing::debug!(version = self.snapshot.version, time = ?start.elapsed(), "updated");
        true
    }

    /// If the file is not to be analysed, what it says about that. An excluded file says nothing.
    fn refusal(&self) -> Option<Option<&'static str>> {
        match self.settings.excludes(&self.file.source().path) {
            true => Some(None),
            false => self.has_failed.then_some(Some("this version of it runs into a bug in invar")),
        }
    }

    pub(super) fn prepare_for_edits(&mut self) {
        if self.refusal().is_none() {
            self.file.prepare_for_edits(self.snapshot.text.clone());
        }
    }

    pub(super) fn drop_frontend(&mut self) {
        self.file.drop_frontend();
    }

    pub(super) fn graph(&self) -> &Arc<Graph> {
        self.file.graph()
    }

    pub(super) fn module(&self) -> u32 {
        self.file.module()
    }

    pub(super) fn is_complete(&mut self) -> bool {
        self.file.is_complete()
    }

    fn basis(&mut self) -> Basis {
        let (source, settings) = (self.file.source().clone(), self.settings.clone());
        Basis { source, settings, revision: self.file.revision(), serial: self.snapshot.serial }
    }

    fn view(&mut self) -> View<'_> {
        self.file.view(&self.settings.preferences).with_panic_hints(self.settings.shows_panics())
    }

    fn converter(&self, client: Abilities) -> Converter<'_> {
        let Snapshot { version, buffer, .. } = &self.snapshot;
        Converter { uri: &self.uri, path: &self.file.source().path, version: *version, buffer, client }
    }
}
