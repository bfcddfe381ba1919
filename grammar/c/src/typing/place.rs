//! Expressions that name a place: names, dereferences, subscripts and members.

use invar_c_preprocessor::{Standard, Word};

use super::Typer;
use crate::scope::{Meaning, Name};
use crate::syntax::{Keyword, Tokens, keyword};
use crate::typed::*;
use crate::types::{Integer, Qualifiers, Type};

impl Typer<'_> {
    pub(super) fn name(&mut self, token: u32) -> TermId {
        let (word, origin) = (self.word(token), Tokens::one(token).into());
        let (kind, ty) = match self.scope.get(Name::Ordinary(word)) {
            Some(&Meaning::Local(local)) => {
                if self.body.as_ref().is_some_and(|body| body.initializing == Some(local)) {
                    self.local_mut(local).is_self_referring = true;
                }
                return self.local_place(local, origin);
            }
            Some(Meaning::Entity(entity)) if entity.is_alias && entity.ty.signature().is_none() => {
                (TermKind::UnknownPlace(Vec::new()), entity.ty.clone().qualified(Qualifiers::VOLATILE))
            }
            Some(Meaning::Entity(entity)) => (TermKind::Entity(self.with_later_attributes(entity)), entity.ty.clone()),
            Some(Meaning::Constant(value, ty)) => {
                (value.map_or(TermKind::Unknown(Vec::new()), TermKind::Integer), ty.clone())
            }
            _ => return self.undeclared_name(token),
        };
        self.term(kind, ty, origin)
    }

    fn undeclared_name(&mut self, token: u32) -> TermId {
        let (word, tokens) = (self.word(token), Tokens::one(token));
        let (kind, ty) = match (keyword(word), word.as_str(), &self.body) {
            (Some(Keyword::Truth(truth)), ..) if self.target_info.standard >= Standard::C23 => {
                (TermKind::Integer(truth.into()), Integer::BOOL.into())
            }
            (Some(Keyword::Truth(truth)), ..) => (TermKind::Integer(truth.into()), self.int()),
            (Some(Keyword::NullPointer), ..) => (TermKind::Integer(0), Type::void().pointer()),
            (_, "__func__" | "__FUNCTION__", Some(body)) => {
                return self.text(
                    Some(body.name.as_str().bytes().map(u32::from).collect()),
                    self.target_info.char(),
                    tokens,
                );
            }
            (_, "__PRETTY_FUNCTION__" | "__FUNCSIG__", _) => return self.text(None, self.target_info.char(), tokens),
            _ if word == Word::UNKNOWN_MACRO => return self.unknown_macro(tokens),
            _ => {
                self.undeclared(word);
                // It may be declared further down.
                self.mention(tokens);
                (TermKind::UnknownPlace(Vec::new()), Type::unknown())
            }
        };
        self.term(kind, ty, tokens.into())
    }

    fn unknown_place(&mut self, operands: Vec<TermId>, ty: Type, origin: Origin) -> TermId {
        self.term(TermKind::UnknownPlace(operands), ty, origin)
    }

    pub(super) fn dereference(&mut self, pointer: TermId, origin: Origin) -> TermId {
        match self.ty(pointer).pointee() {
            Some(pointee) => self.term(TermKind::Dereference(pointer), pointee.clone(), origin),
            None => self.term(TermKind::UnknownElement { base: pointer, index: None }, Type::unknown(), origin),
        }
    }

    pub(super) fn subscript(&mut self, base: TermId, index: TermId, origin: Origin) -> TermId {
        let (base, index) = if self.ty(base).integer().is_some() { (index, base) } else { (base, index) };
        let is_array = self.ty(base).element().is_some() && self.tables[base].kind.is_place();
        let (base, index) = (if is_array { base } else { self.rvalue(base) }, self.rvalue(index));
        let Some(element) = self.ty(base).element().filter(|_| is_array).or(self.ty(base).pointee()).cloned() else {
            return self.term(TermKind::UnknownElement { base, index: Some(index) }, Type::unknown(), origin);
        };
        let index = self.index(index);
        self.term(TermKind::Subscript { base, index }, element, origin)
    }

    /// What is added to a pointer is an integer, whether or not its type is known.
    pub(super) fn index(&mut self, value: TermId) -> TermId {
        if self.ty(value).integer().is_some() {
            value
        } else {
            self.convert(value, &self.target_info.difference().into(), false)
        }
    }

    /// Looks into anonymous members too.
    pub(super) fn select(&self, ty: &Type, name: Word) -> Option<(Selection, Type)> {
        let record = self.scope.record(ty)?;
        record.fields.iter().find_map(|field| {
            let (mut selection, member) = match field.name {
                Some(own) if own != name => return None,
                Some(_) => {
                    let (bits, is_flexible) = (field.bits, field.is_flexible);
                    (Selection { name, offset: Some(0), bits, is_flexible, is_in_union: false }, field.ty.clone())
                }
                None => self.select(&field.ty, name)?,
            };
            selection.offset = selection.offset.zip(field.offset).and_then(|(inner, outer)| inner.checked_add(outer));
            selection.is_in_union |= record.is_union;
            Some((selection, member.qualified(ty.qualifiers)))
        })
    }

    pub(super) fn member(&mut self, base: TermId, name: Word, origin: Origin) -> TermId {
        let found = self.select(self.ty(base), name);
        if found.is_none() && !self.ty(base).is_unknown() {
            self.not_understood(|| format!("the member `{name}` is not declared"));
        }
        if self.ty(base).is_scalar() {
            let address = self.address(base, origin.implied());
            return self.unknown_place(vec![address], Type::unknown(), origin);
        }
        if !self.tables[base].kind.is_place() {
            return match found {
                Some((Selection { bits: None, .. }, ty)) if ty.element().is_none() => {
                    self.unknown(vec![base], ty.unqualified(), origin)
                }
                Some((Selection { bits: None, .. }, ty)) => self.unknown_place(vec![base], ty, origin),
                _ => self.unknown_place(vec![base], Type::unknown(), origin),
            };
        }
        let unknown = Selection { name, offset: None, bits: None, is_flexible: true, is_in_union: true };
        let (member, ty) = found.unwrap_or_else(|| (unknown, Type::unknown()));
        self.term(TermKind::Member { base, member }, ty, origin)
    }

    pub(super) fn address(&mut self, place: TermId, origin: Origin) -> TermId {
        let ty = self.ty(place).clone().pointer();
        if self.tables[place].kind.is_place() {
            self.address_as(place, ty, origin)
        } else {
            self.unknown(vec![place], ty, origin)
        }
    }

    pub(super) fn address_as(&mut self, place: TermId, ty: Type, origin: Origin) -> TermId {
        if let TermKind::Local(local) = self.tables[place].kind {
            self.local_mut(local).is_address_taken = true;
        }
        let kind = self.constant_address(place).map_or(TermKind::Address(place), TermKind::Integer);
        self.term(kind, ty, origin)
    }

    /// As in `&((struct node *)0)->next`.
    fn constant_address(&self, place: TermId) -> Option<i128> {
        let address = match self.tables[place].kind {
            TermKind::Dereference(pointer) => self.tables.integer(pointer)?,
            TermKind::Member { base, member } => self.constant_address(base)? + i128::from(member.offset?),
            TermKind::Subscript { base, index } => {
                let start = self.tables.integer(base).or_else(|| self.constant_address(base))?;
                start.checked_add(self.tables.integer(index)?.checked_mul(self.scope.size(self.ty(place))?.into())?)?
            }
            _ => return None,
        };
        self.target_info.size().wrap(address)
    }
}
