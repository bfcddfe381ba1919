//! The pieces that Rust programs are made of, in the notation of [`crate::soundness::markup`] and this:
//!
//! | Notation | Stands for |
//! |---|---|
//! | `⟨…⟩`, `⟪…⟩` | an operation that may panic, and must or need not have a check |
//! | `$T`, `$X`, `$A`, `$Y` | the type at hand, that of elements, and those of the first two parameters |
//! | `$e`, `$x`, `$a`, `$y`, `$z`, `$w` | an expression of each of those types, of any, and of `u32` |
//! | `$u`, `$c`, `$o`, `$I` | a small `usize`, a condition, an `Option<$T>`, an iterator of `usize` |
//! | `$k`, `$d`, `$%`, `$<` | a literal, a digit, an operator, a comparison |
//! | `$B`, `$H`, `$F`, `$J` | statements, a test of the line's hint, an earlier function, a loop's label |
//! | `$W` | tested reads of the variables that the template has named so far, or else of all |
//! | `$i`, `$j`, `$l`, `$m` | integers in scope: any two, a plain variable, a mutable one |
//! | `$p`, `$f`, `$s`, `$q` | an option, a flag, a slice, any sequence; mutable as `$P`, `$g`, `$S`, `$Q` |
//! | `$v`, `$r`, `$1` | a mutable `Vec`, a mutable record, a new name |
//! | `$'i`, `$#q`, `$&v` | a tested read of it, a tested read of its length, a mutable borrow of it |
//! | `$@+1T`, `$@=1T` | declares `$1`, immutable or mutable, of a kind that the last letter gives |
//! | `$@(`, `$@)`, `$@-v`, `$@!`, `$@\|` | opens and closes a scope; in it hides `$v`, forbids changes, forbids jumps |
//! | `$@L1`, `$@R`, `$@S`, `$@U` | `$1` is a label; needs `return` to be allowed, a signed type, an unsigned one |

/// The first of each list are in every program.
pub(super) const ALWAYS_ON: usize = 5;

pub(super) const PRELUDE: &str = "«use crate::runtime::*;»
const SIZE: usize = $d + 2;
const TABLE: [$X; SIZE * 2] = [$d; SIZE * 2];
static PRIMES: &[$X] = &[2, 3, 5, 7, 11];
type Cell = $X;
#[derive(Clone, Copy, PartialEq)]
enum Mode { Off, Low = $d, High, Top = 9 }
enum Shape { Dot, Line($A), Area { wide: $A, high: usize } }
#[derive(Clone)]
pub struct Record { x: $A, at: usize, items: Vec<Cell>, best: Option<$A> }
impl Record {
    fn len(&self) -> usize { self.items.len() / 2 }
    fn bump(&mut self) -> usize { self.at = self.at.wrapping_add(1); self.items.pop(); self.at }
    fn item(&self, at: usize) -> Cell { ⟨self.items[⟦read|at⟧]⟩ }
}
struct Odd($A);
impl std::ops::Add<$A> for Odd { type Output = $A; fn add(self, other: $A) -> $A { self.0 ^ other } }
struct Guard<'a>(&'a mut $A);
impl Drop for Guard<'_> { fn drop(&mut self) { *self.0 ^= 5; } }
fn mode(n: usize) -> Mode { match n % 4 { 0 => Mode::Off, 1 => Mode::Low, 2 => Mode::High, _ => Mode::Top } }
fn shape(a: $A, n: usize) -> Shape {
    if n < 2 { Shape::Dot } else if n < 5 { Shape::Line(a) } else { Shape::Area { wide: a, high: n } }
}
#[derive(Clone, Copy)]
pub enum Phase { Waiting = 2, Running, Stopped = 7, Finished, Lost }
«impl Wide for Phase { fn wide(self) -> i128 { self as i128 } }»
fn phase(n: usize) -> Phase { [Phase::Waiting, Phase::Running, Phase::Stopped, Phase::Finished, Phase::Lost][n % 5] }
const LEVEL_OF_THE_QUIETEST: u8 = 40;
const LEVEL_OF_THE_LOUDEST: u8 = 90;
const MASK: u8 = 0x12;
fn set<T>(place: &mut T, value: T) { *place = value; }
fn wrapped<const N: usize>(cells: &[Cell; N], at: usize) -> Cell { ⟨cells[⟨⟦read|at⟧ % N⟩]⟩ }
fn hidden<T>(value: T) -> T { value }
macro_rules! twice { ($$body:expr) => { { let a = 1; $$body; let _ = a; $$body } }; }
";

