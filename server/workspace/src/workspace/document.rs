//! An open file: it follows edits, settings and headers, and does the work only when it is asked.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use invar_syntax::{Frontend, Unit};

use super::program::refusal;
use super::{Program, SourceFile, Workspace};
use crate::config::{ConfigError, Settings};
use crate::files::{self, MAX_FILE_BYTES};
use crate::present::Language;

pub struct Document {
    workspace: Arc<Workspace>,
    path: PathBuf,
    language: Language,
    text: Arc<str>,
    settings: Arc<Settings>,
    settings_error: Option<ConfigError>,
    program: Option<(Treatment, Program)>,
    /// The program has not seen the latest text or headers.
    is_stale: bool,
    /// Something panicked on this version of the text.
    has_failed: bool,
    /// The headers that were read, and their identities.
    dependencies: (Arc<[Arc<Path>]>, Vec<PathBuf>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Treatment {
    Analysed,
    /// The settings exclude it.
    Ignored,
    TooLarge,
    Failed,
}

impl Document {
    pub fn new(workspace: Arc<Workspace>, path: PathBuf, language: Language, text: Arc<str>) -> Self {
        let resolved = workspace.config.resolve(&path);
        Self {
            workspace,
            path,
            language,
            text,
            settings: resolved.settings,
            settings_error: resolved.error,
            program: None,
            is_stale: true,
            has_failed: false,
            dependencies: Default::default(),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn settings(&self) -> &Arc<Settings> {
        &self.settings
    }

    /// What is wrong with its `invar.toml`.
    pub fn settings_error(&self) -> Option<&ConfigError> {
        self.settings_error.as_ref()
    }

    pub fn edit(&mut self, text: Arc<str>) {
        (self.text, self.is_stale, self.has_failed) = (text, true, false);
    }

    /// Another open file, known by its identity, was edited. Returns whether this one reads it.
    pub fn neighbour_edited(&mut self, identity: &Path) -> bool {
        let Some((_, program)) = &mut self.program else { return false };
        program.files_changed();
        let read = &program.sources()[0].unit.dependencies;
        if *read != self.dependencies.0 {
            self.dependencies = (read.clone(), read.iter().map(|path| files::identity(path)).collect());
        }
        let is_read = self.dependencies.1.iter().any(|each| each == identity);
        self.is_stale |= is_read;
        is_read
    }

    /// Any file or setting may have changed.
    pub fn surroundings_changed(&mut self) {
        let resolved = self.workspace.config.resolve(&self.path);
        match &mut self.program {
            Some((_, program)) if is_same_analysis(&self.settings, &resolved.settings) => {
                program.preferences = resolved.settings.preferences.clone();
                program.files_changed();
            }
            program => *program = None,
        }
        (self.settings, self.settings_error) = (resolved.settings, resolved.error);
        (self.is_stale, self.has_failed, self.dependencies) = (true, false, Default::default());
    }

    /// Runs `task` on the current program, whose only file has the index 0.
    ///
    /// If anything panics there is no result, and until its next edit the document only says that it failed.
    pub fn with_program<T>(&mut self, task: impl FnOnce(&mut Program) -> T) -> Option<T> {
        let result = catch_unwind(AssertUnwindSafe(|| task(self.program())));
        if result.is_err() {
            (self.program, self.is_stale, self.has_failed) = (None, true, true);
        }
        result.ok()
    }

    fn program(&mut self) -> &mut Program {
        let current = match self.program.take() {
            Some(current) if !self.is_stale => current,
            Some((treatment, mut program)) if treatment == self.treatment() && !program.is_broken() => {
                program.edit(0, self.text.clone());
                (treatment, program)
            }
            _ => self.start(self.treatment()),
        };
        self.is_stale = false;
        let program = &mut self.program.insert(current).1;
        program.shows_panics = self.settings.shows_panics();
        program
    }

    fn treatment(&self) -> Treatment {
        if self.settings.excludes(&self.path) {
            Treatment::Ignored
        } else if self.text.len() as u64 > MAX_FILE_BYTES {
            Treatment::TooLarge
        } else if self.has_failed {
            Treatment::Failed
        } else {
            Treatment::Analysed
        }
    }

    fn start(&self, treatment: Treatment) -> (Treatment, Program) {
        let (workspace, settings) = (&self.workspace, &self.settings);
        let fixed = |unit| Box::new(Fixed(unit));
        let frontend: Box<dyn Frontend> = match treatment {
            Treatment::Analysed => workspace.project.frontend(&self.path, self.language, settings),
            Treatment::Ignored => fixed(Unit::default()),
            Treatment::TooLarge => {
                fixed(refusal(&format!("it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20)))
            }
            Treatment::Failed => fixed(refusal("this version of it runs into a bug in invar")),
        };
        let file = SourceFile::new(&self.path, self.language, frontend, self.text.clone());
        let preferences = settings.preferences.clone();
        (treatment, Program::new(vec![file], settings.analysis_options(), preferences, workspace.files.clone()))
    }
}

/// Gives the same unit for any text.
struct Fixed(Unit);

impl Frontend for Fixed {
    fn update(&mut self, _: Arc<str>) -> Unit {
        self.0.clone()
    }
}

/// Whether the two differ only in how results are shown.
fn is_same_analysis(old: &Settings, new: &Settings) -> bool {
    let mut shown_as_before = new.clone();
    shown_as_before.preferences = old.preferences.clone();
    (shown_as_before.code_lens, shown_as_before.diagnostics_when) = (old.code_lens, old.diagnostics_when);
    shown_as_before.hides_panics = old.hides_panics;
    shown_as_before == *old && new.analysis_options() == old.analysis_options()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notes(program: &mut Program) -> Vec<String> {
        program.view(0).diagnostics().iter().map(|note| note.message.to_string()).collect()
    }

    #[test]
    fn a_panic_costs_one_version_of_one_document() {
        let mut document = Document::new(Arc::default(), "/nowhere/a.while".into(), Language::While, "print 1;".into());
        assert_eq!(document.with_program(|_| panic!("a bug")), None::<()>);
        let refusal = "this file is not analysed: this version of it runs into a bug in invar";
        assert_eq!(document.with_program(notes).unwrap(), [refusal]);
        document.edit("print 2;".into());
        assert_eq!(
            document.with_program(|program| (notes(program), program.view(0).functions().len())),
            Some((vec![], 1))
        );
    }

    #[test]
    fn a_front_end_that_panics_is_reported_and_not_used_again() {
        struct Faulty;
        impl Frontend for Faulty {
            fn update(&mut self, _: Arc<str>) -> Unit {
                panic!("a bug")
            }
        }
        let file = SourceFile::new(Path::new("a.c"), Language::C, Box::new(Faulty), "".into());
        let mut program = Program::new(vec![file], Default::default(), Default::default(), Workspace::default().files);
        assert_eq!(notes(&mut program), ["this file is not analysed: reading it runs into a bug in invar"]);
        assert!(program.is_broken());
    }
}
