//! Syntax trees to typed terms: resolves names, spells out conversions and folds constants.

mod attributes;
mod builtin;
mod call;
mod contents;
mod conversion;
mod declaration;
mod declarator;
mod entity;
mod expression;
mod fold;
mod foreign;
mod function;
mod guesses;
mod initializer;
mod literal;
mod model;
mod operator;
mod place;
mod specifiers;
mod statement;
mod tagged;

use invar_c_preprocessor::{Item, Token, TokenKind, Word};
use invar_ir::{Global, Symbol};
use invar_syntax::{IncrementalTree, Problem, ProblemKind};
use rustc_hash::FxHashMap;
use std::sync::Arc;

use crate::limits::{MAX_OPERATOR_DEPTH, TOO_LONG};
use crate::scope::{Scope, View};
use crate::syntax::{Reader, Shape, Tokens, Tree};
use crate::typed::*;
use crate::types::{TargetInfo, Type};

pub(crate) use entity::is_constant;
pub(crate) use function::Heading;

const UNDECIDED: &str = "it depends on an `#if` that only the target's compiler or C library can decide";

/// What an item tells the rest of the unit, besides the names that it declares.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Findings {
    pub objects: Vec<StaticObject>,
    /// Functions and globals that it reaches in ways that the IR does not show.
    pub exposed: Vec<Symbol>,
    /// The names in text that was not understood.
    pub mentioned: Vec<Word>,
}

impl Findings {
    /// The functions among them can run although no IR calls them.
    pub(crate) fn named(&self) -> impl Iterator<Item = Word> {
        self.exposed.iter().map(|symbol| Word::new(symbol)).chain(self.mentioned.iter().copied())
    }
}

/// What one declaration says of an object with static storage.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StaticObject {
    pub symbol: Symbol,
    pub authority: Authority,
    pub global: Arc<Global>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Authority {
    Declared,
    Tentative,
    Initialized,
}

/// Types one item.
pub(crate) struct Typer<'a> {
    item: &'a Item,
    target_info: &'a TargetInfo,
    pub scope: Scope<'a>,
    pub tables: Tables,
    pub findings: Findings,
    pub problem: Option<Problem>,
    body: Option<Body>,
    /// Assignments to the lengths of variable-length arrays that are still to be placed.
    lengths: Vec<TermId>,
    /// A constant is needed here: overflow wraps, and no array has a variable length.
    needs_constant: bool,
    depth: u32,
    /// How many unknown macros this text is an argument of.
    guess_depth: u32,
}

/// What is known inside a function.
struct Body {
    name: Word,
    result: Type,
    labels: FxHashMap<Word, LabelId>,
    /// The `switch` statements that are open, innermost last.
    switches: Vec<OpenSwitch>,
    scope: ScopeId,
    /// The local whose initialiser this is.
    initializing: Option<LocalId>,
    /// How many static locals have each name.
    statics: FxHashMap<Word, u32>,
}

struct OpenSwitch {
    keyword: u32,
    scope: ScopeId,
    ty: Type,
    cases: Cases,
}

impl<'a> Typer<'a> {
    pub(crate) fn new(item: &'a Item, target_info: &'a TargetInfo, file: View<'a>) -> Self {
        let (tables, findings, lengths) = Default::default();
        let scope = Scope::new(target_info, file);
        Self {
            item,
            target_info,
            scope,
            tables,
            findings,
            problem: None,
            body: None,
            lengths,
            needs_constant: false,
            depth: 0,
            guess_depth: 0,
        }
    }

