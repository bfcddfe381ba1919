//! Lowers one function, or the main program, to the IR.

mod condition;
mod expression;
mod statement;

use std::sync::Arc;

use invar_ir::*;
use invar_syntax::{FunctionSource, Note, NoteKind, Problem, ProblemKind};
use rustc_hash::FxHashMap;
use tree_sitter::Node;

use crate::errors::error;
use crate::tree::{self, field, parts};

pub(crate) use expression::Input;

const INTEGER: Type = Type::Int(IntType::UNBOUNDED);
const POINTER_BITS: u8 = 64;

/// How deep statements and expressions may nest. Chains of operators and of `else if` do not count.
const MAX_NESTING: u32 = 200;

/// What the functions of a file share.
pub(crate) struct Context<'a> {
    pub(crate) source: &'a str,
    pub(crate) arities: FxHashMap<&'a str, usize>,
    pub(crate) notes: Vec<Note>,
}

pub(crate) fn function(
    context: &mut Context<'_>,
    definition: Node<'_>,
    linkage: Linkage,
) -> (Function, FunctionSource) {
    let (name, body) = (field(definition, "name"), field(definition, "body"));
    let symbol = tree::text(name, context.source);
    let mut lowering = Lowering::new(context, symbol, linkage, &[definition]);
    lowering.ir.map.name = lowering.span(name);
    lowering.ir.map.body_start = lowering.span(body).start + 1;
    lowering.ir.function.result = Some(INTEGER);
    for parameter in parts(field(definition, "parameters")) {
        lowering.parameter(parameter);
    }
    lowering.statement(body);
    lowering.finish()
}

pub(crate) fn program(context: &mut Context<'_>, name: &str, statements: &[Node<'_>]) -> (Function, FunctionSource) {
    let mut lowering = Lowering::new(context, name, Linkage::Shared, statements);
    statements.iter().for_each(|&statement| lowering.statement(statement));
    lowering.finish()
}

#[derive(Clone, Copy)]
struct Array {
    object: ObjectId,
    length: ExprId,
}

struct Lowering<'a, 'c> {
    context: &'c mut Context<'a>,
    ir: FunctionBuilder,
    base: u32,
    variables: FxHashMap<&'a str, VarId>,
    arrays: FxHashMap<&'a str, Array>,
    /// For each array declared in an open block, the one that it hides.
    hidden: Vec<(&'a str, Option<Array>)>,
    nesting: u32,
    problem: Option<Problem>,
}

impl<'a, 'c> Lowering<'a, 'c> {
    fn new(context: &'c mut Context<'a>, name: &str, linkage: Linkage, items: &[Node<'_>]) -> Self {
        let base = items.first().map_or(0, |&first| tree::span(first).start);
        let mut ir = FunctionBuilder::new(name.into(), linkage, POINTER_BITS);
        ir.map.extent = Span::new(0, items.last().map_or(0, |&last| tree::span(last).end - base));
        let is_broken = items.iter().any(Node::has_error);
        let problem = is_broken.then(|| Problem { kind: ProblemKind::Syntax, reason: "it has a syntax error".into() });
        let (variables, arrays) = Default::default();
        Self { context, ir, base, variables, arrays, hidden: Vec::new(), nesting: 0, problem }
    }

    fn finish(mut self) -> (Function, FunctionSource) {
        if self.problem.as_ref().is_some_and(|problem| problem.kind == ProblemKind::Skipped) {
            // What was left out may return anything, at any point.
            let entry = Block { stmts: Vec::new(), terminator: Terminator::Return(None) };
            self.ir.function.blocks = vec![entry];
            self.ir.switch_to(Function::ENTRY);
        }
        let (function, map) = self.ir.finish();
        (function, FunctionSource { base: self.base, map: Arc::new(map), header: None, problem: self.problem })
    }

    fn text(&self, node: Node<'_>) -> &'a str {
        tree::text(node, self.context.source)
    }

    fn span(&self, node: Node<'_>) -> Span {
        let Span { start, end } = tree::span(node);
        Span::new(start - self.base, end - self.base)
    }

    fn site(&mut self, node: Node<'_>, role: Role) -> SiteId {
        self.ir.site(Site::new(self.span(node), role))
    }

    fn report(&mut self, kind: ProblemKind, note: Note) {
        if self.problem.as_ref().is_none_or(|problem| problem.kind < kind) {
            self.problem = Some(Problem { kind, reason: note.message.as_str().into() });
        }
        self.context.notes.push(note);
    }

    fn reject(&mut self, node: Node<'_>, message: String) {
        self.report(ProblemKind::NotUnderstood, error(tree::span(node), message));
    }

    /// Runs `lower` one level deeper, unless that is too deep.
    fn nested<T>(&mut self, node: Node<'_>, lower: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.nesting == MAX_NESTING {
            if self.problem.as_ref().is_none_or(|problem| problem.kind != ProblemKind::Skipped) {
                let message = format!("this nests deeper than the limit of {MAX_NESTING} levels");
                let start = tree::span(node).start;
                self.report(
                    ProblemKind::Skipped,
                    Note { kind: NoteKind::Limit, span: Span::new(start, start), message },
                );
            }
            return None;
        }
        self.nesting += 1;
        let result = lower(self);
        self.nesting -= 1;
        Some(result)
    }

    /// The variable that `name` means. Its first mention declares it.
    fn variable(&mut self, name: Node<'_>) -> Option<VarId> {
        let text = self.text(name);
        if self.arrays.contains_key(text) {
            self.reject(name, format!("`{text}` is an array; use one of its elements, such as `{text}[0]`"));
            return None;
        }
        if !self.variables.contains_key(text) && !name.is_missing() {
            let site = self.site(name, Role::Declaration);
            self.variables.insert(text, self.ir.variable(Some(text.into()), INTEGER, Some(site)));
        }
        self.variables.get(text).copied()
    }

    fn parameter(&mut self, name: Node<'_>) {
        let var = if self.variables.contains_key(self.text(name)) {
            self.reject(name, format!("there are two parameters named `{}`", self.text(name)));
            None
        } else {
            self.variable(name)
        };
        let var = var.unwrap_or_else(|| self.temporary());
        self.ir.function.parameters.push(var);
    }

    fn temporary(&mut self) -> VarId {
        self.ir.variable(None, INTEGER, None)
    }

    fn int(&mut self, value: i128) -> ExprId {
        self.ir.int(value, IntType::UNBOUNDED)
    }

    /// A failed check ends a While program.
    fn check(&mut self, kind: CheckKind, site: SiteId, obligation: Obligation) {
        self.ir.push(Stmt::Check(Check { kind, site, obligations: vec![obligation], stops: true }));
    }

    fn mark(&mut self, mark: Mark) {
        self.ir.push(Stmt::Mark(mark));
    }
}
