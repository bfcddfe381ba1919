//! Settings as editors send them: JSON, often in camel case, with keys of their own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value};

use super::{ConfigError, ExtraKeys, FullLayer, Layer, in_users_terms};
use crate::files;

/// These configure the editor's client, not the server.
const CLIENT_KEYS: [&str; 2] = ["server", "trace"];

/// The editor's settings for each workspace folder, and for the files outside them.
#[derive(Default)]
pub(super) struct Layers {
    pub general: FullLayer,
    pub folders: HashMap<PathBuf, FullLayer>,
}

impl Layers {
    /// Of nested folders, the innermost counts.
    pub(super) fn for_file(&self, path: &Path) -> &FullLayer {
        files::absolute(path).ancestors().find_map(|folder| self.folders.get(folder)).unwrap_or(&self.general)
    }
}

/// Whether an editor's section sets no key. Editors say so with `{}`, `[]` or null.
pub fn is_empty_section(section: &Value) -> bool {
    normalized(section).is_null()
}

/// Relative paths count from `folder`.
pub(super) fn layer(section: &Value, folder: &Path) -> Result<FullLayer, ConfigError> {
    let layer = parse(section).map_err(|message| ConfigError { path: None, line: 1, column: 1, message })?;
    Ok(layer.located(folder))
}

fn parse(section: &Value) -> Result<FullLayer, String> {
    let mut tree = normalized(section.get("invar").unwrap_or(section));
    match &mut tree {
        Value::Null => return Ok(FullLayer::default()),
        Value::Object(keys) => keys.retain(|key, _| !CLIENT_KEYS.contains(&key.as_str())),
        _ => {}
    }
    let keys = ExtraKeys::deserialize(&tree).ok();
    Layer::deserialize(&tree).map(|layer| FullLayer::new(layer, keys)).map_err(|error| {
        let message = in_users_terms(&error.to_string());
        match wrong_key(&tree) {
            Some(key) => format!("`{key}`: {message}"),
            None => message,
        }
    })
}

/// Kebab-case keys, without those that are unset. Lua cannot tell an empty table from an empty list,
/// and a text field that was cleared is empty.
fn normalized(value: &Value) -> Value {
    match value {
        Value::Array(items) if items.is_empty() => Value::Null,
        Value::String(text) if text.is_empty() => Value::Null,
        Value::Object(keys) => {
            let entries = keys.iter().map(|(key, value)| (kebab_case(key), normalized(value)));
            let set: Map<_, _> = entries.filter(|(_, value)| !value.is_null()).collect();
            if set.is_empty() { Value::Null } else { set.into() }
        }
        _ => value.clone(),
    }
}

fn kebab_case(key: &str) -> String {
    let mut kebab = String::new();
    for each in key.chars() {
        if each.is_ascii_uppercase() || each == '_' {
            kebab.push('-');
        }
        if each != '_' {
            kebab.push(each.to_ascii_lowercase());
        }
    }
    kebab
}

/// JSON values have no lines, so the first key that is wrong on its own stands in for one.
fn wrong_key(tree: &Value) -> Option<String> {
    let alone = |key: &str, value: Value| Value::Object(Map::from_iter([(key.to_owned(), value)]));
    let is_wrong = |key: &str, value: Value| Layer::deserialize(alone(key, value)).is_err();
    let (key, value) = tree.as_object()?.iter().find(|&(key, value)| is_wrong(key, value.clone()))?;
    let inner = value.as_object().and_then(|keys| {
        keys.iter().find(|&(inner, value)| is_wrong(key, alone(inner, value.clone()))).map(|(inner, _)| inner)
    });
    Some(inner.map_or_else(|| key.clone(), |inner| format!("{key}.{inner}")))
}
