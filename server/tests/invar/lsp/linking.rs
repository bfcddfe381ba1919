//! Files that use what the rest of their project defines.

use super::*;

const PICK: &str = "int pick(void) { return 3; }\n";
const USER: &str = "int pick(void);\nint table[4];\nint get(void) {\n    int at = pick();\n    return table[at];\n}\n";

fn with_pick(pick: &str) -> Editor {
    let mut editor = Editor::new();
    editor.write("pick.c", pick);
    editor.open("user.c", USER);
    editor
}

#[test]
fn the_first_diagnostics_already_know_the_closed_files() {
    let mut editor = with_pick(&PICK.replace('3', "4"));
    assert_eq!(editor.findings("user.c"), [finding(4, "index")]);
    assert!(editor.labels("user.c").contains(&"at = 4".into()));
}

#[test]
fn an_unsaved_edit_reaches_the_other_files_until_it_is_dropped() {
    let mut editor = with_pick(PICK);
    assert_eq!(editor.findings("user.c"), []);
    editor.labels("user.c");
    editor.open("pick.c", PICK);
    editor.edit("pick.c", (0, 24), (0, 25), "9");
    assert_eq!(editor.findings("user.c"), [finding(4, "index")]);
    editor.wait_for("workspace/inlayHint/refresh");
    editor.close("pick.c");
    assert_eq!(editor.findings("user.c"), []);
}

#[test]
fn no_answer_rests_on_older_text_of_another_file() {
    let mut editor = with_pick("#include \"value.h\"\nint pick(void) { return VALUE; }\n");
    editor.open("value.h", "#define VALUE 10\n");
    editor.open("other.c", "int other(void) { return 10; }\n");
    editor.edit("user.c", (3, 19), (3, 19), " * 100 + other()");
    editor.edit("user.c", (0, 0), (0, 0), "int other(void); ");
    let (mut value, mut other) = (10, 10);
    for round in 11..40 {
        if round % 2 == 0 {
            value = round;
            editor.edit("value.h", (0, 14), (0, 16), &round.to_string());
        } else {
            other = round;
            editor.edit("other.c", (0, 25), (0, 27), &round.to_string());
        }
        let exact = format!("at = {}", value * 100 + other);
        // The first answer may know less, and a refresh then brings the rest.
        while !editor.labels("user.c").iter().filter(|it| it.starts_with("at = ")).any(|label| {
            assert_eq!(*label, exact);
            true
        }) {
            editor.wait_for("workspace/inlayHint/refresh");
        }
    }
}

#[test]
fn a_diagnostic_links_into_another_source_as_it_is_being_edited() {
    const RATIO: &str = "int ratio(int a, int b) { return a / b; }\n";
    let mut editor = Editor::new();
    editor.write("ratio.c", RATIO);
    editor.open("user.c", "int ratio(int, int);\nint f(void) { return ratio(1, 0); }\n");
    let linked_line = |editor: &mut Editor| {
        let links = editor.diagnostics("user.c")[0]["relatedInformation"].take();
        let link = links.as_array().unwrap().iter().find(|link| link["location"]["uri"] == editor.uri("ratio.c"));
        link.unwrap()["location"]["range"]["start"]["line"].clone()
    };
    assert_eq!(linked_line(&mut editor), 0);
    editor.open("ratio.c", RATIO);
    editor.edit("ratio.c", (0, 0), (0, 0), "// moved\n\n");
    assert_eq!(linked_line(&mut editor), 2);
}

#[test]
fn sources_that_appear_change_and_go_are_noticed_without_any_message() {
    let mut editor = Editor::new();
    editor.open("user.c", USER);
    assert_eq!(editor.findings("user.c"), []);
    editor.write("sub/pick.c", &PICK.replace('3', "40"));
    assert!(text(&editor.diagnostics("user.c")[0]["message"]).contains("40"));
    editor.write("sub/pick.c", &PICK.replace('3', "500"));
    assert!(text(&editor.diagnostics("user.c")[0]["message"]).contains("500"));
    std::fs::remove_file(editor.path("sub/pick.c")).unwrap();
    assert_eq!(editor.findings("user.c"), []);
}

#[test]
fn the_first_hints_do_not_wait_for_a_large_project_which_shows_its_progress() {
    let mut editor = Editor::new();
    (0..40).for_each(|n| editor.write(&format!("long{n}.c"), &long_program(1000).replace("int f", "static int f")));
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.labels("a.c"), ["i ∈ [0, 16]"]);
    let is_loading = |it: &Value| it["params"]["value"]["title"].as_str().is_some_and(|it| it.starts_with("Loading"));
    let token = editor.client.wait_for(is_loading).unwrap()["params"]["token"].take();
    editor.close("a.c");
    editor.client.wait_for(|it| it["params"]["token"] == token && it["params"]["value"]["kind"] == "end").unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn threads_do_not_grow_with_the_open_files() {
    let mut editor = Editor::new();
    let threads_with = |editor: &mut Editor, files: std::ops::Range<usize>| {
        files.clone().for_each(|n| editor.open(&format!("{n}.c"), ONE_TOO_FAR));
        files.for_each(|n| assert_eq!(editor.findings(&format!("{n}.c")), [finding(4, "index")]));
        std::fs::read_dir(format!("/proc/{}/task", editor.client.process_id())).unwrap().count()
    };
    assert_eq!(threads_with(&mut editor, 0..1), threads_with(&mut editor, 1..40));
}
