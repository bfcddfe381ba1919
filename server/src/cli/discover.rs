//! The source files that the paths on a command line stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::Failure;
use super::loader::Loader;
use crate::files;
use crate::present::Language;

/// Each file once, in the order of `paths` and then of their names. A file that is named is never left out.
pub(super) fn sources(loader: &Loader, paths: &[PathBuf], with_headers: bool) -> (Vec<PathBuf>, Vec<Failure>) {
    let (mut found, mut failures) = (Vec::new(), Vec::new());
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        let before = (found.len(), failures.len());
        for entry in walk(loader, path) {
            match entry {
                Ok(entry) if is_source(entry.path(), with_headers) => found.push(without_dot(entry.path())),
                Ok(_) => {}
                Err(error) => failures.push(format!("cannot search {error}")),
            }
        }
        if before == (found.len(), failures.len()) {
            failures.push(format!("{} has no .c, .h, .rs or .while file that is not ignored", path.display()));
        }
    }
    let mut seen = HashSet::new();
    found.retain(|path| seen.insert(files::identity(path)));
    (found, failures)
}

fn walk(loader: &Loader, folder: &Path) -> ignore::Walk {
    let loader = loader.clone();
    let is_excluded = move |path: &Path| loader.settings(path).is_ok_and(|settings| settings.excludes(path));
    // Without a repository, a `.gitignore` above the folder may be anyone's.
    let in_repository = files::absolute(folder).ancestors().any(|each| each.join(".git").exists());
    ignore::WalkBuilder::new(folder)
        .require_git(in_repository)
        .parents(in_repository)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(move |entry| !is_excluded(entry.path()))
        .build()
}

fn is_source(path: &Path, with_headers: bool) -> bool {
    let is_header = path.extension().is_some_and(|extension| extension == "h");
    Language::of_path(path).is_some() && (with_headers || !is_header) && !path.is_dir()
}

fn without_dot(path: &Path) -> PathBuf {
    path.strip_prefix(".").unwrap_or(path).into()
}
