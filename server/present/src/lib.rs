//! Facts in words: one presentation model, and the formats that it is written out in.

pub mod output;
pub mod present;
