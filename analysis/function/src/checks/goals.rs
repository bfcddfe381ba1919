//! What would settle one visit of a check, and whether an author would put it that way.

use invar_domains::numeric::Dim;
use invar_ir::{ExprId, ExprKind, Function, Type};

use crate::state::State;
use crate::transfer::{Int, Transformer};

/// A condition on the present state.
#[derive(Clone)]
pub(super) struct Goal {
    pub(super) kind: GoalKind,
    /// It is what the check asks for, and not merely something that is enough.
    pub(super) is_natural: bool,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "nearly every goal is a bound")]
pub(super) enum GoalKind {
    /// The integer is at most zero, or at most the room behind a pointer parameter. `part` tells the goals of one
    /// check apart.
    AtMost { part: u32, excess: Int, room: Option<u32> },
    /// The parameter was not zero or null on entry.
    NonZero(u32),
}

impl Goal {
    pub(super) fn at_most(part: u32, excess: Int, room: Option<u32>) -> Self {
        Self { kind: GoalKind::AtMost { part, excess, room }, is_natural: true }
    }

    pub(super) fn non_zero(parameter: u32) -> Self {
        Self { kind: GoalKind::NonZero(parameter), is_natural: true }
    }
}

/// The parameter whose value on entry the dimension holds, give or take a constant.
pub(super) fn parameter_behind(transformer: &Transformer, state: &State, dim: Dim) -> Option<u32> {
    let parameters =
        || (0..).zip(&transformer.body.entry_values).filter_map(|(index, entry)| Some((index, (*entry)?.0)));
    let read =
        |dim: Dim| state.numbers.get(dim).filter(|it| it.number.as_constant().is_none()).map(|it| Int::of_dim(dim, it));
    let distance = |parameter: Dim| read(dim)?.minus(&read(parameter)?, state).as_constant();
    let found =
        parameters().find(|each| each.1 == dim).or_else(|| parameters().find(|each| distance(each.1).is_some()));
    found.map(|each| each.0)
}

/// Whether the arguments decide the limit. A condition that is derived from any other stands in for an unknown size.
pub(super) fn is_set_by_arguments(transformer: &Transformer, state: &State, limit: &Int) -> bool {
    let is_parameter = |term: &(Dim, i128)| parameter_behind(transformer, state, term.0).is_some();
    limit.as_constant().is_some() || !limit.terms().is_empty() && limit.terms().iter().all(is_parameter)
}

/// The size of the elements that an address counts in, or `None` if it goes on into an array inside one of them.
/// Zero stands for bytes of no type, as a library function takes them.
pub(super) fn element_size(function: &Function, address: ExprId) -> Option<u32> {
    let size = |expr: ExprId| if let Type::Pointer { pointee } = function.expr(expr).ty { pointee } else { 0 };
    match function.expr(address).kind {
        ExprKind::Field { base, .. } => element_size(function, base),
        ExprKind::Offset { base, .. } => match crate::prepare::uncast(function, base) {
            ExprKind::Field { .. } => None,
            _ => element_size(function, base),
        },
        _ => Some(size(address)),
    }
}

/// Whether the room behind a parameter that points to `own` bytes can be told in its elements, when it is used in
/// elements of `used` bytes. A pointer that is cast to a larger record does not lead to an array.
pub(super) fn counts_elements(own: u32, used: u32) -> bool {
    own == used || own == 1 || used <= 1
}
