//! How hard the analysis tries. A function that spends one level's budget is retried at the next.

use invar_domains::Domain;
use invar_domains::numeric::Relations;
use invar_ir::Function;

use crate::weight::weight;

/// What the result of an analysis is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// It knows only the callees, and gives a summary, a contract and perhaps a template.
    BottomUp,
    /// The same for a function that calls itself, directly or not. It gives a summary alone.
    Recursive,
    /// It also knows what the callers pass and what private globals hold, and gives facts alone.
    TopDown,
}

/// A heavier function's summary says nothing of what memory holds.
const MAX_WEIGHT_FOR_MEMORY: usize = 400;

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Whether the summary says what memory holds.
    pub(crate) follows_memory: bool,
    pub(crate) inlines: bool,
    pub(crate) unrolls: bool,
    partitions_traces: bool,
    separates_parities: bool,
    pub(crate) relations: Relations,
    pub(crate) loops: Loops,
    pub(crate) keep: Keep,
    /// Steps, never seconds, so that results do not depend on the machine.
    pub(crate) budget: u64,
    /// What the user is told if this level is the one that succeeds.
    pub(crate) shortfall: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Loops {
    /// An inner loop is solved afresh in each round of the outer.
    Restart,
    /// It goes on from its last invariant.
    Resume,
    /// Nothing is known at a loop's head.
    Havoc,
}

/// Which variables stay in the state after their last read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    None,
    /// Those that a loop's condition reads, so that they can be shown at its exit.
    Guards,
    Names,
}

/// Above this weight a function is not tried with the means that would only spend their budget.
macro_rules! modest_weight {
    () => {
        900
    };
}

macro_rules! too_heavy {
    ($consequence:literal) => {
        concat!("it passes the limit of ", modest_weight!(), " operations, so it was analysed ", $consequence)
    };
}

/// The budget of each level, as a literal that messages can quote.
macro_rules! steps {
    () => {
        600000
    };
}

macro_rules! out_of_steps {
    ($consequence:literal) => {
        concat!("it passes the limit of ", steps!(), " steps", $consequence)
    };
}

pub(crate) const OUT_OF_STEPS: &str = out_of_steps!("");

/// Why the function is not tried at all: some of the work on it grows faster than its steps.
pub(crate) fn excess(function: &Function) -> Option<&'static str> {
    if weight(function) > 50_000 {
        return Some("it passes the limit of 50000 operations");
    }
    let named = function.variables.iter().filter(|variable| variable.name.is_some());
    (named.count() > 5_000).then_some("it passes the limit of 5000 variables")
}

impl Effort {
    /// From the most precise level to the cheapest.
    pub(crate) fn levels(domain: Domain, weight: usize, keep: Keep, purpose: Purpose) -> [Self; 3] {
        let is_full = domain == Domain::Full;
        let is_modest = weight <= modest_weight!();
        let best = Self {
            follows_memory: is_full && purpose != Purpose::TopDown && weight <= MAX_WEIGHT_FOR_MEMORY,
            inlines: true,
            unrolls: is_full && is_modest,
            partitions_traces: is_full,
            separates_parities: domain == Domain::ParitySets,
            relations: match domain {
                Domain::Full if is_modest => Relations::ZonesAndEqualities,
                Domain::Full | Domain::Zone => Relations::Zones,
                _ => Relations::None,
            },
            loops: if is_modest { Loops::Restart } else { Loops::Resume },
            keep,
            budget: steps!(),
            shortfall: match (is_modest, is_full) {
                (true, _) => None,
                (false, true) => Some(too_heavy!("without equalities, and with less care for its loops")),
                (false, false) => Some(too_heavy!("with less care for its loops")),
            },
        };
        let cheaper = Self {
            follows_memory: false,
            inlines: false,
            unrolls: false,
            partitions_traces: false,
            separates_parities: false,
            relations: Relations::None,
            loops: Loops::Resume,
            shortfall: Some(out_of_steps!(", so it was analysed without relations")),
            ..best
        };
        let cheapest = Self {
            loops: Loops::Havoc,
            shortfall: Some(out_of_steps!(", so nothing is known of what its loops change")),
            ..cheaper
        };
        [best, cheaper, cheapest]
    }

    /// Whether what the parameters point to stays in the state after its last use. Each round of a loop pays for that.
    pub(crate) fn keeps_memory(&self, weight: usize, has_loops: impl FnOnce() -> bool) -> bool {
        self.follows_memory && (weight <= 100 || weight <= 250 && !has_loops())
    }

    /// How many variables have their parities kept apart. Each doubles the disjuncts.
    pub(crate) fn parities(&self, weight: usize) -> usize {
        match weight {
            _ if !self.separates_parities => 0,
            0..=150 => 6,
            151..=400 => 3,
            _ => 1,
        }
    }

    /// The most disjuncts at any point of a function of this weight.
    pub(crate) fn disjuncts(&self, weight: usize) -> usize {
        match weight {
            _ if !self.partitions_traces => 1,
            0..=60 => 6,
            61..=150 => 3,
            _ => 2,
        }
    }

    /// In a heavy function only temporaries keep paths apart, which they do for a few blocks at most.
    pub(crate) fn separates_by_names(&self, weight: usize) -> bool {
        weight <= 250
    }
}
