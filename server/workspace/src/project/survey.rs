//! What a look at a project's folders tells: where its headers are, and which sources others include.

use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{Memo, database, includes};
use crate::{config, files};

/// How many entries of a project are listed, and how many of its sources are searched for one file.
const MAX_ENTRIES: usize = 20_000;
const MAX_SEARCHED_FILES: usize = 1_000;

const ROOT_MARKERS: [&str; 6] = [".git", ".hg", ".svn", config::FILE_NAME, database::COMMANDS, database::FLAGS];
const BUILD_FILES: [&str; 5] = ["Makefile", "CMakeLists.txt", "meson.build", "configure.ac", "platformio.ini"];
const SOURCE_FOLDERS: [&str; 8] = ["src", "source", "lib", "include", "inc", "test", "tests", "examples"];

#[derive(Default)]
pub(super) struct Surveys {
    roots: Memo<Option<PathBuf>>,
    listings: Memo<Arc<[PathBuf]>>,
    /// For each root, its listing in the order of the files' names.
    by_name: Memo<Arc<[PathBuf]>>,
    /// For each folder, the names of the `.c` files that its files include.
    included: Memo<Arc<[PathBuf]>>,
    /// For each folder, those names for it and the folders near it.
    included_nearby: Memo<Arc<[PathBuf]>>,
}

impl Surveys {
    pub(super) fn clear(&self) {
        self.roots.0.clear();
        for memo in [&self.listings, &self.by_name, &self.included, &self.included_nearby] {
            memo.0.clear();
        }
    }

    /// The top of the project that holds `folder`. A folder of loose files has none.
    pub(super) fn root(&self, folder: &Path) -> Option<PathBuf> {
        self.roots.get(folder, || {
            let holds = |folder: &Path, names: &[&str]| names.iter().any(|name| folder.join(name).exists());
            let is_source_folder = |folder: &Path| {
                folder.file_name().is_some_and(|name| SOURCE_FOLDERS.iter().any(|each| name.eq_ignore_ascii_case(each)))
            };
            let near = || folder.ancestors().take(4).filter(|each| each.parent().is_some());
            let marked = folder.ancestors().find(|each| holds(each, &ROOT_MARKERS));
            let built = || near().filter(|each| holds(each, &BUILD_FILES)).last();
            let conventional =
                || near().find(|each| is_source_folder(each))?.parent().filter(|up| up.parent().is_some());
            marked.or_else(built).or_else(conventional).map(Path::to_owned)
        })
    }

    /// The C sources and headers under `root` that Git does not ignore, in order.
    fn listing(&self, root: &Path) -> Arc<[PathBuf]> {
        self.listings.get(root, || {
            let entries = walk(root).build().take(MAX_ENTRIES);
            entries.flatten().map(ignore::DirEntry::into_path).filter(|path| is_c(path)).collect()
        })
    }

    /// The files under `root` whose paths end with `name`.
    pub(super) fn named(&self, root: &Path, name: &Path) -> Vec<PathBuf> {
        let sorted = self.by_name.get(root, || {
            let mut paths = self.listing(root).to_vec();
            paths.sort_by(|a, b| a.file_name().cmp(&b.file_name()));
            paths.into()
        });
        let from = &sorted[sorted.partition_point(|path| path.file_name() < name.file_name())..];
        from.iter()
            .take_while(|path| path.file_name() == name.file_name())
            .filter(|path| path.ends_with(name))
            .cloned()
            .collect()
    }

    /// Whether a file nearby has an `#include` that may mean this one.
    pub(super) fn is_included(&self, path: &Path) -> bool {
        let folder = path.parent().unwrap_or(path);
        let names = self.included_nearby.get(folder, || {
            let folders = self.folders_near(folder);
            folders.iter().flat_map(|each| self.included.get(each, || included_sources(each)).to_vec()).collect()
        });
        names.iter().any(|name| path.ends_with(name))
    }

    fn folders_near(&self, folder: &Path) -> Vec<PathBuf> {
        let listing = self.root(folder).map(|root| self.listing(&root)).unwrap_or_default();
        let mut parents: Vec<&Path> = listing.iter().filter_map(|path| path.parent()).collect();
        parents.sort_by_cached_key(|&other| (distance(folder, other), other));
        parents.truncate(MAX_SEARCHED_FILES);
        parents.insert(0, folder);
        parents.dedup();
        parents.into_iter().map(Path::to_owned).collect()
    }
}

/// Goes through what Git does not ignore under `root`, in the same order on every machine.
pub(super) fn walk(root: &Path) -> ignore::WalkBuilder {
    let mut walk = ignore::WalkBuilder::new(root);
    walk.require_git(false).parents(false).git_global(false).sort_by_file_name(Ord::cmp);
    walk
}

/// The number of steps up and down between two folders.
pub(super) fn distance(a: &Path, b: &Path) -> usize {
    let shared = a.components().zip(b.components()).take_while(|(x, y)| x == y).count();
    a.components().count() + b.components().count() - 2 * shared
}

fn is_c(path: &Path) -> bool {
    matches!(path.extension().and_then(OsStr::to_str), Some("c" | "h" | "inc" | "def" | "cc" | "cpp"))
}

fn included_sources(folder: &Path) -> Arc<[PathBuf]> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).filter(|path| is_c(path)).collect();
    paths.sort();
    let contents =
        paths.iter().take(MAX_SEARCHED_FILES).flat_map(|path| files::read_bytes(path, files::MAX_FILE_BYTES));
    contents
        .flat_map(|bytes| match bytes.iter().take(16).any(|&byte| byte == 0) {
            true => includes::scan(files::decode(&bytes).text.as_bytes()),
            false => includes::scan(&bytes),
        })
        .filter(|include| include.name.ends_with(".c"))
        .map(|include| suffix(&include.name))
        .collect()
}

/// What the path of an included file ends with, wherever the search started.
fn suffix(name: &str) -> PathBuf {
    let parts: Vec<_> = Path::new(name).components().collect();
    let start = parts.iter().rposition(|part| matches!(part, Component::ParentDir | Component::CurDir));
    parts[start.map_or(0, |last| last + 1)..].iter().collect()
}
