//! One settings model: defaults, then the nearest `invar.toml`, then the editor's settings, then flags.

mod editor;
mod hints;
mod layer;
mod settings;
mod target;

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use invar_syntax::FileError;

use crate::files::{self, FileStore};
pub use editor::is_empty_section;
pub use layer::{DomainName, HintsLayer, Kind, Layer, Macro, Strategy, Style, schema};
pub use settings::{Settings, Target, When};
pub use target::TargetName;
use target::{ExtraKeys, FullLayer};

pub const FILE_NAME: &str = "invar.toml";

/// A wrong key or value. `line` and `column` start at 1, and mean nothing without a `path`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfigError {
    pub path: Option<PathBuf>,
    pub line: u32,
    pub column: u32,
    pub message: String,
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.path {
            Some(path) => write!(f, "{}:{}:{}: {}", path.display(), self.line, self.column, self.message),
            None => write!(f, "editor settings: {}", self.message),
        }
    }
}

pub struct Resolved {
    pub settings: Arc<Settings>,
    /// What is wrong with `invar.toml`. The settings are then its last good ones.
    pub error: Option<ConfigError>,
}

pub struct Config {
    files: Arc<FileStore>,
    flags: FullLayer,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    editor: editor::Layers,
    loaded: HashMap<PathBuf, Loaded>,
}

#[derive(Default)]
struct Loaded {
    text: Option<Result<Arc<str>, FileError>>,
    last_good: FullLayer,
    error: Option<ConfigError>,
}

impl Config {
    pub fn new(files: Arc<FileStore>, flags: Layer) -> Self {
        Self::with_target(files, flags, None)
    }

    pub fn with_target(files: Arc<FileStore>, flags: Layer, target: Option<TargetName>) -> Self {
        Self { files, flags: FullLayer { layer: flags, target, ..FullLayer::default() }, state: Mutex::default() }
    }

    /// As under `--isolated`.
    pub fn isolated(mut self) -> Self {
        self.flags.isolated = Some(true);
        self
    }

    /// As under `--features`.
    pub fn with_features(mut self, features: Option<Vec<String>>) -> Self {
        self.flags.features = features;
        self
    }

    /// Takes the editor's `invar` section. Its relative paths count from `root`.
    pub fn set_editor(&self, section: &serde_json::Value, root: Option<&Path>) -> Result<(), ConfigError> {
        self.state().editor.general = editor::layer(section, root.unwrap_or(Path::new(".")))?;
        Ok(())
    }

    /// Takes the editor's section for one workspace folder. For the files there it replaces the general one.
    pub fn set_editor_folder(&self, folder: &Path, section: &serde_json::Value) -> Result<(), ConfigError> {
        self.state().editor.folders.insert(files::absolute(folder), editor::layer(section, folder)?);
        Ok(())
    }

    pub fn remove_editor_folder(&self, folder: &Path) {
        self.state().editor.folders.remove(&files::absolute(folder));
    }

    /// The settings for the file or folder at `path`.
    pub fn resolve(&self, path: &Path) -> Resolved {
        let nearest = self.nearest_file(path);
        let mut state = self.state();
        let mut settings = Settings::default();
        let mut error = None;
        if let Some((file, text)) = nearest {
            let loaded = state.loaded.entry(file.clone()).or_default();
            loaded.follow(&file, text);
            loaded.last_good.apply(&mut settings);
            error = loaded.error.clone();
        }
        state.editor.for_file(path).apply(&mut settings);
        self.flags.apply(&mut settings);
        Resolved { settings: Arc::new(settings), error }
    }

    fn nearest_file(&self, path: &Path) -> Option<(PathBuf, Result<Arc<str>, FileError>)> {
        files::absolute(path).ancestors().find_map(|folder| {
            let file = folder.join(FILE_NAME);
            let text = self.files.text(&file);
            (text != Err(FileError::Missing)).then_some((file, text))
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Loaded {
    fn follow(&mut self, file: &Path, text: Result<Arc<str>, FileError>) {
        if self.text.as_ref() == Some(&text) {
            return;
        }
        let parsed = match &text {
            Ok(text) => parse_file(file, text),
            Err(error) => Err(error_at(file, "", files::describe(error))),
        };
        self.error = parsed.map(|layer| self.last_good = layer).err();
        self.text = Some(text);
    }
}

fn parse_file(file: &Path, text: &str) -> Result<FullLayer, ConfigError> {
    let text = &*files::for_frontend(&text.into(), files::Dialect::Other);
    let layer: Layer = toml::from_str(text).map_err(|error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        error_at(file, before, in_users_terms(error.message()))
    })?;
    Ok(FullLayer::new(layer, toml::from_str(text).ok()).located(file.parent().unwrap_or(file)))
}

/// An error at the end of the text `before` it.
fn error_at(file: &Path, before: &str, message: String) -> ConfigError {
    let column = before.chars().rev().take_while(|&each| each != '\n').count() + 1;
    ConfigError { path: Some(file.into()), line: before.split('\n').count() as u32, column: column as u32, message }
}

/// Serde speaks of Rust's fields and variants.
fn in_users_terms(message: &str) -> String {
    message.trim().replace("unknown field", "unknown key").replace("unknown variant", "unknown value")
}

#[cfg(test)]
mod tests;
