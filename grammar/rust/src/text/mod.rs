//! Text: tokens, literals, the pieces that a file is parsed in, and their syntax trees.

mod chunks;
mod lexer;
pub(crate) mod literals;
mod skeleton;
mod source;

pub(crate) use chunks::Chunker;
pub(crate) use lexer::{Token, TokenKind, doc_comments, group_end, tokens, words};
pub(crate) use skeleton::Skeleton;
pub(crate) use source::{Anchor, Composer, Features, Fragment, Location, Mark, Source, Syntax, new_parser};