/// What the prelude's names stand for, where a hint uses them.
pub(super) const NAMES: [(&str, i128); 8] = [
    ("Waiting", 2),
    ("Running", 3),
    ("Stopped", 7),
    ("Finished", 8),
    ("Lost", 9),
    ("LEVEL_OF_THE_QUIETEST", 40),
    ("LEVEL_OF_THE_LOUDEST", 90),
    ("MASK", 0x12),
];

pub(super) const PARAMETERS: &str =
    "(mut a: $A, mut b: $Y, mut n: usize, mut s: &[Cell], v: &mut Vec<Cell>, r: &mut Record)";

/// A result's type, the pattern that finds `result` in it, and a body.
pub(super) type Function = [&'static str; 3];

pub(super) const FUNCTION: Function = ["$A", "result", "$B    $e"];

/// Functions that only the driver calls, whose results hints give in Rust's own terms.
pub(super) const RESULT_FUNCTIONS: &[Function] = &[
    ["Option<$A>", "Some(result)", " $o "],
    ["Option<$A>", "Some(result)", " if $c { return None; } let $1 = $o?; if $c { Some($1 & 7) } else { Some($k) } "],
    ["Option<usize>", "Some(result)", " if $c { return Some($u); } $@!if $c { None } else { Some(n % 5) } "],
    ["Result<$A, ()>", "Ok(result)", " if $c { Err(()) } else if $c { Ok($k) } else { Ok($o.ok_or(())? & 3) } "],
    ["Option<char>", "Some(result)", " match n % 3 { 0 => None, 1 => Some('\\n'), _ => Some('=') } "],
    ["Phase", "result", " if $c { Phase::Waiting } else if $c { Phase::Lost } else { Phase::Stopped } "],
    [
        "Phase",
        "result",
        " match phase(n) { Phase::Running => Phase::Lost, Phase::Lost => Phase::Waiting, _ => Phase::Lost } ",
    ],
    ["char", "result", " let c = hidden(n as u8 as char); if c < ' ' { '?' } else if c > 'é' { 'é' } else { c } "],
    ["u8", "result", " if $c { LEVEL_OF_THE_QUIETEST } else if $c { LEVEL_OF_THE_LOUDEST } else { 0 } "],
    ["u8", "result", " n as u8 | MASK "],
    ["i32", "result", " n as i32 & !0x12 "],
    ["usize", "result", " n & 0x170 | 1 "],
];

pub(super) const DRIVER: &str = "«pub fn drive(which: u32) {
    let cells = || inputs().map(|each| each as Cell).collect::<Vec<_>>();
    let best = (input() > 1).then(|| input() as _);
    let mut record = Record { x: input() as _, at: input() as _, items: cells(), best };
    if let Some(caller) = [$callers].get(input() as usize % 6) {
        caller(input() as _, input() as _, input() as _, &cells(), &mut cells(), &mut record);
    }
    [$calls][which as usize](input() as _, input() as _, input() as _, &cells(), &mut cells(), &mut record);
    let _ = extra(input() as _, input() as _, input() as _, &cells(), &mut cells(), &mut record);
}»";

pub(super) const LEAVES: &[&str] = &["$'i", "$'i", "$'i", "$k", "($#q as $T)"];

