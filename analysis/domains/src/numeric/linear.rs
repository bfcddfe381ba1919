//! Linear forms over mathematical integers. Every operation that could overflow returns `None` instead.

use smallvec::SmallVec;

use super::Dim;

/// `Σ coefficient · dim + offset`. Terms are sorted by dim, and no coefficient is zero or `i128::MIN`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    terms: SmallVec<[(Dim, i128); 3]>,
    offset: i128,
}

pub(super) fn gcd(a: i128, b: i128) -> i128 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { i128::try_from(a).unwrap_or(1) }
}

/// `a * b + c * d`, if it can also be negated.
fn weighted_sum(a: i128, b: i128, c: i128, d: i128) -> Option<i128> {
    a.checked_mul(b)?.checked_add(c.checked_mul(d)?).filter(|&sum| sum != i128::MIN)
}

impl Linear {
    pub fn constant(offset: i128) -> Linear {
        Linear { terms: SmallVec::new(), offset }
    }

    pub fn dim(dim: Dim) -> Linear {
        Linear { terms: SmallVec::from_slice(&[(dim, 1)]), offset: 0 }
    }

    pub fn terms(&self) -> &[(Dim, i128)] {
        &self.terms
    }

    pub fn offset(&self) -> i128 {
        self.offset
    }

    pub fn as_dim(&self) -> Option<Dim> {
        match self.terms[..] {
            [(dim, 1)] if self.offset == 0 => Some(dim),
            _ => None,
        }
    }

    /// Zero for a dim that the form does not mention.
    pub fn coefficient(&self, dim: Dim) -> i128 {
        self.terms.iter().find(|term| term.0 == dim).map_or(0, |term| term.1)
    }

    pub fn mentions(&self, dim: Dim) -> bool {
        self.terms.iter().any(|term| term.0 == dim)
    }

    pub fn add(&self, other: &Linear) -> Option<Linear> {
        self.combine(1, other, 1)
    }

    pub fn sub(&self, other: &Linear) -> Option<Linear> {
        self.combine(1, other, -1)
    }

    pub fn scale(&self, factor: i128) -> Option<Linear> {
        self.combine(factor, &Linear::default(), 0)
    }

    pub fn plus(&self, constant: i128) -> Option<Linear> {
        Some(Linear { terms: SmallVec::from_slice(&self.terms), offset: self.offset.checked_add(constant)? })
    }

    /// `x - y + offset`, for two different dims.
    pub(super) fn difference(x: Dim, y: Dim, offset: i128) -> Linear {
        let terms = if x < y { [(x, 1), (y, -1)] } else { [(y, -1), (x, 1)] };
        Linear { terms: SmallVec::from_slice(&terms), offset }
    }

    /// The `x` and `y` of `x - y + offset`.
    pub(super) fn as_difference(&self) -> Option<(Dim, Dim)> {
        match self.terms[..] {
            [(x, 1), (y, -1)] | [(y, -1), (x, 1)] => Some((x, y)),
            _ => None,
        }
    }

    pub(super) fn dims(&self) -> impl Iterator<Item = Dim> {
        self.terms.iter().map(|term| term.0)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.offset == 0
    }

    /// `factor * self + other_factor * other`.
    pub(super) fn combine(&self, factor: i128, other: &Linear, other_factor: i128) -> Option<Linear> {
        let mut terms = SmallVec::new();
        let (mut ours, mut theirs) = (self.terms.iter().peekable(), other.terms.iter().peekable());
        while let Some(dim) = [ours.peek(), theirs.peek()].into_iter().flatten().map(|term| term.0).min() {
            let a = ours.next_if(|term| term.0 == dim).map_or(0, |term| term.1);
            let b = theirs.next_if(|term| term.0 == dim).map_or(0, |term| term.1);
            match weighted_sum(factor, a, other_factor, b)? {
                0 => {}
                coefficient => terms.push((dim, coefficient)),
            }
        }
        Some(Linear { terms, offset: weighted_sum(factor, self.offset, other_factor, other.offset)? })
    }

    /// Cancels `dim`, which `row` mentions, by adding a multiple of `row` to `scale * self`.
    /// Returns the sum and the positive `scale`.
    pub(super) fn eliminate(&self, dim: Dim, row: &Linear) -> Option<(Linear, i128)> {
        let (ours, theirs) = (self.coefficient(dim), row.coefficient(dim));
        let divisor = gcd(ours, theirs);
        let scale = theirs.abs() / divisor;
        Some((self.combine(scale, row, -theirs.signum() * (ours / divisor))?, scale))
    }

    /// Replaces the dims whose value is known.
    pub(super) fn substitute(&self, known: impl Fn(Dim) -> Option<i128>) -> Option<Linear> {
        let mut result = Linear::constant(self.offset);
        for &(dim, coefficient) in &self.terms {
            match known(dim) {
                Some(value) => result.offset = weighted_sum(1, result.offset, coefficient, value)?,
                None => result.terms.push((dim, coefficient)),
            }
        }
        Some(result)
    }

    /// The same quantity, in terms of the new value of `dim` after `dim := dim + step`.
    pub(super) fn shifted(&self, dim: Dim, step: i128) -> Option<Linear> {
        self.plus(self.coefficient(dim).checked_mul(step)?.checked_neg()?)
    }

    /// The greatest common divisor of the coefficients; 0 for a constant.
    pub(super) fn content(&self) -> i128 {
        self.terms.iter().fold(0, |divisor, term| gcd(divisor, term.1))
    }

    /// Divides by a positive divisor of every coefficient. The offset is rounded up, which keeps the integer
    /// solutions of `self ≤ 0`.
    pub(super) fn divided(mut self, divisor: i128) -> Linear {
        if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.offset = self.offset.div_euclid(divisor) + i128::from(self.offset % divisor != 0);
        }
        self
    }

    /// The simplest form `f` such that `f ≤ 0` has the same integer solutions as `self ≤ 0`.
    pub(super) fn simplified(self) -> Linear {
        let divisor = self.content();
        self.divided(divisor)
    }

    /// Whether the form is small enough to be worth keeping as a relation.
    pub(super) fn is_modest(&self) -> bool {
        const MAX_TERMS: usize = 5;
        const MAX_COEFFICIENT: i128 = 1 << 16;
        const MAX_OFFSET: u128 = 1 << 66;
        self.terms.len() <= MAX_TERMS
            && self.offset.unsigned_abs() <= MAX_OFFSET
            && self.terms.iter().all(|term| term.1.abs() <= MAX_COEFFICIENT)
    }
}
