//! The pragmas that change what a program means. The others are dropped.

use std::sync::Arc;

use super::Run;
use crate::lexer::Lexer;
use crate::{Pack, Token, TokenKind, Word};

impl Run<'_> {
    pub(super) fn pragma(&mut self, tokens: &[Token]) {
        let [name, operands @ ..] = tokens else { return };
        // A stack is copied when it changes.
        let mut pay_for = |length: usize| self.chunk.steps += 4 * length as u64;
        match name.text() {
            "once" => self.mark_once(),
            "push_macro" | "pop_macro" => {
                pay_for(self.state.pushed_macros.len());
                if let Some(operand) = operands.get(1).and_then(Token::string_contents).map(Word::new) {
                    if name.text() == "push_macro" { self.push_macro(operand) } else { self.pop_macro(operand) }
                }
            }
            "pack" => {
                pay_for(self.state.pushed_packs.len());
                self.state_mut().pack = self.pack(operands).unwrap_or(Pack::Unknown);
            }
            "ms_struct" | "options" | "align" | "scalar_storage_order" => self.state_mut().pack = Pack::Unknown,
            _ => {}
        }
    }

    /// Says the same in a declaration, which holds for those before it and after it.
    pub(super) fn declare_weak(&mut self, operands: &[Token]) {
        let (name, alias) = match operands {
            [name] => (name, String::new()),
            [name, _, other] => (name, format!(", __alias__(\"{}\")", other.word)),
            _ => return,
        };
        let text = format!("extern __typeof__({0}) {0} __attribute__((__weak__{alias}));", name.word);
        self.cutter.settle();
        self.collect_items();
        if self.cutter.is_empty() {
            Lexer::new(&text, 0).for_each(|token| self.emit(Token::made(token.kind, token.word, name.span)));
        }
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
