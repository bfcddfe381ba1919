//! Patterns: tests that leave for a block when they fail, and bindings.

use invar_ir::{BinaryOp, BlockId, Comparison, SwitchCase, Terminator};

use super::assignments::Hint;
use super::places::Place;
use super::shapes::Shape;
use super::slots::Step;
use super::values::{PRESENT, Value};
use super::{Lowering, Term};
use crate::body::{BindingMode, ExprId, ExprKind, Pattern, PatternId, Sequence};
use crate::items::Constant;
use crate::types::Head;

/// One attempt to match.
pub(super) struct Attempt {
    pub failure: BlockId,
    pub hint: Option<Hint>,
    /// What the bindings may change. A guard can still read it, so it is forgotten after that.
    pub borrowed: Vec<Place>,
}

impl Lowering<'_, '_> {
    /// The place that a pattern is matched against.
    pub(super) fn scrutinee(&mut self, id: ExprId) -> Place {
        let place = self.place(id);
        if self.scalar_leaf(&place.ty).is_none() {
            return place;
        }
        let value = self.read_shown(id, &place);
        if place.path().is_some() {
            return place;
        }
        // Every test must be of the same value.
        Place::holding(self.scalar(value, &place.ty).map_or(Value::Unknown, Value::Scalar), &place.ty)
    }

    pub(super) fn bind(&mut self, pattern: PatternId, place: &Place, failure: BlockId, hint: Option<Hint>) {
        let mut attempt = Attempt { failure, hint, borrowed: Vec::new() };
        self.pattern(pattern, place, BindingMode::Move, &mut attempt);
        attempt.borrowed.iter().for_each(|place| self.expose(place));
    }

    pub(super) fn bind_irrefutable(&mut self, pattern: PatternId, place: &Place, hint: Option<Hint>) {
        let is_simple = matches!(self.body[pattern], Pattern::Wildcard | Pattern::Binding { inner: None, .. });
        let dead_end = if is_simple { self.ir.current_block() } else { self.ir.new_block() };
        self.bind(pattern, place, dead_end, hint);
    }

    /// A guard is tried again for each alternative that matches. Gives its value, if that is one term.
    pub(super) fn guard(
        &mut self,
        pattern: PatternId,
        guard: ExprId,
        then: BlockId,
        otherwise: BlockId,
    ) -> Option<Term> {
        let moment = self.now();
        let term = self.repeatedly(|this| this.condition(guard, then, otherwise));
        if self.has_part(pattern, |part| matches!(part, Pattern::Or(alternatives) if alternatives.len() > 1)) {
            let changes = self.changes_outside(guard, moment);
            self.forget_at(moment, changes);
        }
        term
    }

    fn has_part(&self, id: PatternId, is_wanted: fn(&Pattern) -> bool) -> bool {
        let pattern = &self.body[id];
        is_wanted(pattern) || pattern.parts().into_iter().any(|part| self.has_part(part, is_wanted))
    }

    pub(super) fn pattern(&mut self, id: PatternId, place: &Place, mode: BindingMode, attempt: &mut Attempt) {
        let body = self.body;
        if let Some(ranges) = self.ranges(id).filter(|_| self.scalar_leaf(&place.ty).is_some()) {
            return match self.read(place).scalar() {
                Some(value) => self.test_ranges(value, ranges, attempt.failure),
                None => self.perhaps(attempt.failure),
            };
        }
        match &body[id] {
            Pattern::Wildcard => {}
            Pattern::Binding { local, mode: written, inner } => {
                inner.inspect(|&inner| self.pattern(inner, place, mode, attempt));
                attempt.borrowed.extend(match written.unwrap_or(mode) {
                    BindingMode::RefMut => Some(place.clone()),
                    BindingMode::Move if place.ty.head() == Some(Head::RefMut) => place.pointee(),
                    _ => None,
                });
                let value = self.read(place);
                self.store_with_hint(&self.local(*local), value, attempt.hint);
            }
            Pattern::Or(alternatives) => self.alternatives(id, alternatives, place, mode, attempt),
            Pattern::Deref(inner) => {
                self.pattern(*inner, &place.pointee().unwrap_or_else(Place::unknown), BindingMode::Move, attempt);
            }
            Pattern::Equal(_) | Pattern::Range { .. } => self.perhaps(attempt.failure),
            structured => {
                let (mode, place) = (mode.through(&place.ty), place.peeled());
                if self.structured(structured, &place, mode, attempt).is_none() {
                    self.perhaps(attempt.failure);
                    for part in structured.parts() {
                        self.pattern(part, &Place::unknown(), BindingMode::Move, attempt);
                    }
                    attempt.borrowed.push(place);
                }
            }
        }
    }

    fn alternatives(&mut self, id: PatternId, all: &[PatternId], place: &Place, mode: BindingMode, it: &mut Attempt) {
        if let [only] = all {
            return self.pattern(*only, place, mode, it);
        }
        // After a guard fails, a later alternative can bind although an earlier one matched.
        let binds = self.has_part(id, |part| matches!(part, Pattern::Binding { .. }));
        let (matched, failure) = (self.ir.new_block(), it.failure);
        for &alternative in all {
            it.failure = self.ir.new_block();
            if binds {
                self.perhaps(it.failure);
            }
            self.pattern(alternative, place, mode, it);
            self.ir.jump(matched);
            self.ir.switch_to(it.failure);
        }
        self.ir.jump(failure);
        self.ir.switch_to(matched);
        it.failure = failure;
    }

