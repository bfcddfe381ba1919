//! Blocks, statements and the expressions that branch.

use std::collections::BTreeSet;

use invar_syntax::ProblemKind;

use super::builder::{Builder, LocalMacro};
use super::*;
use crate::items::{Attributes, ItemKind, Meaning, Namespace, attributed, invocation, is_item, outline};
use crate::text::{Mark, Syntax};

/// How many arms before an arm are compared with it.
const MAX_COVERING_DISTANCE: usize = 8;

impl Builder<'_, '_> {
    pub(super) fn block(&mut self, node: Syntax) -> ExprKind {
        let mut block = Block::default();
        self.scoped(|this| {
            if node.has("label") {
                this.within(node, false, |this, target| {
                    block.label = Some(target);
                    this.fill_block(node, &mut block);
                });
            } else {
                this.fill_block(node, &mut block);
            }
        });
        ExprKind::Block(block)
    }

    /// Adds the statements and the tail of `node` to `block`.
    pub(super) fn fill_block(&mut self, node: Syntax, block: &mut Block) {
        let mut children = attributed(node);
        let may_declare = |child| invocation(child, node).is_some_and(|(_, name)| !self.items.is_plain_macro(&name));
        if children.iter().any(|&(_, child)| is_item(child) || may_declare(child)) {
            self.declare_items(node, block);
        }
        children.retain(|(_, child)| child.kind() != "label");
        let last = children.iter().rposition(|&(_, child)| !is_item(child));
        for (index, (attributes, child)) in children.into_iter().enumerate() {
            if is_item(child) {
                self.enter_item(child);
            } else if attributes.conditional {
                self.conditionally(child, block, |this, inner| this.statement(child, false, inner));
                // This or any statement before it may be the block's value.
                block.tail = (Some(index) == last).then(|| self.add(ExprKind::Consume(Vec::new()), child.location()));
            } else {
                self.statement(child, Some(index) == last, block);
            }
        }
    }

    fn declare_items(&mut self, node: Syntax, block: &mut Block) {
        let before = self.items.count();
        let scope = self.items.declare_block(&outline(node), self.context.scope, self.context.item);
        self.context.scope = scope;
        let hidden = self.bindings.iter().filter(|binding| self.items.hides_variable(scope, &binding.name));
        let hidden: BTreeSet<_> = hidden.map(|binding| (binding.name.clone(), binding.mark.0)).collect();
        hidden.into_iter().for_each(|(name, mark)| self.rebind(name, Mark(mark), node.location(), block));
        if !node.source.is_expansion() {
            let is_function = |id: &ItemId| matches!(self.items.item(*id).declaration.kind, ItemKind::Function { .. });
            self.body.nested.extend(self.items.since(before).filter(is_function));
        }
    }

    fn enter_item(&mut self, item: Syntax) {
        if item.source.is_expansion() {
            self.leave_unresolved(item);
        } else if let Some(name) = item.field("name").filter(|_| item.kind() == "macro_definition")
            && let Meaning::Item(item) = self.items.resolve(&[name.name()], Namespace::Macros, &self.context)
        {
            self.macros.push(LocalMacro { item, bindings: self.bindings.len() });
        }
    }

    fn statement(&mut self, node: Syntax, is_last: bool, block: &mut Block) {
        let is_statement = node.kind() == "expression_statement";
        let inner = if is_statement { node.first().unwrap_or(node) } else { node };
        let is_tail = is_last && !(is_statement && node.text().ends_with(';'));
        match inner.kind() {
            "empty_statement" => {}
            "let_declaration" => self.let_statement(inner, block),
            "macro_invocation" if !is_tail => self.macro_statement(inner, block),
            _ if is_tail => block.tail = Some(self.expression(inner)),
            _ => block.statements.push(Statement::Expr(self.expression(inner))),
        }
    }

