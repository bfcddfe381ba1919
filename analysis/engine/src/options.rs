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
    /// The modules are the whole program, linked by name and entered at `main`.
    pub whole_program: bool,
    /// Whether `wraparound` checks are judged.
    pub wraparound: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            domain: Domain::Full,
            thresholds: None,
            widening_delay: 1,
            narrowing_passes: 2,
            whole_program: false,
            wraparound: false,
        }
    }
}
