//! The `target` setting: a short name, or a target triple.

use std::path::Path;
use std::str::FromStr;

use clap::ValueEnum;
use invar_c::{Compiler, Platform};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer};

use super::hints::HintKeys;
use super::{Layer, Settings, Target};

#[derive(Clone, Debug)]
pub enum TargetName {
    Short(Target),
    Triple(String),
}

impl FromStr for TargetName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let short = <Target as ValueEnum>::from_str(text, false).map(Self::Short);
        short.or_else(|_| Platform::new(text, Compiler::Unnamed, &[]).map(|_| Self::Triple(text.into()))).map_err(
            |_| {
                let names = Target::value_variants().iter().filter_map(ValueEnum::to_possible_value);
                let names: Vec<_> = names.map(|name| format!("`{}`", name.get_name())).collect();
                format!(
                    "unknown value `{text}`, expected one of {} or a triple such as `riscv32-unknown-elf`",
                    names.join(", ")
                )
            },
        )
    }
}

impl TargetName {
    pub fn short(&self) -> Option<Target> {
        if let Self::Short(target) = self { Some(*target) } else { None }
    }
}

/// A layer with what it has no room for: its target in full, `isolated` and `features`.
#[derive(Default)]
pub(super) struct FullLayer {
    pub layer: Layer,
    pub target: Option<TargetName>,
    pub isolated: Option<bool>,
    pub panics: Option<bool>,
    pub features: Option<Vec<String>>,
}

impl FullLayer {
    /// `keys` are read from the same text as `layer`.
    pub(super) fn new(layer: Layer, keys: Option<ExtraKeys>) -> Self {
        let ExtraKeys { target, isolated, features, hints } = keys.unwrap_or_default();
        Self { layer, target, isolated, features, panics: hints.panics }
    }

    pub(super) fn located(self, folder: &Path) -> Self {
        Self { layer: self.layer.located(folder), ..self }
    }

    pub(super) fn apply(&self, settings: &mut Settings) {
        self.layer.apply(settings);
        settings.is_isolated = self.isolated.unwrap_or(settings.is_isolated);
        if let Some(lists) = &self.features {
            let names = lists.iter().flat_map(|list| list.split([',', ' '])).filter(|name| !name.is_empty());
            settings.features.get_or_insert_default().extend(names.map(String::from));
        }
        settings.hides_panics = self.panics.map_or(settings.hides_panics, |is_on| !is_on);
        match (&self.target, self.layer.target) {
            (Some(TargetName::Triple(triple)), _) => (settings.target, settings.triple) = (None, Some(triple.clone())),
            (_, Some(_)) => settings.triple = None,
            _ => {}
        }
    }
}

/// Reads those keys of a layer.
#[derive(Default, Deserialize)]
pub(super) struct ExtraKeys {
    target: Option<TargetName>,
    isolated: Option<bool>,
    #[serde(default)]
    hints: HintKeys,
    features: Option<Vec<String>>,
}

pub(super) fn short_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Target>, D::Error> {
    Ok(Option::<TargetName>::deserialize(deserializer)?.and_then(|name| name.short()))
}

pub(super) fn schema(generator: &mut SchemaGenerator) -> Schema {
    let triple = json_schema!({ "description": "A target triple, such as riscv32-unknown-elf.", "type": "string" });
    json_schema!({ "anyOf": [Target::json_schema(generator), triple] })
}
