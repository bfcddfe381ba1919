//! Compiled with each batch of Rust programs, and no part of this crate. It reads and writes what runtime.c does.

use std::cell::{Cell, RefCell};
use std::panic;

/// How many operations and rounds a run may take.
const STEPS: u32 = 3000;

#[derive(Default)]
struct Claim {
    /// A letter and its numbers; see `Test` in claim.rs.
    tests: Vec<(String, Vec<i128>)>,
    visits: u64,
    refutations: u64,
    /// The first run that refuted it, and the values there.
    witness: (u32, Vec<i128>),
}

#[derive(Default)]
struct State {
    claims: Vec<Claim>,
    /// The operations that are being evaluated. The last is the one that a panic comes from.
    open: Vec<usize>,
    steps: u32,
    run: u32,
    random: u64,
}

struct OutOfSteps;

thread_local!(static STATE: RefCell<State> = RefCell::default());
// Running out of steps or of memory unwinds too, and does not set this.
thread_local!(static HAS_PANICKED: Cell<bool> = Cell::new(false));

/// A `u128` that is too large gives `i128::MAX`, which stands for no bound.
pub trait Wide: Copy {
    fn wide(self) -> i128;
}

macro_rules! wide {
    ($($ty:ty)*) => {
        $(impl Wide for $ty {
            fn wide(self) -> i128 {
                self.try_into().unwrap_or(i128::MAX)
            }
        })*
    };
}

impl Wide for char {
    fn wide(self) -> i128 {
        self as i128
    }
}

wide!(bool u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl<T: Wide> Wide for &T {
    fn wide(self) -> i128 {
        (*self).wide()
    }
}

pub fn wide(value: impl Wide) -> i128 {
    value.wide()
}

fn passes(kind: &str, numbers: &[i128], values: &[i128]) -> bool {
    let value = values.first().copied().unwrap_or(0);
    match (kind, numbers) {
        ("L", [low, high, 1]) => (*low..=*high).contains(&value),
        _ if values.contains(&i128::MAX) => true,
        ("L", [low, high, factors @ ..]) => {
            let sum = factors.iter().zip(values).try_fold(0i128, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?));
            sum.is_none_or(|sum| (*low..=*high).contains(&sum))
        }
        ("S", [modulus, residue]) => value.rem_euclid(*modulus) == residue.rem_euclid(*modulus),
        ("B", [zeros, ones]) => (value & zeros) as u64 == 0 && (!value & ones) as u64 == 0,
        ("X", [hole]) => value != *hole,
        _ => numbers.contains(&value),
    }
}

pub fn probe(id: usize, values: &[i128]) {
    STATE.with_borrow_mut(|state| {
        let claim = &mut state.claims[id];
        claim.visits += 1;
        if !claim.tests.iter().all(|(kind, numbers)| passes(kind, numbers, values)) {
            claim.refutations += 1;
            if claim.refutations == 1 {
                claim.witness = (state.run, values.to_vec());
            }
        }
    });
}

pub fn tick() {
    STATE.with_borrow_mut(|state| state.steps += 1);
    if STATE.with_borrow(|state| state.steps > STEPS) {
        panic::resume_unwind(Box::new(OutOfSteps));
    }
}

pub fn see<T: Wide>(id: usize, value: T, others: &[i128]) -> T {
    probe(id, &[&[value.wide()], others].concat());
    value
}

pub fn branch(id: usize, truth: bool) -> bool {
    probe(id + usize::from(!truth), &[]);
    truth
}

/// An operation's first claim is visited when it is passed, its second on a zero divisor, its third on another panic.
pub fn enter(id: usize) -> usize {
    tick();
    STATE.with_borrow_mut(|state| state.open.push(id));
    id
}

pub fn leave<T>(id: usize, value: T) -> T {
    assert_eq!(STATE.with_borrow_mut(|state| state.open.pop()), Some(id), "a jump left an operation");
    probe(id, &[]);
    value
}

/// Lives as long as a call of a function that is said never to panic.
pub struct Watch {
    id: usize,
    /// A destructor may be called on the way out of another function's panic.
    had_panicked: bool,
}

pub fn watch(id: usize) -> Watch {
    probe(id, &[]);
    Watch { id, had_panicked: HAS_PANICKED.get() }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if HAS_PANICKED.get() && !self.had_panicked {
            probe(self.id + 1, &[]);
        }
    }
}

fn random(count: u64) -> u64 {
    STATE.with_borrow_mut(|state| {
        state.random = state.random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state.random >> 33) % count
    })
}

/// Two runs in three get small numbers only, so that they get far. The others also meet every type's limits.
pub fn input() -> i128 {
    match random(if STATE.with_borrow(|state| state.run % 3 == 2) { 10 } else { 6 }) {
        0 | 1 => random(3).into(),
        2..=5 => random(12).into(),
        6 => i128::from(random(41)) - 30,
        7 => i128::from(random(1 << 31)) << random(40),
        _ => (1i128 << [7, 8, 15, 16, 31, 32, 63, 64, 127][random(9) as usize]).wrapping_add(i128::from(random(5)) - 2),
    }
}

pub fn inputs() -> impl Iterator<Item = i128> {
    (0..random(10)).map(|_| input())
}

fn read_claims() -> Vec<Claim> {
    let table = std::fs::read_to_string("claims").unwrap();
    let claim = |line: &str| {
        let (mut words, mut claim) = (line.split(' ').skip(3), Claim::default());
        while let Some(kind) = words.next() {
            let count = words.next().unwrap().parse().unwrap();
            claim.tests.push((kind.into(), words.by_ref().take(count).map(|word| word.parse().unwrap()).collect()));
        }
        claim
    };
    table.lines().skip(1).map(claim).collect()
}

fn ending(outcome: std::thread::Result<()>) -> &'static str {
    let Err(payload) = outcome else { return "finished" };
    let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    match (message, STATE.with_borrow(|state| state.open.last().copied())) {
        (None, _) => "stopped",
        (Some(message), Some(id)) if !message.contains("a jump left") => {
            let is_zero = ["by zero", "of zero", "non-zero", "step != 0"].iter().any(|it| message.contains(it));
            probe(id + if is_zero { 1 } else { 2 }, &[]);
            "trapped"
        }
        _ => "crashed",
    }
}

pub fn run(runs: u32, programs: &[(fn(u32), u64)]) {
    STATE.with_borrow_mut(|state| state.claims = read_claims());
    panic::set_hook(Box::new(|info| HAS_PANICKED.set(!info.to_string().contains("capacity overflow"))));
    for (index, &(drive, seed)) in programs.iter().enumerate() {
        for run in 0..runs * 3 {
            STATE.with_borrow_mut(|state| {
                (state.open, state.steps, state.run) = (Vec::new(), 0, run / 3);
                state.random = seed * 1_000_003 + u64::from(run) * 7919;
            });
            HAS_PANICKED.set(false);
            println!("run {index} {}", ending(panic::catch_unwind(|| drive(run % 3))));
        }
    }
    for (id, claim) in STATE.take().claims.iter().enumerate().filter(|(_, claim)| claim.visits > 0) {
        let halves: String =
            claim.witness.1.iter().map(|value| format!(" {} {}", value >> 64, *value as u64)).collect();
        println!("claim {id} {} {} {}{halves}", claim.visits, claim.refutations, claim.witness.0);
    }
}
