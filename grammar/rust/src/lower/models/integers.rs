//! The methods of integers and characters.

use invar_ir::BinaryOp::{self, *};
use invar_ir::{CheckKind, Comparison, IntType, Obligation, Type};

use super::Invocation;
use crate::library::IntegerModel as Model;
use crate::lower::emit::{EXACT, has_limits};
use crate::lower::shapes::Leaf;
use crate::lower::slots::Step;
use crate::lower::values::Value;
use crate::lower::{Lowering, Term};
use crate::types::{Head, Ty};

const U32: IntType = IntType::unsigned(32);

impl Lowering<'_, '_> {
    pub(super) fn integer_model(&mut self, model: Model, call: &Invocation) -> Option<Value> {
        match model {
            Model::Contains => return self.contains(call).map(Value::Scalar),
            Model::Radix => return self.radix(call),
            Model::Limit(_) | Model::NonZero | Model::Seconds => {
                return self.of_another_type(model, call).map(Value::Scalar);
            }
            _ => {}
        }
        let this = self.number(call, 0)?;
        let term = match model {
            Model::Checked(op) => return self.checked_method(op, this, call),
            Model::Overflowing(op) => {
                let other = self.same_type(call, 1, this)?;
                let exact = self.exact(op, this, other);
                let fits = self.fits(exact, self.type_of(this))?;
                let parts = [self.binary(op, this, other), self.negation(fits)];
                return Some(Value::tuple(&call.result, parts.map(Value::Scalar)));
            }
            Model::Compare => return self.ordering(this, call),
            Model::IfNonZero => {
                let is_nonzero = self.compare_with(Comparison::Ne, this, 0);
                return Some(Value::optional(&call.result, is_nonzero, Vec::new(), Value::Unknown));
            }
            Model::HasSign(op) => Some(self.compare_with(op, this, 0)),
            Model::Wrapping(op @ (Min | Max)) => self.same_type(call, 1, this).map(|it| self.binary(op, this, it)),
            Model::Clamp => self.clamp(this, call),
            Model::InClass(ranges) => self.in_class(this, ranges),

            _ if self.type_of(this) == EXACT => None,
            _ if call.arguments.len() == 1 => self.unary_method(model, this, call),
            _ => self.binary_method(model, this, call),
        };
        term.map(Value::Scalar)
    }

    /// Whether a radix below 2 panics depends on the function and on the library's version.
    fn radix(&mut self, call: &Invocation) -> Option<Value> {
        let (radix, site) = (self.bit_count(call)?, self.call_site(call, Some(1)));
        if self.literal(radix).is_none_or(|radix| !(2..=36).contains(&radix)) {
            let odd = [(Comparison::Lt, 2), (Comparison::Gt, 36)].map(|(op, end)| self.compare_with(op, radix, end));
            let is_odd = self.binary(Or, odd[0], odd[1]);
            self.check_where(is_odd, CheckKind::Assertion, site, |this| this.unknown_check(CheckKind::Assertion, site));
        }
        (call.result == Ty::new(Head::Option, [Ty::U32])).then(|| {
            let digit = self.fresh(Leaf { ty: U32, bounds: Some((0, 35)) });
            let given = vec![self.compare(Comparison::Lt, digit, radix)];
            Value::optional(&call.result, self.fresh_truth(), given, Value::Scalar(digit))
        })
    }

    /// The functions whose first argument is not the integer that they are about.
    fn of_another_type(&mut self, model: Model, call: &Invocation) -> Option<Term> {
        if model == Model::Seconds {
            let (seconds, nanos, site) = (self.number(call, 0)?, self.bit_count(call)?, self.call_site(call, None));
            let carries = [(seconds, i128::from(u64::MAX - 4)), (nanos, 999_999_999)];
            let carries = carries.map(|(value, most)| self.compare_with(Comparison::Gt, value, most));
            let may_overflow = self.all(carries);
            self.check_where(may_overflow, CheckKind::Overflow, site, |it| it.unknown_check(CheckKind::Overflow, site));
            return None;
        }
        let ty = self.int_type(&call.result).filter(|&ty| has_limits(ty))?;
        let Model::Limit(op) = model else {
            let value = self.fresh(Leaf { ty, bounds: (!ty.signed).then_some((1, ty.max())) });
            let is_nonzero = self.compare_with(Comparison::Ne, value, 0);
            self.assume(is_nonzero);
            return Some(value);
        };
        let limit = if op == Min { ty.min() } else { ty.max() };
        Some(self.fresh(Leaf { ty, bounds: Some((limit, limit)) }))
    }

