//! Files, their front ends and their analysis, kept in step.

mod document;
mod program;

use std::sync::Arc;

pub use document::Document;
pub use program::{Program, SourceFile};

use crate::config::{Config, Layer};
use crate::files::FileStore;
use crate::project::Project;

/// What all open documents share.
pub struct Workspace {
    pub files: Arc<FileStore>,
    pub config: Config,
    pub project: Arc<Project>,
}

impl Default for Workspace {
    fn default() -> Self {
        let files = Arc::new(FileStore::default());
        Self { config: Config::new(files.clone(), Layer::default()), project: Project::new(files.clone()), files }
    }
}
