//! The types of the variables that a pattern binds.

use super::Inference;
use crate::body::{BindingMode, ExprId, Pattern, PatternId, Sequence};
use crate::types::{Head, Ty};

impl Inference<'_, '_> {
    pub(super) fn bind(&mut self, pattern: PatternId, ty: &Ty) {
        self.pattern(pattern, ty, BindingMode::Move);
    }

    fn pattern(&mut self, id: PatternId, ty: &Ty, default: BindingMode) {
        let body = self.body;
        match &body[id] {
            Pattern::Wildcard => {}
            Pattern::Binding { local, mode, inner } => {
                let bound = match mode.unwrap_or(default) {
                    BindingMode::Move => self.table.instantiate(ty),
                    mode => ty.clone().reference(mode == BindingMode::RefMut),
                };
                let first = self.locals[local.0 as usize].get_or_insert_with(|| bound.clone());
                self.table.unify(first, &bound);
                inner.inspect(|&inner| self.pattern(inner, ty, default));
            }
            Pattern::Or(alternatives) => alternatives.iter().for_each(|&each| self.pattern(each, ty, default)),
            Pattern::Deref(inner) => match ty.pointee() {
                Some(pointee) => self.bind(*inner, pointee),
                None => self.unknown_parts(ty, [*inner]),
            },
            Pattern::Equal(constant) => self.compared(ty, *constant),
            Pattern::Range { low, high, .. } => low.iter().chain(high).for_each(|&end| self.compared(ty, end)),
            Pattern::Unknown(parts) => self.unknown_parts(ty, parts.iter().copied()),
            structured => {
                let (ty, mode) = (self.receiver(ty), default.through(ty));
                self.structured(structured, &ty, mode);
            }
        }
    }

    /// A value of unknown type may be a reference, so a pattern does not tell what it is.
    fn structured(&mut self, pattern: &Pattern, ty: &Ty, mode: BindingMode) {
        match pattern {
            Pattern::Tuple(sequence) if ty.head() == Some(Head::Tuple) => {
                sequence
                    .positions(ty.arguments().len())
                    .for_each(|(at, part)| self.pattern(part, &ty.argument(at), mode));
            }
            Pattern::Slice(Sequence { before, rest, after }) if ty.is_sequence() => {
                before.iter().chain(after).for_each(|&element| self.pattern(element, &ty.argument(0), mode));
                let remainder = match ty.head() {
                    Some(Head::Array) => Ty::new(Head::Array, [ty.argument(0), self.table.unknown()]),
                    _ => ty.sliced(),
                };
                rest.inspect(|&rest| self.pattern(rest, &remainder, mode));
            }
            Pattern::Tuple(Sequence { before, rest, after }) | Pattern::Slice(Sequence { before, rest, after }) => {
                self.unknown_parts(ty, before.iter().chain(rest).chain(after).copied());
            }
            Pattern::Variant { ty: named, variant, fields } => {
                // As in `None::<u8>`, the path may say what the arguments are.
                if named.arguments().iter().any(|argument| *argument != Ty::Unknown) {
                    self.table.expose(ty);
                }
                let adt = self.items.adt(ty).filter(|_| named.head() == ty.head());
                for (name, part) in fields {
                    let declared = adt.as_ref().and_then(|adt| adt.field(*variant, name, ty));
                    let field = self.part_of(ty, &declared.map_or(Ty::Unknown, |(_, field)| field));
                    self.pattern(*part, &field, mode);
                }
            }
            _ => {}
        }
    }

    fn unknown_parts(&mut self, whole: &Ty, parts: impl IntoIterator<Item = PatternId>) {
        self.table.expose(whole);
        for part in parts {
            let unknown = self.table.unknown();
            self.pattern(part, &unknown, BindingMode::Move);
        }
    }

    fn compared(&mut self, ty: &Ty, constant: ExprId) {
        let (matched, constant) = (self.table.peeled(ty), self.infer(constant));
        if self.table.is_integer(&matched) && self.table.is_integer(&constant) {
            self.table.unify(&matched, &constant);
        } else {
            self.table.expose_both(&matched, &constant);
        }
    }
}
