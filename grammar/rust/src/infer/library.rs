//! Calls of the standard library, however they are spelled, and the types that its tables give them.

use invar_ir::IntType;

use super::{Inference, Resolution};
use crate::body::{Callee, ExprId};
use crate::items::ScopeId;
use crate::library::{self, Function, Probe, TraitItem};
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
                return self.boxed(id, owner, arguments[0]);
            }
            Callee::Associated(owner, name) => match library::associated(owner, name) {
                Some(function) => (function, self.table.instantiate(owner), &Ty::Unknown),
                None => return self.method_of_type(id, owner, name, arguments),
            },
            Callee::Library(path, generic) => {
                let (prefix, name) = path.rsplit_once("::").unwrap_or_default();
                let found = match library::trait_item(prefix, name) {
                    Some(TraitItem::Method) => return self.method_of_trait(id, name, generic, arguments),
                    Some(TraitItem::Constructor) => library::constructor(name),
                    None => library::free_function(path),
                };
                let Some(function) = found else { return self.unknown_call(arguments) };
                let this = if name == "try_from" { self.table.conversion_target() } else { self.table.unknown() };
                (function, this, generic)
            }
            _ => return self.unknown_call(arguments),
        };
        let first = if this.head().is_some() { this.clone() } else { Ty::Unknown };
        self.library_call(id, function, Instance { first, this, generic }, arguments)
    }

    fn boxed(&mut self, id: ExprId, owner: &Ty, value: ExprId) -> Ty {
        self.calls.insert(id, Resolution::Library(library::BOX_NEW));
        let boxed = self.infer(value);
        self.table.expose(&boxed);
        match owner.arguments() {
            [Ty::Unknown, kind @ ..] => Ty::new(Head::Box, [&[boxed], kind].concat()),
            _ => self.table.unknown(),
        }
    }

    /// A call such as `Vec::push(&mut list, 1)`.
    fn method_of_type(&mut self, id: ExprId, owner: &Ty, name: &str, arguments: &[ExprId]) -> Ty {
        let function = library::method(owner, name).filter(|_| !self.is_replaced(name));
        let (Some(function), [receiver, rest @ ..]) = (function, arguments) else {
            return self.unknown_call(arguments);
        };
        let (whole, owner) = (self.infer(*receiver), self.table.instantiate(owner));
        let takes_value = ["min", "max", "pow"].contains(&name) || name.contains("ing_") || name.contains("checked_");
        if owner.head().is_none() && (takes_value || self.table.is_integer(&self.table.peeled(&whole))) {
            self.table.unify(&self.table.peeled(&whole), &owner);
        }
        // Otherwise the argument is coerced by code that is not known.
        let actual = if owner.head() == Some(Head::Box) { whole.argument(0) } else { self.receiver(&whole) };
        let this = match (owner.head(), actual.head()) {
            (Some(Head::Slice | Head::Str), _) if actual.is_sequence() && name != "into_iter" => actual.sliced(),
            (Some(wanted), Some(found)) if wanted == found => actual,
            (None, None) if owner == actual => actual,
            _ => return self.unknown_method(&whole, rest),
        };
        self.table.coerce(&this, &owner);
        self.library_call(id, function, Instance { this, generic: &Ty::Unknown, first: whole }, rest)
    }

    /// A call such as `Ord::min(a, b)`.
    fn method_of_trait(&mut self, id: ExprId, name: &str, generic: &Ty, arguments: &[ExprId]) -> Ty {
        let [receiver, rest @ ..] = arguments else { return self.unknown_call(arguments) };
        let whole = self.infer(*receiver);
        let this = self.receiver(&whole);
        let is_other_view = name.starts_with("as_") && (*generic != Ty::Unknown || whole.argument(0) != this);
        match self.find_method(&whole, this, name).filter(|_| !is_other_view) {
            Some((function, this)) => self.library_call(id, function, Instance { this, generic, first: whole }, rest),
            None => self.unknown_method(&whole, rest),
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
        if let Ty::Parameter(index) = this {
            return match self.like_a_library_type(&whole, index, name) {
                Some((function, this)) => {
                    self.library_call(id, function, Instance { this, generic, first: whole }, arguments)
                }
                None => self.unknown_method(&whole, arguments),
            };
        }
        // The tables do not say how `self` is taken. Every rival of theirs comes before `&self`.
        let probe = Probe::new(&whole, &this.clone().reference(false), &this);
        match self.find_method(&whole, this, name).filter(|_| !self.items.has_library_rival(&probe, name, scope)) {
            Some((function, this)) => {
                self.library_call(id, function, Instance { this, generic, first: whole }, arguments)
            }
            None => self.unknown_method(&whole, arguments),
        }
    }

    /// The method of a type parameter that is bounded by `Iterator`, `Read` or the like, as that of a type of the
    /// library which only passes on what such a value does.
    fn like_a_library_type(&mut self, whole: &Ty, index: u32, name: &str) -> Option<(Function, Ty)> {
        let (parameter, bounds) = (Ty::Parameter(index), self.items.bounds(self.body.item, index));
        let has = |wanted: &str| bounds.iter().any(|bound| bound.library_name() == Some(wanted));
        let wrapper = |name| Ty::new(Head::Library(name), [parameter.clone()]);
        let is_iterator = ["Iterator", "DoubleEndedIterator", "ExactSizeIterator"].into_iter().any(has);
        let this = match name {
            "read" | "read_exact" | "read_to_end" | "read_to_string" if has("Read") || has("BufRead") => {
                wrapper("BufReader")
            }
            "read_line" | "read_until" if has("BufRead") => wrapper("BufReader"),
            "write_all" | "flush" if has("Write") => wrapper("BufWriter"),
            "by_ref" => return None,
            _ if is_iterator && library::is_trait_method(name) && name != "len" && name != "clone"
                || name == "into_iter" && whole.pointee().is_none() =>
            {
                Ty::new(Head::Iterator, [self.bound_item(&parameter)?])
            }
            _ => return None,
        };
        let is_shared = whole.head() == Some(Head::Ref);
        let has_rival = self.items.bound_member(self.body.item, index, name).is_some() || self.is_replaced(name);
        Some((library::method(&this, name).filter(|_| !is_shared && !has_rival)?, this))
    }

    /// The method, and the type that it belongs to. References and boxes have some methods too, and theirs come first.
    fn find_method(&mut self, whole: &Ty, this: Ty, name: &str) -> Option<(Function, Ty)> {
        let borrowed = whole.pointee().filter(|_| whole.head() != Some(Head::Box)).unwrap_or(whole);
        let this = match name {
            "min" | "max" | "clamp" if whole.pointee().is_some() && this.head() != Some(Head::Iterator) => None,
            "into" | "try_into" if whole.pointee().is_some() && !this.is_sequence() => None,
            "clone" | "to_owned" if borrowed.pointee().is_some() => {
                let kind = borrowed.arguments().get(1).and_then(Ty::head);
                let has_own = matches!(kind, None | Some(Head::Library("Rc" | "Arc" | "Cow")));
                (borrowed.head() == Some(Head::Box) && has_own).then(|| borrowed.clone())
            }
            _ => Some(this),
        }?;
        let kind = if self.table.is_integer(&this) { &Ty::Int(Int::Uncertain) } else { &this };
        Some((library::method(kind, name).filter(|_| !self.is_replaced(name))?, this))
    }

    /// Whether the program's own code may be called, or may decide what the call gives.
    fn is_replaced(&mut self, name: &str) -> bool {
        self.items.is_extension(name, self.body.item)
            || name == "collect" && self.items.is_extension("from_iter", self.body.item)
    }

    fn unknown_method(&mut self, receiver: &Ty, arguments: &[ExprId]) -> Ty {
        self.table.expose(receiver);
        self.unknown_call(arguments)
    }

    fn library_call(&mut self, id: ExprId, function: Function, mut instance: Instance, arguments: &[ExprId]) -> Ty {
        if library::parse_signature(function.signature, &mut |_| Ty::Unknown).0.len() != arguments.len() {
            return self.unknown_method(&instance.this, arguments);
        }
        self.calls.insert(id, Resolution::Library(function));
        let needs_first = ["Item", "Part", "Target", "Span"].iter().any(|name| function.signature.contains(name));
        let inferred = usize::from(needs_first && !arguments.is_empty());
        if inferred == 1 {
            instance.first = self.infer(arguments[0]);
        }
        let shared = [self.table.unknown(), self.table.unknown()];
        let (parameters, result) = library::parse_signature(function.signature, &mut |name| match name {
            "U" | "V" => shared[usize::from(name == "V")].clone(),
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
        let Instance { this, generic, first } = instance;
        let int = match self.table.shallow(this) {
            Ty::Int(int) => Some(int),
            Ty::Float(bits) => bits.map(|bits| Int::Fixed(IntType::unsigned(bits))),
            _ => None,
        };
        let argument = this.arguments().first().map(|argument| self.table.shallow(argument));
        let found = match name {
            "Self" => Some(this.clone()),
            "T" => argument,
            "E" => this.arguments().get(1).or_else(|| argument.as_ref()?.pointee()).cloned(),
            "Unsigned" | "Signed" => int.and_then(|int| int.twin(name == "Signed")).map(Ty::Int),
            "Bytes" => int.map(|int| Ty::Number((int.machine(self.items.pointer_bits).bits / 8).into())),
            "Item" => Some(self.item_of(first)),
            "Inner" => argument.map(|argument| self.item_of(&argument)),
            "Part" => Some(self.indexed(this, first)),
            "Target" => first.pointee().filter(|target| self.is_never_coerced(target)).cloned(),
            "Behind" => argument.and_then(|it| it.pointee().cloned().or_else(|| it.is_sequence().then(|| it.sliced()))),
            "Span" => self.positions(first),
            "G" | "N" | "Converted" => None,
            _ => {
                debug_assert!(library::ANY_TYPE.split(' ').any(|each| each == name), "`{name}` in a signature");
                None
            }
        };
        let found = found.unwrap_or_else(|| {
            if this.head().is_some() || self.table.is_integer(this) {
                self.table.expose(this);
            }
            self.table.expose(first);
            match name {
                "Converted" if **generic == Ty::Unknown => self.table.conversion_target(),
                "G" | "N" | "Converted" => Ty::clone(generic),
                _ => Ty::Unknown,
            }
        });
        self.table.instantiate(&found)
    }

    /// Whether a `&mut` to it cannot stand for one to another sized type.
    fn is_never_coerced(&self, target: &Ty) -> bool {
        match target.pointee() {
            Some(inner) => inner.is_unsized(),
            None => !matches!(target.head(), Some(Head::Declared(_))),
        }
    }

    /// The bounds of a range that selects a part of a sequence are `usize`s.
    fn positions(&mut self, range: &Ty) -> Option<Ty> {
        let range = Some(self.table.shallow(range)).filter(|range| matches!(range.head(), Some(Head::Range(_))))?;
        let bound = Some(range.argument(0)).filter(|bound| self.table.is_integer(bound))?;
        self.table.unify(&bound, &Ty::USIZE);
        Some(range)
    }
}
