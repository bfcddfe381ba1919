//! One package, with what it inherits from its workspace filled in.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use invar_ir::Symbol;
use semver::{Version, VersionReq};
use toml::Spanned;

use super::layout::Manifests;
use super::manifest::{DependencyKeys, FILE_NAME, Inherited, Manifest, ManifestProblem, SharedKeys, TextOr};
use super::targets::{self, Target, in_code};

#[derive(Debug, PartialEq)]
pub(crate) struct Package {
    pub manifest: PathBuf,
    pub targets: Vec<Target>,
    /// One for each key, in the order of the keys.
    pub dependencies: Vec<Dependency>,
    pub(super) name: String,
    pub(super) version: Version,
    pub(super) features: BTreeMap<String, Vec<String>>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Dependency {
    /// The manifest's key, with `_` for `-`.
    pub key: Symbol,
    /// Whether code calls it by the key. Otherwise it goes by the name of its library.
    pub is_renamed: bool,
    /// One for each table that has the key.
    pub(super) declarations: Vec<Declaration>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Declaration {
    /// As the table of features spells it.
    pub key: String,
    pub package: String,
    pub source: Source,
    pub requirement: Option<VersionReq>,
    pub is_optional: bool,
    pub is_for_development: bool,
    /// With `default`, unless that is turned off.
    pub features: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Source {
    /// The manifest.
    Path(PathBuf),
    /// By the key that `[patch]` has for it.
    Registry(String),
    Git(String),
}

impl Declaration {
    pub(super) fn accepts(&self, version: &Version) -> bool {
        self.requirement.as_ref().is_none_or(|requirement| requirement.matches(version))
    }
}

impl Package {
    /// `None` for a workspace's manifest without a package.
    pub(super) fn new(manifests: &mut Manifests, manifest: &Manifest) -> Result<Option<Self>, ManifestProblem> {
        let Some(keys) = &manifest.keys.package else { return Ok(None) };
        let mut reader = Reader { manifests, manifest };
        let version = match reader.value("version", &keys.version, |shared| &shared.version)? {
            Some((text, at)) => {
                Version::parse(text.trim()).map_err(|_| manifest.problem(at, format!("`{text}` is not a version")))?
            }
            None => Version::new(0, 0, 0),
        };
        let edition = match reader.value("edition", &keys.edition, |shared| &shared.edition)? {
            Some((text, at)) => targets::edition(manifest, &text, at)?,
            None => 2015,
        };
        Ok(Some(Self {
            manifest: manifest.path.clone(),
            dependencies: reader.dependencies()?,
            targets: targets::targets(manifests.files, manifest, keys, edition)?,
            name: keys.name.clone(),
            version,
            features: manifest.keys.features.clone(),
        }))
    }

    pub(super) fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.dependencies.iter().flat_map(|dependency| &dependency.declarations)
    }
}

struct Reader<'a, 'f> {
    manifests: &'a mut Manifests<'f>,
    manifest: &'a Manifest,
}

impl Reader<'_, '_> {
    /// A key of `[package]` and its place.
    fn value(
        &mut self,
        key: &str,
        written: &Option<Spanned<TextOr<Inherited>>>,
        shared: fn(&SharedKeys) -> &Option<String>,
    ) -> Result<Option<(String, Range<usize>)>, ManifestProblem> {
        let Some(written) = written else { return Ok(None) };
        let text = match written.get_ref() {
            TextOr::Text(text) => Some(text.clone()),
            TextOr::Table(Inherited { workspace: false }) => None,
            TextOr::Table(_) => {
                let root = self.workspace(key, written.span())?;
                root.keys.workspace.as_ref().and_then(|workspace| shared(&workspace.package).clone())
            }
        };
        let missing = || self.manifest.problem(written.span(), format!("`{key}` is not set in `[workspace.package]`"));
        Ok(Some((text.ok_or_else(missing)?, written.span())))
    }

    fn workspace(&mut self, key: &str, at: Range<usize>) -> Result<Rc<Manifest>, ManifestProblem> {
        self.manifests.workspace_of(&self.manifest.path).unwrap_or_else(|| {
            Err(self.manifest.problem(at, format!("`{key}` is inherited, but the package is in no workspace")))
        })
    }

    fn dependencies(&mut self) -> Result<Vec<Dependency>, ManifestProblem> {
        let keys = &self.manifest.keys;
        let general = [(&keys.dependencies, false), (&keys.build_dependencies, false), (&keys.dev_dependencies, true)];
        let specific = keys.target.values().flat_map(|keys| {
            [(&keys.dependencies, false), (&keys.build_dependencies, false), (&keys.dev_dependencies, true)]
        });
        let mut by_key = BTreeMap::new();
        for (table, is_for_development) in general.into_iter().chain(specific) {
            for (key, written) in table {
                let (declaration, is_renamed) = self.declaration(key, written, is_for_development)?;
                let new = || Dependency { key: in_code(key), is_renamed: false, declarations: Vec::new() };
                let dependency = by_key.entry(in_code(key)).or_insert_with(new);
                dependency.is_renamed |= is_renamed;
                dependency.declarations.push(declaration);
            }
        }
        Ok(by_key.into_values().collect())
    }

    /// Also says whether it names its package apart from its key.
    fn declaration(
        &mut self,
        key: &str,
        written: &Spanned<TextOr<DependencyKeys>>,
        is_for_development: bool,
    ) -> Result<(Declaration, bool), ManifestProblem> {
        let own = written.get_ref().keys();
        let root = own.workspace.then(|| self.workspace(key, written.span())).transpose()?;
        let (home, written) = match &root {
            None => (self.manifest, written),
            Some(root) => {
                let shared = root.keys.workspace.as_ref().and_then(|workspace| workspace.dependencies.get(key));
                let message = || format!("`{key}` is not in `[workspace.dependencies]`");
                (&**root, shared.ok_or_else(|| self.manifest.problem(written.span(), message()))?)
            }
        };
        let keys = written.get_ref().keys();
        let requirement = keys.version.as_ref().map(|text| {
            VersionReq::parse(text)
                .map_err(|_| home.problem(written.span(), format!("`{text}` is not a version requirement")))
        });
        let source = match (keys.git, keys.path) {
            (Some(url), _) => Source::Git(url),
            (None, Some(path)) => Source::Path(home.locate(path).join(FILE_NAME)),
            (None, None) => Source::Registry(keys.registry.unwrap_or_else(|| "crates-io".into())),
        };
        // A member can add to the workspace's features, and take none away.
        let has_default = keys.default_features != Some(false) || own.default_features == Some(true);
        let mut features =
            [keys.features, own.features, Vec::from_iter(has_default.then(|| "default".into()))].concat();
        features.sort();
        features.dedup();
        let is_renamed = keys.package.is_some();
        let declaration = Declaration {
            key: key.into(),
            package: keys.package.unwrap_or_else(|| key.into()),
            source,
            requirement: requirement.transpose()?,
            is_optional: own.optional,
            is_for_development,
            features,
        };
        Ok((declaration, is_renamed))
    }
}
