//! Code actions: what they write must compile, and mean what the hint says.

use std::process::Command;

use super::*;

/// Applies the action on `line` whose title holds `title`, and returns the new text.
fn apply(editor: &mut Editor, name: &str, source: &str, line: u32, title: &str) -> Option<String> {
    editor.open(name, source);
    editor.diagnostics(name);
    let (document, context) = (editor.document(name), json!({"diagnostics": []}));
    let params = json!({"textDocument": document, "range": range((line, 0), (line, 0)), "context": context});
    let actions = editor.request("textDocument/codeAction", params);
    let action = actions.as_array()?.iter().find(|action| text(&action["title"]).contains(title))?;
    let change = &action["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"]["version"], 1);
    let mut lines: Vec<String> = source.split('\n').map(Into::into).collect();
    for edit in change["edits"].as_array()?.iter().rev() {
        let [line, column] = ["line", "character"].map(|key| edit["range"]["start"][key].as_u64().unwrap() as usize);
        lines[line].insert_str(column, &text(&edit["newText"]));
    }
    let result = lines.join("\n");
    editor.change(name, Value::Null, &result);
    editor.write(name, &result);
    assert_compiles(editor, name);
    Some(result)
}

fn assert_compiles(editor: &Editor, name: &str) {
    let (compiler, flags): (_, &[_]) = match name.rsplit('.').next() {
        Some("c") => ("cc", &["-fsyntax-only", "-Werror=implicit-function-declaration"]),
        Some("rs") => ("rustc", &["--crate-type=lib", "--emit=metadata", "--edition=2021"]),
        _ => return,
    };
    let output = Command::new(compiler).args(flags).arg(name).current_dir(editor.folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_loop_invariant_becomes_an_assertion_with_its_include() {
    let source = "#include <stddef.h>\nvoid f(int *p, int n) {\n\tfor (int i = 0; i < n; i++) { // each\n\t\tp[i] = 0;\n\t}\n}\n";
    let mut editor = Editor::new();
    let result = apply(&mut editor, "a.c", source, 2, "invariant").unwrap();
    let expected = source
        .replace("<stddef.h>\n", "<stddef.h>\n#include <assert.h>\n")
        .replace("each\n", "each\n\t\tassert(i >= 0 && i < n);\n");
    assert_eq!((&result, editor.findings("a.c")), (&expected, vec![]));
    assert_eq!(apply(&mut editor, "b.c", &result, 3, "invariant"), None);
}

#[test]
fn an_assigned_value_becomes_an_assertion_only_where_a_statement_can_follow() {
    let source =
        "int f(unsigned x, int c) {\r\n  int k = x % 8 * 2;\r\n  if (c)\r\n    k = x % 3;\r\n  return k;\r\n}\r\n";
    let mut editor = Editor::new();
    let result = apply(&mut editor, "a.c", source, 1, "invariant").unwrap();
    let expected = source.replace("* 2;\r\n", "* 2;\r\n  assert(k >= 0 && k <= 14 && k % 2 == 0);\r\n");
    assert_eq!(result, format!("#include <assert.h>\r\n{expected}"));
    assert_eq!(apply(&mut editor, "b.c", source, 3, "invariant"), None);
}

#[test]
fn a_precondition_as_an_assertion_settles_the_finding() {
    let source = "#include <assert.h>\nint t[16];\nint get(int i) { return t[i]; }\n";
    let mut editor = Editor::new();
    let result = apply(&mut editor, "a.c", source, 2, "precondition").unwrap();
    assert_eq!(result, source.replace("{ ", "{ assert(i >= 0 && i <= 15); "));
    assert!(!editor.findings("a.c").contains(&finding(2, "index")));
}

#[test]
fn assertions_are_written_in_each_language() {
    let mut editor = Editor::new();
    let rust = "pub fn f(v: &mut [u8]) {\n    for i in 1..v.len() {\n        v[i] = 0;\n    }\n}\n";
    let result = apply(&mut editor, "a.rs", rust, 1, "invariant").unwrap();
    assert_eq!(result, rust.replace("        v[i]", "        assert!(i >= 1 && i < v.len());\n        v[i]"));

    let program = "i := 0;\nj := 0;\nwhile (i < 99) {\n  i := i + 1;\n  j := j + 2;\n}\nprint j;\n";
    let result = apply(&mut editor, "a.while", program, 2, "invariant").unwrap();
    assert!(result.contains("{\n  assert i >= 0 and i <= 98 and "), "{result}");
    assert_eq!(editor.findings("a.while"), []);
}

#[test]
fn a_finding_is_suppressed_by_a_comment() {
    let mut editor = Editor::new();
    let result = apply(&mut editor, "a.c", ONE_TOO_FAR, 4, "ignore[index]").unwrap();
    assert_eq!(result, ONE_TOO_FAR.replace("] = 0;", "] = 0; // invar: ignore[index]"));
    assert_eq!(editor.findings("a.c"), []);

    let commented = ONE_TOO_FAR.replace("] = 0;", "] = 0; /* why */");
    let result = apply(&mut editor, "b.c", &commented, 4, "ignore[index]").unwrap();
    assert_eq!(result, commented.replace("        table", "        // invar: ignore[index]\n        table"));
    assert_eq!(editor.findings("b.c"), []);

    let other_kind = ONE_TOO_FAR.replace("] = 0;", "] = 0; // invar: ignore[null]");
    let result = apply(&mut editor, "c.c", &other_kind, 4, "ignore[index]").unwrap();
    assert_eq!((result, editor.findings("c.c")), (other_kind.replace("[null]", "[index, null]"), vec![]));
}
