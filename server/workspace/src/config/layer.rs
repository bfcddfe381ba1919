//! Settings as users write them: every key is optional. The comments here become the JSON schema.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use globset::{GlobBuilder, GlobMatcher};
use invar_c::MacroFlag;
use invar_domains::Domain;
use invar_engine::Narrowing;
use invar_ir::CheckKind;
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;

use super::hints;
use super::settings::{Exclusion, Settings, Target, When};
use super::target::{self, TargetName};
use crate::{files, present};

/// The settings of invar, as written in invar.toml.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "a table of settings")]
#[schemars(title = "invar.toml")]
pub struct Layer {
    /// Which hints are shown, and how.
    #[serde(deserialize_with = "hints::without_panics")]
    #[schemars(with = "hints::HintKeys")]
    pub hints: HintsLayer,
    /// The severity of each kind of check. `default` is an error when violated and a warning when possible.
    #[schemars(schema_with = "checks_schema")]
    pub checks: BTreeMap<Kind, Level>,
    /// When diagnostics appear.
    pub diagnostics: DiagnosticsLayer,
    /// Also warn about every check that is not proved. Default: false.
    pub strict: Option<bool>,
    /// Show each function's count of verdicts above it. Default: false.
    pub code_lens: Option<bool>,
    /// Fade code that no execution reaches. Default: true.
    pub fade_unreachable: Option<bool>,
    /// Folders to search for headers, like -I. Relative paths count from this file's folder.
    pub include: Vec<PathBuf>,
    /// Macros to define, like -D: NAME or NAME=VALUE.
    #[schemars(with = "Vec<String>")]
    pub define: Vec<Macro>,
    /// Macros to undefine, like -U.
    #[schemars(with = "Vec<String>")]
    pub undefine: Vec<Macro>,
    /// The target, which decides the sizes of the types. Default: what the project's compiler flags say, or else this machine's.
    #[serde(deserialize_with = "target::short_name")]
    #[schemars(schema_with = "target::schema")]
    pub target: Option<Target>,
    /// Signed arithmetic wraps, like -fwrapv. Default: what the project's compiler flags say.
    pub wrapv: Option<bool>,
    /// The abstract domain. Default: full.
    #[schemars(schema_with = "domain_schema")]
    pub domain: Option<DomainName>,
    /// Files and folders to leave alone, as patterns in the style of .gitignore.
    #[schemars(with = "Vec<String>")]
    pub exclude: Vec<Pattern>,
    /// Analyse each file alone, without what the rest of its project defines. Default: false.
    // A layer has no field for this key, so it is only checked here. `FullLayer` holds its value.
    #[serde(rename = "isolated", deserialize_with = "checked::<_, bool, _>")]
    #[schemars(with = "Option<bool>")]
    pub strategy: Strategy,
    /// The Cargo features that are on, as after --no-default-features --features. Default: any feature may be on.
    // As with `isolated`, the key is only checked here. The field is the folder that relative paths count from.
    #[serde(rename = "features", deserialize_with = "checked::<_, Vec<String>, _>")]
    #[schemars(with = "Option<Vec<String>>", skip_serializing_if = "is_unset")]
    pub base: PathBuf,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a table such as `hints.loops = false`")]
pub struct HintsLayer {
    /// What holds in a loop's body. Default: true.
    pub loops: Option<bool>,
    /// The new value after an assignment or initialiser. Default: true.
    pub assignments: Option<bool>,
    /// Conditions that always go one way. Default: true.
    pub conditions: Option<bool>,
    /// What a function returns. Default: true.
    pub returns: Option<bool>,
    /// What a function requires of its arguments. Default: true.
    pub requires: Option<bool>,
    /// The whole state beside each line, as in a textbook. Default: only in the domain parity-sets.
    pub states: Option<bool>,
    /// Mathematical symbols, or ASCII alone. Default: unicode.
    pub style: Option<Style>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "a table such as `diagnostics.when = \"save\"`")]
