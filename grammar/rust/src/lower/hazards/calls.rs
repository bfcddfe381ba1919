//! The hazards of calls: what a callee is supplied with, what the library calls back, and what is not resolved.

use invar_ir::Hazard;

use super::types::{Code, DERIVABLE, DROPS, METHODS, Use, is_plain, mentions};
use super::{DROPPED, Scan, UNFOLLOWED, UNFOLLOWED_CALL};
use crate::body::{Callee, ExprId, ExprKind};
use crate::infer::Resolution;
use crate::items::ItemId;
use crate::library::{Function, Model};
use crate::types::{Head, Ty};

/// The methods that the library provides for every implementor of its traits, and that panic by themselves.
const PANIC_BY_THEMSELVES: [&str; 6] = ["clamp", "collect", "product", "step_by", "sum", "extend"];

/// What a call gives for one of its callee's type parameters, or for a parameter such as `impl Fn()`.
enum Supply {
    Type(Ty),
    Value(ExprId),
}

impl Scan<'_, '_> {
    pub(super) fn call(&mut self, id: ExprId) {
        if let Some(function) = self.types.library(id) {
            self.is_fallible |= function.panics.check_kind().is_some();
            return self.library_call(id, function);
        }
        self.is_fallible = true;
        match self.types.callee(id) {
            Some(Resolution::Function(function)) => self.declared_call(id, function),
            _ => self.unresolved_call(id),
        }
    }

    fn unresolved_call(&mut self, id: ExprId) {
        let (body, at) = (self.body, self.body[id].at);
        let (code, used) = match &body[id].kind {
            &ExprKind::Call { callee: Callee::Value(callee), .. } => (self.called(callee), Use::Call),
            ExprKind::Call { callee: Callee::Associated(owner, name), arguments, .. } => match owner {
                _ if &**name == "default" && arguments.is_empty() && self.is_derived(owner, name) => {
                    (self.code_of(owner, Use::Derived("Default")), Use::Derived("Default"))
                }
                Ty::Parameter(_) => (self.code_of(owner, Use::Other), Use::Other),
                _ => (Code::Unknown, Use::Other),
            },
            ExprKind::Method { receiver, name, arguments, .. } => {
                let this = self.ty(*receiver);
                if &**name == "clone" && arguments.is_empty() && self.is_derived(this.peeled(), name) {
                    (self.code_of(&this, Use::Derived("Clone")), Use::Derived("Clone"))
                } else {
                    let owner = self.owner_of(*receiver).filter(|_| !PANIC_BY_THEMSELVES.contains(&&**name));
                    (owner.map_or(Code::Unknown, |name| Code::of(&name)), Use::Other)
                }
            }
            _ => (Code::Unknown, Use::Other),
        };
        self.note(at, code.clone(), used, UNFOLLOWED_CALL);
        if code != Code::Unknown {
            let arguments = self.inputs(id).into_iter().skip(matches!(body[id].kind, ExprKind::Method { .. }).into());
            arguments.for_each(|argument| self.coerce(argument, &Ty::Unknown));
            // The values that a closure of this function makes are counted in its body.
            if !(used == Use::Call && code == Code::Harmless) {
                self.note_use(at, &self.ty(id), Use::Drop, DROPPED);
            }
        }
    }

    /// Whether a call of this name can only mean the method of the library's trait.
    fn is_derived(&mut self, this: &Ty, name: &str) -> bool {
        let is_own = match this {
            Ty::Applied(Head::Declared(id), _) => {
                self.items.may_write_method(*id, name) || self.items.may_have_inherent(this, name)
            }
            Ty::Parameter(_) | Ty::Applied(Head::Tuple, _) => false,
            _ => true,
        };
        !is_own && !self.items.is_extension(name, self.function)
    }

    /// Whose code it runs to call the value.
    fn called(&mut self, id: ExprId) -> Code {
        if self.is_own_closure(id) {
            Code::Harmless
        } else {
            self.owner_of(id).map_or(Code::Unknown, |it| Code::of(&it))
        }
    }

