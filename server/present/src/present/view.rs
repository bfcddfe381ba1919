//! One file of a program, as it is shown. Nothing is computed until it is asked for.

use std::path::Path;
use std::sync::Arc;

use invar_domains::Domain;
use invar_domains::solver::Coverage;
use invar_engine::{Analysis, Depth, Details, FunctionId, Invariant, LikelyFatal, Place, RiskPath, ValueFact, observe};
use invar_ir::{Role, Span};
use invar_syntax::{Files, Unit};

use super::spelling::Spelling;
use super::subject::Subject;
use super::*;

/// How often each function is run for the states that are observed.
const OBSERVED_RUNS: u32 = 300;

/// A file's text with what its front end made of it.
pub struct Source {
    pub path: Arc<Path>,
    pub language: Language,
    pub text: Arc<str>,
    pub unit: Unit,
}

/// The files of a project by their modules, which other threads may replace at any time.
pub trait Sources {
    fn source(&self, module: u32) -> Option<Arc<Source>>;
}

#[derive(Clone, Copy)]
enum Modules<'a> {
    /// One for each module of the analysis.
    All(&'a [Source]),
    Linked {
        own: &'a Source,
        others: &'a dyn Sources,
    },
}

pub struct View<'a> {
    modules: Modules<'a>,
    module: u32,
    pub(super) analysis: &'a mut Analysis,
    pub(super) preferences: &'a Preferences,
    headers: &'a dyn Files,
    pub(super) hints_at_panics: bool,
    /// Several answers go through the whole file.
    all_subjects: Option<Arc<[Subject<'a>]>>,
}

impl<'a> View<'a> {
    pub const EVERYWHERE: Span = Span { start: 0, end: u32::MAX };

    pub fn new(
        sources: &'a [Source],
        module: u32,
        analysis: &'a mut Analysis,
        preferences: &'a Preferences,
        headers: &'a dyn Files,
    ) -> Self {
        let modules = Modules::All(sources);
        Self { modules, module, analysis, preferences, headers, hints_at_panics: true, all_subjects: None }
    }

    /// A view of `own`, the source of `module`. It answers for that file's functions alone, and links into the `others`.
    pub fn linked(
        own: &'a Source,
        module: u32,
        others: &'a dyn Sources,
        analysis: &'a mut Analysis,
        preferences: &'a Preferences,
        headers: &'a dyn Files,
    ) -> Self {
        Self { modules: Modules::Linked { own, others }, ..Self::new(&[], module, analysis, preferences, headers) }
    }

    /// Switches the hint `cannot panic`, which is on at first.
    pub fn with_panic_hints(self, is_on: bool) -> Self {
        Self { hints_at_panics: is_on, ..self }
    }

