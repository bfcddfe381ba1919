//! Front ends fitted to their project and to the way their file was saved.

use std::path::PathBuf;
use std::sync::Arc;

use invar_c::{CFrontend, Options};
use invar_ir::Span;
use invar_syntax::{Frontend, Note, NoteKind, Unit};

use super::Project;
use super::includes::{self, Include};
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
    /// The lines that the options were found for, unless other files have changed since.
    includes: Option<Vec<Include>>,
    problem: Option<String>,
    inner: Option<(Options, CFrontend)>,
}

impl CFile {
    pub(super) fn new(project: Arc<Project>, path: PathBuf, settings: Settings) -> Self {
        Self { project, path, settings, includes: None, problem: None, inner: None }
    }

    fn frontend_for(&mut self, includes: Vec<Include>) -> &mut CFrontend {
        let current = match self.inner.take() {
            Some(current) if self.includes.as_ref() == Some(&includes) => current,
            last => {
                let (options, problem) = self.project.c_options(&self.path, &includes, &self.settings);
                (self.includes, self.problem) = (Some(includes), problem);
                last.filter(|(old, _)| *old == options).unwrap_or_else(|| {
                    (options.clone(), CFrontend::new(&self.path, options, self.project.files.clone()))
                })
            }
        };
        &mut self.inner.insert(current).1
    }
}

impl Frontend for CFile {
    fn update(&mut self, text: Arc<str>) -> Unit {
        if self.path.extension().is_some_and(|extension| extension == "h") && is_cplusplus(&text) {
            return Unit::default();
        }
        let text = for_frontend(&text, self.project.files.c_dialect(&self.path));
        let mut unit = self.frontend_for(includes::scan(text.as_bytes())).update(text);
        if let Some(message) = self.problem.clone() {
            unit.notes.insert(0, Note { kind: NoteKind::MissingHeader, span: Span::default(), message });
        }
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
