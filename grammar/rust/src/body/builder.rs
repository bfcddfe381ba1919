//! The state of reading a body: what is in scope, and how deep the reading is.

use invar_ir::Symbol;
use invar_syntax::{Problem, ProblemKind};
use rustc_hash::FxHashSet;

use super::*;
use crate::items::{Context, Items, Meaning, attributed};
use crate::text::{Mark, Syntax, tokens, words};

/// Every later pass recurses over the body, so this bounds their stacks too.
pub(super) const MAX_DEPTH: u32 = 128;

/// Lower, because one constant is read in the middle of another.
const MAX_CONSTANT_DEPTH: u32 = 24;

/// The most variables that all the unknown macros of a function may touch, with repeats.
const MAX_TOUCHES: usize = 200_000;

pub(super) struct Binding {
    pub name: Symbol,
    pub mark: Mark,
    pub local: LocalId,
}

pub(super) struct Enclosing {
    pub target: Target,
    pub label: Option<(Symbol, Mark)>,
    pub is_loop: bool,
}

/// A `macro_rules!` in the function.
pub(super) struct LocalMacro {
    pub item: ItemId,
    /// How many bindings its body can see.
    pub bindings: usize,
}

pub(super) struct Builder<'i, 'p> {
    pub items: &'i mut Items<'p>,
    pub context: Context,
    pub body: Body,
    pub bindings: Vec<Binding>,
    pub enclosing: Vec<Enclosing>,
    pub macros: Vec<LocalMacro>,
    /// The versions of macros whose expansions are being read.
    pub chosen: Vec<Meaning>,
    /// For each expansion so far, how many bindings the names that it writes can see.
    pub expansions: Vec<usize>,
    /// The bytes that expansions have produced.
    pub expanded_bytes: usize,
    /// How many unknown macros this text is an argument of.
    pub guess_depth: u32,
    /// The bytes of their arguments that have been read.
    pub guessed_bytes: usize,
    /// Where the bindings of each open scope start.
    scope_starts: Vec<usize>,
    targets: u32,
    touches: usize,
    depth_left: u32,
}

pub(crate) fn of_function(items: &mut Items, id: ItemId) -> Body {
    let declaration = items.declaration(id);
    let node = declaration.anchor.syntax();
    let context = items.context(id);
    let mut builder = Builder::new(items, context, MAX_DEPTH);
    builder.body.has_unsafe_code = builder.items.signature(id).is_unsafe;
    if node.has_error() {
        builder.report(ProblemKind::Syntax, "it has a syntax error");
    }
    node.field("name").inspect(|&name| builder.account(name));
    for (_, parameter) in node.field("parameters").map(attributed).unwrap_or_default() {
        let pattern = builder.parameter(parameter);
        builder.body.parameters.push(pattern);
    }
    builder.body.root = builder.required(node.field("body"), node);
    builder.body
}

pub(crate) fn of_constant(items: &mut Items, node: Syntax, context: &Context) -> Body {
    let mut builder = Builder::new(items, context.clone(), MAX_CONSTANT_DEPTH);
    builder.body.root = builder.expression(node);
    builder.body
}

impl<'i, 'p> Builder<'i, 'p> {
    fn new(items: &'i mut Items<'p>, context: Context, depth_left: u32) -> Self {
        let body = Body {
            item: context.item,
            exprs: Vec::new(),
            patterns: Vec::new(),
            locals: Vec::new(),
            parameters: Vec::new(),
            root: ExprId(0),
            has_hidden_uses: false,
            has_unsafe_code: false,
            accounted: Vec::new(),
            unresolved: Vec::new(),
            formatted: Vec::new(),
            nested: Vec::new(),
            problem: None,
        };
        Self {
            items,
            context,
            body,
            bindings: Vec::new(),
            enclosing: Vec::new(),
            macros: Vec::new(),
            chosen: Vec::new(),
            expansions: Vec::new(),
            expanded_bytes: 0,
            guess_depth: 0,
            guessed_bytes: 0,
            scope_starts: Vec::new(),
            targets: 0,
            touches: 0,
            depth_left,
        }
    }

    pub(super) fn add(&mut self, kind: ExprKind, at: Location) -> ExprId {
        self.body.exprs.push(Expr { kind, at });
        ExprId(self.body.exprs.len() as u32 - 1)
    }

    pub(super) fn add_pattern(&mut self, pattern: Pattern) -> PatternId {
        self.body.patterns.push(pattern);
        PatternId(self.body.patterns.len() as u32 - 1)
    }

    pub(super) fn report(&mut self, kind: ProblemKind, reason: &str) {
        if self.body.problem.as_ref().is_none_or(|known| known.kind < kind) {
            self.body.problem = Some(Problem { kind, reason: reason.into() });
        }
    }

