use std::fs;
use std::path::Path;

use tree_sitter::{Parser, Query, QueryCursor, StreamingIterator, Tree};

fn parse(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&invar_while::language()).unwrap();
    parser.parse(text, None).unwrap()
}

/// The corpus is in the format of `tree-sitter test`, which runs it too.
#[test]
fn the_corpus_parses_as_written() {
    let mut cases = 0;
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("test/corpus")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap().replace("\r\n", "\n");
        let sections: Vec<_> = text.split("==================\n").skip(1).collect();
        for case in sections.chunks(2) {
            let (source, expected) = case[1].split_once("\n---\n").unwrap();
            let expected = expected.split_whitespace().collect::<Vec<_>>().join(" ");
            assert_eq!(parse(source).root_node().to_sexp(), expected, "{}", case[0]);
            cases += 1;
        }
    }
    assert!(cases > 0);
}

#[test]
fn every_token_is_highlighted() {
    let text = "fn f(x) { return not x; } // c\nwhile true { a[0] := f(input()); }";
    let query = Query::new(&invar_while::language(), include_str!("../../queries/highlights.scm")).unwrap();
    let (tree, mut cursor) = (parse(text), QueryCursor::new());
    let mut winners = std::collections::BTreeMap::new();
    let mut matches = cursor.matches(&query, tree.root_node(), text.as_bytes());
    while let Some(found) = matches.next() {
        for capture in found.captures() {
            let name = query.capture_names()[capture.index as usize];
            let this = (found.pattern_index, &text[capture.node.byte_range()], name);
            let winner = winners.entry(capture.node.start_byte()).or_insert(this);
            *winner = this.max(*winner);
        }
    }
    let covered: String = winners.values().map(|(_, token, _)| *token).collect();
    assert_eq!(covered.replace(' ', ""), text.replace([' ', '\n'], ""));
    let words = winners.values().filter(|(_, _, name)| !name.starts_with("punctuation"));
    assert_eq!(
        words.map(|(_, token, name)| format!("{token} {name}")).collect::<Vec<_>>().join(", "),
        "fn keyword.function, f function, x variable.parameter, return keyword.return, not keyword.operator, \
         x variable, // c comment, while keyword.repeat, true boolean, a variable, 0 number, := operator, \
         f function.call, input function.builtin"
    );
}
