//! Finds the headers that no configured folder has, for a file whose flags are not recorded.
//!
//! A wrong header is worse than a missing one. So each name is looked for by itself, and a folder that has one header
//! only breaks ties for the others. One is taken only if there is a best place for it.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};

use invar_c::{Configuration, Discovered};
use invar_syntax::Files;

use super::Project;
use super::includes::{self, Include};
use super::survey::distance;

const HEADER_FOLDERS: [&str; 4] = ["include", "inc", "Include", "Inc"];
const MAX_HEADERS: usize = 2_000;
const MAX_NAMED_RIVALS: usize = 3;

pub(super) fn headers(
    project: &Project,
    files: &dyn Files,
    path: &Path,
    includes: &[Include],
    configuration: &Configuration,
) -> Vec<Discovered> {
    let folder = path.parent().unwrap_or(path);
    let root = project.surveys.root(folder);
    let mut search = Search {
        project,
        files,
        folder,
        root: root.as_deref(),
        configuration,
        found: Vec::new(),
        known: HashMap::new(),
    };
    let mut pending: VecDeque<_> = includes.iter().map(|include| (folder.to_owned(), include.clone())).collect();
    let (mut asked, mut read) = (HashSet::new(), HashSet::new());
    loop {
        let header = match pending.pop_front() {
            Some(wanted) if asked.insert(wanted.clone()) => search.project_header(&wanted.0, &wanted.1),
            Some(_) => None,
            None => match search.break_a_tie() {
                None => return search.found,
                header => header,
            },
        };
        if let Some(header) = header
            && read.len() < MAX_HEADERS
            && read.insert(header.clone())
            && let (Ok(text), Some(beside)) = (files.read(&header), header.parent())
        {
            pending.extend(includes::scan(text.as_bytes()).into_iter().map(|include| (beside.to_owned(), include)));
        }
    }
}

struct Search<'a> {
    project: &'a Project,
    files: &'a dyn Files,
    /// That of the file being analysed.
    folder: &'a Path,
    root: Option<&'a Path>,
    configuration: &'a Configuration,
    found: Vec<Discovered>,
    /// What each name means where it is not beside its includer.
    known: HashMap<Include, Option<PathBuf>>,
}

