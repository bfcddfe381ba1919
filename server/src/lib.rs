//! The `invar` binary's parts: configuration, projects, presentation, the language server and the command line.

pub mod present;
pub mod workspace;
