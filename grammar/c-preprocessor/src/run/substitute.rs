//! Builds a macro's replacement: arguments, `#`, `##` and `__VA_OPT__`.

use invar_ir::Span;

use super::Run;
use super::arguments::Arguments;
use crate::condition::cause_of;
use crate::lexer::Lexer;
use crate::limits::Limit;
use crate::macros::Part;
use crate::token::flag;
use crate::{Token, TokenKind, Word};

/// Stands for an empty operand until pasting is done.
fn placemarker(span: Span) -> Token {
    Token::made(TokenKind::Other, Word::EMPTY, span)
}

impl Run<'_> {
    /// The tokens of the body take `span`, that of the whole use.
    pub(super) fn substitute(
        &mut self,
        body: &[Part],
        mut arguments: Option<&mut Arguments>,
        span: Span,
    ) -> Result<Vec<Token>, Limit> {
        let mut result = self.buffer();
        self.append_parts(body, &mut arguments, span, &mut result)?;
        let mut spacing = 0;
        result.retain_mut(|token| {
            token.flags |= std::mem::take(&mut spacing);
            if token.word == Word::EMPTY {
                spacing = token.flags & flag::SPACED;
            }
            token.word != Word::EMPTY
        });
        Ok(result)
    }

    fn append_parts(
        &mut self,
        parts: &[Part],
        arguments: &mut Option<&mut Arguments>,
        span: Span,
        out: &mut Vec<Token>,
    ) -> Result<(), Limit> {
        let is_paste = |index: usize| matches!(parts.get(index), Some(Part::Paste));
        for (index, part) in parts.iter().enumerate().filter(|&(index, _)| !is_paste(index)) {
            let (start, follows_paste) = (out.len(), is_paste(index.wrapping_sub(1)));
            self.append_part(part, follows_paste || is_paste(index + 1), arguments, span, out)?;
            if !follows_paste {
                continue;
            }
            match arguments.as_deref().filter(|arguments| is_variadic_parameter(part, arguments)) {
                // GNU's `, ## __VA_ARGS__` pastes nothing, and drops the comma when nothing follows.
                Some(arguments) if out[start - 1].word == Word::COMMA => {
                    self.has_vague_spacing = true;
                    if arguments.lacks_variadic {
                        out.remove(start - 1);
                    }
                }
                _ => {
                    if let Some(pasted) = self.paste(out[start - 1], out[start], span)? {
                        out[start - 1] = pasted;
                        out.remove(start);
                    }
                }
            }
        }
        Ok(())
    }

    /// Appends at least one token.
    fn append_part(
        &mut self,
        part: &Part,
        is_raw: bool,
        arguments: &mut Option<&mut Arguments>,
        span: Span,
        out: &mut Vec<Token>,
    ) -> Result<(), Limit> {
        let start = out.len();
        let spacing = match (part, arguments.as_deref_mut()) {
            (Part::Token(token), _) => {
                out.push(Token { span, ..*token });
                return Ok(());
            }
            (Part::Parameter { index, spacing }, Some(given)) => {
                let tokens = if is_raw { given.raw(*index) } else { self.expanded(given, *index)? };
                self.spend(tokens.len())?;
                let flags = |token: &Token| token.flags & !(flag::LINE_START | flag::COLUMN_ZERO) | flag::ARGUMENT;
                out.extend(tokens.iter().map(|token| Token { flags: flags(token), ..*token }));
                *spacing
            }
            (Part::Optional { parts, spacing }, Some(given)) => {
                if !self.expanded(given, given.signature.parameters - 1)?.is_empty() {
                    self.append_parts(parts, arguments, span, out)?;
                }
                *spacing
            }
            (Part::Stringified { operand, spacing }, _) => {
                self.append_part(operand, true, arguments, span, out)?;
                let string = self.stringify(&out[start..], span)?;
                out.truncate(start);
                out.push(string);
                *spacing
            }
            _ => 0,
        };
        if out.len() == start {
            self.spend(1)?;
            self.has_vague_spacing = true;
            out.push(placemarker(span));
        }
        out[start].flags = out[start].flags & !flag::SPACED | spacing;
        Ok(())
    }

    fn expanded<'t>(&mut self, arguments: &'t mut Arguments, index: usize) -> Result<&'t [Token], Limit> {
        if arguments.each[index].1.is_none() {
            arguments.each[index].1 = Some(self.expand_isolated(arguments.raw(index), false)?);
        }
        Ok(arguments.each[index].1.as_deref().unwrap_or_default())
    }

    /// `None` if the two do not make one token. They are then kept apart, as MSVC does.
    fn paste(&mut self, left: Token, right: Token, span: Span) -> Result<Option<Token>, Limit> {
        let spacing = left.flags & flag::SPACED;
        if right.word == Word::EMPTY {
            return Ok(Some(left));
        }
        if left.word == Word::EMPTY {
            return Ok(Some(Token { flags: right.flags & !flag::SPACED | spacing, ..right }));
        }
        self.undecided_use = self.undecided_use.or(cause_of(left.word)).or(cause_of(right.word));
        let text = [left.spelling(), right.spelling()].concat();
        self.spend(text.len())?;
        let pasted = Lexer::new(&text, 0).next().filter(|token| token.span.range() == (0..text.len()));
        let flags = spacing | flag::EXPANDED | (left.flags | right.flags) & flag::BUILD_DEPENDENT;
        Ok(pasted.map(|token| Token { flags: token.flags & flag::DIGRAPH | flags, span, ..token }))
    }

    fn stringify(&mut self, tokens: &[Token], span: Span) -> Result<Token, Limit> {
        let (mut text, mut is_spaced) = (String::from('"'), false);
        let mut flags = if self.has_vague_spacing && tokens.len() > 1 { flag::BUILD_DEPENDENT } else { 0 };
        for token in tokens {
            self.spend(token.text().len())?;
            is_spaced |= token.has(flag::SPACED);
            if token.word != Word::EMPTY && std::mem::take(&mut is_spaced) && text.len() > 1 {
                text.push(' ');
            }
            let is_literal = token.text().contains(['"', '\'']);
            for character in token.spelling().chars() {
                if is_literal && matches!(character, '"' | '\\') {
                    text.push('\\');
                }
                text.push(character);
            }
            flags |= token.flags & flag::BUILD_DEPENDENT;
            // The text of a constant that the built-in headers do not know is not known either.
            if cause_of(token.word).is_some() {
                flags |= flag::BUILD_DEPENDENT;
            }
        }
        // A stray backslash at the end would escape the quote.
        if text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
            text.pop();
        }
        text.push('"');
        Ok(Token::made(TokenKind::String, Word::new(&text), span).with(flags))
    }
}

fn is_variadic_parameter(part: &Part, arguments: &Arguments) -> bool {
    let signature = arguments.signature;
    matches!(part, Part::Parameter { index, .. } if signature.is_variadic && index + 1 == signature.parameters)
}
