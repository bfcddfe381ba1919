//! The editor's settings, for one workspace folder and for several.

use super::*;

const USER: &str = "#include <size.h>\nvoid f(void) {\n  for (int i = 0; i < SIZE; i++) {}\n}\n";

fn folder(editor: &Editor, name: &str) -> Value {
    json!({"uri": editor.uri(name), "name": name})
}

/// The folders `one` and `two` each have their own `size.h`, where only the setting `include` finds it.
fn with_folders(names: &[&str]) -> Editor {
    let mut editor = Editor::uninitialized();
    for (name, size) in [("one", 4), ("two", 8)] {
        editor.write(&format!("{name}/.headers/size.h"), &format!("#define SIZE {size}\n"));
    }
    let mut introduction = Client::introduction(editor.folder.path());
    introduction["workspaceFolders"] = names.iter().map(|name| folder(&editor, name)).collect();
    introduction["initializationOptions"] = json!({"include": [".headers"]});
    editor.capabilities = editor.client.initialize(introduction).unwrap();
    editor
}

#[test]
fn a_relative_path_counts_from_the_folder_of_each_file() {
    let mut editor = with_folders(&["one", "two"]);
    editor.open("one/a.c", USER);
    editor.open("two/a.c", USER);
    assert_eq!([editor.labels("one/a.c"), editor.labels("two/a.c")], [["i ∈ [0, 3]"], ["i ∈ [0, 7]"]]);
}

#[test]
fn folders_come_and_go() {
    let mut editor = with_folders(&["one"]);
    assert_eq!(editor.capabilities["workspace"]["workspaceFolders"]["changeNotifications"], true);
    editor.open("two/a.c", USER);
    assert_eq!(editor.labels("two/a.c"), ["i ∈ [0, 3]"]);
    let two = folder(&editor, "two");
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [two], "removed": []}}));
    assert_eq!(editor.labels("two/a.c"), ["i ∈ [0, 7]"]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": [], "removed": [two]}}));
    assert_eq!(editor.labels("two/a.c"), ["i ∈ [0, 3]"]);
}

#[test]
fn each_folder_has_its_own_settings() {
    let mut editor = with_folders(&["one", "two"]);
    editor.client.configure_scope(&editor.uri("two"), json!({"checks": {"index": "error"}}));
    editor.wait_for("workspace/configuration");
    editor.open("one/a.c", ONE_TOO_FAR);
    editor.open("two/a.c", ONE_TOO_FAR);
    assert_eq!(["one/a.c", "two/a.c"].map(|name| editor.diagnostics(name)[0]["severity"].take()), [2, 1]);
}

#[test]
fn an_empty_answer_leaves_the_initialization_options_in_force() {
    for nothing in [json!({}), json!([]), Value::Null, json!({"hints": {}})] {
        let mut editor = Editor::with(|it| it["initializationOptions"] = json!({"hints": {"style": "ascii"}}));
        editor.client.configuration = nothing;
        editor.wait_for("workspace/configuration");
        editor.open("a.c", ONE_TOO_FAR);
        assert_eq!(editor.labels("a.c"), ["i in [0, 16]"]);
    }
}
