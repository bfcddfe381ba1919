//! Which version of a dependency each package uses, from any version of `Cargo.lock`.

use std::path::Path;

use invar_syntax::{FileError, Files};
use semver::Version;
use serde::Deserialize;

use super::package::{Declaration, Package, Source};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Lock {
    package: Vec<Locked>,
    /// The oldest files keep one package apart.
    root: Option<Locked>,
}

#[derive(Deserialize)]
pub(super) struct Locked {
    name: String,
    version: String,
    /// A package at a path has none.
    pub source: Option<String>,
    /// Each is `name`, `name version` or `name version (source)`: as much as tells it from the others.
    #[serde(default)]
    dependencies: Vec<String>,
}

impl Lock {
    /// `None` if there is no such file. A broken one locks versions that nobody can tell.
    pub(super) fn read(files: &dyn Files, folder: &Path) -> Option<Self> {
        match files.read(&folder.join("Cargo.lock")) {
            Err(FileError::Missing) => None,
            text => Some(text.ok().and_then(|text| toml::from_str(&text).ok()).unwrap_or_default()),
        }
    }

    /// The one entry that `from` uses for a declaration. `is_local` says that `from` is at a path.
    pub(super) fn choice(&self, from: &Package, is_local: bool, wanted: &Declaration) -> Option<&Locked> {
        let is_from =
            |entry: &&Locked| entry.source.is_none() == is_local && entry.version().as_ref() == Some(&from.version);
        // A new version of a member changes none of its dependencies.
        let by_name = || sole(self.named(&from.name).filter(|entry| is_local && entry.source.is_none()));
        let user = sole(self.named(&from.name).filter(is_from)).or_else(by_name)?;
        sole(self.named(&wanted.package).filter(|entry| {
            entry.version().is_some_and(|version| wanted.accepts(&version))
                && (entry.source.is_none() || entry.is_from_git() == matches!(wanted.source, Source::Git(_)))
                && user.dependencies.iter().any(|mention| entry.is_meant_by(mention))
        }))
    }

    /// Whether another source has a package of the same name and version, so that a folder could hold either.
    pub(super) fn has_twin(&self, entry: &Locked) -> bool {
        let is_twin = |other: &Locked| other.version == entry.version && other.source != entry.source;
        self.named(&entry.name).any(|other| other.source.is_some() && is_twin(other))
    }

    fn named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Locked> {
        self.package.iter().chain(&self.root).filter(move |entry| entry.name == name)
    }
}

impl Locked {
    pub(super) fn version(&self) -> Option<Version> {
        Version::parse(&self.version).ok()
    }

    pub(super) fn is_from_git(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.starts_with("git+"))
    }

    fn is_meant_by(&self, mention: &str) -> bool {
        // Only the entry itself is sure to have the commit after `#`.
        fn place(source: &str) -> &str {
            source.split('#').next().unwrap_or(source)
        }
        let mut words = mention.splitn(3, ' ');
        words.next() == Some(&self.name)
            && words.next().is_none_or(|version| version == self.version)
            && words
                .next()
                .is_none_or(|source| self.source.as_deref().map(place) == Some(place(source.trim_matches(['(', ')']))))
    }
}

/// The only item, if there is exactly one.
pub(super) fn sole<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    items.next().filter(|_| items.next().is_none())
}
