//! Calls, through the callee's summary: havoc what it may change, then assume its postcondition.

use std::collections::BTreeSet;

use invar_domains::Interval;
use invar_domains::numeric::{Dim, Tag};
use invar_ir::{Call, Callee, Object, ObjectId, Symbol, Type};
use invar_summary::{Aspect, Effects, Facts, Passed, Path, Provenance, Root, Summary};
use smallvec::SmallVec;

use super::bindings::Bindings;
use super::{Operand, Transformer};
use crate::evidence::tag_of;
use crate::prepare::case_of;
use crate::state::{FINE, State, Target};

const MAX_TARGETS: usize = 8;

pub(crate) type Callees<'a> = SmallVec<[(&'a Symbol, &'a Summary); 1]>;

impl<'a> Transformer<'a> {
    /// Every function that the call may reach, unless one of them is unknown.
    pub(crate) fn callees(&mut self, state: &mut State, call: &Call) -> Option<Callees<'a>> {
        let Callee::Pointer(pointer) = call.callee else {
            let (name, callee) = self.environment.callee(self.function, call)?;
            return Some([(name, &*callee.summary)].into());
        };
        let (known, targets) = (&self.environment.callees, self.pointer(state, pointer).pointer.targets);
        let each = targets.iter().map(|target| match target {
            Target::Function(index) => known.get_key_value(self.dims.function(*index)).map(|it| (it.0, &*it.1.summary)),
            _ => None,
        });
        each.collect::<Option<Callees>>().filter(|callees| (1..=MAX_TARGETS).contains(&callees.len()))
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
        for &argument in &call.arguments {
            // The callee may be the test that makes an outside value safe.
            if self.function.expr(argument).ty.as_int().is_some() {
                let int = self.int(state, argument);
                self.count_as_tested(state, &[(&int, None)]);
                self.doubt_least_argument(state, int.value.low);
            }
        }
        let arguments = self.arguments(state, call, &callee.parameters);
        let case = case_of(self.function, call).and_then(|case| callee.cases.get(case));
        let Some(facts) = case.or(callee.postcondition.as_ref()) else { return false };
        let mut bindings = Bindings::new(facts, tag_of(call.site), Some(call.site));
        if !self.bind_arguments(state, &mut bindings, call, &arguments) {
            return false;
        }
        self.apply_effects(state, call, &callee.effects, &arguments, facts);
        // Places are found by the names of their objects, so a fresh block takes its name before any is.
        let is_fresh = |value: &Passed| matches!(value, Passed::Pointer { provenance: Provenance::Fresh, .. });
        if facts.values.values().any(is_fresh) {
            self.retire_newest(state, call.site);
        }
        self.bind_result(state, &mut bindings, call);
        if let Some(var) = call.result.filter(|_| case.is_some()) {
            self.doubt_case(state, var.0, callee);
        }
        self.assume_facts(state, bindings)
    }

    /// That a callee has a case does not suggest that this call meets it, unless its whole range of results does.
    fn doubt_case(&self, state: &mut State, result: Dim, callee: &Summary) {
        if let Some(mut pointer) = state.pointers.get(result).cloned() {
            pointer.null_tag = Tag::NONE;
            state.pointers.insert(result, pointer);
        } else if callee.postcondition.as_ref().is_some_and(|all| all.value_of(&Root::Result).says_nothing()) {
            state.numbers.retag(|dim, tag| if dim == result { Tag::NONE } else { tag });
        }
    }

    fn apply_effects(
        &mut self,
        state: &mut State,
        call: &Call,
        effects: &Effects,
        arguments: &[Operand],
        facts: &Facts,
    ) {
        let pointer = |index: u32| match arguments.get(index as usize) {
            Some(Operand::Ptr(ptr)) => Some((ptr, call.arguments[index as usize])),
            _ => None,
        };
        // What arrives in a pointer parameter without being passed as a pointer may point to whatever has escaped.
        let writes_stray = effects.arguments.keys().any(|&index| pointer(index).is_none());
        let releases_stray = effects.released.iter().any(|&index| pointer(index).is_none());
        if effects.is_unknown {
            self.havoc_shared(state);
        } else {
            if effects.is_indirect || writes_stray {
                self.clobber(state, Target::Unknown, Interval::TOP, &[]);
            }
            if effects.releases || releases_stray {
                self.release_aliases(state, Target::Unknown);
            }
            if effects.writes_error_number {
                self.clobber_error_number(state, &[]);
            }
            self.clobber_globals(state, effects);
        }
        for (&index, ranges) in &effects.arguments {
            let Some((ptr, expr)) = pointer(index) else { continue };
            self.note_lost_write(ptr, expr);
            ranges.iter().for_each(|bytes| self.clobber_all(state, ptr, bytes));
        }
        for &index in &effects.released {
            let life = facts.values.get(&Path::of(Root::Parameter(index)).with(Aspect::Released));
            let is_spared = life.copied().and_then(Passed::range) == Some(Interval::constant(FINE));
            if let Some((ptr, expr)) = pointer(index).filter(|_| !is_spared) {
                self.note_lost_release(ptr, expr);
                self.may_release(state, ptr);
            }
        }
    }

    /// An exposed private global may be that of an included file, of which each file that includes it has a copy. The
    /// code at hand runs in one of those, so a write to any of them counts.
    fn is_among(&self, object: ObjectId, keys: &BTreeSet<Symbol>) -> bool {
        let (Object::Global(name), Some(key)) = (&self.function.objects[object.index()], self.key_of(object)) else {
            return false;
        };
        let has_copies = key != name && self.globals[object.index()].is_some_and(|view| view.is_exposed);
        keys.contains(key) || has_copies && keys.iter().any(|other| other.ends_with(&**name))
    }

    fn clobber_globals(&mut self, state: &mut State, effects: &Effects) {
        if effects.globals.is_empty() {
            return;
        }
        self.havoc_contents(state, |this, _, base| match base {
            Target::Object(object) => this.is_among(object, &effects.globals),
            _ => base.is_symbolic() && effects.writes_exposed,
        });
        if !self.effects.is_unknown {
            self.effects.globals.extend(effects.globals.iter().cloned());
            self.effects.writes_exposed |= effects.writes_exposed;
        }
    }
}
