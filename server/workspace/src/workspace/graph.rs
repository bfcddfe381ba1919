//! The files of one project and their analysis, shared between threads.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use invar_engine::{Analysis, Options, Progress};
use invar_rust::Crates;
use invar_syntax::Note;

use super::Workspace;
use super::table::{Slot, Table};
use crate::cache::{DiskCache, Key};
use crate::files::{self, FileKey};
use crate::present::{Language, Preferences, Source, Sources, View};

/// Which files are a graph's members.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Scope {
    /// The C sources of the project with this root.
    Project(PathBuf),
    /// The files of the crates of the Cargo workspace with this manifest, under these features.
    Cargo(PathBuf, Option<Vec<String>>),
    /// Those that are added.
    WholeProgram,
    Alone,
}

impl Scope {
    pub(super) fn root(&self) -> Option<&Path> {
        match self {
            Self::Project(root) => Some(root),
            Self::Cargo(manifest, _) => manifest.parent(),
            Self::WholeProgram | Self::Alone => None,
        }
    }
}

/// One project under one set of analysis options, or one file alone. It keeps units and no front ends.
///
/// It starts no thread. Its users call [`Self::load_step`] and then [`Reader::advance`], from as many threads as they
/// like, each with a stack of 64 MB. Until it is loaded, each file has the facts that it would have alone.
pub struct Graph {
    pub(super) workspace: Arc<Workspace>,
    pub(super) disk: Option<Arc<DiskCache>>,
    pub(super) scope: Scope,
    pub(super) options: Options,
    /// What its Rust files know of one another. A file of a workspace that is past the limits still has its types.
    pub(super) crates: Option<Arc<Crates>>,
    /// Never held while a file is lowered or a function is analysed.
    table: Mutex<Table>,
}

impl Graph {
    pub(super) fn new(
        workspace: Arc<Workspace>,
        disk: Option<Arc<DiskCache>>,
        scope: Scope,
        crates: Option<Arc<Crates>>,
        mut analysis: Analysis,
    ) -> Self {
        if matches!(scope, Scope::Cargo(..)) {
            analysis.seal();
        }
        let options = analysis.options().clone();
        let mut table = Table::new(analysis, scope == Scope::Alone);
        table.listed = if scope.root().is_some() { 0 } else { table.round };
        Self { workspace, disk, scope, options, crates, table: Mutex::new(table) }
    }

