//! Resolves the names of functions. A module's own definition comes first, then those of the project's members.

use invar_function::has_outside_callers;
use invar_ir::{Datum, Function, Linkage, Module, Symbol};
use invar_summary::fingerprint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definitions, Graph, Interest, Links, Membership, NodeId, Unit, target_of};

/// A table of more functions than this is not followed.
const MAX_TABLE: usize = 8;
/// A name with more definitions is that of many programs' own helpers, and joining them would say nothing.
const MAX_DEFINITIONS: usize = 16;

/// The names that a module mentions other than in calls.
struct Mentions<'a> {
    exposed: FxHashSet<&'a Symbol>,
    used: FxHashSet<&'a Symbol>,
    /// What tests call. A test's arguments say nothing of those that other callers will pass.
    tested: FxHashSet<&'a Symbol>,
}

impl Graph {
    pub(super) fn link(&mut self) {
        for module in self.stale.clone() {
            self.publish(module);
        }
        // Code that is not linked, such as that of another language, may name anything.
        let is_whole =
            self.units.iter().flatten().all(|unit| unit.membership == Membership::Member && !unit.module.is_truncated);
        self.is_closed = self.is_whole_program && !self.is_unlinked && is_whole;
        let knows_all_calls = self.is_sealed && !self.is_unlinked && self.are_members_linkable();
        if std::mem::replace(&mut self.knows_all_calls, knows_all_calls) != knows_all_calls {
            self.stale.extend(self.modules().collect::<Vec<_>>());
        }
        // In a whole program, what one module does with a name matters to all that use it.
        if self.is_whole_program {
            self.stale.extend(self.modules().collect::<Vec<_>>());
            self.is_unordered = true;
        }
        let lawless: Vec<u32> = self.stale.iter().copied().filter(|&module| self.may_write_anything(module)).collect();
        for module in std::mem::take(&mut self.stale) {
            self.resolve_globals(module, &lawless);
            self.resolve_functions(module);
            self.changes.modules.push(module);
        }
    }

    /// Whether the members were read to their ends, and for one target.
    fn are_members_linkable(&self) -> bool {
        let members = || self.units.iter().flatten().filter(|unit| unit.membership == Membership::Member);
        let first = members().find_map(|unit| unit.module.functions.first());
        members().all(|unit| !unit.module.is_truncated && first.is_none_or(|first| self.has_same_target(unit, first)))
    }

    /// The members' interests in a name, if the module may know of them.
    pub(super) fn interests(&self, unit: &Unit, name: &str) -> impl Iterator<Item = (u32, &Interest)> {
        let is_linked = !self.is_unlinked && unit.membership != Membership::Alone;
        let all = self.shared.get(name).filter(|_| is_linked);
        all.into_iter().flatten().map(|(&module, interest)| (module, interest))
    }

    /// The function that a name means in a module. Of several, it is the first.
    pub(crate) fn resolve(&self, module: u32, name: &str) -> Option<NodeId> {
        // Code that was inlined from another module names that module's private functions.
        let elsewhere = || {
            let units = self.units.iter().flatten().filter(|it| self.is_sealed && it.membership == Membership::Member);
            units.filter_map(|unit| *unit.names.get(name)?).min_by_key(|&node| self.key(node))
        };
        self.definitions(self.unit(module)?, name).first().copied().or_else(elsewhere)
    }

    fn definitions(&self, unit: &Unit, name: &str) -> Definitions {
        if let Some(own) = unit.names.get(name) {
            return own.iter().copied().collect();
        }
        let mut all: Definitions =
            self.interests(unit, name).flat_map(|(_, it)| it.functions.iter().copied()).collect();
        all.sort_by_key(|&node| self.key(node));
        all
    }

    /// None, unless the call is sure to reach one of them.
    fn callees(&self, unit: &Unit, caller: &Function, name: &str) -> Definitions {
        let is_firm = |&node: &NodeId| {
            let function = &self.nodes[node].function;
            function.linkage != Linkage::Replaceable && target_of(function) == target_of(caller)
        };
        let all = self.definitions(unit, name);
        if all.len() <= MAX_DEFINITIONS && all.iter().all(is_firm) { all } else { Definitions::new() }
    }

