//! The handlers. None of them waits before it has recorded its effect, so messages take effect in order.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use super::capabilities::{self, Abilities};
use super::outbox::{Outbox, Outgoing};
use super::positions::Buffer;
use super::transport;
use super::worker::{self, Event, Mailbox, Session, Snapshot, Worker};
use crate::present::Language;
use crate::{files, project};

const SECTION: &str = "invar";

pub(super) struct Backend {
    client: Client,
    /// Set by `initialize`, before which the library lets no other message through.
    state: OnceLock<Mutex<State>>,
    was_shut_down: AtomicBool,
}

struct State {
    session: Arc<Session>,
    root: Option<PathBuf>,
    /// Used whenever the editor has no `invar` section to offer.
    initial_settings: Value,
    editor_settings: Value,
    /// Counts the times that the settings were sent or asked for. A late answer must not undo newer ones.
    settings_round: u64,
    documents: HashMap<Uri, OpenDocument>,
}

struct OpenDocument {
    snapshot: Snapshot,
    /// Its path and identity, if it stands for a file on the disk.
    file: Option<(PathBuf, Arc<Path>)>,
    /// A file in none of our languages may still be included by one that is.
    worker: Option<Mailbox>,
}

impl Backend {
    pub(super) fn new(client: Client) -> Self {
        Self { client, state: OnceLock::new(), was_shut_down: AtomicBool::new(false) }
    }

    pub(super) fn was_shut_down(&self) -> bool {
        self.was_shut_down.load(Ordering::Relaxed)
    }

    fn state(&self) -> Option<MutexGuard<'_, State>> {
        Some(self.state.get()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        if let Some(mut state) = self.state() {
            change(&mut state);
        }
    }

    /// Has the document's worker answer `question`, which also gets the version that the client means.
    async fn ask<T: Send + 'static>(
        &self,
        uri: &Uri,
        question: impl FnOnce(&mut Worker, i32) -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (sender, answer) = oneshot::channel();
        self.update(|state| {
            let Some(OpenDocument { snapshot, worker: Some(worker), .. }) = state.documents.get(uri) else { return };
            let version = snapshot.version;
            worker.send(Event::Request(Box::new(move |worker| {
                // Cancelling a request drops the other end.
                if !sender.is_closed() {
                    _ = sender.send(question(worker, version));
                }
            })));
        });
        answer.await.ok().transpose()
    }

    async fn fetch_settings(&self) {
        let is_able = |state: &MutexGuard<State>| state.session.abilities.configuration;
        let Some(round) = self.state().filter(is_able).map(|mut state| state.next_settings_round()) else { return };
        let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
        if let Ok(sections) = self.client.configuration(vec![item]).await {
            self.update(|state| {
                if state.settings_round == round {
                    state.configure(sections.into_iter().next().unwrap_or_default());
                }
            });
        }
    }
}

impl State {
    fn open(&mut self, document: TextDocumentItem) {
        let TextDocumentItem { uri, language_id, version, text } = document;
        let buffer = Buffer::new(&text, self.session.abilities.encoding);
        let snapshot = Snapshot { version, buffer, text: text.into() };
        let file = file_path(&uri).map(|path| (path.clone(), Arc::from(files::identity(&path))));
        self.documents.remove(&uri);

        let store = &self.session.workspace.files;
        let mut has_changed = !store.refresh().is_empty();
        if let Some((path, _)) = &file {
            has_changed |= store.text(path).ok().as_ref() != Some(&snapshot.text);
            store.set_overlay(path, snapshot.text.clone());
        }
        if has_changed {
            self.surroundings_changed();
        }
        let path = file.as_ref().map_or_else(|| self.stand_in_path(&uri), |(path, _)| path.clone());
        let worker = Language::of_path(&path).or(Language::from_id(&language_id)).and_then(|language| {
            let started = worker::spawn(self.session.clone(), uri.clone(), path, language, snapshot.clone());
            started.inspect_err(|error| eprintln!("invar: cannot analyse {}: {error}", uri.as_str())).ok()
        });
        self.documents.insert(uri, OpenDocument { snapshot, file, worker });
    }

    /// Where a document that is not a file looks for its settings and headers.
    fn stand_in_path(&self, uri: &Uri) -> PathBuf {
        let folder = self.root.clone().unwrap_or_else(|| files::absolute(Path::new(".")));
        folder.join(uri.to_file_path().unwrap_or_default())
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = &params.text_document.uri;
        let Some(OpenDocument { snapshot, file, worker }) = self.documents.get_mut(uri) else { return };
        params.content_changes.iter().for_each(|change| snapshot.buffer.apply(change));
        (snapshot.version, snapshot.text) = (params.text_document.version, snapshot.buffer.text());
        if let Some((path, _)) = file {
            self.session.workspace.files.set_overlay(path, snapshot.text.clone());
        }
        worker.iter().for_each(|worker| worker.send(Event::Edited(snapshot.clone())));
        let Some((path, identity)) = file.clone() else { return };
        if project::is_project_file(&path) {
            return self.surroundings_changed();
        }
        let others =
            self.documents.iter().filter(|(other, _)| *other != uri).filter_map(|(_, each)| each.worker.as_ref());
        others.for_each(|worker| worker.send(Event::NeighbourEdited(identity.clone())));
    }

