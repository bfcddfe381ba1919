//! What the binary says about a file, read from its JSON.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;

use super::text::with_whole_names;
use crate::Result;

/// An integer of the analysed program.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Decimal(pub i128);

impl TryFrom<String> for Decimal {
    type Error = std::num::ParseIntError;

    fn try_from(digits: String) -> std::result::Result<Self, Self::Error> {
        digits.parse().map(Self)
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Report {
    pub functions: Vec<Function>,
    pub checks: Vec<Check>,
    pub hints: Vec<Hint>,
    pub unreachable: Vec<Extent>,
    pub values: Vec<Read>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Function {
    pub name: String,
    pub line: usize,
    pub end_line: usize,
    pub status: String,
    pub reason: Option<String>,
    pub panics: Option<Panics>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Panics {
    pub verdict: String,
}

#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Extent {
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Check {
    pub function: String,
    pub kind: String,
    pub verdict: String,
    #[serde(flatten)]
    pub extent: Extent,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Hint {
    pub line: usize,
    pub kind: String,
    pub label: String,
    /// Every fact, if the label has room for only some.
    #[serde(default)]
    pub tooltip: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Read {
    pub line: usize,
    pub column: usize,
    pub name: String,
    #[serde(rename = "type")]
    pub ty: Option<String>,
    pub min: Option<Decimal>,
    pub max: Option<Decimal>,
    pub modulus: Option<Decimal>,
    pub residue: Option<Decimal>,
    pub members: Option<Vec<Decimal>>,
    pub excluded: Option<Decimal>,
    pub known_zeros: Option<Decimal>,
    pub known_ones: Option<Decimal>,
    #[serde(default)]
    pub relations: Vec<Relation>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Relation {
    pub terms: Vec<Term>,
    pub op: String,
    pub constant: Decimal,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Term {
    pub coefficient: Decimal,
    pub name: String,
}

impl Report {
    pub(super) fn of(invar: &Path, file: &Path, flags: &[String]) -> Result<Self> {
        Self::with_cache(invar, file, flags, tempfile::tempdir()?.path())
    }

    /// `cache` is the folder where invar keeps its results.
    pub(crate) fn with_cache(invar: &Path, file: &Path, flags: &[String], cache: &Path) -> Result<Self> {
        let mut command = Command::new(invar);
        command.args(["show", "--all", "--format", "json"]).arg(file).args(flags).env("INVAR_CACHE_DIR", cache);
        let output = command.output();
        let output = output.map_err(|error| format!("cannot run {}: {error}", invar.display()))?;
        serde_json::from_slice(&output.stdout).map_err(|error| {
            let complaint = String::from_utf8_lossy(&output.stderr);
            format!("invar on {} ended with {}: {error}\n{complaint}", file.display(), output.status).into()
        })
    }

    /// What a line's hint says, in its label and in its tooltip.
    pub(super) fn hint_parts(&self, line: usize) -> Vec<String> {
        let hints = self.hints.iter().filter(|hint| hint.line == line);
        let parts = hints.flat_map(|hint| hint.label.split("; ").chain(hint.tooltip.iter().map(String::as_str)));
        // Some lines of a tooltip quote the code, which holds no facts about this line.
        let parts = parts.filter(|part| !part.starts_with("Decided by "));
        parts.map(with_whole_names).collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub(super) fn function_at(&self, line: usize) -> Option<&Function> {
        self.functions.iter().find(|function| (function.line..=function.end_line).contains(&line))
    }
}
