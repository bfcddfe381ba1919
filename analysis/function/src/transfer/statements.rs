//! One statement at a time.

use invar_domains::numeric::{Dim, Tag, Value};
use invar_domains::{Interval, Number};
use invar_ir::{CheckKind, Comparison, ExprId, ExprKind, Extent, SiteId, Slot, Source, Stmt, VarId};
use invar_summary::Effects;
use smallvec::SmallVec;

use super::{Int, Operand, Ptr, Transformer, range_of};
use crate::evidence::{is_evidence, narrowed, tag_of, tag_or_exact, untested};
use crate::state::{FINE, Key, Nullness, SPOILT, State};

impl Transformer<'_> {
    /// `false` if no execution gets past the statement.
    pub(crate) fn execute(&mut self, state: &mut State, stmt: &Stmt) -> bool {
        match *stmt {
            Stmt::Mark(_) | Stmt::Evaluate(_) | Stmt::Escape(_) => return true,
            Stmt::Check(ref check) if !check.stops => return true,
            Stmt::Assign { .. } | Stmt::Store { .. } => {}
            _ => self.publish(state),
        }
        self.steps += 1 + state.surcharge();
        match *stmt {
            Stmt::Assign { var, value, .. } => {
                let value = self.evaluate(state, value);
                self.assign(state, var, &value);
            }
            Stmt::Declare(var) => {
                state.havoc(var.0);
                self.set_unset(
                    state,
                    var,
                    Value::tagged(Number::constant(SPOILT), tag_or_exact(self.function.variable(var).site)),
                );
                return true;
            }
            Stmt::Begin { object, bytes } => self.begin(state, object, bytes),
            Stmt::Store { address, value, .. } => self.store(state, address, value),
            Stmt::Fill { address, bytes, byte } => self.fill(state, address, bytes, byte),
            Stmt::Copy { to, from, bytes } => self.copy(state, to, from, bytes),
            Stmt::Check(ref check) => {
                let tag = if check.kind == CheckKind::Assertion { tag_of(check.site) } else { Tag::NONE };
                return check.obligations.iter().all(|obligation| self.assume_obligation(state, obligation, tag));
            }
            Stmt::Assume { condition, evidence } => return self.suppose(state, condition, evidence),
            Stmt::Input { var, low, high, source, site } => self.input(state, var, [low, high], source, site),
            Stmt::Call(ref call) => {
                if !self.call(state, call) {
                    return false;
                }
            }
            Stmt::Allocate { var, bytes, zeroed, may_fail, site } => {
                let mut pointer = self.allocate(state, bytes, zeroed, site);
                pointer.nullness = if may_fail { Nullness::WithTarget } else { Nullness::Never };
                self.assign(state, var, &Operand::Ptr(Ptr::at_start(pointer)));
            }
            Stmt::SetStatus { handle, status, site } => self.set_status(state, handle, status, site),
            Stmt::StringLength { var, address, site } => {
                let length = self.string_length(state, address, site);
                let ty = self.function.variable(var).ty;
                self.assign(state, var, &ty.as_int().map_or(Operand::Opaque, |ty| Operand::Int(length.converted(ty))));
            }
            Stmt::Forget(Extent::Shared) => self.havoc_shared(state),
            Stmt::Forget(Extent::Everything) => {
                self.effects = Effects::unknown();
                *state = State::top(self.effort.relations);
            }
            Stmt::Mark(_) | Stmt::Evaluate(_) | Stmt::Escape(_) => {}
        }
        if let Some(var) = stmt.defined() {
            self.set_unset(state, var, Value::untagged(Number::constant(FINE)));
        }
        true
    }

    fn assign(&mut self, state: &mut State, var: VarId, value: &Operand) {
        self.write(state, var.0, self.function.variable(var).ty, value);
    }

    fn set_unset(&mut self, state: &mut State, var: VarId, value: Value) {
        if self.body.doubtful[var.index()] {
            state.set(self.dims.intern(Key::Unset(Slot::Var(var))), value);
        }
    }

    fn suppose(&mut self, state: &mut State, condition: ExprId, evidence: Option<SiteId>) -> bool {
        // A least value that the outside world may pick, or a greatest that is declared, is vouched for,
        // even though nothing is narrowed.
        if let (Some(site), &ExprKind::Compare { op, left, right }) = (evidence, &self.function.expr(condition).kind)
            && let (&ExprKind::Var(var), &ExprKind::Int(bound)) =
                (&self.function.expr(left).kind, &self.function.expr(right).kind)
            && let value = self.int(state, left).value
            && let range = value.number.interval()
            && [(Comparison::Ge, range.low), (Comparison::Le, range.high)].contains(&(op, bound))
        {
            let tagged = |old: Value| match op {
                Comparison::Ge if value.low.is_weak() => Value { low: tag_of(site), ..old },
                Comparison::Ge => Value { low: value.low, ..old },
                _ if is_evidence(value.high) => old,
                _ => Value { high: tag_of(site), ..old },
            };
            state.numbers.loosen(|dim, &old| if dim == var.0 { tagged(old) } else { old });
            return true;
        }
        self.assume(state, condition, true, evidence.map_or(Tag::NONE, tag_of))
    }

    fn input(&mut self, state: &mut State, var: VarId, bounds: [Option<ExprId>; 2], source: Source, site: SiteId) {
        let Some(ty) = self.function.variable(var).ty.as_int() else { return state.havoc(var.0) };
        let [low, high] = bounds.map(|bound| bound.map(|bound| self.int(state, bound)));
        let tag = match source {
            Source::Unknown => Tag::NONE,
            Source::Contract => tag_of(site),
            Source::Outside => untested(site),
        };
        let range = Interval::new(
            low.as_ref().map_or(i128::MIN, |low| low.range().low),
            high.as_ref().map_or(i128::MAX, |high| high.range().high),
        );
        let range = Some(range.meet(range_of(ty))).filter(|range| !range.is_empty()).unwrap_or(range_of(ty));
        let vouched = |bound: Option<Tag>| {
            if source == Source::Outside || bound.is_some_and(is_evidence) { tag } else { Tag::NONE }
        };
        let value = Value {
            number: range.into(),
            low: vouched(low.as_ref().map(|low| low.value.low)),
            high: vouched(high.as_ref().map(|high| high.value.high)),
        };
        let sides = [(&low, Interval::NON_NEGATIVE), (&high, Interval::at_most(0))];
        let near = sides.into_iter().filter_map(|(bound, side)| Some((bound.as_ref()?, side, tag)));
        self.write_near(state, var.0, self.coarsened(value, ty), near);
    }

    /// Gives `dim` a value whose distance from each integer lies in the range beside it.
    pub(super) fn write_near<'n>(
        &mut self,
        state: &mut State,
        dim: Dim,
        mut value: Value,
        near: impl Iterator<Item = (&'n Int, Interval, Tag)>,
    ) {
        let mut forms: SmallVec<[_; 2]> = SmallVec::new();
        for (int, distance, tag) in near {
            let number = value.number.meet_interval(int.range().add(distance));
            if !number.is_bottom() {
                value = narrowed(&value, number, Tag::NONE);
            }
            forms.extend(int.form.as_ref().map(|form| (form, distance, tag)));
        }
        self.write_related(state, dim, value, &forms);
    }
}