    fn save(&mut self, uri: &Uri) {
        let workspace = &self.session.workspace;
        workspace.files.refresh();
        workspace.project.rescan();
        self.surroundings_changed();
        if let Some(worker) = self.documents.get(uri).and_then(|document| document.worker.as_ref()) {
            worker.send(Event::Saved);
        }
    }

    fn close(&mut self, uri: Uri) {
        let Some(OpenDocument { snapshot, file, worker }) = self.documents.remove(&uri) else { return };
        if let Some(worker) = worker {
            drop(worker);
            self.session.outbox.send(Outgoing::Closed(uri));
        }
        let Some((path, _)) = file else { return };
        let store = &self.session.workspace.files;
        store.remove_overlay(&path);
        if store.text(&path) != Ok(snapshot.text) {
            self.surroundings_changed();
        }
    }

    fn files_changed(&mut self, changes: Vec<FileEvent>) {
        let workspace = &self.session.workspace;
        changes.iter().filter_map(|change| file_path(&change.uri)).for_each(|path| workspace.files.invalidate(&path));
        workspace.files.refresh();
        workspace.project.rescan();
        self.surroundings_changed();
    }

    fn next_settings_round(&mut self) -> u64 {
        self.settings_round += 1;
        self.settings_round
    }

    fn configure(&mut self, section: Value) {
        self.next_settings_round();
        let section = if section.is_null() { self.initial_settings.clone() } else { section };
        if section == self.editor_settings {
            return;
        }
        match self.session.workspace.config.set_editor(&section, self.root.as_deref()) {
            Ok(()) => self.surroundings_changed(),
            Err(error) => self.session.outbox.send(Outgoing::SettingsError(error)),
        }
        self.editor_settings = section;
    }

    fn surroundings_changed(&self) {
        let workers = self.documents.values().filter_map(|document| document.worker.as_ref());
        workers.for_each(|worker| worker.send(Event::SurroundingsChanged));
    }
}

fn file_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().as_str().eq_ignore_ascii_case("file").then(|| uri.to_file_path()).flatten().map(Into::into)
}

fn root_of(params: &InitializeParams) -> Option<PathBuf> {
    let folder = params.workspace_folders.iter().flatten().next().map(|folder| &folder.uri);
    #[expect(deprecated, reason = "clients without workspace folders send nothing else")]
    file_path(folder.or(params.root_uri.as_ref())?)
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let session = Session {
            workspace: Arc::default(),
            abilities,
            client: self.client.clone(),
            outbox: Outbox::open(self.client.clone()),
            runtime: tokio::runtime::Handle::current(),
        };
        let root = root_of(&params);
        let options = params.initialization_options.unwrap_or_default();
        let mut state = State {
            session: Arc::new(session),
            root,
            initial_settings: options.get(SECTION).unwrap_or(&options).clone(),
            editor_settings: Value::Null,
            settings_round: 0,
            documents: HashMap::new(),
        };
        state.configure(Value::Null);
        self.state.set(Mutex::new(state)).map_err(|_| Error::invalid_request())?;
        params.process_id.into_iter().for_each(transport::exit_with);
        let server_info = ServerInfo { name: "invar".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities: abilities.offer(), server_info: Some(server_info), ..Default::default() })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.state().is_some_and(|state| state.session.abilities.file_watching) {
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![capabilities::watched_files()]).await });
        }
        self.fetch_settings().await;
    }

    async fn shutdown(&self) -> Result<()> {
        self.was_shut_down.store(true, Ordering::Relaxed);
        self.update(|state| state.documents.clear());
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.update(|state| state.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.update(|state| state.change(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.update(|state| state.save(&params.text_document.uri));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.update(|state| state.close(params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.update(|state| state.files_changed(params.changes));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get(SECTION) {
            Some(section) => self.update(|state| state.configure(section.clone())),
            None => self.fetch_settings().await,
        }
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(&params.text_document.uri, move |worker, _| worker.hints(params.range)).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        Ok(self.ask(&text_document.uri, move |worker, version| worker.hover(version, position)).await?.flatten())
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (range, only) = (params.range, params.context.only);
        self.ask(&params.text_document.uri, move |worker, version| worker.actions(version, range, only)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask(&params.text_document.uri, |worker, _| worker.lenses()).await
    }
}
