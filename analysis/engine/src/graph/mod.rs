//! The project as a graph: which function each call reaches, and which global each name means.
//!
//! A function keeps its node for as long as its module defines its name. An edit that leaves a function's outline as
//! it was changes no edge. Any other resolves the names of that module again, and of those that use what it changed.

mod globals;
mod link;
mod modules;
mod order;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use invar_function::facts::FunctionId;
use invar_function::{GlobalView, Outline};
use invar_ir::{Function, Global, Module, Symbol};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) type NodeId = usize;
/// The functions that one name may mean.
pub(crate) type Definitions = SmallVec<[NodeId; 1]>;

/// What a module has to do with the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Membership {
    /// It uses what the other members define, and they use what it defines.
    Member,
    /// It uses what the members define, and they know nothing of it.
    Guest,
    Alone,
}

pub(crate) struct Node {
    pub(crate) id: FunctionId,
    pub(crate) function: Arc<Function>,
    pub(crate) outline: Arc<Outline>,
    pub(crate) links: Links,
    pub(crate) position: Position,
    /// The functions that may call it.
    pub(crate) callers: Vec<NodeId>,
}

/// What a function's names resolve to.
#[derive(Default, PartialEq)]
pub(crate) struct Links {
    /// What it may call, by name or through a pointer that it can follow, ordered by name.
    pub(crate) calls: Vec<(Symbol, Definitions)>,
    /// A hash of the globals that it uses.
    globals: u128,
    /// It runs code that is not in sight.
    is_opaque: bool,
    /// It may be called in ways that the graph does not show.
    pub(crate) is_exposed: bool,
    /// The outside world picks its arguments, and no call in the project suggests which.
    pub(crate) has_outside_callers: bool,
}

/// Where a function stands among its callers and callees.
#[derive(Clone, Default)]
pub(crate) struct Position {
    /// Functions that call one another share this.
    component: usize,
    /// The nodes whose bottom-up results must come first.
    pub(crate) inputs: Vec<NodeId>,
    /// The recursive functions that are solved together with it, itself among them. The first does the work.
    pub(crate) group: Option<Arc<[NodeId]>>,
    /// The callees in its component, whose summaries are not ready for its bottom-up analysis.
    pub(crate) late: Vec<NodeId>,
    /// All its calls are known, and what they pass does not depend on what is passed to it.
    pub(crate) has_context: bool,
    /// It is greater than that of any function that gives it a context.
    pub(crate) depth: u32,
    /// In a whole program, no chain of calls leads to it.
    pub(crate) is_uncalled: bool,
}

pub(crate) struct Unit {
    pub(crate) name: Symbol,
    membership: Membership,
    module: Module,
    pub(crate) nodes: Vec<NodeId>,
    /// `None` for a name that is defined twice.
    names: FxHashMap<Symbol, Option<NodeId>>,
    /// The globals that its functions use.
    pub(crate) globals: FxHashMap<Symbol, GlobalEntry>,
    /// The names under which [`Graph::shared`] has something of it.
    shared_names: Vec<Symbol>,
    /// Large tables are hashed once, however often the module is linked.
    digests: FxHashMap<Symbol, (Arc<Global>, u128)>,
}

pub(crate) struct GlobalEntry {
    /// Without what is stored, which only the writers' results tell.
    pub(crate) view: GlobalView,
    /// All of them, unless the global is exposed.
    pub(crate) writers: Vec<NodeId>,
}

/// What one module does with a name that others can see.
#[derive(Default, PartialEq)]
struct Interest {
    functions: Definitions,
    /// A hash of what decides whether calls are linked to those: their linkage and their target.
    kinds: u128,
    /// Its definition as a variable, with a hash of that.
    global: Option<(Arc<Global>, u128)>,
    is_used: bool,
    /// It matters only in a whole program or a sealed graph.
    is_exposed: bool,
    /// They matter only in a whole program.
    writers: Vec<NodeId>,
}

