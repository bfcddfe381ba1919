//! Tokens to syntax trees.
//!
//! C cannot be parsed without knowing which names are types, and tree-sitter-c does not know. So an item's
//! tokens are first rendered as a *shape*: a compact text with one reading, in which every operand is `1`,
//! every prefix operator `*` and every declaration `int a`. tree-sitter parses the shape, and each of its bytes
//! leads back to the tokens that it stands for. Specifiers and declarators, the part of C that depends on
//! context, are read while rendering and kept beside the shape. Few shapes of expressions are in common use, so
//! their trees are remembered, and only a body's statements are parsed anew.

mod attributes;
mod declaration;
mod declarator;
mod expression;
mod keywords;
mod reader;
mod shape;
mod specifiers;
mod statement;
mod tree;

pub(crate) use declaration::*;
pub(crate) use expression::is_builtin;
pub(crate) use keywords::{Keyword, Scalar, keyword};
pub(crate) use reader::{NameClass, Reader, Tokens, bracket_step, is_upper_case};
pub(crate) use shape::{Assembly, Form, Shape};
pub(crate) use tree::{Node, NodeKind, Tree};
