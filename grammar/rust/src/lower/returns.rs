//! Returns: the result, and the stores of the function's [outputs](super::outputs).
//!
//! What a `&mut` parameter points to may still change after the last statement: in a destructor, or through a reference
//! that the result or another argument now holds. Each of those needs a mutable borrow of the place, and making that
//! borrow has already replaced the place's variables by arbitrary values. So the variables are right as they stand.

use invar_ir::{BinaryOp, BlockId, ExprKind, OutParameter, Terminator};

use super::outputs::{Output, Owner, owned_by};
use super::shapes::{Leaf, Shape};
use super::slots::{Path, Step};
use super::values::{PRESENT, Value};
use super::{Exit, Lowering, Term};
use crate::body::{ExprId, Pattern};
use crate::items::Adt;
use crate::types::{Head, Ty};

/// What the function at hand stores before it returns.
#[derive(Default)]
pub(super) struct Returns {
    pointer: Option<OutParameter>,
    in_result: Vec<Output>,
    /// The position of each output behind a parameter, and where its value is.
    behind_parameters: Vec<(usize, Path)>,
    /// The blocks that store those and return, by the result that they return. Sharing them keeps a `?` cheap.
    epilogues: Vec<(Option<i128>, BlockId)>,
}

impl Lowering<'_, '_> {
    pub(super) fn declare_outputs(&mut self) {
        let outputs = self.outputs_of(self.function);
        self.returns.pointer = (!outputs.is_empty()).then(|| OutParameter::declare(&mut self.ir));
        // Text that was not read as its author meant it promises callers nothing.
        if self.body.problem.is_some() {
            return;
        }
        self.returns.in_result = owned_by(&outputs, Owner::Result);
        for output in outputs {
            if let Owner::Parameter(index) = output.owner
                && let Some(path) = self.fixed_parameter(index)
            {
                self.returns.behind_parameters.push((output.position, path.then(&output.steps)));
            }
        }
    }

    /// The variable of a parameter that is sure to point at the caller's place until the end, as a `mut` one is not.
    fn fixed_parameter(&self, index: usize) -> Option<Path> {
        match self.body[*self.body.parameters.get(index)?] {
            Pattern::Binding { local, mode: None, inner: None } if !self.body[local].mutable => {
                self.local(local).path().cloned()
            }
            _ => None,
        }
    }

    pub(super) fn return_value_of(&mut self, id: ExprId) {
        let value = self.value(id);
        self.leave(value);
    }

    /// Returns from the function or the closure at hand.
    pub(super) fn leave(&mut self, value: Value) {
        self.show_payload(&value);
        match self.exit.clone() {
            Exit::Function(result) => self.leave_function(value, &result),
            Exit::Inlined(result, after) => {
                self.store(&result, value);
                self.ir.jump(after);
            }
            Exit::Nowhere => self.ir.terminate(Terminator::Stop),
        }
    }

    /// Returns the `None` or the error of a `?`.
    pub(super) fn leave_with_residual(&mut self) {
        match self.exit.clone() {
            Exit::Function(result) if matches!(result.head(), Some(Head::Option | Head::Result)) => {
                let absent = Value::record(&result, Some(self.truth(false)), Vec::new());
                self.leave_function(absent, &result);
            }
            _ => self.leave(Value::Unknown),
        }
    }

    fn leave_function(&mut self, value: Value, ty: &Ty) {
        let has_result = self.ir.function.result.is_some();
        match self.shape(ty) {
            Shape::Adt(adt) if has_result && !adt.is_scalar() => {
                let value = if self.body.problem.is_some() { Value::Unknown } else { self.conform(value, ty) };
                self.return_variant(&value, ty, &adt);
            }
            _ if has_result => {
                let result = self.scalar_or_tag(value, ty);
                match result.filter(|&term| *ty == Ty::Bool && self.is_conjunction(term)) {
                    Some(condition) => self.return_outcomes(condition),
                    None => self.return_term(result),
                }
            }
            _ => {
                let known = self.known_outputs(&value, ty, |_| true);
                self.store_outputs(known);
                self.go_to_epilogue(None);
            }
        }
    }

