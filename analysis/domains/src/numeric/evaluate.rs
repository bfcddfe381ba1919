//! Bounding a linear form through the values, the differences, the equalities and the guards.

use smallvec::SmallVec;

use super::differences::Edge;
use super::value::Bound;
use super::{Dim, Linear, Numeric, Tag, Value};

/// How many ways of writing one form are tried.
const MAX_REWRITINGS: usize = 8;

/// A form that equals `scale` times the original one, for a positive `scale`.
pub(super) struct Rewriting {
    pub(super) form: Linear,
    pub(super) scale: i128,
}

impl Numeric {
    /// The range of a form. A bound has a tag when everything that it was computed from has one.
    pub fn bounds(&self, form: &Linear) -> Value {
        // Relations have already been propagated into each single value.
        let is_direct = self.relation_count() == 0 || (form.terms().len() < 2 && !self.loose);
        let own = form.as_dim().and_then(|dim| self.get(dim));
        if is_direct {
            return own
                .unwrap_or_else(|| Value::between(self.upper_by_values(form, -1), self.upper_by_values(form, 1)));
        }
        let (below, above) = self.both_bounds(form);
        let found = Value::between(below, above);
        let value = own.map_or(found, |own| found.meet(&own));
        // Crossed bounds mean that the state is empty, which callers learn from `assume` alone.
        if value.number.is_bottom() { own.unwrap_or(Value::between(None, above)) } else { value }
    }

    /// Upper bounds of `-form` and of `form`.
    pub(super) fn both_bounds(&self, form: &Linear) -> (Option<Bound>, Option<Bound>) {
        let (mut below, mut above) = (self.upper_by_guards(form, -1), self.upper_by_guards(form, 1));
        for Rewriting { form, scale } in self.rewritings(form) {
            below = Bound::tighter(below, self.upper_by_guards(&form, -1).map(|bound| bound.over(scale)));
            above = Bound::tighter(above, self.upper_by_guards(&form, 1).map(|bound| bound.over(scale)));
        }
        (below, above)
    }

    /// Other ways to write a form: without pivots, and either of the two with one dim traded for the rest of a row.
    pub(super) fn rewritings(&self, form: &Linear) -> Vec<Rewriting> {
        let mut found = Vec::new();
        if !self.equalities.rows().iter().any(|row| form.dims().any(|dim| row.mentions(dim))) {
            return found;
        }
        let reduced = self.equalities.reduce(form).filter(|(reduced, _)| reduced != form);
        found.extend(reduced.clone().map(|(form, scale)| Rewriting { form, scale }));
        for (start, scale) in [(form, 1)].into_iter().chain(reduced.as_ref().map(|(form, scale)| (form, *scale))) {
            // The zone knows as much about one side of a plain difference as about the other.
            for row in self.equalities.rows().iter().filter(|row| row.as_difference().is_none()) {
                for dim in start.dims().filter(|&dim| row.mentions(dim)) {
                    if found.len() < MAX_REWRITINGS
                        && let Some((traded, factor)) = start.eliminate(dim, row)
                        && let Some(scale) = scale.checked_mul(factor)
                        && traded != *form
                        && found.iter().all(|other| other.form != traded)
                    {
                        found.push(Rewriting { form: traded, scale });
                    }
                }
            }
        }
        found
    }

    /// An upper bound of `sign * form`, trying to cancel one of its dims against each guard.
    fn upper_by_guards(&self, form: &Linear, sign: i128) -> Option<Bound> {
        let mut best = self.upper_by_zone(form, sign);
        for guard in self.guards.all() {
            let same_way = |term: &&(Dim, i128)| guard.form.coefficient(term.0).signum() == sign * term.1.signum();
            if let Some(&(dim, _)) = form.terms().iter().find(same_way)
                && let Some((rest, scale)) = form.eliminate(dim, &guard.form)
                && let Some(bound) = self.upper_by_zone(&rest, sign)
            {
                best = Bound::tighter(best, Some(Bound { tag: guard.tag.and(bound.tag), ..bound.over(scale) }));
            }
        }
        best
    }

    /// An upper bound of `sign * form`, greedily pairing terms of opposite signs into known differences.
    pub(super) fn upper_by_zone(&self, form: &Linear, sign: i128) -> Option<Bound> {
        if form.terms().len() < 2 || self.differences.edges().is_empty() {
            return self.upper_by_values(form, sign);
        }
        let mut terms: SmallVec<[(Dim, i128); 6]> = form.terms().iter().map(|&(dim, k)| (dim, sign * k)).collect();
        let mut total = Bound::new(form.offset(), Tag::EXACT)?.times(sign)?;
        while let Some((plus, minus, difference)) = self.best_pair(&terms) {
            let amount = terms[plus].1.min(-terms[minus].1);
            total = total.plus(difference.times(amount)?)?;
            terms[plus].1 -= amount;
            terms[minus].1 += amount;
        }
        let mut rest = terms.iter().filter(|term| term.1 != 0);
        rest.try_fold(total, |total, &(dim, factor)| total.plus(self.upper_of(dim, factor)?))
    }

    /// The positive and the negative term whose stored difference gains most over their bounds.
    fn best_pair(&self, terms: &[(Dim, i128)]) -> Option<(usize, usize, Bound)> {
        let mut best = None;
        let mut best_gain = -1;
        for (plus, &(x, _)) in terms.iter().enumerate().filter(|(_, term)| term.1 > 0) {
            for (minus, &(y, _)) in terms.iter().enumerate().filter(|(_, term)| term.1 < 0) {
                let Some(stored) = self.differences.get(x, y) else { continue };
                let gain = self.difference_by_values(x, y).map_or(1 << 126, |bound| bound.limit) - stored.limit;
                if gain > best_gain {
                    (best, best_gain) = (Some((plus, minus, stored)), gain);
                }
            }
        }
        best
    }

    fn upper_by_values(&self, form: &Linear, sign: i128) -> Option<Bound> {
        let offset = Bound::new(form.offset(), Tag::EXACT)?.times(sign)?;
        form.terms().iter().try_fold(offset, |total, &(dim, factor)| total.plus(self.upper_of(dim, sign * factor)?))
    }

    /// An upper bound of `factor * dim`.
    pub(super) fn upper_of(&self, dim: Dim, factor: i128) -> Option<Bound> {
        self.values.get(dim)?.upper(factor)
    }

    pub(super) fn difference_by_values(&self, x: Dim, y: Dim) -> Option<Bound> {
        self.upper_of(x, 1)?.plus(self.upper_of(y, -1)?)
    }

    /// An upper bound of `x - y`, stored or implied by the values.
    pub(super) fn difference(&self, x: Dim, y: Dim) -> Option<Bound> {
        Bound::tighter(self.differences.get(x, y), self.difference_by_values(x, y))
    }

    /// Whether an edge says more than the values do.
    pub(super) fn is_informative(&self, edge: &Edge) -> bool {
        self.difference_by_values(edge.x, edge.y).is_none_or(|implied| implied.limit > edge.bound().limit)
    }

    /// Whether the values alone imply `form ≤ 0`.
    pub(super) fn bounds_imply(&self, form: &Linear) -> bool {
        self.upper_by_values(form, 1).is_some_and(|bound| bound.limit <= 0)
    }

    /// What is left of `scale * form` after using every equality and constant, and that `scale`.
    pub(super) fn residue(&self, form: &Linear) -> Option<(Linear, i128)> {
        self.equalities.reduce(&self.without_constants(form)?)
    }
}
