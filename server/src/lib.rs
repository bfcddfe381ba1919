//! The `invar` binary's parts: configuration, projects, presentation, the language server and the command line.

pub mod cli;
pub mod config;
pub mod files;
pub mod lsp;
mod output;
pub mod present;
pub mod project;
pub mod workspace;