/// What the results must catch up with.
#[derive(Default)]
pub(crate) struct Changes {
    /// Nodes that are new, or whose IR or links differ.
    pub(crate) nodes: Vec<NodeId>,
    /// Nodes whose callers or depths differ.
    pub(crate) contexts: Vec<NodeId>,
    pub(crate) removed: Vec<NodeId>,
    /// Modules whose functions or globals differ.
    pub(crate) modules: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Graph {
    is_whole_program: bool,
    /// Each name means one thing in all modules, and each module lists the functions that the outside can call.
    pub(crate) is_sealed: bool,
    is_unlinked: bool,
    /// It is sealed, and the members' calls of one another are all in sight.
    knows_all_calls: bool,
    /// No code but the modules' can name what they share.
    is_closed: bool,
    /// It is closed, and is entered at a `main` that it defines.
    pub(crate) has_main: bool,
    units: Vec<Option<Unit>>,
    /// A node that is in no unit is free, and has no links.
    pub(crate) nodes: Vec<Node>,
    free: Vec<NodeId>,
    /// For each name, by module.
    shared: FxHashMap<Symbol, BTreeMap<u32, Interest>>,
    /// The modules whose names must be resolved again.
    stale: BTreeSet<u32>,
    is_unordered: bool,
    changes: Changes,
}

impl Graph {
    pub(crate) fn new(is_whole_program: bool) -> Self {
        Self { is_whole_program, ..Self::default() }
    }

    /// A whole program is closed already.
    pub(crate) fn seal(&mut self) {
        self.is_sealed = !self.is_whole_program;
        self.stale.extend(self.modules().collect::<Vec<_>>());
    }

    pub(crate) fn unit(&self, module: u32) -> Option<&Unit> {
        self.units.get(module as usize)?.as_ref()
    }

    pub(crate) fn modules(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.units).filter(|(_, unit)| unit.is_some()).map(|(module, _)| module)
    }

    pub(crate) fn node_of(&self, id: FunctionId) -> Option<NodeId> {
        self.unit(id.module)?.nodes.get(id.index as usize).copied()
    }

    pub(crate) fn global(&self, node: NodeId, name: &Symbol) -> Option<&GlobalEntry> {
        self.unit(self.nodes[node].id.module)?.globals.get(name)
    }

    /// Orders nodes in a way that depends on the code alone.
    pub(crate) fn key(&self, node: NodeId) -> (Option<&Symbol>, &Symbol, u32) {
        let Node { id, function, .. } = &self.nodes[node];
        (self.unit(id.module).map(|unit| &unit.name), &function.name, id.index)
    }

    /// The callers that a function takes its context from. Members know nothing of guests.
    pub(crate) fn context_callers(&self, at: NodeId) -> impl Iterator<Item = NodeId> {
        let node = &self.nodes[at];
        node.callers.iter().copied().filter(move |&caller| {
            let module = self.nodes[caller].id.module;
            node.position.has_context
                && (module == node.id.module || self.unit(module).is_some_and(|it| it.membership == Membership::Member))
        })
    }

    pub(crate) fn changed_nodes(&self) -> &[NodeId] {
        &self.changes.nodes
    }

    /// Brings the edges up to date, and says what has changed since the last time.
    pub(crate) fn take_changes(&mut self) -> Changes {
        if !self.stale.is_empty() {
            self.link();
        }
        if std::mem::take(&mut self.is_unordered) {
            self.order();
        }
        self.free.extend(&self.changes.removed);
        std::mem::take(&mut self.changes)
    }
}

impl Node {
    pub(crate) fn callees(&self) -> impl Iterator<Item = NodeId> {
        self.links.calls.iter().flat_map(|(_, definitions)| definitions.iter().copied())
    }
}

/// Functions that differ in this are not linked.
fn target_of(function: &Function) -> (u8, bool) {
    (function.pointer_bits, function.is_big_endian())
}