    fn mentions<'a>(&'a self, unit: &'a Unit) -> Mentions<'a> {
        let outlines = || unit.nodes.iter().map(|&node| &self.nodes[node].outline);
        let addressed = || outlines().flat_map(|outline| &outline.addressed);
        let called = |by_tests: bool| {
            let callers = outlines().filter(move |outline| outline.is_test == by_tests);
            callers.flat_map(|outline| outline.called.iter().filter(|name| **name != outline.name))
        };
        let data = unit.module.globals.values().filter_map(|global| global.contents.as_ref()).flatten();
        Mentions {
            exposed: addressed().chain(&unit.module.exposed).collect(),
            used: addressed().chain(called(false)).chain(data.filter_map(function_in)).collect(),
            tested: called(true).collect(),
        }
    }

    /// Tells the others what the module defines and uses now.
    fn publish(&mut self, module: u32) {
        self.digest_globals(module);
        let Some(unit) = self.unit(module).filter(|unit| unit.membership != Membership::Alone) else { return };
        let mut interests: FxHashMap<Symbol, Interest> = FxHashMap::default();
        let is_private = |name: &Symbol| match (unit.names.get(name), unit.module.globals.get(name)) {
            (Some(&Some(node)), _) => self.nodes[node].function.linkage == Linkage::Private,
            (_, global) => global.is_some_and(|global| global.linkage == Linkage::Private),
        };
        let mut note = |name: &Symbol, change: &dyn Fn(&mut Interest)| {
            if !is_private(name) {
                let interest = interests.entry(name.clone()).or_default();
                if unit.membership == Membership::Member {
                    change(interest);
                }
            }
        };
        let Mentions { exposed, used, tested } = self.mentions(unit);
        tested.into_iter().for_each(|name| note(name, &|_| {}));
        used.into_iter().for_each(|name| note(name, &|interest| interest.is_used = true));
        for name in
            exposed.into_iter().chain(&unit.module.undeclared).filter(|_| self.is_whole_program || self.is_sealed)
        {
            note(name, &|interest| interest.is_exposed = true);
        }
        for (name, definition) in &unit.digests {
            if definition.0.contents.is_some() || definition.0.linkage == Linkage::Replaceable {
                note(name, &|interest| interest.global = Some(definition.clone()));
            }
        }
        for &at in &unit.nodes {
            let node = &self.nodes[at];
            if node.function.linkage != Linkage::Private {
                note(&node.function.name, &|interest| {
                    interest.functions.push(at);
                    interest.kinds = fingerprint(&(interest.kinds, node.function.linkage, target_of(&node.function)));
                });
            }
            for used in &node.outline.globals {
                note(&used.name, &|interest| {
                    interest.is_exposed |= used.is_exposed && self.is_whole_program;
                    interest.writers.extend((used.is_written && self.is_whole_program).then_some(at));
                });
            }
        }
        let names = interests.keys().cloned().collect();
        let old = self.units[module as usize].as_mut().map(|unit| std::mem::replace(&mut unit.shared_names, names));
        for name in old.iter().flatten().filter(|name| !interests.contains_key(*name)) {
            self.set_interest(name, module, None);
        }
        interests.into_iter().for_each(|(name, interest)| self.set_interest(&name, module, Some(interest)));
    }

