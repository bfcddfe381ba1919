//! The command line.

mod baseline;
mod cache;
mod check;
mod crate_names;
mod crates;
mod encodings;
mod linking;
mod manual;
mod panics;
mod projects;
mod show;
mod silence;

use std::fs;

use tempfile::TempDir;

use crate::command::{Outcome, invar};

const CLEAN: &str = "int half(int x) { return x / 2; }\n";
/// It has one error, at line 3.
const FAULTY: &str = "int table[4];\nint last(void) {\n    return table[4];\n}\n";

/// A project in a temporary folder.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The arguments are split as a shell would.
    fn run(&self, arguments: &str) -> Outcome {
        let words = shlex::split(arguments).unwrap();
        invar(self.0.path(), &words.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// What `invar check` lists, as `path:line kind verdict`.
    fn findings(&self, arguments: &str) -> Vec<String> {
        let document = self.run(&format!("check --format json {arguments}")).json();
        assert_eq!(document["errors"], serde_json::json!([]));
        let of_file = |file: &serde_json::Value| -> Vec<_> {
            let checks = file["checks"].as_array().unwrap().iter();
            checks
                .map(|c| format!("{}:{} {} {}", file["path"], c["line"], c["kind"], c["verdict"]).replace('"', ""))
                .collect()
        };
        document["files"].as_array().unwrap().iter().flat_map(of_file).collect()
    }

    /// The range of the last read of a variable in a file.
    fn last_value(&self, arguments: &str) -> (i128, i128) {
        let document = self.run(&format!("show --format json {arguments}")).json();
        let read = document["values"].as_array().unwrap().last().unwrap_or_else(|| panic!("no value in {document}"));
        ["min", "max"].map(|key| read[key].as_str().unwrap().parse().unwrap()).into()
    }
}

/// A function that reads a variable with the value of `expression`.
fn probe(expression: &str) -> String {
    format!("long long probe(void) {{\n    long long value = {expression};\n    return value;\n}}\n")
}

#[track_caller]
fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
