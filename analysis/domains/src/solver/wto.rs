//! Weak topological order (Bourdoncle, 1993), from the loop nesting forest of one depth-first search
//! (Ramalingam, 1999), in almost linear time.

const NONE: u32 = u32::MAX;

/// The reachable nodes, ordered so that every edge goes forward or to the head of a loop around its source.
#[derive(Clone, Debug)]
pub struct Wto {
    order: Vec<u32>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    position: u32,
    /// The number of nodes in its loop, or 1.
    size: u32,
    enclosing_head: u32,
    depth: u32,
    is_head: bool,
}

impl Wto {
    pub fn new(successors: &[Vec<u32>], entry: u32) -> Self {
        let mut search = Search::new(successors.len());
        if (entry as usize) < successors.len() {
            search.run(successors, entry);
        }
        let Search { mut nodes, postorder, .. } = search;
        // A loop's members follow its head in reverse postorder, each taking the room that its own loop needs.
        let mut order = vec![NONE; postorder.len()];
        let (mut next_inside, mut next_outside) = (vec![0; nodes.len()], 0);
        for &id in postorder.iter().rev() {
            let head = nodes[id as usize].enclosing_head as usize;
            let depth = nodes.get(head).map_or(0, |head| head.depth);
            let next = next_inside.get_mut(head).unwrap_or(&mut next_outside);
            let node = &mut nodes[id as usize];
            (node.position, node.depth) = (*next, depth + u32::from(node.is_head));
            *next += node.size;
            next_inside[id as usize] = node.position + 1;
            order[node.position as usize] = id;
        }
        Wto { order, nodes }
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The number of nodes in the graph, reachable or not.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Where `node` stands in the order, if it is reachable.
    pub fn position(&self, node: u32) -> Option<usize> {
        Some(self.nodes[node as usize].position).filter(|&position| position != NONE).map(|position| position as usize)
    }

    pub fn is_head(&self, node: u32) -> bool {
        self.nodes[node as usize].is_head
    }

    /// The nodes of the loop of `head`, itself first and nested loops included.
    pub fn component(&self, head: u32) -> &[u32] {
        self.position(head).map_or(&[], |start| &self.order[start..][..self.nodes[head as usize].size as usize])
    }

    /// Whether `node` is in the loop of `head`.
    pub fn encloses(&self, head: u32, node: u32) -> bool {
        let offset = self.position(node).zip(self.position(head)).and_then(|(node, head)| node.checked_sub(head));
        offset.is_some_and(|offset| offset < self.nodes[head as usize].size as usize)
    }

    /// The head of the innermost loop around `node`, not counting the one that `node` itself heads.
    pub fn enclosing_head(&self, node: u32) -> Option<u32> {
        Some(self.nodes[node as usize].enclosing_head).filter(|&head| head != NONE)
    }

    /// How many loops contain `node`, counting the one it heads.
    pub fn depth(&self, node: u32) -> u32 {
        self.nodes[node as usize].depth
    }
}

/// Disjoint sets whose representatives the caller chooses.
struct Sets(Vec<u32>);

impl Sets {
    fn find(&mut self, mut node: u32) -> u32 {
        while self.0[node as usize] != node {
            self.0[node as usize] = self.0[self.0[node as usize] as usize];
            node = self.0[node as usize];
        }
        node
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Closed,
}

struct Search {
    nodes: Vec<Node>,
    postorder: Vec<u32>,
    visits: Vec<Visit>,
    /// Leads from a node to its nearest ancestor that is still open.
    ancestors: Sets,
    /// Leads from a node to the head of the outermost loop found around it.
    loops: Sets,
    /// The edges whose ends have this node as their nearest common ancestor. No smaller loop can hold both ends.
    edges_under: Vec<Vec<(u32, u32)>>,
    /// The sources of the edges that enter a node or its loop, among those released so far.
    sources: Vec<Vec<u32>>,
}

impl Search {
    fn new(count: usize) -> Self {
        let node = Node { position: NONE, size: 1, enclosing_head: NONE, depth: 0, is_head: false };
        Search {
            nodes: vec![node; count],
            postorder: Vec::with_capacity(count),
            visits: vec![Visit::New; count],
            ancestors: Sets((0..count as u32).collect()),
            loops: Sets((0..count as u32).collect()),
            edges_under: vec![Vec::new(); count],
            sources: vec![Vec::new(); count],
        }
    }

    fn run(&mut self, successors: &[Vec<u32>], entry: u32) {
        self.visits[entry as usize] = Visit::Open;
        // The last successor is searched first, so that the first comes first in the order.
        let mut stack = vec![(entry, successors[entry as usize].iter().rev())];
        while let Some((node, rest)) = stack.last_mut() {
            let node = *node;
            let Some(&target) = rest.next() else {
                stack.pop();
                self.close(node, stack.last().map_or(node, |(parent, _)| *parent));
                continue;
            };
            let visit = self.visits[target as usize];
            let ancestor = if visit == Visit::New { node } else { self.ancestors.find(target) };
            self.edges_under[ancestor as usize].push((node, target));
            if visit == Visit::New {
                self.visits[target as usize] = Visit::Open;
                stack.push((target, successors[target as usize].iter().rev()));
            }
        }
    }

    /// Gathers the loop of `node`: those of its descendants that lead back to it.
    fn close(&mut self, node: u32, parent: u32) {
        for (source, target) in std::mem::take(&mut self.edges_under[node as usize]) {
            self.sources[self.loops.find(target) as usize].push(source);
        }
        let mut pending = std::mem::take(&mut self.sources[node as usize]);
        self.nodes[node as usize].is_head = !pending.is_empty();
        while let Some(source) = pending.pop() {
            let member = self.loops.find(source) as usize;
            if member != node as usize {
                self.loops.0[member] = node;
                self.nodes[member].enclosing_head = node;
                self.nodes[node as usize].size += self.nodes[member].size;
                pending.append(&mut self.sources[member]);
            }
        }
        self.visits[node as usize] = Visit::Closed;
        self.ancestors.0[node as usize] = parent;
        self.postorder.push(node);
    }
}
