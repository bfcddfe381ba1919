//! An incremental C preprocessor that keeps each token's origin.
//!
//! A file is read in *chunks*: a directive with all that it includes or skips, or the text of one item. A chunk
//! records what it read and what it changed, so that after an edit the others are replayed rather than read.

mod builtin_headers;
mod chunk;
mod condition;
mod configuration;
mod cut;
mod headers;
mod item;
mod lexer;
pub mod limits;
mod macros;
mod options;
mod platform;
mod predefined;
mod preprocessor;
mod run;
mod source;
mod token;
mod unread;
mod word;

pub use configuration::{Configuration, Discovered};
pub use item::{Item, Pack, PlacedItem, Preprocessed};
pub use options::{MacroFlag, Options, Standard, Target};
pub use platform::{Abi, BitFields, Compiler, IntegerRank, IntegerType, Platform};
pub use preprocessor::Preprocessor;
pub use token::{Token, TokenKind};
pub use word::Word;
