//! Conversions: from places to values, and between types.

use super::Typer;
use crate::typed::*;
use crate::types::{Kind, Precision, Type};

impl Typer<'_> {
    /// The value of an expression: arrays and functions become pointers, and other places are read.
    pub(super) fn rvalue(&mut self, id: TermId) -> TermId {
        let Term { kind, ty, origin, .. } = &self.tables[id];
        if !kind.is_place() {
            return id;
        }
        let origin = *origin;
        match &ty.kind {
            Kind::Array(element, _) => self.address_as(id, Type::clone(element).pointer(), origin),
            Kind::Function(_) => self.address_as(id, ty.clone().pointer(), origin),
            _ => self.term(TermKind::Read(id), self.value_type(id), origin),
        }
    }

    /// The type of what is read from a place. A bit-field is promoted by its width.
    pub(super) fn value_type(&self, place: TermId) -> Type {
        let (term, int) = (&self.tables[place], self.target_info.int());
        let TermKind::Member { member: Selection { bits: Some(bits), .. }, .. } = term.kind else {
            return term.ty.unqualified();
        };
        match term.ty.integer() {
            Some(declared) if declared.bits < int.bits || bits.width == declared.bits => term.ty.unqualified(),
            Some(_) if bits.width < int.bits => int.into(),
            // GCC computes in the field's width, and Clang in its type's.
            _ => Type::unknown(),
        }
    }

    pub(super) fn convert(&mut self, operand: TermId, to: &Type, is_implicit: bool) -> TermId {
        if self.ty(operand).kind == to.kind {
            return operand;
        }
        let converted = self.conversion(operand, to.unqualified(), is_implicit, self.origin(operand));
        let keeps_constant =
            self.tables.integer(operand).is_some_and(|value| self.tables.integer(converted) == Some(value));
        self.tables.terms[converted.0 as usize].origin.is_implied |= !keeps_constant;
        converted
    }

    pub(super) fn conversion(&mut self, operand: TermId, to: Type, is_implicit: bool, origin: Origin) -> TermId {
        let kind = self.folded_conversion(operand, &to, is_implicit);
        self.term(kind.unwrap_or(TermKind::Convert { operand, is_implicit }), to, origin)
    }

    fn folded_conversion(&self, operand: TermId, to: &Type, is_implicit: bool) -> Option<TermKind> {
        let from = self.ty(operand);
        Some(match (&self.tables[operand].kind, &to.kind) {
            (_, Kind::Float(_)) if !self.target_info.abi.has_exact_floats => return None,
            (&TermKind::Integer(value), Kind::Pointer(_)) => TermKind::Integer(self.target_info.size().wrap(value)?),
            (&TermKind::Integer(value), Kind::Float(precision)) if from.is_arithmetic() => match precision {
                Precision::Single => TermKind::Float((value as f32).into()),
                Precision::Extended if value.abs() >= 1 << 53 => return None,
                _ => TermKind::Float(value as f64),
            },
            (&TermKind::Integer(value), _) => {
                let integer = to.integer()?;
                let narrows = from.integer().is_some_and(|from| integer.signed && integer.bits < from.bits);
                let is_checked = is_implicit && narrows && !self.needs_constant && !integer.holds(value);
                // Compilers extend a pointer in different ways.
                let is_disputed = from.is_pointer()
                    && !self.target_info.difference().holds(value)
                    && integer.bits > self.target_info.size().bits;
                TermKind::Integer(integer.wrap(value).filter(|_| !is_checked && !is_disputed)?)
            }
            (&TermKind::Float(value), Kind::Float(Precision::Single)) => TermKind::Float((value as f32).into()),
            (&TermKind::Float(value), Kind::Float(_)) => TermKind::Float(value),
            (&TermKind::Float(value), _) if to.is_bool() => TermKind::Integer((value != 0.0).into()),
            (&TermKind::Float(value), _) => {
                TermKind::Integer(Some(value as i128).filter(|&whole| to.integer().is_some_and(|it| it.holds(whole)))?)
            }
            _ => return None,
        })
    }

    pub(super) fn promoted_type(&self, ty: &Type) -> Type {
        ty.integer().map_or_else(|| ty.clone(), |integer| integer.promoted(self.target_info.int()).into())
    }

    pub(super) fn promote(&mut self, value: TermId) -> TermId {
        self.convert(value, &self.promoted_type(self.ty(value)), true)
    }

    /// The type in which an argument is passed where no prototype speaks for it.
    pub(super) fn default_argument_type(&self, ty: &Type) -> Type {
        if ty.kind == Kind::Float(Precision::Single) {
            Kind::Float(Precision::Double).into()
        } else {
            self.promoted_type(ty)
        }
    }

    /// The usual arithmetic conversions, if both are numbers.
    pub(super) fn common_type(&self, left: TermId, right: TermId) -> Option<Type> {
        let (left, right, int) = (self.ty(left), self.ty(right), self.target_info.int());
        Some(match (&left.kind, &right.kind) {
            (Kind::Float(a), Kind::Float(b)) => Kind::Float(*a.max(b)).into(),
            (Kind::Float(_), _) => right.integer().map(|_| left.clone())?,
            (_, Kind::Float(_)) => left.integer().map(|_| right.clone())?,
            _ => left.integer()?.promoted(int).common(right.integer()?.promoted(int)).into(),
        })
    }

    /// Whether a constant is true.
    pub(super) fn truth(&self, id: TermId) -> Option<bool> {
        match self.tables[id].kind {
            TermKind::Integer(value) => Some(value != 0),
            TermKind::Float(value) => Some(value != 0.0),
            TermKind::Address(place) if matches!(self.tables[place].kind, TermKind::Text(_)) => Some(true),
            _ => None,
        }
    }

    pub(super) fn truth_constant(&mut self, truth: bool, origin: Origin) -> TermId {
        self.term(TermKind::Integer(truth.into()), self.int(), origin)
    }
}
