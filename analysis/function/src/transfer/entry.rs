//! The state in which a function starts.

use invar_domains::numeric::{Tag, Value};
use invar_ir::{Remark, Type};
use invar_summary::{Passed, Root};

use super::bindings::Bindings;
use super::instantiate::received;
use super::{Int, Operand, Transformer};
use crate::environment::Callers;
use crate::evidence::{tag_or_exact, untested};
use crate::state::{Key, Nullness, State, Target};

impl Transformer<'_> {
    /// `None` if no execution enters the function.
    pub(crate) fn entry(&mut self) -> Option<State> {
        let context = match &self.environment.callers {
            Callers::None => return None,
            Callers::Known(facts) => Some(facts),
            Callers::Unknown | Callers::Outside => None,
        };
        let mut state = State::top(self.effort.relations);
        state.set(self.dims.nothing_released(), Int::exactly(0).value);
        for index in 0..self.function.parameters.len() as u32 {
            let passed = context.map_or(Passed::Anything, |facts| facts.value_of(&Root::Parameter(index)));
            self.enter_parameter(&mut state, index, passed);
        }
        if let Some(facts) = context {
            let mut bindings = Bindings::new(facts, Tag::NONE, None);
            for (index, &parameter) in (0..).zip(&self.function.parameters) {
                bindings.bind_parameter(index, parameter.0, self.function.variable(parameter).ty);
            }
            self.assume_facts(&mut state, bindings).then_some(())?;
        }
        for &cell in &self.body.initial_cells {
            let Some(dim) = self.cell_at(Target::Argument(cell.index), cell.offset.into(), Type::Int(cell.ty)) else {
                continue;
            };
            let (first, copy) = (self.read_int(&mut state, dim, cell.ty), self.dims.intern(Key::Initial(cell)));
            self.write_int(&mut state, copy, first.value, first.form.as_ref());
        }
        Some(state)
    }

    fn enter_parameter(&mut self, state: &mut State, index: u32, passed: Passed) {
        let parameter = self.function.parameters[index as usize];
        let variable = self.function.variable(parameter);
        let mut argument = received(passed, variable.ty, tag_or_exact(variable.site));
        match (&mut argument, variable.site) {
            (Operand::Int(int), Some(site))
                if self.environment.callers == Callers::Outside && !self.body.remarks.has(site, Remark::Incidental) =>
            {
                int.value = Value::tagged(int.value.number, untested(site));
            }
            (Operand::Ptr(ptr), _) if ptr.pointer.nullness != Nullness::Always => {
                ptr.pointer.targets[0] = Target::Argument(index);
                if ptr.pointer.nullness == Nullness::Maybe {
                    ptr.pointer.nullness = Nullness::WithTarget;
                }
            }
            _ => {}
        }
        self.write(state, parameter.0, variable.ty, &argument);
        // Tracked from the start, so that the first join can relate it to others.
        if let Some(ty) = variable.ty.as_int() {
            self.read_int(state, parameter.0, ty);
        }
    }
}
