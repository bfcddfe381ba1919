//! From one file's text to its unit, with a record of all else that the unit depends on.
//!
//! That record decides whether a unit still holds, be it in memory or on the disk.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use invar_rust::{CrateReadings, Crates};
use invar_syntax::Unit;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use super::Workspace;
use super::library::Names;
use super::program::{is_binary, refusal};
use crate::cache::{self, DiskCache, Key};
use crate::config::Settings;
use crate::files::{FileKey, FileStore, MAX_FILE_BYTES, Reading, Readings};
use crate::present::Language;
use crate::project::{Project, Tracked};

/// What a unit depends on, besides its text.
#[derive(Clone)]
pub(super) struct Inputs {
    /// A hash of the flags and settings. `None` if no front end made the unit.
    pub setup: Option<u128>,
    /// What finding the set-up read. On the disk, the set-up's hash stands for it.
    searched: Readings,
    /// What the front end read.
    pub readings: Readings,
    /// A graph doubts all its files when a crate changes, so this is compared only then.
    crates: Option<CrateReadings>,
    pub names: Names,
}

impl Inputs {
    pub(super) fn is_in_workspace(&self) -> bool {
        self.crates.is_some()
    }

    pub(super) fn are_files_current(&self, files: &FileStore) -> bool {
        self.readings.are_current(files) && self.searched.are_current(files)
    }

    pub(super) fn differ_at(&self, key: FileKey, files: &FileStore) -> bool {
        self.readings.differ_at(key, files) || self.searched.differ_at(key, files)
    }
}

pub(super) struct Lowered {
    pub text: Arc<str>,
    pub unit: Unit,
    pub inputs: Inputs,
}

impl Lowered {
    /// A file that is not analysed. Its code may name anything.
    pub(super) fn refused(text: Arc<str>, reason: Option<&str>, names: Names) -> Self {
        let mut unit = reason.map(refusal).unwrap_or_default();
        unit.module.is_truncated = true;
        let (searched, readings) = Default::default();
        Self { text, unit, inputs: Inputs { setup: None, searched, readings, crates: None, names } }
    }
}

/// How the disk is used for one lowering.
#[derive(Clone, Copy)]
pub(super) struct Storage<'a> {
    pub disk: &'a DiskCache,
    /// A file has one entry as part of its project and one alone, since their names may differ.
    pub is_alone: bool,
    /// The project's names are not all known yet, so those of an entry are the better guess.
    pub takes_any_names: bool,
}

/// Lowers the versions of one file.
pub(super) struct Lowerer {
    workspace: Arc<Workspace>,
    path: Arc<Path>,
    language: Language,
    pub settings: Arc<Settings>,
    /// The Cargo workspace of its graph.
    crates: Option<Arc<Crates>>,
    /// Left empty by a panic, which may have left it in any state.
    frontend: Option<Box<dyn Tracked>>,
}

impl Lowerer {
    pub(super) fn new(workspace: Arc<Workspace>, path: Arc<Path>, language: Language) -> Self {
        Self {
            settings: workspace.config.resolve(&path).settings,
            workspace,
            path,
            language,
            crates: None,
            frontend: None,
        }
    }

    /// The same without a front end, for a graph that has these crates.
    pub(super) fn within(self, crates: Option<Arc<Crates>>) -> Self {
        Self { crates, frontend: None, ..self }
    }

    /// The same without a front end, under the settings that are now in force.
    pub(super) fn renewed(&self) -> Self {
        Self::new(self.workspace.clone(), self.path.clone(), self.language).within(self.crates.clone())
    }

    pub(super) fn has_frontend(&self) -> bool {
        self.frontend.is_some()
    }

    pub(super) fn drop_frontend(&mut self) {
        self.frontend = None;
    }

    pub(super) fn files_changed(&mut self) {
        self.frontend.iter_mut().for_each(|frontend| frontend.files_changed());
    }

    /// Whether `text` would be lowered now as it was with these inputs, the project's names aside.
    pub(super) fn confirms(&self, text: &Arc<str>, inputs: &Inputs) -> bool {
        let setup = || catch_unwind(AssertUnwindSafe(|| self.new_frontend().setup(text))).ok();
        match inputs.setup {
            Some(old) => {
                let has_same_crates =
                    || catch_unwind(AssertUnwindSafe(|| self.confirms_crates(&inputs.crates))).unwrap_or(false);
                inputs.are_files_current(&self.workspace.files) && setup() == Some(old) && has_same_crates()
            }
            None => reason_to_refuse(text).is_some(),
        }
    }

    fn confirms_crates(&self, readings: &Option<CrateReadings>) -> bool {
        match (&self.crates, readings) {
            (Some(crates), Some(readings)) => crates.confirms(&self.path, readings),
            (crates, readings) => crates.is_none() && readings.is_none(),
        }
    }

