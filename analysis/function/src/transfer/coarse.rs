//! What the domains other than `full` need besides their own operators.

use invar_domains::numeric::{Dim, Tag, Value};
use invar_domains::{Congruence, Number};
use invar_ir::VarId;

use super::Transformer;
use crate::evidence::narrowed;
use crate::state::{Partitions, State};

impl Transformer<'_> {
    /// Replaces each value of the program with a wider one, within its type.
    pub(crate) fn loosen(&self, partitions: &mut Partitions, wider: impl Fn(Dim, &Number) -> Number) {
        let loosened = |dim, value: &Value| match self.is_program_value(dim) {
            true => narrowed(value, wider(dim, &value.number).meet_interval(self.limits(dim)), Tag::NONE),
            false => *value,
        };
        partitions.states_mut().for_each(|state| state.numbers.loosen(loosened));
    }

    /// A disjunct for each combination of parities that the variables may have. `None` if there is none.
    pub(super) fn by_parities(&mut self, state: State, variables: &[VarId]) -> Option<Partitions> {
        let mut parts = vec![(0, state)];
        for &var in variables {
            let Some(ty) = self.function.variable(var).ty.as_int() else { continue };
            for (key, mut state) in std::mem::take(&mut parts) {
                let value = self.read_int(&mut state, var.0, ty).value;
                for parity in [0, 1] {
                    let (number, mut state) = (value.number.meet(&Congruence::new(2, parity).into()), state.clone());
                    if !number.is_bottom() && state.numbers.refine(var.0, narrowed(&value, number, Tag::NONE)) {
                        parts.push((key << 2 | 1 << parity, state));
                    }
                }
            }
        }
        self.steps += parts.len() as u64;
        Partitions::of(parts)
    }
}
