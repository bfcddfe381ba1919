//! Headers and settings that change while a file is open.

use super::*;

const USER: &str = "#include \"size.h\"\nint table[SIZE];\nint get(unsigned x) { return table[x & 7]; }\n";

#[test]
fn an_unsaved_header_counts_until_it_is_closed() {
    let mut editor = Editor::new();
    editor.open("size.h", "#define SIZE 8\n");
    editor.open("a.c", USER);
    assert_eq!(editor.findings("a.c"), []);
    editor.edit("size.h", (0, 13), (0, 14), "4");
    assert_eq!(editor.findings("a.c"), [finding(2, "index")]);
    editor.close("size.h");
    assert_eq!(editor.findings("a.c"), []);
}

#[test]
fn a_request_sees_an_edit_of_a_header_at_once_and_hints_on_display_are_refreshed() {
    let mut editor = Editor::new();
    editor.open("size.h", "#define SIZE 8\n");
    editor.open("a.c", "#include \"size.h\"\nvoid f(void) {\n  for (int i = 0; i < SIZE; i++) {}\n}\n");
    assert_eq!(editor.labels("a.c"), ["i ∈ [0, 7]"]);
    editor.edit("size.h", (0, 13), (0, 14), "4");
    assert_eq!(editor.labels("a.c"), ["i ∈ [0, 3]"]);
    editor.edit("size.h", (0, 13), (0, 14), "6");
    editor.wait_for("workspace/inlayHint/refresh");
    assert_eq!(editor.labels("a.c"), ["i ∈ [0, 5]"]);
}

#[test]
fn a_missing_header_is_noted_until_it_appears() {
    let mut editor = Editor::new();
    assert_eq!(
        editor.wait_for("client/registerCapability")["registrations"][0]["method"],
        "workspace/didChangeWatchedFiles"
    );
    editor.open("a.c", USER);
    let [note] = &editor.diagnostics("a.c")[..] else { panic!("not one diagnostic") };
    assert_eq!((&note["code"], &note["severity"]), (&json!("missing-header"), &json!(3)));
    editor.write_watched("size.h", "#define SIZE 4\n");
    assert_eq!(editor.findings("a.c"), [finding(2, "index")]);
}

#[test]
fn without_watching_a_save_notices_what_changed_on_the_disk() {
    let mut editor = Editor::new();
    editor.write("size.h", "#define SIZE 16\n");
    editor.open("a.c", USER);
    assert_eq!(editor.findings("a.c"), []);
    editor.write("size.h", "#define SIZE 4\n");
    editor.save("a.c");
    assert_eq!(editor.findings("a.c"), [finding(2, "index")]);
}

#[test]
fn a_link_may_lead_into_a_header() {
    let mut editor = Editor::new();
    editor.write("ratio.h", "// 😀\nstatic inline int ratio(int a, int b) { /* 😀 */ return a / b; }\n");
    editor.open("a.c", "#include \"ratio.h\"\nint f(void) { return ratio(1, 0); }\n");
    let diagnostic = editor.diagnostics("a.c").remove(0);
    let expected = json!({"uri": editor.uri("ratio.h"), "range": range((1, 56), (1, 61))});
    let links = diagnostic["relatedInformation"].as_array().unwrap();
    assert!(links.iter().any(|link| link["location"] == expected), "{diagnostic}");
}

#[test]
fn a_wrong_setting_is_shown_at_its_line_and_the_last_good_ones_stay() {
    let mut editor = Editor::new();
    editor.write("invar.toml", "[checks]\nindex = \"error\"\n");
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.diagnostics("a.c")[0]["severity"], 1);

    editor.write_watched("invar.toml", "[checks]\nindex = \"loud\"\n");
    let published = editor.wait_for("textDocument/publishDiagnostics");
    assert_eq!(published["uri"], editor.uri("invar.toml"));
    assert_eq!(published["diagnostics"][0]["range"]["start"]["line"], 1);
    assert!(text(&editor.wait_for("window/showMessage")["message"]).contains("loud"));
    editor.edit("a.c", (1, 0), (1, 0), " ");
    assert_eq!(editor.diagnostics("a.c")[0]["severity"], 1);

    editor.write_watched("invar.toml", "[checks]\nindex = \"off\"\n");
    assert_eq!(editor.findings("a.c"), []);
    assert_eq!(editor.wait_for("textDocument/publishDiagnostics")["diagnostics"], json!([]));
}

#[test]
fn the_editors_settings_apply_at_once_whether_they_are_sent_or_fetched() {
    let mut editor = Editor::new();
    editor.open("a.c", "int table[SIZE];\nint get(unsigned x) { return table[x & 7]; }\n");
    assert_eq!(editor.findings("a.c"), []);
    editor.configure(json!({"define": ["SIZE=4"]}));
    assert_eq!(editor.findings("a.c"), [finding(1, "index")]);

    editor.configure(json!({"strict": "very"}));
    assert!(text(&editor.wait_for("window/showMessage")["message"]).contains("strict"));

    editor.client.configuration = json!({"define": ["SIZE=4"], "exclude": ["a.c"]});
    editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    assert_eq!(editor.findings("a.c"), []);
}

#[test]
fn compiler_flags_are_followed() {
    let mut editor = Editor::new();
    editor.write("compile_flags.txt", "-DSIZE=8\n");
    editor.open("a.c", "int table[SIZE];\nint get(unsigned x) { return table[x & 7]; }\n");
    assert_eq!(editor.findings("a.c"), []);
    editor.write_watched("compile_flags.txt", "-DSIZE=4\n");
    assert_eq!(editor.findings("a.c"), [finding(1, "index")]);
}

#[test]
fn a_header_is_analysed_unless_it_is_cplusplus() {
    let mut editor = Editor::new();
    editor.open("a.h", ONE_TOO_FAR);
    assert_eq!(editor.findings("a.h"), [finding(4, "index")]);
    editor.edit("a.h", (1, 0), (1, 0), "namespace n {}");
    assert_eq!((editor.findings("a.h"), editor.labels("a.h")), (vec![], vec![]));
}
