//! What a front end saw of other files, so that it can be told whether they still look the same.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use invar_syntax::{FileError, Files};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use super::{Entry, FileKey, FileStore, Text};

/// One path that was tried.
#[derive(Clone)]
pub(crate) struct Reading {
    pub path: Arc<Path>,
    key: FileKey,
    /// A hash of the file that the path led to, and of its contents or the reason that it had none.
    pub digest: u128,
}

impl Reading {
    fn new(entry: &Entry, text: &Result<Arc<Text>, FileError>) -> Self {
        let contents = match text {
            Ok(text) => text.digest(),
            Err(FileError::Missing) => 0,
            Err(FileError::Unreadable(reason)) => !xxh3_128(reason.as_bytes()),
        };
        let digest = xxh3_128_with_seed(&contents.to_le_bytes(), entry.key.0 ^ u64::from(entry.is_utf8));
        Self { path: entry.path.clone(), key: entry.key, digest }
    }
}

impl FileStore {
    /// What a front end would see at `path` now.
    pub(crate) fn reading(&self, path: &Path) -> Reading {
        let entry = self.saved(path);
        Reading::new(&entry, &self.current(&entry))
    }
}

/// In the order of their keys.
#[derive(Clone, Default)]
pub(crate) struct Readings(Arc<[Reading]>);

impl Readings {
    pub(crate) fn new(mut all: Vec<Reading>) -> Self {
        all.sort_unstable_by_key(|reading| reading.key);
        Self(all.into())
    }

    pub(crate) fn all(&self) -> &[Reading] {
        &self.0
    }

    pub(crate) fn are_current(&self, files: &FileStore) -> bool {
        self.0.iter().all(|old| files.reading(&old.path).digest == old.digest)
    }

    /// Whether they include this file, and it has changed since.
    pub(crate) fn differ_at(&self, key: FileKey, files: &FileStore) -> bool {
        let from = &self.0[self.0.partition_point(|reading| reading.key < key)..];
        from.iter().take_while(|old| old.key == key).any(|old| files.reading(&old.path).digest != old.digest)
    }

    /// Whether none of them is of an editor's unsaved text.
    pub(crate) fn are_saved(&self, files: &FileStore) -> bool {
        self.0.iter().all(|old| {
            let entry = files.saved(&old.path);
            Reading::new(&entry, &entry.text).digest == old.digest
        })
    }
}

/// The files as one front end sees them. It keeps the last answer for each path.
pub(crate) struct Recorder {
    files: Arc<FileStore>,
    log: Mutex<Log>,
}

#[derive(Default)]
struct Log {
    by_path: FxHashMap<OsString, Reading>,
    /// Most edits try no path, and so share one list.
    listed: Option<Readings>,
}

impl Recorder {
    pub(crate) fn new(files: Arc<FileStore>) -> Self {
        Self { files, log: Mutex::default() }
    }

    pub(crate) fn readings(&self) -> Readings {
        let Log { by_path, listed } = &mut *self.log();
        listed.get_or_insert_with(|| Readings::new(by_path.values().cloned().collect())).clone()
    }

    fn record(&self, reading: Reading) {
        let mut log = self.log();
        log.listed = None;
        log.by_path.insert(reading.path.as_os_str().into(), reading);
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for Recorder {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        let entry = self.files.saved(path);
        let text = self.files.current(&entry);
        self.record(Reading::new(&entry, &text));
        Ok(text?.included(entry.is_utf8))
    }

    /// Where a link leads decides `#pragma once` and `..`, so it is recorded too.
    fn identity(&self, path: &Path) -> PathBuf {
        if !self.log().by_path.contains_key(path.as_os_str()) {
            self.record(self.files.reading(path));
        }
        self.files.identity(path)
    }
}
