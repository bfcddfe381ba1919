//! Include folders for a file whose flags are not recorded.
//!
//! A wrong header is worse than a missing one, so a folder is added only if an `#include` needs it
//! and there is one best place to satisfy it.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use invar_c::Options;
use invar_syntax::Files;

use super::Project;
use super::includes::{self, Include};
use super::survey::distance;

const HEADER_FOLDERS: [&str; 4] = ["include", "inc", "Include", "Inc"];
const MAX_HEADERS: usize = 2_000;

pub(super) fn include_dirs(project: &Project, path: &Path, includes: &[Include], options: &mut Options) {
    let folder = path.parent().unwrap_or(path);
    let root = project.surveys.root(folder);
    let mut search = Search { project, folder, root: root.as_deref(), options };
    let mut pending: VecDeque<_> = includes.iter().map(|include| (folder.to_owned(), include.clone())).collect();
    let (mut asked, mut read) = (HashSet::new(), HashSet::new());
    while let Some(wanted) = pending.pop_front() {
        if !asked.insert(wanted.clone()) {
            continue;
        }
        let Some(header) = search.project_header(&wanted.0, &wanted.1) else { continue };
        if read.len() < MAX_HEADERS
            && read.insert(header.clone())
            && let (Ok(text), Some(beside)) = (project.files.read(&header), header.parent())
        {
            pending.extend(includes::scan(text.as_bytes()).into_iter().map(|include| (beside.to_owned(), include)));
        }
    }
}

struct Search<'a> {
    project: &'a Project,
    /// That of the file being analysed.
    folder: &'a Path,
    root: Option<&'a Path>,
    options: &'a mut Options,
}

impl Search<'_> {
    /// Finds the header unless it is the system's, adding a folder to the options if need be.
    fn project_header(&mut self, beside: &Path, Include { name, is_quoted }: &Include) -> Option<PathBuf> {
        let for_quotes = [beside].into_iter().chain(self.options.quote_dirs.iter().map(PathBuf::as_path));
        let known = for_quotes.filter(|_| *is_quoted).chain(self.options.include_dirs.iter().map(PathBuf::as_path));
        if let Some(found) = known.into_iter().find_map(|base| self.header_in(base, name)) {
            return Some(found);
        }
        let conventional: Vec<_> =
            self.ancestors().flat_map(|each| HEADER_FOLDERS.map(|name| each.join(name))).collect();
        if let Some(base) = conventional.into_iter().find(|base| self.header_in(base, name).is_some()) {
            return self.add(base, name, |options| &mut options.include_dirs);
        }
        let in_system = self.options.system_dirs.iter().any(|base| self.header_in(base, name).is_some());
        if *is_quoted {
            let base = self.base_nearby(name).or_else(|| self.base_anywhere(name).filter(|_| !in_system))?;
            self.add(base, name, |options| &mut options.quote_dirs)
        } else if in_system {
            None
        } else {
            // Last of all, so that the project's `time.h` does not hide the system's.
            let base = self.base_nearby(name).or_else(|| self.base_anywhere(name))?;
            self.add(base, name, |options| &mut options.system_dirs)
        }
    }

    fn add(&mut self, base: PathBuf, name: &str, list: fn(&mut Options) -> &mut Vec<PathBuf>) -> Option<PathBuf> {
        let found = self.header_in(&base, name);
        list(self.options).push(base);
        found
    }

    fn header_in(&self, base: &Path, name: &str) -> Option<PathBuf> {
        let path = crate::files::absolute(&base.join(name));
        self.project.files.text(&path).is_ok().then_some(path)
    }

    fn ancestors(&self) -> impl Iterator<Item = &Path> {
        self.folder.ancestors().take_while(|each| each.starts_with(self.root.unwrap_or(self.folder)))
    }

    fn base_nearby(&self, name: &str) -> Option<PathBuf> {
        let mut bases = self.ancestors().flat_map(|each| [each.to_owned(), each.join("src"), each.join("lib")]);
        bases.find(|base| self.header_in(base, name).is_some())
    }

    /// The folder of the project under which `name` stands, if one is nearer than all others.
    fn base_anywhere(&self, name: &str) -> Option<PathBuf> {
        let listing = self.project.surveys.listing(self.root?);
        let depth = Path::new(name).components().count();
        let bases = listing.iter().filter(|path| path.ends_with(name)).filter_map(|path| path.ancestors().nth(depth));
        let mut ranked: Vec<_> = bases.map(|base| (distance(self.folder, base), base)).collect();
        ranked.sort();
        match ranked[..] {
            [(first, _), (second, _), ..] if first == second => None,
            _ => ranked.first().map(|&(_, base)| base.to_owned()),
        }
    }
}
