//! Columns in every encoding, and files as people save them.

use super::*;

#[test]
fn columns_are_right_after_emoji_in_every_encoding() {
    let line = "int f(unsigned x) { /* é😀 */ unsigned i = x % 8; return t[i]; } // 😀";
    type Width = fn(&str) -> usize;
    let widths: [(&str, Width); 3] =
        [("utf-8", str::len), ("utf-16", |it| it.encode_utf16().count()), ("utf-32", |it| it.chars().count())];
    for (encoding, width) in widths {
        let offered = json!({"positionEncodings": ["ebcdic", encoding, "utf-16"]});
        let mut editor = Editor::with(|introduction| introduction["capabilities"]["general"] = offered);
        assert_eq!(editor.capabilities["positionEncoding"], encoding);
        let at = |word: &str| (1, width(&line[..line.find(word).unwrap()]) as u32);

        editor.open("a.c", &format!("int t[4]; // 😀\n{line}\n"));
        assert_eq!(editor.diagnostics("a.c")[0]["range"], range(at("t[i]"), at("; }")));
        assert_eq!(editor.hints("a.c")[0]["position"], json!({"line": 1, "character": width(line)}));
        assert_eq!(editor.hover("a.c", at("i]"))["range"], range(at("i]"), at("]")));
        editor.edit("a.c", at("8;"), at("; return"), "4");
        assert_eq!(editor.findings("a.c"), []);
    }
}

#[test]
fn any_way_of_saving_a_file_gives_the_same_results() {
    let variants = [
        ONE_TOO_FAR.replace('\n', "\r\n"),
        ONE_TOO_FAR.replace('\n', "\r"),
        format!("\u{feff}{ONE_TOO_FAR}\u{1a}"),
        ONE_TOO_FAR.replacen("\n\n", "\n\u{c}/* \u{2028}\u{85}\u{b} */\n", 1),
        ONE_TOO_FAR.replacen("int table[16];\n", "int ta\\\nble[16];", 1),
    ];
    let mut editor = Editor::new();
    for (index, variant) in variants.iter().enumerate() {
        let name = format!("mes données/l'été #{index}.c");
        editor.open(&name, variant);
        assert_eq!(editor.diagnostics(&name)[0]["range"], range((4, 8), (4, 16)), "{variant:?}");
        assert_eq!(editor.hints(&name)[0]["position"], json!({"line": 3, "character": 35}), "{variant:?}");
    }
}

#[test]
fn an_edit_with_half_a_surrogate_pair_keeps_the_texts_in_step() {
    let mut editor = Editor::new();
    editor.open("a.c", ONE_TOO_FAR);
    let change = json!({"range": range((4, 0), (4, 0)), "text": "/*HALF*/"});
    let params = json!({"textDocument": {"uri": editor.uri("a.c"), "version": 2}, "contentChanges": [change]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    editor.client.write_frame(message.to_string().replace("HALF", "\\ud83d").as_bytes()).unwrap();
    assert_eq!(editor.client.diagnostics(&editor.uri("a.c"), 2).unwrap()[0]["range"], range((4, 13), (4, 21)));
}
