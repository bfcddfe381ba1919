//! Keeps what a function was given, so that its result and its effects can be told in those terms.

use invar_ir::{ExprId, ExprKind, Extent, Function, IntType, Stmt, Type, VarId};
use invar_summary::{Aspect, Root};
use rustc_hash::FxHashMap;

use super::graph::prepend_entry;
use super::{add_expr, add_temporary};
use crate::environment::Environment;

/// Each takes two dimensions for the whole of the function.
const MAX_INITIAL_CELLS: usize = 4;
const MAX_COPIES_FOLLOWED: usize = 8;

/// An integer at a constant offset from where a parameter points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ParameterCell {
    pub(crate) index: u32,
    pub(crate) offset: i32,
    pub(crate) ty: IntType,
}

/// For each parameter whose type is wanted, a variable that keeps its value on entry: itself, or a copy.
pub(super) fn keep_values(function: &mut Function, is_wanted: impl Fn(Type) -> bool) -> Vec<Option<VarId>> {
    let havocs_all = function.blocks.iter().any(|block| block.stmts.contains(&Stmt::Forget(Extent::Everything)));
    let mut assigned = vec![havocs_all; function.variables.len()];
    for var in function.blocks.iter().flat_map(|block| &block.stmts).filter_map(Stmt::defined) {
        assigned[var.index()] = true;
    }
    let mut copies = Vec::new();
    let mut kept = Vec::new();
    for parameter in function.parameters.clone() {
        let ty = function.variable(parameter).ty;
        kept.push(is_wanted(ty).then(|| {
            if !assigned[parameter.index()] {
                return parameter;
            }
            let var = add_temporary(function, ty);
            copies.push(Stmt::Assign { var, value: add_expr(function, ExprKind::Var(parameter), ty), site: None });
            var
        }));
    }
    prepend_entry(function, copies);
    kept
}

/// The cells whose first values are worth keeping: those that the function steps, then those that it overwrites.
/// Any choice is sound.
pub(super) fn initial_cells(function: &Function, environment: &Environment) -> Vec<ParameterCell> {
    let statements = || function.blocks.iter().flat_map(|block| &block.stmts);
    let copies: FxHashMap<VarId, ExprId> = statements()
        .filter_map(|stmt| if let Stmt::Assign { var, value, .. } = *stmt { Some((var, value)) } else { None })
        .filter(|(var, _)| function.variable(*var).ty.is_pointer())
        .collect();
    let cell = |address: ExprId, further: i32, ty: Type| {
        let (index, offset) = parameter_behind(function, &copies, address)?;
        // A parameter without a name only carries results out.
        function.variable(function.parameters[index as usize]).name.as_ref()?;
        Some(ParameterCell { index, offset: offset.checked_add(further)?, ty: ty.as_int()? })
    };
    let load = |expr: &invar_ir::Expr| match expr.kind {
        ExprKind::Load { address, .. } => cell(address, 0, expr.ty),
        _ => None,
    };
    let mut loaded: Vec<ParameterCell> = function.exprs.iter().filter_map(load).collect();
    let mut stored = Vec::new();
    for stmt in statements() {
        match stmt {
            &Stmt::Store { address, value, .. } => stored.extend(cell(address, 0, function.expr(value).ty)),
            Stmt::Call(call) => {
                let facts = environment.callee(function, call).and_then(|it| it.1.summary.postcondition.as_ref());
                for term in facts.iter().flat_map(|facts| facts.values.keys()) {
                    if let (Root::Parameter(index), &[offset], Aspect::Initial(ty)) =
                        (&term.path.root, &term.path.offsets[..], term.aspect)
                        && let Some(&argument) = call.arguments.get(*index as usize)
                        && let Some(found) = cell(argument, offset, Type::Int(ty))
                    {
                        loaded.push(found);
                        stored.push(found);
                    }
                }
            }
            _ => {}
        }
    }
    stored.sort_by_key(|cell| (!loaded.contains(cell), cell.index, cell.offset, cell.ty));
    stored.dedup();
    stored.truncate(MAX_INITIAL_CELLS);
    stored
}

fn parameter_behind(function: &Function, copies: &FxHashMap<VarId, ExprId>, mut address: ExprId) -> Option<(u32, i32)> {
    let (mut total, mut followed) = (0i32, 0);
    while function.expr(address).ty.is_pointer() && followed < MAX_COPIES_FOLLOWED {
        address = match function.expr(address).kind {
            ExprKind::Field { base, offset } => {
                total = total.checked_add(i32::try_from(offset).ok()?)?;
                base
            }
            ExprKind::Cast(base) => base,
            ExprKind::Var(var) => match function.parameters.iter().position(|&parameter| parameter == var) {
                Some(index) => return Some((index as u32, total)),
                None => {
                    followed += 1;
                    *copies.get(&var)?
                }
            },
            _ => return None,
        };
    }
    None
}
