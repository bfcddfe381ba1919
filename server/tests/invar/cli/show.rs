use serde_json::json;

use super::*;
use crate::command::command;

const LOOP: &str = "int table[8];\nvoid fill(void) {\n\tfor (int i = 0; i < 9; i++)\n\t\t/* 😀 */ table[i] = 0;\n}\n";

#[test]
fn text_has_hints_beside_the_lines_and_diagnostics_under_them() {
    let folder = Folder::with(&[("a.c", LOOP)]);
    let text = folder.run("show a.c").stdout;
    assert_holds(&text, "3 |     for (int i = 0; i < 9; i++)  i ∈ [0, 8]\n");
    assert_holds(&text, "4 |         /* 😀 */ table[i] = 0;\n  |                  ^^^^^^^^ warning[index]: ");
    assert!(folder.run("show --ascii a.c").stdout.replace('😀', "").is_ascii());
}

#[test]
fn json_counts_columns_in_characters_and_writes_integers_as_strings() {
    let document = Folder::with(&[("a.c", LOOP)]).run("show --format json a.c").json();
    assert_eq!((&document["version"], &document["path"]), (&json!(1), &json!("a.c")));
    let hint = document["hints"].as_array().unwrap().iter().find(|hint| hint["line"] == 3).unwrap();
    assert_eq!((&hint["kind"], &hint["label"]), (&json!("loop"), &json!("i ∈ [0, 8]")));
    let read = document["values"].as_array().unwrap().iter().find(|value| value["line"] == 4).unwrap();
    let fields = ["column", "name", "min", "max", "modulus", "residue"].map(|key| &read[key]);
    assert_eq!(json!(fields), json!([17, "i", "0", "8", null, null]));
}

#[test]
fn json_lists_the_quiet_checks_on_request() {
    let folder = Folder::with(&[("a.c", LOOP)]);
    let (shown, checked) = (folder.run("show --all --format json a.c"), folder.run("check --all --format json a.c"));
    assert_eq!(shown.json()["checks"], checked.json()["files"][0]["checks"]);
    assert_holds(&shown.stdout, "\"proved\"");
    assert!(!folder.run("show --format json a.c").stdout.contains("\"proved\""));
    assert_holds(&folder.run("show --all a.c").stderr, "--all needs --format json");
}

#[test]
fn dot_has_the_states_of_the_chosen_function() {
    let folder = Folder::with(&[("a.c", &format!("{LOOP}{CLEAN}"))]);
    let graph = folder.run("show --format dot --function fill a.c").stdout;
    for part in ["digraph {", "label=<fill>", "i ∈ [0, 8&#93;", "&lt;", "[label=\" true\"]"] {
        assert_holds(&graph, part);
    }
    assert!(!graph.contains("half") && !graph.contains("unreachable"));
    assert_holds(&folder.run("show --format dot --function other a.c").stderr, "no function `other`");
}

#[test]
fn html_holds_hints_and_hovers_and_the_users_text_stays_text() {
    let page =
        Folder::with(&[("a&b.c", &format!("{LOOP}// </code><script>x</script>\n"))]).run("show --format html a&b.c");
    for part in ["<h1>a&amp;b.c</h1>", ">i ∈ [0, 8]</ins>", "<template id=\"t0\">", "&lt;/code&gt;&lt;script&gt;x"] {
        assert_holds(&page.stdout, part);
    }
    assert_eq!(page.stdout.matches("<script").count(), 1);
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let folder =
        Folder::with(&[("a.c", "int t[1];\nint f(void) { return t[/* \u{1b}[2J\u{9b}\u{7}\u{202e} */ 1]; }\n")]);
    for arguments in [["show", "a.c"], ["check", "a.c"], ["check", "\u{1b}[2J.c"]] {
        let output = command(folder.0.path()).env("CLICOLOR_FORCE", "1").args(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_holds(&text, "\u{1b}[0m");
        assert!(!text.contains("\u{1b}[2J") && !text.contains(['\u{9b}', '\u{7}', '\u{202e}']), "{text:?}");
    }
}

#[test]
fn an_empty_file_has_every_format() {
    let folder = Folder::with(&[("a.c", ""), ("a.rs", ""), ("a.while", "")]);
    for name in ["a.c", "a.rs", "a.while"] {
        for format in ["text", "json", "html", "dot"] {
            assert_eq!(folder.run(&format!("show --format {format} {name}")).status, 0, "{name} as {format}");
        }
    }
}
