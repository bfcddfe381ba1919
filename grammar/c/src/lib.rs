//! The C front end.
//!
//! The preprocessor cuts a file into items. Each goes through [`syntax`] and [`typing`], and a function then through
//! [`lower`]. [`frontend`] keeps those results for as long as the names that they looked up mean the same.

mod frontend;
mod ids;
mod item;
mod library;
mod limits;
mod link;
mod lost;
mod lower;
mod scope;
mod syntax;
mod typed;
mod types;
mod typing;

pub use frontend::CFrontend;
pub use invar_c_preprocessor::{Compiler, Configuration, Discovered, MacroFlag, Options, Platform, Standard, Target};
pub use library::is_library_function;
