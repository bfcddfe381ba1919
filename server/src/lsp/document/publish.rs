//! Sends a document's diagnostics: for each version, and again whenever other files or the settings change them.

use tower_lsp_server::ls_types::Diagnostic;

use super::{Basis, State};
use crate::config::When;
use crate::files;
use crate::lsp::outbox::{Outgoing, Status};
use crate::lsp::session::Session;

pub(super) struct Published {
    basis: Basis,
    /// An edit of another file can move the place of a link without changing any fact.
    links_elsewhere: bool,
    results: (Vec<Diagnostic>, Status),
}

impl State {
    /// Returns false, having sent nothing, if an event or another thread has overtaken the results.
    pub(in crate::lsp) fn publish(&mut self, session: &Session, edition: u64, is_final: bool) -> bool {
        let basis = self.basis();
        if self.published.as_ref().is_some_and(|old| old.basis == basis && !old.links_elsewhere)
            || (self.settings.diagnostics_when == When::Save && !self.is_on_disk())
        {
            return true;
        }
        let mut view = self.view();
        // Each part goes through the whole file, and the next keystroke's request waits for it.
        let is_wanted = || session.is_current(edition);
        let findings = view.diagnostics();
        let Some(unreachable) = is_wanted().then(|| view.unreachable()) else { return false };
        let Some(functions) = is_wanted().then(|| view.functions()) else { return false };
        let converter = self.converter(session.abilities);
        let links_elsewhere = findings.iter().flat_map(|it| &it.related).any(|link| link.path != basis.source.path);
        let faded = unreachable.into_iter().map(|span| converter.faded(span));
        let diagnostics: Vec<_> = findings.iter().map(|finding| converter.diagnostic(finding)).chain(faded).collect();
        let results = (diagnostics, Status::new(self.uri.clone(), self.snapshot.version, &functions));
        if !session.is_current(edition) || self.basis() != basis || (is_final && !self.is_complete()) {
            return false;
        }
        if self.published.as_ref().is_none_or(|old| old.basis.serial != basis.serial || old.results != results) {
            let (diagnostics, status) = results.clone();
            tracing::debug!(version = self.snapshot.version, is_final, "published");
            session.outbox.send(Outgoing::Results { document: self.id, diagnostics, status });
        }
        self.published = Some(Published { basis, links_elsewhere, results });
        true
    }

    /// An editor that reloads a file sends an edit and no save. It may drop a byte-order mark and change line ends.
    fn is_on_disk(&self) -> bool {
        fn lines(text: &str) -> std::str::Lines<'_> {
            text.trim_start_matches('\u{feff}').lines()
        }
        let saved = || files::read_bytes(&self.file.source().path, files::MAX_FILE_BYTES);
        self.snapshot.is_saved
            || saved().is_ok_and(|bytes| lines(&files::decode(&bytes).text).eq(lines(&self.snapshot.text)))
    }
}
