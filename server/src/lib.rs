//! The `invar` binary: the language server and the command line.

pub mod cli;
mod logging;
pub mod lsp;

use invar_present::output;
pub use invar_present::present;
pub use invar_workspace::{cache, config, files, project, workspace};
