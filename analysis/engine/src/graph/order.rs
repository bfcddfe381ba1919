//! Decides which results wait for which, from the strongly connected components of the call graph.
//!
//! The functions of a recursive component form a group, whose summaries are grown together from "never returns". That
//! takes each member several analyses, and an edit to one concerns them all. It is no use where a large component runs
//! unknown code, as every member then does. There the members are analysed one by one, in the postorder of a
//! depth-first search, and a call that goes against that order is known only to the top-down analysis.

use std::collections::BTreeMap;
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::{Graph, Interest, Node, NodeId, Position};

/// A component of up to this many functions is a group even if it runs unknown code.
const MAX_OPAQUE_GROUP: usize = 12;

impl Graph {
    pub(super) fn order(&mut self) {
        let mut callers = vec![Vec::new(); self.nodes.len()];
        for (caller, node) in self.nodes.iter().enumerate() {
            node.callees().for_each(|callee| callers[callee].push(caller));
        }
        let defines = |all: &BTreeMap<u32, Interest>| all.values().any(|interest| !interest.functions.is_empty());
        self.has_main = self.is_closed && self.shared.get("main").is_some_and(defines);
        let mut positions = vec![Position::default(); self.nodes.len()];
        self.order_bottom_up(&callers, &mut positions);
        self.order_top_down(&callers, &mut positions);
        for (at, (position, callers)) in positions.into_iter().zip(callers).enumerate() {
            let node = &mut self.nodes[at];
            let old = std::mem::replace(&mut node.position, position);
            let new = &node.position;
            if (&old.inputs, &old.group, &old.late) != (&new.inputs, &new.group, &new.late) {
                self.changes.nodes.push(at);
            }
            // Callers record what they pass only for a function that has a context.
            self.changes.nodes.extend(callers.iter().filter(|_| old.has_context != new.has_context));
            let has_new_callers = new.has_context && node.callers != callers;
            if self.is_whole_program || has_new_callers || (old.depth, old.has_context) != (new.depth, new.has_context)
            {
                self.changes.contexts.push(at);
            }
            node.callers = callers;
        }
    }

    /// The strongly connected components of the calls to functions that `is_kept` picks, callers first.
    fn components(&self, is_kept: impl Fn(&Node) -> bool) -> Vec<Vec<NodeId>> {
        let mut calls: DiGraph<(), (), u32> = DiGraph::with_capacity(self.nodes.len(), 4 * self.nodes.len());
        self.nodes.iter().for_each(|_| _ = calls.add_node(()));
        for (caller, node) in self.nodes.iter().enumerate() {
            for callee in node.callees().filter(|&callee| is_kept(&self.nodes[callee])) {
                calls.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), ());
            }
        }
        let components = kosaraju_scc(&calls).into_iter().rev();
        components.map(|members| members.into_iter().map(NodeIndex::index).collect()).collect()
    }

    fn order_bottom_up(&self, callers: &[Vec<NodeId>], positions: &mut [Position]) {
        let components = self.components(|_| true);
        for (component, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| positions[member].component = component);
        }
        for (component, members) in components.iter().enumerate() {
            self.place_component(members, positions);
            let mut above = members.iter().flat_map(|&member| &callers[member]).map(|&caller| &positions[caller]);
            let is_called = members.iter().any(|&member| self.nodes[member].links.is_exposed)
                || above.any(|caller| caller.component != component && !caller.is_uncalled);
            members.iter().for_each(|&member| positions[member].is_uncalled = self.has_main && !is_called);
        }
    }

    /// An exposed function assumes nothing of its callers, so a cycle through one is none for contexts.
    fn order_top_down(&self, callers: &[Vec<NodeId>], positions: &mut [Position]) {
        for members in self.components(|callee| !callee.links.is_exposed) {
            if let [only] = members[..]
                && !self.nodes[only].links.is_exposed
                && !callers[only].contains(&only)
            {
                let depth = callers[only].iter().map(|&caller| positions[caller].depth + 1).max();
                (positions[only].has_context, positions[only].depth) = (true, depth.unwrap_or(0));
            }
        }
    }

    fn place_component(&self, members: &[NodeId], positions: &mut [Position]) {
        if let [only] = *members
            && self.nodes[only].callees().all(|callee| callee != only)
        {
            positions[only].inputs = self.nodes[only].callees().collect();
            return;
        }
        let (order, component) = (self.postorder(members, positions), positions[members[0]].component);
        let is_group =
            members.len() <= MAX_OPAQUE_GROUP || members.iter().all(|&member| !self.nodes[member].links.is_opaque);
        let group: Option<Arc<[NodeId]>> = is_group.then(|| order[..].into());
        let mut earlier = FxHashSet::default();
        for &member in &order {
            let is_late =
                |callee: &NodeId| positions[*callee].component == component && (is_group || !earlier.contains(callee));
            let (late, inputs) = self.nodes[member].callees().partition(is_late);
            (positions[member].late, positions[member].inputs) = (late, inputs);
            positions[member].group = group.clone();
            earlier.insert(member);
        }
        for &member in order[1..].iter().filter(|_| is_group) {
            let inputs = std::mem::replace(&mut positions[member].inputs, vec![order[0]]);
            positions[order[0]].inputs.extend(inputs);
        }
    }

    /// The members of a component, each after its callees except where a call closes a cycle. Such a call goes to an
    /// exposed function if it can, since a private one costs its caller a second analysis for the sake of its context.
    fn postorder(&self, members: &[NodeId], positions: &[Position]) -> Vec<NodeId> {
        let is_member = |node: NodeId| positions[node].component == positions[members[0]].component;
        let first = members.iter().copied().min_by_key(|&member| self.key(member));
        self.search(self.search(first, is_member), |callee| is_member(callee) && !self.nodes[callee].links.is_exposed)
    }

    /// Depth first from each root in turn, through the callees that `is_followed` picks.
    fn search(&self, roots: impl IntoIterator<Item = NodeId>, is_followed: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let (mut seen, mut order, mut stack) = (FxHashSet::default(), Vec::new(), Vec::new());
        for root in roots {
            stack.extend(seen.insert(root).then(|| (root, self.nodes[root].callees())));
            while let Some((node, callees)) = stack.last_mut() {
                match callees.find(|&callee| is_followed(callee) && seen.insert(callee)) {
                    Some(callee) => stack.push((callee, self.nodes[callee].callees())),
                    None => {
                        order.push(*node);
                        stack.pop();
                    }
                }
            }
        }
        order
    }
}
