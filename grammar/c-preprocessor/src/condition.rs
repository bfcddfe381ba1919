//! The value of an `#if`, in the arithmetic of `intmax_t` and `uintmax_t`.

use crate::macros::closing_paren;
use crate::{Abi, Configuration, Standard, Token, TokenKind, Word, limits};

/// A name that starts like this stands for a value that hangs on the rest of the name.
pub(crate) const UNDECIDED_PREFIX: &str = "__invar_undecided_";

/// What the value of such a name hangs on. The built-in headers name the constants that they do not know alike.
pub(crate) fn cause_of(name: Word) -> Option<Word> {
    let text = name.as_str();
    text.strip_prefix(UNDECIDED_PREFIX)
        .or_else(|| text.strip_prefix("__invar_"))
        .map(Word::new)
        .or((name == Word::UNKNOWN_MACRO).then_some(name))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Malformed,
    TooDeep,
    /// The outcome hangs on this name.
    Undecided(Word),
}

/// The tokens are expanded already, and `defined` is replaced. `undecided` says what a name's value hangs on.
pub(crate) fn evaluate(
    tokens: &[Token],
    configuration: &Configuration,
    undecided: &dyn Fn(Word) -> Option<Word>,
) -> Result<bool, Failure> {
    let mut parser = Parser { tokens, configuration, undecided, depth: 0 };
    match parser.expression(0, true)? {
        _ if !parser.tokens.is_empty() => Err(Failure::Malformed),
        Value { undecided: Some(name), .. } => Err(Failure::Undecided(name)),
        value => Ok(value.is_true()),
    }
}

#[derive(Clone, Copy)]
struct Value {
    bits: u64,
    is_unsigned: bool,
    /// The bits mean nothing, for want of this name's value.
    undecided: Option<Word>,
}

impl Value {
    fn new(bits: u64, is_unsigned: bool) -> Self {
        Self { bits, is_unsigned, undecided: None }
    }

    fn signed(value: impl Into<i64>) -> Self {
        Self::new(value.into() as u64, false)
    }

    /// Whether it is known to have this truth.
    fn is(self, truth: bool) -> bool {
        self.undecided.is_none() && self.is_true() == truth
    }

    fn is_true(self) -> bool {
        self.bits != 0
    }

