//! Calls: of the file's own functions, of the library's, and of unknown ones.

use invar_ir::{self as ir, OutBuffer, Role, Stmt, Terminator, Type};

use super::expressions::Operand;
use super::places::Place;
use super::received::Received;
use super::shapes::{Leaf, Shape};
use super::slots::Step;
use super::timeline::Moment;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{Callee, ExprId, ExprKind};
use crate::infer::Resolution;
use crate::items::{ItemId, ItemKind};
use crate::types::{Head, Ty};

impl Lowering<'_, '_> {
    pub(super) fn call(&mut self, id: ExprId, callee: &Callee, arguments: &[ExprId]) -> Value {
        match (self.types.callee(id), callee) {
            (Some(Resolution::Function(function)), _) => {
                let (start, operands) = (self.now(), self.operands(arguments));
                return self.declared_call(id, function, operands, start);
            }
            (Some(Resolution::Library(function)), _) => return self.library_function(id, function, arguments),
            (None, &Callee::Value(value)) => drop(self.value(value)),
            (None, _) => {}
        }
        self.unknown_call(arguments);
        self.check_unresolved(id);
        Value::Unknown
    }

    pub(super) fn unknown_call(&mut self, arguments: &[ExprId]) {
        let operands = self.operands(arguments);
        operands.iter().for_each(|operand| self.let_callee_test(&operand.value));
        operands.iter().filter_map(|operand| operand.borrowed.as_ref()).for_each(|place| self.lend(place));
        self.allow_for_raw_pointers();
    }

    pub(super) fn method_call(&mut self, id: ExprId, receiver: ExprId, arguments: &[ExprId]) -> Value {
        let place = self.place(receiver);
        let this = self.read_shown(receiver, &place);
        if self.may_test_its_receiver(id) {
            self.let_callee_test(&this);
        }
        match self.types.callee(id) {
            Some(Resolution::Function(function)) => {
                let start = self.now();
                let (value, mut operands) = self.holding(this, |this| this.operands(arguments));
                let taken = self.items.signature(function).parameters.first().and_then(Ty::head);
                operands.insert(0, Operand { value, borrowed: (taken == Some(Head::RefMut)).then(|| place.peeled()) });
                self.declared_call(id, function, operands, start)
            }
            Some(Resolution::Library(function)) => {
                self.library_method(id, function, (receiver, place, this), arguments)
            }
            None => {
                self.unknown_call(arguments);
                self.check_unresolved(id);
                self.expose(&place);
                Value::Unknown
            }
        }
    }

    /// A call that is probably of a method of the library that can panic has a check, whatever its receiver's type.
    fn check_unresolved(&mut self, id: ExprId) {
        let (receiver, name) = match &self.body[id].kind {
            ExprKind::Method { receiver, name, .. } => (self.types.of(*receiver).peeled(), &**name),
            ExprKind::Call { callee: Callee::Associated(owner, name), .. } => (owner, &**name),
            _ => return,
        };
        if let Some(kind) = crate::library::suspected_check(receiver, name) {
            let site = self.operation(id, None, None);
            self.unknown_check(kind, site);
        }
    }

    /// `start` is the moment before the operands were evaluated.
    fn declared_call(&mut self, id: ExprId, function: ItemId, operands: Vec<Operand>, start: Moment) -> Value {
        let signature = self.items.signature(function);
        if *self.types.of(id) == Ty::Unknown {
            // Nothing that it finds out comes back.
            operands.iter().for_each(|operand| self.let_callee_test(&operand.value));
        }
        let mut arguments = Vec::new();
        for (operand, ty) in operands.iter().zip(&signature.parameters) {
            for steps in self.parameter_leaves(ty) {
                arguments.extend(self.argument(operand.value.clone(), ty, &steps));
            }
        }
        let (result, received) =
            if self.expects_panic { (None, None) } else { self.emit_call(id, function, arguments) };
        let mut lent = Vec::new();
        for (index, (operand, ty)) in operands.iter().zip(&signature.parameters).enumerate() {
            if let Some(place) = operand.borrowed.as_ref().filter(|place| may_change(ty, place)) {
                // A later argument may point the reference somewhere else, and the callee still gets the old target.
                lent.push((index, ty, place, self.is_disturbed_since(start, place)));
            }
        }
        for (index, ty, place, is_rebound) in lent {
            if is_rebound || !received.as_ref().is_some_and(|received| self.write_back(received, index, ty, place)) {
                self.lend(place);
            }
        }
        self.allow_for_raw_pointers();
        let value = self.returned_value(result, received.as_ref(), self.types.of(id));
        received.inspect(|received| received.buffer.discard(&mut self.ir));
        if signature.result == Ty::Never {
            self.ir.terminate(Terminator::Stop);
        }
        value
    }

    /// Gives the IR's result and the outputs, if the function has them.
    fn emit_call(
        &mut self,
        id: ExprId,
        function: ItemId,
        mut arguments: Vec<Term>,
    ) -> (Option<Term>, Option<Received>) {
        let (leaf, outputs) = (self.result_leaf(function), self.outputs_of(function));
        let result = leaf.map(|leaf| self.temporary(leaf.ty));
        let buffer = (!outputs.is_empty()).then(|| OutBuffer::new(&mut self.ir, outputs.len()));
        arguments.extend(buffer.map(|buffer| buffer.address(&mut self.ir)));
        let name = match self.body[id].kind {
            ExprKind::Call { name_at, .. } | ExprKind::Method { name_at, .. } => Some(self.span(name_at)),
            _ => None,
        };
        let site = self.site(self.body[id].at, Role::Operation { subject: None, container: name });
        let callee = ir::Callee::Named(match self.items.qualified_name(function) {
            // A function of an inner block may have the same name as a foreign one.
            name if self.items.item(function).declaration.kind == ItemKind::Signature => {
                format!("extern {name}").into()
            }
            name => name,
        });
        self.ir.push(Stmt::Call(ir::Call { result, callee, arguments, site }));
        self.emitted_calls.insert(id, site);
        let result = result.map(|var| self.ir.read(var));
        (result, buffer.map(|buffer| Received { buffer, outputs }))
    }

    /// The integer at `steps` in an argument for a parameter of type `ty`.
    fn argument(&mut self, value: Value, ty: &Ty, steps: &[Step]) -> Option<Term> {
        let value = self.conform(value, ty);
        let (leaf, known) = match (self.shape(ty), steps.split_first()) {
            (Shape::Scalar(leaf), _) => (leaf, value),
            (Shape::Sequence, _) => return Some(self.length(&value, ty)),
            (Shape::Adt(adt), Some((&step @ Step::Field { variant, index }, rest))) => {
                let field = adt.variants.get(variant)?.fields.get(index)?.1.substituted(ty.peeled().arguments());
                return self.argument(value.part(step), &field, rest);
            }
            (Shape::Adt(adt), _) => (Leaf::tag(&adt), value.part(Step::Tag)),
            (Shape::Opaque, _) => return None,
        };
        Some(known.scalar().unwrap_or_else(|| self.ir.expr(ir::ExprKind::Any, Type::Int(leaf.ty), None)))
    }
}

/// Whether a callee can change what is followed of a place that is lent for a parameter of this type.
pub(super) fn may_change(parameter: &Ty, lent: &Place) -> bool {
    match parameter.head() {
        Some(Head::Ref) => false,
        Some(Head::RefMut) => !(parameter.argument(0).is_unsized() && lent.ty.is_sequence()),
        _ => true,
    }
}
