//! A file that an editor holds: its text stands in for the saved one in its project's graph.

use std::path::Path;
use std::sync::Arc;

use invar_engine::{Analysis, Progress};

use super::graph::{Graph, Reader, Scope};
use super::host::Host;
use super::loading::Claim;
use super::lowering::{Lowered, Lowerer};
use super::table::{Slot, Table, Ticket};
use crate::files;
use crate::present::{Language, Preferences, Source, View};

/// It alone replaces its module, and only in [`Self::update`], [`Self::prepare_for_edits`] and [`Self::refuse`]. So its
/// views always show the text that it was last given. Dropping it gives the module back to the saved file.
///
/// It does not touch overlays: set the overlay, call [`Host::files_changed`], and update it when there is time.
/// Its methods need a stack of 64 MB.
pub struct OpenFile {
    host: Arc<Host>,
    path: Arc<Path>,
    language: Language,
    lowerer: Lowerer,
    seat: Seat,
    /// The graph's round of rescans in which the settings and the project were last looked up.
    round: u64,
    source: Arc<Source>,
    /// The source is a refusal that its user asked for.
    is_refused: bool,
}

/// The ownership of one slot.
struct Seat {
    reader: Reader,
    module: u32,
    ticket: Ticket,
}

impl Seat {
    /// Takes the slot even from another open file, which is mostly one that is about to be dropped.
    fn take(graph: &Arc<Graph>, path: &Path, language: Language) -> Self {
        let (reader, mut table) = (graph.reader(), graph.table());
        let ticket = table.ticket();
        let (module, slot) = table.entry(path, language);
        (slot.owner, slot.worker) = (Some(ticket), None);
        Self { reader, module, ticket }
    }

    fn slot<'a>(&self, table: &'a Table) -> Option<&'a Slot> {
        table.slot(self.module).filter(|slot| slot.owner == Some(self.ticket))
    }

    fn claim(&self) -> Option<Claim> {
        let table = self.reader.graph.table();
        self.slot(&table).and_then(|_| Claim::new(&table, self.module, self.ticket))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let graph = &self.reader.graph;
        let mut table = graph.table();
        let Some(slot) = table.slot_mut(self.module).filter(|slot| slot.owner == Some(self.ticket)) else { return };
        slot.owner = None;
        let text = graph.workspace.files.text(&slot.path).ok();
        let holds = slot
            .loaded
            .as_ref()
            .is_some_and(|old| old.inputs.setup.is_some() && text.as_ref() == Some(&old.source.text));
        table.release(self.module);
        if !holds {
            table.mark_stale(self.module);
        }
    }
}

impl OpenFile {
    /// It is cheap and reads no project. The file is empty and stale until its first update.
    pub fn new(host: Arc<Host>, path: &Path, language: Language) -> Self {
        let path: Arc<Path> = files::absolute(path).into();
        let lowerer = Lowerer::new(host.workspace().clone(), path.clone(), language);
        let graph = host.graph(host.scope(&path, language, &lowerer.settings), lowerer.settings.analysis_options());
        let source = Arc::new(Source { path: path.clone(), language, text: "".into(), unit: Default::default() });
        Self {
            seat: Seat::take(&graph, &path, language),
            lowerer: lowerer.within(graph.crates.clone()),
            host,
            path,
            language,
            round: 0,
            source,
            is_refused: false,
        }
    }

    /// An update after a rescan may move the file to another graph.
    pub fn graph(&self) -> &Arc<Graph> {
        &self.seat.reader.graph
    }

