//! Brings a graph up to date in small steps: one lists the members, and each other one checks or lowers a closed file.
//!
//! A step claims its work under the table's lock, does it outside, and puts the result in if its claim still stands.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use invar_ir::Span;
use invar_syntax::{Note, NoteKind};

use super::graph::{Graph, Scope};
use super::library::{self, Names};
use super::lowering::{Lowered, Lowerer, Storage};
use super::table::{Loaded, Slot, Table, Ticket};
use crate::files;
use crate::present::{Language, Source};
use crate::project::{Oversize, Project};

/// The state of a slot and of its graph when work on it began.
pub(super) struct Claim {
    module: u32,
    ticket: Ticket,
    path: Arc<Path>,
    language: Language,
    pub names: Names,
    round: u64,
    changes: u64,
    /// Its unit, unless that is known to be out of date.
    pub held: Option<Loaded>,
    pub is_in_doubt: bool,
    is_first: bool,
    are_names_final: bool,
}

impl Claim {
    pub(super) fn new(table: &Table, module: u32, ticket: Ticket) -> Option<Self> {
        let slot = table.slot(module)?;
        let are_names_final = table.are_names_final();
        let is_outdated = slot.is_stale || (are_names_final && table.has_other_names(slot));
        Some(Self {
            module,
            ticket,
            path: slot.path.clone(),
            language: slot.language,
            names: table.names.clone(),
            round: table.round,
            changes: table.changes,
            held: slot.loaded.clone().filter(|_| !is_outdated),
            is_in_doubt: slot.checked < table.round,
            is_first: slot.loaded.is_none(),
            are_names_final,
        })
    }

    fn slot<'a>(&self, table: &'a mut Table) -> Option<&'a mut Slot> {
        table.slot_mut(self.module).filter(|slot| slot.owner.or(slot.worker) == Some(self.ticket))
    }
}

impl Graph {
    /// Does one step of loading, which takes about as long as lowering one file. It never waits for another thread.
    ///
    /// It returns false if there is no step to take now. The graph may still not be loaded then, if other threads are
    /// in their steps or an open file [is stale](super::OpenFile::is_stale). Either may lead to more steps, so ask again
    /// after each step, each update of an open file, each closing and each report to the host.
    pub fn load_step(&self) -> bool {
        let mut table = self.table();
        if let Some(root) = self.root().filter(|_| table.listed < table.round) {
            if std::mem::replace(&mut table.is_listing, true) {
                return false;
            }
            let round = table.round;
            drop(table);
            self.list(root, round);
            return true;
        }
        let Some(claim) = claim_next(&mut table) else {
            table.settle();
            return false;
        };
        drop(table);
        self.load(&claim);
        true
    }

    fn list(&self, root: &Path, round: u64) {
        let workspace = &self.workspace;
        let (listed, language) = match &self.crates {
            // A fault of ours in one workspace must leave its files to be analysed alone.
            Some(crates) => (
                catch_unwind(AssertUnwindSafe(|| Project::members_of_workspace(crates))).unwrap_or(Ok(Vec::new())),
                Language::Rust,
            ),
            None => (workspace.project.members(root, workspace.config.resolve(root).settings), Language::C),
        };
        let note = listed.as_ref().err().map(|&limit| oversize_note(root, limit, language));
        let members = listed.unwrap_or_default();
        // Large files start first, so that no thread ends long after the others.
        let priority = |path: &Path| {
            let text = (!self.is_member(path)).then(|| workspace.files.text(path).ok())??;
            Some((language == Language::C && library::seems_to_define(&text), text.len()))
        };
        let priorities: Vec<_> = members.iter().map(|path| priority(path).unwrap_or_default()).collect();

        let mut table = self.table();
        (table.is_listing, table.listed) = (false, round);
        let mut modules = HashSet::new();
        for (path, priority) in members.iter().zip(priorities) {
            let (module, slot) = table.entry(path, language);
            slot.priority = slot.priority.max(priority);
            modules.insert(module);
        }
        let has_other_note = std::mem::replace(&mut table.note, note) != table.note;
        for module in Vec::from_iter(table.slots().map(|(module, _)| module)) {
            table.set_member(module, modules.contains(&module));
            if has_other_note {
                table.mark_stale(module);
            }
        }
        table.settle();
    }

