//! The language server, driven over its standard input and output.

mod actions;
mod disk;
mod encodings;
mod features;
mod folders;
mod history;
mod linked_history;
mod linking;
mod logging;
mod projects;
mod protocol;
mod theory;

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;

use invar_tests::lsp::{Client, range, uri};
use serde_json::{Value, json};
use tempfile::TempDir;

/// A client with a project folder of its own. Files go by their names in it, and lines count from 0.
struct Editor {
    client: Client,
    folder: TempDir,
    capabilities: Value,
    versions: HashMap<String, i64>,
}

impl Editor {
    fn new() -> Self {
        Self::with(|_| {})
    }

    /// `adjust` changes the parameters of `initialize`.
    fn with(adjust: impl FnOnce(&mut Value)) -> Self {
        let mut editor = Self::uninitialized();
        let mut introduction = Client::introduction(editor.folder.path());
        adjust(&mut introduction);
        editor.capabilities = editor.client.initialize(introduction).unwrap();
        editor
    }

    fn uninitialized() -> Self {
        Self::started(|command| _ = command.arg("lsp"))
    }

    /// `prepare` gives the server its arguments.
    fn started(prepare: impl FnOnce(&mut Command)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        // It marks the top of the project, so that no other test's headers are found.
        std::fs::create_dir(folder.path().join(".git")).unwrap();
        let mut command = crate::command::command(folder.path());
        prepare(&mut command);
        let client = Client::spawn(&mut command).unwrap();
        Self { client, folder, capabilities: Value::Null, versions: HashMap::new() }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    fn uri(&self, name: &str) -> String {
        uri(&self.path(name))
    }

    fn document(&self, name: &str) -> Value {
        json!({"uri": self.uri(name)})
    }

    /// Changes a file behind the server's back.
    fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    fn write_watched(&mut self, name: &str, text: &str) {
        self.write(name, text);
        self.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": self.uri(name), "type": 2}]}));
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.client.notify(method, params).unwrap();
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.client.request(method, params).unwrap()
    }

    fn configure(&mut self, settings: Value) {
        self.client.configuration = settings.clone();
        self.notify("workspace/didChangeConfiguration", json!({"settings": {"invar": settings}}));
    }

    fn open(&mut self, name: &str, text: &str) {
        self.write(name, text);
        self.versions.insert(name.into(), 1);
        self.client.open(&self.uri(name), "plaintext", text).unwrap();
    }

    fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": self.document(name)}));
    }

    fn save(&mut self, name: &str) {
        self.notify("textDocument/didSave", json!({"textDocument": self.document(name)}));
    }

    fn change(&mut self, name: &str, range: Value, text: &str) {
        *self.versions.get_mut(name).unwrap() += 1;
        self.client.change(&self.uri(name), self.versions[name], range, text).unwrap();
    }

    fn edit(&mut self, name: &str, start: (u32, u32), end: (u32, u32), text: &str) {
        self.change(name, range(start, end), text);
    }

    /// The next ones for the latest version.
    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.client.diagnostics(&self.uri(name), self.versions[name]).unwrap()
    }

    /// The line and the code of each.
    fn findings(&mut self, name: &str) -> Vec<(u64, String)> {
        let finding = |each: &Value| (each["range"]["start"]["line"].as_u64().unwrap(), text(&each["code"]));
        self.diagnostics(name).iter().map(finding).collect()
    }

    fn hints(&mut self, name: &str) -> Vec<Value> {
        self.client.hints(&self.uri(name), 0..1_000_000).unwrap()
    }

    fn labels(&mut self, name: &str) -> Vec<String> {
        self.hints(name).iter().map(|hint| text(&hint["label"])).collect()
    }

    fn position(&self, name: &str, (line, character): (u32, u32)) -> Value {
        json!({"textDocument": self.document(name), "position": {"line": line, "character": character}})
    }

    fn hover(&mut self, name: &str, position: (u32, u32)) -> Value {
        self.request("textDocument/hover", self.position(name, position))
    }

    fn wait_for(&mut self, method: &str) -> Value {
        self.client.wait_for(|message| message["method"] == method).unwrap()["params"].take()
    }

    /// As text without the name of the folder, to compare with another server's.
    fn portable(&self, answers: &[Value]) -> String {
        format!("{:#}", json!(answers)).replace(self.path("").to_str().unwrap(), "")
    }

    fn has_received(&self, method: &str) -> bool {
        self.client.unread.iter().any(|message| message["method"] == method)
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}")).into()
}

fn finding(line: u64, code: &str) -> (u64, String) {
    (line, code.into())
}

/// `i` runs to 16 on line 3, and `table` is indexed on line 4.
const ONE_TOO_FAR: &str = "\
int table[16];

void fill(void) {
    for (int i = 0; i <= 16; i++) {
        table[i] = 0;
    }
}
";

/// Many functions, which take a while.
fn long_program(functions: usize) -> String {
    let function = |n| {
        format!(
            "int f{n}(int n) {{\n    int s = 0;\n    for (int i = 0, j = 0; i < n && i < 99; i++, j += 2)\n        s += j & {n};\n    return s;\n}}\n"
        )
    };
    (0..functions).map(function).collect()
}
