//! Declaration specifiers, with the bodies of structures and enumerations.

use invar_c_preprocessor::Word;

use super::reader::{Malformed, Read, Reader};
use super::*;
use crate::types::Qualifiers;

/// Where a declaration stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Ordinary,
    Member,
    Parameter,
    TypeName,
}

impl Reader<'_> {
    pub(super) fn specifiers(&mut self, context: Context) -> Read<Specifiers> {
        let mut specifiers = Specifiers::default();
        loop {
            self.attributes(&mut specifiers.attributes)?;
            let has_type = !matches!(specifiers.base, Base::Absent | Base::Undeclared(_));
            match self.keyword(0) {
                Some(_) if has_type && self.declares_keyword(context, specifiers.storage) => break,
                Some(keyword) if keyword.starts_declaration() || keyword == Keyword::Extension => {
                    self.at += 1;
                    self.specifier(keyword, &mut specifiers)?;
                }
                None if !has_type && self.class(0) == Some(NameClass::Type) => {
                    specifiers.set_base(Base::Name(self.identifier()?));
                }
                None if self.is_undeclared(0) && self.undeclared_specifier(context, &mut specifiers) => {}
                _ => break,
            }
        }
        Ok(specifiers)
    }

    /// Whether the program gives its own meaning to a newer keyword, as in `typedef int bool;`.
    pub(super) fn declares_keyword(&self, context: Context, storage: Storage) -> bool {
        use Word as W;
        context != Context::TypeName
            && self.is_identifier(0)
            && matches!(self.word(1), W::SEMICOLON | W::COMMA | W::ASSIGN | W::CLOSE_PAREN | W::OPEN_BRACKET | W::COLON)
            && (storage == Storage::Typedef
                || context != Context::Parameter && self.word(1) != W::COLON
                || !self.word(0).as_str().starts_with('_'))
    }

    fn specifier(&mut self, keyword: Keyword, specifiers: &mut Specifiers) -> Read {
        match keyword {
            Keyword::Storage(storage) => specifiers.storage = storage,
            Keyword::Inline => specifiers.is_inline = true,
            Keyword::Constexpr => (specifiers.is_constexpr, specifiers.qualifiers.is_const) = (true, true),
            Keyword::Struct | Keyword::Union => {
                let is_packed =
                    specifiers.attributes.iter().any(|each| matches!(each, Attribute::ForeignLayout | Attribute::Copy));
                let mut record = self.nested(|reader| reader.record(keyword == Keyword::Union))?;
                record.attributes.extend(is_packed.then_some(Attribute::ForeignLayout));
                specifiers.set_base(Base::Record(Box::new(record)));
            }
            Keyword::Enum => specifiers.set_base(Base::Enum(Box::new(self.nested(Self::enumeration)?))),
            Keyword::TypeOf { keeps_qualifiers } => {
                specifiers.set_base(Base::TypeOf { operand: self.parenthesized_operand()?, keeps_qualifiers });
            }
            Keyword::Atomic if self.word(0) == Word::OPEN_PAREN => {
                specifiers.qualifiers.is_atomic = true;
                specifiers.set_base(Base::TypeOf { operand: self.parenthesized_operand()?, keeps_qualifiers: true });
            }
            Keyword::AutoType => specifiers.set_base(Base::Inferred),
            Keyword::BitInt => {
                self.group()?;
                specifiers.keywords()?.scalar = Some(Scalar::Opaque(None));
            }
            Keyword::Scalar(scalar) => specifiers.keywords()?.scalar = Some(scalar),
            Keyword::Long => specifiers.keywords().map(|keywords| keywords.longs = 2.min(keywords.longs + 1))?,
            Keyword::Short => specifiers.keywords()?.is_short = true,
            Keyword::Signed(is_signed) => specifiers.keywords()?.is_signed = Some(is_signed),
            Keyword::Complex => specifiers.keywords()?.is_complex = true,
            _ => self.qualify(keyword, &mut specifiers.qualifiers, &mut specifiers.attributes),
        }
        Ok(())
    }

    /// Applies the keyword just read, which may also follow a `*`.
    pub(super) fn qualify(&self, keyword: Keyword, to: &mut Qualifiers, attributes: &mut Vec<Attribute>) {
        match keyword {
            Keyword::Const => to.is_const = true,
            Keyword::Volatile => to.is_volatile = true,
            Keyword::Atomic => to.is_atomic = true,
            Keyword::NoReturn => attributes.push(Attribute::NoReturn),
            Keyword::Interrupt => attributes.push(Attribute::Used),
            Keyword::Packed => attributes.push(Attribute::ForeignLayout),
            Keyword::Distance => attributes.push(Attribute::Undeclared(self.word_at(self.at - 1))),
            _ => {}
        }
    }

    /// Takes an undeclared name as a type or a macro, unless it may be the name that is being declared.
    fn undeclared_specifier(&mut self, context: Context, specifiers: &mut Specifiers) -> bool {
        let (word, lacks_type) = (self.word(0), matches!(specifiers.base, Base::Absent));
        let is_function_pointer = (self.word(1), self.word(3)) == (Word::OPEN_PAREN, Word::STAR)
            && self.after_group(1).is_some_and(|after| self.word(after) == Word::OPEN_PAREN);
        // `BOOL (WINAPI *run)(int)` declares no function `BOOL`, since none returns a function.
        let length = if self.word(1) == Word::OPEN_PAREN && self.word(2) != Word::STAR && !is_function_pointer {
            let Some(after) = self.after_group(1) else { return false };
            let goes_on = self.is_specifier(after) || self.is_identifier(after) || self.word(after) == Word::STAR;
            let is_macro = is_upper_case(word) || self.word(after) == Word::STATIC || context != Context::Ordinary;
            if !(goes_on && is_macro && lacks_type) {
                return false;
            }
            self.shape.skipped.push(Tokens::new(self.at, self.at + after));
            after
        } else {
            let is_abstract = matches!(context, Context::Parameter | Context::TypeName);
            let is_type = self.is_identifier(1) || matches!(self.word(1), Word::STAR | Word::OPEN_PAREN) || is_abstract;
            let precedes_specifier = self.word(1).is_declaration_keyword()
                || (self.class(1) == Some(NameClass::Type) && matches!(specifiers.base, Base::Undeclared(_)));
            if !(precedes_specifier || (lacks_type && is_type)) {
                return false;
            }
            1
        };
        self.at += length;
        if lacks_type {
            specifiers.base = Base::Undeclared(word);
        } else {
            specifiers.attributes.push(Attribute::Undeclared(word));
        }
        true
    }

    /// The attributes and the tag after `struct`, `union` or `enum`.
    fn tag(&mut self, attributes: &mut Vec<Attribute>) -> Read<Option<Word>> {
        self.attributes(attributes)?;
        if self.is_identifier(0) && self.is_identifier(1) && self.word(2) == Word::OPEN_BRACE {
            self.at += 1;
            attributes.push(Attribute::ForeignLayout);
        }
        let tag = self.identifier().ok();
        if tag.is_none() && !matches!(self.word(0), Word::OPEN_BRACE | Word::COLON) { Err(Malformed) } else { Ok(tag) }
    }

    fn after_body(&mut self, attributes: &mut Vec<Attribute>) -> Read {
        self.expect(Word::CLOSE_BRACE)?;
        self.attributes(attributes)?;
        let precedes_name = self.is_undeclared(0) && self.class(1).is_some();
        if precedes_name || self.keyword(0) == Some(Keyword::Packed) || self.word(0) == Word::UNKNOWN_MACRO {
            attributes.push(Attribute::ForeignLayout);
        }
        Ok(())
    }

    fn record(&mut self, is_union: bool) -> Read<RecordSpecifier> {
        let (keyword, mut attributes) = (self.at - 1, Vec::new());
        let tag = self.tag(&mut attributes)?;
        let stands_alone = self.word(0) == Word::SEMICOLON;
        let mut members = None;
        if self.eat(Word::OPEN_BRACE) {
            let members = members.insert(Vec::new());
            while !self.is_done() && self.word(0) != Word::CLOSE_BRACE {
                if !self.eat(Word::SEMICOLON) && !self.skip_static_assert() {
                    members.push(self.member());
                }
            }
            self.after_body(&mut attributes)?;
        }
        Ok(RecordSpecifier { keyword, is_union, tag, members, attributes, stands_alone })
    }

    fn member(&mut self) -> Option<Declaration> {
        let start = self.at;
        let member = self.declaration(Context::Member).ok();
        if member.is_none() {
            self.at = start + 1;
            self.skip_until(|_| false);
        }
        member
    }

    pub(super) fn skip_static_assert(&mut self) -> bool {
        let is_there = self.keyword(0) == Some(Keyword::StaticAssert);
        is_there && self.after_group(1).map(|length| self.at += length).is_some()
    }

    fn enumeration(&mut self) -> Read<EnumSpecifier> {
        let mut attributes = Vec::new();
        let tag = self.tag(&mut attributes)?;
        let is_fixed = self.word(0) == Word::COLON
            && (self.is_specifier(1) || (self.is_undeclared(1) && self.word(2) == Word::OPEN_BRACE));
        let underlying =
            if is_fixed && self.eat(Word::COLON) { Some(self.specifiers(Context::TypeName)?) } else { None };
        let mut enumerators = None;
        if self.eat(Word::OPEN_BRACE) {
            let enumerators = enumerators.insert(Vec::new());
            while !self.is_done() && self.word(0) != Word::CLOSE_BRACE {
                let start = self.at;
                enumerators.push(self.enumerator().unwrap_or_else(|_| {
                    self.at = start + 1;
                    self.skip_expression();
                    Enumerator::NotUnderstood
                }));
                self.eat(Word::COMMA);
            }
            self.after_body(&mut attributes)?;
        }
        Ok(EnumSpecifier { tag, underlying, enumerators, attributes })
    }

    fn enumerator(&mut self) -> Read<Enumerator> {
        let name = self.identifier()?;
        self.attributes(&mut Vec::new())?;
        let value = self.eat(Word::ASSIGN).then(|| self.skip_expression());
        if !matches!(self.word(0), Word::COMMA | Word::CLOSE_BRACE) {
            return Err(Malformed);
        }
        self.declare(name, NameClass::Value);
        Ok(Enumerator::Named(name, value))
    }
}

impl Specifiers {
    /// An undeclared name that was taken for the type turns out to be something else.
    fn set_base(&mut self, base: Base) {
        if let Base::Undeclared(word) = std::mem::replace(&mut self.base, base) {
            self.attributes.push(Attribute::Undeclared(word));
        }
    }

    fn keywords(&mut self) -> Read<&mut TypeKeywords> {
        if matches!(self.base, Base::Absent | Base::Undeclared(_)) {
            self.set_base(Base::Keywords(TypeKeywords::default()));
        }
        match &mut self.base {
            Base::Keywords(keywords) => Ok(keywords),
            _ => Err(Malformed),
        }
    }
}
