//! Renders statements. What does not follow the grammar becomes an opaque statement, so a shape always parses.

use invar_c_preprocessor::Word;

use super::reader::{Malformed, Read, Reader};
use super::specifiers::Context;
use super::*;

impl Reader<'_> {
    /// The shape of a function's body.
    pub(crate) fn render_body(&mut self) {
        if self.block().is_err() {
            self.shape.refusal.get_or_insert("it has no body");
        } else if !self.is_done() {
            self.shape.has_error = true;
            self.shape.skipped.push(Tokens::new(self.at, self.end));
        }
    }

    pub(super) fn block(&mut self) -> Read {
        self.copy(Word::OPEN_BRACE)?;
        self.scoped(|reader| {
            while !reader.is_done() && reader.word(0) != Word::CLOSE_BRACE {
                reader.statement()?;
            }
            Ok(())
        })?;
        if self.copy(Word::CLOSE_BRACE).is_err() {
            self.shape.has_error = true;
            self.insert("}");
        }
        Ok(())
    }

    /// A label counts as a statement of its own. Fails only if the shape is refused.
    fn statement(&mut self) -> Read {
        if !self.attempt(Self::well_formed_statement) {
            if self.shape.refusal.is_some() {
                return Err(Malformed);
            }
            self.recover()?;
        }
        Ok(())
    }

    /// Passes over a malformed statement, or only over its header if a block follows.
    fn recover(&mut self) -> Read {
        let start = self.at;
        let is_for = self.word(0) == Word::FOR && self.after_group(1).is_some();
        if is_for {
            self.at += self.after_group(1).unwrap_or(0);
        }
        while !is_for
            && !self.is_done()
            && !matches!(self.word(0), Word::SEMICOLON | Word::CLOSE_BRACE | Word::OPEN_BRACE)
        {
            self.at += 1;
        }
        if is_for || self.word(0) == Word::OPEN_BRACE {
            return self.malformed_header(start);
        }
        self.eat(Word::SEMICOLON);
        self.emit_error("1;", self.since(start));
        Ok(())
    }

    /// The tokens since `start` govern the next statement in some unknown way.
    fn malformed_header(&mut self, start: u32) -> Read {
        self.emit_error("while(1)", self.since(start));
        self.substatement()
    }

    fn substatement(&mut self) -> Read {
        self.scoped(|reader| {
            if !reader.at_label() && !reader.at_declaration() {
                return reader.statement();
            }
            reader.insert("{");
            while reader.at_label() {
                reader.statement()?;
            }
            if reader.word(0) != Word::CLOSE_BRACE {
                reader.statement()?;
            }
            reader.insert("}");
            Ok(())
        })
    }

    fn at_label(&self) -> bool {
        matches!(self.word(0), Word::CASE | Word::DEFAULT) || (self.word(1) == Word::COLON && self.is_identifier(0))
    }

    fn at_declaration(&self) -> bool {
        let first = (0..).take_while(|&ahead| self.keyword(ahead) == Some(Keyword::Extension)).count() as u32;
        if !self.is_undeclared(first) {
            return self.is_specifier(first) || self.at_attribute();
        }
        let stars = (1..).take_while(|&count| self.word(first + count) == Word::STAR).count() as u32;
        let next = first + 1 + stars;
        let is_function_pointer = self.word(next) == Word::OPEN_PAREN
            && self.word(next + 1) == Word::STAR
            && self.word(next + 3) == Word::CLOSE_PAREN
            && matches!(self.word(next + 4), Word::OPEN_PAREN | Word::OPEN_BRACKET);
        // `NAME run();` is a macro and a call sooner than a declaration.
        let is_name = self.is_identifier(next) && (self.word(next + 1) != Word::OPEN_PAREN || self.is_undeclared(next));
        is_function_pointer || is_name || self.is_specifier(next)
    }

    fn well_formed_statement(&mut self) -> Read {
        let start = self.at;
        match self.word(0) {
            Word::OPEN_BRACE => return self.block(),
            Word::IF => return self.conditional(),
            Word::WHILE => return self.header(Word::WHILE).and_then(|()| self.substatement()),
            Word::FOR => return self.scoped(Self::for_loop),
            Word::DO => return self.do_loop(),
            Word::SWITCH => return self.switch(),
            Word::ELSE => {
                self.at += 1;
                return self.malformed_header(start);
            }
            Word::UNKNOWN_TEXT | Word::CONSTRUCT => return self.unread_text(),
            _ if self.at_label() => return self.label(),
            Word::SEMICOLON => {}
            word @ (Word::BREAK | Word::CONTINUE) => self.copy(word)?,
            Word::GOTO if self.word(1) != Word::STAR => {
                self.take("goto ");
                self.identifier()?;
                self.emit("a", Tokens::one(self.at - 1));
            }
            // The grammar has no computed `goto`.
            word @ (Word::GOTO | Word::RETURN) => {
                self.take("return ");
                self.at += u32::from(word == Word::GOTO);
                if self.word(0) != Word::SEMICOLON {
                    self.full_expression()?;
                }
            }
            _ => return self.plain_statement(),
        }
        self.copy(Word::SEMICOLON)
    }

    fn plain_statement(&mut self) -> Read {
        let start = self.at;
        if self.at_attribute() {
            self.attributes(&mut Vec::new())?;
            if !self.at_declaration() {
                return self.well_formed_statement();
            }
            self.at = start;
        }
        match self.keyword(0) {
            Some(Keyword::Asm) => return self.assembly(),
            Some(Keyword::LocalLabel) => self.local_labels()?,
            _ if self.skip_static_assert() => {}
            _ if self.at_declaration() => return self.local_declaration(),
            _ => match self.macro_header_length() {
                Some(length) => return self.macro_statement(length),
                None => self.full_expression()?,
            },
        }
        self.copy(Word::SEMICOLON)
    }

    /// An undeclared name, with or without arguments, that a statement follows with no semicolon between.
    fn macro_header_length(&self) -> Option<u32> {
        if !self.is_undeclared(0) || is_builtin(self.word(0)) {
            return None;
        }
        let length = if self.word(1) == Word::OPEN_PAREN { self.after_group(1)? } else { 1 };
        let next = self.word(length);
        let is_followed = self.is_identifier(length) || next.is_statement_keyword() || next.is_declaration_keyword();
        (is_followed || matches!(next, Word::OPEN_BRACE | Word::CLOSE_BRACE)).then_some(length)
    }

    fn macro_statement(&mut self, length: u32) -> Read {
        let start = self.at;
        self.at += length;
        if matches!(self.word(0), Word::CLOSE_BRACE | Word::ELSE) || self.at_declaration() || self.at_label() {
            self.emit_form("1;", self.since(start), Form::Opaque);
            return Ok(());
        }
        self.emit_form("while(1)", self.since(start), Form::Opaque);
        self.substatement()
    }

    /// What the preprocessor leaves for a directive or for text that it could not choose.
    fn unread_text(&mut self) -> Read {
        let (length, outer) = (self.after_group(1).ok_or(Malformed)?, self.is_in_construct);
        self.is_in_construct |= self.word(0) == Word::CONSTRUCT;
        let result = self.macro_statement(length);
        self.is_in_construct = outer;
        result
    }

    fn local_declaration(&mut self) -> Read {
        let start = self.at;
        let declaration = self.declaration(Context::Ordinary)?;
        let class = if declaration.specifiers.storage == Storage::Typedef { NameClass::Type } else { NameClass::Value };
        let parts: Vec<_> = declaration.declarators.iter().map(|each| (each.name, each.initializer)).collect();
        self.emit_form("int a", Tokens::one(start), Form::Declaration(declaration));
        let mut separator = "=";
        for (name, initializer) in parts {
            if let Some(name) = name {
                self.declare(self.word_at(name), class);
            }
            if let Some(range) = initializer {
                self.insert(std::mem::replace(&mut separator, ",a="));
                self.render_or_error(range, Self::initializer);
            }
        }
        self.emit(";", Tokens::one(self.at - 1));
        Ok(())
    }

    fn local_labels(&mut self) -> Read {
        let start = self.at;
        self.at += 1;
        let mut labels = vec![self.identifier()?];
        while self.eat(Word::COMMA) {
            labels.push(self.identifier()?);
        }
        self.emit_form("1", self.since(start), Form::LocalLabels(labels));
        Ok(())
    }

    fn label(&mut self) -> Read {
        let start = self.at;
        match self.word(0) {
            Word::DEFAULT => self.take("default"),
            Word::CASE => {
                let position = self.shape.text.len();
                self.take("case ");
                self.argument()?;
                if self.eat(Word::ELLIPSIS) {
                    let high = self.skip_until(|reader| reader.word(0) == Word::COLON);
                    self.shape.pieces[position].form = Some(self.shape.forms.len() as u32);
                    self.shape.forms.push(Form::UpTo(high));
                }
            }
            _ => {
                self.at += 2;
                self.emit("a:;", self.since(start));
                return Ok(());
            }
        }
        self.copy(Word::COLON)
    }

    /// A keyword and its parenthesised expression, which alone is given up if it is malformed.
    fn header(&mut self, keyword: Word) -> Read {
        self.copy(keyword)?;
        let is_sound = self.attempt(|reader| {
            reader.copy(Word::OPEN_PAREN)?;
            reader.full_expression()?;
            reader.copy(Word::CLOSE_PAREN)
        });
        if !is_sound {
            let inside = self.group()?;
            self.emit("(", Tokens::one(inside.start - 1));
            self.emit_error("1", inside);
            self.emit(")", Tokens::one(inside.end));
        }
        Ok(())
    }

    fn conditional(&mut self) -> Read {
        self.header(Word::IF)?;
        self.substatement()?;
        while self.word(0) == Word::ELSE {
            self.take("else ");
            let goes_on = self.word(0) == Word::IF && self.attempt(|reader| reader.header(Word::IF));
            self.substatement()?;
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    fn switch(&mut self) -> Read {
        self.header(Word::SWITCH)?;
        if self.word(0) == Word::OPEN_BRACE {
            return self.block();
        }
        self.insert("{");
        self.substatement()?;
        self.insert("}");
        Ok(())
    }

    fn do_loop(&mut self) -> Read {
        self.take("do ");
        self.substatement()?;
        if !self.attempt(|reader| reader.header(Word::WHILE)) {
            self.emit_error("while(1)", self.since(self.at));
        }
        if self.copy(Word::SEMICOLON).is_err() {
            self.shape.has_error = true;
            self.insert(";");
        }
        Ok(())
    }

    fn for_loop(&mut self) -> Read {
        self.take("for");
        self.copy(Word::OPEN_PAREN)?;
        if self.at_declaration() {
            self.local_declaration()?
        } else {
            self.clause(Word::SEMICOLON)?
        }
        self.clause(Word::SEMICOLON)?;
        self.clause(Word::CLOSE_PAREN)?;
        // The rounds may be dealt out among threads, so none knows what an earlier one did.
        if self.is_in_construct {
            self.emit_form("while(1)", self.since(self.at), Form::Opaque);
        }
        self.substatement()
    }

    fn clause(&mut self, end: Word) -> Read {
        if self.word(0) == end {
            self.emit_form("1", self.since(self.at), Form::Absent);
        } else {
            self.full_expression()?;
        }
        self.copy(end)
    }

    fn assembly(&mut self) -> Read {
        let start = self.at;
        self.at += 1;
        if self.word(0) == Word::OPEN_BRACE {
            self.at += self.after_group(0).ok_or(Malformed)?;
            self.emit_form("1;", self.since(start), Form::Opaque);
            return Ok(());
        }
        let mut assembly = Assembly::default();
        while self.keyword(0).is_some() || self.word(0) == Word::GOTO {
            assembly.may_jump |= self.word(0) == Word::GOTO;
            self.at += 1;
        }
        self.expect(Word::OPEN_PAREN)?;
        let mut section = 0;
        assembly.template = self.skip_until(|reader| matches!(reader.word(0).as_str(), ":" | "::"));
        while !self.eat(Word::CLOSE_PAREN) {
            let text = self.token(0).filter(|token| token.word != Word::SEMICOLON).ok_or(Malformed)?.text();
            self.at += 1;
            section += if matches!(text, ":" | "::") { text.len() } else { 0 };
            if self.word(0) == Word::OPEN_PAREN {
                let operand = self.group()?;
                match section {
                    1 => assembly.outputs.push(operand),
                    _ => assembly.inputs.push((operand, text.contains(['m', 'o', 'g', 'Q', 'X']))),
                }
            }
        }
        self.emit_form("1", self.since(start), Form::Assembly(assembly));
        self.copy(Word::SEMICOLON)
    }
}
