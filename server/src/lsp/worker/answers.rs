//! Answers to requests, and the refreshes that follow when better facts arrive.

use std::time::{Duration, Instant};

use invar_ir::Span;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;

use super::Worker;
use crate::lsp::outbox::Outgoing;
use crate::present::{FunctionSummary, Hint, View};

/// How long an answer waits for the final facts if the client cannot be told to ask again.
const WAIT_WITHOUT_REFRESH: Duration = Duration::from_millis(250);
/// With more ranges on display than this, a refresh is cheaper than comparing them.
const RANGE_LIMIT: usize = 8;

/// What the client was told about the current version.
#[derive(Default)]
pub(super) struct OnDisplay {
    hints: Vec<(Span, Vec<Hint>)>,
    has_more_hints: bool,
    lenses: Option<Vec<FunctionSummary>>,
}

impl Worker {
    pub(in crate::lsp) fn hints(&mut self, range: Range) -> Result<Vec<InlayHint>> {
        let span = self.snapshot.buffer.span(range);
        let hints = self.look(self.session.abilities.hint_refresh, |view| hints_in(view, span))?;
        let answer = hints.iter().map(|hint| self.converter().hint(hint)).collect();
        self.on_display.hints.retain(|(earlier, _)| *earlier != span);
        if self.on_display.hints.len() < RANGE_LIMIT {
            self.on_display.hints.push((span, hints));
        } else {
            self.on_display.has_more_hints = true;
        }
        Ok(answer)
    }

    pub(in crate::lsp) fn hover(&mut self, asked_at: i32, position: Position) -> Result<Option<Hover>> {
        self.expect_version(asked_at)?;
        let offset = self.snapshot.buffer.offset(position);
        Ok(self.look(true, |view| view.hover(offset))?.map(|hover| self.converter().hover(&hover)))
    }

    pub(in crate::lsp) fn actions(
        &mut self,
        asked_at: i32,
        range: Range,
        only: Option<Vec<CodeActionKind>>,
    ) -> Result<CodeActionResponse> {
        self.expect_version(asked_at)?;
        let span = self.snapshot.buffer.span(range);
        let actions = self.look(true, |view| view.actions(span))?;
        let is_wanted = |action: &CodeAction| {
            let (Some(only), Some(kind)) = (&only, &action.kind) else { return true };
            only.iter().any(|wanted| wanted == kind || kind.as_str().starts_with(&format!("{}.", wanted.as_str())))
        };
        Ok(actions.iter().map(|action| self.converter().action(action)).filter(is_wanted).map(Into::into).collect())
    }

    /// They need every function, so until the analysis is complete a client that can be refreshed may get none.
    pub(in crate::lsp) fn lenses(&mut self) -> Result<Vec<CodeLens>> {
        let is_on = self.document.settings().code_lens;
        let can_wait = is_on && self.session.abilities.lens_refresh && !self.advance_for(WAIT_WITHOUT_REFRESH)?;
        let functions = if is_on && !can_wait { self.look(false, |view| view.functions())? } else { Vec::new() };
        let answer = functions.iter().map(|function| self.converter().lens(function)).collect();
        self.on_display.lenses = Some(functions);
        Ok(answer)
    }

    /// A position means nothing once the text around it has changed.
    fn expect_version(&self, version: i32) -> Result<()> {
        if version == self.snapshot.version { Ok(()) } else { Err(Error::content_modified()) }
    }

    fn look<T>(&mut self, is_urgent: bool, question: impl FnOnce(&mut View) -> T) -> Result<T> {
        if !is_urgent {
            self.advance_for(WAIT_WITHOUT_REFRESH)?;
        }
        let answer = self.document.with_program(|program| question(&mut program.view(0)));
        answer.ok_or_else(|| self.failure())
    }

    /// Returns whether the analysis is complete.
    fn advance_for(&mut self, patience: Duration) -> Result<bool> {
        let deadline = Instant::now() + patience;
        let progress = self.document.with_program(|program| program.advance(&mut |_| Instant::now() > deadline));
        progress.map(|progress| progress.is_complete()).ok_or_else(|| self.failure())
    }

    fn failure(&mut self) -> Error {
        self.resume_at = Some(Instant::now());
        Error::internal_error()
    }

    /// Asks the client to refresh whatever it shows that is no longer the best answer.
    pub(super) fn refresh_what_differs(&mut self) -> Option<()> {
        let (shown, lens_is_on) = (&self.on_display, self.document.settings().code_lens);
        let (hints_differ, lenses_differ) = self.document.with_program(|program| {
            let mut view = program.view(0);
            let hints_differ =
                shown.has_more_hints || shown.hints.iter().any(|(span, old)| hints_in(&mut view, *span) != *old);
            let mut lenses = || if lens_is_on { view.functions() } else { Vec::new() };
            (hints_differ, shown.lenses.as_ref().is_some_and(|old| lenses() != *old))
        })?;
        if hints_differ && self.session.abilities.hint_refresh {
            (self.on_display.hints, self.on_display.has_more_hints) = (Vec::new(), false);
            self.session.outbox.send(Outgoing::RefreshHints);
        }
        if lenses_differ && self.session.abilities.lens_refresh {
            self.on_display.lenses = None;
            self.session.outbox.send(Outgoing::RefreshLenses);
        }
        Some(())
    }
}

/// Only those that stand inside `span`, or adjoining ranges would both show the hint of the line they share.
fn hints_in(view: &mut View, span: Span) -> Vec<Hint> {
    // A line has one hint, and that its function is not checked matters most.
    let mut hints = view.unchecked_hints(span);
    hints.extend(view.hints(span));
    hints.sort_by_key(|hint| hint.offset);
    hints.dedup_by_key(|hint| hint.offset);
    hints.retain(|hint| (span.start..=span.end).contains(&hint.offset));
    hints
}
