//! How much is proved and found: the figures of docs/precision.md.

pub mod census;
pub mod code2inv;
pub mod field;
pub mod itc;
pub mod real_code;

const PAGE: &str = "precision.md";
