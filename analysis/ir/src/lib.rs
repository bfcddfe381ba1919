//! Typed control-flow graphs without positions, and their source maps.
//!
//! A [`Function`] names places in the source only by [`SiteId`], so moving it or editing a
//! comment leaves it equal. The [`SourceMap`] beside it turns sites back into text ranges.

mod builder;
mod check;
mod expr;
mod function;
mod hazard;
mod ids;
mod intent;
mod module;
mod outputs;
mod print;
mod source_map;
mod speculation;
mod stmt;
mod types;
mod verify;

pub use builder::FunctionBuilder;
pub use check::{Check, CheckKind, Obligation, Slot, Status};
pub use expr::{BinaryOp, Comparison, Expr, ExprKind, MAX_EXPR_DEPTH, Overflow};
pub use function::{Block, Function, Linkage, Object, SwitchCase, Terminator, Variable};
pub use hazard::{Channel, Hazard};
pub use ids::{BlockId, ExprId, ObjectId, SiteId, Symbol, VarId, short_name};
pub use intent::Remark;
pub use module::{Datum, Global, Globals, Module};
pub use outputs::{OutBuffer, OutParameter};
pub use source_map::{Notation, Role, Site, SourceMap, Span};
pub use speculation::Speculation;
pub use stmt::{Call, Callee, Extent, Mark, Source, Stmt};
pub use types::{IntType, Type};
pub use verify::{verify, verify_function};
