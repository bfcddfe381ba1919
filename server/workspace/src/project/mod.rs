//! Projects as they are: finds the flags and headers of a file without running anything.

mod cargo;
mod command;
mod compiler;
mod database;
mod entries;
mod flags;
mod frontend;
mod guess;
mod includes;
mod members;
mod survey;
mod system;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dashmap::DashMap;
use invar_c::{Compiler, Configuration, Platform};
use invar_syntax::Frontend;

use crate::config::{self, Settings};
use crate::files::{self, FileStore, Readings, Recorder};
use crate::present::Language;
use database::Databases;
use flags::Flags;
pub(crate) use frontend::Tracked;
use frontend::{CFile, OtherFile};
use includes::Include;
pub(crate) use members::Oversize;
use survey::Surveys;

pub struct Project {
    files: Arc<FileStore>,
    databases: Databases,
    surveys: Surveys,
    /// For each folder, the root manifest of its Rust files.
    manifests: Memo<Option<PathBuf>>,
    /// Most files of a project have the same flags, and working out their platform takes longer than a cached unit.
    last_meaning: Mutex<Option<Arc<Meaning>>>,
}

/// What flags and settings mean before any header is guessed.
struct Meaning {
    flags: Flags,
    settings: Settings,
    configuration: Result<Configuration, String>,
}

impl Project {
    pub fn new(files: Arc<FileStore>) -> Arc<Self> {
        Arc::new(Self {
            files,
            databases: Databases::default(),
            surveys: Surveys::default(),
            manifests: Memo::default(),
            last_meaning: Mutex::default(),
        })
    }

    /// It looks for its flags and headers again whenever it is told that files have changed. A Rust file is alone.
    pub fn frontend(self: &Arc<Self>, path: &Path, language: Language, settings: &Settings) -> Box<dyn Frontend> {
        self.tracked(path, language, settings)
    }

    pub(crate) fn tracked(self: &Arc<Self>, path: &Path, language: Language, settings: &Settings) -> Box<dyn Tracked> {
        match language {
            Language::C => Box::new(CFile::new(self.clone(), files::absolute(path), settings.clone())),
            Language::Rust => {
                let bits = pointer_bits(settings);
                Box::new(OtherFile { inner: invar_rust::RustFrontend::new(bits), setup: bits.into() })
            }
            Language::While => Box::new(OtherFile { inner: invar_while::WhileFrontend::new(), setup: 0 }),
        }
    }

    /// The top of the project that holds the file at the absolute `path`. A loose file has none.
    pub(crate) fn root_of(&self, path: &Path) -> Option<PathBuf> {
        self.surveys.root(path.parent()?)
    }

    /// Files were created, saved or deleted.
    pub fn rescan(&self) {
        self.surveys.clear();
        self.manifests.0.clear();
        *self.last_meaning() = None;
    }

    fn last_meaning(&self) -> MutexGuard<'_, Option<Arc<Meaning>>> {
        self.last_meaning.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn meaning(&self, flags: Flags, settings: &Settings) -> Arc<Meaning> {
        let last = self.last_meaning().clone().filter(|last| last.flags == flags && last.settings == *settings);
        last.unwrap_or_else(|| {
            let configuration = flags.clone().into_configuration(settings);
            let meaning = Arc::new(Meaning { flags, settings: settings.clone(), configuration });
            self.last_meaning().insert(meaning).clone()
        })
    }

    /// The configuration of the C file at `path`, which has these `#include` lines.
    fn configure(&self, path: &Path, includes: &[Include], settings: &Settings) -> Setup {
        let (flags, problems) = self.databases.flags_for(path);
        let (is_exact, files) = (flags.is_exact, Recorder::new(self.files.clone()));
        let configuration = self.meaning(flags, settings).configuration.clone().map(|mut configuration| {
            if !is_exact {
                configuration.discovered = guess::headers(self, &files, path, includes, &configuration);
                tracing::info!(source = %path.display(), "no exact flags; guessed: {:?}", configuration.discovered);
            }
            configuration.options.is_included =
                path.extension().is_none_or(|each| each != "c") || self.surveys.is_included(path);
            configuration
        });
        Setup { configuration, problems, searched: files.readings() }
    }
}

/// Of the target that Rust is analysed for.
fn pointer_bits(settings: &Settings) -> u8 {
    let of_triple = settings.triple.as_ref().and_then(|triple| Platform::new(triple, Compiler::Unnamed, &[]).ok());
    let of_name = settings.target.map(|target| invar_c::Target::from(target).pointer_bits());
    of_triple.map(|platform| platform.abi().pointer_bits).or(of_name).unwrap_or(usize::BITS as u8)
}

struct Setup {
    /// The error says why the file cannot be analysed.
    configuration: Result<Configuration, String>,
    /// What kept the recorded flags from being complete.
    problems: Vec<String>,
    /// The paths that were tried in guessing headers.
    searched: Readings,
}

/// Whether a change to this file can change the settings or flags of others.
pub fn is_project_file(path: &Path) -> bool {
    let names = [config::FILE_NAME, database::COMMANDS, database::FLAGS, "Cargo.toml", "Cargo.lock"];
    path.file_name().is_some_and(|name| names.iter().any(|each| name == *each))
}

/// A value for each path, computed once however many threads ask.
struct Memo<T>(DashMap<PathBuf, Arc<OnceLock<T>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(DashMap::new())
    }
}

impl<T: Clone> Memo<T> {
    fn get(&self, path: &Path, compute: impl FnOnce() -> T) -> T {
        let cell = self.0.entry(path.into()).or_default().clone();
        cell.get_or_init(compute).clone()
    }
}

#[cfg(test)]
mod tests;
