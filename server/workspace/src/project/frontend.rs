//! Front ends fitted to their project and to the way their file was saved.

use std::path::PathBuf;
use std::sync::Arc;

use invar_c::{CFrontend, Configuration};
use invar_ir::{Module, Span};
use invar_syntax::{Frontend, Note, NoteKind, Unit};

use super::includes::{self, Include};
use super::{Project, Setup};
use crate::config::Settings;
use crate::files::{Dialect, for_frontend};

pub(super) struct OtherFile<F>(pub F);

impl<F: Frontend> Frontend for OtherFile<F> {
    fn update(&mut self, text: Arc<str>) -> Unit {
        self.0.update(for_frontend(&text, Dialect::Other))
    }
}

pub(super) struct CFile {
    project: Arc<Project>,
    path: PathBuf,
    settings: Settings,
    /// The lines that the configuration was found for, unless other files have changed since.
    includes: Option<Vec<Include>>,
    /// What the user should know of the set-up.
    notes: Vec<Note>,
    /// `None` while the file cannot be analysed.
    inner: Option<(Configuration, CFrontend)>,
}

impl CFile {
    pub(super) fn new(project: Arc<Project>, path: PathBuf, settings: Settings) -> Self {
        Self { project, path, settings, includes: None, notes: Vec::new(), inner: None }
    }

    /// Keeps the front end if the configuration is the same.
    fn configure(&mut self, includes: Vec<Include>) {
        let Setup { configuration, problems } = self.project.configure(&self.path, &includes, &self.settings);
        let note = |kind, message| Note { kind, span: Span::default(), message };
        self.includes = Some(includes);
        self.notes = problems.into_iter().map(|problem| note(NoteKind::MissingHeader, problem)).collect();
        match configuration {
            Ok(configuration) => {
                self.notes
                    .extend(configuration.platform.notes().iter().map(|each| note(NoteKind::Limit, each.clone())));
                if self.inner.as_ref().is_none_or(|(old, _)| *old != configuration) {
                    let frontend = CFrontend::configured(&self.path, configuration.clone(), self.project.files.clone());
                    self.inner = Some((configuration, frontend));
                }
            }
            Err(reason) => {
                self.notes.push(note(NoteKind::Limit, format!("this file is not analysed: {reason}")));
                self.inner = None;
            }
        }
    }
}

impl Frontend for CFile {
    fn update(&mut self, text: Arc<str>) -> Unit {
        if self.path.extension().is_some_and(|extension| extension == "h") && is_cplusplus(&text) {
            return Unit::default();
        }
        let text = for_frontend(&text, self.project.files.c_dialect(&self.path));
        let includes = includes::scan(text.as_bytes());
        if self.includes.as_ref() != Some(&includes) {
            self.configure(includes);
        }
        let mut unit = match &mut self.inner {
            Some((_, frontend)) => frontend.update(text),
            None => Unit { module: Module { is_truncated: true, ..Module::default() }, ..Unit::default() },
        };
        unit.notes.splice(0..0, self.notes.iter().cloned());
        unit
    }

    fn files_changed(&mut self) {
        self.includes = None;
        if let Some((_, frontend)) = &mut self.inner {
            frontend.files_changed();
        }
    }
}

/// Its name does not tell a C header from a C++ one, and C's rules would say false things of the latter.
fn is_cplusplus(header: &str) -> bool {
    let mut lines = header.lines().take_while(|line| !line.contains("__cplusplus"));
    lines.any(|line| ["class ", "namespace ", "template <", "template<"].iter().any(|word| line.starts_with(word)))
}
