//! One function with its facts and its text.

use std::sync::Arc;

use invar_domains::Domain;
use invar_engine::{CheckFact, Completion, Explanations, FunctionFacts, FunctionId, Verdict};
use invar_ir::{Function, Notation, Site, SiteId, Span};
use invar_syntax::{FunctionSource, ProblemKind};

use super::lines::{line_number, readable_line, slice};
use super::source_text::{abridged, balanced};
use super::spelling::Spelling;
use super::text::printable;
use super::{Counts, FunctionStatus, FunctionSummary, Preferences};

/// A quotation of the user's code has at most this many characters.
const QUOTATION_LIMIT: usize = 48;

pub(super) struct Subject<'a> {
    pub id: FunctionId,
    /// The whole file.
    pub text: &'a str,
    pub function: &'a Function,
    pub origin: &'a FunctionSource,
    pub facts: Arc<FunctionFacts>,
    pub explanations: Explanations,
    pub preferences: &'a Preferences,
    pub domain: Domain,
    pub spelling: Spelling,
}

impl<'a> Subject<'a> {
    pub(super) fn name(&self) -> &'a str {
        invar_ir::short_name(&self.function.name)
    }

    pub(super) fn site(&self, id: SiteId) -> Option<&'a Site> {
        self.origin.map.site(id)
    }

    /// A site that the text spells out, rather than a macro's body.
    pub(super) fn written_site(&self, id: SiteId) -> Option<&'a Site> {
        self.site(id).filter(|site| !site.expanded)
    }

    /// From the source map to the file.
    pub(super) fn locate(&self, span: Span) -> Span {
        span.shifted(self.origin.base)
    }

    pub(super) fn locate_offset(&self, offset: u32) -> u32 {
        offset.saturating_add(self.origin.base)
    }

    pub(super) fn extent(&self) -> Span {
        self.locate(self.origin.map.extent)
    }

    pub(super) fn name_span(&self) -> Span {
        self.locate(self.origin.map.name)
    }

    /// The text at a span of the source map.
    pub(super) fn spelled(&self, span: Span) -> &'a str {
        slice(self.text, self.locate(span))
    }

    /// The same on one line, and shortened if it is long.
    pub(super) fn quote(&self, span: Span) -> String {
        abridged(slice(self.text, balanced(self.text, self.locate(span))), QUOTATION_LIMIT, self.spelling.ellipsis())
    }

    /// The line of the file that holds `offset`; empty if it is too long to read.
    pub(super) fn line_at(&self, offset: u32) -> &'a str {
        slice(self.text, readable_line(self.text, offset).unwrap_or_default())
    }

    /// The number of the line on which a site starts, as users count.
    pub(super) fn line_number(&self, site: &Site) -> usize {
        line_number(self.text, self.locate(site.span).start)
    }

    pub(super) fn notation_at(&self, site: Option<SiteId>) -> &'a Notation {
        site.and_then(|site| self.site(site)).map_or(&Notation::Decimal, |site| &site.notation)
    }

    /// Whether the text has nothing of it but a name, such as that of the macro which writes it and perhaps others.
    pub(super) fn is_only_a_name(&self) -> bool {
        self.origin.map.extent == self.origin.map.name
    }

    pub(super) fn has_syntax_error(&self) -> bool {
        self.origin.problem.as_ref().is_some_and(|problem| problem.kind >= ProblemKind::Syntax)
    }

    /// The checks of the kinds that are switched on.
    pub(super) fn checks(&self) -> impl Iterator<Item = &CheckFact> {
        let is_on = invar_ir::CheckKind::ALL.map(|kind| self.preferences.is_on(kind));
        self.facts.checks.iter().filter(move |check| is_on[check.kind as usize])
    }

    /// Half-typed code is accused of nothing.
    pub(super) fn verdict(&self, check: &CheckFact) -> Verdict {
        if self.has_syntax_error() { check.verdict.min(Verdict::Unknown) } else { check.verdict }
    }

    pub(super) fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        self.checks().for_each(|check| counts.add(self.verdict(check)));
        counts
    }

    pub(super) fn status(&self) -> FunctionStatus {
        match (&self.origin.problem, &self.facts.completion) {
            (Some(problem), _) if problem.kind == ProblemKind::Skipped => {
                FunctionStatus::Skipped(printable(&problem.reason))
            }
            (_, Completion::Skipped(reason)) => FunctionStatus::Skipped(printable(reason)),
            (Some(problem), _) if problem.kind == ProblemKind::Syntax => {
                FunctionStatus::Degraded(format!("{}, so its checks get no diagnostics", printable(&problem.reason)))
            }
            (Some(problem), Completion::Degraded(reason)) => {
                FunctionStatus::Degraded(printable(&format!("{}, and {reason}", problem.reason)))
            }
            (Some(problem), Completion::Full) => FunctionStatus::Degraded(printable(&problem.reason)),
            (None, Completion::Degraded(reason)) => FunctionStatus::Degraded(printable(reason)),
            (None, Completion::Full) => FunctionStatus::Analyzed,
        }
    }

    pub(super) fn summary(&self) -> FunctionSummary {
        FunctionSummary {
            name: self.name().into(),
            name_span: self.name_span(),
            extent: self.extent(),
            status: self.status(),
            counts: self.counts(),
        }
    }
}
