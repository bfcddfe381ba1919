//! A function with its names resolved, its conversions spelled out and its constants folded.

use std::sync::Arc;

use invar_c_preprocessor::Word;
use invar_ir::{BinaryOp, Comparison, Linkage};
use smallvec::{SmallVec, smallvec};

pub(crate) use crate::ids::{LabelId, LocalId, ScopeId, TermId};
use crate::library::Model;
use crate::scope::Entity;
use crate::syntax::Tokens;
use crate::types::{BitField, Type};

#[derive(Default)]
pub(crate) struct Tables {
    pub terms: Vec<Term>,
    pub locals: Vec<Local>,
    pub labels: Vec<Label>,
    pub scopes: Vec<BlockScope>,
}

impl std::ops::Index<TermId> for Tables {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}

impl std::ops::Index<LocalId> for Tables {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}

pub(crate) struct Local {
    pub name: Option<Word>,
    pub token: u32,
    pub ty: Type,
    pub is_address_taken: bool,
    pub lacks_initializer: bool,
    /// A function is called on it when it goes out of scope.
    pub has_cleanup: bool,
    /// A jump may pass over its declaration.
    pub precedes_label: bool,
    /// Its own initialiser names it.
    pub is_self_referring: bool,
}

impl Local {
    /// Only its name reaches it, so it need not be in memory.
    pub(crate) fn is_register(&self) -> bool {
        self.ty.is_scalar() && !self.is_address_taken && !self.ty.is_volatile()
    }
}

#[derive(Default)]
pub(crate) struct Label {
    pub is_defined: bool,
    /// For a `case`, the first token of the `switch` that alone jumps to it.
    pub switch: Option<u32>,
    pub is_address_taken: bool,
    pub token: u32,
    pub scope: ScopeId,
}

#[derive(Default)]
pub(crate) struct BlockScope {
    pub parent: Option<ScopeId>,
    pub locals: Vec<LocalId>,
    /// A function is called on one of its locals when it is left.
    pub has_cleanup: bool,
}

impl Tables {
    pub(crate) fn scope(&self, id: ScopeId) -> &BlockScope {
        &self.scopes[id.0 as usize]
    }

    /// The scope and those around it, from the inside out.
    pub(crate) fn enclosing(&self, id: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(id), |&id| self.scope(id).parent)
    }

    pub(crate) fn integer(&self, id: TermId) -> Option<i128> {
        if let TermKind::Integer(value) = self[id].kind { Some(value) } else { None }
    }
}

/// Where an expression is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub tokens: Tokens,
    /// The token that decides whether it comes from a macro's body.
    pub operator: u32,
    /// It is a step that the text implies, and its value is not the text's.
    pub is_implied: bool,
}

impl Origin {
    pub(crate) fn implied(self) -> Self {
        Self { is_implied: true, ..self }
    }
}

impl From<Tokens> for Origin {
    fn from(tokens: Tokens) -> Self {
        Self { tokens, operator: tokens.start, is_implied: false }
    }
}

pub(crate) struct Term {
    pub kind: TermKind,
    pub ty: Type,
    pub origin: Origin,
    /// It is part of some [`Guesses`].
    pub is_guess: bool,
}

pub(crate) enum TermKind {
    /// An integer, or a pointer with this address.
    Integer(i128),
    Float(f64),
    /// Any value of the type. The operands are evaluated, and escape.
    Unknown(Vec<TermId>),
    /// The same, for an outcome that is zero or one.
    UnknownTruth(Vec<TermId>),
    /// Any value, from an operator with an operand whose type is not known.
    UnknownArithmetic {
        op: BinaryOp,
        left: TermId,
        right: TermId,
    },
    /// Text that may change every variable, and jump anywhere.
    Opaque(Box<Guesses>),

