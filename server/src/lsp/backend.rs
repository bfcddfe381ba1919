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
use super::document::{self, Id, Snapshot};
use super::outbox::Outgoing;
use super::positions::Buffer;
use super::schedule::{Job, Schedule};
use super::session::Session;
use super::settings::{EditorSettings, SECTION};
use super::transport;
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
    openings: Id,
}

struct OpenDocument {
    snapshot: Snapshot,
    /// `None` if it stands for no file on the disk.
    path: Option<PathBuf>,
    /// `None` for a file in none of our languages, which may still be included by one that is.
    id: Option<Id>,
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

    /// Has the pool answer `question`, which also gets the version that the client means.
    async fn ask<T: Send + 'static>(
        &self,
        uri: &Uri,
        question: impl FnOnce(&mut document::State, Abilities, i32) -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (sender, answer) = oneshot::channel();
        self.update(|state| {
            let Some(OpenDocument { snapshot, id: Some(id), .. }) = state.documents.get(uri) else { return };
            let version = snapshot.version;
            let job: Job = Box::new(move |session, document| {
                // Cancelling a request drops the other end.
                if !sender.is_closed() {
                    let answer = session.answer(document, |state| question(state, session.abilities, version));
                    _ = sender.send(answer.map_or(Err(Error::internal_error()), Option::transpose));
                }
            });
            state.session.pool.change(|schedule| schedule.request(*id, job));
        });
        answer.await.unwrap_or(Ok(None))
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
        self.close(uri.clone());
        let buffer = Buffer::new(&text, self.session.abilities.encoding);
        let snapshot = Snapshot { version, buffer, text: text.into(), serial: 0, is_saved: true };
        let (session, path) = (&self.session, file_path(&uri));
        session.glance_at_disk();
        if let Some(path) = &path {
            let differs = session.workspace().files.text(path).as_ref() != Ok(&snapshot.text);
            session.set_text(path, Some(snapshot.text.clone()));
            if differs {
                self.text_changed(path);
            }
        }
        self.openings += 1;
        let analysed_path = path.clone().unwrap_or_else(|| self.stand_in_path(&uri));
        let id = Language::of_path(&analysed_path).or(Language::from_id(&language_id)).map(|language| {
            session.outbox.send(Outgoing::Opened(self.openings));
            session.open(self.openings, uri.clone(), &analysed_path, language, snapshot.clone());
            self.openings
        });
        self.documents.insert(uri, OpenDocument { snapshot, path, id });
        if self.documents.len() == super::memory::MANY_DOCUMENTS {
            super::memory::avoid_huge_pages();
        }
    }

    /// Where a document that is not a file looks for its settings and headers. It may be an old version of a file, so
    /// it gets a name of its own, under which the project does not take it for that file.
    fn stand_in_path(&self, uri: &Uri) -> PathBuf {
        let folder = files::absolute(self.settings.root().unwrap_or(Path::new(".")));
        let path = folder.join(uri.to_file_path().unwrap_or_default());
        let name = path.file_name().unwrap_or_default().display();
        let name = format!("{}-{}-{name}", uri.scheme().as_str(), self.openings);
        if path == folder { folder.join(name) } else { path.with_file_name(name) }
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(OpenDocument { snapshot, path, id }) = self.documents.get_mut(&params.text_document.uri) else {
            return;
        };
        params.content_changes.iter().for_each(|change| snapshot.buffer.apply(change));
        (snapshot.version, snapshot.text) = (params.text_document.version, snapshot.buffer.text());
        (snapshot.serial, snapshot.is_saved) = (snapshot.serial + 1, false);
        tracing::debug!(uri = params.text_document.uri.as_str(), version = snapshot.version, "edited");
        path.iter().for_each(|path| self.session.set_text(path, Some(snapshot.text.clone())));
        match (*id, path.clone()) {
            (Some(id), _) => self.session.pool.change(|schedule| schedule.edit(id, snapshot.clone())),
            (None, path) => path.iter().for_each(|path| self.text_changed(path)),
        }
    }

    /// Other files may read the one at `path`, or take their settings from it.
    fn text_changed(&self, path: &Path) {
        match project::is_project_file(path) {
            true => self.session.rescan(&[]),
            false => _ = self.session.pool.change(Schedule::new_edition),
        }
    }

    fn save(&mut self, uri: &Uri) {
        let document = self.documents.get_mut(uri);
        self.session.rescan(document.as_ref().map_or(&[], |document| document.path.as_slice()));
        if let Some(OpenDocument { snapshot, id: Some(id), .. }) = document {
            (snapshot.serial, snapshot.is_saved) = (snapshot.serial + 1, true);
            self.session.pool.change(|schedule| schedule.save(*id, snapshot.clone()));
        }
    }

    fn close(&mut self, uri: Uri) {
        let Some(OpenDocument { path, id, .. }) = self.documents.remove(&uri) else { return };
        tracing::info!(uri = uri.as_str(), "closed");
        path.iter().for_each(|path| self.session.set_text(path, None));
        match id {
            Some(id) => {
                self.session.pool.change(|schedule| schedule.close(id));
                self.session.outbox.send(Outgoing::Closed(id, uri));
            }
            None => path.iter().for_each(|path| self.text_changed(path)),
        }
    }

    fn files_changed(&mut self, changes: Vec<FileEvent>) {
        self.session.rescan(&Vec::from_iter(changes.iter().filter_map(|change| file_path(&change.uri))));
    }

    fn apply_settings(&mut self) {
        let Some(errors) = self.settings.apply(&self.session.workspace().config) else { return };
        errors.into_iter().for_each(|error| self.session.outbox.send(Outgoing::SettingsError(error)));
        self.session.rescan(&[]);
    }
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let session = Session::start(self.client.clone(), abilities).map_err(|error| Error {
            message: format!("cannot start threads: {error}").into(),
            ..Error::internal_error()
        })?;
        let outbox = session.outbox.clone();
        logging::on_first_panic(move || outbox.send(Outgoing::Panicked));
        if let Some(ClientInfo { name, version }) = &params.client_info {
            tracing::info!("the client is {name} {}", version.as_deref().unwrap_or_default());
        }
        let mut state =
            State { session, settings: EditorSettings::new(&params), documents: HashMap::new(), openings: 0 };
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
        self.update(|state| state.session.pool.change(Schedule::stop));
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
        self.ask(&params.text_document.uri, move |state, client, _| state.hints(client, params.range)).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        Ok(self
            .ask(&text_document.uri, move |state, client, version| state.hover(client, version, position))
            .await?
            .flatten())
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (range, only) = (params.range, params.context.only);
        self.ask(&params.text_document.uri, move |state, client, version| state.actions(client, version, range, only))
            .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask(&params.text_document.uri, |state, client, _| state.lenses(client)).await
    }
}
