//! Files, their front ends and their analysis, kept in step.
//!
//! A [`Host`] hands out one [`Graph`] for each project. Any threads load it and analyse it, and an [`OpenFile`] puts an
//! editor's text in the place of a saved file. [`Program`] and [`Document`] analyse files apart from their project.

mod document;
mod graph;
mod host;
mod library;
mod loading;
mod lowering;
mod open;
mod program;
mod table;

use std::sync::Arc;

pub use document::Document;
pub use graph::{Graph, Reader};
pub use host::Host;
pub use open::OpenFile;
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
