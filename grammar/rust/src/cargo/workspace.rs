//! A workspace's packages, and the package that each of their dependencies leads to.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use invar_ir::Symbol;
use invar_syntax::{Files, absolute};
use rustc_hash::FxHashMap;

use super::features::Unification;
use super::layout::{self, Manifests};
use super::lock::{Lock, Locked, sole};
use super::manifest::{FILE_NAME, Manifest, ManifestProblem, folder_of};
use super::package::{Declaration, Dependency, Package, Source};
use super::sources::Sources;

/// The manifest of the workspace that holds the file, or of its package if no workspace has that as a member.
pub(crate) fn root_manifest(files: &dyn Files, file: &Path) -> Option<PathBuf> {
    let manifests = &mut Manifests::new(files);
    let file = absolute(file);
    let own =
        file.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|path| manifests.get(path).is_some())?;
    Some(match manifests.workspace_of(&own) {
        Some(Ok(root)) if root.path != own && is_member(manifests, &root, &own) => root.path.clone(),
        Some(Err(broken)) if !layout::is_downloaded(files, folder_of(&own)) => broken.path,
        _ => own,
    })
}

fn is_member(manifests: &mut Manifests, root: &Manifest, manifest: &Path) -> bool {
    let listed = layout::listed(manifests.files, root, &mut Vec::new());
    listed.iter().any(|each| each == manifest) || {
        let mut workspace = Workspace::default();
        workspace.add(manifests, root, listed, true);
        workspace.index_of(manifest).is_some_and(|index| workspace.are_members[index])
    }
}

#[derive(Default)]
pub(crate) struct Workspace {
    /// The members and what they depend on by path, in a fixed order.
    pub packages: Vec<Arc<Package>>,
    pub problems: Vec<ManifestProblem>,
    are_members: Vec<bool>,
    /// The package of each manifest that was tried, under every path that led to it.
    indices: FxHashMap<PathBuf, Option<usize>>,
    lock: Option<Lock>,
    sources: Sources,
    /// The manifests that were tried in vendor folders and registries.
    downloaded: Mutex<FxHashMap<PathBuf, Option<Arc<Package>>>>,
    /// Where each dependency led. Finding that lists folders, and every edit asks.
    followed: Mutex<FxHashMap<DependencyKey, Option<Arc<Package>>>>,
}

/// A package's manifest, and its name for a dependency.
type DependencyKey = (PathBuf, Symbol);

impl Workspace {
    pub(crate) fn read(files: &dyn Files, root_manifest: &Path, cargo_home: Option<&Path>) -> Self {
        let manifests = &mut Manifests::new(files);
        let root = match manifests.get(&absolute(root_manifest)) {
            Some(Ok(root)) => root,
            broken => return Self { problems: Vec::from_iter(broken.and_then(Result::err)), ..Self::default() },
        };
        let (lock, sources) = (Lock::read(files, root.folder()), Sources::read(files, &root, cargo_home));
        let mut workspace = Self { lock, sources, ..Self::default() };
        let listed = layout::listed(files, &root, &mut workspace.problems);
        workspace.add(manifests, &root, listed, true);
        let overrides = workspace.sources.overrides.iter().filter_map(|each| each.manifest.clone()).collect();
        workspace.add(manifests, &root, overrides, false);
        workspace
    }

    /// Adds packages with all that they depend on by path. What a member depends on inside the workspace is a member.
    fn add(&mut self, manifests: &mut Manifests, root: &Manifest, paths: Vec<PathBuf>, are_members: bool) {
        let mut pending: VecDeque<_> = paths.into_iter().map(|path| (path, are_members)).collect();
        while let Some((path, is_member)) = pending.pop_front() {
            let identity = manifests.files.identity(&path);
            if let Some(&known) = self.indices.get(&identity) {
                self.indices.insert(path, known);
                continue;
            }
            let read = manifests.get(&path).map_or(Ok(None), |manifest| Package::new(manifests, &*manifest?));
            let package = read.unwrap_or_else(|problem| {
                if !self.problems.contains(&problem) {
                    self.problems.push(problem);
                }
                None
            });
            let index = package.is_some().then_some(self.packages.len());
            self.indices.extend([(identity, index), (path, index)]);
            let Some(package) = package else { continue };
            for declaration in package.declarations().filter(|each| is_member || !each.is_for_development) {
                let Source::Path(path) = &declaration.source else { continue };
                let is_inside = path.starts_with(root.folder()) && !layout::excludes(root, folder_of(path));
                pending.push_back((path.clone(), is_member && is_inside && root.keys.workspace.is_some()));
            }
            self.packages.push(Arc::new(package));
            self.are_members.push(is_member);
        }
    }

    /// The package that a dependency leads to: one of `packages`, or a downloaded one, which is read on first use.
    /// `None` if it is missing or not certain.
    pub(crate) fn dependency(
        &self,
        files: &dyn Files,
        from: &Package,
        dependency: &Dependency,
    ) -> Option<Arc<Package>> {
        let mut followed = self.followed.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (from.manifest.clone(), dependency.key.clone());
        followed.entry(key).or_insert_with(|| self.follow(files, from, dependency)).clone()
    }