    Local(LocalId),
    Entity(Arc<Entity>),
    /// A string literal's bytes, if they are known.
    Text(Option<Arc<[u8]>>),
    CompoundLiteral(LocalId, Box<Initializer>),
    Dereference(TermId),
    /// `base` is an array itself, or a pointer.
    Subscript {
        base: TermId,
        index: TermId,
    },
    Member {
        base: TermId,
        member: Selection,
    },
    /// Some place that others can reach too. The operands are evaluated, and escape.
    UnknownPlace(Vec<TermId>),
    /// The same, for what a value of unknown type points to.
    UnknownElement {
        base: TermId,
        index: Option<TermId>,
    },

    Read(TermId),
    Address(TermId),
    Convert {
        operand: TermId,
        is_implicit: bool,
    },
    Negate(TermId),
    Complement(TermId),
    Not(TermId),
    Arithmetic {
        op: BinaryOp,
        left: TermId,
        right: TermId,
    },
    Advance {
        pointer: TermId,
        index: TermId,
        is_backward: bool,
    },
    Distance {
        left: TermId,
        right: TermId,
    },
    Compare {
        op: Comparison,
        left: TermId,
        right: TermId,
    },
    Logical {
        is_and: bool,
        operands: Vec<TermId>,
    },
    Conditional {
        condition: TermId,
        then: TermId,
        otherwise: TermId,
    },
    Sequence(Vec<TermId>),
    Assign {
        target: TermId,
        value: TermId,
    },
    /// `value` is computed from `current`, a read of the target, and `operand`.
    Update {
        target: TermId,
        current: TermId,
        operand: TermId,
        value: TermId,
        is_postfix: bool,
    },
    /// `callee` is a function itself, or a pointer.
    Call {
        callee: TermId,
        arguments: Vec<TermId>,
        model: Option<Model>,
    },
    /// An undeclared call, which may be a macro, inline assembly or half-typed text. It may assign to the `places`.
    /// If it `may_leave`, it may return, break or continue.
    Foreign {
        arguments: Vec<TermId>,
        places: Vec<TermId>,
        may_leave: bool,
    },
    Assert(TermId),
    /// Execution never gets here.
    Stop,
    /// A statement expression. Its terms are those from `first` on.
    Block {
        scope: ScopeId,
        statements: Vec<Statement>,
        value: Option<TermId>,
        first: TermId,
    },
}

/// What unknown text seems to evaluate. It may not, so these terms only give it its checks.
#[derive(Default)]
pub(crate) struct Guesses {
    /// Variables that it may set first, as a loop does its counter.
    pub counters: Vec<LocalId>,
    /// Those that run in order from the state before it, if it acts like a call.
    pub direct: Vec<TermId>,
    /// Those that probably depend on a test or a loop, so that the state before it is no evidence against them.
    pub guarded: Vec<TermId>,
}