    fn load(&self, claim: &Claim) {
        let mut lowerer =
            Lowerer::new(self.workspace.clone(), claim.path.clone(), claim.language).within(self.crates.clone());
        let text = self.workspace.files.text(&claim.path);
        if let Some(Loaded { source, inputs, .. }) = &claim.held {
            let holds = match &text {
                Ok(text) => *text == source.text && lowerer.confirms(text, inputs),
                Err(_) => inputs.setup.is_none(),
            };
            if self.resolve_doubt(claim, holds) {
                return;
            }
        }
        let lowered = match text {
            Ok(text) => lowerer.lower(text, claim.names.clone(), self.storage(claim)),
            Err(error) => Lowered::refused("".into(), Some(&files::describe(&error)), claim.names.clone()),
        };
        self.install(claim, lowered);
    }

    pub(super) fn storage(&self, claim: &Claim) -> Option<Storage<'_>> {
        let (is_alone, takes_any_names) = (self.scope == Scope::Alone, claim.is_first && !claim.are_names_final);
        Some(Storage { disk: self.disk.as_deref()?, is_alone, takes_any_names })
    }

    /// Records whether the claimed unit still `holds`, and returns that.
    pub(super) fn resolve_doubt(&self, claim: &Claim, holds: bool) -> bool {
        let mut table = self.table();
        match claim.slot(&mut table) {
            Some(slot) if holds => {
                (slot.worker, slot.checked) = (None, claim.round);
                table.settle();
            }
            Some(_) => table.mark_stale(claim.module),
            None => {}
        }
        holds
    }

    /// `None` if the claim no longer stands.
    pub(super) fn install(&self, claim: &Claim, lowered: Lowered) -> Option<Arc<Source>> {
        let (mut table, files) = (self.table(), &self.workspace.files);
        let have_files_changed = table.changes != claim.changes;
        let slot = claim.slot(&mut table)?;
        let is_text_current = || slot.owner.is_some() || files.text(&claim.path).unwrap_or_default() == lowered.text;
        let is_stale = have_files_changed && !(is_text_current() && lowered.inputs.are_files_current(files));
        (slot.worker, slot.is_stale, slot.checked) = (None, false, claim.round);
        if is_stale {
            table.mark_stale(claim.module);
        }
        let source = table.install(claim.module, lowered);
        table.settle();
        drop(table);
        if claim.is_first {
            self.restore(claim.module, &claim.path);
        }
        source
    }
}

/// Members come first, since they decide the names that all files are lowered with.
fn claim_next(table: &mut Table) -> Option<Claim> {
    let are_names_final = table.are_names_final();
    let needs_work =
        |slot: &Slot| slot.is_stale || slot.checked < table.round || (are_names_final && table.has_other_names(slot));
    let free = table.slots().filter(|(_, slot)| slot.owner.is_none() && slot.worker.is_none() && needs_work(slot));
    let (module, _) = free.max_by_key(|(_, slot)| (slot.is_member, slot.priority))?;
    let ticket = table.ticket();
    table.slot_mut(module)?.worker = Some(ticket);
    Claim::new(table, module, ticket)
}

fn oversize_note(root: &Path, limit: Oversize, language: Language) -> Note {
    if language == Language::Rust {
        let message =
            format!("calls between files are not followed, since the workspace at {} has {limit}", root.display());
        return Note { kind: NoteKind::Limit, span: Span::default(), message };
    }
    let message = format!(
        "each file is analysed alone, since the project at {} has {limit}; make a smaller one with `exclude` or with an \
         invar.toml in a folder below, or set `isolated = true`",
        root.display()
    );
    Note { kind: NoteKind::Limit, span: Span::default(), message }
}
