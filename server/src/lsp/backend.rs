//! The handlers. None of them waits before it has recorded its effect, so messages take effect in order.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use super::capabilities::{self, Abilities};
use super::convert::file_path;
use super::outbox::{Outbox, Outgoing};
use super::positions::Buffer;
use super::settings::{EditorSettings, SECTION};
use super::transport;
use super::worker::{self, Event, Mailbox, Session, Snapshot, Worker};
use crate::present::Language;
use crate::{files, logging, project};

pub(super) struct Backend {
    client: Client,
    /// Set by `initialize`, before which the library lets no other message through.
    state: OnceLock<Mutex<State>>,
    was_shut_down: AtomicBool,
}

struct State {
    session: Arc<Session>,
    settings: EditorSettings,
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
        let Some((round, items)) = self.state().filter(is_able).map(|mut it| it.settings.question()) else { return };
        if let Ok(sections) = self.client.configuration(items).await {
            self.configure(|settings| settings.answer(round, sections));
        }
    }

    fn configure<T>(&self, change: impl FnOnce(&mut EditorSettings) -> T) -> Option<T> {
        let mut state = self.state()?;
        let result = change(&mut state.settings);
        state.apply_settings();
        Some(result)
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
        tracing::info!(path = %path.display(), bytes = snapshot.text.len(), "opened");
        let worker = Language::of_path(&path).or(Language::from_id(&language_id)).and_then(|language| {
            let started = worker::spawn(self.session.clone(), uri.clone(), path, language, snapshot.clone());
            started.inspect_err(|error| eprintln!("invar: cannot analyse {}: {error}", uri.as_str())).ok()
        });
        self.documents.insert(uri, OpenDocument { snapshot, file, worker });
    }

    /// Where a document that is not a file looks for its settings and headers.
    fn stand_in_path(&self, uri: &Uri) -> PathBuf {
        let folder = files::absolute(self.settings.root().unwrap_or(Path::new(".")));
        folder.join(uri.to_file_path().unwrap_or_default())
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = &params.text_document.uri;
        let Some(OpenDocument { snapshot, file, worker }) = self.documents.get_mut(uri) else { return };
        params.content_changes.iter().for_each(|change| snapshot.buffer.apply(change));
        (snapshot.version, snapshot.text) = (params.text_document.version, snapshot.buffer.text());
        tracing::debug!(uri = uri.as_str(), version = snapshot.version, "edited");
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

    fn apply_settings(&mut self) {
        let Some(errors) = self.settings.apply(&self.session.workspace.config) else { return };
        errors.into_iter().for_each(|error| self.session.outbox.send(Outgoing::SettingsError(error)));
        self.surroundings_changed();
    }

    fn surroundings_changed(&self) {
        let workers = self.documents.values().filter_map(|document| document.worker.as_ref());
        workers.for_each(|worker| worker.send(Event::SurroundingsChanged));
    }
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
        let outbox = session.outbox.clone();
        logging::on_first_panic(move || outbox.send(Outgoing::Panicked));
        if let Some(ClientInfo { name, version }) = &params.client_info {
            tracing::info!("the client is {name} {}", version.as_deref().unwrap_or_default());
        }
        let mut state =
            State { session: Arc::new(session), settings: EditorSettings::new(&params), documents: HashMap::new() };
        state.apply_settings();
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
        if self.configure(|settings| settings.announce(params.settings.get(SECTION))) == Some(true) {
            self.fetch_settings().await;
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.configure(|settings| settings.change_folders(&params.event));
        self.fetch_settings().await;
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
