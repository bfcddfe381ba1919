//! Structures, unions and enumerations.

use std::sync::Arc;

use invar_c_preprocessor::{Pack, Word};

use super::Typer;
use super::attributes::Traits;
use super::specifiers::Specified;
use crate::scope::{Meaning, Name};
use crate::syntax::{Base, Declaration, Declarator, EnumSpecifier, Enumerator, RecordSpecifier};
use crate::types::*;

impl Typer<'_> {
    pub(super) fn record_type(&mut self, specifier: &RecordSpecifier, outer: &Traits) -> Type {
        let is_new = specifier.members.is_some() || specifier.stands_alone;
        let name = specifier.tag.map(|tag| self.record_name(tag, is_new));
        let Some(members) = &specifier.members else {
            return name.map_or_else(Type::unknown, |name| Kind::Record(name).into());
        };
        let packing = self.packing(specifier, outer);
        let members: Vec<_> =
            self.with_constants(true, |typer| members.iter().flat_map(|each| typer.members(each.as_ref())).collect());
        let members = if members.len() > crate::limits::MAX_MEMBERS { vec![None] } else { members };
        // A tag is the type's identity, and an edit elsewhere in the item must not change it.
        let identity = if name.is_some() { (0, 0) } else { (self.item.spelling, specifier.keyword) };
        let record = Arc::new(Record::new(specifier.is_union, members, &packing, self.target_info, identity));
        match name {
            Some(RecordName::FileScope(tag)) => self.scope.declare(Name::Tag(tag), Meaning::Record(record.clone())),
            Some(RecordName::Local(index)) => self.scope.complete_local_record(index, record.clone()),
            _ => {}
        }
        Kind::Record(name.unwrap_or(RecordName::Anonymous(record))).into()
    }

    /// `is_new` says that this mention declares the tag in the current block.
    fn record_name(&mut self, tag: Word, is_new: bool) -> RecordName {
        let depth = self.scope.depth();
        match self.scope.get(Name::LocalTag(tag)) {
            Some(&Meaning::LocalRecord { index, depth: declared }) if !is_new || declared == depth => {
                RecordName::Local(index)
            }
            _ if depth == 0 => RecordName::FileScope(tag),
            _ if !is_new && (self.body.is_none() || self.scope.get(Name::Tag(tag)).is_some()) => {
                RecordName::FileScope(tag)
            }
            _ => RecordName::Local(self.scope.declare_local_record(tag)),
        }
    }

    fn packing(&mut self, specifier: &RecordSpecifier, outer: &Traits) -> Packing {
        let traits = self.traits(&specifier.attributes, Traits::default());
        // Microsoft's compiler gives the record an alignment that is written before it, and GCC does not.
        let is_disputed = self.target_info.has_microsoft_layout() && outer.alignment != Alignment::Natural;
        let is_doubtful = traits.has_foreign_layout || outer.is_doubtful || is_disputed;
        Packing {
            is_packed: traits.is_packed,
            max_align: if let Pack::Bytes(bytes) = self.item.pack { Some(bytes.max(1).into()) } else { None },
            alignment: traits.alignment,
            is_unknown: is_doubtful || self.item.pack == Pack::Unknown,
        }
    }

    /// What is not understood is `None`.
    fn members(&mut self, declaration: Option<&Declaration>) -> Vec<Option<Member>> {
        let Some(Declaration { specifiers, declarators }) = declaration else {
            self.not_understood(|| "a member of a structure is not understood".into());
            return vec![None];
        };
        let specified = self.specified(specifiers);
        if declarators.is_empty() {
            return match &specifiers.base {
                Base::Record(record) if record.tag.is_none() => {
                    vec![self.declared_member(&specified, &Declarator::default())]
                }
                Base::Enum(_) => Vec::new(),
                // Whether it is a member depends on the compiler.
                _ => vec![None],
            };
        }
        // An undeclared macro before a member may stand for other members.
        let hidden = (specified.traits.is_doubtful || matches!(specifiers.base, Base::Undeclared(_))).then_some(None);
        hidden.into_iter().chain(declarators.iter().map(|each| self.declared_member(&specified, each))).collect()
    }

    fn declared_member(&mut self, specified: &Specified, declarator: &Declarator) -> Option<Member> {
        let (mut ty, traits) = self.declared_type(specified, declarator);
        let width = match declarator.width.map(|tokens| self.constant_at(tokens)) {
            None => None,
            Some(width) => {
                let is_plain = |integer: &Integer| integer.signed && !specified.says_signed;
                let integer =
                    ty.integer().filter(|integer| self.target_info.abi.knows_sign_of_bit_fields || !is_plain(integer));
                let limit = integer.map(|integer| integer.bits.min(64));
                let width = width.and_then(|width| u8::try_from(width).ok()).filter(|&width| Some(width) <= limit);
                let width = width.filter(|&width| width > 0 || declarator.name.is_none());
                if width.is_none() {
                    declarator.name?;
                    ty = Type::unknown();
                }
                width
            }
        };
        let layout = match &ty.kind {
            _ if traits.is_doubtful || traits.has_foreign_layout => None,
            Kind::Array(element, Length::Open) => self.scope.layout(element).map(|layout| Layout { size: 0, ..layout }),
            _ => self.scope.layout(&ty),
        };
        let name = declarator.name.map(|token| self.word(token));
        Some(Member { name, ty, layout, width, is_packed: traits.is_packed, alignment: traits.alignment })
    }

    pub(super) fn enum_type(&mut self, specifier: &EnumSpecifier) -> Type {
        let fixed = specifier.underlying.as_ref().map(|underlying| self.specified(underlying).ty.unqualified());
        let name = specifier.tag.map(|tag| if self.scope.depth() == 0 { Name::Tag(tag) } else { Name::LocalTag(tag) });
        let ty = match (&specifier.enumerators, fixed) {
            (Some(enumerators), fixed) => {
                let traits = self.traits(&specifier.attributes, Traits::default());
                self.enumeration(enumerators, fixed, &traits)
            }
            (None, Some(fixed)) => fixed,
            (None, None) => {
                let find = |tag| self.scope.get(Name::LocalTag(tag)).or_else(|| self.scope.get(Name::Tag(tag)));
                return if let Some(Meaning::Type(ty)) = specifier.tag.and_then(find) {
                    ty.clone()
                } else {
                    Type::unknown()
                };
            }
        };
        if let Some(name) = name {
            self.scope.declare(name, Meaning::Type(ty.clone()));
        }
        ty
    }

    fn enumeration(&mut self, enumerators: &[Enumerator], fixed: Option<Type>, traits: &Traits) -> Type {
        let int = self.target_info.int();
        let (mut members, mut next, mut is_known) = (Vec::new(), Some(0), true);
        for enumerator in enumerators {
            let &Enumerator::Named(name, given) = enumerator else {
                (next, is_known) = (None, false);
                continue;
            };
            let value = given.map_or(next, |tokens| self.constant_at(tokens));
            let ty = fixed.clone().unwrap_or_else(|| int.into());
            // Compilers differ on the type that a larger one has before the closing brace.
            let meaning = match value {
                Some(value) if ty.integer().is_some_and(|integer| integer.holds(value)) => {
                    Meaning::Constant(Some(value), ty)
                }
                _ => Meaning::Constant(None, Type::unknown()),
            };
            self.scope.declare(Name::Ordinary(name), meaning);
            members.extend(value.map(|value| (name, value)));
            (next, is_known) = (value.and_then(|value| value.checked_add(1)), is_known && value.is_some());
        }
        let values = || members.iter().map(|member| member.1);
        let range = (values().min().unwrap_or(0), values().max().unwrap_or(0));
        let integer = match &fixed {
            Some(fixed) => fixed.integer(),
            None if is_known && traits.mode.is_none() && !traits.has_foreign_layout => self.enum_integer(range, traits),
            None => None,
        };
        let Some(integer) = integer else { return Type::unknown() };
        let named = members.iter().map(|&(name, value)| (name.as_str().into(), value)).collect();
        let mut ty = Type::from(Kind::Enum(Arc::new(Enumeration { integer, members: named })));
        if traits.alignment != Alignment::Natural {
            ty.alignment = Alignment::Unknown;
        }
        for &(name, value) in members.iter().filter(|member| !int.holds(member.1) && integer.holds(member.1)) {
            self.scope.declare(Name::Ordinary(name), Meaning::Constant(Some(value), ty.clone()));
        }
        ty
    }

    fn enum_integer(&self, (low, high): (i128, i128), traits: &Traits) -> Option<Integer> {
        if self.scope.in_file(Name::Ordinary(Word::UNKNOWN_ENUMS)).is_some() {
            return None;
        }
        let target_info = self.target_info;
        let holds = |integer: &Integer| integer.holds(low) && integer.holds(high);
        let is_short = traits.is_packed || target_info.abi.has_short_enums;
        if target_info.abi.is_microsoft && !is_short {
            return Some(target_info.int()).filter(holds);
        }
        let ranks = [Rank::Char, Rank::Short, Rank::Int, Rank::Long, Rank::LongLong];
        ranks[if is_short { 0 } else { 2 }..].iter().map(|&rank| target_info.integer(rank, low < 0)).find(holds)
    }
}