impl Search<'_> {
    /// Finds the header unless it is the system's.
    fn project_header(&mut self, beside: &Path, include: &Include) -> Option<PathBuf> {
        if let Some(found) = self.header_in(beside, &include.name).filter(|_| include.is_quoted) {
            return Some(found);
        }
        if !self.known.contains_key(include) {
            let header = self.configured(include).unwrap_or_else(|| self.discover(include));
            self.known.insert(include.clone(), header);
        }
        self.known.get(include)?.clone()
    }

    /// `Some(None)` if a configured folder of system headers has it.
    fn configured(&self, Include { name, is_quoted }: &Include) -> Option<Option<PathBuf>> {
        let Configuration { options, isystem_dirs, after_dirs, .. } = self.configuration;
        let mut own = options.quote_dirs.iter().filter(|_| *is_quoted).chain(&options.include_dirs);
        let is_system = || isystem_dirs.iter().chain(after_dirs).any(|base| self.header_in(base, name).is_some());
        own.find_map(|base| self.header_in(base, name)).map(Some).or_else(|| is_system().then_some(None))
    }

    fn discover(&mut self, Include { name, is_quoted }: &Include) -> Option<PathBuf> {
        let in_system = Configuration::has_built_in_header(name)
            || self.configuration.options.system_dirs.iter().any(|base| self.header_in(base, name).is_some());
        // The project's `time.h` does not hide the system's, unless it stands where the build's `-I` would point.
        let conventional = self.ancestors().flat_map(|each| HEADER_FOLDERS.map(|name| each.join(name)));
        let nearby = self.ancestors().flat_map(|each| [each.to_owned(), each.join("src"), each.join("lib")]);
        let usual = conventional
            .chain(nearby.filter(|_| *is_quoted || !in_system))
            .find(|base| self.header_in(base, name).is_some());
        if usual.is_none() && in_system {
            return None;
        }
        let folder = usual.or_else(|| only(self.nearest(name)));
        let (discovered, header) = self.choice(name, *is_quoted, folder);
        self.found.extend(Some(discovered).filter(|each| each.folder.is_some() || each.note.is_some()));
        header
    }

    /// Where no place is the nearest, one that supplies another header belongs to the same configuration.
    fn break_a_tie(&mut self) -> Option<PathBuf> {
        let mut tied = self.found.iter().enumerate().filter(|(_, each)| each.folder.is_none());
        let (at, folder) = tied.find_map(|(at, each)| {
            let mut used = self.found.iter().filter_map(|other| other.folder.as_ref());
            Some((at, used.find(|base| self.header_in(base, &each.name).is_some())?.clone()))
        })?;
        let (discovered, header) = self.choice(&self.found[at].name, self.found[at].is_quoted, Some(folder));
        self.found[at] = discovered;
        header
    }

    /// With the path of the header, if a folder was chosen.
    fn choice(&self, name: &str, is_quoted: bool, folder: Option<PathBuf>) -> (Discovered, Option<PathBuf>) {
        let header = folder.as_ref().and_then(|base| self.header_in(base, name));
        let text = |path: &Path| self.files.read(path).ok();
        let mut rivals = self.bases(name);
        rivals.retain(|base| header.as_ref().is_none_or(|header| text(&base.join(name)) != text(header)));
        let note = (!rivals.is_empty()).then(|| self.rivalry(name, folder.as_deref(), &rivals));
        (Discovered { name: name.into(), is_quoted, folder, note }, header)
    }

    fn rivalry(&self, name: &str, taken: Option<&Path>, rivals: &[PathBuf]) -> String {
        let shown = |folder: &Path| {
            let inside = self.root.and_then(|root| folder.strip_prefix(root).ok()).unwrap_or(folder);
            format!("`{}`", if inside.as_os_str().is_empty() { Path::new(".") } else { inside }.display())
        };
        let mut list = Vec::from_iter(rivals.iter().take(MAX_NAMED_RIVALS).map(|rival| shown(rival))).join(", ");
        if rivals.len() > MAX_NAMED_RIVALS {
            list += &format!(" and {} more", rivals.len() - MAX_NAMED_RIVALS);
        }
        let outcome = match taken {
            Some(folder) => format!("is taken from {}, but another is in {list}", shown(folder)),
            None => format!("is not read, since it may be the one in any of {list}"),
        };
        format!(
            "the header `{name}` {outcome}; name the right folder with `-I`, with `include` in invar.toml, or in compile_commands.json"
        )
    }

    fn header_in(&self, base: &Path, name: &str) -> Option<PathBuf> {
        let path = crate::files::absolute(&base.join(name));
        self.files.read(&path).is_ok().then_some(path)
    }

    fn ancestors(&self) -> impl Iterator<Item = &Path> {
        self.folder.ancestors().take_while(|each| each.starts_with(self.root.unwrap_or(self.folder)))
    }

    fn nearest(&self, name: &str) -> Vec<PathBuf> {
        let mut bases = self.bases(name);
        let least = bases.first().map(|base| distance(self.folder, base));
        bases.retain(|base| Some(distance(self.folder, base)) == least);
        bases
    }

    /// The folders of the project under which `name` stands, the nearest first.
    fn bases(&self, name: &str) -> Vec<PathBuf> {
        let Some(root) = self.root else { return Vec::new() };
        let depth = Path::new(name).components().count();
        let paths = self.project.surveys.named(root, Path::new(name));
        let mut bases: Vec<_> =
            paths.iter().filter_map(|path| path.ancestors().nth(depth)).map(Path::to_owned).collect();
        bases.sort_by_cached_key(|base| (distance(self.folder, base), base.clone()));
        bases
    }
}

fn only(mut folders: Vec<PathBuf>) -> Option<PathBuf> {
    folders.pop().filter(|_| folders.is_empty())
}
