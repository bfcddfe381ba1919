//! Many functions: who calls whom, in which order they are analysed, and what is kept between versions.

mod cache;
mod environment;
mod globals;
mod invariants;
mod link;
mod outline;
mod worklist;

pub(crate) use worklist::Program;
