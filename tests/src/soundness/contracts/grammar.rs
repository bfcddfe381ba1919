//! What the generated functions are made of, in each language.
//!
//! `$rule` stands for one of the rule's alternatives, or for a parameter of that kind. With a digit, as in `$size1`,
//! it is the same text throughout its alternative. The generator itself knows `$new`, which declares a loop counter,
//! `$counter`, `$cell` and `$call`. An alternative is repeated to make it more likely.

pub(super) struct Grammar {
    pub extension: &'static str,
    /// What all programs start with.
    pub prelude: &'static str,
    /// The types that `$cell`, a program's type of elements, is picked from.
    pub cells: &'static [&'static str],
    pub parameters: &'static [Kind],
    /// Alternatives are separated by ` ¦ ` or by the end of a line.
    rules: &'static [(&'static str, &'static str)],
}

impl Grammar {
    pub(super) fn is_rust(&self) -> bool {
        self.extension == "rs"
    }

    pub(super) fn alternatives(&self, rule: &str) -> Vec<&'static str> {
        let (_, text) = self.rules.iter().chain(COMMON).find(|(name, _)| *name == rule).expect("a rule of the grammar");
        text.split(['¦', '\n']).map(str::trim).collect()
    }
}

/// A kind of parameter. A call passes `$RULE_argument` for it.
pub(super) struct Kind {
    pub rule: &'static str,
    pub names: &'static [&'static str],
    pub types: &'static [&'static str],
}

/// The rules that read the same in both languages.
const COMMON: &[(&str, &str)] = &[
    ("k", "0 ¦ 1 ¦ 2 ¦ 3 ¦ 4 ¦ 7 ¦ 8 ¦ 9 ¦ 10 ¦ 15 ¦ 16 ¦ 17 ¦ 31 ¦ 32 ¦ 100"),
    ("step", "1 ¦ 1 ¦ 2 ¦ 2 ¦ 3 ¦ 4 ¦ 8"),
    ("mask", "1 ¦ 3 ¦ 7 ¦ 12 ¦ 15 ¦ 31 ¦ 63"),
    ("is", "< ¦ < ¦ <= ¦ > ¦ >= ¦ == ¦ !="),
    ("statement", "$simple ¦ $simple ¦ $simple ¦ $loop ¦ $loop ¦ $branch ¦ $other"),
    ("body", "$access ¦ $access ¦ $access ¦ $simple ¦ $simple $simple ¦ $statement"),
    ("test", "$atom ¦ $atom ¦ $atom ¦ $atom ¦ $atom && $atom ¦ $atom || $atom"),
];

