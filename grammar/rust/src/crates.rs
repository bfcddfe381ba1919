//! The crates of one Cargo workspace, each read when it is first needed and kept until its items change.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use invar_ir::Symbol;
use invar_syntax::{FileError, Files};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use tree_sitter::Parser;
use xxhash_rust::xxh3::Xxh3Default;

use crate::cargo::{self, Package, Target, TargetKind, Workspace};
use crate::const_eval;
use crate::item_tree::ItemTree;
use crate::items::{CrateRoot, DefinitionMap, Exports, Items};
use crate::text::{Features, new_parser};

/// A crate with more text than this is not read: one of the workspace, and a downloaded one.
const MAX_LOCAL_BYTES: usize = 32 << 20;
const MAX_DOWNLOADED_BYTES: usize = 8 << 20;

/// What the front ends of a Cargo workspace share. It runs nothing: it reads manifests and sources.
pub struct Crates {
    files: Arc<dyn Files>,
    manifest: PathBuf,
    features: Option<Vec<String>>,
    state: Mutex<State>,
    /// The last items that were read at each path. They only save work.
    trees: Mutex<FxHashMap<PathBuf, Arc<ItemTree>>>,
}

/// Each cell is filled outside the lock. One that is out of date is replaced, and its readers finish with the old.
#[derive(Default)]
struct State {
    workspace: Arc<OnceLock<Workspace>>,
    crates: FxHashMap<CrateKey, Arc<CrateCell>>,
    /// By manifest.
    packages: FxHashMap<PathBuf, Arc<OnceLock<PackageFiles>>>,
}

/// All that a crate's items depend on, besides its files.
#[derive(Clone, PartialEq, Eq, Hash)]
struct CrateKey {
    root: PathBuf,
    kind: TargetKind,
    edition: u16,
    externs: Vec<Symbol>,
    features: Features,
    is_local: bool,
}

/// The hash of the items of a file, or why it has none.
type Interface = Result<u64, FileError>;

#[derive(Default)]
struct CrateCell {
    /// By identity, each path that was tried, and what it gave. A path is entered before it is read.
    seen: Mutex<FxHashMap<PathBuf, (PathBuf, Option<Interface>)>>,
    loaded: OnceLock<Option<Arc<Crate>>>,
}

pub(crate) struct Crate {
    pub map: Arc<DefinitionMap>,
    kind: TargetKind,
    fingerprint: u128,
    exports: OnceLock<Exports>,
}

/// A file that is a part of just one crate.
#[derive(Clone)]
pub(crate) struct Member {
    pub home: Arc<Crate>,
    package: Arc<Package>,
    /// Its position among the crate's files.
    pub file: usize,
    /// Some code of the crate is not lowered as a part of it.
    pub has_unseen_callers: bool,
}

/// `None` for a file that several crates have, or that one has twice.
type PackageFiles = FxHashMap<Arc<Path>, Option<Member>>;

/// What a unit saw of its workspace: a hash of the file's place there, and of each crate that was asked for by a chain
/// of dependencies.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CrateReadings {
    pub(crate) place: u128,
    pub(crate) dependencies: Vec<(Vec<Symbol>, Option<u128>)>,
}

/// Where a file stands in its workspace.
pub(crate) enum Place {
    Member(Member),
    /// With what is wrong with its manifest, if anything is.
    Alone(Option<String>),
}

impl Crates {
    /// The manifest of the workspace or the package that holds the file.
    pub fn manifest_of(files: &dyn Files, file: &Path) -> Option<PathBuf> {
        cargo::root_manifest(files, file)
    }

    /// Without a list of `features`, any may be on.
    pub fn new(files: Arc<dyn Files>, manifest: PathBuf, features: Option<Vec<String>>) -> Self {
        Self { files, manifest, features, state: Mutex::default(), trees: Mutex::default() }
    }

    /// The files that are a part of just one crate, each with its size. A package is read when its turn comes.
    pub fn sources(&self) -> impl Iterator<Item = (PathBuf, usize)> {
        self.with_workspace(|workspace| workspace.packages.clone()).into_iter().flat_map(|package| {
            let size = |member: &Member| member.home.map.files[member.file].tree.text.len();
            let source =
                |(path, member): (&Arc<Path>, &Option<Member>)| Some((path.to_path_buf(), size(member.as_ref()?)));
            let mut sources: Vec<_> = self.with_files_of(&package, |files| files.iter().filter_map(source).collect());
            sources.sort_unstable();
            sources
        })
    }

    /// Whether the file is a part of just one crate. Only its own package is read for this.
    pub fn has_source(&self, path: &Path) -> bool {
        matches!(self.place(path), Place::Member(_))
    }