    fn exact(self, is_unsigned: bool) -> i128 {
        if is_unsigned { self.bits.into() } else { (self.bits as i64).into() }
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    configuration: &'a Configuration,
    undecided: &'a dyn Fn(Word) -> Option<Word>,
    depth: usize,
}

const CONDITIONAL: u8 = 2;
const UNARY: u8 = 13;

fn precedence(operator: Word) -> Option<u8> {
    Some(match operator {
        Word::COMMA => 1,
        Word::QUESTION => CONDITIONAL,
        Word::OR => 3,
        Word::AND => 4,
        Word::PIPE => 5,
        Word::CARET => 6,
        Word::AMPERSAND => 7,
        Word::EQUAL | Word::NOT_EQUAL => 8,
        Word::LESS | Word::GREATER | Word::LESS_EQUAL | Word::GREATER_EQUAL => 9,
        Word::SHIFT_LEFT | Word::SHIFT_RIGHT => 10,
        Word::PLUS | Word::MINUS => 11,
        Word::STAR | Word::SLASH | Word::PERCENT => 12,
        _ => return None,
    })
}

impl Parser<'_> {
    /// Reads the operators of at least this precedence. What is not `is_live` is read for its type alone.
    fn expression(&mut self, lowest: u8, is_live: bool) -> Result<Value, Failure> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(Failure::TooDeep);
        }
        let mut left = self.operand(is_live)?;
        while let [operator, rest @ ..] = self.tokens
            && let Some(level) = precedence(operator.word).filter(|&level| level >= lowest)
        {
            self.tokens = rest;
            left = match operator.word {
                Word::QUESTION => self.choice(left, is_live)?,
                operator @ (Word::AND | Word::OR) => {
                    let decisive = operator == Word::OR;
                    let right = self.expression(level + 1, is_live && left.is(!decisive))?;
                    match left.is(decisive) || right.is(decisive) {
                        true => Value::signed(decisive),
                        false => Value { undecided: left.undecided.or(right.undecided), ..Value::signed(!decisive) },
                    }
                }
                operator => {
                    let right = self.expression(level + 1, is_live)?;
                    let undecided = left.undecided.or(right.undecided);
                    Value { undecided, ..binary(operator, left, right, is_live && undecided.is_none())? }
                }
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn choice(&mut self, condition: Value, is_live: bool) -> Result<Value, Failure> {
        let then = self.expression(0, is_live && condition.is(true))?;
        self.expect(Word::COLON)?;
        let otherwise = self.expression(CONDITIONAL, is_live && condition.is(false))?;
        let Value { bits, undecided, .. } = if condition.is_true() { then } else { otherwise };
        Ok(Value {
            bits,
            is_unsigned: then.is_unsigned || otherwise.is_unsigned,
            undecided: condition.undecided.or(undecided),
        })
    }

    fn operand(&mut self, is_live: bool) -> Result<Value, Failure> {
        let token = self.tokens.split_off_first().ok_or(Failure::Malformed)?;
        match (token.kind, token.word) {
            (TokenKind::Number, _) => number(token.text()).ok_or(Failure::Malformed),
            (TokenKind::Character, _) => {
                character(token.text(), self.configuration.platform.abi()).ok_or(Failure::Malformed)
            }
            (TokenKind::Identifier, _) => Ok(self.name(token.word)),
            (_, Word::OPEN_PAREN) => {
                self.expression(0, is_live).and_then(|value| self.expect(Word::CLOSE_PAREN).map(|()| value))
            }
            (_, Word::PLUS) => self.expression(UNARY, is_live),
            (_, Word::MINUS) => {
                self.expression(UNARY, is_live).map(|value| Value { bits: value.bits.wrapping_neg(), ..value })
            }
            (_, Word::TILDE) => self.expression(UNARY, is_live).map(|value| Value { bits: !value.bits, ..value }),
            (_, Word::NOT) => self
                .expression(UNARY, is_live)
                .map(|value| Value { undecided: value.undecided, ..Value::signed(!value.is_true()) }),
            _ => Err(Failure::Malformed),
        }
    }

    fn name(&mut self, name: Word) -> Value {
        let undecided = cause_of(name).or_else(|| (self.undecided)(name));
        // The use of a macro from a missing header is undefined as a whole.
        if let Some(close) = closing_paren(self.tokens) {
            self.tokens = &self.tokens[close + 1..];
        }
        Value {
            undecided,
            ..Value::signed(name.as_str() == "true" && self.configuration.options.standard >= Standard::C23)
        }
    }

    fn expect(&mut self, word: Word) -> Result<(), Failure> {
        self.tokens.split_off_first().filter(|token| token.word == word).map(drop).ok_or(Failure::Malformed)
    }
}

fn binary(operator: Word, left: Value, right: Value, is_live: bool) -> Result<Value, Failure> {
    let is_unsigned = left.is_unsigned || right.is_unsigned;
    let (a, b) = (left.exact(is_unsigned), right.exact(is_unsigned));
    let result = match operator {
        Word::COMMA => return Ok(right),
        Word::SHIFT_LEFT => return Ok(shift_left(left, right.exact(right.is_unsigned))),
        Word::SHIFT_RIGHT => return Ok(shift_left(left, -right.exact(right.is_unsigned))),
        Word::EQUAL => return Ok(Value::signed(a == b)),
        Word::NOT_EQUAL => return Ok(Value::signed(a != b)),
        Word::LESS => return Ok(Value::signed(a < b)),
        Word::GREATER => return Ok(Value::signed(a > b)),
        Word::LESS_EQUAL => return Ok(Value::signed(a <= b)),
        Word::GREATER_EQUAL => return Ok(Value::signed(a >= b)),
        Word::SLASH | Word::PERCENT if b == 0 && is_live => return Err(Failure::Malformed),
        Word::SLASH => a.checked_div(b).unwrap_or(0),
        Word::PERCENT => a.checked_rem(b).unwrap_or(0),
        Word::STAR => a.wrapping_mul(b),
        Word::PLUS => a + b,
        Word::MINUS => a - b,
        Word::AMPERSAND => a & b,
        Word::PIPE => a | b,
        _ => a ^ b,
    };
    Ok(Value::new(result as u64, is_unsigned))
}

/// A negative count shifts to the right.
fn shift_left(value: Value, count: i128) -> Value {
    let exact = value.exact(value.is_unsigned);
    let shifted = if count < 0 { exact >> (-count).min(64) } else { exact << count.min(64) };
    Value { bits: shifted as u64, ..value }
}

fn number(text: &str) -> Option<Value> {
    let text = text.replace('\'', "").to_ascii_lowercase();
    let sized = ["i64", "i32", "i16", "i8", "wb"].iter().find_map(|suffix| text.strip_suffix(suffix));
    let digits = sized.unwrap_or(&text).trim_end_matches(['u', 'l']);
    let (radix, body) = match digits.as_bytes() {
        [b'0', b'x', ..] => (16, &digits[2..]),
        [b'0', b'b', ..] => (2, &digits[2..]),
        [b'0', ..] => (8, digits),
        _ => (10, digits),
    };
    let bits = u64::from_str_radix(body, radix).ok()?;
    Some(Value::new(bits, text[digits.len()..].contains('u') || bits > i64::MAX as u64))
}

fn character(text: &str, abi: &Abi) -> Option<Value> {
    if !abi.knows_characters {
        return Some(Value { undecided: Some(Word::new(text)), ..Value::signed(0) });
    }
    let (prefix, rest) = text.split_once('\'')?;
    let units = code_units(rest.strip_suffix('\'')?, prefix.is_empty())?;
    let last = *units.last()?;
    Some(match prefix {
        "" if units.len() > 1 => Value::signed(units.iter().fold(0, |value, unit| value << 8 | unit & 0xff) as i32),
        "" if abi.has_signed_char => Value::signed(last as i8),
        "" => Value::new((last & 0xff).into(), true),
        "L" if abi.wchar_type.is_signed => Value::signed(last as i32),
        _ => Value::new(last.into(), true),
    })
}

fn code_units(mut text: &str, is_narrow: bool) -> Option<Vec<u32>> {
    let mut units = Vec::new();
    while let Some(first) = text.chars().next() {
        let (this, rest) = text.split_at(first.len_utf8());
        text = rest;
        match first {
            '\\' => units.push(escape(&mut text)?),
            _ if is_narrow => units.extend(this.bytes().map(u32::from)),
            _ => units.push(first.into()),
        }
    }
    Some(units)
}

fn escape(text: &mut &str) -> Option<u32> {
    let first = text.chars().next()?;
    let (start, radix, most) = match first {
        '0'..='7' => (0, 8, 3),
        'x' | 'u' | 'U' => (1, 16, 8),
        _ => {
            *text = &text[first.len_utf8()..];
            let control = "abtnvfr".find(first).map(|index| index as u32 + 7);
            return Some(control.unwrap_or(if first == 'e' { 27 } else { first.into() }));
        }
    };
    let length = text[start..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    let (digits, rest) = text[start..].split_at(length);
    *text = rest;
    u32::from_str_radix(digits, radix).ok()
}
