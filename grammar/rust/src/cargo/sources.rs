//! Where the sources of dependencies lie, and which of them the project overrides.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use invar_syntax::{Files, absolute};
use semver::Version;
use serde::Deserialize;

use super::layout::is_downloaded;
use super::lock::sole;
use super::manifest::{Dependencies, FILE_NAME, Manifest, exists, folder_of};
use super::package::Source;

#[derive(Default)]
pub(super) struct Sources {
    /// Folders with a package in each `name` or `name-version`.
    vendors: Vec<PathBuf>,
    /// Cargo's own folder, with one such folder for each registry.
    registries: Option<PathBuf>,
    /// The root is itself a copy among others. Its lock file is its author's, not that of the build that fetched it.
    pub is_downloaded: bool,
    pub overrides: Vec<Override>,
}

/// An entry of `[patch]`, `[replace]` or `paths`.
pub(super) struct Override {
    pub package: String,
    /// The registry or repository that is patched. The other kinds replace a version from anywhere.
    pub patched: Option<String>,
    /// The manifest, if it is at a path.
    pub manifest: Option<PathBuf>,
}

impl Override {
    pub(super) fn patches(&self, source: &Source) -> bool {
        fn plain(url: &str) -> &str {
            let url = url.trim_end_matches('/').trim_end_matches(".git");
            if is_crates_io(url) { "crates-io" } else { url }
        }
        let (Source::Registry(name) | Source::Git(name)) = source else { return false };
        self.patched.as_deref().map(plain) == Some(plain(name))
    }
}

/// The keys of `.cargo/config.toml` that matter here.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Config {
    source: BTreeMap<String, SourceKeys>,
    patch: BTreeMap<String, Dependencies>,
    paths: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct SourceKeys {
    replace_with: Option<String>,
    directory: Option<PathBuf>,
}

impl Sources {
    pub(super) fn read(files: &dyn Files, root: &Manifest, cargo_home: Option<&Path>) -> Self {
        let folder = root.folder();
        if is_downloaded(files, folder) {
            return Self { vendors: vec![folder_of(folder).into()], is_downloaded: true, ..Self::default() };
        }
        let mut sources = Self { registries: cargo_home.map(|home| home.join("registry/src")), ..Self::default() };
        sources.add_patches(folder, &root.keys.patch);
        for (specification, written) in &root.keys.replace {
            let manifest = written.get_ref().keys().path.map(|path| root.locate(path).join(FILE_NAME));
            sources.overrides.push(Override { package: package_of(specification).into(), patched: None, manifest });
        }
        // The nearest file decides each key.
        let (mut replacements, mut directories) = (BTreeMap::new(), BTreeMap::new());
        for home in folder.ancestors().map(|above| above.join(".cargo")).chain(cargo_home.map(Path::to_path_buf)) {
            let text = ["config", "config.toml"].iter().find_map(|name| files.read(&home.join(name)).ok());
            let Some(config) = text.and_then(|text| toml::from_str::<Config>(&text).ok()) else { continue };
            let base = folder_of(&home);
            sources.add_patches(base, &config.patch);
            for path in &config.paths {
                let manifest = Manifest::read(files, &absolute(&base.join(path).join(FILE_NAME)));
                let package = manifest.and_then(|manifest| manifest.ok()?.keys.package);
                sources.overrides.extend(package.map(|keys| Override {
                    package: keys.name,
                    patched: None,
                    manifest: None,
                }));
            }
            for (name, keys) in config.source {
                if let Some(other) = keys.replace_with {
                    replacements.entry(name.clone()).or_insert(other);
                }
                if let Some(directory) = keys.directory {
                    directories.entry(name).or_insert(absolute(&base.join(directory)));
                }
            }
        }
        directories.retain(|name, _| replacements.values().any(|used| used == name));
        sources.vendors =
            if directories.is_empty() { vec![folder.join("vendor")] } else { directories.into_values().collect() };
        sources
    }

    fn add_patches(&mut self, base: &Path, patches: &BTreeMap<String, Dependencies>) {
        for (patched, table) in patches {
            for (key, written) in table {
                let keys = written.get_ref().keys();
                self.overrides.push(Override {
                    package: keys.package.unwrap_or_else(|| key.clone()),
                    patched: Some(patched.clone()),
                    manifest: keys.path.map(|path| absolute(&base.join(path).join(FILE_NAME))),
                });
            }
        }
    }

    /// The manifests in vendor folders that may be of this version.
    pub(super) fn vendored(&self, name: &str, version: &Version) -> Vec<PathBuf> {
        let manifests =
            |vendor: &PathBuf| [format!("{name}-{version}"), name.into()].map(|each| vendor.join(each).join(FILE_NAME));
        self.vendors.iter().flat_map(manifests).collect()
    }

    /// The manifests in vendor folders that may be of any version.
    pub(super) fn all_vendored(&self, files: &dyn Files, name: &str) -> Vec<PathBuf> {
        let is_named = |folder: &PathBuf| {
            let rest = folder.file_name().and_then(|own| own.to_str()?.strip_prefix(name));
            rest.is_some_and(|rest| {
                rest.is_empty() || rest.strip_prefix('-').is_some_and(|rest| Version::parse(rest).is_ok())
            })
        };
        let folders = self.vendors.iter().flat_map(|vendor| files.entries(vendor));
        folders.filter(is_named).map(|folder| folder.join(FILE_NAME)).collect()
    }

    /// The manifest in Cargo's own folder. `source` is as in the lock file.
    pub(super) fn in_registry(
        &self,
        files: &dyn Files,
        name: &str,
        version: &Version,
        source: &str,
    ) -> Option<PathBuf> {
        let manifest = |registry: &PathBuf| registry.join(format!("{name}-{version}")).join(FILE_NAME);
        let mut registries = files.entries(self.registries.as_ref()?);
        registries.retain(|registry| exists(files, &manifest(registry)));
        // A registry's folder is named after its host.
        let is_at = |host: &str, registry: &Path| {
            registry.file_name().and_then(|own| own.to_str()?.rsplit_once('-')).is_some_and(|(own, _)| own == host)
        };
        let host = source.split_once("://")?.1.split(['/', ':']).next()?;
        let own = sole(registries.iter().filter(|registry| is_at(host, registry)));
        if !is_crates_io(source) {
            return own.map(manifest);
        }
        // A mirror of crates.io has a host that the lock file does not show.
        registries
            .iter()
            .find(|registry| is_at("index.crates.io", registry))
            .or(own)
            .or(sole(&registries))
            .map(manifest)
    }
}

fn is_crates_io(url: &str) -> bool {
    url.contains("://github.com/rust-lang/crates.io-index") || url.contains("://index.crates.io")
}

/// The name in `name:1.0.0`, `name@1.0.0`, `URL#name:1.0.0` or `URL/name#1.0.0`.
fn package_of(specification: &str) -> &str {
    let named = match specification.rsplit_once('#') {
        Some((url, version)) if Version::parse(version).is_ok() => url.rsplit('/').next().unwrap_or(url),
        Some((_, named)) => named,
        None => specification,
    };
    named.split([':', '@']).next().unwrap_or(named)
}
