//! The only way in which a front end reaches other files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileError {
    Missing,
    /// It exists and cannot be used, for this reason.
    Unreadable(String),
}

pub trait Files: Send + Sync {
    /// The decoded text, an editor's unsaved version first. An unchanged file gives the same `Arc`.
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError>;

    /// The path with its links followed.
    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }
}
