//! The items that generated crates define, and the ways to use them, in the notation of [`crate::soundness::markup`]
//! and this:
//!
//! | Notation | Stands for |
//! |---|---|
//! | `⟨…⟩`, `⟪…⟫` | an operation that may panic, and must or need not have a check |
//! | `§`, `¶`, `$N` | the item's `cfg` attribute, its visibility and its name |
//! | `¦` | what follows may stand in another module |
//! | `$C`, `$F`, … | a path to an earlier item of the [`Kind`] with that letter, the same throughout a template |
//! | `$^S`, `$=S`, `$/F` | one that is as visible as this item, the same where it is defined, one from `$crate` |
//! | `$v`, `$a`, `$d`, `$i` | a `usize`, a small argument, a digit, an integer type |
//! | `$B`, `$U` | the start of a function's body, and a name that no other item has |
//! | `$!g`, `$!l`, `$!p`, `$!P` | needs a module without globs, `LIMIT` in scope, a `pub` item, another item |
//! | `$!0`, `$!1` | needs that many traits with `scale` in scope |
//!
//! All items of a kind have one interface and differ in their values. So a program compiles whichever of them a path
//! means, and a run refutes the facts that follow from the wrong one.

pub(super) struct Kind {
    pub letter: char,
    pub names: &'static [&'static str],
    /// The first needs no other item.
    pub definitions: &'static [&'static str],
    /// What code outside the crate does with the item `$N`. `any()` gives any `usize`.
    pub outside: &'static str,
}

pub(super) const MODULE_NAMES: &[&str] = &["left", "right", "inner", "deep"];
pub(super) const TRAIT: char = 'R';

/// Its one item has a method that comes before the structs' own wherever it is in scope.
pub(super) const EXTENSION: Kind = Kind {
    letter: 'X',
    names: &["Peek"],
    definitions: &["§¶trait $N: Sized { fn read(self, n: usize) -> usize {$B 70 + $d } }\n§impl<T> $N for T {}"],
    outside: "$N::read((), any());",
};

const FUNCTION: Kind = Kind {
    letter: 'F',
    names: &["pick", "slot", "clip", "rank"],
    definitions: &[
        "§¶fn $N(n: usize) -> usize {$B $v }",
        "§¶fn $N(n: usize) -> usize {$B n % $d + $d }",
        "§¶fn $N(n: usize) -> usize {$B ⟨[3, 5, 7, 9, 11, 13, $d][n]⟩ }",
        "§¶fn $N(n: usize) -> usize {$B ⟨n + $d⟩ }",
        "§¶fn $N(n: usize) -> usize {$B ⟪$F(n)⟫ }",
        "§¶const $N: fn(usize) -> usize = $F;",
        "§¶use $=F as $N;",
    ],
    outside: "$N(any());",
};

