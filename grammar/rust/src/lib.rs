//! The Rust front end. It reads a file, alone or as a part of its crate, and needs no build.
//!
//! [`cargo`] finds the crates, each file has an [`item_tree`], and a crate's [`items`] are collected from those. A
//! function then goes through four stages: [`text`] parses it, [`body`] resolves its names and expands its [`macros`],
//! [`infer`] finds its types, and [`lower`] writes its IR.

mod body;
mod cargo;
mod const_eval;
mod crates;
mod family;
mod frontend;
mod infer;
mod item_tree;
mod items;
mod library;
#[cfg(test)]
mod library_tests;
mod lower;
mod macros;
mod text;
mod types;

pub use crates::{CrateReadings, Crates};
pub use frontend::RustFrontend;