pub struct DiagnosticsLayer {
    /// While typing, or only on opening and saving. Default: typing.
    pub when: Option<When>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    Unicode,
    Ascii,
}

impl From<Style> for present::Style {
    fn from(style: Style) -> Self {
        match style {
            Style::Unicode => Self::Unicode,
            Style::Ascii => Self::Ascii,
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    Default,
    Off,
    Hint,
    Information,
    Warning,
    Error,
}

impl From<Level> for present::Level {
    fn from(level: Level) -> Self {
        match level {
            Level::Default => Self::Default,
            Level::Off => Self::Off,
            Level::Hint => Self::At(present::Severity::Hint),
            Level::Information => Self::At(present::Severity::Information),
            Level::Warning => Self::At(present::Severity::Warning),
            Level::Error => Self::At(present::Severity::Error),
        }
    }
}

/// What only the command line can choose.
#[derive(Clone, Debug, Default)]
pub struct Strategy {
    pub thresholds: Option<Vec<i128>>,
    pub widening_delay: Option<u32>,
    pub narrowing_passes: Option<u32>,
    pub narrowing: Option<Narrowing>,
    pub whole_program: bool,
}

impl Layer {
    /// Makes its relative paths and patterns count from `folder`.
    pub fn located(self, folder: &Path) -> Self {
        Self { base: files::absolute(folder), ..self }
    }

    /// Single values replace those of the layers below, and lists add to theirs.
    pub(super) fn apply(&self, settings: &mut Settings) {
        let preferences = &mut settings.preferences;
        set(&mut preferences.hints.loops, self.hints.loops);
        set(&mut preferences.hints.assignments, self.hints.assignments);
        set(&mut preferences.hints.conditions, self.hints.conditions);
        set(&mut preferences.hints.returns, self.hints.returns);
        set(&mut preferences.hints.requires, self.hints.requires);
        set(&mut preferences.hints.states, self.hints.states.map(Some));
        set(&mut preferences.style, self.hints.style.map(Into::into));
        preferences.levels.extend(self.checks.iter().map(|(kind, &level)| (kind.0, level.into())));
        set(&mut settings.diagnostics_when, self.diagnostics.when);
        set(&mut preferences.strict, self.strict);
        set(&mut settings.code_lens, self.code_lens);
        set(&mut preferences.fade_unreachable, self.fade_unreachable);
        set(&mut settings.target, self.target.map(Some));
        set(&mut settings.wrapv, self.wrapv.map(Some));
        set(&mut settings.analysis.domain, self.domain.map(|name| name.0));
        set(&mut settings.analysis.thresholds, self.strategy.thresholds.clone().map(Some));
        set(&mut settings.analysis.widening_delay, self.strategy.widening_delay);
        set(&mut settings.analysis.narrowing_passes, self.strategy.narrowing_passes);
        set(&mut settings.analysis.narrowing, self.strategy.narrowing);
        settings.analysis.whole_program |= self.strategy.whole_program;

        settings.include.splice(0..0, self.include.iter().map(|folder| self.base.join(folder)));
        settings.macros.extend(self.define.iter().map(|each| MacroFlag::Define(each.0.clone())));
        settings.macros.extend(self.undefine.iter().map(|each| MacroFlag::Undefine(each.0.clone())));
        let exclusions = self.exclude.iter().map(|each| Exclusion { base: self.base.clone(), matcher: each.0.clone() });
        settings.exclude.extend(exclusions);
    }
}

/// Checks that a key holds a `T`, and leaves the field as it is by default.
fn checked<'de, D: serde::Deserializer<'de>, T: Deserialize<'de>, F: Default>(deserializer: D) -> Result<F, D::Error> {
    Option::<T>::deserialize(deserializer).map(|_| F::default())
}

/// It keeps the default of `base` out of the schema.
fn is_unset(folder: &Path) -> bool {
    folder.as_os_str().is_empty()
}

fn set<T>(setting: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *setting = value;
    }
}

