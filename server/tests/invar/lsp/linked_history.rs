//! After any edits, opens, closes and saves in a project, a server says of each open file what a fresh one would.

use std::collections::{BTreeMap, BTreeSet};

use invar_tests::random::Random;

use super::history::{random_edit, seeds, send_edit};
use super::*;

const ROUNDS: usize = 10;

const HEADER: &str = "\
#define SLOTS 8
extern const int weights[4];
int slot_of(unsigned key);
int divisor(int mode);
int load(int slot);
int scaled(int value, int by);
";

const KEYS: &str = "\
#include \"shared.h\"
const int weights[4] = {1, 2, 4, 7};
int slot_of(unsigned key) {
    return key % SLOTS;
}
int divisor(int mode) {
    return mode ? 3 : 1;
}
";

const STORE: &str = "\
#include \"shared.h\"
static int cells[8];
int load(int slot) {
    return cells[slot];
}
int scaled(int value, int by) {
    return value / by + load(slot_of(value));
}
";

const USER: &str = "\
#include \"shared.h\"
int seen[8];
int visit(unsigned key, int mode) {
    int slot = slot_of(key);
    int weight = weights[key & 3];
    int by = divisor(mode) - 1;
    seen[slot] = seen[weight];
    return scaled(load(7), by);
}
";

/// A second definition, which is not on the disk at first.
const PORT: &str = "int divisor(int mode) {\n    return 5;\n}\n";

/// The fourth is opened first, and the last is not on the disk at first.
type Files = [(&'static str, &'static str); 5];

const C_FILES: Files = [("shared.h", HEADER), ("keys.c", KEYS), ("store.c", STORE), ("user.c", USER), ("port.c", PORT)];

const ROOT: &str = "\
macro_rules! low {
    ($value:expr) => { $value & 3 };
}
mod keys;
mod store;
pub mod user;
#[cfg(unix)]
mod port;
";

const RUST_KEYS: &str = "\
pub const SLOTS: usize = 8;
pub type Key = u16;
pub struct Mode { pub strict: bool }
impl Mode {
    pub fn divisor(&self) -> u32 {
        if self.strict { 3 } else { 1 }
    }
}
pub fn slot_of(key: Key) -> usize {
    let slot = key as usize % SLOTS;
    slot
}
";

const RUST_STORE: &str = "\
use crate::keys::*;
const CELLS: [u32; SLOTS] = [1, 2, 3, 4, 5, 6, 7, 8];
pub(crate) fn load(slot: usize) -> u32 {
    let next = slot + 1;
    CELLS[next]
}
pub fn scaled(value: u32, by: u32) -> u32 {
    value / by + load(low!(slot_of(7)))
}
";

const RUST_USER: &str = "\
use crate::keys::{self, Mode};
pub fn visit(key: keys::Key, strict: bool) -> u32 {
    let slot = keys::slot_of(key);
    let cell = crate::store::load(low!(slot));
    let by = Mode { strict }.divisor() - 1;
    super::store::scaled(cell, by)
}
";

/// Another caller.
const RUST_PORT: &str = "pub fn fifth() -> u32 {\n    crate::store::load(5)\n}\n";

const RUST_FILES: Files = [
    ("src/lib.rs", ROOT),
    ("src/keys.rs", RUST_KEYS),
    ("src/store.rs", RUST_STORE),
    ("src/user.rs", RUST_USER),
    ("src/port.rs", RUST_PORT),
];

fn editor_with_manifest() -> Editor {
    let editor = Editor::new();
    editor.write("Cargo.toml", "[package]\nname = \"history\"\nedition = \"2021\"\n");
    editor
}

/// An editor, with what the test knows its files to hold.
struct History {
    files: Files,
    editor: Editor,
    random: Random,
    disk: BTreeMap<&'static str, String>,
    open: BTreeMap<&'static str, String>,
    steps: Vec<String>,
}

impl History {
    fn new(files: Files, seed: u64) -> Self {
        let (editor, disk) =
            (editor_with_manifest(), files[..4].iter().map(|&(name, text)| (name, text.to_owned())).collect());
        files[..4].iter().for_each(|(name, text)| editor.write(name, text));
        let mut history =
            Self { files, editor, random: Random::new(seed), disk, open: BTreeMap::new(), steps: Vec::new() };
        history.open(files[3].0);
        history
    }

    /// Versions go on rising, so that no diagnostics of an earlier opening pass for new ones.
    fn open(&mut self, name: &'static str) {
        let version = self.editor.versions.entry(name.into()).and_modify(|version| *version += 1).or_insert(1);
        let document = json!({"languageId": "plaintext", "version": version, "text": self.disk[name]});
        let mut params = json!({"textDocument": document});
        params["textDocument"]["uri"] = self.editor.uri(name).into();
        self.editor.notify("textDocument/didOpen", params);
        self.open.insert(name, self.disk[name].clone());
    }