    /// What `read` adds is in only some builds.
    pub(super) fn conditionally(&mut self, node: Syntax, block: &mut Block, read: impl FnOnce(&mut Self, &mut Block)) {
        let mut inner = Block::default();
        let declared = self.scoped(|this| {
            let before = this.bindings.len();
            read(this, &mut inner);
            this.bindings.split_off(before)
        });
        let inner = self.add(ExprKind::Block(inner), node.location());
        block.statements.push(Statement::Expr(self.add(ExprKind::Conditional(inner), node.location())));
        for binding in declared {
            self.rebind(binding.name, binding.mark, self.body[binding.local].at, block);
        }
    }

    pub(super) fn rebind(&mut self, name: Symbol, mark: Mark, at: Location, block: &mut Block) {
        let hidden = self.lookup(&name, mark);
        let local = self.declare(name, mark, at, true);
        block.statements.push(Statement::Rebind { local, hidden });
    }

    fn let_statement(&mut self, node: Syntax, block: &mut Block) {
        let Some(pattern) = node.field("pattern") else { return };
        let value = match node.field("value") {
            // Only the semicolon is missing from a statement whose parts are whole.
            _ if node.has("ERROR") => {
                let kind = self.opaque(node);
                Some(self.add(kind, node.location()))
            }
            value => value.map(|value| self.expression(value)),
        };
        let ty = node.field("type").map(|ty| self.items.written_type(Some(ty), &self.context));
        if let Some(value) = value.filter(|_| node.field("type").is_some_and(|ty| ty.kind() == "pointer_type")) {
            self.stop_tracking(value);
        }
        let otherwise = node.field("alternative").map(|otherwise| self.expression(otherwise));
        let pattern = self.whole_pattern(pattern, node.has("mutable_specifier"));
        block.statements.push(Statement::Let { pattern, ty, value, otherwise, at: node.location() });
    }

    pub(super) fn if_chain(&mut self, mut node: Syntax) -> ExprKind {
        let mut branches = Vec::new();
        loop {
            branches.push(self.scoped(|this| {
                (this.required(node.field("condition"), node), this.required(node.field("consequence"), node))
            }));
            match node
                .field("alternative")
                .map(|clause| clause.first().filter(|_| !clause.is_broken()).unwrap_or(clause))
            {
                Some(next) if next.kind() == "if_expression" && !next.is_broken() => node = next,
                otherwise => return ExprKind::If { branches, otherwise: otherwise.map(|last| self.expression(last)) },
            }
        }
    }

    pub(super) fn let_condition(&mut self, node: Syntax) -> Option<ExprKind> {
        let value = self.expression(node.field("value")?);
        Some(ExprKind::Matches { pattern: self.whole_pattern(node.field("pattern")?, false), value })
    }

    /// Joins conditions with `&&`, as a balanced tree so that a long chain is not a deep one.
    pub(super) fn let_chain(&mut self, conditions: &[Syntax], whole: Syntax) -> ExprId {
        if conditions.len() < 2 {
            return self.required(conditions.first().copied(), whole);
        }
        let (left, right) = conditions.split_at(conditions.len() / 2);
        let (left, right) = (self.let_chain(left, whole), self.let_chain(right, whole));
        self.add(ExprKind::Binary { op: Operator::And, left, right }, whole.location())
    }

    pub(super) fn match_expression(&mut self, node: Syntax) -> Option<ExprKind> {
        let list = node.field("body").filter(|list| !list.is_broken())?;
        let value = self.expression(node.field("value")?);
        let nodes = list.children();
        let mut arms: Vec<Arm> = nodes.iter().map(|&arm| self.scoped(|this| this.arm(arm))).collect::<Option<_>>()?;
        for index in 0..arms.len() {
            // A name that seems to match everything before other arms is a constant of another file.
            let is_bare_name = matches!(self.body[arms[index].pattern], Pattern::Binding { inner: None, .. });
            let is_constant = is_bare_name && arms[index].guard.is_none() && index + 1 < nodes.len();
            arms[index].conditional |= is_constant;
            let earlier = index.saturating_sub(MAX_COVERING_DISTANCE)..index;
            let guarded = earlier.filter(|&other| arms[other].guard.is_some() && !arms[other].conditional);
            arms[index].covered_by = guarded.filter(|&other| covers(nodes[other], nodes[index])).collect();
        }
        Some(ExprKind::Match { value, arms })
    }