/// Reads a type that has a `FromStr` from a string, so that its errors get a position.
macro_rules! deserialize_from_str {
    ($($name:ident),*) => {$(
        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_str(Parsed(std::marker::PhantomData))
            }
        }
    )*};
}

deserialize_from_str!(Kind, DomainName, Macro, Pattern, TargetName);

struct Parsed<T>(std::marker::PhantomData<T>);

impl<T: FromStr<Err = String>> serde::de::Visitor<'_> for Parsed<T> {
    type Value = T;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

fn one_of<T: Copy>(what: &str, text: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T, String> {
    all.iter().copied().find(|&each| name(each) == text).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|&each| format!("`{}`", name(each))).collect();
        format!("unknown {what} `{text}`, expected one of {}", names.join(", "))
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind(pub CheckKind);

impl FromStr for Kind {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        one_of("check", text, &CheckKind::ALL, CheckKind::name).map(Self)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct DomainName(pub Domain);

impl FromStr for DomainName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        one_of("domain", text, &Domain::ALL, Domain::name).map(Self)
    }
}

/// The argument of `-D` or `-U`.
#[derive(Clone, Debug)]
pub struct Macro(String);

impl FromStr for Macro {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.split(['=', '(']).next().unwrap_or_default();
        let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
            && name.chars().all(|each| each.is_alphanumeric() || matches!(each, '_' | '$'));
        if !is_name || text.contains(['\n', '\r']) {
            return Err(format!("`{text}` is not a macro, expected NAME or NAME=VALUE on one line"));
        }
        Ok(Self(text.into()))
    }
}

#[derive(Clone, Debug)]
pub struct Pattern(GlobMatcher);

impl FromStr for Pattern {
    type Err = String;

    /// As in `.gitignore`, a pattern with no slash but a final one matches at any depth.
    fn from_str(text: &str) -> Result<Self, String> {
        if text.starts_with('!') {
            return Err(format!("`{text}`: a pattern cannot be negated"));
        }
        let trimmed = text.trim_end_matches('/');
        let pattern = match trimmed.contains('/') {
            true => Cow::from(trimmed.trim_start_matches("./").trim_start_matches('/')),
            false => format!("**/{trimmed}").into(),
        };
        let glob = GlobBuilder::new(&pattern).literal_separator(true).build();
        glob.map(|glob| Self(glob.compile_matcher())).map_err(|error| format!("`{text}`: {}", error.kind()))
    }
}

fn checks_schema(generator: &mut SchemaGenerator) -> Schema {
    let level = generator.subschema_for::<Level>().to_value();
    let properties: serde_json::Map<_, _> =
        CheckKind::ALL.iter().map(|kind| (kind.name().to_owned(), level.clone())).collect();
    json_schema!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn domain_schema(_: &mut SchemaGenerator) -> Schema {
    json_schema!({ "type": "string", "enum": Domain::ALL.iter().map(|each| each.name()).collect::<Vec<_>>() })
}

/// The JSON schema of `invar.toml`.
pub fn schema() -> String {
    let generator = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true).into_generator();
    let mut schema = generator.into_root_schema_for::<Layer>().to_value();
    remove_nulls(&mut schema);
    format!("{schema:#}\n")
}

/// An optional key may be `null` in JSON, but TOML has no such value.
fn remove_nulls(schema: &mut serde_json::Value) {
    use serde_json::{Value, json};
    match schema {
        Value::Array(items) => {
            items.retain(|item| !item.is_null() && item != "null" && *item != json!({ "type": "null" }));
            items.iter_mut().for_each(remove_nulls);
        }
        Value::Object(keys) => {
            keys.retain(|_, value| !value.is_null());
            keys.values_mut().for_each(remove_nulls);
            if let Some(Value::Array(types)) = keys.get("type")
                && let [only] = types.as_slice()
            {
                keys.insert("type".into(), only.clone());
            }
        }
        _ => {}
    }
}
