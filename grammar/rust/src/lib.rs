//! The Rust front end. It reads one file, and needs no build.
//!
//! A function goes through four stages: [`text`] parses it, [`body`] resolves its names against the file's
//! [`items`] and expands its macros, [`infer`] finds its types, and [`lower`] writes its IR.

mod body;
#[allow(dead_code, unused_imports)]
mod cargo;
mod chunk;
mod const_eval;
mod frontend;
mod infer;
mod items;
mod library;
mod lost;
mod lower;
mod text;
mod types;

pub use frontend::RustFrontend;
