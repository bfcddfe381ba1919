//! Numbers, characters and strings.

use std::iter::Peekable;
use std::str::Chars;

use invar_c_preprocessor::{Standard, TokenKind};

use super::Typer;
use crate::syntax::Tokens;
use crate::typed::{TermId, TermKind};
use crate::types::{Integer, Kind, Length, Precision, Rank, Type};

impl Typer<'_> {
    pub(super) fn number(&mut self, token: u32) -> TermId {
        let origin = Tokens::one(token).into();
        let mut text = std::borrow::Cow::Borrowed(self.token(token).text());
        if !text.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_lowercase()) {
            text = text.replace('\'', "").to_ascii_lowercase().into();
        }
        let (kind, ty) = self.integer_literal(&text).or_else(|| float_literal(&text)).unwrap_or_else(|| {
            self.not_understood(|| format!("the number `{text:.40}` is not understood"));
            (TermKind::Unknown(Vec::new()), Type::unknown())
        });
        if ty.kind == Kind::Float(Precision::Double) && !self.target_info.abi.knows_float_literals {
            return self.unknown(Vec::new(), Type::unknown(), origin);
        }
        let is_inexact = ty.is_float() && !self.target_info.abi.has_exact_floats;
        self.term(if is_inexact { TermKind::Unknown(Vec::new()) } else { kind }, ty, origin)
    }

    fn integer_literal(&self, text: &str) -> Option<(TermKind, Type)> {
        let (radix, rest) = match text.as_bytes() {
            [b'0', b'x', ..] => (16, &text[2..]),
            [b'0', b'b', ..] => (2, &text[2..]),
            [b'0', ..] => (8, text),
            _ => (10, text),
        };
        let (digits, suffix) = rest.split_at(rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len()));
        let value = i128::from(u64::from_str_radix(digits, radix).ok()?);
        let (is_unsigned, least) = match suffix {
            "" | "u" => (suffix == "u", Rank::Int),
            "l" | "ul" | "lu" => (suffix != "l", Rank::Long),
            "ll" | "ull" | "llu" => (suffix != "ll", Rank::LongLong),
            "i64" | "ui64" => (suffix != "i64", Rank::LongLong),
            _ => return None,
        };
        let is_c89 = self.target_info.standard == Standard::C89;
        let ranks = [Rank::Int, Rank::Long, Rank::LongLong].into_iter().filter(|&rank| rank >= least);
        let candidates = ranks.flat_map(|rank| [true, false].map(|signed| self.target_info.integer(rank, signed)));
        let is_allowed = |integer: &Integer| match integer.signed {
            true => !is_unsigned,
            false => is_unsigned || radix != 10 || (is_c89 && integer.rank >= Rank::Long),
        };
        let integer = candidates.filter(is_allowed).find(|integer| integer.holds(value))?;
        Some((TermKind::Integer(value), integer.into()))
    }

    /// The type of a literal's code units.
    fn unit_type(&self, prefix: &str) -> Integer {
        match prefix {
            "L" => self.target_info.wchar(),
            "u" => self.target_info.integer(Rank::Short, false),
            "U" => self.target_info.char32(),
            "u8" if self.target_info.standard >= Standard::C23 => self.target_info.integer(Rank::Char, false),
            _ => self.target_info.char(),
        }
    }

    pub(super) fn character(&mut self, token: u32) -> TermId {
        let (prefix, body) = split(self.token(token).text(), '\'');
        let unit = if prefix == "u8" { self.target_info.integer(Rank::Char, false) } else { self.unit_type(prefix) };
        let ty = if prefix.is_empty() { self.target_info.int() } else { unit };
        let mut units = Vec::new();
        let value = match decode(body, unit.bits, &mut units).map(|()| &units[..]) {
            _ if !self.target_info.abi.knows_characters => None,
            Some(&[only]) => unit.wrap(only.into()),
            Some(several @ [_, _, ..]) if prefix.is_empty() && body.is_ascii() && several.len() <= 4 => {
                ty.wrap(several.iter().fold(0, |value, &unit| value << 8 | i128::from(unit)))
            }
            _ => None,
        };
        self.term(value.map_or(TermKind::Unknown(Vec::new()), TermKind::Integer), ty.into(), Tokens::one(token).into())
    }

    /// Neighbouring strings, among which an undeclared name may stand.
    pub(super) fn string(&mut self, range: Tokens) -> TermId {
        let tokens = range.of(&self.item.tokens);
        let strings =
            || tokens.iter().filter(|token| token.kind == TokenKind::String).map(|token| split(token.text(), '"'));
        let unit = self.unit_type(strings().map(|(prefix, _)| prefix).max().unwrap_or(""));
        let mut units = Vec::new();
        let mut is_known = self.target_info.abi.knows_characters
            && strings().all(|(_, body)| decode(body, unit.bits, &mut units).is_some());
        for token in tokens.iter().filter(|token| token.kind != TokenKind::String || token.is_build_dependent()) {
            is_known = false;
            if token.kind != TokenKind::String {
                self.undeclared(token.word);
            }
        }
        self.text(is_known.then_some(units), unit, range)
    }

    pub(super) fn text(&mut self, units: Option<Vec<u32>>, unit: Integer, range: Tokens) -> TermId {
        let length = units.as_ref().map_or(Length::Unknown, |units| Length::Fixed(units.len() as u64 + 1));
        let encode = |unit_value: u32| self.target_info.bytes_of(unit_value.into(), unit.bytes()).into_iter().flatten();
        let bytes = units.map(|units| match unit.bits {
            8 => units.into_iter().chain([0]).map(|each| each as u8).collect(),
            _ => units.into_iter().chain([0]).flat_map(encode).collect(),
        });
        self.term(TermKind::Text(bytes), Type::from(unit).array(length), range.into())
    }
}

