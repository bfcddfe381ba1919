//! Resolves the names of functions, and orders the functions so that callees come first.

use std::sync::Arc;

use invar_ir::{Datum, Function, Linkage, Module, Symbol};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::outline::Outline;
use crate::FunctionId;

/// A table of more functions than this is not followed.
const MAX_TABLE: usize = 8;
/// In a larger recursive group the calls between members count as unknown, so that one edit does not redo them all.
const MAX_CYCLE: usize = 3;

/// A function's index among those of all modules.
pub(super) type NodeId = usize;

pub(super) struct Node {
    pub(super) id: FunctionId,
    pub(super) function: Arc<Function>,
    pub(super) outline: Arc<Outline>,
    /// The functions that it may call, by name or through a pointer that it can follow.
    pub(super) callees: Vec<NodeId>,
    pub(super) callers: Vec<NodeId>,
    /// It may be called in ways that `callers` does not show.
    pub(super) is_exposed: bool,
    /// A function or a table takes its address.
    pub(super) is_mentioned: bool,
    /// Functions that call each other share a group.
    pub(super) group: usize,
    /// The members of its group, if it is recursive and small enough to be solved together.
    pub(super) cycle: Vec<NodeId>,
    /// Its place in [`Link::order`].
    pub(super) rank: usize,
}

#[derive(Default)]
pub(super) struct Link {
    pub(super) nodes: Vec<Node>,
    pub(super) order: Vec<NodeId>,
    firsts: Vec<NodeId>,
    /// `None` for a name that is defined twice.
    names: Vec<FxHashMap<Symbol, Option<NodeId>>>,
    /// Filled only for a whole program.
    shared_names: FxHashMap<Symbol, Option<NodeId>>,
}

impl Link {
    pub(super) fn new(
        modules: &[Module],
        is_whole_program: bool,
        mut outline: impl FnMut(&Function) -> Arc<Outline>,
    ) -> Self {
        let mut link = Self::default();
        for (module, each) in (0..).zip(modules) {
            link.firsts.push(link.nodes.len());
            let mut names = FxHashMap::default();
            for (index, function) in (0..).zip(&each.functions) {
                let define = |names: &mut FxHashMap<Symbol, Option<NodeId>>| {
                    names
                        .entry(function.name.clone())
                        .and_modify(|node| *node = None)
                        .or_insert(Some(link.nodes.len()));
                };
                define(&mut names);
                let is_private = function.linkage == Linkage::Private;
                if is_whole_program && !is_private {
                    define(&mut link.shared_names);
                }
                link.nodes.push(Node {
                    id: FunctionId { module, index },
                    function: function.clone(),
                    outline: outline(function),
                    callees: Vec::new(),
                    callers: Vec::new(),
                    is_exposed: !is_private && (!is_whole_program || &*function.name == "main"),
                    is_mentioned: false,
                    group: 0,
                    cycle: Vec::new(),
                    rank: 0,
                });
            }
            link.names.push(names);
        }
        link.connect(modules);
        link.sort();
        link
    }

    pub(super) fn node_of(&self, id: FunctionId) -> Option<NodeId> {
        let node = self.firsts.get(id.module as usize)? + id.index as usize;
        self.nodes.get(node).filter(|found| found.id == id).map(|_| node)
    }

    pub(super) fn resolve(&self, module: u32, name: &str) -> Option<NodeId> {
        *self.names.get(module as usize)?.get(name).or_else(|| self.shared_names.get(name))?
    }

