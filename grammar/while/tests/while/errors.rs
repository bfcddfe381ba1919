use invar_syntax::{NoteKind, ProblemKind};

use crate::lower;

/// Each note as the text that it points at, and its message.
fn notes(text: &str) -> Vec<String> {
    lower(text).notes.iter().map(|note| format!("{} → {}", &text[note.span.range()], note.message)).collect()
}

fn problems(text: &str) -> Vec<Option<ProblemKind>> {
    lower(text).sources.iter().map(|source| source.problem.as_ref().map(|problem| problem.kind)).collect()
}

#[test]
fn a_mistake_gets_one_message_at_its_place() {
    for (text, expected) in [
        ("x := 1\ny := 2;", "1 → expected `;` after this"),
        ("x := é  // c\ny := 2;", "é → expected `;` after this"),
        ("x := 1 +;", "+ → expected a name or a value after this"),
        ("x := (1 + 2;\nprint x;", "2 → expected `)` after this"),
        ("while (x < 3) {\n  x := x + 1;", "; → expected `}` after this"),
        ("x := 1; }\nprint x;", "} → unexpected `}`"),
        ("x := 1 $ 2;", "$ → unexpected `$`"),
        ("x++;", "x++; → `x++;` is incomplete or out of place"),
        ("x := 1;\nwhile (", "( → this `(` is not closed"),
        ("print f(1);", "f → there is no function `f`"),
        ("fn f(x) { return x; } print f();", "f() → `f` takes 1 argument, not 0"),
        ("print input(1);", "input(1) → `input` takes 0 arguments, not 1"),
        ("fn f() {} fn f() {}", "f → `f` is defined twice"),
        ("fn input() {}", "input → `input` is built in and cannot be defined"),
        ("fn f(x, x) {}", "x → there are two parameters named `x`"),
        ("print 0 < x < 9;", "0 < x < 9 → comparisons do not chain; join them with `and`"),
        ("array a[2]; print a;", "a → `a` is an array; use one of its elements, such as `a[0]`"),
        ("{ array a[2]; } a[0] := 1;", "a → `a` is not an array here; declare it with `array a[length];`"),
    ] {
        assert_eq!(notes(text), [expected], "{text}");
    }
}

#[test]
fn a_mistake_costs_only_its_own_function() {
    let text = "fn f() { return 1 }\nfn g() { return h(); }\nprint 1;";
    assert_eq!(problems(text), [Some(ProblemKind::Syntax), Some(ProblemKind::NotUnderstood), None]);
    assert_eq!(lower(text).module.exposed.len(), 3);
}

#[test]
fn deep_nesting_is_skipped_with_a_note() {
    let deep = 20_000;
    for text in [
        format!("x := {}1{};", "(".repeat(deep), ")".repeat(deep)),
        format!("x := {}1;", "-".repeat(deep)),
        format!("if {}x skip;", "not ".repeat(deep)),
        format!("assert {}x;", "not ".repeat(deep)),
        format!("{}skip;", "while x ".repeat(deep)),
        format!("{}{}", "{".repeat(deep), "}".repeat(deep)),
    ] {
        assert_eq!(lower(&text).notes.iter().map(|note| note.kind).collect::<Vec<_>>(), [NoteKind::Limit]);
        assert_eq!(problems(&text), [Some(ProblemKind::Skipped)]);
    }
}

#[test]
fn long_chains_are_not_nesting() {
    for text in [
        format!("x := 1{};", " + y".repeat(2000)),
        format!("assert x{};", " or y".repeat(2000)),
        format!("{}skip;", "if x skip; else ".repeat(2000)),
    ] {
        assert_eq!(problems(&text), [None]);
    }
}

#[test]
fn every_half_typed_version_lowers() {
    let text = include_str!("../../../../examples/search.while");
    for cut in 0..text.len() {
        lower(&text[..cut]);
        lower(&format!("{}{}", &text[..cut], &text[text.len().min(cut + 1 + cut % 5)..]));
    }
}
