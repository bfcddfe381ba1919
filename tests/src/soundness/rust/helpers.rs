//! Functions that give their callers more than one integer, in the notation of [`super::templates`].
//!
//! `CALL(` stands for the start of a call. Mutable borrows come last among the arguments, since a tested read of any
//! other argument may look at every variable.

pub(super) struct Helper {
    /// Names among [`PARAMETERS`].
    pub parameters: &'static [&'static str],
    pub result: &'static str,
    pub bodies: &'static [&'static str],
    /// Statements that call it and look at what it gave.
    pub uses: &'static [&'static str],
}

/// Each parameter's name and its declaration.
pub(super) const PARAMETERS: [(&str, &str); 14] = [
    ("a", "mut a: $T"),
    ("b", "mut b: $T"),
    ("n", "mut n: usize"),
    ("s", "mut s: &'s [Cell]"),
    ("t", "mut t: &'s [Cell]"),
    ("p", "p: &'m mut $T"),
    ("v", "v: &'m mut Vec<Cell>"),
    ("r", "r: &'m mut Record"),
    ("input", "input: &'m mut &'s [Cell]"),
    ("best", "best: &'m mut Option<$T>"),
    ("long", "long: &'m mut Long"),
    ("pair", "pair: &'m mut Pair<impl Copy>"),
    ("one", "mut one: &'m mut $T"),
    ("other", "other: &'m mut $T"),
];

pub(super) const PRELUDE: &str = "
struct Pair<T> { first: T, count: usize }
struct Long { head: (usize, usize, usize), kept: Option<u8>, tail: (u8, u8, u8, u8), last: usize }
struct Reset<'a, T: Default>(&'a mut T);
impl<T: Default> Drop for Reset<'_, T> { fn drop(&mut self) { *self.0 = T::default(); } }
fn idle() {}
macro_rules! five_times { ($$body:expr) => { { $$body; $$body; $$body; $$body; $$body } }; }
";

/// Makes a function too large to be inlined.
pub(super) const BALLAST: &str = " five_times!(five_times!(idle()));";

