//! Where items are cut. In the texts, `§` marks the start of an item, `ƒ` that of a function, and `!` a broken one.

use crate::support::{run, run_with, spelled};

fn assert_cuts(marked: &str) {
    let text = marked.replace(['§', 'ƒ', '!'], "");
    let mut actual = text.clone();
    for placed in run(&text).items.iter().rev() {
        let kind = if placed.item.body.is_some() { "ƒ" } else { "§" };
        actual.insert_str(placed.base as usize, &format!("{}{kind}", if placed.item.broken { "!" } else { "" }));
        if let Some(body) = placed.item.body {
            assert_eq!(placed.item.tokens[body as usize].text(), "{");
        }
    }
    assert_eq!(actual, marked);
}

#[test]
fn declarations_go_on_after_their_braces() {
    assert_cuts(
        "§struct s { int a; } x, *y; §int t[] = { 1, 2 }, u = 3; §typedef enum { A } e; §int *p = (int[]){ 1 };",
    );
    assert_cuts("§struct __attribute__((packed)) { int a; } x; §struct ALIGN(8) s { int a; } y; §enum e : long { A };");
    assert_cuts("§typedef PACKED_STRUCT(s) { int a; } t; §struct API __attribute__((aligned(8))) { int a; } z;");
}

#[test]
fn functions_end_at_their_braces() {
    assert_cuts(
        "ƒint f(void) { { } }; ƒstruct s g(void) { } ƒstruct { int a; } *h() { } ƒint (*k(void))[3] { } ƒenum e (m)(int a) { }",
    );
    assert_cuts("ƒvoid isr(void) interrupt 1 { } ƒTEST(a, b) { } §int x;");
}

#[test]
fn old_style_definitions_keep_their_parameters() {
    assert_cuts("ƒint f(a, b)\nint a;\nchar *b;\n{ }\nƒg(x) register x; { }\nƒint (*h(n))() int n; { } §int y;");
    assert_cuts("§API(T) f(T x); §API(T) g(T x); §int v = 1; §LIST(a, b) a; ƒint h(void) { } §API(T) last(T x);");
}

#[test]
fn linkage_is_dropped() {
    assert_cuts("extern \"C\" {\n§int a;\nƒint f() { }\n}\n§extern \"C\" int b;");
}

#[test]
fn valid_code_may_use_the_first_column() {
    assert_cuts(
        "ƒint f(int a) {\nint b;\nstatic int c;\nif (a) {\n}\nelse EACH(a) {\n}\nLOCK\nEACH(b) {\n}\nout:\nreturn (int){1};\n}\n§int d;",
    );
    assert_cuts(
        "ƒvoid f(void) {\nstruct __attribute__((packed)) {\nint a;\n} x;\n}\nƒstatic\nunsigned\nint\ng(void)\n{\n}",
    );
    assert_cuts(
        "ƒint f(void) {\n    return 1;\n    }\n§int a;\nƒint g(void) {\n    }\n  ƒint h(void) {\n    return 1;\n}\n",
    );
    assert_cuts("#define ID(x) x\nID(\nƒint f(void) {\n}\n)");
}

#[test]
fn a_missing_brace_costs_one_function() {
    assert_cuts("!ƒint f(int a) {\n  if (a) {\n  a++;\n}\n§size_t n;\nƒstatic char *\ng(void) {\n}\n§int z;");
    assert_cuts("!ƒint f(int a) {\n  if (a >\n  n = s[\n\n§static int n;\nƒT g(U u) {\n}\n!ƒint h() {\n  x(\n§int z;");
    assert_cuts("!§struct s {\n  int a;\n\nƒ__attribute__((cold)) int g(void) {\n}");
    assert_cuts("#define API\n!ƒint f() {\n  {\n}\nAPI ƒint g() {\n}");
}

#[test]
fn an_extra_brace_costs_one_function() {
    assert_cuts("!ƒint f(int a) {\n  if (a)\n    a++;\n  }\n  return a;\n}\nƒint g(void) {\n}");
}

#[test]
fn an_unclosed_parenthesis_costs_one_function() {
    let start = "#define M(x) x\n!ƒint f(int a) {\n  M(a +\n";
    assert_cuts(&format!("{start}}}\nƒint g(void) {{\n}}"));
    assert_cuts(&format!("{start}#define T int\nƒT g(void) {{\n}}"));
    assert_cuts("!ƒint f(int a) {\n  g(a;\n}\n!§int h(int a,\nƒint g(void) {\n}");
}

#[test]
fn a_half_typed_declaration_spares_the_next() {
    assert_cuts(
        "!§static int cou\nƒint f(void) {\n}\n!§int n =\n§static int m;\n!§struct s { int a; }\n!§int g(int a)\n§int z;",
    );
}

#[test]
fn what_a_compiler_would_reject_is_broken() {
    assert_cuts(
        "#define MIN(a, b) a\n!§int a = MIN(1);\n!§int t[] = {\n#include \"missing.inc\"\n};\n§int b;\n!§int c",
    );
}

#[test]
fn a_half_typed_declaration_spares_a_header_but_may_go_on_in_a_fragment() {
    let files = [("whole.h", "#ifndef W\n#define W\ntypedef int t;\n#endif"), ("part.h", "1")];
    let result = run_with("stat\n#include \"whole.h\"\nint a =\n#include \"part.h\"\n;", &files);
    let items: Vec<_> = result.items.iter().map(|placed| (spelled(&placed.item), placed.item.broken)).collect();
    assert_eq!(items, [("stat".into(), true), ("typedef int t ;".into(), false), ("int a = 1 ;".to_owned(), false)]);
}
