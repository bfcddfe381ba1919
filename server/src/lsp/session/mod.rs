//! What all threads share, and the events that the protocol's thread reports to them.

mod tasks;

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use tokio::runtime::Handle;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::Uri;

use super::capabilities::Abilities;
use super::disk::Watch;
use super::document::{Document, Id, Snapshot};
use super::outbox::{Outbox, Outgoing};
use super::pool::Pool;
use super::progress::Reporter;
use super::schedule::Schedule;
use crate::cache::DiskCache;
use crate::config::{ConfigError, Settings};
use crate::present::Language;
use crate::workspace::{Host, OpenFile, Workspace};

pub(super) struct Session {
    pub abilities: Abilities,
    pub outbox: Outbox,
    pub pool: Pool<Schedule>,
    host: Arc<Host>,
    client: Client,
    runtime: Handle,
    edition: Arc<AtomicU64>,
    watch: Watch,
    /// Held from finding a change on the disk until the graphs know of it, so that a second look cannot overtake that.
    looking: Mutex<()>,
    /// Those on display, by their file.
    settings_errors: Mutex<HashMap<PathBuf, ConfigError>>,
}

impl Session {
    pub(super) fn start(client: Client, abilities: Abilities) -> io::Result<Arc<Self>> {
        let edition = Arc::new(AtomicU64::new(0));
        let session = Arc::new(Self {
            abilities,
            outbox: Outbox::open(client.clone()),
            pool: Pool::new(Schedule::new(edition.clone())),
            host: Host::new(Arc::default(), DiskCache::of_user()),
            client,
            runtime: Handle::current(),
            edition,
            watch: Watch::default(),
            looking: Mutex::default(),
            settings_errors: Mutex::default(),
        });
        let shared = session.clone();
        session.pool.start(move |thread| shared.work(thread))?;
        Ok(session)
    }

    pub(super) fn workspace(&self) -> &Workspace {
        self.host.workspace()
    }

    /// Whether nothing has happened since `edition` began.
    pub(super) fn is_current(&self, edition: u64) -> bool {
        self.edition.load(Ordering::SeqCst) == edition
    }

    pub(super) fn open(&self, id: Id, uri: Uri, path: &Path, language: Language, snapshot: Snapshot) {
        let file = OpenFile::new(self.host.clone(), path, language);
        let graph = file.graph().clone();
        let document = Document::new(id, uri, file, snapshot.clone(), self.settings_for(path));
        document.flags_place().into_iter().for_each(|place| self.watch.add(place));
        let project = graph.root().map_or("none".into(), Path::to_string_lossy);
        tracing::info!(path = %path.display(), bytes = snapshot.text.len(), %project, "opened");
        self.pool.change(|schedule| schedule.open(Arc::new(document), snapshot, &graph));
    }

    /// The editor's text of a file, or with `None` the saved one, is what other files read from now on.
    pub(super) fn set_text(&self, path: &Path, text: Option<Arc<str>>) {
        let files = &self.workspace().files;
        match text {
            Some(text) => files.set_overlay(path, text),
            None => files.remove_overlay(path),
        }
        self.host.files_changed(&[path]);
    }

    /// Any file or setting may have changed. Those at `paths` have, even if their times and sizes say otherwise.
    pub(super) fn rescan(&self, paths: &[PathBuf]) {
        let looking = self.looking.lock().unwrap_or_else(PoisonError::into_inner);
        paths.iter().for_each(|path| self.workspace().files.invalidate(path));
        self.host.rescan();
        self.host.files_changed(paths);
        drop(looking);
        self.review_settings_errors();
        self.pool.change(Schedule::rescan);
    }

    /// Compares the files that were read with the disk, if that is quick.
    pub(super) fn glance_at_disk(&self) {
        if self.pool.read(|schedule| schedule.rhythm.is_cheap()) && self.refresh_files() {
            self.rescan(&[]);
        }
    }

    /// Also looks for new files and flags.
    fn look_at_disk(&self) {
        let start = Instant::now();
        let has_changed = self.refresh_files() | self.watch.look(self.pool.read(Schedule::places));
        self.pool.change(|schedule| schedule.rhythm.record(start));
        if has_changed {
            self.rescan(&[]);
        }
    }

    fn refresh_files(&self) -> bool {
        let _looking = self.looking.lock().unwrap_or_else(PoisonError::into_inner);
        let changed = self.workspace().files.refresh();
        changed.iter().for_each(|path| tracing::info!(path = %path.display(), "changed on the disk"));
        self.host.files_changed(&changed);
        !changed.is_empty()
    }

    /// Also shows what is wrong with its `invar.toml`, once.
    pub(super) fn settings_for(&self, path: &Path) -> Arc<Settings> {
        let mut shown = self.settings_errors.lock().unwrap_or_else(PoisonError::into_inner);
        let resolved = self.workspace().config.resolve(path);
        if let Some(error @ ConfigError { path: Some(file), .. }) = &resolved.error
            && shown.insert(file.clone(), error.clone()).as_ref() != Some(error)
        {
            self.outbox.send(Outgoing::SettingsError(error.clone()));
        }
        resolved.settings
    }

    /// An error follows its file, whether or not a document below it is still open.
    fn review_settings_errors(&self) {
        self.settings_errors.lock().unwrap_or_else(PoisonError::into_inner).retain(|file, shown| {
            let error = self.workspace().config.resolve(file).error.filter(|error| error.path == shown.path);
            match &error {
                Some(error) if error == shown => {}
                Some(error) => self.outbox.send(Outgoing::SettingsError(error.clone())),
                None => self.outbox.send(Outgoing::SettingsMended(file.clone())),
            }
            error.map(|error| *shown = error).is_some()
        });
    }

    /// `None` if the client shows no progress.
    pub(super) fn reporter(&self, activity: &str, subject: &Path) -> Option<Reporter> {
        let title = format!("{activity} {}", subject.file_name().unwrap_or_default().display());
        self.abilities.progress.then(|| Reporter::start(&self.runtime, self.client.clone(), title))
    }
}
