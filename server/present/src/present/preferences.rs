//! What a user can choose about the presentation.

use std::collections::BTreeMap;
use std::path::Path;

use invar_engine::Verdict;
use invar_ir::CheckKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    C,
    Rust,
    While,
}

impl Language {
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "c" | "h" => Some(Self::C),
            "rs" => Some(Self::Rust),
            "while" => Some(Self::While),
            _ => None,
        }
    }

    /// From the name that editors give it.
    pub fn from_id(id: &str) -> Option<Self> {
        match id {
            "c" => Some(Self::C),
            "rust" => Some(Self::Rust),
            "while" => Some(Self::While),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Unicode,
    Ascii,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Hint,
    Information,
    Warning,
    Error,
}

/// How one kind of check is reported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// An error if violated, a warning if possible. `wraparound` is off.
    #[default]
    Default,
    Off,
    At(Severity),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HintSwitches {
    pub loops: bool,
    pub assignments: bool,
    pub conditions: bool,
    pub returns: bool,
    pub requires: bool,
    /// Whole states take the place of the hints on loops and assignments. Unset, it depends on the domain.
    pub states: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preferences {
    pub hints: HintSwitches,
    pub style: Style,
    pub levels: BTreeMap<CheckKind, Level>,
    /// Checks that are `unknown` are reported too.
    pub strict: bool,
    pub fade_unreachable: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            hints: HintSwitches {
                loops: true,
                assignments: true,
                conditions: true,
                returns: true,
                requires: true,
                states: None,
            },
            style: Style::Unicode,
            levels: BTreeMap::new(),
            strict: false,
            fade_unreachable: true,
        }
    }
}

impl Preferences {
    fn level(&self, kind: CheckKind) -> Level {
        match self.levels.get(&kind).copied().unwrap_or_default() {
            Level::Default if kind == CheckKind::Wraparound => Level::Off,
            level => level,
        }
    }

    pub fn is_on(&self, kind: CheckKind) -> bool {
        self.level(kind) != Level::Off
    }

    /// `None` if a check with this verdict gets no diagnostic.
    pub fn severity(&self, kind: CheckKind, verdict: Verdict) -> Option<Severity> {
        let usual = match verdict {
            Verdict::Violated => Severity::Error,
            Verdict::Possible => Severity::Warning,
            Verdict::Unknown if self.strict => Severity::Warning,
            _ => return None,
        };
        match self.level(kind) {
            Level::Default => Some(usual),
            Level::Off => None,
            Level::At(severity) => Some(severity),
        }
    }
}