    /// Stores each payload only where its variant is returned, which ties it to the tag.
    fn return_variant(&mut self, value: &Value, ty: &Ty, adt: &Adt) {
        let tag = value.part(Step::Tag).scalar().unwrap_or_else(|| self.fresh(Leaf::tag(adt)));
        let literal = self.literal(tag);
        // Where it is cheap, each case gets a return of its own even without a payload.
        let splits_all = adt.variants.len() <= 2 && value.part(Step::Tag).scalar().is_some();
        for (index, variant) in adt.variants.iter().enumerate() {
            if literal.is_some_and(|literal| literal != variant.tag) {
                continue;
            }
            let known = self.known_outputs(value, ty, |output| output.is_in_variant(index));
            let is_only_one_left = literal.is_some() || splits_all && index + 1 == adt.variants.len();
            if known.is_empty() && !splits_all && !is_only_one_left {
                continue;
            }
            let others = (!is_only_one_left).then(|| self.ir.new_block());
            others.inspect(|&others| self.test_tag(tag, variant.tag, others));
            if index == PRESENT {
                value.given().iter().for_each(|&fact| self.assume(fact));
            }
            self.store_outputs(known);
            self.go_to_epilogue(Some(variant.tag));
            let Some(others) = others else { return };
            self.ir.switch_to(others);
        }
        self.return_term(Some(tag));
    }

    fn return_term(&mut self, result: Option<Term>) {
        let (result, ()) = self.holding(result.map_or(Value::Unknown, Value::Scalar), Self::store_final_values);
        self.ir.terminate(Terminator::Return(result.scalar()));
    }

    /// Whether it is a condition of several parts, as that of `starts_with` is.
    fn is_conjunction(&self, term: Term) -> bool {
        matches!(self.ir.function.expr(term).kind, ExprKind::Binary { op: BinaryOp::And, .. })
    }

    /// Returns `true` and `false` apart, so that a caller who gets `true` learns each part of the condition.
    fn return_outcomes(&mut self, condition: Term) {
        let failed = self.ir.new_block();
        self.unless(condition, failed);
        self.go_to_epilogue(Some(1));
        self.ir.switch_to(failed);
        self.go_to_epilogue(Some(0));
    }

    /// The positions and the values of the outputs in a result, where anything is known of them.
    fn known_outputs(&mut self, value: &Value, ty: &Ty, is_wanted: impl Fn(&Output) -> bool) -> Vec<(usize, Term)> {
        let wanted: Vec<Output> = self.returns.in_result.iter().filter(|output| is_wanted(output)).cloned().collect();
        let known = |output: Output| Some((output.position, self.term_at(value.clone(), ty, &output.steps)?));
        wanted.into_iter().filter_map(known).collect()
    }

    fn store_outputs(&mut self, values: Vec<(usize, Term)>) {
        let Some(pointer) = self.returns.pointer else { return };
        values.into_iter().for_each(|(position, value)| pointer.store(&mut self.ir, position, value));
    }

    fn store_final_values(&mut self) {
        if self.returns.behind_parameters.is_empty() {
            return;
        }
        // A destructor is a call like any other.
        self.allow_for_raw_pointers();
        let paths = self.returns.behind_parameters.clone();
        let values = paths.iter().filter_map(|(position, path)| Some((*position, self.read_slot(path)?))).collect();
        self.store_outputs(values);
    }

    fn go_to_epilogue(&mut self, tag: Option<i128>) {
        if let Some(&(_, shared)) = self.returns.epilogues.iter().find(|(each, _)| *each == tag) {
            return self.ir.terminate(Terminator::Jump(shared));
        }
        if !self.returns.behind_parameters.is_empty() {
            let shared = self.ir.new_block();
            self.enter(shared);
            self.returns.epilogues.push((tag, shared));
        }
        self.store_final_values();
        let ty = self.ir.function.result.and_then(|ty| ty.as_int());
        let result = tag.zip(ty).map(|(tag, ty)| self.ir.int(tag, ty));
        self.ir.terminate(Terminator::Return(result));
    }
}
