//! Attributes in their GNU, Microsoft and C23 spellings.

use invar_c_preprocessor::Word;

use super::reader::{Read, Reader};
use super::{Attribute, Keyword, Operand, Tokens};

impl Reader<'_> {
    pub(super) fn at_attribute(&self) -> bool {
        (self.word(0) == Word::OPEN_BRACKET && self.word(1) == Word::OPEN_BRACKET)
            || matches!(self.keyword(0), Some(Keyword::Attribute | Keyword::DeclSpec | Keyword::AlignAs))
    }

    /// Reads any number of attributes, and keeps those that matter.
    pub(super) fn attributes(&mut self, found: &mut Vec<Attribute>) -> Read {
        while self.at_attribute() {
            let keyword = self.keyword(0);
            let follows_keyword =
                self.at > 0 && matches!(self.word_at(self.at - 1), Word::STRUCT | Word::UNION | Word::ENUM);
            self.at += u32::from(keyword.is_some());
            let (open, close, count) = match keyword {
                Some(Keyword::AlignAs) => {
                    found.push(Attribute::Aligned(Some(self.parenthesized_operand()?)));
                    continue;
                }
                Some(Keyword::DeclSpec) => (Word::OPEN_PAREN, Word::CLOSE_PAREN, 1),
                Some(_) => (Word::OPEN_PAREN, Word::CLOSE_PAREN, 2),
                None => (Word::OPEN_BRACKET, Word::CLOSE_BRACKET, 2),
            };
            (0..count).try_for_each(|_| self.expect(open))?;
            while !self.is_done() && self.word(0) != close {
                let (name, has_namespace) = (self.word(0), self.word_at(self.at - 1).as_str().starts_with(':'));
                self.at += 1;
                let argument = if self.word(0) == Word::OPEN_PAREN { Some(self.group()?) } else { None };
                // In brackets, `packed` counts only with its namespace and before the tag.
                let is_doubtful = keyword.is_none() && !(has_namespace && follows_keyword);
                found.extend(self.attribute(name, argument).map(|attribute| match attribute {
                    Attribute::Packed if is_doubtful => Attribute::ForeignLayout,
                    attribute => attribute,
                }));
            }
            (0..count).try_for_each(|_| self.expect(close))?;
        }
        Ok(())
    }

    fn attribute(&self, name: Word, argument: Option<Tokens>) -> Option<Attribute> {
        Some(match name.as_str().trim_matches('_') {
            "packed" => Attribute::Packed,
            "aligned" | "align" => Attribute::Aligned(argument.map(Operand::Expression)),
            "mode" => Attribute::Mode(self.word_at(argument?.start)),
            "vector_size" | "ext_vector_type" | "neon_vector_type" | "matrix_type" => Attribute::Vector,
            "invar_opaque" | "ms_struct" | "gcc_struct" | "scalar_storage_order" | "randomize_layout" => {
                Attribute::ForeignLayout
            }
            "copy" => Attribute::Copy,
            "cleanup" => Attribute::Cleanup(argument?),
            "alias" | "weakref" | "ifunc" => Attribute::Alias(argument.unwrap_or_default()),
            "weak" | "weak_import" | "selectany" => Attribute::Weak,
            "used" | "retain" | "constructor" | "destructor" | "interrupt" | "signal" | "section" | "noinit"
            | "persistent" | "allocate" => Attribute::Used,
            "at" | "address" | "io" => Attribute::Placed,
            "gnu_inline" => Attribute::GnuInline,
            "optimize" => Attribute::Optimize(argument?),
            "noreturn" | "Noreturn" => Attribute::NoReturn,
            "returns_twice" => Attribute::ReturnsTwice,
            _ => return None,
        })
    }

    /// A type name or an expression, up to the next comma.
    pub(super) fn operand_of_keyword(&mut self) -> Read<Operand> {
        Ok(if self.is_type_name(0) {
            Operand::Type(Box::new(self.type_name()?))
        } else {
            Operand::Expression(self.skip_expression())
        })
    }

    pub(super) fn parenthesized_operand(&mut self) -> Read<Operand> {
        if !self.is_type_name(1) {
            return self.group().map(Operand::Expression);
        }
        Ok(Operand::Type(Box::new(self.parenthesized_type()?)))
    }
}
