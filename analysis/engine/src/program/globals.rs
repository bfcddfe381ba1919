//! Who can reach and who writes each global.

use std::sync::Arc;

use invar_ir::{Global, Linkage, Module, Symbol};
use rustc_hash::FxHashMap;

use super::link::{Link, NodeId};
use crate::fingerprint::fingerprint;
use crate::summary::GlobalView;

/// A name, and its module unless the whole program shares it.
pub(super) type Key = (Option<u32>, Symbol);

#[derive(Default)]
pub(super) struct GlobalTable {
    entries: FxHashMap<Key, Entry>,
    /// Large tables are hashed once, however often the program is linked.
    digests: FxHashMap<usize, (Arc<Global>, u128)>,
}

pub(super) struct Entry {
    /// Without what is stored, which only the writers' results tell.
    pub(super) view: GlobalView,
    pub(super) writers: Vec<NodeId>,
    /// The module whose description it has.
    home: u32,
}

impl Entry {
    pub(super) fn seen_from(&self, module: u32) -> GlobalView {
        let mut view = self.view.clone();
        if module != self.home {
            (view.is_foreign, view.fingerprint) = (true, fingerprint(&view.fingerprint));
        }
        view
    }
}

impl GlobalTable {
    pub(super) fn new(modules: &[Module], link: &Link, is_whole_program: bool, earlier: &Self) -> Self {
        let mut table = Self::default();
        for (module, each) in (0..).zip(modules) {
            for (name, global) in each.globals.iter() {
                table.describe(module, name, global, is_whole_program);
            }
        }
        let mut lawless = vec![false; modules.len()];
        for (index, node) in link.nodes.iter().enumerate() {
            lawless[node.id.module as usize] |= node.outline.writes_anything;
            for used in &node.outline.globals {
                let Some(entry) = table.key(node.id.module, &used.name).and_then(|key| table.entries.get_mut(&key))
                else {
                    continue;
                };
                entry.view.is_exposed |= used.is_exposed;
                entry.writers.extend(used.is_written.then_some(index));
            }
        }
        for (module, name) in
            (0..).zip(modules).flat_map(|(module, each)| each.exposed.iter().map(move |name| (module, name)))
        {
            if let Some(entry) = table.key(module, name).and_then(|key| table.entries.get_mut(&key)) {
                entry.view.is_exposed = true;
            }
        }
        for name in modules.iter().filter(|_| is_whole_program).flat_map(|module| &module.undeclared) {
            if let Some(entry) = table.entries.get_mut(&(None, name.clone())) {
                entry.view.is_exposed = true;
            }
        }
        for ((module, name), Entry { view, writers, .. }) in &mut table.entries {
            view.is_exposed |= module.map_or(lawless.contains(&true), |module| lawless[module as usize]);
            view.is_fixed = view.global.constant || (!view.is_exposed && writers.is_empty());
            let address = Arc::as_ptr(&view.global) as usize;
            let digest = earlier.digests.get(&address).map_or_else(|| fingerprint(&view.global), |known| known.1);
            table.digests.insert(address, (view.global.clone(), digest));
            view.fingerprint = fingerprint(&(name, digest, view.is_exposed, view.is_fixed));
        }
        table
    }

    fn describe(&mut self, module: u32, name: &Symbol, global: &Arc<Global>, is_whole_program: bool) {
        let is_linked = is_whole_program && global.linkage != Linkage::Private;
        let global = match global.linkage {
            Linkage::Replaceable => Arc::new(Global { bytes: None, contents: None, ..**global }),
            _ => global.clone(),
        };
        let is_closed = global.linkage == Linkage::Private || (is_linked && global.contents.is_some());
        let view = GlobalView {
            global,
            fingerprint: 0,
            is_exposed: !is_closed,
            is_fixed: false,
            is_foreign: false,
            stored: None,
        };
        let key = ((!is_linked).then_some(module), name.clone());
        // Tentative definitions may disagree, so one with data wins.
        let rank = |view: &GlobalView| view.global.contents.as_ref().map(Vec::len);
        if self.entries.get(&key).is_none_or(|known| rank(&known.view) < rank(&view)) {
            self.entries.insert(key, Entry { view, writers: Vec::new(), home: module });
        }
    }

    /// The globals that only their writers' own stores can change.
    pub(super) fn private(&self) -> Vec<(Key, Arc<Global>, Vec<NodeId>)> {
        let private = self.entries.iter().filter(|(_, entry)| !entry.view.is_exposed && !entry.view.is_fixed);
        private.map(|(key, entry)| (key.clone(), entry.view.global.clone(), entry.writers.clone())).collect()
    }

    pub(super) fn key(&self, module: u32, name: &Symbol) -> Option<Key> {
        [Some(module), None].map(|scope| (scope, name.clone())).into_iter().find(|key| self.entries.contains_key(key))
    }

    pub(super) fn get(&self, module: u32, name: &Symbol) -> Option<&Entry> {
        [Some(module), None].into_iter().find_map(|scope| self.entries.get(&(scope, name.clone())))
    }
}
