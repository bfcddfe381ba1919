//! The host of one command, and the files that it is asked about.

use std::path::Path;
use std::sync::Arc;

use super::{Failure, args};
use crate::cache::DiskCache;
use crate::config::{Config, Resolved, Settings};
use crate::files::{self, FileStore};
use crate::present::Language;
use crate::project::Project;
use crate::workspace::{Host, Workspace};

#[derive(Clone)]
pub(super) struct Loader {
    pub host: Arc<Host>,
}

/// A named file that can be read, and whose settings are in order.
pub(super) struct Input<'a> {
    pub path: &'a Path,
    pub language: Language,
    pub settings: Arc<Settings>,
    pub bytes: usize,
}

impl Loader {
    pub(super) fn new(flags: &args::Analysis, is_isolated: bool) -> Self {
        let files = Arc::new(FileStore::default());
        let config = Config::with_target(files.clone(), flags.layer(), flags.target.clone())
            .with_features(flags.features.clone());
        let config = if is_isolated { config.isolated() } else { config };
        let workspace = Workspace { config, project: Project::new(files.clone()), files };
        Self { host: Host::new(Arc::new(workspace), if flags.no_cache { None } else { DiskCache::of_user() }) }
    }

    /// A single run has no last good settings to fall back on.
    pub(super) fn settings(&self, path: &Path) -> Result<Arc<Settings>, Failure> {
        let Resolved { settings, error } = self.host.workspace().config.resolve(path);
        error.map_or(Ok(settings), |error| Err(error.to_string()))
    }

    pub(super) fn input<'a>(&self, path: &'a Path) -> Result<Input<'a>, Failure> {
        let cannot_read = |reason: &str| format!("cannot read {}: {reason}", path.display());
        if path.is_dir() {
            return Err(cannot_read("it is a folder"));
        }
        let text = self.host.workspace().files.text(&files::located(path));
        let bytes = text.map_err(|error| cannot_read(&files::describe(&error)))?.len();
        let language = Language::of_path(path).ok_or_else(|| cannot_read("it is not a .c, .h, .rs or .while file"))?;
        Ok(Input { path, language, settings: self.settings(path)?, bytes })
    }
}
