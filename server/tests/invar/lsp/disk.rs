//! Changes on the disk that the client does not report.

use super::*;

const USER: &str = "#include \"size.h\"\nint table[SIZE];\nint get(unsigned x) { return table[x & 7]; }\n";
const WRONG_SETTINGS: &str = "strict = 'very'\n";

#[test]
fn a_changed_header_is_noticed_without_any_message() {
    let mut editor = Editor::new();
    editor.write("size.h", "#define SIZE 16\n");
    editor.open("a.c", USER);
    assert_eq!(editor.findings("a.c"), []);
    editor.write("size.h", "#define SIZE 4\n");
    assert_eq!(editor.findings("a.c"), [finding(2, "index")]);
}

#[test]
fn changed_flags_are_noticed_without_any_message() {
    let mut editor = Editor::new();
    editor.open("a.c", "int table[SIZE];\nint get(unsigned x) { return table[x & 7]; }\n");
    assert_eq!(editor.findings("a.c"), []);
    editor.write("compile_flags.txt", "-DSIZE=4\n");
    assert_eq!(editor.findings("a.c"), [finding(1, "index")]);
    editor.write("compile_flags.txt", "-DSIZE=16\n");
    assert_eq!(editor.findings("a.c"), []);
}

#[test]
fn a_reload_counts_as_a_save() {
    let mut editor = Editor::with(|it| it["initializationOptions"] = json!({"diagnostics": {"when": "save"}}));
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.findings("a.c"), [finding(4, "index")]);
    let mended = ONE_TOO_FAR.replace("<=", "<");
    editor.write("a.c", &mended);
    editor.change("a.c", Value::Null, &mended);
    assert_eq!(editor.findings("a.c"), []);
    // Editors leave out a byte-order mark, and some change the ends of lines.
    editor.write("a.c", &format!("\u{feff}{}", ONE_TOO_FAR.replace('\n', "\r\n")));
    editor.change("a.c", Value::Null, ONE_TOO_FAR);
    assert_eq!(editor.findings("a.c"), [finding(4, "index")]);
}

fn settings_errors(editor: &mut Editor) -> usize {
    let uri = editor.uri("invar.toml");
    let published = editor.client.wait_for(|message| message["params"]["uri"] == uri).unwrap();
    published["params"]["diagnostics"].as_array().unwrap().len()
}

#[test]
fn the_error_of_a_settings_file_goes_however_it_is_mended() {
    let remedies: [fn(&mut Editor); 4] = [
        |editor| editor.write("invar.toml", "strict = true\n"),
        |editor| std::fs::remove_file(editor.path("invar.toml")).unwrap(),
        |editor| {
            editor.close("a.c");
            editor.write_watched("invar.toml", "strict = true\n");
        },
        |editor| {
            editor.close("a.c");
            editor.write("invar.toml", "strict = true\n");
            editor.open("b.c", ONE_TOO_FAR);
        },
    ];
    for mend in remedies {
        let mut editor = Editor::new();
        editor.write("invar.toml", WRONG_SETTINGS);
        editor.open("a.c", ONE_TOO_FAR);
        assert_eq!(settings_errors(&mut editor), 1);
        mend(&mut editor);
        assert_eq!(settings_errors(&mut editor), 0);
    }
}
