//! Finds the file that an `#include` names, and remembers every path that was tried.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use invar_syntax::{FileError, Files};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtin_headers::{self, Precedence};
use crate::chunk::Chunk;
use crate::source::Header;
use crate::{Configuration, Discovered};

enum Place {
    Folder(PathBuf),
    BuiltIn(Precedence),
    /// The folder that was discovered for the very name that is wanted.
    Discovered,
    /// Any discovered folder, for a name that a macro spells and no discovery saw.
    NearDiscovered(PathBuf),
}

#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) header: Arc<Header>,
    /// The place at which an `#include_next` in it goes on. Without one, that is a plain `#include`.
    pub(crate) next_place: Option<usize>,
    pub(crate) is_discovered: bool,
}

impl Found {
    pub(crate) fn alone(header: Arc<Header>) -> Self {
        Self { header, next_place: None, is_discovered: false }
    }
}

/// Where a search begins.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    /// `"name"`, which is first looked for beside these files.
    Beside(&'a [&'a Path]),
    Angled,
    Place(usize),
}

pub(crate) struct Headers {
    files: Arc<dyn Files>,
    places: Vec<Place>,
    first_angled: usize,
    /// By name, for `<name>` and for `"name"`.
    discovered: [FxHashMap<String, Discovered>; 2],
    tried: FxHashMap<PathBuf, Result<Arc<Header>, FileError>>,
    identities: FxHashMap<PathBuf, Arc<Path>>,
    /// Most searches are repeats, such as those for the headers that all others include.
    searches: FxHashMap<(usize, bool, String), Result<Found, FileError>>,
}

/// The places for `<name>`, in the compiler's order.
fn angled_places(configuration: &Configuration) -> Vec<Place> {
    let Configuration { options, isystem_dirs, after_dirs, .. } = configuration;
    let folders = |paths: &[PathBuf], unless: &[&[PathBuf]]| -> Vec<Place> {
        let is_kept = |&(at, path): &(usize, &PathBuf)| {
            !paths[..at].contains(path) && !unless.iter().any(|list| list.contains(path))
        };
        paths.iter().enumerate().filter(is_kept).map(|(_, path)| Place::Folder(path.clone())).collect()
    };
    let system = &options.system_dirs[..];
    // As in GCC, `-I` does not move a system folder forward. The system's own stay behind the headers that wrap them.
    let mut places = folders(&options.include_dirs, &[system, isystem_dirs, after_dirs]);
    places.extend(folders(isystem_dirs, &[system]));
    places.push(Place::Discovered);
    let mut after = folders(after_dirs, &[system, isystem_dirs]);
    if configuration.skips_standard_dirs {
        places.append(&mut after);
    }
    places.push(Place::BuiltIn(Precedence::Preferred));
    places.extend(folders(system, &[]));
    // The built-in library comes where the target's own would, unless that is in sight and lacks the header.
    if !system.is_empty() {
        places.append(&mut after);
    }
    places.push(Place::BuiltIn(Precedence::Fallback));
    places.append(&mut after);
    let mut discovered: Vec<_> = configuration.discovered.iter().filter_map(|each| each.folder.clone()).collect();
    let mut seen = FxHashSet::default();
    discovered.retain(|folder| seen.insert(folder.clone()));
    places.extend(discovered.into_iter().map(Place::NearDiscovered));
    places
}

impl Headers {
    pub(crate) fn new(configuration: &Configuration, files: Arc<dyn Files>) -> Self {
        let Configuration { options, isystem_dirs, after_dirs, .. } = configuration;
        let is_system = |path| [&options.system_dirs, isystem_dirs, after_dirs].iter().any(|list| list.contains(path));
        let mut places: Vec<_> =
            options.quote_dirs.iter().filter(|path| !is_system(path)).cloned().map(Place::Folder).collect();
        let first_angled = places.len();
        places.extend(angled_places(configuration));
        let discovered = [false, true].map(|is_quoted| {
            let chosen = configuration.discovered.iter().filter(|each| each.is_quoted == is_quoted);
            chosen.map(|each| (each.name.clone(), each.clone())).collect()
        });
        let (tried, identities, searches) = Default::default();
        Self { files, places, first_angled, discovered, tried, identities, searches }
    }

    pub(crate) fn discovery(&self, name: &str, is_quoted: bool) -> Option<&Discovered> {
        self.discovered[usize::from(is_quoted)].get(&name.replace('\\', "/"))
    }

