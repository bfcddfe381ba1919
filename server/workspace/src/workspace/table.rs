//! What a graph knows of each of its files, and the rule for when they may be linked.
//!
//! A file is *stale* if its unit is missing or known to be out of date. After a rescan it is *in doubt* until its
//! inputs have been compared. A stale member unlinks the graph. A doubt alone does not, because most saves change
//! nothing else; but once a doubt proves right, the graph stays unlinked until all are settled.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use invar_engine::{Analysis, Membership, Progress};
use invar_syntax::Note;

use super::library::{self, Names};
use super::lowering::{Inputs, Lowered};
use crate::files::{self, FileKey};
use crate::present::{Language, Source};

/// Tells one claim on a slot from every other.
pub(super) type Ticket = u64;

pub(super) struct Slot {
    /// Absolute.
    pub path: Arc<Path>,
    /// As the user wrote it.
    pub shown: Arc<Path>,
    pub key: FileKey,
    pub language: Language,
    pub is_member: bool,
    /// The command line asks for it, so it stays even if it is no member.
    pub is_named: bool,
    /// The open file that alone may replace its source.
    pub owner: Option<Ticket>,
    /// The loading step that is at work on it.
    pub worker: Option<Ticket>,
    /// The greatest is loaded first.
    pub priority: (bool, usize),
    pub is_stale: bool,
    /// The last round of rescans in which its inputs were compared.
    pub checked: u64,
    pub loaded: Option<Loaded>,
}

#[derive(Clone)]
pub(super) struct Loaded {
    pub source: Arc<Source>,
    pub inputs: Inputs,
    /// The library's functions that it defines.
    defines: Names,
}

pub(super) struct Table {
    pub analysis: Analysis,
    /// By module.
    slots: Vec<Option<Slot>>,
    by_path: HashMap<Arc<Path>, u32>,
    is_alone: bool,
    is_linked: bool,
    /// How many callers keep it unlinked for the time being.
    pub holds: usize,
    /// The library's functions that the loaded members define.
    pub names: Names,
    /// Counts the rescans, from 1.
    pub round: u64,
    /// The last round in which the members were listed, or 0.
    pub listed: u64,
    pub is_listing: bool,
    /// Counts the reports of changed files.
    pub changes: u64,
    /// What every file says of the project as a whole.
    pub note: Option<Note>,
    tickets: Ticket,
}

impl Table {
    pub(super) fn new(mut analysis: Analysis, is_alone: bool) -> Self {
        analysis.set_linked(false);
        Self {
            analysis,
            slots: Vec::new(),
            by_path: HashMap::new(),
            is_alone,
            is_linked: false,
            holds: 0,
            names: Names::default(),
            round: 1,
            listed: 0,
            is_listing: false,
            changes: 0,
            note: None,
            tickets: 0,
        }
    }

    pub(super) fn ticket(&mut self) -> Ticket {
        self.tickets += 1;
        self.tickets
    }

    pub(super) fn slot(&self, module: u32) -> Option<&Slot> {
        self.slots.get(module as usize)?.as_ref()
    }

