//! Linear forms with an interval of slack (Miné, 2006), which also describe quotients and remainders.

use invar_domains::numeric::{Dim, Linear, Tag, Value};
use invar_domains::{Interval, Number};

use crate::state::{State, gcd};

const MAX_TERMS: usize = 5;
const MAX_DIVISOR: i128 = 1 << 16;
/// Slack beyond this says nothing that a programmer relies on.
const MAX_SLACK: i128 = 1 << 24;

/// `divisor · value` lies in `linear + slack`.
#[derive(Clone)]
pub(super) struct Form {
    linear: Linear,
    divisor: i128,
    slack: Interval,
    /// The evidence for the slack.
    tag: Tag,
}

const NO_SLACK: Interval = Interval::constant(0);

impl Form {
    pub(super) fn exact(linear: Linear) -> Self {
        Self { linear, divisor: 1, slack: NO_SLACK, tag: Tag::EXACT }
    }

    pub(super) fn of_value(value: &Value) -> Self {
        match value.number.as_constant() {
            Some(constant) => Self::exact(Linear::constant(constant)),
            None => Self {
                slack: value.number.interval(),
                tag: crate::evidence::both(value),
                ..Self::exact(Linear::constant(0))
            },
        }
    }

    pub(super) fn as_linear(&self) -> Option<&Linear> {
        (self.divisor == 1 && self.slack == NO_SLACK).then_some(&self.linear)
    }

    pub(super) fn terms(&self) -> &[(Dim, i128)] {
        self.linear.terms()
    }

    /// `self + sign · other`.
    pub(super) fn combined(&self, other: &Self, sign: i128) -> Option<Self> {
        let common = gcd(self.divisor, other.divisor);
        let (ours, theirs) = (other.divisor / common, self.divisor / common * sign);
        let linear = match (ours, theirs) {
            (1, 1) => self.linear.add(&other.linear),
            (1, -1) => self.linear.sub(&other.linear),
            _ => self.linear.scale(ours)?.add(&other.linear.scale(theirs)?),
        }?;
        let slack = self.slack.scale(ours).add(other.slack.scale(theirs));
        Self { linear, divisor: self.divisor * ours, slack, tag: self.tag.and(other.tag) }.if_useful()
    }

    pub(super) fn scaled(&self, factor: i128) -> Option<Self> {
        let common = gcd(self.divisor, factor);
        let (divisor, factor) = (self.divisor / common, factor / common);
        Self { linear: self.linear.scale(factor)?, divisor, slack: self.slack.scale(factor), tag: self.tag }.if_useful()
    }

    /// The form of a value that lies in this one plus `slack`.
    pub(super) fn loosened(&self, slack: Interval, tag: Tag) -> Option<Self> {
        let slack = self.slack.add(slack.scale(self.divisor));
        Self { slack, tag: self.tag.and(tag), ..self.clone() }.if_useful()
    }

    /// The form of a quotient that, times the positive `divisor`, lies in this one plus `rounding`.
    pub(super) fn divided(&self, divisor: i128, rounding: Interval) -> Option<Self> {
        Self { divisor: self.divisor.checked_mul(divisor)?, ..self.loosened(rounding, Tag::EXACT)? }.if_useful()
    }

    pub(super) fn divided_exactly(&self, divisor: i128) -> Option<Self> {
        let linear = self.as_linear()?;
        let part = |number: i128| (number % divisor == 0).then_some(number / divisor);
        let start = Linear::constant(part(linear.offset())?);
        let add = |sum: Linear, &(dim, factor): &(Dim, i128)| sum.add(&Linear::dim(dim).scale(part(factor)?)?);
        linear.terms().iter().try_fold(start, add).map(Self::exact)
    }

    fn if_useful(mut self) -> Option<Self> {
        if self.slack != NO_SLACK {
            let low = if self.slack.low < -MAX_SLACK { i128::MIN } else { self.slack.low };
            self.slack = Interval::new(low, if self.slack.high > MAX_SLACK { i128::MAX } else { self.slack.high });
        }
        (self.slack != Interval::TOP && self.divisor <= MAX_DIVISOR && self.terms().len() <= MAX_TERMS).then_some(self)
    }

    pub(super) fn bounds(&self, state: &State) -> Value {
        let linear = state.numbers.bounds(&self.linear);
        if self.as_linear().is_some() {
            return linear;
        }
        let Interval { low, high } = linear.number.interval().add(self.slack);
        let low = if low == i128::MIN { low } else { -(-low).div_euclid(self.divisor) };
        let high = if high == i128::MAX { high } else { high.div_euclid(self.divisor) };
        Value { number: Number::range(low, high), low: linear.low.and(self.tag), high: linear.high.and(self.tag) }
    }

    /// A linear form that is at most zero whenever `sign · value ≤ limit`, and the evidence for it.
    pub(super) fn at_most(&self, sign: i128, limit: i128) -> Option<(Linear, Tag)> {
        let least = Some(self.slack.scale(sign).low).filter(|&least| least != i128::MIN)?;
        let shift = least.checked_sub(limit.checked_mul(self.divisor)?)?;
        Some((self.linear.scale(sign)?.plus(shift)?, self.tag))
    }
}
