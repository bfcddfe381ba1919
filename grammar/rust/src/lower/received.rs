//! The caller's side of a call's [outputs](super::outputs): it turns them back into values.

use invar_ir::{BinaryOp, OutBuffer};

use super::outputs::{Output, Owner, owned_by};
use super::places::Place;
use super::shapes::{Leaf, Shape};
use super::slots::Step;
use super::values::{PRESENT, Value};
use super::{Lowering, Term};
use crate::types::{Head, Ty};

/// The outputs of one call.
pub(super) struct Received {
    pub buffer: OutBuffer,
    pub outputs: Vec<Output>,
}

impl Lowering<'_, '_> {
    /// Gives a place that was lent for a `&mut` parameter its final value. Does nothing and gives false if it has none.
    pub(super) fn write_back(&mut self, received: &Received, index: usize, parameter: &Ty, place: &Place) -> bool {
        let outputs = owned_by(&received.outputs, Owner::Parameter(index));
        let Some(path) = place.path().filter(|_| !outputs.is_empty() && self.is_passed_as_it_is(&place.ty, parameter))
        else {
            return false;
        };
        let leaves = self.load_outputs(received.buffer, &outputs, &place.ty);
        let value = self.assemble(&place.ty, &leaves);
        self.lent.insert(path.clone());
        self.store(place, value);
        true
    }

    /// Whether no `deref_mut` of the program's own stands between a place and the parameter that it is lent for.
    fn is_passed_as_it_is(&mut self, place: &Ty, parameter: &Ty) -> bool {
        let is_generic = matches!(place.peeled(), Ty::Applied(Head::Declared(_), arguments) if !arguments.is_empty());
        place.peeled().head() == parameter.peeled().head()
            && !place.is_unsized()
            && !(is_generic && self.items.may_deref(place.peeled()))
    }

    /// The value of a call of type `ty`, from the IR's result and the outputs.
    pub(super) fn returned_value(&mut self, result: Option<Term>, received: Option<&Received>, ty: &Ty) -> Value {
        let outputs = received.map(|received| owned_by(&received.outputs, Owner::Result)).unwrap_or_default();
        let buffer = received.map(|received| received.buffer).filter(|_| !outputs.is_empty());
        match (result, buffer, self.shape(ty)) {
            (Some(scalar), _, Shape::Scalar(_)) => Value::Scalar(scalar),
            (Some(tag), Some(buffer), _) if matches!(ty.head(), Some(Head::Option | Head::Result)) => {
                self.returned_optional(tag, buffer, &outputs, ty)
            }
            (tag, _, shape) => {
                let mut leaves = buffer.map(|buffer| self.load_outputs(buffer, &outputs, ty)).unwrap_or_default();
                leaves.iter_mut().for_each(|(_, term)| *term = self.ir.spill(*term));
                if let (Some(tag), Shape::Adt(adt)) = (tag, shape) {
                    // A callee that is not known returns any number.
                    let conditions = self.bounding(tag, Leaf::tag(&adt).bounds);
                    if !conditions.is_empty() {
                        let is_variant = self.all(conditions);
                        self.assume(is_variant);
                    }
                    leaves.push((&[Step::Tag], tag));
                }
                self.assemble(ty, &leaves)
            }
        }
    }

    /// Loads a payload only where its variant was returned. Its range then survives a join with the other variant.
    fn returned_optional(&mut self, tag: Term, buffer: OutBuffer, outputs: &[Output], ty: &Ty) -> Value {
        let (result, [absent, after]) = (self.result_place(ty), self.blocks());
        self.unless(tag, absent);
        for (variant, next) in [(PRESENT, absent), (0, after)] {
            let own: Vec<Output> = outputs.iter().filter(|output| output.is_in_variant(variant)).cloned().collect();
            let mut leaves = self.load_outputs(buffer, &own, ty);
            leaves.push((&[Step::Tag], self.truth(variant == PRESENT)));
            let value = self.assemble(ty, &leaves);
            self.yield_to(&result, value, after);
            self.ir.switch_to(next);
        }
        self.read(&result)
    }

    /// `whole` is the type at the call, which may bound a length more tightly than the generic signature does.
    fn load_outputs<'o>(&mut self, buffer: OutBuffer, outputs: &'o [Output], whole: &Ty) -> Vec<(&'o [Step], Term)> {
        let load = |output: &'o Output| {
            let leaf = self.leaf_at(whole, &output.steps).filter(|leaf| leaf.ty == output.ty)?;
            let term = buffer.load(&mut self.ir, output.position, output.ty);
            Some((&output.steps[..], self.clamped(term, leaf)))
        };
        outputs.iter().filter_map(load).collect()
    }

    /// Brings an output into the range that its type promises. That range cannot be assumed instead, since a field of
    /// a variant that is not the present one may hold anything.
    fn clamped(&mut self, mut term: Term, leaf: Leaf) -> Term {
        let Some((low, high)) = leaf.bounds else { return term };
        for (op, bound, limit) in [(BinaryOp::Max, low, leaf.ty.min()), (BinaryOp::Min, high, leaf.ty.max())] {
            if bound != limit {
                // Unlike a literal, this is no evidence for a warning.
                let bound = self.fresh(Leaf { bounds: Some((bound, bound)), ..leaf });
                term = self.binary(op, term, bound);
            }
        }
        term
    }
}