pub(super) const C: Grammar = Grammar {
    extension: "c",
    prelude: "#include <assert.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <string.h>\n\
        struct pair { int key; short value; };\n\
        static const int table[16] = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3};\n\
        uint8_t bytes[10];\n\
        short grid[4][8];\n",
    cells: &["int", "int", "uint8_t", "short", "int64_t"],
    parameters: &[
        Kind {
            rule: "int",
            names: &["a", "b", "mode"],
            types: &["int", "int", "int", "unsigned", "size_t", "int64_t", "uint8_t", "int8_t", "uint16_t", "short"],
        },
        Kind { rule: "size", names: &["n", "len"], types: &["size_t", "size_t", "int", "int", "unsigned", "uint8_t"] },
        Kind { rule: "p", names: &["p", "out"], types: &["$cell *"] },
        Kind { rule: "pairs", names: &["pairs"], types: &["struct pair *"] },
        Kind { rule: "raw", names: &["raw"], types: &["void *"] },
    ],
    rules: &[
        ("type", "int ¦ int ¦ size_t ¦ size_t ¦ unsigned ¦ int64_t"),
        ("x", "$counter ¦ $counter ¦ $counter ¦ $int ¦ $size"),
        (
            "at",
            "$x ¦ $x ¦ $x ¦ $x ¦ $x ¦ $x ¦ $k ¦ $x + $step ¦ $x - $step ¦ $step * $x ¦ $step * $x + $step
            $x + $int ¦ $size - $x ¦ $size - 1 - $x ¦ $size - 1 ¦ $k - $x ¦ -$x ¦ $x * $int
            $x / $step ¦ $x % $step ¦ $x % 16 ¦ $x % $size ¦ $x & $mask ¦ $x >> $step ¦ $x << 1
            (uint8_t)$x ¦ ($type)$x ¦ ($atom ? $x : $k)",
        ),
        ("bound", "$size ¦ $size ¦ $size ¦ $size ¦ $size - 1 ¦ $size + 1 ¦ $size / 2 ¦ 2 * $size ¦ $int ¦ $k"),
        (
            "atom",
            "$x $is $k ¦ $x $is $k ¦ $int $is $k ¦ $x $is $size ¦ $int $is $int ¦ $x >= 0 ¦ $int > -$step ¦ $int
            $x + $step $is $size ¦ ($x & $mask) == 0 ¦ $x % $step == 0 ¦ !($int $is $k) ¦ $p != NULL",
        ),
        (
            "access",
            "sum ^= $p[$at]; ¦ sum ^= $p[$at]; ¦ $p[$at] = 1; ¦ $p[$counter] = $p[$at]; ¦ sum ^= *($p + $x);
            sum ^= table[$at]; ¦ sum ^= table[$at]; ¦ bytes[$at] = 1; ¦ sum ^= grid[$x][$at]; ¦ sum ^= $p[$counter];
            sum ^= $pairs[$at].value; ¦ $pairs[$at].key = 1; ¦ sum ^= ((uint8_t *)$raw)[$at];
            sum ^= ((int *)$raw)[$at]; ¦ sum ^= ((uint8_t *)$p)[$at];",
        ),
        (
            "simple",
            "$access ¦ $access ¦ $access ¦ $access ¦ $library ¦ $call ¦ assert($test); ¦ assert($test);
            $arithmetic ¦ $arithmetic",
        ),
        (
            "arithmetic",
            "sum ^= 100 / $x; ¦ sum ^= $x % $int; ¦ sum ^= 100 / ($at); ¦ sum ^= $x / ($int - $size);
            sum ^= 1u << $x; ¦ sum ^= 1ull << ($at); ¦ sum ^= $int >> $x; ¦ sum ^= 1u << (32 - $x);",
        ),
        (
            "library",
            "memset($p1, 0, $size * sizeof(*$p1)); ¦ memset($p, 0, $bound); ¦ memset($raw, 0, $bound);
            memset($pairs, 0, $size * sizeof(struct pair)); ¦ memset(bytes + $x, 0, $bound);
            memset($p + $x, 0, $step * sizeof($cell)); ¦ memcpy($p, $p, $size * sizeof($cell));
            memcpy($raw, table, $bound); ¦ memcpy(bytes, $raw, $bound); ¦ memcpy($raw, $p, $k);
            memcpy($pairs, $raw, sizeof(struct pair));",
        ),
        (
            "loop",
            "for ($type $new1 = 0; $new1 < $bound; $new1++) { $body }
            for ($type $new1 = 0; $new1 < $size; $new1++) { $body }
            for ($type $new1 = $step; $new1 <= $bound; $new1++) { $body }
            for ($type $new1 = $int; $new1 < $bound; $new1++) { $body }
            for ($type $new1 = 0; $new1 != $bound; $new1++) { $body }
            for ($type $new1 = 0; $new1 < $bound; $new1 += $step) { $body }
            for ($type $new1 = 0; $new1 + $step1 <= $size; $new1 += $step1) { $body }
            for ($type $new1 = $bound; $new1 > 0; $new1--) { $body }
            for ($type $new1 = $bound; $new1-- > 0;) { $body }
            for (int $new1 = $size - 1; $new1 >= 0; $new1--) { $body }
            for ($type $new1 = 0; $new1 < $bound; $new1++) { if ($test) { $leave } $body }
            for ($cell *at = $p1, *end = $p1 + $bound; at < end; at += $step) { sum ^= *at; }
            for ($cell *at = $p1 + $size; at != $p1;) { sum ^= *--at; }
            for ($cell *at = $p; *at; at++) { sum++; }
            while ($size-- > 0) { sum ^= *$p++; }
            while ($size1 >= $step1) { sum ^= $p1[$step1 - 1]; $p1 += $step1; $size1 -= $step1; }
            do { $body } while ($size-- > 1);",
        ),
        ("leave", "break; ¦ continue; ¦ return sum;"),
        (
            "branch",
            "if ($test) { return sum; } $simple ¦ if ($test) { return sum; } $statement ¦ if ($test) { $body }
            if ($test) { $body } else { $body } ¦ if ($p[0] > 0) { $body }
            switch ($int) { case 0: $simple break; case $step: $simple default: break; }",
        ),
        (
            "other",
            "$int = $at; $simple ¦ $int += $step; $simple ¦ $size -= 1; $statement ¦ $p += $x; $access
            if ($int1 > $k1) { $int1 = $k1; } $simple ¦ sum ^= table[$p[$x]]; ¦ sum ^= *$p; ¦ sum ^= $pairs->key;
            { $type $new1 = $int + $step; $simple } ¦ { $cell local[8] = {0}; local[$at] = 1; sum ^= local[0]; }",
        ),
        ("int_argument", "$x ¦ $x ¦ $at ¦ $k"),
        ("size_argument", "$size ¦ $bound"),
        ("p_argument", "$p ¦ $p ¦ $p + $step ¦ $p + $x ¦ ($cell[8]){0}"),
        ("pairs_argument", "$pairs ¦ $pairs + 1"),
        ("raw_argument", "$raw ¦ $p ¦ $pairs ¦ bytes"),
    ],
};

