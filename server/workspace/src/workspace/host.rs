//! Gives each file the graph that it belongs to, and tells the graphs of changes.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use invar_engine::{Analysis, Cache, Options};
use invar_rust::Crates;

use super::Workspace;
use super::graph::{Graph, Scope};
use crate::cache::DiskCache;
use crate::config::Settings;
use crate::files;
use crate::present::Language;

/// All graphs of a process, on one cache of results. A graph is dropped with the last `Arc` of it that is held outside.
///
/// An editor opens an [`OpenFile`](super::OpenFile) for each document. It reports edits of overlays to
/// [`Self::files_changed`] and all else to [`Self::rescan`]. After either, it updates the open files that are stale and
/// has the [graphs](Self::graphs) load.
pub struct Host {
    workspace: Arc<Workspace>,
    disk: Option<Arc<DiskCache>>,
    cache: Cache,
    graphs: Mutex<Vec<Weak<Graph>>>,
}

impl Host {
    pub fn new(workspace: Arc<Workspace>, disk: Option<DiskCache>) -> Arc<Self> {
        Arc::new(Self { workspace, disk: disk.map(Arc::new), cache: Cache::default(), graphs: Mutex::default() })
    }

    pub fn workspace(&self) -> &Arc<Workspace> {
        &self.workspace
    }

    /// Every graph that is in use.
    pub fn graphs(&self) -> Vec<Arc<Graph>> {
        self.registry().iter().filter_map(Weak::upgrade).collect()
    }

    /// The graph of the file's project. There is none for While, a loose file, or under `isolated`.
    pub fn project(&self, path: &Path, language: Language) -> Option<Arc<Graph>> {
        let settings = self.workspace.config.resolve(path).settings;
        let scope = self.scope(&files::located(path), language, &settings);
        (scope != Scope::Alone).then(|| self.graph(scope, settings.analysis_options()))
    }

    /// A new graph in which files know nothing of one another's functions. If they are alone because `project` is past
    /// the limits, each says so.
    pub fn alone(&self, options: Options, project: Option<&Graph>) -> Arc<Graph> {
        let crates = project.and_then(|project| project.crates.clone());
        let graph = self.add_graph(&mut self.registry(), Scope::Alone, crates, options);
        graph.table().note = project.and_then(Graph::note);
        graph
    }

    /// A new graph whose members are the files that are added to it.
    pub fn whole_program(&self, options: Options) -> Arc<Graph> {
        self.graph(Scope::WholeProgram, options)
    }

    /// These files have other contents, or have come or gone, and the [`FileStore`](files::FileStore) knows it already.
    /// The files that read them or looked for them become stale at once. It is cheap enough for each keystroke.
    ///
    /// It does not notice new members, flags or settings. Those need [`Self::rescan`].
    pub fn files_changed(&self, paths: &[impl AsRef<Path>]) {
        let spellings = paths.iter().map(AsRef::as_ref).flat_map(|path| [files::identity(path), files::absolute(path)]);
        let mut paths = Vec::from_iter(spellings);
        paths.dedup();
        self.graphs().iter().for_each(|graph| graph.files_changed(&paths));
    }

    /// Anything may have changed: files on the disk, recorded flags or settings. It looks at the time of each file that
    /// was ever read. The next steps of loading then list the members again and compare each file's inputs, and only
    /// those that differ are lowered.
    pub fn rescan(&self) {
        let changed = self.workspace.files.refresh();
        self.workspace.project.rescan();
        self.graphs().iter().for_each(|graph| graph.doubt_everything());
        self.files_changed(&changed);
    }

    /// Frees what only graphs that have been dropped had a use for.
    pub fn forget_unused(&self) {
        let has_graphs = !self.graphs().is_empty();
        self.workspace.files.forget_unused(has_graphs);
        if !has_graphs {
            self.workspace.project.rescan();
        }
    }

    pub(super) fn scope(&self, path: &Path, language: Language, settings: &Settings) -> Scope {
        let project = &self.workspace.project;
        let scope = match language {
            _ if settings.is_isolated => None,
            Language::C => project.root_of(path).map(Scope::Project),
            Language::Rust => {
                project.manifest_of(path).map(|manifest| Scope::Cargo(manifest, settings.features.clone()))
            }
            Language::While => None,
        };
        scope.unwrap_or(Scope::Alone)
    }

    /// Only a project's graph is shared.
    pub(super) fn graph(&self, scope: Scope, mut options: Options) -> Arc<Graph> {
        let crates = || match &scope {
            Scope::Cargo(manifest, features) => Some(self.workspace.project.crates(manifest, features.clone())),
            _ => None,
        };
        // Privacy says who can call a crate's functions.
        options.whole_program &= !matches!(scope, Scope::Cargo(..));
        let mut registry = self.registry();
        let is_same = |graph: &Arc<Graph>| graph.scope == scope && graph.options == options;
        let shared = scope.root().and_then(|_| registry.iter().filter_map(Weak::upgrade).find(is_same));
        shared.unwrap_or_else(|| self.add_graph(&mut registry, scope.clone(), crates(), options))
    }

    fn add_graph(
        &self,
        registry: &mut Vec<Weak<Graph>>,
        scope: Scope,
        crates: Option<Arc<Crates>>,
        options: Options,
    ) -> Arc<Graph> {
        let analysis = Analysis::with_cache(options, self.cache.clone());
        let graph = Arc::new(Graph::new(self.workspace.clone(), self.disk.clone(), scope, crates, analysis));
        registry.retain(|graph| graph.strong_count() > 0);
        registry.push(Arc::downgrade(&graph));
        graph
    }

    fn registry(&self) -> MutexGuard<'_, Vec<Weak<Graph>>> {
        self.graphs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