    /// Each outcome comes from a branch of its own, so that a test of it tells how the operands compare.
    fn ordering(&mut self, this: Term, call: &Invocation) -> Option<Value> {
        let (other, adt) = (self.same_type(call, 1, this)?, self.items.adt(&call.result)?);
        let (result, after) = (self.result_place(&call.result), self.ir.new_block());
        for (op, tag) in [(Comparison::Lt, 0), (Comparison::Gt, 2), (Comparison::Eq, 1)] {
            let (holds, next) = (self.compare(op, this, other), self.ir.new_block());
            self.unless(holds, next);
            let value = Value::record(&call.result, Some(self.ir.int(tag, adt.tag_type())), Vec::new());
            self.yield_to(&result, value, after);
            self.ir.switch_to(next);
        }
        self.ir.switch_to(after);
        Some(self.read(&result))
    }

    /// An argument that the signature says has the type of `like`.
    fn same_type(&mut self, call: &Invocation, index: usize, like: Term) -> Option<Term> {
        let ty = self.type_of(like);
        let known = call.value(index).scalar().filter(|&term| [ty, EXACT].contains(&self.type_of(term)));
        Some(match known {
            Some(term) => self.cast(term, ty),
            None => self.fresh(self.scalar_leaf(call.ty(index)).filter(|it| it.ty == ty).unwrap_or(Leaf::any(ty))),
        })
    }

    fn bit_count(&mut self, call: &Invocation) -> Option<Term> {
        self.scalar(call.value(1), &Ty::U32)
    }

    /// Whether the value lies in the type, if the IR can say that.
    pub(super) fn fits(&mut self, value: Term, ty: IntType) -> Option<Term> {
        let own = self.type_of(value);
        let low = (own.min() < ty.min()).then_some((Comparison::Ge, ty.min()));
        let high = (own.max() > ty.max()).then_some((Comparison::Le, ty.max()));
        let limits = low.into_iter().chain(high).filter(|_| has_limits(ty));
        let conditions: Vec<Term> = limits.map(|(op, limit)| self.compare_with(op, value, limit)).collect();
        has_limits(ty).then(|| self.all(conditions))
    }

    fn checked_method(&mut self, op: BinaryOp, this: Term, call: &Invocation) -> Option<Value> {
        let ty = Some(self.type_of(this)).filter(|&ty| has_limits(ty))?;
        let other = if matches!(op, Shl | Shr) { self.bit_count(call)? } else { self.same_type(call, 1, this)? };
        let (succeeds, payload) = match op {
            Sub if !ty.signed => (self.compare(Comparison::Ge, this, other), self.binary(op, this, other)),
            Shl | Shr => (self.compare_with(Comparison::Lt, other, ty.bits.into()), self.binary(op, this, other)),
            Div | Rem => {
                let mut conditions = vec![self.compare_with(Comparison::Ne, other, 0)];
                if ty.signed {
                    let [a, b] =
                        [(this, ty.min()), (other, -1)].map(|(it, bad)| self.compare_with(Comparison::Ne, it, bad));
                    conditions.push(self.binary(Or, a, b));
                }
                (self.all(conditions), self.binary(op, this, other))
            }
            _ => {
                let exact = self.exact(op, this, other);
                let exact = self.ir.spill(exact);
                (self.fits(exact, ty)?, self.cast(exact, ty))
            }
        };
        Some(Value::optional(&call.result, succeeds, Vec::new(), Value::Scalar(payload)))
    }

    fn clamp(&mut self, this: Term, call: &Invocation) -> Option<Term> {
        let (low, high) = (self.same_type(call, 1, this)?, self.same_type(call, 2, this)?);
        let site = self.call_site(call, None);
        if self.literal(low).zip(self.literal(high)).is_none_or(|(low, high)| low > high) {
            let is_ordered = self.compare(Comparison::Le, low, high);
            self.require(Some(is_ordered), site);
        }
        let raised = self.binary(Max, this, low);
        Some(self.binary(Min, raised, high))
    }

    fn in_class(&mut self, this: Term, ranges: &[(u8, u8)]) -> Option<Term> {
        let within = |&(low, high): &(u8, u8)| {
            let ends = [(Comparison::Ge, low), (Comparison::Le, high)]
                .map(|(op, end)| self.compare_with(op, this, end.into()));
            self.all(ends)
        };
        let tests: Vec<Term> = ranges.iter().map(within).collect();
        tests.into_iter().reduce(|a, b| self.binary(Or, a, b))
    }

