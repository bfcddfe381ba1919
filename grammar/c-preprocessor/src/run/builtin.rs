//! The macros that the preprocessor computes: `__LINE__`, `_Pragma`, `__has_include` and their like.

use super::Run;
use super::expand::Origin;
use super::include::Search;
use super::undecided::undecided_value;
use crate::lexer::Lexer;
use crate::limits::Limit;
use crate::macros::Builtin;
use crate::token::flag;
use crate::{Token, TokenKind, Word};

impl Run<'_> {
    pub(super) fn builtin(&mut self, name: Token, builtin: Builtin) -> Result<Option<Token>, Limit> {
        let made = |kind, text: &str| Token::made(kind, Word::new(text), name.span).with(name.flags & flag::LAYOUT);
        let string = |text: &str| made(TokenKind::String, &format!("\"{text}\"")).with(flag::BUILD_DEPENDENT);
        let value = match builtin {
            Builtin::BuildString => return Ok(Some(string("?"))),
            Builtin::File => {
                let file = self.current_path().file_name().unwrap_or_default().to_string_lossy();
                return Ok(Some(string(&file.replace(['"', '\\', '\n', '\r'], "?"))));
            }
            Builtin::Line => self.line_at(name.span.start) + self.state.line_shift,
            Builtin::IncludeLevel => self.inclusions.len() as i64,
            Builtin::Counter => {
                self.state_mut().counter += 1;
                self.state.counter as i64 - 1
            }
            // In an argument, a pragma waits until the argument is in its place.
            Builtin::Pragma | Builtin::TokenPragma if self.argument_depth > 0 => return Ok(Some(name)),
            _ if !self.is_at_open_paren() => return Ok(Some(name)),
            _ => {
                let Some(tokens) = self.parenthesized()? else { return Ok(Some(name.with(flag::MALFORMED))) };
                return self.operator(name, builtin, &tokens[1..tokens.len() - 1]);
            }
        };
        Ok(Some(made(TokenKind::Number, &value.to_string())))
    }

    /// `None` for a pragma, whose text is read next if it has any.
    fn operator(&mut self, at: Token, builtin: Builtin, operand: &[Token]) -> Result<Option<Token>, Limit> {
        let is_spelled_out = operand.first().is_some_and(|first| first.word == Word::LESS);
        let operand = if is_spelled_out { operand.to_vec() } else { self.expand_isolated(operand, false)? };
        let name = operand.last().map_or("", Token::text);
        let (attribute, platform) = (name.trim_matches('_'), &self.environment.configuration.platform);
        let value = match builtin {
            Builtin::HasInclude => self.has_include(&operand, Search::First).map(i64::from),
            Builtin::HasIncludeNext => self.has_include(&operand, Search::Next).map(i64::from),
            Builtin::HasAttribute if platform.is_clang() => platform.has_attribute(attribute).map(i64::from),
            Builtin::HasAttribute => {
                platform.has_attribute(attribute).map(|has| standard_attribute(attribute).max(has.into()))
            }
            Builtin::HasStandardAttribute if operand.len() > 1 => platform.has_attribute(attribute).map(i64::from),
            Builtin::HasStandardAttribute => Some(standard_attribute(attribute)),
            Builtin::HasFunction => platform.has_function(name).map(i64::from),
            Builtin::TokenPragma => return self.pragma_operator(at, &operand),
            _ => {
                let contents = operand.first().and_then(Token::string_contents).unwrap_or_default();
                self.spend(contents.len())?;
                let text = contents.replace("\\\"", "\"").replace("\\\\", "\\");
                return self.pragma_operator(at, &Lexer::new(&text, 0).collect::<Vec<_>>());
            }
        };
        let token = match value {
            Some(value) => Token::made(TokenKind::Number, Word::new(&value.to_string()), at.span),
            None => {
                undecided_value(&format!("{}({})", at.word, String::from_iter(operand.iter().map(Token::text))), at)
            }
        };
        Ok(Some(token.with(at.flags & flag::LAYOUT)))
    }

    fn pragma_operator(&mut self, at: Token, tokens: &[Token]) -> Result<Option<Token>, Limit> {
        let text = self.pragma(tokens, at.span);
        self.pending_layout = at.flags & flag::LAYOUT;
        if !text.is_empty() {
            self.push_context(text, Origin::Unread)?;
        }
        Ok(None)
    }

    /// The physical line of an offset in the current source.
    pub(super) fn line_at(&mut self, offset: u32) -> i64 {
        self.chunk.depends_on_line |= self.inclusions.is_empty();
        self.source.line_at(offset as usize) as i64
    }
}

fn standard_attribute(name: &str) -> i64 {
    match name {
        "deprecated" | "fallthrough" | "maybe_unused" => 201904,
        "nodiscard" => 202003,
        _ => 0,
    }
}