    /// These files, given by their identities, have other contents. It says whether that may concern other files,
    /// which an edit inside the body of a function does not.
    pub fn files_changed(&self, paths: &[PathBuf]) -> bool {
        let cells: Vec<_> =
            lock(&self.state).crates.iter().map(|(key, cell)| (key.features.clone(), cell.clone())).collect();
        let is_outdated = |(features, cell): &(Features, Arc<CrateCell>)| {
            paths.iter().any(|identity| {
                let seen = lock(&cell.seen).get(identity).cloned();
                seen.is_some_and(|(path, old)| {
                    old != Some(self.read(&path, features, &mut new_parser()).map(|it| it.interface))
                })
            })
        };
        let outdated: Vec<_> = cells.into_iter().filter(is_outdated).collect();
        if !outdated.is_empty() {
            let mut state = lock(&self.state);
            state.crates.retain(|_, cell| !outdated.iter().any(|(_, old)| Arc::ptr_eq(old, cell)));
            state.packages.clear();
        }
        let has_manifest = paths.iter().any(|path| cargo::is_manifest_or_lock(path));
        if has_manifest {
            self.rescan();
        }
        has_manifest || !outdated.is_empty()
    }

    /// Reads the manifests and the folders again, when they are next needed.
    pub fn rescan(&self) {
        let mut state = lock(&self.state);
        (state.workspace, state.packages) = Default::default();
    }

    /// Whether the file at `path` would see now what it saw then.
    pub fn confirms(&self, path: &Path, readings: &CrateReadings) -> bool {
        let place = self.place(path);
        place.fingerprint() == readings.place && self.confirms_dependencies(&place, readings)
    }

    pub(crate) fn confirms_dependencies(&self, place: &Place, readings: &CrateReadings) -> bool {
        let Place::Member(member) = place else { return true };
        readings.dependencies.iter().all(|(chain, old)| self.dependency(member, chain).map(|it| it.fingerprint) == *old)
    }

    fn with_workspace<T>(&self, read: impl FnOnce(&Workspace) -> T) -> T {
        let cell = lock(&self.state).workspace.clone();
        read(cell.get_or_init(|| Workspace::read(&*self.files, &self.manifest, cargo::home().as_deref())))
    }

    pub(crate) fn place(&self, path: &Path) -> Place {
        let (package, problem) = self.with_workspace(|workspace| {
            let broken = workspace.problems.iter().filter(|each| path.starts_with(folder_of(&each.path)));
            let problem = broken.max_by_key(|each| each.path.as_os_str().len());
            (
                home_of(workspace, path).cloned(),
                problem.map(|it| format!("{}:{}: {}", it.path.display(), it.line, it.message)),
            )
        });
        let member = package.and_then(|package| self.with_files_of(&package, |files| files.get(path).cloned()?));
        member.map_or(Place::Alone(problem), Place::Member)
    }

    fn with_files_of<T>(&self, package: &Arc<Package>, read: impl FnOnce(&PackageFiles) -> T) -> T {
        let cell = lock(&self.state).packages.entry(package.manifest.clone()).or_default().clone();
        read(cell.get_or_init(|| {
            let crates: Vec<_> = package.targets.iter().filter_map(|target| self.load(package, target)).collect();
            let mut uses: FxHashMap<&Path, usize> = FxHashMap::default();
            crates.iter().flat_map(|each| &each.map.files).for_each(|file| *uses.entry(&file.path).or_default() += 1);
            let is_home = |path: &Path| {
                self.with_workspace(|workspace| {
                    home_of(workspace, path).is_some_and(|home| home.manifest == package.manifest)
                })
            };
            let mut files = PackageFiles::default();
            for home in &crates {
                let is_own: Vec<bool> =
                    home.map.files.iter().map(|file| uses[&*file.path] == 1 && is_home(&file.path)).collect();
                let has_unseen_callers = home.map.has_unseen_files || is_own.contains(&false);
                for (file, each) in home.map.files.iter().enumerate() {
                    let member = Member { home: home.clone(), package: package.clone(), file, has_unseen_callers };
                    files.insert(each.path.clone(), is_own[file].then_some(member));
                }
            }
            files
        }))
    }

    /// The crate that a chain of names leads to from a file, each a dependency of the one before.
    pub(crate) fn dependency(&self, from: &Member, chain: &[Symbol]) -> Option<Arc<Crate>> {
        let library = |package: &Package| package.targets.iter().find(|it| it.kind == TargetKind::Library).cloned();
        let is_called = |package: &Package, name: &Symbol| library(package).is_some_and(|target| target.name == *name);
        let package = self.with_workspace(|workspace| {
            chain.iter().enumerate().try_fold(from.package.clone(), |user, (step, name)| {
                if step == 0 && from.home.kind == TargetKind::Executable && is_called(&user, name) {
                    return Some(user);
                }
                // A library may have another name than its package, so the others are tried last.
                let (keyed, others): (Vec<_>, Vec<_>) = user.dependencies.iter().partition(|each| each.key == *name);
                let mut likely = keyed.iter().chain(others.iter().filter(|each| keyed.is_empty() && !each.is_renamed));
                likely.find_map(|each| {
                    workspace.dependency(&*self.files, &user, each).filter(|it| each.is_renamed || is_called(it, name))
                })
            })
        })?;
        self.load(&package, &library(&package)?)
    }

