//! Cargo's packages, targets, dependencies and features, from its files alone. Nothing is run or fetched.

mod features;
mod layout;
mod lock;
mod manifest;
mod package;
mod sources;
mod targets;
mod workspace;

pub(crate) use manifest::ManifestProblem;
pub(crate) use package::{Dependency, Package};
pub(crate) use targets::{Target, TargetKind};
pub(crate) use workspace::{Workspace, root_manifest};

#[cfg(test)]
mod tests;