    fn connect(&mut self, modules: &[Module]) {
        let mut exposed = Vec::new();
        for (module, each) in (0..).zip(modules) {
            exposed.extend(each.exposed.iter().filter_map(|name| self.resolve(module, name)));
            exposed.extend(each.undeclared.iter().filter_map(|name| *self.shared_names.get(name)?));
        }
        let mut mentioned = Vec::new();
        for (module, each) in (0..).zip(modules) {
            let data = each.globals.values().filter_map(|global| global.contents.as_ref()).flatten();
            let names = data.filter_map(|(_, datum)| if let Datum::Function(name) = datum { Some(name) } else { None });
            mentioned.extend(names.filter_map(|name| self.resolve(module, name)));
        }
        for caller in 0..self.nodes.len() {
            let Node { id, outline, function, .. } = &self.nodes[caller];
            let resolve = |name: &Symbol| self.resolve(id.module, name);
            exposed.extend(outline.addressed.iter().filter_map(resolve));
            mentioned.extend(outline.addressed.iter().filter_map(resolve));
            let is_ambiguous =
                function.linkage != Linkage::Private && self.shared_names.get(&function.name) == Some(&None);
            exposed.extend(is_ambiguous.then_some(caller));
            let mut callees: Vec<NodeId> = outline.called.iter().filter_map(resolve).collect();
            if outline.calls_pointers {
                let tables =
                    outline.globals.iter().flat_map(|each| functions_in(&modules[id.module as usize], &each.name));
                callees.extend(outline.addressed.iter().chain(tables).filter_map(resolve));
            }
            callees.sort_unstable();
            callees.dedup();
            callees.iter().for_each(|&callee| self.nodes[callee].callers.push(caller));
            self.nodes[caller].callees = callees;
        }
        mentioned.into_iter().for_each(|node| self.nodes[node].is_mentioned = true);
        exposed.into_iter().for_each(|node| self.nodes[node].is_exposed = true);
    }

    fn sort(&mut self) {
        let mut graph: DiGraph<(), (), usize> = DiGraph::default();
        self.nodes.iter().for_each(|_| _ = graph.add_node(()));
        for (caller, node) in self.nodes.iter().enumerate() {
            graph
                .extend_with_edges(node.callees.iter().map(|&callee| (NodeIndex::new(caller), NodeIndex::new(callee))));
        }
        for (group, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            let mut members: Vec<NodeId> = members.into_iter().map(NodeIndex::index).collect();
            members.sort_by_key(|&member| self.nodes[member].function.name.clone());
            self.close_cycle(&members);
            for member in members {
                let node = &mut self.nodes[member];
                (node.group, node.rank) = (group, self.order.len());
                self.order.push(member);
            }
        }
    }

    /// Makes each member of a small recursive group depend on the callees of all.
    fn close_cycle(&mut self, members: &[NodeId]) {
        let can_join = |node: &Node| {
            node.function.linkage != Linkage::Replaceable && node.id.module == self.nodes[members[0]].id.module
        };
        let is_small = members.len() <= MAX_CYCLE && members.iter().all(|&member| can_join(&self.nodes[member]));
        if members.len() == 1 || !is_small {
            for &member in members {
                let node = &mut self.nodes[member];
                if node.callees.contains(&member) && node.function.linkage != Linkage::Replaceable {
                    node.cycle = vec![member];
                }
            }
            return;
        }
        let callees: Vec<NodeId> = members.iter().flat_map(|&member| self.nodes[member].callees.clone()).collect();
        for &member in members {
            self.nodes[member].cycle = members.to_vec();
            for &callee in &callees {
                if !self.nodes[member].callees.contains(&callee) {
                    self.nodes[member].callees.push(callee);
                    self.nodes[callee].callers.push(member);
                }
            }
        }
    }
}

fn functions_in<'a>(module: &'a Module, global: &Symbol) -> Vec<&'a Symbol> {
    let data = module.globals.get(global).and_then(|global| global.contents.as_ref()).into_iter().flatten();
    let functions = data.filter_map(|(_, datum)| if let Datum::Function(name) = datum { Some(name) } else { None });
    Some(functions.take(MAX_TABLE + 1).collect::<Vec<_>>())
        .filter(|functions| functions.len() <= MAX_TABLE)
        .unwrap_or_default()
}