    fn step(&mut self) {
        let (name, original) = self.random.pick(&self.files);
        let choice = self.random.below(10);
        let step = match (self.open.get_mut(name), self.disk.get(name).cloned()) {
            (Some(_), _) if choice < 2 => {
                self.open.remove(name);
                self.editor.close(name);
                "close"
            }
            (Some(text), _) if choice < 4 => {
                self.editor.write(name, text);
                self.disk.insert(name, text.clone());
                self.editor.save(name);
                "save"
            }
            (Some(text), _) => {
                let edit = random_edit(&mut self.random, text, original);
                send_edit(&mut self.editor, name, text, edit);
                "edit"
            }
            (None, Some(_)) if choice < 7 => {
                self.open(name);
                "open"
            }
            (None, Some(_)) if choice == 7 => {
                std::fs::remove_file(self.editor.path(name)).unwrap();
                self.disk.remove(name);
                let change = json!({"uri": self.editor.uri(name), "type": 3});
                self.editor.notify("workspace/didChangeWatchedFiles", json!({"changes": [change]}));
                "delete"
            }
            (None, old) => {
                let mut text = old.unwrap_or_else(|| original.into());
                let (start, end, new) = random_edit(&mut self.random, &text, original);
                text.replace_range(start..end, &new);
                self.editor.write_watched(name, &text);
                self.disk.insert(name, text);
                "write"
            }
        };
        self.steps.push(format!("{step} {name}"));
        // Early answers must leave no trace.
        let (name, _) = self.random.pick(&self.files);
        if self.random.one_in(2) {
            self.editor.hints(name);
        }
    }

    fn texts(&self) -> BTreeMap<&'static str, String> {
        self.disk.clone().into_iter().chain(self.open.clone()).collect()
    }

    /// The diagnostics and hints of each open file, from a server that opens one after the other.
    fn fresh_results(&self) -> Vec<(&'static str, String, String)> {
        let mut editor = editor_with_manifest();
        self.texts().iter().for_each(|(name, text)| editor.write(name, text));
        let mut results = Vec::new();
        for (&name, text) in &self.open {
            editor.open(name, text);
            let (diagnostics, hints) = (editor.diagnostics(name), editor.hints(name));
            results.push((name, editor.portable(&diagnostics), editor.portable(&hints)));
        }
        results
    }

    /// Sends nothing, so the server must have seen by itself that the file is affected.
    fn await_diagnostics(&mut self, name: &str, expected: &str) -> Result<(), String> {
        let (uri, version) = (self.editor.uri(name), self.editor.versions[name]);
        let is_about_it = |message: &Value| {
            let params = &message["params"];
            params["uri"] == uri && params["version"] == version && params["diagnostics"].is_array()
        };
        loop {
            let latest = self.editor.client.unread.iter().rfind(|message| is_about_it(message));
            let shown = latest.map(|it| self.editor.portable(it["params"]["diagnostics"].as_array().unwrap()));
            if shown.as_deref() == Some(expected) {
                return Ok(());
            }
            self.editor.client.unread.retain(|message| !is_about_it(message));
            let next = self.editor.client.wait_for(is_about_it).map_err(|_| shown.unwrap_or_default())?;
            self.editor.client.unread.push_back(next);
        }
    }
}

#[test]
fn c_sources_that_call_one_another() {
    follow_histories(C_FILES, 6);
}

#[test]
fn the_modules_of_a_crate() {
    follow_histories(RUST_FILES, 4);
}

fn follow_histories(files: Files, count: u64) {
    let mut links_to_other_files = 0;
    for seed in seeds(count) {
        let (mut history, mut seen) = (History::new(files, seed), BTreeSet::new());
        for _ in 0..ROUNDS {
            (0..=history.random.below(5)).for_each(|_| history.step());
            let context = format!("seed {seed}, after {:?}:\n{:#?}", history.steps, history.texts());
            for (name, diagnostics, hints) in history.fresh_results() {
                if let Err(shown) = history.await_diagnostics(name, &diagnostics) {
                    panic!("{name}, {context}\nfollowed: {shown}\nfresh: {diagnostics}");
                }
                // Those may have been right by chance. The next ones follow every message so far.
                history.editor.edit(name, (0, 0), (0, 0), "");
                let editor = &mut history.editor;
                let (followed, followed_hints) = (editor.diagnostics(name), editor.hints(name));
                assert_eq!(editor.portable(&followed), diagnostics, "{name}, {context}");
                assert_eq!(editor.portable(&followed_hints), hints, "{name}, {context}");
                // The next round looks here for what is on display.
                let params =
                    json!({"uri": editor.uri(name), "version": editor.versions[name], "diagnostics": followed});
                editor.client.unread.push_front(json!({"params": params}));
                links_to_other_files += usize::from(name == files[3].0 && diagnostics.contains(files[2].0));
                seen.insert((diagnostics, hints));
            }
        }
        assert!(seen.len() > 1, "the steps of seed {seed} changed nothing");
    }
    assert!(links_to_other_files > 0, "the files were never linked");
}