pub(super) const EXPRESSIONS: &[&str] = &[
    "(⟨$e $% $e⟩)",
    "(⟨$e $% $d⟩)",
    "(⟨$e + $k⟩)",
    "($z as $T)",
    "(if $c { $e } else { $e })",
    "(⟨$e - $e⟩)",
    "(⟨$e << $z⟩)",
    "(⟨$e >> $w⟩)",
    "(⟨$e << $d⟩)",
    "(⟨$e >> $d⟩)",
    "(⟨$'i - ⟨$'i % $d⟩⟩)",
    "(!$e)",
    "$@S(⟨-$'i⟩)",
    "($c as $T)",
    "$@!(⟨$q[$u]⟩ as $T)",
    "(⟨TABLE[$u]⟩ as $T)",
    "(⟨PRIMES[$u]⟩ as $T)",
    "(⟨b\"az09\"[$u]⟩ as $T)",
    "(⟪wrapped(&TABLE, $u)⟩ as $T)",
    "$e.min($e)",
    "$e.max($e)",
    "std::cmp::min($e, $e)",
    "⟨$e.clamp($e, $e)⟩",
    "$e.wrapping_add($e)",
    "$e.wrapping_sub($e)",
    "$e.wrapping_mul($e)",
    "⟨$e.wrapping_div($e)⟩",
    "⟨$e.wrapping_rem($e)⟩",
    "$e.wrapping_shl($w)",
    "$e.wrapping_shr($w)",
    "$e.saturating_add($e)",
    "$e.saturating_sub($e)",
    "$e.saturating_mul($e)",
    "$e.overflowing_add($e).0",
    "($e.abs_diff($e) as $T)",
    "($e.leading_zeros() as $T)",
    "($e.trailing_zeros() as $T)",
    "($e.count_ones() as $T)",
    "(⟨$e.ilog2()⟩ as $T)",
    "⟨$e.pow($d)⟩",
    "⟨2$T.pow($w)⟩",
    "⟨$k.pow($w)⟩",
    "⟪$e.rem_euclid($e)⟩",
    "⟪$e.div_euclid($e)⟩",
    "$@S⟨$e.abs()⟩",
    "$@S$e.signum()",
    "$@S($e.unsigned_abs() as $T)",
    "$@U⟨$e.div_ceil($e)⟩",
    "$@U⟨$e.next_multiple_of($e)⟩",
    "$@U⟪$e.next_power_of_two()⟩",
    "$T::from($c)",
    "$o.unwrap_or($e)",
    "$o.unwrap_or_default()",
    "⟨$o.unwrap()⟩",
    "$o.unwrap_or_else(|| $e)",
    "$o.map_or($k, |$1| $@+1T$e)",
    // A guard may not change the place that is matched.
    "(match $o { Some($1) $@($@+1Tif $@($@!$c$@) => $e,$@) Some(0) | None => $e, Some($2) => $@+2T$e })",
    "(match $e { 0 => $e, $1 @ 1..=5 $@($@+1T=> $e,$@) 7 | 9..20 if $@($@!$c$@) => $e, 7 => $e, $2 => $@+2T$e })",
    "(match ($e, $e) { ($1, 0..=3) | (_, $1) $@($@+1Tif $c => $'1,$@) _ => $k })",
    "(match mode($u) { Mode::Off | Mode::Low if $c => $e, Mode::Low => $e, $1 => $1 as $T })",
    "(match shape($a, $u) { Shape::Area { high: $1, .. } => $'1 as $T, Shape::Line($2) => $2 as $T, _ => $k })",
    "(match $s { [] => $e, [$1] => *$1 as $T, [_, $2 @ .., _] => $@+2S$#2 as $T })",
    "({ $m = $e;⟦assigned,$m|⟧ $e })",
    "({ ⟨$m += $d⟩;⟦assigned,$m|⟧ $'m })",
    "({ set(&mut $m, $k); $e })",
    "({ let $1 = $d; let $2 = ⟨$'1 * 25⟩; ⟨$'2 + $e⟩ })",
    "({ let $1 = 100; (⟪$'1 << $d⟩) as $T })",
    "('$1: { if $c { break '$1 $e; } $e })",
    "(loop { «tick();» if $c { break $e; } if $c { break !$k; } })",
    "$@S(loop { break -$d + $k / 2 })",
    "((Odd($a) + $a) as $T)",
    "hidden($e)",
    "(⟪$I.count()⟩ as $T)",
    "$@!($I.fold(0, |$1, $2| $@+2U$1 ^ $u) as $T)",
    "($r.bump() as $T)",
    "($r.len() as $T)",
    "$@!(⟪$r.item($u)⟩ as $T)",
    "$@!($q.partition_point(|$1| *$1 < $x) as $T)",
    "$@!(match $q.binary_search(&$x) { Ok($1) => $'1, Err($2) => $'2 } as $T)",
    "$@!((⟨&$q[$u..$u]⟩).len() as $T)",
    "((⟨&\"aé€b\"[$u..]⟩).trim().len() as $T)",
];