impl Guesses {
    pub(crate) fn all_guarded(mut self) -> Self {
        self.guarded.append(&mut self.direct);
        self
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Selection {
    pub name: Word,
    pub offset: Option<u64>,
    pub bits: Option<BitField>,
    pub is_flexible: bool,
    pub is_in_union: bool,
}

impl TermKind {
    pub(crate) fn is_place(&self) -> bool {
        use TermKind::*;
        matches!(
            self,
            Local(_)
                | Entity(_)
                | Text(_)
                | CompoundLiteral(..)
                | Dereference(_)
                | Subscript { .. }
                | Member { .. }
                | UnknownPlace(_)
                | UnknownElement { .. }
        )
    }

    /// The places that it may assign to.
    pub(crate) fn targets(&self) -> &[TermId] {
        match self {
            Self::Assign { target, .. } | Self::Update { target, .. } => std::slice::from_ref(target),
            Self::Foreign { places, .. } => places,
            _ => &[],
        }
    }

    /// The terms that evaluating this one, which is `id`, may evaluate.
    pub(crate) fn operands(&self, id: TermId) -> SmallVec<[TermId; 4]> {
        use TermKind::*;
        match self {
            Integer(_) | Float(_) | Opaque(_) | Local(_) | Entity(_) | Text(_) | Stop => SmallVec::new(),
            Dereference(only) | Read(only) | Address(only) | Negate(only) | Complement(only) | Not(only) => {
                smallvec![*only]
            }
            Assert(only) | Member { base: only, .. } | Convert { operand: only, .. } => smallvec![*only],
            Subscript { base: left, index: right }
            | Arithmetic { left, right, .. }
            | UnknownArithmetic { left, right, .. }
            | Advance { pointer: left, index: right, .. }
            | Distance { left, right }
            | Compare { left, right, .. }
            | Assign { target: left, value: right }
            | Update { current: left, operand: right, .. } => smallvec![*left, *right],
            UnknownElement { base, index } => std::iter::once(base).chain(index).copied().collect(),
            Conditional { condition, then, otherwise } => smallvec![*condition, *then, *otherwise],
            Unknown(all) | UnknownTruth(all) | UnknownPlace(all) | Sequence(all) | Logical { operands: all, .. } => {
                all.as_slice().into()
            }
            Call { callee, arguments, .. } => std::iter::once(callee).chain(arguments).copied().collect(),
            Foreign { arguments, places, .. } => arguments.iter().chain(places).copied().collect(),
            CompoundLiteral(_, initializer) => initializer.terms().collect(),
            Block { first, .. } => (first.0..id.0).map(TermId).collect(),
        }
    }
}

/// What is not mentioned is zero.
#[derive(Default)]
pub(crate) struct Initializer {
    /// By ascending offset. They do not overlap.
    pub parts: Vec<Part>,
    /// Values whose place is not known.
    pub misplaced: Vec<TermId>,
    /// The contents are not known.
    pub is_lost: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub offset: u64,
    pub bytes: u64,
    pub bits: Option<BitField>,
    /// Of the part's type, or a `Text` for an array.
    pub value: TermId,
}

impl Initializer {
    pub(crate) fn terms(&self) -> impl Iterator<Item = TermId> {
        self.parts.iter().map(|part| part.value).chain(self.misplaced.iter().copied())
    }
}

pub(crate) struct Statement {
    pub kind: StatementKind,
    pub tokens: Tokens,
}

pub(crate) enum StatementKind {
    Block(ScopeId, Vec<Statement>),
    Expression(TermId),
    Declaration(Vec<Step>),
    /// An `if` and each `else if` after it.
    If {
        arms: Vec<Arm>,
        otherwise: Option<Box<Statement>>,
    },
    Loop(Box<Loop>),
    /// A statement under a header that was not understood.
    OpaqueLoop(TermId, Box<Statement>),
    Switch(Box<Switch>),
    Label(LabelId),
    Goto(LabelId),
    ComputedGoto(TermId),
    Break,
    Continue,
    Return(Option<TermId>),
    /// It may go to any label, as `asm goto` does.
    MayJump,
}

pub(crate) enum Step {
    /// The length of an array is computed.
    Evaluate(TermId),
    Uninitialized(LocalId),
    /// The local gets its first value from this `Assign`.
    Scalar(LocalId, TermId),
    Aggregate(LocalId, Initializer),
}

pub(crate) struct Arm {
    /// From its `if` to the end of the chain.
    pub tokens: Tokens,
    pub condition: TermId,
    pub body: Statement,
}

pub(crate) struct Loop {
    pub condition: Option<TermId>,
    pub step: Option<TermId>,
    pub body: Statement,
    pub tests_first: bool,
}

pub(crate) struct Switch {
    pub value: TermId,
    pub cases: Cases,
    pub body: Statement,
}

#[derive(Default)]
pub(crate) struct Cases {
    /// With the inclusive range of each, if that is known.
    pub labels: Vec<(Option<(i128, i128)>, LabelId)>,
    pub default: Option<LabelId>,
}

/// A function definition.
pub(crate) struct Definition {
    pub name: Word,
    pub name_token: u32,
    pub linkage: Linkage,
    pub result: Type,
    /// With the type in which each is passed.
    pub parameters: Vec<(LocalId, Type)>,
    /// Computes the lengths in the parameters' types.
    pub lengths: Vec<TermId>,
    pub body: Statement,
}
