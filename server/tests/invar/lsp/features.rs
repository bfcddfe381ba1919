//! Hints, hovers, diagnostics and lenses as an editor receives them.

use super::*;

#[test]
fn hints_hovers_and_diagnostics_follow_an_edit() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    let diagnostic = editor.diagnostics("a.c").remove(0);
    assert_eq!(diagnostic["message"], "index may be out of range: `i` can be 16, `table` has 16 elements");
    assert_eq!((&diagnostic["range"], &diagnostic["severity"]), (&range((4, 8), (4, 16)), &json!(2)));
    assert_eq!(diagnostic["relatedInformation"][0]["location"]["range"]["start"]["line"], 3);
    assert_eq!(
        editor.hints("a.c"),
        [json!({"position": {"line": 3, "character": 35}, "label": "i ∈ [0, 16]", "paddingLeft": true})]
    );

    editor.edit("a.c", (3, 23), (3, 24), "");
    assert_eq!(editor.labels("a.c"), ["i ∈ [0, 15]"]);
    let hover = editor.hover("a.c", (4, 14));
    assert_eq!(hover["contents"]["value"], "`i ∈ [0, 15]`\n\n- ✓ proved: index `i` is in range");
    assert_eq!(hover["range"], range((4, 14), (4, 15)));
    assert_eq!(editor.findings("a.c"), []);
}

#[test]
fn only_the_hints_of_the_range_are_sent() {
    let mut editor = Editor::new();
    editor.open("a.c", &long_program(3));
    let lines =
        |hints: Vec<Value>| hints.iter().map(|hint| hint["position"]["line"].as_u64().unwrap()).collect::<Vec<_>>();
    editor.diagnostics("a.c");
    let (all, part) = (lines(editor.hints("a.c")), lines(editor.client.hints(&editor.uri("a.c"), 8..14).unwrap()));
    assert!(part.contains(&8) && all.contains(&14));
    assert_eq!(part, all.into_iter().filter(|line| (8..14).contains(line)).collect::<Vec<_>>());
}

#[test]
fn every_version_gets_its_diagnostics_and_status_even_if_they_are_the_same() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    let before = editor.diagnostics("a.c");
    editor.edit("a.c", (1, 0), (1, 0), "// a comment");
    assert_eq!(editor.diagnostics("a.c"), before);
    let status = editor.client.wait_for(|it| it["method"] == "invar/status" && it["params"]["version"] == 2).unwrap();
    assert_eq!(status["params"]["counts"]["possible"], 1);
    assert_eq!(status["params"]["functions"], json!({"analyzed": 1, "degraded": 0, "skipped": 0}));
}

#[test]
fn diagnostics_can_wait_for_a_save() {
    let settings = json!({"diagnostics": {"when": "save"}});
    let mut editor = Editor::with(|introduction| introduction["initializationOptions"] = settings);
    editor.open("a.c", ONE_TOO_FAR);
    assert_eq!(editor.findings("a.c"), [finding(4, "index")]);
    editor.edit("a.c", (3, 23), (3, 24), "");
    assert_eq!(editor.labels("a.c"), ["i ∈ [0, 15]"]);
    // The refresh shows that the analysis of this version is complete.
    editor.configure(json!({"diagnostics": {"when": "save"}, "hints": {"style": "ascii"}}));
    editor.wait_for("workspace/inlayHint/refresh");
    assert_eq!(editor.labels("a.c"), ["i in [0, 15]"]);
    assert!(!editor.has_received("textDocument/publishDiagnostics"));
    editor.save("a.c");
    assert_eq!(editor.findings("a.c"), []);
}

#[test]
fn a_half_typed_function_has_no_diagnostics_and_its_neighbours_keep_theirs() {
    let mut editor = Editor::new();
    editor.open("a.c", &format!("{ONE_TOO_FAR}int other(void) {{ return table[16]; }}\n"));
    editor.edit("a.c", (5, 5), (5, 5), " if (");
    assert_eq!(editor.findings("a.c"), [finding(7, "index")]);
}

