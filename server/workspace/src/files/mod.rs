//! Every file that the product reads: from the editor if it is open there, else from the disk.

mod decode;
mod prepare;
mod reading;

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use dashmap::DashMap;
use invar_syntax::{FileError, Files};
use rustc_hash::FxBuildHasher;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

pub use decode::decode;
pub use invar_syntax::absolute;
pub use prepare::{Dialect, for_frontend};
pub(crate) use reading::{Reading, Readings, Recorder};

/// Seven times SQLite's amalgamation.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// Remembers what it has read, and what it has missed, until it is told to look again.
#[derive(Default)]
pub struct FileStore {
    /// By the bytes of the path, which hash much faster than its components.
    disk: DashMap<OsString, Arc<Entry>, FxBuildHasher>,
    /// A file may be open under several names. The last one that was edited counts.
    overlays: DashMap<FileKey, Vec<Overlay>, FxBuildHasher>,
}

/// A hash of a file's identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileKey(u64);

impl FileKey {
    pub(crate) fn of(identity: &Path) -> Self {
        Self(xxh3_64(identity.as_os_str().as_encoded_bytes()))
    }
}

struct Entry {
    path: Arc<Path>,
    key: FileKey,
    stamp: Option<Stamp>,
    is_utf8: bool,
    text: Result<Arc<Text>, FileError>,
}

struct Overlay {
    path: PathBuf,
    text: Arc<Text>,
}

struct Text {
    shown: Arc<str>,
    /// As a header, made when it is first included.
    included: OnceLock<Arc<str>>,
    digest: OnceLock<u128>,
}

impl Text {
    fn new(shown: Arc<str>) -> Arc<Self> {
        Arc::new(Self { shown, included: OnceLock::new(), digest: OnceLock::new() })
    }

    fn included(&self, is_utf8: bool) -> Arc<str> {
        self.included.get_or_init(|| for_frontend(&self.shown, Dialect::C { is_utf8 })).clone()
    }

    /// How many of the references to `shown` are its own.
    fn own_references(&self) -> usize {
        1 + usize::from(self.included.get().is_some_and(|included| Arc::ptr_eq(included, &self.shown)))
    }

    fn digest(&self) -> u128 {
        *self.digest.get_or_init(|| xxh3_128(self.shown.as_bytes()))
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
        self.current(&self.saved(path)).map(|text| text.shown.clone())
    }

    /// Whether `text` is what the disk holds.
    pub(crate) fn is_saved(&self, path: &Path, text: &Arc<str>) -> bool {
        self.saved(path).text.as_ref().is_ok_and(|saved| saved.shown == *text)
    }

    /// Whether the editor holds no text that differs from the disk's.
    pub(crate) fn is_all_saved(&self) -> bool {
        let texts =
            self.overlays.iter().filter_map(|all| all.last().map(|it| (it.path.clone(), it.text.shown.clone())));
        Vec::from_iter(texts).iter().all(|(path, text)| self.is_saved(path, text))
    }

    /// How the C compiler reads the saved file, which also holds for an unsaved version of it.
    pub fn c_dialect(&self, path: &Path) -> Dialect {
        Dialect::C { is_utf8: self.saved(path).is_utf8 }
    }

    pub fn set_overlay(&self, path: &Path, text: Arc<str>) {
        let mut overlays = self.overlays.entry(FileKey::of(&identity(path))).or_default();
        let path = absolute(path);
        overlays.retain(|overlay| overlay.path != path);
        overlays.push(Overlay { path, text: Text::new(text) });
    }

    pub fn remove_overlay(&self, path: &Path) {
        let spelled = absolute(path);
        self.overlays.retain(|_, overlays| {
            overlays.retain(|overlay| overlay.path != spelled);
            !overlays.is_empty()
        });
        self.invalidate(path);
    }

    /// The file was created, changed or deleted.
    pub fn invalidate(&self, path: &Path) {
        let (spelled, real) = (absolute(path), FileKey::of(&identity(path)));
        self.disk.retain(|_, entry| entry.key != real && absolute(&entry.path) != spelled);
    }

    /// Forgets every file that differs on the disk, and returns their identities.
    pub fn refresh(&self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        self.disk.retain(|_, entry| {
            let is_current = Stamp::of(&entry.path) == entry.stamp;
            if !is_current {
                changed.push(identity(&entry.path));
            }
            is_current
        });
        changed.sort();
        changed.dedup();
        changed
    }

    /// Forgets the texts that nothing else refers to. A path that had no file takes little room, and its users must
    /// still hear of a new one.
    pub(crate) fn forget_unused(&self, keeps_misses: bool) {
        self.disk.retain(|_, entry| match &entry.text {
            Ok(text) => Arc::strong_count(&entry.path) > 1 || Arc::strong_count(&text.shown) > text.own_references(),
            Err(_) => keeps_misses,
        });
    }

    fn current(&self, entry: &Entry) -> Result<Arc<Text>, FileError> {
        let overlay = self.overlays.get(&entry.key).and_then(|overlays| Some(overlays.last()?.text.clone()));
        overlay.map_or_else(|| entry.text.clone(), Ok)
    }

    fn saved(&self, path: &Path) -> Arc<Entry> {
        if let Some(entry) = self.disk.get(path.as_os_str()) {
            return entry.clone();
        }
        let loaded = Arc::new(load(path));
        self.disk.entry(path.into()).or_insert(loaded).clone()
    }
}

impl Files for FileStore {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        let entry = self.saved(path);
        Ok(self.current(&entry)?.included(entry.is_utf8))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }
}

fn load(path: &Path) -> Entry {
    let stamp = Stamp::of(path);
    let decoded = read_bytes(path, MAX_FILE_BYTES).map(|bytes| decode(&bytes));
    Entry {
        path: path.into(),
        key: FileKey::of(&if stamp.is_some() { identity(path) } else { absolute(path) }),
        stamp,
        is_utf8: decoded.as_ref().map_or(true, |decoded| decoded.is_utf8),
        text: decoded.map(|decoded| Text::new(decoded.text)),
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

/// An absolute path to the same file. It follows links only if a `..` would otherwise lead to another.
pub fn located(path: &Path) -> PathBuf {
    let plain = absolute(path);
    let real = path.components().any(|part| part == Component::ParentDir).then(|| identity(path));
    real.filter(|real| *real != identity(&plain)).unwrap_or(plain)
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
