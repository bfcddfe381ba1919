//! What a user can choose about the analysis.

use invar_domains::Domain;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub domain: Domain,
    /// Replaces the thresholds that are taken from each loop's own guards.
    pub thresholds: Option<Vec<i128>>,
    /// The joins at a loop head before it is widened.
    pub widening_delay: u32,
    pub narrowing_passes: u32,
    pub narrowing: Narrowing,
    /// The modules are the whole program, linked by name and entered at `main`.
    pub whole_program: bool,
    /// Whether `wraparound` checks are judged.
    pub wraparound: bool,
}

/// One of the operators of [`invar_domains::narrowing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Narrowing {
    Meet,
    Standard,
    CutOff(i128),
}

impl Default for Options {
    fn default() -> Self {
        Self {
            domain: Domain::Full,
            thresholds: None,
            widening_delay: 1,
            narrowing_passes: 2,
            narrowing: Narrowing::Meet,
            whole_program: false,
            wraparound: false,
        }
    }
}
