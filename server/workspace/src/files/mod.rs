//! Every file that the product reads: from the editor if it is open there, else from the disk.

mod decode;
mod prepare;

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use dashmap::DashMap;
use invar_syntax::{FileError, Files};

pub use decode::decode;
pub use invar_syntax::absolute;
pub use prepare::{Dialect, for_frontend};

/// Seven times SQLite's amalgamation.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// Remembers what it has read, and what it has missed, until it is told to look again.
#[derive(Default)]
pub struct FileStore {
    disk: DashMap<PathBuf, Entry>,
    overlays: DashMap<PathBuf, Overlay>,
}

#[derive(Clone)]
struct Entry {
    identity: Arc<Path>,
    stamp: Option<Stamp>,
    is_utf8: bool,
    text: Result<Text, FileError>,
}

struct Overlay {
    identity: PathBuf,
    text: Text,
}

#[derive(Clone)]
struct Text {
    shown: Arc<str>,
    /// As a header, made when it is first included.
    included: Arc<std::sync::OnceLock<Arc<str>>>,
}

impl From<Arc<str>> for Text {
    fn from(shown: Arc<str>) -> Self {
        Self { shown, included: Arc::default() }
    }
}

/// Tells two versions of a file apart without reading them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp(u64, Option<SystemTime>);

impl Stamp {
    pub fn of(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(|metadata| Self(metadata.len(), metadata.modified().ok()))
    }
}

impl FileStore {
    /// The text as its user sees it.
    pub fn text(&self, path: &Path) -> Result<Arc<str>, FileError> {
        self.current(path).text.map(|text| text.shown)
    }

    /// How the C compiler reads the saved file, which also holds for an unsaved version of it.
    pub fn c_dialect(&self, path: &Path) -> Dialect {
        Dialect::C { is_utf8: self.saved(path).is_utf8 }
    }

    pub fn set_overlay(&self, path: &Path, text: Arc<str>) {
        self.overlays.insert(absolute(path), Overlay { identity: identity(path), text: text.into() });
    }

    pub fn remove_overlay(&self, path: &Path) {
        self.overlays.remove(&absolute(path));
        self.invalidate(path);
    }

    /// The file was created, changed or deleted.
    pub fn invalidate(&self, path: &Path) {
        let (spelled, real) = (absolute(path), identity(path));
        self.disk.retain(|key, entry| *entry.identity != *real && absolute(key) != spelled);
    }

    /// Forgets every file that differs on the disk, and returns their identities.
    pub fn refresh(&self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        self.disk.retain(|path, entry| {
            let is_current = Stamp::of(path) == entry.stamp;
            if !is_current {
                changed.push(identity(path));
            }
            is_current
        });
        changed.sort();
        changed.dedup();
        changed
    }

    fn current(&self, path: &Path) -> Entry {
        let mut entry = self.saved(path);
        if let Some(overlay) = self.overlays.iter().find(|overlay| *overlay.identity == *entry.identity) {
            entry.text = Ok(overlay.text.clone());
        }
        entry
    }

    fn saved(&self, path: &Path) -> Entry {
        if let Some(entry) = self.disk.get(path) {
            return entry.clone();
        }
        let loaded = load(path);
        self.disk.entry(path.into()).or_insert(loaded).clone()
    }
}

impl Files for FileStore {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        let Entry { text, is_utf8, .. } = self.current(path);
        let Text { shown, included } = text?;
        Ok(included.get_or_init(|| for_frontend(&shown, Dialect::C { is_utf8 })).clone())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }
}

fn load(path: &Path) -> Entry {
    let stamp = Stamp::of(path);
    let decoded = read_bytes(path, MAX_FILE_BYTES).map(|bytes| decode(&bytes));
    Entry {
        identity: if stamp.is_some() { identity(path) } else { absolute(path) }.into(),
        stamp,
        is_utf8: decoded.as_ref().map_or(true, |decoded| decoded.is_utf8),
        text: decoded.map(|decoded| decoded.text.into()),
    }
}

/// Reads a regular file. Opening a pipe could block for ever, and a device need not end.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let metadata = fs::metadata(path).map_err(file_error)?;
    refuse_irregular(&metadata)?;
    let too_large = || FileError::Unreadable(format!("it is larger than the limit of {} MB", limit >> 20));
    if metadata.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)).map_err(file_error)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

fn refuse_irregular(metadata: &Metadata) -> Result<(), FileError> {
    match metadata.is_file() {
        true => Ok(()),
        // A search for the header `<memory>` goes on past a folder of that name.
        false if metadata.is_dir() => Err(FileError::Missing),
        false => Err(FileError::Unreadable("it is a pipe or a device, not a regular file".into())),
    }
}

fn file_error(error: io::Error) -> FileError {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => FileError::Missing,
        ErrorKind::PermissionDenied => FileError::Unreadable("permission denied".into()),
        _ => FileError::Unreadable(error.to_string()),
    }
}

pub fn describe(error: &FileError) -> String {
    match error {
        FileError::Missing => "no such file".into(),
        FileError::Unreadable(reason) => reason.clone(),
    }
}

/// The same for every way to spell the path of one file.
pub fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| absolute(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unsaved_version_comes_first_under_any_spelling() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("src")).unwrap();
        let (header, detour) = (folder.path().join("a.h"), folder.path().join("src/../a.h"));
        fs::write(&header, "saved").unwrap();
        let store = FileStore::default();
        assert!(Arc::ptr_eq(&store.read(&detour).unwrap(), &store.read(&detour).unwrap()));
        store.set_overlay(&header, "unsaved".into());
        assert_eq!(&*store.read(&detour).unwrap(), "unsaved");
        store.remove_overlay(&header);
        assert_eq!(&*store.read(&detour).unwrap(), "saved");
    }

    #[test]
    fn a_refresh_notices_new_changed_and_deleted_files() {
        let folder = tempfile::tempdir().unwrap();
        let header = identity(folder.path()).join("a.h");
        let store = FileStore::default();
        assert_eq!(store.read(&header), Err(FileError::Missing));
        for text in ["one", "three"] {
            fs::write(&header, text).unwrap();
            assert_eq!(store.refresh(), std::slice::from_ref(&header));
            assert_eq!(&*store.read(&header).unwrap(), text);
            assert!(store.refresh().is_empty());
        }
        fs::remove_file(&header).unwrap();
        assert_eq!(store.refresh(), std::slice::from_ref(&header));
        assert_eq!(store.read(&header), Err(FileError::Missing));
    }
}
