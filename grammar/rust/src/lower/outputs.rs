//! Which integers a call gives back beside the IR's one result: those inside the returned value, and the final values
//! behind `&mut` parameters. They travel through an [`invar_ir::OutParameter`].
//!
//! The list depends on the signature alone, so a caller's IR does not change with the callee's body.

use invar_ir::IntType;

use super::shapes::{Leaf, Shape, fields};
use super::slots::Step;
use super::values::Value;
use super::{Lowering, Term};
use crate::items::{ItemId, ItemKind};
use crate::types::{Head, Ty};

/// Each output costs a store at every return and a load at every call.
const MAX_OUTPUTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Result,
    /// The `&mut` parameter at this position.
    Parameter(usize),
}

#[derive(Clone)]
pub(super) struct Output {
    /// Its place among the function's outputs.
    pub position: usize,
    pub owner: Owner,
    pub steps: Vec<Step>,
    pub ty: IntType,
}

impl Output {
    pub(super) fn is_in_variant(&self, wanted: usize) -> bool {
        matches!(self.steps.first(), Some(&Step::Field { variant, .. }) if variant == wanted)
    }
}

pub(super) fn owned_by(outputs: &[Output], owner: Owner) -> Vec<Output> {
    outputs.iter().filter(|output| output.owner == owner).cloned().collect()
}

impl Lowering<'_, '_> {
    /// Whether the IR can have both a call of the function and its body.
    fn can_be_followed(&mut self, function: ItemId) -> bool {
        self.items.signature(function).is_plain
            && matches!(self.items.item(function).declaration.kind, ItemKind::Function { .. })
    }

    /// The IR's one result: a scalar, or the tag of an enum, by which the analysis keeps a call's cases apart.
    pub(super) fn result_leaf(&mut self, function: ItemId) -> Option<Leaf> {
        let signature = self.items.signature(function);
        match self.shape(&signature.result) {
            _ if signature.is_async || signature.result.pointee().is_some() => None,
            Shape::Scalar(leaf) => Some(leaf),
            Shape::Adt(adt) if adt.is_scalar() || adt.is_enum && self.can_be_followed(function) => {
                Some(Leaf::tag(&adt))
            }
            _ => None,
        }
    }

    /// The result's come first.
    pub(super) fn outputs_of(&mut self, function: ItemId) -> Vec<Output> {
        if !self.can_be_followed(function) {
            return Vec::new();
        }
        let signature = self.items.signature(function);
        let in_result = self.leaves_beside_result(function, &signature.result);
        let mut paths: Vec<_> = in_result.into_iter().map(|steps| (Owner::Result, &signature.result, steps)).collect();
        for (index, ty) in signature.parameters.iter().enumerate() {
            if ty.head() == Some(Head::RefMut) && !ty.argument(0).is_unsized() {
                paths.extend(self.parameter_leaves(ty).into_iter().map(|steps| (Owner::Parameter(index), ty, steps)));
            }
        }
        let mut outputs = Vec::new();
        for (owner, whole, steps) in paths.into_iter().take(MAX_OUTPUTS) {
            let position = outputs.len();
            outputs.extend(self.leaf_at(whole, &steps).map(|leaf| Output { position, owner, steps, ty: leaf.ty }));
        }
        outputs
    }

    fn leaves_beside_result(&mut self, function: ItemId, result: &Ty) -> Vec<Vec<Step>> {
        let adt = match (self.result_leaf(function), self.shape(result)) {
            (None, _) => return self.first_leaves(result, MAX_OUTPUTS),
            (_, Shape::Adt(adt)) => adt,
            _ => return Vec::new(),
        };
        let mut payloads: Vec<_> = fields(&adt, result).collect();
        if result.head() == Some(Head::Result) {
            // An error is mostly passed on unread, unless it is a number, such as the position from a search.
            payloads.reverse();
            payloads.retain(|(step, ty)| *step == Step::PAYLOAD || matches!(ty, Ty::Int(_)));
        }
        let mut paths = Vec::new();
        for (step, ty) in payloads {
            let inside = self.first_leaves(&ty, MAX_OUTPUTS - paths.len());
            paths.extend(inside.into_iter().map(|steps| [&[step], &steps[..]].concat()));
            if paths.len() == MAX_OUTPUTS {
                break;
            }
        }
        paths
    }

    /// The kind of integer that `steps` lead to in a value of this type.
    pub(super) fn leaf_at(&mut self, ty: &Ty, steps: &[Step]) -> Option<Leaf> {
        match (self.shape(ty), steps) {
            (Shape::Scalar(leaf), []) => Some(leaf),
            (Shape::Sequence, [Step::Length]) => Some(self.length_leaf(ty)),
            (Shape::Adt(adt), [Step::Tag]) => Some(Leaf::tag(&adt)),
            (Shape::Adt(adt), [step, rest @ ..]) => {
                let (_, field) = fields(&adt, ty.peeled()).find(|(each, _)| each == step)?;
                self.leaf_at(&field, rest)
            }
            _ => None,
        }
    }

    /// The integer at `steps` in a value that is seen as a `ty`, if anything is known of it.
    pub(super) fn term_at(&mut self, value: Value, ty: &Ty, steps: &[Step]) -> Option<Term> {
        let value = self.conform(value, ty);
        match (self.shape(ty), steps) {
            (_, []) => value.scalar(),
            (_, &[last @ (Step::Length | Step::Tag)]) => value.part(last).scalar(),
            (Shape::Adt(adt), [step, rest @ ..]) => {
                let (_, field) = fields(&adt, ty.peeled()).find(|(each, _)| each == step)?;
                self.term_at(value.part(*step), &field, rest)
            }
            _ => None,
        }
    }

    /// The value of type `ty` of which only these integers are known.
    pub(super) fn assemble(&mut self, ty: &Ty, leaves: &[(&[Step], Term)]) -> Value {
        let at = |wanted: &[Step]| leaves.iter().find(|(steps, _)| *steps == wanted).map(|&(_, term)| term);
        match self.shape(ty) {
            _ if leaves.is_empty() => Value::Unknown,
            Shape::Opaque => Value::Unknown,
            Shape::Scalar(_) => at(&[]).map_or(Value::Unknown, Value::Scalar),
            Shape::Sequence => at(&[Step::Length]).map_or(Value::Unknown, Value::sequence),
            Shape::Adt(adt) => {
                let mut parts = Vec::new();
                for (step, field) in fields(&adt, ty.peeled()) {
                    let inside = leaves.iter().filter_map(|&(steps, term)| Some((steps.strip_prefix(&[step])?, term)));
                    let inside: Vec<_> = inside.collect();
                    parts.extend((!inside.is_empty()).then(|| (step, self.assemble(&field, &inside))));
                }
                Value::record(ty, at(&[Step::Tag]), parts)
            }
        }
    }
}
