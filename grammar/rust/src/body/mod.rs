//! A function's body with its names resolved and its macros expanded.

mod blocks;
mod builder;
mod expressions;
mod guesses;
mod macros;
mod names;
mod patterns;
mod regrouping;

use std::ops::Index;

use invar_ir::{BinaryOp, Comparison, Symbol};
use invar_syntax::Problem;

pub(crate) use builder::{of_constant, of_function};

use crate::items::{Constant, ItemId, ScopeId};
use crate::text::Location;
use crate::types::{Head, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PatternId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LocalId(pub u32);

/// A loop or a labelled block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Target(pub u32);

pub(crate) struct Body {
    /// The function or the constant that it belongs to.
    pub item: ItemId,
    pub exprs: Vec<Expr>,
    pub patterns: Vec<Pattern>,
    pub locals: Vec<Local>,
    pub parameters: Vec<PatternId>,
    pub root: ExprId,
    /// Code that is not in the body may settle the type of an integer, so none defaults to `i32`.
    pub has_hidden_uses: bool,
    pub has_unsafe_code: bool,
    /// The offsets of the names that are known to be no function, or whose call is in the body.
    pub accounted: Vec<u32>,
    /// Names that may stand for a function that is used in some other way.
    pub unresolved: Vec<Symbol>,
    /// What format strings use without naming it as an operand. `None` is no variable, or a width that may panic.
    pub formatted: Vec<(Location, Option<LocalId>)>,
    /// The functions that its blocks declare.
    pub nested: Vec<ItemId>,
    pub problem: Option<Problem>,
}

pub(crate) struct Local {
    pub name: Symbol,
    pub at: Location,
    pub mutable: bool,
    /// It may change behind the borrow checker's back, so nothing is remembered about it.
    pub untracked: bool,
    /// While it lives its name may mean another variable, so facts must not mention it.
    pub is_ambiguous: bool,
}

pub(crate) struct Expr {
    pub kind: ExprKind,
    pub at: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(BinaryOp),
    Compare(Comparison),
    And,
    Or,
}

pub(crate) enum ExprKind {
    /// A literal. `ty` is its suffix.
    Integer {
        value: Option<i128>,
        ty: Option<Ty>,
        is_decimal: bool,
    },
    /// Any other literal, or a named constant.
    Constant {
        ty: Ty,
        value: Constant,
        is_literal: bool,
    },
    /// A const generic.
    Parameter {
        index: u32,
        ty: Ty,
    },
    Local(LocalId),
    Negate(ExprId),
    Not(ExprId),
    Binary {
        op: Operator,
        left: ExprId,
        right: ExprId,
    },
    /// With `op`, a compound assignment.
    Assign {
        op: Option<BinaryOp>,
        target: ExprId,
        value: ExprId,
    },
    Cast {
        operand: ExprId,
        ty: Ty,
    },
    Borrow {
        operand: ExprId,
        mutable: bool,
    },
    Deref(ExprId),
    Field {
        base: ExprId,
        name: Symbol,
    },
    Index {
        base: ExprId,
        index: ExprId,
    },
    Range {
        start: Option<ExprId>,
        end: Option<ExprId>,
        inclusive: bool,
    },
    Tuple(Vec<ExprId>),
    Array(Vec<ExprId>),
    /// `[element; count]`, where `length` is the count as a type.
    Repeat {
        element: ExprId,
        count: ExprId,
        length: Ty,
    },
    /// `vec![...]` around an `Array` or a `Repeat`.
    Vector(ExprId),
    /// A struct or a variant. `discriminant` is set where a cast can give it.
    Construct {
        ty: Ty,
        variant: usize,
        fields: Vec<(Symbol, ExprId)>,
        rest: Option<ExprId>,
        discriminant: Option<i128>,
    },
    Call {
        callee: Callee,
        name_at: Location,
        arguments: Vec<ExprId>,
    },
    /// `generic` is its first turbofish argument, and `scope` decides which traits count.
    Method {
        receiver: ExprId,
        name: Symbol,
        name_at: Location,
        generic: Ty,
        scope: ScopeId,
        arguments: Vec<ExprId>,
    },
    Block(Block),
    /// A whole `else if` chain, as conditions and blocks.
    If {
        branches: Vec<(ExprId, ExprId)>,
        otherwise: Option<ExprId>,
    },
    /// The `let` of a condition.
    Matches {
        pattern: PatternId,
        value: ExprId,
    },
    Match {
        value: ExprId,
        arms: Vec<Arm>,
    },
    Loop(Loop),
    Break {
        target: Target,
        value: Option<ExprId>,
    },
    Continue(Target),
    Return(Option<ExprId>),
    Try(ExprId),
    /// Also an `async` block. Its body runs later, any number of times.
    Closure {
        parameters: Vec<(PatternId, Ty)>,
        result: Ty,
        body: ExprId,
    },
    /// `debug_assert!` is `Aside(Assert)`.
    Assert(ExprId),
    /// Runs, or in some builds does not, and nothing is learned from it.
    Aside(ExprId),
    /// Code under `cfg`.
    Conditional(ExprId),
    Panic(ExprId),
    /// Borrows its operands without changing them, as the formatting macros do, and gives any `ty`.
    Observe {
        operands: Vec<ExprId>,
        ty: Ty,
    },
    /// Hands its operands to code that is not known, and gives any value.
    Consume(Vec<ExprId>),
    /// Code that is not understood. It may change these variables, return, or leave for these targets.
    Opaque {
        touched: Vec<LocalId>,
        /// Those that its text mentions.
        named: Vec<LocalId>,
        targets: Vec<Target>,
        /// The expressions that it seems to evaluate. It may not, so they only give it its checks.
        guesses: Vec<Guess>,
    },
}

pub(crate) struct Guess {
    pub value: ExprId,
    /// It probably depends on a test, so the state before the macro is no evidence against it.
    pub is_guarded: bool,
}

pub(crate) enum Callee {
    /// `owner` is the type that it was reached through, and `turbofish` what is written for its own generics.
    Function { id: ItemId, owner: Ty, turbofish: Vec<Ty> },
    /// A function of a type of the standard library, such as `Vec::new`.
    Associated(Ty, Symbol),
    /// A free function of the standard library, with its first turbofish argument.
    Library(String, Ty),
    /// A closure, or something unknown.
    Value(ExprId),
}

#[derive(Default)]
pub(crate) struct Block {
    pub statements: Vec<Statement>,
    pub tail: Option<ExprId>,
    pub label: Option<Target>,
}

pub(crate) enum Statement {
    Let {
        pattern: PatternId,
        ty: Option<Ty>,
        value: Option<ExprId>,
        otherwise: Option<ExprId>,
        at: Location,
    },
    /// The name of `hidden` may or may not stand for another variable from here on. `local` is either.
    Rebind {
        local: LocalId,
        hidden: Option<LocalId>,
    },
    Expr(ExprId),
}

pub(crate) struct Arm {
    pub pattern: PatternId,
    pub guard: Option<ExprId>,
    pub value: ExprId,
    pub conditional: bool,
    /// The earlier arms that have a guard and match whatever this one does.
    pub covered_by: Vec<usize>,
}

pub(crate) struct Loop {
    pub target: Target,
    pub header: Header,
    pub body: ExprId,
    pub keyword: Location,
}

pub(crate) enum Header {
    Forever,
    While(ExprId),
    For { pattern: PatternId, iterated: ExprId },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BindingMode {
    Move,
    Ref,
    RefMut,
}

impl BindingMode {
    /// The mode for the parts of what lies behind the references of `ty`.
    pub(crate) fn through(self, ty: &Ty) -> Self {
        let mode = match ty.head() {
            Some(Head::RefMut) if self != Self::Ref => Self::RefMut,
            Some(Head::Ref | Head::RefMut) => Self::Ref,
            _ => self,
        };
        ty.pointee().map_or(mode, |pointee| mode.through(pointee))
    }
}

pub(crate) enum Pattern {
    Wildcard,
    /// Without a `mode`, the references that were matched through decide it.
    Binding {
        local: LocalId,
        mode: Option<BindingMode>,
        inner: Option<PatternId>,
    },
    /// A literal or a constant.
    Equal(ExprId),
    Range {
        low: Option<ExprId>,
        high: Option<ExprId>,
        inclusive: bool,
    },
    Or(Vec<PatternId>),
    Deref(PatternId),
    Tuple(Sequence),
    Slice(Sequence),
    Variant {
        ty: Ty,
        variant: usize,
        fields: Vec<(Symbol, PatternId)>,
    },
    /// May match or not, and may borrow what it matches. Its parts get unknown values.
    Unknown(Vec<PatternId>),
}

impl Pattern {
    pub(crate) fn parts(&self) -> Vec<PatternId> {
        match self {
            Self::Wildcard | Self::Equal(_) | Self::Range { .. } => Vec::new(),
            Self::Binding { inner, .. } => Vec::from_iter(*inner),
            Self::Deref(inner) => vec![*inner],
            Self::Or(parts) | Self::Unknown(parts) => parts.clone(),
            Self::Tuple(Sequence { before, rest, after }) | Self::Slice(Sequence { before, rest, after }) => {
                before.iter().chain(rest).chain(after).copied().collect()
            }
            Self::Variant { fields, .. } => fields.iter().map(|&(_, part)| part).collect(),
        }
    }
}

/// The patterns before and after a `..`, and that `..` itself.
#[derive(Default)]
pub(crate) struct Sequence {
    pub before: Vec<PatternId>,
    pub rest: Option<PatternId>,
    pub after: Vec<PatternId>,
}

impl Sequence {
    /// Each pattern with its position among `count` fields.
    pub(crate) fn positions(&self, count: usize) -> impl Iterator<Item = (usize, PatternId)> {
        let after = (count.saturating_sub(self.after.len())..).zip(self.after.iter().copied());
        self.before.iter().copied().enumerate().chain(after)
    }
}

impl Body {
    /// The variables that an expression mentions, more or less. Its parts stand just before it.
    pub(crate) fn locals_in(&self, id: ExprId) -> impl Iterator<Item = LocalId> {
        let whole = self[id].at.span;
        let earlier = self.exprs[..=id.0 as usize].iter().rev();
        let parts = earlier.take_while(move |part| whole.start <= part.at.span.start && part.at.span.end <= whole.end);
        parts.filter_map(|part| if let ExprKind::Local(local) = part.kind { Some(local) } else { None })
    }

    /// Whether it is made of literals alone.
    pub(crate) fn is_spelled_out(&self, id: ExprId) -> bool {
        match self[id].kind {
            ExprKind::Integer { .. } | ExprKind::Constant { is_literal: true, .. } => true,
            ExprKind::Not(operand) | ExprKind::Negate(operand) | ExprKind::Cast { operand, .. } => {
                self.is_spelled_out(operand)
            }
            ExprKind::Binary { left, right, .. } => self.is_spelled_out(left) && self.is_spelled_out(right),
            _ => false,
        }
    }

    /// Whether it names memory rather than computes a value.
    pub(crate) fn is_place(&self, id: ExprId) -> bool {
        matches!(
            self[id].kind,
            ExprKind::Local(_) | ExprKind::Deref(_) | ExprKind::Field { .. } | ExprKind::Index { .. }
        )
    }
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Index<PatternId> for Body {
    type Output = Pattern;

    fn index(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.0 as usize]
    }
}

impl Index<LocalId> for Body {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}
