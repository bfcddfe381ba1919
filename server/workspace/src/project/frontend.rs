//! Front ends fitted to their project and to the way their file was saved.

use std::path::PathBuf;
use std::sync::Arc;

use invar_c::{CFrontend, Configuration};
use invar_ir::{Module, Span, Symbol};
use invar_rust::CrateReadings;
use invar_syntax::{Frontend, Note, NoteKind, Unit};
use xxhash_rust::xxh3::xxh3_128;

use super::includes::{self, Include};
use super::{Project, Setup};
use crate::config::Settings;
use crate::files::{Dialect, Readings, Recorder, for_frontend};

/// A front end that can say what its unit depends on, besides the text and the project's functions.
pub(crate) trait Tracked: Frontend {
    /// A hash of the flags and settings under which `text` would be lowered. It lowers nothing.
    fn setup(&mut self, text: &Arc<str>) -> u128;

    /// The paths that it has tried so far, found or not.
    fn readings(&self) -> Readings {
        Readings::default()
    }

    /// What it has seen of the crates of its workspace, if it is in one.
    fn crate_readings(&self) -> Option<CrateReadings> {
        None
    }

    /// The paths that were tried to find the last set-up.
    fn searched(&self) -> Readings {
        Readings::default()
    }
}

pub(super) struct OtherFile<F> {
    pub inner: F,
    pub setup: u128,
}

impl<F: Frontend> Frontend for OtherFile<F> {
    fn update(&mut self, text: Arc<str>) -> Unit {
        self.inner.update(for_frontend(&text, Dialect::Other))
    }
}

impl<F: Frontend> Tracked for OtherFile<F> {
    fn setup(&mut self, _: &Arc<str>) -> u128 {
        self.setup
    }
}

pub(super) struct CFile {
    project: Arc<Project>,
    path: PathBuf,
    settings: Settings,
    project_functions: Vec<Symbol>,
    /// The lines that the configuration was found for, unless other files have changed since.
    includes: Option<Vec<Include>>,
    /// The text that those lines were last taken from, and the same as the front end sees it.
    prepared: Option<(Arc<str>, Arc<str>)>,
    /// What the user should know of the set-up.
    notes: Vec<Note>,
    /// `None` while the file cannot be analysed.
    configuration: Option<Configuration>,
    setup: u128,
    searched: Readings,
    /// Made when it is first needed, since a unit may come from the disk instead.
    inner: Option<(CFrontend, Arc<Recorder>)>,
}

impl CFile {
    pub(super) fn new(project: Arc<Project>, path: PathBuf, settings: Settings) -> Self {
        let (project_functions, includes, prepared, notes, configuration, setup, searched, inner) = Default::default();
        Self {
            project,
            path,
            settings,
            project_functions,
            includes,
            prepared,
            notes,
            configuration,
            setup,
            searched,
            inner,
        }
    }

    /// Brings the configuration up to date, and gives the text for the front end.
    fn prepare(&mut self, text: &Arc<str>) -> Arc<str> {
        if let Some((_, prepared)) = self.prepared.as_ref().filter(|(last, _)| Arc::ptr_eq(last, text)) {
            return prepared.clone();
        }
        let dialect = self.project.files.c_dialect(&self.path);
        let prepared = for_frontend(text, dialect);
        let includes = includes::scan(prepared.as_bytes());
        if self.includes.as_ref() != Some(&includes) {
            self.configure(includes, dialect);
        }
        self.prepared = Some((text.clone(), prepared.clone()));
        prepared
    }

    /// Keeps the front end if the configuration is the same.
    fn configure(&mut self, includes: Vec<Include>, dialect: Dialect) {
        let Setup { configuration, problems, searched } = self.project.configure(&self.path, &includes, &self.settings);
        let note = |kind, message| Note { kind, span: Span::default(), message };
        (self.includes, self.searched) = (Some(includes), searched);
        self.notes = problems.into_iter().map(|problem| note(NoteKind::MissingHeader, problem)).collect();
        let limits = match &configuration {
            Ok(configuration) => configuration.platform.notes().to_vec(),
            Err(reason) => vec![format!("this file is not analysed: {reason}")],
        };
        self.notes.extend(limits.into_iter().map(|limit| note(NoteKind::Limit, limit)));
        // The derived `Debug` spells out every field, also one that is added later.
        self.setup = xxh3_128(format!("{configuration:?} {:?} {dialect:?}", self.notes).as_bytes());
        let configuration = configuration.ok();
        if configuration != self.configuration {
            (self.configuration, self.inner) = (configuration, None);
        }
    }

    fn frontend(&mut self) -> Option<&mut CFrontend> {
        let configuration = self.configuration.as_ref()?;
        let (frontend, _) = self.inner.get_or_insert_with(|| {
            let recorder = Arc::new(Recorder::new(self.project.files.clone()));
            (CFrontend::configured(&self.path, configuration.clone(), recorder.clone()), recorder)
        });
        frontend.set_project_functions(&self.project_functions);
        Some(frontend)
    }
}

impl Frontend for CFile {
    fn update(&mut self, text: Arc<str>) -> Unit {
        if self.path.extension().is_some_and(|extension| extension == "h") && is_cplusplus(&text) {
            self.inner = None;
            return Unit::default();
        }
        let text = self.prepare(&text);
        let mut unit = match self.frontend() {
            Some(frontend) => frontend.update(text),
            None => Unit { module: Module { is_truncated: true, ..Module::default() }, ..Unit::default() },
        };
        unit.notes.splice(0..0, self.notes.iter().cloned());
        unit
    }

    fn files_changed(&mut self) {
        (self.includes, self.prepared) = (None, None);
        if let Some((frontend, _)) = &mut self.inner {
            frontend.files_changed();
        }
    }

    fn set_project_functions(&mut self, names: &[Symbol]) {
        self.project_functions = names.to_vec();
    }
}

impl Tracked for CFile {
    fn setup(&mut self, text: &Arc<str>) -> u128 {
        self.prepare(text);
        self.setup
    }

    fn readings(&self) -> Readings {
        self.inner.as_ref().map(|(_, recorder)| recorder.readings()).unwrap_or_default()
    }

    fn searched(&self) -> Readings {
        self.searched.clone()
    }
}

/// Its name does not tell a C header from a C++ one, and C's rules would say false things of the latter.
fn is_cplusplus(header: &str) -> bool {
    let mut lines = header.lines().take_while(|line| !line.contains("__cplusplus"));
    lines.any(|line| ["class ", "namespace ", "template <", "template<"].iter().any(|word| line.starts_with(word)))
}
