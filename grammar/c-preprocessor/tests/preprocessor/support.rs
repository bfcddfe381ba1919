//! Files in memory and on disk, and short ways to run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use invar_c_preprocessor::{Item, Options, Preprocessed, Preprocessor};
use invar_syntax::{FileError, Files};

pub(crate) const MAIN: &str = "/project/main.c";

#[derive(Default)]
pub(crate) struct Memory(Mutex<HashMap<PathBuf, Arc<str>>>);

impl Memory {
    pub(crate) fn with(files: &[(&str, &str)]) -> Arc<Self> {
        let memory = Arc::new(Self::default());
        files.iter().for_each(|(name, text)| memory.write(name, text));
        memory
    }

    pub(crate) fn remove(&self, name: &str) {
        self.0.lock().unwrap().remove(&Path::new("/project").join(name));
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        self.0.lock().unwrap().insert(Path::new("/project").join(name), text.into());
    }
}

impl Files for Memory {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        self.0.lock().unwrap().get(path).cloned().ok_or(FileError::Missing)
    }
}

pub(crate) struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        std::fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into()).map_err(|_| FileError::Missing)
    }
}

pub(crate) fn preprocessor(files: Arc<dyn Files>) -> Preprocessor {
    Preprocessor::new(Path::new(MAIN), &Options::default(), files)
}

pub(crate) fn run_with(text: &str, files: &[(&str, &str)]) -> Preprocessed {
    preprocessor(Memory::with(files)).update(text.into())
}

pub(crate) fn run(text: &str) -> Preprocessed {
    run_with(text, &[])
}

pub(crate) fn spelled(item: &Item) -> String {
    item.tokens.iter().map(|token| token.text()).collect::<Vec<_>>().join(" ")
}

/// The tokens of the file's own items.
pub(crate) fn own_text(result: &Preprocessed) -> String {
    let own = result.items.iter().filter(|placed| placed.item.header.is_none());
    own.map(|placed| spelled(&placed.item)).collect::<Vec<_>>().join(" ")
}
