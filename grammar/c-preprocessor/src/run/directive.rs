//! Obeys a line that begins with `#`.

use std::sync::Arc;

use invar_ir::Span;
use invar_syntax::NoteKind;

use super::include::Search;
use super::{Run, pragma};
use crate::macros::{Macro, Part};
use crate::token::{cover, flag};
use crate::{Token, TokenKind, Word};

const MAX_ERROR_CHARS: usize = 200;

/// A library may define these as macros too, for speed or for checks of its own. The function means the same, and has
/// a model, so such a macro stands for its own name.
const LIBRARY_FUNCTIONS: &str = "isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct isspace \
    isupper isxdigit toascii tolower toupper clearerr feof ferror fileno getc getc_unlocked getchar getchar_unlocked putc \
    putc_unlocked putchar putchar_unlocked dprintf fprintf printf snprintf sprintf vsnprintf vsprintf bcopy bzero memcpy \
    memmove mempcpy memset stpcpy stpncpy strcat strcpy strlcat strlcpy strncat strncpy";

fn is_library_function(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_lowercase()) && LIBRARY_FUNCTIONS.split(' ').any(|each| each == name)
}

impl Run<'_> {
    pub(super) fn directive(&mut self, hash: Token) {
        self.pending_layout = 0;
        let line = self.source.rest_of_line();
        self.chunk.steps += line.len() as u64;
        let [name, operands @ ..] = &line[..] else { return };
        let span = cover(hash.span, operands.last().unwrap_or(name).span);
        match name.text() {
            "define" => self.define(operands),
            "undef" => operands.iter().take(1).for_each(|name| self.undefine(name.word)),
            "if" | "ifdef" | "ifndef" => self.open_condition(name, operands),
            "else" | "elif" | "elifdef" | "elifndef" => self.skip_other_branches(),
            "endif" => self.close_condition(),
            "include" => self.include(operands, Search::First, span),
            "include_next" => self.include(operands, Search::Next, span),
            "import" => self.include(operands, Search::Import, span),
            "__include_macros" => self.include(operands, Search::Macros, span),
            "pragma" => {
                let text = self.pragma(operands, span);
                text.into_iter().for_each(|token| self.emit(token.with(self.state.packing().as_flags())));
            }
            "error" => self.note_error("#error", operands, span),
            "line" => self.set_line(operands),
            _ if name.kind == TokenKind::Number => self.set_line(&line),
            // The bytes are not read, so the item that holds them is not understood.
            "embed" => self.emit(Token::made(TokenKind::Identifier, name.word, span).with(flag::MALFORMED)),
            _ => {}
        }
    }

    /// Returns false for one that brings in text, which cannot be part of a macro's arguments.
    pub(super) fn directive_in_arguments(&mut self, hash: Token) -> bool {
        let position = self.source.position;
        let name = self.source.next_in_line().map_or("", |name| name.text());
        let is_text =
            name == "pragma" && self.source.next_in_line().is_some_and(|next| pragma::brings_text(next.text()));
        self.back_to(position);
        let brings_text = matches!(name, "include" | "include_next" | "import" | "embed") || is_text;
        if !brings_text {
            let deadline = self.expansion_deadline;
            self.directive(hash);
            self.expansion_deadline = deadline;
        }
        !brings_text
    }

    fn define(&mut self, operands: &[Token]) {
        if let [name, rest @ ..] = operands
            && name.kind == TokenKind::Identifier
            && name.word != Word::DEFINED
        {
            self.chunk.steps += rest.len() as u64 * super::STEPS_PER_KEPT_TOKEN;
            // A half-typed definition leaves the name undeclared rather than with an older meaning.
            let mut definition = Macro::parse(rest);
            if matches!(definition, Some(Macro::Function { .. }))
                && self.is_in_library()
                && is_library_function(name.text())
            {
                definition =
                    Some(Macro::Object([Part::Token(Token::made(name.kind, name.word, Span::default()))].into()));
            }
            self.set_macro(name.word, definition.map(Arc::new));
        }
    }

    fn undefine(&mut self, name: Word) {
        let would_be_undecided = self.environment.configuration.platform.may_predefine(name.as_str());
        self.set_macro(name, would_be_undecided.then(|| Arc::new(Macro::Undefined)));
    }

    pub(super) fn note_error(&mut self, directive: &str, operands: &[Token], span: Span) {
        let pieces =
            operands.iter().flat_map(|token| [if token.has(flag::SPACED) { " " } else { "" }, token.spelling()]);
        let text: String = pieces.flat_map(str::chars).filter(|&each| each != '`').take(MAX_ERROR_CHARS).collect();
        let file = self.source.header.as_ref().and_then(|header| header.path.file_name());
        let place = file.map(|name| format!(" in `{}`", name.display())).unwrap_or_default();
        let message = format!(
            "`{directive}{text}` is reached{place}, so the real build has other macros or another target; \
             give them with `define` or `target` in invar.toml, or in compile_commands.json"
        );
        self.note(NoteKind::MissingHeader, span, message);
    }

    fn set_line(&mut self, operands: &[Token]) {
        let number = self.expand_line(operands, false).and_then(|tokens| tokens.first()?.text().parse::<u32>().ok());
        if let (Some(number), Some(last)) = (number, operands.last()) {
            self.state_mut().line_shift = i64::from(number) - self.line_at(last.span.end) - 1;
        }
    }
}
