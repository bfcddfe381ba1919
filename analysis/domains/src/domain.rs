//! The domains a user can select. Each is embedded in [`Number`] by a Galois insertion, so one engine runs them all.

use std::fmt;
use std::str::FromStr;

use crate::widening::{Induced, Join, Ramp, Standard, Widening};
use crate::{Abstraction, Congruence, Constant, Interval, Number, Operator, Parity, Sign, Thresholds, ValueDomain};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Domain {
    Parity,
    ParitySets,
    Sign,
    Constant,
    Interval,
    Congruence,
    Zone,
    #[default]
    Full,
}

/// Evaluates `$body` with `$D` naming the value domain of `$domain`.
macro_rules! with_values {
    ($domain:expr, $D:ident => $body:expr) => {
        match $domain {
            Domain::Parity | Domain::ParitySets => with_values!(@Parity, $D => $body),
            Domain::Sign => with_values!(@Sign, $D => $body),
            Domain::Constant => with_values!(@Constant, $D => $body),
            Domain::Interval | Domain::Zone => with_values!(@Interval, $D => $body),
            Domain::Congruence => with_values!(@Congruence, $D => $body),
            Domain::Full => with_values!(@Number, $D => $body),
        }
    };
    (@$values:ty, $D:ident => $body:expr) => {{
        type $D = $values;
        $body
    }};
}

impl Domain {
    pub const ALL: [Domain; 8] = [
        Domain::Parity,
        Domain::ParitySets,
        Domain::Sign,
        Domain::Constant,
        Domain::Interval,
        Domain::Congruence,
        Domain::Zone,
        Domain::Full,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Domain::Parity => "parity",
            Domain::ParitySets => "parity-sets",
            Domain::Sign => "sign",
            Domain::Constant => "constant",
            Domain::Interval => "interval",
            Domain::Congruence => "congruence",
            Domain::Zone => "zone",
            Domain::Full => "full",
        }
    }

    /// Whether joins alone could ascend for ever.
    pub fn needs_widening(self) -> bool {
        matches!(self, Domain::Interval | Domain::Zone | Domain::Full)
    }

    /// γ ∘ α: forgets what this domain cannot say.
    #[inline]
    pub fn project(self, number: Number) -> Number {
        with_values!(self, D => Abstraction::<Number>::gamma(&D::alpha(&number)))
    }

    /// This domain's own operator.
    #[inline]
    pub fn apply(self, operator: Operator, left: &Number, right: &Number) -> Number {
        with_values!(self, D => {
            Abstraction::<Number>::gamma(&<D as ValueDomain>::apply(operator, &D::alpha(left), &D::alpha(right)))
        })
    }

    /// This domain's own widening, which is its join where no chain ascends for ever.
    pub fn widen(self, old: &Number, next: &Number, thresholds: &Thresholds) -> Number {
        match self {
            Domain::Full => old.widen(next, thresholds),
            Domain::Interval | Domain::Zone => {
                Induced::<Interval, _>::by(Ramp { thresholds, then: Standard }).propose(0, old, next)
            }
            _ => with_values!(self, D => Induced::<D, _>::by(Join).propose(0, old, next)),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Domain {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = || Self::ALL.map(Self::name).join(", ");
        let found = Self::ALL.into_iter().find(|domain| domain.name() == name);
        found.ok_or_else(|| format!("unknown domain `{name}`; the domains are {}", known()))
    }
}
