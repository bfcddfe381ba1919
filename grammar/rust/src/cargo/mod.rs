//! Cargo's packages, targets, dependencies and features, from its files alone. Nothing is run or fetched.

mod features;
mod layout;
mod lock;
mod manifest;
mod package;
mod sources;
mod targets;
mod workspace;

use std::path::{Path, PathBuf};

pub(crate) use package::Package;
pub(crate) use targets::{Target, TargetKind};
pub(crate) use workspace::{Workspace, root_manifest};

/// Where Cargo keeps what it has downloaded.
pub(crate) fn home() -> Option<PathBuf> {
    let given = std::env::var_os("CARGO_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    given.or_else(|| Some(std::env::home_dir()?.join(".cargo")))
}

pub(crate) fn is_manifest_or_lock(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name == manifest::FILE_NAME || name == "Cargo.lock")
}

#[cfg(test)]
mod tests;
