//! Selectable domains and the outputs that teach them.

mod containment;
mod known_results;
mod outputs;
mod programs;
mod tour;

use serde_json::Value;

use crate::command::{invar, repository};

/// `invar show` as JSON, from the top of the repository.
fn show(arguments: &str) -> Value {
    let words: Vec<_> = ["show", "--format", "json"].into_iter().chain(arguments.split(' ')).collect();
    invar(&repository(), &words).json()
}

/// The same for a text in a file of its own.
fn show_text(name: &str, text: &str, flags: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let words: Vec<_> = ["show", "--format", "json", name].into_iter().chain(flags.split(' ')).collect();
    invar(folder.path(), &words).json()
}

#[track_caller]
fn state<'a>(document: &'a Value, column: &str, line: u32) -> &'a str {
    let row = document[column].as_array().and_then(|rows| rows.iter().find(|row| row["line"] == line));
    row.and_then(|row| row["state"].as_str()).unwrap_or_else(|| panic!("no {column} at line {line}: {document}"))
}

/// The iterates of the first loop, as `step: state`.
fn iterates(document: &Value) -> Vec<String> {
    let steps = document["traces"][0]["steps"].as_array().unwrap_or_else(|| panic!("no trace: {document}"));
    steps.iter().map(|step| format!("{}: {}", step["step"], step["state"]).replace('"', "")).collect()
}
