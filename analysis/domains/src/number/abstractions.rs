//! The Galois insertion of each coarser value domain into numbers.

use crate::{Abstraction, Congruence, Constant, Interval, Number, Parity, Sign};

impl Abstraction<Number> for Number {
    fn alpha(number: &Number) -> Self {
        *number
    }

    fn gamma(&self) -> Number {
        *self
    }
}

impl Abstraction<Number> for Interval {
    fn alpha(number: &Number) -> Self {
        number.interval()
    }

    fn gamma(&self) -> Number {
        (*self).into()
    }
}

impl Abstraction<Number> for Congruence {
    fn alpha(number: &Number) -> Self {
        number.congruence()
    }

    fn gamma(&self) -> Number {
        (*self).into()
    }
}

impl Abstraction<Number> for Sign {
    fn alpha(number: &Number) -> Self {
        Sign::new(number.interval().low < 0, number.contains(0), number.interval().high > 0)
    }

    fn gamma(&self) -> Number {
        self.classes().fold(Number::BOTTOM, |all, class| all.join(&class.into()))
    }
}

// Galois connections compose: these two go through a domain in between.

impl Abstraction<Number> for Parity {
    fn alpha(number: &Number) -> Self {
        Self::alpha(&number.congruence())
    }

    fn gamma(&self) -> Number {
        Abstraction::<Congruence>::gamma(self).into()
    }
}

impl Abstraction<Number> for Constant {
    fn alpha(number: &Number) -> Self {
        Self::alpha(&number.interval())
    }

    fn gamma(&self) -> Number {
        Abstraction::<Interval>::gamma(self).into()
    }
}
