//! The collecting semantics, sampled: an interpreter that runs the IR on made-up inputs.
//!
//! A run ends where it fails, where it outgrows 128 bits or its steps, and where it needs something that the
//! interpreter does not follow, such as a float. What it saw until then stands.

mod evaluate;
mod execute;
mod inputs;
mod memory;
mod observe;

use invar_ir::{Linkage, Module, SiteId, VarId};

use execute::Interpreter;
use inputs::Inputs;
pub use observe::observe;

const STEPS_PER_RUN: u64 = 20_000;
const STEPS_PER_ENTRY: u64 = 1_000_000;
const STEPS_PER_MODULE: u64 = 20_000_000;

/// One run, at one [`invar_ir::Stmt::state_site`].
pub struct Visit<'a> {
    /// Its place in the module.
    pub function: u32,
    pub site: SiteId,
    values: &'a [Option<memory::Value>],
}

impl Visit<'_> {
    /// The integer variables that this run has given a value.
    pub fn integers(&self) -> impl Iterator<Item = (VarId, i128)> {
        (0..).zip(self.values).filter_map(|(index, value)| Some((VarId(index), value.as_ref()?.int().ok()?)))
    }
}

/// Runs each function that can be called from outside, up to `runs` times. The same module gives the same runs.
pub fn interpret(module: &Module, runs: u32, visit: &mut dyn FnMut(&Visit)) {
    let (functions, landmarks) = (execute::by_name(module), inputs::landmarks(module));
    let is_entry = |index: &u32| module.functions[*index as usize].linkage != Linkage::Private;
    let entries: Vec<u32> = (0..module.functions.len() as u32).filter(is_entry).collect();
    for &entry in &entries {
        let mut steps_left = STEPS_PER_ENTRY.min(STEPS_PER_MODULE / entries.len() as u64);
        for seed in 0..runs {
            let inputs = Inputs::new(seed, &landmarks);
            let mut interpreter = Interpreter::new(module, &functions, inputs, STEPS_PER_RUN.min(steps_left), visit);
            steps_left -= interpreter.run(entry);
            if steps_left == 0 || !interpreter.has_chosen() {
                break;
            }
        }
    }
}

/// The run can go no further.
#[derive(Debug)]
struct End;

type Step<T = ()> = Result<T, End>;

fn require(condition: bool) -> Step {
    if condition { Ok(()) } else { Err(End) }
}