    /// `None`, with nothing done, if the pattern is not known to fit the type.
    fn structured(&mut self, pattern: &Pattern, place: &Place, mode: BindingMode, it: &mut Attempt) -> Option<()> {
        match (pattern, self.shape(&place.ty)) {
            (Pattern::Tuple(sequence), _) if place.ty.head() == Some(Head::Tuple) => {
                for (index, part) in sequence.positions(place.ty.arguments().len()) {
                    self.pattern(
                        part,
                        &place.part(Step::Field { variant: 0, index }, place.ty.argument(index)),
                        mode,
                        it,
                    );
                }
            }
            (Pattern::Slice(sequence), Shape::Sequence) => self.slice_pattern(sequence, place, it),
            (Pattern::Variant { ty, variant, fields }, Shape::Adt(adt)) if ty.head() == place.ty.head() => {
                if adt.is_enum {
                    self.test_variant(place, adt.variants.get(*variant)?.tag, it.failure);
                }
                for (name, part) in fields {
                    let field = adt.field(*variant, name, &place.ty);
                    let field = field.map(|(index, ty)| place.part(Step::Field { variant: *variant, index }, ty));
                    self.pattern(*part, &field.unwrap_or_else(Place::unknown), mode, it);
                }
            }
            _ => return None,
        }
        Some(())
    }

    pub(super) fn test_variant(&mut self, place: &Place, wanted: i128, failure: BlockId) {
        let Some(tag) = self.tag(place) else { return self.perhaps(failure) };
        self.test_tag(tag, wanted, failure);
        if place.path().is_none() && wanted == PRESENT as i128 {
            self.read(place).given().iter().for_each(|&fact| self.assume(fact));
        }
    }

    /// Goes on where the tag is the wanted one.
    pub(super) fn test_tag(&mut self, tag: Term, wanted: i128, failure: BlockId) {
        let next = self.ir.new_block();
        match (self.type_of(tag).bits, wanted) {
            (1, 0) => self.branch(tag, failure, next),
            (1, _) => self.branch(tag, next, failure),
            _ => {
                let is_wanted = self.compare_with(Comparison::Eq, tag, wanted);
                self.branch(is_wanted, next, failure);
            }
        }
        self.ir.switch_to(next);
    }

    fn slice_pattern(&mut self, Sequence { before, rest, after }: &Sequence, place: &Place, attempt: &mut Attempt) {
        let sequence = self.read(place);
        let (length, count) = (self.length(&sequence, &place.ty), (before.len() + after.len()) as i128);
        let fits = self.compare_with(if rest.is_some() { Comparison::Ge } else { Comparison::Eq }, length, count);
        self.unless(fits, attempt.failure);
        for &element in before.iter().chain(after) {
            self.pattern(element, &Place::holding(Value::Unknown, &place.ty.argument(0)), BindingMode::Move, attempt);
        }
        if let Some(rest) = *rest {
            let count = self.size(count.min(self.usize().max()));
            let remainder = Value::sequence(self.binary(BinaryOp::Sub, length, count));
            self.pattern(rest, &Place::holding(remainder, &place.ty.sliced()), BindingMode::Move, attempt);
        }
    }

    /// The inclusive ranges that a pattern of constants matches.
    fn ranges(&self, id: PatternId) -> Option<Vec<(i128, i128)>> {
        let number = |id: ExprId| match self.body[id].kind {
            ExprKind::Integer { value: Some(value), .. }
            | ExprKind::Constant { value: Constant::Number(value), .. } => self
                .scalar_leaf(self.types.of(id))
                .filter(|it| super::emit::is_literal_of(value, it.ty))
                .and(Some(value)),
            _ => None,
        };
        match &self.body[id] {
            Pattern::Equal(constant) => number(*constant).map(|value| vec![(value, value)]),
            Pattern::Range { low, high, inclusive } => {
                let high = high.map_or(Some(i128::MAX), |high| Some(number(high)? - i128::from(!inclusive)))?;
                Some(vec![(low.map_or(Some(i128::MIN), number)?, high)])
            }
            Pattern::Or(alternatives) => {
                Some(alternatives.iter().map(|&each| self.ranges(each)).collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }

    pub(super) fn test_ranges(&mut self, value: Term, mut ranges: Vec<(i128, i128)>, failure: BlockId) {
        let (ty, target) = (self.type_of(value), self.ir.new_block());
        ranges.sort_unstable();
        let mut cases: Vec<SwitchCase> = Vec::new();
        for (low, high) in ranges.into_iter().map(|(low, high)| (low.max(ty.min()), high.min(ty.max()))) {
            match cases.last_mut() {
                _ if low > high => {}
                Some(last) if low <= last.high.saturating_add(1) => last.high = last.high.max(high),
                _ => cases.push(SwitchCase { low, high, target }),
            }
        }
        let site = self.ir.function.expr(value).site.map(|site| self.unshown_copy(site));
        self.ir.terminate(Terminator::Switch { value, cases, default: failure, site });
        self.ir.switch_to(target);
    }
}
