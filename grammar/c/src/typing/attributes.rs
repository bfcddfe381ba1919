//! What the attributes of a declaration add up to.

use invar_c_preprocessor::{TokenKind, Word};

use super::Typer;
use crate::syntax::{Attribute, Operand, Tokens, keyword};
use crate::types::{Alignment, Kind, Type};

/// Parts of the names of the options that change what arithmetic means.
const ARITHMETIC_OPTIONS: [&str; 6] = ["wrapv", "trapv", "strict-overflow", "fast", "math", "precision"];

#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    pub alignment: Alignment,
    pub mode: Option<Word>,
    pub is_packed: bool,
    pub is_vector: bool,
    pub has_foreign_layout: bool,
    pub has_cleanup: bool,
    /// It shares its memory with something else.
    pub is_alias: bool,
    /// The name that an `asm` label gives it.
    pub label: Option<Word>,
    pub is_weak: bool,
    pub is_inline: bool,
    pub has_gnu_inline: bool,
    pub has_own_arithmetic: bool,
    pub is_used: bool,
    pub never_returns: bool,
    pub returns_twice: bool,
    /// A name that may be a macro for any specifier stands among them.
    pub is_doubtful: bool,
    /// That name is a macro that the program itself may define in several ways.
    pub is_unknown: bool,
}

impl Typer<'_> {
    pub(super) fn traits(&mut self, attributes: &[Attribute], mut traits: Traits) -> Traits {
        for attribute in attributes {
            match *attribute {
                Attribute::Packed => traits.is_packed = true,
                Attribute::Aligned(ref operand) => {
                    traits.alignment = stricter(traits.alignment, self.asked_alignment(operand.as_ref()));
                }
                Attribute::Mode(mode) => traits.mode = Some(mode),
                Attribute::Vector => traits.is_vector = true,
                Attribute::ForeignLayout => traits.has_foreign_layout = true,
                Attribute::Copy => (traits.has_foreign_layout, traits.has_own_arithmetic) = (true, true),
                Attribute::Cleanup(function) => {
                    traits.has_cleanup = true;
                    self.mention(function);
                }
                Attribute::Alias(target) => {
                    traits.is_alias = true;
                    self.mention(target);
                }
                Attribute::Label(tokens) => {
                    let label = self.strings(tokens);
                    (traits.is_alias, traits.label) = (true, Some(Word::new(label.trim_start_matches('_'))));
                }
                Attribute::Placed => traits.is_alias = true,
                Attribute::GnuInline => traits.has_gnu_inline = true,
                Attribute::Optimize(tokens) => {
                    let options = self.strings(tokens);
                    traits.has_own_arithmetic |= ARITHMETIC_OPTIONS.iter().any(|part| options.contains(part));
                }
                Attribute::Weak => traits.is_weak = true,
                Attribute::Used => traits.is_used = true,
                Attribute::NoReturn => traits.never_returns = true,
                Attribute::ReturnsTwice => traits.returns_twice = true,
                Attribute::Undeclared(word) => {
                    traits.is_doubtful = true;
                    // As `__weak`, which is a keyword to some compilers and a macro to others.
                    traits.is_weak |= word.as_str().to_ascii_lowercase().contains("weak");
                    traits.is_unknown |= word == Word::UNKNOWN_MACRO;
                    traits.is_weak |= traits.is_unknown;
                    if keyword(word).is_none() {
                        self.undeclared(word);
                    }
                }
            }
        }
        traits
    }

    /// The contents of the strings among the tokens, joined.
    fn strings(&self, tokens: Tokens) -> String {
        let strings = tokens.of(&self.item.tokens).iter().filter(|token| token.kind == TokenKind::String);
        strings.map(|token| token.text().trim_matches('"')).collect()
    }

    fn asked_alignment(&mut self, operand: Option<&Operand>) -> Alignment {
        let bytes = match operand {
            None => self.target_info.abi.max_align.map(i128::from),
            Some(Operand::Expression(tokens)) => self.constant_at(*tokens),
            Some(Operand::Type(typed)) => {
                let ty = self.type_name(typed);
                self.scope
                    .layout(&ty)
                    .filter(|_| self.target_info.abi.scalar_align.is_some())
                    .map(|layout| layout.align.into())
            }
        };
        match bytes.map(u16::try_from) {
            Some(Ok(0)) => Alignment::Natural,
            Some(Ok(bytes)) if bytes.is_power_of_two() => Alignment::Bytes(bytes),
            _ => Alignment::Unknown,
        }
    }

    /// The base type after the attributes that replace it.
    pub(super) fn remodelled(&self, base: Type, traits: &Traits) -> Type {
        if traits.is_vector || (traits.is_unknown && base.is_arithmetic()) {
            return Type::unknown();
        }
        let Some(mode) = traits.mode else { return base };
        let bits = match mode.as_str().trim_matches('_') {
            "QI" | "byte" => 8,
            "HI" => 16,
            "SI" => 32,
            "DI" => 64,
            "TI" => 128,
            "pointer" => self.target_info.abi.pointer_bits,
            // With narrower pointers, a register may be wider or narrower than they are.
            "word" if self.target_info.abi.pointer_bits == 64 => 64,
            _ => return Type::unknown(),
        };
        match base.kind {
            Kind::Integer(integer) => {
                Type::from(self.target_info.integer_of_width(bits, integer.signed)).qualified(base.qualifiers)
            }
            _ => Type::unknown(),
        }
    }
}

fn stricter(a: Alignment, b: Alignment) -> Alignment {
    match (a, b) {
        (Alignment::Natural, other) | (other, Alignment::Natural) => other,
        (Alignment::Bytes(a), Alignment::Bytes(b)) => Alignment::Bytes(a.max(b)),
        _ => Alignment::Unknown,
    }
}