    /// Reads one level deeper, unless the limit is reached.
    pub(super) fn deeper<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth_left == 0 {
            self.report(ProblemKind::NotUnderstood, &format!("it nests more than {MAX_DEPTH} levels deep"));
            return None;
        }
        self.depth_left -= 1;
        let result = read(self);
        self.depth_left += 1;
        Some(result)
    }

    /// Forgets afterwards the names that `read` binds.
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (bindings, macros, scope) = (self.bindings.len(), self.macros.len(), self.context.scope);
        self.scope_starts.push(bindings);
        let result = read(self);
        self.scope_starts.pop();
        self.bindings.truncate(bindings);
        self.macros.truncate(macros);
        self.context.scope = scope;
        result
    }

    /// A variable of an outer scope outlives one that takes its name. Parameters are in the scope of the body.
    pub(super) fn note_shadowing(&mut self, name: &str, mark: Mark) {
        let start = self.scope_starts.get(1..).and_then(<[_]>::last).copied().unwrap_or(0);
        let outer = self.bindings[..start].iter().rfind(|each| each.mark == mark && &*each.name == name);
        outer.inspect(|outer| self.body.locals[outer.local.0 as usize].is_ambiguous = true);
    }

    pub(super) fn declare(&mut self, name: Symbol, mark: Mark, at: Location, mutable: bool) -> LocalId {
        let local = LocalId(self.body.locals.len() as u32);
        self.body.locals.push(Local {
            name: name.clone(),
            at,
            mutable,
            untracked: false,
            is_ambiguous: mark != Mark::USER,
        });
        self.bindings.push(Binding { name, mark, local });
        local
    }

    /// A name that a macro wrote sees the variables of that expansion, then those where it was defined.
    pub(super) fn lookup(&self, name: &str, mark: Mark) -> Option<LocalId> {
        let find = |bindings: &[Binding], mark| {
            bindings.iter().rfind(|binding| binding.mark == mark && &*binding.name == name).map(|binding| binding.local)
        };
        let at_definition = || self.bindings.get(..*self.expansions.get(mark.0.checked_sub(1)? as usize)?);
        find(&self.bindings, mark).or_else(|| find(at_definition()?, Mark::USER))
    }

    pub(super) fn within<T>(&mut self, node: Syntax, is_loop: bool, read: impl FnOnce(&mut Self, Target) -> T) -> T {
        let target = Target(self.targets);
        self.targets += 1;
        let label = node.part("label").map(|label| (label.name(), label.mark()));
        self.enclosing.push(Enclosing { target, label, is_loop });
        let result = read(self, target);
        self.enclosing.pop();
        result
    }

    pub(super) fn account(&mut self, name: Syntax) {
        let at = name.location();
        self.body.accounted.extend((!at.expanded).then_some(at.span.start));
    }

    /// Any word of this text may be a use of a function.
    pub(super) fn leave_unresolved(&mut self, node: Syntax) {
        self.body.unresolved.extend(tokens(&node.source.text, node.range()).flat_map(words).map(Symbol::from));
    }

    /// Stands for code that may do whatever the code at this place can.
    pub(super) fn opaque(&mut self, node: Syntax) -> ExprKind {
        self.leave_unresolved(node);
        self.body.has_hidden_uses = true;
        self.touches += self.bindings.len();
        if self.touches > MAX_TOUCHES {
            self.report(ProblemKind::Skipped, "it has too many variables and unknown macros");
            return ExprKind::Consume(Vec::new());
        }
        let touched = self.bindings.iter().map(|binding| binding.local).collect();
        let innermost = self.enclosing.iter().rposition(|each| each.is_loop);
        let can_name = |label: &(Symbol, Mark)| !self.macros.is_empty() || node.text().contains(&*label.0);
        let reachable =
            |&(at, each): &(usize, &Enclosing)| Some(at) == innermost || each.label.as_ref().is_some_and(can_name);
        let targets = self.enclosing.iter().enumerate().filter(reachable).map(|(_, each)| each.target).collect();
        let mentioned: FxHashSet<&str> = tokens(&node.source.text, node.range()).map(|token| token.text).collect();
        let named = self.bindings.iter().filter(|it| mentioned.contains(&*it.name)).map(|it| it.local).collect();
        ExprKind::Opaque { touched, named, targets, guesses: Vec::new() }
    }

    /// A raw pointer may be made to the variable that this place is part of.
    pub(super) fn stop_tracking(&mut self, mut place: ExprId) {
        loop {
            match self.body[place].kind {
                ExprKind::Local(local) => return self.body.locals[local.0 as usize].untracked = true,
                ExprKind::Deref(base) | ExprKind::Field { base, .. } | ExprKind::Borrow { operand: base, .. } => {
                    place = base
                }
                _ => return,
            }
        }
    }
}
