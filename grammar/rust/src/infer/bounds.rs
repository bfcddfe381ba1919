//! The types that a generic parameter's bounds give to its methods. Which code such a call runs is not known.

use super::Inference;
use crate::body::ExprId;
use crate::items::{Bound, ItemId, Meaning};
use crate::library::{self, Probe};
use crate::types::{Head, Ty};

/// How a method takes its receiver.
type Taken = Option<Head>;

impl Inference<'_, '_> {
    /// The type of a method call whose receiver, `whole`, leads to the generic parameter at `index`.
    pub(super) fn bound_method(&mut self, (whole, index): (&Ty, u32), name: &str, arguments: &[ExprId]) -> Option<Ty> {
        let (this, user) = (Ty::Parameter(index), self.body.item);
        let bounds = self.items.bounds(user, index);
        let Some((member, given)) = self.items.bound_member(user, index, name) else {
            let (taken, result) = library_method(&bounds, name, &this).filter(|_| arguments.is_empty())?;
            let probe = Probe::new(whole, &taken.map_or(this.clone(), |head| Ty::new(head, [this.clone()])), &this);
            // References pass `as_ref`, `as_mut` and `next` on, and have a `clone` and an `into` of their own.
            let is_passed_on =
                matches!(name, "as_ref" | "as_mut" | "next") && !has_box(whole) || whole.pointee().is_none();
            let is_first = probe.is_exact() || is_passed_on && !self.items.is_extension(name, user);
            return is_first.then(|| self.table.instantiate(&result));
        };
        let signature = self.items.signature(member);
        let taken = signature.parameters.first().filter(|_| signature.has_self)?.substituted(&given);
        // A trait for references, or another of the same method, may come first.
        let is_alone = !library::is_trait_method(name) && !self.items.may_precede(member, name);
        (*taken.peeled() == this && (Probe::new(whole, &taken, &this).is_exact() || is_alone))
            .then(|| self.bound_call(member, given, 1, arguments))?
    }

    /// `given` are the arguments of the member's trait, and `skipped` is one if the receiver is not among `arguments`.
    pub(super) fn bound_call(
        &mut self,
        member: ItemId,
        given: Vec<Ty>,
        skipped: usize,
        arguments: &[ExprId],
    ) -> Option<Ty> {
        let signature = self.items.signature(member);
        if !signature.is_plain || signature.parameters.len() != skipped + arguments.len() {
            return None;
        }
        let generics: Vec<Ty> =
            (0..signature.generics).map(|at| given.get(at).cloned().unwrap_or(Ty::Unknown)).collect();
        let generics: Vec<Ty> = generics.iter().map(|generic| self.table.instantiate(generic)).collect();
        Some(self.apply_signature(&signature, &generics, skipped, arguments))
    }

    /// The type of a call of a value whose type is `callee`, if that is bounded by `Fn` or the like.
    pub(super) fn bound_closure(&mut self, callee: &Ty, arguments: &[ExprId]) -> Option<Ty> {
        let bound =
            self.sole_bound(callee, &["Fn", "FnMut", "FnOnce"]).filter(|it| it.arguments.len() == arguments.len())?;
        let result = bound.binding("Output")?;
        for (&argument, expected) in arguments.iter().zip(&bound.arguments) {
            let expected = self.table.instantiate(expected);
            self.check(argument, &expected);
        }
        Some(self.table.instantiate(&result))
    }

    /// What a `for` loop over a value of a generic type yields.
    pub(super) fn bound_item(&mut self, iterated: &Ty) -> Option<Ty> {
        let item = self.sole_bound(iterated, ITERATORS).filter(|_| iterated.pointee().is_none())?.binding("Item")?;
        Some(self.table.instantiate(&item))
    }

    fn sole_bound(&mut self, ty: &Ty, names: &[&str]) -> Option<Bound> {
        let Ty::Parameter(index) = self.table.peeled(ty) else { return None };
        sole(&self.items.bounds(self.body.item, index), names).cloned()
    }
}

const ITERATORS: &[&str] = &["DoubleEndedIterator", "ExactSizeIterator", "Iterator", "IntoIterator"];

fn sole<'a>(bounds: &'a [Bound], names: &[&str]) -> Option<&'a Bound> {
    let mut named = bounds.iter().filter(|bound| bound.library_name().is_some_and(|name| names.contains(&name)));
    named.next().filter(|first| named.all(|other| other.arguments == first.arguments))
}

fn has_box(ty: &Ty) -> bool {
    std::iter::successors(Some(ty), |ty| ty.pointee()).any(|each| each.head() == Some(Head::Box))
}

/// How a method of one of the library's traits takes its receiver, and what it gives.
fn library_method(bounds: &[Bound], name: &str, this: &Ty) -> Option<(Taken, Ty)> {
    // A trait that is not read may extend the same one with another argument.
    let are_read = bounds.iter().all(|bound| matches!(bound.named, Meaning::Item(_) | Meaning::Library(_)));
    let target = |name| sole(bounds, &[name]).filter(|_| are_read)?.arguments.first().cloned();
    Some(match name {
        "as_ref" => (Some(Head::Ref), target("AsRef")?.reference(false)),
        "as_mut" => (Some(Head::RefMut), target("AsMut")?.reference(true)),
        "borrow" => (Some(Head::Ref), target("Borrow")?.reference(false)),
        "into" => (None, target("Into")?),
        "try_into" => (None, Ty::new(Head::Result, [target("TryInto")?, Ty::Unknown])),
        "clone" => (Some(Head::Ref), sole(bounds, &["Clone", "Copy"]).map(|_| this.clone())?),
        "next" => (Some(Head::RefMut), Ty::new(Head::Option, [sole(bounds, &ITERATORS[..3])?.binding("Item")?])),
        _ => return None,
    })
}
