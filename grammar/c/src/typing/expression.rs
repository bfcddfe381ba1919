//! From the syntax of expressions to their terms.

use invar_c_preprocessor::{TokenKind, Word};
use invar_ir::BinaryOp;

use super::Typer;
use super::initializer::Source;
use super::operator::{arithmetic_operator, comparison_operator};
use crate::syntax::{Form, NameClass, Node, NodeKind, Storage, Tokens, Typed};
use crate::typed::*;
use crate::types::{Kind, Length, Type};

impl Typer<'_> {
    /// A place stays a place.
    pub(super) fn expression(&mut self, node: Node) -> TermId {
        self.nested(|typer| typer.operator(node))
            .unwrap_or_else(|| self.term(TermKind::Opaque(Box::default()), Type::unknown(), node.tokens().into()))
    }

    pub(super) fn value(&mut self, node: Node) -> TermId {
        let term = self.expression(node);
        self.rvalue(term)
    }

    pub(super) fn condition(&mut self, node: Node) -> TermId {
        let value = self.value(node);
        self.testable(value)
    }

    pub(super) fn constant(&mut self, node: Node) -> Option<i128> {
        let term = self.with_constants(true, |typer| typer.value(node));
        self.tables.integer(term)
    }

    /// An expression that a declaration or a keyword holds, and that has not been parsed yet.
    pub(super) fn expression_at(&mut self, tokens: Tokens) -> TermId {
        if tokens.len() == 1 && self.is_operand(tokens.start) {
            return self.token_operand(tokens);
        }
        match self.parse(tokens, |reader| reader.render_expression(), None) {
            Some(tree) => self.expression(tree.root().child(0).child(0)),
            None => self.opaque(tokens),
        }
    }

    fn is_operand(&self, token: u32) -> bool {
        let token = self.token(token);
        token.kind == TokenKind::Number || self.scope.class(token.word) == NameClass::Value
    }

    pub(super) fn value_at(&mut self, tokens: Tokens) -> TermId {
        let term = self.expression_at(tokens);
        self.rvalue(term)
    }

    pub(super) fn constant_at(&mut self, tokens: Tokens) -> Option<i128> {
        let term = self.with_constants(true, |typer| typer.value_at(tokens));
        self.tables.integer(term)
    }

    fn operator(&mut self, node: Node) -> TermId {
        let tokens = node.tokens();
        let infix = || Origin { operator: node.child(0).next_token(), ..tokens.into() };
        match node.kind() {
            NodeKind::Atom => self.atom(node),
            NodeKind::Parenthesized if node.child(0).kind() == NodeKind::Block => {
                self.statement_expression(node.child(0))
            }
            NodeKind::Parenthesized => self.expression(node.child(0)),
            NodeKind::Prefix => self.prefix(node),
            NodeKind::Postfix => self.step_by_one(node.child(0), true, infix()),
            NodeKind::Binary => self.binary(node, infix()),
            NodeKind::Assignment => self.assignment_operator(node, infix()),
            NodeKind::Conditional => self.choice(node, infix()),
            NodeKind::Comma => self.comma(node, infix()),
            NodeKind::Call => self.call(node),
            NodeKind::Subscript => {
                let (base, index) = (self.expression(node.child(0)), self.expression(node.child(1)));
                self.subscript(base, index, infix())
            }
            NodeKind::Member => self.member_operator(node, infix()),
            NodeKind::CompoundLiteral => self.compound_literal(node),
            _ => {
                self.syntax_error();
                self.opaque(tokens)
            }
        }
    }

    fn atom(&mut self, node: Node) -> TermId {
        match node.form() {
            Some((form, tokens)) => self.form(form, tokens),
            None => self.token_operand(node.tokens()),
        }
    }

    fn token_operand(&mut self, tokens: Tokens) -> TermId {
        match self.token(tokens.start).kind {
            TokenKind::Number => self.number(tokens.start),
            TokenKind::Character => self.character(tokens.start),
            TokenKind::Identifier if tokens.len() == 1 => self.name(tokens.start),
            _ => self.string(tokens),
        }
    }

    fn prefix(&mut self, node: Node) -> TermId {
        let (origin, operand) = (Origin::from(node.tokens()), node.child(0));
        if let Some((Form::Type(typed), _)) = node.form() {
            return self.with_lengths(|typer| {
                let (ty, value) = (typer.type_name(typed), typer.value(operand));
                typer.conversion(value, ty.unqualified(), false, origin)
            });
        }
        match self.word(origin.operator).as_str() {
            "++" | "--" => self.step_by_one(operand, false, origin),
            "&" => {
                let term = self.expression(operand);
                self.address(term, origin)
            }
            "sizeof" => self.size_of_expression(operand, origin),
            operator @ ("*" | "!" | "-" | "+" | "~") => {
                let value = self.value(operand);
                match operator {
                    "*" => self.dereference(value, origin),
                    "!" => self.not(value, origin),
                    _ => self.sign(operator, value, origin),
                }
            }
            // A part of a complex number.
            _ => {
                let term = self.expression(operand);
                let address = self.address(term, origin.implied());
                self.term(TermKind::UnknownPlace(vec![address]), Type::unknown(), origin)
            }
        }
    }

    fn step_by_one(&mut self, target: Node, is_postfix: bool, origin: Origin) -> TermId {
        let op = if self.word(origin.operator).as_str() == "++" { BinaryOp::Add } else { BinaryOp::Sub };
        let target = self.expression(target);
        let one = self.term(TermKind::Integer(1), self.int(), origin.implied());
        self.update(op, target, one, is_postfix, origin)
    }

    fn binary(&mut self, node: Node, origin: Origin) -> TermId {
        let operator = self.word(origin.operator);
        if matches!(operator, Word::AND | Word::OR) {
            let (mut first, mut rest) = (node, Vec::new());
            while first.kind() == NodeKind::Binary && self.word(first.child(0).next_token()) == operator {
                rest.push(first.child(1));
                first = first.child(0);
            }
            let operands = std::iter::once(first).chain(rest.into_iter().rev()).map(|each| self.value(each)).collect();
            return self.logical(operator == Word::AND, operands, origin);
        }
        let (left, right) = (self.value(node.child(0)), self.value(node.child(1)));
        match arithmetic_operator(operator.as_str()) {
            Some(op) => self.arithmetic(op, left, right, origin),
            None => self.comparison(comparison_operator(operator.as_str()), left, right, origin),
        }
    }

    fn assignment_operator(&mut self, node: Node, origin: Origin) -> TermId {
        let (target, value) = (self.expression(node.child(0)), self.value(node.child(1)));
        match arithmetic_operator(self.word(origin.operator).as_str().trim_end_matches('=')) {
            Some(op) => self.update(op, target, value, false, origin),
            None => self.assignment(target, value, origin),
        }
    }

    fn choice(&mut self, node: Node, origin: Origin) -> TermId {
        let (condition, second) = (self.value(node.child(0)), self.value(node.child(1)));
        if let Some(third) = node.children().nth(2) {
            let otherwise = self.value(third);
            return self.conditional(condition, second, otherwise, origin);
        }
        if self.tables.integer(condition).is_some() {
            return self.conditional(condition, condition, second, origin);
        }
        let (local, assignment) = self.hold(condition);
        let place = self.local_place(local, self.origin(condition).implied());
        let held = self.rvalue(place);
        self.conditional(assignment, held, second, origin)
    }

    fn comma(&mut self, mut node: Node, origin: Origin) -> TermId {
        let mut terms = Vec::new();
        while node.kind() == NodeKind::Comma {
            terms.push(self.value(node.child(0)));
            node = node.child(1);
        }
        let last = self.value(node);
        self.sequence(terms, last, origin)
    }

    pub(super) fn sequence(&mut self, mut before: Vec<TermId>, last: TermId, origin: Origin) -> TermId {
        before.push(last);
        self.term(TermKind::Sequence(before), self.ty(last).clone(), origin)
    }

    fn member_operator(&mut self, node: Node, origin: Origin) -> TermId {
        let mut base = self.expression(node.child(0));
        if self.word(origin.operator) == Word::ARROW {
            let pointer = self.rvalue(base);
            base = self.dereference(pointer, origin);
        }
        self.member(base, self.word(origin.tokens.end - 1), origin)
    }

    fn compound_literal(&mut self, node: Node) -> TermId {
        let tokens = node.tokens();
        let Some((Form::Type(typed), _)) = node.form() else { return self.opaque(tokens) };
        let ty = self.with_constants(true, |typer| typer.type_name(typed));
        let (initializer, ty) = self.initializer(Source::Syntax(node.child(0)), ty);
        if typed.specifiers.storage == Storage::Static {
            // It keeps its value from one evaluation to the next.
            self.contents(&initializer);
            return self.term(TermKind::UnknownPlace(Vec::new()), ty, tokens.into());
        }
        let local = self.new_local(None, tokens.start, ty.clone());
        self.local_mut(local).is_address_taken = true;
        self.term(TermKind::CompoundLiteral(local, Box::new(initializer)), ty, tokens.into())
    }

    /// The value that `make` gives, after the lengths of the variable-length arrays that it names.
    pub(super) fn with_lengths(&mut self, make: impl FnOnce(&mut Self) -> TermId) -> TermId {
        let start = self.lengths.len();
        let term = make(self);
        let lengths = self.lengths.split_off(start.min(self.lengths.len()));
        if lengths.is_empty() { term } else { self.sequence(lengths, term, self.origin(term)) }
    }

    /// The operand of `sizeof` or `typeof` is evaluated if it is a variable-length array.
    pub(super) fn evaluate_if_variable(&mut self, term: TermId) {
        if self.ty(term).has_variable_size() && !matches!(self.tables[term].kind, TermKind::Local(_)) {
            let value = self.rvalue(term);
            self.lengths.push(value);
        }
    }

    fn size_of_expression(&mut self, operand: Node, origin: Origin) -> TermId {
        // `int *p = malloc(sizeof *p)` does not read `p`.
        let initializing = self.body.as_mut().and_then(|body| body.initializing.take());
        let term = self.expression(operand);
        if let Some(body) = &mut self.body {
            body.initializing = initializing;
        }
        self.with_lengths(|typer| {
            typer.evaluate_if_variable(term);
            typer.size_of(&typer.ty(term).clone(), origin)
        })
    }

    pub(super) fn size_of_type(&mut self, typed: &Typed, origin: Origin) -> TermId {
        self.with_lengths(|typer| {
            let ty = typer.type_name(typed);
            typer.size_of(&ty, origin)
        })
    }

    fn size_of(&mut self, ty: &Type, origin: Origin) -> TermId {
        let Some(Kind::Array(element, length)) = ty.has_variable_size().then_some(&ty.kind) else {
            return self.size_constant(self.scope.stride(ty), origin);
        };
        let (whole, origin) = (origin, origin.implied());
        let count = match *length {
            Length::Fixed(count) => self.size_constant(Some(count), origin),
            Length::Variable(local) => {
                let place = self.local_place(local, origin);
                self.rvalue(place)
            }
            Length::Open | Length::Unknown => self.size_constant(None, origin),
        };
        let (count, each) = (self.convert(count, &self.size_type(), false), self.size_of(element, origin));
        self.arithmetic(BinaryOp::Mul, count, each, whole)
    }

    pub(super) fn size_constant(&mut self, bytes: Option<u64>, origin: Origin) -> TermId {
        let bytes = bytes.map(i128::from).filter(|&bytes| self.target_info.size().holds(bytes));
        self.term(bytes.map_or(TermKind::Unknown(Vec::new()), TermKind::Integer), self.size_type(), origin)
    }
}
