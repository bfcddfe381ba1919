//! The binary under test, and what `invar check` reports.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Result;

const CHECK: [&str; 4] = ["check", "--all", "--format", "json"];

#[derive(clap::Args, Clone)]
pub struct Invar {
    /// The binary to measure
    #[arg(id = "invar", long, value_name = "PATH", default_value = "target/release/invar")]
    pub path: PathBuf,
}

#[derive(Deserialize)]
pub struct File {
    pub path: PathBuf,
    pub functions: Vec<Function>,
    pub checks: Vec<Check>,
}

#[derive(Deserialize)]
pub struct Function {
    pub name: String,
    pub line: usize,
    pub status: String,
    pub reason: Option<String>,
}

#[derive(Deserialize)]
pub struct Check {
    pub kind: String,
    pub verdict: String,
    pub severity: Option<String>,
    pub message: String,
    pub line: usize,
}

impl Check {
    /// Whether the user sees a warning or an error for it.
    pub fn is_reported(&self) -> bool {
        matches!(self.severity.as_deref(), Some("warning" | "error"))
    }

    pub fn cannot_fail(&self) -> bool {
        matches!(self.verdict.as_str(), "proved" | "unreachable")
    }
}

/// A command that leaves the user's disk cache alone, and so always starts cold.
pub fn uncached(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env("INVAR_CACHE_DIR", "");
    command
}

impl Invar {
    /// Every check of the files, in their order.
    pub fn check(&self, flags: &[&OsStr], files: &[PathBuf]) -> Result<Vec<File>> {
        self.read(uncached(&self.path).args(CHECK).args(flags).args(files))
    }

    /// The same for a path inside a project, from its top and with no flags.
    pub(crate) fn check_in<T: DeserializeOwned>(&self, top: &Path, path: &str) -> Result<Vec<T>> {
        self.read(uncached(std::path::absolute(&self.path)?).args(CHECK).arg(path).current_dir(top))
    }

    fn read<T: DeserializeOwned>(&self, command: &mut Command) -> Result<Vec<T>> {
        #[derive(Deserialize)]
        struct Document<T> {
            files: Vec<T>,
        }
        let run = command.output();
        let output = run.map_err(|error| format!("cannot run {}: {error}", self.path.display()))?;
        if !matches!(output.status.code(), Some(0 | 1)) {
            return Err(
                format!("invar ended with {}: {}", output.status, String::from_utf8_lossy(&output.stderr)).into()
            );
        }
        Ok(serde_json::from_slice::<Document<T>>(&output.stdout)?.files)
    }
}
