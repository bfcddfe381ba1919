//! The type that a declaration's specifiers name.

use super::Typer;
use super::attributes::Traits;
use crate::scope::{Meaning, Name};
use crate::syntax::{Base, Operand, Scalar, Specifiers, TypeKeywords};
use crate::types::{Kind, Layout, Precision, Rank, Type};

/// What the declarators of one declaration share.
pub(super) struct Specified {
    pub ty: Type,
    pub traits: Traits,
    /// It has the keyword `signed`.
    pub says_signed: bool,
}

impl Typer<'_> {
    pub(super) fn specified(&mut self, specifiers: &Specifiers) -> Specified {
        let traits =
            self.traits(&specifiers.attributes, Traits { is_inline: specifiers.is_inline, ..Traits::default() });
        let ty = self.nested(|typer| typer.base_type(&specifiers.base, &traits)).unwrap_or_else(Type::unknown);
        let says_signed = matches!(specifiers.base, Base::Keywords(TypeKeywords { is_signed: Some(true), .. }));
        Specified { ty: ty.qualified(specifiers.qualifiers), traits, says_signed }
    }

    fn base_type(&mut self, base: &Base, traits: &Traits) -> Type {
        match base {
            Base::Absent => self.int(),
            // In `unsigned WIDE x`, the macro may be the rest of the type.
            Base::Keywords(keywords) if traits.is_doubtful && keywords.scalar.is_none() => Type::unknown(),
            Base::Keywords(keywords) => self.keyword_type(keywords),
            Base::Name(word) => match self.scope.get(Name::Ordinary(*word)) {
                Some(Meaning::Type(ty)) => ty.clone(),
                _ => Type::unknown(),
            },
            Base::Undeclared(word) => {
                self.undeclared(*word);
                Type::unknown()
            }
            Base::Record(record) => self.record_type(record, traits),
            Base::Enum(enumeration) => self.enum_type(enumeration),
            Base::TypeOf { operand, keeps_qualifiers } => {
                let ty = self.operand_type(operand);
                if *keeps_qualifiers { ty } else { ty.unqualified() }
            }
            Base::Inferred => Type::unknown(),
        }
    }

    pub(super) fn operand_type(&mut self, operand: &Operand) -> Type {
        match operand {
            Operand::Type(typed) => self.type_name(typed),
            Operand::Expression(tokens) => {
                let term = self.expression_at(*tokens);
                self.evaluate_if_variable(term);
                self.ty(term).clone()
            }
        }
    }

    fn keyword_type(&self, keywords: &TypeKeywords) -> Type {
        let target_info = self.target_info;
        let signed = keywords.is_signed.unwrap_or(true);
        let real: Type = match keywords.scalar {
            Some(Scalar::Void) => Type::void(),
            Some(Scalar::Bool) => target_info.integer(Rank::Bool, false).into(),
            Some(Scalar::Char) if keywords.is_signed.is_none() => target_info.char().into(),
            Some(Scalar::Char) => target_info.integer(Rank::Char, signed).into(),
            Some(Scalar::Float) => Kind::Float(Precision::Single).into(),
            Some(Scalar::Double) if keywords.longs > 0 => Kind::Float(Precision::Extended).into(),
            Some(Scalar::Double) => Kind::Float(Precision::Double).into(),
            Some(Scalar::Bits(bits)) => target_info.integer_of_width(bits, signed).into(),
            Some(Scalar::UnsignedInt128) => target_info.integer(Rank::Int128, false).into(),
            Some(Scalar::Opaque(size)) => {
                Kind::Unknown(size.and_then(|size| target_info.scalar_layout(size.into()))).into()
            }
            None if keywords.is_complex => return Type::unknown(),
            Some(Scalar::Int) | None => {
                let long = [Rank::Int, Rank::Long, Rank::LongLong][usize::from(keywords.longs)];
                target_info.integer(if keywords.is_short { Rank::Short } else { long }, signed).into()
            }
        };
        if !keywords.is_complex {
            return real;
        }
        let doubled = self.scope.layout(&real).map(|part| Layout { size: 2 * part.size, ..part });
        Kind::Unknown(doubled).into()
    }
}