    fn token(&self, index: u32) -> &'a Token {
        &self.item.tokens[index as usize]
    }

    fn word(&self, index: u32) -> Word {
        self.token(index).word
    }

    fn whole_item(&self) -> Tokens {
        Tokens::new(0, self.item.tokens.len() as u32)
    }

    /// The first of the gravest problems is the one that is reported.
    fn complain(&mut self, kind: ProblemKind, reason: impl FnOnce() -> String) {
        if self.problem.as_ref().is_none_or(|known| known.kind < kind) {
            self.problem = Some(Problem { kind, reason: reason().into() });
        }
    }

    fn not_understood(&mut self, reason: impl FnOnce() -> String) {
        self.complain(ProblemKind::NotUnderstood, reason);
    }

    fn undeclared(&mut self, word: Word) {
        let is_undecided = word == Word::UNKNOWN_MACRO || word.as_str().starts_with("__invar_undecided_");
        self.not_understood(|| {
            if is_undecided { UNDECIDED.into() } else { format!("`{:.80}` is not declared", word.as_str()) }
        });
    }

    fn syntax_error(&mut self) {
        self.complain(ProblemKind::Syntax, || "it has a syntax error".into());
    }

    fn refuse(&mut self, reason: &str) {
        self.complain(ProblemKind::Skipped, || reason.into());
    }

    fn is_refused(&self) -> bool {
        self.problem.as_ref().is_some_and(|problem| problem.kind == ProblemKind::Skipped)
    }

    /// The text may use whatever it names. Assembly and attributes name things in strings.
    fn mention(&mut self, tokens: Tokens) {
        for token in tokens.of(&self.item.tokens) {
            match token.kind {
                TokenKind::Identifier => self.findings.mentioned.push(token.word),
                TokenKind::String => {
                    let text = token.text().replace("\\n", " ").replace("\\t", " ");
                    let names = text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|name| !name.is_empty());
                    // Some targets put an underscore before each name.
                    let names = names.flat_map(|name| [name, name.strip_prefix('_').unwrap_or(name)]);
                    self.findings.mentioned.extend(names.map(Word::new));
                }
                _ => {}
            }
        }
    }

    /// Runs `read` on these tokens, with the names that are in scope.
    fn read<T>(&mut self, range: Tokens, read: impl FnOnce(&mut Reader) -> T) -> (T, Shape) {
        let class = |word| self.scope.class(word);
        let mut reader = Reader::new(&self.item.tokens, range, &class);
        let result = read(&mut reader);
        let mut shape = reader.shape;
        std::mem::take(&mut shape.skipped).into_iter().for_each(|tokens| self.mention(tokens));
        if let Some(reason) = shape.refusal {
            self.refuse(reason);
        }
        (result, shape)
    }

    fn parse(
        &mut self,
        range: Tokens,
        render: fn(&mut Reader),
        previous: Option<&mut IncrementalTree>,
    ) -> Option<Tree> {
        let ((), shape) = self.read(range, render);
        if shape.has_error {
            self.syntax_error();
        }
        let tree = if self.is_refused() { None } else { Tree::parse(shape, previous) };
        if tree.is_none() {
            self.syntax_error();
            self.mention(range);
        }
        tree
    }

    /// Every recursion passes through here.
    fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MAX_OPERATOR_DEPTH {
            self.refuse(TOO_LONG);
        }
        if self.is_refused() {
            return None;
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        Some(result)
    }

    fn with_constants<T>(&mut self, needs_constant: bool, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.needs_constant, needs_constant);
        let result = run(self);
        self.needs_constant = outer;
        result
    }

    fn term(&mut self, kind: TermKind, ty: Type, origin: Origin) -> TermId {
        let id = TermId(self.tables.terms.len() as u32);
        self.tables.terms.push(Term { kind, ty, origin, is_guess: self.guess_depth > 0 });
        id
    }

    fn ty(&self, id: TermId) -> &Type {
        &self.tables[id].ty
    }

    fn origin(&self, id: TermId) -> Origin {
        self.tables[id].origin
    }

    fn unknown(&mut self, operands: Vec<TermId>, ty: Type, origin: Origin) -> TermId {
        self.term(TermKind::Unknown(operands), ty, origin)
    }

    fn int(&self) -> Type {
        self.target_info.int().into()
    }

    fn size_type(&self) -> Type {
        self.target_info.size().into()
    }

    fn new_local(&mut self, name: Option<Word>, token: u32, ty: Type) -> LocalId {
        let local = Local {
            name,
            token,
            ty,
            is_address_taken: false,
            lacks_initializer: false,
            has_cleanup: false,
            precedes_label: false,
            is_self_referring: false,
        };
        self.tables.locals.push(local);
        LocalId(self.tables.locals.len() as u32 - 1)
    }

    fn local_mut(&mut self, id: LocalId) -> &mut Local {
        &mut self.tables.locals[id.0 as usize]
    }

    fn local_place(&mut self, id: LocalId, origin: Origin) -> TermId {
        self.term(TermKind::Local(id), self.tables[id].ty.clone(), origin)
    }

    /// A local without a name, and the assignment of `value` to it.
    fn hold(&mut self, value: TermId) -> (LocalId, TermId) {
        let (ty, origin) = (self.ty(value).unqualified(), self.origin(value));
        let local = self.new_local(None, origin.tokens.start, ty.clone());
        let target = self.local_place(local, origin.implied());
        (local, self.term(TermKind::Assign { target, value }, ty, origin))
    }
}