    pub(super) fn table(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The project's top folder. A file alone and a whole program have none.
    pub fn root(&self) -> Option<&Path> {
        self.scope.root()
    }

    /// How much is loaded and current. The total grows when the members have been listed.
    pub fn loading(&self) -> Progress {
        self.table().progress()
    }

    pub fn is_loaded(&self) -> bool {
        self.loading().is_complete()
    }

    /// Once the members are listed, it says whether there are any. A project past the limits has none.
    pub fn has_members(&self) -> bool {
        self.table().slots().any(|(_, slot)| slot.is_member)
    }

    /// Whether the file may gain from the others. A Rust file that is a part of no crate does not.
    pub fn concerns(&self, path: &Path) -> bool {
        self.crates.as_ref().is_none_or(|crates| crates.has_source(&files::located(path)))
    }

    /// The note on a project that is past the limits.
    pub(super) fn note(&self) -> Option<Note> {
        self.table().note.clone()
    }

    /// Has the saved file loaded even if it is no member, and gives its module. Results spell its path like this.
    pub fn add(&self, path: &Path, language: Language) -> u32 {
        let size = path.metadata().map_or(0, |metadata| metadata.len());
        let mut table = self.table();
        let (module, slot) = table.entry(&files::located(path), language);
        (slot.is_named, slot.shown, slot.priority.1) = (true, path.into(), size as usize);
        if slot.loaded.as_ref().is_some_and(|loaded| *loaded.source.path != *path) {
            table.mark_stale(module);
        }
        if self.scope == Scope::WholeProgram {
            table.set_member(module, true);
        }
        module
    }

    /// Undoes [`Self::add`]. A member stays.
    pub fn remove(&self, module: u32) {
        let mut table = self.table();
        table.slot_mut(module).into_iter().for_each(|slot| slot.is_named = false);
        table.release(module);
    }

    /// The modules that are loaded.
    pub fn modules(&self) -> Vec<u32> {
        self.table().slots().filter(|(_, slot)| slot.loaded.is_some()).map(|(module, _)| module).collect()
    }

    /// Whether the file at `path` is one of the members that have been listed.
    pub fn is_member(&self, path: &Path) -> bool {
        self.table().find(&files::located(path)).is_some_and(|slot| slot.is_member)
    }

    /// Until the guard is dropped, each file has the facts that it would have alone and the graph is not loaded. It is
    /// for an answer that cannot wait for the update of another open file.
    pub fn keep_unlinked(&self) -> impl Drop {
        struct Hold<'a>(&'a Graph);
        impl Drop for Hold<'_> {
            fn drop(&mut self) {
                let mut table = self.0.table();
                table.holds -= 1;
                table.settle();
            }
        }
        let mut table = self.table();
        table.holds += 1;
        table.unlink();
        Hold(self)
    }

    pub fn reader(self: &Arc<Self>) -> Reader {
        Reader { graph: self.clone(), analysis: self.table().analysis.handle(), viewed: None }
    }

    /// Writes the new results of every module to the disk cache, unless some text that they may rest on is unsaved.
    /// It takes a while, so an editor calls it in the background, when the analysis is complete.
    pub fn save(self: &Arc<Self>) {
        if self.disk.is_none() {
            return;
        }
        let loaded: Vec<_> =
            self.table().slots().filter_map(|(_, slot)| Some((slot.path.clone(), slot.loaded.clone()?))).collect();
        let files = &self.workspace.files;
        // A member that cannot be read has no text.
        let is_saved = |path, text: &Arc<str>| text.is_empty() || files.is_saved(path, text);
        if loaded.iter().all(|(path, each)| is_saved(path, &each.source.text) && each.inputs.readings.are_saved(files))
        {
            let mut reader = self.reader();
            self.modules().into_iter().for_each(|module| reader.save(module));
        }
    }

    /// Gives the analysis the results that the disk has for a module.
    pub(super) fn restore(&self, module: u32, path: &Path) {
        if let Some(bytes) = self.disk.as_ref().and_then(|disk| disk.read(self.results_key(disk, path))) {
            let mut analysis = self.table().analysis.handle();
            analysis.import_results(module, &bytes);
        }
    }

    fn results_key(&self, disk: &DiskCache, path: &Path) -> Key {
        disk.key(("results", path, &self.options, self.scope == Scope::Alone))
    }

    pub(super) fn files_changed(&self, paths: &[PathBuf]) {
        let keys = Vec::from_iter(paths.iter().map(|path| FileKey::of(path)));
        let have_items_changed = self.crates.as_ref().is_some_and(|crates| crates.files_changed(paths));
        let (mut table, files) = (self.table(), &self.workspace.files);
        if have_items_changed {
            table.round += 1;
            table.unlink();
        }
        table.changes += 1;
        let is_affected = |slot: &Slot, key| {
            slot.loaded.as_ref().is_some_and(|loaded| {
                let has_other_text = || files.text(&slot.path).ok().as_ref() != Some(&loaded.source.text);
                (key == slot.key && slot.owner.is_none() && has_other_text()) || loaded.inputs.differ_at(key, files)
            })
        };
        let affected =
            table.slots().filter(|(_, slot)| !slot.is_stale && keys.iter().any(|&key| is_affected(slot, key)));
        for module in Vec::from_iter(affected.map(|(module, _)| module)) {
            table.mark_stale(module);
        }
    }

    pub(super) fn doubt_everything(&self) {
        self.crates.iter().for_each(|crates| crates.rescan());
        let mut table = self.table();
        table.round += 1;
        if self.root().is_none() {
            table.listed = table.round;
        }
    }
}

impl Sources for Graph {
    fn source(&self, module: u32) -> Option<Arc<Source>> {
        Some(self.table().slot(module)?.loaded.as_ref()?.source.clone())
    }
}

/// One thread's access to the analysis of a graph.
pub struct Reader {
    pub(super) graph: Arc<Graph>,
    pub(super) analysis: Analysis,
    viewed: Option<Arc<Source>>,
}

impl Reader {
    /// Works towards the final facts of these modules, the earlier ones first, together with any other thread that does.
    /// It returns when they are complete or `interrupt` says to stop. They are final only if the graph is loaded.
    pub fn advance(&mut self, modules: &[u32], interrupt: &mut dyn FnMut(Progress) -> bool) -> Progress {
        self.analysis.advance_modules(modules, interrupt)
    }

    /// `None` if the module is not loaded. It must not be replaced while the view is in use.
    pub fn view<'a>(&'a mut self, module: u32, preferences: &'a Preferences) -> Option<View<'a>> {
        let source = self.viewed.insert(self.graph.source(module)?);
        Some(View::linked(source, module, &*self.graph, &mut self.analysis, preferences, &*self.graph.workspace.files))
    }

    /// Writes the module's results to the disk cache, if it has new ones. Where text may be unsaved, use [`Graph::save`].
    pub fn save(&mut self, module: u32) {
        let Some(disk) = &self.graph.disk else { return };
        let Some(path) = self.graph.table().slot(module).map(|slot| slot.path.clone()) else { return };
        if let Some(bytes) = self.analysis.export_results(module) {
            disk.write(self.graph.results_key(disk, &path), &bytes);
        }
    }
}
