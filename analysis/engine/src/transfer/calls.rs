//! Calls, through the callee's summary.

use invar_domains::Interval;
use invar_domains::numeric::Tag;
use invar_ir::{Call, Callee, Object, Symbol, Type};
use smallvec::SmallVec;

use super::{Int, Machine, Operand, Ptr};
use crate::evidence::tag_of;
use crate::state::{Nullness, Pointer, State, Target};
use crate::summary::{Bounded, Effects, Passed, Summary};

const MAX_TARGETS: usize = 8;

pub(crate) type Callees<'a> = SmallVec<[(&'a Symbol, &'a Summary); 1]>;

impl<'a> Machine<'a> {
    /// Every function that the call may reach, unless one of them is unknown.
    pub(crate) fn callees(&mut self, state: &mut State, call: &Call) -> Option<Callees<'a>> {
        let known = &self.environment.callees;
        let summary = |name: &Symbol| known.get_key_value(name).map(|(name, summary)| (name, &**summary));
        match &call.callee {
            Callee::Named(name) => Some([summary(name)?].into()),
            Callee::Pointer(pointer) => {
                let targets = self.pointer(state, *pointer).pointer.targets;
                let each = targets.iter().map(|target| match target {
                    Target::Function(index) => summary(self.dims.function(*index)),
                    _ => None,
                });
                each.collect::<Option<Callees>>().filter(|callees| (1..=MAX_TARGETS).contains(&callees.len()))
            }
        }
    }

    /// An argument that does not have its parameter's type is opaque.
    pub(crate) fn arguments(&mut self, state: &mut State, call: &Call, parameters: &[Type]) -> Vec<Operand> {
        let argument = |(index, &ty): (usize, &Type)| match call.arguments.get(index) {
            Some(&argument)
                if self.function.expr(argument).ty == ty
                    || (ty.is_pointer() && self.function.expr(argument).ty.is_pointer()) =>
            {
                self.evaluate(state, argument)
            }
            _ => Operand::Opaque,
        };
        parameters.iter().enumerate().map(argument).collect()
    }

    /// `false` if the call never returns.
    pub(super) fn call(&mut self, state: &mut State, call: &Call) -> bool {
        if self.body.origins.is_marker(call.site) {
            return true;
        }
        let Some(callees) = self.callees(state, call) else { return self.apply(state, call, &Summary::unknown()) };
        if let [(_, only)] = callees[..] {
            return self.apply(state, call, only);
        }
        let mut after: Option<State> = None;
        for (_, callee) in callees {
            let mut own = state.clone();
            if self.apply(&mut own, call, callee) {
                after = Some(match after {
                    Some(others) => others.join(&own, &self.dims),
                    None => own,
                });
            }
        }
        after.map(|after| *state = after).is_some()
    }

    fn apply(&mut self, state: &mut State, call: &Call, callee: &Summary) -> bool {
        let arguments = self.arguments(state, call, &callee.parameters);
        let mut pointers: SmallVec<[Ptr; 4]> = SmallVec::new();
        for &argument in &call.arguments {
            match self.evaluate(state, argument) {
                Operand::Ptr(ptr) => pointers.push(ptr),
                // The callee may be the test that makes an outside value safe.
                Operand::Int(int) => {
                    self.count_as_tested(state, &[(&int, None)]);
                    self.doubt_least_argument(state, int.value.low);
                }
                _ => {}
            }
        }
        // The result comes first, while the arguments' forms still hold.
        if let (Some(var), Some(result)) = (call.result, callee.result) {
            let ty = self.function.variable(var).ty;
            let result = received(result, ty, tag_of(call.site));
            let near =
                callee.differences.iter().filter_map(|&(index, distance)| match arguments.get(index as usize)? {
                    Operand::Int(argument) => Some((argument, distance)),
                    _ => None,
                });
            match result {
                Operand::Int(int) if matches!(callee.result, Some(Passed::Int(own, _)) if Type::Int(own) == ty) => {
                    self.write_near(state, var.0, int.value, near.map(|(int, distance)| (int, distance, Tag::NONE)));
                }
                _ => self.write(state, var.0, ty, &result),
            }
        }
        self.apply_effects(state, &callee.effects, &arguments, &pointers);
        callee.result.is_some()
    }

    fn apply_effects(&mut self, state: &mut State, effects: &Effects, arguments: &[Operand], pointers: &[Ptr]) {
        let is_lost = |index: &u32| !matches!(arguments.get(*index as usize), Some(Operand::Ptr(_)));
        if effects.is_unknown {
            self.forget_shared(state);
        }
        if effects.is_unknown || effects.is_indirect || effects.arguments.keys().any(is_lost) {
            if !effects.is_unknown {
                self.clobber(state, Target::Unknown, Interval::TOP, &[]);
            }
            // The callee may have lost track of an argument that it does not keep.
            for ptr in pointers {
                if !ptr.pointer.targets.iter().all(|&target| self.is_reachable(target)) {
                    self.clobber_all(state, ptr, Interval::TOP);
                }
            }
        }
        for (&index, &bytes) in &effects.arguments {
            if let Some(Operand::Ptr(ptr)) = arguments.get(index as usize) {
                self.clobber_all(state, ptr, bytes);
            }
        }
        if !effects.globals.is_empty() && !effects.is_unknown {
            self.forget_contents(state, |this, _, base| match base {
                Target::Object(object) => {
                    matches!(&this.function.objects[object.index()], Object::Global(name) if effects.globals.contains(name))
                }
                _ => base.is_symbolic() && effects.writes_exposed,
            });
            self.effects.globals.extend(effects.globals.iter().cloned());
            self.effects.writes_exposed |= effects.writes_exposed;
        }
        if effects.writes_error_number && !effects.is_unknown {
            self.clobber_error_number(state, &[]);
        }
        if effects.releases {
            self.release_aliases(state, Target::Unknown);
            for ptr in pointers {
                if !ptr.pointer.targets.iter().all(|&target| self.is_reachable(target)) {
                    self.may_release(state, ptr);
                }
            }
        }
    }

    /// What another function can be told of an argument or a result.
    pub(crate) fn passed(&self, state: &State, operand: &Operand, ty: Type) -> Passed {
        match (operand, ty) {
            (Operand::Int(int), Type::Int(ty)) => Passed::Int(ty, Bounded::of(&int.value)),
            (Operand::Ptr(ptr), _) if ptr.pointer.nullness == Nullness::Always => Passed::Null,
            (Operand::Ptr(ptr), _) => Passed::Pointer {
                may_be_null: ptr.pointer.nullness != Nullness::Never,
                room: u64::try_from(self.room(state, ptr).range().low).unwrap_or(0),
            },
            _ => Passed::Anything,
        }
    }
}

/// The value that arrives as a `ty`, with `tag` for whatever was evidence.
pub(super) fn received(passed: Passed, ty: Type, tag: Tag) -> Operand {
    match (passed, ty) {
        (Passed::Int(own, value), Type::Int(ty)) if own == ty => Operand::Int(Int::plain(value.tagged(tag))),
        (Passed::Null, Type::Pointer { .. }) => Operand::Ptr(Ptr::at_start(Pointer::null(tag))),
        (Passed::Pointer { may_be_null, room }, Type::Pointer { pointee }) => {
            let nullness = if may_be_null { Nullness::Maybe } else { Nullness::Never };
            Operand::Ptr(Ptr::at_start(Pointer { nullness, ..Pointer::unknown(room.max(pointee.into())) }))
        }
        _ => Operand::any(ty),
    }
}
