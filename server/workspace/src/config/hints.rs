//! The table `hints` as users write it. It has one key more than a [`HintsLayer`] has room for.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};

use super::{HintsLayer, Style};

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a table such as `hints.loops = false`")]
pub(super) struct HintKeys {
    /// What holds in a loop's body. Default: true.
    loops: Option<bool>,
    /// The new value after an assignment or initialiser. Default: true.
    assignments: Option<bool>,
    /// Conditions that always go one way. Default: true.
    conditions: Option<bool>,
    /// What a function returns. Default: true.
    returns: Option<bool>,
    /// What a function requires of its arguments. Default: true.
    requires: Option<bool>,
    /// That a Rust function cannot panic. Default: true.
    pub panics: Option<bool>,
    /// The whole state beside each line, as in a textbook. Default: only in the domain parity-sets.
    states: Option<bool>,
    /// Mathematical symbols, or ASCII alone. Default: unicode.
    style: Option<Style>,
}

pub(super) fn without_panics<'de, D: Deserializer<'de>>(deserializer: D) -> Result<HintsLayer, D::Error> {
    let HintKeys { loops, assignments, conditions, returns, requires, panics: _, states, style } =
        HintKeys::deserialize(deserializer)?;
    Ok(HintsLayer { loops, assignments, conditions, returns, requires, states, style })
}
