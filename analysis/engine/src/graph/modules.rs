//! Takes in new versions of modules, and matches their functions with the nodes that there are.

use std::sync::Arc;

use invar_function::Outline;
use invar_function::facts::FunctionId;
use invar_ir::{Function, Module, Symbol};
use rustc_hash::FxHashMap;

use super::{Graph, Links, Membership, Node, NodeId, Position, Unit, target_of};

impl Graph {
    /// `outlines` are those of the module's functions, if they are already known.
    pub(crate) fn set_module(
        &mut self,
        index: u32,
        name: &str,
        membership: Membership,
        module: Module,
        outlines: &[Arc<Outline>],
    ) {
        if self.unit(index).is_some_and(|unit| *unit.name != *name || unit.membership != membership) {
            self.remove_module(index);
        }
        if self.units.len() <= index as usize {
            self.units.resize_with(index as usize + 1, || None);
        }
        let mut unit = self.units[index as usize].take().unwrap_or_else(|| {
            self.stale.insert(index);
            let (module, nodes, names, globals, shared_names, digests) = Default::default();
            Unit { name: name.into(), membership, module, nodes, names, globals, shared_names, digests }
        });
        let (old, new) = (&unit.module, &module);
        let has_same_names = old.functions.len() == new.functions.len()
            && old.functions.iter().zip(&new.functions).all(|(old, new)| Arc::ptr_eq(old, new) || old.name == new.name);
        let is_alike = has_same_names
            && (&old.exposed, &old.undeclared, old.is_truncated) == (&new.exposed, &new.undeclared, new.is_truncated)
            && (Arc::ptr_eq(&old.globals, &new.globals) || old.globals == new.globals);
        if !is_alike {
            self.stale.insert(index);
        }
        if !has_same_names {
            self.match_nodes(index, &mut unit, &module.functions, outlines);
        }
        for (&node, function) in unit.nodes.iter().zip(&module.functions) {
            self.replace_function(node, function);
        }
        unit.module = module;
        self.units[index as usize] = Some(unit);
    }

    pub(crate) fn remove_module(&mut self, index: u32) {
        let Some(unit) = self.units.get_mut(index as usize).and_then(Option::take) else { return };
        unit.nodes.iter().for_each(|&node| self.remove_node(node));
        for name in &unit.shared_names {
            self.set_interest(name, index, None);
        }
        self.stale.insert(index);
    }

    pub(crate) fn set_linked(&mut self, is_linked: bool) {
        if std::mem::replace(&mut self.is_unlinked, !is_linked) == is_linked {
            self.stale.extend(self.modules().collect::<Vec<_>>());
        }
    }

    fn match_nodes(&mut self, module: u32, unit: &mut Unit, functions: &[Arc<Function>], outlines: &[Arc<Outline>]) {
        let mut known: FxHashMap<Symbol, Vec<NodeId>> = FxHashMap::default();
        for node in unit.nodes.drain(..).rev() {
            known.entry(self.nodes[node].function.name.clone()).or_default().push(node);
        }
        unit.names.clear();
        for (index, function) in (0..).zip(functions) {
            let id = FunctionId { module, index };
            let node = known.get_mut(&function.name).and_then(Vec::pop);
            let node = node.unwrap_or_else(|| self.add_node(id, function, outlines.get(index as usize)));
            self.nodes[node].id = id;
            unit.nodes.push(node);
            unit.names.entry(function.name.clone()).and_modify(|node| *node = None).or_insert(Some(node));
        }
        known.into_values().flatten().for_each(|node| self.remove_node(node));
    }

    fn add_node(&mut self, id: FunctionId, function: &Arc<Function>, outline: Option<&Arc<Outline>>) -> NodeId {
        let outline = outline.cloned().unwrap_or_else(|| Arc::new(Outline::new(function)));
        let (links, position) = (Links::default(), Position::default());
        let node = Node { id, function: function.clone(), outline, links, position, callers: Vec::new() };
        let at = self.free.pop().unwrap_or(self.nodes.len());
        match self.nodes.get_mut(at) {
            Some(free) => *free = node,
            None => self.nodes.push(node),
        }
        self.is_unordered = true;
        self.changes.nodes.push(at);
        at
    }

    /// Its number is given out again only after the edges to it are gone.
    fn remove_node(&mut self, node: NodeId) {
        let free = &mut self.nodes[node];
        free.links = Links::default();
        let empty = invar_ir::FunctionBuilder::new("".into(), free.function.linkage, free.function.pointer_bits);
        free.function = Arc::new(empty.finish().0);
        self.is_unordered = true;
        self.changes.removed.push(node);
    }

    fn replace_function(&mut self, at: NodeId, function: &Arc<Function>) {
        let node = &mut self.nodes[at];
        if Arc::ptr_eq(&node.function, function) {
            return;
        }
        if node.function.fingerprint != function.fingerprint {
            let outline = Outline::new(function);
            if *node.outline != outline || target_of(&node.function) != target_of(function) {
                node.outline = Arc::new(outline);
                self.stale.insert(node.id.module);
            }
            self.changes.nodes.push(at);
        }
        node.function = function.clone();
    }
}