    fn contains(&mut self, call: &Invocation) -> Option<Term> {
        let range = call.ty(0).peeled();
        let Some(Head::Range(bounds)) = range.head() else { return None };
        // An inclusive range that has been iterated over contains nothing.
        if bounds.inclusive && !matches!(call.this(), Value::Record(_)) {
            return None;
        }
        let value = self.number(call, 1)?;
        let upper = if bounds.inclusive { Comparison::Le } else { Comparison::Lt };
        let mut conditions = Vec::new();
        for (index, is_given, op) in [(0, bounds.start, Comparison::Ge), (1, bounds.end, upper)] {
            if is_given {
                let end = self.scalar(call.this().part(Step::Field { variant: 0, index }), &range.argument(0))?;
                conditions.push(self.compare(op, value, end));
            }
        }
        Some(self.all(conditions))
    }

    fn magnitude(&mut self, value: Term) -> Term {
        let (value, zero) = (self.cast(value, EXACT), self.ir.int(0, EXACT));
        let negated = self.binary(Sub, zero, value);
        let larger = self.binary(Max, value, negated);
        self.binary(Max, larger, zero)
    }

    /// Narrows an exact result, and panics if it does not fit.
    fn narrowed(&mut self, exact: Term, ty: IntType, call: &Invocation) -> Term {
        let exact = self.ir.spill(exact);
        let (result, site) =
            (self.ir.expr(invar_ir::ExprKind::Cast(exact), Type::Int(ty), None), self.call_site(call, None));
        self.check(CheckKind::Overflow, site, vec![Obligation::Fits(result)]);
        result
    }

    fn unary_method(&mut self, model: Model, this: Term, call: &Invocation) -> Option<Term> {
        let ty = self.type_of(this);
        let bits = i128::from(ty.bits);
        Some(match model {
            Model::CountBits => self.fresh(Leaf { ty: U32, bounds: Some((0, bits)) }),
            Model::CountZeros => {
                let (count, [zero, after]) = (self.fresh(Leaf { ty: U32, bounds: Some((0, bits)) }), self.blocks());
                let is_nonzero = self.compare_with(Comparison::Ne, this, 0);
                self.unless(is_nonzero, zero);
                for (op, next) in [(Comparison::Lt, zero), (Comparison::Eq, after)] {
                    let fact = self.compare_with(op, count, bits);
                    self.assume(fact);
                    self.ir.jump(after);
                    self.ir.switch_to(next);
                }
                count
            }
            Model::Abs => {
                let magnitude = self.magnitude(this);
                self.narrowed(magnitude, ty, call)
            }
            Model::UnsignedAbs => {
                let magnitude = self.magnitude(this);
                self.cast(magnitude, IntType::unsigned(ty.bits))
            }
            Model::Signum if ty.signed => {
                let [low, high] = [-1, 1].map(|limit| self.ir.int(limit, ty));
                let raised = self.binary(Max, this, low);
                self.binary(Min, raised, high)
            }
            Model::Root => {
                let site = self.call_site(call, None);
                if ty.signed {
                    let is_natural = self.compare_with(Comparison::Ge, this, 0);
                    self.require(Some(is_natural), site);
                }
                let (zero, most) = (self.ir.int(0, ty), self.ir.int((1 << (bits / 2)) - 1, ty));
                let most = self.binary(Min, this, most);
                self.between(ty, Some(zero), Some(most))
            }
            Model::Log => {
                let (is_positive, site) = (self.compare_with(Comparison::Gt, this, 0), self.call_site(call, None));
                self.require(Some(is_positive), site);
                self.fresh(Leaf { ty: U32, bounds: Some((0, bits - 1)) })
            }
            Model::NextPowerOfTwo if !ty.signed && has_limits(ty) => {
                let (limit, site) = (self.ir.int(1 << (bits - 1), ty), self.call_site(call, None));
                self.check(CheckKind::Overflow, site, vec![Obligation::Below { value: this, limit, inclusive: true }]);
                let (one, twice) = (self.ir.int(1, ty), self.exact(Add, this, this));
                let (least, most) = (self.binary(Max, this, one), self.exact(Max, twice, one));
                self.between(ty, Some(least), Some(most))
            }
            Model::IsPowerOfTwo => {
                let conditions = [self.compare_with(Comparison::Gt, this, 0), self.fresh_truth()];
                self.all(conditions)
            }
            _ => return None,
        })
    }

