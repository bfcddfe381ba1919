//! Seeded programs: well-formed uses of macros, and text that is anything but.

use invar_tests::random::Random;

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "\n", "\n", "\n", "\r\n", "\r", "\\\n", "\\", " ", "    ", "{", "}", "\n}\n", "\n  }\n", "(", ")", "[", "]", ";", ",", "=", "\"", "'",
    "/*", "*/", "//", "#", "##", "%:", "<%", "é", "\u{feff}", "1", "0x1e+", ".", "...", "x", "a", "A", "B", "F(", "G(x,", "OPEN", "END",
    "int ", "\nstatic int v;\n", "\nint f(int a) {\n", "\nint k(a, b) int a;", "struct s ", "extern \"C\" {", "return ", "__LINE__",
    "__COUNTER__", "__VA_OPT__(", "__VA_ARGS__", "defined ", "_Pragma(\"pack(2)\")", "__has_include(\"one.h\")", "\n#define A ",
    "\n#define B 2\n", "\n#define F(x) ", "\n#define G(x, ...) ", "\n#undef A\n", "\n#if ", "\n#if A\n", "\n#ifdef B\n", "\n#else\n",
    "\n#elif B\n", "\n#endif\n", "\n#include \"one.h\"\n", "\n#include \"two.h\"\n", "\n#include \"none.h\"\n", "\n#include ",
    "\n#pragma once\n", "\n#pragma pack(push, 1)\n", "\n#pragma pack(pop)\n", "\n#pragma push_macro(\"A\")\n",
    "\n#pragma pop_macro(\"A\")\n", "\n#line 70\n",
];

pub(crate) fn junk(random: &mut Random, most: usize) -> String {
    (0..random.below(most + 1)).map(|_| random.pick(FRAGMENTS)).collect()
}

/// Replaces a few characters by junk.
pub(crate) fn edit(random: &mut Random, text: &str) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let start = random.below(characters.len() + 1);
    let length = [0, 0, 1, 1, 3, 20][random.below(6)];
    characters.splice(start..characters.len().min(start + length), junk(random, 2).chars());
    characters.into_iter().collect()
}

/// Macros that use each other in every way, and some uses of them.
pub(crate) fn macro_program(random: &mut Random) -> String {
    let mut text = String::new();
    let heads = [
        ("A ", &[][..]),
        ("B ", &[]),
        ("F(p)", &["p"]),
        ("G(p, q)", &["p", "q"]),
        ("V(p, ...)", &["p", "__VA_ARGS__"]),
    ];
    for (head, parameters) in heads {
        text += &format!("#undef {0}\n#define {head} {1}\n", &head[..1], replacement(random, parameters, 2));
    }
    for _ in 0..4 {
        text += &format!("use {} end;\n", replacement(random, &[], 3));
    }
    text
}

fn replacement(random: &mut Random, parameters: &[&str], depth: usize) -> String {
    (0..random.below(4)).map(|_| piece(random, parameters, depth) + " ").collect()
}

fn piece(random: &mut Random, parameters: &[&str], depth: usize) -> String {
    let parameter = if parameters.is_empty() { "n" } else { random.pick(parameters) };
    let inner = |random: &mut Random| replacement(random, parameters, depth - 1);
    match random.below(if depth == 0 { 5 } else { 12 }) {
        0 | 1 => parameter.replace("__VA_ARGS__", "(__VA_ARGS__)"),
        2 => random.pick(&["A", "B", "V", "1", "+", "\"s\\n\"", "'\"'"]).into(),
        3 if !parameters.is_empty() => format!("#{parameter}"),
        4 if parameters.len() == 2 => format!("(0 , ## {})", parameters[1]).replace("## q", "q"),
        5 | 6 => format!("F({})", inner(random)),
        7 => format!("G({},{})", inner(random), inner(random)),
        8 => format!("V({})", (0..=random.below(3)).map(|_| inner(random)).collect::<Vec<_>>().join(",")),
        9 => format!("({})", inner(random)),
        10 if parameters.contains(&"__VA_ARGS__") => format!("__VA_OPT__({})", replacement(random, &["p"], depth - 1)),
        _ => random.pick(&["A", "B", "m"]).into(),
    }
}

pub(crate) fn condition(random: &mut Random, depth: usize) -> String {
    const VALUES: &[&str] = &[
        "0",
        "1",
        "2",
        "7u",
        "63",
        "010",
        "0xffffffffffffffff",
        "9223372036854775807",
        "'a'",
        "'\\377'",
        "L'\\0'",
        "'ab'",
        "undefined",
        "defined __GNUC__",
        "defined(undefined)",
        "0b101",
        "5ULL",
    ];
    const OPERATORS: &[&str] = &["+", "-", "*", "<", ">", "<=", ">=", "==", "!=", "&", "|", "^", "&&", "||"];
    let inner = |random: &mut Random| condition(random, depth - 1);
    match if depth == 0 { 0 } else { random.below(8) } {
        0 => random.pick(VALUES).into(),
        1 => format!("{} {}", random.pick(&["-", "~", "!", "+"]), inner(random)),
        2 => format!("({} ? {} : {})", inner(random), inner(random), inner(random)),
        3 => format!("({} {} (({}) | 1))", inner(random), random.pick(&["/", "%"]), inner(random)),
        4 => format!(
            "({} {} {})",
            inner(random),
            random.pick(&["<<", ">>"]),
            random.pick(&["0", "1", "5u", "63", "64", "-2"])
        ),
        _ => format!("{} {} {}", inner(random), random.pick(OPERATORS), inner(random)),
    }
}
