//! Files that are analysed together.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use invar_engine::{Analysis, Options, Progress};
use invar_ir::{Span, Symbol};
use invar_syntax::{Files, Frontend, Note, NoteKind, Unit};

use crate::present::{Language, Preferences, Source, View};

/// A lowered file, with the front end that will lower its next version.
pub struct SourceFile {
    source: Source,
    /// `None` after a panic, which may have left it in any state.
    frontend: Option<Box<dyn Frontend>>,
}

impl SourceFile {
    pub fn new(path: &Path, language: Language, frontend: Box<dyn Frontend>, text: Arc<str>) -> Self {
        let mut frontend = Some(frontend);
        let unit = lower(&mut frontend, text.clone());
        Self { source: Source { path: path.into(), language, text, unit }, frontend }
    }
}

fn lower(frontend: &mut Option<Box<dyn Frontend>>, text: Arc<str>) -> Unit {
    if is_binary(&text) {
        return refusal("it is not text");
    }
    let unit = frontend.as_mut().and_then(|frontend| catch_unwind(AssertUnwindSafe(|| frontend.update(text))).ok());
    unit.unwrap_or_else(|| {
        *frontend = None;
        refusal("reading it runs into a bug in invar")
    })
}

/// Parsers are slow to get through what has no syntax at all. A tenth of random bytes are control characters.
pub(super) fn is_binary(text: &str) -> bool {
    let text = text.trim_end_matches(['\0', '\x1a']);
    let head = &text.as_bytes()[..text.len().min(4096)];
    let controls = head.iter().filter(|byte| byte.is_ascii_control() && !b"\t\n\x0c\r\x1b".contains(byte)).count();
    controls > 16.max(head.len() / 50)
}

/// A unit that only says why the file is not analysed.
pub(super) fn refusal(reason: &str) -> Unit {
    let message = format!("this file is not analysed: {reason}");
    Unit { notes: vec![Note { kind: NoteKind::Limit, span: Span::default(), message }], ..Unit::default() }
}

/// One file, or under `--whole-program` several. They are named by their index. Needs a stack of 16 MB.
pub struct Program {
    sources: Vec<Source>,
    frontends: Vec<Option<Box<dyn Frontend>>>,
    analysis: Analysis,
    pub preferences: Preferences,
    pub(super) shows_panics: bool,
    headers: Arc<dyn Files>,
}

impl Program {
    pub fn new(files: Vec<SourceFile>, options: Options, preferences: Preferences, headers: Arc<dyn Files>) -> Self {
        let (sources, frontends) = files.into_iter().map(|file| (file.source, file.frontend)).unzip();
        let mut program =
            Self { sources, frontends, analysis: Analysis::new(options), preferences, shows_panics: true, headers };
        program.update_analysis();
        program
    }

    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Takes a new version of a file.
    pub fn edit(&mut self, file: usize, text: Arc<str>) {
        let unit = lower(&mut self.frontends[file], text.clone());
        let source = &mut self.sources[file];
        (source.text, source.unit) = (text, unit);
        self.update_analysis();
    }

    /// Makes the next edit of each file read its headers again.
    pub fn files_changed(&mut self) {
        self.frontends.iter_mut().flatten().for_each(|frontend| frontend.files_changed());
    }

    /// A front end has panicked, so only a new program can follow further edits.
    pub fn is_broken(&self) -> bool {
        self.frontends.iter().any(Option::is_none)
    }

    fn update_analysis(&mut self) {
        self.analysis.update(self.sources.iter().map(|source| source.unit.module.clone()).collect());
    }

    /// Works until the analysis is complete or `interrupt` says to stop.
    pub fn advance(&mut self, interrupt: &mut dyn FnMut(Progress) -> bool) -> Progress {
        self.analysis.advance(interrupt)
    }

    /// Completes the analysis. Until then a view may show weaker facts.
    pub fn finish(&mut self) {
        self.advance(&mut |_| false);
    }

    pub fn view(&mut self, file: usize) -> View<'_> {
        View::new(&self.sources, file as u32, &mut self.analysis, &self.preferences, &*self.headers)
            .with_panic_hints(self.shows_panics)
    }

    /// The names of the functions that were analysed since the last edit.
    pub fn recomputed(&self) -> Vec<Symbol> {
        self.analysis.recomputed()
    }
}