    fn arm(&mut self, node: Syntax) -> Option<Arm> {
        let head = node.field("pattern").filter(|head| !head.is_broken() && !node.is_broken())?;
        let pattern = self.whole_pattern(head.first()?, false);
        let guard = head.field("condition").map(|guard| self.expression(guard));
        let value = self.expression(node.field("value")?);
        Some(Arm { pattern, guard, value, conditional: Attributes::inside(node).conditional, covered_by: Vec::new() })
    }

    pub(super) fn loop_expression(&mut self, node: Syntax, keyword: &str) -> Option<ExprKind> {
        let at = node.part(keyword)?.location();
        let iterated = node.field("value").map(|iterated| self.expression(iterated));
        self.scoped(|this| {
            this.within(node, true, |this, target| {
                let header = match (iterated, node.field("condition")) {
                    (Some(iterated), _) => {
                        Header::For { pattern: this.whole_pattern(node.field("pattern")?, false), iterated }
                    }
                    (None, Some(condition)) => Header::While(this.expression(condition)),
                    (None, None) => Header::Forever,
                };
                Some(ExprKind::Loop(Loop { target, header, body: this.expression(node.field("body")?), keyword: at }))
            })
        })
    }

    pub(super) fn jump_target(&self, node: Syntax) -> Option<Target> {
        let mut outwards = self.enclosing.iter().rev();
        let Some(label) = node.part("label") else { return Some(outwards.find(|each| each.is_loop)?.target) };
        let namesakes: Vec<_> =
            outwards.filter(|it| it.label.as_ref().is_some_and(|it| it.0 == label.name())).collect();
        let found = match namesakes[..] {
            // A macro can also name a label around its definition.
            [only] => Some(only),
            _ => namesakes.into_iter().find(|each| each.label.as_ref().is_some_and(|it| it.1 == label.mark())),
        };
        found.map(|each| each.target)
    }

    pub(super) fn closure(&mut self, node: Syntax) -> Option<ExprKind> {
        let body = node.field("body").or_else(|| node.part("block"))?;
        if node.field("parameters").is_some_and(Syntax::has_error) {
            return None;
        }
        let outside = std::mem::take(&mut self.enclosing);
        let closure = self.scoped(|this| {
            let listed = node.field("parameters").map(Syntax::children).unwrap_or_default();
            let parameter = |each: Syntax| {
                let written = each.field("type").filter(|_| each.kind() == "parameter");
                (this.parameter(each), this.items.written_type(written, &this.context))
            };
            let parameters = listed.into_iter().map(parameter).collect();
            let result = this.items.written_type(node.field("return_type"), &this.context);
            ExprKind::Closure { parameters, result, body: this.expression(body) }
        });
        self.enclosing = outside;
        // The value of an `async` body is not what the closure returns.
        Some(if node.has("async") { ExprKind::Consume(vec![self.add(closure, node.location())]) } else { closure })
    }

    pub(super) fn not_understood(&mut self, node: Syntax) -> ExprKind {
        if !node.has_error() {
            let construct = node.kind().replace('_', " ");
            self.report(ProblemKind::NotUnderstood, &format!("this form of {construct} is not understood"));
        }
        self.opaque(node)
    }
}

/// Whether each alternative of the second arm's pattern is spelled among those of the first.
fn covers(first: Syntax, second: Syntax) -> bool {
    let texts = |arm: Syntax| -> Option<Vec<String>> {
        let pattern = arm.field("pattern")?.first().filter(|pattern| !pattern.location().expanded)?;
        Some(super::patterns::written_alternatives(pattern).into_iter().map(|each| each.text().to_owned()).collect())
    };
    texts(first)
        .zip(texts(second))
        .is_some_and(|(wide, narrow)| narrow.len() <= 64 && narrow.iter().all(|it| wide.contains(it)))
}
