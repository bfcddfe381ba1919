//! Declarators, and the declarations, type names and function heads that are made of them.

use invar_c_preprocessor::{TokenKind, Word};

use super::reader::{Malformed, Read, Reader};
use super::specifiers::Context;
use super::*;
use crate::types::Qualifiers;

/// No real declaration has more macros than this around its name.
const MAX_NAMES: u32 = 8;

impl Reader<'_> {
    /// The next declaration at file scope, or `None` for what declares nothing.
    pub(crate) fn external_declaration(&mut self) -> Read<Option<Declaration>> {
        if self.eat(Word::SEMICOLON) || self.skip_static_assert() {
            return Ok(None);
        }
        self.declaration(Context::Ordinary).map(Some)
    }

    pub(crate) fn head(&mut self) -> Read<Head> {
        let specifiers = self.specifiers(Context::Ordinary)?;
        let mut declarator = self.declarator(Context::Ordinary, specifiers.storage)?;
        let (Some(Derivation::Function(list)), Some(_)) = (declarator.derivations.last(), declarator.name) else {
            return Err(Malformed);
        };
        let mut parameters = Vec::new();
        if matches!(list, Parameters::Names(names) if !names.is_empty()) {
            while !self.is_done() {
                parameters.push(self.declaration(Context::Ordinary)?);
            }
        }
        self.decorations(&mut declarator.attributes)?;
        if self.is_done() {
            Ok(Head { function: Typed { specifiers, declarator }, parameters })
        } else {
            Err(Malformed)
        }
    }

    pub(super) fn declaration(&mut self, context: Context) -> Read<Declaration> {
        let start = self.at;
        let specifiers = self.specifiers(context)?;
        if self.at == start {
            return Err(Malformed);
        }
        let mut declarators = Vec::new();
        while self.word(0) != Word::SEMICOLON {
            declarators.push(self.full_declarator(context, specifiers.storage)?);
            if !self.eat(Word::COMMA) {
                break;
            }
        }
        if self.word(0) == Word::OPEN_BRACE && context == Context::Ordinary {
            let is_function = |each: &Declarator| matches!(each.derivations.last(), Some(Derivation::Function(_)));
            // It could change the locals around it in any call.
            if declarators.last().is_some_and(is_function) {
                self.shape.refusal = Some("it defines a nested function");
            }
        }
        if context != Context::Member || self.word(0) != Word::CLOSE_BRACE {
            self.expect(Word::SEMICOLON)?;
        }
        Ok(Declaration { specifiers, declarators })
    }

    fn full_declarator(&mut self, context: Context, storage: Storage) -> Read<Declarator> {
        let mut declarator = self.declarator(context, storage)?;
        self.decorations(&mut declarator.attributes)?;
        if context == Context::Member && self.eat(Word::COLON) {
            declarator.width = Some(self.skip_until(|reader| reader.word(0) == Word::COMMA || reader.at_attribute()));
            self.attributes(&mut declarator.attributes)?;
        } else if declarator.name.is_none() {
            return Err(Malformed);
        } else if context == Context::Ordinary && self.eat(Word::ASSIGN) {
            declarator.initializer = Some(self.skip_expression());
        }
        Ok(declarator)
    }

    /// What may follow a declarator: attributes, an `asm` label, an address, or macros for them.
    fn decorations(&mut self, attributes: &mut Vec<Attribute>) -> Read {
        loop {
            self.attributes(attributes)?;
            let (start, word) = (self.at, self.word(0));
            match self.keyword(0) {
                Some(Keyword::Asm) => {
                    let end = self.at + self.after_group(1).unwrap_or(1);
                    attributes.push(Attribute::Label(Tokens::new(start, end)));
                }
                _ if matches!(word.as_str().trim_start_matches('_'), "interrupt" | "using") && self.at_vector() => {
                    attributes.push(Attribute::Used);
                    self.at += u32::from(self.word(1) != Word::OPEN_PAREN);
                }
                Some(keyword @ (Keyword::Packed | Keyword::Interrupt | Keyword::Ignored)) if self.is_identifier(0) => {
                    self.at += 1;
                    self.qualify(keyword, &mut Qualifiers::default(), attributes);
                    continue;
                }
                _ if self.is_kind(0, TokenKind::Other) && word.as_str() == "@" => {
                    attributes.push(Attribute::Placed);
                    self.skip_until(|reader| matches!(reader.word(0), Word::COMMA | Word::ASSIGN));
                    continue;
                }
                _ if self.is_undeclared(0) && looks_like_macro(word) => attributes.push(Attribute::Undeclared(word)),
                _ => return Ok(()),
            }
            self.at += 1;
            if self.word(0) == Word::OPEN_PAREN {
                self.group()?;
                self.shape.skipped.push(self.since(start));
            }
        }
    }

    /// Compilers for the 8051 write `interrupt 1` or `__interrupt(1)` after a handler's parameters.
    fn at_vector(&self) -> bool {
        self.is_kind(1, TokenKind::Number) || self.word(1) == Word::OPEN_PAREN
    }

    /// Whether a type name starts there. An undeclared name counts where no expression could go on as it does.
    pub(super) fn is_type_name(&self, ahead: u32) -> bool {
        if !self.is_undeclared(ahead) {
            return self.is_specifier(ahead);
        }
        let stars = (1..).take_while(|&count| self.word(ahead + count) == Word::STAR).count() as u32;
        let next = ahead + 1 + stars;
        self.is_specifier(next) || (stars > 0 && matches!(self.word(next), Word::CLOSE_PAREN | Word::COMMA))
    }

    pub(super) fn type_name(&mut self) -> Read<Typed> {
        self.nested(|reader| reader.typed(Context::TypeName))
    }

    pub(super) fn parenthesized_type(&mut self) -> Read<Typed> {
        self.expect(Word::OPEN_PAREN)?;
        let typed = self.type_name()?;
        self.expect(Word::CLOSE_PAREN)?;
        Ok(typed)
    }

    fn typed(&mut self, context: Context) -> Read<Typed> {
        let start = self.at;
        let specifiers = self.specifiers(context)?;
        if self.at == start {
            return Err(Malformed);
        }
        let mut declarator = self.declarator(context, specifiers.storage)?;
        self.decorations(&mut declarator.attributes)?;
        Ok(Typed { specifiers, declarator })
    }

    fn declarator(&mut self, context: Context, storage: Storage) -> Read<Declarator> {
        let mut derivations = Vec::new();
        let mut attributes = Vec::new();
        self.pointers(context, storage, &mut derivations, &mut attributes)?;
        let mut inner = Declarator::default();
        if context != Context::TypeName && self.is_identifier(0) {
            inner.name = Some(self.at);
            self.at += 1;
        } else if self.word(0) == Word::OPEN_PAREN && self.opens_declarator(context) {
            self.at += 1;
            inner = self.nested(|reader| reader.declarator(context, storage))?;
            self.expect(Word::CLOSE_PAREN)?;
            // There it describes a function that is pointed to.
            inner.attributes.retain(|each| !matches!(each, Attribute::NoReturn));
        }
        let first_suffix = derivations.len();
        while let Some(suffix) = self.suffix()? {
            derivations.push(suffix);
        }
        derivations[first_suffix..].reverse();
        derivations.append(&mut inner.derivations);
        attributes.append(&mut inner.attributes);
        Ok(Declarator { name: inner.name, derivations, attributes, width: None, initializer: None })
    }

    fn pointers(
        &mut self,
        context: Context,
        storage: Storage,
        derivations: &mut Vec<Derivation>,
        attributes: &mut Vec<Attribute>,
    ) -> Read {
        use Keyword::{Atomic, Const, Distance, Ignored, Interrupt, Packed, Volatile};
        loop {
            self.attributes(attributes)?;
            if self.eat(Word::STAR) {
                derivations.push(Derivation::Pointer(Qualifiers::default()));
            } else if let Some(keyword @ (Const | Volatile | Atomic | Ignored | Distance | Interrupt | Packed)) =
                self.keyword(0)
                && !self.declares_keyword(context, storage)
            {
                self.at += 1;
                match derivations.last_mut() {
                    Some(Derivation::Pointer(qualifiers)) => self.qualify(keyword, qualifiers, attributes),
                    _ => self.qualify(keyword, &mut Qualifiers::default(), attributes),
                }
            } else if self.is_undeclared(0) && self.precedes_declarator() {
                attributes.push(Attribute::Undeclared(self.identifier()?));
            } else {
                return Ok(());
            }
        }
    }

    /// Of several names in a row, the last that does not look like a macro is declared: `WINAPI run`, `count UNUSED`.
    fn precedes_declarator(&self) -> bool {
        let following = (1..MAX_NAMES).take_while(|&ahead| self.class(ahead).is_some()).count() as u32;
        self.word(following + 1) == Word::STAR
            || (following > 0 && looks_like_macro(self.word(0)))
            || (1..=following).any(|ahead| !looks_like_macro(self.word(ahead)))
    }

    /// Whether the `(` here holds a declarator, rather than parameters.
    fn opens_declarator(&self, context: Context) -> bool {
        use Keyword::*;
        match (context, self.keyword(1)) {
            (Context::Ordinary | Context::Member, _) => true,
            (_, Some(keyword)) => matches!(keyword, Attribute | Distance | Ignored) && self.word(1) != Word::REGISTER,
            _ if self.is_identifier(1) => {
                self.class(1) != Some(NameClass::Type) && (context == Context::Parameter || self.word(2) == Word::STAR)
            }
            _ => matches!(self.word(1), Word::STAR | Word::OPEN_PAREN | Word::OPEN_BRACKET),
        }
    }

    fn suffix(&mut self) -> Read<Option<Derivation>> {
        if self.eat(Word::OPEN_PAREN) {
            let parameters = self.scoped(Self::parameters)?;
            self.expect(Word::CLOSE_PAREN)?;
            return Ok(Some(Derivation::Function(parameters)));
        }
        if self.at_attribute() || !self.eat(Word::OPEN_BRACKET) {
            return Ok(None);
        }
        while self.keyword(0).is_some_and(Keyword::starts_declaration) {
            self.at += 1;
        }
        let is_unspecified = self.word(0) == Word::STAR && self.word(1) == Word::CLOSE_BRACKET;
        let length = self.skip_until(|_| false);
        self.expect(Word::CLOSE_BRACKET)?;
        Ok(Some(Derivation::Array((length.len() > 0 && !is_unspecified).then_some(length))))
    }

    fn parameters(&mut self) -> Read<Parameters> {
        let is_name = |ahead| self.class(ahead).is_some_and(|class| class != NameClass::Type);
        let names =
            (0..).take_while(|&count| is_name(2 * count) && (count == 0 || self.word(2 * count - 1) == Word::COMMA));
        let count = names.count() as u32;
        let length = (2 * count).saturating_sub(1);
        if self.word(length) == Word::CLOSE_PAREN {
            let names = (0..count).map(|position| self.at + 2 * position).collect();
            self.at += length;
            return Ok(Parameters::Names(names));
        }
        let mut list = Vec::new();
        loop {
            if self.eat(Word::ELLIPSIS) {
                return Ok(Parameters::Prototype { list, is_variadic: true });
            }
            let parameter = self.typed(Context::Parameter)?;
            if let Some(name) = parameter.declarator.name {
                self.declare(self.word_at(name), NameClass::Value);
            }
            list.push(parameter);
            if !self.eat(Word::COMMA) {
                return Ok(Parameters::Prototype { list, is_variadic: false });
            }
        }
    }
}

fn looks_like_macro(word: Word) -> bool {
    is_upper_case(word) || word.as_str().starts_with("__")
}