    /// Its index in that graph, for [`Reader::advance`].
    pub fn module(&self) -> u32 {
        self.seat.module
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// Whether it needs an update even with the same text: after a rescan, a change to a header that it reads, or a step
    /// of loading that found a library function's definition. If it is a member, the graph is not loaded until then.
    pub fn is_stale(&self) -> bool {
        let table = self.graph().table();
        self.seat.slot(&table).is_none_or(|slot| {
            slot.is_stale || self.round < table.round || (table.has_other_names(slot) && table.are_names_final())
        })
    }

    /// Puts this text into the graph. It does nothing if the graph has it already and it is not stale, and else lowers
    /// it, or takes its unit from the disk. A front end's panic becomes a note.
    pub fn update(&mut self, text: Arc<str>) {
        self.put(text, false);
    }

    /// Like an update, but it also makes the front end that the next edit would have to make.
    pub fn prepare_for_edits(&mut self, text: Arc<str>) {
        self.put(text, !self.lowerer.has_frontend());
    }

    /// Frees the front end, which takes about 20 MB for C. The unit stays, and the next edit lowers the whole file.
    pub fn drop_frontend(&mut self) {
        self.lowerer.drop_frontend();
    }

    /// In place of an update: the file has no functions, and with a `reason` one note, "this file is not analysed: …".
    pub fn refuse(&mut self, text: Arc<str>, reason: Option<&str>) {
        self.lowerer.drop_frontend();
        loop {
            let claim = self.claim();
            if self.install(&claim, Lowered::refused(text.clone(), reason, claim.names.clone())) {
                return self.is_refused = true;
            }
        }
    }

    fn put(&mut self, text: Arc<str>, must_lower: bool) {
        let must_lower = std::mem::take(&mut self.is_refused) || must_lower;
        loop {
            let (claim, graph) = (self.claim(), self.graph().clone());
            let held = claim.held.as_ref().filter(|held| {
                !claim.is_in_doubt
                    || graph.resolve_doubt(&claim, self.lowerer.confirms(&held.source.text, &held.inputs))
            });
            match held {
                Some(held) if held.source.text == text && !must_lower => return self.source = held.source.clone(),
                Some(_) => {}
                None => self.lowerer.files_changed(),
            }
            let storage = graph.storage(&claim).filter(|_| !must_lower && !self.lowerer.has_frontend());
            let lowered = self.lowerer.lower(text.clone(), claim.names.clone(), storage);
            if self.install(&claim, lowered) {
                return;
            }
        }
    }

    fn install(&mut self, claim: &Claim, lowered: Lowered) -> bool {
        self.graph().install(claim, lowered).map(|source| self.source = source).is_some()
    }

    /// Moves to the graph that the settings now call for. A file whose slot was taken goes on alone.
    fn claim(&mut self) -> Claim {
        loop {
            let round = self.graph().table().round;
            if std::mem::replace(&mut self.round, round) != round {
                let lowerer = self.lowerer.renewed();
                let scope = self.host.scope(&self.path, self.language, &lowerer.settings);
                if lowerer.settings != self.lowerer.settings {
                    self.lowerer = lowerer;
                }
                if scope != self.graph().scope || self.lowerer.settings.analysis_options() != self.graph().options {
                    self.move_to(scope);
                }
            }
            match self.seat.claim() {
                Some(claim) => return claim,
                None => self.move_to(Scope::Alone),
            }
        }
    }

    fn move_to(&mut self, scope: Scope) {
        let graph = self.host.graph(scope, self.lowerer.settings.analysis_options());
        self.round = graph.table().round;
        self.seat = Seat::take(&graph, &self.path, self.language);
        self.lowerer = self.lowerer.renewed().within(graph.crates.clone());
    }

    /// Works towards the final facts of this file. See [`Reader::advance`].
    pub fn advance(&mut self, interrupt: &mut dyn FnMut(Progress) -> bool) -> Progress {
        self.seat.reader.advance(&[self.seat.module], interrupt)
    }

    /// Whether a view would show final results: the file is not stale, the graph is loaded and the analysis is done.
    pub fn is_complete(&mut self) -> bool {
        !self.is_stale() && self.graph().is_loaded() && self.seat.reader.analysis.is_complete(self.seat.module)
    }

    /// Changes whenever the file's facts may have changed, as long as it stays in one graph.
    pub fn revision(&mut self) -> u64 {
        self.seat.reader.analysis.revision(self.seat.module)
    }

    /// Its own handle on the graph's analysis.
    pub fn analysis(&self) -> &Analysis {
        &self.seat.reader.analysis
    }

    /// It answers at once. Until the file is complete, the facts may be weaker than the final ones.
    pub fn view<'a>(&'a mut self, preferences: &'a Preferences) -> View<'a> {
        let Reader { graph, analysis, .. } = &mut self.seat.reader;
        View::linked(&self.source, self.seat.module, &**graph, analysis, preferences, &*graph.workspace.files)
    }
}
