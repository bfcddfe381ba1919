//! The words of hints, diagnostics and hovers, through the real front ends.

use std::path::Path;
use std::sync::Arc;

use invar_ls::present::{Language, Lines, View};
use invar_ls::workspace::{Document, Workspace};

use crate::command::{repository, with_large_stack};

fn ask<T: Send>(name: &str, text: &str, question: impl FnOnce(&mut View) -> T + Send) -> T {
    with_large_stack(|| {
        let (folder, language) = (tempfile::tempdir().unwrap(), Language::of_path(Path::new(name)).unwrap());
        let mut document = Document::new(Arc::<Workspace>::default(), folder.path().join(name), language, text.into());
        let answer = document.with_program(|program| {
            program.finish();
            question(&mut program.view(0))
        });
        answer.unwrap()
    })
}

/// What follows `marker` on each line must be all that `shown` gives for that line.
fn hold(name: &str, marker: &str, shown: fn(&mut View) -> Vec<(u32, String)>) {
    let text = std::fs::read_to_string(repository().join("tests/fixtures/presentation").join(name)).unwrap();
    let (shown, lines) = (ask(name, &text, shown), Lines::new(text.as_str().into()));
    let mut mismatches = String::new();
    for (line, number) in text.lines().zip(1..) {
        let expected: Vec<_> = line.split(marker).skip(1).map(str::trim).collect();
        let found: Vec<_> =
            shown.iter().filter(|(at, _)| lines.line_of(*at) == number).map(|(_, it)| it.as_str()).collect();
        if found != expected {
            mismatches += &format!("{name}:{number}: expected {expected:?}, found {found:?}\n");
        }
    }
    assert!(mismatches.is_empty() && !shown.is_empty(), "\n{mismatches}");
}

fn hints(view: &mut View) -> Vec<(u32, String)> {
    view.hints(View::EVERYWHERE).into_iter().map(|hint| (hint.offset, hint.label)).collect()
}

fn messages(view: &mut View) -> Vec<(u32, String)> {
    view.diagnostics().iter().map(|diagnostic| (diagnostic.span.start, diagnostic.message.to_string())).collect()
}

#[test]
fn hovers_in_c() {
    let text = "struct s { int n; unsigned bits; };
        int table[16];
        int f(struct s *p, unsigned x, int y) {
            for (int i = 0; i < 99; i++) p->n ^= i;
            if (y < 3) return table[x & 31];
            return table[x % 8] << p->bits;
        }";
    let hover = |part: &str| {
        let offset = text.find(part).unwrap() as u32;
        ask("a.c", text, |view| view.hover(offset).unwrap().plain_text())
    };
    assert_eq!(hover("< 3"), "`y < 3` may be true or false");
    assert_eq!(hover("& 31"), "`x & 31 ∈ [0, 31]`\n\n- ⚠ possible: index");
    assert_eq!(hover("% 8"), "`x % 8 ∈ [0, 7]`\n\n- ✓ proved: index `x % 8` is in range");
    assert!(hover("bits;\n").contains("- ? unknown whether shift count `p->bits` is in range"), "{}", hover("bits;\n"));
    assert!(hover("for").starts_with("At the head of the loop\n- `i ∈ [0, 99]`\n\nAfter the loop\n- `i = 99`\n"));
    assert!(hover("f(").ends_with("Requires\n- `p ≠ NULL`"), "{}", hover("f("));
}

#[test]
fn hints_in_c() {
    hold("hints.c", " //> ", hints);
}

#[test]
fn hints_in_rust() {
    hold("hints.rs", " //> ", hints);
}

#[test]
fn hints_in_while() {
    hold("hints.while", " //> ", hints);
}

#[test]
fn messages_in_c() {
    hold("messages.c", " //! ", messages);
}
