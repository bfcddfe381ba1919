//! Restricting a state by a condition.

use super::equalities::Contradiction;
use super::propagate::{Outcome, Pending};
use super::value::Bound;
use super::{Dim, Linear, Numeric, Relations, Sense, Tag, Value};

/// Longer forms only tighten bounds: their pairs of terms are too many to try.
const MAX_TERMS_FOR_DIFFERENCES: usize = 4;

impl Numeric {
    /// Meets a dim with `value` and passes the news on; `false` if nothing is left. Starts to track an untracked dim.
    #[must_use]
    pub fn refine(&mut self, dim: Dim, value: Value) -> bool {
        if !self.tighten() {
            return false;
        }
        let value = self.values.get(dim).map_or(value, |old| old.meet(&value));
        let mut pending = Pending::default();
        self.update(dim, value, &mut pending).and_then(|()| self.settle(pending)).is_ok()
    }

    /// Keeps the valuations in which `form` compares with zero as `sense` says; `false` if none is left.
    ///
    /// New bounds get `tag`, but one that rests on another dim's bound is only as good as that bound's evidence.
    #[must_use]
    pub fn assume(&mut self, form: &Linear, sense: Sense, tag: Tag) -> bool {
        if !self.tracks(form) {
            return true;
        }
        if !self.tighten() {
            return false;
        }
        let mut pending = Pending::default();
        let outcome = match sense {
            Sense::AtMostZero => self.assume_inequality(form, tag, &mut pending),
            Sense::Zero => self.assume_zero(form, tag, &mut pending),
            Sense::NonZero => self.assume_non_zero(form, tag, &mut pending),
        };
        outcome.and_then(|()| self.settle(pending)).is_ok()
    }

    fn assume_inequality(&mut self, form: &Linear, tag: Tag, pending: &mut Pending) -> Outcome {
        self.assume_at_most_zero(form, tag, pending)?;
        if self.keeps_equalities()
            && form.terms().len() > 1
            && let Some(form) = self.without_constants(form).map(Linear::simplified)
            && form.as_difference().is_none()
            && self.upper_by_zone(&form, 1).is_none_or(|bound| bound.limit > 0)
        {
            self.guards.insert(form, tag);
        }
        Ok(())
    }

    fn assume_at_most_zero(&mut self, form: &Linear, tag: Tag, pending: &mut Pending) -> Outcome {
        // What a single dim's bound means for the others is found by propagation.
        if form.terms().len() < 2 {
            return self.learn(form, tag, true, pending);
        }
        if !self.guards.all().is_empty() && self.both_bounds(form).0.is_some_and(|below| below.limit < 0) {
            return Err(Contradiction);
        }
        let rewritings = self.rewritings(form);
        self.learn(form, tag, true, pending)?;
        rewritings.iter().try_for_each(|rewriting| self.learn(&rewriting.form, tag, false, pending))
    }

    /// Draws bounds and differences from `form ≤ 0` as it is written.
    fn learn(&mut self, form: &Linear, tag: Tag, retag: bool, pending: &mut Pending) -> Outcome {
        if self.upper_by_zone(form, -1).is_some_and(|below| below.limit < 0) {
            return Err(Contradiction);
        }
        self.limit_each(form, 1, tag, retag, pending)?;
        if self.kept == Relations::None || form.terms().len() > MAX_TERMS_FOR_DIFFERENCES {
            return Ok(());
        }
        for &(x, plus) in form.terms().iter().filter(|term| term.1 > 0) {
            for &(y, minus) in form.terms().iter().filter(|term| term.1 < 0) {
                // `k(x - y) ≤ k(x - y) - form`, in which `k` can cancel either of the two.
                let through = |k: i128| {
                    let rest = Linear::difference(x, y, 0).combine(k, form, -1)?;
                    Some(self.upper_by_zone(&rest, 1)?.over(k))
                };
                let best = if plus == -minus { through(plus) } else { Bound::tighter(through(plus), through(-minus)) };
                if let Some(bound) = best {
                    self.add_difference(x, y, Bound { tag: tag.and(bound.tag), ..bound }, pending)?;
                }
            }
        }
        Ok(())
    }

    fn assume_zero(&mut self, form: &Linear, tag: Tag, pending: &mut Pending) -> Outcome {
        self.assume_at_most_zero(form, tag, pending)?;
        if let Some(negated) = form.scale(-1) {
            self.assume_at_most_zero(&negated, tag, pending)?;
        }
        if form.terms().len() > 1 && self.keeps_equalities() {
            self.add_equality(form, pending)?;
            form.dims().for_each(|dim| pending.value_changed(dim));
        }
        Ok(())
    }

    fn assume_non_zero(&mut self, form: &Linear, tag: Tag, pending: &mut Pending) -> Outcome {
        let Some(plain) = self.without_constants(form) else { return Ok(()) };
        if plain.terms().len() < 2 {
            return self.exclude_root(&plain, tag, pending);
        }
        if let Some((reduced, _)) = self.equalities.reduce(&plain) {
            self.exclude_root(&reduced, tag, pending)?;
        }
        let (below, above) = self.both_bounds(&plain);
        for (sign, bound) in [(1, above), (-1, below)] {
            if bound.is_some_and(|bound| bound.limit == 0)
                && let Some(strict) = plain.scale(sign).and_then(|form| form.plus(1))
            {
                self.assume_inequality(&strict, tag, pending)?;
            }
        }
        Ok(())
    }

    /// Learns `form ≠ 0` if the form has at most one dim.
    fn exclude_root(&mut self, form: &Linear, tag: Tag, pending: &mut Pending) -> Outcome {
        match *form.terms() {
            [] if form.offset() == 0 => Err(Contradiction),
            [(dim, factor)] if form.offset().checked_rem(factor) == Some(0) => {
                let root = Bound::new(form.offset() / factor, tag).map(|negated| -negated.limit);
                let (Some(old), Some(root)) = (self.get(dim), root) else { return Ok(()) };
                let range = old.number.interval();
                let low = if range.low == root { tag } else { old.low };
                let high = if range.high == root { tag } else { old.high };
                self.update(dim, Value { number: old.number.excluding(root), low, high }, pending)
            }
            _ => Ok(()),
        }
    }
}
