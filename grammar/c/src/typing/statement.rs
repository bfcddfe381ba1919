//! Statements, with their blocks and labels.

use invar_c_preprocessor::Word;

use super::{OpenSwitch, Typer};
use crate::scope::{Meaning, Name};
use crate::syntax::{Form, Node, NodeKind, Tokens};
use crate::typed::*;
use crate::types::Type;

impl Typer<'_> {
    /// Runs `read` in a new block.
    pub(super) fn in_block<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (ScopeId, T) {
        let id = ScopeId(self.tables.scopes.len() as u32);
        let parent =
            self.body.as_mut().map(|body| std::mem::replace(&mut body.scope, id)).filter(|&parent| parent != id);
        self.tables.scopes.push(BlockScope { parent, ..BlockScope::default() });
        self.scope.enter();
        let result = read(self);
        self.scope.leave();
        if let Some(body) = &mut self.body {
            body.scope = parent.unwrap_or(id);
        }
        (id, result)
    }

    pub(super) fn block<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>>, tokens: Tokens) -> Statement {
        let (scope, statements) = self.in_block(|typer| typer.statements(nodes));
        Statement { kind: StatementKind::Block(scope, statements), tokens }
    }

    fn statements<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>>) -> Vec<Statement> {
        let mut statements = Vec::new();
        for node in nodes {
            statements.push(self.statement(node));
            // The grammar puts the statements after a `case` inside it.
            if node.kind() == NodeKind::Case {
                let has_value = self.word(node.tokens().start) == Word::CASE;
                statements.extend(node.children().skip(has_value.into()).map(|inner| self.statement(inner)));
            }
        }
        statements
    }

    fn statement(&mut self, node: Node) -> Statement {
        let kind = self.nested(|typer| typer.statement_kind(node)).unwrap_or(StatementKind::Declaration(Vec::new()));
        Statement { kind, tokens: node.tokens() }
    }

    fn statement_kind(&mut self, node: Node) -> StatementKind {
        let tokens = node.tokens();
        match node.kind() {
            NodeKind::Block => self.block(node.children(), tokens).kind,
            NodeKind::Declaration => self.local_declaration(node),
            NodeKind::If => self.if_chain(node),
            NodeKind::While if node.form().is_some() => {
                let header = self.expression(node.child(0));
                if let TermKind::Foreign { may_leave, .. } = &mut self.tables.terms[header.0 as usize].kind {
                    // A `break` in the body may belong to a loop around it.
                    *may_leave = true;
                }
                StatementKind::OpaqueLoop(header, Box::new(self.statement(node.child(1))))
            }
            NodeKind::While => {
                let condition = Some(self.condition(node.child(0)));
                StatementKind::Loop(Box::new(Loop {
                    condition,
                    step: None,
                    body: self.statement(node.child(1)),
                    tests_first: true,
                }))
            }
            NodeKind::Do => {
                let (body, condition) = (self.statement(node.child(0)), Some(self.condition(node.child(1))));
                StatementKind::Loop(Box::new(Loop { condition, step: None, body, tests_first: false }))
            }
            NodeKind::For => {
                let (scope, statements) = self.in_block(|typer| typer.for_loop(node));
                StatementKind::Block(scope, statements)
            }
            NodeKind::Switch => self.switch(node),
            NodeKind::Case => self.case(node),
            NodeKind::Label => {
                let label = self.label(self.word(tokens.start));
                self.place_label(label, tokens.start, None)
            }
            NodeKind::Goto => StatementKind::Goto(self.label(self.word(tokens.start + 1))),
            NodeKind::Break => StatementKind::Break,
            NodeKind::Continue => StatementKind::Continue,
            NodeKind::Return => self.return_statement(node),
            _ => node
                .children()
                .next()
                .map_or(StatementKind::Declaration(Vec::new()), |only| self.expression_statement(only)),
        }
    }

    fn expression_statement(&mut self, node: Node) -> StatementKind {
        match node.form().filter(|_| node.kind() == NodeKind::Atom) {
            Some((Form::LocalLabels(names), _)) => {
                for &name in names {
                    let label = self.new_label();
                    self.scope.declare(Name::LocalLabel(name), Meaning::Label(label));
                }
                StatementKind::Declaration(Vec::new())
            }
            Some((Form::Assembly(assembly), tokens)) if assembly.may_jump => {
                let (scope, term) = self.in_block(|typer| typer.value(node));
                let steps = [StatementKind::Expression(term), StatementKind::MayJump];
                StatementKind::Block(scope, steps.map(|kind| Statement { kind, tokens }).into())
            }
            _ => StatementKind::Expression(self.value(node)),
        }
    }

    fn local_declaration(&mut self, node: Node) -> StatementKind {
        let Some((Form::Declaration(declaration), _)) = node.form() else {
            return StatementKind::Expression(self.opaque(node.tokens()));
        };
        let initializers =
            node.children().filter(|child| child.kind() == NodeKind::Initialized).map(|child| child.child(1));
        // Those of an expression that this declaration stands in are not its own.
        let outer = std::mem::take(&mut self.lengths);
        let steps = self.with_constants(false, |typer| typer.declarators(declaration, initializers));
        self.lengths = outer;
        StatementKind::Declaration(steps)
    }

    fn if_chain(&mut self, mut node: Node) -> StatementKind {
        let mut arms = Vec::new();
        loop {
            let condition = self.condition(node.child(0));
            arms.push(Arm { tokens: node.tokens(), condition, body: self.statement(node.child(1)) });
            match node.children().nth(2) {
                Some(next) if next.kind() == NodeKind::If => node = next,
                last => return StatementKind::If { arms, otherwise: last.map(|last| Box::new(self.statement(last))) },
            }
        }
    }

    fn for_loop(&mut self, node: Node) -> Vec<Statement> {
        let clause =
            |position| Some(node.child(position)).filter(|clause| !matches!(clause.form(), Some((Form::Absent, _))));
        let start = clause(0).map(|start| match start.kind() {
            NodeKind::Declaration => self.local_declaration(start),
            _ => StatementKind::Expression(self.value(start)),
        });
        let (condition, step) = (clause(1).map(|it| self.condition(it)), clause(2).map(|it| self.value(it)));
        let repeated = Loop { condition, step, body: self.statement(node.child(3)), tests_first: true };
        let start = start.map(|kind| Statement { kind, tokens: node.child(0).tokens() });
        start
            .into_iter()
            .chain([Statement { kind: StatementKind::Loop(Box::new(repeated)), tokens: node.tokens() }])
            .collect()
    }

    fn switch(&mut self, node: Node) -> StatementKind {
        let value = self.value(node.child(0));
        let value = self.promote(value);
        let ty = self.ty(value).clone();
        if let Some(body) = &mut self.body {
            body.switches.push(OpenSwitch {
                keyword: node.tokens().start,
                scope: body.scope,
                ty,
                cases: Cases::default(),
            });
        }
        let body = self.statement(node.child(1));
        let cases = self.body.as_mut().and_then(|body| body.switches.pop()).map(|open| open.cases).unwrap_or_default();
        StatementKind::Switch(Box::new(Switch { value, cases, body }))
    }

    fn case(&mut self, node: Node) -> StatementKind {
        let bounds = (self.word(node.tokens().start) == Word::CASE).then(|| {
            let low = self.constant(node.child(0));
            low.zip(if let Some((Form::UpTo(high), _)) = node.form() { self.constant_at(*high) } else { low })
        });
        let label = self.new_label();
        let Some(OpenSwitch { keyword, scope, ty, cases }) =
            self.body.as_mut().and_then(|body| body.switches.last_mut())
        else {
            // A macro that is not known may be its `switch`.
            self.not_understood(|| "a `case` stands outside a `switch`".into());
            return self.place_label(label, node.tokens().start, None);
        };
        let converted = |(low, high)| ty.integer()?.wrap(low).zip(ty.integer()?.wrap(high));
        match bounds {
            None if cases.default.is_none() => cases.default = Some(label),
            _ => cases.labels.push((bounds.flatten().and_then(converted), label)),
        }
        let switch = (*keyword, *scope);
        self.place_label(label, node.tokens().start, Some(switch))
    }

    fn new_label(&mut self) -> LabelId {
        self.tables.labels.push(Label::default());
        LabelId(self.tables.labels.len() as u32 - 1)
    }

    pub(super) fn label(&mut self, name: Word) -> LabelId {
        if let Some(&Meaning::Label(label)) = self.scope.get(Name::LocalLabel(name)) {
            return label;
        }
        self.body.as_ref().and_then(|body| body.labels.get(&name).copied()).unwrap_or_else(|| {
            let label = self.new_label();
            self.body.as_mut().map(|body| body.labels.insert(name, label));
            label
        })
    }

    /// `switch` is the keyword and the scope from which a `case` is reached.
    fn place_label(&mut self, mut label: LabelId, token: u32, switch: Option<(u32, ScopeId)>) -> StatementKind {
        if self.tables.labels[label.0 as usize].is_defined {
            self.syntax_error();
            label = self.new_label();
        }
        let scope = self.body.as_ref().map_or_else(ScopeId::default, |body| body.scope);
        let Tables { labels, scopes, locals, .. } = &mut self.tables;
        let entry = &mut labels[label.0 as usize];
        *entry = Label { is_defined: true, switch: switch.map(|it| it.0), token, scope, ..*entry };
        let entered = std::iter::successors(Some(scope), |id| scopes[id.0 as usize].parent)
            .take_while(|&id| Some(id) != switch.map(|it| it.1));
        for id in entered {
            // Those before an earlier label have been marked.
            let unmarked = scopes[id.0 as usize].locals.iter().rev();
            for local in unmarked {
                if std::mem::replace(&mut locals[local.0 as usize].precedes_label, true) {
                    break;
                }
            }
        }
        StatementKind::Label(label)
    }

    fn return_statement(&mut self, node: Node) -> StatementKind {
        let value = node.children().next().map(|value| self.value(value));
        let result = self.body.as_ref().map_or_else(Type::void, |body| body.result.clone());
        match value {
            Some(target) if self.word(node.tokens().start) == Word::GOTO => StatementKind::ComputedGoto(target),
            _ => StatementKind::Return(value.map(|value| self.convert(value, &result, true))),
        }
    }

    pub(super) fn statement_expression(&mut self, node: Node) -> TermId {
        if self.body.is_none() {
            return self.opaque(node.tokens());
        }
        let first = TermId(self.tables.terms.len() as u32);
        let (scope, mut statements) = self.in_block(|typer| typer.statements(node.children()));
        let last = statements.pop_if(|last| matches!(last.kind, StatementKind::Expression(_)));
        let value =
            last.and_then(|last| if let StatementKind::Expression(value) = last.kind { Some(value) } else { None });
        let ty = value.map_or_else(Type::void, |value| self.ty(value).clone());
        self.term(TermKind::Block { scope, statements, value, first }, ty, node.tokens().into())
    }
}