    fn follow(&self, files: &dyn Files, from: &Package, dependency: &Dependency) -> Option<Arc<Package>> {
        // Cargo resolves what tests need for members alone.
        let is_member = self.index_of(&from.manifest).is_some_and(|index| self.are_members[index]);
        let used = dependency.declarations.iter().filter(|each| is_member || !each.is_for_development);
        let mut found = used.map(|each| match self.lead(from, each) {
            Lead::Local(index) => Some(self.packages[index].clone()),
            Lead::Downloaded(locked) => self.find_downloaded(files, each, locked),
            Lead::Unknown => None,
        });
        let first = found.next()??;
        found.all(|other| other.is_some_and(|other| Arc::ptr_eq(&first, &other))).then_some(first)
    }

    /// The features that are on in a package under `--no-default-features --features`, with all members built at once.
    /// A downloaded package may have more, which other downloaded packages switch on.
    pub(crate) fn features(&self, package: &Package, requested: &[String]) -> BTreeSet<Symbol> {
        let mut packages: Vec<_> = self.packages.iter().map(|each| &**each).zip(self.are_members.clone()).collect();
        let local = self.index_of(&package.manifest);
        let index = local.unwrap_or(packages.len());
        packages.extend(local.is_none().then_some((package, false)));
        let follow = |from: &Package, wanted: &Declaration| match self.lead(from, wanted) {
            Lead::Local(index) => Some(index),
            Lead::Downloaded(_) => {
                (local.is_none() && wanted.package == package.name && wanted.accepts(&package.version)).then_some(index)
            }
            Lead::Unknown => None,
        };
        Unification { packages, follow: &follow }.features(index, requested)
    }

    fn index_of(&self, manifest: &Path) -> Option<usize> {
        *self.indices.get(manifest)?
    }

    fn lead(&self, from: &Package, wanted: &Declaration) -> Lead<'_> {
        let is_local = self.index_of(&from.manifest).is_some();
        // A path in a downloaded package is one of the repository that it came from.
        if let (Source::Path(manifest), true) = (&wanted.source, is_local) {
            return self.index_of(manifest).map_or(Lead::Unknown, Lead::Local);
        }
        let locked = self.lock.as_ref().and_then(|lock| lock.choice(from, is_local, wanted));
        let mut applying = BTreeSet::new();
        for each in self.sources.overrides.iter().filter(|each| each.package == wanted.package) {
            let Some(index) = each.manifest.as_ref().and_then(|path| self.index_of(path)) else { return Lead::Unknown };
            let version = &self.packages[index].version;
            if !wanted.accepts(version) {
                continue;
            }
            let is_certain = match locked {
                Some(locked) if locked.version().as_ref() != Some(version) => false,
                Some(locked) if locked.source.is_none() || each.patched.is_none() => true,
                _ => each.patches(&wanted.source),
            };
            if !is_certain {
                return Lead::Unknown;
            }
            applying.insert(index);
        }
        if applying.is_empty() { Lead::Downloaded(locked) } else { sole(applying).map_or(Lead::Unknown, Lead::Local) }
    }

    fn find_downloaded(
        &self,
        files: &dyn Files,
        wanted: &Declaration,
        locked: Option<&Locked>,
    ) -> Option<Arc<Package>> {
        let name = &wanted.package;
        let named = |path: PathBuf| self.read_downloaded(files, path).filter(|package| package.name == *name);
        let exact = locked.and_then(|locked| {
            let (version, source) = (locked.version()?, locked.source.as_ref()?);
            let mut vendored = self.sources.vendored(name, &version);
            vendored.retain(|_| !self.lock.as_ref().is_some_and(|lock| lock.has_twin(locked)));
            let exact = |path| named(path).filter(|package| package.version == version);
            vendored.into_iter().find_map(exact).or_else(|| {
                if locked.is_from_git() {
                    None
                } else {
                    exact(self.sources.in_registry(files, name, &version, source)?)
                }
            })
        });
        if exact.is_some() || (self.lock.is_some() && !self.sources.is_downloaded) {
            return exact;
        }
        let versions = self.sources.all_vendored(files, name).into_iter().filter_map(named);
        sole(versions.filter(|package| wanted.accepts(&package.version)))
    }

    fn read_downloaded(&self, files: &dyn Files, path: PathBuf) -> Option<Arc<Package>> {
        if let Some(index) = self.index_of(&path) {
            return Some(self.packages[index].clone());
        }
        let read = |path: &PathBuf| {
            let manifests = &mut Manifests::new(files);
            let manifest = manifests.get(path)?.ok()?;
            Package::new(manifests, &manifest).ok()?.map(Arc::new)
        };
        self.downloaded.lock().unwrap_or_else(PoisonError::into_inner).entry(path).or_insert_with_key(read).clone()
    }
}

/// Where a declaration leads, as far as can be told without reading another file.
enum Lead<'a> {
    Local(usize),
    Downloaded(Option<&'a Locked>),
    Unknown,
}