    fn load(&self, package: &Package, target: &Target) -> Option<Arc<Crate>> {
        let (is_local, features) = self.with_workspace(|workspace| {
            let is_local = workspace.packages.iter().any(|each| each.manifest == package.manifest);
            let requested = self.features.as_ref().filter(|_| is_local);
            (is_local, requested.map(|requested| Arc::new(workspace.features(package, requested))))
        });
        let own =
            package.targets.iter().filter(|it| it.kind == TargetKind::Library && target.kind == TargetKind::Executable);
        let externs =
            package.dependencies.iter().map(|each| each.key.clone()).chain(own.map(|it| it.name.clone())).collect();
        let key = CrateKey {
            root: target.root.clone(),
            kind: target.kind,
            edition: target.edition,
            externs,
            features,
            is_local,
        };
        let cell = lock(&self.state).crates.entry(key.clone()).or_default().clone();
        cell.loaded.get_or_init(|| self.collect(&key, &cell).map(Arc::new)).clone()
    }

    fn collect(&self, key: &CrateKey, cell: &CrateCell) -> Option<Crate> {
        let limit = if key.is_local { MAX_LOCAL_BYTES } else { MAX_DOWNLOADED_BYTES };
        let (mut bytes, mut hasher, mut counted) = (0, Xxh3Default::new(), FxHashSet::default());
        key.hash(&mut hasher);
        let mut read = |path: &Path, parser: &mut Parser| {
            if bytes > limit {
                return Err(FileError::Missing);
            }
            let identity = self.files.identity(path);
            lock(&cell.seen).entry(identity.clone()).or_insert((path.into(), None));
            let tree = self.read(path, &key.features, parser);
            let interface = tree.as_ref().map(|tree| tree.interface).map_err(FileError::clone);
            (path, interface.as_ref().map_err(|error| *error == FileError::Missing)).hash(&mut hasher);
            lock(&cell.seen).entry(identity).and_modify(|(_, first)| _ = first.get_or_insert(interface));
            tree.inspect(|tree| bytes += if counted.insert(path.to_owned()) { tree.text.len() } else { 0 })
        };
        let root = CrateRoot {
            path: &key.root,
            edition: key.edition,
            externs: key.externs.iter().cloned().collect(),
            is_downloaded: !key.is_local,
        };
        let map = DefinitionMap::of_crate(root, &mut read, &mut new_parser()).filter(|_| bytes <= limit)?;
        Some(Crate { map: map.into(), kind: key.kind, fingerprint: hasher.digest128(), exports: OnceLock::new() })
    }

    fn read(&self, path: &Path, features: &Features, parser: &mut Parser) -> Result<Arc<ItemTree>, FileError> {
        Ok(self.tree(path, self.files.read(path)?, features, parser))
    }

    pub(crate) fn tree(&self, path: &Path, text: Arc<str>, features: &Features, parser: &mut Parser) -> Arc<ItemTree> {
        let earlier = lock(&self.trees).get(path).cloned();
        earlier.clone().filter(|tree| tree.text == text && tree.features == *features).unwrap_or_else(|| {
            let tree = Arc::new(ItemTree::new(text, features.clone(), earlier.as_deref(), parser));
            lock(&self.trees).insert(path.into(), tree.clone());
            tree
        })
    }
}

impl Crate {
    pub(crate) fn fingerprint(&self) -> u128 {
        self.fingerprint
    }

    /// Dependencies cannot lead back to it, so they are not read for this.
    pub(crate) fn exports(&self, parser: &mut Parser) -> &Exports {
        self.exports.get_or_init(|| {
            let items = Items::new((&self.map, None), &|_| None, u64::BITS as u8, parser, const_eval::evaluate);
            items.find_exports(matches!(self.kind, TargetKind::Library | TargetKind::ProcMacro))
        })
    }
}

impl Place {
    pub(crate) fn fingerprint(&self) -> u128 {
        let mut hasher = Xxh3Default::new();
        match self {
            Self::Member(member) => (member.home.fingerprint, member.has_unseen_callers).hash(&mut hasher),
            Self::Alone(problem) => problem.hash(&mut hasher),
        }
        hasher.write_u8(matches!(self, Self::Member(_)).into());
        hasher.digest128()
    }
}

/// The innermost package whose folder holds the file.
fn home_of<'a>(workspace: &'a Workspace, path: &Path) -> Option<&'a Arc<Package>> {
    let around = workspace.packages.iter().filter(|each| path.starts_with(folder_of(&each.manifest)));
    around.max_by_key(|each| each.manifest.as_os_str().len())
}

fn folder_of(manifest: &Path) -> &Path {
    manifest.parent().unwrap_or(manifest)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
