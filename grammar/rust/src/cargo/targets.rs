//! The crates that a package builds: those that its manifest names, and those that Cargo finds by their place.

use std::ops::Range;
use std::path::{Path, PathBuf};

use invar_ir::Symbol;
use invar_syntax::Files;

use super::manifest::{Manifest, ManifestProblem, PackageKeys, TargetKeys, exists};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Target {
    pub root: PathBuf,
    /// As code spells it.
    pub name: Symbol,
    pub kind: TargetKind,
    pub edition: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TargetKind {
    Library,
    ProcMacro,
    /// A binary, test, example or benchmark.
    Executable,
    BuildScript,
}

pub(super) fn in_code(name: &str) -> Symbol {
    name.replace('-', "_").into()
}

pub(super) fn edition(manifest: &Manifest, text: &str, at: Range<usize>) -> Result<u16, ManifestProblem> {
    let year = text.parse().ok().filter(|year| [2015, 2018, 2021].contains(year) || *year >= 2024);
    year.ok_or_else(|| manifest.problem(at, format!("`{text}` is not an edition")))
}

/// The library comes first, and the build script last.
pub(super) fn targets(
    files: &dyn Files,
    manifest: &Manifest,
    package: &PackageKeys,
    edition: u16,
) -> Result<Vec<Target>, ManifestProblem> {
    let finder = Finder { files, manifest, package, edition };
    let keys = &manifest.keys;
    let mut targets = Vec::from_iter(finder.library()?);
    let main = finder.existing("src/main.rs").map(|root| (package.name.clone(), root));
    let binaries = main.into_iter().chain(finder.discover("src/bin")).collect();
    targets.extend(finder.executables(&keys.bin, package.autobins, binaries)?);
    targets.extend(finder.executables(&keys.test, package.autotests, finder.discover("tests"))?);
    targets.extend(finder.executables(&keys.example, package.autoexamples, finder.discover("examples"))?);
    targets.extend(finder.executables(&keys.bench, package.autobenches, finder.discover("benches"))?);
    let script = match &package.build {
        Some(toml::Value::String(path)) => Some(manifest.locate(path)),
        Some(toml::Value::Boolean(false)) => None,
        _ => finder.existing("build.rs"),
    };
    let kind = TargetKind::BuildScript;
    targets.extend(script.map(|root| Target { root, name: "build_script_build".into(), kind, edition }));
    Ok(targets)
}

struct Finder<'a> {
    files: &'a dyn Files,
    manifest: &'a Manifest,
    package: &'a PackageKeys,
    edition: u16,
}

impl Finder<'_> {
    fn library(&self) -> Result<Option<Target>, ManifestProblem> {
        let implied = TargetKeys::default();
        let Some(keys) = self.manifest.keys.lib.as_ref().or((self.package.autolib != Some(false)).then_some(&implied))
        else {
            return Ok(None);
        };
        let root = keys.path.as_ref().map(|path| self.manifest.locate(path)).or_else(|| self.existing("src/lib.rs"));
        let is_macro = keys.proc_macro || keys.crate_type.iter().any(|kind| kind == "proc-macro");
        let kind = if is_macro { TargetKind::ProcMacro } else { TargetKind::Library };
        let name = in_code(keys.name.as_ref().unwrap_or(&self.package.name));
        let edition = self.edition_of(keys)?;
        Ok(root.map(|root| Target { root, name, kind, edition }))
    }

    /// The declared targets of one kind, and the `found` ones that they leave over.
    fn executables(
        &self,
        declared: &[TargetKeys],
        is_automatic: Option<bool>,
        mut found: Vec<(String, PathBuf)>,
    ) -> Result<Vec<Target>, ManifestProblem> {
        let target =
            |name: &str, root, edition| Target { root, name: in_code(name), kind: TargetKind::Executable, edition };
        let mut targets = Vec::new();
        for keys in declared {
            let name = keys.name.as_ref().unwrap_or(&self.package.name);
            let by_name = || found.iter().find(|(other, _)| other == name).map(|(_, root)| root.clone());
            if let Some(root) = keys.path.as_ref().map(|path| self.manifest.locate(path)).or_else(by_name) {
                targets.push(target(name, root, self.edition_of(keys)?));
            }
        }
        // In the edition of 2015, declaring one target turns the search for its kind off.
        if is_automatic.unwrap_or(self.edition > 2015 || declared.is_empty()) {
            found
                .retain(|(name, root)| !targets.iter().any(|known| known.name == in_code(name) || known.root == *root));
            targets.extend(found.into_iter().map(|(name, root)| target(&name, root, self.edition)));
        }
        Ok(targets)
    }

    /// The names and roots of `folder/NAME.rs` and `folder/NAME/main.rs`.
    fn discover(&self, folder: &str) -> Vec<(String, PathBuf)> {
        let target = |entry: PathBuf| {
            let name = entry.file_name()?.to_str().filter(|name| !name.starts_with('.'))?;
            match name.strip_suffix(".rs") {
                Some(stem) => Some((stem.into(), entry.clone())),
                None => Some((name.into(), self.existing(entry.join("main.rs"))?)),
            }
        };
        self.files.entries(&self.manifest.locate(folder)).into_iter().filter_map(target).collect()
    }

    fn existing(&self, path: impl AsRef<Path>) -> Option<PathBuf> {
        Some(self.manifest.locate(path)).filter(|path| exists(self.files, path))
    }

    fn edition_of(&self, keys: &TargetKeys) -> Result<u16, ManifestProblem> {
        keys.edition.as_ref().map_or(Ok(self.edition), |own| edition(self.manifest, own.get_ref(), own.span()))
    }
}
