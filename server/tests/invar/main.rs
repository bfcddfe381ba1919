//! Tests that drive the real binary. They share one executable, as each would cost a link.

mod cli;
mod command;
mod expectations;
mod lsp;
mod presentation;
mod recomputed;
mod soundness;
mod theory;