    pub(super) fn slot_mut(&mut self, module: u32) -> Option<&mut Slot> {
        self.slots.get_mut(module as usize)?.as_mut()
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = (u32, &Slot)> {
        (0..).zip(&self.slots).filter_map(|(module, slot)| Some((module, slot.as_ref()?)))
    }

    pub(super) fn find(&self, path: &Path) -> Option<&Slot> {
        self.slot(*self.by_path.get(path)?)
    }

    /// The slot for the absolute `path`. A new one is stale, and no member.
    pub(super) fn entry(&mut self, path: &Path, language: Language) -> (u32, &mut Slot) {
        let path: Arc<Path> = path.into();
        let module = *self.by_path.entry(path.clone()).or_insert_with(|| {
            let free = self.slots.iter().position(Option::is_none).unwrap_or(self.slots.len());
            self.slots.resize_with(self.slots.len().max(free + 1), || None);
            free as u32
        });
        let slot = self.slots[module as usize].get_or_insert_with(|| Slot {
            key: FileKey::of(&files::identity(&path)),
            shown: path.clone(),
            path,
            language,
            is_member: false,
            is_named: false,
            owner: None,
            worker: None,
            priority: (false, 0),
            is_stale: true,
            checked: 0,
            loaded: None,
        });
        (module, slot)
    }

    /// Removes the slot unless there is a reason to keep it.
    pub(super) fn release(&mut self, module: u32) {
        let is_unwanted = |slot: &mut Slot| !slot.is_member && !slot.is_named && slot.owner.is_none();
        if let Some(slot) = self.slots.get_mut(module as usize).and_then(|slot| slot.take_if(is_unwanted)) {
            self.by_path.remove(&slot.path);
            if slot.loaded.is_some() {
                self.analysis.remove_module(module);
            }
        }
    }

    pub(super) fn set_member(&mut self, module: u32, is_member: bool) {
        let Some(slot) = self.slot_mut(module).filter(|slot| slot.is_member != is_member) else { return };
        slot.is_member = is_member;
        let defines_names = slot.loaded.as_ref().is_some_and(|loaded| !loaded.defines.is_empty());
        self.unlink();
        self.release(module);
        self.set_module(module);
        if defines_names {
            self.collect_names();
        }
    }

    pub(super) fn install(&mut self, module: u32, lowered: Lowered) -> Option<Arc<Source>> {
        let Lowered { text, mut unit, inputs } = lowered;
        unit.notes.extend(self.note.clone().filter(|_| inputs.setup.is_some()));
        let slot = self.slot_mut(module)?;
        let defines = if slot.language == Language::C { library::defined_by(&unit) } else { Names::default() };
        let defines_others = slot.loaded.as_ref().map_or(&[][..], |old| &old.defines) != &*defines;
        let source = Arc::new(Source { path: slot.shown.clone(), language: slot.language, text, unit });
        slot.loaded = Some(Loaded { source: source.clone(), inputs, defines });
        if defines_others {
            self.collect_names();
        }
        self.set_module(module);
        Some(source)
    }

    fn set_module(&mut self, module: u32) {
        let Some(Some(Slot { path, is_member, loaded: Some(loaded), .. })) = self.slots.get(module as usize) else {
            return;
        };
        // In a whole program, the names of another language are not C's.
        let is_c = |path: &Path| Language::of_path(path) == Some(Language::C);
        let is_stranger = || {
            loaded.source.language != Language::C
                && !loaded.inputs.is_in_workspace()
                && self.slots().any(|(_, slot)| is_c(&slot.path))
        };
        let membership = match is_member {
            _ if self.is_alone || is_stranger() => Membership::Alone,
            true => Membership::Member,
            false if loaded.source.language != Language::C => Membership::Alone,
            false => Membership::Guest,
        };
        // Two paths that are not UTF-8 may look the same.
        let name = path.to_str().map_or_else(|| format!("{path:?}"), String::from);
        self.analysis.set_module(module, &name, membership, loaded.source.unit.module.clone());
    }

    fn collect_names(&mut self) {
        let members = self.slots().filter(|(_, slot)| slot.is_member).filter_map(|(_, slot)| slot.loaded.as_ref());
        let names = library::collect(members.flat_map(|loaded| loaded.defines.iter().cloned()));
        if names != self.names {
            self.names = names;
            self.unlink();
        }
    }

    pub(super) fn mark_stale(&mut self, module: u32) {
        let has_doubts = self.has_doubts();
        let Some(slot) = self.slot_mut(module) else { return };
        slot.is_stale = true;
        if slot.is_member || has_doubts {
            self.unlink();
        }
    }

    fn has_doubts(&self) -> bool {
        self.listed < self.round || self.slots().any(|(_, slot)| slot.is_member && slot.checked < self.round)
    }

    pub(super) fn has_other_names(&self, slot: &Slot) -> bool {
        slot.loaded.as_ref().is_some_and(|loaded| loaded.inputs.names != self.names)
    }

    /// Until then it would be wasted to lower a file again for its names.
    pub(super) fn are_names_final(&self) -> bool {
        !self.has_doubts() && !self.slots().any(|(_, slot)| slot.is_member && slot.is_stale)
    }

    pub(super) fn is_current(&self, slot: &Slot) -> bool {
        !slot.is_stale && slot.checked == self.round && !self.has_other_names(slot)
    }

    /// An open file that is no member keeps nobody else waiting.
    pub(super) fn progress(&self) -> Progress {
        let mut progress = Progress { done: usize::from(self.listed == self.round && self.holds == 0), total: 1 };
        for (_, slot) in self.slots().filter(|(_, slot)| slot.is_member || slot.owner.is_none()) {
            progress.done += usize::from(self.is_current(slot));
            progress.total += 1;
        }
        progress
    }

    pub(super) fn unlink(&mut self) {
        if std::mem::take(&mut self.is_linked) {
            self.analysis.set_linked(false);
        }
    }

    /// Links the graph if every member is current.
    pub(super) fn settle(&mut self) {
        let is_ready = || self.slots().all(|(_, slot)| !slot.is_member || self.is_current(slot));
        if !self.is_linked && self.holds == 0 && self.listed == self.round && is_ready() {
            self.is_linked = true;
            self.analysis.set_linked(true);
        }
    }
}
