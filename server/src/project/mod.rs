//! Projects as they are: finds the flags and headers of a file without running anything.

mod database;
mod flags;
mod frontend;
mod guess;
mod includes;
mod survey;
mod system;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use invar_syntax::Frontend;

use crate::config::{self, Settings};
use crate::files::{self, FileStore};
use crate::present::Language;
use database::Databases;
use flags::Flags;
use frontend::{CFile, OtherFile};
use includes::Include;
use survey::Surveys;

pub struct Project {
    files: Arc<FileStore>,
    databases: Databases,
    surveys: Surveys,
}

impl Project {
    pub fn new(files: Arc<FileStore>) -> Arc<Self> {
        Arc::new(Self { files, databases: Databases::default(), surveys: Surveys::default() })
    }

    /// It looks for its flags and headers again whenever it is told that files have changed.
    pub fn frontend(self: &Arc<Self>, path: &Path, language: Language, settings: &Settings) -> Box<dyn Frontend> {
        match language {
            Language::C => Box::new(CFile::new(self.clone(), files::absolute(path), settings.clone())),
            Language::Rust => {
                let target = settings.target.map_or_else(system::host_target, Into::into);
                Box::new(OtherFile(invar_rust::RustFrontend::new(target.pointer_bits())))
            }
            Language::While => Box::new(OtherFile(invar_while::WhileFrontend::new())),
        }
    }

    /// Files were created, saved or deleted.
    pub fn rescan(&self) {
        self.surveys.clear();
    }

    /// The options for the C file at `path`, which has these `#include` lines, and what kept them from being complete.
    fn c_options(&self, path: &Path, includes: &[Include], settings: &Settings) -> (invar_c::Options, Option<String>) {
        let (recorded, problem) = match self.databases.flags_for(path) {
            Ok(recorded) => (recorded, None),
            Err(problem) => (None, Some(problem)),
        };
        let is_exact = recorded.as_ref().is_some_and(|flags| flags.is_exact);
        let mut flags = recorded.unwrap_or_default();
        flags.apply(settings);
        let system_dirs = system::include_dirs(&flags);
        let mut options = flags.into_options();
        options.system_dirs.extend(system_dirs);
        if !is_exact {
            guess::include_dirs(self, path, includes, &mut options);
        }
        options.is_included = path.extension().is_none_or(|each| each != "c") || self.surveys.is_included(path);
        (options, problem)
    }
}

/// Whether a change to this file can change the settings or flags of others.
pub fn is_project_file(path: &Path) -> bool {
    let names = [config::FILE_NAME, database::COMMANDS, database::FLAGS];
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
