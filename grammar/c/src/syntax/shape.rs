//! The text that tree-sitter parses, and the way back from it to the tokens.

use invar_c_preprocessor::Word;

use super::reader::{Read, Reader};
use super::{Declaration, Operand, Tokens, Typed};

#[derive(Debug, Default)]
pub(crate) struct Shape {
    pub(super) text: Vec<u8>,
    /// One for each byte of the text.
    pub(super) pieces: Vec<Piece>,
    pub(super) forms: Vec<Form>,
    /// The full expressions, in order. They recur far more often than bodies do, so each is parsed on its own.
    pub(super) islands: Vec<std::ops::Range<usize>>,
    /// Some text does not follow the grammar.
    pub has_error: bool,
    /// Why the shape must not be used.
    pub refusal: Option<&'static str>,
    /// Text that was passed over, and may name anything.
    pub skipped: Vec<Tokens>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub tokens: Tokens,
    pub form: Option<u32>,
}

/// What a piece of the shape stands for, where its tokens do not say so at a glance.
#[derive(Debug)]
pub(crate) enum Form {
    Declaration(Declaration),
    /// A cast, or the type of a compound literal.
    Type(Typed),
    SizeOf(Typed),
    AlignOf(Operand),
    Generic {
        selector: Operand,
        arms: Vec<(Option<Typed>, Tokens)>,
    },
    VaArg(Tokens, Typed),
    OffsetOf(Typed, Tokens),
    TypesCompatible(Box<[Typed; 2]>),
    LabelAddress(Word),
    LocalLabels(Vec<Word>),
    /// The upper end of a `case` range.
    UpTo(Tokens),
    Assembly(Assembly),
    /// A call of an undeclared lower-case name, with its arguments.
    UndeclaredCall(Vec<Tokens>),
    /// Text that may do anything. As a loop's keyword, it may also run the body any number of times.
    Opaque,
    /// Text that does not follow the grammar. It too may stand as a loop's keyword.
    Malformed,
    /// Several numbers in a row of an initialiser list, with their commas. Tables are mostly these.
    Numbers,
    /// A clause that was left out of a `for`.
    Absent,
}

#[derive(Debug, Default)]
pub(crate) struct Assembly {
    pub template: Tokens,
    pub outputs: Vec<Tokens>,
    /// With whether the constraint may pass the operand's address.
    pub inputs: Vec<(Tokens, bool)>,
    pub may_jump: bool,
}

impl Reader<'_> {
    pub(super) fn emit(&mut self, text: &str, tokens: Tokens) {
        self.emit_piece(text, Piece { tokens, form: None });
    }

    pub(super) fn emit_form(&mut self, text: &str, tokens: Tokens, form: Form) {
        self.emit_piece(text, Piece { tokens, form: Some(self.shape.forms.len() as u32) });
        self.shape.forms.push(form);
    }

    fn emit_piece(&mut self, text: &str, piece: Piece) {
        self.shape.text.extend_from_slice(text.as_bytes());
        self.shape.pieces.resize(self.shape.text.len(), piece);
    }

    /// Text that stands for no token.
    pub(super) fn insert(&mut self, text: &str) {
        self.emit(text, self.since(self.at));
    }

    /// Renders the next token as `text`.
    pub(super) fn take(&mut self, text: &str) {
        self.emit(text, Tokens::one(self.at));
        self.at += 1;
    }

    /// Renders the next token, which must be `word`, as itself.
    pub(super) fn copy(&mut self, word: Word) -> Read {
        self.expect(word)?;
        self.emit(word.as_str(), Tokens::one(self.at - 1));
        Ok(())
    }

    /// Runs `render`. If that fails, nothing has been read or rendered.
    pub(super) fn attempt(&mut self, render: impl FnOnce(&mut Self) -> Read) -> bool {
        let (at, length) = (self.at, self.shape.text.len());
        let succeeded = render(self).is_ok();
        if !succeeded {
            self.at = at;
            self.shape.text.truncate(length);
            self.shape.pieces.truncate(length);
            self.drop_islands(length);
        }
        succeeded
    }

    /// Runs `render` on an expression that no operator can bind to.
    pub(super) fn island(&mut self, render: fn(&mut Self) -> Read) -> Read {
        let start = self.shape.text.len();
        render(self)?;
        self.drop_islands(start);
        self.shape.islands.push(start..self.shape.text.len());
        Ok(())
    }

    pub(super) fn drop_islands(&mut self, from: usize) {
        while self.shape.islands.pop_if(|island| island.start >= from).is_some() {}
    }

    /// Renders tokens that do not follow the grammar.
    pub(super) fn emit_error(&mut self, text: &str, tokens: Tokens) {
        self.shape.has_error = true;
        self.emit_form(text, tokens, Form::Malformed);
    }
}
