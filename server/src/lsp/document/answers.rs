//! Answers to requests, and the refreshes that follow when better facts arrive.

use std::time::{Duration, Instant};

use invar_ir::Span;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;

use super::State;
use crate::lsp::capabilities::Abilities;
use crate::lsp::outbox::Outgoing;
use crate::lsp::session::Session;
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

impl State {
    pub(in crate::lsp) fn hints(&mut self, client: Abilities, range: Range) -> Result<Vec<InlayHint>> {
        let span = self.snapshot.buffer.span(range);
        if !client.hint_refresh {
            self.advance_for(WAIT_WITHOUT_REFRESH);
        }
        let hints = hints_in(&mut self.view(), span);
        let answer = hints.iter().map(|hint| self.converter(client).hint(hint)).collect();
        self.on_display.hints.retain(|(earlier, _)| *earlier != span);
        if self.on_display.hints.len() < RANGE_LIMIT {
            self.on_display.hints.push((span, hints));
        } else {
            self.on_display.has_more_hints = true;
        }
        self.note_answer();
        Ok(answer)
    }

    pub(in crate::lsp) fn hover(
        &mut self,
        client: Abilities,
        asked_at: i32,
        position: Position,
    ) -> Result<Option<Hover>> {
        self.expect_version(asked_at)?;
        let offset = self.snapshot.buffer.offset(position);
        Ok(self.view().hover(offset).map(|hover| self.converter(client).hover(&hover)))
    }

    pub(in crate::lsp) fn actions(
        &mut self,
        client: Abilities,
        asked_at: i32,
        range: Range,
        only: Option<Vec<CodeActionKind>>,
    ) -> Result<CodeActionResponse> {
        self.expect_version(asked_at)?;
        let span = self.snapshot.buffer.span(range);
        let (actions, converter) = (self.view().actions(span), self.converter(client));
        let is_wanted = |action: &CodeAction| {
            let (Some(only), Some(kind)) = (&only, &action.kind) else { return true };
            only.iter().any(|wanted| wanted == kind || kind.as_str().starts_with(&format!("{}.", wanted.as_str())))
        };
        Ok(actions.iter().map(|action| converter.action(action)).filter(is_wanted).map(Into::into).collect())
    }

    /// They need every function, so until the analysis is complete a client that can be refreshed may get none.
    pub(in crate::lsp) fn lenses(&mut self, client: Abilities) -> Result<Vec<CodeLens>> {
        let is_ready = self.settings.code_lens && (self.advance_for(WAIT_WITHOUT_REFRESH) || !client.lens_refresh);
        let functions = if is_ready { self.view().functions() } else { Vec::new() };
        let answer = functions.iter().map(|function| self.converter(client).lens(function)).collect();
        self.on_display.lenses = Some(functions);
        self.note_answer();
        Ok(answer)
    }

    /// A position means nothing once the text around it has changed.
    fn expect_version(&self, version: i32) -> Result<()> {
        if version == self.snapshot.version { Ok(()) } else { Err(Error::content_modified()) }
    }

    /// Returns whether the analysis is complete.
    fn advance_for(&mut self, patience: Duration) -> bool {
        let deadline = Instant::now() + patience;
        self.file.advance(&mut |_| Instant::now() > deadline).is_complete()
    }

    /// An answer from other facts than those of the last comparison calls for a new one.
    fn note_answer(&mut self) {
        let compared = self.compared.take();
        self.compared = compared.filter(|compared| *compared == self.basis() && self.is_complete());
    }

    /// Asks the client to refresh whatever it shows that is no longer the best answer.
    pub(in crate::lsp) fn refresh_what_differs(&mut self, session: &Session) {
        let basis = Some(self.basis());
        if std::mem::replace(&mut self.compared, basis) == self.compared {
            return;
        }
        let mut view = self.file.view(&self.settings.preferences).with_panic_hints(self.settings.shows_panics());
        let shown = &mut self.on_display;
        if session.abilities.hint_refresh
            && (shown.has_more_hints || shown.hints.iter().any(|(span, old)| hints_in(&mut view, *span) != *old))
        {
            (shown.hints, shown.has_more_hints) = (Vec::new(), false);
            session.outbox.send(Outgoing::RefreshHints);
        }
        let mut lenses = || if self.settings.code_lens { view.functions() } else { Vec::new() };
        if session.abilities.lens_refresh && shown.lenses.take_if(|old| lenses() != *old).is_some() {
            session.outbox.send(Outgoing::RefreshLenses);
        }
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
