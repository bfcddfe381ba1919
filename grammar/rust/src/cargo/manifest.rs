//! The keys of `Cargo.toml` that decide what is compiled, as they are written.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use invar_syntax::{FileError, Files, absolute};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use toml::Spanned;

pub(super) const FILE_NAME: &str = "Cargo.toml";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ManifestProblem {
    pub path: PathBuf,
    /// From 1.
    pub line: usize,
    pub message: String,
}

pub(super) struct Manifest {
    pub path: PathBuf,
    text: Arc<str>,
    pub keys: Keys,
}

impl Manifest {
    /// `None` if there is no such file.
    pub(super) fn read(files: &dyn Files, path: &Path) -> Option<Result<Self, ManifestProblem>> {
        Some(match files.read(path) {
            Ok(text) => Self::parse(path, text),
            Err(FileError::Missing) => return None,
            Err(FileError::Unreadable(reason)) => Err(problem(path, "", 0, format!("it cannot be read: {reason}"))),
        })
    }

    fn parse(path: &Path, text: Arc<str>) -> Result<Self, ManifestProblem> {
        let keys: Keys = toml::from_str(&text).map_err(|error| {
            let message = error.message().trim().replace("missing field", "missing key");
            problem(path, &text, error.span().map_or(0, |span| span.start), message)
        })?;
        if keys.package.is_none() && keys.workspace.is_none() {
            return Err(problem(path, &text, 0, "it has neither a `[package]` nor a `[workspace]`".into()));
        }
        Ok(Self { path: path.into(), text, keys })
    }

    pub(super) fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Where a path that is written in this manifest leads.
    pub(super) fn locate(&self, path: impl AsRef<Path>) -> PathBuf {
        absolute(&self.folder().join(path))
    }

    pub(super) fn problem(&self, at: Range<usize>, message: String) -> ManifestProblem {
        problem(&self.path, &self.text, at.start, message)
    }
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

pub(super) fn exists(files: &dyn Files, path: &Path) -> bool {
    files.read(path).is_ok()
}

fn problem(path: &Path, text: &str, offset: usize, message: String) -> ManifestProblem {
    let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    ManifestProblem { path: path.into(), line, message }
}

pub(super) type Dependencies = BTreeMap<String, Spanned<TextOr<DependencyKeys>>>;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub(super) struct Keys {
    #[serde(alias = "project")]
    pub package: Option<PackageKeys>,
    pub workspace: Option<WorkspaceKeys>,
    pub lib: Option<TargetKeys>,
    pub bin: Vec<TargetKeys>,
    pub test: Vec<TargetKeys>,
    pub example: Vec<TargetKeys>,
    pub bench: Vec<TargetKeys>,
    pub features: BTreeMap<String, Vec<String>>,
    pub dependencies: Dependencies,
    #[serde(alias = "dev_dependencies")]
    pub dev_dependencies: Dependencies,
    #[serde(alias = "build_dependencies")]
    pub build_dependencies: Dependencies,
    pub target: BTreeMap<String, PlatformKeys>,
    pub patch: BTreeMap<String, Dependencies>,
    pub replace: Dependencies,
}

#[derive(Deserialize)]
#[serde(expecting = "a table")]
pub(super) struct PackageKeys {
    pub name: String,
    pub version: Option<Spanned<TextOr<Inherited>>>,
    pub edition: Option<Spanned<TextOr<Inherited>>>,
    pub workspace: Option<String>,
    pub build: Option<toml::Value>,
    pub autolib: Option<bool>,
    pub autobins: Option<bool>,
    pub autotests: Option<bool>,
    pub autoexamples: Option<bool>,
    pub autobenches: Option<bool>,
}

/// `key.workspace = true`.
#[derive(Deserialize)]
pub(super) struct Inherited {
    pub workspace: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a table")]
pub(super) struct WorkspaceKeys {
    pub members: Vec<Spanned<String>>,
    pub exclude: Vec<String>,
    pub package: SharedKeys,
    pub dependencies: Dependencies,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "a table")]
pub(super) struct SharedKeys {
    pub version: Option<String>,
    pub edition: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", expecting = "a table")]
pub(super) struct TargetKeys {
    pub name: Option<String>,
    pub path: Option<String>,
    pub edition: Option<Spanned<String>>,
    #[serde(alias = "proc_macro")]
    pub proc_macro: bool,
    #[serde(alias = "crate_type")]
    pub crate_type: Vec<String>,
}

/// A `[target.'cfg(…)']` table.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", expecting = "a table")]
pub(super) struct PlatformKeys {
    pub dependencies: Dependencies,
    #[serde(alias = "dev_dependencies")]
    pub dev_dependencies: Dependencies,
    #[serde(alias = "build_dependencies")]
    pub build_dependencies: Dependencies,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub(super) struct DependencyKeys {
    pub version: Option<String>,
    pub path: Option<String>,
    pub git: Option<String>,
    #[serde(alias = "registry-index")]
    pub registry: Option<String>,
    pub package: Option<String>,
    pub workspace: bool,
    pub optional: bool,
    pub features: Vec<String>,
    #[serde(alias = "default_features")]
    pub default_features: Option<bool>,
}

/// A string or a table. Serde's untagged enums would lose the position and the reason of a mistake in the table.
pub(super) enum TextOr<T> {
    Text(String),
    Table(T),
}

impl TextOr<DependencyKeys> {
    pub(super) fn keys(&self) -> DependencyKeys {
        match self {
            Self::Text(version) => DependencyKeys { version: Some(version.clone()), ..DependencyKeys::default() },
            Self::Table(keys) => keys.clone(),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for TextOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TextOrVisitor(PhantomData))
    }
}

struct TextOrVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for TextOrVisitor<T> {
    type Value = TextOr<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string or a table")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        Ok(TextOr::Text(text.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map)).map(TextOr::Table)
    }
}