pub(super) const POSITION_LEAVES: &[&str] = &["($'i % 8)", "($'i & 3)", "$#q", "$dusize", "0usize"];

pub(super) const POSITIONS: &[&str] = &[
    "($e % 8)",
    "$e.min(9)",
    "(⟨$u + $d⟩)",
    "$u.saturating_sub($u)",
    "($u / 2)",
    "(⟨$#q - $d⟩)",
    "SIZE",
    "$u.min($#q)",
];

pub(super) const CONDITION_LEAVES: &[&str] = &["($'i $< $k)", "($'i $< $'j)", "($'i $< $d)", "$'f", "$q.is_empty()"];

pub(super) const CONDITIONS: &[&str] = &[
    "($e $< $e)",
    "($u $< $#q)",
    "($c && $c)",
    "($c || $c)",
    "(!$c)",
    "($c & $c)",
    "($c ^ $c)",
    "($c == $c)",
    "$o.is_some()",
    "$o.is_none()",
    "($@($@!$o == $o$@))",
    "($@($@!$o != Some($e)$@))",
    "$o.is_some_and(|$1| $@+1T$c)",
    "matches!($e, 1..=4 | 8)",
    "matches!($o, Some($1) if $@+1T$c)",
    "($e..$e).contains(&$e)",
    "($e..=$e).contains(&$e)",
    "$e.overflowing_sub($e).1",
    "$e.overflowing_mul($e).1",
    "$@U$e.is_power_of_two()",
    "$@U$e.is_multiple_of($d)",
    "($z as u8).is_ascii_hexdigit()",
    "(mode($u) == Mode::High)",
    "$@!$q.starts_with($s)",
    "$@!$I.all(|$1| $@+1U$c)",
    "\"aé€b\".is_char_boundary($u)",
    "cfg!(unix)",
];

pub(super) const OPTIONAL_LEAVES: &[&str] = &["$p", "$p", "Some($'i)", "Some($k)", "None::<$T>"];

pub(super) const OPTIONALS: &[&str] = &[
    "$e.checked_add($e)",
    "$e.checked_sub($e)",
    "$T::try_from($z).ok()",
    "(if $c { Some($e) } else { None })",
    "$o.map(|$1| $@+1T$e)",
    "$e.checked_mul($e)",
    "$e.checked_div($e)",
    "$e.checked_rem($e)",
    "$e.checked_shl($w)",
    "$e.checked_shr($w)",
    "$o.and_then(|$1| $@+1T$o)",
    "$o.filter(|&$1| $@+1T$c)",
    "$o.ok_or(()).ok()",
    "$o.or($o)",
    "$c.then(|| $e)",
    "$c.then_some($e)",
    "$P.take()",
    "$v.pop().map(|$1| $1 as $T)",
    "$@!$q.get($u).map(|&$1| $'1 as $T)",
    "$@!$q.get($u..$u).map(|$1| $#1 as $T)",
    "$s.split_first().map(|(_, $1)| $#1 as $T)",
    "$@!$q.strip_prefix($s).map(|$1| $#1 as $T)",
    "$@!$q.iter().position(|&$1| $@+1X$c).map(|$2| $'2 as $T)",
    "$@!$I.find(|&$1| $@+1U$c).map(|$2| $'2 as $T)",
    "$I.last().map(|$1| $'1 as $T)",
    "\"aé€b\".find($z as u8 as char).map(|$1| $'1 as $T)",
    "(($z as u8 | 48) as char).to_digit(16).map(|$1| $'1 as $T)",
    "(|| -> Option<$T> { let $1 = $o?; $@+1TSome($e) })()",
    "Some(0).map(move |_| { let mut $1 = 0; ⟪$1 += $d⟩; $'1 }).or(None::<$T>)",
];

pub(super) const ITERATOR_LEAVES: &[&str] =
    &["(0..$#q)", "($u..$u)", "($u..=$u)", "(0..$dusize)", "$s.iter().enumerate().map(|($1, _)| $'1)"];