    /// Marks the modules to which the change matters.
    pub(super) fn set_interest(&mut self, name: &Symbol, module: u32, new: Option<Interest>) {
        let all = self.shared.entry(name.clone()).or_default();
        let (old, none) = (all.remove(&module).unwrap_or_default(), Interest::default());
        let digest = |interest: &Interest| interest.global.as_ref().map(|global| global.1);
        let now = new.as_ref().unwrap_or(&none);
        if (&old.functions, old.kinds) != (&now.functions, now.kinds) || digest(&old) != digest(now) {
            self.stale.extend(all.keys());
        } else if (old.is_used, old.is_exposed) != (now.is_used, now.is_exposed) {
            self.stale.extend(all.iter().filter(|(_, other)| !other.functions.is_empty()).map(|(module, _)| module));
        }
        all.extend(new.map(|interest| (module, interest)));
        if all.is_empty() {
            self.shared.remove(name);
        }
    }

    fn resolve_functions(&mut self, module: u32) {
        let Some(unit) = self.unit(module) else { return };
        let mentions = self.mentions(unit);
        let links: Vec<_> = unit.nodes.iter().map(|&node| (node, self.links(unit, node, &mentions))).collect();
        for (at, links) in links {
            let node = &mut self.nodes[at];
            if node.links != links {
                self.is_unordered |= (&node.links.calls, node.links.is_opaque, node.links.is_exposed)
                    != (&links.calls, links.is_opaque, links.is_exposed);
                self.changes.nodes.push(at);
                node.links = links;
            }
        }
    }

    fn links(&self, unit: &Unit, at: NodeId, mentions: &Mentions) -> Links {
        let (function, outline) = (&self.nodes[at].function, &self.nodes[at].outline);
        let mut names: Vec<&Symbol> = outline.called.iter().collect();
        if outline.calls_pointers {
            names.extend(&outline.addressed);
            names.extend(outline.globals.iter().flat_map(|used| functions_in(&unit.module, &used.name)));
            names.sort_unstable();
            names.dedup();
        }
        let mut calls: Vec<_> =
            names.into_iter().map(|name| (name.clone(), self.callees(unit, function, name))).collect();
        let is_opaque = outline.calls_pointers || outline.havocs || calls.iter().any(|call| call.1.is_empty());
        calls.retain(|call| !call.1.is_empty());

        let (name, is_private) = (&function.name, function.linkage == Linkage::Private);
        let others = || self.interests(unit, name).filter(|_| !is_private).map(|(_, interest)| interest);
        let is_closed_in = || {
            let are_calls_in_sight = match self.is_sealed {
                true => self.knows_all_calls && unit.membership == Membership::Member,
                false => {
                    self.is_closed
                        && &**name != "main"
                        && self.units.iter().flatten().all(|other| self.has_same_target(other, function))
                }
            };
            are_calls_in_sight
                && others().all(|other| !other.is_exposed)
                && others().map(|other| other.functions.len()).sum::<usize>() == 1
        };
        let is_used = mentions.used.contains(name) || others().any(|other| other.is_used);
        let is_internal = self.is_sealed && !mentions.exposed.contains(name);
        let views = outline.globals.iter().filter_map(|used| unit.globals.get(&used.name));
        Links {
            calls,
            globals: fingerprint(&views.map(|entry| entry.view.fingerprint).collect::<Vec<_>>()),
            is_opaque,
            is_exposed: function.linkage == Linkage::Replaceable
                || mentions.exposed.contains(name)
                || unit.names.get(name) == Some(&None)
                || !is_private && !is_closed_in(),
            has_outside_callers: !is_internal && has_outside_callers(function.linkage, is_used),
        }
    }

    pub(super) fn has_same_target(&self, unit: &Unit, function: &Function) -> bool {
        unit.module.functions.first().is_none_or(|other| target_of(other) == target_of(function))
    }
}

fn function_in((_, datum): &(u64, Datum)) -> Option<&Symbol> {
    if let Datum::Function(name) = datum { Some(name) } else { None }
}

fn functions_in<'a>(module: &'a Module, global: &Symbol) -> Vec<&'a Symbol> {
    let data = module.globals.get(global).and_then(|global| global.contents.as_ref()).into_iter().flatten();
    let functions: Vec<_> = data.filter_map(function_in).take(MAX_TABLE + 1).collect();
    if functions.len() <= MAX_TABLE { functions } else { Vec::new() }
}
