//! The settings in force for one file.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use globset::GlobMatcher;
use invar_c::MacroFlag;
use invar_engine::Options;
use invar_ir::CheckKind;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::files;
use crate::present::Preferences;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub preferences: Preferences,
    pub diagnostics_when: When,
    pub code_lens: bool,
    pub(crate) hides_panics: bool,
    /// Absolute, in the order of the search.
    pub include: Vec<PathBuf>,
    /// A later one overrides an earlier one.
    pub macros: Vec<MacroFlag>,
    /// `None` leaves it to the project's compiler flags.
    pub target: Option<Target>,
    /// A target that has no short name, in place of `target`.
    pub(crate) triple: Option<String>,
    pub wrapv: Option<bool>,
    /// Each file is analysed without the rest of its project.
    pub(crate) is_isolated: bool,
    /// The Cargo features that are asked for. `None` means that any feature may be on.
    pub(crate) features: Option<Vec<String>>,
    pub(super) exclude: Vec<Exclusion>,
    pub(super) analysis: Options,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum When {
    #[default]
    Typing,
    Save,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Target {
    /// 64-bit Linux and macOS: 32-bit int, 64-bit long and pointers.
    Lp64,
    /// 64-bit Windows: 32-bit int and long, 64-bit pointers.
    Llp64,
    /// 32-bit ARM: 32-bit int, long and pointers, unsigned char.
    Arm32,
    /// 32-bit x86 Linux: 32-bit int, long and pointers, aligned to at most 4 bytes.
    X86,
    /// Small microcontrollers: 16-bit int and pointers.
    Int16,
    /// AVR: 16-bit int and pointers, no alignment, 32-bit double.
    Avr,
}

impl From<Target> for invar_c::Target {
    fn from(target: Target) -> Self {
        match target {
            Target::Lp64 => Self::Lp64,
            Target::Llp64 => Self::Llp64,
            Target::Arm32 => Self::Arm32,
            Target::X86 => Self::X86,
            Target::Int16 => Self::Int16,
            Target::Avr => Self::Avr,
        }
    }
}

/// A pattern of `exclude`, with the folder that it counts from.
#[derive(Clone, Debug)]
pub(super) struct Exclusion {
    pub base: PathBuf,
    pub matcher: GlobMatcher,
}

impl PartialEq for Exclusion {
    fn eq(&self, other: &Self) -> bool {
        self.base == other.base && self.matcher.glob() == other.matcher.glob()
    }
}

impl Settings {
    /// Whether the hint `cannot panic` is on.
    pub fn shows_panics(&self) -> bool {
        !self.hides_panics
    }

    pub fn analysis_options(&self) -> Options {
        Options { wraparound: self.preferences.is_on(CheckKind::Wraparound), ..self.analysis.clone() }
    }

    /// Whether a pattern of `exclude` matches the path or a folder that holds it.
    pub fn excludes(&self, path: &Path) -> bool {
        let path = files::absolute(path);
        self.exclude.iter().any(|Exclusion { base, matcher }| {
            let Ok(inside) = path.strip_prefix(base) else { return false };
            inside.ancestors().any(|part| !part.as_os_str().is_empty() && matcher.is_match(part))
        })
    }
}
