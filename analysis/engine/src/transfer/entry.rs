//! The state in which a function starts.

use invar_domains::numeric::Value;
use invar_ir::Remark;

use super::calls::received;
use super::{Int, Machine, Operand};
use crate::evidence::{tag_or_exact, untested};
use crate::state::{Nullness, State, Target};
use crate::summary::{Callers, Passed};

impl Machine<'_> {
    pub(crate) fn entry(&mut self) -> State {
        let mut state = State::top(self.effort.relations);
        state.set(self.dims.nothing_released(), Int::exactly(0).value);
        for (index, &parameter) in self.function.parameters.iter().enumerate() {
            let variable = self.function.variable(parameter);
            let passed = match &self.environment.callers {
                Callers::Known(arguments) => arguments.get(index).copied().unwrap_or(Passed::Anything),
                Callers::Unknown | Callers::Outside => Passed::Anything,
            };
            let mut argument = received(passed, variable.ty, tag_or_exact(variable.site));
            match (&mut argument, variable.site) {
                (Operand::Int(int), Some(site))
                    if self.environment.callers == Callers::Outside
                        && !self.body.remarks.has(site, Remark::Incidental) =>
                {
                    int.value = Value::tagged(int.value.number, untested(site));
                }
                (Operand::Ptr(ptr), _) if ptr.pointer.nullness != Nullness::Always => {
                    ptr.pointer.targets[0] = Target::Argument(index as u32);
                    if ptr.pointer.nullness == Nullness::Maybe {
                        ptr.pointer.nullness = Nullness::WithTarget;
                    }
                }
                _ => {}
            }
            self.write(&mut state, parameter.0, variable.ty, &argument);
            // Tracked from the start, so that the first join can relate it to others.
            if let Some(ty) = variable.ty.as_int() {
                self.read_int(&mut state, parameter.0, ty);
            }
        }
        state
    }
}