    fn declared_call(&mut self, id: ExprId, function: ItemId) {
        let (at, inputs, signature) = (self.body[id].at, self.inputs(id), self.items.signature(function));
        let Some(&call) = self.calls.get(&id) else { return self.unfollowed(at, UNFOLLOWED) };
        let is_method = matches!(self.body[id].kind, ExprKind::Method { .. });
        let (mut supplies, mut seen) = (Vec::new(), Vec::new());
        for (position, (&input, declared)) in inputs.iter().zip(&signature.parameters).enumerate() {
            let is_receiver = is_method && position == 0;
            if !is_receiver {
                self.coerce(input, declared);
            }
            if let Ty::Unknown | Ty::Parameter(_) = declared.peeled()
                && (self.is_own_closure(input) || self.supplier_of(input).is_some())
            {
                seen.extend(if let Ty::Parameter(index) = declared.peeled() { Some(*index) } else { None });
                supplies.push(Supply::Value(input));
            } else {
                let actual = self.ty(input);
                let (declared, actual) =
                    if is_receiver { (declared.peeled(), actual.peeled()) } else { (declared, &actual) };
                if *declared.peeled() == Ty::Unknown {
                    supplies.push(Supply::Type(actual.peeled().clone()));
                }
                bind(declared, actual, &mut supplies, &mut seen);
            }
        }
        bind(&signature.result, self.types.of(id), &mut supplies, &mut seen);
        let generics = self.items.context(function).generics;
        let is_whole = (0..).zip(generics.iter()).all(|(index, it)| it.constant.is_some() || seen.contains(&index));
        if supplies.is_empty() && is_whole {
            return;
        }
        // No value of a type that nothing here fixes can reach the callee, other than by one of its methods.
        for channel in [DROPS, DERIVABLE, METHODS].into_iter().filter(|&channel| is_whole || channel == DROPS) {
            match supplies.iter().fold(Code::Harmless, |all, supply| all.and(self.supplied(supply, channel))) {
                Code::Harmless => self.found.push((at, Hazard::Harmless { call, channel }, String::new())),
                Code::Supplied(owners) => self.found.push((at, Hazard::Forwarded { call, channel }, owners.join(" "))),
                Code::Unknown => {}
            }
        }
    }

    fn supplied(&mut self, supply: &Supply, channel: invar_ir::Channel) -> Code {
        match (supply, channel) {
            (Supply::Value(value), DROPS) => self.called(*value),
            (Supply::Value(value), _) => self.owner_of(*value).map_or(Code::Unknown, |name| Code::of(&name)),
            // The callee may call it, or drop what it points to.
            (Supply::Type(ty), DROPS) => self.code_of(ty.peeled(), Use::Drop),
            // An iterator is cloned with all that its closures capture.
            (Supply::Type(ty), DERIVABLE) if mentions(ty, &|it| it.head() == Some(Head::Iterator)) => Code::Unknown,
            (Supply::Type(ty), DERIVABLE) => self.code_of(ty, Use::Conversion),
            (Supply::Type(ty @ (Ty::Parameter(_) | Ty::Number(_))), _) => self.code_of(ty, Use::Other),
            (Supply::Type(_), _) => Code::Unknown,
        }
    }

    fn library_call(&mut self, id: ExprId, function: Function) {
        let (body, at, inputs, result) = (self.body, self.body[id].at, self.inputs(id), self.types.of(id));
        let is_method = matches!(body[id].kind, ExprKind::Method { .. });
        let arguments = &inputs[usize::from(is_method).min(inputs.len())..];
        arguments.iter().for_each(|&argument| self.coerce(argument, &Ty::Unknown));
        let types: Vec<Ty> = inputs.iter().map(|&input| self.ty(input)).collect();
        match types.first().filter(|_| is_method).map(Ty::peeled) {
            // A bound gives the method, and the type supplies it.
            Some(Ty::Parameter(_) | Ty::Unknown) => self.note_method(at, inputs[0], UNFOLLOWED_CALL),
            Some(Ty::Applied(Head::Library(name), _)) if !is_plain(name, Use::Drop) => {
                self.unfollowed(at, UNFOLLOWED_CALL)
            }
            _ => {}
        }
        let is_iteration = matches!(function.model, Model::Adaptor(_) | Model::Consumer(_))
            || result.head() == Some(Head::Iterator)
            || types.first().is_some_and(|this| this.peeled().head() == Some(Head::Iterator));
        for (&input, ty) in inputs.iter().zip(&types).filter(|_| is_iteration) {
            let is_receiver = Some(&input) == inputs.first();
            if matches!(ty.peeled().head(), Some(Head::Iterator | Head::Range(_)))
                && (is_receiver || ty.peeled().head() == Some(Head::Iterator))
            {
                let code = self.iteration(input);
                self.note(body[input].at, code, Use::Other, "is an iterator that is not followed");
            }
        }
        // What it can take out of a place, or destroy there. An owned operand is counted where it comes from.
        // With `unsafe` code, that may be anything behind a raw pointer, or made of bare bytes.
        let mut borrowed = if body.has_unsafe_code { Code::Unknown } else { Code::Harmless };
        for (&input, ty) in inputs.iter().zip(&types) {
            let is_part = body.is_place(input) && !matches!(body[input].kind, ExprKind::Local(_));
            let holds_borrow = mentions(ty, &|part| part.head() == Some(Head::RefMut) || part.pointee().is_some());
            if (is_part || holds_borrow) && ty.peeled().head() != Some(Head::Iterator) && !self.is_own_closure(input) {
                borrowed = borrowed.and(self.code_of(ty.peeled(), Use::Drop));
            }
        }
        if borrowed != Code::Harmless && result.head() != Some(Head::Iterator) {
            self.note_use(at, result, Use::Drop, DROPPED);
        }
        for name in function.panics.traits() {
            let (code, used) = match name {
                "Drop" => (borrowed.clone(), Use::Drop),
                "Fn" => (self.callbacks(arguments), Use::Call),
                "Iterator" | "IntoIterator" => {
                    (arguments.iter().fold(Code::Harmless, |all, &it| all.and(self.iteration(it))), Use::Other)
                }
                _ => self.library_trait(name, &types, result, function.model),
            };
            self.note(at, code, used, "makes the library run code that is not followed");
        }
    }

