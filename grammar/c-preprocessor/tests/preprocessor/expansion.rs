//! Origins, pragmas and the text as people save it. Replacement itself is held against the compiler.

use std::path::Path;

use invar_c_preprocessor::{MacroFlag, Options, Pack, Preprocessor};

use crate::support::{MAIN, Memory, own_text, run, run_with};

/// Each token of the last item as `token`, or as `token<text at its origin>` if it comes from a body.
fn origins(text: &str, files: &[(&str, &str)]) -> String {
    let last = run_with(text, files).items.pop().unwrap();
    let shown = last.item.tokens.iter().map(|token| {
        let origin = &text[token.span.shifted(last.base).range()];
        if token.is_expanded() { format!("{}<{origin}>", token.text()) } else { origin.to_owned() }
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_token_stands_at_its_argument_or_else_at_the_use() {
    let text = "#define N 4\n#define NEG(x) -x\n#define BOTH(x) NEG(x) N\nint a = BOTH( NEG(b) + N );";
    assert_eq!(origins(text, &[]), "int a = -<BOTH( NEG(b) + N )> -<NEG(b)> b + 4<N> 4<BOTH( NEG(b) + N )> ;");
}

#[test]
fn a_token_included_into_an_item_stands_at_the_directive() {
    assert_eq!(origins("int a[] = {\n#include \"t\"\n};", &[("t", "7")]), "int a [ ] = { 7<#include \"t\"> } ;");
}

#[test]
fn assert_becomes_a_keyword_unless_it_is_switched_off() {
    assert_eq!(
        origins("#include <assert.h>\nassert(x);", &[]),
        "__invar_assert<assert(x)> (<assert(x)> x )<assert(x)> ;"
    );
    assert_eq!(
        own_text(&run("#include <assert.h>\n#define NDEBUG\n#include <assert.h>\nassert(x);")),
        "( ( void ) 0 ) ;"
    );
}

#[test]
fn strings_that_depend_on_the_build_are_marked() {
    let result = run("#define S(x) #x\n#define X(x) S(x)\n__FILE__ __DATE__ X(__TIME__) X(__LINE__) \"a\";");
    let marks: Vec<bool> = result.items[0].item.tokens.iter().map(|token| token.is_build_dependent()).collect();
    assert_eq!(marks, [true, true, true, false, false, false]);
}

#[test]
fn each_item_knows_its_packing() {
    let text = "a;\n#pragma pack(push, 2)\nb;\n_Pragma(\"pack(push, outer, 1)\") c;\n#pragma pack(push)\n#pragma pack()\nd;\n\
                #pragma pack(pop, outer)\ne;\n__pragma(pack(pop)) f;\nstruct {\n#pragma pack(4)\n} g;\n#pragma pack(SIZE)\nh;";
    let packs: Vec<Pack> = run(text).items.iter().map(|placed| placed.item.pack).collect();
    let (natural, unknown) = (Pack::Natural, Pack::Unknown);
    assert_eq!(packs, [natural, Pack::Bytes(2), Pack::Bytes(1), natural, Pack::Bytes(2), natural, unknown, unknown]);
}

#[test]
fn line_endings_and_stray_bytes_change_nothing() {
    let text = "#define A 1 + \\\n 2 // c\n#if 0\nno\n#endif\n\u{c}\nint a = A, b = __LINE__;\n";
    for newline in ["\n", "\r\n", "\r"] {
        let saved = format!("\u{feff}{}\u{1a}", text.replace('\n', newline));
        assert_eq!(own_text(&run(&saved)), "int a = 1 + 2 , b = 7 ;", "{newline:?}");
    }
}

#[test]
fn flags_apply_in_order() {
    let define = |text: &str| MacroFlag::Define(text.into());
    let macros = vec![
        define("A"),
        define("B=x y"),
        define("C=\\"),
        define("F(a)=a a"),
        define("U"),
        MacroFlag::Undefine("U".into()),
    ];
    let options = Options { macros, forced_includes: vec!["forced.h".into()], ..Options::default() };
    let mut preprocessor = Preprocessor::new(Path::new(MAIN), &options, Memory::with(&[("forced.h", "#define G A")]));
    assert_eq!(own_text(&preprocessor.update("A B F(2) U G;".into())), "1 x y 2 2 U 1 ;");
}

#[test]
fn the_spelling_hash_ignores_layout_alone() {
    let spelling = |text: &str| run(text).items[0].item.spelling;
    assert_eq!(spelling("int a = 1;"), spelling("#define ONE 1\n\nint /* c */ a=ONE;"));
    assert_ne!(spelling("int a = 1;"), spelling("int a = 2;"));
    assert_ne!(spelling("int a = 1;"), spelling("#pragma pack(1)\nint a = 1;"));
}