    pub(super) fn lower(&mut self, text: Arc<str>, names: Names, storage: Option<Storage>) -> Lowered {
        let _file = tracing::info_span!("file", path = %self.path.display()).entered();
        let reason = match reason_to_refuse(&text) {
            Some(reason) => reason,
            None => match catch_unwind(AssertUnwindSafe(|| self.run(&text, &names, storage))) {
                Ok((unit, inputs)) => return Lowered { text, unit, inputs },
                Err(_) => "reading it runs into a bug in invar".into(),
            },
        };
        self.frontend = None;
        Lowered::refused(text, Some(&reason), names)
    }

    fn new_frontend(&self) -> Box<dyn Tracked> {
        match &self.crates {
            Some(crates) => Project::in_workspace(crates.clone(), &self.path, &self.settings),
            None => self.workspace.project.tracked(&self.path, self.language, &self.settings),
        }
    }

    fn run(&mut self, text: &Arc<str>, names: &Names, storage: Option<Storage>) -> (Unit, Inputs) {
        let mut frontend = self.frontend.take().unwrap_or_else(|| self.new_frontend());
        let (setup, files) = (frontend.setup(text), &*self.workspace.files);
        let stored = storage.filter(|_| files.is_saved(&self.path, text)).map(|storage| {
            let key = storage.disk.key(("unit", &self.path, self.language, setup, storage.is_alone));
            StoredUnit { storage, key, text: xxh3_128(text.as_bytes()), files }
        });
        let (setup, searched) = (Some(setup), frontend.searched());
        let read = |stored: &StoredUnit| stored.read(names, |crates| self.confirms_crates(crates));
        if let Some((unit, readings, crates, names)) = stored.as_ref().and_then(read) {
            tracing::debug!("taken from the cache");
            return (unit, Inputs { setup, searched, readings, crates, names });
        }
        frontend.set_project_functions(names);
        let unit = frontend.update(text.clone());
        tracing::debug!("lowered");
        let (readings, crates) = (frontend.readings(), frontend.crate_readings());
        let inputs = Inputs { setup, searched, readings, crates, names: names.clone() };
        let is_saved =
            |_: &StoredUnit| inputs.readings.are_saved(files) && (inputs.crates.is_none() || files.is_all_saved());
        if let Some(stored) = stored.filter(is_saved) {
            stored.write(&unit, &inputs);
        }
        self.frontend = Some(frontend);
        (unit, inputs)
    }
}

fn reason_to_refuse(text: &str) -> Option<String> {
    match text.len() as u64 > MAX_FILE_BYTES {
        true => Some(format!("it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20)),
        false => is_binary(text).then(|| "it is not text".into()),
    }
}

/// The place on the disk for the unit of one text.
struct StoredUnit<'a> {
    storage: Storage<'a>,
    key: Key,
    text: u128,
    files: &'a FileStore,
}

/// It stands before the unit, which is not decoded unless all of this holds.
#[derive(Serialize, Deserialize)]
struct Conditions<'a> {
    text: u128,
    names: Names,
    #[serde(borrow)]
    paths: Vec<&'a Path>,
    /// One hash of all that was seen at those paths.
    seen: u128,
    crates: Option<CrateReadings>,
}

fn seen(readings: &[Reading]) -> u128 {
    cache::digest(Vec::from_iter(readings.iter().map(|reading| reading.digest)))
}

impl StoredUnit<'_> {
    fn read(
        &self,
        names: &Names,
        confirms: impl Fn(&Option<CrateReadings>) -> bool,
    ) -> Option<(Unit, Readings, Option<CrateReadings>, Names)> {
        let bytes = self.storage.disk.read(self.key)?;
        let (conditions, rest): (Conditions, _) = postcard::take_from_bytes(&bytes).ok()?;
        if conditions.text != self.text || (conditions.names != *names && !self.storage.takes_any_names) {
            return None;
        }
        let readings: Vec<_> = conditions.paths.iter().map(|path| self.files.reading(path)).collect();
        let unit = (seen(&readings) == conditions.seen && confirms(&conditions.crates))
            .then(|| postcard::from_bytes(rest).ok())??;
        Some((unit, Readings::new(readings), conditions.crates, conditions.names))
    }

    fn write(&self, unit: &Unit, inputs: &Inputs) {
        let readings = inputs.readings.all();
        let paths = readings.iter().map(|reading| &*reading.path).collect();
        let conditions = Conditions {
            text: self.text,
            names: inputs.names.clone(),
            paths,
            seen: seen(readings),
            crates: inputs.crates.clone(),
        };
        // A path that is not UTF-8 cannot be encoded.
        if let Ok(bytes) = postcard::to_stdvec(&(conditions, unit)) {
            self.storage.disk.write(self.key, &bytes);
        }
    }
}
