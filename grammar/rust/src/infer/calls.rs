//! Which function a call reaches, and the types that its signature gives.

use super::{Inference, Resolution};
use crate::body::{Callee, ExprId, ExprKind};
use crate::items::{ItemId, ScopeId};
use crate::library::Probe;
use crate::types::{Head, Ty};

impl Inference<'_, '_> {
    pub(super) fn call(&mut self, id: ExprId, callee: &Callee, arguments: &[ExprId]) -> Ty {
        match callee {
            Callee::Function { id: function, owner, turbofish } => {
                let owner = self.table.instantiate(owner);
                self.declared_call(id, *function, &owner, turbofish, 0, arguments)
            }
            Callee::Value(value) => {
                self.consume(*value);
                let unknown = self.unknown_call(arguments);
                match &self.body[*value].kind {
                    ExprKind::Closure { result, .. } => self.table.instantiate(result),
                    _ => unknown,
                }
            }
            _ => self.library_function(id, callee, arguments),
        }
    }

    pub(super) fn unknown_call(&mut self, arguments: &[ExprId]) -> Ty {
        arguments.iter().for_each(|&argument| self.consume(argument));
        self.table.unknown()
    }

    pub(super) fn method(
        &mut self,
        id: ExprId,
        receiver: ExprId,
        name: &str,
        generic: &Ty,
        scope: ScopeId,
        arguments: &[ExprId],
    ) -> Ty {
        let whole = self.infer(receiver);
        let this = self.receiver(&whole);
        if let Some(function) = self.inherent_method(&whole, &this, name, scope) {
            return self.declared_call(id, function, &this, &[], 1, arguments);
        }
        self.library_method(id, (whole, this), name, generic, scope, arguments)
    }

    fn inherent_method(&mut self, whole: &Ty, this: &Ty, name: &str, scope: ScopeId) -> Option<ItemId> {
        let head = this.head().filter(|head| matches!(head, Head::Declared(_)))?;
        let function = self.items.inherent_member(&self.table.finish(this), name, self.body.item)?;
        let signature = self.items.signature(function);
        let taken = signature.parameters.first().filter(|_| signature.has_self)?;
        let probe = Probe::new(whole, taken, this);
        // What is taken for a value may be a reference, as after `clone` of a `&Vec` whose elements have no `Clone`.
        let may_be_reference = whole.pointee().is_none() && self.items.is_implemented_for_pointer(name);
        let is_first = probe.is_exact() && !may_be_reference
            || !(self.items.is_implemented(name)
                || self.items.is_extension(name)
                || self.items.has_library_rival(&probe, name, scope));
        (taken.peeled().head() == Some(head) && is_first).then_some(function)
    }

    /// `skipped` is one if the receiver is not among the arguments.
    fn declared_call(
        &mut self,
        id: ExprId,
        function: ItemId,
        owner: &Ty,
        turbofish: &[Ty],
        skipped: usize,
        arguments: &[ExprId],
    ) -> Ty {
        let signature = self.items.signature(function);
        if !signature.is_plain || signature.parameters.len() != skipped + arguments.len() {
            self.table.expose(owner);
            return self.unknown_call(arguments);
        }
        self.calls.insert(id, Resolution::Function(function));
        let mut generics: Vec<Ty> = (0..signature.generics).map(|_| self.table.unknown()).collect();
        // The function's own generics come after those of its `impl`.
        for (generic, written) in generics.iter_mut().rev().zip(turbofish.iter().rev()) {
            *generic = self.table.instantiate(written);
        }
        let declared_owner = self.items.context(function).this.substituted(&generics);
        let declared_owner = self.table.instantiate(&declared_owner);
        self.table.unify(owner, &declared_owner);
        for (&argument, parameter) in arguments.iter().zip(&signature.parameters[skipped..]) {
            let expected = self.table.instantiate(&parameter.substituted(&generics));
            self.check(argument, &expected);
        }
        if signature.result == Ty::Never {
            Ty::Never
        } else {
            self.table.instantiate(&signature.result.substituted(&generics))
        }
    }
}
