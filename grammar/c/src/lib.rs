//! The C front end.

mod frontend;
#[allow(dead_code)]
mod library;

pub use frontend::CFrontend;
pub use invar_c_preprocessor::{MacroFlag, Options, Standard, Target};
