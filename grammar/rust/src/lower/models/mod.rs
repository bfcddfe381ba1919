//! What the functions of the standard library do.

mod integers;
mod iterators;
mod optionals;
mod sequences;

use std::cell::Cell;

use invar_ir::{SiteId, Terminator};

use super::places::Place;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind};
use crate::library::{Function, Model, SequenceModel};
use crate::types::{Head, Ty};

struct Argument {
    id: ExprId,
    value: Value,
    ty: Ty,
}

/// A call whose arguments have been evaluated.
struct Invocation {
    id: ExprId,
    /// The receiver comes first.
    arguments: Vec<Argument>,
    receiver: Place,
    /// A closure that is written as the last argument. A model that lowers it takes it.
    closure: Option<ExprId>,
    result: Ty,
    /// The model has dealt with the ways in which the call can panic.
    is_checked: Cell<bool>,
}

impl Invocation {
    fn this(&self) -> Value {
        self.value(0)
    }

    fn value(&self, index: usize) -> Value {
        self.arguments.get(index).map_or(Value::Unknown, |argument| argument.value.clone())
    }

    fn ty(&self, index: usize) -> &Ty {
        self.arguments.get(index).map_or(&Ty::Unknown, |argument| &argument.ty)
    }
}

impl Lowering<'_, '_> {
    pub(super) fn is_empty_collection(&self, id: ExprId) -> bool {
        self.types.library(id).is_some_and(|function| function.model == Model::Sequence(SequenceModel::Empty))
    }

    pub(super) fn library_function(&mut self, id: ExprId, function: Function, arguments: &[ExprId]) -> Value {
        let call = self.invocation(id, Place::unknown(), arguments);
        self.apply(function, call)
    }

    pub(super) fn library_method(
        &mut self,
        id: ExprId,
        function: Function,
        (receiver, place, value): (ExprId, Place, Value),
        arguments: &[ExprId],
    ) -> Value {
        let model = function.model;
        let is_iterator = matches!(place.ty.peeled().head(), Some(Head::Range(_) | Head::Iterator));
        let advances = is_iterator && matches!(model, Model::Adaptor(_) | Model::Consumer(_));
        let (value, mut call) = self.holding(value, |this| {
            let moment = this.now();
            let mut call = this.invocation(id, place.peeled(), arguments);
            // An argument may point the reference somewhere else, and the method still works on the old target.
            let is_rebound = this.is_disturbed_since(moment, &place);
            if is_rebound {
                call.receiver = Place::holding(Value::Unknown, &call.receiver.ty);
            }
            if advances || is_rebound || model == Model::Mutates {
                this.expose(&place);
            }
            call
        });
        call.arguments.insert(0, Argument { id: receiver, value, ty: self.types.of(receiver).clone() });
        self.apply(function, call)
    }

    fn invocation(&mut self, id: ExprId, receiver: Place, written: &[ExprId]) -> Invocation {
        let closure = written.last().copied().filter(|&last| matches!(self.body[last].kind, ExprKind::Closure { .. }));
        let written = &written[..written.len() - usize::from(closure.is_some())];
        let argument = |(&id, value)| Argument { id, value, ty: self.types.of(id).clone() };
        let arguments = written.iter().zip(self.values(written)).map(argument).collect();
        Invocation { id, arguments, receiver, closure, result: self.types.of(id).clone(), is_checked: Cell::new(false) }
    }

    fn apply(&mut self, function: Function, mut call: Invocation) -> Value {
        let result = match function.model {
            Model::Pure | Model::Mutates => None,
            Model::Same => Some(renamed(call.this(), &call.result)),
            Model::Clone => Some(cloned(call.this(), &call.result)),
            Model::Diverges => {
                self.ir.terminate(Terminator::Stop);
                None
            }
            Model::Integer(model) => self.integer_model(model, &call),
            Model::Sequence(model) => self.sequence_model(model, &call),
            Model::Optional(model) => self.optional_model(model, &mut call),
            Model::Adaptor(adaptor) => Some(self.adapt(adaptor, &mut call)),
            Model::Consumer(consumer) => self.consume(consumer, &mut call),
        };
        if let Some(kind) = function.panics.check_kind().filter(|_| !call.is_checked.get()) {
            let site = self.call_site(&call, None);
            self.unknown_check(kind, site);
        }
        let result = result.unwrap_or(Value::Unknown);
        match call.closure {
            Some(closure) => self.holding(result, |this| this.value(closure)).0,
            None => result,
        }
    }

    /// An argument of a scalar type.
    fn number(&mut self, call: &Invocation, index: usize) -> Option<Term> {
        self.scalar(call.value(index), call.ty(index))
    }

    /// An argument that the signature says is a `usize`.
    fn count(&mut self, call: &Invocation, index: usize) -> Option<Term> {
        self.scalar(call.value(index), &Ty::USIZE)
    }

    /// The site of a check on the argument at `subject`. The model that asks for it checks all that can fail.
    fn call_site(&mut self, call: &Invocation, subject: Option<usize>) -> SiteId {
        call.is_checked.set(true);
        let id = |index: usize| call.arguments.get(index).map(|argument| argument.id);
        self.operation(call.id, subject.and_then(id), id(0))
    }
}

/// The same value as a `ty`. One that is owned may have other elements.
fn renamed(value: Value, ty: &Ty) -> Value {
    match value {
        Value::Sequence { length, .. } if ty.head() != Some(Head::Ref) => Value::sequence(length),
        other => other,
    }
}

/// The `clone` of a type of the program's own may give anything.
fn cloned(value: Value, ty: &Ty) -> Value {
    match value {
        Value::Record(record) if matches!(record.ty.head(), Some(Head::Declared(_))) => Value::Unknown,
        Value::Record(mut record) => {
            let fields = &mut std::rc::Rc::make_mut(&mut record).fields;
            fields.iter_mut().for_each(|(_, field)| *field = cloned(field.clone(), &Ty::Unknown));
            Value::Record(record)
        }
        other => renamed(other, ty),
    }
}
