//! The words of hints, diagnostics and hovers, through the real front ends.

use std::path::Path;
use std::sync::Arc;

use invar_ir::Span;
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
    assert_eq!(
        hover("& 31"),
        "`x & 31 ∈ [0, 31]`\n\n- ⚠ possible: index may be out of range: `x & 31` can be 31, `table` has 16 elements"
    );
    assert_eq!(hover("% 8"), "`x % 8 ∈ [0, 7]`\n\n- ✓ proved: index `x % 8` is in range");
    assert!(
        hover("bits;\n").contains("- ? unknown: cannot prove that shift count `p->bits` is in range: "),
        "{}",
        hover("bits;\n")
    );
    assert!(hover("for").starts_with("At the head of the loop\n- `i ∈ [0, 99]`\n\nAfter the loop\n- `i = 99`\n"));
    let contract = "Requires\n- `p ≠ NULL`\n\nNot settled by this contract: the access on line 5; the shift on line 6.";
    assert!(hover("f(").ends_with(contract), "{}", hover("f("));
}

/// The hover at the start of each part of `text` must hold the phrase beside it.
fn assert_hovers(name: &str, text: &str, expected: &[(&str, &str)]) {
    for (part, phrase) in expected {
        let hover = ask(name, text, |view| view.hover(text.find(part).unwrap() as u32).unwrap().plain_text());
        assert!(hover.contains(phrase), "at `{part}`: {hover}");
    }
}

#[test]
fn hovers_give_bits_and_elements_and_say_what_a_proof_lacks() {
    let text = "#include <string.h>
        int f(unsigned *flags, int y, int z, char *t) {
            int a[8], *q = a + 2;
            *flags |= 0x10;
            strcpy(t, \"x\");
            return *q + (y - z) / 7;
        }";
    let expected = [
        ("|=", "After this, `*flags` has bit 0x10 set"),
        ("+ 2", "points 2 elements into `a` (8 elements)"),
        (
            "- z",
            "cannot prove that `y - z` does not overflow: the result is not known to lie between INT_MIN and INT_MAX",
        ),
        ("flags |=", "cannot prove that `flags` is not null: neither a test nor its origin is known to rule that out"),
        // The length that the call copies is not its value.
        ("strcpy", "points to what the caller passed as `t`"),
        ("q + (", "✓ proved: `q` is not null"),
    ];
    assert_hovers("a.c", text, &expected);
}

#[test]
fn hovers_in_rust_give_no_variant_or_character_as_a_number() {
    let text = "#[derive(Clone, Copy, PartialEq)] pub enum Side { Left, Middle, Right }
        pub fn f(side: Side, c: char, o: Option<u8>) -> u8 {
            let any = side;
            if side != Side::Middle && c > 'a' { let outer = side; drop((any, outer, c)); }
            o.unwrap()
        }";
    let expected = [
        ("let any", "`any` may be any variant"),
        ("c > ", "`c` may be any character"),
        ("let outer", "`outer ∈ {Left, Right}`"),
        ("c));", "`c ≥ 'b'`"),
        ("unwrap", "cannot prove that `o.unwrap()` does not panic"),
    ];
    assert_hovers("a.rs", text, &expected);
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
fn hints_speak_the_code_s_language_and_are_news() {
    hold("wording.c", " //> ", hints);
    hold("wording.rs", " //> ", hints);
}

#[test]
fn a_hint_does_not_depend_on_the_lines_that_are_asked_for() {
    let text = "void f(unsigned x) {\n unsigned a = x % 9;\n unsigned b = a;\n unsigned c = b + 1;\n}";
    let from = text.find("unsigned b").unwrap() as u32;
    let labels = ask("a.c", text, |view| view.hints(Span::new(from, u32::MAX)));
    assert_eq!(labels.iter().map(|hint| &hint.label).collect::<Vec<_>>(), ["c ∈ [1, 9]"]);
}

#[test]
fn a_shortened_set_is_whole_in_the_tooltip() {
    let text = "enum e { RATHER_LONG_NAME = 2, ANOTHER_LONG_NAME, THE_LAST_LONG_NAME };
        int f(int n) { return n > 1 ? RATHER_LONG_NAME : n ? ANOTHER_LONG_NAME : THE_LAST_LONG_NAME; }";
    let hint = ask("a.c", text, |view| view.hints(View::EVERYWHERE)).remove(0);
    assert_eq!(hint.label, "returns {RATHER_LONG_NAME, …}");
    assert_eq!(hint.tooltip, ["returns {RATHER_LONG_NAME, ANOTHER_LONG_NAME, THE_LAST_LONG_NAME}"]);
}

#[test]
fn hints_in_while() {
    hold("hints.while", " //> ", hints);
}

#[test]
fn messages_in_c_and_rust() {
    hold("messages.c", " //! ", messages);
    hold("messages.rs", " //= ", messages);
}

#[test]
fn hovers_say_what_noreturn_would_prove() {
    let text = "void die(const char *), note(void);
        int f(int *p, int *q, int v) {
            if (!p) die(\"p\");
            if (v) note();
            return *p ^ *q;
        }";
    let hover = |part: &str| ask("a.c", text, |view| view.hover(text.find(part).unwrap() as u32).unwrap().plain_text());
    assert!(hover("p ^").ends_with("If `die` never returns, declare it `noreturn`: that would prove this."));
    assert!(hover("f(").ends_with("If `die` never returns, declare it `noreturn`: that would prove 1 more check."));
    assert!(!hover("q;").contains("noreturn"), "{}", hover("q;"));
}

#[test]
fn one_mistake_gives_one_warning_however_many_calls_lead_to_it() {
    let text = "int table[16];
        static int entry(int i) { return table[i]; }
        int f(int i) { return i >= 0 && i <= 16 ? entry(i) : 0; }
        int g(int i) { return i >= 0 && i <= 17 ? entry(i) : 0; }";
    let found = |text: &str| {
        let all = ask("a.c", text, |view| view.diagnostics());
        all.iter().map(|each| (text[each.span.range()].to_owned(), each.related.len())).collect::<Vec<_>>()
    };
    let [(place, links)] = &found(text)[..] else { panic!("{:?}", found(text)) };
    assert!(place == "table[i]" && *links >= 2, "{place}, {links}");
    // A call that is sure to fail is a mistake of its own.
    assert_eq!(found(&format!("{text}\nint h(void) {{ return entry(20); }}")).last().unwrap().0, "entry(20)");
}