    fn binary_method(&mut self, model: Model, this: Term, call: &Invocation) -> Option<Term> {
        let ty = self.type_of(this);
        let takes_count = matches!(model, Model::Wrapping(Shl | Shr) | Model::Pow);
        let other = if takes_count { self.bit_count(call)? } else { self.same_type(call, 1, this)? };
        if matches!(
            model,
            Model::Wrapping(Div | Rem)
                | Model::Divides
                | Model::DivCeil
                | Model::DivEuclid
                | Model::RemEuclid
                | Model::NextMultipleOf
        ) {
            let site = self.call_site(call, Some(1));
            match model {
                // `MIN` and -1 overflow here too.
                Model::DivCeil | Model::DivEuclid | Model::RemEuclid if ty.signed => {
                    self.checked(Div, this, other, site);
                }
                Model::NextMultipleOf if ty.signed => {
                    self.check_divisor(other, site);
                    self.unknown_check(CheckKind::Overflow, site);
                }
                _ => self.check_divisor(other, site),
            }
        }
        Some(match model {
            Model::Wrapping(op @ (Shl | Shr)) => {
                let mask = self.ir.int(i128::from(ty.bits) - 1, U32);
                let count = self.binary(And, other, mask);
                self.binary(op, this, count)
            }
            Model::Wrapping(op) => self.binary(op, this, other),
            Model::Saturating(op) if has_limits(ty) => {
                let result = self.saturating(op, this, other);
                let is_offset = op == Sub && !ty.signed && self.literal(other).is_some();
                if is_offset { self.keep_difference(result, this, other) } else { result }
            }
            Model::Midpoint => {
                let [low, high] = [Min, Max].map(|op| Some(self.binary(op, this, other)));
                self.between(ty, low, high)
            }
            Model::AbsDiff => {
                let difference = self.exact(Sub, this, other);
                let magnitude = self.magnitude(difference);
                self.cast(magnitude, IntType::unsigned(ty.bits))
            }
            Model::Pow => return self.power(this, other, call),
            Model::DivCeil | Model::NextMultipleOf if !ty.signed => {
                let sum = self.exact(Add, this, other);
                let raised = self.plus(sum, -1);
                let quotient = self.exact(Div, raised, other);
                if model == Model::DivCeil {
                    return Some(self.cast(quotient, ty));
                }
                let multiple = self.exact(Mul, quotient, other);
                self.narrowed(multiple, ty, call)
            }
            Model::DivEuclid if !ty.signed => self.binary(Div, this, other),
            Model::RemEuclid if !ty.signed => self.binary(Rem, this, other),
            Model::RemEuclid => {
                let (zero, magnitude) = (self.ir.int(0, ty), self.magnitude(other));
                let most = self.plus(magnitude, -1);
                self.between(ty, Some(zero), Some(most))
            }
            Model::IsMultipleOf if self.literal(other).is_some_and(|divisor| divisor > 0) => {
                let remainder = self.binary(Rem, this, other);
                self.compare_with(Comparison::Eq, remainder, 0)
            }
            _ => return None,
        })
    }

    fn saturating(&mut self, op: BinaryOp, left: Term, right: Term) -> Term {
        let ty = self.type_of(left);
        let mut result = self.exact(op, left, right);
        if ty.signed || op == Sub {
            let floor = self.ir.int(ty.min(), EXACT);
            result = self.binary(Max, result, floor);
        }
        if ty.signed || op != Sub {
            // A type's limit is no evidence.
            let ceiling = self.fresh(Leaf { ty: EXACT, bounds: Some((ty.max(), ty.max())) });
            result = self.binary(Min, result, ceiling);
        }
        self.cast(result, ty)
    }

    fn power(&mut self, base: Term, exponent: Term, call: &Invocation) -> Option<Term> {
        let (ty, site) = (self.type_of(base), self.call_site(call, None));
        let literals = (self.literal(base), self.literal(exponent));
        if let Some(power) = literals.0.zip(literals.1).and_then(|(base, exponent)| exact_power(base, exponent)) {
            let power = self.ir.int(power, EXACT);
            return Some(self.narrowed(power, ty, call));
        }
        match literals {
            (_, Some(2)) => Some(self.checked(Mul, base, base, site)),
            (Some(2), _) if has_limits(ty) => {
                // Any larger exponent overflows just the same. With two values, the cap is no evidence and no exact result.
                let most = self.fresh(Leaf { ty: U32, bounds: Some((120, 121)) });
                let one = self.ir.int(1, EXACT);
                let exponent = self.binary(Min, exponent, most);
                let power = self.binary(Shl, one, exponent);
                Some(self.narrowed(power, ty, call))
            }
            (base, _) => {
                self.unknown_check(CheckKind::Overflow, site);
                let one = base.is_some_and(|base| base > 0).then(|| self.ir.int(1, ty))?;
                Some(self.between(ty, Some(one), None))
            }
        }
    }
}

fn exact_power(base: i128, exponent: i128) -> Option<i128> {
    base.checked_pow(exponent.try_into().ok()?).filter(|&power| power != i128::MIN && power != i128::MAX)
}
