//! Files, settings and projects, kept in step with their analysis.

pub mod cache;
pub mod config;
pub mod files;
pub mod project;
pub mod workspace;

use invar_present::present;