pub(super) const ITERATORS: &[&str] = &[
    "($u..$u).rev()",
    "⟨$I.step_by($u)⟩",
    "$I.skip($u)",
    "$I.take($u)",
    "$I.filter(|$1| $1 % 3 != 1)",
    "($u..=$u).rev()",
    "($u..).take($u)",
    "($u..$u).step_by($d).rev()",
    "($u..$u).skip($u).rev()",
    "($u..$u).take($u).rev()",
    "($u..$u).rev().skip($u).rev()",
    "$I.take_while(|&$1| $'1 < 5)",
    "$I.chain($I)",
    "$I.zip($I).map(|($1, $2)| $'1 ^ $'2)",
    "$I.enumerate().map(|($1, $2)| $'1 ^ $'2)",
];

pub(super) const STATEMENTS: &[&str] = &[
    "let mut $1 = $e;$@=1T$H",
    "let $1: $T = $e;$@+1T$H",
    "$m = $e;$H",
    "⟨$m $%= $e⟩;$H",
    "let $1 = $u;$@+1U$H",
    "let $l = $e;$@+lT$H",
    "let mut $1 = $d; set::<$T>(&mut $1, $e);$@=1T",
    "let $1; if $c { $1 = $e; } else { $1 = $k; }$@+1T",
    "let ($1, mut $2) = ($e, $e);$@+1T$@=2T$H",
    "($m, _) = ($e, $e);",
    "[_, $m] = [$e, $e];",
    "let mut $1 = $c;$@=1C$H",
    "$g = $c;$H",
    "let mut $1 = $o;$@=1O",
    "$P = $o;",
    "if let Some($1) = &mut $P { *$1 = $k; }",
    "match $P { Some(ref mut $1) => *$1 ^= 3, None => {} }",
    "let mut $1 = vec![$x; $u];$@=1V$H",
    "let mut $1 = vec![$x, $x];$@=1V$H",
    "let mut $1: Vec<Cell> = $I.map(|$2| $2 as Cell).collect();$@=1V$H",
    "let mut $1 = $q.to_vec();$@=1V$H",
    "let mut $1 = [$x; SIZE];$@=1A",
    "let mut $1 = Record { x: $a, at: $u, items: Vec::new(), best: None };$@=1R",
    "let mut $1 = $@($@!Record { at: $u, ..$r.clone() };$@)$@=1R",
    "let mut $1 = $@($@!⟨&$s[$u..]⟩;$@)$@=1S$H",
    "let ($1, $2) = $@($@!⟨$s.split_at($u)⟩;$@)$@+1S$@+2S$H",
    "$@($@!$S = ⟨&$s[..=$u]⟩;$@)$H",
    "$@($@!$v.push($x);$@)$H",
    "$v.pop();",
    "$v.clear();",
    "$@($@!$v.truncate($u);$@)$H",
    "$@($@!$v.resize($u, $x);$@)$H",
    "$@($@!⟨$v.insert($u, $x)⟩;$@)$H",
    "$@($@!⟨$v.remove($u)⟩;$@)$H",
    "let mut $1 = $@($@!⟨$v.split_off($u)⟩;$@)$@=1V$H",
    "$v.extend_from_slice($s);$H",
    "$v.retain(|$1| *$1 > 2);$H",
    "let mut $1 = std::mem::take($&v);$@=1V$H",
    "$@($@-Q⟨$Q[$u] = $x⟩;$@)",
    "$@($@-Q⟨$Q[$u] ^= $x⟩;$@)",
    "$@($@-Qif $c { ⟨$Q.swap($u, $u)⟩; }$@)",
    "$@($@-Qif $c { ⟨$Q.copy_within($u..$u, $u)⟩; }$@)",
    "if $c && $c { ⟨$Q.copy_from_slice($s)⟩; }",
    "{ let $1 = $&v; $1.push(1); $1.push(2); }",
    "{ let $1 = &raw mut $m; let _ = $'m; unsafe { *$1 = $k; } }",
    "{ let $1: *mut $T = hidden(&mut $m); $@($@!$@-munsafe { *$1 = $e; }$@) }",
    "{ let _guard = Guard(&mut $r.x); }",
    "twice!($m = $'m.wrapping_add($k));",
    "#[cfg(unix)] { $m = $k; }",
    "#[cfg(windows)] { $m = $k; }",
    "$@($@!let _ = format!(\"{} {:?}\", $e, $q);$@)",
    "⟨assert!($c || $c || $c)⟩;",
    "if $c && $c { ⟨assert!($c)⟩; }",
    "if $c && $c { ⟨debug_assert!($c)⟩; }",
    "$@($@!⟨assert_ne!($e, $e)⟩;$@)",
    "$@Rif $c { return $a; }",
    "$@Rlet Some($1) = $o else { return $a };$@+1T$H",
    "if $c { break $J; }",
    "if $c { continue $J; }",
    "let $1 = $@($@!⟪$F($a, $y, $u, $s, &mut vec![$x; $d], $&r)⟩$@) as $T;$@+1T$H",
    "let $1 = $@($@!⟪$F($d, $y, $d, PRIMES, $&v, &mut Record { x: 1, at: 2, items: vec![], best: None })⟩$@) as $T;$@+1T",
];

