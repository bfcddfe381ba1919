//! A graph as a worklist sees it: turned in the direction of the flow, and ordered.

use super::Wto;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    /// Against the edges. A node's state is then the one at its exit.
    Backward,
}

/// Which pending node goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Traversal {
    ReversePostorder,
    WeakTopological,
}

#[derive(Clone, Debug)]
pub struct Graph {
    targets: Vec<Vec<u32>>,
    sources: Vec<Vec<u32>>,
    pub(super) order: Vec<u32>,
    pub(super) positions: Vec<u32>,
    heads: Vec<bool>,
}

impl Graph {
    /// Orders every node, also those that `entry` does not lead to, or that lead to no exit.
    pub fn new(successors: &[Vec<u32>], entry: u32, direction: Direction, traversal: Traversal) -> Self {
        let nodes = 0..successors.len() as u32;
        let mut predecessors = vec![Vec::new(); successors.len()];
        for (source, targets) in nodes.clone().zip(successors) {
            targets.iter().for_each(|&target| predecessors[target as usize].push(source));
        }
        let (mut targets, sources, starts): (_, _, Vec<u32>) = match direction {
            Direction::Forward => {
                (successors.to_vec(), predecessors, nodes.clone().filter(|&node| node == entry).collect())
            }
            Direction::Backward => {
                let exits = nodes.clone().filter(|&node| successors[node as usize].is_empty()).collect();
                (predecessors, successors.to_vec(), exits)
            }
        };
        // An extra root leads to every node. Its last edges are searched first.
        targets.push(nodes.clone().chain(starts).collect());
        let mut order = match traversal {
            Traversal::ReversePostorder => reverse_postorder(&targets, nodes.end),
            Traversal::WeakTopological => Wto::new(&targets, nodes.end).order().to_vec(),
        };
        targets.pop();
        order.remove(0);
        let mut positions = vec![0; order.len()];
        nodes.zip(&order).for_each(|(position, &node)| positions[node as usize] = position);
        let leads_back =
            |(own, sources): (&u32, &Vec<u32>)| sources.iter().any(|&from| positions[from as usize] >= *own);
        let heads = positions.iter().zip(&sources).map(leads_back).collect();
        Graph { targets, sources, order, positions, heads }
    }

    /// The nodes that the flow goes to from `node`.
    pub fn targets(&self, node: u32) -> &[u32] {
        &self.targets[node as usize]
    }

    /// The nodes that the flow comes from into `node`.
    pub fn sources(&self, node: u32) -> &[u32] {
        &self.sources[node as usize]
    }

    /// Whether an edge leads back to `node`. Every cycle has such a node.
    pub fn is_head(&self, node: u32) -> bool {
        self.heads[node as usize]
    }
}

fn reverse_postorder(targets: &[Vec<u32>], root: u32) -> Vec<u32> {
    let (mut order, mut seen) = (Vec::with_capacity(targets.len()), vec![false; targets.len()]);
    let mut stack = vec![(root, targets[root as usize].iter())];
    while let Some((node, rest)) = stack.last_mut() {
        match rest.rfind(|&&target| !std::mem::replace(&mut seen[target as usize], true)) {
            Some(&target) => stack.push((target, targets[target as usize].iter())),
            None => {
                order.push(*node);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}