    pub(crate) fn find(&mut self, name: &str, start: Start) -> Result<Found, FileError> {
        let name = name.replace('\\', "/");
        let first = match start {
            Start::Beside(files) => {
                for file in files {
                    match self.read(&file.parent().unwrap_or(file).join(&name)) {
                        Err(FileError::Missing) => {}
                        other => return other.map(|header| Found { next_place: Some(0), ..Found::alone(header) }),
                    }
                }
                0
            }
            Start::Angled => self.first_angled,
            Start::Place(place) => place,
        };
        let key = (first, matches!(start, Start::Beside(_)), name);
        if let Some(result) = self.searches.get(&key) {
            return result.clone();
        }
        let result = self.search(&key.2, key.1, first);
        self.searches.insert(key, result.clone());
        result
    }

    fn search(&mut self, name: &str, is_quoted: bool, first: usize) -> Result<Found, FileError> {
        if Path::new(name).is_absolute() {
            return self.read(Path::new(name)).map(Found::alone);
        }
        let discovery = self.discovery(name, is_quoted).map(|each| each.folder.clone());
        for place in first..self.places.len() {
            let result = match (&self.places[place], &discovery) {
                (Place::BuiltIn(precedence), _) => builtin_headers::find(name, *precedence).ok_or(FileError::Missing),
                (Place::Folder(folder), _)
                | (Place::Discovered, Some(Some(folder)))
                | (Place::NearDiscovered(folder), None) => self.read(&folder.join(name)),
                _ => continue,
            };
            if !matches!(result, Err(FileError::Missing)) {
                let is_discovered = matches!(self.places[place], Place::Discovered);
                return result.map(|header| Found { header, next_place: Some(place + 1), is_discovered });
            }
        }
        Err(FileError::Missing)
    }

    fn read(&mut self, path: &Path) -> Result<Arc<Header>, FileError> {
        let path = self.resolved(path);
        let read = |path: &PathBuf| self.files.read(path).map(|text| Header::shared(path, text));
        self.tried.entry(path).or_insert_with_key(read).clone()
    }

    /// Like [`normalized`], but `..` after a link leads to the folder above the link's target.
    fn resolved(&mut self, path: &Path) -> PathBuf {
        let mut result = PathBuf::new();
        for component in path.components() {
            if component == Component::ParentDir
                && let (Some(parent), Some(name)) = (result.parent(), result.file_name())
                && let real = self.identity(&result)
                && *real != self.identity(parent).join(name)
            {
                result = real.to_path_buf();
            }
            push_normalized(&mut result, component);
        }
        result
    }

    /// The same for every path to one file.
    pub(crate) fn identity(&mut self, path: &Path) -> Arc<Path> {
        if builtin_headers::is_built_in(path) {
            return path.into();
        }
        self.identities.entry(path.into()).or_insert_with(|| self.files.identity(path).into()).clone()
    }

    /// Reads the chosen paths again.
    pub(crate) fn refresh(&mut self, is_chosen: impl Fn(&Path) -> bool) -> Staleness {
        let mut staleness = Staleness::default();
        for (path, old) in self.tried.iter_mut().filter(|(path, _)| is_chosen(path)) {
            let new = self.files.read(path);
            match (&*old, &new) {
                (Ok(header), Ok(text)) if Arc::ptr_eq(&header.text, text) || header.text == *text => continue,
                (Err(old), Err(new)) if old == new => continue,
                (Ok(header), Ok(_)) => staleness.edited.push(header.path.clone()),
                _ => staleness.searches_differ = true,
            }
            *old = new.map(|text| Header::shared(path, text));
            self.searches.clear();
        }
        staleness
    }
}

/// How the files differ from those that the last run read.
#[derive(Default)]
pub(crate) struct Staleness {
    edited: Vec<Arc<Path>>,
    /// A file has come or gone.
    searches_differ: bool,
}

impl Staleness {
    pub(crate) fn is_none(&self) -> bool {
        self.edited.is_empty() && !self.searches_differ
    }

    pub(crate) fn affects(&self, chunk: &Chunk) -> bool {
        let is_edited = |path: &Arc<Path>| self.edited.iter().any(|edited| edited.as_os_str() == path.as_os_str());
        chunk.has_searched && (self.searches_differ || chunk.headers.iter().any(is_edited))
    }
}

/// Without `.` and `..`, so that one file has one name.
pub(crate) fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    path.components().for_each(|component| push_normalized(&mut result, component));
    result
}

fn push_normalized(path: &mut PathBuf, component: Component) {
    match (component, path.components().next_back()) {
        (Component::CurDir, _) => {}
        (Component::ParentDir, Some(Component::Normal(_))) => drop(path.pop()),
        _ => path.push(component),
    }
}
