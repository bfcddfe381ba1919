//! While in an editor, with the domain that the user chooses.

use super::*;

const COUNT: &str = "i := 0;\nwhile (i < 100) {\n  i := i + 1;\n}\nprint i;\n";

#[test]
fn a_loops_hover_shows_how_its_invariant_was_reached() {
    let mut editor = Editor::with(|introduction| introduction["initializationOptions"] = json!({"domain": "interval"}));
    editor.open("a.while", COUNT);
    let hover = text(&editor.hover("a.while", (1, 2))["contents"]["value"]);
    let steps = "- entry: `i = 0`\n- join: `i ∈ [0, 1]`\n- widen: `i ∈ [0, 99]`\n- widen: `i ∈ [0, 100]` (a fixpoint)";
    assert_eq!(hover.split_once("How the invariant was reached\n").map(|parts| parts.1), Some(steps), "{hover}");
}

#[test]
fn whole_states_follow_the_domain_and_the_text() {
    let mut editor = Editor::new();
    editor.open("a.while", COUNT);
    assert_eq!(editor.labels("a.while"), ["i ∈ [0, 99]", "i ∈ [1, 100]"]);
    editor.configure(json!({"domain": "sign", "hints": {"states": true}}));
    editor.wait_for("workspace/inlayHint/refresh");
    assert_eq!(editor.labels("a.while"), ["i = 0", "i ≥ 0", "i > 0", "i > 0"]);
    editor.edit("a.while", (0, 5), (0, 6), "200");
    assert_eq!(editor.labels("a.while"), ["i > 0"; 4]);
}
