//! Cargo workspaces: which one holds a file, and the front end for a file in one.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use invar_rust::{CrateReadings, Crates, RustFrontend};
use invar_syntax::{FileError, Files, Frontend, Unit};

use super::members::{MAX_BYTES, MAX_MEMBERS};
use super::{Oversize, Project, Tracked};
use crate::config::Settings;
use crate::files::{self, Dialect, FileStore, for_frontend};

/// The files as the Rust front end sees them.
struct RustFiles {
    store: Arc<FileStore>,
    /// Each text and its prepared form. The store goes on watching a file only while its text is held.
    held: DashMap<PathBuf, (Arc<str>, Arc<str>)>,
}

impl Files for RustFiles {
    fn read(&self, path: &Path) -> Result<Arc<str>, FileError> {
        let text = self.store.text(path)?;
        let known = self.held.get(path).filter(|held| Arc::ptr_eq(&held.0, &text)).map(|held| held.1.clone());
        Ok(known.unwrap_or_else(|| {
            let prepared = for_frontend(&text, Dialect::Other);
            self.held.insert(path.into(), (text, prepared.clone()));
            prepared
        }))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        files::identity(path)
    }
}

impl Project {
    fn rust_files(&self) -> RustFiles {
        RustFiles { store: self.files.clone(), held: DashMap::new() }
    }

    /// The manifest of the workspace or the package that holds the file at the absolute `path`.
    pub(crate) fn manifest_of(&self, path: &Path) -> Option<PathBuf> {
        self.manifests.get(path.parent()?, || Crates::manifest_of(&self.rust_files(), path))
    }

    pub(crate) fn crates(&self, manifest: &Path, features: Option<Vec<String>>) -> Arc<Crates> {
        Arc::new(Crates::new(Arc::new(self.rust_files()), manifest.into(), features))
    }

    pub(crate) fn in_workspace(crates: Arc<Crates>, path: &Path, settings: &Settings) -> Box<dyn Tracked> {
        let bits = super::pointer_bits(settings);
        Box::new(CrateFile { inner: RustFrontend::in_workspace(bits, crates, path.into()), bits })
    }

    /// The files of a workspace's crates. One that the settings exclude still counts, since it may call the others.
    pub(crate) fn members_of_workspace(crates: &Crates) -> Result<Vec<PathBuf>, Oversize> {
        let (mut members, mut bytes) = (Vec::new(), 0);
        for (path, size) in crates.sources() {
            members.push(path);
            bytes += size as u64;
            if members.len() > MAX_MEMBERS {
                return Err(Oversize::Members(".rs"));
            } else if bytes > MAX_BYTES {
                return Err(Oversize::Bytes(".rs"));
            }
        }
        Ok(members)
    }
}

struct CrateFile {
    inner: RustFrontend,
    bits: u8,
}

impl Frontend for CrateFile {
    fn update(&mut self, text: Arc<str>) -> Unit {
        self.inner.update(for_frontend(&text, Dialect::Other))
    }
}

impl Tracked for CrateFile {
    /// It differs from that of a file alone.
    fn setup(&mut self, _: &Arc<str>) -> u128 {
        !u128::from(self.bits)
    }

    fn crate_readings(&self) -> Option<CrateReadings> {
        Some(self.inner.readings())
    }
}
