//! From paths to an analysed program.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use super::{Failure, args};
use crate::config::{Config, Resolved, Settings};
use crate::files::{self, FileStore};
use crate::present::Language;
use crate::project::Project;
use crate::workspace::{Program, SourceFile};

pub(super) struct Loader {
    files: Arc<FileStore>,
    config: Config,
    project: Arc<Project>,
}

impl Loader {
    pub(super) fn new(flags: &args::Analysis) -> Self {
        let files = Arc::new(FileStore::default());
        Self {
            config: Config::with_target(files.clone(), flags.layer(), flags.target.clone()),
            project: Project::new(files.clone()),
            files,
        }
    }

    /// A single run has no last good settings to fall back on.
    pub(super) fn settings(&self, path: &Path) -> Result<Arc<Settings>, Failure> {
        let Resolved { settings, error } = self.config.resolve(path);
        error.map_or(Ok(settings), |error| Err(error.to_string()))
    }

    pub(super) fn lower(&self, path: &Path) -> Result<SourceFile, Failure> {
        let cannot_read = |reason: &str| format!("cannot read {}: {reason}", path.display());
        if path.is_dir() {
            return Err(cannot_read("it is a folder"));
        }
        let text = self.files.text(path).map_err(|error| cannot_read(&files::describe(&error)))?;
        let language = Language::of_path(path).ok_or_else(|| cannot_read("it is not a .c, .h, .rs or .while file"))?;
        let frontend = self.project.frontend(path, language, &*self.settings(path)?);
        Ok(SourceFile::new(path, language, frontend, text))
    }

    /// Analyses `sources` together, under the settings for `first`, and hands the result to `read`.
    pub(super) fn analyze<T>(
        &self,
        first: &Path,
        sources: Vec<SourceFile>,
        read: impl FnOnce(&mut Program) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let settings = self.settings(first)?;
        guarded(first, || {
            let (options, preferences) = (settings.analysis_options(), settings.preferences.clone());
            let mut program = Program::new(sources, options, preferences, self.files.clone());
            program.finish();
            read(&mut program)
        })
    }
}

/// A fault of ours on one file must not cost the results for the others.
fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    let _file = tracing::info_span!("file", path = %path.display()).entered();
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(format!("internal error on {}", path.display())))
}