#[test]
fn a_half_typed_function_has_a_hint_that_it_is_not_checked() {
    let mut editor = Editor::new();
    for (name, text) in [("a.c", "int f(int x) {\n    return x;\n}\n"), ("a.rs", "fn f(x: u8) {\n    drop(x);\n}\n")] {
        editor.open(name, text);
        assert_eq!(editor.labels(name), [""; 0]);
        editor.edit(name, (1, 0), (1, 0), "if (x) {");
        assert_eq!((editor.findings(name), editor.labels(name)), (vec![], vec!["not checked: syntax error".into()]));
        editor.edit(name, (1, 0), (1, 8), "");
        assert_eq!(editor.labels(name), [""; 0]);
    }
}

#[test]
fn unreachable_code_is_faded() {
    let mut editor = Editor::new();
    editor.open("a.c", "int f(unsigned x) {\n  if (x % 4 > 9) {\n    x++;\n    return 1;\n  }\n  return 0;\n}\n");
    let [faded] = &editor.diagnostics("a.c")[..] else { panic!("not one diagnostic") };
    assert_eq!((&faded["tags"], &faded["severity"]), (&json!([1]), &json!(4)));
    editor.configure(json!({"fadeUnreachable": false}));
    assert_eq!(editor.findings("a.c"), []);
}

#[test]
fn a_late_answer_does_not_undo_newer_settings() {
    let mut editor = Editor::new();
    // The client answers the server's first question, with no settings, only when it next reads.
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"invar": {"hints": {"loops": false}}}}));
    editor.wait_for("workspace/configuration");
    editor.open("a.c", ONE_TOO_FAR);
    editor.diagnostics("a.c");
    assert_eq!(editor.labels("a.c"), [""; 0]);
}

#[test]
fn lenses_are_off_until_they_are_switched_on() {
    let mut editor = Editor::new();
    editor.open("a.c", "int t[4];\nint f(unsigned x) { return t[x & 3] | t[x & 7]; }\n");
    let params = json!({"textDocument": editor.document("a.c")});
    assert_eq!(editor.request("textDocument/codeLens", params.clone()), json!([]));
    editor.configure(json!({"codeLens": true}));
    editor.wait_for("workspace/codeLens/refresh");
    let lenses = editor.request("textDocument/codeLens", params);
    assert_eq!(lenses[0]["command"]["title"], "1 proved, 1 possible");
    assert_eq!(lenses[0]["range"]["start"]["line"], 1);
}

#[test]
fn rust_and_while_are_served_too() {
    let mut editor = Editor::new();
    editor.open("a.rs", "pub fn f(v: &[u8]) {\n    for i in 0..=v.len() {\n        let _ = v[i];\n    }\n}\n");
    assert_eq!(editor.findings("a.rs"), [finding(2, "index")]);
    assert!(editor.labels("a.rs").contains(&"0 ≤ i ≤ v.len()".into()));
    editor.open("a.while", "i := 0;\nwhile (i < 100) {\n  i := i + 1;\n}\n");
    assert_eq!(editor.labels("a.while"), ["i ∈ [0, 99]", "i ∈ [1, 100]"]);
    editor.edit("a.while", (2, 11), (2, 12), "");
    assert_eq!(editor.findings("a.while"), [finding(2, "syntax")]);
}

#[test]
fn a_buffer_without_a_file_goes_by_its_language() {
    let mut editor = Editor::new();
    editor.client.open("untitled:Untitled-1", "c", ONE_TOO_FAR).unwrap();
    assert_eq!(editor.client.diagnostics("untitled:Untitled-1", 1).unwrap().len(), 1);
}

#[test]
fn code_stays_code_in_a_hover() {
    let mut editor = Editor::new();
    editor.open("a.c", "int t[4];\nint f(void) { return t['`' /* <b> */ & 3]; }\n");
    let hover = text(&editor.hover("a.c", (1, 37))["contents"]["value"]);
    assert!(hover.starts_with("`` '`' /* <b> */ & 3 = 0 ``"), "{hover}");
}
