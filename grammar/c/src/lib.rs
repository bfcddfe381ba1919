//! The C front end.

mod frontend;

pub use frontend::CFrontend;
pub use invar_c_preprocessor::{MacroFlag, Options, Standard, Target};
