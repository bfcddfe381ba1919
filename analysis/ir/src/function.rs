//! A function: its tables and its control-flow graph.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{BlockId, Expr, ExprId, SiteId, Stmt, Symbol, Type, VarId};

/// Made by [`crate::FunctionBuilder`]. Execution starts in [`Function::ENTRY`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Function {
    pub name: Symbol,
    pub linkage: Linkage,
    pub parameters: Vec<VarId>,
    pub result: Option<Type>,
    pub pointer_bits: u8,
    pub variables: Vec<Variable>,
    pub objects: Vec<Object>,
    /// An operand comes before the nodes that use it.
    pub exprs: Vec<Expr>,
    pub blocks: Vec<Block>,
    /// A hash of all the other fields.
    pub fingerprint: u128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Linkage {
    /// Only its own module can name it.
    Private,
    Shared,
    /// Shared, and another definition may replace this one, so nothing about it reaches its users.
    Replaceable,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Variable {
    /// As hints spell it (`i`, `v.len()`). A temporary has none.
    pub name: Option<Symbol>,
    pub ty: Type,
    /// Its declaration.
    pub site: Option<SiteId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Object {
    /// Without `bytes`, its size comes from [`Stmt::Begin`] or is not known.
    Local { name: Symbol, bytes: Option<u64>, site: Option<SiteId> },
    /// Described by the module; one that is not has unknown size and contents.
    Global(Symbol),
    /// Read-only bytes, with their terminator. It may share its address with another literal.
    Literal(Arc<[u8]>),
}

impl Object {
    /// The global integer in which a library reports errors. It holds no string and no record, so a write to it spares
    /// those that a pointer of unknown origin leads to.
    pub const ERROR_NUMBER: &str = "errno";
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub terminator: Terminator,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Terminator {
    Jump(BlockId),
    /// Takes `then` if the integer is not zero or the pointer is not null.
    Branch {
        condition: ExprId,
        then: BlockId,
        otherwise: BlockId,
    },
    /// The cases are disjoint. With a `site`, cases that are never taken are faded.
    Switch {
        value: ExprId,
        cases: Vec<SwitchCase>,
        default: BlockId,
        site: Option<SiteId>,
    },
    /// Goes to any of them.
    Choose(Vec<BlockId>),
    /// Without a value, a function that has a result returns anything.
    Return(Option<ExprId>),
    /// Execution ends, or leaves the function other than by returning.
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SwitchCase {
    pub low: i128,
    pub high: i128,
    pub target: BlockId,
}

impl Function {
    pub const ENTRY: BlockId = BlockId(0);

    /// A function for a big-endian target has this global as its first object.
    pub(crate) const BIG_ENDIAN: &str = "<big-endian>";

    /// Whether the most significant byte of an integer comes first in memory.
    pub fn is_big_endian(&self) -> bool {
        matches!(self.objects.first(), Some(Object::Global(name)) if **name == *Self::BIG_ENDIAN)
    }

    pub fn expr(&self, id: ExprId) -> &Expr {
        &self.exprs[id.index()]
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.variables[id.index()]
    }

    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    /// Calls `visit` on `root` and on every node below it.
    pub fn walk(&self, root: ExprId, visit: &mut impl FnMut(ExprId, &Expr)) {
        let expr = self.expr(root);
        visit(root, expr);
        for operand in expr.kind.operands() {
            self.walk(operand, visit);
        }
    }
}

impl Terminator {
    /// May name a block more than once.
    pub fn successors(&self) -> Vec<BlockId> {
        match self {
            Self::Jump(target) => vec![*target],
            Self::Branch { then, otherwise, .. } => vec![*then, *otherwise],
            Self::Switch { cases, default, .. } => cases.iter().map(|case| case.target).chain([*default]).collect(),
            Self::Choose(targets) => targets.clone(),
            Self::Return(_) | Self::Stop => Vec::new(),
        }
    }

    pub fn operand(&self) -> Option<ExprId> {
        match *self {
            Self::Branch { condition: value, .. } | Self::Switch { value, .. } => Some(value),
            Self::Return(value) => value,
            _ => None,
        }
    }
}
