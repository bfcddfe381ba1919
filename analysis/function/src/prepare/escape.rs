//! Which objects code outside the function's sight can reach.
//!
//! Variables and objects that a pointer flows between form one class (Steensgaard, 1996). Memory needs
//! no classes, because a pointer escapes as soon as it is stored.

use invar_ir::{Call, ExprId, ExprKind, Extent, Function, ObjectId, SiteId, Stmt, Terminator, VarId};
use invar_summary::ParameterSet;
use rustc_hash::FxHashMap;

const ESCAPES: u8 = 1;
const RETURNED: u8 = 2;
const WRITTEN: u8 = 4;

pub(crate) struct Escapes {
    variables: usize,
    parent: Vec<u32>,
    marks: Vec<u8>,
    allocations: FxHashMap<SiteId, u32>,
    /// The function holds code that may do anything.
    everything: bool,
}

impl Escapes {
    /// `kept` gives the parameters that the callee of a call may keep.
    pub(crate) fn new(function: &Function, kept: impl Fn(&Call) -> ParameterSet) -> Self {
        let variables = function.variables.len();
        let nodes = variables + function.objects.len();
        let mut this = Self {
            variables,
            parent: (0..nodes as u32).collect(),
            marks: vec![0; nodes],
            allocations: FxHashMap::default(),
            everything: false,
        };
        for expr in &function.exprs {
            if let (ExprKind::Cast(operand), false) = (&expr.kind, expr.ty.is_pointer()) {
                this.mark(function, *operand, ESCAPES);
            }
        }
        for block in &function.blocks {
            block.stmts.iter().for_each(|stmt| this.note(function, stmt, &kept));
            if let Terminator::Return(Some(value)) = block.terminator {
                this.mark(function, value, RETURNED);
            }
        }
        // A block that a callee hands out is named by the call's site, and may have escaped there.
        for stmt in function.blocks.iter().flat_map(|block| &block.stmts).filter(|_| !this.allocations.is_empty()) {
            if let Stmt::Call(call) = stmt
                && let Some(&var) = this.allocations.get(&call.site)
            {
                this.marks[var as usize] |= ESCAPES;
            }
        }
        for node in 0..nodes {
            let class = this.find(node as u32);
            this.parent[node] = class;
            this.marks[class as usize] |= this.marks[node];
        }
        this
    }

    fn note(&mut self, function: &Function, stmt: &Stmt, kept: &impl Fn(&Call) -> ParameterSet) {
        match stmt {
            Stmt::Assign { var, value, .. } => {
                if let Some(root) = self.root(function, *value) {
                    self.unite(var.0, root);
                }
            }
            Stmt::Allocate { var, site, .. } => {
                let first = *self.allocations.entry(*site).or_insert(var.0);
                self.unite(var.0, first);
            }
            Stmt::Store { address, value, .. } => {
                self.mark(function, *address, WRITTEN);
                self.mark(function, *value, ESCAPES);
            }
            Stmt::Fill { address, .. } | Stmt::Copy { to: address, .. } | Stmt::SetStatus { handle: address, .. } => {
                self.mark(function, *address, WRITTEN);
            }
            Stmt::Escape(pointer) => self.mark(function, *pointer, ESCAPES),
            Stmt::Call(call) => {
                let kept = kept(call);
                for (index, &argument) in call.arguments.iter().enumerate() {
                    self.mark(function, argument, if kept.contains(index) { ESCAPES } else { WRITTEN });
                }
            }
            Stmt::Forget(Extent::Everything) => self.everything = true,
            _ => {}
        }
    }

    fn root(&self, function: &Function, mut expr: ExprId) -> Option<u32> {
        while function.expr(expr).ty.is_pointer() {
            expr = match function.expr(expr).kind {
                // Variables that are added later hold flags and copies that nothing reads.
                ExprKind::Var(var) => return Some(var.0).filter(|_| var.index() < self.variables),
                ExprKind::Address(object) => return Some(self.variables as u32 + object.0),
                ExprKind::Offset { base, .. } | ExprKind::Field { base, .. } | ExprKind::Cast(base) => base,
                _ => break,
            };
        }
        None
    }

    fn mark(&mut self, function: &Function, pointer: ExprId, mark: u8) {
        if let Some(root) = self.root(function, pointer) {
            self.marks[root as usize] |= mark;
        }
    }

    fn find(&mut self, mut node: u32) -> u32 {
        while self.parent[node as usize] != node {
            self.parent[node as usize] = self.parent[self.parent[node as usize] as usize];
            node = self.parent[node as usize];
        }
        node
    }

    fn unite(&mut self, first: u32, second: u32) {
        let (first, second) = (self.find(first), self.find(second));
        self.parent[first as usize] = second;
    }

    fn has(&self, node: usize, marks: u8) -> bool {
        self.everything || self.marks[self.parent[node] as usize] & marks != 0
    }

    pub(crate) fn give_up(&mut self) {
        self.everything = true;
    }

    /// Whether other code can reach the object while the function runs.
    pub(crate) fn object_escapes(&self, object: ObjectId) -> bool {
        self.has(self.variables + object.index(), ESCAPES)
    }

    pub(crate) fn block_escapes(&self, allocation: SiteId) -> bool {
        self.allocations.get(&allocation).is_none_or(|&var| self.has(var as usize, ESCAPES))
    }

    /// Whether other code can reach the object while the function runs or after it.
    pub(crate) fn object_is_kept(&self, object: ObjectId) -> bool {
        self.has(self.variables + object.index(), ESCAPES | RETURNED)
    }

    pub(crate) fn object_is_written(&self, object: ObjectId) -> bool {
        self.has(self.variables + object.index(), WRITTEN)
    }

    /// The parameters from which the pointer may have been computed, without passing through memory.
    pub(crate) fn parameters_behind(&self, function: &Function, pointer: ExprId) -> impl Iterator<Item = u32> {
        let class = self.root(function, pointer).map(|root| self.parent[root as usize]);
        let is_behind = move |(_, var): &(u32, &VarId)| Some(self.parent[var.index()]) == class;
        (0..).zip(&function.parameters).filter(is_behind).map(|(index, _)| index)
    }

    pub(crate) fn pointer_is_kept(&self, var: VarId) -> bool {
        self.has(var.index(), ESCAPES | RETURNED)
    }
}
