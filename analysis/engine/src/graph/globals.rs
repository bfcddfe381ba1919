//! Resolves the names of globals: what each holds at first, who can reach it, and who writes it.

use std::sync::Arc;

use invar_function::GlobalView;
use invar_ir::{Global, Linkage, Symbol};
use invar_summary::fingerprint;
use rustc_hash::FxHashMap;

use super::{GlobalEntry, Graph, NodeId, Unit};

#[derive(Default)]
struct Uses {
    is_exposed: bool,
    writers: Vec<NodeId>,
}

impl Graph {
    pub(super) fn digest_globals(&mut self, module: u32) {
        let Some(Some(unit)) = self.units.get_mut(module as usize) else { return };
        let digest = |(name, global): (&Symbol, &Arc<Global>)| {
            let known = unit.digests.get(name).filter(|known| Arc::ptr_eq(&known.0, global));
            (name.clone(), (global.clone(), known.map_or_else(|| fingerprint(global), |known| known.1)))
        };
        unit.digests = unit.module.globals.iter().map(digest).collect();
    }

    /// Whether the module holds code that may write to any global that it can name.
    pub(super) fn may_write_anything(&self, module: u32) -> bool {
        self.unit(module).is_some_and(|unit| unit.nodes.iter().any(|&node| self.nodes[node].outline.writes_anything))
    }

    /// `lawless` has the modules that may write anything, among those that are being linked.
    pub(super) fn resolve_globals(&mut self, module: u32, lawless: &[u32]) {
        let Some(unit) = self.unit(module) else { return };
        let mut uses: FxHashMap<&Symbol, Uses> = FxHashMap::default();
        for &node in &unit.nodes {
            for used in &self.nodes[node].outline.globals {
                let all = uses.entry(&used.name).or_default();
                all.is_exposed |= used.is_exposed;
                all.writers.extend(used.is_written.then_some(node));
            }
        }
        for name in &unit.module.exposed {
            uses.get_mut(name).into_iter().for_each(|all| all.is_exposed = true);
        }
        let entry = |(name, mut uses): (&Symbol, Uses)| {
            let own = unit.digests.get(name)?;
            let (key, definition) = if own.0.linkage == Linkage::Private {
                // In a sealed graph a context may come from a module whose globals' invariants are not yet known.
                uses.is_exposed |= lawless.contains(&module) || self.is_sealed;
                (format!("{}:{name}", unit.name).into(), own.clone())
            } else {
                let definition = self.definition(unit, name, own);
                uses = self
                    .uses_in_whole_program(unit, name)
                    .filter(|_| lawless.is_empty())
                    .unwrap_or(Uses { is_exposed: true, writers: Vec::new() });
                uses.is_exposed |= definition.0.contents.is_none();
                (name.clone(), definition)
            };
            uses.writers.sort_by_key(|&writer| self.key(writer));
            let is_foreign = definition.1 != own.1;
            let is_fixed = definition.0.constant || (!uses.is_exposed && uses.writers.is_empty());
            let view = GlobalView {
                fingerprint: fingerprint(&(&key, definition.1, uses.is_exposed, is_fixed, is_foreign)),
                global: definition.0,
                key,
                is_exposed: uses.is_exposed,
                is_fixed,
                is_foreign,
                stored: None,
            };
            Some((name.clone(), GlobalEntry { view, writers: uses.writers }))
        };
        let globals = uses.into_iter().filter_map(entry).collect();
        self.units[module as usize].iter_mut().zip([globals]).for_each(|(unit, globals)| unit.globals = globals);
    }

    fn uses_in_whole_program(&self, unit: &Unit, name: &Symbol) -> Option<Uses> {
        let all = || self.interests(unit, name).map(|(_, interest)| interest);
        self.is_closed.then(|| Uses {
            is_exposed: all().any(|interest| interest.is_exposed),
            writers: all().flat_map(|interest| interest.writers.iter().copied()).collect(),
        })
    }

    /// What is known of a shared global that the module describes as `own`.
    fn definition(&self, unit: &Unit, name: &Symbol, own: &(Arc<Global>, u128)) -> (Arc<Global>, u128) {
        let changed = |global: Global| (Arc::new(global.clone()), fingerprint(&global));
        if own.0.linkage == Linkage::Replaceable {
            return changed(Global { bytes: None, contents: None, ..*own.0 });
        }
        let is_tentative = |global: &Global| global.contents.as_ref().is_some_and(Vec::is_empty);
        if own.0.contents.is_some() && !(self.is_closed && is_tentative(&own.0)) {
            return own.clone();
        }
        let mut all: Vec<_> =
            self.interests(unit, name).filter_map(|(module, it)| Some((module, it.global.as_ref()?))).collect();
        // One program may have tentative definitions beside the real one.
        if self.is_closed && all.iter().any(|(_, each)| !is_tentative(&each.0)) {
            all.retain(|(_, each)| !is_tentative(&each.0));
        }
        let is_firm = |&(module, (global, digest)): &(u32, &(Arc<Global>, u128))| {
            let has_same_target = self.unit(module).zip(unit.module.functions.first());
            *digest == all[0].1.1
                && global.linkage == Linkage::Shared
                && own.0.bytes.is_none_or(|bytes| global.bytes == Some(bytes))
                && has_same_target.is_some_and(|(other, function)| self.has_same_target(other, function))
        };
        match all.first().filter(|_| all.iter().all(is_firm)) {
            // A declaration may add `volatile`, or leave `const` out.
            Some((_, found)) if found.0.constant && !own.0.constant => {
                changed(Global { constant: false, ..(*found.0).clone() })
            }
            Some((_, found)) => (*found).clone(),
            None if own.0.contents.is_some() => changed(Global { contents: None, ..*own.0 }),
            None => own.clone(),
        }
    }
}