fn float_literal(text: &str) -> Option<(TermKind, Type)> {
    let is_hex = text.starts_with("0x");
    if !text.contains(if is_hex { &['p'][..] } else { &['.', 'e'] }) {
        return None;
    }
    let (digits, precision) = match text.as_bytes().last()? {
        b'f' => (&text[..text.len() - 1], Precision::Single),
        b'l' => (&text[..text.len() - 1], Precision::Extended),
        _ => (text, Precision::Double),
    };
    let value = match precision {
        _ if is_hex => exact_hex_float(&digits[2..], precision)?,
        Precision::Single => Some(digits.parse::<f32>().ok()?.into()),
        Precision::Double => Some(digits.parse().ok()?),
        // Only a short whole number is sure to be the same in every precision.
        Precision::Extended => Some(digits.parse::<f64>().ok()?)
            .filter(|value| value.fract() == 0.0 && digits.len() <= 15 && !digits.contains('e')),
    };
    Some((value.map_or(TermKind::Unknown(Vec::new()), TermKind::Float), Kind::Float(precision).into()))
}

/// `Some(None)` for a valid number that would have to be rounded.
fn exact_hex_float(text: &str, precision: Precision) -> Option<Option<f64>> {
    let (mantissa, exponent) = text.split_once('p')?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let mantissa = u64::from_str_radix(&format!("{whole}{fraction}"), 16).ok().filter(|&value| value < 1 << 53);
    let value = mantissa.filter(|_| exponent.abs() < 900).map(|mantissa| mantissa as f64 * 2f64.powi(exponent as i32));
    Some(value.filter(|&value| precision != Precision::Single || f64::from(value as f32) == value))
}

/// A literal's prefix, and the text between its quotes.
fn split(text: &str, quote: char) -> (&str, &str) {
    let (prefix, rest) = text.split_once(quote).unwrap_or((text, ""));
    (prefix, rest.strip_suffix(quote).unwrap_or(rest))
}

/// Appends the code units of the text, unless they are not known.
fn decode(text: &str, bits: u8, units: &mut Vec<u32>) -> Option<()> {
    let mut chars = text.chars().peekable();
    while let Some(first) = chars.next() {
        let character = match first {
            // These stand for bytes of a file that is not in UTF-8.
            char::REPLACEMENT_CHARACTER | '\u{80}' => return None,
            '\\' if chars.peek()?.is_digit(8) || *chars.peek()? == 'x' => {
                let value = if chars.next_if_eq(&'x').is_some() {
                    digits(&mut chars, 16, usize::MAX)?
                } else {
                    digits(&mut chars, 8, 3)?
                };
                units.push(Some(value).filter(|&value| u64::from(value) < 1 << bits)?);
                continue;
            }
            '\\' => match chars.next()? {
                'u' => char::from_u32(digits(&mut chars, 16, 4)?)?,
                'U' => char::from_u32(digits(&mut chars, 16, 8)?)?,
                letter => "abfnrtveE"
                    .find(letter)
                    .map_or(letter, |index| char::from(b"\x07\x08\x0c\n\r\t\x0b\x1b\x1b"[index])),
            },
            other => other,
        };
        match bits {
            8 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            16 => units.extend(character.encode_utf16(&mut [0; 2]).iter().copied().map(u32::from)),
            _ => units.push(character.into()),
        }
    }
    Some(())
}

fn digits(chars: &mut Peekable<Chars>, radix: u32, most: usize) -> Option<u32> {
    let mut digits = std::iter::from_fn(|| chars.next_if(|c| c.is_digit(radix))?.to_digit(radix)).take(most);
    let first = digits.next()?;
    digits.try_fold(first, |value, digit| value.checked_mul(radix)?.checked_add(digit))
}