    /// Those that are no functions, such as the pattern of `find`, are harmless.
    fn callbacks(&mut self, arguments: &[ExprId]) -> Code {
        arguments.iter().fold(Code::Harmless, |all, &argument| match self.ty(argument).peeled() {
            Ty::Unknown | Ty::Parameter(_) | Ty::Applied(Head::Closure, _) => all.and(self.called(argument)),
            _ => all,
        })
    }

    fn library_trait(&mut self, name: &'static str, inputs: &[Ty], result: &Ty, model: Model) -> (Code, Use) {
        let (used, mut involved) = match name {
            "PartialEq" | "PartialOrd" => return (self.compared(inputs, name), Use::Derived(name)),
            // The closures in an iterator are cloned with what they capture.
            "Clone"
                if !matches!(model, Model::Adaptor(_))
                    && inputs.iter().any(|ty| ty.peeled().head() == Some(Head::Iterator)) =>
            {
                return (Code::Unknown, Use::Other);
            }
            // The items are iterated over in turn, and a range without an end overflows.
            "Flatten"
                if inputs
                    .iter()
                    .any(|ty| mentions(ty, &|it| matches!(it.head(), Some(Head::Range(bounds)) if !bounds.end))) =>
            {
                return (Code::Unknown, Use::Other);
            }
            "Clone" | "Ord" | "Eq" | "Hash" => (Use::Derived(name), inputs.to_vec()),
            "Default" => (Use::Derived(name), vec![result.clone()]),
            "Debug" | "Display" => (Use::Format, inputs.to_vec()),
            // The error of a conversion belongs to its target.
            _ if result.head() == Some(Head::Result) && matches!(name, "TryFrom" | "FromStr") => {
                (Use::Conversion, [inputs, &[result.argument(0)]].concat())
            }
            _ => (Use::Conversion, [inputs, std::slice::from_ref(result)].concat()),
        };
        involved.dedup();
        let mut code = involved.iter().fold(Code::Harmless, |all, ty| all.and(self.code_of(ty, used)));
        if matches!(name, "Clone" | "Default") {
            // It makes new values, of which a derived `Clone` says nothing.
            let makes_droppable = |ty: &Ty| self.code_of(&without_references(ty), Use::Drop) == Code::Unknown;
            code = if involved.iter().any(makes_droppable) { Code::Unknown } else { code };
        }
        (code, used)
    }
}

fn without_references(ty: &Ty) -> Ty {
    match ty.peeled() {
        Ty::Applied(head, arguments) => Ty::new(*head, arguments.iter().map(without_references)),
        other => other.clone(),
    }
}

/// Finds the types that stand for the callee's type parameters in `declared`.
fn bind(declared: &Ty, actual: &Ty, supplies: &mut Vec<Supply>, seen: &mut Vec<u32>) {
    match declared {
        Ty::Parameter(index) => {
            seen.push(*index);
            supplies.push(Supply::Type(if *actual == Ty::Never { Ty::Unknown } else { actual.clone() }));
        }
        Ty::Applied(head, parts) => {
            let is_alike = actual.head() == Some(*head)
                || declared.pointee().is_some() && actual.pointee().is_some()
                || declared.is_sequence() && actual.is_sequence();
            // The length of an array has no code.
            for (index, part) in parts.iter().enumerate().take(if *head == Head::Array { 1 } else { usize::MAX }) {
                bind(part, &if is_alike { actual.argument(index) } else { Ty::Unknown }, supplies, seen);
            }
        }
        _ => {}
    }
}
