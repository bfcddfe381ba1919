//! The front end of While, a small teaching language.

mod errors;
mod frontend;
mod lower;
mod tree;

pub use frontend::WhileFrontend;
pub use tree::language;