pub(super) const RUST: Grammar = Grammar {
    extension: "rs",
    prelude: "pub struct Pair { pub key: i32, pub value: u16 }\n\
        static TABLE: [u8; 16] = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7, 9, 3];\n\
        const GRID: [[u16; 8]; 4] = [[1; 8]; 4];\n",
    cells: &["u8", "i32", "u64"],
    parameters: &[
        Kind { rule: "int", names: &["a", "mode"], types: &["i32", "i32", "u32", "u8", "i8", "u16", "i64", "u64"] },
        Kind { rule: "size", names: &["n", "at"], types: &["usize"] },
        Kind { rule: "s", names: &["s", "data"], types: &["&[$cell]"] },
        Kind { rule: "out", names: &["out"], types: &["&mut [$cell]"] },
        Kind { rule: "pairs", names: &["pairs"], types: &["&[Pair]"] },
    ],
    rules: &[
        ("x", "$counter ¦ $counter ¦ $counter ¦ $counter ¦ $size ¦ ($int as usize)"),
        (
            "at",
            "$x ¦ $x ¦ $x ¦ $x ¦ $x ¦ $x ¦ $k ¦ $x + $step ¦ $x - $step ¦ $step * $x ¦ $step * $x + $step
            $x + $size ¦ $size - $x ¦ $s.len() - 1 - $x ¦ $s.len() / 2 ¦ $k - $x ¦ $x * $size
            $x / $step ¦ $x % $step ¦ $x % $size ¦ $x % $s.len() ¦ $x & $mask ¦ $x >> $step ¦ $x << 1
            ($x as u8 as usize) ¦ (($int + $step) as usize) ¦ $x.wrapping_sub(1) ¦ $x.saturating_sub($step)
            $x.min($k) ¦ (if $atom { $x } else { $k })",
        ),
        ("bound", "$size ¦ $size ¦ $size ¦ $s.len() ¦ $s.len() ¦ $size - 1 ¦ $size + 1 ¦ $size / 2 ¦ 2 * $size ¦ $k"),
        (
            "atom",
            "$x $is $k ¦ $int $is $k ¦ $int $is $k ¦ $x $is $size ¦ $x $is $s.len() ¦ $s.len() $is $k ¦ $int >= 0
            $x + $step $is $size ¦ $x & $mask == 0 ¦ $int % $step == 0 ¦ !($int $is $k) ¦ !$s.is_empty()",
        ),
        (
            "access",
            "sum ^= $s[$at] as u64; ¦ sum ^= $s[$at] as u64; ¦ $out[$at] = 1; ¦ $out[$counter] = $s[$at];
            sum ^= TABLE[$at] as u64; ¦ sum ^= TABLE[$at] as u64; ¦ sum ^= GRID[$x][$at] as u64;
            sum ^= $s[$counter] as u64; ¦ sum ^= $pairs[$at].value as u64;",
        ),
        (
            "simple",
            "$access ¦ $access ¦ $access ¦ $access ¦ $library ¦ $call ¦ assert!($test); ¦ $assertion
            $arithmetic ¦ $arithmetic",
        ),
        (
            "assertion",
            "assert!($test); ¦ debug_assert!($test); ¦ assert_eq!($s.len(), $bound); ¦ assert_ne!($int, $k);
            if $test { panic!(); } ¦ sum ^= *$s.get($at).unwrap() as u64; ¦ sum ^= $x.clamp($k, $size) as u64;",
        ),
        (
            "arithmetic",
            "sum ^= (100 / $int) as u64; ¦ sum ^= ($x % $size) as u64; ¦ sum ^= (100usize / ($at)) as u64;
            sum ^= (100 / ($int - $step)) as u64; ¦ sum ^= 1u64 << $int; ¦ sum ^= (1u32 << ($at)) as u64;
            sum ^= ($int >> $x) as u64;",
        ),
        (
            "library",
            "$out.copy_from_slice($s); ¦ $out[..$size1].copy_from_slice(&$s[..$size1]);
            $out[..$bound].copy_from_slice($s); ¦ $out[$x1..$x1 + $step1].copy_from_slice(&$s[..$step1]);
            $out[$at..].fill(0); ¦ $out.swap($at, $x); ¦ sum ^= $s[$x..$bound].len() as u64;
            sum ^= $s[..=$at].len() as u64; ¦ sum ^= $s.split_at($at).1.len() as u64;
            sum ^= $s.chunks($at).count() as u64; ¦ sum ^= TABLE[..$bound].len() as u64;",
        ),
        (
            "loop",
            "for $new1 in 0usize..$bound { $body } ¦ for $new1 in 0usize..$size { $body }
            for $new1 in $step as usize..=$bound { $body }
            for $new1 in $size..$bound { $body } ¦ for $new1 in (0usize..$bound).rev() { $body }
            for $new1 in (0usize..$bound).step_by($step) { $body }
            for ($new1, _) in $s.iter().enumerate() { $body }
            for $new1 in 0usize..$bound { if $test { $leave } $body }
            let mut $new1: usize = 0; while $new1 + $step1 <= $bound { $body $new1 += $step1; }
            let mut $new1: usize = $bound; while $new1 > 0 { $new1 -= 1; $body }
            while $size1 > 0 { $size1 -= 1; $body }
            while !$s1.is_empty() { sum ^= $s1[0] as u64; $s1 = &$s1[$step..]; }",
        ),
        ("leave", "break; ¦ continue; ¦ return sum;"),
        (
            "branch",
            "if $test { return sum; } $simple ¦ if $test { return sum; } $statement ¦ if $test { $body }
            if $test { $body } else { $body } ¦ if $s[0] > 0 { $body }
            match $int { 0 => { $simple } $step => { $simple } _ => {} }",
        ),
        (
            "other",
            "$size = $at; $simple ¦ $int += $step; $simple ¦ $size -= 1; $statement ¦ $s1 = &$s1[$x..]; $access
            if $size1 > $k1 { $size1 = $k1; } $simple ¦ sum ^= TABLE[$s[$x] as usize] as u64;
            let $new1 = $size + $step; $simple",
        ),
        ("int_argument", "$int as _ ¦ $int as _ ¦ $x as _ ¦ $k"),
        ("size_argument", "$size ¦ $x ¦ $at ¦ $bound"),
        ("s_argument", "$s ¦ $s ¦ &$s[$step..] ¦ &$s[..$size] ¦ &[1; 8]"),
        ("out_argument", "$out ¦ $out ¦ &mut $out[$x..] ¦ &mut [0; 8]"),
        ("pairs_argument", "$pairs"),
    ],
};
