//! Renders expressions and initialisers. Each operator becomes one of its precedence; its token says which it was.

use invar_c_preprocessor::{TokenKind, Word};

use super::reader::{Malformed, Read, Reader};
use super::shape::Piece;
use super::*;

impl Reader<'_> {
    /// The shape of an expression that stands alone.
    pub(crate) fn render_expression(&mut self) {
        self.insert("(");
        self.render_or_error(Tokens::new(self.at, self.end), Self::expression);
        self.insert(");");
    }

    /// The shape of a declaration with this initialiser.
    pub(crate) fn render_initializer(&mut self) {
        self.insert("int a=");
        self.render_or_error(Tokens::new(self.at, self.end), Self::initializer);
        self.insert(";");
    }

    pub(super) fn render_or_error(&mut self, range: Tokens, render: fn(&mut Self) -> Read) {
        if !self.attempt(|reader| reader.within(range, render)) {
            self.emit_error("1", range);
        }
    }

    pub(super) fn expression(&mut self) -> Read {
        self.nested(|reader| reader.operands(true))
    }

    pub(super) fn full_expression(&mut self) -> Read {
        self.island(Self::expression)
    }

    /// An expression without a comma operator.
    pub(super) fn argument(&mut self) -> Read {
        self.nested(|reader| reader.operands(false))
    }

    fn operands(&mut self, takes_comma: bool) -> Read {
        let mut open_conditionals = 0;
        loop {
            self.prefixes_and_primary()?;
            self.postfixes()?;
            match self.word(0) {
                Word::QUESTION if self.word(1) == Word::COLON => {
                    self.take("?");
                    self.take(":");
                }
                Word::QUESTION => {
                    open_conditionals += 1;
                    self.take("?");
                }
                Word::COLON if open_conditionals > 0 => {
                    open_conditionals -= 1;
                    self.take(":");
                }
                Word::COMMA if takes_comma || open_conditionals > 0 => self.take(","),
                word => match binary_operator(word) {
                    Some("=") => self.assignment()?,
                    Some(text) => self.take(text),
                    None if open_conditionals == 0 => return Ok(()),
                    None => return Err(Malformed),
                },
            }
        }
    }

    /// The grammar wants a name on the left, and here a name has only one reading.
    fn assignment(&mut self) -> Read {
        match self.shape.text.last_mut() {
            Some(last @ b'1') => *last = b'a',
            Some(b'a' | b')' | b']' | b'-') => {}
            _ => return Err(Malformed),
        }
        self.take("=");
        Ok(())
    }

    fn prefixes_and_primary(&mut self) -> Read {
        loop {
            let start = self.at;
            match self.word(0) {
                Word::OPEN_PAREN if self.at_cast() => {
                    let form = Form::Type(self.parenthesized_type()?);
                    if self.word(0) == Word::OPEN_BRACE {
                        self.emit_form("(int)", self.since(start), form);
                        return self.initializer();
                    }
                    self.emit_form("*", self.since(start), form);
                }
                Word::SIZEOF
                    if self.word(1) == Word::OPEN_PAREN && self.is_type_name(2) && !self.is_literal_ahead() =>
                {
                    self.at += 1;
                    let form = Form::SizeOf(self.parenthesized_type()?);
                    self.emit_form("1", self.since(start), form);
                    return Ok(());
                }
                // What follows `sizeof (name)` is never the operand of a cast.
                Word::SIZEOF if self.word(1) == Word::OPEN_PAREN && !self.is_type_name(2) => {
                    self.take("*");
                    return self.primary();
                }
                Word::STAR | Word::AMPERSAND | Word::MINUS | Word::PLUS | Word::NOT | Word::TILDE | Word::SIZEOF => {
                    self.take("*");
                }
                word if self.is_kind(0, TokenKind::Punctuator) && is_step(word) => self.take("*"),
                _ => match self.keyword(0) {
                    Some(Keyword::Extension) => self.at += 1,
                    Some(Keyword::ComplexPart) => self.take("*"),
                    _ => return self.primary(),
                },
            }
        }
    }

    fn is_literal_ahead(&self) -> bool {
        self.after_group(1).is_some_and(|after| self.word(after) == Word::OPEN_BRACE)
    }

    /// Before `*` and `&`, an undeclared name is taken for a type: that reading forgets more.
    fn at_cast(&self) -> bool {
        use TokenKind::*;
        if self.word(2) != Word::CLOSE_PAREN || !self.is_undeclared(1) {
            return self.is_type_name(1);
        }
        let Some(next) = self.token(3) else { return false };
        // `(A)(B)x` can only be two casts, though `(A)(B)` may be a call.
        if next.word == Word::OPEN_PAREN {
            let is_operand = self.is_identifier(6) || self.is_kind(6, Number);
            return self.is_type_name(4) || (self.is_undeclared(4) && self.word(5) == Word::CLOSE_PAREN && is_operand);
        }
        matches!(next.kind, Identifier | Number | Character | String)
            || matches!(next.word, Word::TILDE | Word::NOT | Word::OPEN_BRACE | Word::STAR | Word::AMPERSAND)
            || (is_step(next.word) && self.is_identifier(4))
    }

    fn primary(&mut self) -> Read {
        let (start, token) = (self.at, self.token(0).ok_or(Malformed)?);
        match token.kind {
            TokenKind::Number | TokenKind::Character => self.take("1"),
            TokenKind::String => self.strings(),
            TokenKind::Identifier => return self.named_primary(token.word),
            _ if token.word == Word::AND => {
                self.at += 1;
                let form = Form::LabelAddress(self.identifier()?);
                self.emit_form("1", self.since(start), form);
            }
            _ => {
                self.copy(Word::OPEN_PAREN)?;
                if self.word(0) == Word::OPEN_BRACE {
                    self.block()?
                } else {
                    self.expression()?
                }
                self.copy(Word::CLOSE_PAREN)?;
            }
        }
        Ok(())
    }

    /// An undeclared name among strings is a macro for another.
    fn strings(&mut self) {
        let start = self.at;
        while self.is_kind(0, TokenKind::String) || (self.is_undeclared(0) && self.word(1) != Word::OPEN_PAREN) {
            self.at += 1;
        }
        self.emit("1", self.since(start));
    }

    fn named_primary(&mut self, word: Word) -> Read {
        let start = self.at;
        let form = match self.class(0) {
            Some(NameClass::Type) => return Err(Malformed),
            Some(NameClass::Undeclared) if self.is_kind(1, TokenKind::String) => {
                self.strings();
                return Ok(());
            }
            Some(NameClass::Undeclared) if self.word(1) == Word::OPEN_PAREN && !is_builtin(word) => {
                self.undeclared_call(word)?
            }
            None if !matches!(self.keyword(0), Some(Keyword::Truth(_) | Keyword::NullPointer)) => {
                self.keyword_form()?
            }
            _ => {
                self.take("1");
                return Ok(());
            }
        };
        self.emit_form("1", self.since(start), form);
        Ok(())
    }

    /// It may be a macro, so its arguments need not be expressions.
    fn undeclared_call(&mut self, name: Word) -> Read<Form> {
        self.at += 1;
        let inside = self.group()?;
        let mut arguments = Vec::new();
        let is_list = self.within(inside, |reader| {
            while !reader.is_done() && (arguments.is_empty() || reader.eat(Word::COMMA)) {
                arguments.push(reader.skip_expression());
            }
            Ok(())
        });
        Ok(if is_upper_case(name) || is_list.is_err() { Form::Opaque } else { Form::UndeclaredCall(arguments) })
    }

    fn keyword_form(&mut self) -> Read<Form> {
        let keyword = self.keyword(0).ok_or(Malformed)?;
        self.at += 1;
        if keyword == Keyword::AlignOf {
            return self.parenthesized_operand().map(Form::AlignOf);
        }
        self.expect(Word::OPEN_PAREN)?;
        let form = match keyword {
            Keyword::Generic => self.generic()?,
            Keyword::VaArg => Form::VaArg(self.skip_expression(), self.expect(Word::COMMA).and(self.type_name())?),
            Keyword::OffsetOf => {
                Form::OffsetOf(self.type_name()?, self.expect(Word::COMMA).map(|()| self.skip_expression())?)
            }
            Keyword::TypesCompatible => {
                Form::TypesCompatible(Box::new([self.type_name()?, self.expect(Word::COMMA).and(self.type_name())?]))
            }
            _ => return Err(Malformed),
        };
        self.expect(Word::CLOSE_PAREN)?;
        Ok(form)
    }

    fn generic(&mut self) -> Read<Form> {
        let selector = self.operand_of_keyword()?;
        let mut arms = Vec::new();
        while self.eat(Word::COMMA) {
            let ty = if self.eat(Word::DEFAULT) { None } else { Some(self.type_name()?) };
            self.expect(Word::COLON)?;
            arms.push((ty, self.skip_expression()));
        }
        Ok(Form::Generic { selector, arms })
    }

    fn postfixes(&mut self) -> Read {
        loop {
            match self.word(0) {
                Word::DOT | Word::ARROW => self.member_name("->")?,
                Word::OPEN_BRACKET => self.subscript()?,
                Word::OPEN_PAREN => self.arguments()?,
                word if is_step(word) => self.take("--"),
                _ => return Ok(()),
            }
        }
    }

    fn member_name(&mut self, operator: &str) -> Read {
        self.take(operator);
        self.identifier()?;
        self.emit("a", Tokens::one(self.at - 1));
        Ok(())
    }

    fn subscript(&mut self) -> Read {
        self.take("[");
        let (first, position) = (self.at, self.shape.text.len());
        self.argument()?;
        if self.word(0) == Word::COMMA {
            // The grammar has no comma operator here.
            self.drop_islands(position);
            self.shape.text.insert(position, b'(');
            self.shape.pieces.insert(position, Piece { tokens: Tokens::new(first, first), form: None });
            self.take(",");
            self.expression()?;
            self.insert(")");
        }
        self.copy(Word::CLOSE_BRACKET)
    }

    fn arguments(&mut self) -> Read {
        self.take("(");
        if self.word(0) != Word::CLOSE_PAREN {
            self.argument()?;
            while self.copy(Word::COMMA).is_ok() {
                self.argument()?;
            }
        }
        self.copy(Word::CLOSE_PAREN)
    }

    pub(super) fn initializer(&mut self) -> Read {
        if self.copy(Word::OPEN_BRACE).is_err() {
            return self.island(Self::argument);
        }
        while self.word(0) != Word::CLOSE_BRACE {
            if !self.numbers() {
                self.designators()?;
                self.nested(Self::initializer)?;
            }
            if self.copy(Word::COMMA).is_err() {
                break;
            }
        }
        self.copy(Word::CLOSE_BRACE)
    }

    fn numbers(&mut self) -> bool {
        let is_entry = |&count: &u32| {
            self.is_kind(2 * count, TokenKind::Number)
                && matches!(self.word(2 * count + 1), Word::COMMA | Word::CLOSE_BRACE)
                && (count == 0 || self.word(2 * count - 1) == Word::COMMA)
        };
        let (start, count) = (self.at, (0..).take_while(is_entry).count() as u32);
        if count > 1 {
            self.at += 2 * count - 1;
            self.emit_form("1", self.since(start), Form::Numbers);
        }
        count > 1
    }

    fn designators(&mut self) -> Read {
        let start = self.at;
        if self.is_identifier(0) && self.word(1) == Word::COLON {
            self.take(".a");
            self.take("=");
            return Ok(());
        }
        while matches!(self.word(0), Word::DOT | Word::OPEN_BRACKET) {
            if self.copy(Word::OPEN_BRACKET).is_err() {
                self.member_name(".")?;
                continue;
            }
            self.argument()?;
            if self.word(0) == Word::ELLIPSIS {
                self.take(" ... ");
                self.argument()?;
            }
            self.copy(Word::CLOSE_BRACKET)?;
        }
        if self.at > start {
            self.eat(Word::ASSIGN);
            self.insert("=");
        }
        Ok(())
    }
}

fn is_step(word: Word) -> bool {
    matches!(word.as_str(), "++" | "--")
}

/// What compilers declare themselves.
pub(crate) fn is_builtin(word: Word) -> bool {
    let text = word.as_str();
    word == Word::ASSERT
        || text == "__assume"
        || ["__builtin_", "__atomic_", "__sync_", "__c11_atomic_"].iter().any(|prefix| text.starts_with(prefix))
}

fn binary_operator(word: Word) -> Option<&'static str> {
    Some(match word {
        Word::SEMICOLON | Word::CLOSE_PAREN | Word::CLOSE_BRACKET | Word::COMMA => return None,
        Word::STAR | Word::SLASH | Word::PERCENT => "*",
        Word::PLUS | Word::MINUS => "+",
        Word::SHIFT_LEFT | Word::SHIFT_RIGHT => "<<",
        Word::LESS | Word::GREATER | Word::LESS_EQUAL | Word::GREATER_EQUAL => "<",
        Word::EQUAL | Word::NOT_EQUAL => "==",
        Word::AMPERSAND | Word::CARET | Word::PIPE | Word::AND | Word::OR => word.as_str(),
        _ => match word.as_str() {
            "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" => "=",
            _ => return None,
        },
    })
}
