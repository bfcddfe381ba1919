//! Finds the file that an `#include` names, and remembers every path that was tried.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use invar_syntax::{FileError, Files};
use rustc_hash::FxHashMap;

use crate::Options;
use crate::builtin_headers::{self, Precedence};
use crate::chunk::Chunk;
use crate::source::Header;

enum Place {
    Folder(PathBuf),
    BuiltIn(Precedence),
}

#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) header: Arc<Header>,
    /// The place at which an `#include_next` in it goes on.
    pub(crate) next_place: usize,
}

/// Where a search begins.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    /// `"name"`, written in this file.
    Beside(&'a Path),
    Angled,
    Place(usize),
}

pub(crate) struct Headers {
    files: Arc<dyn Files>,
    places: Vec<Place>,
    first_angled: usize,
    tried: FxHashMap<PathBuf, Result<Arc<Header>, FileError>>,
    /// Most searches are repeats, such as those for the headers that all others include.
    searches: FxHashMap<(usize, String), Result<Found, FileError>>,
}

impl Headers {
    pub(crate) fn new(options: &Options, files: Arc<dyn Files>) -> Self {
        let folder = |path: &PathBuf| Place::Folder(path.clone());
        let mut places: Vec<Place> = options.quote_dirs.iter().map(folder).collect();
        let first_angled = places.len();
        // As in GCC, `-I` does not move a system folder forward.
        places.extend(options.include_dirs.iter().filter(|path| !options.system_dirs.contains(path)).map(folder));
        places.push(Place::BuiltIn(Precedence::Preferred));
        places.extend(options.system_dirs.iter().map(folder));
        places.push(Place::BuiltIn(Precedence::Fallback));
        Self { files, places, first_angled, tried: FxHashMap::default(), searches: FxHashMap::default() }
    }

    pub(crate) fn find(&mut self, name: &str, start: Start) -> Result<Found, FileError> {
        let name = name.replace('\\', "/");
        let first = match start {
            Start::Beside(file) => match self.read(&file.parent().unwrap_or(file).join(&name)) {
                Err(FileError::Missing) => 0,
                other => return other.map(|header| Found { header, next_place: 0 }),
            },
            Start::Angled => self.first_angled,
            Start::Place(place) => place,
        };
        let key = (first, name);
        if let Some(result) = self.searches.get(&key) {
            return result.clone();
        }
        let result = self.search(&key.1, first);
        self.searches.insert(key, result.clone());
        result
    }

    fn search(&mut self, name: &str, first: usize) -> Result<Found, FileError> {
        if Path::new(name).is_absolute() {
            return self.read(Path::new(name)).map(|header| Found { header, next_place: 0 });
        }
        for place in first..self.places.len() {
            let result = match &self.places[place] {
                Place::Folder(folder) => self.read(&folder.join(name)),
                Place::BuiltIn(precedence) => builtin_headers::find(name, *precedence).ok_or(FileError::Missing),
            };
            if !matches!(result, Err(FileError::Missing)) {
                return result.map(|header| Found { header, next_place: place + 1 });
            }
        }
        Err(FileError::Missing)
    }

    fn read(&mut self, path: &Path) -> Result<Arc<Header>, FileError> {
        let read = |path: &PathBuf| self.files.read(path).map(|text| Header::shared(path, text));
        self.tried.entry(normalized(path)).or_insert_with_key(read).clone()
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
    for component in path.components() {
        match (component, result.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result
}
