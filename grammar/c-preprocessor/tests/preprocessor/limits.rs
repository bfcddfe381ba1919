//! Past a limit comes a note that names it, and the rest of the file is still read.

use invar_c_preprocessor::{Preprocessed, limits};
use invar_syntax::NoteKind;

use crate::support::{run, run_with, spelled};

fn assert_survives(text: &str, files: &[(&str, &str)], limit: impl ToString) -> Preprocessed {
    let result = run_with(&format!("{text}\nint after;"), files);
    let [note] = &result.notes[..] else { panic!("{:?}", result.notes) };
    assert!(
        note.kind == NoteKind::Limit && note.message.contains(&format!("limit of {} ", limit.to_string())),
        "{note:?}"
    );
    assert_eq!(spelled(&result.items.last().unwrap().item), "int after ;");
    result
}

fn nested(open: &str, depth: usize) -> String {
    format!("{}1{}", open.repeat(depth), ")".repeat(depth))
}

#[test]
fn nested_brackets() {
    let result = assert_survives(&format!("int a = {};", nested("(", 200_000)), &[], limits::NESTING);
    assert!(result.items[0].item.over_limit);
    assert_eq!(run(&format!("int a = {};", nested("(", limits::NESTING))).notes, []);
    for opener in ["(", "-(", "1?("] {
        assert_survives(&format!("#if {}\n#endif", nested(opener, 20_000)), &[], limits::NESTING);
    }
}

#[test]
fn nested_macros() {
    assert_survives(&format!("#define F(x) x\nint a = {};", nested("F(", 1000)), &[], limits::ARGUMENT_DEPTH);
    let chain: String = (0..3000).map(|index| format!("#define M{index} M{}\n", index + 1)).collect();
    assert_survives(&format!("{chain}int a = M0;"), &[], limits::MACRO_DEPTH);
}

#[test]
fn exponential_macros() {
    let doubling: String = (0..60).map(|index| format!("#define M{index} M{0} + M{0}\n", index + 1)).collect();
    let result = assert_survives(&format!("{doubling}int a = M0;"), &[], limits::EXPANSION_STEPS);
    assert_eq!((spelled(&result.items[0].item).as_str(), result.items[0].item.over_limit), ("int a = M0 ;", true));
    for body in ["x x", "x##x", "#x #x"] {
        let text = format!("#define D(x) {body}\n#define F(x) D(x)\nint a = {};", nested("F(", 60));
        assert_survives(&text, &[], limits::EXPANSION_STEPS);
    }
}

#[test]
fn a_header_that_includes_itself_twice() {
    let twice = "#include \"self.h\"\n#include \"self.h\"\n";
    assert!(assert_survives(twice, &[("self.h", twice)], limits::INCLUDE_DEPTH).misses_header);
}

#[test]
fn exponential_includes_end_the_file() {
    let header = |index: usize| {
        (format!("{index}.h"), format!("#include \"{}.h\"\n", index + 1).repeat(if index < 40 { 2 } else { 0 }))
    };
    let headers: Vec<_> = (0..=40).map(header).collect();
    let files: Vec<_> = headers.iter().map(|(name, text)| (&**name, &**text)).collect();
    let result = run_with("int before;\n#include \"0.h\"\nint after;", &files);
    assert!(result.truncated && result.notes[0].message.contains(&limits::FILE_STEPS.to_string()));
    assert_eq!(result.items.len(), 1);
}