pub(super) const KINDS: &[Kind] = &[
    Kind {
        letter: 'C',
        names: &["LIMIT", "BOUND"],
        definitions: &[
            "§¶const $N: usize = $d + $d;",
            "§¶const $N: usize = $C + $d;",
            "§¶const $N: usize = $T.len() * 2;",
            "§¶const $N: usize = std::mem::size_of::<$A>() + $d;",
            "§¶const $N: usize = $E::High as usize;",
            "§¶const $N: usize = $S::CAP + <u8 as $R>::WIDTH;",
            "§¶const $N: usize = step!($d);",
            "§¶const $N: usize = if cfg!(feature = \"wide\") { $d } else { 10 + $d };",
            "$!g§constant!(¶$N = $d);",
            "§¶use $=C as $N;",
        ],
        outside: "",
    },
    Kind {
        letter: 'T',
        names: &["STEPS", "CURVE"],
        definitions: &[
            "§¶const $N: [u8; 6] = [$d, $d, 1$d, $d, $d, 2$d];",
            "§¶static $N: [u8; $C + 3] = [$d; $C + 3];",
            "§¶const $N: &[u8] = &[$d, $d, $d, 3$d, $C as u8];",
            "§¶static $N: &[u8; 4] = b\"a$d$dz\";",
            "§¶use $=T as $N;",
        ],
        outside: "",
    },
    Kind {
        letter: 'A',
        names: &["Word", "Count"],
        definitions: &["§¶type $N = $i;", "§¶type $N = $i;", "§¶type $N = $A;", "§¶use $=A as $N;"],
        outside: "",
    },
    Kind {
        letter: 'S',
        names: &["Gauge", "Dial"],
        definitions: &[
            "§#[derive(Clone, Copy)]\n¶struct $N { pub level: $i, pub at: usize }¦\n§impl $N {\n\
             pub const CAP: usize = $d + $d;\n\
             pub fn new(n: usize) -> Self {$B Self { level: n as _, at: Self::cut(n % 9) } }\n\
             pub fn read(&self, n: usize) -> usize {$B Self::cut($a) + Self::CAP }\n\
             pub fn bump(&mut self, n: usize) {$B self.at = $d; }\n\
             fn cut(n: usize) -> usize {$B n % $d }\n}\n\
             §impl From<usize> for $N { fn from(n: usize) -> Self {$B Self { level: $d, at: $d } } }\n\
             §impl std::ops::Add<usize> for $N { type Output = usize; fn add(self, n: usize) -> usize {$B $d } }",
            "§¶type $N = $^S;",
            "§¶use $=S as $N;",
        ],
        outside: "let mut it = $N::new(any()); $N::read(&it, any()); it.bump(any()); $N::from(any()) + any();",
    },
    Kind {
        letter: 'K',
        names: &["make"],
        definitions: &[
            "§¶fn $N(n: usize) -> Box<dyn crate::Reads> {$B Box::new($d as u8) }",
            "§¶fn $N(n: usize) -> $^S {$B $S::new($a) }",
            "§¶fn $N(n: usize) -> Box<$^S> {$B Box::new($S::new($a)) }",
            "§¶fn $N(n: usize) -> &'static $^S {$B Box::leak(Box::new($S::new($a))) }",
        ],
        outside: "$N(any()).read(any());",
    },
    Kind {
        letter: 'E',
        names: &["Grade", "Tone"],
        definitions: &[
            "§#[derive(Clone, Copy)]\n¶enum $N { Low = $d, High = 1$d, Top }¦\n§impl $N {\n\
             pub fn of(n: usize) -> Self {$B if n < $d { Self::Low } else if n < 7 { Self::High } else { Self::Top } }\n}",
            "§#[derive(Clone, Copy)]\n¶enum $N { Top = $C as isize, Other, High, Low }¦\n§impl $N {\n\
             pub fn of(n: usize) -> Self {$B [Self::Low, Self::Other, Self::High][n % 3] }\n}",
            "§¶type $N = $^E;",
            "§¶use $=E as $N;",
        ],
        outside: "$N::of(any());",
    },
    Kind {
        letter: TRAIT,
        names: &["Scale", "Widen"],
        definitions: &[
            "§¶trait $N: Sized {\nconst WIDTH: usize = $d;\nfn scale(self, n: usize) -> usize {$B Self::WIDTH + 20 }\n}¦\n\
             §impl $N for u8 { fn scale(self, n: usize) -> usize {$B n % $d } }\n\
             §impl $N for u32 { const WIDTH: usize = 1$d; }\n\
             §impl $N for &u8 { const WIDTH: usize = 3$d; fn scale(self, n: usize) -> usize {$B 4$d } }",
            "§¶trait $N {\nconst WIDTH: usize;\nfn scale(self, n: usize) -> usize;\n}¦\n\
             §impl<T: Copy> $N for T {\nconst WIDTH: usize = std::mem::size_of::<T>();\n\
             fn scale(self, n: usize) -> usize {$B <T as $N>::WIDTH + $d }\n}",
            "§¶use $=R as $N;",
        ],
        outside: "$N::scale(1u8, any()); $N::scale(1u32, any()); $N::scale(&1u8, any());",
    },
    Kind {
        letter: 'M',
        names: &["bend", "turn"],
        definitions: &[
            "§#[macro_export]\nmacro_rules! $U { ($$n:expr) => { $$n % $d + $d }; }\n§¶use $U as $N;",
            "$!P§macro_rules! $U { ($$n:expr) => { $/F($$n) }; }\n§¶use $U as $N;",
            "$!P§macro_rules! $U { ($$n:expr) => { { let n = $$n % 4; step!(n) + $/C } }; }\n§¶use $U as $N;",
            "$!p§#[macro_export]\nmacro_rules! $U { ($$n:expr) => { $/F($$n) }; }\n§¶use $U as $N;",
            "$!p§#[macro_export]\nmacro_rules! $U { ($$n:expr) => { $$n % 2 + $/C }; }\n§¶use $U as $N;",
        ],
        outside: "$N!(any());",
    },
    FUNCTION,
    FUNCTION,
    FUNCTION,
];

/// The top of each crate's root.
pub(super) const ROOT: &str = "«extern crate runtime;»fn rest() {}
macro_rules! five { ($$body:expr) => { { $$body; $$body; $$body; $$body; $$body } }; }
macro_rules! ballast { () => { five!(five!($$crate::rest())) }; }
macro_rules! apply { ($$f:path, $$n:expr) => { $$f($$n) }; }
macro_rules! limit { () => { LIMIT }; }
macro_rules! constant { ($$vis:vis $$name:ident = $$value:expr) => { $$vis const $$name: usize = $$value; }; }
pub trait Reads { fn read(&self, n: usize) -> usize; }
impl Reads for u8 { fn read(&self, n: usize) -> usize {$B 5$d } }
";