pub(super) const HELPERS: &[Helper] = &[
    Helper {
        parameters: &["a", "n"],
        result: "Option<$T>",
        bodies: &["$o", "if $c { return None; } Some($e)", "let $1 = $o?;$@+1T Some($e)", "a.checked_sub($k)"],
        uses: &[
            "let mut $1 = ⟪CALL($e, $u)⟩;$@=1O if let Some($2) = $1 { let _ = $'2; }",
            "let $1 = $e;$@+1T if let Some($2) = ⟪CALL($1, $u)⟩ {$@($@+2T$W$B$@)}",
            "let $1 = ⟨⟪CALL($e, $u)⟩.unwrap()⟩;$@+1T$W",
            "let $1: $T = (|| Some(⟪CALL($e, $u)⟩? ^ 1))().unwrap_or($k);$@+1T$W",
        ],
    },
    Helper {
        parameters: &["n", "s"],
        result: "Result<usize, usize>",
        bodies: &[
            "if n < s.len() { Ok(n) } else { Err(s.len()) }",
            "if $c { return Err($u); } Ok(s.len().checked_sub($d).ok_or($u)?)",
            "s.binary_search(&$x)",
            "match n { 0 => Ok($d), 1..=4 => Ok($u), _ => Err($d) }",
        ],
        uses: &[
            "match ⟪CALL($u, $s)⟩ { Ok($1) => {$@($@+1U$W$@)} Err($2) => {$@($@+2U$W$@)} }",
            "if let Ok($1) = ⟪CALL($u, $s)⟩ { let _ = ⟨&$s[$'1..]⟩; }",
            "let $1 = ⟪CALL($u, $s)⟩.unwrap_or_else(|$2| $'2);$@+1U$W",
        ],
    },
    Helper {
        parameters: &["n", "s"],
        result: "Option<(usize, &'s [Cell])>",
        bodies: &[
            "Some((n, s.get(n..)?))",
            "let (_, $1) = s.split_first()?; Some(($u, $1))",
            "if s.len() < $d { None } else { Some((s.len(), ⟨&s[1..]⟩)) }",
        ],
        uses: &["if let Some(($1, $2)) = ⟪CALL($u, $s)⟩ {$@($@+1U$@+2S$W$B$@)}"],
    },
    Helper {
        parameters: &["n", "s"],
        result: "&'s [Cell]",
        bodies: &["if s.is_empty() { s } else { ⟨&s[1..]⟩ }", "⟨&s[..n.min(s.len())]⟩", "if $c { PRIMES } else { s }"],
        uses: &["let $1 = ⟪CALL($u, $s)⟩;$@+1S$W let _ = ⟨$#s - $#1⟩;"],
    },
    Helper {
        parameters: &["a", "n"],
        result: "($T, Vec<Cell>, bool)",
        bodies: &["($e, vec![$x; $u], $c)", "if $c { return (a, Vec::new(), false); } ($k, vec![0; n % 9], true)"],
        uses: &["let ($1, mut $2, $3) = ⟪CALL($e, $u)⟩;$@+1T$@=2V$@+3C$W"],
    },
    Helper {
        parameters: &["a", "n"],
        result: "Record",
        bodies: &["Record { x: $a, at: $u, items: vec![$x; $u], best: $c.then_some($a) }"],
        uses: &["let mut $1 = ⟪CALL($e, $u)⟩;$@=1R$W if let Some($2) = $1.best { let _ = $'2; }"],
    },
    Helper {
        parameters: &["a", "n"],
        result: "Shape",
        bodies: &[
            "if $c { Shape::Dot } else if $c { Shape::Line($a) } else { Shape::Area { wide: $a, high: $u } }",
            "if $c { return Shape::Area { wide: $d, high: n }; } shape($a, $u)",
        ],
        uses: &["match ⟪CALL($e, $u)⟩ { Shape::Area { wide: $1, high: $2 } => { let _ = ($'1, $'2); } \
             Shape::Line($3) => { let _ = $'3; } Shape::Dot => { idle(); } }"],
    },
    Helper {
        parameters: &["a", "p"],
        result: "()",
        bodies: &[
            "*p = $e;",
            "if $c { return; } ⟨*p += $d⟩;",
            "let _ = $e;",
            "*p = $d; let _reset = Reset(p);",
            "*p = $d; let $1 = Reset(&mut *p); *$1.0 = 9;",
            "*p = $d; let mut $1 = move || *p = 9; $1();",
            "*p = $d; Some(a).map(|$1| *p = $1);",
            "*p = $d; let $1 = p; *$1 = 9;",
            "let $1: *mut $T = hidden(&mut *p); *p = $d; unsafe { *$1 = 9; }",
            "*p = $d; #[cfg(windows)] { *p = 0; }",
        ],
        uses: &["⟪CALL($e, &mut $m)⟩;$W", "let $1 = $m;$@+1T for _ in 0..$d { ⟪CALL($e, &mut $m)⟩;$W }"],
    },
    Helper {
        parameters: &["a", "p"],
        result: "Option<&'m mut $T>",
        bodies: &["*p = $e; Some(p)", "if $c { *p = $d; return None; } *p = $d; Some(&mut *p)"],
        uses: &["if let Some($1) = ⟪CALL($e, &mut $m)⟩ { *$1 = $k; }$W"],
    },
    Helper {
        parameters: &["a", "one", "other"],
        result: "()",
        bodies: &[
            "*one = $d; if $c { one = other; } *one = 9;",
            "(*one, *other) = ($k, 9);",
            "std::mem::swap(one, other);",
            "*other = *one; *one = a;",
        ],
        uses: &[
            "let mut $1 = $e;$@=1T let mut $2 = $e;$@=2T ⟪CALL($e, &mut $1, &mut $2)⟩;$W",
            "let (mut $1, mut $2, mut $3) = ($k, $k, $k); { let mut $4 = &mut $1; \
             ⟪CALL($k, $4, { $4 = &mut $2; &mut $3 })⟩; let _ = ⟦read|*$4⟧; }$@=1T$@=2T$@=3T$W",
        ],
    },
    Helper {
        parameters: &["n", "v"],
        result: "bool",
        bodies: &[
            "v.push(1); $c",
            "if v.len() > n { v.pop(); return true; } false",
            "if !v.is_empty() { ⟨v[0] = 1⟩; } $c",
            "v.drain(..n.min(v.len())); $c",
            "v.push(1); let _reset = Reset(v); true",
        ],
        uses: &["⟪CALL($u, $&v)⟩;$W", "let $1 = $#v;$@+1U if ⟪CALL($u, $&v)⟩ {$W } else {$W }"],
    },
    Helper {
        parameters: &["n", "r"],
        result: "Option<usize>",
        bodies: &[
            "if r.at >= r.items.len() { return None; } ⟨r.at += 1⟩; Some(r.at)",
            "r.at = $u; r.best.take()?; r.items.pop()?; r.at = $u; Some($u)",
            "r.best = Some($a); let _guard = Guard(&mut r.x); Some(r.at)",
            "r.bump(); r.items.len().checked_sub(n)",
        ],
        uses: &[
            "if let Some($1) = ⟪CALL($u, $&r)⟩ {$@($@+1U$W$@)} else {$W }",
            "⟪CALL($u, $&r)⟩;$W if let Some($1) = $r.best { let _ = $'1; }",
            "while let Some($1) = ⟪CALL($u, $&r)⟩ {«tick();»$@($@+1U$W$@) if $c { break; } }",
        ],
    },
    Helper {
        parameters: &["n", "input"],
        result: "Result<&'s [Cell], ()>",
        bodies: &[
            "let ($1, $2) = input.split_at_checked(n).ok_or(())?; *input = $2; Ok($1)",
            "if input.len() < $d { *input = PRIMES; return Err(()); } *input = ⟨&input[1..]⟩; Ok(*input)",
        ],
        uses: &["let mut $1 = $s;$@+1S if let Ok($2) = ⟪CALL($u, &mut $1)⟩ {$@($@+2S$W$@)}$W"],
    },
    Helper {
        parameters: &["a", "best"],
        result: "()",
        bodies: &["*best = $o;", "if let Some($1) = best { *$1 = a; }", "if best.is_none() { *best = Some($e); }"],
        uses: &["⟪CALL($e, &mut $P)⟩; if let Some($1) = $P { let _ = $'1; }"],
    },
    Helper {
        parameters: &["n", "long"],
        result: "usize",
        bodies: &["long.head.1 = $u; long.last = $u; long.tail.3 = $d; long.head.0", "long.kept = None; long.last"],
        uses: &["let mut $1 = Long { head: ($u, $u, 3), kept: Some(4), tail: (5, 6, 7, 8), last: $u }; \
             let $2 = ⟪CALL($u, &mut $1)⟩; let ($3, $4, $5) = ($1.head.1, $1.last, $1.tail.3 as usize);\
             $@+2U$@+3U$@+4U$@+5U$W"],
    },
    Helper {
        parameters: &["n", "pair"],
        result: "()",
        bodies: &["pair.count = $u;", "if $c { ⟨pair.count += 1⟩; }"],
        uses: &["let mut $1 = Pair { first: $e, count: $u }; ⟪CALL($u, &mut $1)⟩; \
             let ($2, $3) = ($1.first, $1.count);$@+2T$@+3U$W"],
    },
    // The calls of these relate their arguments.
    Helper {
        parameters: &["n", "s"],
        result: "Cell",
        bodies: &["⟨s[n]⟩", "⟨s[⟨⟨s.len() - n⟩ - 1⟩]⟩"],
        uses: &[
            "let $1 = $u; if $1 < $s.len() { ⟪CALL($1, $s)⟩; }",
            "let $1 = $u; if $1 $< $s.len() { ⟪CALL($1, $s)⟩; }",
            "for $1 in 0..$s.len() { ⟪CALL($1, $s)⟩; }",
        ],
    },
    Helper {
        parameters: &["s", "t"],
        result: "()",
        bodies: &["for $1 in 0..s.len() { let _ = ⟨t[$1]⟩; }", "let _ = ⟨t.len() - s.len()⟩;"],
        uses: &[
            "⟪CALL($s, $s)⟩;",
            "if $s.len() $< PRIMES.len() { ⟪CALL($s, PRIMES)⟩; }",
            "if let Some($1) = $s.get($d..) { ⟪CALL($1, $s)⟩; }",
        ],
    },
    Helper {
        parameters: &["a", "b"],
        result: "$T",
        bodies: &["⟨b - a⟩", "if a $< b { a } else { $e }"],
        uses: &[
            "if $i <= $j { let $1 = ⟪CALL($i, $j)⟩;$@($@+1T$W$@) }",
            "let $1 = $e; let $2 = ⟪CALL($1, ⟨$1 + $d⟩)⟩;$@+1T$@+2T$W",
        ],
    },
];
