//! An incremental C preprocessor that keeps each token's origin.

mod item;
mod options;
mod preprocessor;
mod token;
mod word;

pub use item::{Item, Pack, PlacedItem, Preprocessed};
pub use options::{MacroFlag, Options, Standard, Target};
pub use preprocessor::Preprocessor;
pub use token::{Token, TokenKind};
pub use word::Word;
