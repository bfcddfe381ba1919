//! The editor's settings for each workspace folder, from the several ways in which a client gives them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tower_lsp_server::ls_types::{ConfigurationItem, InitializeParams, Uri, WorkspaceFoldersChangeEvent};

use super::convert::file_path;
use crate::config::{self, Config, ConfigError};

pub(super) const SECTION: &str = "invar";

/// A file gets the first section that is not empty: its folder's, the general one, the initial one.
#[derive(Default)]
pub(super) struct EditorSettings {
    initial: Value,
    general: Value,
    /// Whether the client sent `general` unasked. It need not repeat that when it is asked.
    is_pushed: bool,
    folders: Vec<Folder>,
    /// Counts the times that the settings were sent or asked for. A late answer must not undo newer ones.
    round: u64,
    /// What the configuration was last given, for files outside every folder and for each folder.
    applied: (Option<Rooted>, BTreeMap<PathBuf, Value>),
}

/// A section, after the folder that its relative paths count from.
type Rooted = (Option<PathBuf>, Value);

struct Folder {
    uri: Uri,
    path: PathBuf,
    section: Value,
}

impl Folder {
    fn new(uri: &Uri) -> Option<Self> {
        Some(Self { uri: uri.clone(), path: file_path(uri)?, section: Value::Null })
    }
}

impl EditorSettings {
    pub(super) fn new(params: &InitializeParams) -> Self {
        let mut uris: Vec<_> = params.workspace_folders.iter().flatten().map(|folder| &folder.uri).collect();
        #[expect(deprecated, reason = "clients without workspace folders send nothing else")]
        uris.extend(params.root_uri.as_ref().filter(|_| uris.is_empty()));
        let options = params.initialization_options.as_ref().unwrap_or(&Value::Null);
        let initial = options.get(SECTION).unwrap_or(options).clone();
        Self { initial, folders: uris.into_iter().filter_map(Folder::new).collect(), ..Self::default() }
    }

    /// The folder of documents that are in none.
    pub(super) fn root(&self) -> Option<&Path> {
        self.folders.first().map(|folder| &*folder.path)
    }

    pub(super) fn change_folders(&mut self, change: &WorkspaceFoldersChangeEvent) {
        self.round += 1;
        let named: Vec<_> = change.removed.iter().chain(&change.added).filter_map(|it| file_path(&it.uri)).collect();
        self.folders.retain(|folder| !named.contains(&folder.path));
        self.folders.extend(change.added.iter().filter_map(|folder| Folder::new(&folder.uri)));
    }

    /// Takes a notice of a change, with or without the new section. Returns whether the client must be asked for more.
    pub(super) fn announce(&mut self, section: Option<&Value>) -> bool {
        self.round += 1;
        self.is_pushed = section.is_some();
        let Some(section) = section else { return true };
        self.general = section.clone();
        if let [only] = &mut self.folders[..] {
            only.section = Value::Null;
        }
        self.folders.len() > 1
    }

    /// The items of a `workspace/configuration` request, and the round to pass to `answer`.
    pub(super) fn question(&mut self) -> (u64, Vec<ConfigurationItem>) {
        self.round += 1;
        let scopes = [None].into_iter().chain(self.folders.iter().map(|folder| Some(folder.uri.clone())));
        (self.round, scopes.map(|scope_uri| ConfigurationItem { scope_uri, section: Some(SECTION.into()) }).collect())
    }

    pub(super) fn answer(&mut self, round: u64, sections: Vec<Value>) {
        if round != self.round {
            return;
        }
        let mut sections = sections.into_iter();
        let general = sections.next().unwrap_or_default();
        if !(self.is_pushed && config::is_empty_section(&general)) {
            self.general = general;
        }
        self.folders.iter_mut().for_each(|folder| folder.section = sections.next().unwrap_or_default());
    }

    fn section_for(&self, own: &Value) -> Value {
        let candidates = [own, &self.general, &self.initial];
        candidates.into_iter().find(|section| !config::is_empty_section(section)).cloned().unwrap_or_default()
    }

    /// Passes on the sections that have changed. Returns `None` if none has, and otherwise what is wrong with them.
    pub(super) fn apply(&mut self, config: &Config) -> Option<Vec<ConfigError>> {
        let general = Some((self.root().map(Path::to_owned), self.section_for(&Value::Null)));
        let folders = self.folders.iter().map(|it| (it.path.clone(), self.section_for(&it.section))).collect();
        let old = std::mem::replace(&mut self.applied, (general, folders));
        if old == self.applied {
            return None;
        }
        let (general, folders) = &self.applied;
        let mut errors = Vec::new();
        if let Some((root, section)) = general.as_ref().filter(|_| *general != old.0) {
            errors.extend(config.set_editor(section, root.as_deref()).err());
        }
        old.1.keys().filter(|path| !folders.contains_key(*path)).for_each(|path| config.remove_editor_folder(path));
        for (path, section) in folders.iter().filter(|&(path, section)| old.1.get(path) != Some(section)) {
            tracing::info!(folder = %path.display(), settings = %section, "workspace folder");
            errors.extend(config.set_editor_folder(path, section).err().filter(|error| !errors.contains(error)));
        }
        Some(errors)
    }
}
