// Calls the function that its argument numbers, once for each line of its input, and prints how each call ends.
// The generated functions and `call` follow this text.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const STEPS: usize = 5000;

static TRIAL: AtomicUsize = AtomicUsize::new(0);
static STEPS_TAKEN: AtomicUsize = AtomicUsize::new(0);

fn step() {
    assert!(STEPS_TAKEN.fetch_add(1, Relaxed) < STEPS, "stopped");
}

impl From<u8> for Pair {
    fn from(value: u8) -> Self {
        Self { key: value.into(), value: value.into() }
    }
}

fn elements<T: From<u8>>(count: u64) -> Vec<T> {
    let filling = [0, 1, 0x7F, 0xFF][TRIAL.load(Relaxed) % 4];
    (0..count).map(|_| filling.into()).collect()
}

fn ending(message: &str) -> &'static str {
    let has = |words: &[&str]| words.iter().any(|word| message.contains(word));
    match message {
        "stopped" => "stopped",
        _ if has(&["attempt to shift"]) => "failed shift",
        _ if has(&["with overflow"]) => "overflowed",
        _ if has(&["zero"]) => "failed division",
        _ if has(&["index", "slice", "mid > len"]) => "failed index",
        _ => "failed assertion",
    }
}

fn main() {
    std::panic::set_hook(Box::new(|panic| println!("{}", ending(panic.payload_as_str().unwrap_or_default()))));
    let function = std::env::args().nth(1).unwrap().parse().unwrap();
    for (trial, line) in std::io::stdin().lines().enumerate() {
        let arguments: Vec<u64> = line.unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect();
        TRIAL.store(trial, Relaxed);
        STEPS_TAKEN.store(0, Relaxed);
        if std::panic::catch_unwind(|| call(function, &arguments)).is_ok() {
            println!("finished");
        }
    }
}
