//! Makes facts about access paths true of a state: a postcondition after a call, or a context on entry.
//!
//! A term whose place cannot be found is skipped, with the constraints that name it. Each method that returns `false`
//! has found that no execution meets the facts.

use invar_domains::Interval;
use invar_domains::numeric::{Dim, Linear, Sense, Tag, Value};
use invar_ir::{Call, Type};
use invar_summary::{Aspect, Passed, Path, Provenance, Root, Term};

use super::bindings::Bindings;
use super::{Int, Operand, Ptr, Transformer};
use crate::evidence::{self, narrowed};
use crate::state::{FINE, Key, Nullness, Pointer, SPOILT, State, Target};

impl Transformer<'_> {
    fn temporary(&mut self, bindings: &mut Bindings) -> Dim {
        bindings.temporaries += 1;
        self.dims.intern(Key::Crossing(bindings.temporaries - 1))
    }

    /// Takes in what the facts say of the state before the call, and keeps the values that they relate to later ones.
    pub(super) fn bind_arguments(
        &mut self,
        state: &mut State,
        bindings: &mut Bindings,
        call: &Call,
        arguments: &[Operand],
    ) -> bool {
        for (index, argument) in (0..).zip(arguments) {
            if matches!(argument, Operand::Ptr(_)) && bindings.uses_pointer(index) {
                // While a dimension holds the pointer, the name of its target is not given to another object.
                let (dim, ty) = (self.temporary(bindings), Type::Pointer { pointee: 0 });
                self.write(state, dim, ty, argument);
                bindings.bind_parameter(index, dim, ty);
            }
        }
        for (term, &fact) in &bindings.facts.values {
            let Root::Parameter(index) = term.path.root else { continue };
            let (Some(argument), Some(&expr)) = (arguments.get(index as usize), call.arguments.get(index as usize))
            else {
                continue;
            };
            let is_feasible = match (term.is_value_of(&term.path.root), term.aspect, argument, fact) {
                (true, _, Operand::Int(int), Passed::Int(_, value)) => {
                    let number = int.value.number.meet(&value.number);
                    self.keep_for_later(state, bindings, term, int, call);
                    !number.is_bottom() && (number == int.value.number || self.refine(state, expr, &number, Tag::NONE))
                }
                (true, _, Operand::Ptr(_), Passed::Null) => self.assume_null(state, expr, true, Tag::NONE),
                (true, _, Operand::Ptr(_), Passed::Pointer { may_be_null: false, .. }) => {
                    self.assume_null(state, expr, false, Tag::NONE)
                }
                (_, Aspect::Initial(ty), _, Passed::Int(_, value)) => {
                    let Some(dim) = self.place_of(state, bindings, term, Type::Int(ty)) else { continue };
                    let int = self.read_int(state, dim, ty);
                    self.keep_for_later(state, bindings, term, &int, call);
                    self.meet_cell(state, dim, Value::untagged(value.number), false)
                }
                _ => true,
            };
            if !is_feasible {
                return false;
            }
        }
        true
    }

    /// Binds a term to an integer from before the call, which is copied if the call may change what it is made of.
    fn keep_for_later<'f>(
        &mut self,
        state: &mut State,
        bindings: &mut Bindings<'f>,
        term: &'f Term,
        int: &Int,
        call: &Call,
    ) {
        if bindings.is_related(term) {
            let survives =
                |&(dim, _): &(Dim, i128)| self.dims.is_variable(dim) && call.result.is_none_or(|it| it.0 != dim);
            let linear = int.linear().filter(|linear| linear.terms().iter().all(survives)).unwrap_or_else(|| {
                let dim = self.temporary(bindings);
                self.write_int(state, dim, int.value, int.form.as_ref());
                Linear::dim(dim)
            });
            bindings.integers.push((term, linear));
        }
    }

    /// Gives the call's variable its value.
    pub(super) fn bind_result(&mut self, state: &mut State, bindings: &mut Bindings, call: &Call) {
        let Some(var) = call.result else { return };
        let ty = self.function.variable(var).ty;
        let path = Path::of(Root::Result);
        let Some((term, &fact)) = bindings.facts.values.get_key_value(&path.clone().value(ty)) else {
            self.write(state, var.0, ty, &Operand::any(ty));
            bindings.pointers.extend(ty.is_pointer().then_some((path, var.0, true)));
            return;
        };
        if let (Passed::Int(_, value), Type::Int(int)) = (fact, ty) {
            let is_foreign = self.environment.callee(self.function, call).is_some_and(|(_, callee)| callee.is_foreign);
            let value = value.tagged(bindings.tag);
            state.set(var.0, self.coarsened(if is_foreign { evidence::of_foreign_result(value) } else { value }, int));
            bindings.integers.push((term, Linear::dim(var.0)));
        } else {
            self.write_pointer(state, bindings, term, fact, var.0, ty);
        }
    }

    /// Takes in all that the facts say of memory, and their constraints.
    pub(super) fn assume_facts(&mut self, state: &mut State, mut bindings: Bindings) -> bool {
        let (facts, bindings) = (bindings.facts, &mut bindings);
        let is_feasible = facts.values.iter().all(|(term, &fact)| self.assume_term(state, bindings, term, fact))
            && facts.constraints.iter().all(|(sum, &range)| self.assume_constraint(state, bindings, sum, range));
        for temporary in 0..bindings.temporaries {
            state.havoc(self.dims.intern(Key::Crossing(temporary)));
        }
        is_feasible
    }

    fn assume_term<'f>(
        &mut self,
        state: &mut State,
        bindings: &mut Bindings<'f>,
        term: &'f Term,
        fact: Passed,
    ) -> bool {
        match (term.aspect, fact) {
            (Aspect::Initial(_), _) => true,
            (Aspect::Value(_), _) if term.path.offsets.is_empty() => true,
            (Aspect::Value(ty), _) => self.assume_contents(state, bindings, term, fact, ty),
            (_, Passed::Int(_, value)) => {
                self.assume_of_target(state, bindings, term, evidence::of_stored(value.tagged(bindings.tag)))
            }
            _ => true,
        }
    }

    fn assume_contents<'f>(
        &mut self,
        state: &mut State,
        bindings: &mut Bindings<'f>,
        term: &'f Term,
        fact: Passed,
        ty: Type,
    ) -> bool {
        let Some(address) = self.address_of(state, bindings, term) else { return true };
        let Some(dim) = self.cell(state, &address, ty) else { return true };
        let known = self.peek(state, &address, ty);
        match (fact, known) {
            (Passed::Int(_, value), known) => {
                if let Some(known) = known.as_ref().filter(|_| state.numbers.get(dim).is_none()) {
                    self.write(state, dim, ty, known);
                }
                bindings.integers.push((term, Linear::dim(dim)));
                self.meet_cell(state, dim, evidence::of_stored(value.tagged(bindings.tag)), known.is_none())
            }
            (_, None) => {
                self.write_pointer(state, bindings, term, fact, dim, ty);
                true
            }
            (Passed::Null, Some(Operand::Ptr(known))) => known.pointer.nullness != Nullness::Never,
            (Passed::Pointer { may_be_null: false, .. }, Some(Operand::Ptr(known))) => {
                let is_null = known.pointer.nullness == Nullness::Always;
                if let Some(old) = state.pointers.get(dim).filter(|_| !is_null) {
                    state
                        .pointers
                        .insert(dim, Pointer { nullness: Nullness::Never, null_tag: Tag::NONE, ..old.clone() });
                }
                !is_null
            }
            _ => true,
        }
    }

    /// Only a value that `is_new` brings its evidence: a test in another function says little of what this one holds.
    fn meet_cell(&mut self, state: &mut State, dim: Dim, value: Value, is_new: bool) -> bool {
        match state.numbers.get(dim) {
            None => {
                state.set(dim, if is_new { value } else { Value::untagged(value.number) });
                true
            }
            Some(old) => {
                let number = old.number.meet(&value.number);
                !number.is_bottom()
                    && (number == old.number || state.numbers.refine(dim, narrowed(&old, number, Tag::NONE)))
            }
        }
    }

    /// Writes a pointer that the other function made to `dim`.
    fn write_pointer(
        &mut self,
        state: &mut State,
        bindings: &mut Bindings,
        term: &Term,
        fact: Passed,
        dim: Dim,
        ty: Type,
    ) {
        let mut ptr = match received(fact, ty, bindings.tag) {
            Operand::Ptr(ptr) => ptr,
            _ => return state.havoc(dim),
        };
        let mut is_new = true;
        match (fact, bindings.site) {
            (Passed::Pointer { may_be_null, provenance: Provenance::Fresh, .. }, Some(site))
                if bindings.knows_size(&term.path) =>
            {
                bindings.site = None;
                let nullness = if may_be_null { Nullness::WithTarget } else { Nullness::Never };
                let block = self.allocate_block(state, None, false, site);
                // It is live only if the facts go on to say so.
                state.set(
                    self.dims.intern(Key::Life(block.targets[0])),
                    Value::untagged(Interval::new(FINE, SPOILT).into()),
                );
                ptr = Ptr::at_start(Pointer { nullness, ..block });
            }
            (
                Passed::Pointer { may_be_null, provenance: Provenance::Parameter { index, offset, adds_null }, .. },
                _,
            ) => {
                let argument = self.pointer_at(state, bindings, &Path::of(Root::Parameter(index)));
                if let Some((argument, _)) = argument.filter(|(it, _)| it.pointer.nullness != Nullness::Always) {
                    (ptr, is_new) = (argument.moved(&Int::exactly(offset.into()), state), false);
                    match (may_be_null, adds_null) {
                        (false, _) => (ptr.pointer.nullness, ptr.pointer.null_tag) = (Nullness::Never, Tag::NONE),
                        (true, true) => ptr.pointer.nullness = Nullness::Maybe,
                        (true, false) => {}
                    }
                }
            }
            (Passed::Null, _) if !term.path.offsets.is_empty() => ptr.pointer.null_tag = Tag::NONE,
            _ => {}
        }
        self.write(state, dim, ty, &Operand::Ptr(ptr));
        bindings.pointers.push((term.path.clone(), dim, is_new));
    }

    fn assume_of_target<'f>(
        &mut self,
        state: &mut State,
        bindings: &mut Bindings<'f>,
        term: &'f Term,
        value: Value,
    ) -> bool {
        let Some((ptr, is_new)) = self.pointer_at(state, bindings, &term.path) else { return true };
        let is_block = is_new && matches!(ptr.pointer.single(), Some(Target::Block { .. }));
        let range = value.number.interval();
        let key = match (term.aspect, ptr.pointer.single()) {
            (Aspect::Released, _) if !is_new && range.low == SPOILT => {
                self.set_life(state, &ptr, Value::tagged(value.number, bindings.tag));
                return true;
            }
            (Aspect::Released, Some(block)) if is_block => Key::Life(block),
            (Aspect::Size(unit), Some(base)) if is_block => Key::Size { base, unit },
            (Aspect::ZerosFrom, Some(block)) if is_block => Key::ZerosFrom(block),
            (Aspect::Room(unit), Some(base @ Target::Argument(_))) => Key::Room { base, unit },
            (Aspect::Written, _) if self.is_certain(bindings, &term.path, &ptr, is_new) => {
                self.mark_written(state, &ptr, range.low);
                return true;
            }
            (Aspect::StringLength, Some(_)) if self.is_certain(bindings, &term.path, &ptr, is_new) => {
                let length = self.length_at(state, &ptr, Tag::NONE);
                let Some(linear) = length.linear() else { return true };
                bindings.integers.push((term, linear.clone()));
                return linear.as_dim().is_none_or(|dim| self.meet_cell(state, dim, value, false));
            }
            _ => return true,
        };
        let dim = self.dims.intern(key);
        state.set(dim, value);
        bindings.integers.push((term, Linear::dim(dim)));
        true
    }

    fn assume_constraint(
        &mut self,
        state: &mut State,
        bindings: &Bindings,
        sum: &[(Term, i128)],
        range: Interval,
    ) -> bool {
        let add = |all: Linear, (term, factor): &(Term, i128)| {
            all.add(&bindings.integers.iter().find(|known| known.0 == term)?.1.scale(*factor)?)
        };
        let Some(linear) = sum.iter().try_fold(Linear::constant(0), add).filter(|_| self.keeps_forms()) else {
            return true;
        };
        self.steps += 1;
        let mut assume = |sign: i128, limit: i128, sense: Sense| {
            let form = linear.scale(sign).and_then(|form| form.plus(limit.checked_neg()?));
            limit == i128::MAX || form.is_none_or(|form| state.numbers.assume(&form, sense, Tag::NONE))
        };
        match range.as_constant() {
            Some(only) => assume(1, only, Sense::Zero),
            None => assume(1, range.high, Sense::AtMostZero) && assume(-1, range.neg().high, Sense::AtMostZero),
        }
    }
}

/// The value that arrives as a `ty`, with `tag` for whatever was evidence.
pub(super) fn received(passed: Passed, ty: Type, tag: Tag) -> Operand {
    match (passed, ty) {
        (Passed::Int(own, value), Type::Int(ty)) if own == ty => Operand::Int(Int::plain(value.tagged(tag))),
        (Passed::Null, Type::Pointer { .. }) => Operand::Ptr(Ptr::at_start(Pointer::null(tag))),
        (Passed::Pointer { may_be_null, room, .. }, Type::Pointer { pointee }) => {
            let nullness = if may_be_null { Nullness::Maybe } else { Nullness::Never };
            Operand::Ptr(Ptr::at_start(Pointer { nullness, ..Pointer::unknown(room.max(pointee.into())) }))
        }
        _ => Operand::any(ty),
    }
}
