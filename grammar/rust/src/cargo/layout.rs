//! Which workspace lies above a package, and which folders a workspace lists.

use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use globset::Glob;
use invar_syntax::Files;
use rustc_hash::FxHashMap;

use super::manifest::{FILE_NAME, Manifest, ManifestProblem, exists, folder_of};

/// How many entries of folders one pattern of `members` may look at. Links can make a tree endless.
const MAX_ENTRIES: usize = 20_000;

pub(super) type Parsed = Result<Rc<Manifest>, ManifestProblem>;

/// Parses each manifest once.
pub(super) struct Manifests<'a> {
    pub files: &'a dyn Files,
    parsed: FxHashMap<PathBuf, Option<Parsed>>,
}

impl<'a> Manifests<'a> {
    pub(super) fn new(files: &'a dyn Files) -> Self {
        Self { files, parsed: FxHashMap::default() }
    }

    /// `None` if there is no such file.
    pub(super) fn get(&mut self, path: &Path) -> Option<Parsed> {
        let read = || Some(Manifest::read(self.files, path)?.map(Rc::new));
        self.parsed.entry(path.into()).or_insert_with(read).clone()
    }

    /// The workspace that Cargo would take the package at `path` to be in, whether or not that one lists it.
    pub(super) fn workspace_of(&mut self, path: &Path) -> Option<Parsed> {
        if let Some(Ok(own)) = self.get(path) {
            if own.keys.workspace.is_some() {
                return Some(Ok(own));
            }
            if let Some(named) = own.keys.package.as_ref().and_then(|package| package.workspace.as_ref()) {
                return self.workspace_at(&own.locate(named));
            }
        }
        let folder = folder_of(path);
        folder.ancestors().skip(1).find_map(|above| {
            self.workspace_at(above).filter(|root| !root.as_ref().is_ok_and(|root| excludes(root, folder)))
        })
    }

    /// A broken manifest counts if it seems to be a workspace's, so that its mistake is shown to the members.
    fn workspace_at(&mut self, folder: &Path) -> Option<Parsed> {
        let path = folder.join(FILE_NAME);
        self.get(&path).filter(|parsed| match parsed {
            Ok(manifest) => manifest.keys.workspace.is_some(),
            Err(_) => self.files.read(&path).is_ok_and(|text| text.contains("[workspace")),
        })
    }
}

/// Whether `exclude` keeps the folder out. A member that is named in full stays in.
pub(super) fn excludes(root: &Manifest, folder: &Path) -> bool {
    let holds = |path: &String| folder.starts_with(root.locate(path));
    root.keys.workspace.as_ref().is_some_and(|workspace| {
        workspace.exclude.iter().any(holds) && !workspace.members.iter().any(|member| holds(member.get_ref()))
    })
}

/// Whether Cargo copied the package into a vendor folder or its own, where its dependencies lie beside it.
pub(super) fn is_downloaded(files: &dyn Files, folder: &Path) -> bool {
    folder.ancestors().nth(2).is_some_and(|sources| sources.ends_with("registry/src"))
        || exists(files, &folder.join(".cargo-checksum.json"))
}

/// The manifests of the root's own package and of its `members`.
pub(super) fn listed(files: &dyn Files, root: &Manifest, problems: &mut Vec<ManifestProblem>) -> Vec<PathBuf> {
    let mut listed = Vec::from_iter(root.keys.package.is_some().then(|| root.path.clone()));
    for member in root.keys.workspace.iter().flat_map(|workspace| &workspace.members) {
        let pattern = member.get_ref();
        let folders = expand(files, root.folder(), pattern).unwrap_or_else(|error| {
            problems.push(root.problem(member.span(), format!("`{pattern}`: {}", error.kind())));
            Vec::new()
        });
        for folder in folders.iter().map(|folder| root.locate(folder)).filter(|folder| !excludes(root, folder)) {
            let manifest = folder.join(FILE_NAME);
            if exists(files, &manifest) {
                listed.push(manifest);
            } else if !is_pattern(pattern) {
                problems.push(root.problem(member.span(), format!("the member `{pattern}` has no {FILE_NAME}")));
            }
        }
    }
    listed
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '['])
}

fn expand(files: &dyn Files, base: &Path, pattern: &str) -> Result<Vec<PathBuf>, globset::Error> {
    let mut budget = MAX_ENTRIES;
    let mut entries = |folder: &Path| {
        let mut entries = if budget == 0 { Vec::new() } else { files.entries(folder) };
        entries.truncate(budget);
        budget -= entries.len();
        entries
    };
    let mut found = vec![base.to_path_buf()];
    for component in Path::new(pattern).components() {
        match component {
            Component::Normal(name) if name == "**" => {
                let mut next = 0;
                while let Some(folder) = found.get(next) {
                    let inside = entries(folder);
                    found.extend(inside);
                    next += 1;
                }
            }
            Component::Normal(name) if is_pattern(&name.to_string_lossy()) => {
                let matcher = Glob::new(&name.to_string_lossy())?.compile_matcher();
                found = found.iter().flat_map(|folder| entries(folder)).collect();
                found.retain(|entry| entry.file_name().is_some_and(|name| matcher.is_match(name)));
            }
            _ => found.iter_mut().for_each(|folder| folder.push(component)),
        }
    }
    Ok(found)
}
