//! Seeded programs: well-formed uses of macros, and text that is anything but.

pub(crate) struct Random(pub(crate) u64);

/// The seeds of a property test. `INVAR_SEEDS` multiplies their number, for a long run.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("INVAR_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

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

impl Random {
    /// SplitMix64.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % bound
    }

    pub(crate) fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    pub(crate) fn junk(&mut self, most: usize) -> String {
        (0..self.below(most + 1)).map(|_| self.pick(FRAGMENTS)).collect()
    }

    /// Replaces a few characters by junk.
    pub(crate) fn edit(&mut self, text: &str) -> String {
        let mut characters: Vec<char> = text.chars().collect();
        let start = self.below(characters.len() + 1);
        let length = [0, 0, 1, 1, 3, 20][self.below(6)];
        characters.splice(start..characters.len().min(start + length), self.junk(2).chars());
        characters.into_iter().collect()
    }

    /// Macros that use each other in every way, and some uses of them.
    pub(crate) fn macro_program(&mut self) -> String {
        let mut text = String::new();
        let heads = [
            ("A ", &[][..]),
            ("B ", &[]),
            ("F(p)", &["p"]),
            ("G(p, q)", &["p", "q"]),
            ("V(p, ...)", &["p", "__VA_ARGS__"]),
        ];
        for (head, parameters) in heads {
            text += &format!("#undef {0}\n#define {head} {1}\n", &head[..1], self.replacement(parameters, 2));
        }
        for _ in 0..4 {
            text += &format!("use {} end;\n", self.replacement(&[], 3));
        }
        text
    }

    fn replacement(&mut self, parameters: &[&str], depth: usize) -> String {
        (0..self.below(4)).map(|_| self.piece(parameters, depth) + " ").collect()
    }

    fn piece(&mut self, parameters: &[&str], depth: usize) -> String {
        let parameter = if parameters.is_empty() { "n" } else { self.pick(parameters) };
        let inner = |random: &mut Self| random.replacement(parameters, depth - 1);
        match self.below(if depth == 0 { 5 } else { 12 }) {
            0 | 1 => parameter.replace("__VA_ARGS__", "(__VA_ARGS__)"),
            2 => self.pick(&["A", "B", "V", "1", "+", "\"s\\n\"", "'\"'"]).into(),
            3 if !parameters.is_empty() => format!("#{parameter}"),
            4 if parameters.len() == 2 => format!("(0 , ## {})", parameters[1]).replace("## q", "q"),
            5 | 6 => format!("F({})", inner(self)),
            7 => format!("G({},{})", inner(self), inner(self)),
            8 => format!("V({})", (0..=self.below(3)).map(|_| inner(self)).collect::<Vec<_>>().join(",")),
            9 => format!("({})", inner(self)),
            10 if parameters.contains(&"__VA_ARGS__") => format!("__VA_OPT__({})", self.replacement(&["p"], depth - 1)),
            _ => self.pick(&["A", "B", "m"]).into(),
        }
    }

    pub(crate) fn condition(&mut self, depth: usize) -> String {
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
        let inner = |random: &mut Self| random.condition(depth - 1);
        match if depth == 0 { 0 } else { self.below(8) } {
            0 => self.pick(VALUES).into(),
            1 => format!("{} {}", self.pick(&["-", "~", "!", "+"]), inner(self)),
            2 => format!("({} ? {} : {})", inner(self), inner(self), inner(self)),
            3 => format!("({} {} (({}) | 1))", inner(self), self.pick(&["/", "%"]), inner(self)),
            4 => format!(
                "({} {} {})",
                inner(self),
                self.pick(&["<<", ">>"]),
                self.pick(&["0", "1", "5u", "63", "64", "-2"])
            ),
            _ => format!("{} {} {}", inner(self), self.pick(OPERATORS), inner(self)),
        }
    }
}
