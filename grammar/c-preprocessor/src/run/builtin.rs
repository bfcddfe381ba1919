//! The macros that the preprocessor computes: `__LINE__`, `_Pragma`, `__has_include` and their like.

use super::Run;
use super::include::Search;
use crate::lexer::Lexer;
use crate::limits::Limit;
use crate::macros::Builtin;
use crate::token::flag;
use crate::{Token, TokenKind, Word};

/// GCC's attributes that programs ask about.
const ATTRIBUTES: &str = "access alias aligned alloc_align alloc_size always_inline artificial assume_aligned cleanup \
    cold const constructor copy deprecated designated_init destructor error externally_visible fallthrough flatten \
    format format_arg gnu_inline hot ifunc leaf malloc may_alias mode no_instrument_function no_sanitize \
    no_sanitize_address no_sanitize_thread no_sanitize_undefined no_stack_protector noclone noinline noipa nonnull \
    nonstring noplt noreturn nothrow optimize packed pure retain returns_nonnull returns_twice section sentinel \
    target tls_model transparent_union unavailable unused used vector_size visibility warn_unused_result warning \
    weak weakref";

/// GCC's `__builtin_` functions that programs ask about, without `l` and `ll` variants.
const FUNCTIONS: &str = "FILE FUNCTION LINE abs add_overflow alloca assume_aligned bswap16 bswap32 bswap64 choose_expr \
    clrsb clz constant_p ctz dynamic_object_size expect expect_with_probability fabs ffs frame_address huge_val inf \
    isfinite isinf isnan memchr memcmp memcpy memmove memset mul_overflow nan object_size offsetof parity popcount \
    prefetch return_address sadd_overflow saddl_overflow saddll_overflow smul_overflow smull_overflow smulll_overflow \
    ssub_overflow ssubl_overflow ssubll_overflow strcmp strlen sub_overflow trap types_compatible_p uadd_overflow \
    uaddl_overflow uaddll_overflow umul_overflow umull_overflow umulll_overflow unreachable usub_overflow \
    usubl_overflow usubll_overflow va_copy va_end va_start";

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
                let Some(value) = self.operator(builtin, &tokens[1..tokens.len() - 1])? else {
                    self.pending_layout = name.flags & flag::LAYOUT;
                    return Ok(None);
                };
                value
            }
        };
        Ok(Some(made(TokenKind::Number, &value.to_string())))
    }

    /// `None` for a pragma, which leaves no token.
    fn operator(&mut self, builtin: Builtin, operand: &[Token]) -> Result<Option<i64>, Limit> {
        let is_spelled_out = operand.first().is_some_and(|first| first.word == Word::LESS);
        let operand = if is_spelled_out { operand.to_vec() } else { self.expand_isolated(operand, false)? };
        let name = operand.last().map_or("", Token::text);
        let attribute = name.trim_start_matches("__").trim_end_matches("__");
        Ok(Some(match builtin {
            Builtin::HasInclude => self.has_include(&operand, Search::First).into(),
            Builtin::HasIncludeNext => self.has_include(&operand, Search::Next).into(),
            Builtin::HasAttribute => standard_attribute(attribute).max(is_listed(ATTRIBUTES, attribute).into()),
            Builtin::HasStandardAttribute if operand.len() > 1 => is_listed(ATTRIBUTES, attribute).into(),
            Builtin::HasStandardAttribute => standard_attribute(attribute),
            Builtin::HasFunction => is_builtin_function(name).into(),
            Builtin::TokenPragma => {
                self.pragma(&operand);
                return Ok(None);
            }
            _ => {
                let contents = operand.first().and_then(Token::string_contents).unwrap_or_default();
                self.spend(contents.len())?;
                let text = contents.replace("\\\"", "\"").replace("\\\\", "\\");
                self.pragma(&Lexer::new(&text, 0).collect::<Vec<_>>());
                return Ok(None);
            }
        }))
    }

    /// The physical line of an offset in the current source.
    pub(super) fn line_at(&mut self, offset: u32) -> i64 {
        self.chunk.depends_on_line |= self.inclusions.is_empty();
        self.source.line_at(offset as usize) as i64
    }
}

fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed == name)
}

fn is_builtin_function(name: &str) -> bool {
    let Some(name) = name.strip_prefix("__builtin_") else {
        return name.starts_with("__atomic_") || name.starts_with("__sync_");
    };
    [Some(name), name.strip_suffix('l'), name.strip_suffix("ll")]
        .into_iter()
        .flatten()
        .any(|name| is_listed(FUNCTIONS, name))
}

fn standard_attribute(name: &str) -> i64 {
    match name {
        "deprecated" | "fallthrough" | "maybe_unused" => 201904,
        "nodiscard" => 202003,
        _ => 0,
    }
}
