//! Calls of the standard library, and the types that its tables give them.

use super::{Inference, Resolution};
use crate::body::{Callee, ExprId};
use crate::items::ScopeId;
use crate::library::{self, Function, Probe};
use crate::types::{Head, Int, Ty};

/// What the names in a signature of the library stand for.
struct Instance<'a> {
    this: Ty,
    generic: &'a Ty,
    /// The type of the first argument, or of the receiver if there is none.
    first: Ty,
}

impl Inference<'_, '_> {
    pub(super) fn library_function(&mut self, id: ExprId, callee: &Callee, arguments: &[ExprId]) -> Ty {
        let (function, this, generic) = match callee {
            Callee::Associated(owner, name)
                if owner.head() == Some(Head::Box) && &**name == "new" && arguments.len() == 1 =>
            {
                self.calls.insert(id, Resolution::Library(library::BOX_NEW));
                let boxed = self.infer(arguments[0]);
                self.table.expose(&boxed);
                let is_inferred = owner.argument(0) == Ty::Unknown;
                return if is_inferred { Ty::new(Head::Box, [boxed]) } else { self.table.unknown() };
            }
            Callee::Associated(owner, name) => (library::associated(owner, name), owner, &Ty::Unknown),
            Callee::Library(path, generic) => (library::free_function(path), &Ty::Unknown, generic),
            _ => (None, &Ty::Unknown, &Ty::Unknown),
        };
        match function {
            Some(function) => {
                let this = self.table.instantiate(this);
                self.library_call(id, function, Instance { first: this.clone(), this, generic }, arguments)
            }
            None => self.unknown_call(arguments),
        }
    }

    /// `whole` is the receiver's type, and `this` what is behind its references.
    pub(super) fn library_method(
        &mut self,
        id: ExprId,
        (whole, this): (Ty, Ty),
        name: &str,
        generic: &Ty,
        scope: ScopeId,
        arguments: &[ExprId],
    ) -> Ty {
        let kind = if self.table.is_integer(&this) { &Ty::Int(Int::Uncertain) } else { &this };
        // References and boxes have these methods too, and theirs come first.
        let is_of_pointer = match name {
            "min" | "max" | "clamp" | "into" | "try_into" => whole.pointee().is_some() && !this.is_sequence(),
            "clone" => {
                whole.pointee().is_some_and(|inner| inner.pointee().is_some() || whole.head() == Some(Head::Box))
            }
            _ => false,
        };
        // The tables do not say how `self` is taken. Every rival of theirs comes before `&self`.
        let probe = Probe::new(&whole, &this.clone().reference(false), &this);
        let is_replaced = self.items.is_extension(name)
            || name == "collect" && self.items.is_extension("from_iter")
            || self.items.has_library_rival(&probe, name, scope);
        match library::method(kind, name).filter(|_| !is_of_pointer && !is_replaced) {
            Some(function) => self.library_call(id, function, Instance { this, generic, first: whole }, arguments),
            None => {
                self.table.expose(&whole);
                self.unknown_call(arguments)
            }
        }
    }

    fn library_call(&mut self, id: ExprId, function: Function, mut instance: Instance, arguments: &[ExprId]) -> Ty {
        if library::parse_signature(function.signature, &mut |_| Ty::Unknown).0.len() != arguments.len() {
            self.table.expose(&instance.this);
            return self.unknown_call(arguments);
        }
        self.calls.insert(id, Resolution::Library(function));
        let needs_first = ["Item", "Part", "Target"].iter().any(|name| function.signature.contains(name));
        let inferred = usize::from(needs_first && !arguments.is_empty());
        if inferred == 1 {
            instance.first = self.infer(arguments[0]);
        }
        let shared = self.table.unknown();
        let (parameters, result) = library::parse_signature(function.signature, &mut |name| match name {
            "U" => shared.clone(),
            _ => self.named_in_signature(name, &instance),
        });
        arguments
            .iter()
            .zip(&parameters)
            .skip(inferred)
            .for_each(|(&argument, expected)| self.check(argument, expected));
        result
    }

    fn named_in_signature(&mut self, name: &str, instance: &Instance) -> Ty {
        let this = &instance.this;
        let int = if let Ty::Int(int) = this { Some(*int) } else { None };
        let found = match name {
            "Self" => Some(this.clone()),
            "T" => this.arguments().first().cloned(),
            "E" => this.arguments().get(1).or_else(|| this.arguments().first()?.pointee()).cloned(),
            "Unsigned" => int.and_then(Int::unsigned).map(Ty::Int),
            "Bytes" => int.map(|int| Ty::Number((int.machine(self.items.pointer_bits).bits / 8).into())),
            "Item" => Some(self.item_of(&instance.first)),
            "Part" => Some(self.indexed(this, &instance.first)),
            "Target" => instance
                .first
                .pointee()
                .filter(|target| target.pointee().is_none() && !matches!(target.head(), Some(Head::Declared(_))))
                .cloned(),
            _ => None,
        };
        let found = found.unwrap_or_else(|| {
            self.table.expose_both(this, &instance.first);
            if name == "G" { instance.generic.clone() } else { Ty::Unknown }
        });
        self.table.instantiate(&found)
    }
}
