//! The preprocessor, through its public interface.

mod compiler;
mod conditions;
mod expansion;
mod headers;
mod incremental;
mod items;
mod limits;
mod programs;
mod support;