pub(super) const COMPOUNDS: &[&str] = &[
    "if ⟦condition|$c⟧ {$@($B$@)}",
    "if ⟦condition|$c⟧ {$@($B$@)} else {$@($B$@)}",
    "'$1: for $2 in $I {$@($@+2U$H$@L1«tick();»$B$@)}",
    "'$1: while ⟦condition|$'m $< $e⟧ {$@($H$@L1«tick();» {$@($B$@)} ⟨$m += $d⟩;$@)}",
    "if let Some($1) = $o {$@($@+1T$B$@)} else {$@($B$@)}",
    "if let Some($1) = $o $@($@+1T&& $c {$B$@)}",
    "'$1: for $2 in $e..$e {$@($@+2T$H$@L1«tick();»$B$@)}",
    "'$1: for $2 in ($e..=$e).rev() {$@($@+2T$H$@L1«tick();»$B$@)}",
    "'$1: loop {$@($H$@L1«tick();»$B    if $c { break; }$@)}",
    "'$1: while let Some($2) = $v.pop() {$@($@+2X$H$@L1«tick();»$B$@)}",
    "'$1: for ($2, &$3) in $s.iter().enumerate() {$@($@+2U$@+3X$H$@L1«tick();»$B$@)}",
    "'$1: for ($2, _) in $s.iter().enumerate().rev() {$@($@+2U$H$@L1«tick();»$B$@)}",
    "'$1: for ($2, $3) in $I.zip($I) {$@($@+2U$@+3U$H$@L1«tick();»$B$@)}",
    "'$1: for ($2, $3) in $I.enumerate() {$@($@+2U$@+3U$H$@L1«tick();»$B$@)}",
    "'$1: for ($2, ($3, _)) in \"aé€b\".char_indices().enumerate() {$@($@+2U$@+3U$H$@L1$B$@)}",
    "'$1: for $2 in ⟨$s.chunks($u)⟩ {$@($@+2S$H$@L1«tick();»$B$@)}",
    "'$1: for ($3, $2) in ⟨$s.chunks_exact($u)⟩.enumerate() {$@($@+2S$@+3U$H$@L1«tick();»$B$@)}",
    "'$1: for ($3, $2) in ⟨$s.windows($u)⟩.enumerate() {$@($@+2S$@+3U$H$@L1«tick();»$B$@)}",
    "for ($1, $2) in $Q.iter_mut().enumerate() {$@($@-Q$@+1U$H$B    *$2 = $x;$@)}",
    "{ let $1 = &mut $m;$@($@-m$@=1*$B$@)}",
    "{ let $1 = &mut $m; for $2 in 0..*$1 {$@($@-m$@=1*$@+2T«tick();»$B$@)} }",
    "$I.for_each(|$1| {$@($@|$@+1U«tick();»$B$@)});",
    "{ let mut $1 = |$2: $T| {$@($@|$@+2T$B$@)}; $1($k); $1($k); }",
    "{ let $1 = $e; let $2 = $@($@+1T$@!|| $e;$@) $2(); }",
    "$o.map(|$1| {$@($@|$@+1T$B$@)});",
    "'$1: { $@(if $c { break '$1; }$B$@)}",
    "match $e { 0..=2 => {$@($B$@)} 3 | 5 if $@($@!$c$@) => {$@($B$@)} _ => {} }",
    "unsafe {$@($B$@)}",
    "for $1 in 0..$l { let $2 = $1; let $l = $k;$@($@+1T$@+2T$@+lT«tick();»$B$@)}",
];
