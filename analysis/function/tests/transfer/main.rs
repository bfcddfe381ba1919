//! The transfer functions, at the level of the IR: a state before, some code, and the state after.

mod arithmetic;
mod calls;
mod code;
mod memory;
