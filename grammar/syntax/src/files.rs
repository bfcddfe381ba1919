//! The only way in which a front end reaches other files.

use std::path::{Component, Path, PathBuf};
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

    /// The paths of the files and folders in a folder, sorted. Anything but a readable folder has none.
    fn entries(&self, folder: &Path) -> Vec<PathBuf> {
        let mut entries: Vec<_> =
            std::fs::read_dir(folder).into_iter().flatten().flatten().map(|each| each.path()).collect();
        entries.sort();
        entries
    }
}

/// The path from the root, without `.` and `..`. It does not follow links.
pub fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.into());
    let mut plain = PathBuf::new();
    for component in whole.components() {
        match component {
            Component::ParentDir => _ = plain.pop(),
            Component::CurDir => {}
            _ => plain.push(component),
        }
    }
    plain
}
