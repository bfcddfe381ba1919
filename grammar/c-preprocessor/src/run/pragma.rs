//! The pragmas that change what a program means. Some become state, some become text, and the others are dropped.

use std::sync::Arc;

use invar_ir::Span;
use invar_syntax::NoteKind;

use super::Run;
use super::undecided::{made, unknown_text};
use crate::{Pack, Token, TokenKind, Word};

/// The macros that `#pragma GCC target` may define.
const INSTRUCTION_SETS: &str = "__SSE__ __SSE2__ __SSE3__ __SSSE3__ __SSE4_1__ __SSE4_2__ __AVX__ __AVX2__ __AVX512F__ \
    __AVX512BW__ __AVX512CD__ __AVX512DQ__ __AVX512VL__ __FMA__ __BMI__ __BMI2__ __POPCNT__ __LZCNT__ __AES__ __PCLMUL__ \
    __SHA__ __F16C__";

/// Their text cannot be part of a macro's arguments.
pub(super) fn brings_text(name: &str) -> bool {
    matches!(name, "weak" | "redefine_extname" | "omp" | "acc")
}

impl Run<'_> {
    /// Returns the text that says the same in C, if the front end has to know.
    pub(super) fn pragma(&mut self, tokens: &[Token], span: Span) -> Vec<Token> {
        let [name, operands @ ..] = tokens else { return Vec::new() };
        // A stack is copied when it changes.
        let mut pay_for = |length: usize| self.chunk.steps += 4 * length as u64;
        match (name.text(), operands.first().map_or("", Token::text)) {
            ("once", _) => self.mark_once(),
            ("push_macro" | "pop_macro", _) => {
                pay_for(self.state.pushed_macros.len());
                if let Some(operand) = operands.get(1).and_then(Token::string_contents).map(Word::new) {
                    if name.text() == "push_macro" { self.push_macro(operand) } else { self.pop_macro(operand) }
                }
            }
            ("pack", _) => {
                pay_for(self.state.pushed_packs.len());
                match self.pack(operands) {
                    Some(pack) => self.state_mut().pack = pack,
                    None => self.forget_packing(),
                }
            }
            ("ms_struct", mode) | ("scalar_storage_order", mode) => {
                let is_on = !matches!(mode, "off" | "reset" | "default");
                self.state_mut().foreign_layouts[usize::from(name.text() != "ms_struct")] = is_on;
                if is_on {
                    self.note_unmodelled(
                        span,
                        &format!("#pragma {}", name.word),
                        "the layouts of structs under it are unknown",
                    );
                }
            }
            ("options" | "align", _) => {
                self.forget_packing();
                self.note_unmodelled(
                    span,
                    &format!("#pragma {}", name.word),
                    "the layouts of structs after it are unknown",
                );
            }
            ("weak" | "redefine_extname", _) => return self.declaration_for(name.text(), operands, span),
            ("omp" | "acc", _) => return self.parallel_directive(name.text(), operands, span),
            ("GCC", "optimize") => return self.optimization(&operands[1..], span),
            ("GCC", "error") => self.note_error("#pragma GCC error", &operands[1..], span),
            ("GCC", "target") => self.doubt_macros(INSTRUCTION_SETS.split(' ').map(Word::new)),
            ("clang", "attribute") if operands.iter().any(|each| each.text().contains("ms_struct")) => {
                self.state_mut().foreign_layouts[0] = true;
                self.note_unmodelled(span, "#pragma clang attribute", "the layouts of structs after it are unknown");
            }
            ("clang", "attribute") if operands.iter().any(|each| each.text().trim_matches('_') == "weak") => {
                self.note_unmodelled(span, "#pragma clang attribute", "all that is declared after it may be weak");
                return self.at_file_scope(&format!("void {}(void) __attribute__((__weak__));", Word::OPTIONS), span);
            }
            ("invar", "undecided") => self.doubt_macros(operands[1..].iter().map(|name| name.word)),
            _ => {}
        }
        Vec::new()
    }

    fn note_unmodelled(&mut self, span: Span, what: &str, consequence: &str) {
        self.note(NoteKind::Limit, span, format!("`{what}` is not modelled, so {consequence}"));
    }

    pub(super) fn forget_packing(&mut self) {
        self.state_mut().pack = Pack::Unknown;
    }

    /// A declaration, which holds for those before it and after it.
    fn declaration_for(&mut self, pragma: &str, operands: &[Token], span: Span) -> Vec<Token> {
        let decoration = match (pragma, operands) {
            ("weak", [_]) => "__attribute__((__weak__))".into(),
            ("weak", [_, _, other]) => format!("__attribute__((__weak__, __alias__(\"{}\")))", other.word),
            (_, [_, other]) => format!("__asm__(\"{}\")", other.word),
            _ => return Vec::new(),
        };
        self.at_file_scope(&format!("extern __typeof__({0}) {0} {decoration};", operands[0].word), span)
    }

    /// An attribute on a reserved name, which every later function takes as its own.
    fn optimization(&mut self, operands: &[Token], span: Span) -> Vec<Token> {
        let options: Vec<_> = operands.iter().filter(|each| each.kind == TokenKind::String).map(Token::text).collect();
        let options = options.join(", ");
        let mut text = format!("void {}(void) __attribute__((__optimize__({options})));", Word::OPTIONS);
        if options.contains("pack-struct") || options.contains("short-enums") {
            self.state_mut().foreign_layouts[0] = true;
            self.note_unmodelled(span, "#pragma GCC optimize", "the sizes of structs and enums after it are unknown");
            text += &format!(" enum {{ {} }};", Word::UNKNOWN_ENUMS);
        }
        self.doubt_macros(["__OPTIMIZE__", "__OPTIMIZE_SIZE__", "__FAST_MATH__"].into_iter().map(Word::new));
        self.at_file_scope(&text, span)
    }

    pub(super) fn at_file_scope(&mut self, text: &str, span: Span) -> Vec<Token> {
        self.cutter.settle();
        self.collect_items();
        if self.cutter.is_empty() { made(text, span) } else { Vec::new() }
    }

    /// Unknown text that governs the next statement, and may use what the clauses name.
    fn parallel_directive(&mut self, name: &str, clauses: &[Token], span: Span) -> Vec<Token> {
        if self.environment.configuration.ignores_parallel_directives {
            return Vec::new();
        }
        self.note_unmodelled(
            span,
            &format!("#pragma {name}"),
            "values are unknown in and after the statements that it governs",
        );
        let names =
            self.with_replacements(clauses.iter().filter(|each| each.is_name()).map(|each| each.word).collect());
        let text = unknown_text(Word::CONSTRUCT, &names, span);
        let replaces_next_function = clauses.get(1).is_some_and(|second| second.text() == "variant");
        let ending = self.at_file_scope(if replaces_next_function { "; __attribute__((__weak__))" } else { ";" }, span);
        [text, ending].concat()
    }

    fn push_macro(&mut self, name: Word) {
        let definition = self.look_up(name).cloned();
        Arc::make_mut(&mut self.state_mut().pushed_macros).push((name, definition));
    }

    fn pop_macro(&mut self, name: Word) {
        if let Some(index) = self.state.pushed_macros.iter().rposition(|(pushed, _)| *pushed == name) {
            let (_, definition) = Arc::make_mut(&mut self.state_mut().pushed_macros).remove(index);
            self.set_macro(name, definition);
        }
    }

    /// The packing after `pack(...)`, if it is known.
    fn pack(&mut self, operands: &[Token]) -> Option<Pack> {
        let [open, inside @ .., close] = operands else { return None };
        if open.word != Word::OPEN_PAREN || close.word != Word::CLOSE_PAREN {
            return None;
        }
        let mut words = inside.iter().filter(|token| token.word != Word::COMMA).peekable();
        let action = words.next_if(|token| matches!(token.text(), "push" | "pop" | "show")).map(Token::text);
        let label = words.next_if(|token| token.kind == TokenKind::Identifier).map(|token| token.word);
        let mut pack = self.state.pack;
        let stack = Arc::make_mut(&mut self.state_mut().pushed_packs);
        match action {
            Some("push") => stack.push((label, pack)),
            Some("pop") => {
                let index = stack.iter().rposition(|(pushed, _)| label.is_none() || *pushed == label)?;
                pack = stack[index].1;
                stack.truncate(index);
            }
            Some(_) => {}
            None => pack = Pack::Natural,
        }
        match words.next() {
            Some(size) => size.text().parse().ok().filter(|bytes| matches!(bytes, 1 | 2 | 4 | 8 | 16)).map(Pack::Bytes),
            // Compilers differ on whether a lone name is a label or a macro for the size.
            None if label.is_some() && action != Some("pop") => None,
            None => Some(pack),
        }
    }
}
