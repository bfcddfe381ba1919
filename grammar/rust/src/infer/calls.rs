//! Which function a call reaches, and the types that its signature gives.

use super::{Inference, Resolution};
use crate::body::{Callee, ExprId, ExprKind};
use crate::items::{ItemId, Meaning, ScopeId, Signature};
use crate::library::Probe;
use crate::types::{Head, Ty};

impl Inference<'_, '_> {
    pub(super) fn call(&mut self, id: ExprId, callee: &Callee, arguments: &[ExprId]) -> Ty {
        match callee {
            Callee::Function { id: function, owner, turbofish } => {
                let owner = self.table.instantiate(owner);
                self.declared_call(id, *function, &owner, turbofish, 0, arguments)
            }
            &Callee::Associated(Ty::Parameter(index), ref name) => {
                let member = self.items.bound_member(self.body.item, index, name);
                let known = member.and_then(|(member, given)| self.bound_call(member, given, 0, arguments));
                known.unwrap_or_else(|| self.unknown_call(arguments))
            }
            Callee::Associated(owner @ Ty::Applied(Head::Declared(_), _), name) => {
                let unknown = self.unknown_call(arguments);
                self.derived_result(owner, name).unwrap_or(unknown)
            }
            Callee::Value(value) => {
                let ty = self.infer(*value);
                self.table.expose(&ty);
                self.bound_closure(&ty, arguments).unwrap_or_else(|| {
                    let unknown = self.unknown_call(arguments);
                    match &self.body[*value].kind {
                        ExprKind::Closure { result, .. } => self.table.instantiate(result),
                        _ => unknown,
                    }
                })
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
        if let Ty::Parameter(index) = this
            && let Some(result) = self.bound_method((&whole, index), name, arguments)
        {
            return result;
        }
        match self.declared_method(&whole, &this, name, scope) {
            Some(function) => self.declared_call(id, function, &this, &[], 1, arguments),
            None => {
                // A box and a reference to a reference have a `clone` of their own.
                let is_direct =
                    whole.head() != Some(Head::Box) && whole.pointee().is_none_or(|it| it.pointee().is_none());
                let cloned =
                    (name == "clone" && is_direct && arguments.is_empty()).then(|| self.derived_result(&this, name));
                cloned
                    .flatten()
                    .unwrap_or_else(|| self.library_method(id, (whole, this), name, generic, scope, arguments))
            }
        }
    }

    /// The type of `clone`, `default` or `from` of one of the program's types, where the call is not followed.
    fn derived_result(&mut self, owner: &Ty, name: &str) -> Option<Ty> {
        let Some(Head::Declared(id)) = owner.head() else { return None };
        let is_standard = match name {
            "from" => true,
            "clone" => self.items.derives(id, "Clone"),
            "default" => self.items.derives(id, "Default"),
            _ => false,
        };
        // Which `impl` is chosen may decide the arguments of a generic type, and whether it is cloned at all.
        let is_sure = is_standard && owner.arguments().is_empty() && self.items.lacks_inherent(owner, name);
        (is_sure && (name != "clone" || !self.items.is_extension(name, self.body.item))).then(|| owner.clone())
    }

    /// What a `for` loop yields over a type of the program that is an `Iterator`.
    pub(super) fn declared_item(&mut self, iterated: &Ty, source: &Ty) -> Option<Ty> {
        let iterator = Meaning::Library("iter::Iterator".into());
        let known =
            Some(self.table.known(source)).filter(|_| !matches!(iterated.head(), Some(Head::Ref | Head::Box)))?;
        let next = self.items.qualified_member(&known, &iterator, "next", self.body.item)?;
        let signature = self.items.signature(next);
        let generics: Vec<Ty> = (0..signature.generics).map(|_| self.table.unknown()).collect();
        let owner = self.items.context(next).this.substituted(&generics);
        let owner = self.table.instantiate(&owner);
        self.table.unify(source, &owner);
        // Where its bounds do not hold, the type may have an `IntoIterator` of its own.
        let is_sole =
            self.items.candidates(&known, "into_iter").is_empty() && signature.result.head() == Some(Head::Option);
        is_sole.then(|| self.table.instantiate(&signature.result.argument(0).substituted(&generics)))
    }

    /// The method of the type itself or of a trait's `impl` for it, unless another may come first.
    fn declared_method(&mut self, whole: &Ty, this: &Ty, name: &str, scope: ScopeId) -> Option<ItemId> {
        let (known, user) = (self.table.known(this), self.body.item);
        let inherent = self.items.inherent_member(&known, name, user);
        let function = inherent.or_else(|| self.items.trait_member(&known, name, scope, user))?;
        let signature = self.items.signature(function);
        let taken = signature.parameters.first().filter(|_| signature.has_self)?;
        let is_of_this = taken.peeled().head() == this.head() || *taken.peeled() == self.items.context(function).this;
        let probe = Probe::new(whole, taken, this);

        let mut rivals = if inherent.is_some() { self.items.candidates(&known, name) } else { Vec::new() };
        // What is taken for a value may be a reference, as after `clone` of a `&Vec` whose elements have no `Clone`.
        let may_be_reference =
            whole.pointee().is_none() && rivals.iter().any(|&each| self.items.context(each).this.pointee().is_some());
        // On a tie the type's own method comes first.
        rivals.retain(|&each| !self.takes_self_as(each, name, taken));
        let is_first = probe.is_exact() && !may_be_reference
            || rivals.is_empty()
                && !self.items.has_unlisted_candidate(&known, name)
                && !self.items.has_library_rival(&probe, name, scope)
                && !self.items.may_have_unseen_candidate(name, user)
                && !self.items.has_foreign_rival(&known, name, scope);
        (is_of_this && is_first).then_some(function)
    }

    fn takes_self_as(&mut self, implementation: ItemId, name: &str, taken: &Ty) -> bool {
        let [member] = self.items.members_named(implementation, name)[..] else { return false };
        let (signature, this) = (self.items.signature(member), self.items.context(member).this);
        let own = signature.parameters.first().filter(|_| signature.has_self && this.head() == taken.peeled().head());
        own.is_some_and(|own| Probe::new(own, taken, &this).is_exact())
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
        // The function's own generics come after those of its `impl`, and each `impl Trait` after those.
        for (generic, written) in
            generics.iter_mut().rev().skip(signature.anonymous_generics).zip(turbofish.iter().rev())
        {
            *generic = self.table.instantiate(written);
        }
        let declared_owner = self.items.context(function).this.substituted(&generics);
        let declared_owner = self.table.instantiate(&declared_owner);
        self.table.unify(owner, &declared_owner);
        self.apply_signature(&signature, &generics, skipped, arguments)
    }

    pub(super) fn apply_signature(
        &mut self,
        signature: &Signature,
        generics: &[Ty],
        skipped: usize,
        arguments: &[ExprId],
    ) -> Ty {
        for (&argument, parameter) in arguments.iter().zip(&signature.parameters[skipped..]) {
            let expected = self.table.instantiate(&parameter.substituted(generics));
            self.check(argument, &expected);
        }
        match &signature.result {
            Ty::Never => Ty::Never,
            result => self.table.instantiate(&result.substituted(generics)),
        }
    }
}
