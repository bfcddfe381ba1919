//! Tests that drive the real binary. They share one executable, as each would cost a link.

mod cli;
mod command;
mod compiler;
mod expectations;
mod fuzzing;
mod graph;
mod limits;
mod lsp;
mod presentation;
mod project;
mod recomputed;
mod soundness;
mod theory;
