//! What the functions of the standard library do.

mod capacity;
mod conversions;
mod growth;
mod integers;
mod iterators;
mod optionals;
mod sequences;
mod texts;

use std::cell::Cell;

use invar_ir::{SiteId, Terminator};

use super::boundaries::Text;
use super::places::Place;
use super::shapes::Leaf;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind};
use crate::library::{Function, Model, SequenceModel, parse_signature};
use crate::types::{Head, Ty};
use conversions::{cloned, renamed};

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
    /// The receiver, if it is a string whose boundaries are followed, or one of whose bytes is read.
    text: Option<Text>,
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
        let model = self.types.library(id).map(|function| function.model);
        matches!(model, Some(Model::Default | Model::Reserve)) && self.types.of(id).is_sequence()
    }

    pub(super) fn library_function(&mut self, id: ExprId, function: Function, arguments: &[ExprId]) -> Value {
        let has_receiver = match function.model {
            Model::Convert | Model::TryConvert => false,
            model => function.is_method || model == Model::Take,
        };
        let Some((&first, rest)) = arguments.split_first().filter(|_| has_receiver) else {
            let call = self.invocation(id, function, Place::unknown(), arguments);
            return self.apply(function, call);
        };
        let receiver = if let ExprKind::Borrow { operand, .. } = self.body[first].kind { operand } else { first };
        let place = self.place(receiver);
        let value = self.read_shown(receiver, &place);
        if self.may_test_its_receiver(id) {
            self.let_callee_test(&value);
        }
        self.library_method(id, function, (receiver, place, value), rest)
    }

    pub(super) fn library_method(
        &mut self,
        id: ExprId,
        function: Function,
        (receiver, place, value): (ExprId, Place, Value),
        arguments: &[ExprId],
    ) -> Value {
        let is_iterator = matches!(place.ty.peeled().head(), Some(Head::Range(_) | Head::Iterator));
        let may_change = match function.model {
            Model::Mutates | Model::Transfer | Model::Take => true,
            // The conversion may be the program's own, which can write through a `&mut`.
            Model::Convert | Model::TryConvert => {
                place.ty.head() == Some(Head::RefMut) && !place.ty.argument(0).is_unsized()
            }
            model => is_iterator && model.advances(),
        };
        let (value, mut call) = self.holding(value, |this| {
            let moment = this.now();
            let mut call = this.invocation(id, function, place.peeled(), arguments);
            // An argument may point the reference somewhere else, and the method still works on the old target.
            let is_rebound = this.is_disturbed_since(moment, &place);
            if is_rebound {
                call.receiver = Place::holding(Value::Unknown, &call.receiver.ty);
            }
            // What matches among the bytes of a string may be a part of a character.
            let reads_byte = matches!(function.model, Model::Sequence(SequenceModel::End(_) | SequenceModel::Get));
            call.text = this.text(receiver, &call.receiver).filter(|_| reads_byte || call.receiver.ty.is_text());
            if may_change || is_rebound {
                this.expose(&place);
            }
            call
        });
        call.arguments.insert(0, Argument { id: receiver, value, ty: self.types.of(receiver).clone() });
        self.apply(function, call)
    }

    fn invocation(&mut self, id: ExprId, function: Function, receiver: Place, written: &[ExprId]) -> Invocation {
        let count = written.len();
        let closure = written.last().copied().filter(|&last| matches!(self.body[last].kind, ExprKind::Closure { .. }));
        let written = &written[..count - usize::from(closure.is_some())];
        let (operands, moment) = (self.operands(written), self.now());
        for (index, place) in operands.iter().enumerate().filter_map(|(at, it)| Some((at, it.borrowed.as_ref()?))) {
            // The signature leaves out a receiver that is among the arguments.
            let parameters = parse_signature(function.signature, &mut |_| Ty::Unknown).0;
            let parameter = (parameters.len() + index).checked_sub(count).and_then(|at| parameters.get(at));
            if parameter.is_none_or(|parameter| super::calls::may_change(parameter, place)) {
                self.lend(place);
            }
        }
        let argument = |(&id, operand): (_, super::expressions::Operand)| Argument {
            id,
            value: self.as_of(moment, operand.value),
            ty: self.types.of(id).clone(),
        };
        let arguments = written.iter().zip(operands).map(argument).collect();
        let result = self.types.of(id).clone();
        Invocation { id, arguments, receiver, text: None, closure, result, is_checked: Cell::new(false) }
    }

    fn apply(&mut self, function: Function, mut call: Invocation) -> Value {
        let result = match function.model {
            Model::Pure => None,
            Model::Mutates => {
                self.allow_for_raw_pointers();
                None
            }
            Model::Within(low, high) => {
                self.int_type(&call.result).map(|ty| Value::Scalar(self.fresh(Leaf { ty, bounds: Some((low, high)) })))
            }
            Model::Convert => self.convert(&call),
            Model::TryConvert => self.try_convert(&call),
            Model::Default => Some(self.default_of(&call.result)),
            Model::Take => self.take(&call),
            Model::Reserve => self.reserve(function, &call),
            Model::Transfer => self.transfer(&call),
            Model::Text(model) => self.text_model(model, &call),
            // A map or a set has no length that is followed.
            Model::Sequence(SequenceModel::Extend) if !call.ty(0).peeled().is_sequence() => {
                self.collected(&call, 1, call.ty(0));
                None
            }
            Model::Same => Some(renamed(call.this(), &call.result)),
            Model::Clone => Some(cloned(call.this(), &call.result)),
            Model::Diverges => None,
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
        if function.model == Model::Diverges {
            self.ir.terminate(Terminator::Stop);
        }
        let result = result.unwrap_or(Value::Unknown);
        match call.closure {
            Some(closure) => self.holding(result, |this| this.value(closure)).0,
            None => result,
        }
    }

    fn reserve(&mut self, function: Function, call: &Invocation) -> Option<Value> {
        let last = call.arguments.len().checked_sub(1)?;
        let (count, site) = (self.count(call, last), self.call_site(call, Some(last)));
        let collection = if function.is_method { call.ty(0) } else { &call.result };
        self.check_request(call.arguments[last].id, count, collection, site);
        Some(self.default_of(&call.result))
    }

    /// The length of an argument that is known to have one.
    fn argument_length(&mut self, call: &Invocation, index: usize) -> Option<Term> {
        call.ty(index).peeled().is_sequence().then(|| self.length(&call.value(index), call.ty(index)))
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