    pub fn source(&self) -> &'a Source {
        self.source_of(self.module)
    }

    fn source_of(&self, module: u32) -> &'a Source {
        match self.modules {
            Modules::All(sources) => &sources[module as usize],
            Modules::Linked { own, .. } => own,
        }
    }

    pub fn report(&mut self) -> Report {
        Report {
            path: self.source().path.clone(),
            lines: Lines::new(self.source().text.clone()),
            functions: self.functions(),
            hints: self.hints(Self::EVERYWHERE),
            diagnostics: self.diagnostics(),
            unreachable: self.unreachable(),
        }
    }

    pub fn functions(&mut self) -> Vec<FunctionSummary> {
        self.subjects(Self::EVERYWHERE).iter().map(Subject::summary).collect()
    }

    /// One for each function of a Rust file.
    pub fn panics(&mut self) -> Vec<Panics> {
        self.subjects(Self::EVERYWHERE).iter().filter_map(|subject| panics::of_function(subject, self)).collect()
    }

    /// `None` if they are not known. Half-typed code is promised nothing.
    pub(super) fn risks(&mut self, subject: &Subject, limit: usize) -> Option<Vec<RiskPath>> {
        (!subject.has_syntax_error()).then(|| self.analysis.risks(subject.id, limit))?
    }

    pub(super) fn is_complete(&mut self) -> bool {
        self.analysis.is_complete(self.module)
    }

    /// The hints of the lines that `span` touches.
    pub fn hints(&mut self, span: Span) -> Vec<Hint> {
        let text = &self.source().text;
        let lines = Span::new(lines::line_start(text, span.start), lines::line_end(text, span.end));
        let subjects = self.subjects(lines);
        let mut all = hints::within(&subjects, lines, self);
        if let Some(first) = subjects.first().filter(|_| self.shows_states()) {
            let states = self.fixpoint(&subjects).states.into_iter();
            let wanted = states.filter(|(offset, _)| (lines.start..=lines.end).contains(offset));
            all.extend(wanted.map(|(offset, state)| lesson::hint(offset, state, first.spelling.ellipsis())));
            all.sort_by_key(|hint| (hint.offset, hint.kind));
            all.dedup_by_key(|hint| hint.offset);
        }
        all
    }

    /// A set of maps cannot be told one variable at a time.
    pub fn shows_states(&self) -> bool {
        self.preferences.hints.states.unwrap_or(self.domain() == Domain::ParitySets)
    }

    fn domain(&self) -> Domain {
        self.analysis.options().domain
    }

    pub fn lesson(&mut self, syllabus: Syllabus) -> Lesson {
        let (subjects, domain) = (self.subjects(Self::EVERYWHERE), self.domain());
        let mut lesson = Lesson { domain, ..Lesson::default() };
        lesson.columns.extend(syllabus.states.then(|| self.fixpoint(&subjects)));
        lesson.columns.extend(syllabus.paths.map(|length| self.join_over_paths(&subjects, length)));
        if syllabus.observed {
            let (mut column, seen) = (Column::new(Origin::Runs), observe(&self.source().unit.module, OBSERVED_RUNS));
            subjects.iter().for_each(|subject| column.add(subject, &seen[subject.id.index as usize]));
            lesson.columns.push(column);
        }
        for subject in subjects.iter().filter(|_| syllabus.traces) {
            lesson.traces.extend(lesson::traces(subject, &self.details(subject.id, Depth::States)));
        }
        lesson.traces.sort_by_key(|trace| trace.offset);
        lesson
    }

    fn fixpoint(&mut self, subjects: &[Subject]) -> Column {
        let mut column = Column::new(Origin::Fixpoint);
        for subject in subjects {
            column.add(subject, &self.details(subject.id, Depth::States).statements);
        }
        column
    }

    fn join_over_paths(&mut self, subjects: &[Subject], length: u32) -> Column {
        let (mut column, mut least) = (Column::new(Origin::Paths(Coverage::All)), Coverage::All);
        for subject in subjects {
            let (states, coverage) = self.analysis.join_over_paths(subject.id, length);
            column.origin = Origin::Paths(coverage);
            column.add(subject, &states);
            least = least.min(coverage);
        }
        Column { origin: Origin::Paths(least), ..column }
    }

    /// Notes and findings, without repeats and without those that a comment suppresses.
    pub fn diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut all: Vec<_> = self.source().unit.notes.iter().map(diagnostics::of_note).collect();
        all.extend(self.findings(Self::EVERYWHERE));
        all.sort_by_key(|diagnostic| diagnostic.span);
        all
    }

    /// A note on each function that gets no diagnostics whatever it does.
    pub fn unchecked_notes(&mut self) -> Vec<Diagnostic> {
        self.subjects(Self::EVERYWHERE).iter().filter_map(unchecked::note).collect()
    }

    /// The same as hints, for the lines that `span` touches.
    pub fn unchecked_hints(&mut self, span: Span) -> Vec<Hint> {
        let text = &self.source().text;
        let lines = Span::new(lines::line_start(text, span.start), lines::line_end(text, span.end));
        self.subjects(lines).iter().filter_map(|subject| unchecked::hint(subject, lines)).collect()
    }

    /// Those of the functions that `span` touches.
    fn findings(&mut self, span: Span) -> Vec<Diagnostic> {
        let mut all = Vec::new();
        for subject in &*self.subjects(span) {
            let ordinary = diagnostics::of_function(subject, self);
            let forbidden = panics::diagnostics(subject, self, &ordinary);
            all.extend(ordinary.into_iter().chain(forbidden));
        }
        all
    }

    /// Every check of the kinds that are switched on, whatever its verdict.
    pub fn checks(&mut self) -> Vec<Check> {
        let subjects = self.subjects(Self::EVERYWHERE);
        let mut all: Vec<_> = subjects.iter().flat_map(diagnostics::checks).collect();
        all.sort_by_key(|check| (check.span, check.kind));
        all
    }

    pub fn unreachable(&mut self) -> Vec<Span> {
        if !self.preferences.fade_unreachable {
            return Vec::new();
        }
        self.subjects(Self::EVERYWHERE).iter().flat_map(diagnostics::faded).collect()
    }

    pub fn values(&mut self) -> Vec<Value> {
        let mut all = Vec::new();
        for subject in &*self.subjects(Self::EVERYWHERE) {
            all.extend(reads(subject, self.details(subject.id, Depth::Values)));
        }
        all
    }

    pub fn hover(&mut self, offset: u32) -> Option<Hover> {
        let around = self.subjects(Span::new(offset, offset));
        hover::at(around.iter().min_by_key(|each| length(each.extent()))?, offset, self)
    }

    /// Every hover of the file. Their spans nest, and at any offset the shortest one applies.
    pub fn hovers(&mut self) -> Vec<Hover> {
        let mut all = Vec::new();
        for subject in &*self.subjects(Self::EVERYWHERE) {
            all.extend(hover::all(subject, self));
        }
        all
    }

    /// What can be done on the lines that `span` touches.
    pub fn actions(&mut self, span: Span) -> Vec<Action> {
        let mut all = actions::suppressions(self.source(), self.findings(span), span);
        all.extend(self.subjects(span).iter().flat_map(|subject| actions::assertions(subject, span.start)));
        all
    }

    /// The functions that the file itself defines and that `span` touches, in the order of the text.
    pub fn function_ids(&self, span: Span) -> Vec<FunctionId> {
        let sources = self.source().unit.sources.iter().zip(0..).filter(|(source, _)| source.header.is_none());
        let mut touched: Vec<_> = sources
            .map(|(source, index)| (source.map.extent.shifted(source.base), index))
            .filter(|(extent, _)| extent.start <= span.end && span.start <= extent.end)
            .collect();
        touched.sort_unstable();
        touched.into_iter().map(|(_, index)| FunctionId { module: self.module, index }).collect()
    }

    pub fn details(&mut self, function: FunctionId, depth: Depth) -> Details {
        self.analysis.details(function, depth)
    }

    pub(super) fn likely_fatal(&mut self, function: FunctionId) -> Vec<LikelyFatal> {
        self.analysis.likely_fatal(function)
    }

    /// All that a state of `function` says, one fact an entry.
    pub fn describe(&mut self, function: FunctionId, state: &Invariant) -> Vec<String> {
        invariant::complete(&self.subject(function), state)
    }

    fn subjects(&mut self, span: Span) -> Arc<[Subject<'a>]> {
        if let Some(all) = self.all_subjects.as_ref().filter(|_| span == Self::EVERYWHERE) {
            return all.clone();
        }
        let subjects: Arc<[_]> = self.function_ids(span).into_iter().map(|id| self.subject(id)).collect();
        if span == Self::EVERYWHERE {
            self.all_subjects = Some(subjects.clone());
        }
        subjects
    }

    fn subject(&mut self, id: FunctionId) -> Subject<'a> {
        let source = self.source_of(id.module);
        let function = &source.unit.module.functions[id.index as usize];
        let (language, style) = (source.language, self.preferences.style);
        Subject {
            id,
            text: &source.text,
            function,
            origin: &source.unit.sources[id.index as usize],
            facts: self.analysis.facts(id),
            explanations: self.analysis.explanations(id),
            preferences: self.preferences,
            domain: self.domain(),
            spelling: Spelling { language, style, pointer_bits: function.pointer_bits },
        }
    }

    /// The function that holds `place`, as `from` names it, if this file defines it.
    pub(super) fn subject_in_file(&mut self, from: FunctionId, place: &Place) -> Option<Subject<'a>> {
        let id = self.analysis.resolve(from.module, place.function.as_ref()?).filter(|id| id.module == self.module)?;
        Some(self.subject(id)).filter(|subject| subject.origin.header.is_none())
    }

    /// Where `place`, as the function `from` names it, stands.
    pub(super) fn related(&self, from: FunctionId, place: &Place, message: Text) -> Option<Related> {
        let id = place.function.as_ref().map_or(Some(from), |name| self.analysis.resolve(from.module, name))?;
        Some(Related { message, ..self.locate(id, place)?.0 })
    }

    /// Where a site of the function `id` stands, and its role.
    pub(super) fn locate(&self, id: FunctionId, place: &Place) -> Option<(Related, Role)> {
        let other;
        let file = match self.modules {
            Modules::All(sources) => sources.get(id.module as usize)?,
            Modules::Linked { own, .. } if id.module == self.module => own,
            Modules::Linked { others, .. } => {
                other = others.source(id.module)?;
                // The file may have been replaced since the name was resolved.
                let name = &other.unit.module.functions.get(id.index as usize)?.name;
                place.function.as_ref().is_none_or(|wanted| wanted == name).then_some(&*other)?
            }
        };
        let origin = file.unit.sources.get(id.index as usize)?;
        let site = origin.map.site(place.site)?;
        let (path, text) = match &origin.header {
            Some(header) => (header.clone(), self.headers.read(header).ok()?),
            None => (file.path.clone(), file.text.clone()),
        };
        Some((Related { path, text, span: site.span.shifted(origin.base), message: Text::new("") }, site.role.clone()))
    }
}

pub(super) fn length(span: Span) -> u32 {
    span.end.saturating_sub(span.start)
}

/// A macro may read its argument several times; those reads are one value.
fn reads(subject: &Subject, details: Details) -> Vec<Value> {
    let read = |fact: invar_engine::ExpressionFact| {
        let site = subject.site(fact.site)?;
        let (Role::Read { name }, ValueFact::Int { number, ty }) = (&site.role, fact.value) else { return None };
        Some(Value { span: subject.locate(site.span), name: name.clone(), ty, number, relations: fact.relations })
    };
    let mut all: Vec<_> = details.values.into_iter().filter_map(read).collect();
    all.sort_by(|a, b| (a.span, &a.name).cmp(&(b.span, &b.name)));
    all.dedup_by(|later, first| {
        let is_same = (later.span, &later.name) == (first.span, &first.name);
        if is_same {
            first.number = first.number.join(&later.number);
            first.relations.retain(|relation| later.relations.contains(relation));
        }
        is_same
    });
    all
}
