//! The C sources that a project consists of.

use std::collections::HashSet;
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Project, survey};
use crate::config::Settings;
use crate::files;

/// A project is lowered whole before any of its files has final results, and its IR stays in memory.
pub(super) const MAX_MEMBERS: usize = 2_000;
pub(super) const MAX_BYTES: u64 = 32 << 20;
/// The search gives up on a folder such as a user's home.
const MAX_ENTRIES: usize = 100_000;

/// The limit that a project is past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Oversize {
    /// Each with the extension of the files that count.
    Members(&'static str),
    Bytes(&'static str),
    Entries,
}

impl fmt::Display for Oversize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Members(kind) => write!(f, "more than {MAX_MEMBERS} {kind} files"),
            Self::Bytes(kind) => write!(f, "more than {} MB of {kind} files", MAX_BYTES >> 20),
            Self::Entries => write!(f, "more than {MAX_ENTRIES} files and folders"),
        }
    }
}

impl Project {
    /// The `.c` files under `root` that are not ignored, excluded, left out of a recorded build or part of a nested
    /// project. A file with several names counts under the first. `settings` are those of `root`.
    pub(crate) fn members(self: &Arc<Self>, root: &Path, settings: Arc<Settings>) -> Result<Vec<PathBuf>, Oversize> {
        let (project, top) = (self.clone(), root.to_owned());
        let mut walk = survey::walk(root);
        walk.filter_entry(move |entry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            let is_nested = || project.surveys.root(entry.path()).is_some_and(|own| own != top && own == entry.path());
            !(settings.excludes(entry.path()) || is_folder && is_nested())
        });
        let (mut members, mut identities, mut bytes) = (Vec::new(), HashSet::new(), 0);
        for (count, entry) in walk.build().flatten().enumerate() {
            if count > MAX_ENTRIES {
                return Err(Oversize::Entries);
            }
            let path = entry.into_path();
            let Some(size) = self.size_of_member(&path, root) else { continue };
            if identities.insert(files::identity(&path)) {
                members.push(path);
                bytes += size;
            }
            if members.len() > MAX_MEMBERS {
                return Err(Oversize::Members(".c"));
            } else if bytes > MAX_BYTES {
                return Err(Oversize::Bytes(".c"));
            }
        }
        Ok(members)
    }

    /// A file that is too large to be read takes no room.
    fn size_of_member(&self, path: &Path, root: &Path) -> Option<u64> {
        let is_member = path.extension()? == "c" && self.root_of(path)? == root && !self.databases.omits(path);
        let metadata = is_member.then(|| fs::metadata(path).ok())??;
        metadata.is_file().then_some(if metadata.len() > files::MAX_FILE_BYTES { 0 } else { metadata.len() })
    }
}