/// Any module may define it again, for the text that follows.
pub(super) const STEP: &str = "macro_rules! step { ($$n:expr) => { $$n % 7 + $d$d }; }\n";

pub(super) const INTEGERS: &[&str] = &["u8", "u8", "u16", "u32", "i8", "i16", "i64"];

pub(super) const ARGUMENTS: &[&str] = &["n % 4", "n % $d", "n & 1", "n.min($d)", "$d", "$d", "$C % 7", "($v) % 6"];

/// Each program has all of these.
pub(super) const VALUES: &[&str] = &[
    "$C",
    "n % ($C + 1)",
    "match $a { $C => $d, _ => 2$d }",
    "[0u8; $C].len()",
    "$T.len()",
    "⟨$T[n % $T.len()]⟩ as usize",
    "⟨$T[$a]⟩ as usize",
    "n as $A as usize",
    "<$A>::MAX as usize",
    "(n.wrapping_mul(97) as $A).leading_zeros() as usize",
    "$S::CAP",
    "$S::new($a).level as usize",
    "$S::new($a).read($a)",
    "{ let mut it = $S { level: 1, at: n }; it.bump($a); it.at }",
    "{ let it = $S { level: n.wrapping_mul(97) as _, at: 2 }; it.level as usize }",
    "$K($a).read($a)",
    "$E::High as usize",
    "$E::of($a) as usize",
    "match $E::of(n) { $E::Low => 1, $E::High => 2, $E::Top => 3, _ => 4 }",
    "<u32 as $R>::WIDTH",
    "$R::scale(3u8, $a)",
    "<u32 as $R>::scale(3, $a)",
    "$!1[3u8.scale($a), 3u32.scale($a), (&3u8).scale($a)][n % 3]",
    "$!1u8::WIDTH",
    "$!0{ use $R as _; 3u8.scale(n % 3) }",
    "$M!($a)",
    "step!($a)",
    "$!llimit!()",
    "⟪$F($a)⟫",
    "⟪$F($a)⟫",
    "⟪$F($a)⟫",
    "⟪$F($a)⟫",
    "⟪$F($a)⟫",
    "⟪$F($a)⟫",
    "{ use $C as LOCAL; LOCAL }",
    "{ const BOUND: usize = 6$d; BOUND }",
];

/// Calls that pass anything, in ways that are easy to overlook. A program has few of these, so that its functions keep
/// their contexts.
pub(super) const HIDDEN_CALLS: &[&str] = &[
    "Some(n).map($F).unwrap_or(0)",
    "{ let call: fn(usize) -> usize = $F; call(n) }",
    "{ let call = $F; call(n) }",
    "{ static CALLS: [fn(usize) -> usize; 1] = [$F]; CALLS[0](n) }",
    "{ use $F as other; other(n) }",
    "{ fn nested(n: usize) -> usize { $F(n) } nested(n) }",
    "(|m| $F(m))(n)",
    "std::iter::once(n).map(|m| $F(m)).fold(0, |_, m| m)",
    "apply!($F, n)",
    "format!(\"{}\", $F(n)).len()",
    "vec![$F(n)].len()",
    "matches!($F(n), 0..=3) as usize",
    "{ thread_local!(static CALL: fn(usize) -> usize = $F); CALL.with(|call| call(n)) }",
    "{ #[cfg(feature = \"wide\")] let m = $F(n); #[cfg(not(feature = \"wide\"))] let m = $F($d); m }",
    "{ struct Late(usize); impl Drop for Late { fn drop(&mut self) { $F(self.0); } } let _late = Late(n); $d }",
    "$M!(n)",
    "Some(n).map($S::new).map_or(0, |it| it.at)",
    "[$S::new($d)].iter().map(|it| it.read(n)).fold(0, |_, m| m)",
    "std::hint::black_box($S::new($d)).read(n)",
    "<$S>::read(&$S::from($a), n)",
    "{ let it: $S = n.into(); it.at }",
    "$S::from($a) + n",
    "$K($d).read(n)",
    "{ fn through<T: $R>(it: T, n: usize) -> usize { T::scale(it, n) } through(3u8, n) ^ through(3u32, n) }",
    "{ struct Own; impl std::ops::Deref for Own { type Target = $S; \
     fn deref(&self) -> &$S { Box::leak(Box::new($S::new(1))) } } (*Own).read(n) }",
];
